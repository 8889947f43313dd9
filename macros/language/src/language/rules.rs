//! Rules and their alternatives.

use super::code::{Action, Attributes};
use super::lexing::GapCondition;
use super::state::StateMark;
use super::switches::SwitchStates;
use super::symbols::{RuleId, Symbol};
use crate::diagnostic::Place;
use proc_macro2::{Ident, TokenStream};

/// A rule.
#[derive(Clone, Debug)]
pub struct Rule {
    /// Such as `if_stmt`, or `list<expr, ",">` for a use of a template.
    pub name: String,
    /// Its name.
    pub place: Place,
    /// Doc comments and other attributes for its generated type.
    pub attributes: Attributes,
    /// Its `#[name]`.
    pub description: Option<String>,
    /// Its declared type.
    pub ty: Option<TokenStream>,
    /// For a use of a template, each parameter and what it stands for.
    pub arguments: Vec<(String, Symbol)>,
    /// Its `#[prefix]`: as an entry, it may end before the input does.
    pub prefix: Option<Place>,
    /// Its `#[inline]`.
    pub inline: Option<Place>,
    /// Its `#[greedy]`.
    pub greedy: Option<Place>,
    /// In written order.
    pub alternatives: Vec<Alternative>,
}

/// An alternative of a rule.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct AlternativeId {
    /// The rule.
    pub rule: RuleId,
    /// Its position there.
    pub index: usize,
}

/// One way to read a rule.
#[derive(Clone, Debug)]
pub struct Alternative {
    /// Its symbols, without its attributes or ending.
    pub place: Place,
    /// Doc comments and other attributes for its variant.
    pub attributes: Attributes,
    /// Its symbols.
    pub terms: Vec<Term>,
    /// Its `#[if]`.
    pub condition: SwitchStates,
    /// Its `#[prec]`.
    pub prec: Option<Prec>,
    /// Its `#[prefer]`.
    pub prefer: Option<Place>,
    /// Its `#[greedy]`.
    pub greedy: Option<Place>,
    /// Its `#[mark]`, or else that of its rule.
    pub mark: Option<StateMark>,
    /// What follows its symbols.
    pub ending: Ending,
    /// Whether it or its rule has `#[no_skip]`, so that its symbols must touch.
    pub no_skip: bool,
}

/// A `#[prec(NAME)]`.
#[derive(Clone, Debug)]
pub struct Prec {
    /// The name, as in [`LevelMember::name`](super::LevelMember::name).
    pub name: String,
    /// The attribute.
    pub place: Place,
}

/// A symbol in an alternative.
#[derive(Clone, Debug)]
pub struct Term {
    /// The symbol with its binding.
    pub place: Place,
    /// Doc comments and other attributes for its field.
    pub attributes: Attributes,
    /// The name of its value.
    pub binding: Option<Binding>,
    /// What it matches.
    pub symbol: Symbol,
    /// Its `#[no_skip]` or `#[same_line]`.
    pub gap: Option<GapCondition>,
}

/// `name:` or `mut name:`.
#[derive(Clone, Debug)]
pub struct Binding {
    /// As written, so it may be a keyword.
    pub name: Ident,
    /// The `mut`.
    pub mutable: Option<Ident>,
}

/// What follows an alternative's symbols.
#[derive(Clone, Debug)]
pub enum Ending {
    /// Nothing.
    Plain,
    /// `=> Label`.
    Label(Ident),
    /// `=> { … }` or `=>? { … }`.
    Action(Action),
}
