//! How each alternative yields the value of its rule.

use super::table::Build;
use super::ty::Ty;
use super::typer::Typer;
use crate::diagnostic::Diagnostic;
use crate::language::{Alternative, AlternativeId, Ending, Symbol};
use proc_macro2::Ident;

impl Typer<'_> {
    pub(super) fn build_alternatives(&mut self) {
        for (id, alternative) in self.language.alternatives() {
            if let Some(build) = self.build(id, alternative) {
                self.types.alternatives.insert(id, build);
            }
        }
    }

    /// Returns nothing for an alternative that proposes a variant, whose position is not yet known.
    fn build(&mut self, id: AlternativeId, alternative: &Alternative) -> Option<Build> {
        let ty = self.type_of(Symbol::Rule(id.rule));
        let values = self.value_positions(alternative);

        Some(match (&alternative.ending, &ty) {
            (Ending::Action(_), _) => Build::Action(named_positions(alternative)),
            (Ending::Plain, _) if self.passes_through(id, &values, &ty) => Build::Values(values),
            (_, &Ty::Node(node)) => {
                self.propose(node, id, values);
                return None;
            }
            (Ending::Label(label), _) => {
                let rule = &self.language.rule(id.rule).name;
                self.diagnostics.push(label_without_enum(label, rule));
                Build::Values(Vec::new())
            }
            (Ending::Plain, Ty::Unit) => Build::Values(Vec::new()),
            (Ending::Plain, _) => self.pass_on(id, values, &ty),
        })
    }

    /// The positions of the named values, or if there are none, of all values that `_:` does not
    /// drop.
    fn value_positions(&self, alternative: &Alternative) -> Vec<usize> {
        let named = named_positions(alternative);
        if !named.is_empty() {
            return named;
        }

        let terms = &alternative.terms;
        let is_value = |&index: &usize| {
            terms[index].binding.is_none() && self.types.has_value(terms[index].symbol)
        };
        (0..terms.len()).filter(is_value).collect()
    }

    /// Whether the alternative's one value is the rule's, as it is.
    fn passes_through(&self, id: AlternativeId, values: &[usize], ty: &Ty) -> bool {
        let terms = &self.language.alternative(id).terms;
        let &[only] = values else {
            return false;
        };
        if !self.types.of(terms[only].symbol).same_as(ty) {
            return false;
        }

        // In an untyped rule, `"-" expr` is a variant, or the `-` would be lost without a word.
        let is_typed = self.language.rule(id.rule).ty.is_some();
        is_typed || terms.len() == 1 && terms[0].binding.is_none()
    }

    /// Hands the values to a rule whose type, `ty`, is not spelled as theirs is.
    fn pass_on(&mut self, id: AlternativeId, values: Vec<usize>, ty: &Ty) -> Build {
        let alternative = self.language.alternative(id);
        let terms = &alternative.terms;
        let is_lone_literal = terms.len() == 1 && matches!(terms[0].symbol, Symbol::Literal(_));
        let values = if is_lone_literal { vec![0] } else { values };

        let fits = values.len() == 1 || ty.tuple_length() == Some(values.len());
        let has_unknown = terms
            .iter()
            .any(|term| self.types.of(term.symbol).is_unknown());
        if !fits && !has_unknown {
            let rule = &self.language.rule(id.rule).name;
            self.diagnostics
                .push(needs_action(alternative, rule, values.len()));
        }

        let members = values
            .iter()
            .map(|&index| self.types.of(terms[index].symbol).clone());
        let passed = Ty::tuple(members.collect());
        if !passed.same_as(ty) {
            self.types.to_verify.insert(id, passed);
        }
        Build::Values(values)
    }
}

fn named_positions(alternative: &Alternative) -> Vec<usize> {
    let terms = &alternative.terms;
    let is_named = |&index: &usize| {
        terms[index]
            .binding
            .as_ref()
            .is_some_and(|binding| binding.name != "_")
    };
    (0..terms.len()).filter(is_named).collect()
}

fn label_without_enum(label: &Ident, rule: &str) -> Diagnostic {
    let headline = format!("a label makes a variant, but `{rule}` has a type of yours");
    Diagnostic::error(label.span(), headline)
        .with_help(format!(
            "to yield a value, write an action: `=> {{ {label} }}`"
        ))
        .with_help(format!(
            "to have an enum generated, remove the type after `{rule}`"
        ))
}

fn needs_action(alternative: &Alternative, rule: &str, count: usize) -> Diagnostic {
    if count == 0 {
        let headline = format!("this alternative has no value for `{rule}` to yield");
        return Diagnostic::error(alternative.place, headline)
            .with_help("give it one with an action: `=> { … }`");
    }

    let headline = format!("this alternative has {count} values, and `{rule}` yields one");
    Diagnostic::error(alternative.place, headline)
        .with_help("name them, as in `name:symbol`, and combine them in an action: `=> { … }`")
        .with_help("or name just the one to pass on")
}
