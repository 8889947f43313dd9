//! `#[cfg(…)]` inside a grammar.
//!
//! Whoever reads the grammar says which conditions hold. What is switched off is still read, so
//! that a mistake of syntax shows under every configuration, but it leaves nothing in the tree.

use super::attributes::Marks;
use super::cursor::{Cursor, Parsed};
use super::reader::Reader;
use super::tree::Condition;
use proc_macro2::{Delimiter, TokenStream};
use std::env::consts;

/// The names and values that are set, as with rustc's `--cfg`. The macro has none, and leaves
/// conditions to rustc.
#[derive(Clone, Debug)]
pub struct Configuration {
    set: Vec<Setting>,
}

/// `unix`, or `feature = "std"`.
#[derive(Clone, Debug, PartialEq, Eq)]
struct Setting {
    name: String,
    value: Option<String>,
}

/// What `cargo check` sets on this machine, with no features.
impl Default for Configuration {
    fn default() -> Self {
        let mut configuration = Self::empty();
        configuration.set("debug_assertions", None);
        configuration.set(consts::FAMILY, None);
        configuration.set("target_family", Some(consts::FAMILY));
        configuration.set("target_os", Some(consts::OS));
        configuration.set("target_arch", Some(consts::ARCH));
        configuration.set("target_pointer_width", Some(&usize::BITS.to_string()));

        let endian = if cfg!(target_endian = "big") {
            "big"
        } else {
            "little"
        };
        configuration.set("target_endian", Some(endian));
        configuration
    }
}

impl Configuration {
    /// One in which nothing is set.
    pub fn empty() -> Self {
        Self { set: Vec::new() }
    }

    /// Sets `name`, or `name = "value"`.
    pub fn set(&mut self, name: &str, value: Option<&str>) {
        self.set.push(Setting {
            name: name.to_owned(),
            value: value.map(str::to_owned),
        });
    }

    /// Whether what stands in a `#[cfg(…)]` holds.
    pub fn holds(&self, predicate: &TokenStream) -> bool {
        self.evaluate(&mut Cursor::new(predicate.clone()))
            .unwrap_or(false)
    }

    /// Reads one predicate.
    fn evaluate(&self, cursor: &mut Cursor) -> Parsed<bool> {
        let name = cursor
            .ident()
            .ok_or_else(|| cursor.expected("a condition"))?
            .to_string();
        if let Some(parentheses) = cursor.group(Delimiter::Parenthesis) {
            return self.combine(&name, &mut Cursor::inside(&parentheses));
        }

        let mut value = None;
        if cursor.eat("=") {
            let error = cursor.expected("a string");
            let text = syn::parse2::<syn::LitStr>(cursor.skip_to(&[","])).map_err(|_| error)?;
            value = Some(text.value());
        }
        Ok(name == "true" || self.set.contains(&Setting { name, value }))
    }

    fn combine(&self, operator: &str, inside: &mut Cursor) -> Parsed<bool> {
        // Others, such as nightly's `version("1.90")`, are for rustc to judge.
        if !["all", "any", "not"].contains(&operator) {
            return Ok(false);
        }

        let mut operands = Vec::new();
        while !inside.is_at_end() {
            operands.push(self.evaluate(inside)?);
            if !inside.eat(",") {
                inside.finish()?;
            }
        }

        match (operator, &operands[..]) {
            ("all", _) => Ok(!operands.contains(&false)),
            ("any", _) => Ok(operands.contains(&true)),
            (_, [only]) => Ok(!only),
            _ => Err(inside.expected("one condition in `not(…)`")),
        }
    }
}

/// Reads what stands in a `#[cfg(…)]`, and checks its form.
fn predicate(cursor: &mut Cursor) -> Parsed<TokenStream> {
    let tokens = cursor.clone().skip_to(&[","]);
    Configuration::default().evaluate(cursor)?;
    cursor.eat(",");
    Ok(tokens)
}

impl Reader<'_> {
    /// Takes the `#[cfg]` attributes, and tells whether all of them hold.
    pub(super) fn is_switched_on(&mut self, marks: &mut Marks) -> bool {
        let predicates = marks.lists("cfg", predicate);
        predicates
            .into_iter()
            .all(|predicate| self.holds(predicate))
    }

    fn holds(&mut self, predicate: TokenStream) -> bool {
        let text = predicate.to_string();
        let conditions = &mut self.file.conditions;
        if let Some(known) = conditions
            .iter()
            .find(|known| known.predicate.to_string() == text)
        {
            return known.holds;
        }

        let holds = (self.decide)(conditions.len(), &predicate);
        conditions.push(Condition { predicate, holds });
        holds
    }

    /// Has `read` read something that is switched off, and keeps only its mistakes.
    pub(super) fn read_and_drop(
        &mut self,
        read: &mut dyn FnMut(&mut Reader) -> Parsed<()>,
    ) -> Parsed<()> {
        let mut scratch = Reader::new(self.names, self.diagnostics);
        scratch.file.options.parser = self.file.options.parser;
        let outcome = read(&mut scratch);

        self.file.incomplete |= scratch.file.incomplete;
        self.file.has_greek |= scratch.file.has_greek;
        outcome
    }
}
