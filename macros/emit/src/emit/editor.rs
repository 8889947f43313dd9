//! Items that teach an editor the names of a grammar. They are never given to the compiler.
//!
//! ```text
//! token NUM: u32 = r"[0-9]+";
//! sum: u32 ::= NUM "+" sum | NUM;
//! ```
//!
//! becomes
//!
//! ```text
//! fn NUM() -> u32 { … }
//! fn sum() -> u32 { let _ = NUM; let _ = sum; let _ = NUM; … }
//! ```
//!
//! Each of those names is the very token that the author wrote. rust-analyzer follows tokens into
//! an expansion and back, so it finds definitions and references, and renames, as for any function.
//! Functions have a namespace of their own, so none hides a type.

use super::docs::code_block;
use super::module::Module;
use crate::language::{Symbol, TokenKind};
use crate::syntax::{Atom, Expression, File, Name, RuleDeclaration};
use crate::types::field_name;
use proc_macro2::{Ident, TokenStream};
use quote::quote;
use sentential_analysis::TerminalId;
use std::collections::HashSet;

pub(super) fn names(module: &Module, file: &File) -> TokenStream {
    let mut index = NameIndex {
        module,
        defined: HashSet::new(),
        functions: Vec::new(),
        other_uses: Vec::new(),
    };
    index.define_tokens(file);
    for rule in &file.rules {
        index.define_rule(rule);
    }
    index.define_levels(file);

    let functions = index
        .functions
        .iter()
        .map(|function| index.function(function));
    let other_uses = index.uses(&index.other_uses, &[]);
    quote! {
        #[allow(non_snake_case, unused)]
        mod __names {
            use super::*;
            #(#functions)*
            fn __elsewhere() { #other_uses }
        }
    }
}

struct NameIndex<'a> {
    module: &'a Module<'a>,
    defined: HashSet<String>,
    functions: Vec<Definition<'a>>,
    /// Names outside any rule, as in precedence lines.
    other_uses: Vec<&'a Name>,
}

/// A rule, a token or a level of precedence.
#[derive(Default)]
struct Definition<'a> {
    name: Option<Ident>,
    /// What a hover shows.
    docs: TokenStream,
    /// The symbol whose type it has.
    symbol: Option<Symbol>,
    parameters: &'a [Name],
    uses: Vec<&'a Name>,
}

impl<'a> NameIndex<'a> {
    fn define_tokens(&mut self, file: &'a File) {
        for token in &file.tokens {
            self.other_uses.extend(&token.twin_of);
            if let Some(name) = &token.name {
                let text = token.text.as_ref().map_or("…", |text| &text.name);
                self.define_token(name, &token.docs, &format!("token {} = {text};", name.text));
            }
        }

        for token in file.external.iter().flat_map(|external| &external.tokens) {
            if let Atom::Name(name) = &token.atom {
                self.define_token(
                    name,
                    &token.docs,
                    &format!("{} = {}", name.text, token.pattern),
                );
            }
        }

        // What is left was declared in some other way, as by `indentation`.
        for token in &self.module.language.tokens {
            let is_name = !token.name.contains('"');
            if token.kind == TokenKind::Declared
                && is_name
                && self.defined.insert(token.name.clone())
            {
                let name = Name {
                    text: token.name.clone(),
                    is_angled: false,
                    place: token.place,
                };
                self.functions.push(Definition {
                    name: identifier(&name),
                    ..Definition::default()
                });
            }
        }
    }

    fn define_token(&mut self, name: &'a Name, docs: &TokenStream, text: &str) {
        let mut tokens = self.module.language.tokens.iter();
        let terminal = tokens
            .position(|token| token.name == name.text)
            .map(TerminalId::new);
        let definition = Definition {
            docs: with_text(docs, text),
            symbol: terminal.map(Symbol::Token),
            ..Definition::default()
        };
        self.define(name, definition);
    }

