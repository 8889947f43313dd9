//! Has rustc decide the `#[cfg]` conditions of a grammar, which a macro cannot do.
//!
//! ```text
//! grammar! { mod g; s ::= "a" | #[cfg(test)] "b"; }
//! ```
//!
//! expands to two calls of the macro, which are told the answer:
//!
//! ```text
//! #[cfg(test)]      grammar! { __conditions [true]  mod g; … }
//! #[cfg(not(test))] grammar! { __conditions [false] mod g; … }
//! ```
//!
//! rustc expands only one of them, and that one asks about the next condition. So a grammar is read
//! once for each distinct condition, and built once.

use crate::syntax::File;
use proc_macro2::{TokenStream, TokenTree};
use quote::quote;

/// The body of a macro call, apart from what earlier calls have found out.
pub(crate) struct Call {
    /// Whether each condition holds, in the order in which the grammar first mentions them.
    pub answers: Vec<bool>,
    pub grammar: TokenStream,
}

impl Call {
    pub fn new(body: TokenStream) -> Self {
        let mut trees = body.clone().into_iter();
        if let Some(TokenTree::Ident(word)) = trees.next()
            && word == "__conditions"
            && let Some(TokenTree::Group(list)) = trees.next()
        {
            let answers = list
                .stream()
                .into_iter()
                .map(|answer| answer.to_string() == "true");
            return Self {
                answers: answers.collect(),
                grammar: trees.collect(),
            };
        }

        Self {
            answers: Vec::new(),
            grammar: body,
        }
    }

    /// The two calls that ask about the first condition of `file` that has no answer, if any.
    pub fn ask_next(&self, file: &File) -> Option<TokenStream> {
        let predicate = &file.conditions.get(self.answers.len())?.predicate;
        let Self { answers, grammar } = self;
        let runtime = runtime_from_outside(file);

        Some(quote! {
            #[cfg(#predicate)]
            #runtime::grammar! { __conditions [#(#answers)* true] #grammar }
            #[cfg(not(#predicate))]
            #runtime::grammar! { __conditions [#(#answers)* false] #grammar }
        })
    }
}

/// The path in `#[crate]` is kept as seen from inside the generated module, one level further down.
fn runtime_from_outside(file: &File) -> TokenStream {
    let Some(path) = &file.options.runtime else {
        return quote!(::sentential);
    };

    let mut trees = path.clone().into_iter();
    match trees.next() {
        Some(TokenTree::Ident(first)) if first == "super" => quote!(self #(#trees)*),
        _ => path.clone(),
    }
}
