//! Layout as tokens, by Python's rules.
//!
//! ```text
//! if a:        "if" NAME ":" NEWLINE
//!     b        INDENT NAME NEWLINE
//! c            DEDENT NAME NEWLINE
//! ```
//!
//! Line ends are skipped like any other whitespace, and the three tokens are read off the gap that
//! this leaves. This module uses only what any [`State`] can.

use super::gap::is_line_end;
use super::{Expected, Gap, Made, State, Taken};
use alloc::{rc::Rc, vec::Vec};
use core::cmp::Ordering;

const BAD_DEDENT: &str = "this line's indentation matches no enclosing block";
const MIXED_TABS: &str =
    "this line mixes tabs and spaces differently from its block, so its depth is unclear";

/// The tokens that [`Indentation`] makes, and those that it listens for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Layout {
    /// Ends each line that has tokens.
    Newline,
    /// Comes before a line that is deeper than the one before.
    Indent,
    /// Closes an [`Indent`](Self::Indent).
    Dedent,
    /// An opening bracket. Until it is closed, layout is free.
    Open,
    /// A closing bracket.
    Close,
}

/// The [`State`] behind an `indentation` declaration.
///
/// A state of your own can hold one: pass on `took` and `dropped`, and call
/// [`token_in`](Self::token_in) from `make`.
#[derive(Clone, Debug, Default)]
pub struct Indentation {
    /// The margin of each open block, outermost first. The file's own is left out.
    blocks: Rc<Vec<Margin>>,
    open_brackets: usize,
    line: Line,
    /// A margin that has been reported as wrong, so that the lines which share it are not.
    tolerated: Option<Tolerated>,
}

/// How far the current line has come.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum Line {
    /// It is the first, and has no token yet.
    #[default]
    First,
    /// It has no token yet, and its margin may still open or close blocks.
    Fresh,
    /// Recovery has begun it or joined it to the next, so the line end in this gap is used up.
    Mended,
    /// It has a token from the input.
    Begun,
}

#[derive(Clone, Copy, Debug)]
struct Tolerated {
    margin: Margin,
    /// How many blocks are open around a line with that margin.
    depth: usize,
}

/// Where a line stands among the open blocks.
enum Standing {
    /// In this many of them.
    Within(usize),
    Deeper,
    Wrong(&'static str),
}

impl Indentation {
    /// The layout token that `gap` holds next, if any.
    #[inline]
    #[must_use]
    pub fn token_in(&self, gap: Gap<'_>) -> Option<Made<Layout>> {
        if self.open_brackets > 0 {
            return None;
        }

        let ends_line = match self.line {
            Line::First | Line::Fresh => return self.block_token_in(gap),
            Line::Mended => gap.is_end(),
            Line::Begun => gap.is_end() || gap.has_line_end() && !only_joins_lines(gap.skipped()),
        };
        ends_line.then(|| Made::empty(Layout::Newline))
    }

    fn block_token_in(&self, gap: Gap<'_>) -> Option<Made<Layout>> {
        match self.standing(self.margin_in(gap)?) {
            Standing::Within(depth) if depth == self.blocks.len() => None,
            Standing::Within(_) => Some(Made::empty(Layout::Dedent)),
            Standing::Deeper => Some(Made::empty(Layout::Indent)),
            Standing::Wrong(message) => Some(Made::invalid(0, message)),
        }
    }

    /// The margin of the line that begins in `gap`. None begins after a newline that recovery put
    /// in the middle of a line.
    fn margin_in(&self, gap: Gap<'_>) -> Option<Margin> {
        if gap.is_end() {
            return Some(Margin::default());
        }
        (self.line == Line::First || gap.has_line_end())
            .then(|| Margin::of_last_line(gap.skipped()))
    }

    fn margin_at(&self, depth: usize) -> Margin {
        depth
            .checked_sub(1)
            .map_or(Margin::default(), |block| self.blocks[block])
    }

    fn standing(&self, margin: Margin) -> Standing {
        if let Some(tolerated) = self.tolerated
            && tolerated.margin == margin
        {
            return Standing::Within(tolerated.depth);
        }

        for depth in (0..=self.blocks.len()).rev() {
            match margin.compare(self.margin_at(depth)) {
                None => return Standing::Wrong(MIXED_TABS),
                Some(Ordering::Less) => {}
                Some(Ordering::Equal) => return Standing::Within(depth),
                Some(Ordering::Greater) if depth == self.blocks.len() => return Standing::Deeper,
                Some(Ordering::Greater) => break,
            }
        }
        Standing::Wrong(BAD_DEDENT)
    }

    fn open_block(&mut self, taken: Taken<'_>) {
        let margin = self.margin_in(taken.gap()).unwrap_or_default();
        if !taken.is_inserted() {
            Rc::make_mut(&mut self.blocks).push(margin);
            return;
        }

        // No line can have the margin of a block that was only assumed, so it holds just this one.
        let enclosing = self.margin_at(self.blocks.len());
        let assumed = Margin {
            columns: margin.columns.max(enclosing.columns) + 1,
            characters: margin.characters.max(enclosing.characters) + 1,
        };
        Rc::make_mut(&mut self.blocks).push(assumed);
        self.line = Line::Mended;
    }

    fn close_block(&mut self, taken: Taken<'_>) {
        Rc::make_mut(&mut self.blocks).pop();
        self.tolerated
            .take_if(|tolerated| tolerated.depth > self.blocks.len());

        // The line is still as deep as the block that recovery closed.
        if taken.is_inserted() {
            self.tolerate(taken.gap());
        }
    }

    /// Follows a token that is not layout.
    #[inline]
    fn continue_line(&mut self, taken: Taken<'_>) {
        if self.line != Line::Begun {
            self.begin_line(taken);
        }
    }