    fn define_rule(&mut self, rule: &'a RuleDeclaration) {
        let mut uses = Vec::new();
        for alternative in &rule.alternatives {
            if let Some(Atom::Name(level)) = alternative.prec.as_ref().map(|prec| &prec.level) {
                uses.push(level);
            }
            for term in &alternative.terms {
                find_names(&term.expression, &mut uses);
            }
        }

        // A template is shown as in its first use.
        let language = self.module.language;
        let is_it = |id: &_| language.rule(*id).name.split('<').next() == Some(&rule.name.text);
        let id = language.rule_ids().find(is_it);
        let text = id.map_or_else(|| rule.name.text.clone(), |id| language.rule_text(id));
        let definition = Definition {
            name: None,
            docs: with_text(&rule.attributes.docs, &text),
            symbol: id.filter(|_| rule.parameters.is_empty()).map(Symbol::Rule),
            parameters: &rule.parameters,
            uses,
        };
        self.define(&rule.name, definition);
    }

    /// A name in a precedence line that is no token is defined there.
    fn define_levels(&mut self, file: &'a File) {
        for member in file.levels.iter().flat_map(|level| &level.members) {
            if let Atom::Name(name) = member {
                let definition = Definition {
                    docs: quote!(#[doc = "A level of precedence."]),
                    ..Definition::default()
                };
                self.define(name, definition);
            }
        }
    }

    /// Only the first mention of a name defines it. A token may be declared again in another mode.
    fn define(&mut self, name: &'a Name, mut definition: Definition<'a>) {
        if self.defined.insert(name.text.clone()) {
            definition.name = identifier(name);
            self.functions.push(definition);
        } else {
            self.other_uses.push(name);
            self.other_uses.extend(definition.uses);
        }
    }

    fn function(&self, definition: &Definition) -> Option<TokenStream> {
        let name = definition.name.as_ref()?;
        let docs = &definition.docs;
        let parameters = definition.parameters.iter().filter_map(identifier);
        let uses = self.uses(&definition.uses, definition.parameters);

        let Some(symbol) = definition.symbol else {
            return Some(quote!(#docs fn #name(#(#parameters: ()),*) { #uses }));
        };
        let generics = self.module.declarations();
        let bounds = self.module.bounds();
        let ty = self.module.ty(self.module.types.of(symbol));
        Some(quote!(#docs fn #name<#generics>() -> #ty #bounds { #uses loop {} }))
    }

    /// A statement for each of `names` that is known. The others have been reported already.
    fn uses(&self, names: &[&Name], parameters: &[Name]) -> TokenStream {
        let is_known = |name: &&&Name| {
            self.defined.contains(&name.text) || parameters.iter().any(|it| it.text == name.text)
        };
        let known = names
            .iter()
            .filter(is_known)
            .filter_map(|name| identifier(name));
        quote!(#(let _ = #known;)*)
    }
}

fn with_text(docs: &TokenStream, text: &str) -> TokenStream {
    let block = code_block(text);
    quote!(#docs #[doc = #block])
}

/// `name` as an identifier at its own token. One in angle brackets may be several tokens, which no
/// editor could rename as one.
fn identifier(name: &Name) -> Option<Ident> {
    let is_plain = !name.is_angled && name.text != "_" && !name.text.starts_with(char::is_numeric);
    is_plain.then(|| field_name(&Ident::new(&name.text, name.place.first)))
}

fn find_names<'a>(expression: &'a Expression, found: &mut Vec<&'a Name>) {
    match expression {
        Expression::Atom(Atom::Text(_)) => {}
        Expression::Atom(Atom::Name(name)) => found.push(name),
        Expression::Apply(template, arguments) => {
            found.push(template);
            arguments
                .iter()
                .for_each(|argument| find_names(argument, found));
        }
        Expression::Group(choices) => {
            choices
                .iter()
                .flatten()
                .for_each(|term| find_names(&term.expression, found));
        }
        Expression::Repeat {
            item, separator, ..
        } => {
            find_names(item, found);
            separator
                .iter()
                .for_each(|separator| find_names(separator, found));
        }
        Expression::Optional(inner)
        | Expression::Spanned(inner)
        | Expression::Switched(inner, _)
        | Expression::Predicate { operand: inner, .. } => find_names(inner, found),
    }
}
