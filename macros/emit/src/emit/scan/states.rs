//! Writes the scanner of one family: the automaton's states as blocks and loops.
//!
//! A state's code starts with `at` on the last byte read. A scanner never rewinds: where it would
//! have to, and at an edge that it has no room or no structure for, it gives up, and the whole
//! token is read by the tables.

use super::bytes::{self, PAST_END, number};
use super::families::Family;
use super::flow::{Edge, Flow, ROOT};
use crate::emit::code::{inline_always, label};
use crate::lexer::{Lexer, Mode};
use proc_macro2::{Ident, Literal, TokenStream};
use quote::{format_ident, quote};
use sentential_analysis::graph;
use std::cell::Cell;

/// The most states that become code, in one grammar and in one family.
const TOTAL_STATES: usize = 800;
const FAMILY_STATES: usize = 96;

/// A scanner is copied to every use if it has no more states than this, in a grammar with no more
/// rules than this.
const INLINED_STATES: usize = 12;
const INLINED_RULES: usize = 64;

/// What a scanner is for, which decides what it does when it cannot tell.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Purpose {
    /// Any token or skip of the plain lexer. It has the tables find the answer.
    Plain,
    /// The skips of the contextual lexer. It has the tables look for a skip.
    Skips,
    /// Some tokens of the contextual lexer. It answers `INVALID`, and its caller turns to the
    /// tables.
    Rivals {
        /// Whether a literal must be checked not to end in the middle of a word.
        minds_words: bool,
        /// Whether its caller runs `with` functions, once it knows that the token can come.
        is_guided: bool,
    },
}

/// What the scanners of one grammar share.
pub(super) struct ScannerKit<'a> {
    pub lexer: &'a Lexer,
    /// The path of the runtime's `__private`.
    pub runtime: TokenStream,
    /// How many more states may become code.
    budget: Cell<usize>,
}

/// The name of the constant that holds the keywords of a mode.
pub(super) fn keywords_name(mode: usize) -> Ident {
    format_ident!("__KEYWORDS_{mode}")
}

impl<'a> ScannerKit<'a> {
    pub fn new(lexer: &'a Lexer, runtime: &TokenStream) -> Self {
        Self {
            lexer,
            runtime: runtime.clone(),
            budget: Cell::new(TOTAL_STATES),
        }
    }

