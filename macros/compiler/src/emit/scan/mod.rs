//! The lexer of the fast path, fused into the parser's decisions.
//!
//! A cursor stands at the start of the next token with its first byte loaded. A decision switches
//! on that byte, and scans only if tokens that share it lead different ways. The tokens are always
//! those of plain longest match: what the generated scanners do not cover, they leave to the
//! tables.

mod bytes;
mod families;
mod select;
mod skip;
mod states;

use crate::language::StateKind;
use crate::lexer::Lexer;
use families::Families;
use proc_macro2::{Ident, Literal, TokenStream};
use quote::{format_ident, quote};
use sentential_analysis::TerminalId;

/// The code for each set of tokens.
pub type Arms = [(Vec<TerminalId>, TokenStream)];

/// Writes one grammar's lexer, and the expressions with which a parser uses it.
///
/// Wherever a method takes a `cursor`, that is a place of the type [`Self::cursor_type`], such as
/// `p.cursor`.
pub struct Scanner<'a> {
    lexer: &'a Lexer,
    runtime: TokenStream,
    scanners: Vec<TokenStream>,
    /// `None` with modes, where the tables read one token ahead.
    fused: Option<Families>,
}

impl<'a> Scanner<'a> {
    /// `runtime` is the path of `__private`, and `scanners` are the paths of the `with` functions.
    pub fn new(lexer: &'a Lexer, runtime: &TokenStream, scanners: &[TokenStream]) -> Self {
        let has_modes = lexer.rules.iter().any(|rule| rule.mode_change.is_some());
        let fused = (!has_modes && !lexer.is_guided()).then(|| Families::new(lexer));
        Self {
            lexer,
            runtime: runtime.clone(),
            scanners: scanners.to_vec(),
            fused,
        }
    }

