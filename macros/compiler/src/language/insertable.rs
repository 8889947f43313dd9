//! The tokens that recovery may put into a partial tree without inventing a value.

use super::{Language, Sugar, Symbol};

impl Language {
    /// For each terminal, whether it is mere punctuation somewhere. A token with text or a type of
    /// its own never is, and neither is a literal such as `"true"` that is only ever bound,
    /// chosen, or a whole alternative.
    pub fn insertable_tokens(&self) -> Vec<bool> {
        let mut pending = Vec::new();
        for rule in &self.rules {
            let has_value = rule.ty.as_ref().is_none_or(|ty| ty.to_string() != "()");
            for terms in rule
                .alternatives
                .iter()
                .map(|alternative| &alternative.terms)
            {
                pending.extend(terms.iter().map(|term| match &term.binding {
                    Some(binding) => (term.symbol, binding.name != "_"),
                    None => (
                        term.symbol,
                        has_value && (terms.len() == 1 || term.symbol.terminal().is_none()),
                    ),
                }));
            }
        }
        let mut insertable = vec![false; self.tokens.len()];
        while let Some((symbol, is_kept)) = pending.pop() {
            match symbol {
                Symbol::Rule(_) => {}
                Symbol::Literal(terminal) | Symbol::Token(terminal) => {
                    let token = self.token(terminal);
                    let is_fixed =
                        token.ty.is_none() && (token.literal.is_some() || token.pattern.is_some());
                    insertable[terminal.index()] |= is_fixed && !is_kept;
                }
                Symbol::Sugar(sugar) => match self.sugar[sugar.index()] {
                    Sugar::Group(ref choices) => pending.extend(choices.iter().flat_map(|parts| {
                        let is_choice = choices.len() > 1 && parts.len() == 1;
                        parts.iter().map(move |part| {
                            (
                                part.symbol,
                                is_kept
                                    && (part.bound
                                        || is_choice
                                        || part.symbol.terminal().is_none()),
                            )
                        })
                    })),
                    Sugar::Repeat {
                        item, separator, ..
                    } => {
                        pending.push((item, is_kept && item.terminal().is_none()));
                        pending.extend(separator.map(|separator| (separator, false)));
                    }
                    Sugar::Optional(inner)
                    | Sugar::Spanned(inner)
                    | Sugar::Predicate { operand: inner, .. } => {
                        pending.push((inner, is_kept && inner.terminal().is_none()));
                    }
                },
            }
        }
        insertable
    }
}
