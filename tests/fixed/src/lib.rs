//! A macro for tests of the form "this grammar, once fixed, compiles and gives these results".
//!
//! It runs the loop of `cargo sentential fix` as it is expanded, so such a test is an ordinary one
//! in `tests/`, and needs no build of its own.

use proc_macro::TokenStream;
use sentential_compiler::mend;

/// Like `sentential::grammar!`, on the grammar as `cargo sentential fix` leaves it.
///
/// A grammar that needs no fix is an error, since its test would not be about `fix`. So is one that
/// still has an error or a warning.
#[proc_macro]
pub fn fixed_grammar(body: TokenStream) -> TokenStream {
    // Edits need byte offsets, which only the tokens of proc-macro2's own lexer have.
    proc_macro2::fallback::force();
    let mended = mend::body(&body.to_string());

    let code = if !mended.left.is_empty() {
        let messages: Vec<_> = mended.left.iter().map(|it| it.message()).collect();
        let report = format!("`fix` left this:\n{}\n{}", mended.text, messages.join("\n"));
        format!("::core::compile_error!({report:?});")
    } else if mended.steps.is_empty() {
        r#"::core::compile_error!("`fix` had nothing to do");"#.to_owned()
    } else {
        format!("::sentential::grammar! {{ {}\n}}", mended.text)
    };
    code.parse().expect("a mended text is made of tokens")
}
