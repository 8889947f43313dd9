//! Rules and their alternatives.

use super::ahead::{parameters, starts_declaration};
use super::attributes::Marks;
use super::cursor::{Cursor, Parsed};
use super::reader::Reader;
use super::rust::read_type;
use super::state::state_mark;
use super::switches::condition;
use super::symbols::not_a_symbol;
use super::tree::{AlternativeDeclaration, PrecDeclaration, RuleDeclaration};
use super::tree::{Expression, Term};
use crate::diagnostic::{Diagnostic, Place};
use crate::language::Ending;
use crate::language::{Binding, GapCondition};
use crate::rust::find_mention;
use proc_macro2::{Delimiter, Group, TokenStream};

/// What other notations write for `::=`. Each comes before those that it starts with.
const FOREIGN_ARROWS: [&str; 6] = ["->", "<-", ":=", "=>", "=", ":"];

impl Reader<'_> {
    /// Reads a rule or a template, whose attributes and `pub` have been read.
    pub(super) fn rule(
        &mut self,
        cursor: &mut Cursor,
        mut marks: Marks,
        public: Option<Place>,
    ) -> Parsed<()> {
        // rust-peg starts each rule with `rule`.
        if cursor.at_word("rule") && cursor.ahead(1).ident().is_some() {
            let error = Diagnostic::error(cursor.span(), "a rule needs no keyword")
                .with_help("write `name: Type ::= symbols => { action };`");
            cursor.bump();
            return Err(error.into());
        }

        let name = cursor
            .name()
            .ok_or_else(|| cursor.expected("a rule or a declaration"))?;
        let derives = marks.derives();
        let mut rule = RuleDeclaration {
            public,
            name,
            parameters: parameters(cursor).unwrap_or_default(),
            ty: None,
            description: marks.description(),
            prefix: marks.flag("prefix"),
            no_skip: marks.flag("no_skip"),
            inline: marks.flag("inline"),
            greedy: marks.flag("greedy"),
            mark: state_mark(&mut marks),
            attributes: marks.finish("a rule", self.diagnostics),
            alternatives: Vec::new(),
        };
        rule.attributes.derives = derives.unwrap_or_default();
        let outcome = self.rule_body(cursor, &mut rule);

        // Its name stays known, whatever went wrong after it.
        self.file.rules.push(rule);
        outcome
    }

    fn rule_body(&mut self, cursor: &mut Cursor, rule: &mut RuleDeclaration) -> Parsed<()> {
        let name = &rule.name.text;
        rule.ty = rule_type(cursor)?;

        if !cursor.eat("::=") {
            let first = cursor.span();
            let Some(arrow) = FOREIGN_ARROWS.into_iter().find(|arrow| cursor.at(arrow)) else {
                return Err(cursor.expected(&format!("`::=` after `{name}`")));
            };
            cursor.eat(arrow);

            let headline = format!("a rule is defined with `::=`, not `{arrow}`");
            let error = Diagnostic::error(cursor.since(first), headline);
            if arrow == "=" && cursor.group(Delimiter::Brace).is_some() {
                // A pest rule has no `;` to skip to.
                let help =
                    format!("write `{name} ::= a b | c;`, with no braces around the alternatives");
                self.give_up(error.with_help(help));
                return Ok(());
            }
            self.diagnostics
                .push(error.with_help(format!("replace `{arrow}` with `::=`")));
        }

        rule.alternatives = self.alternatives(cursor);
        self.semicolon(cursor, &format!("rule `{name}`"))
    }

    /// Reads the alternatives of a rule, less those with a mistake.
    fn alternatives(&mut self, cursor: &mut Cursor) -> Vec<AlternativeDeclaration> {
        let mut alternatives = Vec::new();
        let mut docs = Marks::docs_before_bar(cursor);
        cursor.eat("|");

        loop {
            match self.conditional_alternative(cursor, docs) {
                Ok(alternative) => alternatives.extend(alternative),
                Err(error) => {
                    self.give_up(*error);
                    cursor.skip_to(&["|", ";"]);
                }
            }

            docs = Marks::docs_before_bar(cursor);
            if !self.choice_bar(cursor) {
                return alternatives;
            }
        }
    }

    /// Reads one alternative, and gives nothing for one that `#[cfg]` switches off.
    fn conditional_alternative(
        &mut self,
        cursor: &mut Cursor,
        mut marks: Marks,
    ) -> Parsed<Option<AlternativeDeclaration>> {
        marks.read_more(cursor, self.diagnostics);
        if self.is_switched_on(&mut marks) {
            return self.alternative(cursor, marks).map(Some);
        }

        self.read_and_drop(&mut |reader| {
            reader
                .alternative(cursor, std::mem::take(&mut marks))
                .map(drop)
        })?;
        Ok(None)
    }

    fn alternative(
        &mut self,
        cursor: &mut Cursor,
        mut marks: Marks,
    ) -> Parsed<AlternativeDeclaration> {
        let start = cursor.clone();
        let mut terms = self.sequence(cursor)?;
        if let Some(first) = terms.first_mut()
            && marks.flag("same_line").is_some()
        {
            first.gap = first.gap.max(Some(GapCondition::SameLine));
        }

        let place = if cursor.is_at(&start) {
            cursor.previous_span().into()
        } else {
            cursor.since(start.span())
        };
        let last_braces = cursor.previous_group(Delimiter::Brace);
        let end = cursor.eat("$").then(|| cursor.previous_span().into());

        // yacc has `%prec` after the symbols, so attributes may stand there too. On a new line
        // they belong to what comes next.
        let is_before_bar = Marks::after(cursor).at_any(&["|", "/"]);
        let is_doc_of_next = !cursor.knows_lines() && is_before_bar && Marks::starts_doc(cursor);
        if cursor.at("#") && !cursor.starts_line() && !is_doc_of_next {
            marks.read_more(cursor, self.diagnostics);
        }

        let ending = match cursor.group(Delimiter::Brace) {
            Some(block) => self.arrowless_action(block),
            None => self.ending(cursor)?,
        };
        let is_over = cursor.is_at_end() || cursor.at_any(&["|", "/", ";", "#"]);
        if !is_over && !starts_declaration(cursor) {
            return Err(stray(cursor, &ending, end));
        }

        let is_plain = matches!(ending, Ending::Plain);
        Ok(AlternativeDeclaration {
            place,
            possible_action: last_braces.filter(|braces| is_plain && may_be_action(braces, &terms)),
            terms,
            end,
            ending,
            condition: condition(&mut marks),
            prec: prec(&mut marks),
            no_skip: marks.flag("no_skip"),
            prefer: marks.flag("prefer"),
            greedy: marks.flag("greedy"),
            mark: state_mark(&mut marks),
            attributes: marks.finish("an alternative", self.diagnostics),
        })
    }
}

