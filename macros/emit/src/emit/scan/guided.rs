//! The lexer for a parser that runs from tables, and can say exactly what can come by a look at its
//! stack.
//!
//! ```text
//! token REGEX = r"/[^/\n]+/";
//! expr ::= expr "/" expr | expr "==" expr | NAME "=" expr | NAME | REGEX;
//! ```
//!
//! Asking the parser is dear, so the scanner first finds the best of all tokens, and the parser is
//! asked only if that is *disputed*: if by the outlook there, another could come that also
//! matches. Here `"=="` is disputed by `"="` after a `NAME`, and `"/"` never is.
//!
//! `REGEX` is an *intruder*: it shares a first byte with other tokens, and could draw each scan of
//! them far into the text. So it is left out of their scanner, and where it can come another
//! scanner is used that has it too. An intruder that can begin with almost anything, such as the
//! rest of a line, would double every scanner. Where that can come, the tables read the token.

use super::bytes::{self, PAST_END, number};
use super::outlooks::{Outlooks, intruder_bit};
use super::rivals::{Lineup, RivalScanners};
use crate::lexer::{Lexer, Rivalry};
use proc_macro2::{Literal, TokenStream};
use quote::quote;
use sentential_analysis::TerminalSet;
use sentential_analysis::lr::Automaton;
use sentential_analysis::sorted::Arrange;

/// An intruder gets scanners if it intrudes at no more first bytes than this.
const FEW_BYTES: usize = 4;

/// The bytes that are scanned in one way.
struct Dispatch {
    /// `None` if they are left to the tables.
    lineup: Option<Lineup>,
    intruders: Vec<usize>,
    bytes: Vec<u8>,
}

/// The members of `Guide` that do not depend on the state.
pub(super) struct GuideWriter<'a> {
    pub lexer: &'a Lexer,
    pub runtime: &'a TokenStream,
    /// For each terminal, those that can come after it. Those of `END` can come first.
    pub follows: &'a [TerminalSet],
    /// Absent if the parser is a plan.
    pub automaton: Option<&'a Automaton>,
    /// Absent under the plain lexer.
    pub scanners: Option<&'a RivalScanners<'a>>,
}

