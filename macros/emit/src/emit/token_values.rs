//! Taking a token, and making its value: its text, its conversion, or what an external one holds.

use super::actions::conversion;
use super::emitter::Emitter;
use super::external;
use proc_macro2::{Ident, Literal, TokenStream};
use quote::{ToTokens, quote};
use sentential_analysis::{Symbol, TerminalId};

impl Emitter<'_> {
    /// Statements that take `terminal` or stop, and put its value, if one is kept, in `local`.
    pub(super) fn take(&self, terminal: TerminalId, local: &Ident) -> TokenStream {
        let cursor = quote!(self.__cursor);
        let state = quote!(self.__state);

        // `local` first holds what was taken, and then the value that is made from that.
        let with_value = |taken: TokenStream, value: Option<TokenStream>| match value {
            Some(value) => quote!(let #local = #taken?; let #local = #value;),
            None => quote!(#taken?;),
        };

        let Some(scanner) = &self.source.scanner else {
            let number = terminal.0;
            let taken = quote!(__rt::take_token(&mut #cursor, #number));
            return with_value(taken, self.payload(terminal, &state, &quote!(#local)));
        };

        let converted = conversion(self.module, terminal, &state, &quote!(#local));
        if converted.is_none() && self.is_kept(terminal) {
            let text = scanner.take_text(&cursor, terminal);
            return quote!(let #local = #text?;);
        }
        with_value(scanner.take(&cursor, terminal), converted)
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

        let converted = conversion(self.module, terminal, &quote!(self), &quote!(#token.span));
        if converted.is_some() || !self.is_kept(terminal) {
            return converted;
        }

        let text = quote!(&self.__input[#token.span.range()]);
        Some(match self.spelling(terminal) {
            // A literal that recovery inserted has no text of its own.
            Some(spelling) if self.module.language.options.recover.is_some() => {
                quote!(if #token.span.start == #token.span.end { #spelling } else { #text })
            }
            _ => text,
        })
    }

    /// Whether anything uses the value of `terminal`.
    fn is_kept(&self, terminal: TerminalId) -> bool {
        self.slots.kind(Symbol::Terminal(terminal)).is_some()
    }

    /// The text of `terminal` as a constant, if it is a literal.
    fn spelling(&self, terminal: TerminalId) -> Option<TokenStream> {
        let language = self.module.language;
        let bytes = language.token(terminal).literal.as_ref()?;
        Some(if language.options.bytes.is_some() {
            let literal = Literal::byte_string(bytes);
            quote!(#literal.as_slice())
        } else {
            String::from_utf8_lossy(bytes).into_token_stream()
        })
    }

    /// The value of an external token: what `_` stands for in its pattern, or else its literal.
    fn payload(
        &self,
        terminal: TerminalId,
        state: &TokenStream,
        token: &TokenStream,
    ) -> Option<TokenStream> {
        if !self.is_kept(terminal) {
            return None;
        }
        let declared = self.module.language.token(terminal);
        if declared.ty.is_none() {
            return self.spelling(terminal);
        }
        external::payload(self.module, terminal, state, token)
    }
}
