//! Goes on building a value after an action has failed.
//!
//! ```text
//! item  ::= "let" NAME "=" value ";" => Let | error ";" => Bad;
//! value ::= NUM;                                        let a = 999; let b = 2;
//! ```
//!
//! If `999` does not convert, `NUM` is **spoiled**: it has no value. So is each phrase around it,
//! whose action is not run, up to the first whose rule has an `error` alternative. That one's
//! action runs in its place. Here `value` has none, so the first item is `Bad`. No action runs
//! twice.

use super::{Builder, Stop};
use crate::tables::{ProductionAddress, Symbol, Tables, Terminal};
use crate::tokens::Token;
use crate::values::Mark;
use alloc::vec::Vec;
use core::ops::Range;

/// How many tokens after `error` can be matched with the end of a spoiled phrase.
const LONGEST_TAIL: usize = 4;

/// A builder that never stops, around one that may.
pub(crate) struct Salvager<'a> {
    tables: Tables,
    inner: &'a mut dyn Builder,
    /// One for each symbol on the parser's stack.
    stack: Vec<Phrase>,
    /// How many tokens have been shifted.
    position: usize,
    /// The last of them, each at its position modulo the length.
    recent: [Option<Token>; LONGEST_TAIL + 1],
    /// The productions that have `error` in them.
    alternatives: Vec<ErrorAlternative>,
}

#[derive(Clone, Copy)]
struct Phrase {
    symbol: Symbol,
    /// Whether its value is on the builder's stack, if it is of a kind that has one.
    has_value: bool,
    /// How many tokens lie before it.
    position: usize,
    first: Option<Token>,
}

/// A production, split at its `error`.
struct ErrorAlternative {
    production: ProductionAddress,
    head: Vec<Symbol>,
    tail: Vec<Symbol>,
}

impl<'a> Salvager<'a> {
    pub fn new(tables: Tables, inner: &'a mut dyn Builder) -> Self {
        Self {
            tables,
            inner,
            stack: Vec::new(),
            position: 0,
            recent: [None; LONGEST_TAIL + 1],
            alternatives: error_alternatives(tables),
        }
    }

    /// Stops unless all that has been read has a value.
    pub fn finish(self) -> Result<(), Stop> {
        match self.stack.iter().all(|phrase| phrase.has_value) {
            true => Ok(()),
            false => Err(Stop),
        }
    }

    /// Runs an `error` alternative for `phrase`, whose parts are on the stack from `bottom` on.
    #[cold]
    fn replace(&mut self, phrase: &Phrase, bottom: usize, marks: &[Mark]) -> Result<(), Stop> {
        let alternatives = core::mem::take(&mut self.alternatives);
        let tables = self.tables;
        let own = alternatives.iter().filter(|alternative| {
            Symbol::Nonterminal(tables.reduction(alternative.production).lhs) == phrase.symbol
        });

        // An alternative that fits part for part keeps more than one that only fits at the edges.
        let mut chosen = None;
        for alternative in own.clone() {
            chosen = chosen
                .or_else(|| Some((alternative, self.keep_parts(alternative, bottom, marks)?)));
        }
        for alternative in own {
            chosen = chosen.or_else(|| {
                Some((
                    alternative,
                    self.keep_edges(alternative, phrase, bottom, marks)?,
                ))
            });
        }

        let outcome = chosen.ok_or(Stop).and_then(|(alternative, marks)| {
            self.use_up(bottom);
            self.inner
                .reduce(tables.reduction(alternative.production).id, &marks)
        });
        self.alternatives = alternatives;
        outcome
    }

    /// If the parts begin and end with the very symbols of `alternative`, drops those between.
    /// Returns the marks for it.
    fn keep_parts(
        &mut self,
        alternative: &ErrorAlternative,
        bottom: usize,
        marks: &[Mark],
    ) -> Option<Vec<Mark>> {
        let parts = &self.stack[bottom..];
        let start = alternative.head.len();
        let end = parts.len().checked_sub(alternative.tail.len())?;
        let are = |parts: &[Phrase], symbols: &[Symbol]| {
            let mut pairs = parts.iter().zip(symbols);
            pairs.all(|(part, &symbol)| part.symbol == symbol && part.has_value)
        };
        if start >= end || !are(parts, &alternative.head) || !are(&parts[end..], &alternative.tail)
        {
            return None;
        }

        self.discard(bottom + start..bottom + end);
        Some([&marks[..=start], &marks[end..]].concat())
    }

    /// If `alternative` has only punctuation around its `error`, and `phrase` begins with that
    /// before it, drops all values and shifts the punctuation anew. Returns the marks for it.
    fn keep_edges(
        &mut self,
        alternative: &ErrorAlternative,
        phrase: &Phrase,
        bottom: usize,
        marks: &[Mark],
    ) -> Option<Vec<Mark>> {
        let head = self.leading_tokens(&alternative.head, bottom)?;
        let room = (self.position - phrase.position).checked_sub(head.len())?;
        let last_mark = marks[marks.len() - 1];
        let tail = self.trailing_tokens(&alternative.tail, room, last_mark)?;

        self.discard(bottom..self.stack.len());
        for &token in head.iter().chain(&tail) {
            self.inner.shift(token).ok()?;
        }

        let mut new_marks = Vec::from([marks[0]]);
        for token in &head {
            let end = token.span.end;
            new_marks.push(Mark {
                before: end,
                after: end,
            });
        }

        // The `error` ends before the first token of the tail that is really there.
        let real = tail
            .iter()
            .filter(|it| it.span.start < last_mark.before)
            .count();
        let mut before = self.shifted(real).map_or(0, |token| token.span.end);
        for token in &tail {
            let after = token.span.start;
            new_marks.push(Mark { before, after });
            before = token.span.end;
        }
        new_marks.push(last_mark);
        Some(new_marks)
    }

