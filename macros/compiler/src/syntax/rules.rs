//! Rules, their alternatives, and how those end.

use super::cursor::is_type;
use super::{
    AlternativeDeclaration, Cursor, Marks, Name, Parsed, Reader, RuleDeclaration, declarations,
};
use crate::diagnostic::{Diagnostic, Place};
use crate::language::{Action, Ending};
use proc_macro2::{Delimiter, Group, TokenStream, TokenTree};
use std::collections::HashSet;

/// What other notations write for `::=`. Each comes before those that it starts with.
const FOREIGN_ARROWS: [&str; 6] = ["->", "<-", ":=", "=>", "=", ":"];

/// The names of rules and tokens, found ahead because they decide how some symbols are read.
#[derive(Default)]
pub(super) struct DeclaredNames {
    /// Braces that start with a binding which is none of these hold an action.
    pub all: HashSet<String>,
    /// After any other name, `<` starts an angle name.
    pub templates: HashSet<String>,
}

pub(super) fn declared_names(cursor: &Cursor) -> DeclaredNames {
    let (mut cursor, mut names) = (cursor.clone(), DeclaredNames::default());
    let mut may_start = true;
    while !cursor.is_at_end() {
        let mut ahead = cursor.clone();
        if may_start && let Some(name) = ahead.name() {
            let is_template =
                name.text != "pub" && name.text != "token" && parameters(&mut ahead).is_some();
            if is_template && (ahead.at(":") || ahead.at("=") && !ahead.at("=>")) {
                names.templates.insert(name.text);
            } else if ahead.at("=") || ahead.at(":") {
                names.all.insert(name.text);
            }
        }
        let is_group = matches!(cursor.peek(), Some(TokenTree::Group(_)));
        may_start = is_group || cursor.at(";") || cursor.at_word("pub") || cursor.at_word("token");
        cursor.bump();
    }
    names
}

/// Whether `name<parameters>: Type ::=` comes next.
pub(super) fn starts_here(cursor: &Cursor) -> bool {
    let mut ahead = cursor.clone();
    if ahead.name().is_none() {
        return false;
    }
    // An angle name at the start of a line begins the next rule.
    if ahead.at("<") && !ahead.starts_line() {
        parameters(&mut ahead);
    }
    if ahead.eat_colon() {
        let ty = ahead.skip_rust_to(&["|", "=", ","]);
        return ahead.at("::=") && is_type(&ty);
    }
    ahead.at("::=")
}

fn parameters(cursor: &mut Cursor) -> Option<Vec<Name>> {
    let (mut ahead, mut names) = (cursor.clone(), Vec::new());
    if !ahead.eat("<") {
        return None;
    }
    loop {
        names.push(ahead.name()?);
        let more = ahead.eat(",");
        if ahead.eat(">") {
            *cursor = ahead;
            return Some(names);
        } else if !more {
            return None;
        }
    }
}

