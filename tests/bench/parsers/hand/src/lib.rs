//! Hand-written recursive descent on bytes, lexer fused in: the practical limit.
//! It reports only an error's offset and has no nesting limit.

pub mod error;
pub mod scan;
pub mod tree;

mod json;
mod mini;

use model::{describe, Func, Json};

pub fn json(text: &str) -> Result<Json<'_>, String> {
    json::parse(text, tree::Heap::default()).map_err(describe)
}

pub fn mini(text: &str) -> Result<Vec<Func<'_>>, String> {
    mini::parse(text, tree::Heap::default()).map_err(describe)
}
