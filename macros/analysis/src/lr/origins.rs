//! Where an item's lookaheads come from: from its own core, or from the lookaheads of kernel items.
//!
//! ```text
//! field = NAME ":" ty default;
//! default = "=" NUMBER | ;
//! ty = NAME;
//! ```
//!
//! In the core after `NAME ":"`, `ty` is followed by `"="` whatever the path to the core. Since
//! `default` can be empty, it is also followed by whatever follows the kernel item, and that does
//! depend on the path. The two parts together are the **origin** of the lookaheads of `ty`.
//!
//! For one token these are the `always_follows` and `follow_kernel_items` of Denny and Malloy
//! (2010). To reach further, each question is about the token that comes after some prefix.

use super::budget::Budget;
use super::cores::{CoreId, Cores, SlotId};
use super::prefixes::{PrefixId, Prefixes};
use crate::{Exhausted, Symbol, TerminalId, TerminalSet};
use std::collections::HashSet;
use std::rc::Rc;

/// The tokens that come after `prefix` in the lookaheads of a slot.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Lookahead {
    pub slot: SlotId,
    pub prefix: PrefixId,
}

impl Lookahead {
    /// The first tokens of the lookaheads of `slot`, which are all that LR(1) asks about.
    pub fn first(slot: SlotId) -> Self {
        Self {
            slot,
            prefix: PrefixId::EMPTY,
        }
    }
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
    /// The set that is `tokens` on every path.
    pub fn of(tokens: TerminalSet) -> Self {
        Self {
            always: tokens,
            inherited: Vec::new(),
        }
    }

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
    /// By core, and sorted by lookahead.
    known: Box<[Vec<KnownOrigin>]>,
}

#[derive(Clone)]
struct KnownOrigin {
    lookahead: Lookahead,
    origin: Rc<Origin>,
}

/// A set of tokens whose origin is being worked out.
struct Untraced {
    /// The members found so far.
    always: TerminalSet,
    /// The lookaheads that it includes, and that have not been looked into.
    pending: Vec<Lookahead>,
}

impl<'a> Tracer<'a> {
    pub fn new(cores: &'a Cores<'a>, budget: Budget<'a>) -> Self {
        Self {
            cores,
            budget,
            prefixes: Prefixes::new(cores.grammar, cores.sets),
            known: vec![Vec::new(); cores.list.len()].into(),
        }
    }

    /// Records work done in `core`.
    pub fn spend(&mut self, core: CoreId, amount: usize) -> Result<(), Exhausted> {
        let production = self.cores.get(core).kernel[0].production;
        self.budget.spend(production, amount)
    }

    pub fn prefix(&mut self, tokens: &[TerminalId]) -> Result<PrefixId, Exhausted> {
        self.prefixes.intern(tokens, &mut self.budget)
    }

    pub fn no_tokens(&self) -> TerminalSet {
        TerminalSet::new(self.cores.grammar.terminal_count())
    }

    /// The origin of one lookahead of `core`.
    pub fn origin(&mut self, core: CoreId, lookahead: Lookahead) -> Result<Rc<Origin>, Exhausted> {
        let known = &self.known[core.index()];
        let position = match known.binary_search_by_key(&lookahead, |known| known.lookahead) {
            Ok(position) => return Ok(Rc::clone(&known[position].origin)),
            Err(position) => position,
        };

        let set = Untraced {
            always: self.no_tokens(),
            pending: vec![lookahead],
        };
        let origin = Rc::new(self.trace(core, set)?);
        let known = KnownOrigin {
            lookahead,
            origin: Rc::clone(&origin),
        };
        self.known[core.index()].insert(position, known);
        Ok(origin)
    }

    /// The origin in `core` of the union of `lookaheads`, which belong to the kernel that
    /// `transition` leads to.
    pub fn before(
        &mut self,
        core: CoreId,
        transition: usize,
        lookaheads: &[Lookahead],
    ) -> Result<Rc<Origin>, Exhausted> {
        self.spend(core, lookaheads.len())?;

        let sources = self.cores.get(core).sources_of(transition);
        let source = |lookahead: &Lookahead| Lookahead {
            slot: sources[lookahead.slot.index()],
            ..*lookahead
        };
        if let [only] = lookaheads {
            return self.origin(core, source(only));
        }

        let mut union = Origin::of(self.no_tokens());
        for lookahead in lookaheads {
            union.union_with(&*self.origin(core, source(lookahead))?);
        }
        Ok(Rc::new(union))
    }

    /// The origin of what comes after `tokens`, when `core` shifts the first of them.
    pub fn after_shifting(
        &mut self,
        core: CoreId,
        tokens: &[TerminalId],
    ) -> Result<Rc<Origin>, Exhausted> {
        let shifted = Symbol::Terminal(tokens[0]);
        let transition = self
            .cores
            .get(core)
            .transition_on(shifted)
            .expect("the core shifts it");
        let prefix = self.prefix(&tokens[1..])?;

        let mut set = Untraced {
            always: self.no_tokens(),
            pending: Vec::new(),
        };
        self.read_on(core, transition, prefix, &mut set)?;
        self.trace(core, set).map(Rc::new)
    }

    /// Looks into the lookaheads of predicted nonterminals until only those of the kernel are left.
    fn trace(&mut self, core: CoreId, mut set: Untraced) -> Result<Origin, Exhausted> {
        let mut inherited = Vec::new();
        let mut seen = HashSet::new();
        while let Some(lookahead) = set.pending.pop() {
            match self.cores.get(core).goto_of(lookahead.slot) {
                None => inherited.push(lookahead),
                Some(goto) if seen.insert(lookahead) => {
                    self.read_on(core, goto, lookahead.prefix, &mut set)?;
                }
                Some(_) => {}
            }
        }

        inherited.sort_unstable();
        inherited.dedup();
        Ok(Origin {
            always: set.always,
            inherited,
        })
    }

    /// Adds to `set` what comes after `prefix` in the text that follows a transition.
    fn read_on(
        &mut self,
        core: CoreId,
        transition: usize,
        prefix: PrefixId,
        set: &mut Untraced,
    ) -> Result<(), Exhausted> {
        for (item, slot) in self.cores.moved(self.cores.get(core), transition) {
            self.budget.spend(item.production, 1)?;
            let rest = self.cores.grammar.rest(item);
            let lengths = self.prefixes.scan(rest, prefix, &mut set.always);

            // Where the item can end within the prefix, its lookaheads must supply the remainder.
            if lengths != 0 {
                for prefix in self.prefixes.remainders(prefix, lengths) {
                    set.pending.push(Lookahead { slot, prefix });
                }
            }
        }
        Ok(())
    }
}