    fn begin_line(&mut self, taken: Taken<'_>) {
        let gap = taken.gap();
        if taken.is_inserted() {
            // Before an indent or a dedent, an inserted token has a line of its own.
            let is_alone = self.line != Line::Mended && self.block_token_in(gap).is_some();
            self.line = if is_alone { Line::Begun } else { Line::Mended };
            return;
        }

        // Once a line is back in step, the margin that was wrong may rightly open a block.
        if let Some(tolerated) = self.tolerated
            && tolerated.depth == self.blocks.len()
            && self.margin_in(gap) == Some(self.margin_at(tolerated.depth))
        {
            self.tolerated = None;
        }
        self.line = Line::Begun;
    }

    /// If the line that begins in `gap` is in no open block, counts it to the nearest.
    fn tolerate(&mut self, gap: Gap<'_>) {
        let Some(margin) = self.margin_in(gap) else {
            return;
        };
        if matches!(self.standing(margin), Standing::Within(_)) {
            return;
        }

        let distance = |&depth: &usize| self.margin_at(depth).columns.abs_diff(margin.columns);
        let nearest = (0..=self.blocks.len()).rev().min_by_key(distance);
        self.tolerated = nearest.map(|depth| Tolerated { margin, depth });
    }
}

impl State for Indentation {
    type Token = Layout;
    type Mark = ();

    #[inline]
    fn make(&self, gap: Gap<'_>, _: &mut Expected<'_, Layout>) -> Option<Made<Layout>> {
        self.token_in(gap)
    }

    #[inline]
    fn took(&mut self, token: Option<Layout>, taken: Taken<'_>) {
        match token {
            Some(Layout::Newline) => self.line = Line::Fresh,
            Some(Layout::Indent) => self.open_block(taken),
            Some(Layout::Dedent) => self.close_block(taken),
            Some(Layout::Open) => {
                self.continue_line(taken);
                self.open_brackets += 1;
            }
            Some(Layout::Close) => {
                self.continue_line(taken);
                self.open_brackets = self.open_brackets.saturating_sub(1);
            }
            None => self.continue_line(taken),
        }
    }

    fn dropped(&mut self, token: Option<Layout>, taken: Taken<'_>) {
        match token {
            Some(Layout::Newline | Layout::Dedent) => self.line = Line::Mended,
            _ if self.line == Line::Mended && !taken.text().is_empty() => self.line = Line::Begun,
            _ if self.line == Line::Begun => {}
            _ => self.tolerate(taken.gap()),
        }
    }
}

/// Whether every line end in `skipped` comes right after a backslash that is in no comment.
fn only_joins_lines(mut skipped: &[u8]) -> bool {
    loop {
        skipped = match skipped {
            [b' ' | b'\t' | b'\x0c', rest @ ..]
            | [b'\\', b'\r', b'\n', rest @ ..]
            | [b'\\', b'\n' | b'\r', rest @ ..] => rest,
            _ => return !skipped.iter().copied().any(is_line_end),
        };
    }
}

/// How many spaces `text` ends in.
#[inline]
fn trailing_spaces(text: &[u8]) -> usize {
    let mut rest = text;
    while let Some(before) = rest.strip_suffix(b"    ") {
        rest = before;
    }
    while let Some(before) = rest.strip_suffix(b" ") {
        rest = before;
    }
    text.len() - rest.len()
}

/// How far a line is indented. It is measured twice, so that no result depends on a tab's width.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
struct Margin {
    /// With a tab stop every [`Self::TAB_WIDTH`] columns.
    columns: usize,
    /// With a tab as wide as a space.
    characters: usize,
}

impl Margin {
    const TAB_WIDTH: usize = 8;

    /// The margin of the last line of `skipped`, or of the line that a backslash joins it to.
    #[inline]
    fn of_last_line(skipped: &[u8]) -> Self {
        // Nearly every margin is spaces after a line end that nothing joins.
        let spaces = trailing_spaces(skipped);
        match skipped[..skipped.len() - spaces] {
            [.., b'\\', b'\n'] | [.., b'\\', b'\r', b'\n'] => Self::of_any_last_line(skipped),
            [.., b'\n'] => Self {
                columns: spaces,
                characters: spaces,
            },
            _ => Self::of_any_last_line(skipped),
        }
    }

    #[inline(never)]
    fn of_any_last_line(skipped: &[u8]) -> Self {
        let start_of_line = |text: &[u8]| {
            let line_end = text.iter().copied().rposition(is_line_end);
            line_end.map_or(0, |line_end| line_end + 1)
        };

        let mut start = start_of_line(skipped);
        let mut margin = Self::of_line(&skipped[start..]);
        while let [before @ .., b'\\', b'\r', b'\n'] | [before @ .., b'\\', b'\n' | b'\r'] =
            &skipped[..start]
        {
            start = start_of_line(before);
            let line = &before[start..];
            if !line.trim_ascii().is_empty() {
                break;
            }
            if !line.is_empty() {
                margin = Self::of_line(line);
            }
        }
        margin
    }

    fn of_line(line: &[u8]) -> Self {
        let mut margin = Self::default();
        for byte in line {
            match byte {
                b' ' => margin.columns += 1,
                b'\t' => margin.columns = (margin.columns + 1).next_multiple_of(Self::TAB_WIDTH),
                // A form feed starts a page, and so the margin, anew.
                b'\x0c' => {
                    margin = Self::default();
                    continue;
                }
                _ => break,
            }
            margin.characters += 1;
        }
        margin
    }

    /// `None` if the two measures disagree.
    fn compare(self, other: Self) -> Option<Ordering> {
        let order = self.columns.cmp(&other.columns);
        (order == self.characters.cmp(&other.characters)).then_some(order)
    }
}
