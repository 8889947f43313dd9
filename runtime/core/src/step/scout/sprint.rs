//! Finds the tokens of a valid stretch of the input as the fast path does.
//!
//! A scout reads each token from the tables and takes it on a graph, which is ten times the work
//! of a parse. Only the place of an error needs that. So from an anchor it **sprints**: it reads
//! with the generated lexer and one plain stack, up to where it can drop the next anchor.

use super::{Anchor, Scouted};
use crate::step::deterministic::{Driver, Taken, take_bottom_up, take_top_down};
use crate::step::{Decider, Graph, GuidedStack, Landing, Reduced, Silence};
use crate::tables::{Branches, Frame, ProductionAddress, Reduction, StepAddress, Tables, Terminal};
use crate::tokens::lexer::{Bookmark, ResumableTokens};
use crate::tokens::{CanCome, Token};
use alloc::{boxed::Box, collections::VecDeque, vec::Vec};

/// A sprint that meets an error ends this many tokens before it. A message or a repair looks back
/// at those, which is quick only just after an anchor.
const ROOM_BEFORE_ERROR: usize = 20;

/// The lexer and the parser of a scout's sprints.
pub(super) struct Sprinter<'a> {
    tokens: Box<dyn ResumableTokens + 'a>,
    stack: GuidedStack,
    graph: Graph,
    decider: Decider,
}

/// Where a sprint ends.
pub(super) enum Finish {
    /// At a place with one reading.
    Anchor(Anchor),
    /// After `END`.
    End(Bookmark),
}

/// An error, and how many tokens there are up to the last place before it with one reading.
struct Stumble(usize);

impl<'a> Sprinter<'a> {
    pub fn new(tables: Tables, tokens: Box<dyn ResumableTokens + 'a>) -> Self {
        let silence = Silence {
            ignored: None,
            marked: tokens.marked_productions(),
        };
        Self {
            tokens,
            stack: GuidedStack::new(tables, Vec::new(), silence),
            graph: Graph::new(tables),
            decider: Decider::default(),
        }
    }

    /// Reads about `count` tokens after `start` into `found`. `None` if an error is too near.
    pub fn sprint(
        &mut self,
        start: &Anchor,
        mut count: usize,
        found: &mut VecDeque<Scouted>,
    ) -> Option<Finish> {
        loop {
            match self.run(start, count, found) {
                Ok(finish) => return Some(finish),
                Err(Stumble(good)) => {
                    found.clear();
                    count = good.min(count).checked_sub(ROOM_BEFORE_ERROR)?;
                }
            }
        }
    }

    /// The token after `bookmark`, if the generated lexer finds one there that can come.
    pub fn good_token(
        &mut self,
        bookmark: &Bookmark,
        previous: Terminal,
        can_come: &mut CanCome<'_>,
    ) -> Option<Token> {
        // That lexer expects to hear of every mark, and knows nothing of dropped tokens.
        if self.stack.has_marks() || bookmark.has_refused() {
            return None;
        }

        self.tokens.go_to(bookmark, previous);
        let terminal = self.tokens.peek_guided(0, can_come);
        can_come(&[terminal.0]).then(|| self.tokens.advance())
    }

    fn run(
        &mut self,
        start: &Anchor,
        count: usize,
        found: &mut VecDeque<Scouted>,
    ) -> Result<Finish, Stumble> {
        let tables = self.graph.tables;
        let is_top_down = tables.is_top_down();
        self.tokens.go_to(&start.bookmark, start.previous);
        self.stack.restart(&start.stack);
        self.decider.rewind();

        let mut top = start.top;
        let mut good = 0;
        loop {
            let taken = if is_top_down {
                let terminal = self.stack.next_at_step(&mut *self.tokens, top.step());
                take_top_down(tables, self, top.step(), terminal)
            } else {
                let terminal = self.stack.next_in_state(&mut *self.tokens, top.state());
                take_bottom_up(tables, self, top.state(), terminal)
            };
            let taken = taken.ok_or(Stumble(good))?;

            let gap_end = self.tokens.mark().after;
            let token = self.tokens.advance();
            found.push_back(Scouted { token, gap_end });
            match taken {
                Taken::Token(next) => top = next,
                Taken::All => return Ok(Finish::End(self.tokens.bookmark())),
            }

            // While a decision has read ahead, a scout would have several readings.
            if self.tokens.has_read_ahead() {
                continue;
            }
            good = found.len();
            if good >= count {
                return Ok(Finish::Anchor(Anchor {
                    events: start.events + good,
                    position: start.position + good,
                    stack: self.stack.frames.clone(),
                    top,
                    previous: token.terminal,
                    bookmark: self.tokens.bookmark(),
                }));
            }
        }
    }
}

/// A generated guided lexer serves only parsers that look at one token, and automata that settle
/// their conflicts by reading on.
impl Driver for Sprinter<'_> {
    #[inline(always)]
    fn stack(&mut self) -> &mut Vec<Frame> {
        &mut self.stack.frames
    }

    fn peek(&mut self, ahead: usize) -> Terminal {
        self.tokens.peek(ahead)
    }

    fn choose(&mut self, top: Frame, _: Branches) -> Option<usize> {
        self.decider.settled().or_else(|| {
            let stack = &mut self.stack.frames;
            let tokens = &mut *self.tokens;
            self.decider
                .settle_on(&mut self.graph, stack, top, tokens)
                .0
        })
    }

    fn holds(&mut self, _: StepAddress) -> bool {
        false
    }

    #[inline(always)]
    fn reduces(&mut self, top: Frame, _: ProductionAddress, reduction: Reduction) -> Option<()> {
        if self.stack.has_marks() && self.tokens.is_marked(reduction.id) {
            self.stack.pass_mark(&mut *self.tokens, top, reduction.id)?;
        }
        Some(())
    }

    #[inline(always)]
    fn land(&mut self, _: Tables, mut from: Reduced) -> Landing {
        if self.stack.has_marks() {
            self.stack.read_again(&mut *self.tokens, &mut from);
        }
        self.stack.land(from)
    }

    #[inline(always)]
    fn reread(&self) -> Option<Terminal> {
        self.stack.reread
    }
}
