//! How generated code looks at tokens and takes them, from the fused lexer or from the caller's.

use super::actions::{Body, converts};
use super::module::Module;
use super::scan::{Arms, Scanner};
use super::{Emitter, number, numbered};
use crate::language::Lexing;
use crate::lexer::Lexer;
use proc_macro2::{Group, Ident, Literal, TokenStream, TokenTree};
use quote::{ToTokens, quote};
use sentential_analysis::{Symbol, TerminalId};

pub(super) struct Source<'a> {
    module: &'a Module<'a>,
    /// Absent for external tokens.
    scanner: Option<Scanner<'a>>,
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
        let tokens = self.module.language.tokens.iter().zip(0_u32..);
        let arms = tokens.filter_map(|(token, terminal)| {
            token
                .pattern
                .as_ref()
                .map(|pattern| quote!(#pattern => #terminal,))
        });
        quote! {
            let (__tokens, __payloads) = __rt::collect_tokens(#input, |__token| match *__token {
                #(#arms)*
                _ => __rt::INVALID,
            });
            let __input = __rt::Input::External(&__tokens);
        }
    }

    /// The cursor's type, and an expression that makes one.
    pub fn cursor(&self) -> (TokenStream, TokenStream) {
        match &self.scanner {
            Some(scanner) => (scanner.cursor_type(), scanner.new_cursor(&quote!(__text))),
            None => (
                quote!(__rt::TokenSlice<'__t>),
                quote!(__rt::TokenSlice::new(&__tokens)),
            ),
        }
    }

    /// Runs the arm for the next token. For a token that no arm lists, any may run: taking it will
    /// then fail.
    pub fn select(&self, arms: &Arms) -> TokenStream {
        match (&self.scanner, arms) {
            (_, []) => quote!(return __rt::None),
            (_, [(_, only)]) => only.clone(),
            (Some(scanner), _) => scanner.select(&quote!(self.__cursor), arms),
            (None, _) => self.peek(0, arms),
        }
    }

    /// Runs the arm for the token `ahead` places after the next one, and stops if there is none.
    pub fn peek(&self, ahead: usize, arms: &Arms) -> TokenStream {
        let arms = arms.iter().map(|(terminals, code)| {
            let terminals = terminals.iter().map(|terminal| number(terminal.0));
            quote!(#(#terminals)|* => { #code })
        });
        quote!(match __rt::TokenStream::peek(&mut self.__cursor, #ahead) { #(#arms)* _ => return __rt::None })
    }

    pub fn mark(&self) -> TokenStream {
        quote!(__rt::TokenStream::mark(&self.__cursor))
    }
}

impl Emitter<'_> {
    /// Statements that take `terminal` or stop, and put its value, if one is kept, in `local`.
    pub(super) fn take(&self, terminal: TerminalId, local: &Ident) -> TokenStream {
        let (cursor, state) = (&quote!(self.__cursor), &quote!(self.__state));
        let (taken, value) = match &self.source.scanner {
            Some(scanner) => match self.conversion(terminal, state, &quote!(#local)) {
                None if self.slots.kind(Symbol::Terminal(terminal)).is_some() => {
                    let text = scanner.take_text(cursor, terminal);
                    return quote!(let #local = #text?;);
                }
                value => (scanner.take(cursor, terminal), value),
            },
            None => {
                let number = terminal.0;
                (
                    quote!(__rt::take_token(&mut #cursor, #number)),
                    self.payload(terminal, state, &quote!(#local)),
                )
            }
        };
        match value {
            Some(value) => quote!(let #local = #taken?; let #local = #value;),
            None => quote!(#taken?;),
        }
    }

    /// The value of `token`, a `Token` from the table machine, if it has one or its conversion must
    /// run.
    pub(super) fn shifted_value(
        &self,
        terminal: TerminalId,
        token: &TokenStream,
    ) -> Option<TokenStream> {
        if self.source.scanner.is_none() {
            return self.payload(terminal, &quote!(self), token);
        }
        let mut text = quote!(&self.__input[#token.span.range()]);
        if let Some(spelling) = self
            .spelling(terminal)
            .filter(|_| self.module.language.options.recover.is_some())
        {
            // A literal that recovery inserted has no text of its own.
            text = quote!(if #token.span.start == #token.span.end { #spelling } else { #text });
        }
        let converted = self.conversion(terminal, &quote!(self), &quote!(#token.span));
        converted.or(self.slots.kind(Symbol::Terminal(terminal)).map(|_| text))
    }

    fn conversion(
        &self,
        terminal: TerminalId,
        state: &TokenStream,
        span: &TokenStream,
    ) -> Option<TokenStream> {
        let name = numbered("convert", terminal.index());
        match &self.module.language.token(terminal).conversion {
            Some(action) => {
                Some(Body::new(self.module, action, &[]).call_named(state, &name, &quote!(#span,)))
            }
            None => converts(self.module, terminal).then(|| quote!(#state.#name(#span)?)),
        }
    }

    fn spelling(&self, terminal: TerminalId) -> Option<TokenStream> {
        let bytes = self.module.language.token(terminal).literal.as_ref()?;
        let (as_bytes, as_text) = (Literal::byte_string(bytes), String::from_utf8_lossy(bytes));
        Some(if self.module.language.options.bytes.is_some() {
            quote!(#as_bytes.as_slice())
        } else {
            quote!(#as_text)
        })
    }

    /// The value of an external token: what `_` stands for in its pattern, or else its literal.
    fn payload(
        &self,
        terminal: TerminalId,
        state: &TokenStream,
        token: &TokenStream,
    ) -> Option<TokenStream> {
        self.slots.kind(Symbol::Terminal(terminal))?;
        let declared = self.module.language.token(terminal);
        if declared.ty.is_none() {
            return self.spelling(terminal);
        }
        let mut holes = Vec::new();
        let pattern = fill_holes(declared.pattern.clone()?, &mut holes);
        let ty = self.module.ty(self
            .module
            .types
            .of(crate::language::Symbol::Token(terminal)));
        Some(quote! {{
            let __rt::Some(#pattern) = #state.__payloads[#token.ordinal as usize].take() else { return __rt::None };
            let __payload: #ty = (#(#holes),*);
            __payload
        }})
    }
}

fn fill_holes(pattern: TokenStream, holes: &mut Vec<Ident>) -> TokenStream {
    let fill = |tree| match tree {
        TokenTree::Ident(hole) if hole == "_" => {
            holes.push(Ident::new(&format!("__hole{}", holes.len()), hole.span()));
            holes.last().to_token_stream()
        }
        TokenTree::Group(group) => {
            Group::new(group.delimiter(), fill_holes(group.stream(), holes)).into_token_stream()
        }
        other => other.into_token_stream(),
    };
    pattern.into_iter().map(fill).collect()
}
