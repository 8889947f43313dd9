//! The contextual lexer, fused into the parser's decisions.
//!
//! ```text
//! stmt  ::= "if" NAME block ("else" block)? | NAME ";";
//! block ::= "do" stmt* "end";
//! ```
//!
//! A decision knows the tokens that it has arms for, which are all that can come and perhaps more.
//! As under the plain lexer it switches on the first byte, and scans only if tokens that share that
//! byte lead different ways. Then only those tokens compete.
//!
//! The winner is right if it can really come. After a `block`, `"else"` is *sure* to, since the
//! parser would take it at once. `"end"` is not, since there may be no block to end, and the text
//! is then a `NAME`. But both lead to the same arm, so a later decision can worry about that. Only
//! where an unsure winner has a rival in another arm is the runtime asked, which runs a parser
//! ahead.

use super::bytes::{PAST_END, number};
use super::rivals::{Lineup, RivalScanners};
use super::select::{Decision, Switch, SwitchCase, Then};
use crate::language::LexRule;
use proc_macro2::{Literal, TokenStream};
use quote::quote;
use sentential_analysis::TerminalId;
use sentential_analysis::sorted::Arrange;

/// The bytes on which one scanner settles a decision.
struct Contested {
    lineup: Lineup,
    bytes: Vec<u8>,
    /// The terminals of the decision that can begin with one of them.
    terminals: Vec<TerminalId>,
}

