//! The shortest phrase of each nonterminal.

use crate::{Grammar, ProductionId, Symbol, TerminalId};

/// The length of what has no phrase, or none that is short enough to show.
pub(super) const TOO_LONG: u32 = 2_000;
/// The length of a token that nobody can type, so that a phrase holds it only where it must.
const UNWRITABLE: u32 = 100;

/// The shortest phrases of one grammar.
pub struct Shortest<'a> {
    pub(super) grammar: &'a Grammar,
    pub(super) unwritable: Option<TerminalId>,
    /// By nonterminal.
    lengths: Vec<u32>,
    /// By nonterminal, the production that its shortest phrase starts from.
    productions: Vec<ProductionId>,
}

impl<'a> Shortest<'a> {
    /// Finds the phrases. They hold `unwritable` only where they must.
    pub fn new(grammar: &'a Grammar, unwritable: Option<TerminalId>) -> Self {
        let mut shortest = Self {
            grammar,
            unwritable,
            lengths: vec![TOO_LONG; grammar.nonterminal_count()],
            productions: vec![ProductionId(0); grammar.nonterminal_count()],
        };

        let mut users = vec![Vec::new(); grammar.nonterminal_count()];
        for id in grammar.production_ids() {
            for symbol in &grammar.production(id).rhs {
                if let Symbol::Nonterminal(used) = symbol {
                    users[used.index()].push(id);
                }
            }
        }

        // Only a strictly shorter phrase replaces another, so the chosen productions form no cycle.
        let mut queue: Vec<_> = grammar.production_ids().collect();
        let mut done = 0;
        while let Some(&id) = queue.get(done) {
            done += 1;
            let production = grammar.production(id);
            let lhs = production.lhs.index();
            let length = shortest.length(&production.rhs);
            if length < shortest.lengths[lhs] {
                shortest.lengths[lhs] = length;
                shortest.productions[lhs] = id;
                queue.extend_from_slice(&users[lhs]);
            }
        }
        shortest
    }

    /// The length of the shortest phrase of `symbols`, or [`TOO_LONG`].
    pub(super) fn length(&self, symbols: &[Symbol]) -> u32 {
        let mut total = 0;
        for &symbol in symbols {
            total += match symbol {
                Symbol::Terminal(terminal) if Some(terminal) == self.unwritable => UNWRITABLE,
                Symbol::Terminal(_) => 1,
                Symbol::Nonterminal(nonterminal) => self.lengths[nonterminal.index()],
            };
            total = total.min(TOO_LONG);
        }
        total
    }

    /// The shortest phrase of `symbols`, unless it is too long to show.
    pub(super) fn spell(&self, symbols: &[Symbol]) -> Option<Vec<TerminalId>> {
        if self.length(symbols) == TOO_LONG {
            return None;
        }

        let mut tokens = Vec::new();
        let mut pending: Vec<Symbol> = symbols.iter().rev().copied().collect();
        while let Some(symbol) = pending.pop() {
            match symbol {
                Symbol::Terminal(terminal) => tokens.push(terminal),
                // An empty phrase can have a tree of any size, so it is not walked.
                Symbol::Nonterminal(empty) if self.lengths[empty.index()] == 0 => {}
                Symbol::Nonterminal(nonterminal) => {
                    let production = self.productions[nonterminal.index()];
                    pending.extend(self.grammar.production(production).rhs.iter().rev());
                }
            }
        }
        Some(tokens)
    }
}
