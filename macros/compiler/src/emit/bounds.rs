//! The header's `where` clause, as each generated item can have it.

use crate::language::Header;
use proc_macro2::{TokenStream, TokenTree};
use quote::quote;

/// The clause for an item that has only some of the generic parameters. `has` tells which: `'src`
/// is number 0, and those of the header follow. A predicate that names any other is left out.
pub(super) fn where_clause(header: &Header, has: &dyn Fn(usize) -> bool) -> TokenStream {
    let fits = |predicate: &&TokenStream| names_only(header, predicate, has);
    let predicates: Vec<_> = header.predicates.iter().filter(fits).collect();
    if predicates.is_empty() {
        return TokenStream::new();
    }
    quote!(where #(#predicates),*)
}

fn names_only(header: &Header, tokens: &TokenStream, has: &dyn Fn(usize) -> bool) -> bool {
    let mut is_lifetime = false;
    let mut colons = 0;
    for tree in tokens.clone() {
        let fits = match &tree {
            TokenTree::Group(group) => names_only(header, &group.stream(), has),
            TokenTree::Ident(name) if is_lifetime && name == "src" => has(0),
            // What follows `::` is no parameter, whatever it is called.
            TokenTree::Ident(name) if colons < 2 => {
                let mut generics = header.generics.iter();
                let position =
                    generics.position(|it| it.is_lifetime == is_lifetime && it.name == *name);
                position.is_none_or(|position| has(position + 1))
            }
            _ => true,
        };
        if !fits {
            return false;
        }

        let is_mark = |wanted| matches!(&tree, TokenTree::Punct(mark) if mark.as_char() == wanted);
        is_lifetime = is_mark('\'');
        colons = if is_mark(':') { colons + 1 } else { 0 };
    }
    true
}