    /// The function `name`, which scans a token of `family` by the automaton of `mode`.
    pub fn function(
        &self,
        name: &Ident,
        family: &Family,
        mode: &Mode,
        purpose: Purpose,
    ) -> TokenStream {
        let room = FAMILY_STATES.min(self.budget.get());
        let flow = Flow::new(family, &mode.dfa, self.lexer, room);
        self.budget
            .set(self.budget.get().saturating_sub(flow.order.len() - 1));

        let is_small = flow.order.len() <= INLINED_STATES
            && (!family.unbounded || self.lexer.rules.len() <= INLINED_RULES);
        let writer = ScannerWriter {
            kit: self,
            mode,
            purpose,
            flow,
            needs_tables: needs_tables(mode, purpose),
        };

        let give_up = writer.give_up();
        let may_read_in_vain = family.rewinds_far || purpose == Purpose::Skips && family.unbounded;
        let guard = may_read_in_vain.then(|| quote!(if cursor.has_rewound() { #give_up; }));
        let states = writer.subtree(ROOT);
        let mut body = quote!(#guard let mut at = cursor.at(); #states);

        // A decision may scan before the token is taken. That is worth keeping unless it is a
        // matter of a few bytes.
        let is_kept = purpose == Purpose::Plain && family.unbounded && family.terminals.len() > 1;
        if is_kept {
            body = quote!(cursor.once(|cursor| { #body }));
        }

        let runtime = &self.runtime;
        let inline = if is_kept || is_small {
            inline_always()
        } else {
            quote!(#[inline])
        };
        quote!(#inline fn #name(cursor: &mut __Scanner<'_>) -> #runtime::Lexeme { #body })
    }
}

/// For each state, whether a scan that is stuck there with no match must turn to the tables.
///
/// A scan for skips need not if it has passed no match and no loop: `/` is just not a comment.
fn needs_tables(mode: &Mode, purpose: Purpose) -> Vec<bool> {
    let dfa = &mode.dfa;
    if purpose != Purpose::Skips {
        return vec![true; dfa.len()];
    }

    let edges = dfa.edges();
    let cyclic = graph::components(&edges).cyclic;
    let is_source = |&state: &usize| cyclic[state] || dfa.accept[state].is_some();
    graph::reachable(&edges, (0..dfa.len()).filter(is_source))
}

struct ScannerWriter<'a> {
    kit: &'a ScannerKit<'a>,
    mode: &'a Mode,
    purpose: Purpose,
    flow: Flow,
    needs_tables: Vec<bool>,
}

impl ScannerWriter<'_> {
    /// The code of `state` and of all that it dominates. It never falls through.
    fn subtree(&self, state: usize) -> TokenStream {
        let mut code = self
            .spelled_out(state)
            .unwrap_or_else(|| self.branch(state));

        for &join in &self.flow.order {
            let block = &self.flow.blocks[join];
            if block.entries > 1 && block.dominator == state && !block.is_leaf() {
                let label = state_label("to", join);
                let rest = self.subtree(join);
                code = quote!(#label: { #code } #rest);
            }
        }

        if self.flow.blocks[state].heads_loop {
            let label = state_label("at", state);
            code = quote!(#label: loop { #code });
        }
        code
    }

    /// One comparison for a chain of states that each need one certain byte.
    fn spelled_out(&self, first: usize) -> Option<TokenStream> {
        let blocks = &self.flow.blocks;
        let mut text = Vec::new();
        let mut last = first;
        let mut state = first;
        while let Some((byte, next)) = self.only_way_on(state) {
            // Code can jump to the first state of the chain, but not into its middle.
            let block = &blocks[state];
            let has_one_way_in =
                block.entries == 1 && !block.heads_loop && block.rank > blocks[last].rank;
            if !text.is_empty() && !has_one_way_in {
                break;
            }

            text.push(byte);
            last = state;
            state = next;
        }
        if text.len() < 2 {
            return None;
        }

        let length = number(text.len());
        let text = Literal::byte_string(&text);
        let otherwise = self.stuck(last);
        let then = self.go(last, state);
        Some(quote!(if !cursor.has(at + 1, #text) { #otherwise; } at += #length; #then))
    }

    /// The one byte that can come in `state`, and where it leads.
    fn only_way_on(&self, state: usize) -> Option<(u8, usize)> {
        let block = &self.flow.blocks[state];
        let [(Edge::Byte(next), bytes)] = &block.edges[..] else {
            return None;
        };

        let must_go_on = state != ROOT && self.mode.dfa.accept[block.origin].is_none();
        (must_go_on && bytes.len() == 1 && block.run.is_empty()).then_some((bytes[0], *next))
    }

    /// Passes the run of `state`, and switches on the byte after.
    fn branch(&self, state: usize) -> TokenStream {
        if state == ROOT {
            return self.first_branch();
        }

        let block = &self.flow.blocks[state];
        let advance = if block.run.is_empty() {
            quote!(at += 1;)
        } else {
            let end = bytes::run(&quote!(at + 1), &block.run);
            quote!(at = #end;)
        };

        let otherwise = self.finish(state, &quote!(at));
        if block.edges.is_empty() {
            return quote!(#advance #otherwise);
        }
        let arms = self.arms(state);
        quote!(#advance match cursor.byte(at) { #arms _ => #otherwise })
    }

    fn first_branch(&self) -> TokenStream {
        let otherwise = self.nothing();
        match &self.flow.blocks[ROOT].edges[..] {
            [] => otherwise,
            // A look-up is quicker than the three or more comparisons that the first letter of a
            // name would take.
            [(Edge::Byte(target), first)]
                if bytes::ranges(first).len() > 2 && !first.contains(&PAST_END) =>
            {
                let flags = bytes::flags(first);
                let then = self.go(ROOT, *target);
                quote!(if !cursor.first_in(#flags) { #otherwise; } #then)
            }
            _ => {
                let arms = self.arms(ROOT);
                quote!(match cursor.first() { #arms _ => #otherwise })
            }
        }
    }

    fn arms(&self, state: usize) -> TokenStream {
        let mut arms = TokenStream::new();
        for (edge, bytes) in &self.flow.blocks[state].edges {
            let pattern = bytes::pattern(bytes);
            let guard = bytes
                .contains(&PAST_END)
                .then(|| quote!(if !cursor.is_end(at)));

            let then = match *edge {
                Edge::Byte(target) => self.go(state, target),
                Edge::Character(target) => {
                    let then = self.go(state, target);
                    quote!(at = cursor.last_byte(at); #then)
                }
                Edge::Table => self.give_up(),
            };
            arms.extend(quote!(#pattern #guard => { #then }));
        }
        arms
    }

    /// The code for an edge.
    fn go(&self, from: usize, to: usize) -> TokenStream {
        let blocks = &self.flow.blocks;
        if blocks[to].is_leaf() {
            return self.finish(to, &quote!(at + 1));
        }

        if blocks[to].rank <= blocks[from].rank {
            if !self.flow.dominates(to, from) {
                return self.give_up();
            }
            let label = state_label("at", to);
            quote!(continue #label)
        } else if blocks[to].entries > 1 {
            let label = state_label("to", to);
            quote!(break #label)
        } else {
            self.subtree(to)
        }
    }

    /// Ends the token at `end`, in `state`.
    fn finish(&self, state: usize, end: &TokenStream) -> TokenStream {
        let ScannerKit { lexer, runtime, .. } = self.kit;
        let origin = self.flow.blocks[state].origin;
        let Some(rule) = self.mode.dfa.accept[origin].map(|rule| &lexer.rules[rule]) else {
            return self.stuck(state);
        };

        let (minds_words, is_guided) = match self.purpose {
            Purpose::Rivals {
                minds_words,
                is_guided,
            } => (minds_words, is_guided),
            Purpose::Plain | Purpose::Skips => (false, false),
        };
        if rule.scanner.is_some() && !is_guided || lexer.looks_ahead(&self.mode.dfa, origin) {
            return self.give_up();
        }

        let terminal = match rule.terminal.map(|terminal| number(terminal.index())) {
            Some(id) => quote!(#id),
            None if rule.mode_change.is_some() => quote!(#runtime::MODAL_SKIP),
            None => quote!(#runtime::SKIP),
        };
        let keywords = self.mode.keywords.ends_in[origin].then(|| keywords_name(rule.mode));

        match keywords {
            Some(keywords) if minds_words => {
                quote!(return cursor.whole_word(&#keywords, #terminal, #end))
            }
            Some(keywords) => quote!(return cursor.word(&#keywords, #terminal, #end)),
            None if minds_words && lexer.ends_in_word(rule) => {
                quote!(return cursor.unless_in_word(#terminal, #end))
            }
            None => quote!(return (#terminal, #end)),
        }
    }

    /// What to do where no byte leads on from `state`, and nothing matches there.
    fn stuck(&self, state: usize) -> TokenStream {
        if self.needs_tables[self.flow.blocks[state].origin] {
            self.give_up()
        } else {
            self.nothing()
        }
    }

    fn give_up(&self) -> TokenStream {
        match self.purpose {
            Purpose::Plain => quote!(return cursor.by_table()),
            Purpose::Skips => quote!(return cursor.contextual_skip()),
            Purpose::Rivals { .. } => self.nothing(),
        }
    }

    fn nothing(&self) -> TokenStream {
        let runtime = &self.kit.runtime;
        quote!(return (#runtime::INVALID, 0))
    }
}

fn state_label(prefix: &str, state: usize) -> TokenStream {
    label(&format!("{prefix}_{state}"))
}
