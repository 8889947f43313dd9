//! Turns the edits of a fix into changes to a text. The macro has no text, so this serves the
//! command and the tests.
//!
//! An edit names a declaration by one of its tokens. Where that declaration starts and ends is
//! found here, from the tokens around it, so that comments and layout stay as they are.

use super::fix::{Edit, Fix};
use super::place::Place;
use proc_macro2::{Delimiter, TokenStream, TokenTree};
use sentential_analysis::sorted::Arrange;
use std::ops::Range;

/// New text for a range of bytes.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Replacement {
    /// What goes. It is empty for an insertion.
    pub range: Range<usize>,
    /// What comes. Its lines end in `\n`.
    pub text: String,
}

impl Fix {
    /// The edits as changes to `source`, in the order of their places. `source` must be the whole
    /// text from which the grammar's tokens were read.
    pub fn replacements(&self, source: &str) -> Vec<Replacement> {
        let file = Text {
            source,
            tokens: source.parse().unwrap_or_default(),
        };

        let mut replacements: Vec<_> = self
            .edits
            .iter()
            .flat_map(|edit| file.locate(edit))
            .collect();
        replacements.arrange_by(|it| (it.range.start, it.range.end));
        replacements
    }

    /// `source` with this fix made.
    pub fn apply(&self, source: &str) -> String {
        replace(source, &self.replacements(source))
    }
}

/// `source` after `replacements`, which are in order and do not overlap.
pub fn replace(source: &str, replacements: &[Replacement]) -> String {
    let mut result = String::new();
    let mut copied = 0;

    for replacement in replacements {
        result += &source[copied..replacement.range.start];
        result += &replacement.text;
        copied = replacement.range.end;
    }

    result + &source[copied..]
}

struct Text<'a> {
    source: &'a str,
    tokens: TokenStream,
}

/// Where the parts of one declaration are.
struct Declaration {
    /// All of it, from its first attribute to its `;`.
    whole: Range<usize>,
    /// The name and the extent of each attribute.
    attributes: Vec<(String, Range<usize>)>,
    /// What stands between the attributes and the `;`.
    body: Range<usize>,
}

