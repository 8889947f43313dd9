//! Fixes change what they must, and leave comments and layout alone.

use sentential_compiler::mend;

#[track_caller]
fn check(before: &str, after: &str) {
    assert_eq!(mend::body(before).text, after);
}

#[test]
fn new_lines_go_above_the_comments_of_their_rule() {
    check(
        "  mod g;\n\n  // Sums.\n  /// A sum.\n  pub e ::= e \"+\" e | \"1\";\n",
        "  mod g;\n\n  left \"+\";\n  // Sums.\n  /// A sum.\n  pub e ::= e \"+\" e | \"1\";\n",
    );
}

#[test]
fn a_line_keeps_its_comments() {
    let rule = r#"e ::= e "+" e | e "-" e | e "*" e | "1";"#;
    check(
        &format!("mod g;\nprecedence /* plus */ \"+\"; // Sums.\n{rule}"),
        &format!("mod g;\nleft /* plus */ \"+\" \"-\"; // Sums.\nleft \"*\";\n{rule}"),
    );
}

#[test]
fn an_option_is_added_or_replaced() {
    let rules = r#"s ::= s "+" "1" | "1";"#;
    check(
        &format!("/// Sums.\n#[parser(ll, as_written)] // Why not.\npub(crate) mod g;\n{rules}"),
        &format!("/// Sums.\n#[parser(ll(1))] // Why not.\npub(crate) mod g;\n{rules}"),
    );

    let rules = r#"s ::= p "=" | v ";"; p ::= "x" | p "."; v ::= "x" | v ".";"#;
    check(
        &format!("  pub mod g;\n{rules}"),
        &format!("  #[parser(lr(*))]\n  pub mod g;\n{rules}"),
    );
    check(rules, &format!("#[parser(lr(*))]\nmod grammar;\n{rules}"));
}

#[test]
fn what_settles_nothing_is_removed() {
    check(
        "mod g;\nleft \"+\" \"(\";\nleft \")\";\ne ::= e \"+\" e | #[greedy] \"(\" \")\";",
        "mod g;\nleft \"+\";\ne ::= e \"+\" e | \"(\" \")\";",
    );
}

#[test]
fn counts_of_conflicts_only_go_down() {
    let rules = r#"mod g; s ::= "if" s | "if" s "else" s | "x";"#;
    check(
        &format!("#[conflicts(shift_reduce = 2)] {rules}"),
        &format!("#[conflicts(shift_reduce = 1, reduce_reduce = 0)] {rules}"),
    );
}
