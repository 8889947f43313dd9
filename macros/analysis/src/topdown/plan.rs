//! The one top-down plan, whatever its decisions are.
//!
//! A plan never changes the grammar. It takes tokens and reduces productions in just the order that
//! a shift-reduce parser would, so trees and actions know nothing of left factoring or of the loops
//! that replace left recursion.
//!
//! `sum ::= sum "+" NUM | NUM;` becomes this routine:
//!
//! ```text
//! Scope
//!     body:        Match NUM, Reduce (sum ::= NUM)
//!     corner sum:  Choose
//!                      "+":  Match "+", Match NUM, Reduce (sum ::= sum "+" NUM)
//!                      END:  Return
//! ```
//!
//! Each `Reduce` jumps to the corner of its left side, so the first branch is a loop.

use crate::sorted::SortedSet;
use crate::{
    Grammar, Item, NonterminalId, NonterminalKind, Overruled, Precedence, ProductionId, Reason,
    TerminalId, graph,
};

crate::id! {
    /// A routine of a [`Plan`].
    RoutineId
}
crate::id! {
    /// A step of a [`Plan`].
    StepId
}

/// A way to build a plan.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Method {
    /// Every decision is made from at most `k` tokens.
    Ll {
        /// From 1 to [`MAX_K`](crate::MAX_K).
        k: u8,
        /// Whether a rule must decide the same way wherever it is used.
        strong: bool,
        /// Whether left recursion, common prefixes and precedence stay as they are.
        as_written: bool,
    },
    /// The first alternative that can lead to a full parse wins.
    Adaptive,
    /// The first alternative that matches wins.
    Peg,
}

/// A top-down parser.
#[derive(Clone, Debug)]
pub struct Plan {
    /// Only those that an entry can reach.
    pub routines: Vec<Routine>,
    /// The steps of all routines.
    pub steps: Vec<Step>,
    /// The routine of each entry's nonterminal. `END` must follow it.
    pub entries: Vec<RoutineId>,
    /// What nothing settled. The cases hold the earliest branch.
    pub conflicts: Vec<Conflict>,
    /// The declarations that settled something, each with the token and the production that could
    /// have ended.
    pub settlements: Vec<(TerminalId, ProductionId, Reason)>,
    /// The preferred productions that have a say in the order of its [`Case::Try`]s.
    pub preferred: Vec<ProductionId>,
    /// A preference that no such order was found to serve.
    pub overruled: Option<Overruled>,
}

/// One function of a recursive-descent parser. Under full LL(k), a nonterminal may have several.
#[derive(Clone, Copy, Debug)]
pub struct Routine {
    /// What it reads.
    pub nonterminal: NonterminalId,
    /// Its first step.
    pub body: StepId,
}

/// One step. The steps of a routine form a tree, apart from the jump that ends each `Reduce`.
///
/// A routine has a stack of the symbols that it has read, which is the same on every path to a
/// step.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Step {
    /// Takes a token, and pushes it.
    Match {
        /// The token that must come next.
        terminal: TerminalId,
        /// The step after.
        next: StepId,
    },
    /// Runs a routine, and pushes its nonterminal.
    Call {
        /// What to run.
        routine: RoutineId,
        /// The level of the production whose last operand this is, if that stops a
        /// [`Case::Climb`], or else 0.
        floor: u32,
        /// The step after.
        next: StepId,
    },
    /// Tries a routine, with a floor of 0, and takes and pushes nothing.
    Require {
        /// What to try.
        routine: RoutineId,
        /// Whether it must fail.
        negated: bool,
        /// The step after.
        next: StepId,
    },
    /// Picks a branch by what comes next.
    Choose {
        /// In order of preference. A branch that no case names may be left in.
        branches: Vec<StepId>,
        /// Sorted by terminal. A terminal that is not listed is an error, and no branch would take
        /// it.
        cases: Vec<(TerminalId, Case)>,
    },
    /// Runs `body`. Each of the corners is a nonterminal that begins here and is read in place,
    /// with no call.
    Scope {
        /// The first step.
        body: StepId,
        /// Where to go on once each nonterminal has been read.
        corners: Vec<Corner>,
    },
    /// Pops a production's symbols, which leaves the stack as it was at `scope`, pushes its left
    /// side, and jumps to that nonterminal's corner.
    Reduce {
        /// What ends here.
        production: ProductionId,
        /// The enclosing [`Step::Scope`] in which the production began.
        scope: StepId,
    },
    /// Ends the routine. Its stack holds just its nonterminal.
    Return,
}

/// Where a [`Step::Scope`] goes on with a nonterminal on top of the stack.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Corner {
    /// What was read.
    pub nonterminal: NonterminalId,
    /// The step after.
    pub next: StepId,
}

