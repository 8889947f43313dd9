//! Gets past an error that no few edits mend, by leaving tokens out.

use super::Patch;
use super::search::{Attempt, PROOF, Search};
use crate::step::Map;
use crate::tables::Terminal;
use crate::tokens::END;
use alloc::{vec, vec::Vec};

/// How many places to go on from are tried for each token, apart from the end of the input.
const MOST_ANCHORS: usize = 32;
/// How many skipped tokens are held before they are made one, so that garbage takes no memory.
const LONGEST_HELD: usize = 4096;

impl Search<'_, '_> {
    /// Turns the fewest tokens around the error into one `error`, where an alternative takes that.
    pub fn region(&mut self) -> Option<Vec<Patch>> {
        let (error, at) = (self.mender.error?, self.site.position);
        let (mut anchors, mut seen) = (Vec::new(), Map::default());
        for position in (self.site.earliest()..=at).rev() {
            let threads = self.graph.after(self.site.before(position), error);
            if !threads.is_empty()
                && anchors.len() < MOST_ANCHORS
                && seen.is_new(self.graph.hash(&threads), 0)
            {
                anchors.push((
                    position,
                    Attempt {
                        patches: Vec::new(),
                        threads,
                        position,
                    },
                ));
            }
        }
        let mut best = None;
        for end in at.. {
            for (start, anchor) in &mut anchors {
                anchor.position = end;
                // One token after the one that ends the region is enough, so that the next error
                // gets its own.
                if best
                    .as_ref()
                    .is_none_or(|best: &core::ops::Range<usize>| end - *start < best.len())
                    && self.passes(anchor, PROOF - 1, &mut Vec::new())
                {
                    best = Some(*start..end);
                }
            }
            let is_beaten = best.as_ref().is_some_and(|best| end - at >= best.len());
            if anchors.is_empty() || is_beaten || self.tokens.token(end).terminal == END {
                break;
            }
        }
        Some(vec![Patch {
            positions: best?,
            terminal: Some(error),
            skipped: true,
        }])
    }

    /// Skips at least `least` tokens, up to one that can follow once some of what is open has been
    /// finished, after Röhrich, "Methods for the automatic construction of error correcting
    /// parsers" (1980).
    pub fn skip(&mut self, least: usize) -> Option<Vec<Patch>> {
        let (mut anchors, inserted) = self.anchors();
        let at = self.site.position;
        let mut viable = vec![None; self.graph.tables.terminal_count()];
        let mut next = at;
        loop {
            // Under ordered choice other plans are kept in reserve, and they need these tokens.
            if next - at == LONGEST_HELD && !self.graph.tables.is_peg() {
                self.tokens.collapse(at + 1..next);
                next = at + 2;
            }
            let (end, terminal) = (next, self.tokens.token(next).terminal);
            next += 1;
            // Most tokens follow no anchor, and that is worked out once for each terminal.
            let Some(viable) = viable
                .get_mut(terminal.index())
                .filter(|_| end >= at + least || terminal == END)
            else {
                continue;
            };
            let follows = |index: &usize| {
                !self
                    .graph
                    .after(&anchors[*index].2.threads, terminal)
                    .is_empty()
            };
            for &index in viable
                .get_or_insert_with(|| (0..anchors.len()).filter(follows).collect::<Vec<_>>())
                .iter()
            {
                let (start, count, anchor) = &mut anchors[index];
                anchor.position = end;
                if (*start < end || *count > 0) && self.passes(anchor, PROOF, &mut Vec::new()) {
                    let skipped = (*start < end).then_some(Patch {
                        positions: *start..end,
                        terminal: None,
                        skipped: true,
                    });
                    let insert = |&terminal| Patch {
                        positions: end..end,
                        terminal: Some(terminal),
                        skipped: false,
                    };
                    return Some(
                        skipped
                            .into_iter()
                            .chain(inserted[..*count].iter().map(insert))
                            .collect(),
                    );
                }
            }
            if terminal == END {
                return None;
            }
        }
    }

    /// Places to go on from: each a position to go back to, and how many of the returned terminals
    /// to insert there.
    fn anchors(&mut self) -> (Vec<(usize, usize, Attempt)>, Vec<Terminal>) {
        let mut anchors = Vec::new();
        // Where finishing would need a value, the unfinished part has to go too.
        for start in (self.site.earliest()..=self.site.position).rev() {
            let mut anchor = self.start_at(start);
            let Some(&thread) = anchor.threads.first() else {
                continue;
            };
            if anchors.len() < MOST_ANCHORS {
                anchors.push((start, 0, anchor.clone()));
            }
            let Some(mut ending) = self.mender.completer.complete(self.graph, thread) else {
                continue;
            };
            ending.pop();
            let known = anchors.len();
            for count in 0..=ending.len() {
                if count > 0 {
                    anchor.threads = self.graph.after(&anchor.threads, ending[count - 1]);
                }
                if count <= MOST_ANCHORS || count == ending.len() {
                    anchors.push((start, count, anchor.clone()));
                }
            }
            if !self.graph.after(&anchor.threads, END).is_empty() {
                return (anchors, ending);
            }
            anchors.truncate(known);
        }
        (anchors, Vec::new())
    }
}
