//! Finds the tokens of a grammar whose lexer must ask the parser what can come.
//!
//! ```text
//! #[lexer(contextual)] #[parser(ll(2))]
//! item ::= "a" KEY | "a" VALUE ";";
//! ```
//!
//! To choose between these alternatives a parser needs the token after `"a"`, and to find that
//! token the lexer needs to know that both `KEY` and `VALUE` can come. So the scout runs a parser of
//! its own on a [`Graph`], ahead of the real one, and keeps every reading alive. The tokens then
//! depend only on the text before them, and whoever reads them need not know how they were found.

mod rewind;
mod sprint;

pub(crate) use rewind::{Replaced, ScoutedGap};

use super::{Graph, Thread};
use crate::tables::{Action, Frame, Move, Tables, Terminal};
use crate::tokens::lexer::{Bookmark, GuidedLexer, Lexicon};
use crate::tokens::{END, INVALID, Token};
use alloc::{boxed::Box, collections::VecDeque, vec, vec::Vec};
use sprint::{Finish, Sprinter};

/// The least number of tokens between two anchors.
const ANCHOR_INTERVAL: usize = 256;

/// A token, and where the text goes on after the gap before it. Unless it is empty, it starts
/// there.
#[derive(Clone, Copy)]
pub(crate) struct Scouted {
    pub token: Token,
    pub gap_end: usize,
}

/// One thing that happens to a token.
#[derive(Clone, Copy, Debug)]
pub(crate) enum TokenEvent {
    /// The parser gets it. Recovery may have made it up.
    Take(Token),
    /// Recovery passes over it.
    Drop(Token),
}

/// A place at which there was one reading, and from which the scout can start again.
#[derive(Clone)]
struct Anchor {
    /// How many events, and how many tokens that were taken, come before it.
    events: usize,
    position: usize,
    stack: Vec<Frame>,
    top: Frame,
    /// The terminal that was taken last, or `END` at the start.
    previous: Terminal,
    bookmark: Bookmark,
}

/// A lexer together with the parser that guides it.
pub(crate) struct Scout<'a> {
    pub lexer: GuidedLexer<'a>,
    graph: Graph,
    /// The readings of the tokens so far. There are none after a syntax error.
    threads: Vec<Thread>,
    bookmark: Bookmark,
    /// How many tokens have been taken.
    position: usize,
    /// Oldest first. There is always one.
    anchors: Vec<Anchor>,
    next_anchor: usize,
    /// All that has happened since the oldest anchor.
    events: Vec<TokenEvent>,
    /// What the threads become by each terminal that the lexer was told can come.
    successors: Vec<(Terminal, Vec<Thread>)>,
    /// Absent unless the lexer is generated code too.
    sprinter: Option<Box<Sprinter<'a>>>,
    /// The tokens of a sprint that it has yet to give, and what lies after them. Until then,
    /// `threads` and `bookmark` are those of the last anchor.
    sprinted: VecDeque<Scouted>,
    finish: Option<Finish>,
}

impl<'a> Scout<'a> {
    pub fn new(tables: Tables, lexicon: &'a Lexicon, entry: usize, input: &'a [u8]) -> Self {
        let mut lexer = GuidedLexer::new(lexicon, input);
        lexer.reads_prefix = tables.is_prefix(entry);

        let start = Anchor {
            events: 0,
            position: 0,
            stack: vec![Frame::BOTTOM],
            top: tables.entry(entry),
            previous: END,
            bookmark: lexer.start(),
        };

        // Only the tables can tell where a prefix ends.
        let resumable = lexicon.resumable_tokens.filter(|_| !lexer.reads_prefix);
        let tokens = resumable.and_then(|tokens| tokens(input));
        Self {
            sprinter: tokens.map(|tokens| Box::new(Sprinter::new(tables, tokens))),
            ..Self::starting_at(start, tables, lexer)
        }
    }

