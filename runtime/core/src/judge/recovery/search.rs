//! Looks for a cheapest repair, after Diekmann and Tratt, "Don't panic! Better, fewer, syntax
//! errors for LR parsers" (2020).
//!
//! As in their CPCT+, edits are tried in order of number until some let three tokens pass, and the
//! one that then parses furthest wins. A slip often shows only some tokens later, so as in Burke
//! and Fisher (1987) single edits are also tried before the error. And since a wrong bracket shows
//! only much later, rivals run on until one is left.

use super::{BACKUP, Mender, Patch};
use crate::step::{Graph, Map, Site, Survey, Thread, Window};
use crate::tables::Terminal;
use crate::tokens::{END, INVALID};
use alloc::{vec, vec::Vec};

/// How many tokens must pass after a repair.
pub(super) const PROOF: usize = 3;
/// How many edits one repair may have.
const MOST_EDITS: usize = 8;
/// How many repairs are kept for ordered choice, which the search only approximates.
const SPARES: usize = 4;

/// The search for one error's repair.
pub(super) struct Search<'a, 'input> {
    pub mender: &'a Mender,
    pub graph: &'a mut Graph,
    pub tokens: &'a mut Window<'input>,
    pub site: &'a Site,
    allowance: usize,
    /// The configurations that edits have led to.
    seen: Map,
}

/// Some edits, and where they have led.
#[derive(Clone)]
pub(super) struct Attempt {
    pub patches: Vec<Patch>,
    pub threads: Vec<Thread>,
    pub position: usize,
}

impl<'a, 'input> Search<'a, 'input> {
    pub fn new(
        mender: &'a Mender,
        survey: &'a mut Survey<'input>,
        site: &'a Site,
        allowance: usize,
    ) -> Self {
        Self {
            mender,
            graph: &mut survey.graph,
            tokens: &mut survey.tokens,
            site,
            allowance,
            seen: Map::default(),
        }
    }

    /// Ways to get past the error, the best first.
    pub fn plans(mut self) -> Vec<Vec<Patch>> {
        let wanted = if self.graph.tables.is_peg() {
            SPARES
        } else {
            1
        };
        let working = self.cheapest();
        let mut plans = self.race(working);
        plans.truncate(wanted);
        // The author's `error` alternatives beat any repair that loses or reinterprets much.
        let is_slight = |patches: &Vec<Patch>| {
            let lost: usize = patches.iter().map(|patch| patch.positions.len()).sum();
            patches.len() <= 2 && lost <= 1 && patches[0].positions.start >= self.site.position
        };
        if !plans.first().is_some_and(is_slight) {
            plans.splice(0..0, self.region());
        }
        if plans.is_empty() || wanted > 1 {
            plans.extend(self.skip(0));
        }
        if wanted > 1 {
            plans.extend((0..SPARES).filter_map(|power| self.skip(1 << (2 * power))));
        }
        plans
    }

    /// The repairs with the fewest edits, and those with one more in the same place, in order of
    /// preference.
    fn cheapest(&mut self) -> Vec<Attempt> {
        let (error, limit) = (self.site.position, self.graph.work + self.allowance / 2);
        let (mut working, mut open) = (Vec::new(), vec![self.start_at(error)]);
        for count in 1..=MOST_EDITS {
            let is_extra = !working.is_empty();
            for attempt in core::mem::take(&mut open) {
                if self.graph.work > limit {
                    return working;
                }
                // With a repair in hand, an edit further on would only hide the next error.
                if !is_extra
                    || attempt
                        .patches
                        .last()
                        .is_some_and(|last| last.positions.end == attempt.position)
                {
                    self.extend(&attempt, &mut working, &mut open);
                }
            }
            if count == 1 {
                let earliest = self
                    .site
                    .earliest()
                    .max(self.mender.settled)
                    .max(error.saturating_sub(BACKUP));
                for position in (earliest..error).rev() {
                    if self.graph.work <= limit && self.tokens.token(error).terminal != INVALID {
                        self.extend(&self.start_at(position), &mut working, &mut Vec::new());
                    }
                }
            }
            if is_extra {
                break;
            }
        }
        working
    }

