//! The cold path reads with the generated lexer where it can. Trees, errors and repairs must be
//! those of the tables alone, on texts that are long enough for several sprints.

#[allow(dead_code, reason = "the example uses the rest")]
#[path = "../../examples/c"]
mod c_example {
    pub mod grammar;
    mod typedefs;
}
#[allow(dead_code, reason = "the example uses the rest")]
#[path = "../../examples/javascript"]
mod javascript_example {
    pub mod grammar;
    mod tokens;
}
#[allow(dead_code, reason = "the example uses the rest")]
#[path = "../../examples/python"]
mod python_example {
    pub mod grammar;
    mod order;
}

use sentential::__private::Entry;
use sentential::{Grammar, Span, Tree};
use sentential_test_support::{Random, seeds};

/// Compares the two on `text`, which is valid, and on copies with a token dropped or doubled.
fn agree(grammar: &Grammar, entry: usize, text: &str) {
    let generated = Entry::new(grammar, entry);
    let by_tables = generated.by_tables_alone();

    let tree = by_tables.tree(text.as_bytes()).unwrap();
    assert_eq!(
        leaves(&generated.tree(text.as_bytes()).unwrap()),
        leaves(&tree)
    );
    let tokens = Vec::from_iter(tree.leaves().map(|leaf| leaf.span()));
    assert!(tokens.len() > 600, "{} tokens", tokens.len());

    let mut invalid = 0;
    for seed in seeds(12) {
        let mut random = Random(seed);
        let Span { start, end } = random.pick(&tokens);
        let copy = match random.below(2) {
            0 => [&text[..start], &text[end..]].concat(),
            _ => [&text[..end], " ", &text[start..]].concat(),
        };

        let (tree, errors) = generated.tree_partial(copy.as_bytes());
        let (expected_tree, expected_errors) = by_tables.tree_partial(copy.as_bytes());
        assert_eq!(errors, expected_errors, "seed {seed}");
        assert_eq!(leaves(&tree), leaves(&expected_tree), "seed {seed}");
        invalid += usize::from(!errors.is_empty());
    }
    assert!(invalid >= 4, "only {invalid} copies were invalid");
}

fn leaves(tree: &Tree) -> Vec<(&str, Span)> {
    tree.leaves().map(|it| (it.name(), it.span())).collect()
}

#[test]
fn with_indentation_and_text_between_quotes() {
    let sample = include_str!("../../examples/python/sample.py");
    agree(
        &python_example::grammar::python::GRAMMAR,
        0,
        &sample.repeat(4),
    );
}

#[test]
fn with_inserted_semicolons_and_conflicts_that_read_ahead() {
    const MODULE: usize = 1;
    let sample = include_str!("../../examples/javascript/sample.mjs");
    agree(
        &javascript_example::grammar::js::GRAMMAR,
        MODULE,
        &sample.repeat(4),
    );
}

#[test]
fn with_marks() {
    let sample =
        "typedef int T; int f(T a) { T * b; { int T = 1; T * a; } T (c); return (T) a; }\n";
    agree(&c_example::grammar::c::GRAMMAR, 0, &sample.repeat(20));
}

#[test]
fn in_a_plan_with_modes() {
    sentential::grammar! {
        #[parser(ll)]
        #[lexer(contextual)]
        mod g;
        token NAME = r"[a-z]+";
        #[push(quoted)] token OPEN = "'";
        mode quoted {
            token TEXT = r"[^']+";
            #[pop] token CLOSE = "'";
        }
        pub items ::= item*;
        item ::= NAME (#[no_skip] "(" item* ")")? ";" => Call | OPEN TEXT? CLOSE => Text;
    }
    agree(&g::GRAMMAR, 0, &"a(b; 'c (' d('');); e;\n".repeat(40));
}
