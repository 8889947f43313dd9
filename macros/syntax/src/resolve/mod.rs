//! From a syntax tree to a [`Language`]: names are looked up, templates expanded, and equal sugar
//! shared.
//!
//! ```text
//! list<T> ::= T* % ",";
//! pub call ::= NAME "(" list<call> ")";
//! ```
//!
//! This gives the terminals `NAME`, `"("`, `")"` and `","`, the rules `call` and `list<call>`, and
//! one piece of sugar, `call* % ","`.
//!
//! There is always a result. An unknown name becomes a token of its own, so that later phases can
//! go on.

mod options;
mod precedence;
mod resolver;
mod rules;
mod state;
mod switches;
mod symbols;
mod templates;
mod tokens;

use crate::diagnostic::Diagnostics;
use crate::language::Language;
use crate::syntax::File;
use resolver::Resolver;

/// Resolves every name in `file`.
pub fn resolve(file: &File, diagnostics: &mut Diagnostics) -> Language {
    options::check_options(file, diagnostics);

    let mut resolver = Resolver::new(file, diagnostics);
    resolver.declare_tokens();
    resolver.declare_made_tokens();
    resolver.declare_switches();
    resolver.define_rules();
    resolver.define_state();
    resolver.declare_levels();
    resolver.except_words();
    resolver.language
}
