//! `__State`, which holds what actions need. Both the fast path and the table machine run on it.

use super::code::{PrivateField, allow_parameters, numbered};
use super::emitter::Emitter;
use super::module::Module;
use super::{actions, arena};
use crate::language::{Ending, Symbol};
use crate::types::{Build, Ty};
use proc_macro2::TokenStream;
use quote::{format_ident, quote};
use std::collections::HashSet;

/// The struct and its methods.
pub(super) fn emit(emitter: &Emitter) -> TokenStream {
    definition(emitter.module, &fields(emitter))
}

/// The struct with only what the actions need.
pub(super) fn without_parser(module: &Module) -> TokenStream {
    definition(module, &fields_for_actions(module))
}

/// An expression that makes the struct from the locals of an entry point.
pub(super) fn new_state(emitter: &Emitter) -> TokenStream {
    let names = emitter.module.names();
    let fields = fields(emitter);
    let values = fields.iter().map(PrivateField::initialiser);
    quote!(__State::<#names> { #(#values,)* __generics: ::core::marker::PhantomData })
}

fn definition(module: &Module, fields: &[PrivateField]) -> TokenStream {
    let declarations = module.declarations();
    let bounds = module.bounds();
    let names = module.names();
    let marker = module.marker();
    let written = types_that_must_name_lifetimes(module);
    let fields = fields.iter().map(PrivateField::declaration);

    let allow = allow_parameters(most_parameters(module));
    let methods = actions::methods(module);
    let checks = module.is_arena().then(|| arena::checks(module));
    quote! {
        struct __State<#declarations> #bounds {
            #(#fields,)*
            __generics: ::core::marker::PhantomData<(#marker, #(*const #written),*)>
        }
        #allow
        impl<#declarations> __State<#names> #bounds { #methods }
        #checks
    }
}

/// The written types that are named in the struct only to have rustc check them.
///
/// In `fn action(&mut self) -> Json`, Rust would take a hidden lifetime of `Json` to be that of
/// `self`, and then complain of borrows in code that the author cannot see. In a struct it says,
/// at the written type, that this needs `'src`.
fn types_that_must_name_lifetimes(module: &Module) -> Vec<TokenStream> {
    let Module {
        language, types, ..
    } = module;

    // A value that nothing takes is dropped before its borrow can matter.
    let mut taken = HashSet::new();
    for (id, alternative) in language.alternatives() {
        for &input in types.alternative(id).inputs() {
            let ty = types.of(alternative.terms[input].symbol);
            ty.walk(&mut |inner| {
                taken.insert(inner.key());
            });
        }
    }

    let mut seen = HashSet::new();
    let mut written = Vec::new();
    for id in language.rule_ids() {
        let ty = types.of(Symbol::Rule(id));
        let mut endings = language.rule(id).alternatives.iter().map(|it| &it.ending);
        let has_action = endings.any(|ending| matches!(ending, Ending::Action(_)));
        let matters = language.entries.contains(&id) || has_action && taken.contains(&ty.key());

        // A struct cannot name `impl Trait`.
        let is_written = ty.contains(&|inner| matches!(inner, Ty::Written(_)));
        if matters && is_written && !ty.key().contains("impl ") && seen.insert(ty.key()) {
            written.push(module.ty(ty));
        }
    }
    written
}

/// The most that an action's method can take: `self`, its bindings, the span and the arguments.
fn most_parameters(module: &Module) -> usize {
    let mut most_bindings = 0;
    for (id, _) in module.language.alternatives() {
        if let Build::Action(inputs) = module.types.alternative(id) {
            most_bindings = most_bindings.max(inputs.len());
        }
    }
    most_bindings + module.language.header.arguments.len() + 2
}

fn fields(emitter: &Emitter) -> Vec<PrivateField> {
    let mut fields = fields_for_actions(emitter.module);
    for (index, item) in emitter.slots.gathered.iter().enumerate() {
        fields.push(PrivateField {
            name: numbered("items", index),
            ty: quote!(__rt::Gather<#item>),
            first_value: quote!(__rt::Gather::new(__input)),
        });
    }
    fields
}

/// The fields that do not depend on the parser.
fn fields_for_actions(module: &Module) -> Vec<PrivateField> {
    let mut fields = vec![PrivateField {
        name: format_ident!("__failure"),
        ty: quote!(__rt::Failure),
        first_value: quote!(__rt::Failure::default()),
    }];

    fields.push(match &module.types.external {
        Some(token) => {
            let token = module.ty(token);
            PrivateField {
                name: format_ident!("__payloads"),
                ty: quote!(__rt::Vec<__rt::Option<#token>>),
                first_value: quote!(__payloads),
            }
        }
        None => PrivateField {
            name: format_ident!("__input"),
            ty: module.ty(&Ty::Text),
            first_value: quote!(__text),
        },
    });

    if module.is_arena() {
        fields.push(PrivateField {
            name: format_ident!("__arena"),
            ty: quote!(&'src __rt::Bump),
            first_value: quote!(__arena),
        });
    }
    fields
}
