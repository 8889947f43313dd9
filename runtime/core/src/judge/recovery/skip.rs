//! Gets past an error for which the search found nothing, after Röhrich, "Methods for the automatic
//! construction of error correcting parsers" (1980).
//!
//! ```text
//! value ::= NUM | "[" value* % "," "]";        [[1 : : : : : : ], 2]
//! ```
//!
//! An **anchor** is a reading from which the parser could go on: the one at the error, or one after
//! some tokens of its ending, which here is `] ]`. Tokens are skipped until one can follow an
//! anchor and two more pass. The whole ending is an anchor too, so at the latest the end of the
//! input does.

use super::patch::{Edit, Patch, joined};
use super::reading::{Prober, Reading};
use super::trial::PROOF;
use crate::step::{Map, Thread};
use crate::tables::{END, INVALID, Terminal};
use crate::values::Span;
use alloc::{vec, vec::Vec};

/// How many anchors there are before the error, and how many along the ending.
const MOST_ANCHORS: usize = 32;
/// No longer ending is written out.
const LONGEST_ENDING: usize = 1 << 16;
/// How many skipped tokens are held before they are made one, so that garbage takes no memory.
const LONGEST_HELD: usize = 4096;

/// Up to this many bytes are cheap to pass over again.
const SHORT_SKIP: usize = 256;

/// What must be skipped in any case.
#[derive(Clone, Copy)]
pub(super) struct Least {
    /// Skipping begins at this position or before it.
    pub from: usize,
    /// It ends at this offset or after it.
    pub until: usize,
}

/// A place from which the parser could go on.
struct Anchor {
    /// The position from which tokens are skipped.
    start: usize,
    /// What is assumed in their place.
    assumed: Vec<Terminal>,
    /// The threads after that.
    threads: Vec<Thread>,
}

/// Only as a `last_resort` does the patch invent a value.
pub(super) fn skip(prober: &mut Prober<'_, '_>, least: Least, last_resort: bool) -> Option<Patch> {
    let anchors = match anchors(prober, least.from, true) {
        None if last_resort => anchors(prober, least.from, false)?,
        honest => honest?,
    };

    // Most tokens can follow no anchor, and that is worked out once for each terminal.
    let mut followed: Vec<Option<Vec<usize>>> = vec![None; prober.tables.terminal_count()];
    let mut reading = prober.reading_at(least.from);
    let mut skipped = None;
    let mut held = 0;
    loop {
        let next = reading.next;
        let is_far_enough = next.span.start >= least.until || next.terminal == END;
        if let Some(indices) = followed
            .get_mut(next.terminal.index())
            .filter(|_| is_far_enough)
        {
            let allows = |&index: &usize| {
                let threads = &anchors[index].threads;
                !prober.graph.after(threads, next.terminal).is_empty()
            };
            let indices =
                indices.get_or_insert_with(|| (0..anchors.len()).filter(allows).collect());
            for &index in &*indices {
                let patch = resume(prober, &anchors[index], least.from, &reading, skipped);
                if patch.is_some() {
                    return patch;
                }
            }
        }
        if next.terminal == END {
            return None;
        }

        skipped = Some(joined(skipped, next.span));
        prober.pass_over(&mut reading);
        held += 1;

        // Under ordered choice the patch may yet be refused, and the next one needs these tokens.
        if held == LONGEST_HELD && !prober.tables.is_peg() {
            let first = prober.site.position + 1;
            reading.spot = prober.window.condense(first, &reading.spot);
            held = 0;
        }
    }
}

/// The patch that goes on from `anchor` at `reading`, if it works. `skipped` is what lies between
/// the position `from` and `reading`.
fn resume(
    prober: &mut Prober<'_, '_>,
    anchor: &Anchor,
    from: usize,
    reading: &Reading,
    mut skipped: Option<Span>,
) -> Option<Patch> {
    let mut reading = reading.clone();
    if anchor.start < from {
        // The lexer must hear that the tokens before `from` are gone as well. That means going over
        // all that was skipped again, so after a long skip the anchor is first tried without it.
        reading.threads = prober.site.before(anchor.start).to_vec();
        if skipped.is_some_and(|span| span.range().len() > SHORT_SKIP) {
            go_on(prober, anchor, reading.clone(), skipped)?;
        }

        let next = reading.next;
        reading = prober.reading_at(anchor.start);
        skipped = None;
        while reading.next != next
            && reading.next.terminal != END
            && reading.next.span.start <= next.span.start
        {
            skipped = Some(joined(skipped, reading.next.span));
            prober.pass_over(&mut reading);
        }
    }
    go_on(prober, anchor, reading, skipped)
}

