//! Works out what a guided lexer can know of the next token without a look at the parser's stack.
//!
//! ```text
//! stmt  ::= "if" expr ":" stmt | expr;
//! field ::= "{" expr ":" TEXT "}";
//! ```
//!
//! `TEXT` can follow a `":"`, and would take text from every other token. But an automaton is in
//! another state after the colon of an `if`, and there it has no action on `TEXT`. So each state
//! gets an **outlook**, made from the tokens on which it has an action. Each terminal gets one too,
//! from those that can follow it, for a parser that is in no one state.

use super::bytes::number;
use crate::lexer::{Lexer, Rivalry};
use proc_macro2::{Literal, TokenStream};
use quote::quote;
use sentential_analysis::lr::{Action, Automaton, State};
use sentential_analysis::{TerminalId, TerminalSet};
use sentential_format::lexicon::outlook;
use std::collections::HashMap;

/// Some bits of one byte of an outlook.
#[derive(Clone, Copy)]
struct Bits {
    offset: usize,
    mask: u8,
}

impl Bits {
    fn flag(terminal: TerminalId, mask: u8) -> Self {
        let offset = outlook::FLAGS + terminal.index();
        Self { offset, mask }
    }
}

/// The bit that stands for the intruder at `position` among all.
pub(super) fn intruder_bit(position: usize) -> u8 {
    1 << (position % 8)
}

/// Gathers the outlooks of one grammar.
pub(super) struct Outlooks {
    /// That of a place where nothing can come. Even there, reserved words compete.
    blank: Vec<u8>,
    /// By terminal, the bits that are set where it may come.
    effects: Vec<Vec<Bits>>,
    /// By terminal, the other terminals that the same text can be.
    relatives: Vec<Vec<TerminalId>>,
    /// Where each distinct outlook starts in `rows`.
    starts: HashMap<Vec<u8>, usize>,
    rows: Vec<u8>,
}

impl Outlooks {
    /// `rivalry` is absent under the plain lexer. `intruders` are rules.
    pub fn new(
        lexer: &Lexer,
        rivalry: Option<&Rivalry>,
        intruders: &[usize],
        terminal_count: usize,
    ) -> Self {
        let bits_among = |terminals: &TerminalSet| {
            let mut bits = variant_bits(lexer, terminals);
            if let Some(rivalry) = rivalry {
                bits.extend(rival_bits(rivalry, intruders, terminals));
            }
            bits
        };

        let mut blank = vec![0; outlook::FLAGS + terminal_count];
        set(&mut blank, &bits_among(&TerminalSet::new(terminal_count)));

        let mut effects = Vec::new();
        for terminal in (0..terminal_count).map(TerminalId::new) {
            let mut alone = TerminalSet::new(terminal_count);
            alone.insert(terminal);
            effects.push(bits_among(&alone));
        }

        // Outlooks are shared more often if they say nothing of what the lexer never asks about.
        let mut is_disputed = blank.clone();
        effects.iter().for_each(|bits| set(&mut is_disputed, bits));
        let mut relatives = vec![Vec::new(); terminal_count];
        for terminal in (0..terminal_count).map(TerminalId::new) {
            let original = lexer.original(terminal);
            relatives[original.index()].extend((original != terminal).then_some(terminal));

            let rule = rivalry.and_then(|rivalry| rivalry.rule(original));
            let is_asked_about = is_disputed[outlook::FLAGS + original.index()] != 0
                || rule.is_some_and(|rule| intruders.contains(&rule))
                || !lexer.rules.iter().any(|it| it.terminal == Some(terminal));
            if is_asked_about {
                set(&mut blank, &[Bits::flag(terminal, outlook::NEVER)]);
            }
        }
        for variant in &lexer.variants {
            relatives[variant.base.index()].push(variant.terminal);
        }

        Self {
            blank,
            effects,
            relatives,
            starts: HashMap::new(),
            rows: Vec::new(),
        }
    }

