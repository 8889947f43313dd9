//! Reads the pattern of an external token.
//!
//! ```text
//! NUM: i64 = Tok::Dec(_) | Tok::Hex(_),
//! BIG: i64 = Tok::Dec(n) if n > 99,
//! ```
//!
//! The token's value is what its *holes*, the `_`, stand for. In a pattern that has none, it is
//! what the pattern's variables do. Several make a tuple.

use super::fragments::rebuilt;
use proc_macro2::{Ident, TokenStream, TokenTree};

/// The words in a pattern that are no variables.
const KEYWORDS: [&str; 6] = ["_", "box", "false", "mut", "ref", "true"];

/// What stands before the `=>` of a `match` arm.
pub struct TokenPattern {
    /// Without its guard.
    pub pattern: TokenStream,
    /// What follows `if`.
    pub guard: Option<TokenStream>,
    /// The variables that it binds, each once.
    pub variables: Vec<Ident>,
}

/// A pattern that takes the value out of a token.
pub struct Extraction {
    /// With a variable in place of each hole.
    pub pattern: TokenStream,
    /// The variables that make up the value.
    pub values: Vec<Ident>,
}

impl TokenPattern {
    /// Reads the pattern as it is `written`.
    pub fn new(written: &TokenStream) -> Self {
        let mut trees = written.clone().into_iter();
        let is_before_guard =
            |tree: &TokenTree| !matches!(tree, TokenTree::Ident(word) if word == "if");
        let pattern: TokenStream = trees.by_ref().take_while(is_before_guard).collect();
        let guard: TokenStream = trees.collect();

        let mut variables = Vec::new();
        find_variables(&pattern, &mut variables);
        Self {
            pattern,
            guard: (!guard.is_empty()).then_some(guard),
            variables,
        }
    }

    /// Gives `None` if the sides of a `|` have different numbers of holes.
    pub fn extraction(&self) -> Option<Extraction> {
        let mut holes = Vec::new();
        let pattern = fill_holes(&self.pattern, &mut holes)?;
        let values = if holes.is_empty() {
            self.variables.clone()
        } else {
            holes
        };
        Some(Extraction { pattern, values })
    }
}

/// Replaces each `_` by a new variable, which it adds to `holes`. Every side of a `|` gets the same
/// variables, as Rust demands.
fn fill_holes(patterns: &TokenStream, holes: &mut Vec<Ident>) -> Option<TokenStream> {
    let trees: Vec<_> = patterns.clone().into_iter().collect();
    let mut filled = Vec::new();

    for member in trees.split_inclusive(|tree| is_mark(tree, ',')) {
        let before = holes.len();
        let mut after_first_side = None;
        for side in member.split_inclusive(|tree| is_mark(tree, '|')) {
            holes.truncate(before);
            for tree in side {
                filled.push(fill_hole(tree, holes)?);
            }

            // A pattern may start with a `|`.
            let is_empty = side.len() == 1 && is_mark(&side[0], '|');
            if !is_empty && *after_first_side.get_or_insert(holes.len()) != holes.len() {
                return None;
            }
        }
    }
    Some(filled.into_iter().collect())
}

fn fill_hole(tree: &TokenTree, holes: &mut Vec<Ident>) -> Option<TokenTree> {
    Some(match tree {
        TokenTree::Ident(hole) if hole == "_" => {
            let name = Ident::new(&format!("__hole{}", holes.len()), hole.span());
            holes.push(name.clone());
            name.into()
        }
        TokenTree::Group(group) => rebuilt(group, fill_holes(&group.stream(), holes)?),
        other => other.clone(),
    })
}

/// Only name resolution can tell a variable from a constant, so this goes by Rust's convention: a
/// variable does not start with a capital.
fn find_variables(pattern: &TokenStream, variables: &mut Vec<Ident>) {
    let trees: Vec<_> = pattern.clone().into_iter().collect();
    let has_mark = |index: usize, mark| trees.get(index).is_some_and(|tree| is_mark(tree, mark));

    let mut open_angles = 0;
    for (index, tree) in trees.iter().enumerate() {
        match tree {
            TokenTree::Punct(_) if has_mark(index, '<') => open_angles += 1,
            TokenTree::Punct(_) if has_mark(index, '>') => open_angles -= 1,
            _ if open_angles > 0 => {}
            TokenTree::Group(group) => find_variables(&group.stream(), variables),
            TokenTree::Ident(word) => {
                let text = word.to_string();
                let ends_path = index >= 2 && has_mark(index - 1, ':') && has_mark(index - 2, ':');
                // Such as a module, a field, a macro, or a struct with its fields.
                let leads_on = has_mark(index + 1, ':')
                    || has_mark(index + 1, '!')
                    || matches!(trees.get(index + 1), Some(TokenTree::Group(_)));

                let is_variable =
                    !text.starts_with(char::is_uppercase) && !KEYWORDS.contains(&text.as_str());
                if is_variable && !ends_path && !leads_on && !variables.contains(word) {
                    variables.push(word.clone());
                }
            }
            _ => {}
        }
    }
}

fn is_mark(tree: &TokenTree, mark: char) -> bool {
    matches!(tree, TokenTree::Punct(found) if found.as_char() == mark)
}

#[test]
fn finds_the_value_of_a_pattern() {
    let values = |pattern: &str| {
        let extraction = TokenPattern::new(&pattern.parse().unwrap()).extraction()?;
        let names: Vec<_> = extraction.values.iter().map(Ident::to_string).collect();
        Some(names.join(" "))
    };

    assert_eq!(values("| A(_) | B { x: _, .. }").unwrap(), "__hole0");
    assert_eq!(values("P(A(_) | B(_), _)").unwrap(), "__hole0 __hole1");
    assert_eq!(values("m::A::<u8>(n @ 1..=9, true) if n > k").unwrap(), "n");
    assert_eq!(values("A { x: a, b } | B(ref a, b)").unwrap(), "a b");
    assert_eq!(values("A(_) | B"), None);
}