/// The patch that assumes the tokens of `anchor` at `reading`, if more tokens then pass.
fn go_on(
    prober: &mut Prober<'_, '_>,
    anchor: &Anchor,
    mut reading: Reading,
    skipped: Option<Span>,
) -> Option<Patch> {
    let mut edits = Vec::from_iter(skipped.map(Edit::Skip));
    for &terminal in &anchor.assumed {
        edits.push(Edit::Insert(terminal, reading.spot.offset()));
        reading = prober.assume(&reading, terminal)?;
    }

    let resume = reading.spot.clone();
    let mut passed = 0;
    while passed < PROOF {
        let token = reading.next;
        if token.terminal == INVALID && passed > 0 {
            break;
        }
        if !prober.advance(&mut reading) {
            return None;
        }
        if token.terminal == END {
            break;
        }
        passed += usize::from(prober.is_past_error(token));
    }

    (!edits.is_empty()).then_some(Patch {
        start: anchor.start,
        edits,
        resume,
    })
}

/// The anchors at `from` and before it, those that lose least first. Where an ending would need a
/// value, the unfinished phrase has to go too, so this looks back until it finds one that does not.
/// Unless `is_honest`, the ending may have values such as `true` or `[]`.
fn anchors(prober: &mut Prober<'_, '_>, from: usize, is_honest: bool) -> Option<Vec<Anchor>> {
    let mut anchors = Vec::new();
    let mut seen = Map::default();
    for start in (prober.site.earliest()..=from).rev() {
        let plain = Anchor {
            start,
            assumed: Vec::new(),
            threads: prober.site.before(start).to_vec(),
        };
        let with_hole = prober.hole().and_then(|hole| plain.with(prober, hole));

        for anchor in with_hole.into_iter().chain([plain]) {
            if !seen.is_new(prober.graph.hash(&anchor.threads), 0) {
                continue;
            }

            let along = along_ending(prober, &anchor, is_honest);
            if anchors.len() < MOST_ANCHORS || along.is_some() {
                anchors.push(anchor);
            }
            if let Some(mut along) = along {
                anchors.append(&mut along);
                return Some(anchors);
            }
        }
    }
    (!is_honest).then_some(anchors)
}

/// The anchors that come of finishing `from` bit by bit, if it can be finished.
fn along_ending(
    prober: &mut Prober<'_, '_>,
    from: &Anchor,
    is_honest: bool,
) -> Option<Vec<Anchor>> {
    let ending = prober.ending(&from.threads)?;
    if ending.price.forbidden > 0 || is_honest && !ending.price.is_honest() {
        return None;
    }

    let terminals = prober.endings.spell(ending, LONGEST_ENDING, false);
    let mut anchors = Vec::new();
    let mut threads = from.threads.clone();
    for (index, &terminal) in terminals.iter().enumerate() {
        let mut rivals = prober.tables.rivals(terminal);
        if is_honest && rivals.any(|rival| !prober.graph.after(&threads, rival).is_empty()) {
            return None;
        }

        threads = prober.graph.after(&threads, terminal);
        if index < MOST_ANCHORS || index + 1 == terminals.len() {
            anchors.push(Anchor {
                start: from.start,
                assumed: [&from.assumed, &terminals[..=index]].concat(),
                threads: threads.clone(),
            });
        }
    }
    (!prober.graph.after(&threads, END).is_empty()).then_some(anchors)
}

impl Anchor {
    fn with(&self, prober: &mut Prober<'_, '_>, hole: Terminal) -> Option<Self> {
        let threads = prober.graph.after(&self.threads, hole);
        (!threads.is_empty()).then(|| Self {
            start: self.start,
            assumed: vec![hole],
            threads,
        })
    }
}
