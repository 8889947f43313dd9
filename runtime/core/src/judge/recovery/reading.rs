//! Tries things out on the parser and the lexer together, and leaves the survey as it is.
//!
//! Which token comes next can depend on the parser and on the tokens before. So after an edit the
//! text is read anew, and two readings are compared by their offsets and not by counting tokens.

use crate::judge::endings::{Ending, Endings};
use crate::step::{Graph, Site, Spot, Survey, Thread, Window};
use crate::tables::{END, Filler, Tables, Terminal, Traits};
use crate::tokens::Token;
use alloc::vec::Vec;

/// The parser and the lexer between two tokens.
#[derive(Clone)]
pub(super) struct Reading {
    pub threads: Vec<Thread>,
    pub spot: Spot,
    /// The terminal that was taken last, or `END` if that is not known.
    pub last: Terminal,
    pub next: Token,
}

/// Makes readings of the input around one error.
pub(super) struct Prober<'a, 'input> {
    pub tables: Tables,
    pub filler: Filler,
    pub graph: &'a mut Graph,
    pub window: &'a mut Window<'input>,
    pub site: &'a Site,
    /// The bad token.
    pub error: Token,
    pub endings: Endings,
    /// The input, unless its tokens are external.
    text: Option<&'input [u8]>,
    /// The spots before the last tokens up to the bad one, as far as they have been worked out.
    near_spots: Vec<Spot>,
    /// Room for threads, so that a long run does not allocate at each token.
    spare: Vec<Thread>,
}

impl<'a, 'input> Prober<'a, 'input> {
    pub fn new(
        survey: &'a mut Survey<'input>,
        site: &'a Site,
        text: Option<&'input [u8]>,
        filler: Filler,
    ) -> Self {
        let tables = survey.graph.tables;
        Self {
            tables,
            filler,
            error: survey.tokens.token(site.position),
            graph: &mut survey.graph,
            window: &mut survey.tokens,
            site,
            endings: Endings::new(tables, filler),
            text,
            near_spots: Vec::new(),
            spare: Vec::new(),
        }
    }

    /// The unchanged input, before the token at `position`.
    pub fn reading_at(&mut self, position: usize) -> Reading {
        Reading {
            threads: self.site.before(position).to_vec(),
            spot: self.spot(position),
            last: self.terminal_before(position),
            next: self.window.token(position),
        }
    }

    /// A lexer with a state must go back some way to find one spot, so those from `first` up to the
    /// error are found in one pass. No repair may lie among them.
    pub fn find_spots_from(&mut self, first: usize) {
        let mut spot = self.window.spot(first);
        for position in first..self.site.position {
            let token = self.window.token(position);
            let next = self.window.after(&spot, token);
            self.near_spots.push(core::mem::replace(&mut spot, next));
        }
    }

    pub fn spot(&mut self, position: usize) -> Spot {
        let index = (position + self.near_spots.len()).checked_sub(self.site.position);
        let known = index.and_then(|index| self.near_spots.get(index)).cloned();
        known.unwrap_or_else(|| self.window.spot(position))
    }

    pub fn terminal_before(&mut self, position: usize) -> Terminal {
        match position > self.site.earliest() {
            true => self.window.token(position - 1).terminal,
            false => END,
        }
    }

    /// The reading after the next token, if the parser takes that.
    pub fn take(&mut self, reading: &Reading) -> Option<Reading> {
        let threads = self.graph.after(&reading.threads, reading.next.terminal);
        self.follow(reading, threads, reading.next)
    }

    /// The same in place. The reading stays as it was if the token is refused.
    pub fn advance(&mut self, reading: &mut Reading) -> bool {
        let token = reading.next;
        self.graph
            .step(&reading.threads, token.terminal, &mut self.spare);
        if self.spare.is_empty() {
            return false;
        }

        core::mem::swap(&mut reading.threads, &mut self.spare);
        reading.last = token.terminal;
        if token.terminal != END {
            reading.spot = self.window.after(&reading.spot, token);
            reading.next = self.read_next(reading);
        }
        true
    }

    /// The reading after a token that is not there, if the parser takes that.
    pub fn assume(&mut self, reading: &Reading, terminal: Terminal) -> Option<Reading> {
        let threads = self.graph.after(&reading.threads, terminal);
        let token = Token::assumed(terminal, reading.spot.offset());
        self.follow(reading, threads, token)
    }

