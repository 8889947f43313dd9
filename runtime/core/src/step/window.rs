//! The stretch of tokens that a survey can still look at, by position.

use crate::tables::{Tables, Terminal};
use crate::tokens::{END, INVALID, Token, TokenStream};
use crate::values::Span;
use alloc::{boxed::Box, vec, vec::Vec};
use core::ops::Range;

/// How many tokens are searched for a closing bracket.
const BRACKET_SEARCH: usize = 4096;

/// Reads tokens on demand, and holds them until told to forget.
pub(crate) struct Window<'a> {
    tables: Tables,
    source: Box<dyn TokenStream + 'a>,
    tokens: Vec<Token>,
    /// The position of the first of `tokens`.
    offset: usize,
    /// The brackets that the forgotten tokens left open.
    open: Vec<Token>,
    /// The forgotten tokens, if someone wants them.
    pub archive: Option<Vec<Token>>,
    /// The furthest position whose terminal has been asked for.
    pub horizon: usize,
}

impl<'a> Window<'a> {
    pub fn new(tables: Tables, source: Box<dyn TokenStream + 'a>) -> Self {
        Self {
            tables,
            source,
            tokens: Vec::new(),
            offset: 0,
            open: Vec::new(),
            archive: None,
            horizon: 0,
        }
    }

    #[inline(always)]
    pub fn terminal(&mut self, position: usize) -> Terminal {
        if position > self.horizon {
            self.horizon = position;
        }
        self.token(position).terminal
    }

    #[inline(always)]
    pub fn token(&mut self, position: usize) -> Token {
        while position - self.offset >= self.tokens.len() {
            self.tokens.push(self.source.advance());
        }
        self.tokens[position - self.offset]
    }

    /// The end of the token before `position`, or 0.
    pub fn end_before(&mut self, position: usize) -> usize {
        if position > self.offset {
            self.token(position - 1).span.end
        } else {
            0
        }
    }

    /// Replaces some tokens, and returns them.
    pub fn splice(&mut self, positions: Range<usize>, tokens: Vec<Token>) -> Vec<Token> {
        self.token(positions.end);
        let held = positions.start - self.offset..positions.end - self.offset;
        self.tokens.splice(held, tokens).collect()
    }

    /// Replaces some tokens with one invalid token that spans them.
    pub fn collapse(&mut self, positions: Range<usize>) {
        let span = Span {
            start: self.token(positions.start).span.start,
            end: self.end_before(positions.end),
        };
        let invalid = Token {
            terminal: INVALID,
            ordinal: 0,
            span,
        };
        self.splice(positions, vec![invalid]);
    }

    /// Promises that no token before `position` will be asked for again.
    pub fn forget(&mut self, position: usize) {
        // Waiting until half can go keeps this linear when much has been read ahead.
        let count = position - self.offset;
        if 2 * count >= self.tokens.len() {
            match_brackets(self.tables, &mut self.open, &self.tokens[..count]);
            if let Some(archive) = &mut self.archive {
                archive.extend_from_slice(&self.tokens[..count]);
            }
            self.tokens.drain(..count);
            self.offset = position;
        }
    }

    /// Every token up to the first `END`, if they were archived.
    pub fn into_archive(self) -> Option<Vec<Token>> {
        let mut archive = self.archive?;
        let end = self.tokens.iter().position(|token| token.terminal == END)?;
        archive.extend_from_slice(&self.tokens[..=end]);
        Some(archive)
    }

    /// The innermost bracket that is open at `position`, if nothing after closes it.
    pub fn unclosed_bracket(&mut self, position: usize) -> Option<Token> {
        let tables = self.tables;
        let mut open = self.open.clone();
        match_brackets(tables, &mut open, &self.tokens[..position - self.offset]);
        let innermost = open.pop()?;

        // How many brackets have been opened since `position`, and not closed.
        let mut inner = 0_usize;
        for later in position..position + BRACKET_SEARCH {
            let terminal = self.token(later).terminal;
            let is_closed_by_it = |opener: &Token| tables.closer(opener.terminal) == Some(terminal);
            match tables.closer(terminal) {
                _ if terminal == END => return Some(innermost),
                None => {}
                Some(closer) if closer != terminal => inner += 1,
                Some(_) if inner > 0 => inner -= 1,
                Some(_) if is_closed_by_it(&innermost) => return None,
                Some(_) if open.iter().any(is_closed_by_it) => return Some(innermost),
                Some(_) => {}
            }
        }
        None
    }
}

/// Updates `open` for `tokens`, which the parser has accepted, so that their brackets match.
fn match_brackets(tables: Tables, open: &mut Vec<Token>, tokens: &[Token]) {
    for token in tokens {
        match tables.closer(token.terminal) {
            None => {}
            Some(closer) if closer == token.terminal => drop(open.pop()),
            Some(_) => open.push(*token),
        }
    }
}
