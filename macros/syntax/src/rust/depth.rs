//! Keeps syn from overflowing the stack.

use proc_macro2::{TokenStream, TokenTree};

/// How deep syn may have to recurse in a type.
const TYPE_DEPTH_LIMIT: usize = 48;

/// Whether syn, which recurses at every `<` and `&`, can safely be handed these tokens.
pub fn is_modest(tokens: &TokenStream) -> bool {
    depth_bound(tokens.clone()) <= TYPE_DEPTH_LIMIT
}

/// Counts as if every mark that can open a type were nested in the one before it.
fn depth_bound(tokens: TokenStream) -> usize {
    let mut opening_marks = 0;
    let mut deepest_group = 0;
    for tree in tokens {
        match tree {
            TokenTree::Group(group) => {
                deepest_group = deepest_group.max(1 + depth_bound(group.stream()));
            }
            TokenTree::Punct(mark) if "<&*-!".contains(mark.as_char()) => opening_marks += 1,
            _ => {}
        }
    }
    opening_marks + deepest_group
}
