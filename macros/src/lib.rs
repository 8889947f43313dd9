//! The `grammar!` macro. Use it through the `sentential` crate.

mod report;

use proc_macro::TokenStream;
use sentential_compiler::Host;

/// Turns a grammar into a module with a parser.
#[proc_macro]
pub fn grammar(body: TokenStream) -> TokenStream {
    report::to_rustc(sentential_compiler::expand_for(host(), body.into()))
}

/// An editor runs macros in a server of its own, such as `rust-analyzer-proc-macro-srv`. Going by
/// the program's name, and not by the environment, no compiler can be taken for it.
fn host() -> Host {
    let program = std::env::current_exe().unwrap_or_default();
    let name = program.file_name().unwrap_or_default().to_string_lossy();
    if name.starts_with("rust-analyzer") {
        Host::Editor
    } else {
        Host::Compiler
    }
}
