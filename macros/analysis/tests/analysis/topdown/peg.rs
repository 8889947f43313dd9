//! The first alternative that matches wins.

use super::ebnf::{ebnf, random_ebnf};
use super::run::{Reductions, check_parses, run_plan};
use super::{plan, seeds};
use sentential_analysis::topdown::{Method, shadowed, starved};
use sentential_analysis::{
    Grammar, NonterminalId, NonterminalKind, ProductionId, Ruling, Sets, Symbol, TerminalId,
};
use sentential_test_support::{Named, Random, Shape, all_strings};

/// Ford's semantics, with direct left recursion as a loop and precedence climbing in it.
struct Direct<'a> {
    grammar: &'a Grammar,
    input: &'a [TerminalId],
    reductions: Reductions,
    /// By production: whether it ever matched.
    won: &'a mut [bool],
}

impl Direct<'_> {
    fn nonterminal(&mut self, lhs: NonterminalId, start: usize, floor: u32) -> Option<usize> {
        let grammar = self.grammar;
        if let NonterminalKind::Predicate { operand, negated } = grammar.kind(lhs) {
            let (before, matched) = (
                self.reductions.len(),
                self.nonterminal(operand, start, 0).is_some(),
            );
            self.reductions.truncate(before);
            (matched != negated).then_some(())?;
        }
        let loops = |id: &&ProductionId| {
            grammar.production(**id).rhs.first() == Some(&Symbol::Nonterminal(lhs))
        };
        let all = grammar.productions_of(lhs).iter();
        let mut end = all
            .clone()
            .filter(|id| !loops(id))
            .find_map(|&id| self.production(id, 0, start))?;
        loop {
            let operator = self
                .input
                .get(end)
                .and_then(|&token| grammar.precedence(token));
            if operator.is_some_and(|operator| {
                matches!(
                    operator.against(floor),
                    Some(Ruling::Reduce | Ruling::Reject)
                )
            }) {
                return Some(end);
            }
            let Some(further) = all
                .clone()
                .filter(loops)
                .find_map(|&id| self.production(id, 1, end))
            else {
                return Some(end);
            };
            end = further;
        }
    }

    fn production(&mut self, id: ProductionId, skipped: usize, start: usize) -> Option<usize> {
        let (production, before) = (self.grammar.production(id), self.reductions.len());
        let end = production.rhs.iter().enumerate().skip(skipped).try_fold(
            start,
            |at, (index, &symbol)| match symbol {
                Symbol::Terminal(terminal) => {
                    (self.input.get(at) == Some(&terminal)).then_some(at + 1)
                }
                Symbol::Nonterminal(used) => {
                    let is_operand = used == production.lhs && index + 1 == production.rhs.len();
                    let floor = production.precedence.filter(|_| is_operand).unwrap_or(0);
                    self.nonterminal(used, at, floor).filter(|&end| {
                        let operator = self
                            .input
                            .get(end)
                            .and_then(|&token| self.grammar.precedence(token));
                        operator
                            .is_none_or(|operator| operator.against(floor) != Some(Ruling::Reject))
                    })
                }
            },
        );
        match end {
            Some(end) => self.reductions.push((id, end)),
            None => self.reductions.truncate(before),
        }
        self.won[id.index()] |= end.is_some();
        end
    }
}

/// Compares every short input, and checks that nothing called shadowed or starved ever matches.
/// Gives how many of each.
fn compare(named: &Named, length: usize) -> Option<[usize; 2]> {
    let (grammar, plan) = (&named.grammar, plan(named, Method::Peg));
    plan.conflicts.is_empty().then_some(())?;
    let mut won = vec![false; grammar.productions().len()];
    for input in all_strings(grammar, length) {
        let mut direct = Direct {
            grammar,
            input: &input,
            reductions: Vec::new(),
            won: &mut won,
        };
        let end = direct.nonterminal(grammar.entries()[0].nonterminal, 0, 0);
        let expected = (end == Some(input.len())).then_some(direct.reductions);
        assert_eq!(
            run_plan(grammar, &plan, Method::Peg, &input),
            expected,
            "{} on {}",
            named.text,
            named.spell(&input)
        );
    }
    let sets = Sets::new(grammar);
    let found = shadowed(grammar, &sets);
    assert!(
        found
            .iter()
            .all(|shadowed| !won[shadowed.production.index()]),
        "{found:?} in {}",
        named.text
    );
    let hungry = starved(grammar, &sets);
    assert!(
        hungry.iter().all(|item| !won[item.production.index()]),
        "{hungry:?} in {}",
        named.text
    );
    Some([found.len(), hungry.len()])
}

#[test]
fn random_grammars_parse_as_ford_defines() {
    let (mut compared, mut shadowed, mut starved) = (0, 0, 0);
    for seed in seeds(900) {
        let (terminals, length) = if seed % 4 < 2 { (2, 5) } else { (3, 4) };
        if let Some(count) = compare(
            &random_ebnf(
                seed,
                Shape {
                    terminals,
                    ..Shape::default()
                },
                true,
            ),
            length,
        ) {
            (compared, shadowed, starved) = (compared + 1, shadowed + count[0], starved + count[1]);
        }
    }
    assert!(
        compared > 300 && shadowed > 50 && starved > 5,
        "{compared} {shadowed} {starved}"
    );
}

