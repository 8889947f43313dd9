//! Sequences of symbols, with their bindings and sugar.

use super::ahead::starts_declaration;
use super::attributes::Marks;
use super::count::count;
use super::cursor::{Cursor, Parsed};
use super::habits::foreign_symbol;
use super::reader::Reader;
use super::switches::settings;
use super::tree::{Atom, Expression, Term};
use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::language::{Binding, Count, GapCondition};
use proc_macro2::{Delimiter, Group, TokenTree};

/// How deep sugar may nest. Later phases recurse over it.
const SUGAR_LIMIT: usize = 32;

/// For a `$` anywhere but at the end of an entry rule.
pub const END_HELP: &str = "the end of the input is implied after an entry rule; for lines whose \
                            last needs no newline, write `line* %% \"\\n\"+`";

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

            // Attributes that no symbol follows are the alternative's, or the next rule's.
            if !self.starts_symbol(&Marks::after(cursor), &terms) {
                return Ok(terms);
            }

            // After the binding, they cannot be taken for those of the alternative.
            let mut marks = Marks::read(cursor, self.diagnostics);
            let first = cursor.span();
            let binding = binding(cursor);
            marks.read_more(cursor, self.diagnostics);

            let expression = self.expression(cursor)?;
            terms.push(Term {
                place: cursor.since(first),
                binding,
                expression,
                gap: gap_condition(&mut marks),
                attributes: marks.finish("a symbol", self.diagnostics),
            });
        }
    }

    fn starts_symbol(&self, cursor: &Cursor, before: &[Term]) -> bool {
        match cursor.peek() {
            Some(TokenTree::Punct(mark)) => {
                "<@&!".contains(mark.as_char()) && !starts_declaration(cursor)
            }
            // Only a whole alternative has an action, so inside sugar all braces repeat.
            Some(TokenTree::Group(group)) => self.depth > 0 || !self.is_action(group, before),
            Some(TokenTree::Ident(_)) => !starts_declaration(cursor),
            Some(TokenTree::Literal(_)) => true,
            None => false,
        }
    }

    /// Whether these braces hold Rust code whose `=>` was forgotten, and not a repetition.
    fn is_action(&self, braces: &Group, before: &[Term]) -> bool {
        if braces.delimiter() != Delimiter::Brace {
            return false;
        }

        if let Some(TokenTree::Ident(first)) = braces.stream().into_iter().next() {
            let mut bindings = before.iter().flat_map(|term| &term.binding);
            let is_bound = bindings.any(|binding| binding.name == first);
            if is_bound && !self.names.all.contains(&first.to_string()) {
                return true;
            }
        }

        // What does not read as symbols is Rust. So is `{ a / b }` or `{ !a }`, except under `peg`.
        let mut ignored = Diagnostics::default();
        let mut trial = Reader::new(self.names, &mut ignored);
        trial.depth = 1;
        trial.choices(braces).is_err()
            || !trial.file.ordered.is_empty() && !self.file.options.parser.is_peg()
    }

    /// Reads one symbol with all its sugar.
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
            let mark = if negated { '!' } else { '&' };
            let place = cursor.previous_span().into();
            self.file.ordered.push((mark, place));
            return Ok(Expression::Predicate {
                operand: self.expression(cursor)?.into(),
                negated,
                place,
            });
        }

        self.suffixed(cursor)
    }

    fn suffixed(&mut self, cursor: &mut Cursor) -> Parsed<Expression> {
        let mut expression = self.primary(cursor)?;
        loop {
            if cursor.eat("?") {
                expression = Expression::Optional(expression.into());
            } else if let Some(settings) = settings(cursor)? {
                expression = Expression::Switched(expression.into(), settings);
            } else if let Some(count) = count(cursor)? {
                expression = self.repetition(cursor, expression, count)?;
            } else {
                return Ok(expression);
            }
            self.deepen(cursor)?;
        }
    }

    /// Reads the separator, if any, after `item` and its `count`.
    fn repetition(
        &mut self,
        cursor: &mut Cursor,
        item: Expression,
        count: Count,
    ) -> Parsed<Expression> {
        // rust-peg writes a separated list as `item ** ","`.
        if count == Count::SOME && cursor.at("*")
            || count == Count::ANY && cursor.at_any(&["*", "+"])
        {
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
        Ok(Expression::Repeat {
            item: item.into(),
            separator,
            trailing,
            count,
        })
    }

    /// In `item* % "\n"+`, it is the separator that repeats. A list of lists would be ambiguous.
    fn separator(&mut self, cursor: &mut Cursor) -> Parsed<Expression> {
        let symbol = self.primary(cursor)?;
        if let Some(count) = count(cursor)? {
            return Ok(Expression::Repeat {
                item: symbol.into(),
                separator: None,
                trailing: false,
                count,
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
                    count: Count::ANY,
                },
                Delimiter::Parenthesis | Delimiter::None => inside,
            });
        }

        if let Some(error) = foreign_symbol(cursor) {
            return Err(error.into());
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
            if terms.is_empty() {
                return Err(cursor.expected("a symbol"));
            }
            if !cursor.eat(",") && !cursor.at(">") {
                return Err(cursor.expected("`,` or `>`"));
            }
            arguments.push(Expression::Group(vec![terms]));
        }
        Ok(arguments)
    }

    /// Reads the sequences between the brackets of `group`.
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

