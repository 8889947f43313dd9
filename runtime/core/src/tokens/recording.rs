//! The tokens of a mended input, kept so that a parser can read them once more.
//!
//! To lex the text again would need the repairs, the parser's contexts and the lexer's state all to
//! be played back in step. To keep each [`Token`] would take several times the memory of the tree.
//! So they are packed, most of them into two bytes: the terminal, and then the length of the gap
//! and of the token together. Only the last few thousand stay as they are, so that a short input
//! pays nothing for this.

use super::{END, INSERTED, Input, Token, TokenStream};
use crate::tables::Terminal;
use crate::values::{Mark, Span};
use alloc::{collections::VecDeque, vec::Vec};

/// Of the byte that holds both, how many bits are the token's length.
const LENGTH_BITS: u32 = 5;
/// In place of that byte, this says that the start, length and ordinal follow in full.
const IN_FULL: u8 = u8::MAX;

/// Some tokens in order.
#[derive(Debug, Default)]
pub struct Recording {
    packed: Vec<u8>,
    /// What the next token to be packed is compared with.
    expectation: Expectation,
    /// By how much a token's ordinal usually exceeds that of the one before.
    ordinal_step: u32,
    /// Those after the packed ones.
    plain: Vec<Token>,
}

#[derive(Clone, Copy, Debug, Default)]
struct Expectation {
    /// The end of the token before.
    offset: usize,
    ordinal: u32,
}

impl Token {
    /// An empty token at the offset `at`, which recovery has made up.
    pub(crate) fn assumed(terminal: Terminal, at: usize) -> Self {
        Self {
            terminal,
            ordinal: INSERTED,
            span: Span { start: at, end: at },
        }
    }

    #[inline]
    pub(crate) fn is_assumed(self) -> bool {
        self.ordinal == INSERTED
    }
}

impl Recording {
    /// For tokens that come from `input`.
    pub(crate) fn new(input: Input<'_>) -> Self {
        Self {
            ordinal_step: u32::from(input.text().is_none()),
            ..Self::default()
        }
    }

    pub(crate) fn pack(&mut self, tokens: &[Token]) {
        debug_assert!(self.plain.is_empty());
        for token in tokens {
            let Span { start, end } = token.span;
            let gap = start.wrapping_sub(self.expectation.offset);
            let length = end.wrapping_sub(start);
            let is_usual = gap < 7 && length < 1 << LENGTH_BITS;

            self.push_number(token.terminal.index());
            if is_usual && token.ordinal == self.expectation.ordinal {
                self.packed.push((gap << LENGTH_BITS | length) as u8);
            } else {
                self.packed.push(IN_FULL);
                for number in [gap, length, token.ordinal as usize] {
                    self.push_number(number);
                }
            }
            self.expectation.follow(*token, self.ordinal_step);
        }
    }

    /// Roughly how many tokens it has.
    pub(crate) fn size(&self) -> usize {
        self.packed.len() / 2 + self.plain.len()
    }

    /// Adds the last tokens.
    pub(crate) fn finish(&mut self, tokens: Vec<Token>) {
        self.plain = tokens;
    }

    /// Reads the tokens from the first. After them come endless `END`s.
    #[must_use]
    pub fn replay(&self) -> Replay<'_> {
        let mut replay = Replay {
            packed: &self.packed,
            plain: &self.plain,
            expectation: Expectation::default(),
            ordinal_step: self.ordinal_step,
            next: Token::assumed(END, 0),
            further: VecDeque::new(),
            mark: Mark::default(),
        };
        replay.next = replay.read();
        replay.find_text();
        replay
    }

    /// Seven bits to a byte, lowest first. The top bit says that more follow.
    fn push_number(&mut self, mut number: usize) {
        while number >= 0x80 {
            self.packed.push(number as u8 | 0x80);
            number >>= 7;
        }
        self.packed.push(number as u8);
    }
}

impl Expectation {
    #[inline]
    fn follow(&mut self, token: Token, ordinal_step: u32) {
        self.offset = token.span.end;
        if !token.is_assumed() {
            self.ordinal = token.ordinal.wrapping_add(ordinal_step);
        }
    }
}

/// A position in a [`Recording`].
#[derive(Clone, Debug)]
pub struct Replay<'a> {
    packed: &'a [u8],
    plain: &'a [Token],
    expectation: Expectation,
    ordinal_step: u32,
    next: Token,
    /// Those after `next` that have been peeked at.
    further: VecDeque<Token>,
    /// The gap before `next`. Empty tokens stretch no span, so it ends where there is text again.
    mark: Mark,
}

impl Replay<'_> {
    #[inline]
    fn read(&mut self) -> Token {
        let token = match self.plain.split_first() {
            _ if !self.packed.is_empty() => self.unpack(),
            Some((&token, rest)) => {
                self.plain = rest;
                token
            }
            None => Token::assumed(END, self.expectation.offset),
        };
        self.expectation.follow(token, self.ordinal_step);
        token
    }

    #[inline]
    fn find_text(&mut self) {
        let mut token = self.next;
        let mut ahead = 0;
        while token.span.is_empty() && token.terminal != END {
            ahead += 1;
            self.peek(ahead);
            token = self.further[ahead - 1];
        }
        self.mark.after = token.span.start;
    }

    fn unpack(&mut self) -> Token {
        let terminal = Terminal(self.number() as u32);
        let both = self.byte();
        let mut gap = usize::from(both >> LENGTH_BITS);
        let mut length = usize::from(both) % (1 << LENGTH_BITS);
        let mut ordinal = self.expectation.ordinal;
        if both == IN_FULL {
            gap = self.number();
            length = self.number();
            ordinal = self.number() as u32;
        }

        // An external lexer's spans need not be in order, so the sums may wrap.
        let start = self.expectation.offset.wrapping_add(gap);
        Token {
            terminal,
            ordinal,
            span: Span::from(start..start.wrapping_add(length)),
        }
    }

    fn number(&mut self) -> usize {
        let mut number = 0;
        for shift in (0..usize::BITS).step_by(7) {
            let byte = self.byte();
            number |= usize::from(byte & 0x7f) << shift;
            if byte < 0x80 {
                break;
            }
        }
        number
    }

    #[inline]
    fn byte(&mut self) -> u8 {
        let byte = self.packed[0];
        self.packed = &self.packed[1..];
        byte
    }
}

impl TokenStream for Replay<'_> {
    #[inline]
    fn peek(&mut self, ahead: usize) -> Terminal {
        if ahead == 0 {
            return self.next.terminal;
        }

        while self.further.len() < ahead {
            let token = self.read();
            self.further.push_back(token);
        }
        self.further[ahead - 1].terminal
    }

    fn advance(&mut self) -> Token {
        let token = self.next;
        if token.terminal != END {
            self.mark.before = token.span.end;
            self.next = self.further.pop_front().unwrap_or_else(|| self.read());
            if !token.span.is_empty() {
                self.find_text();
            }
        }
        token
    }

    #[inline]
    fn mark(&self) -> Mark {
        self.mark
    }
}
