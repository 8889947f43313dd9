//! The grammar compiler. This crate is internal to `sentential` and has no stable interface.
//!
//! It runs the phases. They lie in several crates, so that cargo can build them side by side.

#![forbid(unsafe_code)]

mod arrows;
mod conditional;
mod driver;
pub mod mend;
pub mod usefulness;

pub use driver::{Checked, Expansion, Host, check, expand, expand_for};
pub use sentential_diagnose::diagnose;
pub use sentential_emit::{emit, encode};
pub use sentential_language::{choose, diagnostic, language, lower};
pub use sentential_lexer as lexer;
pub use sentential_syntax::{resolve, syntax, types};

use sentential_diagnose::misread;