impl GuideWriter<'_> {
    /// The body of `Scan::scan` under the contextual lexer, and the members of `Guide`.
    pub fn write(&self) -> (TokenStream, TokenStream) {
        let runtime = self.runtime;
        let dispatches = self.scanners.map(dispatches).unwrap_or_default();

        let mut scans = TokenStream::new();
        let mut intruders: Vec<usize> = Vec::new();
        for dispatch in &dispatches {
            if let Some((scanners, lineup)) = self.scanners.zip(dispatch.lineup.as_ref()) {
                let first = bytes::pattern(&dispatch.bytes);
                let scanner = scanners.scanner(&lineup.clone().guided_at(&dispatch.bytes));
                scans.extend(quote!(#first => #scanner(cursor),));
            }
            intruders.extend(&dispatch.intruders);
        }
        intruders.arrange();
        intruders.dedup();

        let rivalry = self.scanners.map(|scanners| &scanners.rivalry);
        let outlooks = Outlooks::new(self.lexer, rivalry, &intruders, self.follows.len());
        let outlooks = outlooks.write(runtime, self.follows, self.automaton, self.lexer.has_marks);

        let mut members = quote!(const OUTLOOKS: &'static #runtime::Outlooks = &#outlooks;);
        if let Some(scanners) = self.scanners.filter(|_| !intruders.is_empty()) {
            members.extend(intrusions(&scanners.rivalry, &dispatches, &intruders));
            members.extend(self.scan_with(scanners, &dispatches, &intruders));
        }
        members.extend(self.twins());
        members.extend(self.scanners.and_then(|_| self.openings()));

        let scan = quote!(match cursor.first() { #scans _ => (#runtime::INVALID, 0) });
        (scan, members)
    }

    /// The method that scans with one of `intruders` among the rivals.
    fn scan_with(
        &self,
        scanners: &RivalScanners,
        dispatches: &[Dispatch],
        intruders: &[usize],
    ) -> Option<TokenStream> {
        let rivalry = &scanners.rivalry;
        let mut arms = TokenStream::new();
        for &intruder in intruders {
            let intruded = dispatches
                .iter()
                .filter(|it| it.intruders.contains(&intruder));
            let first_bytes: Vec<u8> = intruded.flat_map(|it| it.bytes.clone()).collect();
            if first_bytes.len() > FEW_BYTES {
                continue;
            }

            let terminal = number(rivalry.terminal(intruder).index());
            for byte in first_bytes.into_iter().filter(|&byte| byte != PAST_END) {
                let (left_out, mut rivals) = split_off_intruders(rivalry, byte);
                rivals.push(intruder);
                if let Some(lineup) = scanners.lineup(&rivals, &|it| !left_out.contains(&it)) {
                    let first = bytes::pattern(&[byte]);
                    let scanner = scanners.scanner(&lineup.guided_at(&[byte]));
                    arms.extend(quote!((#first, #terminal) => #scanner(cursor),));
                }
            }
        }

        let runtime = self.runtime;
        (!arms.is_empty()).then(|| {
            quote! {
                #[inline]
                fn scan_with(
                    cursor: &mut __Scanner<'_>,
                    intruder: ::core::primitive::u32,
                ) -> #runtime::Lexeme {
                    match (cursor.first(), intruder) { #arms _ => (#runtime::INVALID, 0) }
                }
            }
        })
    }

    /// The method that tells which tokens a scanner only finds the opening of.
    fn openings(&self) -> Option<TokenStream> {
        let mut arms = TokenStream::new();
        for (index, rule) in self.lexer.rules.iter().enumerate() {
            if let (Some(terminal), Some(_), 0) = (rule.terminal, rule.scanner, rule.mode) {
                let terminal = number(terminal.index());
                arms.extend(quote!(#terminal => ::core::option::Option::Some(#index),));
            }
        }

        (!arms.is_empty()).then(|| {
            quote! {
                #[inline(always)]
                fn rule_to_extend(
                    terminal: ::core::primitive::u32,
                ) -> ::core::option::Option<::core::primitive::usize> {
                    match terminal { #arms _ => ::core::option::Option::None }
                }
            }
        })
    }

    fn twins(&self) -> Option<TokenStream> {
        let mut originals: Vec<_> = self.lexer.twins().iter().map(|it| it.original).collect();
        originals.sort_unstable();
        originals.dedup();

        let numbers: Vec<_> = originals.iter().map(|it| number(it.index())).collect();
        (!numbers.is_empty()).then(|| {
            quote! {
                #[inline(always)]
                fn has_twins(terminal: ::core::primitive::u32) -> ::core::primitive::bool {
                    [#(#numbers),*].contains(&terminal)
                }
            }
        })
    }
}

/// The members that tell which of `intruders` can begin with each byte.
fn intrusions(rivalry: &Rivalry, dispatches: &[Dispatch], intruders: &[usize]) -> TokenStream {
    let mut bits = [0; 256];
    let mut arms = TokenStream::new();
    for dispatch in dispatches.iter().filter(|it| !it.intruders.is_empty()) {
        let mut terminals = Vec::new();
        for (position, intruder) in intruders.iter().enumerate() {
            if dispatch.intruders.contains(intruder) {
                terminals.push(number(rivalry.terminal(*intruder).index()));
                for &byte in &dispatch.bytes {
                    bits[usize::from(byte)] |= intruder_bit(position);
                }
            }
        }

        let first = bytes::pattern(&dispatch.bytes);
        arms.extend(quote!(#first => &[#(#terminals),*],));
    }

    let bits = Literal::byte_string(&bits);
    quote! {
        const INTRUDER_BITS: &'static [::core::primitive::u8; 256] = #bits;
        #[inline]
        fn intruders(first: ::core::primitive::u8) -> &'static [::core::primitive::u32] {
            match first { #arms _ => &[] }
        }
    }
}

/// How each byte that can begin a token is scanned.
fn dispatches(scanners: &RivalScanners) -> Vec<Dispatch> {
    let rivalry = &scanners.rivalry;
    let mut dispatches: Vec<Dispatch> = Vec::new();
    for byte in 0..=255 {
        let all = rivalry.beginning_with(byte);
        if all.is_empty() {
            continue;
        }

        let (intruders, others) = split_off_intruders(rivalry, byte);
        let lineup = scanners.lineup(&others, &|carrier| !intruders.contains(&carrier));
        // In bytes, only the tables can tell the last byte from the end of the input.
        let lineup = lineup.filter(|_| byte != PAST_END);

        let is_alike = |known: &&mut Dispatch| {
            let rules = |lineup: &Option<Lineup>| lineup.as_ref().map(|it| it.rules.clone());
            known.intruders == intruders && rules(&known.lineup) == rules(&lineup)
        };
        match dispatches.iter_mut().find(is_alike) {
            Some(known) => {
                if let Some((known, lineup)) = known.lineup.as_mut().zip(lineup) {
                    known.has_keywords |= lineup.has_keywords;
                }
                known.bytes.push(byte);
            }
            None => dispatches.push(Dispatch {
                lineup,
                intruders,
                bytes: vec![byte],
            }),
        }
    }
    dispatches
}

/// The intruders among the rules that begin with `byte`, and the others.
fn split_off_intruders(rivalry: &Rivalry, byte: u8) -> (Vec<usize>, Vec<usize>) {
    let all = rivalry.beginning_with(byte);
    let intrudes = |&rule: &usize| {
        all.len() > 1 && !rivalry.lexer.rules[rule].is_reserved() && rivalry.runs_on(rule, byte)
    };
    all.iter().copied().partition(intrudes)
}
