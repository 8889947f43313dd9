//! Writes the scanner of one family: the automaton's states as blocks and loops (Ramsey, "Beyond
//! Relooper", 2022).
//!
//! A state's code starts with `at` on the last byte read. A scanner never rewinds: where it would
//! have to, and at an edge that it has no room or no structure for, it hands the whole token to the
//! tables.

use super::families::{Family, LEAD_BYTES, beyond_ascii, last_single_byte};
use super::{bytes, number};
use crate::emit::inline_always;
use crate::lexer::{DEAD, Lexer, START};
use proc_macro2::{Ident, Literal, TokenStream};
use quote::quote;

/// The most states that become code, in one grammar and in one family.
pub(super) const TOTAL_STATES: usize = 800;
const FAMILY_STATES: usize = 96;

/// A scanner is copied to every use if it has no more states than this, in a grammar with no more
/// rules than this.
const INLINED_STATES: usize = 12;
const INLINED_RULES: usize = 64;

/// Stands for the start state, as far as it leads into the family. The start state proper may be
/// reached again.
const ROOT: usize = DEAD;

/// The function `name`, which scans a token of `family` and takes its states from `budget`.
pub(super) fn function(
    name: &Ident,
    family: &Family,
    lexer: &Lexer,
    runtime: &TokenStream,
    budget: &mut usize,
) -> TokenStream {
    let writer = Writer::new(family, lexer, runtime, FAMILY_STATES.min(*budget));
    *budget -= writer.order.len() - 1;
    let guard = family.rewinds_far.then(|| {
        quote!(if cursor.has_rewound() {
            return cursor.by_table();
        })
    });
    let states = writer.subtree(ROOT);
    let mut body = quote!(#guard let mut at = cursor.at(); #states);
    // A decision may scan before the token is taken. That is worth keeping unless it is a matter of
    // a few bytes.
    let kept = family.unbounded && family.terminals.len() > 1;
    if kept {
        body = quote!(cursor.once(|cursor| { #body }));
    }
    let small = writer.order.len() <= INLINED_STATES
        && (!family.unbounded || lexer.rules.len() <= INLINED_RULES);
    let inline = if kept || small {
        inline_always()
    } else {
        quote!(#[inline])
    };
    quote!(#inline fn #name(cursor: &mut __Cursor<'_>) -> #runtime::Lexeme { #body })
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Step {
    Byte(usize),
    /// Reads a whole character beyond ASCII.
    Character(usize),
    Table,
}

impl Step {
    fn target(self) -> Option<usize> {
        match self {
            Self::Byte(state) | Self::Character(state) => Some(state),
            Self::Table => None,
        }
    }
}

#[derive(Clone, Default)]
struct Node {
    /// The bytes that lead back to the state.
    run: Vec<u8>,
    steps: Vec<(Step, Vec<u8>)>,
    /// Its position in `order`.
    rank: usize,
    /// The number of steps to it from earlier states.
    entries: usize,
    dominator: usize,
    heads_loop: bool,
}

struct Writer<'a> {
    lexer: &'a Lexer,
    runtime: &'a TokenStream,
    /// By state.
    nodes: Vec<Node>,
    /// The states that become code, in reverse postorder.
    order: Vec<usize>,
}

impl<'a> Writer<'a> {
    fn new(family: &Family, lexer: &'a Lexer, runtime: &'a TokenStream, room: usize) -> Self {
        let mut writer = Self {
            lexer,
            runtime,
            nodes: Vec::new(),
            order: Vec::new(),
        };
        // In bytes, a Unicode class is hundreds of states. They must not crowd out those for ASCII.
        if !writer.explore(family, room, true) {
            writer.explore(family, room, false);
        }
        writer.postorder(ROOT, &mut vec![false; writer.nodes.len()]);
        writer.order.reverse();
        writer.find_structure();
        writer
    }

    /// Fills in the steps of up to `room` states, nearest first, and tells whether that was all of
    /// them.
    fn explore(&mut self, family: &Family, room: usize, follow_high_bytes: bool) -> bool {
        self.nodes = vec![Node::default(); self.lexer.modes[0].dfa.len()];
        let (mut chosen, mut done, mut complete) = (vec![ROOT], 0, true);
        while let Some(&state) = chosen.get(done) {
            done += 1;
            let mut node = Node::default();
            for (byte, mut step) in self.steps_from(state, family) {
                if step.target() == Some(state) {
                    node.run.push(byte);
                    continue;
                }
                if let Some(target) = step.target().filter(|target| !chosen.contains(target)) {
                    if chosen.len() <= room && (follow_high_bytes || byte.is_ascii()) {
                        chosen.push(target);
                    } else {
                        (step, complete) = (Step::Table, false);
                    }
                }
                match node.steps.iter_mut().find(|known| known.0 == step) {
                    Some((_, bytes)) => bytes.push(byte),
                    None => node.steps.push((step, vec![byte])),
                }
            }
            self.nodes[state] = node;
        }
        complete
    }

    /// The bytes that do not end the token in `state`, ascending.
    fn steps_from(&self, state: usize, family: &Family) -> Vec<(u8, Step)> {
        let dfa = &self.lexer.modes[0].dfa;
        let from = if state == ROOT { START } else { state };
        let singles =
            (0..=last_single_byte(self.lexer)).map(|byte| (byte, dfa.step(from, byte.into())));
        let mut steps: Vec<_> = singles
            .filter(|step| step.1 != DEAD)
            .map(|(byte, next)| (byte, Step::Byte(next)))
            .collect();
        if !self.lexer.bytes {
            match beyond_ascii(dfa, from)[..] {
                [DEAD] => {}
                [next] if next == state => {
                    steps.extend((0x80..=0xFF).map(|byte| (byte, Step::Byte(next))))
                }
                [next] => steps.extend(LEAD_BYTES.map(|byte| (byte, Step::Character(next)))),
                _ => steps.extend(LEAD_BYTES.map(|byte| (byte, Step::Table))),
            }
        }
        steps.retain(|(byte, _)| state != ROOT || family.first_bytes.binary_search(byte).is_ok());
        steps
    }

    fn targets(&self, state: usize) -> Vec<usize> {
        self.nodes[state]
            .steps
            .iter()
            .filter_map(|(step, _)| step.target())
            .collect()
    }

    /// Recurses no deeper than a family has states.
    fn postorder(&mut self, state: usize, seen: &mut [bool]) {
        if !std::mem::replace(&mut seen[state], true) {
            self.targets(state)
                .into_iter()
                .for_each(|target| self.postorder(target, seen));
            self.order.push(state);
        }
    }

    /// Finds dominators over the forward steps (Cooper, Harvey and Kennedy, 2001), and then the
    /// loops.
    fn find_structure(&mut self) {
        for (rank, &state) in self.order.iter().enumerate() {
            self.nodes[state].rank = rank;
        }
        for &state in &self.order {
            for target in self.targets(state) {
                let Node {
                    rank,
                    entries,
                    dominator,
                    ..
                } = self.nodes[target];
                if rank > self.nodes[state].rank {
                    self.nodes[target].dominator = if entries == 0 {
                        state
                    } else {
                        self.common_dominator(state, dominator)
                    };
                    self.nodes[target].entries += 1;
                } else if self.common_dominator(state, target) == target {
                    self.nodes[target].heads_loop = true;
                }
            }
        }
    }

    fn common_dominator(&self, mut one: usize, mut other: usize) -> usize {
        while one != other {
            let later = if self.nodes[one].rank > self.nodes[other].rank {
                &mut one
            } else {
                &mut other
            };
            *later = self.nodes[*later].dominator;
        }
        one
    }

    fn is_leaf(&self, state: usize) -> bool {
        self.nodes[state].run.is_empty() && self.nodes[state].steps.is_empty()
    }

    /// The code of `state` and of all that it dominates. It never falls through.
    fn subtree(&self, state: usize) -> TokenStream {
        let mut code = self
            .spelled_out(state)
            .unwrap_or_else(|| self.branch(state));
        for &join in &self.order {
            if self.nodes[join].entries > 1
                && self.nodes[join].dominator == state
                && !self.is_leaf(join)
            {
                let (label, rest) = (label("to", join), self.subtree(join));
                code = quote!(#label: { #code } #rest);
            }
        }
        if self.nodes[state].heads_loop {
            let label = label("at", state);
            code = quote!(#label: loop { #code });
        }
        code
    }

    /// One comparison for a chain of states that each need one certain byte.
    fn spelled_out(&self, first: usize) -> Option<TokenStream> {
        let (mut text, mut last, mut state) = (Vec::new(), first, first);
        while let Node {
            run,
            steps,
            rank,
            entries,
            heads_loop,
            ..
        } = &self.nodes[state]
            && let [(Step::Byte(next), bytes)] = &steps[..]
            && let ([byte], []) = (&bytes[..], &run[..])
            && state != ROOT
            && self.lexer.modes[0].dfa.accept[state].is_none()
            && (text.is_empty() || *entries == 1 && !heads_loop && *rank > self.nodes[last].rank)
        {
            text.push(*byte);
            (last, state) = (state, *next);
        }
        (text.len() > 1).then(|| {
            let (length, text, then) = (
                number(text.len()),
                Literal::byte_string(&text),
                self.go(last, state),
            );
            quote!(if !cursor.has(at + 1, #text) { return cursor.by_table(); } at += #length; #then)
        })
    }

    fn branch(&self, state: usize) -> TokenStream {
        let (node, runtime) = (&self.nodes[state], self.runtime);
        let (advance, byte, otherwise) = if state == ROOT {
            (
                None,
                quote!(cursor.first()),
                quote!(return (#runtime::INVALID, 0)),
            )
        } else {
            let run = (!node.run.is_empty()).then(|| bytes::run(&quote!(at + 1), &node.run));
            let advance = run.map_or_else(|| quote!(at += 1;), |end| quote!(at = #end;));
            (
                Some(advance),
                quote!(cursor.byte(at)),
                self.finish(state, &quote!(at)),
            )
        };
        if node.steps.is_empty() {
            return quote!(#advance #otherwise);
        }
        // A look-up is quicker than the three or more comparisons that the first letter of a name
        // would take.
        if let (ROOT, [(Step::Byte(target), first)]) = (state, &node.steps[..])
            && bytes::ranges(first).len() > 2
            && !first.contains(&bytes::PAST_END)
        {
            let (flags, then) = (bytes::flags(first), self.go(state, *target));
            return quote!(if !cursor.first_in(#flags) { #otherwise; } #then);
        }
        let arms = node.steps.iter().map(|(step, bytes)| {
            let pattern = bytes::pattern(bytes);
            let guard = bytes
                .contains(&bytes::PAST_END)
                .then(|| quote!(if !cursor.is_end(at)));
            let then = step
                .target()
                .map_or_else(by_table, |target| self.go(state, target));
            let rest_of_character =
                matches!(step, Step::Character(_)).then(|| quote!(at = cursor.last_byte(at);));
            quote!(#pattern #guard => { #rest_of_character #then })
        });
        quote!(#advance match #byte { #(#arms)* _ => #otherwise })
    }

    fn go(&self, from: usize, to: usize) -> TokenStream {
        if self.is_leaf(to) {
            self.finish(to, &quote!(at + 1))
        } else if self.nodes[to].rank <= self.nodes[from].rank {
            let label = label("at", to);
            if self.common_dominator(from, to) == to {
                quote!(continue #label)
            } else {
                by_table()
            }
        } else if self.nodes[to].entries > 1 {
            let label = label("to", to);
            quote!(break #label)
        } else {
            self.subtree(to)
        }
    }

    /// Ends the token at `end`, in `state`.
    fn finish(&self, state: usize, end: &TokenStream) -> TokenStream {
        let (mode, runtime) = (&self.lexer.modes[0], self.runtime);
        let rule = mode.dfa.accept[state].map(|rule| &self.lexer.rules[rule]);
        let Some(rule) =
            rule.filter(|it| it.scanner.is_none() && !self.lexer.looks_ahead(&mode.dfa, state))
        else {
            return by_table();
        };
        let terminal = rule
            .terminal
            .map(|terminal| number(terminal.index()))
            .map_or_else(|| quote!(#runtime::SKIP), |id| quote!(#id));
        if mode.keywords.ends_in[state] {
            quote!(return cursor.word(&__KEYWORDS, #terminal, #end))
        } else {
            quote!(return (#terminal, #end))
        }
    }
}

fn by_table() -> TokenStream {
    quote!(return cursor.by_table())
}

fn label(prefix: &str, state: usize) -> TokenStream {
    crate::emit::label(&format!("{prefix}_{state}"))
}
