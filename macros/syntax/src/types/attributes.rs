//! Sees that each attribute which passes through has a type or a field to go to.

use super::table::{Build, NodeType, Types};
use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::language::Language;
use std::mem::take;

/// What stands at the start of an alternative also stands before its first symbol, and belongs to
/// the variant. But a struct has its rule for that, so there a doc comment before a binding is the
/// field's. So is any other attribute, once the author is seen to put them on fields.
pub(super) fn settle_leading(language: &Language, node: &mut NodeType) {
    let [variant] = &mut node.variants[..] else {
        return;
    };
    let Some(id) = variant.alternative.filter(|_| node.is_struct) else {
        return;
    };
    let first_binding = language
        .alternative(id)
        .terms
        .first()
        .and_then(|term| term.binding.as_ref());
    let starts_with_field = first_binding.is_some_and(|binding| binding.name != "_");
    let Some((first, others)) = variant
        .fields
        .split_first_mut()
        .filter(|_| starts_with_field)
    else {
        return;
    };

    let mut docs = take(&mut variant.attributes.docs);
    docs.extend(take(&mut first.attributes.docs));
    first.attributes.docs = docs;

    if others.iter().any(|field| !field.attributes.is_empty()) {
        first
            .attributes
            .others
            .extend(take(&mut variant.attributes.others));
    }
}

pub(super) fn check(language: &Language, types: &Types, diagnostics: &mut Diagnostics) {
    for rule in &language.rules {
        if rule.ty.is_some() && !rule.attributes.derives.is_empty() {
            let headline = format!("rule `{}` generates no type to derive for", rule.name);
            let error = Diagnostic::error(rule.place, headline).with_help(
                "put `#[derive]` on the type's own definition, or on the rule that makes it",
            );
            diagnostics.push(error);
        }
    }

    for (id, alternative) in language.alternatives() {
        let fields = match types.alternative(id) {
            Build::Construct { fields, .. } => &fields[..],
            Build::Values(_) | Build::Action(_) => &[],
        };
        for (position, term) in alternative.terms.iter().enumerate() {
            if !term.attributes.is_empty() && !fields.contains(&position) {
                let headline = "this symbol makes no field to put an attribute or a doc comment on";
                let error = Diagnostic::error(term.place, headline)
                    .with_help("put it before a symbol that does, or write a comment with `//`");
                diagnostics.push(error);
            }
        }
    }
}
