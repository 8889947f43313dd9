//! Tokens from the caller's lexer: which terminal each is, what it holds, and the lexer's errors.

use super::code::hygienic;
use super::module::Module;
use crate::language::Symbol;
use crate::rust::{Extraction, TokenPattern};
use proc_macro2::{Ident, Span, TokenStream, TokenTree};
use quote::{quote, quote_spanned};
use sentential_analysis::TerminalId;

/// Statements that collect `input` as `__tokens` and `__payloads`.
pub(super) fn collect(module: &Module, input: &Ident) -> TokenStream {
    let mut arms = TokenStream::new();
    for (terminal, token) in (0_u32..).zip(&module.language.tokens) {
        if let Some(pattern) = &token.pattern {
            arms.extend(arm(&TokenPattern::new(pattern), terminal));
        }
    }

    quote! {
        let (__tokens, __payloads) = __rt::collect_tokens(#input, |__token| {
            let __terminal = '__found: { match __token { #arms _ => __rt::INVALID } };
            (__terminal, __token)
        });
    }
}

/// The arm that recognises one terminal, and leaves the token whole.
fn arm(written: &TokenPattern, terminal: u32) -> TokenStream {
    let TokenPattern {
        pattern,
        guard,
        variables,
    } = written;
    if variables.is_empty() {
        let guard = guard.iter();
        return quote!(#pattern #(if #guard)* => #terminal,);
    }

    // A guard sees its variables by value, as in any `match` on an owned token, but they are only
    // moved once the guard has passed. So the guard itself leaves the `match`.
    let condition = match guard {
        None => quote!(true),
        Some(guard) if has_let(guard) => guard.clone(),
        Some(guard) => quote_spanned!(Span::mixed_site()=> (#guard)),
    };
    quote! {
        #pattern if {
            #(let _ = &#variables;)*
            if #condition { break '__found #terminal }
            false
        } => ::core::unreachable!(),
    }
}

fn has_let(guard: &TokenStream) -> bool {
    let mut trees = guard.clone().into_iter();
    trees.any(|tree| matches!(tree, TokenTree::Ident(word) if word == "let"))
}

/// An expression that takes the value out of `token`, which is a `terminal` with a type.
pub(super) fn payload(
    module: &Module,
    terminal: TerminalId,
    state: &TokenStream,
    token: &TokenStream,
) -> Option<TokenStream> {
    let written = TokenPattern::new(module.language.token(terminal).pattern.as_ref()?);
    let Extraction { pattern, values } = written.extraction()?;
    let variables = &written.variables;
    let ty = module.ty(module.types.of(Symbol::Token(terminal)));

    // The guard has passed already, when the token was given its terminal.
    Some(quote! {{
        let __rt::Some(#pattern) = #state.__payloads[#token.ordinal as usize].take() else {
            return __rt::None
        };
        #(let _ = &#variables;)*
        let __payload: #ty = (#(#values),*);
        __payload
    }})
}

/// The `body` of a parse function, so that under `#[error]` its result has the lexer's errors.
pub(super) fn keeping_errors(module: &Module, body: &TokenStream) -> TokenStream {
    let Some(ty) = &module.language.options.lexer_error else {
        return body.clone();
    };

    // If the type is no error, rustc should say so where it is written.
    let place = ty
        .clone()
        .into_iter()
        .next()
        .map_or_else(Span::call_site, |first| first.span());
    let input = hygienic("input");
    let errors = quote!(__lexer_errors);
    let watched = quote_spanned!(Span::call_site().located_at(place)=> #errors.watch::<_, #ty>);
    quote! {
        let mut #errors = __rt::LexerErrors::default();
        let #input = #watched(#input);
        let __outcome = { #body };
        __rt::WithErrors::with_causes(__outcome, #errors)
    }
}
