//! A grammar with its names resolved and its templates expanded: what the author meant, in the
//! author's own rules.

mod code;
mod display;
mod exceptions;
mod gaps;
mod header;
mod insertable;
mod lexing;
mod matching;
mod options;
mod rules;
mod state;
mod switches;
mod symbols;
mod tokens;

pub use code::*;
pub use header::*;
pub use lexing::*;
pub use matching::*;
pub use options::*;
pub use rules::*;
pub use state::*;
pub use switches::*;
pub use symbols::*;
pub use tokens::*;

use sentential_analysis::{Precedence, TerminalId};

/// A resolved grammar.
#[derive(Clone, Debug)]
pub struct Language {
    /// The module to generate.
    pub header: Header,
    /// The header's options.
    pub options: Options,
    /// By terminal. The first is the end of the input.
    pub tokens: Vec<Token>,
    /// Where tokens come from.
    pub lexing: Lexing,
    /// The state that the lexer uses.
    pub state: Option<LexerState>,
    /// Loosest first. The one at index `i` is level `i + 1` in the analyses.
    pub levels: Vec<Level>,
    /// In written order.
    pub switches: Vec<Switch>,
    /// By id.
    pub rules: Vec<Rule>,
    /// By id. Each mentions only sugar before it.
    pub sugar: Vec<Sugar>,
    /// The entry points, in written order.
    pub entries: Vec<RuleId>,
}

impl Language {
    /// One token.
    pub fn token(&self, terminal: TerminalId) -> &Token {
        &self.tokens[terminal.index()]
    }

    /// One rule.
    pub fn rule(&self, id: RuleId) -> &Rule {
        &self.rules[id.index()]
    }

    /// Every rule.
    pub fn rule_ids(&self) -> impl Iterator<Item = RuleId> + use<> {
        (0..self.rules.len()).map(RuleId::new)
    }

    /// One alternative.
    pub fn alternative(&self, id: AlternativeId) -> &Alternative {
        &self.rule(id.rule).alternatives[id.index]
    }

    /// The alternatives of `rule`.
    pub fn alternatives_of(
        &self,
        rule: RuleId,
    ) -> impl Iterator<Item = (AlternativeId, &Alternative)> {
        let numbered = self.rule(rule).alternatives.iter().enumerate();
        numbered.map(move |(index, alternative)| (AlternativeId { rule, index }, alternative))
    }

    /// Every alternative of every rule.
    pub fn alternatives(&self) -> impl Iterator<Item = (AlternativeId, &Alternative)> {
        self.rule_ids().flat_map(|rule| self.alternatives_of(rule))
    }

    /// The terminal of `error`, if the grammar uses it.
    pub fn error_terminal(&self) -> Option<TerminalId> {
        self.tokens
            .iter()
            .position(|token| token.kind == TokenKind::Error)
            .map(TerminalId::new)
    }

    /// The precedence of each terminal.
    pub fn precedences(&self) -> Vec<Option<Precedence>> {
        let mut precedences = vec![None; self.tokens.len()];
        for (level, line) in (1..).zip(&self.levels) {
            for terminal in line.members.iter().filter_map(|member| member.terminal) {
                precedences[terminal.index()] = Some(Precedence {
                    level,
                    associativity: line.associativity,
                });
            }
        }

        for variant in self.variants() {
            precedences[variant.terminal.index()] = precedences[variant.base.index()];
        }
        precedences
    }

    /// The level, from 1, of the precedence line that lists `name`.
    pub fn level_named(&self, name: &str) -> Option<u32> {
        let lists_it = |line: &Level| line.members.iter().any(|member| member.name == name);
        self.levels
            .iter()
            .position(lists_it)
            .map(|index| index as u32 + 1)
    }
}
