//! Templates. Each distinct use of one becomes a rule of its own.

use super::resolver::{DeclarationId, Resolver, TemplateUse};
use crate::diagnostic::Diagnostic;
use crate::language::{RuleId, Symbol, TokenKind};
use crate::syntax::Name;
use crate::wording::count;

// A template such as `t<X> ::= t<(X X)>` has no end of uses. One of these limits stops it.

/// How deep the arguments of a template may nest.
const NESTING_LIMIT: usize = 40;
/// How long the name of one use may grow.
const NAME_LIMIT: usize = 1000;
/// How many uses there may be.
const INSTANCE_LIMIT: usize = 2000;

impl Resolver<'_> {
    /// The rule for one use of a template, or after a mistake a token that stands in for it.
    pub(super) fn instance(
        &mut self,
        name: &Name,
        template: DeclarationId,
        arguments: Vec<Symbol>,
    ) -> Symbol {
        let usage = TemplateUse {
            template,
            arguments,
        };
        if let Some(&id) = self.instances.get(&usage) {
            return Symbol::Rule(id);
        }

        match self.add_instance(name, &usage) {
            Ok(id) => {
                self.instances.insert(usage, id);
                Symbol::Rule(id)
            }
            Err(error) => {
                self.diagnostics.push(*error);
                Symbol::Token(self.add_token(&name.text, name.place, TokenKind::Unknown))
            }
        }
    }

    fn add_instance(
        &mut self,
        name: &Name,
        usage: &TemplateUse,
    ) -> Result<RuleId, Box<Diagnostic>> {
        let template = &name.text;
        let given = &usage.arguments;
        let written = &self.declaration(usage.template).parameters;
        let parameters: Vec<_> = written
            .iter()
            .map(|parameter| parameter.text.clone())
            .collect();

        if given.len() != parameters.len() {
            let wanted = count(parameters.len(), "argument");
            let headline = format!("template `{template}` takes {wanted}, not {}", given.len());
            let help = format!("write `{template}<{}>`", parameters.join(", "));
            return Err(Diagnostic::error(name.place, headline)
                .with_help(help)
                .into());
        }

        let texts: Vec<_> = given
            .iter()
            .map(|&symbol| self.language.symbol_text(symbol))
            .collect();
        let full_name = format!("{template}<{}>", texts.join(", "));
        let depth = self.depth_around(given);
        if depth > NESTING_LIMIT
            || full_name.len() > NAME_LIMIT
            || self.instances.len() >= INSTANCE_LIMIT
        {
            let headline = format!("template `{template}` expands for ever");
            let error = Diagnostic::error(name.place, headline)
                .with_detail("each use of it leads to another with larger arguments")
                .with_help("where a template uses itself, pass its parameters on unchanged");
            return Err(error.into());
        }

        let arguments = parameters.into_iter().zip(given.iter().copied()).collect();
        let id = self.add_rule(usage.template, full_name, arguments);
        self.depths.insert(Symbol::Rule(id), depth);
        Ok(id)
    }

    pub(super) fn report_unused_templates(&mut self) {
        // The use may be in a part that a mistake left out.
        if self.diagnostics.error_count() > 0 {
            return;
        }

        for (index, written) in self.file.rules.iter().enumerate() {
            let id = DeclarationId::new(index);
            let is_template = !written.parameters.is_empty();
            if is_template && !self.instances.keys().any(|usage| usage.template == id) {
                let headline = format!("template `{}` is never used", written.name.text);
                let warning = Diagnostic::warning(written.name.place, headline);
                self.diagnostics
                    .push(warning.with_help("use it in a rule, or remove it"));
            }
        }
    }
}
