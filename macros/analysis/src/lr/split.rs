//! Copies states until no contest's result depends on the path to it: the splitting phase of IELR
//! (Denny and Malloy, 2010).
//!
//! ```text
//! s = "a" x "c" | "a" y "d" | "b" y "c" | "b" x "d";
//! x = "e";
//! y = "e";
//! ```
//!
//! Lookaheads flow forward as in canonical LR, but only those that an annotation names. They join
//! the first copy of their target in which they change no winner and make no conflict. Here
//! `"a" "e"` brings `"c"` for `x`, and keeps the state that LALR has. `"b" "e"` brings `"c"` for
//! `y`, which would make a conflict there, so it gets a copy of its own.

use super::StateId;
use super::contest::Contest;
use super::cores::{CoreId, STATE_COST};
use super::lanes::{Annotation, Condition, Lanes, take_alike};
use super::layout::{CoreCopy, Layout};
use super::origins::{Lookahead, Tracer};
use crate::{Exhausted, TerminalSet};
use std::collections::{BTreeMap, HashMap, VecDeque};

/// The layout with as many copies as `lanes` call for, or `None` if they call for none.
pub(super) fn split(
    tracer: &mut Tracer,
    layout: &Layout,
    lanes: &Lanes,
) -> Result<Option<Layout>, Exhausted> {
    if lanes.annotations.is_empty() {
        return Ok(None);
    }
    let count = layout.states.len();
    let entries = tracer.cores.grammar.entries().len();

    let mut watches: Box<[Option<Watch>]> = (0..count).map(|_| None).collect();
    for (state, annotations) in &lanes.annotations {
        watches[state.index()] = Some(Watch::new(annotations, &lanes.contests));
    }
    let mut splitter = Splitter {
        watches: &watches,
        states: layout.states.to_vec(),
        progress: (0..count).map(StateId::new).map(Progress::new).collect(),
        queue: VecDeque::new(),
        homes: HashMap::new(),
    };

    // Nothing flows into a start state, or into one that has no annotation.
    for (state, watch) in watches.iter().enumerate() {
        if state < entries || watch.is_none() {
            let watched = watch.as_ref().map_or(0, |watch| watch.watched.len());
            splitter.progress[state].context = Some(vec![tracer.no_tokens(); watched]);
            splitter.enqueue(StateId::new(state));
        }
    }

    while let Some(state) = splitter.queue.pop_front() {
        let progress = &mut splitter.progress[state.index()];
        progress.queued = false;

        // Watches go by old state, and the copy's own targets may have been pointed at new ones.
        let targets = &layout.states[progress.original.index()].targets;
        let mut transition = 0;
        while transition < targets.len() {
            if let Some(watch) = &watches[targets[transition].index()] {
                splitter.follow(tracer, state, transition, watch)?;
            }
            transition += 1;
        }
    }

    // A copy is left behind when every transition to it has been pointed elsewhere.
    let any_split = splitter.states.len() > count;
    Ok(any_split.then(|| Layout::reachable(&splitter.states, entries)))
}

/// For each lookahead that a state watches, the watched tokens that it holds.
type Context = Vec<TerminalSet>;

/// What the copies of an annotated state must keep track of.
struct Watch<'a> {
    annotations: &'a BTreeMap<Annotation, TerminalSet>,
    contests: &'a [Contest],
    /// Sorted by lookahead.
    watched: Vec<Watched>,
}

/// A lookahead that some annotation names.
struct Watched {
    lookahead: Lookahead,
    /// The tokens that those annotations are about. No other can sway a contest.
    tokens: TerminalSet,
}

impl<'a> Watch<'a> {
    fn new(annotations: &'a BTreeMap<Annotation, TerminalSet>, contests: &'a [Contest]) -> Self {
        let mut watch = Self {
            annotations,
            contests,
            watched: Vec::new(),
        };
        for (annotation, tokens) in annotations {
            for condition in &annotation.conditions {
                if let Condition::InAny(lookaheads) = condition {
                    for &lookahead in lookaheads {
                        watch.add(lookahead, tokens);
                    }
                }
            }
        }
        watch
    }

    fn add(&mut self, lookahead: Lookahead, tokens: &TerminalSet) {
        match self.position(lookahead) {
            Ok(position) => _ = self.watched[position].tokens.union_with(tokens),
            Err(position) => {
                let tokens = tokens.clone();
                self.watched.insert(position, Watched { lookahead, tokens });
            }
        }
    }

    fn position(&self, lookahead: Lookahead) -> Result<usize, usize> {
        self.watched
            .binary_search_by_key(&lookahead, |watched| watched.lookahead)
    }

    /// Adds to `set` what `context` holds for any of `lookaheads`.
    fn gather(&self, context: &Context, lookaheads: &[Lookahead], set: &mut TerminalSet) {
        for &lookahead in lookaheads {
            if let Ok(position) = self.position(lookahead) {
                set.union_with(&context[position]);
            }
        }
    }

