//! Rules, their alternatives, and the bindings in those.

use super::resolver::{DeclarationId, Meaning, PendingRule, Resolver};
use super::symbols::Arguments;
use crate::diagnostic::Diagnostic;
use crate::language::{Alternative, Binding, Prec, RuleId, Symbol, Term, TokenKind};
use crate::syntax::{self, AlternativeDeclaration, Expression};

impl Resolver<'_> {
    pub(super) fn define_rules(&mut self) {
        // All names come first, since a rule may use one that is written after it.
        for index in 0..self.file.rules.len() {
            self.declare_rule(DeclarationId::new(index));
        }
        if self.language.entries.is_empty() && !self.language.rules.is_empty() {
            self.language.entries.push(RuleId(0));
        }

        while let Some(PendingRule { id, declaration }) = self.pending.pop_front() {
            let arguments = self.language.rule(id).arguments.clone();
            let rule = self.declaration(declaration);
            for written in &rule.alternatives {
                let mut alternative = self.alternative(id, written, &arguments);
                alternative.no_skip |= rule.no_skip.is_some();
                alternative.mark = self.only_mark(rule, written);
                self.language.rules[id.index()]
                    .alternatives
                    .push(alternative);
            }
        }

        self.check_prefixes();
        self.name_lone_patterns();
        self.report_unused_templates();
    }

    fn declare_rule(&mut self, declaration: DeclarationId) {
        let written = self.declaration(declaration);
        let name = &written.name;

        if !written.parameters.is_empty() {
            self.declare(&name.text, name.place, Meaning::Template(declaration));
            if let Some(public) = written.public {
                let error = Diagnostic::error(public, "a template cannot be an entry point");
                self.diagnostics
                    .push(error.with_help("make a `pub` rule that uses it"));
            }
            return;
        }

        let id = RuleId::new(self.language.rules.len());
        if self.declare(&name.text, name.place, Meaning::Symbol(Symbol::Rule(id))) {
            self.add_rule(declaration, name.text.clone(), Vec::new());
            if written.public.is_some() {
                self.language.entries.push(id);
            }
        }
    }

    /// Reports each `#[prefix]` that could not hand back the rest of an input.
    fn check_prefixes(&mut self) {
        for id in self.language.rule_ids() {
            let Some(place) = self.language.rule(id).prefix else {
                continue;
            };

            if !self.language.entries.contains(&id) {
                let error = Diagnostic::error(place, "`#[prefix]` needs an entry rule");
                let help = "put it before a `pub` rule, whose functions then return the rest";
                self.diagnostics.push(error.with_help(help));
            } else if self.file.external.is_some() {
                let error = Diagnostic::error(place, "`#[prefix]` needs the built-in lexer");
                let help = "it returns the rest of a text, which a parser of `tokens` never sees";
                self.diagnostics.push(error.with_help(help));
            }
        }
    }

    /// After `number ::= r"[0-9]+";`, a syntax error should speak of `number` and not of the
    /// pattern.
    fn name_lone_patterns(&mut self) {
        for rule in &self.language.rules {
            if rule.arguments.is_empty()
                && let [alternative] = &rule.alternatives[..]
                && let [term] = &alternative.terms[..]
                && let Symbol::Token(terminal) = term.symbol
            {
                let token = &mut self.language.tokens[terminal.index()];
                if token.kind == TokenKind::Inline && token.description.is_none() {
                    token.description =
                        Some(rule.description.as_ref().unwrap_or(&rule.name).clone());
                }
            }
        }
    }

    fn alternative(
        &mut self,
        rule: RuleId,
        written: &AlternativeDeclaration,
        arguments: &Arguments,
    ) -> Alternative {
        if let Some(end) = written.end
            && self.language.rule(rule).prefix.is_some()
        {
            let error = Diagnostic::error(end, "a `#[prefix]` rule need not reach the end");
            self.diagnostics
                .push(error.with_help("remove the `$`, or else `#[prefix]`"));
        }
        if let Some(end) = written.end
            && !self.language.entries.contains(&rule)
        {
            let error = Diagnostic::error(end, "`$` can only end an alternative of an entry rule");
            self.diagnostics.push(error.with_help(syntax::END_HELP));
        }

        let mut terms = Vec::new();
        for term in &written.terms {
            let binding = self.binding(term, &terms);
            terms.push(Term {
                place: term.place,
                attributes: term.attributes.clone(),
                binding,
                gap: term.gap,
                symbol: self.symbol(&term.expression, arguments),
            });
        }

        let prec = written.prec.as_ref().map(|prec| Prec {
            name: self.level_key(&prec.level),
            place: prec.place,
        });
        Alternative {
            place: written.place,
            attributes: written.attributes.clone(),
            terms,
            condition: self.switch_states(&written.condition),
            prec,
            prefer: written.prefer,
            greedy: written.greedy,
            mark: None,
            no_skip: written.no_skip.is_some(),
            ending: written.ending.clone(),
        }
    }

    /// The name of a term's value, unless one of the terms `before` it has that name.
    fn binding(&mut self, term: &syntax::Term, before: &[Term]) -> Option<Binding> {
        let binding = term.binding.clone().or_else(|| self.inner_binding(term))?;
        let name = &binding.name;

        let mut earlier = before.iter().flat_map(|term| &term.binding);
        if name != "_" && earlier.any(|earlier| earlier.name == *name) {
            let headline = format!("`{name}` is bound twice in this alternative");
            let error = Diagnostic::error(name.span(), headline);
            self.diagnostics
                .push(error.with_help("give each a name of its own"));
            return None;
        }
        Some(binding)
    }

    /// In `("=" value:expr)?`, the name inside is the name of the whole.
    fn inner_binding(&mut self, term: &syntax::Term) -> Option<Binding> {
        let mut found = Vec::new();
        collect_bindings(&term.expression, &mut found);
        let first = *found.first()?;

        if let Some(second) = found.iter().find(|binding| binding.name != first.name) {
            let headline = format!(
                "`{}` and `{}` are inside one group, which has one value",
                first.name, second.name
            );
            let help = "bind the whole group, as in `pairs:(a b)*`, or make it a rule to give its \
                        parts names";
            self.diagnostics
                .push(Diagnostic::error(term.place, headline).with_help(help));
        }
        Some(first.clone())
    }
}

/// Finds the outermost bindings inside `expression`.
fn collect_bindings<'a>(expression: &'a Expression, found: &mut Vec<&'a Binding>) {
    match expression {
        Expression::Atom(_) | Expression::Apply(..) | Expression::Predicate { .. } => {}
        Expression::Group(choices) => {
            for term in choices.iter().flatten() {
                match &term.binding {
                    Some(binding) if binding.name == "_" => {}
                    Some(binding) => found.push(binding),
                    None => collect_bindings(&term.expression, found),
                }
            }
        }
        Expression::Optional(inner)
        | Expression::Spanned(inner)
        | Expression::Switched(inner, _)
        | Expression::Repeat { item: inner, .. } => collect_bindings(inner, found),
    }
}
