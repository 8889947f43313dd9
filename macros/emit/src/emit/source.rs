//! How generated code looks at tokens, from the fused lexer or from the caller's.

use super::code::{PrivateField, number};
use super::external;
use super::module::Module;
use super::scan::{Arms, Scanner};
use crate::language::Lexing;
use crate::lexer::Lexer;
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};
use sentential_analysis::TerminalId;

/// Where a parser's tokens come from.
pub(super) struct Source<'a> {
    module: &'a Module<'a>,
    /// Absent for external tokens.
    pub scanner: Option<Scanner<'a>>,
}

impl<'a> Source<'a> {
    pub fn new(module: &'a Module<'a>, lexer: Option<&'a Lexer>) -> Self {
        let scanner = match (&module.language.lexing, lexer) {
            (Lexing::BuiltIn { scanners, .. }, Some(lexer)) => {
                Some(Scanner::new(lexer, &quote!(__rt), scanners))
            }
            _ => None,
        };
        Self { module, scanner }
    }

    /// The lexer's tables and functions.
    pub fn items(&self) -> TokenStream {
        self.scanner
            .as_ref()
            .map(Scanner::items)
            .unwrap_or_default()
    }

    /// Statements that turn an entry point's `input` into the locals that `__State` and the cursor
    /// are made from.
    pub fn prepare(&self, input: &Ident) -> TokenStream {
        if self.scanner.is_some() {
            return quote! {
                let __text = #input;
                let __input = __rt::Input::Text(::core::convert::AsRef::as_ref(__text));
            };
        }

        let collect = external::collect(self.module, input);
        quote!(#collect let __input = __rt::Input::External(&__tokens);)
    }

    /// The field of `__Parser` that holds its place in the input.
    pub fn cursor(&self) -> PrivateField {
        let name = format_ident!("__cursor");
        match &self.scanner {
            Some(scanner) => PrivateField {
                name,
                ty: scanner.cursor_type(),
                first_value: scanner.new_cursor(&quote!(__text)),
            },
            None => PrivateField {
                name,
                ty: quote!(__rt::TokenSlice<'__t>),
                first_value: quote!(__rt::TokenSlice::new(&__tokens)),
            },
        }
    }

    /// Runs the arm for the next token. For a token that no arm lists, any may run: taking it will
    /// then fail.
    ///
    /// `is_sure` tells which of the tokens can come whenever the parser gets here.
    pub fn select(&self, arms: &Arms, is_sure: &dyn Fn(TerminalId) -> bool) -> TokenStream {
        match (&self.scanner, arms) {
            (_, []) => quote!(return __rt::None),
            (_, [(_, only)]) => only.clone(),
            (Some(scanner), _) => scanner.select(&quote!(self.__cursor), arms, is_sure),
            (None, _) => self.peek(0, arms),
        }
    }

    /// Runs the arm for the token `ahead` places after the next one, and stops if there is none.
    pub fn peek(&self, ahead: usize, arms: &Arms) -> TokenStream {
        let arms = arms.iter().map(|(terminals, code)| {
            let terminals = terminals.iter().map(|terminal| number(terminal.0));
            quote!(#(#terminals)|* => { #code })
        });
        quote! {
            match __rt::TokenStream::peek(&mut self.__cursor, #ahead).0 {
                #(#arms)*
                _ => return __rt::None
            }
        }
    }

    /// An expression for the cursor's place, from which a span is made later.
    pub fn mark(&self) -> TokenStream {
        quote!(__rt::TokenStream::mark(&self.__cursor))
    }
}
