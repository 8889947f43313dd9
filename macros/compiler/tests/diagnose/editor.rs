//! Reports in an editor, which may give every token the same position.

use proc_macro2::{Group, Span, TokenStream, TokenTree};
use sentential_compiler::diagnostic::{Diagnostic, Diagnostics};
use sentential_compiler::{Host, check, expand_for, syntax};

fn without_positions(tokens: TokenStream) -> TokenStream {
    let blank = |mut tree: TokenTree| {
        if let TokenTree::Group(group) = &tree {
            tree = Group::new(group.delimiter(), without_positions(group.stream())).into();
        }
        tree.set_span(Span::call_site());
        tree
    };
    tokens.into_iter().map(blank).collect()
}

/// The reports on `text` as an editor gets them.
fn reports(text: &str) -> Vec<Diagnostic> {
    let mut diagnostics = Diagnostics::default();
    let tokens = without_positions(text.parse().expect("Rust tokens"));
    let file = syntax::parse(tokens, &mut diagnostics);
    check(&file, &mut diagnostics);
    diagnostics.into_sorted()
}

#[test]
fn an_idle_attribute_is_told_from_one_that_settles_something() {
    let text = r#"mod g; s ::= #[greedy] "if" s ("else" s)? | #[prefer] "x";"#;
    let report = crate::messages(&reports(text));
    assert!(
        report.starts_with("`#[prefer]` settles nothing"),
        "{report}"
    );
    assert!(report.contains("checked"), "{report}");
}

#[test]
fn a_fix_marks_each_alternative_that_needs_it() {
    let text = r#"mod g; s ::= "if" s ("else" s)? | "when" s ("else" s)? | "x";"#;
    let report = crate::messages(&reports(text));
    assert!(report.contains(r#"#[greedy] "if""#), "{report}");
    assert!(report.contains(r#"#[greedy] "when""#), "{report}");
}

#[test]
fn a_typed_rule_that_matches_nothing_is_reported_to_either_host() {
    for host in [Host::Compiler, Host::Editor] {
        let errors = expand_for(host, "mod g; pub e: u8 ::= e;".parse().unwrap()).errors;
        let headlines = Vec::from_iter(errors.iter().map(|error| &error.headline));
        let expected = [
            "rule `e` is unproductive: it matches no finite input",
            "cycle: `e` can derive just itself",
        ];
        assert_eq!(headlines, expected);
    }
}
