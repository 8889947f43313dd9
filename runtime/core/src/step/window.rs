//! The stretch of tokens that a survey can still look at, by position.

use super::scout::{Replaced, Scout, ScoutedGap};
use super::spot::{Dropped, Spot};
use super::{Graph, Thread};
use crate::tables::{Tables, Terminal};
use crate::tokens::lexer::Fault;
use crate::tokens::{END, INSERTED, INVALID, Input, Parts, Recording, Token, TokenStream};
use crate::values::Span;
use alloc::{boxed::Box, rc::Rc, vec, vec::Vec};
use core::ops::Range;

/// How many tokens are searched for a closing bracket.
const BRACKET_SEARCH: usize = 4096;

/// A scout must read those tokens anew after each repair. So once it has read this many in all, it
/// searches only a sixteenth as far.
const SCOUTED_BRACKET_SEARCHES: usize = 32 * BRACKET_SEARCH;

/// A token that a scout reads counts as this many moves, and one more for every so many bytes.
const MOVES_PER_READ: usize = 12;
const BYTES_PER_MOVE: usize = 16;

/// Reads tokens on demand, and holds them until told to forget.
pub(crate) struct Window<'a> {
    tables: Tables,
    source: TokenSource<'a>,
    tokens: Vec<Token>,
    /// The position of the first of `tokens`.
    offset: usize,
    /// The brackets that the forgotten tokens left open.
    open: Vec<Token>,
    /// The forgotten tokens, if someone wants them.
    pub archive: Option<Recording>,
    /// The furthest position whose terminal has been asked for.
    pub horizon: usize,
    /// How many tokens have been searched for closing brackets.
    searched: usize,
}

