//! What grammars with conflicts read once they are fixed.

use sentential_fixed::fixed_grammar;

#[test]
fn application_keeps_the_associativity_that_was_declared() {
    fixed_grammar! {
        mod g;
        token VAR = r"[a-z]+";
        left APP;
        pub term: String ::= #[prec(APP)] f:term x:term => { format!("({f} {x})") }
                           | v:VAR => { v.to_owned() }
                           | "(" term ")";
    }
    assert_eq!(g::parse("f x y").unwrap(), "((f x) y)");
}

#[test]
fn a_conditional_keeps_it_too() {
    fixed_grammar! {
        mod g;
        token VAR = r"[a-z]+";
        left ",";
        right "?";
        left "*";
        pub e: String ::= c:e "?" a:e ":" b:e => { format!("({c}?{a}:{b})") }
                        | a:e "," b:e => { format!("({a},{b})") }
                        | a:e "*" b:e => { format!("({a}*{b})") }
                        | v:VAR => { v.to_owned() };
    }
    assert_eq!(g::parse("a ? b : c, d").unwrap(), "((a?b:c),d)");
    assert_eq!(g::parse("a ? b : c ? d : e").unwrap(), "(a?b:(c?d:e))");
}

#[test]
fn a_postfix_operator_binds_tighter_than_juxtaposition() {
    fixed_grammar! {
        mod g;
        token CHAR = r"[a-z]";
        pub re: String ::= a:re b:re => { format!("({a}{b})") }
                         | a:re "|" b:re => { format!("({a}|{b})") }
                         | a:re "*" => { format!("{a}*") }
                         | c:CHAR => { c.to_owned() };
    }
    assert_eq!(g::parse("ab*|c").unwrap(), "((ab*)|c)");
}

#[test]
fn the_equals_sign_compares_beside_words_of_logic() {
    fixed_grammar! {
        mod g;
        token VAR = r"[a-z]+";
        pub e: String ::= a:e "=" b:e => { format!("({a}={b})") }
                        | a:e "AND" b:e => { format!("({a}&{b})") }
                        | a:e "OR" b:e => { format!("({a}|{b})") }
                        | v:VAR => { v.to_owned() };
    }
    assert_eq!(g::parse("a = b AND c = d").unwrap(), "((a=b)&(c=d))");
}

#[test]
fn an_operator_begins_with_a_token_of_another_level() {
    fixed_grammar! {
        mod g;
        token NAME = r"[a-z]+";
        left "in";
        left "+";
        right "not";
        pub e: String ::= a:e "+" b:e => { format!("({a}+{b})") }
                        | a:e "in" b:e => { format!("({a} in {b})") }
                        | #[prec("in")] a:e "not" "in" b:e => { format!("({a} notin {b})") }
                        | "not" a:e => { format!("!{a}") }
                        | n:NAME => { n.to_owned() };
    }
    assert_eq!(g::parse("a + b not in c").unwrap(), "((a+b) notin c)");
}

#[test]
fn the_longer_operator_is_preferred() {
    fixed_grammar! {
        mod g;
        token NAME = r"[a-z]+";
        right "not";
        left "is";
        pub e ::= "not" e => Not | e "is" e => Is | e "is" "not" e => IsNot | NAME => Name;
    }
    assert!(matches!(g::parse("a is not b").unwrap(), g::E::IsNot(..)));
}

#[test]
fn an_entry_rule_can_be_inlined() {
    fixed_grammar! {
        mod g;
        token N = r"[a-z]+";
        pub import ::= path | path "::" "*";
        pub path ::= (N "::")* N;
    }
    assert!(g::parse("a::b::*").is_ok() && g::parse_path("a::b").is_ok());
}
