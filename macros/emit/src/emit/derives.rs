//! What each generated type derives, and what serde must be told for `Deserialize` to work.
//!
//! ```text
//! #[derive(Deserialize)] mod g;
//! list ::= items:item*;
//! item ::= name:NAME;
//! ```
//!
//! serde sees for itself that `name: &'src str` borrows from its input, but not that
//! `items: Vec<Item<'src>>` does. Such a field gets `#[serde(borrow)]`.

use super::module::Module;
use crate::language::{Attributes, Symbol};
use crate::types::{Field, NodeId, Piece, Ty, Variant};
use proc_macro2::{TokenStream, TokenTree};
use quote::quote;

/// With one of these in a `#[serde(…)]`, the author has seen to the lifetimes, or to the whole of
/// deserialising.
const OWN_ARRANGEMENTS: &[&str] = &[
    "borrow",
    "bound",
    "deserialize_with",
    "from",
    "skip",
    "skip_deserializing",
    "try_from",
    "with",
];

/// What the author put on the rule, and for a struct on its one alternative too.
pub(super) fn type_attributes(module: &Module, id: NodeId) -> Attributes {
    let node = module.types.node(id);
    let Symbol::Rule(rule) = node.source else {
        return Attributes::default();
    };

    let mut attributes = module.language.rule(rule).attributes.clone();
    if node.is_struct {
        let only = node.variants[0].attributes.clone();
        attributes.docs.extend(only.docs);
        attributes.others.extend(only.others);
    }
    attributes
}

/// The attributes of a generated type, other than its documentation.
pub(super) fn derives_and_others(module: &Module, id: NodeId) -> TokenStream {
    let options = &module.language.options;
    let usual = quote!(
        ::core::fmt::Debug,
        ::core::clone::Clone,
        ::core::cmp::PartialEq
    );
    let mut derives = paths(options.derives.as_ref().unwrap_or(&usual));

    // A rule adds to the header's list, and may repeat it.
    let Attributes {
        derives: own,
        others,
        ..
    } = type_attributes(module, id);
    for path in paths(&own) {
        if !derives
            .iter()
            .any(|known| last_word(known) == last_word(&path))
        {
            derives.push(path);
        }
    }

    let conditional = &options.conditional_derives;
    quote!(#[derive(#(#derives),*)] #conditional #others)
}

/// Knows which fields need `#[serde(borrow)]`.
pub(super) struct Borrows {
    /// By generated type, whether deserialising it borrows text.
    borrows: Vec<bool>,
    /// By generated type, the attribute for its fields that do. It is empty for a type that does
    /// not derive `Deserialize`, or that has arrangements of its own.
    attributes: Vec<TokenStream>,
}

impl Borrows {
    pub fn new(module: &Module) -> Self {
        let mut this = Self {
            borrows: vec![false; module.types.nodes.len()],
            attributes: Vec::new(),
        };
        for id in module.types.node_ids() {
            this.attributes
                .push(borrow_attribute(&derives_and_others(module, id)));
        }

        // A type borrows if a field does, so this grows until nothing changes.
        let mut grew = true;
        while grew {
            grew = false;
            for id in module.types.node_ids() {
                if !this.borrows[id.index()] && this.has_borrowing_field(module, id) {
                    this.borrows[id.index()] = true;
                    grew = true;
                }
            }
        }
        this
    }

    /// The attribute, if any, for a field of the type `id`.
    pub fn attribute(&self, id: NodeId, variant: &Variant, field: &Field) -> Option<&TokenStream> {
        self.field_borrows(variant, field)
            .then(|| &self.attributes[id.index()])
    }

    fn has_borrowing_field(&self, module: &Module, id: NodeId) -> bool {
        let has_one = |variant: &Variant| {
            variant
                .fields
                .iter()
                .any(|field| self.field_borrows(variant, field))
        };
        !self.attributes[id.index()].is_empty()
            && module.types.node(id).variants.iter().any(has_one)
    }

    /// A type of the author's such as `Cow<'src, str>` deserialises without borrowing, so having
    /// `'src` is not enough.
    fn field_borrows(&self, variant: &Variant, field: &Field) -> bool {
        let holds_text = field.ty.contains(&|ty| match ty {
            Ty::Text => true,
            Ty::Written(pieces) => has_reference(pieces),
            other => other.node().is_some_and(|node| self.borrows[node.index()]),
        });
        holds_text
            && !is_arranged(&variant.attributes.others)
            && !is_arranged(&field.attributes.others)
    }
}

/// `#[serde(borrow)]`, under the conditions under which `attributes` derive `Deserialize`.
fn borrow_attribute(attributes: &TokenStream) -> TokenStream {
    let mut conditions = Vec::new();
    for tree in attributes.clone() {
        if let TokenTree::Group(brackets) = tree {
            conditions.extend(when_deserialised(&brackets.stream()));
        }
    }

    if conditions.is_empty() || is_arranged(attributes) {
        return TokenStream::new();
    }
    quote!(#[cfg_attr(any(#(#conditions),*), serde(borrow))])
}

/// The condition under which one attribute derives serde's `Deserialize`, if it ever does.
fn when_deserialised(attribute: &TokenStream) -> Option<TokenStream> {
    let mut trees = attribute.clone().into_iter();
    let name = trees.next()?.to_string();
    let TokenTree::Group(arguments) = trees.next()? else {
        return None;
    };
    let arguments = paths(&arguments.stream());

    if name == "derive" {
        // Other crates have a `Deserialize` too.
        let is_serdes = |path: &TokenStream| {
            let text = path.to_string();
            last_word(path) == "Deserialize" && (text == "Deserialize" || text.contains("serde"))
        };
        return arguments.iter().any(is_serdes).then(|| quote!(all()));
    }

    let (condition, inner) = arguments.split_first().filter(|_| name == "cfg_attr")?;
    let inner = inner.iter().find_map(when_deserialised)?;
    Some(quote!(all(#condition, #inner)))
}

fn is_arranged(attributes: &TokenStream) -> bool {
    attributes.clone().into_iter().any(|tree| match tree {
        TokenTree::Group(group) => is_arranged(&group.stream()),
        TokenTree::Ident(word) => OWN_ARRANGEMENTS.iter().any(|known| word == known),
        _ => false,
    })
}

/// Whether a written type has `&'src` in it.
fn has_reference(pieces: &[Piece]) -> bool {
    let is_here = pieces
        .windows(3)
        .any(|three| three[0].is_mark('&') && three[2].is_word("src"));
    is_here
        || pieces
            .iter()
            .any(|piece| matches!(piece, Piece::Group(_, _, inner) if has_reference(inner)))
}

/// The members of a list with commas between them.
fn paths(list: &TokenStream) -> Vec<TokenStream> {
    let trees: Vec<_> = list.clone().into_iter().collect();
    let members =
        trees.split(|tree| matches!(tree, TokenTree::Punct(mark) if mark.as_char() == ','));
    members
        .filter(|member| !member.is_empty())
        .map(|member| member.iter().cloned().collect())
        .collect()
}

fn last_word(path: &TokenStream) -> String {
    path.clone()
        .into_iter()
        .last()
        .map(|word| word.to_string())
        .unwrap_or_default()
}
