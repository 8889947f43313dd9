//! Where an item's lookaheads come from: from its own core, or from the lookaheads of kernel items.
//!
//! For one token these are the `always_follows` and `follow_kernel_items` of Denny and Malloy
//! (2010). To reach further, each question is about the token that comes after some prefix.

use super::budget::Budget;
use super::cores::Cores;
use super::prefixes::{PrefixId, Prefixes};
use crate::{Exhausted, Symbol, TerminalId, TerminalSet};
use std::collections::HashSet;
use std::rc::Rc;

/// The tokens that come after `prefix` in the lookaheads of a slot.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Lookahead {
    pub slot: u32,
    pub prefix: PrefixId,
}

/// A set of tokens, as a function of the lookaheads of a core's kernel.
#[derive(Clone, Debug)]
pub(super) struct Origin {
    /// The members on every path to the core.
    pub always: TerminalSet,
    /// The sets that it includes. Sorted, and all of kernel items.
    pub inherited: Vec<Lookahead>,
}

impl Origin {
    fn union_with(&mut self, other: &Self) {
        self.always.union_with(&other.always);
        for &lookahead in &other.inherited {
            if let Err(position) = self.inherited.binary_search(&lookahead) {
                self.inherited.insert(position, lookahead);
            }
        }
    }
}

/// Finds origins and remembers them. Its budget is that of the whole construction.
pub(super) struct Tracer<'a> {
    pub cores: &'a Cores<'a>,
    pub budget: Budget<'a>,
    prefixes: Prefixes<'a>,
    /// By core.
    known: Box<[KnownOrigins]>,
}

/// Sorted.
type KnownOrigins = Vec<(Lookahead, Rc<Origin>)>;

impl<'a> Tracer<'a> {
    pub fn new(cores: &'a Cores<'a>, budget: Budget<'a>) -> Self {
        let prefixes = Prefixes::new(cores.grammar, cores.sets);
        Self {
            cores,
            budget,
            prefixes,
            known: vec![Vec::new(); cores.list.len()].into(),
        }
    }

    /// Records work done in `core`.
    pub fn spend(&mut self, core: usize, amount: usize) -> Result<(), Exhausted> {
        self.budget
            .spend(self.cores.list[core].kernel[0].production, amount)
    }

    pub fn prefix(&mut self, tokens: &[TerminalId]) -> Result<PrefixId, Exhausted> {
        self.prefixes.intern(tokens, &mut self.budget)
    }

    pub fn no_tokens(&self) -> TerminalSet {
        TerminalSet::new(self.cores.grammar.terminal_count())
    }

    /// The origin of one lookahead of `core`.
    pub fn origin(&mut self, core: usize, lookahead: Lookahead) -> Result<Rc<Origin>, Exhausted> {
        let position = match self.known[core].binary_search_by_key(&lookahead, |known| known.0) {
            Ok(position) => position,
            Err(position) => {
                let origin = self.trace(core, self.no_tokens(), vec![lookahead])?;
                self.known[core].insert(position, (lookahead, Rc::new(origin)));
                position
            }
        };
        Ok(Rc::clone(&self.known[core][position].1))
    }

    /// The origin in `core` of the union of `lookaheads`, which belong to the kernel that
    /// `transition` leads to.
    pub fn before(
        &mut self,
        core: usize,
        transition: usize,
        lookaheads: &[Lookahead],
    ) -> Result<Rc<Origin>, Exhausted> {
        self.spend(core, lookaheads.len())?;
        let state = &self.cores.list[core];
        let sources = &state.sources[state.transitions[transition].sources as usize..];
        let source = |lookahead: &Lookahead| Lookahead {
            slot: sources[lookahead.slot as usize],
            ..*lookahead
        };
        if let [only] = lookaheads {
            return self.origin(core, source(only));
        }
        let mut union = Origin {
            always: self.no_tokens(),
            inherited: Vec::new(),
        };
        for lookahead in lookaheads {
            union.union_with(&*self.origin(core, source(lookahead))?);
        }
        Ok(Rc::new(union))
    }

    /// The origin of what comes after `tokens`, when `core` shifts the first of them.
    pub fn after_shifting(
        &mut self,
        core: usize,
        tokens: &[TerminalId],
    ) -> Result<Rc<Origin>, Exhausted> {
        let transition = self.cores.list[core]
            .transition_on(Symbol::Terminal(tokens[0]))
            .expect("the core shifts it");
        let (prefix, mut always, mut pending) =
            (self.prefix(&tokens[1..])?, self.no_tokens(), Vec::new());
        self.read_on(core, transition, prefix, &mut always, &mut pending)?;
        self.trace(core, always, pending).map(Rc::new)
    }

    fn trace(
        &mut self,
        core: usize,
        always: TerminalSet,
        mut pending: Vec<Lookahead>,
    ) -> Result<Origin, Exhausted> {
        let state = &self.cores.list[core];
        let mut origin = Origin {
            always,
            inherited: Vec::new(),
        };
        let mut seen = HashSet::new();
        while let Some(lookahead) = pending.pop() {
            match (lookahead.slot as usize).checked_sub(state.kernel.len()) {
                None => origin.inherited.push(lookahead),
                Some(goto) if seen.insert(lookahead) => {
                    self.read_on(
                        core,
                        state.first_goto + goto,
                        lookahead.prefix,
                        &mut origin.always,
                        &mut pending,
                    )?;
                }
                Some(_) => {}
            }
        }
        origin.inherited.sort_unstable();
        origin.inherited.dedup();
        Ok(origin)
    }

    /// Matches `prefix` against what follows a transition. Items that end too soon leave the rest
    /// to their slots.
    fn read_on(
        &mut self,
        core: usize,
        transition: usize,
        prefix: PrefixId,
        next: &mut TerminalSet,
        pending: &mut Vec<Lookahead>,
    ) -> Result<(), Exhausted> {
        for (item, slot) in self.cores.moved(&self.cores.list[core], transition) {
            self.budget.spend(item.production, 1)?;
            let lengths = self
                .prefixes
                .scan(self.cores.grammar.rest(item), prefix, next);
            if lengths != 0 {
                pending.extend(
                    self.prefixes
                        .remainders(prefix, lengths)
                        .map(|prefix| Lookahead { slot, prefix }),
                );
            }
        }
        Ok(())
    }
}
