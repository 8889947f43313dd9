//! How strongly `#[prefer]` speaks for ending each production.
//!
//! ```text
//! s ::= #[prefer] cast | group;
//! cast ::= "(" NAME ")";
//! group ::= "(" NAME ")";
//! ```
//!
//! The parser has to choose when it ends `cast` or `group`, one step before it ends the preferred
//! alternative. But `cast` is used nowhere else, so to end it is to end that alternative. The
//! **rank** of a production is the number of preferred productions that are sure to end with it,
//! itself included. Of two reductions, the one of higher rank wins.

use crate::{Grammar, ProductionId, Symbol, TerminalId};

/// A `#[prefer]` that a parser which decides at run time cannot follow.
#[derive(Clone, Debug)]
pub struct Overruled {
    /// The preferred production.
    pub production: ProductionId,
    /// An input, `END` included, that the parser reads without it.
    pub input: Vec<TerminalId>,
    /// A preferred production that needs the opposite order at the same choice.
    pub rival: Option<ProductionId>,
}

/// The ranks of one grammar.
#[derive(Clone, Debug)]
pub struct Preferences {
    /// By production. It is empty if none is preferred.
    ranks: Vec<u32>,
    /// By nonterminal: the productions that it ends, if it is used in no other way.
    hosts: Vec<Vec<ProductionId>>,
}

impl Preferences {
    /// Takes one pass over the productions if none is preferred.
    pub fn new(grammar: &Grammar) -> Self {
        let mut preferences = Self {
            ranks: Vec::new(),
            hosts: Vec::new(),
        };
        if grammar.productions().iter().any(|it| it.preferred) {
            preferences.hosts = hosts(grammar);
            preferences.ranks = ranks(grammar, &preferences.hosts);
        }
        preferences
    }

    /// Whether any production is preferred.
    pub fn is_declared(&self) -> bool {
        !self.ranks.is_empty()
    }

    /// The rank of `production`, which is 0 where nothing is preferred.
    #[inline(always)]
    pub fn rank(&self, production: ProductionId) -> u32 {
        self.ranks.get(production.index()).copied().unwrap_or(0)
    }

    /// The preferred productions to which `production` may owe its rank.
    pub fn sources(&self, grammar: &Grammar, production: ProductionId) -> Vec<ProductionId> {
        let mut found = vec![production];
        let mut done = 0;
        while let Some(&inner) = found.get(done) {
            done += 1;
            if self.rank(inner) == 0 {
                continue;
            }

            for host in &self.hosts[grammar.production(inner).lhs.index()] {
                if !found.contains(host) {
                    found.push(*host);
                }
            }
        }

        found.retain(|&id| grammar.production(id).preferred);
        found
    }
}

fn hosts(grammar: &Grammar) -> Vec<Vec<ProductionId>> {
    let mut hosts = vec![Vec::new(); grammar.nonterminal_count()];
    let mut has_other_use = vec![false; hosts.len()];
    for id in grammar.production_ids() {
        let rhs = &grammar.production(id).rhs;
        for (position, symbol) in rhs.iter().enumerate() {
            match symbol {
                Symbol::Nonterminal(used) if position + 1 == rhs.len() => {
                    hosts[used.index()].push(id);
                }
                Symbol::Nonterminal(used) => has_other_use[used.index()] = true,
                Symbol::Terminal(_) => {}
            }
        }
    }

    for (hosts, has_other_use) in hosts.iter_mut().zip(has_other_use) {
        if has_other_use {
            hosts.clear();
        }
    }
    hosts
}

/// A production has the least rank of its hosts, and one more if it is preferred itself.
fn ranks(grammar: &Grammar, hosts: &[Vec<ProductionId>]) -> Vec<u32> {
    // Ranks start out too high and come down, so that right recursion does not feed itself.
    let mut ranks = vec![u32::MAX; grammar.productions().len()];
    let mut pending: Vec<_> = grammar.nonterminal_ids().collect();
    while let Some(lhs) = pending.pop() {
        let of_hosts = hosts[lhs.index()].iter().map(|host| ranks[host.index()]);
        let inherited = of_hosts.min().unwrap_or(0);

        for &id in grammar.productions_of(lhs) {
            let production = grammar.production(id);
            let rank = inherited.saturating_add(production.preferred.into());
            if rank < ranks[id.index()] {
                ranks[id.index()] = rank;
                if let Some(&Symbol::Nonterminal(last)) = production.rhs.last() {
                    pending.push(last);
                }
            }
        }
    }

    // What is still unranked is used only by itself.
    for rank in &mut ranks {
        if *rank == u32::MAX {
            *rank = 0;
        }
    }
    ranks
}
