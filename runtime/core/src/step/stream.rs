//! The tokens of a whole input, from whichever lexer the grammar has.

use super::scout::{Scout, Scouted};
use crate::tables::Terminal;
use crate::tokens::lexer::Tokens;
use crate::tokens::{END, Input, Parts, Token, TokenSlice, TokenStream};
use crate::values::Mark;
use alloc::{boxed::Box, collections::VecDeque};

impl Parts {
    /// The tokens of `input`, when it is read as the entry with this index.
    pub fn tokens<'a>(self, entry: usize, input: Input<'a>) -> Box<dyn TokenStream + 'a> {
        if let Some(scout) = self.scout(entry, input) {
            return Box::new(ScoutedTokens::new(scout));
        }

        match input {
            Input::External(tokens) => Box::new(TokenSlice::new(tokens)),
            Input::Recorded(tokens) => Box::new(tokens.replay()),
            Input::Text(text) => {
                let lexicon = self.lexicon;
                let lexicon = lexicon.expect("only a grammar with a lexer reads text");
                let generated = lexicon.generated_tokens.and_then(|tokens| tokens(text));
                generated.unwrap_or_else(|| Box::new(Tokens::new(lexicon, text)))
            }
        }
    }

    /// A scout for `input`, if its tokens depend on the parser. In a prefix, the end does.
    pub fn scout(self, entry: usize, input: Input<'_>) -> Option<Scout<'_>> {
        match (input, self.lexicon) {
            (Input::Text(text), Some(lexicon))
                if lexicon.is_guided() || self.tables.is_prefix(entry) =>
            {
                Some(Scout::new(self.tables, lexicon, entry, text))
            }
            _ => None,
        }
    }
}

/// The tokens that a [`Scout`] finds, for a reader that never goes back.
pub(crate) struct ScoutedTokens<'a> {
    scout: Scout<'a>,
    next: Scouted,
    later: VecDeque<Scouted>,
    /// The end of the last token that had text.
    before: usize,
}

impl<'a> ScoutedTokens<'a> {
    pub fn new(mut scout: Scout<'a>) -> Self {
        Self {
            next: find(&mut scout),
            scout,
            later: VecDeque::new(),
            before: 0,
        }
    }

    /// The next token.
    pub fn token(&self) -> Token {
        self.next.token
    }

    #[inline]
    pub fn terminal(&self) -> Terminal {
        self.next.token.terminal
    }
}

fn find(scout: &mut Scout<'_>) -> Scouted {
    scout.forget(scout.position());
    scout.next_token()
}

impl TokenStream for ScoutedTokens<'_> {
    fn peek(&mut self, ahead: usize) -> Terminal {
        while self.later.len() < ahead {
            self.later.push_back(find(&mut self.scout));
        }
        match ahead {
            0 => self.terminal(),
            _ => self.later[ahead - 1].token.terminal,
        }
    }

    fn advance(&mut self) -> Token {
        let token = self.next.token;
        if token.terminal != END {
            self.before = token.span.end;
            let later = self.later.pop_front();
            self.next = later.unwrap_or_else(|| find(&mut self.scout));
        }
        token
    }

    #[inline]
    fn mark(&self) -> Mark {
        Mark {
            before: self.before,
            after: self.next.gap_end,
        }
    }
}
