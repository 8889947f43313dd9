//! Conditions on the text that is skipped before a symbol, and the terminals that stand for them.

use super::{GapCondition, Language, Lexing, Sugar, Token, TokenKind, TokenVariant};
use sentential_analysis::TerminalId;

impl GapCondition {
    /// The attribute that asks for it.
    pub fn attribute(self) -> &'static str {
        match self {
            Self::SameLine => "#[same_line]",
            Self::Touching => "#[no_skip]",
        }
    }
}

impl Language {
    /// Whether any rule has `#[no_skip]` or `#[same_line]`.
    pub fn has_gap_conditions(&self) -> bool {
        let in_rules = self.alternatives().any(|(_, alternative)| {
            alternative.no_skip || alternative.terms.iter().any(|term| term.gap.is_some())
        });
        let in_sugar = |sugar: &Sugar| match sugar {
            Sugar::Group(choices) => choices.iter().flatten().any(|part| part.gap.is_some()),
            _ => false,
        };
        in_rules || self.sugar.iter().any(in_sugar)
    }

    /// The terminals that stand for a token under a condition.
    pub fn variants(&self) -> &[TokenVariant] {
        match &self.lexing {
            Lexing::BuiltIn { spec, .. } => &spec.variants,
            Lexing::External(_) => &[],
        }
    }

    /// The terminal for `base` under `condition`, if the grammar has that.
    pub fn variant(&self, base: TerminalId, condition: GapCondition) -> Option<TerminalId> {
        let mut variants = self.variants().iter();
        let variant = variants.find(|it| it.base == base && it.condition == condition)?;
        Some(variant.terminal)
    }

    /// The token of which `terminal` is a variant, or else `terminal` itself.
    pub fn base(&self, terminal: TerminalId) -> TerminalId {
        let variant = self.variants().iter().find(|it| it.terminal == terminal);
        variant.map_or(terminal, |variant| variant.base)
    }

    /// Adds the terminal for `base` under `condition`. It has the same name and the same type, and
    /// leaves its conversion to `base`.
    pub fn add_variant(&mut self, base: TerminalId, condition: GapCondition) {
        let Lexing::BuiltIn { spec, .. } = &mut self.lexing else {
            return;
        };

        spec.variants.push(TokenVariant {
            terminal: TerminalId::new(self.tokens.len()),
            base,
            condition,
        });
        self.tokens.push(Token {
            kind: TokenKind::Variant,
            conversion: None,
            ..self.tokens[base.index()].clone()
        });
    }
}
