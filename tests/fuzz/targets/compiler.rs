//! Any text as the body of a `grammar!`. The compiler must return, and what it writes must be Rust.

#![no_main]

use proc_macro2::TokenStream;
use quote::quote;
use sentential_compiler::diagnostic::Diagnostics;
use sentential_compiler::language::{Ending, Language, Lexing, StateKind};
use sentential_compiler::{Host, expand, expand_for, resolve, syntax};

libfuzzer_sys::fuzz_target!(|text: &str| {
    // Otherwise every text stays in memory, for the sake of its line numbers.
    proc_macro2::extra::invalidate_current_thread_spans();
    let Ok(body) = text.parse::<TokenStream>() else {
        return;
    };
    let expansion = expand(body.clone());

    // An editor gets more code, above all after errors.
    if !expansion.errors.is_empty() {
        expand_for(Host::Editor, body.clone());
    }
    assert!(
        expansion
            .errors
            .iter()
            .all(|error| !error.message().is_empty())
    );
    if let Err(error) = syn::parse2::<syn::File>(expansion.code) {
        let diagnostics = &mut Diagnostics::default();
        let language = resolve::resolve(&syntax::parse(body, diagnostics), diagnostics);
        let is_authors_fault = syn::parse2::<syn::File>(unread_rust(&language)).is_err();
        assert!(
            is_authors_fault,
            "the expansion is not Rust: {error}, at {:?}",
            error.span().start()
        );
    }
});

/// The author's own code, which the compiler passes on for rustc to judge, as items.
fn unread_rust(language: &Language) -> TokenStream {
    let alternatives = || language.alternatives().map(|(_, alternative)| alternative);
    let actions = alternatives().filter_map(|alternative| match &alternative.ending {
        Ending::Action(action) => Some(action),
        _ => None,
    });
    let blocks = actions
        .chain(language.tokens.iter().flat_map(|token| &token.conversion))
        .map(|action| &action.block);
    let patterns = language.tokens.iter().flat_map(|token| &token.pattern);
    let scanners = match &language.lexing {
        Lexing::BuiltIn { scanners, .. } => &scanners[..],
        Lexing::External(_) => &[],
    };
    let header = &language.header;
    let attributes = language
        .rules
        .iter()
        .map(|rule| &rule.attributes)
        .chain(alternatives().map(|it| &it.attributes));
    let attributes = attributes
        .chain(
            alternatives()
                .flat_map(|it| &it.terms)
                .map(|it| &it.attributes),
        )
        .chain([&header.attributes])
        .flat_map(|it| [&it.docs, &it.others]);
    let imports = &header.imports;
    let visibility = &header.visibility;

    let marks = alternatives().flat_map(|it| &it.mark).map(|it| &it.value);
    let values = match language.state.as_ref().map(|state| &state.kind) {
        Some(StateKind::Written { values, .. }) => &values[..],
        _ => &[],
    };
    let values = values.iter().map(|(_, value)| value).chain(marks);
    quote! {
        #imports
        #(#attributes)* #visibility struct Marked;
        #(fn action() #blocks)*
        fn values() { #(let _ = #values;)* }
        fn expressions() { #(match token { #patterns => {} })* #(let _ = #scanners;)* }
    }
}