/// Where a window's tokens come from.
enum TokenSource<'a> {
    /// They are the same whatever the parser makes of them.
    Fixed(Box<dyn TokenStream + 'a>),
    /// They depend on the parser, so after an edit they must be read again.
    Scouted(Box<Scout<'a>>),
}

/// What [`Window::rewrite`] has taken away, so that it can be put back.
pub(crate) struct Undo {
    /// The positions of the new tokens.
    positions: Range<usize>,
    /// The old ones, or else what the scout had done.
    tokens: Vec<Token>,
    scouted: Option<Replaced>,
}

impl<'a> Window<'a> {
    /// The tokens of `input`, when it is read as the entry with this index.
    pub fn new(parts: Parts, entry: usize, input: Input<'a>) -> Self {
        let source = match parts.scout(entry, input) {
            Some(scout) => TokenSource::Scouted(Box::new(scout)),
            None => TokenSource::Fixed(parts.tokens(entry, input)),
        };
        Self {
            tables: parts.tables,
            source,
            tokens: Vec::new(),
            offset: 0,
            open: Vec::new(),
            archive: None,
            horizon: 0,
            searched: 0,
        }
    }

    /// Whether its tokens depend on the parser.
    pub fn is_scouted(&self) -> bool {
        matches!(self.source, TokenSource::Scouted(_))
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
            match &mut self.source {
                TokenSource::Fixed(source) => source.advance_into(&mut self.tokens),
                TokenSource::Scouted(scout) => self.tokens.push(scout.next_token().token),
            }
        }
        self.tokens[position - self.offset]
    }

    /// The end of the token before `position`, or 0.
    fn end_before(&mut self, position: usize) -> usize {
        if position > self.offset {
            self.token(position - 1).span.end
        } else {
            0
        }
    }

    /// Replaces some tokens, and returns them.
    fn splice(&mut self, positions: Range<usize>, tokens: Vec<Token>) -> Vec<Token> {
        self.token(positions.end);
        let held = positions.start - self.offset..positions.end - self.offset;
        self.tokens.splice(held, tokens).collect()
    }

    /// Replaces some tokens with one invalid token that spans them.
    fn collapse(&mut self, positions: Range<usize>) {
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
                archive.pack(&self.tokens[..count]);
            }
            self.tokens.drain(..count);
            self.offset = position;
            if let TokenSource::Scouted(scout) = &mut self.source {
                scout.forget(position);
            }
        }
    }

    /// Every token before the position `stop`, or else up to `END`, if they were archived.
    pub fn into_archive(mut self, stop: Option<usize>) -> Option<Recording> {
        let mut archive = self.archive?;
        self.tokens
            .truncate(stop.map_or(usize::MAX, |stop| stop - self.offset));
        archive.finish(self.tokens);
        Some(archive)
    }

    /// The innermost bracket that is open at `position`, if nothing after closes it. One that
    /// recovery has inserted is not in the text, and so cannot be blamed.
    pub fn unclosed_bracket(&mut self, position: usize) -> Option<Token> {
        let tables = self.tables;
        let mut open = self.open.clone();
        match_brackets(tables, &mut open, &self.tokens[..position - self.offset]);
        let innermost = open.pop().filter(|opener| !opener.is_assumed())?;

        let reach = match self.is_scouted() && self.searched > SCOUTED_BRACKET_SEARCHES {
            true => BRACKET_SEARCH / 16,
            false => BRACKET_SEARCH,
        };

        // How many brackets have been opened since `position`, and not closed.
        let mut inner = 0_usize;
        for later in position..position + reach {
            self.searched += 1;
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

/// What an error needs to know of tokens that depend on the parser. Each gives `None` for others.
impl Window<'_> {
    /// What is wrong with the token at `position`, if anything is.
    pub fn scouted_fault(&mut self, position: usize) -> Option<Option<Fault>> {
        self.token(position);
        match &mut self.source {
            TokenSource::Fixed(_) => None,
            TokenSource::Scouted(scout) => Some(scout.fault(position)),
        }
    }

    /// The place before the token at `position`, as the lexer saw it.
    pub fn scouted_gap(&mut self, position: usize) -> Option<ScoutedGap> {
        self.token(position);
        match &mut self.source {
            TokenSource::Fixed(_) => None,
            TokenSource::Scouted(scout) => Some(scout.gap(position)),
        }
    }
}

/// Trying out edits, and making them.
impl Window<'_> {
    /// The place before the token at `position`.
    pub fn spot(&mut self, position: usize) -> Spot {
        self.token(position);
        let bookmark = match &self.source {
            TokenSource::Fixed(_) => None,
            TokenSource::Scouted(scout) => Some(scout.bookmark_before(position)),
        };
        Spot {
            position,
            offset: match &bookmark {
                Some(bookmark) => bookmark.offset,
                None => self.end_before(position),
            },
            bookmark,
            dropped: None,
        }
    }

    /// The token after `spot`, for a parser that is in one of `threads`. `previous` is the terminal
    /// that it has taken last, or `END` if that is not known.
    #[inline]
    pub fn read(
        &mut self,
        spot: &Spot,
        previous: Terminal,
        graph: &mut Graph,
        threads: &[Thread],
    ) -> Token {
        match (&mut self.source, &spot.bookmark) {
            (TokenSource::Scouted(scout), Some(bookmark)) => {
                // How often the lexer asks depends on which one runs, and no repair may.
                let work = graph.work;
                let token = scout.read_for(bookmark, previous, graph, threads);
                let length = token.span.end.saturating_sub(spot.offset());
                graph.work = work + MOVES_PER_READ + length / BYTES_PER_MOVE;
                token
            }
            _ => self.token(spot.position),
        }
    }

    /// The place after `token`, which was read at `spot` or is inserted there.
    #[inline]
    pub fn after(&mut self, spot: &Spot, token: Token) -> Spot {
        let mut spot = spot.clone();
        if let (TokenSource::Scouted(scout), Some(bookmark)) =
            (&mut self.source, &mut spot.bookmark)
        {
            scout.lexer.take(bookmark, token);
            spot.offset = bookmark.offset;
            spot.position += 1;
        } else if token.ordinal != INSERTED {
            spot.offset = token.span.end;
            spot.position += 1;
        }
        spot
    }

    /// The place after `token`, which was read at `spot` and which the parser does not get.
    #[inline]
    pub fn past(&mut self, spot: &Spot, token: Token) -> Spot {
        let mut spot = spot.clone();
        if let (TokenSource::Scouted(scout), Some(bookmark)) =
            (&mut self.source, &mut spot.bookmark)
        {
            scout.lexer.pass(bookmark, token);
            spot.offset = bookmark.offset;
            spot.dropped = Some(Rc::new(Dropped {
                token,
                position: spot.position,
                earlier: spot.dropped.take(),
            }));
        } else {
            spot.offset = token.span.end;
            spot.position += 1;
        }
        spot
    }

    /// Saves room where all the tokens from `first` up to `spot` have been passed over. It returns
    /// the same place, and other spots past `first` mean nothing afterwards.
    pub fn condense(&mut self, first: usize, spot: &Spot) -> Spot {
        let mut spot = spot.clone();
        if spot.bookmark.is_none() && spot.position > first {
            self.collapse(first..spot.position);
            spot.position = first + 1;
        }
        spot
    }

    /// Puts `tokens` in place of all from the position `first` up to `spot`, to which they lead.
    pub fn rewrite(&mut self, first: usize, tokens: Vec<Token>, spot: &Spot) -> Undo {
        let positions = first..first + tokens.len();
        let TokenSource::Scouted(scout) = &mut self.source else {
            return Undo {
                tokens: self.splice(first..spot.position, tokens),
                scouted: None,
                positions,
            };
        };

        // The lexer has heard of the text in a hole as dropped, and now of `error` as inserted.
        let without_text = |&token: &Token| match token.is_assumed() {
            true => Token::assumed(token.terminal, token.span.end),
            false => token,
        };
        let heard: Vec<Token> = tokens.iter().map(without_text).collect();
        let replaced = scout.replace_from(first, &spot.events_from(first, &heard));
        let old = self.tokens.splice(first - self.offset.., tokens).collect();
        Undo {
            tokens: old,
            scouted: Some(replaced),
            positions,
        }
    }

    /// Takes back the last [`Self::rewrite`].
    pub fn undo(&mut self, undo: Undo) {
        if let (TokenSource::Scouted(scout), Some(replaced)) = (&mut self.source, &undo.scouted) {
            scout.restore(replaced);
            self.tokens.truncate(undo.positions.start - self.offset);
            self.tokens.extend(undo.tokens);
        } else {
            self.splice(undo.positions, undo.tokens);
        }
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
