//! What the tables say of terminals, nonterminals and productions.

use super::{List, Nonterminal, ProductionAddress, Symbol, Tables, Terminal};
use sentential_format::{
    Address, Filler, Header, NonterminalRecord, Price, ProductionRecord, Spelling, TerminalRecord,
    Traits, WrittenNode,
};

/// What is known of a terminal.
pub(crate) struct TerminalFacts {
    /// As written.
    pub name: &'static str,
    /// Its `#[name]`, or else `name`.
    pub description: &'static str,
    /// Ways to write it. Those of `END` are what each mode skips.
    pub spellings: List<Spelling>,
}

/// What is known of a nonterminal.
pub(crate) struct NonterminalFacts {
    /// As written.
    pub name: &'static str,
    /// A rule's `#[name]`.
    pub description: Option<&'static str>,
    /// If it is a layer of another rule, what that one is called.
    pub layer_of: Option<&'static str>,
    /// Of two rules that could stand for the same tokens in a message, the one with more uses
    /// does.
    pub uses: u32,
    /// The terminals that can begin a rule.
    pub first: List<Terminal>,
}

/// What is known of a production.
pub(crate) struct ProductionFacts {
    pub lhs: Nonterminal,
    pub rhs: List<Symbol>,
    /// The written rules that it builds, in post-order.
    pub nodes: List<WrittenNode>,
}

/// As much of a production as it takes to reduce it.
#[derive(Clone, Copy)]
pub(crate) struct Reduction {
    /// The number by which generated code knows the production.
    pub id: u32,
    pub lhs: Nonterminal,
    /// How many symbols it has.
    pub length: usize,
}

impl Tables {
    #[inline(always)]
    pub fn terminal_count(self) -> usize {
        self.header(Header::terminal_count) as usize
    }

    /// All that an input can have, in order, so `END` first.
    pub fn terminals(self) -> impl DoubleEndedIterator<Item = Terminal> + Clone {
        let all = (0..self.header(Header::terminal_count)).map(Terminal);
        all.filter(move |&terminal| !self.traits(terminal).has(Traits::DECOY))
    }

    /// The terminal of `error`, if the grammar uses it.
    pub fn error_terminal(self) -> Option<Terminal> {
        self.header(Header::error_terminal)
    }

    pub fn terminal(self, terminal: Terminal) -> TerminalFacts {
        let record = self.terminal_record(terminal);
        TerminalFacts {
            name: self.string(self.read(record, TerminalRecord::name)),
            description: self.string(self.read(record, TerminalRecord::description)),
            spellings: self.list(self.read(record, TerminalRecord::spellings)),
        }
    }

    /// As written.
    pub fn terminal_name(self, terminal: Terminal) -> &'static str {
        self.string(self.read(self.terminal_record(terminal), TerminalRecord::name))
    }

    /// One way to write a terminal.
    pub fn spelling(self, terminal: Terminal) -> Option<&'static [u8]> {
        let spellings = self.read(self.terminal_record(terminal), TerminalRecord::spellings);
        Some(self.bytes(self.list(spellings).next()?.text))
    }

    /// How a terminal is used. An invalid token has no traits.
    #[inline]
    pub fn traits(self, terminal: Terminal) -> Traits {
        if terminal.index() >= self.terminal_count() {
            return Traits::default();
        }
        self.read(self.terminal_record(terminal), TerminalRecord::traits)
    }

    /// If one of these can come at some place, `terminal` would stand there as a name or a value.
    pub fn rivals(self, terminal: Terminal) -> List<Terminal> {
        self.list(self.read(self.terminal_record(terminal), TerminalRecord::rivals))
    }

    /// The terminal that closes a bracket, which for a closing bracket is itself.
    #[inline(always)]
    pub fn closer(self, terminal: Terminal) -> Option<Terminal> {
        if terminal.index() >= self.terminal_count() {
            return None;
        }
        self.read(self.terminal_record(terminal), TerminalRecord::closer)
    }

    #[inline(always)]
    pub fn terminal_record(self, terminal: Terminal) -> Address {
        let records = self.list(self.header(Header::terminals));
        records.get(terminal.index())
    }

    pub fn nonterminal_count(self) -> usize {
        self.list(self.header(Header::nonterminals)).len()
    }

    pub fn nonterminal(self, nonterminal: Nonterminal) -> NonterminalFacts {
        let record = self.nonterminal_record(nonterminal);
        let description = self.read(record, NonterminalRecord::description);
        let layer_of = self.read(record, NonterminalRecord::layer_of);
        NonterminalFacts {
            name: self.string(self.read(record, NonterminalRecord::name)),
            description: description.map(|text| self.string(text)),
            layer_of: layer_of.map(|text| self.string(text)),
            uses: self.read(record, NonterminalRecord::uses),
            first: self.list(self.read(record, NonterminalRecord::first)),
        }
    }

    /// Whether it is an `#[inline]` rule with a `#[name]`.
    pub fn is_inlined(self, nonterminal: Nonterminal) -> bool {
        self.read(
            self.nonterminal_record(nonterminal),
            NonterminalRecord::is_inlined,
        )
    }

    /// The price of the cheapest text of a nonterminal.
    #[inline]
    pub fn price(self, nonterminal: Nonterminal, filler: Filler) -> Price {
        let field = match filler {
            Filler::Token => NonterminalRecord::token_price,
            Filler::Error => NonterminalRecord::error_price,
        };
        self.read(self.nonterminal_record(nonterminal), field)
    }

    /// The symbols of the production that gives that text, if it has any text.
    pub fn cheapest(self, nonterminal: Nonterminal, filler: Filler) -> Option<List<Symbol>> {
        let field = match filler {
            Filler::Token => NonterminalRecord::token_text,
            Filler::Error => NonterminalRecord::error_text,
        };
        Some(self.list(self.read(self.nonterminal_record(nonterminal), field)?))
    }

    #[inline]
    fn nonterminal_record(self, nonterminal: Nonterminal) -> Address {
        let records = self.list(self.header(Header::nonterminals));
        records.get(nonterminal.index())
    }

    /// As written.
    pub fn name(self, symbol: Symbol) -> &'static str {
        match symbol {
            Symbol::Terminal(terminal) => self.terminal(terminal).name,
            Symbol::Nonterminal(nonterminal) => self.nonterminal(nonterminal).name,
        }
    }

    /// All of them, by id.
    pub fn productions(self) -> List<ProductionAddress> {
        self.list(self.header(Header::productions))
    }

    pub fn production(self, production: ProductionAddress) -> ProductionFacts {
        ProductionFacts {
            lhs: self.read(production, ProductionRecord::lhs),
            rhs: self.list(self.read(production, ProductionRecord::rhs)),
            nodes: self.list(self.read(production, ProductionRecord::nodes)),
        }
    }

    #[inline(always)]
    pub fn reduction(self, production: ProductionAddress) -> Reduction {
        // The last field is read first, so that one check of bounds does for all.
        Reduction {
            length: self.read(production, ProductionRecord::length) as usize,
            lhs: self.read(production, ProductionRecord::lhs),
            id: self.read(production, ProductionRecord::id),
        }
    }
}
