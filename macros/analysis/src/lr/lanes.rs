//! Follows contests back through an automaton, to note in each state which lookaheads can sway
//! them.
//!
//! This is the annotation phase of IELR (Denny and Malloy, 2010), with two departures: tokens that
//! are contested alike travel together as a set, and a contest may be about the token after a
//! prefix, which makes it serve LR(k) too.

use super::contest::{Claim, Contest};
use super::layout::{Incoming, Layout};
use super::origins::{Lookahead, Origin, Tracer};
use crate::{Exhausted, Ruling, TerminalSet};
use std::collections::{BTreeMap, HashMap};
use std::rc::Rc;

/// A contest for some tokens in one state.
#[derive(Clone)]
pub(super) struct Question {
    pub state: usize,
    pub contest: Contest,
    pub tokens: TerminalSet,
    /// For each claim, the tokens for which it is made.
    pub origins: Vec<Rc<Origin>>,
}

/// How far back to follow a contest.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Until {
    /// Until the path so far fixes the winner.
    WinnerKnown,
    /// Until it fixes every claim. The search ends at the first path on which two are made.
    ClaimsKnown,
}

/// A contest further on, seen from one state.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Annotation {
    /// A position in [`Lanes::contests`].
    pub contest: usize,
    /// One for each claim.
    pub conditions: Vec<Condition>,
}

/// When a claim to a token is made.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Condition {
    Always,
    /// When one of these lookaheads of the state's kernel holds the token.
    InAny(Vec<Lookahead>),
}

/// The annotations of a layout.
pub(super) struct Lanes {
    pub contests: Vec<Contest>,
    /// For each state that has any, its annotations with the tokens that they are about.
    pub annotations: BTreeMap<usize, BTreeMap<Annotation, TerminalSet>>,
    /// Whether [`Until::ClaimsKnown`] ended early, at a conflict that no splitting can remove.
    pub hopeless: bool,
    until: Until,
    /// Annotations, with those of their tokens that have not been followed further back.
    pending: Vec<(usize, Annotation, TerminalSet)>,
}

impl Lanes {
    pub fn trace(
        tracer: &mut Tracer,
        layout: &Layout,
        questions: &[Question],
        until: Until,
    ) -> Result<Self, Exhausted> {
        let mut lanes = Self {
            contests: Vec::new(),
            annotations: BTreeMap::new(),
            hopeless: false,
            until,
            pending: Vec::new(),
        };
        let mut contest_ids = HashMap::new();
        for question in questions {
            let contest = *contest_ids.entry(&question.contest).or_insert_with(|| {
                lanes.contests.push(question.contest.clone());
                lanes.contests.len() - 1
            });
            lanes.add(
                question.state,
                contest,
                question.tokens.clone(),
                &question.origins,
            );
        }
        while let Some((state, annotation, tokens)) = lanes.pending.pop() {
            for &Incoming {
                state: before,
                transition,
            } in layout.incoming(state)
            {
                if lanes.hopeless {
                    return Ok(lanes);
                }
                let core = layout.states[before as usize].core;
                tracer.spend(core, 2 * annotation.conditions.len())?;
                let mut origins = Vec::with_capacity(annotation.conditions.len());
                for condition in &annotation.conditions {
                    origins.push(match condition {
                        Condition::Always => Rc::new(Origin {
                            always: tokens.clone(),
                            inherited: Vec::new(),
                        }),
                        Condition::InAny(lookaheads) => {
                            tracer.before(core, transition as usize, lookaheads)?
                        }
                    });
                }
                lanes.add(
                    before as usize,
                    annotation.contest,
                    tokens.clone(),
                    &origins,
                );
            }
        }
        Ok(lanes)
    }

    /// Annotates `state`, once for each group of `tokens` for which the same claims are always
    /// made.
    fn add(
        &mut self,
        state: usize,
        contest: usize,
        mut tokens: TerminalSet,
        origins: &[Rc<Origin>],
    ) {
        let always: Vec<_> = origins.iter().map(|origin| &origin.always).collect();
        while let Some((mut group, mut made)) = take_alike(&mut tokens, &always) {
            if self.is_decided(contest, &mut made, origins) {
                continue;
            }
            let conditions = origins
                .iter()
                .zip(made)
                .map(|(origin, always)| match always {
                    true => Condition::Always,
                    false => Condition::InAny(origin.inherited.clone()),
                });
            let annotation = Annotation {
                contest,
                conditions: conditions.collect(),
            };
            let of_state = self.annotations.entry(state).or_default();
            if let Some(known) = of_state.get_mut(&annotation) {
                group.subtract(known);
                known.union_with(&group);
            } else {
                of_state.insert(annotation.clone(), group.clone());
            }
            if !group.is_empty() {
                self.pending.push((state, annotation, group));
            }
        }
    }

    /// Whether there is no need to look further back, given the claims that are `made` for certain.
    fn is_decided(&mut self, contest: usize, made: &mut [bool], origins: &[Rc<Origin>]) -> bool {
        let contest = &self.contests[contest];
        let is_open =
            |made: &[bool], claim: usize| !made[claim] && !origins[claim].inherited.is_empty();
        self.hopeless |= self.until == Until::ClaimsKnown && contest.outcome(made).conflict;
        if !(0..made.len()).any(|claim| is_open(made, claim)) {
            return true;
        }
        // Two claims that lose to a third's `nonassoc` are still in conflict, so merging must know
        // of each.
        let rejects = |claim: &Claim| claim.precedence == Some(Ruling::Reject);
        if self.until == Until::ClaimsKnown || made.len() > 2 && contest.claims.iter().any(rejects)
        {
            return false;
        }
        // If no single claim changes the winner, neither do several.
        let winner = contest.outcome(made).winner;
        (0..made.len()).all(|claim| {
            !is_open(made, claim) || {
                made[claim] = true;
                let swayed = contest.outcome(made).winner;
                made[claim] = false;
                swayed == winner
            }
        })
    }
}

/// Takes out of `tokens` the first one, and all others that are in the same of `sets`. Also tells
/// which sets those are.
pub(super) fn take_alike(
    tokens: &mut TerminalSet,
    sets: &[&TerminalSet],
) -> Option<(TerminalSet, Vec<bool>)> {
    let sample = tokens.iter().next()?;
    let (mut alike, mut within) = (tokens.clone(), Vec::with_capacity(sets.len()));
    for set in sets {
        within.push(set.contains(sample));
        if set.contains(sample) {
            alike.intersect_with(set)
        } else {
            alike.subtract(set)
        }
    }
    tokens.subtract(&alike);
    Some((alike, within))
}
