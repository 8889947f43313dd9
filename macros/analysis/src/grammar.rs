//! Plain BNF with precedence: the input of every analysis.

use crate::{NonterminalId, ProductionId, TerminalId};
use std::cmp::Ordering;

/// A context-free grammar. It may hold unreachable and unproductive nonterminals.
#[derive(Clone, Debug)]
pub struct Grammar {
    terminals: Vec<Option<Precedence>>,
    nonterminals: Vec<NonterminalKind>,
    productions: Vec<Production>,
    productions_of: Vec<Vec<ProductionId>>,
    entries: Vec<Entry>,
}

/// A terminal or a nonterminal.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Symbol {
    /// A token.
    Terminal(TerminalId),
    /// A phrase.
    Nonterminal(NonterminalId),
}

/// What a nonterminal stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NonterminalKind {
    /// A rule that the author wrote.
    Rule,
    /// An option, a group or a finished list. It leads back to itself only through a `Rule`.
    Sugar,
    /// The items of a list so far: `L ::= L separator item | item`, where the separator may be
    /// absent. Only `Sugar` uses it, as in `S ::= L separator | L | ε`, until that is inlined.
    List,
    /// `&operand` or `!operand`. Its one production is empty.
    Predicate {
        /// What is tried.
        operand: NonterminalId,
        /// Whether the operand must fail.
        negated: bool,
    },
    /// The left side of an [`Entry`]'s production.
    Start,
}

/// `lhs ::= rhs`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Production {
    /// What it makes.
    pub lhs: NonterminalId,
    /// What it is made of.
    pub rhs: Vec<Symbol>,
    /// Its level against a token that could be shifted instead. Levels start at 1.
    pub precedence: Option<u32>,
    /// Whether it goes on where a token could either continue it or end something.
    pub greedy: bool,
    /// Whether ending it wins over ending another. See [`Preferences`](crate::Preferences).
    pub preferred: bool,
    /// The tokens before which it does not end, as in `a !"x"`. Parsers refuse them there.
    pub not_before: Vec<TerminalId>,
}

/// A place to start parsing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Entry {
    /// What the whole input must be.
    pub nonterminal: NonterminalId,
    /// `Start ::= nonterminal END`. It is never reduced: taking `END` accepts.
    pub production: ProductionId,
}

/// A production, of which the first `dot` symbols have been read.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Item {
    /// The production.
    pub production: ProductionId,
    /// How many of its symbols have been read.
    pub dot: u32,
}

/// How tightly a token binds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Precedence {
    /// Higher binds tighter. Levels start at 1.
    pub level: u32,
    /// What happens between equals.
    pub associativity: Associativity,
}

/// How operators of one level group.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Associativity {
    /// `a - b - c` is `(a - b) - c`.
    Left,
    /// `a ^ b ^ c` is `a ^ (b ^ c)`.
    Right,
    /// `a < b < c` is a syntax error.
    NonAssociative,
    /// A tie stays a conflict.
    Unspecified,
}

/// How a choice between going on and ending a production is settled.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Ruling {
    /// Take the token.
    Shift,
    /// End the production.
    Reduce,
    /// The token is a syntax error.
    Reject,
}

/// The declaration behind a [`Ruling`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Reason {
    /// The levels of the token and the production.
    Precedence,
    /// This production is greedy. Where several are, each gets a settlement of its own.
    Greedy(ProductionId),
    /// This production ends instead, as it has a higher rank.
    Preferred(ProductionId),
}

impl Item {
    /// The item before its last symbol was read.
    pub fn retreated(self) -> Self {
        Self {
            dot: self.dot - 1,
            ..self
        }
    }
}

impl Precedence {
    /// Yacc's ruling between this token and ending a production of the given level.
    pub fn against(self, production_level: u32) -> Option<Ruling> {
        match (self.level.cmp(&production_level), self.associativity) {
            (Ordering::Greater, _) | (Ordering::Equal, Associativity::Right) => Some(Ruling::Shift),
            (Ordering::Less, _) | (Ordering::Equal, Associativity::Left) => Some(Ruling::Reduce),
            (Ordering::Equal, Associativity::NonAssociative) => Some(Ruling::Reject),
            (Ordering::Equal, Associativity::Unspecified) => None,
        }
    }
}

impl Production {
    /// A production that no declaration speaks of.
    pub fn new(lhs: NonterminalId, rhs: Vec<Symbol>) -> Self {
        Self {
            lhs,
            rhs,
            precedence: None,
            greedy: false,
            preferred: false,
            not_before: Vec::new(),
        }
    }
}

impl Default for Grammar {
    /// A grammar whose only symbol is [`TerminalId::END`].
    fn default() -> Self {
        Self {
            terminals: vec![None],
            nonterminals: Vec::new(),
            productions: Vec::new(),
            productions_of: Vec::new(),
            entries: Vec::new(),
        }
    }
}

