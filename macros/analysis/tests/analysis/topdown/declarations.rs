//! Precedence and greed, which must mean just what they mean to an LR parser.

use super::ebnf::{ebnf, random_ebnf};
use super::run::{check_parses, run_automaton, run_plan};
use super::{ll, plan, seeds};
use sentential_analysis::Sets;
use sentential_analysis::lr::{self, Automaton, Class};
use sentential_analysis::topdown::{Method, Plan};
use sentential_test_support::{Named, Random, Shape, sentences};

fn canonical(named: &Named) -> Automaton {
    lr::build(&named.grammar, &Sets::new(&named.grammar), Class::Canonical)
        .expect("a small grammar")
}

/// Compares the parses of every short sentence, if the plan has no conflict. Tells whether
/// declarations took part.
fn compare(named: &Named, method: Method, length: usize) -> bool {
    let (grammar, plan) = (&named.grammar, plan(named, method));
    let Some(automaton) = plan.conflicts.is_empty().then(|| canonical(named)) else {
        return false;
    };
    // With one token, the automaton may only have conflicts that its settlements keep every input
    // away from.
    if !automaton.conflicts.is_empty() && method != ll(1) {
        return false;
    }
    for input in sentences(grammar, grammar.entries()[0].nonterminal, length) {
        let (found, expected) = (
            run_plan(grammar, &plan, method, &input),
            run_automaton(named, &automaton, &input),
        );
        assert_eq!(
            found,
            expected,
            "{method:?} {} on {}",
            named.text,
            named.spell(&input)
        );
    }
    !plan.settlements.is_empty()
}

/// Checks the parses, and that an LR parser credits the same declarations.
#[track_caller]
fn check(text: &str, parses: &[&str]) -> Plan {
    let named = ebnf(text);
    let (plan, automaton) = (check_parses(&named, ll(1), parses), canonical(&named));
    assert_eq!(automaton.conflicts, []);
    let expected: Vec<_> = automaton
        .settlements
        .iter()
        .map(|it| (it.terminal, it.production, it.reason))
        .collect();
    assert!(
        expected
            .iter()
            .all(|settlement| plan.settlements.contains(settlement)),
        "{text}"
    );
    assert!(
        plan.settlements
            .iter()
            .all(|settlement| expected.contains(settlement)),
        "{text}"
    );
    plan
}

#[test]
fn random_grammars_reduce_as_in_lr() {
    let mut settled = 0;
    for seed in seeds(1800) {
        let shape = Shape {
            nonterminals: 3,
            precedence: seed % 3 > 0,
            greedy: seed % 3 < 2,
            ..Shape::default()
        };
        let method = Method::Ll {
            k: [1, 1, 2, 3][seed as usize / 2 % 4],
            strong: false,
            as_written: seed % 11 == 0,
        };
        settled += usize::from(compare(&random_ebnf(seed, shape, false), method, 6));
    }
    assert!(settled > 30, "{settled}");
}

