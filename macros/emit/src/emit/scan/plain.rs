//! The plain lexer, fused into the parser's decisions.
//!
//! A decision switches on the first byte of the next token, and scans only if tokens that share
//! that byte lead different ways. All the tokens of a mode compete, so one scanner for each family
//! serves every decision.
//!
//! Most text is read in the default mode, so that is the one that decisions are written for. A
//! token of any other mode is scanned whole before it is chosen on.

use super::bytes::{self, PAST_END, number};
use super::families::Families;
use super::select::{Decision, Switch, SwitchCase, Then};
use super::skip::{Skipper, scanner_name};
use super::states::{Purpose, ScannerKit};
use crate::emit::code::inline_always;
use crate::language::LexRule;
use crate::lexer::Lexer;
use proc_macro2::{Literal, TokenStream};
use quote::{format_ident, quote};
use sentential_analysis::TerminalId;

/// The code of one plain lexer.
pub(super) struct PlainLexer<'a> {
    lexer: &'a Lexer,
    /// By mode.
    modes: Vec<Families>,
    /// Whether the cursor keeps a stack of modes.
    is_modal: bool,
}

impl<'a> PlainLexer<'a> {
    pub fn new(lexer: &'a Lexer) -> Self {
        if !lexer.is_modal() {
            return Self::in_default_mode_only(lexer);
        }

        let modes = lexer.modes.iter();
        Self {
            lexer,
            modes: modes.map(|mode| Families::new(lexer, mode)).collect(),
            is_modal: true,
        }
    }

    /// For a lexer that never leaves the default mode, or whose caller deals with the others.
    pub fn in_default_mode_only(lexer: &'a Lexer) -> Self {
        Self {
            lexer,
            modes: vec![Families::new(lexer, &lexer.modes[0])],
            is_modal: false,
        }
    }

    /// How many modes have code.
    pub fn mode_count(&self) -> usize {
        self.modes.len()
    }