    pub fn start_at(&self, position: usize) -> Attempt {
        Attempt {
            patches: Vec::new(),
            threads: self.site.before(position).to_vec(),
            position,
        }
    }

    /// Tries each way to add one edit to `attempt`.
    fn extend(&mut self, attempt: &Attempt, working: &mut Vec<Attempt>, open: &mut Vec<Attempt>) {
        let at = attempt.position;
        let (mut edits, mut replacements) = (Vec::new(), Vec::new());
        let can_remove = self.tokens.token(at).terminal != END;
        for &terminal in &self.mender.insertable {
            let threads = self.graph.after(&attempt.threads, terminal);
            if !threads.is_empty() {
                replacements.extend(can_remove.then(|| (at + 1, Some(terminal), threads.clone())));
                edits.push((at, Some(terminal), threads));
            }
        }
        if can_remove {
            let has_value = |terminal: Option<Terminal>| {
                terminal.is_some_and(|id| self.graph.tables.terminal(id).has_value)
            };
            edits.insert(
                edits.partition_point(|edit| !has_value(edit.1)),
                (at + 1, None, attempt.threads.clone()),
            );
        }
        edits.append(&mut replacements);
        for (position, terminal, threads) in edits {
            if self.seen.is_new(self.graph.hash(&threads), position as u32) {
                let mut patches = attempt.patches.clone();
                patches.push(Patch {
                    positions: at..position,
                    terminal,
                    skipped: false,
                });
                let edited = Attempt {
                    patches,
                    threads,
                    position,
                };
                if self.passes(&edited, PROOF, open) {
                    working.push(edited.clone());
                }
                open.push(edited);
            }
        }
    }

    /// Whether `count` tokens pass, after both the edits and the error. If not, `partial` gets the
    /// steps on the way.
    pub fn passes(&mut self, attempt: &Attempt, count: usize, partial: &mut Vec<Attempt>) -> bool {
        let (first, known) = (attempt.position.max(self.site.position), partial.len());
        let mut threads = attempt.threads.clone();
        for position in attempt.position..first + count {
            let terminal = self.tokens.token(position).terminal;
            // An invalid token is an error of its own.
            if terminal == INVALID && position > first {
                break;
            }
            threads = self.graph.after(&threads, terminal);
            if threads.is_empty() {
                return false;
            }
            if terminal == END {
                break;
            }
            if position >= first {
                partial.push(Attempt {
                    patches: attempt.patches.clone(),
                    threads: threads.clone(),
                    position: position + 1,
                });
            }
        }
        partial.truncate(known);
        true
    }

    /// Runs all on together, and orders them by how far they get. Of two that meet, the later drops
    /// out.
    fn race(&mut self, mut rivals: Vec<Attempt>) -> Vec<Vec<Patch>> {
        let limit = self.graph.work + self.allowance / 2;
        let mut position = rivals.iter().map(|rival| rival.position).min().unwrap_or(0);
        let mut beaten: Vec<Vec<Patch>> = Vec::new();
        while rivals.len() > 1
            && (self.graph.work <= limit || position < self.site.position + PROOF)
        {
            let (terminal, known) = (self.tokens.token(position).terminal, beaten.len());
            self.seen.clear();
            rivals.retain_mut(|rival| {
                if rival.position > position {
                    return true;
                }
                rival.threads = self.graph.after(&rival.threads, terminal);
                let goes_on = !rival.threads.is_empty()
                    && self.seen.is_new(self.graph.hash(&rival.threads), 0);
                if !goes_on {
                    beaten.push(core::mem::take(&mut rival.patches));
                }
                goes_on
            });
            beaten[known..].reverse();
            if terminal == END {
                break;
            }
            position += 1;
        }
        rivals
            .into_iter()
            .map(|rival| rival.patches)
            .chain(beaten.into_iter().rev())
            .collect()
    }
}
