//! A grammar's tables together with the source of its tokens: all that the cold path needs.

use super::lexer::Lexicon;
use crate::tables::Tables;

/// A grammar without its marker, so that nothing behind it is generic.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Parts {
    pub tables: Tables,
    pub lexicon: Option<&'static Lexicon>,
}
