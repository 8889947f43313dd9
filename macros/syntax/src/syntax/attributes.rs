//! Attributes. Each construct takes those that it knows, and the rest are reported with where they
//! belong.

use super::cursor::{Cursor, Parsed};
use crate::diagnostic::{Diagnostic, Diagnostics, Place};
use crate::language::Attributes;
use crate::spelling::closest;
use proc_macro2::{Delimiter, TokenStream};
use quote::quote;

/// What messages say about one of our attributes.
struct Known {
    name: &'static str,
    /// An example of it.
    usage: &'static str,
    /// Where it goes.
    home: &'static str,
}

const fn known(name: &'static str, usage: &'static str, home: &'static str) -> Known {
    Known { name, usage, home }
}

const HEADER: &str = "before `mod`";

/// Every attribute of ours, in alphabetical order.
#[rustfmt::skip]
const KNOWN: &[Known] = &[
    known("arena", "#[arena]", HEADER),
    known("bytes", "#[bytes]", HEADER),
    known("cfg", "#[cfg(test)]", "before `grammar!`, a declaration or an alternative"),
    known("conflicts", "#[conflicts(shift_reduce = 1, reduce_reduce = 0)]", HEADER),
    known("crate", "#[crate = path::to::sentential]", HEADER),
    known("derive", "#[derive(Debug, Clone)]", "before `mod` or a rule"),
    known("error", "#[error = LexError]", "before `tokens`"),
    known("except", "#[except(\"if\", \"else\")]", "before a token"),
    known("greedy", "#[greedy]", "before a rule or an alternative"),
    known("if", "#[if(Switch, !Other)]", "at the start of an alternative"),
    known("ignore_case", "#[ignore_case]", "before `mod` or a token"),
    known("inline", "#[inline]", "before a rule"),
    known("lexer", "#[lexer(contextual)]", HEADER),
    known("mark", "#[mark(Mark::EndOfScope)]", "before a rule or an alternative"),
    known("max_depth", "#[max_depth(256)]", HEADER),
    known("name", "#[name = \"a number\"]", "before a token or a rule"),
    known("no_skip", "#[no_skip]", "before `mod`, a rule, an alternative or a symbol"),
    known("owned", "#[owned]", HEADER),
    known("parser", "#[parser(ll(2), strong)]", HEADER),
    known("pop", "#[pop]", "before a token"),
    known("prec", "#[prec(NAME)]", "at the start of an alternative"),
    known("prefer", "#[prefer]", "at the start of an alternative"),
    known("prefix", "#[prefix]", "before an entry rule"),
    known("priority", "#[priority(1)]", "before a token"),
    known("push", "#[push(mode_name)]", "before a token"),
    known("recover", "#[recover]", HEADER),
    known("same_line", "#[same_line]", "before a symbol"),
    known("spans", "#[spans]", HEADER),
    known("visitor", "#[visitor]", HEADER),
];

/// Rust's own attributes, and serde's, which go to the generated item as they are.
const PASSED_ON: &[&str] = &[
    "allow",
    "cfg_attr",
    "default",
    "deny",
    "forbid",
    "non_exhaustive",
    "serde",
    "warn",
];

/// The attributes before one construct.
///
/// The construct takes each that it knows with [`flag`](Self::flag), [`list`](Self::list) or
/// [`value`](Self::value), and then calls [`finish`](Self::finish), which reports what was wrong.
#[derive(Default)]
pub(super) struct Marks {
    untaken: Vec<Mark>,
    /// What was wrong with those that have been taken.
    mistakes: Vec<Diagnostic>,
}

/// One `#[name …]`.
struct Mark {
    name: String,
    place: Place,
    /// What follows the name.
    rest: Cursor,
    /// All of it, to pass on.
    tokens: TokenStream,
}

/// What an attribute says, and where the attribute is.
pub(super) struct Marked<T> {
    pub value: T,
    pub place: Place,
}

impl Marks {
    /// Reads attributes for as long as there are any.
    pub fn read(cursor: &mut Cursor, diagnostics: &mut Diagnostics) -> Self {
        let mut marks = Self::default();
        marks.read_more(cursor, diagnostics);
        marks
    }

