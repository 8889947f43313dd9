//! Writes rules back as grammar text, without bindings, types or actions.

use super::{Alternative, GapCondition, Language, RuleId, Sugar, Symbol};

/// How long a rule may be and still be shown on one line.
const ONE_LINE_WIDTH: usize = 80;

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
        self.spaced_text(symbols.into_iter().map(|symbol| (None, symbol)).collect())
    }

    /// The same, with the condition on the gap before each.
    fn spaced_text(&self, symbols: Vec<(Option<GapCondition>, Symbol)>) -> String {
        let mut texts = Vec::new();
        for (gap, symbol) in symbols {
            texts.extend(gap.map(|condition| condition.attribute().to_owned()));
            texts.push(self.symbol_text(symbol));
        }

        if texts.is_empty() {
            "ε".to_owned()
        } else {
            texts.join(" ")
        }
    }

    /// The symbols of an alternative, after its `#[if]`.
    pub fn alternative_text(&self, alternative: &Alternative) -> String {
        let terms = alternative.terms.iter().map(|term| (term.gap, term.symbol));
        let mut symbols = self.spaced_text(terms.collect());
        if alternative.no_skip {
            symbols.insert_str(0, "#[no_skip] ");
        }
        if alternative.condition.named() == 0 {
            return symbols;
        }

        let condition = self.switches_text(alternative.condition, "", "!");
        format!("#[if({condition})] {symbols}")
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
        if one_line.chars().count() <= ONE_LINE_WIDTH {
            return one_line;
        }

        // Each `|` stands under the `=` of `::=`.
        let between = format!("\n{}   | ", " ".repeat(rule.name.chars().count()));
        format!("{} ::= {};", rule.name, texts.join(&between))
    }

    fn sugar_text(&self, sugar: &Sugar) -> String {
        match *sugar {
            Sugar::Group(ref choices) => {
                let texts = choices.iter().map(|parts| {
                    self.spaced_text(parts.iter().map(|it| (it.gap, it.symbol)).collect())
                });
                format!("({})", texts.collect::<Vec<_>>().join(" | "))
            }
            Sugar::Optional(inner) => format!("{}?", self.operand_text(inner)),
            Sugar::Repeat {
                item,
                separator,
                trailing,
                count,
            } => {
                let item = self.operand_text(item);
                let Some(separator) = separator else {
                    return format!("{item}{count}");
                };

                let operator = if trailing { "%%" } else { "%" };
                format!("{item}{count} {operator} {}", self.operand_text(separator))
            }
            Sugar::Spanned(inner) => format!("@{}", self.symbol_text(inner)),
            Sugar::Switched { inner, settings } => {
                let settings = self.switches_text(settings, "+", "-");
                format!("{}<{settings}>", self.operand_text(inner))
            }
            Sugar::Predicate { operand, negated } => {
                let mark = if negated { '!' } else { '&' };
                format!("{mark}{}", self.symbol_text(operand))
            }
        }
    }

    /// A symbol as it must be written before `?`, `*` or `+`, or after `%`.
    fn operand_text(&self, symbol: Symbol) -> String {
        match symbol {
            Symbol::Sugar(sugar)
                if !matches!(
                    self.sugar[sugar.index()],
                    Sugar::Group(_) | Sugar::Switched { .. }
                ) =>
            {
                format!("({})", self.symbol_text(symbol))
            }
            _ => self.symbol_text(symbol),
        }
    }
}