#[test]
fn random_operators_reduce_as_in_lr() {
    let forms = [
        "E a E",
        "E b E",
        "E c E",
        "a E",
        "c E",
        "E b",
        "E a E c E",
        "E E",
        "E _op E",
        "U",
        "B",
        "c E a",
        "E a b?",
    ];
    let mut settled = 0;
    for seed in seeds(300) {
        let mut random = Random(seed);
        let mut pick = |options: &[&'static str]| options[random.below(options.len())];
        let mut text = String::new();
        for operator in ["a", "b", "c"] {
            text += &format!(
                "{} {operator}; ",
                pick(&["left", "left", "right", "nonassoc", "precedence"])
            );
        }
        text += &format!(
            "S ::= {}; E ::= n",
            pick(&["E", "E", "E", "E c", "x E | U x", "x E %prec b | S a n"])
        );
        for _ in 0..2 + seed % 2 {
            let declaration = pick(&["", "", "", "%prec a", "%prec b", "%prec c", "%greedy"]);
            text += &format!(" | {} {declaration}", pick(&forms));
        }
        text += "; _op ::= a | c; U ::= b E; B ::= E b E;";
        settled += usize::from(compare(&ebnf(&text), ll(1 + u8::from(seed % 4 == 0)), 7));
    }
    assert!(settled > 30, "{settled}");
}

#[test]
fn every_kind_of_operator_climbs() {
    let text = "right ? :; nonassoc <; left + -; left *; right neg; right ^; left ! [;
        E ::= E ? E : E | E < E | E + E | E - E | E _times E %prec * | - E %prec neg | E ^ E | E ! | E [ E ] | n;
        _times ::= *;";
    let parses = [
        "‹‹n - n› - ‹n * n››",
        "‹‹- ‹n ^ ‹n ^ n››› * ‹n !››",
        "‹‹n < n› ? ‹n ? n : n› : ‹n ? n : n››",
        "‹- ‹n [ ‹n < n› ]››",
        "✗ n < n + n < n",
    ];
    assert_eq!(check(text, &parses).routines.len(), 1);
    for method in [Method::Adaptive, Method::Peg] {
        assert!(!check_parses(&ebnf(text), method, &parses).is_dynamic());
    }
}

#[test]
fn operators_may_have_rules_of_their_own() {
    let text = "left +; left *; right -; E ::= Binary | Unary | n; Binary ::= E + E | E * E; Unary ::= - E;";
    check(text, &["‹‹n + ‹‹- n› * n›› + n›"]);
}

#[test]
fn an_operand_may_be_shared_with_a_longer_alternative() {
    check(
        "right ? :; left +; E ::= E ? E | E ? E : E | E + E | n;",
        &["‹n ? ‹n ? ‹n + n› : n››"],
    );
}

#[test]
fn an_operator_that_also_follows_is_a_conflict() {
    for text in [
        "left +; E ::= E + E | [ E + ] | n;",
        "precedence +; E ::= E + E | n;",
        "E ::= E + E | n;",
    ] {
        assert_ne!(plan(&ebnf(text), ll(1)).conflicts, [], "{text}");
    }
    check("left +; S ::= E + x; E ::= E + E | n;", &["‹‹n + n› + x›"]);
}

#[test]
fn a_ruling_for_a_reduction_is_not_applied_to_callers_that_would_shift() {
    let named = ebnf("left a; S ::= x A a | y A; A ::= b %prec a | b a;");
    assert_ne!(plan(&named, ll(1)).conflicts, []);
    check(
        "left a; S ::= x A a | y A a; A ::= b %prec a | b a;",
        &["‹x b a›", "✗ y b a a"],
    );
}

#[test]
fn the_dangling_else_in_every_spelling() {
    let flat = "‹if ‹if x else x››";
    check("S ::= if S %greedy | if S else S %greedy | x;", &[flat]);
    check("S ::= if S | if S else S %greedy | x;", &[flat]);
    check(
        "precedence if; precedence else; S ::= if S | if S else S | x;",
        &[flat],
    );
    for text in [
        "S ::= if S _else? %greedy | x; _else ::= else S;",
        "S ::= if S Else %greedy | x; Else ::= else S | ε;",
        "S ::= if S Else | x; Else ::= else S %greedy | ε;",
        "S ::= if S Else | x; Else ::= else S | %greedy;",
        "right else; S ::= if S Else | x; Else ::= else S | %prec else;",
    ] {
        check(text, &["‹if ‹if x ‹else x›››"]);
        check_parses(
            &ebnf(text),
            Method::Ll {
                k: 1,
                strong: true,
                as_written: true,
            },
            &["‹if ‹if x ‹else x›››"],
        );
    }
    assert_ne!(
        plan(
            &ebnf("S ::= if S _else? | x %greedy; _else ::= else S;"),
            ll(1)
        )
        .conflicts,
        []
    );
}

#[test]
fn greedy_lists_and_lambdas() {
    check(
        "S ::= Group*; Group ::= Words; Words ::= Words w %greedy | w;",
        &["‹‹w w› w›"],
    );
    check(
        "left +; E ::= E + E | fn E %greedy | n;",
        &["‹n + ‹fn ‹n + n›››"],
    );
}

const LUA: &str = "
    left or; left and; left < > <= >= ~= ==; left bar; left ~; left &; left << >>; right ..; left + -; left * / // %;
    right not #; right ^;
    block ::= stat* return_stat?;
    return_stat ::= return exp*%, semi?;
    stat ::= semi | var+%, = exp+%, | call | :: name :: | break | goto name | do block end | while exp do block end
        | repeat block until exp | if exp then block _elseif* _else? end
        | for name = exp , exp _step? do block end | for names in exp+%, do block end
        | function name+%. _method? body | local function name body | local attributed+%, _values?;
    _elseif ::= elseif exp then block; _else ::= else block; _step ::= , exp; _method ::= : name; _values ::= = exp+%,;
    attributed ::= name _attribute?; _attribute ::= < name >;
    names ::= names , name | name;
    exp ::= nil | false | true | number | string | ... | function body | table | var | call | ( exp )
        | exp or exp | exp and exp | exp < exp | exp > exp | exp <= exp | exp >= exp | exp ~= exp | exp == exp
        | exp bar exp | exp ~ exp | exp & exp | exp << exp | exp >> exp | exp .. exp | exp + exp | exp - exp
        | exp * exp | exp / exp | exp // exp | exp % exp | exp ^ exp
        | not exp | # exp | - exp %prec not | ~ exp %prec not;
    var ::= name | var _index | call _index | ( exp ) _index;
    _index ::= [ exp ] | . name;
    call ::= var _invoke %greedy | call _invoke %greedy | ( exp ) _invoke %greedy;
    _invoke ::= args | : name args;
    args ::= ( exp*%, ) | table | string;
    body ::= ( parameters? ) block end;
    parameters ::= names _varargs? | ...; _varargs ::= , ...;
    table ::= { field*%%_separator }; _separator ::= , | semi;
    field ::= [ exp ] = exp | name = exp | exp;";

#[test]
fn lua_is_ll_1() {
    let named = ebnf(LUA);
    let parses = [
        "‹‹name ‹( name )›› ‹( )››",
        "‹‹‹name ‹. name›› , name› = ‹‹- ‹number ^ name›› .. string››",
        "‹name ‹{ ‹‹name = name› , ‹name + name›› }››",
        "‹‹for name = name , name do end› ‹for ‹name , name› in name do end››",
        "✗ name . name",
    ];
    let plan = check_parses(&named, ll(1), &parses);
    let symbols: usize = named
        .grammar
        .productions()
        .iter()
        .map(|production| production.rhs.len() + 1)
        .sum();
    assert!(plan.steps.len() < 2 * symbols);
}
