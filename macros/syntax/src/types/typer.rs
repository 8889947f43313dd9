//! The state of inference.

use super::table::{Field, Types};
use super::ty::NodeId;
use crate::diagnostic::{Diagnostics, Place};
use crate::language::{AlternativeId, Language, SugarId};
use proc_macro2::Ident;
use std::collections::HashMap;

/// Builds the [`Types`]. The module of each step adds the methods that take it.
pub(super) struct Typer<'a> {
    pub language: &'a Language,
    pub types: Types,
    /// The generated types by name.
    pub named: HashMap<String, NodeId>,
    /// The variants that each generated type is asked to have.
    pub proposals: Vec<Vec<Proposal>>,
    pub diagnostics: &'a mut Diagnostics,
}

impl<'a> Typer<'a> {
    pub fn new(language: &'a Language, diagnostics: &'a mut Diagnostics) -> Self {
        Self {
            language,
            types: Types::default(),
            named: HashMap::new(),
            proposals: Vec::new(),
            diagnostics,
        }
    }
}

/// A variant that an alternative or a choice asks for.
pub(super) struct Proposal {
    pub asker: Asker,
    pub label: Option<Ident>,
    /// Its name if it has no label, before any numbering.
    pub name: String,
    /// Its symbols as text. Equal names are numbered in this order, so that reordering renames
    /// nothing.
    pub text: String,
    pub place: Place,
    pub fields: Vec<ProposedField>,
}

/// A field, and the position of the symbol that gives it its value.
pub(super) struct ProposedField {
    pub position: usize,
    pub field: Field,
}

/// What asks for a variant.
#[derive(Clone, Copy)]
pub(super) enum Asker {
    Alternative(AlternativeId),
    /// A group, and the position of one of its choices.
    Choice(SugarId, usize),
}