fn prec(marks: &mut Marks) -> Option<PrecDeclaration> {
    let written = marks.list("prec", |inside| {
        inside
            .atom()?
            .ok_or_else(|| inside.expected("a name or a literal"))
    })?;
    Some(PrecDeclaration {
        level: written.value,
        place: written.place,
    })
}

/// Whether the last of `terms` is just these `braces`, and they name a binding before them.
fn may_be_action(braces: &Group, terms: &[Term]) -> bool {
    let Some((last, before)) = terms.split_last() else {
        return false;
    };
    let Expression::Repeat {
        item,
        separator: None,
        ..
    } = &last.expression
    else {
        return false;
    };

    let mut bindings = before.iter().flat_map(|term| &term.binding);
    let is_named =
        |binding: &Binding| find_mention(&braces.stream(), &binding.name.to_string()).is_some();
    last.binding.is_none() && matches!(**item, Expression::Group(_)) && bindings.any(is_named)
}

/// Reads `: Type`, unless the colon is yacc's way to start a rule.
fn rule_type(cursor: &mut Cursor) -> Parsed<Option<TokenStream>> {
    let mut ahead = cursor.clone();
    if ahead.at(":=") || !ahead.eat_colon() {
        return Ok(None);
    }

    // A type is followed by `::=`, or by the `=` that lalrpop has in its place.
    let mut end = ahead.clone();
    end.skip_rust_to(&["=", "|"]);
    let is_type = end.at("::=") || end.at("=") && !end.at("=>");
    if !is_type {
        return Ok(None);
    }

    *cursor = ahead;
    read_type(cursor, &["="]).map(Some)
}

/// Explains what stands where an alternative should have ended.
fn stray(cursor: &Cursor, ending: &Ending, end: Option<Place>) -> Box<Diagnostic> {
    match (ending, end) {
        (Ending::Plain, Some(end)) => {
            Diagnostic::error(end, "`$` can only end an alternative").into()
        }
        (Ending::Plain, None) => not_a_symbol(cursor),
        _ => cursor
            .expected("`|` or `;`")
            .with_help("an action or a label ends its alternative")
            .into(),
    }
}
