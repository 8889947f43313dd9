//! The header's `where` clause, as each generated item can have it.

use crate::language::Header;
use proc_macro2::{Spacing, TokenStream, TokenTree};
use quote::quote;

/// The clause for an item that has only some of the generic parameters. `has` tells which: `'src`
/// is number 0, and those of the header follow. A bound that names any other is left out.
pub(super) fn where_clause(header: &Header, has: &dyn Fn(usize) -> bool) -> TokenStream {
    let mut predicates = Vec::new();
    for Predicate { subject, bounds } in header.predicates.iter().map(Predicate::new) {
        let bounds: Vec<_> = bounds
            .iter()
            .filter(|bound| names_only(header, bound, has))
            .collect();
        if !bounds.is_empty() && names_only(header, &subject, has) {
            predicates.push(quote!(#subject: #(#bounds)+*));
        }
    }

    if predicates.is_empty() {
        return TokenStream::new();
    }
    quote!(where #(#predicates),*)
}

/// `subject: bound + bound`.
struct Predicate {
    subject: TokenStream,
    bounds: Vec<TokenStream>,
}

impl Predicate {
    fn new(written: &TokenStream) -> Self {
        let trees: Vec<_> = written.clone().into_iter().collect();
        let mark = |index: usize| match trees.get(index) {
            Some(TokenTree::Punct(mark)) => Some((mark.as_char(), mark.spacing())),
            _ => None,
        };

        let mut parts = vec![TokenStream::new()];
        let mut open_angles = 0;
        let mut next = 0;
        while next < trees.len() {
            let mut length = 1;
            match (mark(next), mark(next + 1)) {
                // `::` and `->` neither separate nor close anything.
                (Some((':', Spacing::Joint)), Some((':', _))) | (Some(('-', _)), _) => length = 2,
                (Some(('<', _)), _) => open_angles += 1,
                (Some(('>', _)), _) => open_angles -= 1,
                (Some((':' | '+', _)), _) if open_angles == 0 => {
                    parts.push(TokenStream::new());
                    next += 1;
                    continue;
                }
                _ => {}
            }

            let last = parts.len() - 1;
            parts[last].extend(trees.iter().skip(next).take(length).cloned());
            next += length;
        }

        let subject = parts.remove(0);
        parts.retain(|bound| !bound.is_empty());
        Self {
            subject,
            bounds: parts,
        }
    }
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