impl Grammar {
    /// Adds a terminal.
    pub fn add_terminal(&mut self, precedence: Option<Precedence>) -> TerminalId {
        self.terminals.push(precedence);
        TerminalId::new(self.terminals.len() - 1)
    }

    /// Adds a nonterminal with no productions yet.
    pub fn add_nonterminal(&mut self, kind: NonterminalKind) -> NonterminalId {
        self.nonterminals.push(kind);
        self.productions_of.push(Vec::new());
        NonterminalId::new(self.nonterminals.len() - 1)
    }

    /// Adds a production after the others of its nonterminal.
    pub fn add_production(&mut self, production: Production) -> ProductionId {
        let id = ProductionId::new(self.productions.len());
        self.productions_of[production.lhs.index()].push(id);
        self.productions.push(production);
        id
    }

    /// Makes `nonterminal` a place to start, which adds one nonterminal and one production.
    pub fn add_entry(&mut self, nonterminal: NonterminalId) -> Entry {
        let start = self.add_nonterminal(NonterminalKind::Start);
        let rhs = vec![
            Symbol::Nonterminal(nonterminal),
            Symbol::Terminal(TerminalId::END),
        ];

        let entry = Entry {
            nonterminal,
            production: self.add_production(Production::new(start, rhs)),
        };
        self.entries.push(entry);
        entry
    }

    /// The number of terminals, `END` included.
    #[inline(always)]
    pub fn terminal_count(&self) -> usize {
        self.terminals.len()
    }

    /// The number of nonterminals.
    #[inline(always)]
    pub fn nonterminal_count(&self) -> usize {
        self.nonterminals.len()
    }

    /// Every terminal, `END` first.
    pub fn terminal_ids(&self) -> impl DoubleEndedIterator<Item = TerminalId> + use<> {
        (0..self.terminals.len()).map(TerminalId::new)
    }

    /// Every nonterminal.
    pub fn nonterminal_ids(&self) -> impl DoubleEndedIterator<Item = NonterminalId> + use<> {
        (0..self.nonterminals.len()).map(NonterminalId::new)
    }

    /// Every production.
    pub fn production_ids(&self) -> impl DoubleEndedIterator<Item = ProductionId> + use<> {
        (0..self.productions.len()).map(ProductionId::new)
    }

    /// The precedence declared for `terminal`.
    #[inline(always)]
    pub fn precedence(&self, terminal: TerminalId) -> Option<Precedence> {
        self.terminals[terminal.index()]
    }

    /// What `nonterminal` stands for.
    #[inline(always)]
    pub fn kind(&self, nonterminal: NonterminalId) -> NonterminalKind {
        self.nonterminals[nonterminal.index()]
    }

    /// All productions, by id.
    #[inline(always)]
    pub fn productions(&self) -> &[Production] {
        &self.productions
    }

    /// One production.
    #[inline(always)]
    pub fn production(&self, id: ProductionId) -> &Production {
        &self.productions[id.index()]
    }

    /// The productions of `nonterminal`, in order of preference.
    #[inline(always)]
    pub fn productions_of(&self, nonterminal: NonterminalId) -> &[ProductionId] {
        &self.productions_of[nonterminal.index()]
    }

    /// The same, to change that order.
    pub(crate) fn productions_of_mut(&mut self, nonterminal: NonterminalId) -> &mut [ProductionId] {
        &mut self.productions_of[nonterminal.index()]
    }

    /// A copy in which no production is preferred.
    pub(crate) fn without_preferences(&self) -> Self {
        let mut copy = self.clone();
        for production in &mut copy.productions {
            production.preferred = false;
        }
        copy
    }

    /// Whether `production` may not end before `terminal`.
    #[inline(always)]
    pub fn bars(&self, production: ProductionId, terminal: TerminalId) -> bool {
        let barred = &self.production(production).not_before;
        !barred.is_empty() && barred.contains(&terminal)
    }

    /// The places to start.
    pub fn entries(&self) -> &[Entry] {
        &self.entries
    }

    /// The item in which all of `production` has been read.
    pub fn end_of(&self, production: ProductionId) -> Item {
        Item {
            production,
            dot: self.production(production).rhs.len() as u32,
        }
    }

    /// What precedence says about taking `terminal` against ending `production`.
    pub fn ruling(&self, terminal: TerminalId, production: ProductionId) -> Option<Ruling> {
        self.precedence(terminal)?
            .against(self.production(production).precedence?)
    }

    /// The symbols of `item` that have not been read.
    #[inline(always)]
    pub fn rest(&self, item: Item) -> &[Symbol] {
        &self.production(item.production).rhs[item.dot as usize..]
    }
}
