//! `#[except("if")]`: words that one pattern token does not take.

use super::{Language, LexRule, Lexing, Matcher, Token, TokenKind};
use crate::diagnostic::Place;
use crate::wording::quoted;
use sentential_analysis::TerminalId;

impl Language {
    /// Reserves `word`, which is written at `place`, against the lexer's rule at `index`.
    ///
    /// The lexer knows a word by its literal. If the grammar has none for it, one is added, with a
    /// terminal that no rule uses, so that an error can say what it found.
    pub fn except(&mut self, index: usize, word: &[u8], place: Place) {
        let Lexing::BuiltIn { spec, .. } = &mut self.lexing else {
            return;
        };
        let mode = spec.rules[index].mode;
        let ignore_case = self.options.ignore_case.is_some() || spec.rules[index].ignore_case;

        let spells_word = |rule: &&LexRule| {
            let is_word = |text: &[u8]| match rule.ignore_case {
                true => text.eq_ignore_ascii_case(word),
                false => text == word && !ignore_case,
            };
            rule.mode == mode && rule.matcher.literal().is_some_and(is_word)
        };
        let known = spec
            .rules
            .iter()
            .filter(spells_word)
            .find_map(|it| it.terminal);

        let terminal = known.unwrap_or(TerminalId::new(self.tokens.len()));
        if known.is_none() {
            let name = quoted(word);
            let mut token = Token::new(&name, place, TokenKind::Inline);
            token.literal = Some(word.to_vec());
            self.tokens.push(token);
            spec.rules.push(LexRule {
                ignore_case,
                mode,
                is_exception: true,
                ..LexRule::new(name, place, Matcher::Literal(word.to_vec()), Some(terminal))
            });
        }
        spec.rules[index].exceptions.push(terminal);
    }
}
