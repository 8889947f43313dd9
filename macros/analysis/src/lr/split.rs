//! Copies states until no contest's result depends on the path to it: the splitting phase of IELR
//! (Denny and Malloy, 2010).
//!
//! Lookaheads flow forward as in canonical LR, but only those that an annotation names. They join
//! the first copy of their target in which they change no winner and make no conflict.

use super::contest::Contest;
use super::cores::STATE_COST;
use super::lanes::{Annotation, Condition, Lanes, take_alike};
use super::layout::{Layout, Node};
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
    let (count, entries) = (layout.states.len(), tracer.cores.grammar.entries().len());
    let mut watches: Box<[Option<Watch>]> = (0..count).map(|_| None).collect();
    for (&state, annotations) in &lanes.annotations {
        watches[state] = Some(Watch::new(annotations, &lanes.contests));
    }
    let mut splitter = Splitter {
        watches: &watches,
        nodes: layout.states.to_vec(),
        copies: (0..count)
            .map(|original| StateCopy {
                original,
                context: None,
                next: None,
                queued: false,
            })
            .collect(),
        queue: VecDeque::new(),
        homes: HashMap::new(),
    };
    // Nothing flows into a start state, or into one that has no annotation.
    for (state, watch) in watches
        .iter()
        .enumerate()
        .filter(|(state, watch)| *state < entries || watch.is_none())
    {
        let watched = watch.as_ref().map_or(0, |watch| watch.lookaheads.len());
        splitter.copies[state].context = Some(vec![tracer.no_tokens(); watched]);
        splitter.enqueue(state);
    }
    while let Some(state) = splitter.queue.pop_front() {
        splitter.copies[state].queued = false;
        let targets = &layout.states[splitter.copies[state].original].targets;
        let mut transition = 0;
        while transition < targets.len() {
            if let Some(watch) = &watches[targets[transition] as usize] {
                splitter.follow(tracer, state, transition, watch)?;
            }
            transition += 1;
        }
    }
    Ok((splitter.nodes.len() > count).then(|| Layout::reachable(&splitter.nodes, entries)))
}

/// For each lookahead that a state watches, the watched tokens that it holds.
type Context = Vec<TerminalSet>;

/// What the copies of an annotated state must keep track of.
struct Watch<'a> {
    annotations: &'a BTreeMap<Annotation, TerminalSet>,
    contests: &'a [Contest],
    /// Sorted, each with the tokens that matter.
    lookaheads: Vec<(Lookahead, TerminalSet)>,
}

impl<'a> Watch<'a> {
    fn new(annotations: &'a BTreeMap<Annotation, TerminalSet>, contests: &'a [Contest]) -> Self {
        let mut watch = Self {
            annotations,
            contests,
            lookaheads: Vec::new(),
        };
        for (annotation, tokens) in annotations {
            for condition in &annotation.conditions {
                let Condition::InAny(lookaheads) = condition else {
                    continue;
                };
                for &lookahead in lookaheads {
                    match watch.position(lookahead) {
                        Ok(position) => _ = watch.lookaheads[position].1.union_with(tokens),
                        Err(position) => watch
                            .lookaheads
                            .insert(position, (lookahead, tokens.clone())),
                    }
                }
            }
        }
        watch
    }

