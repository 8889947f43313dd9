//! The public parse functions as their callers see them: names, parameters and documentation.

use super::code::hygienic;
use super::docs::code_block;
use super::external::keeping_errors;
use super::module::Module;
use crate::language::{RuleId, Symbol};
use crate::types::{Ty, entry_function};
use proc_macro2::{Ident, Span, TokenStream};
use quote::{format_ident, quote};
use std::collections::HashSet;

/// Every parse function, with no parser behind it.
pub(super) fn outline(module: &Module) -> TokenStream {
    let language = module.language;
    let unused = language
        .header
        .arguments
        .iter()
        .map(|argument| &argument.name);
    let body = quote!(#(let _ = #unused;)* ::core::unreachable!());

    // Two functions of one name have been reported already.
    let mut taken = HashSet::new();
    if language.options.recover.is_some() {
        taken.insert("parse_partial".to_owned());
    }

    let mut functions = TokenStream::new();
    for &rule in &language.entries {
        if taken.insert(entry_function(&language.rule(rule).name)) {
            functions.extend(parse_functions(module, rule, &body));
        }
    }
    functions.extend(partial_functions(module, &|_| body.clone()));
    functions
}

/// What the entry rule `rule` yields.
pub(super) fn value_type(module: &Module, rule: RuleId) -> TokenStream {
    module.ty(module.types.of(Symbol::Rule(rule)))
}

/// What the functions of the entry rule `rule` return for a good input.
fn returned_type(module: &Module, rule: RuleId) -> TokenStream {
    let value = value_type(module, rule);
    if module.language.rule(rule).prefix.is_none() {
        return value;
    }

    let rest = module.ty(&Ty::Text);
    quote!((#value, #rest))
}

/// `parse_rule` with this `body`, and for the first entry also `parse`.
pub(super) fn parse_functions(module: &Module, id: RuleId, body: &TokenStream) -> TokenStream {
    let language = module.language;
    let rule = language.rule(id);
    let docs = &rule.attributes.docs;
    let name = &rule.name;
    let summary = match rule.prefix {
        Some(_) => {
            format!("Parses a `{name}` at the front of the input, and returns the rest too.")
        }
        None => format!("Parses the whole input as `{name}`."),
    };
    let manual = format!(
        "\n{summary}\n{}\n\n# Errors\n\nFails at the first token that no \
         valid input allows there, on input that nests too deep, and when an action fails.",
        code_block(&language.rule_text(id)),
    );

    let signature = signature(module);
    let bounds = module.bounds();
    let ty = returned_type(module, id);
    let function = |name: &Ident, body: &TokenStream| {
        quote! {
            #docs
            #[doc = #manual]
            pub fn #name #signature -> ::core::result::Result<#ty, __rt::Error> #bounds {
                #body
            }
        }
    };

    let place = Span::call_site().located_at(rule.place.first);
    let name = Ident::new(&entry_function(&rule.name), place);
    let mut functions = function(&name, &keeping_errors(module, body));
    if language.entries.first() == Some(&id) {
        functions.extend(function(&format_ident!("parse"), &forward(module, &name)));
    }
    functions
}

/// Under `#[recover]`, `parse_partial` and its like for each entry. `body` is given the entry's
/// index.
pub(super) fn partial_functions(
    module: &Module,
    body: &dyn Fn(usize) -> TokenStream,
) -> TokenStream {
    let language = module.language;
    let mut functions = TokenStream::new();
    if language.options.recover.is_none() {
        return functions;
    }

    // An entry called `partial_list` keeps `parse_partial_list` for itself.
    let function_of = |&rule: &RuleId| entry_function(&language.rule(rule).name);
    let mut taken: HashSet<String> = language.entries.iter().map(function_of).collect();

    let signature = signature(module);
    let bounds = module.bounds();
    for (index, &rule) in language.entries.iter().enumerate() {
        let ty = returned_type(module, rule);
        let docs = format!(
            "Parses as much as it can as `{}`, and returns every error. There is a value unless \
             the input is beyond repair, or an action fails where no `error` alternative can \
             stand in.",
            language.rule(rule).name
        );
        let function = |name: &Ident, body: &TokenStream| {
            quote! {
                #[doc = #docs]
                pub fn #name #signature -> (::core::option::Option<#ty>, __rt::Vec<__rt::Error>)
                #bounds {
                    #body
                }
            }
        };

        let mut body = keeping_errors(module, &body(index));
        if index == 0 {
            let name = format_ident!("parse_partial");
            functions.extend(function(&name, &body));
            body = forward(module, &name);
        }

        let name = function_of(&rule).replacen("parse", "parse_partial", 1);
        if taken.insert(name.clone()) {
            functions.extend(function(&format_ident!("{name}"), &body));
        }
    }
    functions
}

/// The generics and parameters of a parse function.
fn signature(module: &Module) -> TokenStream {
    let mut generics = module.declarations();
    let input_type = match &module.types.external {
        None => module.ty(&Ty::Text),
        Some(token) => {
            generics.extend(error_parameter(module).map(|error| quote!(, #error)));
            let error = module
                .language
                .options
                .lexer_error
                .clone()
                .or_else(|| error_parameter(module));
            let token = module.ty(token);
            let outcome = quote!(::core::result::Result<#token, #error>);
            quote!(impl ::core::iter::IntoIterator<Item = (#outcome, ::core::ops::Range<usize>)>)
        }
    };

    let input = hygienic("input");
    let mut parameters = quote!(#input: #input_type);
    if module.is_arena() {
        let arena = hygienic("arena");
        parameters.extend(quote!(, #arena: &'src __rt::Bump));
    }
    for argument in &module.language.header.arguments {
        let name = &argument.name;
        let ty = &argument.ty;
        parameters.extend(quote!(, #name: #ty));
    }
    quote!(<#generics>(#parameters))
}

/// The type parameter for the errors of an external lexer, unless `#[error]` names their type.
fn error_parameter(module: &Module) -> Option<TokenStream> {
    let is_open = module.language.options.lexer_error.is_none();
    (module.types.external.is_some() && is_open).then(|| quote!(LexError))
}

/// A call of the parse function `callee` from another, with all that the caller was given.
fn forward(module: &Module, callee: &Ident) -> TokenStream {
    let mut arguments = vec![hygienic("input")];
    if module.is_arena() {
        arguments.push(hygienic("arena"));
    }
    for argument in &module.language.header.arguments {
        arguments.push(argument.name.clone());
    }

    // A type parameter that only actions use could not be inferred.
    let types = module
        .generics
        .iter()
        .filter(|generic| !generic.is_lifetime);
    let types = types.map(|generic| &generic.name);
    let error = error_parameter(module);
    quote!(#callee::<#(#types,)* #error>(#(#arguments),*))
}
