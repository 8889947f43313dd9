//! Settles the conflicts that one token leaves by looking at up to `k`.
//!
//! ```text
//! rules = rule*;
//! rule = NAME "=" names;
//! names = names NAME | ;
//! ```
//!
//! After `names`, a `NAME` may be shifted, or may begin the next rule. Only the reduction can go on
//! with `NAME "="`, and only the shift with `NAME NAME` or `NAME END`, so the conflict becomes an
//! [`Action::Peek`] at the second token.
//!
//! Each conflict is deepened a token at a time, and only along the strings that several of its
//! actions still share when all paths to the state are merged, as in LALR(k). A string that is
//! shared to the end is followed back: either one path has it for two actions, and the grammar is
//! not LR(k), or splitting states tells the paths apart.

use super::contest::{Claim, Contest};
use super::lanes::{Lanes, Question, Until};
use super::layout::Layout;
use super::origins::{Lookahead, Origin, Tracer};
use super::split::split;
use super::{Action, Automaton, Conflict, StateId};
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
        positions: HashMap::new(),
        merged: Vec::new(),
        questions: Vec::new(),
        gave_up: false,
    };

    for conflict in std::mem::take(&mut automaton.conflicts) {
        let actions = &mut automaton.states[conflict.state.index()].actions;
        let position = actions.partition_point(|&(terminal, _)| terminal < conflict.terminal);
        let (terminal, action) = &mut actions[position];
        debug_assert_eq!(*terminal, conflict.terminal);
        if *action == Action::Reject {
            // The token is an error, whichever reduction would have had it.
            continue;
        }

        match peeker.settle(&conflict, action)? {
            Some(peek) => *action = peek,
            None => automaton.conflicts.push(conflict),
        }
    }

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
    /// Positions in `merged`.
    positions: HashMap<(StateId, Lookahead), usize>,
    /// The lookaheads worked out so far, each as a union over all paths to its state.
    merged: Vec<TerminalSet>,
    /// The contests that splitting would settle.
    questions: Vec<Question>,
    /// Whether [`STEPS_AFTER_FAILURE`] are used up.
    gave_up: bool,
}

impl Peeker<'_, '_> {
    /// The action that settles `conflict`, for which yacc would choose `default`. It is `None` if
    /// `k` tokens cannot, or can only after states are split for the questions that this adds.
    fn settle(
        &mut self,
        conflict: &Conflict,
        default: &Action,
    ) -> Result<Option<Action>, Exhausted> {
        if self.gave_up {
            return Ok(None);
        }

        // If there is a shift, it is yacc's choice, and so `default`.
        let mut rivals = Vec::new();
        if conflict.shift {
            rivals.push(default.clone());
        }
        rivals.extend(conflict.reductions.iter().map(|&id| Action::Reduce(id)));

        let asked_before = self.questions.len();

        // No token comes after `END`, so looking further cannot help there.
        let deepened = match conflict.terminal {
            TerminalId::END => Ok(None),
            terminal => self.deepen(conflict.state, &[terminal], &rivals),
        };
        match deepened {
            Ok(Some(peek)) if self.questions.len() == asked_before => return Ok(Some(peek)),
            Ok(Some(_)) => {}
            Ok(None) => {
                // Splitting states for a conflict that stays would gain nothing.
                self.questions.truncate(asked_before);
                self.tracer.budget.cut_to(STEPS_AFTER_FAILURE);
            }
            Err(_) if self.tracer.budget.is_cut() => self.gave_up = true,
            Err(error) => return Err(error),
        }
        Ok(None)
    }

    /// Chooses among `rivals`, which can all go on with `seen`, by the token after it. The result
    /// holds once all questions are answered, and is `None` if `k` tokens cannot choose.
    fn deepen(
        &mut self,
        state: StateId,
        seen: &[TerminalId],
        rivals: &[Action],
    ) -> Result<Option<Action>, Exhausted> {
        let mut origins = Vec::new();
        let mut claimed = Vec::new();
        let mut wanted = self.tracer.no_tokens();
        let mut shared = self.tracer.no_tokens();
        for rival in rivals {
            let origin = self.origin(state, seen, rival)?;
            let tokens = self.on_any_path(state, &origin)?;
            shared.union_with_common(&wanted, &tokens);
            wanted.union_with(&tokens);
            origins.push(origin);
            claimed.push(tokens);
        }
        self.tracer.spend(self.layout.core(state), wanted.len())?;

        // These shared tokens are the last that can be looked at, so only splitting can help.
        let mut last = shared.clone();
        if seen.len() + 1 < self.k {
            for token in shared.iter().filter(|&token| token != TerminalId::END) {
                last.remove(token);
            }
        }
        if !last.is_empty() && !self.ask_for_split(state, last.clone(), origins)? {
            return Ok(None);
        }

        let mut cases = Vec::new();
        for token in wanted.iter() {
            let mut takers: Vec<_> = rivals
                .iter()
                .zip(&claimed)
                .filter(|(_, tokens)| tokens.contains(token))
                .map(|(rival, _)| rival.clone())
                .collect();

            // For a token of `last` any taker will do. A split has been asked for, and `settle`
            // throws this result away.
            if takers.len() == 1 || last.contains(token) {
                cases.push((token, takers.swap_remove(0)));
                continue;
            }

            let Some(further) = self.deepen(state, &[seen, &[token]].concat(), &takers)? else {
                return Ok(None);
            };
            cases.push((token, further));
        }
        Ok(Some(Action::Peek(cases)))
    }

