//! The lexer for a parser that runs from tables, and can say exactly what can come by a look at its
//! stack.
//!
//! ```text
//! token REGEX = r"/[^/\n]+/";
//! expr ::= expr "/" expr | expr "==" expr | NAME "=" expr | NAME | REGEX;
//! ```
//!
//! Asking the parser is dear, so the scanner first finds the best of all tokens, and the parser is
//! asked only if that is *disputed*: if after the token before, another could come that also
//! matches there. Here `"=="` is disputed by `"="` after a `NAME`, and `"/"` never is.
//!
//! `REGEX` is an *intruder*: it shares a first byte with other tokens, and could draw each scan of
//! them far into the text. So it is left out of the scanner, and where it can come the tables read
//! the token.

use super::bytes::{self, PAST_END, number};
use super::rivals::{Lineup, RivalScanners};
use crate::lexer::{Lexer, Rivalry};
use proc_macro2::{Literal, TokenStream};
use quote::{format_ident, quote};
use sentential_analysis::{TerminalId, TerminalSet};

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
    /// Absent under the plain lexer.
    pub scanners: Option<&'a RivalScanners<'a>>,
}

impl GuideWriter<'_> {
    /// The body of `Scan::scan` under the contextual lexer, and the members of `Guide`.
    pub fn write(&self) -> (TokenStream, TokenStream) {
        let runtime = self.runtime;
        let dispatches = self.scanners.map(dispatches).unwrap_or_default();

        let mut scans = TokenStream::new();
        let mut intrusions = TokenStream::new();
        let mut intruders = Vec::new();
        for dispatch in &dispatches {
            let first = bytes::pattern(&dispatch.bytes);
            if let Some((scanners, lineup)) = self.scanners.zip(dispatch.lineup.as_ref()) {
                let scanner = scanners.scanner(lineup);
                scans.extend(quote!(#first => #scanner(cursor),));
            }

            let terminals = dispatch.intruders.iter();
            let terminals = terminals.filter_map(|&rule| self.lexer.rules[rule].terminal);
            let numbers: Vec<_> = terminals.map(|it| number(it.index())).collect();
            if !numbers.is_empty() {
                intrusions.extend(quote!(#first => &[#(#numbers),*],));
                intruders.extend(&dispatch.intruders);
            }
        }

        let scan = quote!(match cursor.first() { #scans _ => (#runtime::INVALID, 0) });
        let mut members = self.table("DISPUTES", &|follow| self.disputed_among(follow));
        members.extend(self.table("INTRUSIONS", &|follow| {
            self.wanted_among(follow, &intruders)
        }));
        members.extend((!intrusions.is_empty()).then(|| {
            quote! {
                #[inline(always)]
                fn intruders(first: ::core::primitive::u8) -> &'static [::core::primitive::u32] {
                    match first { #intrusions _ => &[] }
                }
            }
        }));
        members.extend(self.twins());
        (scan, members)
    }

    /// The constant `name`: for each terminal a row, with a bit for each terminal after it.
    /// `asked` tells which bits are set, from the terminals that can follow.
    fn table(&self, name: &str, asked: &dyn Fn(&TerminalSet) -> Vec<TerminalId>) -> TokenStream {
        let width = self.follows.len().div_ceil(8);
        let mut rows: Vec<Vec<u8>> = Vec::new();
        let mut offsets = Vec::new();
        for (index, follow) in self.follows.iter().enumerate() {
            let alike = self.follows[..index].iter().position(|it| it == follow);
            if let Some(earlier) = alike {
                offsets.push(offsets[earlier]);
                continue;
            }

            let mut row = vec![0; width];
            for terminal in asked(follow) {
                row[terminal.index() / 8] |= 1 << (terminal.index() % 8);
            }
            let known = rows.iter().position(|known| *known == row);
            offsets.push(width * known.unwrap_or(rows.len()));
            rows.extend(known.is_none().then_some(row));
        }

        if rows.iter().flatten().all(|&bits| bits == 0) {
            return TokenStream::new();
        }
        let offsets = offsets.into_iter().map(number);
        let bits = Literal::byte_string(&rows.concat());
        let runtime = self.runtime;
        let name = format_ident!("{name}");
        quote! {
            const #name: #runtime::Disputes =
                #runtime::Disputes { rows: &[#(#offsets),*], bits: #bits };
        }
    }

    /// The terminals about which the parser must be asked where any of `follow` may come. `END`
    /// stands for skipped text, which is disputed if one of them has a claim on it.
    fn disputed_among(&self, follow: &TerminalSet) -> Vec<TerminalId> {
        let lexer = self.lexer;
        let mut disputed = Vec::new();
        for variant in lexer
            .variants
            .iter()
            .filter(|it| follow.contains(it.terminal))
        {
            disputed.extend([variant.base, lexer.original(variant.base)]);
        }

        let Some(RivalScanners { rivalry, .. }) = self.scanners else {
            return disputed;
        };
        let is_wanted = rivalry.wanted(follow);
        for rule in rivalry.tokens() {
            if !rivalry.rivals(rule, &|rival| is_wanted[rival]).is_empty() {
                disputed.push(rivalry.terminal(rule));
            }
        }
        disputed.extend(rivalry.claims_skips(follow).then_some(TerminalId::END));
        disputed
    }

    /// The terminals of those `rules` that may compete where any of `follow` may come.
    fn wanted_among(&self, follow: &TerminalSet, rules: &[usize]) -> Vec<TerminalId> {
        let Some(RivalScanners { rivalry, .. }) = self.scanners else {
            return Vec::new();
        };
        let is_wanted = rivalry.wanted(follow);
        let wanted = rules.iter().filter(|&&rule| is_wanted[rule]);
        wanted.map(|&rule| rivalry.terminal(rule)).collect()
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
