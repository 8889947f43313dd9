//! Sequences of symbols, with their bindings and sugar.

use super::{Atom, Cursor, Expression, Parsed, Reader, Term, declarations};
use crate::diagnostic::{Diagnostic, Diagnostics, Place};
use crate::language::Binding;
use proc_macro2::{Delimiter, Group, TokenTree};

/// How deep sugar may nest. Later phases recurse over it.
const SUGAR_LIMIT: usize = 32;

/// For a `$` anywhere but at the end of an entry rule.
pub const END_HELP: &str = "the end of the input is implied after an entry rule; for lines whose last needs no \
                            newline, write `line* %% \"\\n\"+`";

impl Reader<'_> {
    /// Reads the `|` or `/` between alternatives, if there is one.
    pub(super) fn choice_bar(&mut self, cursor: &mut Cursor) -> bool {
        if cursor.at("/") {
            self.file.ordered.push(('/', cursor.span().into()));
        }
        cursor.eat("|") || cursor.eat("/")
    }

    /// Reads symbols for as long as there are any.
    pub(super) fn sequence(&mut self, cursor: &mut Cursor) -> Parsed<Vec<Term>> {
        let mut terms = Vec::new();
        loop {
            if cursor.eat_word("ε") || cursor.eat_word("λ") {
                self.file.has_greek = true;
                continue;
            }
            let starts_symbol = match cursor.peek() {
                Some(TokenTree::Punct(mark)) => {
                    "<@&!".contains(mark.as_char()) && !declarations::starts_here(cursor)
                }
                Some(TokenTree::Group(group)) => self.depth > 0 || !self.is_action(group, &terms),
                Some(TokenTree::Ident(_)) => !declarations::starts_here(cursor),
                Some(TokenTree::Literal(_)) => true,
                None => false,
            };
            if !starts_symbol {
                return Ok(terms);
            }
            let first = cursor.span();
            let binding = binding(cursor);
            let expression = self.expression(cursor)?;
            terms.push(Term {
                place: cursor.since(first),
                binding,
                expression,
            });
        }
    }

    /// Whether these braces hold Rust code whose `=>` was forgotten, and not a repetition.
    fn is_action(&self, braces: &Group, before: &[Term]) -> bool {
        if braces.delimiter() != Delimiter::Brace {
            return false;
        }
        let is_bound_here = |term: &Term| match (&term.binding, braces.stream().into_iter().next())
        {
            (Some(binding), Some(TokenTree::Ident(first))) => {
                first == binding.name && !self.names.all.contains(&first.to_string())
            }
            _ => false,
        };
        let mut trial = Reader {
            file: super::File::default(),
            names: self.names,
            depth: 1,
            diagnostics: &mut Diagnostics::default(),
        };
        let is_rust = trial.choices(braces).is_err()
            || !trial.file.ordered.is_empty() && !self.file.options.parser.is_peg();
        is_rust || before.iter().any(is_bound_here)
    }

    fn expression(&mut self, cursor: &mut Cursor) -> Parsed<Expression> {
        let outer = self.depth;
        let expression = self.deepen(cursor).and_then(|()| self.prefixed(cursor));
        self.depth = outer;
        expression
    }

    fn deepen(&mut self, cursor: &Cursor) -> Parsed<()> {
        self.depth += 1;
        if self.depth <= SUGAR_LIMIT {
            return Ok(());
        }
        let error = Diagnostic::error(
            cursor.span(),
            format!("symbols nest more than {SUGAR_LIMIT} deep"),
        );
        Err(error
            .with_help("move the inner part into a rule of its own")
            .into())
    }

    fn prefixed(&mut self, cursor: &mut Cursor) -> Parsed<Expression> {
        if cursor.eat("@") {
            return Ok(Expression::Spanned(self.expression(cursor)?.into()));
        }
        let negated = cursor.at("!");
        if cursor.eat("!") || cursor.eat("&") {
            self.file.ordered.push((
                if negated { '!' } else { '&' },
                cursor.previous_span().into(),
            ));
            return Ok(Expression::Predicate {
                operand: self.expression(cursor)?.into(),
                negated,
            });
        }
        let mut expression = self.primary(cursor)?;
        loop {
            let nonempty = cursor.at("+");
            if cursor.eat("?") {
                expression = Expression::Optional(expression.into());
            } else if cursor.eat("*") || cursor.eat("+") {
                if cursor.at("*") || cursor.at("+") && !nonempty {
                    let error = Diagnostic::error(cursor.span(), "a repetition cannot be repeated");
                    return Err(error
                        .with_help("a separated list is written `item* % \",\"`")
                        .into());
                }
                let trailing = cursor.eat("%%");
                let separator = if trailing || cursor.eat("%") {
                    Some(self.separator(cursor)?.into())
                } else {
                    None
                };
                expression = Expression::Repeat {
                    item: expression.into(),
                    separator,
                    trailing,
                    nonempty,
                };
            } else {
                return Ok(expression);
            }
            self.deepen(cursor)?;
        }
    }

    /// In `item* % "\n"+`, it is the separator that repeats. A list of lists would be ambiguous.
    fn separator(&mut self, cursor: &mut Cursor) -> Parsed<Expression> {
        let (symbol, nonempty) = (self.primary(cursor)?, cursor.at("+"));
        if cursor.eat("+") || cursor.eat("*") {
            return Ok(Expression::Repeat {
                item: symbol.into(),
                separator: None,
                trailing: false,
                nonempty,
            });
        }
        Ok(symbol)
    }

    fn primary(&mut self, cursor: &mut Cursor) -> Parsed<Expression> {
        if let Some(TokenTree::Group(group)) = cursor.peek().cloned() {
            cursor.bump();
            let inside = Expression::Group(self.choices(&group)?);
            return Ok(match group.delimiter() {
                Delimiter::Bracket => Expression::Optional(inside.into()),
                Delimiter::Brace => Expression::Repeat {
                    item: inside.into(),
                    separator: None,
                    trailing: false,
                    nonempty: false,
                },
                Delimiter::Parenthesis | Delimiter::None => inside,
            });
        }
        match cursor.atom()?.ok_or_else(|| not_a_symbol(cursor))? {
            Atom::Name(mut name)
                if self.names.templates.contains(&name.text) && cursor.eat("<") =>
            {
                let arguments = self.template_arguments(cursor)?;
                name.place = cursor.since(name.place.first);
                Ok(Expression::Apply(name, arguments))
            }
            atom => Ok(Expression::Atom(atom)),
        }
    }

    fn template_arguments(&mut self, cursor: &mut Cursor) -> Parsed<Vec<Expression>> {
        let mut arguments = Vec::new();
        while !cursor.eat(">") {
            let terms = self.sequence(cursor)?;
            if terms.is_empty() || !cursor.eat(",") && !cursor.at(">") {
                return Err(cursor.expected(if terms.is_empty() {
                    "a symbol"
                } else {
                    "`,` or `>`"
                }));
            }
            arguments.push(Expression::Group(vec![terms]));
        }
        Ok(arguments)
    }

    fn choices(&mut self, group: &Group) -> Parsed<Vec<Vec<Term>>> {
        let mut cursor = Cursor::inside(group);
        if cursor.is_at_end() {
            let error = Diagnostic::error(group.span(), "there is nothing in these brackets");
            return Err(error
                .with_help("to match brackets, quote each of them, as in `\"(\" \")\"`")
                .into());
        }
        cursor.eat("|");
        let mut choices = vec![self.sequence(&mut cursor)?];
        while self.choice_bar(&mut cursor) {
            choices.push(self.sequence(&mut cursor)?);
        }
        if cursor.at("=>") || cursor.at("#") {
            let error = Diagnostic::error(
                cursor.span(),
                "a group cannot have an action, a label or an attribute",
            );
            return Err(error.with_help("make the group a rule of its own").into());
        }
        if cursor.is_at_end() {
            Ok(choices)
        } else {
            Err(not_a_symbol(&cursor))
        }
    }
}