/// What a [`Step::Choose`] does on seeing a token. Numbers are positions in its `branches`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Case {
    /// Takes this branch.
    Branch(u32),
    /// An error that `nonassoc` or `!x` asked for.
    Reject,
    /// Looks at the token after this one. Sorted by terminal, and never holds a `Climb`.
    Peek(Vec<(TerminalId, Case)>),
    /// The token is an operator, and `precedence.against(floor)` rules on it. A tie with no ruling
    /// shifts.
    Climb {
        /// The operator's.
        precedence: Precedence,
        /// What to do if it binds tighter than the routine's floor.
        shift: Box<Case>,
        /// The branch that returns.
        exit: u32,
    },
    /// Takes the first of these branches that works out: to the end of the input under
    /// [`Method::Adaptive`], to the end of the routine under [`Method::Peg`].
    Try(Vec<u32>),
}

/// A decision that the allowed lookahead cannot make.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Conflict {
    /// An item that one branch goes on with, or ends.
    pub first: Item,
    /// The same for a later branch.
    pub second: Item,
    /// Tokens that both branches allow: `k` of them, or fewer if they end in `END` or reading on
    /// is of no use.
    pub lookahead: Vec<TerminalId>,
}

impl Plan {
    /// For each step, whether its routine can return from there with nothing more read, and no item
    /// added to a list. A call before such a step is in tail position, and does not count as
    /// nesting.
    pub fn returning_steps(&self, grammar: &Grammar) -> Vec<bool> {
        let mut sources = vec![Vec::new(); self.steps.len()];
        let mut returns = Vec::new();
        for (index, step) in self.steps.iter().enumerate() {
            let mut leads_to = |next: StepId| sources[next.index()].push(index);
            match *step {
                Step::Match { .. } | Step::Call { .. } => {}
                Step::Require { next, .. } | Step::Scope { body: next, .. } => leads_to(next),
                Step::Choose { ref branches, .. } => branches.iter().copied().for_each(leads_to),
                Step::Reduce { production, scope } => {
                    let production = grammar.production(production);
                    if !production.rhs.is_empty()
                        && grammar.kind(production.lhs) != NonterminalKind::List
                    {
                        leads_to(self.corner(scope, production.lhs));
                    }
                }
                Step::Return => returns.push(index),
            }
        }

        graph::reachable(&sources, returns)
    }

    /// One step.
    pub fn step(&self, id: StepId) -> &Step {
        &self.steps[id.index()]
    }

    /// The step that a [`Step::Reduce`] to `nonterminal` in `scope` jumps to.
    pub fn corner(&self, scope: StepId, nonterminal: NonterminalId) -> StepId {
        let Step::Scope { corners, .. } = self.step(scope) else {
            unreachable!("a production begins in a scope")
        };
        corners
            .iter()
            .find(|corner| corner.nonterminal == nonterminal)
            .expect("a scope has a corner for each")
            .next
    }

    /// The most tokens that any decision looks at, and at least 1.
    pub fn lookahead(&self) -> usize {
        self.cases().map(Case::depth).max().unwrap_or(1)
    }

    /// Whether anything is decided by trying it out.
    pub fn is_dynamic(&self) -> bool {
        self.run_time_decisions() > 0
    }

    /// How many steps may have to try something out.
    pub fn run_time_decisions(&self) -> usize {
        let tries = |step: &&Step| match step {
            Step::Choose { cases, .. } => cases.iter().any(|(_, case)| case.tries()),
            step => matches!(step, Step::Require { .. }),
        };
        self.steps.iter().filter(tries).count()
    }

    fn cases(&self) -> impl Iterator<Item = &Case> {
        let tables = self.steps.iter().map(|step| match step {
            Step::Choose { cases, .. } => &cases[..],
            _ => &[],
        });
        tables.flatten().map(|(_, case)| case)
    }
}

impl Case {
    /// The most tokens that it looks at.
    pub fn depth(&self) -> usize {
        match self {
            Self::Branch(_) | Self::Reject | Self::Try(_) => 1,
            Self::Peek(cases) => {
                let depths = cases.iter().map(|(_, case)| case.depth());
                1 + depths.max().unwrap_or(0)
            }
            Self::Climb { shift, .. } => shift.depth(),
        }
    }

    /// Adds the branches that it can lead to.
    pub fn add_branches(&self, branches: &mut SortedSet<u32>) {
        match self {
            Self::Branch(branch) => _ = branches.insert(*branch),
            Self::Reject => {}
            Self::Try(tried) => branches.extend(tried.iter().copied()),
            Self::Peek(cases) => {
                for (_, case) in cases {
                    case.add_branches(branches);
                }
            }
            Self::Climb { shift, exit, .. } => {
                branches.insert(*exit);
                shift.add_branches(branches);
            }
        }
    }

    /// Whether it is or holds a [`Case::Try`].
    pub fn tries(&self) -> bool {
        match self {
            Self::Branch(_) | Self::Reject => false,
            Self::Try(_) => true,
            Self::Peek(cases) => cases.iter().any(|(_, case)| case.tries()),
            Self::Climb { shift, .. } => shift.tries(),
        }
    }
}