impl Text<'_> {
    fn locate(&self, edit: &Edit) -> Vec<Replacement> {
        let only = match edit {
            Edit::DeclareBefore { next, text } => self.above(self.declaration(*next), text),
            Edit::DeclareAfter { previous, text } => self.below(self.declaration(*previous), text),
            Edit::Relevel {
                place,
                keyword,
                added,
                ..
            } => return self.relevel(*place, keyword, added),
            Edit::Respell {
                place, old, new, ..
            } => return Vec::from_iter(self.respell(*place, old, new)),
            Edit::Undeclare { place } => self.removal(self.declaration(*place).whole),
            Edit::SetOption {
                header: Some(header),
                attribute,
            } => {
                let declaration = self.declaration(*header);
                let gap = match self.indentation(declaration.body.start) {
                    Some(indentation) => format!("\n{indentation}"),
                    None => " ".to_owned(),
                };
                declaration.marked(attribute, &gap)
            }
            // Options belong to a `mod` line, so the file needs one.
            Edit::SetOption {
                header: None,
                attribute,
            } => insertion(0, format!("{attribute}\nmod grammar;\n")),
            Edit::MarkDeclaration {
                place, attribute, ..
            } => self.declaration(*place).marked(attribute, " "),
            Edit::MarkAlternative {
                place, attribute, ..
            } => self.mark_alternative(*place, attribute),
            Edit::Replace { place, text } if text.is_empty() => self.removal(bytes(*place)),
            Edit::Replace { place, text } => Replacement {
                range: bytes(*place),
                text: text.clone(),
            },
        };

        vec![only]
    }

    fn relevel(&self, place: Place, keyword: &str, added: &str) -> Vec<Replacement> {
        let mut replacements = Vec::new();

        let range = place.first.byte_range();
        if self.source[range.clone()] != *keyword {
            let text = keyword.to_owned();
            replacements.push(Replacement { range, text });
        }
        if !added.is_empty() {
            replacements.push(insertion(bytes(place).end, format!(" {added}")));
        }

        replacements
    }

    fn respell(&self, place: Place, old: &str, new: &str) -> Option<Replacement> {
        let within = bytes(place);
        let mut trees = self.siblings(within.start);
        trees.retain(|tree| within.contains(&tree.span().byte_range().start));

        let spells = |run: &&[TokenTree]| run.iter().zip(old.chars()).all(|(it, c)| is_mark(it, c));
        let run = trees.windows(old.len()).find(spells)?;
        let range = run[0].span().byte_range().start..run[run.len() - 1].span().byte_range().end;

        Some(Replacement {
            range,
            text: new.to_owned(),
        })
    }

    /// A new line above `declaration`, and above the comments that lead up to it.
    fn above(&self, declaration: Declaration, text: &str) -> Replacement {
        let start = declaration.whole.start;
        let Some(indentation) = self.indentation(start) else {
            return insertion(start, format!("{text} "));
        };

        let mut line = self.line_start(start);
        while line > 0 {
            let previous = self.line_start(line - 1);
            let comment = self.source[previous..line].trim();

            // A comment at the very top is about the file.
            if previous == 0 || !comment.starts_with("//") || comment.ends_with("*/") {
                break;
            }
            line = previous;
        }

        insertion(line, format!("{indentation}{text}\n"))
    }

    /// A new line below `declaration`, and below a comment that ends its line.
    fn below(&self, declaration: Declaration, text: &str) -> Replacement {
        let end = declaration.whole.end;
        let line_end = self.line_end(end);
        let rest = self.source[end..line_end].trim();

        match self.indentation(declaration.whole.start) {
            Some(indentation) if rest.is_empty() || rest.starts_with("//") => {
                insertion(line_end, format!("\n{indentation}{text}"))
            }
            _ => insertion(end, format!(" {text}")),
        }
    }

    /// Removes `range` and the spaces on one side of it, or its line if that is then empty.
    fn removal(&self, range: Range<usize>) -> Replacement {
        let line_end = self.line_end(range.end);
        let rest = self.source[range.end..line_end].trim_start();

        let range = if rest.is_empty() && self.indentation(range.start).is_some() {
            self.line_start(range.start)..self.source.len().min(line_end + 1)
        } else if rest.is_empty() || rest.starts_with(';') {
            self.source[..range.start].trim_end_matches(' ').len()..range.end
        } else {
            range.start..line_end - rest.len()
        };

        Replacement {
            range,
            text: String::new(),
        }
    }

    fn mark_alternative(&self, place: Place, attribute: &str) -> Replacement {
        let range = bytes(place);
        let before = self.source[..range.start].trim_end();

        // An empty alternative has the place of the bar, arrow or attribute before it.
        let is_empty = ["|", "/", "="].contains(&&self.source[range.clone()])
            || before.ends_with('#') && self.source[range.start..].starts_with('[');

        if is_empty {
            insertion(range.end, format!(" {attribute}"))
        } else {
            insertion(range.start, format!("{attribute} "))
        }
    }

    fn declaration(&self, place: Place) -> Declaration {
        let offset = bytes(place).start;
        let trees = self.siblings(offset);
        let extent = |index: usize| trees[index].span().byte_range();
        let inside = (0..trees.len())
            .find(|&index| extent(index).end > offset)
            .expect("a place is at a token of the source");

        // The declaration before it ends in `;`, or in the block of a `mode` or of `tokens`.
        let first = trees[..inside]
            .iter()
            .rposition(|tree| is_mark(tree, ';') || is_block(tree))
            .map_or(0, |index| index + 1);
        let semicolon = (inside..trees.len()).find(|&index| is_mark(&trees[index], ';'));
        let body_end = extent(semicolon.unwrap_or(trees.len()).saturating_sub(1)).end;

        let mut attributes = Vec::new();
        let mut body = first;
        while let [hash, TokenTree::Group(brackets), _, ..] = &trees[body..]
            && is_mark(hash, '#')
        {
            let name = attribute_name(&brackets.stream().to_string()).to_owned();
            attributes.push((name, extent(body).start..extent(body + 1).end));
            body += 2;
        }

        Declaration {
            whole: extent(first).start..semicolon.map_or(body_end, |index| extent(index).end),
            attributes,
            body: extent(body).start..body_end,
        }
    }

    /// The tokens of the innermost brackets around `offset`.
    fn siblings(&self, offset: usize) -> Vec<TokenTree> {
        let mut trees: Vec<_> = self.tokens.clone().into_iter().collect();

        loop {
            let inner = trees.iter().find_map(|tree| {
                let range = tree.span().byte_range();
                match tree {
                    TokenTree::Group(group) if range.start < offset && offset < range.end => {
                        Some(group.stream())
                    }
                    _ => None,
                }
            });

            match inner {
                Some(inner) => trees = inner.into_iter().collect(),
                None => return trees,
            }
        }
    }

    /// What stands before `offset` on its line, if that is only white space.
    fn indentation(&self, offset: usize) -> Option<&str> {
        let before = &self.source[self.line_start(offset)..offset];
        before.trim().is_empty().then_some(before)
    }

    fn line_start(&self, offset: usize) -> usize {
        self.source[..offset].rfind('\n').map_or(0, |end| end + 1)
    }

    fn line_end(&self, offset: usize) -> usize {
        let length = self.source[offset..].find('\n');
        length.map_or(self.source.len(), |length| offset + length)
    }
}

impl Declaration {
    /// Puts `attribute` in place of the one of the same name, or else after the others.
    fn marked(&self, attribute: &str, gap: &str) -> Replacement {
        let name = attribute_name(attribute);

        match self.attributes.iter().find(|(known, _)| known == name) {
            Some((_, range)) => Replacement {
                range: range.clone(),
                text: attribute.to_owned(),
            },
            None => insertion(self.body.start, format!("{attribute}{gap}")),
        }
    }
}

fn insertion(offset: usize, text: String) -> Replacement {
    Replacement {
        range: offset..offset,
        text,
    }
}

fn bytes(place: Place) -> Range<usize> {
    place.first.byte_range().start..place.last.byte_range().end
}

/// The first word of an attribute.
fn attribute_name(text: &str) -> &str {
    let mut words = text.split(|c: char| !c.is_alphanumeric() && c != '_');
    words.find(|word| !word.is_empty()).unwrap_or_default()
}

fn is_mark(tree: &TokenTree, mark: char) -> bool {
    matches!(tree, TokenTree::Punct(punct) if punct.as_char() == mark)
}

fn is_block(tree: &TokenTree) -> bool {
    matches!(tree, TokenTree::Group(group) if group.delimiter() == Delimiter::Brace)
}