fn binding(cursor: &mut Cursor) -> Option<Binding> {
    let mut ahead = cursor.clone();
    let mut binding = Binding {
        name: ahead.ident()?,
        mutable: None,
    };
    if binding.name == "mut"
        && let Some(name) = ahead.ident()
    {
        binding.mutable = Some(std::mem::replace(&mut binding.name, name));
    }
    ahead.eat_colon().then(|| {
        *cursor = ahead;
        binding
    })
}

/// Explains punctuation that stands where a symbol could.
pub(super) fn not_a_symbol(cursor: &Cursor) -> Box<Diagnostic> {
    let Some(TokenTree::Punct(mark)) = cursor.peek() else {
        return cursor.expected("a symbol");
    };
    let (mark, next) = (mark.as_char(), cursor.ahead(1));
    let quoted = format!("to match this character, quote it: `\"{mark}\"`");
    let help = match mark {
        ';' | '|' => return cursor.expected("a symbol"),
        '%' if next.at_word("prec") => vec!["start the alternative with `#[prec(NAME)]`".to_owned()],
        '%' if next.at_word("empty") => vec!["an empty alternative is written as nothing, or as `ε`".to_owned()],
        '%' => vec!["a separator follows `*` or `+`, as in `item* % \",\"`".to_owned(), quoted],
        '~' | ',' => vec![format!("symbols in a row need nothing between them: remove the `{mark}`"), quoted],
        '<' if next.ahead(1).at(":") => vec!["a binding takes no angle brackets: write `name:symbol`".to_owned()],
        '<' => vec!["a template is declared with its parameters, as in `list<T> ::= …;`".to_owned(), quoted],
        '\'' => vec!["a name cannot hold `'`, and a literal of several characters takes double quotes".to_owned()],
        '.' if cursor.at("..") => vec![
            "a range of characters is a pattern, such as `r\"[a-z]\"`".to_owned(),
            "spaces may stand between any two tokens, so make a whole word one pattern: `r\"[a-z][a-z0-9]*\"`"
                .to_owned(),
        ],
        '$' => vec![END_HELP.to_owned(), quoted],
        '-' if cursor.at("->") => vec!["a label or an action follows `=>`".to_owned(), quoted],
        _ => vec![quoted],
    };
    let error = Diagnostic::error(
        Place::from(cursor.span()),
        format!("`{mark}` is not a symbol"),
    );
    Diagnostic { help, ..error }.into()
}
