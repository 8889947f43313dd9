//! From text, or from the caller's lexer, to tokens.

mod input;
pub(crate) mod lexer;
mod parts;
mod recording;
pub mod state;
mod token;

pub use crate::tables::{END, INVALID};
pub use input::{Input, TokenSlice};
pub(crate) use parts::Parts;
pub use recording::Recording;
pub use token::{CanCome, Token, TokenStream};

/// The ordinal of a token that recovery has made up.
pub(crate) const INSERTED: u32 = u32::MAX;
