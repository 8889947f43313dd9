//! A grammar's tables together with the source of its tokens: all that the cold path needs.

use super::lexer::{Lexicon, Tokens};
use super::{Input, TokenSlice, TokenStream};
use crate::tables::Tables;
use alloc::boxed::Box;

/// A grammar without its marker, so that nothing behind it is generic.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Parts {
    pub tables: Tables,
    pub lexicon: Option<&'static Lexicon>,
}

impl Parts {
    pub fn tokens<'a>(self, input: Input<'a>) -> Box<dyn TokenStream + 'a> {
        match input {
            Input::Text(text) => Box::new(Tokens::new(
                self.lexicon
                    .expect("only a grammar with a lexer reads text"),
                text,
            )),
            Input::External(tokens) => Box::new(TokenSlice::new(tokens)),
        }
    }
}
