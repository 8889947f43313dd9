//! Picks the places before an error at which a repair may begin.
//!
//! A slip often shows only some tokens later, so as in Burke and Fisher, "A practical method for LR
//! and LL syntactic error diagnosis and recovery" (1987), every place just before the error is
//! tried. A missing `}` may show only at the end of the file. So further back, the places are those
//! where the layout stopped fitting.

use super::layout::{Fit, Indents, Line, Margins};
use super::reading::Prober;
use alloc::vec::Vec;

/// Every place up to this many tokens before an error is tried.
pub(super) const NEAR: usize = 64;
/// The ends of this many lines before an error are suspect, whether they fit or not.
const RECENT_LINES: usize = 3;
/// How many misfits are looked into.
const MOST_MISFITS: usize = 8;
/// How many tokens before a suspect line end a repair may begin.
const LINE_LENGTH: usize = 12;

/// A place where a repair may begin.
pub(super) struct Start {
    pub position: usize,
    /// Those of the lines before it.
    pub indents: Indents,
    /// What the fit of those lines costs.
    pub cost: u32,
}

/// All such places, and which line ends deserve the most effort.
pub(super) struct Starts {
    /// The nearest to the error first.
    pub places: Vec<Start>,
    /// The ends of the lines that may have been left unfinished, as offsets.
    pub suspects: Vec<usize>,
}

/// A line of the unchanged input.
struct JudgedLine {
    /// That of its first token.
    position: usize,
    offset: usize,
    fit: Fit,
    /// With this line in it.
    indents: Indents,
    /// What the fit of the lines costs, up to and with this one.
    cost: u32,
}

impl Starts {
    /// The places from the position `earliest` on.
    pub fn new(prober: &mut Prober<'_, '_>, margins: &mut Margins, earliest: usize) -> Self {
        let error = prober.site.position;
        prober.find_spots_from(earliest.max(error.saturating_sub(NEAR)));
        let lines = judge_lines(prober, margins);
        let mut suspects = suspect_lines(&lines);
        suspects.retain(|&position| position >= earliest);

        let mut places = Vec::new();
        let mut earlier_lines = &lines[..];
        for position in (earliest..=error).rev() {
            while let [earlier @ .., last] = earlier_lines
                && last.position >= position
            {
                earlier_lines = earlier;
            }

            let leads_to =
                |&suspect: &usize| (position..=position + LINE_LENGTH).contains(&suspect);
            if error - position <= NEAR || suspects.iter().any(leads_to) {
                let last = earlier_lines.last();
                places.push(Start {
                    position,
                    indents: last.map(|line| line.indents).unwrap_or_default(),
                    cost: last.map_or(0, |line| line.cost),
                });
            }
        }

        for suspect in &mut suspects {
            *suspect = end_of_line_before(prober, *suspect, earliest);
        }
        Self { places, suspects }
    }
}

fn judge_lines(prober: &mut Prober<'_, '_>, margins: &mut Margins) -> Vec<JudgedLine> {
    let site = prober.site;
    let mut lines = Vec::new();
    let mut indents = Indents::default();
    let mut cost = 0;
    for position in site.earliest()..=site.position {
        let first = prober.window.token(position);
        let previous = prober.terminal_before(position);
        let Some(line) = Line::at(prober, site.before(position), previous, first) else {
            continue;
        };

        let fit = margins.add(prober, &mut indents, &line);
        cost += fit.cost();
        lines.push(JudgedLine {
            position,
            offset: first.span.start,
            fit,
            indents,
            cost,
        });
    }
    lines
}

/// The positions of the lines before which something may be missing.
fn suspect_lines(lines: &[JudgedLine]) -> Vec<usize> {
    let mut suspects = Vec::new();
    for (index, line) in lines.iter().enumerate() {
        match line.fit {
            Fit::LeftOpen => suspects.push(line.position),
            Fit::ClosesNothing(offset) => {
                let first = lines.partition_point(|line| line.offset < offset);
                suspects.push(lines[first].position);
            }
            // What was left open is closed after all, so that was only a line that went on.
            Fit::NotOpened if index > 0 && lines[index - 1].fit == Fit::LeftOpen => {
                suspects.pop();
            }
            Fit::NotOpened | Fit::Dangling if lines.len() - index <= MOST_MISFITS => {
                suspects.push(line.position)
            }
            Fit::NotOpened | Fit::Dangling | Fit::Good | Fit::Unknown => {}
        }
    }

    suspects.drain(..suspects.len().saturating_sub(MOST_MISFITS));
    let recent = lines.iter().rev().take(RECENT_LINES);
    suspects.extend(recent.map(|line| line.position));
    suspects
}

/// The offset after the last token before `position` that is not a line end or an indent.
fn end_of_line_before(prober: &mut Prober<'_, '_>, mut position: usize, earliest: usize) -> usize {
    while position > earliest {
        let previous = prober.window.token(position - 1);
        if !prober.is_layout(previous) {
            break;
        }
        position -= 1;
    }
    prober.spot(position).offset()
}
