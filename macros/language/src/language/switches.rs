//! Switches, which turn alternatives on and off, and `!x` where `x` is just tokens.

use super::{AlternativeId, Language, LexerSpec, Lexing, Sugar, Symbol, Token, TokenKind, Twin};
use crate::diagnostic::Place;
use sentential_analysis::TerminalId;

/// A name after `switch`.
#[derive(Clone, Debug)]
pub struct Switch {
    /// The name.
    pub name: String,
    /// Where it is declared.
    pub place: Place,
}

/// Some switches, as a bit for each position in [`Language::switches`].
pub type SwitchSet = u32;

/// What `#[if(…)]` asks of some switches, or what `<+…, -…>` makes of them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct SwitchStates {
    /// Those that are on.
    pub on: SwitchSet,
    /// Those that are off.
    pub off: SwitchSet,
}

impl SwitchStates {
    /// The switches that it says anything about.
    pub fn named(self) -> SwitchSet {
        self.on | self.off
    }

    /// Whether it is true where just the switches `on` are on.
    pub fn holds(self, on: SwitchSet) -> bool {
        on & self.named() == self.on
    }

    /// The switches that are on once it has been applied to those that were `on`.
    pub fn applied_to(self, on: SwitchSet) -> SwitchSet {
        on & !self.off | self.on
    }
}

/// A twin of a token in a `!x`. No text becomes it, but it makes the contextual lexer try the token.
#[derive(Clone, Copy, Debug)]
pub struct Decoy {
    /// Where the `!x` is written.
    pub alternative: AlternativeId,
    /// Its terminal, and that of the token.
    pub twin: Twin,
}

impl LexerSpec {
    /// Every terminal that shares the pattern of another.
    pub fn twins(&self) -> Vec<Twin> {
        let of_state = self.state.iter().flat_map(|state| &state.twins).copied();
        of_state
            .chain(self.decoys.iter().map(|decoy| decoy.twin))
            .collect()
    }
}

impl Language {
    /// Whether only the tokens that can come compete.
    pub fn is_contextual(&self) -> bool {
        matches!(&self.lexing, Lexing::BuiltIn { spec, .. } if spec.contextual)
    }

    /// The decoy for `token` in a `!x` of `alternative`.
    pub fn decoy(&self, alternative: AlternativeId, token: TerminalId) -> Option<TerminalId> {
        let Lexing::BuiltIn { spec, .. } = &self.lexing else {
            return None;
        };
        let is_wanted = |it: &&Decoy| it.alternative == alternative && it.twin.original == token;
        Some(spec.decoys.iter().find(is_wanted)?.twin.terminal)
    }

    /// Gives `token` a decoy, if it has a pattern with which to compete.
    pub fn add_decoy(&mut self, alternative: AlternativeId, token: TerminalId) {
        let Lexing::BuiltIn { spec, .. } = &mut self.lexing else {
            return;
        };
        if spec.rules.iter().all(|rule| rule.terminal != Some(token)) {
            return;
        }

        let twin = Twin {
            terminal: TerminalId::new(self.tokens.len()),
            original: token,
        };
        spec.decoys.push(Decoy { alternative, twin });

        let original = &self.tokens[token.index()];
        let decoy = Token::new(&original.name, original.place, TokenKind::Decoy);
        self.tokens.push(decoy);
    }

    /// The switches of `states` with commas between, each after the sign for its state.
    pub(super) fn switches_text(&self, states: SwitchStates, on: &str, off: &str) -> String {
        let mut texts = Vec::new();
        for (index, switch) in self.switches.iter().enumerate() {
            if states.named() >> index & 1 == 1 {
                let sign = if states.on >> index & 1 == 1 { on } else { off };
                texts.push(format!("{sign}{}", switch.name));
            }
        }
        texts.join(", ")
    }

    /// The tokens of `symbol`, if it is one token or a choice of single tokens.
    pub fn single_tokens(&self, symbol: Symbol) -> Option<Vec<TerminalId>> {
        let Symbol::Sugar(sugar) = symbol else {
            return Some(vec![symbol.terminal()?]);
        };
        let Sugar::Group(choices) = &self.sugar[sugar.index()] else {
            return None;
        };

        let mut tokens = Vec::new();
        for parts in choices {
            let [only] = parts[..] else {
                return None;
            };
            tokens.extend(self.single_tokens(only.symbol)?);
        }
        Some(tokens)
    }
}