    pub fn select(&self, cursor: &TokenStream, decision: &Decision) -> TokenStream {
        let switch = self.in_default_mode(cursor, decision);
        let elsewhere: Vec<_> = decision
            .terminals()
            .filter(|&terminal| self.is_in_other_mode(terminal))
            .collect();
        if elsewhere.is_empty() {
            return decision.write(&switch);
        }

        let default = switch.arm_number();
        let scanned = quote!(#cursor.terminal());
        let other = decision.on_terminal(scanned, elsewhere.into_iter());
        let other = other.arm_number();
        decision.by_number(&quote!(match #cursor.mode() { 0 => #default, _ => #other }))
    }

    /// Whether `terminal` can be read in another mode than the default. The input can end in any.
    fn is_in_other_mode(&self, terminal: TerminalId) -> bool {
        let has_it = |families: &Families| families.of(terminal).is_some();
        self.modes.len() > 1 && (terminal == TerminalId::END || self.modes[1..].iter().any(has_it))
    }

    fn in_default_mode(&self, cursor: &TokenStream, decision: &Decision) -> Switch {
        let families = &self.modes[0];
        let mut direct = Vec::new();
        let mut cases = Vec::new();
        let mut at_end = decision.arm(TerminalId::END);

        for (index, family) in families.list.iter().enumerate() {
            let mut contested = Vec::new();
            for &byte in &family.first_bytes {
                let terminals = &families.terminals[usize::from(byte)];
                let mut arms = terminals.iter().filter_map(|&it| decision.arm(it));
                let Some(first) = arms.next() else { continue };

                if byte == PAST_END && at_end.take().is_some() {
                    // In bytes, only the tables can tell this byte from the end of the input.
                    let possible = [TerminalId::END].into_iter().chain(terminals.clone());
                    let scanned = decision.on_terminal(quote!(#cursor.by_table().0), possible);
                    cases.push(SwitchCase::of_bytes(&[byte], Then::Switch(scanned)));
                } else if arms.all(|arm| arm == first) {
                    direct.push((byte, first));
                } else {
                    contested.push(byte);
                }
            }

            if !contested.is_empty() {
                let scanner = scanner_name(0, index);
                let possible = family.terminals.iter().copied();
                let scanned = decision.on_terminal(quote!(#scanner(&mut #cursor).0), possible);
                cases.push(SwitchCase::of_bytes(&contested, Then::Switch(scanned)));
            }
        }

        direct.extend(at_end.map(|arm| (PAST_END, arm)));
        decision.on_first_byte(cursor, &direct, cases)
    }

    /// An `Option` of the span of the next token, or of its text, if that is `terminal`.
    pub fn take(&self, cursor: &TokenStream, terminal: TerminalId, as_text: bool) -> TokenStream {
        let id = number(terminal.index());
        let families = &self.modes[0];
        let changes_mode = |it: &LexRule| it.terminal == Some(terminal) && it.mode_change.is_some();

        let span = if terminal == TerminalId::END {
            quote!(#cursor.take_end())
        } else if self.is_in_other_mode(terminal) {
            quote!(#cursor.take_in_any_mode(#id))
        } else if self.lexer.rules.iter().any(changes_mode) {
            quote!(#cursor.take_leaving_default_mode(#id))
        } else if let Some(index) = families.of(terminal) {
            let scanner = scanner_name(0, index);
            match families.list[index].lone_byte.map(Literal::byte_character) {
                Some(byte) => quote!(#cursor.take_byte(#byte)),
                None if as_text => return quote!(#cursor.take_text(#id, #scanner)),
                None => quote!(#cursor.take(#id, #scanner)),
            }
        } else {
            quote!(#cursor.take(#id, __Scanner::by_table))
        };
        super::span_or_text(cursor, span, as_text)
    }

    /// The members of the lexer's implementation of `Scan`, and the functions that they call.
    pub fn items(&self, kit: &ScannerKit) -> (TokenStream, TokenStream) {
        let runtime = &kit.runtime;
        let mut functions = TokenStream::new();
        let mut resumes = Vec::new();
        let mut scans = Vec::new();
        for (mode, families) in self.modes.iter().enumerate() {
            let skipper = Skipper {
                mode,
                families,
                size: self.modes[0].list.len(),
            };
            functions.extend(skipper.function());
            resumes.push(skipper.resume());
            scans.push(self.scan(mode, kit, &mut functions));
        }

        let mut resume = resumes.remove(0);
        let mut scan = scans.remove(0);
        let mut modes = quote!(
            type Modes = ();
        );
        if self.is_modal {
            let numbers: Vec<_> = (1..self.modes.len()).map(number).collect();
            let elsewhere = format_ident!("__resume_elsewhere");
            functions.extend(quote! {
                #[inline(never)]
                fn #elsewhere(cursor: &mut __Scanner<'_>, at: ::core::primitive::usize) {
                    match cursor.mode() { #(#numbers => { #resumes })* _ => {} }
                }
            });
            resume = quote!(if cursor.mode() != 0 { return #elsewhere(cursor, at); } #resume);
            scan = quote!(match cursor.mode() { #(#numbers => #scans,)* _ => #scan });
            modes = self.mode_members(runtime);
        }

        let inline = inline_always();
        let members = quote! {
            #modes
            #inline
            fn resume(cursor: &mut __Scanner<'_>, at: ::core::primitive::usize) { #resume }
            fn scan(cursor: &mut __Scanner<'_>) -> #runtime::Lexeme { #scan }
        };
        (members, functions)
    }

    /// An expression that scans whatever is at the cursor in `mode`. It adds to `functions` the
    /// scanners that it calls.
    fn scan(&self, mode: usize, kit: &ScannerKit, functions: &mut TokenStream) -> TokenStream {
        let mut arms = TokenStream::new();
        for (index, family) in self.modes[mode].list.iter().enumerate() {
            let first = bytes::pattern(&family.first_bytes);
            if family.lone_byte.is_some() {
                let id = number(family.terminals[0].index());
                arms.extend(quote!(#first => (#id, cursor.at() + 1),));
                continue;
            }

            let name = scanner_name(mode, index);
            let automaton = &self.lexer.modes[mode];
            functions.extend(kit.function(&name, family, automaton, Purpose::Plain));

            let may_be_end = family.first_bytes.contains(&PAST_END);
            let guard = may_be_end.then(|| quote!(if !cursor.is_end(cursor.at())));
            arms.extend(quote!(#first #guard => #name(cursor),));
        }
        quote!(match cursor.first() { #arms _ => cursor.by_table() })
    }

    /// The members of `Scan` that say how tokens move between modes.
    fn mode_members(&self, runtime: &TokenStream) -> TokenStream {
        let mut arms = TokenStream::new();
        for rule in self
            .lexer
            .rules
            .iter()
            .filter(|it| it.mode_change.is_some())
        {
            if let Some(terminal) = rule.terminal {
                let mode = number(rule.mode);
                let terminal = number(terminal.index());
                let change = number(crate::lexer::encoded_mode_change(rule));
                arms.extend(quote!((#mode, #terminal) => #change,));
            }
        }

        let change = (!arms.is_empty()).then(|| {
            quote! {
                #[inline(always)]
                fn change(
                    mode: ::core::primitive::usize,
                    terminal: ::core::primitive::u32,
                ) -> ::core::primitive::usize {
                    match (mode, terminal) { #arms _ => 0 }
                }
            }
        });
        quote!(type Modes = #runtime::ModeStack; #change)
    }
}