    /// Whether one state can stand for both contexts.
    fn compatible(
        &self,
        tracer: &mut Tracer,
        core: CoreId,
        first: &Context,
        second: &Context,
    ) -> Result<bool, Exhausted> {
        debug_assert_eq!(first.len(), second.len());

        // A token on which the contexts agree has the same contests in both.
        let mut differing = tracer.no_tokens();
        for (first, second) in first.iter().zip(second) {
            for (one, other) in [(first, second), (second, first)] {
                let mut only_in_one = one.clone();
                only_in_one.subtract(other);
                differing.union_with(&only_in_one);
            }
        }
        tracer.spend(core, self.watched.len() + self.annotations.len() / 8)?;

        for (annotation, tokens) in self.annotations {
            if !tokens.intersects(&differing) {
                continue;
            }
            tracer.spend(core, 2 * annotation.conditions.len())?;

            // The tokens for which each claim is made in the first context, and then in the second.
            let mut claimed = Vec::new();
            for context in [first, second] {
                for condition in &annotation.conditions {
                    let mut set = tracer.no_tokens();
                    match condition {
                        Condition::Always => _ = set.union_with(tokens),
                        Condition::InAny(lookaheads) => self.gather(context, lookaheads, &mut set),
                    }
                    claimed.push(set);
                }
            }
            let claimed: Vec<_> = claimed.iter().collect();

            // Tokens with the same claims have the same contest, so one test serves each such
            // group.
            let mut untried = tokens.clone();
            untried.intersect_with(&differing);
            while let Some(alike) = take_alike(&mut untried, &claimed) {
                let (in_first, in_second) = alike.within.split_at(annotation.conditions.len());
                if !self.contests[annotation.contest.index()].can_merge(in_first, in_second) {
                    return Ok(false);
                }
            }
        }
        Ok(true)
    }
}

/// The new states. The first copy of each old state has its number.
struct Splitter<'a> {
    /// By old state.
    watches: &'a [Option<Watch<'a>>],
    states: Vec<CoreCopy>,
    /// By new state.
    progress: Vec<Progress>,
    /// The states whose context has grown since their transitions were followed.
    queue: VecDeque<StateId>,
    /// For an old state and a context, the copy that took it. Later merges keep it fit for that
    /// context.
    homes: HashMap<(StateId, Context), StateId>,
}

/// What is known of a new state so far.
struct Progress {
    /// The old state that it is a copy of.
    original: StateId,
    /// `None` until a transition leads here.
    context: Option<Context>,
    /// The next copy of the same old state.
    next: Option<StateId>,
    queued: bool,
}

impl Progress {
    fn new(original: StateId) -> Self {
        Self {
            original,
            context: None,
            next: None,
            queued: false,
        }
    }
}

impl Splitter<'_> {
    /// Passes a state's context along one transition, and points that at a copy of its target which
    /// can take it. `watch` is the target's.
    fn follow(
        &mut self,
        tracer: &mut Tracer,
        state: StateId,
        transition: usize,
        watch: &Watch,
    ) -> Result<(), Exhausted> {
        let core = self.states[state.index()].core;
        let source = &self.progress[state.index()];

        // Tokens that sway no contest are left out, so that contexts which differ only in those are
        // equal.
        let mut context = Vec::with_capacity(watch.watched.len());
        for watched in &watch.watched {
            let origin = tracer.before(core, transition, &[watched.lookahead])?;
            let mut set = origin.always.clone();
            if let Some(source_watch) = &self.watches[source.original.index()]
                && let Some(source_context) = &source.context
            {
                source_watch.gather(source_context, &origin.inherited, &mut set);
            }
            set.intersect_with(&watched.tokens);
            context.push(set);
        }

        let current = self.states[state.index()].targets[transition];
        let key = (self.progress[current.index()].original, context);
        let target = match self.homes.get(&key) {
            Some(&home) => home,
            None => {
                let (_, context) = &key;
                let home = self.find_home(tracer, current, context, watch)?;
                self.homes.insert(key, home);
                home
            }
        };

        debug_assert_eq!(
            self.states[target.index()].core,
            self.states[current.index()].core
        );
        self.states[state.index()].targets[transition] = target;
        Ok(())
    }

    /// Merges `context` into `current` if it can, or else into another copy of that state, which
    /// may be a new one.
    fn find_home(
        &mut self,
        tracer: &mut Tracer,
        current: StateId,
        context: &Context,
        watch: &Watch,
    ) -> Result<StateId, Exhausted> {
        if self.join(tracer, current, context, watch)? {
            return Ok(current);
        }

        // A new copy takes any context, so this ends.
        let mut target = self.progress[current.index()].original;
        while target == current || !self.join(tracer, target, context, watch)? {
            target = match self.progress[target.index()].next {
                Some(next) => next,
                None => self.add_copy_after(tracer, target)?,
            };
        }
        Ok(target)
    }

    /// Merges `context` into that of `state`, if they are compatible.
    fn join(
        &mut self,
        tracer: &mut Tracer,
        state: StateId,
        context: &Context,
        watch: &Watch,
    ) -> Result<bool, Exhausted> {
        let core = self.states[state.index()].core;
        let progress = &mut self.progress[state.index()];
        let Some(known) = &mut progress.context else {
            progress.context = Some(context.clone());
            self.enqueue(state);
            return Ok(true);
        };
        if !watch.compatible(tracer, core, known, context)? {
            return Ok(false);
        }

        let mut grew = false;
        for (known, added) in known.iter_mut().zip(context) {
            grew |= known.union_with(added);
        }
        if grew {
            self.enqueue(state);
        }
        Ok(true)
    }

    /// Adds one more copy of the state whose last copy is `last`.
    fn add_copy_after(&mut self, tracer: &mut Tracer, last: StateId) -> Result<StateId, Exhausted> {
        let copy = self.states[last.index()].clone();
        tracer.spend(copy.core, STATE_COST + copy.targets.len())?;

        let new = StateId::new(self.states.len());
        let original = self.progress[last.index()].original;
        self.states.push(copy);
        self.progress.push(Progress::new(original));
        self.progress[last.index()].next = Some(new);
        Ok(new)
    }

    fn enqueue(&mut self, state: StateId) {
        if !std::mem::replace(&mut self.progress[state.index()].queued, true) {
            self.queue.push_back(state);
        }
    }
}
