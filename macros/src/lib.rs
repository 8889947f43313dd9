//! The `grammar!` macro. Use it through the `sentential` crate.

mod report;

use proc_macro::TokenStream;

/// Turns a grammar into a module with a parser.
#[proc_macro]
pub fn grammar(body: TokenStream) -> TokenStream {
    report::to_rustc(sentential_compiler::expand(body.into()))
}
