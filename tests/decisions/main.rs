//! Generated parsers that decide at run time: `lr(*)`, `adaptive` and `peg`.

use sentential::ErrorKind;

/// Arrow functions against brackets. Nothing tells a parameter from a name until after the `)`.
macro_rules! arrows {
    ($name:ident, $($parser:tt)*) => {
        sentential::grammar! {
            #[parser($($parser)*)]
            #[max_depth(100_000)]
            mod $name(log: &mut Vec<String>);

            token NAME = r"[a-z]+";
            token NUM: u8 = r"[0-9]+";

            pub all: () ::= statement*;
            statement: () ::= e:expr ";" => { log.push(e) };
            expr: String
                ::= "(" p:parameter+ % "," ")" "->" e:expr => { format!("fn({}) {e}", p.join(" ")) }
                  | "(" e:expr+ % "," ")" => { format!("[{}]", e.join(" ")) }
                  | n:NAME "=" e:expr => { format!("set {n} {e}") }
                  | n:NAME => { n.to_owned() }
                  | n:NUM => { n.to_string() };
            parameter: String ::= n:declared "=" e:expr => { format!("{n}:{e}") } | declared;
            declared: String ::= n:NAME => { n.to_uppercase() };
        }
    };
}

arrows!(unbounded, lr(*));
arrows!(adaptive, adaptive);
arrows!(ordered, peg);

type Parse = fn(&str, &mut Vec<String>) -> Result<(), sentential::Error>;

const PARSERS: [Parse; 3] = [unbounded::parse, adaptive::parse, ordered::parse];

#[test]
fn only_the_actions_of_the_right_reading_run() {
    for parse in PARSERS {
        let mut log = Vec::new();
        let text = "(a, b); (a, b) -> a; (a = (b = 1) -> (b), c); (a = (b = (c)), d) -> (e) -> 2;";
        parse(text, &mut log).unwrap();
        assert_eq!(
            log,
            [
                "[a b]",
                "fn(A B) a",
                "[set a fn(B:1) [b] c]",
                "fn(A:[set b [c]] D) fn(E) 2"
            ]
        );
    }
}

#[test]
fn a_decision_reads_no_further_than_it_must() {
    for parse in PARSERS {
        let mut log = Vec::new();
        let error = parse("(a) -> a; (b); (c, ;", &mut log).unwrap_err();
        assert_eq!(log, ["fn(A) a", "[b]"]);
        assert_eq!(error.span().start, 19);
        assert_eq!(error.expected(), ["\"(\"", "NAME", "NUM"]);
    }
}

#[test]
fn a_failed_action_yields_to_a_later_syntax_error() {
    for parse in PARSERS {
        let kind = |text| parse(text, &mut Vec::new()).unwrap_err().kind();
        assert_eq!(kind("999; a; a; (b);"), ErrorKind::Action);
        assert_eq!(kind("999; a; a; (b));"), ErrorKind::UnexpectedToken);
    }
}

sentential::grammar! {
    #[parser(lr(*))]
    #[max_depth(100_000)]
    mod nested;

    token NAME = r"[a-z]+";

    /// How many arrow functions there are.
    pub expr: usize ::= "(" declared "=" n:expr ")" "->" NAME => { n + 1 }
                      | "(" NAME "=" n:expr ")" => { n }
                      | NAME => { 0 };
    declared: () ::= NAME;
}

/// With a look-ahead for each bracket this would take many minutes, and with a stack for each
/// reading it would never end.
#[test]
fn nested_undecided_brackets_are_settled_at_once() {
    let depth = 10_000;
    let text = "(a = ".repeat(depth) + "a" + &")) -> b".repeat(depth / 2);
    assert_eq!(nested::parse(&text).unwrap(), depth / 2);

    let error = nested::parse(&text[..text.len() - 6]).unwrap_err();
    assert_eq!(error.expected(), ["\")\"", "\"->\""]);
}

sentential::grammar! {
    #[parser(peg)]
    mod rereading;

    /// How many items are single letters.
    pub all: usize ::= items:item* => { items.iter().sum() };
    item: usize ::= closed => { 0 } | !"b" "a" => { 1 };
    closed: () ::= "a"+ "!";
}

/// Each item first reads to the end of the input, and fails there.
#[test]
fn ordered_choice_stays_linear_where_each_decision_reads_far() {
    let text = "aa!".to_owned() + &"a".repeat(40_000);
    assert_eq!(rereading::parse(&text).unwrap(), 40_000);
    assert!(rereading::parse("aab").is_err());
}

sentential::grammar! {
    #[parser(adaptive)]
    #[max_depth(3)]
    mod callers;

    pub all: Vec<usize> ::= parts:part* % "," => { parts.concat() };
    part: Vec<usize> ::= "<" n:tail "a" "a" => { vec![n] }
                       | ">" n:tail "a" "a" "a" => { vec![n] }
                       | "(" all ")";
    tail: usize ::= "a" n:tail => { n + 1 } | => { 0 };
}

/// Past the limit on depth, the table machine goes on from the calls that generated code has made.
#[test]
fn a_prediction_knows_its_callers() {
    assert_eq!(callers::parse("<aaaaa, >aaaaa, <aa").unwrap(), [3, 2, 0]);

    let text = "(((<aaaaa, >aaaaa), <aaa), >aaaa)";
    assert_eq!(callers::parse(text).unwrap(), [3, 2, 1, 1]);
}
