//! Counts the work of a construction that can explode, and whose fault it is.

use crate::{Exhausted, Grammar, NonterminalId, NonterminalKind, ProductionId};

/// An allowance of work.
pub(super) struct Budget<'a> {
    grammar: &'a Grammar,
    limit: usize,
    unit: &'static str,
    spent: usize,
    cut: bool,
    /// By production.
    shares: Box<[usize]>,
}

impl<'a> Budget<'a> {
    pub fn new(grammar: &'a Grammar, limit: usize, unit: &'static str) -> Self {
        Self {
            grammar,
            limit,
            unit,
            spent: 0,
            cut: false,
            shares: vec![0; grammar.productions().len()].into(),
        }
    }

    /// Allows no more than `amount` from here on.
    pub fn cut_to(&mut self, amount: usize) {
        self.limit = self.limit.min(self.spent + amount);
        self.cut = true;
    }

    /// Whether [`Self::cut_to`] has been called.
    pub fn is_cut(&self) -> bool {
        self.cut
    }

    /// Records work done on behalf of `production`.
    pub fn spend(&mut self, production: ProductionId, amount: usize) -> Result<(), Exhausted> {
        self.shares[production.index()] += amount;
        self.spent += amount;
        if self.spent <= self.limit {
            return Ok(());
        }

        Err(Exhausted {
            culprit: self.culprit(),
            limit: self.limit,
            unit: self.unit,
        })
    }

    /// The nonterminal with the largest share of the work, and the earliest of equals.
    fn culprit(&self) -> NonterminalId {
        let share = |&id: &NonterminalId| -> usize {
            let productions = self.grammar.productions_of(id).iter();
            productions
                .map(|production| self.shares[production.index()])
                .sum()
        };

        // The author did not write the start symbols, so a message cannot name one.
        self.grammar
            .nonterminal_ids()
            .filter(|&id| self.grammar.kind(id) != NonterminalKind::Start)
            .rev()
            .max_by_key(share)
            .expect("an entry names a nonterminal")
    }
}
