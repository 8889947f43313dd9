//! Tokens from the caller's lexer: which terminal each is, what it holds, and the lexer's errors.

use super::module::Module;
use crate::language::Symbol;
use crate::rust::{Extraction, TokenPattern};
use proc_macro2::TokenStream;
use quote::quote;
use sentential_analysis::TerminalId;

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
