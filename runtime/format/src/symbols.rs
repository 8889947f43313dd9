//! What the runtime knows of terminals, nonterminals and productions.

use crate::words::record;
use crate::{
    Address, ListAddress, Nonterminal, Price, ProductionAddress, Symbol, Terminal, TextAddress,
    Traits,
};

record! {
    /// One terminal.
    TerminalRecord at Address {
        /// As written.
        name: TextAddress,
        /// Its `#[name]`, or else `name`.
        description: TextAddress,
        /// How it is used.
        traits: Traits,
        /// If one of these can come at some place, it would stand there as a name or a value.
        rivals: ListAddress<Terminal>,
        /// For an opening bracket the terminal that closes it, and for a closing one itself.
        closer: Option<Terminal>,
        /// Ways to write it. Those of [`Terminal::END`] are what each mode skips.
        spellings: ListAddress<Spelling>,
    }
}

record! {
    /// One way to write a terminal.
    Spelling {
        /// The lexer mode in which it is read so.
        mode: u32,
        /// The change of mode that it makes, encoded as in the lexer's tables.
        change: u32,
        /// The text.
        text: TextAddress,
    }
}

record! {
    /// One nonterminal.
    NonterminalRecord at Address {
        /// As written.
        name: TextAddress,
        /// A rule's `#[name]`.
        description: Option<TextAddress>,
        /// If it is a layer of another rule, what that one is called.
        layer_of: Option<TextAddress>,
        /// Whether it is an `#[inline]` rule with a `#[name]`.
        is_inlined: bool,
        /// How often the grammar mentions it.
        uses: u32,
        /// The terminals that can begin it, if it is a rule.
        first: ListAddress<Terminal>,
        /// The price of its cheapest text, with [`Filler::Token`](crate::Filler::Token).
        token_price: Price,
        /// The symbols of the production that gives that text.
        token_text: Option<ListAddress<Symbol>>,
        /// The same with [`Filler::Error`](crate::Filler::Error).
        error_price: Price,
        /// Likewise.
        error_text: Option<ListAddress<Symbol>>,
    }
}

record! {
    /// One production.
    ProductionRecord at ProductionAddress {
        /// The compiler's number for it, by which generated code knows it.
        id: u32,
        /// Its left side.
        lhs: Nonterminal,
        /// The length of `rhs`, which every reduction needs.
        length: u32,
        /// Its symbols.
        rhs: ListAddress<Symbol>,
        /// The written rules that it builds, in post-order. With inlined rules there are several.
        nodes: ListAddress<WrittenNode>,
    }
}

record! {
    /// A node that a production adds to the tree of the rules as written.
    WrittenNode {
        /// Its rule.
        rule: Nonterminal,
        /// How many children it has, where an earlier node counts as one.
        children: u32,
        /// Where it starts among the production's symbols.
        start: u32,
        /// Where it ends.
        end: u32,
    }
}
