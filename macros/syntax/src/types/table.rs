//! What inference finds, as the later phases read it.

use super::ty::{NodeId, Ty};
use crate::diagnostic::Place;
use crate::language::{AlternativeId, Attributes, Ending, Language, SugarId, Symbol};
use proc_macro2::{Ident, Span};
use sentential_analysis::TerminalId;
use std::collections::HashMap;

/// The types of one grammar.
#[derive(Clone, Debug, Default)]
pub struct Types {
    /// The generated types, by id.
    pub nodes: Vec<NodeType>,
    /// The type of the caller's tokens, if they are external.
    pub external: Option<Ty>,
    /// A literal has the type here only when its value is asked for.
    pub(super) symbols: HashMap<Symbol, Ty>,
    pub(super) alternatives: HashMap<AlternativeId, Build>,
    /// By group, and position in it.
    pub(super) choices: HashMap<(SugarId, usize), Build>,
    pub(super) to_verify: HashMap<AlternativeId, Ty>,
}

/// A generated struct or enum.
#[derive(Clone, Debug)]
pub struct NodeType {
    /// Its name.
    pub name: Ident,
    /// What it was derived from.
    pub source: Symbol,
    /// Whether it is a struct, and so has one variant.
    pub is_struct: bool,
    /// Its variants.
    pub variants: Vec<Variant>,
    /// Whether it needs `'src`, and then each generic parameter of the header.
    pub parameters: Vec<bool>,
    /// Whether it can hold another of its own kind, directly or not.
    pub recursive: bool,
}

impl NodeType {
    /// The fields of all its variants.
    pub fn fields(&self) -> impl Iterator<Item = &Field> {
        self.variants.iter().flat_map(|variant| &variant.fields)
    }
}

/// A variant of an enum, or the body of a struct.
#[derive(Clone, Debug)]
pub struct Variant {
    /// Its name.
    pub name: Ident,
    /// The first alternative that makes it, unless a choice does.
    pub alternative: Option<AlternativeId>,
    /// What the author put on it.
    pub attributes: Attributes,
    /// Its fields, without `span`. Either all have names or none has.
    pub fields: Vec<Field>,
}

impl Variant {
    /// Whether its fields have names.
    pub fn has_names(&self) -> bool {
        self.fields
            .first()
            .is_some_and(|field| field.name.is_some())
    }
}

/// A field.
#[derive(Clone, Debug)]
pub struct Field {
    /// Its binding.
    pub name: Option<Ident>,
    /// What the author put on it.
    pub attributes: Attributes,
    /// What it was read from.
    pub symbol: Symbol,
    /// Where that was written.
    pub place: Place,
    /// Its type, with [`Ty::Child`] where it closes a cycle.
    pub ty: Ty,
}

/// How a sequence of symbols yields a value. Numbers are positions in the sequence.
#[derive(Clone, Debug)]
pub enum Build {
    /// Nothing, the one value, or a tuple.
    Values(Vec<usize>),
    /// A generated struct or variant.
    Construct {
        /// The type.
        node: NodeId,
        /// The position of the variant.
        variant: usize,
        /// The source of each field.
        fields: Vec<usize>,
    },
    /// The author's action, which takes these bound values.
    Action(Vec<usize>),
}

impl Build {
    /// The positions whose values it uses.
    pub fn inputs(&self) -> &[usize] {
        match self {
            Self::Values(inputs)
            | Self::Construct { fields: inputs, .. }
            | Self::Action(inputs) => inputs,
        }
    }
}

impl Types {
    /// The type of `symbol` when it is bound.
    pub fn of(&self, symbol: Symbol) -> &Ty {
        &self.symbols[&symbol.terminal().map_or(symbol, Symbol::Token)]
    }

    /// Whether `symbol` has a value without being bound.
    pub fn has_value(&self, symbol: Symbol) -> bool {
        !matches!(symbol, Symbol::Literal(_)) && !matches!(self.of(symbol), Ty::Unit)
    }

    /// How an alternative builds its value.
    pub fn alternative(&self, id: AlternativeId) -> &Build {
        &self.alternatives[&id]
    }

    /// How one choice of a group builds its value.
    pub fn choice(&self, group: SugarId, index: usize) -> &Build {
        &self.choices[&(group, index)]
    }

    /// The type that an alternative passes on, if that is not spelled as its rule's is. Only Rust
    /// can compare the two.
    pub fn to_verify(&self, id: AlternativeId) -> Option<&Ty> {
        self.to_verify.get(&id)
    }

    /// Gives no value to the tokens and alternatives that `language` has gained since inference.
    pub fn cover_stand_ins(&mut self, language: &Language) {
        for terminal in (0..language.tokens.len()).map(TerminalId::new) {
            self.symbols
                .entry(Symbol::Token(terminal))
                .or_insert(Ty::Unit);
        }
        for (id, _) in language.alternatives() {
            self.alternatives
                .entry(id)
                .or_insert(Build::Values(Vec::new()));
        }
    }

    /// Takes the names of unlabelled variants off the symbols that they are made of. An editor
    /// would otherwise lead from the use of a rule to such a variant, and not to the rule.
    pub fn detach_made_up_names(&mut self, language: &Language) {
        let is_labelled = |id| matches!(language.alternative(id).ending, Ending::Label(_));
        for variant in self.nodes.iter_mut().flat_map(|node| &mut node.variants) {
            if !variant.alternative.is_some_and(is_labelled) {
                variant.name.set_span(Span::call_site());
            }
        }
    }

    /// Every generated type.
    pub fn node_ids(&self) -> impl Iterator<Item = NodeId> + use<> {
        (0..self.nodes.len()).map(NodeId::new)
    }

    /// One generated type.
    pub fn node(&self, id: NodeId) -> &NodeType {
        &self.nodes[id.index()]
    }
}
