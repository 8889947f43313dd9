//! What the macro emits, formatted, so that a change to an emitter shows in review.

use proc_macro2::{Delimiter, Group, Literal, TokenStream, TokenTree};

const GRAMMAR: &str = r#"
    mod sums;
    token NUM: u32 = r"[0-9]+";
    left "+";
    pub expr ::= expr "+" expr => Add | "[" expr* % "," "]" => List | n:NUM => { Expr::List(Vec::with_capacity(n as usize)) };
"#;

fn expand(parser: &str) -> TokenStream {
    let expansion =
        sentential_compiler::expand(format!("#[parser({parser})] {GRAMMAR}").parse().unwrap());
    assert!(expansion.errors.is_empty(), "{:?}", expansion.errors);
    expansion.code
}

/// Tables are not for reading.
fn without_tables(tokens: TokenStream) -> TokenStream {
    let shorten = |tree| match tree {
        TokenTree::Group(group) => {
            Group::new(group.delimiter(), without_tables(group.stream())).into()
        }
        TokenTree::Literal(bytes) if bytes.to_string().starts_with("b\"") => {
            Literal::byte_string(b"...").into()
        }
        other => other,
    };
    tokens.into_iter().map(shorten).collect()
}

#[test]
fn each_back_end() {
    for parser in ["ll", "lalr"] {
        let code = prettyplease::unparse(&syn::parse2(without_tables(expand(parser))).unwrap());
        insta::with_settings!({ prepend_module_to_snapshot => false }, { insta::assert_snapshot!(parser, code) });
    }
}

/// Every hash map has a seed of its own, so an order that depended on one would differ between
/// these runs.
#[test]
fn the_same_bytes_every_time() {
    let lua = include_str!("../examples/lua/grammar.rs")
        .parse::<TokenStream>()
        .unwrap();
    let is_body = |pair: &&[TokenTree]| matches!(pair, [TokenTree::Punct(bang), TokenTree::Group(body)] if bang.as_char() == '!' && body.delimiter() == Delimiter::Brace);
    let trees: Vec<_> = lua.into_iter().collect();
    let Some([_, TokenTree::Group(body)]) = trees.windows(2).find(is_body) else {
        panic!("no grammar in the example")
    };
    for option in ["", "#[parser(lalr)]"] {
        let expand = || {
            let expansion = sentential_compiler::expand(
                [option.parse().unwrap(), body.stream()]
                    .into_iter()
                    .collect(),
            );
            assert!(expansion.errors.is_empty(), "{:?}", expansion.errors);
            expansion.code.to_string()
        };
        assert!(expand() == expand());
    }
}