#[test]
fn random_operators_climb() {
    let forms = [
        "E a E",
        "E b E",
        "a E",
        "b E",
        "E b",
        "E a E b E",
        "E b n a",
        "n a n",
        "a E b",
    ];
    let kinds = ["left", "right", "nonassoc"];
    for seed in seeds(60) {
        let mut random = Random(seed);
        let mut pick = |options: &[&'static str]| options[random.below(options.len())];
        let mut text = format!("{} a; {} b;", pick(&kinds), pick(&kinds));
        text += &format!(
            "S ::= {}; E ::= E a E | E b E",
            pick(&["E", "E a", "E b b | E"])
        );
        text = text.replace(
            "::= E a E",
            &format!("::= {} | {} | E a E", pick(&forms), pick(&forms)),
        );
        assert!(compare(&ebnf(&(text + " | n;")), 6).is_some());
    }
}

#[test]
fn a_failed_option_lets_what_follows_try() {
    check_parses(
        &ebnf("S ::= _ab* a c; _ab ::= a b;"),
        Method::Peg,
        &["‹‹a b› a c›"],
    );
    check_parses(&ebnf("S ::= a* a;"), Method::Peg, &["✗ a a"]);
    // Once the option has given up, the first alternative has matched, and the second is never
    // tried.
    check_parses(
        &ebnf("S ::= A z; A ::= X _bc? | a b d; X ::= a; _bc ::= b c;"),
        Method::Peg,
        &["✗ a b d z"],
    );
}

#[test]
fn backtracking_does_not_get_round_nonassoc() {
    let named = ebnf("nonassoc <; left +; E ::= E < E | E + E | Call | n; Call ::= n ( );");
    assert!(
        check_parses(
            &named,
            Method::Peg,
            &["‹n < ‹n + ‹n ( )›››", "✗ n < n + n < n", "✗ n < n < n"]
        )
        .is_dynamic()
    );
}

#[test]
fn common_prefixes_are_read_once() {
    let named = ebnf("E ::= T ! | T ? | T; T ::= ( E ) | n;");
    assert!(!check_parses(&named, Method::Peg, &["‹‹( ‹n ?› )› !›"]).is_dynamic());
}

#[test]
fn left_recursion_through_other_rules_is_a_conflict() {
    for text in ["A ::= B a | x; B ::= A b;", "A ::= &A a | b;"] {
        assert_ne!(plan(&ebnf(text), Method::Peg).conflicts, [], "{text}");
    }
}

#[test]
fn shadowed_alternatives() {
    let check = |text: &str, expected: &[(u32, u32, &str)]| {
        let named = ebnf(text);
        let found = shadowed(&named.grammar, &Sets::new(&named.grammar));
        let found: Vec<_> = found
            .iter()
            .map(|it| (it.production.0, it.by.0, named.spell(&it.example)))
            .collect();
        assert_eq!(
            found,
            Vec::from_iter(expected.iter().map(|it| (it.0, it.1, it.2.to_string()))),
            "{text}"
        );
    };
    check("S ::= a | a b;", &[(1, 0, "a b")]);
    check("S ::= a b | a;", &[]);
    check("S ::= a? | b | c;", &[(1, 0, "b"), (2, 0, "c")]);
    check("S ::= a b* | a c;", &[(1, 0, "a c")]);
    check(
        "S ::= E | Assign; Assign ::= name = E; E ::= E + T | T; T ::= n | name;",
        &[(1, 0, "name = name")],
    );
    check("S ::= X c | b c d; X ::= a | b;", &[(1, 0, "b c d")]);
    check("S ::= X c | b c d; X ::= b c | b;", &[]);
    check("S ::= a !B | a b; B ::= b;", &[]);
    check("E ::= n | E ! | E ! !;", &[(2, 1, "n ! !")]);
}

#[test]
fn repetitions_that_leave_nothing() {
    let dots = |text: &str| {
        let grammar = ebnf(text).grammar;
        Vec::from_iter(
            starved(&grammar, &Sets::new(&grammar))
                .iter()
                .map(|item| item.dot),
        )
    };
    assert_eq!(dots("S ::= a* a;"), [0]);
    assert_eq!(
        dots("S ::= b Any+ End; Any ::= a | b | c; End ::= b c | c;"),
        [1]
    );
    assert_eq!(dots("S ::= a* a?;"), []);
    assert_eq!(dots("S ::= _ab* a c; _ab ::= a b;"), []);
    assert_eq!(
        dots("S ::= _x* b; _x ::= !B Any; B ::= b; Any ::= a | b;"),
        []
    );
    assert_eq!(dots("S ::= a+%b a;"), []);
}