    /// The first tokens of the parts from `bottom` on, if they are the punctuation `symbols`.
    fn leading_tokens(&self, symbols: &[Symbol], bottom: usize) -> Option<Vec<Token>> {
        let mut tokens = Vec::new();
        for (index, &symbol) in symbols.iter().enumerate() {
            let part = self.stack.get(bottom + index)?;
            let token = part.first?;
            let is_adjacent = part.position == self.stack[bottom].position + index;
            if !is_adjacent || self.punctuation(symbol)? != token.terminal {
                return None;
            }
            tokens.push(token);
        }
        Some(tokens)
    }

    /// The punctuation `symbols` as tokens: the last ones shifted, of which there is `room` for so
    /// many, or if they are others, empty ones at `end`.
    fn trailing_tokens(&self, symbols: &[Symbol], room: usize, end: Mark) -> Option<Vec<Token>> {
        let mut assumed = Vec::new();
        let mut real = Vec::new();
        for (index, &symbol) in symbols.iter().enumerate() {
            let terminal = self.punctuation(symbol)?;
            assumed.push(Token::assumed(terminal, end.before));

            let token = self.shifted(symbols.len() - 1 - index);
            real.extend(token.filter(|token| token.terminal == terminal));
        }

        let is_there = real.len() == symbols.len() && real.len() <= room.min(LONGEST_TAIL);
        Some(if is_there { real } else { assumed })
    }

    fn punctuation(&self, symbol: Symbol) -> Option<Terminal> {
        match symbol {
            Symbol::Terminal(it) if self.tables.traits(it).is_punctuation() => Some(it),
            _ => None,
        }
    }

    /// The token that was shifted `back` places before the last.
    fn shifted(&self, back: usize) -> Option<Token> {
        let position = self.position.checked_sub(back + 1)?;
        self.recent[position % self.recent.len()]
    }

    /// Drops the values of some phrases on the stack.
    fn discard(&mut self, phrases: Range<usize>) {
        let above = Vec::from_iter(self.stack[phrases.end..].iter().map(|phrase| phrase.symbol));
        for phrase in self.stack[phrases].iter_mut().rev() {
            if core::mem::take(&mut phrase.has_value) {
                self.inner.discard(phrase.symbol, &above);
            }
        }
    }

    /// The builder has taken the values of the phrases from `bottom` on.
    fn use_up(&mut self, bottom: usize) {
        for phrase in &mut self.stack[bottom..] {
            phrase.has_value = false;
        }
    }
}

impl Builder for Salvager<'_> {
    fn shift(&mut self, token: Token) -> Result<(), Stop> {
        self.stack.push(Phrase {
            symbol: Symbol::Terminal(token.terminal),
            has_value: self.inner.shift(token).is_ok(),
            position: self.position,
            first: Some(token),
        });
        self.recent[self.position % self.recent.len()] = Some(token);
        self.position += 1;
        Ok(())
    }

    fn reduce(&mut self, production: u32, marks: &[Mark]) -> Result<(), Stop> {
        let address = self.tables.productions().get(production as usize);
        let bottom = self.stack.len() + 1 - marks.len();
        let parts = &self.stack[bottom..];
        let mut phrase = Phrase {
            symbol: Symbol::Nonterminal(self.tables.reduction(address).lhs),
            has_value: false,
            position: parts.first().map_or(self.position, |part| part.position),
            first: parts.iter().find_map(|part| part.first),
        };

        let mut may_replace = true;
        if parts.iter().all(|part| part.has_value) {
            phrase.has_value = self.inner.reduce(production, marks).is_ok();
            if !phrase.has_value {
                self.use_up(bottom);
                may_replace = self.alternatives.iter().all(|it| it.production != address);
            }
        }
        if !phrase.has_value {
            phrase.has_value = may_replace && self.replace(&phrase, bottom, marks).is_ok();
            self.discard(bottom..self.stack.len());
        }

        self.stack.truncate(bottom);
        self.stack.push(phrase);
        Ok(())
    }
}

fn error_alternatives(tables: Tables) -> Vec<ErrorAlternative> {
    let error = tables.error_terminal().map(Symbol::Terminal);
    let mut alternatives = Vec::new();
    for production in tables.productions() {
        let symbols = tables.production(production).rhs;
        if let Some(at) = symbols.clone().position(|symbol| Some(symbol) == error) {
            alternatives.push(ErrorAlternative {
                production,
                tail: symbols.after(at + 1).collect(),
                head: symbols.take(at).collect(),
            });
        }
    }
    alternatives
}