impl Reader<'_> {
    pub(super) fn rule(
        &mut self,
        cursor: &mut Cursor,
        mut marks: Marks,
        public: Option<Place>,
    ) -> Parsed<()> {
        if cursor.at_word("rule") && cursor.ahead(1).ident().is_some() {
            let error = Diagnostic::error(cursor.span(), "a rule needs no keyword");
            cursor.bump();
            return Err(error
                .with_help("write `name: Type ::= symbols => { action };`")
                .into());
        }
        let name = cursor
            .name()
            .ok_or_else(|| cursor.expected("a rule or a declaration"))?;
        let mut rule = RuleDeclaration {
            public,
            name,
            parameters: parameters(cursor).unwrap_or_default(),
            ty: None,
            description: marks.description(self.diagnostics),
            inline: marks.flag("inline", self.diagnostics),
            greedy: marks.flag("greedy", self.diagnostics),
            attributes: marks.finish("a rule", self.diagnostics),
            alternatives: Vec::new(),
        };
        let outcome = self.rule_body(cursor, &mut rule);
        // Its name stays known, whatever went wrong after it.
        self.file.rules.push(rule);
        outcome
    }

    fn rule_body(&mut self, cursor: &mut Cursor, rule: &mut RuleDeclaration) -> Parsed<()> {
        rule.ty = rule_type(cursor)?;
        if !cursor.eat("::=") {
            let first = cursor.span();
            let Some(arrow) = FOREIGN_ARROWS.into_iter().find(|arrow| cursor.eat(arrow)) else {
                return Err(cursor.expected(&format!("`::=` after `{}`", rule.name.text)));
            };
            let error = Diagnostic::error(
                cursor.since(first),
                format!("a rule is defined with `::=`, not `{arrow}`"),
            );
            if arrow == "=" && cursor.group(Delimiter::Brace).is_some() {
                // A pest rule has no `;` to skip to.
                let help = format!(
                    "write `{} ::= a b | c;`, with no braces around the alternatives",
                    rule.name.text
                );
                self.give_up(error.with_help(help));
                return Ok(());
            }
            self.diagnostics
                .push(error.with_help(format!("replace `{arrow}` with `::=`")));
        }
        let mut docs = Marks::docs_before_bar(cursor);
        cursor.eat("|");
        loop {
            match self.alternative(cursor, docs) {
                Ok(alternative) => rule.alternatives.push(alternative),
                Err(error) => {
                    self.give_up(*error);
                    cursor.skip_to(&["|", ";"]);
                }
            }
            docs = Marks::docs_before_bar(cursor);
            if !self.choice_bar(cursor) {
                return self.semicolon(cursor, &format!("rule `{}`", rule.name.text));
            }
        }
    }

    fn alternative(
        &mut self,
        cursor: &mut Cursor,
        mut marks: Marks,
    ) -> Parsed<AlternativeDeclaration> {
        marks.read_more(cursor, self.diagnostics);
        let start = cursor.clone();
        let terms = self.sequence(cursor)?;
        let place = if cursor.is_at(&start) {
            cursor.previous_span().into()
        } else {
            cursor.since(start.span())
        };
        let end = cursor.eat("$").then(|| cursor.previous_span().into());
        if cursor.at("#") && !cursor.starts_line() {
            marks.read_more(cursor, self.diagnostics);
        }
        let ending = match cursor.group(Delimiter::Brace) {
            Some(block) => {
                let error = Diagnostic::error(block.span(), "an action needs `=>` before it")
                    .with_detail("braces on their own mean repetition");
                self.diagnostics.push(error.with_help("write `=> { … }`"));
                Ending::Action(Action {
                    block,
                    fallible: false,
                })
            }
            None => self.ending(cursor)?,
        };
        let is_over = cursor.is_at_end() || ["|", "/", ";", "#"].iter().any(|stop| cursor.at(stop));
        if !is_over && !declarations::starts_here(cursor) {
            return Err(stray(cursor, &ending, end));
        }
        let read_prec = |inside: &mut Cursor| {
            inside
                .atom()?
                .ok_or_else(|| inside.expected("a name or a literal"))
        };
        Ok(AlternativeDeclaration {
            place,
            prec: marks.list("prec", self.diagnostics, read_prec),
            greedy: marks.flag("greedy", self.diagnostics),
            attributes: marks.finish("an alternative", self.diagnostics),
            terms,
            end,
            ending,
        })
    }

    pub(super) fn ending(&mut self, cursor: &mut Cursor) -> Parsed<Ending> {
        let fallible = cursor.eat("=>?");
        if !fallible && !cursor.eat("=>") {
            return Ok(Ending::Plain);
        }
        if let Some(block) = cursor.group(Delimiter::Brace) {
            return Ok(Ending::Action(Action { block, fallible }));
        }
        let after = cursor.ahead(1);
        let is_alone = after.is_at_end()
            || after.starts_line()
            || ["|", "/", ";"].iter().any(|stop| after.at(stop));
        if !fallible
            && is_alone
            && let Some(label) = cursor.ident()
        {
            return Ok(Ending::Label(label));
        }
        let first = cursor.span();
        let code = cursor.skip_to(&["|", ";"]);
        if code.is_empty() {
            return Err(cursor.expected("a label, or an action in braces"));
        }
        let error = Diagnostic::error(cursor.since(first), "an action goes in braces");
        self.diagnostics.push(error.with_help(format!(
            "write `{} {{ … }}`",
            if fallible { "=>?" } else { "=>" }
        )));
        Ok(Ending::Action(Action {
            block: Group::new(Delimiter::Brace, code),
            fallible,
        }))
    }
}

/// Reads `: Type`, unless the colon is yacc's way to start a rule.
fn rule_type(cursor: &mut Cursor) -> Parsed<Option<TokenStream>> {
    let mut ahead = cursor.clone();
    if ahead.at(":=") || !ahead.eat_colon() {
        return Ok(None);
    }
    let mut end = ahead.clone();
    end.skip_rust_to(&["=", "|"]);
    if !end.at("::=") && (!end.at("=") || end.at("=>")) {
        return Ok(None);
    }
    *cursor = ahead;
    cursor.rust_type(&["="]).map(Some)
}

/// Explains what stands where an alternative should have ended.
fn stray(cursor: &Cursor, ending: &Ending, end: Option<Place>) -> Box<Diagnostic> {
    match (ending, end) {
        (Ending::Plain, Some(end)) => {
            Diagnostic::error(end, "`$` can only end an alternative").into()
        }
        (Ending::Plain, None) => super::symbols::not_a_symbol(cursor),
        _ => cursor
            .expected("`|` or `;`")
            .with_help("an action or a label ends its alternative")
            .into(),
    }
}