    /// The same, unless it would be a keyword that stands as a name or a value.
    pub fn insert(&mut self, reading: &Reading, terminal: Terminal) -> Option<Reading> {
        let inserted = self.assume(reading, terminal)?;
        let mut rivals = self.tables.rivals(terminal);
        (!rivals.any(|rival| self.allows(reading, rival))).then_some(inserted)
    }

    pub fn allows(&mut self, reading: &Reading, terminal: Terminal) -> bool {
        !self.graph.after(&reading.threads, terminal).is_empty()
    }

    /// Goes past the next token without showing it to the parser.
    pub fn pass_over(&mut self, reading: &mut Reading) {
        debug_assert!(reading.next.terminal != END);
        reading.spot = self.window.past(&reading.spot, reading.next);
        reading.next = self.read_next(reading);
    }

    fn follow(&mut self, from: &Reading, threads: Vec<Thread>, token: Token) -> Option<Reading> {
        if threads.is_empty() {
            return None;
        }

        let mut reading = Reading {
            threads,
            spot: from.spot.clone(),
            last: token.terminal,
            next: token,
        };
        if token.terminal != END {
            reading.spot = self.window.after(&from.spot, token);
            reading.next = self.read_next(&reading);
        }
        Some(reading)
    }

    /// The token after the spot of `reading`, whose own `next` is out of date.
    fn read_next(&mut self, reading: &Reading) -> Token {
        self.window
            .read(&reading.spot, reading.last, self.graph, &reading.threads)
    }

    /// Whether an edit can change the tokens after it.
    pub fn is_guided(&self) -> bool {
        self.window.is_scouted()
    }

    pub fn ending(&mut self, threads: &[Thread]) -> Option<Ending> {
        self.endings.find(self.graph, threads)
    }

    /// Equal for readings that will do the same from here on.
    pub fn key(&self, threads: &[Thread], spot: &Spot) -> [u32; 3] {
        let hash = self.graph.hash(threads) ^ spot.key();
        [hash as u32, (hash >> 32) as u32, spot.offset() as u32]
    }

    /// The `error` terminal, if it may be used.
    pub fn hole(&self) -> Option<Terminal> {
        let error = self.tables.error_terminal();
        error.filter(|_| self.filler == Filler::Error)
    }

    pub fn traits(&self, token: Token) -> Traits {
        self.tables.traits(token.terminal)
    }

    /// Whether `token` is the bad one or comes after it.
    pub fn is_from_error_on(&self, token: Token) -> bool {
        token == self.error || self.is_past_error(token)
    }

    /// Whether a reading that takes `token` has left the place of the error behind. Empty tokens
    /// there do not count, since an edit can make any number of those.
    pub fn is_past_error(&self, token: Token) -> bool {
        token.span.end > self.error.span.start || token.terminal == END
    }

    /// How far `token` is indented, if it is the first thing on its line. The end of the input
    /// counts as a line of its own.
    pub fn margin(&self, token: Token) -> Option<usize> {
        const TAB_WIDTH: usize = 8;

        let text = self.text?;
        if token.terminal == END {
            return Some(0);
        }
        if self.is_layout(token) {
            return None;
        }

        let before = &text[..token.span.start];
        let blanks = before
            .iter()
            .rev()
            .take_while(|byte| matches!(byte, b' ' | b'\t'));
        let (earlier, indentation) = before.split_at(before.len() - blanks.count());
        let widen = |width: usize, byte: &u8| match byte {
            b'\t' => (width + 1).next_multiple_of(TAB_WIDTH),
            _ => width + 1,
        };
        matches!(earlier, [] | [.., b'\n' | b'\r']).then(|| indentation.iter().fold(0, widen))
    }

    /// Whether nothing more is written on the line before `next`.
    pub fn is_line_end(&self, next: Token) -> bool {
        next.terminal == END || self.is_layout(next) || self.margin(next).is_some()
    }

    pub fn spans_lines(&self, token: Token) -> bool {
        self.text
            .is_some_and(|text| text[token.span.range()].contains(&b'\n'))
    }

    /// Whether `token` is a line end, an indent or the like.
    pub fn is_layout(&self, token: Token) -> bool {
        let Some(text) = self.text else {
            return false;
        };
        let text = &text[token.span.range()];
        token.terminal != END && matches!(text, [] | [b'\n' | b'\r', ..])
    }
}
