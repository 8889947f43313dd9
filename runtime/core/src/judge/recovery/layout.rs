//! Compares how a text is indented with how it parses.
//!
//! ```text
//! print(a,
//! save(b)
//! quit()
//! ```
//!
//! The error shows at `quit`, and a `)` before that would mend it. But `save` is no deeper than
//! `print`, so its author did not mean it as an argument. The grammar need not know that. A line's
//! **debt** is the price of the cheapest ending at its start, and people give lines of equal debt
//! an equal margin. Each line that breaks this habit is a **misfit**, and counts against a repair.
//! A text in some other style has the same misfits under every repair, so they cancel out.

use super::costs;
use super::reading::Prober;
use crate::step::Thread;
use crate::tables::{END, Price, Terminal, Traits};
use crate::tokens::Token;
use alloc::vec::Vec;

/// The margins that are open before some line, as a position in [`Margins`].
#[derive(Clone, Copy, Default)]
pub(super) struct Indents(Option<usize>);

/// Every margin that some [`Indents`] has. They share their outer ones.
#[derive(Default)]
pub(super) struct Margins(Vec<Margin>);

/// Some lines that are indented alike.
#[derive(Clone, Copy)]
struct Margin {
    width: usize,
    /// That of the latest of them.
    debt: Debt,
    /// The offset of the first of them.
    began: usize,
    outer: Indents,
}

/// What is still needed at the start of a line.
#[derive(Clone, Copy)]
pub(super) struct Debt {
    /// Closing brackets, keywords and other punctuation.
    pub closers: u8,
    /// Names, holes and all else.
    pub values: u8,
}

/// The start of a line.
pub(super) struct Line {
    first: Token,
    width: usize,
    debt: Debt,
    /// Its debt if what has just been inserted belongs to it, and not to the line before.
    pub debt_before_edit: Option<Debt>,
    /// The terminal before `first`.
    previous: Terminal,
}

/// How well a line's margin fits its debt.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Fit {
    Good,
    /// No earlier line is in view that it could be compared with.
    Unknown,
    /// It is deeper, and supplies a value that the line before lacks. That may be meant, but after
    /// a bare `if` it is more likely the body.
    Dangling,
    /// Something should have been closed before it.
    LeftOpen,
    /// It is indented or goes on as if something had been opened.
    NotOpened,
    /// It closes the indented lines from this offset on, which nothing opened.
    ClosesNothing(usize),
}

impl Fit {
    pub fn is_misfit(self) -> bool {
        !matches!(self, Self::Good | Self::Unknown | Self::Dangling)
    }

    /// What it counts against a repair.
    pub fn cost(self) -> u32 {
        match self {
            Self::Good | Self::Unknown => 0,
            Self::Dangling => costs::DANGLING,
            Self::LeftOpen | Self::NotOpened | Self::ClosesNothing(_) => costs::MISFIT,
        }
    }
}

impl Debt {
    pub fn of(prober: &mut Prober<'_, '_>, threads: &[Thread]) -> Option<Self> {
        let Price {
            forbidden,
            invented,
            punctuation,
            holes,
        } = prober.ending(threads)?.price;
        Some(Self {
            closers: punctuation,
            values: forbidden.saturating_add(invented).saturating_add(holes),
        })
    }
}

impl Line {
    /// The line that begins with `first`, if one does.
    pub fn at(
        prober: &mut Prober<'_, '_>,
        threads: &[Thread],
        previous: Terminal,
        first: Token,
    ) -> Option<Self> {
        Some(Self {
            first,
            width: prober.margin(first)?,
            debt: Debt::of(prober, threads)?,
            debt_before_edit: None,
            previous,
        })
    }
}

