//! Keeps the meaning of what `macro_rules!` has put into a grammar.
//!
//! ```text
//! pub s: i32 ::= "x" => { $e * 2 };
//! ```
//!
//! With `$e` as `1 + 2`, the action holds a group with invisible brackets, and so yields 6. rustc
//! honours those brackets only in a token stream that we hand back untouched. Once a stream has
//! been taken apart and put together again, it reads `1 + 2 * 2`. So code is left whole wherever
//! it can be, and elsewhere the brackets are made visible.

use super::depth::is_modest;
use proc_macro2::{Delimiter, Group, Span, TokenStream, TokenTree};

/// The words that start a statement or an item, around which parentheses would be an error.
const STATEMENT_WORDS: &[&str] = &[
    "const",
    "enum",
    "extern",
    "fn",
    "impl",
    "let",
    "macro_rules",
    "mod",
    "pub",
    "static",
    "struct",
    "trait",
    "type",
    "use",
];

/// `group` with other contents, at the same place.
pub fn rebuilt(group: &Group, contents: TokenStream) -> TokenTree {
    let mut rebuilt = Group::new(group.delimiter(), contents);
    rebuilt.set_span(group.span());
    rebuilt.into()
}

/// `tree` as it must be written into a stream that is being put together again.
pub fn keep_grouping(tree: TokenTree) -> TokenTree {
    match &tree {
        TokenTree::Group(group) if group.delimiter() == Delimiter::None && may_regroup(group) => {
            let mut visible = Group::new(Delimiter::Parenthesis, group.stream());
            // Lints leave parentheses alone that a macro made.
            visible.set_span(Span::mixed_site().located_at(group.span()));
            visible.into()
        }
        _ => tree,
    }
}

/// Whether a fragment has an operator or a cast that could bind to what stands around it. Nothing
/// says what kind of fragment it is, so this rules out the kinds that take no parentheses.
fn may_regroup(fragment: &Group) -> bool {
    let trees: Vec<_> = fragment.stream().into_iter().collect();
    let has_operator = trees.iter().any(|tree| match tree {
        TokenTree::Punct(mark) => !":.;,#'?".contains(mark.as_char()),
        TokenTree::Ident(word) => word == "as",
        _ => false,
    });
    let has_range = trees
        .windows(2)
        .any(|pair| pair.iter().all(|tree| is_mark(tree, '.')));
    if !has_operator && !has_range {
        // A fragment that one macro passes on to another is wrapped twice.
        return match &trees[..] {
            [TokenTree::Group(only)] => only.delimiter() == Delimiter::None && may_regroup(only),
            _ => false,
        };
    }

    let is_statement = match &trees[0] {
        TokenTree::Ident(word) => STATEMENT_WORDS.iter().any(|known| word == known),
        first => is_mark(first, '#'),
    };

    // The `<` and `>` of `Vec<u8>` are no operators, and `(Vec<u8>)::new()` is no Rust. A macro
    // call is one operand already, and may be an item.
    let is_closed = is_modest(&fragment.stream())
        && matches!(
            syn::parse2(fragment.stream()),
            Ok(syn::Type::Path(_) | syn::Type::Macro(_))
        );
    !is_statement && !is_closed
}

fn is_mark(tree: &TokenTree, mark: char) -> bool {
    matches!(tree, TokenTree::Punct(found) if found.as_char() == mark)
}