    fn position(&self, lookahead: Lookahead) -> Result<usize, usize> {
        self.lookaheads
            .binary_search_by_key(&lookahead, |watched| watched.0)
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
        core: usize,
        contexts: [&Context; 2],
    ) -> Result<bool, Exhausted> {
        let mut differing = tracer.no_tokens();
        for (first, second) in contexts[0].iter().zip(contexts[1]) {
            for (one, other) in [(first, second), (second, first)] {
                let mut only_in_one = one.clone();
                only_in_one.subtract(other);
                differing.union_with(&only_in_one);
            }
        }
        tracer.spend(core, self.lookaheads.len() + self.annotations.len() / 8)?;
        for (annotation, tokens) in self
            .annotations
            .iter()
            .filter(|(_, tokens)| tokens.intersects(&differing))
        {
            tracer.spend(core, 2 * annotation.conditions.len())?;
            let claimed = contexts.map(|context| {
                let claimed = annotation.conditions.iter().map(|condition| {
                    let Condition::InAny(lookaheads) = condition else {
                        return tokens.clone();
                    };
                    let mut set = tracer.no_tokens();
                    self.gather(context, lookaheads, &mut set);
                    set
                });
                claimed.collect::<Vec<_>>()
            });
            let claimed: Vec<_> = claimed.iter().flatten().collect();
            let mut untried = tokens.clone();
            untried.intersect_with(&differing);
            while let Some((_, made)) = take_alike(&mut untried, &claimed) {
                let (first, second) = made.split_at(annotation.conditions.len());
                if !self.contests[annotation.contest].can_merge(first, second) {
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
    nodes: Vec<Node>,
    copies: Vec<StateCopy>,
    /// The states whose context has grown since their transitions were followed.
    queue: VecDeque<usize>,
    /// For an old state and a context, the copy that took it. Later merges keep it fit for that
    /// context.
    homes: HashMap<(usize, Context), usize>,
}

struct StateCopy {
    original: usize,
    /// `None` until a transition leads here.
    context: Option<Context>,
    /// The next copy of the same state.
    next: Option<usize>,
    queued: bool,
}

impl Splitter<'_> {
    /// Passes a state's context along one transition, and points that at a copy of its target which
    /// can take it.
    fn follow(
        &mut self,
        tracer: &mut Tracer,
        state: usize,
        transition: usize,
        watch: &Watch,
    ) -> Result<(), Exhausted> {
        let (core, source) = (self.nodes[state].core, &self.copies[state]);
        let mut context = Vec::with_capacity(watch.lookaheads.len());
        for (lookahead, tokens) in &watch.lookaheads {
            let origin = tracer.before(core, transition, &[*lookahead])?;
            let mut set = origin.always.clone();
            if let (Some(watch), Some(context)) = (&self.watches[source.original], &source.context)
            {
                watch.gather(context, &origin.inherited, &mut set);
            }
            set.intersect_with(tokens);
            context.push(set);
        }

        let current = self.nodes[state].targets[transition] as usize;
        let key = (self.copies[current].original, context);
        let target = match self.homes.get(&key) {
            Some(&home) => home,
            None => {
                let home = self.find_home(tracer, current, &key.1, watch)?;
                self.homes.insert(key, home);
                home
            }
        };
        self.nodes[state].targets[transition] = target as u32;
        Ok(())
    }

    /// Merges `context` into `current` if it can, or else into another copy of that state, which
    /// may be a new one.
    fn find_home(
        &mut self,
        tracer: &mut Tracer,
        current: usize,
        context: &Context,
        watch: &Watch,
    ) -> Result<usize, Exhausted> {
        if self.join(tracer, current, context, watch)? {
            return Ok(current);
        }
        let mut target = self.copies[current].original;
        while target == current || !self.join(tracer, target, context, watch)? {
            target = match self.copies[target].next {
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
        state: usize,
        context: &Context,
        watch: &Watch,
    ) -> Result<bool, Exhausted> {
        let mut grew = false;
        match &mut self.copies[state].context {
            Some(known)
                if watch.compatible(tracer, self.nodes[state].core, [known, context])? =>
            {
                known
                    .iter_mut()
                    .zip(context)
                    .for_each(|(known, added)| grew |= known.union_with(added));
            }
            Some(_) => return Ok(false),
            unreached => (*unreached, grew) = (Some(context.clone()), true),
        }
        if grew {
            self.enqueue(state);
        }
        Ok(true)
    }

    fn add_copy_after(&mut self, tracer: &mut Tracer, last: usize) -> Result<usize, Exhausted> {
        let (node, new) = (self.nodes[last].clone(), self.nodes.len());
        tracer.spend(node.core, STATE_COST + node.targets.len())?;
        self.nodes.push(node);
        self.copies.push(StateCopy {
            original: self.copies[last].original,
            context: None,
            next: None,
            queued: false,
        });
        self.copies[last].next = Some(new);
        Ok(new)
    }

    fn enqueue(&mut self, state: usize) {
        if !std::mem::replace(&mut self.copies[state].queued, true) {
            self.queue.push_back(state);
        }
    }
}
