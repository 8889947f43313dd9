//! Settles the conflicts that one token leaves by looking at up to `k`.
//!
//! Each conflict is deepened a token at a time, and only along the strings that several of its
//! actions still share when all paths to the state are merged, as in LALR(k). A string that is
//! shared to the end is followed back: either one path has it for two actions, and the grammar is
//! not LR(k), or splitting states tells the paths apart.

use super::contest::{Claim, Contest};
use super::lanes::{Lanes, Question, Until};
use super::layout::{Incoming, Layout};
use super::origins::{Lookahead, Origin, Tracer};
use super::split::split;
use super::{Action, Automaton, Conflict};
use crate::terminal_set::propagate;
use crate::{Exhausted, TerminalId, TerminalSet};
use std::collections::HashMap;
use std::rc::Rc;

/// Once the grammar is known not to be LR(k), all that is left to gain is a shorter list of
/// conflicts. So the budget is cut to this, and when it runs out the rest stay conflicts.
const STEPS_AFTER_FAILURE: usize = 200_000;

/// Replaces conflicts by `Peek` actions. If states must be split first, it returns the layout to
/// try again with.
pub(super) fn resolve(
    tracer: &mut Tracer,
    layout: &Layout,
    automaton: &mut Automaton,
    k: usize,
) -> Result<Option<Layout>, Exhausted> {
    let mut peeker = Peeker {
        tracer,
        layout,
        k,
        nodes: HashMap::new(),
        merged: Vec::new(),
        questions: Vec::new(),
    };
    let mut exhausted = false;
    let mut remaining = Vec::new();
    for conflict in std::mem::take(&mut automaton.conflicts) {
        let actions = &mut automaton.states[conflict.state.index()].actions;
        let position = actions.partition_point(|&(terminal, _)| terminal < conflict.terminal);
        let action = &mut actions[position].1;
        if *action == Action::Reject {
            // The token is an error, whichever reduction would have had it.
            continue;
        }
        let asked = peeker.questions.len();
        match if exhausted {
            Ok(None)
        } else {
            peeker.settle(&conflict, action)
        } {
            Ok(Some(peek)) if peeker.questions.len() == asked => {
                *action = peek;
                continue;
            }
            Ok(Some(_)) => {}
            Ok(None) => {
                peeker.questions.truncate(asked);
                peeker.tracer.budget.cut_to(STEPS_AFTER_FAILURE);
            }
            Err(_) if peeker.tracer.budget.is_cut() => exhausted = true,
            Err(error) => return Err(error),
        }
        remaining.push(conflict);
    }
    automaton.conflicts = remaining;
    let lanes = Lanes::trace(peeker.tracer, layout, &peeker.questions, Until::ClaimsKnown);
    match lanes.and_then(|lanes| split(tracer, layout, &lanes)) {
        Err(_) if tracer.budget.is_cut() => Ok(None),
        finer => finer,
    }
}

struct Peeker<'a, 'b> {
    tracer: &'a mut Tracer<'b>,
    layout: &'a Layout,
    k: usize,
    /// Positions in `merged`, by state and lookahead.
    nodes: HashMap<(usize, Lookahead), usize>,
    /// Unions over all paths.
    merged: Vec<TerminalSet>,
    /// The contests that splitting would settle.
    questions: Vec<Question>,
}

impl Peeker<'_, '_> {
    /// The action that settles `conflict` once all questions are answered, or `None` if `k` tokens
    /// cannot.
    fn settle(
        &mut self,
        conflict: &Conflict,
        default: &Action,
    ) -> Result<Option<Action>, Exhausted> {
        if conflict.terminal == TerminalId::END {
            return Ok(None);
        }
        let shift = conflict.shift.then(|| default.clone());
        let rivals: Vec<_> = shift
            .into_iter()
            .chain(conflict.reductions.iter().map(|&id| Action::Reduce(id)))
            .collect();
        self.deepen(conflict.state.index(), &[conflict.terminal], &rivals)
    }