    /// Whether no single path to `state` has one of `tokens` in two of `origins`. If so, the
    /// question that will keep the paths apart is noted.
    fn ask_for_split(
        &mut self,
        state: StateId,
        tokens: TerminalSet,
        origins: Vec<Rc<Origin>>,
    ) -> Result<bool, Exhausted> {
        // Declarations rule on the first token only, so here every rival is a plain claim.
        let contest = Contest {
            shift: false,
            claims: vec![Claim::default(); origins.len()],
        };
        let question = [Question {
            state,
            contest,
            tokens,
            origins,
        }];
        if Lanes::trace(self.tracer, self.layout, &question, Until::ClaimsKnown)?.hopeless {
            return Ok(false);
        }

        self.questions.extend(question);
        Ok(true)
    }

    /// What can come after `seen` if `action` is taken.
    fn origin(
        &mut self,
        state: StateId,
        seen: &[TerminalId],
        action: &Action,
    ) -> Result<Rc<Origin>, Exhausted> {
        let core = self.layout.core(state);
        let Action::Reduce(production) = *action else {
            return self.tracer.after_shifting(core, seen);
        };

        let reductions = &self.tracer.cores.get(core).reductions;
        let position = reductions.partition_point(|reduction| reduction.production < production);
        debug_assert_eq!(reductions[position].production, production);

        let slot = reductions[position].slot;
        let prefix = self.tracer.prefix(seen)?;
        self.tracer.origin(core, Lookahead { slot, prefix })
    }

    /// The union of `origin` over all paths to `state`. Only the lookaheads that it depends on are
    /// worked out.
    fn on_any_path(&mut self, state: StateId, origin: &Origin) -> Result<TerminalSet, Exhausted> {
        let mut graph = Unsolved {
            solved: self.merged.len(),
            unexplored: Vec::new(),
            sets: Vec::new(),
            edges: Vec::new(),
        };
        let root = graph.add_node(self.tracer);
        self.include(&mut graph, root, state, origin);

        // A kernel item's lookaheads are those that it had in each of the states before.
        while let Some(Unexplored {
            node,
            state,
            lookahead,
        }) = graph.unexplored.pop()
        {
            for incoming in self.layout.incoming(state) {
                let core = self.layout.core(incoming.source);
                let transition = incoming.transition as usize;
                let origin = self.tracer.before(core, transition, &[lookahead])?;
                self.tracer.spend(core, origin.inherited.len())?;
                self.include(&mut graph, node, incoming.source, &origin);
            }
        }

        propagate(&mut graph.sets, &graph.edges);
        self.merged.append(&mut graph.sets);
        Ok(self.merged[graph.solved + root].clone())
    }

    /// Makes `node` include an origin in `state`.
    fn include(&mut self, graph: &mut Unsolved, node: usize, state: StateId, origin: &Origin) {
        graph.sets[node].union_with(&origin.always);
        for &lookahead in &origin.inherited {
            let position = *self.positions.entry((state, lookahead)).or_insert_with(|| {
                let node = graph.add_node(self.tracer);
                graph.unexplored.push(Unexplored {
                    node,
                    state,
                    lookahead,
                });
                graph.solved + node
            });

            // A set from an earlier call is final, and needs no edge.
            match position.checked_sub(graph.solved) {
                Some(other) => graph.edges[node].push(other),
                None => _ = graph.sets[node].union_with(&self.merged[position]),
            }
        }
    }
}

/// The lookaheads that one call adds to [`Peeker::merged`], as a graph with nodes numbered from 0.
struct Unsolved {
    /// How many there were before.
    solved: usize,
    unexplored: Vec<Unexplored>,
    sets: Vec<TerminalSet>,
    /// For each node, those whose sets it includes.
    edges: Vec<Vec<usize>>,
}

/// A node whose edges are still to be found.
struct Unexplored {
    node: usize,
    state: StateId,
    lookahead: Lookahead,
}

impl Unsolved {
    fn add_node(&mut self, tracer: &Tracer) -> usize {
        self.sets.push(tracer.no_tokens());
        self.edges.push(Vec::new());
        self.sets.len() - 1
    }
}
