//! A parser's plain stack, which can tell a guided lexer what can come without being moved.

use super::{Graph, Landing, Reduced, Shortcuts, Thread};
use crate::tables::{Frame, StateAddress, StepAddress, Tables, Terminal};
use crate::tokens::TokenStream;
use alloc::{boxed::Box, vec::Vec};
use sentential_format::Case;

/// After this many reductions a walk gives way to the graph, which notices if they never end.
const LONGEST_WALK: usize = 1 << 10;

/// Tells which reductions nobody needs to hear of.
#[derive(Clone, Copy)]
pub(crate) struct Silence {
    /// By production, 1 if its action does nothing. `None` if no actions run.
    pub ignored: Option<&'static [u8]>,
    /// The ids of the productions whose ends the lexer's state hears of.
    pub marked: &'static [u32],
}

impl Silence {
    fn covers(self, production: u32) -> bool {
        let is_ignored = |ignored: &[u8]| ignored.get(production as usize) == Some(&1);
        self.ignored.is_none_or(is_ignored) && !self.marked.contains(&production)
    }
}

/// A stack, with all that it takes to read tokens for it.
pub(crate) struct GuidedStack {
    pub frames: Vec<Frame>,
    /// The next token, as it was read after the last mark that has been passed before it.
    pub reread: Option<Terminal>,
    /// Whether the reduction in progress has passed a mark.
    is_at_mark: bool,
    tables: Tables,
    silence: Silence,
    /// They serve the parser's own reductions, and those that are only tried.
    shortcuts: Shortcuts,
    /// The frames that a walk has pushed, above what it has left of the real stack.
    pushed: Vec<Frame>,
    graph: Option<Box<Graph>>,
}

impl GuidedStack {
    #[inline]
    pub fn new(tables: Tables, frames: Vec<Frame>, silence: Silence) -> Self {
        Self {
            frames,
            reread: None,
            is_at_mark: false,
            tables,
            silence,
            shortcuts: Shortcuts::default(),
            pushed: Vec::new(),
            graph: None,
        }
    }

    /// Goes on from other frames, between two tokens.
    pub fn restart(&mut self, frames: &[Frame]) {
        self.frames.clear();
        self.frames.extend_from_slice(frames);
        self.is_at_mark = false;
    }

    /// Reads the next token of an automaton.
    #[inline(always)]
    pub fn next_in_state<T: TokenStream + ?Sized>(
        &mut self,
        tokens: &mut T,
        top: StateAddress,
    ) -> Terminal {
        self.reread = None;
        tokens.peek_in(top, &mut move |it| self.can_come(top.frame(), it))
    }

    /// Reads the next token of a plan.
    #[inline(always)]
    pub fn next_at_step<T: TokenStream + ?Sized>(
        &mut self,
        tokens: &mut T,
        top: StepAddress,
    ) -> Terminal {
        tokens.peek_guided(0, &mut move |it| self.can_come(top.frame(), it))
    }

    /// Where an automaton goes after a reduction, past those that are silent.
    #[inline(always)]
    pub fn land(&mut self, from: Reduced) -> Landing {
        let silence = &self.silence;
        self.shortcuts
            .land(self.tables, from, &|id| silence.covers(id))
    }

    #[inline(always)]
    pub fn has_marks(&self) -> bool {
        !self.silence.marked.is_empty()
    }

    /// Tells the lexer's state of a mark. That happens only before a token that can come, as it
    /// does for a parser that never reduces on any other.
    #[inline(never)]
    pub fn pass_mark<T: TokenStream + ?Sized>(
        &mut self,
        tokens: &mut T,
        top: Frame,
        production: u32,
    ) -> Option<()> {
        self.can_come(top, &[tokens.peek(0).0]).then_some(())?;
        tokens.pass_mark(production);
        self.is_at_mark = true;
        Some(())
    }

    /// Brings the token of `from` up to date with the marks that have been passed. Tells whether
    /// it has been read again just now.
    #[inline(always)]
    pub fn read_again<T: TokenStream + ?Sized>(
        &mut self,
        tokens: &mut T,
        from: &mut Reduced,
    ) -> bool {
        let is_stale = core::mem::take(&mut self.is_at_mark);
        if is_stale {
            let top = self.tables.goto(from.uncovered, from.lhs);
            self.reread = Some(self.next_in_state(tokens, top));
        }
        from.terminal = self.reread.unwrap_or(from.terminal);
        is_stale
    }

    /// Whether `terminals` can come next in `top`, in that order.
    #[inline(never)]
    fn can_come(&mut self, top: Frame, terminals: &[u32]) -> bool {
        let tables = self.tables;
        if let (&[only], false) = (terminals, tables.is_top_down())
            && let Some(answer) = self.walk(top.state(), Terminal(only))
        {
            return answer;
        }

        let graph = self
            .graph
            .get_or_insert_with(|| Box::new(Graph::new(tables)));
        core::mem::swap(&mut self.frames, &mut graph.stacks.real);
        let thread = graph.restart(top);
        let answer = graph.can_take(&[thread], terminals);
        core::mem::swap(&mut self.frames, &mut graph.stacks.real);
        answer
    }

    /// Makes an automaton's reductions before `terminal`, on the side. `None` if it would have to
    /// look further ahead.
    #[inline]
    fn walk(&mut self, mut top: StateAddress, terminal: Terminal) -> Option<bool> {
        let tables = self.tables;
        let mut kept = self.frames.len();
        self.pushed.clear();

        let mut case = tables.case_of(top, terminal);
        for _ in 0..LONGEST_WALK {
            let Some(production) = case.reduction() else {
                let is_open = matches!(case.unpack(), Case::Peek(_) | Case::Try(_));
                return (!is_open).then(|| case.shift().is_some());
            };
            let reduction = tables.reduction(production);

            // The top is the first of the states that are popped.
            match reduction.length.checked_sub(1) {
                None => self.pushed.push(top.frame()),
                Some(below) => {
                    let own = below.min(self.pushed.len());
                    self.pushed.truncate(self.pushed.len() - own);
                    kept -= below - own;
                }
            }

            let uncovered = self.pushed.last().or(self.frames[..kept].last())?.state();
            let landing = self.land(Reduced {
                uncovered,
                lhs: reduction.lhs,
                terminal,
            });
            top = landing.state;
            case = landing.case;
        }
        None
    }
}

impl Graph {
    /// Whether some of `threads` can take `terminals` in that order. It leaves no cell behind.
    pub fn can_take(&mut self, threads: &[Thread], terminals: &[u32]) -> bool {
        let first_new = self.stacks.next_cell();
        let mut survivors = self.after(threads, Terminal(terminals[0]));
        for &terminal in &terminals[1..] {
            survivors = self.after(&survivors, Terminal(terminal));
        }

        self.stacks.release(first_new);
        !survivors.is_empty()
    }
}