    /// An expression of the runtime's type `Outlooks`. `follows` has, for each terminal, those that
    /// can come after it.
    pub fn write(
        mut self,
        runtime: &TokenStream,
        follows: &[TerminalSet],
        automaton: Option<&Automaton>,
        has_marks: bool,
    ) -> TokenStream {
        let mut after = Vec::new();
        for follow in follows {
            after.push(number(self.add(follow.iter().map(|it| (it, false)))));
        }

        // A token is read in a state after a reduction only if that has passed a mark.
        let states = automaton.map_or(&[][..], |automaton| &automaton.states);
        let mut in_state = Vec::new();
        for (state, follows_goto) in states.iter().zip(after_gotos(states)) {
            in_state.push(number(match follows_goto && !has_marks {
                true => 0,
                false => self.add_state(state),
            }));
        }

        let rows = Literal::byte_string(&self.rows);
        quote! {
            #runtime::Outlooks { in_state: &[#(#in_state),*], after: &[#(#after),*], rows: #rows }
        }
    }

    fn add_state(&mut self, state: &State) -> usize {
        let actions = state.actions.iter();
        let possible = actions.filter(|(_, action)| !matches!(action, Action::Reject));
        self.add(possible.map(|(terminal, action)| (*terminal, matches!(action, Action::Shift(_)))))
    }

    /// Where the outlook starts for a place at which `terminals` may come, each perhaps for sure.
    fn add(&mut self, terminals: impl Iterator<Item = (TerminalId, bool)>) -> usize {
        let mut row = self.blank.clone();
        let mut sure = Vec::new();
        for (terminal, is_sure) in terminals {
            sure.extend((is_sure && terminal != TerminalId::END).then_some(terminal));
            set(&mut row, &self.effects[terminal.index()]);

            let flags = &mut row[outlook::FLAGS + terminal.index()];
            if *flags & outlook::NEVER != 0 {
                *flags &= !outlook::NEVER;
                *flags |= if is_sure { outlook::SURE } else { 0 };
            }
        }

        // There is nothing to ask about a token that is sure to be allowed, in the only form that is.
        for terminal in sure {
            let is_never = |it: &TerminalId| row[outlook::FLAGS + it.index()] & outlook::NEVER != 0;
            if self.relatives[terminal.index()].iter().all(is_never) {
                row[outlook::FLAGS + terminal.index()] &= !outlook::DISPUTED;
            }
        }

        *self.starts.entry(row).or_insert_with_key(|row| {
            self.rows.extend(row);
            self.rows.len() - row.len()
        })
    }
}

fn set(row: &mut [u8], all: &[Bits]) {
    for bits in all {
        row[bits.offset] |= bits.mask;
    }
}

/// For each state, whether a nonterminal leads to it.
fn after_gotos(states: &[State]) -> Vec<bool> {
    let mut is_target = vec![false; states.len()];
    for (_, target) in states.iter().flat_map(State::gotos) {
        is_target[target.index()] = true;
    }
    is_target
}

/// A token is disputed where one of its variants is among `terminals`.
fn variant_bits(lexer: &Lexer, terminals: &TerminalSet) -> Vec<Bits> {
    let mut bits = Vec::new();
    for variant in &lexer.variants {
        if terminals.contains(variant.terminal) {
            let disputed = [variant.base, lexer.original(variant.base)];
            bits.extend(disputed.map(|it| Bits::flag(it, outlook::DISPUTED)));
        }
    }
    bits
}

/// What follows under the contextual lexer if `terminals` may come.
fn rival_bits(rivalry: &Rivalry, intruders: &[usize], terminals: &TerminalSet) -> Vec<Bits> {
    let is_wanted = rivalry.wanted(terminals);
    let mut bits = Vec::new();
    for rule in rivalry.tokens() {
        if !rivalry.rivals(rule, &|rival| is_wanted[rival]).is_empty() {
            bits.push(Bits::flag(rivalry.terminal(rule), outlook::DISPUTED));
        }
    }
    if rivalry.claims_skips(terminals) {
        bits.push(Bits::flag(TerminalId::END, outlook::DISPUTED));
    }

    for (position, &intruder) in intruders.iter().enumerate() {
        bits.extend(is_wanted[intruder].then_some(Bits {
            offset: outlook::INTRUDERS,
            mask: intruder_bit(position),
        }));
    }
    bits
}
