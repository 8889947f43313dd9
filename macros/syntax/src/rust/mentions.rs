//! Finds where an action uses a variable.
//!
//! The place matters as well as the answer. Inside `macro_rules!`, two identifiers that are spelled
//! alike are different variables unless they were written in the same macro, so the variable is
//! declared with the identity of its use.

use proc_macro2::{Delimiter, Literal, Span, TokenStream, TokenTree};

/// Where `code` uses the variable `name`, on its own or in a format string.
pub fn find_mention(code: &TokenStream, name: &str) -> Option<Span> {
    // An expression that a macro was given may have a variable of its own by that name. So the
    // code around such fragments is searched first.
    let mut fragments = vec![code.clone()];
    let mut next = 0;
    while let Some(fragment) = fragments.get(next).cloned() {
        if let Some(span) = search(fragment, name, &mut fragments) {
            return Some(span);
        }
        next += 1;
    }
    None
}

/// Searches `code`, but only adds the fragments in it to `postponed`.
fn search(code: TokenStream, name: &str, postponed: &mut Vec<TokenStream>) -> Option<Span> {
    let trees: Vec<_> = code.into_iter().collect();
    for (index, tree) in trees.iter().enumerate() {
        let found = match tree {
            TokenTree::Group(group) if group.delimiter() == Delimiter::None => {
                postponed.push(group.stream());
                None
            }
            TokenTree::Group(group) => search(group.stream(), name, postponed),
            TokenTree::Ident(word) if unraw(&word.to_string()) == unraw(name) => {
                is_variable(&trees[..index], &trees[index + 1..]).then(|| word.span())
            }
            TokenTree::Literal(literal) => formats(literal, unraw(name)).then(|| literal.span()),
            _ => None,
        };
        if found.is_some() {
            return found;
        }
    }
    None
}

fn unraw(name: &str) -> &str {
    name.trim_start_matches("r#")
}

/// Whether a word between these tokens can be a variable, and is not a field, a method, a label or
/// a part of a path.
fn is_variable(before: &[TokenTree], after: &[TokenTree]) -> bool {
    let before: String = before.iter().rev().take(2).map_while(mark).collect();
    let after: String = after.iter().take(2).map_while(mark).collect();

    let is_member = before.starts_with('.') && before != "..";
    let is_label = before.starts_with('\'');
    !is_member && !is_label && before != "::" && after != "::"
}

fn mark(tree: &TokenTree) -> Option<char> {
    match tree {
        TokenTree::Punct(mark) => Some(mark.as_char()),
        _ => None,
    }
}

/// Whether `literal`, as a format string, captures `name`, as `{name:?}` and `{:name$}` do.
fn formats(literal: &Literal, name: &str) -> bool {
    let syn::Lit::Str(text) = syn::Lit::new(literal.clone()) else {
        return false;
    };

    // `{{` stands for a brace, and opens nothing.
    let text = text.value().replace("{{", "");
    text.split('{').skip(1).any(|rest| {
        let Some((inside, _)) = rest.split_once('}') else {
            return false;
        };
        let (argument, options) = inside.split_once(':').unwrap_or((inside, ""));
        argument.trim_end() == name || options.contains(&format!("{name}$"))
    })
}

#[test]
fn only_a_variable_is_a_mention() {
    let mentions = |code: &&str| find_mention(&code.parse().unwrap(), "n").is_some();
    let uses = [
        "n",
        "f(&n)",
        "0..n",
        "P { x: n }",
        "P { n }",
        "n != 1",
        "r#n",
        r#"format!("{n}")"#,
        r#"format!("{{{n:?}")"#,
        r#"format!("{:>n$}", 1)"#,
    ];
    let others = [
        r#""unknown""#,
        r#""n""#,
        r#""{{n}}""#,
        r#""{name}""#,
        "'n'",
        "x.n",
        "x.n()",
        "n::f()",
        "m::n",
        "'n: loop {}",
    ];
    assert_eq!(uses.iter().find(|code| !mentions(code)), None);
    assert_eq!(others.into_iter().find(mentions), None);
}