impl RivalScanners<'_> {
    /// `is_sure` tells which of the terminals can come whenever the parser gets here.
    pub(super) fn select(
        &self,
        cursor: &TokenStream,
        decision: &Decision,
        is_sure: &dyn Fn(TerminalId) -> bool,
    ) -> TokenStream {
        let mut direct = Vec::new();
        let mut groups: Vec<Contested> = Vec::new();
        let mut last_rules = Vec::new();
        let mut last_lineup = None;
        for byte in 0..=255 {
            let rules = self.competitors(byte, &|it| decision.arm(it).is_some());
            let mut terminals: Vec<_> = rules.iter().map(|&it| self.rivalry.terminal(it)).collect();
            terminals.extend((byte == PAST_END).then_some(TerminalId::END));
            terminals.retain(|&terminal| decision.arm(terminal).is_some());

            let mut arms = terminals.iter().filter_map(|&it| decision.arm(it));
            let Some(first) = arms.next() else { continue };
            if arms.all(|arm| arm == first) {
                direct.push((byte, first));
                continue;
            }

            if last_rules != rules {
                last_lineup = self.lineup(&rules, &|_| true);
                last_rules = rules;
            }
            let lineup = last_lineup.clone().expect("any pattern may be a carrier");
            add_byte(&mut groups, lineup, byte, terminals);
        }

        let mut cases = Vec::new();
        for mut group in groups {
            group.terminals.arrange();
            group.terminals.dedup();
            let scanned = self.scan_among(cursor, decision, &group, is_sure);
            cases.push(SwitchCase::of_bytes(&group.bytes, Then::Switch(scanned)));
        }
        decision.write(&decision.on_first_byte(&quote!(#cursor.scanner), &direct, cases))
    }

    /// The rules that can begin with `byte` and are `wanted`, or compete even though they are not.
    fn competitors(&self, byte: u8, wanted: &dyn Fn(TerminalId) -> bool) -> Vec<usize> {
        let rivalry = &self.rivalry;
        let competes = |&rule: &usize| {
            wanted(rivalry.terminal(rule)) || rivalry.lexer.rules[rule].is_reserved()
        };
        let rules = rivalry.beginning_with(byte).iter();
        rules.copied().filter(competes).collect()
    }

    fn scan_among(
        &self,
        cursor: &TokenStream,
        decision: &Decision,
        group: &Contested,
        is_sure: &dyn Fn(TerminalId) -> bool,
    ) -> Switch {
        let rivalry = &self.rivalry;
        let mut contenders = Vec::new();
        let mut settled = Vec::new();
        for &terminal in &group.terminals {
            let arm = decision.arm(terminal);
            let arm_of = |rule: usize| decision.arm(rivalry.terminal(rule));
            let is_sure = terminal == TerminalId::END || is_sure(terminal);
            contenders.extend(terminal.0.to_le_bytes());
            contenders.extend((arm.unwrap_or(0) as u16).to_le_bytes());
            contenders.extend(u16::from(is_sure).to_le_bytes());

            if let Some(rule) = rivalry.rule(terminal) {
                let rivals = rivalry.rivals(rule, &|rival| arm_of(rival).is_some());
                if is_sure || rivals.iter().all(|&rival| arm_of(rival) == arm) {
                    settled.push(terminal);
                }
            }
        }

        let scanner = self.scanner(&group.lineup);
        let subject = quote!(#cursor.scanner.once(#scanner).0);
        let contenders = Literal::byte_string(&contenders);
        Switch {
            otherwise: Some(quote!(#cursor.settle(#contenders)?)),
            ..decision.on_terminal(subject, settled.into_iter())
        }
    }

    /// An `Option` of the span of the next token, or of its text, if that is `terminal`. Whatever
    /// decision led here has ruled out its rivals.
    pub(super) fn take(
        &self,
        cursor: &TokenStream,
        terminal: TerminalId,
        as_text: bool,
    ) -> TokenStream {
        let rivalry = &self.rivalry;
        let scanner_cursor = quote!(#cursor.scanner);
        let id = number(terminal.index());
        let Some(index) = rivalry.rule(terminal) else {
            let span = match terminal {
                TerminalId::END => quote!(#scanner_cursor.take_end()),
                _ => quote!(#cursor.take_by_table(#id)),
            };
            return super::span_or_text(&scanner_cursor, span, as_text);
        };

        let mut rules = vec![index];
        let mut is_shared = false;
        for byte in (0..=255).filter(|&byte| rivalry.beginning_with(byte).contains(&index)) {
            is_shared |= rivalry.beginning_with(byte).len() > 1 || byte == PAST_END;
            rules.extend(self.competitors(byte, &|_| false));
        }
        rules.arrange();
        rules.dedup();

        let rule = &rivalry.lexer.rules[index];
        if let Some(span) = self.take_literal(cursor, rule).filter(|_| rules.len() == 1) {
            return super::span_or_text(&scanner_cursor, span, as_text);
        }

        let lineup = self.lineup(&rules, &|_| true);
        let scanner = self.scanner(&lineup.expect("any pattern may be a carrier"));
        match as_text {
            true => quote!(#cursor.take_text::<#is_shared>(#id, #scanner)),
            false => quote!(#cursor.take::<#is_shared>(#id, #scanner)),
        }
    }

    /// Takes `rule` by comparing bytes, if it is a literal that has just one text.
    fn take_literal(&self, cursor: &TokenStream, rule: &LexRule) -> Option<TokenStream> {
        let lexer = self.rivalry.lexer;
        let text = rule.literal()?;
        let has_letter = text.iter().any(u8::is_ascii_alphabetic);
        if rule.scanner.is_some() || rule.ignore_case && has_letter {
            return None;
        }

        let literal = Literal::byte_string(text);
        Some(match text {
            _ if lexer.ends_in_word(rule) && !lexer.all_touch(0) => {
                let id = number(rule.terminal?.index());
                quote!(#cursor.take_word(#id, #literal))
            }
            &[byte] if byte != PAST_END => {
                let byte = Literal::byte_character(byte);
                quote!(#cursor.scanner.take_byte(#byte))
            }
            _ => quote!(#cursor.scanner.take_literal(#literal)),
        })
    }
}

/// Adds `byte` to the group whose scanner has the same automaton, or else to a new one.
fn add_byte(groups: &mut Vec<Contested>, lineup: Lineup, byte: u8, terminals: Vec<TerminalId>) {
    match groups.iter_mut().find(|it| it.lineup.rules == lineup.rules) {
        Some(group) => {
            group.lineup.has_keywords |= lineup.has_keywords;
            group.bytes.push(byte);
            group.terminals.extend(terminals);
        }
        None => groups.push(Contested {
            lineup,
            bytes: vec![byte],
            terminals,
        }),
    }
}
