//! Follows contests back through an automaton, to note in each state which lookaheads can sway
//! them. A path along which a contest is followed is a **lane**.
//!
//! ```text
//! s = "a" x "c" | "a" y "d" | "b" y "c" | "b" x "d";
//! x = "e";
//! y = "e";
//! ```
//!
//! The state after `"e"` gets the annotation "`x` claims `"c"` if the lookaheads of `x = "e" ·`
//! hold it, and `y` does if those of `y = "e" ·` do". One step back, after `"a"`, it is certain
//! that `x` claims `"c"` and `y` does not, so that state needs no annotation and the lane ends.
//!
//! This is the annotation phase of IELR (Denny and Malloy, 2010), with two departures: tokens that
//! are contested alike travel together as a set, and a contest may be about the token after a
//! prefix, which makes it serve LR(k) too.

use super::StateId;
use super::contest::{Claim, Contest};
use super::layout::{Incoming, Layout};
use super::origins::{Lookahead, Origin, Tracer};
use crate::{Exhausted, Ruling, TerminalSet};
use std::collections::{BTreeMap, HashMap};
use std::rc::Rc;

crate::id! {
    /// A position in [`Lanes::contests`].
    ContestId
}

/// A contest for some tokens in one state.
#[derive(Clone)]
pub(super) struct Question {
    pub state: StateId,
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
    pub contest: ContestId,
    /// One for each claim.
    pub conditions: Vec<Condition>,
}

/// When a claim to a token is made.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Condition {
    Always,
    /// When one of these lookaheads of the state's kernel holds the token. With none, it is never
    /// made.
    InAny(Vec<Lookahead>),
}

/// The annotations of a layout.
pub(super) struct Lanes {
    pub contests: Vec<Contest>,
    /// For each state that has any, its annotations with the tokens that they are about.
    pub annotations: BTreeMap<StateId, BTreeMap<Annotation, TerminalSet>>,
    /// Whether [`Until::ClaimsKnown`] ended early, at a conflict that no splitting can remove.
    pub hopeless: bool,
    until: Until,
    pending: Vec<Unfollowed>,
}

/// An annotation, with those of its tokens that have not been followed further back.
struct Unfollowed {
    state: StateId,
    annotation: Annotation,
    tokens: TerminalSet,
}

impl Lanes {
    /// Annotates every state whose lookaheads can change the answer to one of `questions`.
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

        // Equal contests share an id, so that their annotations merge where their lanes meet.
        let mut contest_ids = HashMap::new();
        for question in questions {
            let contest = *contest_ids.entry(&question.contest).or_insert_with(|| {
                lanes.contests.push(question.contest.clone());
                ContestId::new(lanes.contests.len() - 1)
            });
            lanes.add(
                question.state,
                contest,
                question.tokens.clone(),
                &question.origins,
            );
        }

        while let Some(unfollowed) = lanes.pending.pop() {
            for &incoming in layout.incoming(unfollowed.state) {
                if lanes.hopeless {
                    return Ok(lanes);
                }
                lanes.step_back(tracer, layout, &unfollowed, incoming)?;
            }
        }
        Ok(lanes)
    }

    /// Restates an annotation in terms of the state before one transition.
    fn step_back(
        &mut self,
        tracer: &mut Tracer,
        layout: &Layout,
        unfollowed: &Unfollowed,
        incoming: Incoming,
    ) -> Result<(), Exhausted> {
        let Unfollowed {
            annotation, tokens, ..
        } = unfollowed;
        let core = layout.core(incoming.source);
        tracer.spend(core, 2 * annotation.conditions.len())?;

        let mut origins = Vec::with_capacity(annotation.conditions.len());
        for condition in &annotation.conditions {
            origins.push(match condition {
                Condition::Always => Rc::new(Origin::of(tokens.clone())),
                Condition::InAny(lookaheads) => {
                    tracer.before(core, incoming.transition as usize, lookaheads)?
                }
            });
        }

        self.add(
            incoming.source,
            annotation.contest,
            tokens.clone(),
            &origins,
        );
        Ok(())
    }

    /// Annotates `state`, once for each group of `tokens` for which the same claims are always
    /// made.
    fn add(
        &mut self,
        state: StateId,
        contest: ContestId,
        mut tokens: TerminalSet,
        origins: &[Rc<Origin>],
    ) {
        let always: Vec<_> = origins.iter().map(|origin| &origin.always).collect();
        while let Some(alike) = take_alike(&mut tokens, &always) {
            let mut group = alike.tokens;
            let mut made = alike.within;

            if self.until == Until::ClaimsKnown {
                self.hopeless |= self.contests[contest.index()].outcome(&made).conflict;
            }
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

            // Only the tokens that are new here go on, which is what ends a lane that loops.
            let of_state = self.annotations.entry(state).or_default();
            if let Some(known) = of_state.get_mut(&annotation) {
                group.subtract(known);
                known.union_with(&group);
            } else {
                of_state.insert(annotation.clone(), group.clone());
            }
            if !group.is_empty() {
                self.pending.push(Unfollowed {
                    state,
                    annotation,
                    tokens: group,
                });
            }
        }
    }

    /// Whether there is no need to look further back, given the claims that are `made` for certain.
    /// `made` is left as it was.
    fn is_decided(&self, contest: ContestId, made: &mut [bool], origins: &[Rc<Origin>]) -> bool {
        let contest = &self.contests[contest.index()];

        // A claim is open if it is not certain, but an earlier state could still bring it about.
        let is_open =
            |made: &[bool], claim: usize| !made[claim] && !origins[claim].inherited.is_empty();
        if !(0..made.len()).any(|claim| is_open(made, claim)) {
            return true;
        }
        if self.until == Until::ClaimsKnown {
            return false;
        }

        // Two claims that lose to a third's `nonassoc` are still in conflict, so merging must know
        // of each.
        let rejects = |claim: &Claim| claim.precedence == Some(Ruling::Reject);
        if made.len() > 2 && contest.claims.iter().any(rejects) {
            return false;
        }

        // If no single claim changes the winner, neither do several.
        let winner = contest.outcome(made).winner;
        for claim in 0..made.len() {
            if is_open(made, claim) {
                made[claim] = true;
                let swayed = contest.outcome(made).winner;
                made[claim] = false;
                if swayed != winner {
                    return false;
                }
            }
        }
        true
    }
}

/// Tokens that some sets do not tell apart.
pub(super) struct Alike {
    pub tokens: TerminalSet,
    /// For each of the sets, whether it holds them.
    pub within: Vec<bool>,
}

/// Takes out of `tokens` the first one, and all others that are in the same of `sets`.
pub(super) fn take_alike(tokens: &mut TerminalSet, sets: &[&TerminalSet]) -> Option<Alike> {
    let sample = tokens.iter().next()?;

    let mut alike = Alike {
        tokens: tokens.clone(),
        within: Vec::with_capacity(sets.len()),
    };
    for set in sets {
        let within = set.contains(sample);
        if within {
            alike.tokens.intersect_with(set);
        } else {
            alike.tokens.subtract(set);
        }
        alike.within.push(within);
    }

    tokens.subtract(&alike.tokens);
    Some(alike)
}