impl Margins {
    /// Judges `line`, and adds it to `indents`.
    pub fn add(&mut self, prober: &Prober<'_, '_>, indents: &mut Indents, line: &Line) -> Fit {
        // The lines that this one comes back from.
        let mut body = None;
        while let Some(deeper) = self.innermost(*indents).filter(|it| it.width > line.width) {
            *indents = deeper.outer;
            body = Some(deeper);
        }

        let around = Surroundings {
            body,
            open: self.innermost(*indents),
        };
        let is_starter =
            line.first.terminal == END || prober.traits(line.first).has(Traits::STARTER);
        let judge = |debt| match is_starter {
            true => around.judge_start(prober, line, debt),
            false => around.judge_continuation(prober, line, debt),
        };

        let earlier_debt = line
            .debt_before_edit
            .filter(|&debt| !judge(debt).is_misfit());
        let debt = match judge(line.debt).is_misfit() {
            true => earlier_debt.unwrap_or(line.debt),
            false => line.debt,
        };
        if is_starter {
            self.open(indents, line, debt);
        }
        judge(debt)
    }

    /// Later lines are compared with this one even if it is a misfit, so a slip counts only once.
    fn open(&mut self, indents: &mut Indents, line: &Line, debt: Debt) {
        let sibling = self.innermost(*indents).filter(|it| it.width == line.width);
        self.0.push(Margin {
            width: line.width,
            debt,
            began: sibling.map_or(line.first.span.start, |sibling| sibling.began),
            outer: sibling.map_or(*indents, |sibling| sibling.outer),
        });
        *indents = Indents(Some(self.0.len() - 1));
    }

    /// How far the last line was indented that began a phrase.
    pub fn width(&self, indents: Indents) -> Option<usize> {
        self.innermost(indents).map(|margin| margin.width)
    }

    fn innermost(&self, indents: Indents) -> Option<Margin> {
        indents.0.map(|index| self.0[index])
    }
}

/// What a line is compared with.
struct Surroundings {
    /// The shallowest of the deeper lines just before it.
    body: Option<Margin>,
    /// The last line that is no deeper than it.
    open: Option<Margin>,
}

impl Surroundings {
    /// For a line that begins like a statement.
    fn judge_start(&self, prober: &Prober<'_, '_>, line: &Line, debt: Debt) -> Fit {
        // An item is due after a comma, and may be after a bracket, an indent or the like.
        let previous = prober.tables.traits(line.previous);
        let is_layout = |text: &[u8]| text.trim_ascii().is_empty();
        let is_item = previous.has(Traits::SEPARATOR)
            || prober.tables.closer(line.previous).is_some()
            || !previous.has(Traits::WORD | Traits::OPERATOR)
                && prober.tables.spelling(line.previous).is_none_or(is_layout);
        let lacks_value = !is_item && self.open.is_some_and(|open| debt.values > open.debt.values);

        match (self.open, self.body) {
            (Some(sibling), _) if sibling.width == line.width => match debt.closers {
                // The first line of a block that cannot be empty owes a statement as well.
                closers if closers < sibling.debt.closers && debt.values < sibling.debt.values => {
                    Fit::Good
                }
                closers if closers < sibling.debt.closers => Fit::NotOpened,
                closers if closers > sibling.debt.closers || lacks_value => Fit::LeftOpen,
                _ => Fit::Good,
            },
            (Some(_), None) if lacks_value => Fit::Dangling,
            (Some(outer), None) if debt.closers > outer.debt.closers => Fit::Good,
            (Some(outer), None) if debt.values > outer.debt.values => Fit::Good,
            (Some(_), None) => Fit::NotOpened,
            (None, Some(body)) if debt.closers >= body.debt.closers && debt.closers > 0 => {
                Fit::LeftOpen
            }
            _ => Fit::Unknown,
        }
    }

    /// For a line that begins with something like `else`, `}` or `+`.
    fn judge_continuation(&self, prober: &Prober<'_, '_>, line: &Line, debt: Debt) -> Fit {
        let terminal = line.first.terminal;
        let is_closer = prober.tables.closer(terminal) == Some(terminal)
            || prober.traits(line.first).has(Traits::TERMINATOR);

        match (self.open, self.body) {
            (_, Some(body)) if debt.closers > body.debt.closers => Fit::LeftOpen,
            (Some(opener), Some(body)) if is_closer && debt.closers <= opener.debt.closers => {
                Fit::ClosesNothing(body.began)
            }
            (None, _) => Fit::Unknown,
            _ => Fit::Good,
        }
    }
}
