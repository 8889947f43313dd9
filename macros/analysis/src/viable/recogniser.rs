//! Earley's recogniser (1970), with the treatment of empty phrases of Aycock and Horspool (2002).
//!
//! It reads the grammar as written, so it serves every kind of parser. Precedence, greed and
//! predicates play no part.

use super::shortest::TOO_LONG;
use super::{Opening, Shortest};
use crate::{Grammar, Item, NonterminalId, Sets, Symbol, TerminalId, TerminalSet};

/// A production that is being read.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Progress {
    item: Item,
    /// How many tokens came before its first.
    origin: usize,
}

/// All readings of the tokens so far.
pub struct Recogniser<'a> {
    grammar: &'a Grammar,
    sets: &'a Sets,
    /// For each number of tokens, the productions under way there. Predictions are added only when
    /// the next token is known, and only those that can begin with it, so the last has none.
    columns: Vec<Vec<Progress>>,
}

impl<'a> Recogniser<'a> {
    /// Starts at the entry with this position.
    pub fn new(grammar: &'a Grammar, sets: &'a Sets, entry: usize) -> Self {
        let item = Item {
            production: grammar.entries()[entry].production,
            dot: 0,
        };
        let mut recogniser = Self {
            grammar,
            sets,
            columns: Vec::new(),
        };
        recogniser.add_column(vec![Progress { item, origin: 0 }]);
        recogniser
    }

    /// The recogniser after `opening`, if that is a viable prefix.
    pub fn after(grammar: &'a Grammar, sets: &'a Sets, opening: &Opening) -> Option<Self> {
        let mut recogniser = Self::new(grammar, sets, opening.entry);
        let is_viable = opening.tokens.iter().all(|&token| recogniser.take(token));
        is_viable.then_some(recogniser)
    }

    /// The tokens that can come next.
    pub fn expected(&self) -> TerminalSet {
        let mut expected = TerminalSet::new(self.grammar.terminal_count());
        for progress in self.columns.last().expect("there is always a column") {
            let rest = self.grammar.rest(progress.item);
            self.sets.add_first_of(rest, &mut expected);
        }
        expected
    }

    /// Reads `token`, if it can come next, and tells whether it could.
    pub fn take(&mut self, token: TerminalId) -> bool {
        if !self.expected().contains(token) {
            return false;
        }
        self.predict(token);

        let mut moved = Vec::new();
        for &progress in &self.columns[self.columns.len() - 1] {
            if self.next_symbol(progress) == Some(Symbol::Terminal(token)) {
                moved.push(advanced(progress));
            }
        }
        self.add_column(moved);
        true
    }

    /// The fewest tokens that finish the input, without `END`, unless they are too many to show.
    pub fn ending(&self, shortest: &Shortest) -> Option<Vec<TerminalId>> {
        // A way out finishes one production under way, then one that waits for it, and so on up to
        // the entry's. This is Dijkstra's search over those steps.
        struct Way {
            progress: Progress,
            length: u32,
            symbols: Vec<Symbol>,
        }
        let extended = |symbols: &[Symbol], progress: Progress| {
            let symbols = [symbols, self.grammar.rest(progress.item)].concat();
            Way {
                progress,
                length: shortest.length(&symbols),
                symbols,
            }
        };

        let last = &self.columns[self.columns.len() - 1];
        let mut ways: Vec<Way> = last.iter().map(|&it| extended(&[], it)).collect();
        let mut finished = Vec::new();
        loop {
            let best = (0..ways.len()).min_by_key(|&index| ways[index].length)?;
            let way = ways.swap_remove(best);
            if way.length == TOO_LONG {
                return None;
            }
            if let [symbols @ .., Symbol::Terminal(TerminalId::END)] = &way.symbols[..] {
                return shortest.spell(symbols);
            }

            let phrase = (self.lhs(way.progress), way.progress.origin);
            if !finished.contains(&phrase) {
                finished.push(phrase);
                for waiting in self.waiting_for(way.progress) {
                    ways.push(extended(&way.symbols, advanced(waiting)));
                }
            }
        }
    }

    /// Adds to the last column the productions that can begin there with `token`.
    fn predict(&mut self, token: TerminalId) {
        let origin = self.columns.len() - 1;
        let mut predicted = vec![false; self.grammar.nonterminal_count()];

        let mut done = 0;
        while let Some(&progress) = self.columns[origin].get(done) {
            done += 1;
            let Some(Symbol::Nonterminal(next)) = self.next_symbol(progress) else {
                continue;
            };
            // `add_column` has moved the others over empty phrases already.
            if self.sets.nullable(next) && self.is_predicted(progress, origin) {
                self.columns[origin].push(advanced(progress));
            }
            if predicted[next.index()] || !self.sets.first(next).contains(token) {
                continue;
            }

            predicted[next.index()] = true;
            for &production in self.grammar.productions_of(next) {
                let rhs = &self.grammar.production(production).rhs;
                if self.sets.all_productive(rhs) {
                    let item = Item { production, dot: 0 };
                    self.columns[origin].push(Progress { item, origin });
                }
            }
        }
    }

    /// Whether `progress`, which is in the column at `position`, was added by [`Self::predict`].
    fn is_predicted(&self, progress: Progress, position: usize) -> bool {
        // The entry's production also has its origin in its own column, and only it ends in `END`.
        let last = self.grammar.production(progress.item.production).rhs.last();
        progress.origin == position && last != Some(&Symbol::Terminal(TerminalId::END))
    }

    /// Adds `column`, with all that follows from finished and empty phrases.
    fn add_column(&mut self, mut column: Vec<Progress>) {
        let mut done = 0;
        while let Some(&progress) = column.get(done) {
            done += 1;
            let movers = match self.next_symbol(progress) {
                None => self.waiting_for(progress),
                Some(Symbol::Nonterminal(next)) if self.sets.nullable(next) => vec![progress],
                Some(_) => continue,
            };
            for moved in movers.into_iter().map(advanced) {
                if !column.contains(&moved) {
                    column.push(moved);
                }
            }
        }
        self.columns.push(column);
    }

    /// The productions that wait for the phrase that `progress` makes.
    fn waiting_for(&self, progress: Progress) -> Vec<Progress> {
        let phrase = Some(Symbol::Nonterminal(self.lhs(progress)));
        let mut waiting = self.columns[progress.origin].clone();
        waiting.retain(|&other| self.next_symbol(other) == phrase);
        waiting
    }

    fn next_symbol(&self, progress: Progress) -> Option<Symbol> {
        self.grammar.rest(progress.item).first().copied()
    }

    fn lhs(&self, progress: Progress) -> NonterminalId {
        self.grammar.production(progress.item.production).lhs
    }
}

fn advanced(mut progress: Progress) -> Progress {
    progress.item.dot += 1;
    progress
}