    /// The items that everything else refers to, `static __LEXICON` among them.
    pub fn items(&self) -> TokenStream {
        let Self {
            runtime, scanners, ..
        } = self;
        let tables = Literal::byte_string(&self.lexer.encode());
        let scanners = match (scanners.is_empty(), self.lexer.bytes) {
            (true, _) => quote!(None),
            (false, true) => quote!(Bytes(&[#(#scanners),*])),
            (false, false) => quote!(Text(&[#(#scanners),*])),
        };
        let (input, fused) = (
            self.input_type(),
            self.fused
                .as_ref()
                .map(|families| self.fused_items(families)),
        );
        let state = self.lexer.state.as_ref();
        let is_written = state.is_some_and(|it| matches!(it.kind, StateKind::Written { .. }));
        let state = is_written.then(|| quote!(.with_state::<__Binding>()));
        let cursor = match fused {
            Some(_) => quote!(Cursor<'src, __Lexer>),
            None if self.lexer.is_guided() => quote!(ScoutedCursor<'src, #input>),
            None => quote!(ModalCursor<'src, #input>),
        };
        quote! {
            static __LEXICON: #runtime::Lexicon = #runtime::Lexicon::new(#tables, #runtime::Scanners::#scanners) #state;
            type __Cursor<'src> = #runtime::#cursor;
            #fused
        }
    }

    /// The type of the cursor, with the lifetime `'src`. It implements the runtime's `TokenStream`.
    pub fn cursor_type(&self) -> TokenStream {
        quote!(__Cursor<'src>)
    }

    /// A cursor before the first token of `input`, a `&'src str` or `&'src [u8]`. Making it
    /// allocates nothing.
    pub fn new_cursor(&self, input: &TokenStream) -> TokenStream {
        match self.fused {
            Some(_) => quote!(__Cursor::new(#input)),
            None if self.lexer.is_guided() => quote!(__Cursor::new(&__guard, #input)),
            None => quote!(__Cursor::new(&__LEXICON, #input)),
        }
    }

    /// An expression that consumes nothing, and evaluates the first of `arms` whose set holds the
    /// next token. For a token in no set it evaluates any arm. The code of each arm appears
    /// once, and in no loop or closure.
    pub fn select(&self, cursor: &TokenStream, arms: &Arms) -> TokenStream {
        select::select(self.fused.as_ref(), cursor, arms)
    }

    /// An `Option<Span>` that consumes the next token if it is `terminal`.
    pub fn take(&self, cursor: &TokenStream, terminal: TerminalId) -> TokenStream {
        let id = number(terminal.index());
        let Some(families) = &self.fused else {
            return quote!(#cursor.take(#id));
        };
        if terminal == TerminalId::END {
            return quote!(#cursor.take_end());
        }
        match families
            .list
            .iter()
            .position(|family| family.terminals.contains(&terminal))
        {
            Some(index) => match families.list[index].lone_byte.map(Literal::byte_character) {
                Some(byte) => quote!(#cursor.take_byte(#byte)),
                None => {
                    let scan = scan_name(index);
                    quote!(#cursor.take(#id, #scan))
                }
            },
            None => quote!(#cursor.take(#id, __Cursor::by_table)),
        }
    }

    /// The same, but an `Option` of the token's text.
    pub fn take_text(&self, cursor: &TokenStream, terminal: TerminalId) -> TokenStream {
        let mut families = self
            .fused
            .iter()
            .flat_map(|families| families.list.iter().enumerate());
        match families.find(|(_, family)| family.terminals.contains(&terminal)) {
            Some((index, family)) if family.lone_byte.is_none() => {
                let (id, scan) = (number(terminal.index()), scan_name(index));
                quote!(#cursor.take_text(#id, #scan))
            }
            _ => {
                let span = self.take(cursor, terminal);
                quote!(#span.map(|__span| #cursor.text(__span)))
            }
        }
    }

    fn input_type(&self) -> TokenStream {
        if self.lexer.bytes {
            quote!([::core::primitive::u8])
        } else {
            quote!(::core::primitive::str)
        }
    }

    fn fused_items(&self, families: &Families) -> TokenStream {
        let (runtime, input) = (&self.runtime, self.input_type());
        let keywords = (!self.lexer.modes[0].keywords.rules.is_empty())
            .then(|| quote!(const __KEYWORDS: #runtime::Keywords = __LEXICON.keywords(0);));
        let mut budget = states::TOTAL_STATES;
        let (mut functions, mut dispatch) = (Vec::new(), Vec::new());
        for (index, family) in families.list.iter().enumerate() {
            let (first, name) = (bytes::pattern(&family.first_bytes), scan_name(index));
            if family.lone_byte.is_some() {
                let id = number(family.terminals[0].index());
                dispatch.push(quote!(#first => (#id, cursor.at() + 1),));
            } else {
                functions.push(states::function(
                    &name,
                    family,
                    self.lexer,
                    runtime,
                    &mut budget,
                ));
                let guard = family
                    .first_bytes
                    .contains(&bytes::PAST_END)
                    .then(|| quote!(if !cursor.is_end(cursor.at())));
                dispatch.push(quote!(#first #guard => #name(cursor),));
            }
        }
        let (resume, skip) = (skip::resume(families), skip::function(families));
        quote! {
            #keywords
            struct __Lexer;
            impl #runtime::Scan for __Lexer {
                type Input = #input;
                #[inline]
                fn lexicon() -> &'static #runtime::Lexicon { &__LEXICON }
                #resume
                fn scan(cursor: &mut __Cursor<'_>) -> #runtime::Lexeme {
                    match cursor.first() { #(#dispatch)* _ => cursor.by_table() }
                }
            }
            #skip
            #(#functions)*
        }
    }
}

/// The name of the scanner of a family.
fn scan_name(family: usize) -> Ident {
    format_ident!("__scan_{family}")
}

fn number(value: usize) -> Literal {
    Literal::usize_unsuffixed(value)
}
