//! The grammars that one text can be, as its `#[cfg]` conditions hold or not.
//!
//! The macro lets rustc choose before it expands. A file must hold every variant, each under its
//! own conditions.

use crate::subject::Subject;
use anyhow::{Result, bail};
use proc_macro2::{TokenStream, TokenTree};
use quote::quote;
use sentential_compiler::syntax::{Condition, Configuration};

/// Each variant is a whole parser, so more than this would make an unreasonable file.
const VARIANT_LIMIT: usize = 32;

/// With more names than this in its conditions, a variant is taken to be possible.
const SETTING_LIMIT: usize = 10;

/// Every variant of `subject` that some configuration gives.
pub fn all(subject: &Subject) -> Result<Vec<Subject>> {
    let mut variants = Vec::new();

    // Which conditions are met depends on the answers so far, since one may switch off another.
    let mut pending = vec![Vec::new()];
    while let Some(answers) = pending.pop() {
        let variant = subject.with_answers(&answers);
        let conditions = &variant.file.conditions;
        if !is_possible(&conditions[..answers.len()]) {
            continue;
        }

        if conditions.len() > answers.len() {
            pending.extend([false, true].map(|answer| [&answers[..], &[answer]].concat()));
        } else if variants.len() < VARIANT_LIMIT {
            variants.push(variant);
        } else {
            bail!("the `#[cfg]` conditions make over {VARIANT_LIMIT} grammars, too many to expand");
        }
    }
    Ok(variants)
}

/// The attribute that holds just when `conditions` have these answers, if there are any.
pub fn attribute(conditions: &[Condition]) -> Option<TokenStream> {
    let parts = conditions
        .iter()
        .map(|Condition { predicate, holds }| match holds {
            true => quote!(#predicate),
            false => quote!(not(#predicate)),
        });
    (!conditions.is_empty()).then(|| quote!(#[cfg(all(#(#parts),*))]))
}

/// `unix`, or `feature = "std"`.
#[derive(PartialEq)]
struct Setting {
    name: String,
    value: Option<String>,
}

/// Whether any choice of settings gives these answers. None makes both `a` and `not(a)` hold.
fn is_possible(conditions: &[Condition]) -> bool {
    let mut settings = Vec::new();
    for condition in conditions {
        if find_settings(&condition.predicate, &mut settings).is_none() {
            return true;
        }
    }
    if settings.len() > SETTING_LIMIT {
        return true;
    }

    (0..1 << settings.len()).any(|chosen: u32| {
        let mut configuration = Configuration::empty();
        for (index, setting) in settings.iter().enumerate() {
            if chosen >> index & 1 == 1 {
                configuration.set(&setting.name, setting.value.as_deref());
            }
        }
        conditions
            .iter()
            .all(|it| configuration.holds(&it.predicate) == it.holds)
    })
}

/// Adds the settings that `predicate` names. It gives `None` for one that only rustc can judge.
fn find_settings(predicate: &TokenStream, settings: &mut Vec<Setting>) -> Option<()> {
    let trees: Vec<_> = predicate.clone().into_iter().collect();
    let is_comma = |tree: &_| matches!(tree, TokenTree::Punct(mark) if mark.as_char() == ',');

    for part in trees.split(is_comma).filter(|part| !part.is_empty()) {
        let name = part[0].to_string();
        let value = match &part[1..] {
            [] => None,
            [_, value] => Some(syn::parse2::<syn::LitStr>(quote!(#value)).ok()?.value()),
            [TokenTree::Group(operands)] if ["all", "any", "not"].contains(&&*name) => {
                find_settings(&operands.stream(), settings)?;
                continue;
            }
            _ => return None,
        };

        let setting = Setting { name, value };
        if !settings.contains(&setting) {
            settings.push(setting);
        }
    }
    Some(())
}