    fn starting_at(anchor: Anchor, tables: Tables, lexer: GuidedLexer<'a>) -> Self {
        let mut scout = Self {
            lexer,
            graph: Graph::new(tables),
            threads: Vec::new(),
            bookmark: Bookmark::default(),
            position: 0,
            anchors: vec![anchor],
            next_anchor: 0,
            events: Vec::new(),
            successors: Vec::new(),
            sprinter: None,
            sprinted: VecDeque::new(),
            finish: None,
        };
        scout.graph.enters_predicates = true;
        scout.return_to_last_anchor();
        scout
    }

    /// How many tokens it has given.
    pub fn position(&self) -> usize {
        self.position
    }

    /// Reads the next token, and moves past it.
    #[inline]
    pub fn next_token(&mut self) -> Scouted {
        let Some(scouted) = self.sprinted.pop_front() else {
            return self.next_after_sprint();
        };
        self.events.push(TokenEvent::Take(scouted.token));
        self.position += 1;
        scouted
    }

    fn next_after_sprint(&mut self) -> Scouted {
        match self.finish.take() {
            Some(Finish::Anchor(anchor)) => {
                self.anchors.push(anchor);
                self.return_to_last_anchor();
            }
            Some(Finish::End(bookmark)) => {
                self.bookmark = bookmark;
                self.threads.clear();
            }
            None => {}
        }

        let anchor = &self.anchors[self.anchors.len() - 1];
        let is_at_anchor = anchor.events == self.anchors[0].events + self.events.len();
        if let Some(sprinter) = self.sprinter.as_mut().filter(|_| is_at_anchor) {
            let count = self.next_anchor.max(anchor.position + ANCHOR_INTERVAL) - anchor.position;
            self.finish = sprinter.sprint(anchor, count, &mut self.sprinted);
            if self.finish.is_some() {
                return self.next_token();
            }
        }

        let token = self.read();
        let gap_end = self.lexer.gap_end();
        self.take(token);
        Scouted { token, gap_end }
    }

    /// Promises that it will not be asked to go back before `position`.
    #[inline]
    pub fn forget(&mut self, position: usize) {
        while self.anchors.get(1).is_some_and(|it| it.position < position) {
            let gone = self.anchors.remove(0).events;
            self.events.drain(..self.anchors[0].events - gone);
        }
    }

    /// The token after `bookmark` for a parser that is in one of `threads` of another graph.
    /// `previous` is the terminal that it has taken last, or `END` if that is not known.
    pub fn read_for(
        &mut self,
        bookmark: &Bookmark,
        previous: Terminal,
        graph: &mut Graph,
        threads: &[Thread],
    ) -> Token {
        let sprinter = self.sprinter.as_mut().filter(|_| previous != END);
        let can_come = &mut |terminals: &[u32]| graph.can_take(threads, terminals);
        sprinter
            .and_then(|sprinter| sprinter.good_token(bookmark, previous, can_come))
            .unwrap_or_else(|| {
                read_with(&mut self.lexer, bookmark, graph, threads, &mut Vec::new())
            })
    }

    fn return_to_last_anchor(&mut self) {
        let anchor = &self.anchors[self.anchors.len() - 1];
        self.graph.stacks.real.clone_from(&anchor.stack);
        self.threads = vec![self.graph.restart(anchor.top)];
        self.bookmark = anchor.bookmark.clone();
        self.position = anchor.position;
        self.successors.clear();
        self.sprinted.clear();
        self.finish = None;

        // Copying a deep stack is paid for by waiting longer for the next time.
        self.next_anchor = anchor.position + ANCHOR_INTERVAL.max(anchor.stack.len());
    }

    /// The next token. The state hears of the marks that the parser passes on the way to it, and
    /// since each may change what the text is, it is read again after each.
    fn read(&mut self) -> Token {
        let mut passed = Vec::new();
        loop {
            let token = read_with(
                &mut self.lexer,
                &self.bookmark,
                &mut self.graph,
                &self.threads,
                &mut self.successors,
            );
            let marks = self.marks_before(token.terminal);
            if !marks.starts_with(&passed) && self.can_take(token.terminal) {
                // The parser can take it only by not ending what it has ended already.
                return Token {
                    terminal: INVALID,
                    ..token
                };
            }

            let Some(&production) = marks.get(passed.len()) else {
                return token;
            };
            self.bookmark.pass_mark(production);
            passed.push(production);
        }
    }