    /// Chooses among `rivals`, which can all go on with `seen`, by the token after it.
    fn deepen(
        &mut self,
        state: usize,
        seen: &[TerminalId],
        rivals: &[Action],
    ) -> Result<Option<Action>, Exhausted> {
        let (mut origins, mut claimed) = (Vec::new(), Vec::new());
        let (mut wanted, mut shared) = (self.tracer.no_tokens(), self.tracer.no_tokens());
        for rival in rivals {
            let origin = self.origin(state, seen, rival)?;
            let tokens = self.on_any_path(state, &origin)?;
            shared.union_with_common(&wanted, &tokens);
            wanted.union_with(&tokens);
            origins.push(origin);
            claimed.push(tokens);
        }
        self.tracer
            .spend(self.layout.states[state].core, wanted.len())?;

        let mut last = shared.clone();
        if seen.len() + 1 < self.k {
            shared
                .iter()
                .filter(|&token| token != TerminalId::END)
                .for_each(|token| last.remove(token));
        }
        if !last.is_empty() {
            let contest = Contest {
                shift: false,
                claims: vec![Claim::default(); rivals.len()],
            };
            let question = [Question {
                state,
                contest,
                tokens: last.clone(),
                origins,
            }];
            if Lanes::trace(self.tracer, self.layout, &question, Until::ClaimsKnown)?.hopeless {
                return Ok(None);
            }
            self.questions.extend(question);
        }

        let mut cases = Vec::new();
        for token in wanted.iter() {
            let takers = rivals
                .iter()
                .zip(&claimed)
                .filter(|(_, tokens)| tokens.contains(token));
            let mut takers: Vec<_> = takers.map(|(rival, _)| rival.clone()).collect();
            if takers.len() == 1 || last.contains(token) {
                cases.push((token, takers.swap_remove(0)));
            } else {
                let Some(further) = self.deepen(state, &[seen, &[token]].concat(), &takers)? else {
                    return Ok(None);
                };
                cases.push((token, further));
            }
        }
        Ok(Some(Action::Peek(cases)))
    }

    /// What can come after `seen` if `action` is taken.
    fn origin(
        &mut self,
        state: usize,
        seen: &[TerminalId],
        action: &Action,
    ) -> Result<Rc<Origin>, Exhausted> {
        let core = self.layout.states[state].core;
        let Action::Reduce(production) = *action else {
            return self.tracer.after_shifting(core, seen);
        };
        let reductions = &self.tracer.cores.list[core].reductions;
        let slot =
            reductions[reductions.partition_point(|reduction| reduction.0 < production)].1 as u32;
        let prefix = self.tracer.prefix(seen)?;
        self.tracer.origin(core, Lookahead { slot, prefix })
    }

    /// The union of `origin` over all paths to `state`. Only the lookaheads that it depends on are
    /// worked out.
    fn on_any_path(&mut self, state: usize, origin: &Origin) -> Result<TerminalSet, Exhausted> {
        let solved = self.merged.len();
        let mut graph = Unsolved {
            solved,
            wanted: Vec::new(),
            sets: Vec::new(),
            edges: Vec::new(),
        };
        graph.add_node(self.tracer);
        self.include(&mut graph, 0, state, origin);
        while let Some((node, state, lookahead)) = graph.wanted.pop() {
            for &Incoming {
                state: before,
                transition,
            } in self.layout.incoming(state)
            {
                let core = self.layout.states[before as usize].core;
                let origin = self
                    .tracer
                    .before(core, transition as usize, &[lookahead])?;
                self.tracer.spend(core, origin.inherited.len())?;
                self.include(&mut graph, node, before as usize, &origin);
            }
        }
        propagate(&mut graph.sets, &graph.edges);
        self.merged.append(&mut graph.sets);
        Ok(self.merged[solved].clone())
    }

    /// Makes `node` include an origin in `state`.
    fn include(&mut self, graph: &mut Unsolved, node: usize, state: usize, origin: &Origin) {
        graph.sets[node].union_with(&origin.always);
        for &lookahead in &origin.inherited {
            let other = *self.nodes.entry((state, lookahead)).or_insert_with(|| {
                let new = graph.add_node(self.tracer);
                graph.wanted.push((new, state, lookahead));
                graph.solved + new
            });
            match other.checked_sub(graph.solved) {
                Some(other) => graph.edges[node].push(other),
                None => _ = graph.sets[node].union_with(&self.merged[other]),
            }
        }
    }
}

/// The lookaheads that one question adds to [`Peeker::merged`], numbered from 0.
struct Unsolved {
    /// How many there were before.
    solved: usize,
    /// The nodes whose edges are still to be found, each with its state.
    wanted: Vec<(usize, usize, Lookahead)>,
    sets: Vec<TerminalSet>,
    edges: Vec<Vec<usize>>,
}

impl Unsolved {
    fn add_node(&mut self, tracer: &Tracer) -> usize {
        self.sets.push(tracer.no_tokens());
        self.edges.push(Vec::new());
        self.sets.len() - 1
    }
}
