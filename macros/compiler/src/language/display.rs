//! Writes rules back as grammar text, without bindings, types or actions.

use super::{Alternative, Language, RuleId, Sugar, Symbol};

impl Language {
    /// A symbol as it could be written.
    pub fn symbol_text(&self, symbol: Symbol) -> String {
        match symbol {
            Symbol::Literal(terminal) | Symbol::Token(terminal) => {
                self.token(terminal).name.clone()
            }
            Symbol::Rule(rule) => self.rule(rule).name.clone(),
            Symbol::Sugar(sugar) => self.sugar_text(&self.sugar[sugar.index()]),
        }
    }

    /// Symbols in a row, or `ε`.
    pub fn sequence_text(&self, symbols: impl IntoIterator<Item = Symbol>) -> String {
        let texts: Vec<_> = symbols
            .into_iter()
            .map(|symbol| self.symbol_text(symbol))
            .collect();
        if texts.is_empty() {
            "ε".to_owned()
        } else {
            texts.join(" ")
        }
    }

    /// The symbols of an alternative.
    pub fn alternative_text(&self, alternative: &Alternative) -> String {
        self.sequence_text(alternative.terms.iter().map(|term| term.symbol))
    }

    /// A whole rule, on one line if that is short.
    pub fn rule_text(&self, id: RuleId) -> String {
        let rule = self.rule(id);
        let texts: Vec<_> = rule
            .alternatives
            .iter()
            .map(|alternative| self.alternative_text(alternative))
            .collect();
        let one_line = format!("{} ::= {};", rule.name, texts.join(" | "));
        if one_line.chars().count() <= 80 {
            return one_line;
        }
        let between = format!("\n{}   | ", " ".repeat(rule.name.chars().count()));
        format!("{} ::= {};", rule.name, texts.join(&between))
    }

    fn sugar_text(&self, sugar: &Sugar) -> String {
        match *sugar {
            Sugar::Group(ref choices) => {
                let texts = choices
                    .iter()
                    .map(|parts| self.sequence_text(parts.iter().map(|part| part.symbol)));
                format!("({})", texts.collect::<Vec<_>>().join(" | "))
            }
            Sugar::Optional(inner) => format!("{}?", self.operand_text(inner)),
            Sugar::Repeat {
                item,
                separator,
                trailing,
                nonempty,
            } => {
                let operator = if trailing { "%%" } else { "%" };
                let separator =
                    separator.map(|symbol| format!(" {operator} {}", self.operand_text(symbol)));
                let repeat = if nonempty { '+' } else { '*' };
                format!(
                    "{}{repeat}{}",
                    self.operand_text(item),
                    separator.unwrap_or_default()
                )
            }
            Sugar::Spanned(inner) => format!("@{}", self.symbol_text(inner)),
            Sugar::Predicate { operand, negated } => {
                format!(
                    "{}{}",
                    if negated { '!' } else { '&' },
                    self.symbol_text(operand)
                )
            }
        }
    }

    fn operand_text(&self, symbol: Symbol) -> String {
        match symbol {
            Symbol::Sugar(sugar) if !matches!(self.sugar[sugar.index()], Sugar::Group(_)) => {
                format!("({})", self.symbol_text(symbol))
            }
            _ => self.symbol_text(symbol),
        }
    }
}