    /// A cursor that is past any attributes that come next.
    pub fn after(cursor: &Cursor) -> Cursor {
        let mut ahead = cursor.clone();
        Self::read(&mut ahead, &mut Diagnostics::default());
        ahead
    }

    /// Whether a doc comment comes next.
    pub fn starts_doc(cursor: &Cursor) -> bool {
        let marks = Self::read(&mut cursor.clone(), &mut Diagnostics::default());
        marks.untaken.first().is_some_and(|mark| mark.name == "doc")
    }

    /// Reads doc comments that stand before a `|` or `/`. They belong to the alternative after it.
    pub fn docs_before_bar(cursor: &mut Cursor) -> Self {
        let mut ahead = cursor.clone();
        let mut mistakes = Diagnostics::default();
        let marks = Self::read(&mut ahead, &mut mistakes);

        let are_docs = marks.untaken.iter().all(|mark| mark.name == "doc");
        let is_before_bar = ahead.at("|") || ahead.at("/");
        if !are_docs || !is_before_bar || !mistakes.all().is_empty() {
            return Self::default();
        }

        *cursor = ahead;
        marks
    }

    /// Adds the attributes that come next to these.
    pub fn read_more(&mut self, cursor: &mut Cursor, diagnostics: &mut Diagnostics) {
        while cursor.at("#") {
            let first = cursor.span();
            cursor.bump();
            // A `//!` comment arrives as `#![doc = …]`.
            cursor.eat("!");
            let Some(brackets) = cursor.group(Delimiter::Bracket) else {
                diagnostics.push(
                    cursor
                        .expected("`[`")
                        .with_help("a comment starts with `//`"),
                );
                continue;
            };

            let mut rest = Cursor::inside(&brackets);
            let name = rest.ident().map(|name| name.to_string());
            self.untaken.push(Mark {
                name: name.unwrap_or_default(),
                place: cursor.since(first),
                rest,
                tokens: quote!(# #brackets),
            });
        }
    }

    /// Takes `#[name]`.
    pub fn flag(&mut self, name: &str) -> Option<Place> {
        let mark = self.take(name)?;
        self.interpret(mark, &|_| Ok(())).map(|flag| flag.place)
    }

    /// Takes `#[name(…)]`, and has `read` read what is in the parentheses.
    pub fn list<T>(&mut self, name: &str, read: fn(&mut Cursor) -> Parsed<T>) -> Option<Marked<T>> {
        let mark = self.take(name)?;
        self.interpret(mark, &|rest| in_parentheses(rest, read))
    }

    /// Takes `#[name = …]`, and has `read` read what follows the `=`.
    pub fn value<T>(&mut self, name: &str, read: fn(&mut Cursor) -> Parsed<T>) -> Option<T> {
        let mark = self.take(name)?;
        let after_equals = |rest: &mut Cursor| {
            if !rest.eat("=") {
                return Err(rest.expected("`=`"));
            }
            read(rest)
        };
        self.interpret(mark, &after_equals)
            .map(|marked| marked.value)
    }

    /// Takes `#[name = "…"]`.
    pub fn description(&mut self) -> Option<String> {
        self.value("name", |rest| {
            let error = rest.expected("a string");
            let text = syn::parse2::<syn::LitStr>(rest.skip_to(&[])).map_err(|_| error)?;
            Ok(text.value())
        })
    }

    /// Takes every `#[name(…)]`, of which there may be several.
    pub fn lists<T>(&mut self, name: &str, read: fn(&mut Cursor) -> Parsed<T>) -> Vec<T> {
        let mut values = Vec::new();
        for mark in self.take_all(name) {
            let listed = self.interpret(mark, &|rest| in_parentheses(rest, read));
            values.extend(listed.map(|listed| listed.value));
        }
        values
    }

    /// Takes every `#[derive(…)]`, as one list.
    pub fn derives(&mut self) -> Option<TokenStream> {
        let lists = self.lists("derive", comma_list);
        let paths = lists.iter().flatten();
        (!lists.is_empty()).then(|| quote!(#(#paths),*))
    }

    /// Takes every `#[cfg_attr(…)]` that holds a `derive`.
    pub fn conditional_derives(&mut self) -> TokenStream {
        let derives = |mark: &mut Mark| {
            let parentheses = mark.rest.clone().group(Delimiter::Parenthesis);
            let mut inside = parentheses.into_iter().flat_map(|group| group.stream());
            mark.name == "cfg_attr" && inside.any(|tree| tree.to_string() == "derive")
        };
        self.untaken
            .extract_if(.., derives)
            .map(|mark| mark.tokens)
            .collect()
    }

    /// Whether anything was wrong with the attributes taken so far.
    pub fn has_mistakes(&self) -> bool {
        !self.mistakes.is_empty()
    }

    /// Returns what passes through to generated code, and reports whatever else is left.
    pub fn finish(self, construct: &str, diagnostics: &mut Diagnostics) -> Attributes {
        for mistake in self.mistakes {
            diagnostics.push(mistake);
        }

        let mut attributes = Attributes::default();
        for mark in self.untaken {
            if mark.name == "doc" {
                attributes.docs.extend(mark.tokens);
            } else if PASSED_ON.contains(&mark.name.as_str()) {
                attributes.others.extend(mark.tokens);
            } else {
                diagnostics.push(unwanted(&mark, construct));
            }
        }
        attributes
    }

    /// Takes an attribute that may be given only once.
    fn take(&mut self, name: &str) -> Option<Mark> {
        let mut found = self.take_all(name).into_iter();
        let first = found.next()?;
        for again in found {
            let error = Diagnostic::error(again.place, format!("`#[{name}]` is given twice"));
            self.mistakes.push(error.with_help("keep one"));
        }
        Some(first)
    }

    fn take_all(&mut self, name: &str) -> Vec<Mark> {
        self.untaken
            .extract_if(.., |mark| mark.name == name)
            .collect()
    }

    /// Has `read` read all that follows the attribute's name.
    fn interpret<T>(
        &mut self,
        mut mark: Mark,
        read: &dyn Fn(&mut Cursor) -> Parsed<T>,
    ) -> Option<Marked<T>> {
        match read(&mut mark.rest).and_then(|value| mark.rest.finish().and(Ok(value))) {
            Ok(value) => Some(Marked {
                value,
                place: mark.place,
            }),
            Err(error) => {
                self.mistakes.push(with_usage(*error, &mark.name));
                None
            }
        }
    }
}

fn in_parentheses<T>(cursor: &mut Cursor, read: fn(&mut Cursor) -> Parsed<T>) -> Parsed<T> {
    let Some(parentheses) = cursor.group(Delimiter::Parenthesis) else {
        return Err(cursor.expected("`(`"));
    };

    let mut inside = Cursor::inside(&parentheses);
    let value = read(&mut inside)?;
    inside.finish()?;
    Ok(value)
}

fn comma_list(cursor: &mut Cursor) -> Parsed<Vec<TokenStream>> {
    let mut items = Vec::new();
    while !cursor.is_at_end() {
        items.push(cursor.skip_to(&[","]));
        cursor.eat(",");
    }
    Ok(items)
}

/// Explains an attribute that `construct` did not take.
fn unwanted(mark: &Mark, construct: &str) -> Diagnostic {
    let name = mark.name.as_str();
    if let Some(known) = KNOWN.iter().find(|known| known.name == name) {
        let headline = format!("`#[{name}]` does not apply to {construct}");
        return Diagnostic::error(mark.place, headline)
            .with_help(format!("it goes {}", known.home));
    }

    let similar = closest(name, KNOWN.iter().map(|known| known.name));
    let help = match (name, similar) {
        // These two are lalrpop's.
        ("precedence" | "assoc", _) => {
            "declare precedence in lines of its own, loosest first: `left \"+\"; left \"*\";`"
                .to_owned()
        }
        (_, Some(similar)) => format!("did you mean `#[{similar}]`?"),
        (_, None) => {
            format!("to pass it on to generated code, write `#[cfg_attr(all(), {name}…)]`")
        }
    };
    Diagnostic::error(mark.place, format!("unknown attribute `#[{name}]`")).with_help(help)
}

/// Shows how the attribute is written, unless the error has better help already.
fn with_usage(error: Diagnostic, name: &str) -> Diagnostic {
    match KNOWN.iter().find(|known| known.name == name) {
        Some(known) if error.help.is_empty() => {
            error.with_help(format!("write it like `{}`", known.usage))
        }
        _ => error,
    }
}