    fn can_take(&mut self, terminal: Terminal) -> bool {
        !self.graph.after(&self.threads, terminal).is_empty()
    }

    /// The ids of the marked productions that end before `terminal` is taken, in order.
    ///
    /// Which twin a text is may depend on those very marks, so any twin that can come will do.
    fn marks_before(&mut self, terminal: Terminal) -> Vec<u32> {
        let lexicon = self.lexer.reader.lexicon;
        if !lexicon.has_marks() || terminal == INVALID {
            return Vec::new();
        }

        let tables = self.graph.tables;
        let twins = lexicon.all_twins(lexicon.base(terminal.0)).map(Terminal);
        for terminal in [terminal].into_iter().chain(twins) {
            self.graph.visited = Some(Vec::new());
            let can_come = self.can_take(terminal);
            let visited = self.graph.visited.take().unwrap_or_default();
            if can_come {
                let tops = visited.into_iter();
                let ended = tops.filter_map(|top| ended_at(tables, top, terminal));
                return ended.filter(|&id| self.bookmark.is_marked(id)).collect();
            }
        }
        Vec::new()
    }

    fn take(&mut self, token: Token) {
        self.lexer.take(&mut self.bookmark, token);
        self.events.push(TokenEvent::Take(token));
        self.position += 1;

        let known = self.successors.iter().position(|it| it.0 == token.terminal);
        self.threads = match known {
            _ if token.terminal == END => Vec::new(),
            Some(index) => self.successors.swap_remove(index).1,
            None => self.graph.after(&self.threads, token.terminal),
        };
        self.successors.clear();

        if self.position >= self.next_anchor {
            self.drop_anchor(token.terminal);
        }
    }

    /// Makes the one reading, if there is just one, the graph's real stack. That frees all the
    /// cells that earlier readings have left behind.
    fn drop_anchor(&mut self, previous: Terminal) {
        let stacks = &self.graph.stacks;
        let stack = match self.threads[..] {
            [only] if stacks.is_single(only.below) => stacks.frames(only.below),
            [only] => {
                self.next_anchor = self.position + stacks.depth(only.below) as usize;
                return;
            }
            _ => return,
        };

        self.anchors.push(Anchor {
            events: self.anchors[0].events + self.events.len(),
            position: self.position,
            stack,
            top: self.threads[0].top,
            previous,
            bookmark: self.bookmark.clone(),
        });
        self.return_to_last_anchor();
    }
}

/// The token after `bookmark` for a parser that is in one of `threads`. `successors` receives what
/// they become by each terminal that was found able to come.
fn read_with(
    lexer: &mut GuidedLexer<'_>,
    bookmark: &Bookmark,
    graph: &mut Graph,
    threads: &[Thread],
    successors: &mut Vec<(Terminal, Vec<Thread>)>,
) -> Token {
    lexer.read(bookmark, &mut |terminals| {
        // After an error nothing can come, and the lexer names each text as it would a bad token.
        if threads.is_empty() {
            return false;
        }

        let first = Terminal(terminals[0]);
        let after = graph.after(threads, first);
        if let Some(&second) = terminals.get(1) {
            return !graph.after(&after, Terminal(second)).is_empty();
        }

        let can_come = !after.is_empty();
        successors.extend(can_come.then_some((first, after)));
        can_come
    })
}

/// The id of the production that a parser ends at `top` when `terminal` comes next.
fn ended_at(tables: Tables, top: Frame, terminal: Terminal) -> Option<u32> {
    let production = if tables.is_top_down() {
        let Move::Reduce(production) = tables.next_move(top.step(), terminal, || 0) else {
            return None;
        };
        production
    } else {
        let Action::Reduce(production) = tables.action(top.state(), terminal) else {
            return None;
        };
        production
    };
    Some(tables.reduction(production).id)
}
