//! The tokens that recovery may put into a partial tree without inventing a value.
//!
//! ```text
//! value ::= "true" => True | "(" value ")" => Nested;
//! ```
//!
//! A missing `")"` can be assumed, since the tree is the same as if it had been typed. To assume
//! `"true"` would put a value in the tree that nobody wrote.

use super::{Language, Rule, Sugar, Symbol, TokenKind};

/// A symbol at one place in the rules.
struct Occurrence {
    symbol: Symbol,
    /// Whether the tree shows that it was there.
    is_kept: bool,
}

impl Language {
    /// For each terminal, whether it is mere punctuation somewhere. A token with text or a type of
    /// its own never is, and neither is a literal such as `"true"` that is only ever bound,
    /// chosen, or a whole alternative.
    pub fn insertable_tokens(&self) -> Vec<bool> {
        let mut pending = Vec::new();
        for rule in &self.rules {
            add_terms(rule, &mut pending);
        }

        let mut insertable = vec![false; self.tokens.len()];
        while let Some(Occurrence { symbol, is_kept }) = pending.pop() {
            match symbol {
                Symbol::Rule(_) => {}
                Symbol::Literal(terminal) | Symbol::Token(terminal) => {
                    let token = self.token(terminal);
                    let has_no_text = token.literal.is_some()
                        || token.pattern.is_some()
                        || token.kind == TokenKind::Made;
                    insertable[terminal.index()] |= has_no_text && token.ty.is_none() && !is_kept;
                }
                Symbol::Sugar(sugar) => {
                    add_parts(&self.sugar[sugar.index()], is_kept, &mut pending)
                }
            }
        }
        insertable
    }
}

fn add_terms(rule: &Rule, pending: &mut Vec<Occurrence>) {
    let has_value = rule.ty.as_ref().is_none_or(|ty| ty.to_string() != "()");
    for alternative in &rule.alternatives {
        let is_alone = alternative.terms.len() == 1;
        for term in &alternative.terms {
            let symbol = term.symbol;
            let is_kept = match &term.binding {
                Some(binding) => binding.name != "_",
                None => has_value && (is_alone || symbol.terminal().is_none()),
            };
            pending.push(Occurrence { symbol, is_kept });
        }
    }
}

/// Adds what is inside `sugar`. None of it is kept unless the sugar itself is.
fn add_parts(sugar: &Sugar, sugar_is_kept: bool, pending: &mut Vec<Occurrence>) {
    let mut add = |symbol: Symbol, is_picked: bool| {
        let is_kept = sugar_is_kept && (is_picked || symbol.terminal().is_none());
        pending.push(Occurrence { symbol, is_kept });
    };

    match *sugar {
        Sugar::Group(ref choices) => {
            for parts in choices {
                let is_choice = choices.len() > 1 && parts.len() == 1;
                for part in parts {
                    add(part.symbol, part.bound || is_choice);
                }
            }
        }
        Sugar::Repeat {
            item, separator, ..
        } => {
            add(item, false);
            if let Some(symbol) = separator {
                pending.push(Occurrence {
                    symbol,
                    is_kept: false,
                });
            }
        }
        Sugar::Optional(inner)
        | Sugar::Spanned(inner)
        | Sugar::Switched { inner, .. }
        | Sugar::Predicate { operand: inner, .. } => {
            add(inner, false);
        }
    }
}