/// Takes `#[no_skip]` and `#[same_line]`, and gives the stricter.
fn gap_condition(marks: &mut Marks) -> Option<GapCondition> {
    let touching = marks.flag("no_skip").map(|_| GapCondition::Touching);
    touching.max(marks.flag("same_line").map(|_| GapCondition::SameLine))
}

/// Reads `name:` or `mut name:`, or else nothing.
fn binding(cursor: &mut Cursor) -> Option<Binding> {
    let mut ahead = cursor.clone();
    let mut name = ahead.ident()?;
    let mut mutable = None;
    if name == "mut"
        && let Some(after) = ahead.ident()
    {
        mutable = Some(name);
        name = after;
    }
    if !ahead.eat_colon() {
        return None;
    }

    *cursor = ahead;
    Some(Binding { name, mutable })
}

/// Explains punctuation that stands where a symbol could.
pub(super) fn not_a_symbol(cursor: &Cursor) -> Box<Diagnostic> {
    if let Some(error) = foreign_symbol(cursor) {
        return error.into();
    }
    let Some(TokenTree::Punct(mark)) = cursor.peek() else {
        return cursor.expected("a symbol");
    };
    let mark = mark.as_char();
    let next = cursor.ahead(1);

    let quote_it = format!("to match this character, quote it: `\"{mark}\"`");
    let remove_it = format!("symbols in a row need nothing between them: remove the `{mark}`");
    let help: &[&str] = match mark {
        ';' | '|' => return cursor.expected("a symbol"),
        '%' if next.at_word("prec") => &["start the alternative with `#[prec(NAME)]`"],
        '%' if next.at_word("empty") => &["an empty alternative is written as nothing, or as `ε`"],
        '%' => &[
            "a separator follows `*` or `+`, as in `item* % \",\"`",
            &quote_it,
        ],
        '~' | ',' => &[&remove_it, &quote_it],
        '<' if next.ahead(1).at(":@") => &[
            "a binding takes no angle brackets, and there is no `@L` or `@R`: in the action, write \
             `span!().start` or `span!().end`",
        ],
        '<' if next.ahead(1).at(":") => &["a binding takes no angle brackets: write `name:symbol`"],
        '<' => &[
            "a template is declared with its parameters, as in `list<T> ::= …;`",
            &quote_it,
        ],
        '\'' => {
            &["a name cannot hold `'`, and a literal of several characters takes double quotes"]
        }
        '.' if cursor.at("..") => &[
            "a range of characters is a pattern, such as `r\"[a-z]\"`",
            "spaces may stand between any two tokens, so make a whole word one pattern: \
             `r\"[a-z][a-z0-9]*\"`",
        ],
        '$' => &[END_HELP, &quote_it],
        '-' if cursor.at("->") => &["a label or an action follows `=>`", &quote_it],
        _ => &[&quote_it],
    };

    let error = Diagnostic::error(cursor.span(), format!("`{mark}` is not a symbol"));
    help.iter()
        .fold(error, |error, &line| error.with_help(line))
        .into()
}
