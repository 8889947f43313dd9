//! The searches for viable prefixes, against a list of all short ones.

use sentential_analysis::lr::{self, Class};
use sentential_analysis::viable::{Meeting, Opening, Recogniser, Shortest, StackSearch, refusals};
use sentential_analysis::{Grammar, NonterminalKind, Production, Sets, Symbol, TerminalId};
use sentential_test_support::{Random, Shape, all_strings, bnf, random_grammar, recognises, seeds};

/// Tells viable prefixes by a grammar that derives just those.
struct Reference {
    prefixes: Grammar,
    start: sentential_analysis::NonterminalId,
}

impl Reference {
    fn new(grammar: &Grammar) -> Self {
        let mut prefixes = grammar.clone();
        let twins: Vec<_> = grammar
            .nonterminal_ids()
            .map(|_| prefixes.add_nonterminal(NonterminalKind::Rule))
            .collect();

        for production in grammar.productions() {
            let twin = twins[production.lhs.index()];
            for cut in 0..=production.rhs.len() {
                let mut rhs = production.rhs[..cut].to_vec();
                if let Some(Symbol::Nonterminal(last)) = rhs.last_mut() {
                    *last = twins[last.index()];
                }
                prefixes.add_production(Production::new(twin, rhs));
            }
        }
        let start = twins[grammar.entries()[0].nonterminal.index()];
        Self { prefixes, start }
    }

    fn goes_on(&self, prefix: &[TerminalId], more: &[TerminalId]) -> bool {
        recognises(&self.prefixes, self.start, &[prefix, more].concat())
    }

    /// The viable prefixes of at most `length` tokens, shortest first.
    fn all(&self, grammar: &Grammar, length: usize) -> Vec<Vec<TerminalId>> {
        let mut all = all_strings(grammar, length);
        all.retain(|prefix| self.goes_on(prefix, &[]));
        all
    }
}

#[test]
fn the_recogniser_knows_what_can_follow_and_how_to_finish() {
    for seed in seeds(60) {
        let named = random_grammar(seed, Shape::default());
        let grammar = &named.grammar;
        let sets = Sets::new(grammar);
        let reference = Reference::new(grammar);
        let shortest = Shortest::new(grammar, None);

        for tokens in all_strings(grammar, 3) {
            let is_viable = reference.goes_on(&tokens, &[]);
            let opening = Opening { entry: 0, tokens };
            let recogniser = Recogniser::after(grammar, &sets, &opening);
            assert_eq!(recogniser.is_some(), is_viable, "{}", named.text);

            if let Some(recogniser) = recogniser {
                let whole = [opening.tokens, recogniser.ending(&shortest).unwrap()].concat();
                let start = grammar.entries()[0].nonterminal;
                assert!(recognises(grammar, start, &whole), "{}", named.text);
            }
        }
    }
}

#[test]
fn a_search_over_stacks_finds_what_short_inputs_show() {
    let mut proved = 0;
    for seed in seeds(60) {
        let named = random_grammar(seed, Shape::default());
        let grammar = &named.grammar;
        let sets = Sets::new(grammar);
        let automaton = lr::build(grammar, &sets, Class::Lalr).unwrap();
        if automaton.conflicts.len() > 4 {
            continue;
        }
        let search = StackSearch::new(grammar, &sets, &automaton, None);
        let is_exact = automaton.conflicts.is_empty();

        let reference = Reference::new(grammar);
        let viable = reference.all(grammar, 4);
        let is_listed =
            |prefix: &[TerminalId], more: &[TerminalId]| viable.contains(&[prefix, more].concat());

        for a in grammar.terminal_ids().skip(1) {
            for b in grammar.terminal_ids().skip(1).filter(|&b| b != a) {
                let text = format!("{a:?} and {b:?} in {}", named.text);
                match search.meeting(a, b) {
                    Meeting::After(Opening { tokens, .. }) => {
                        assert!(reference.goes_on(&tokens, &[a]), "{text}");
                        assert!(reference.goes_on(&tokens, &[b]), "{text}");
                    }
                    Meeting::Never => {
                        let meet = |it: &Vec<_>| is_listed(it, &[a]) && is_listed(it, &[b]);
                        assert!(!viable.iter().any(meet), "{text}");
                        proved += 1;
                    }
                    Meeting::Unknown => assert!(!is_exact, "{text}"),
                }

                let parts = |it: &Vec<_>| is_listed(it, &[a, a]) && !is_listed(it, &[b]);
                match search.without(&[a, a], b) {
                    Some(Opening { tokens, .. }) => {
                        assert!(reference.goes_on(&tokens, &[a, a]), "{text}");
                        assert!(!reference.goes_on(&tokens, &[b]), "{text}");
                    }
                    None => assert!(!is_exact || !viable.iter().any(parts), "{text}"),
                }

                let alone = |it: &Vec<_>| is_listed(it, &[a]) && !is_listed(it, &[b]);
                assert!(
                    !search.always_beside(a, b) || !viable.iter().any(alone),
                    "{text}"
                );
            }
        }
    }
    assert!(proved > 20, "only {proved} pairs were proved apart");
}

/// With more tokens, fewer pairs meet, and a proof that misses a pair of stacks would show.
#[test]
fn tokens_that_meet_after_a_conflict_are_never_proved_apart() {
    let shape = Shape {
        nonterminals: 5,
        terminals: 7,
        length: 4,
        ..Shape::default()
    };
    let mut proved = 0;
    for seed in seeds(60) {
        let named = random_grammar(seed, shape);
        let grammar = &named.grammar;
        let sets = Sets::new(grammar);
        let automaton = lr::build(grammar, &sets, Class::Lalr).unwrap();
        if !(1..=3).contains(&automaton.conflicts.len()) {
            continue;
        }

        let mut places = Vec::new();
        let mut prefixes = vec![Vec::new()];
        while let Some(tokens) = prefixes
            .get(places.len())
            .filter(|_| places.len() < 200)
            .cloned()
        {
            let opening = Opening { entry: 0, tokens };
            let expected = Recogniser::after(grammar, &sets, &opening)
                .unwrap()
                .expected();
            prefixes.extend(
                expected
                    .iter()
                    .map(|next| [&opening.tokens[..], &[next]].concat()),
            );
            places.push(expected);
        }

        let search = StackSearch::new(grammar, &sets, &automaton, None);
        for a in grammar.terminal_ids().skip(1) {
            for b in grammar.terminal_ids().skip(a.index() + 1) {
                if search.meeting(a, b) == Meeting::Never {
                    let meet = places.iter().any(|it| it.contains(a) && it.contains(b));
                    assert!(!meet, "{a:?} and {b:?} in {}", named.text);
                    proved += 1;
                }
            }
        }
    }
    assert!(proved > 15, "only {proved} pairs were proved apart");
}

#[track_caller]
fn check_meeting(text: &str, after: Option<&str>) {
    let named = bnf(text);
    let sets = Sets::new(&named.grammar);
    let automaton = lr::build(&named.grammar, &sets, Class::Lalr).unwrap();
    let search = StackSearch::new(&named.grammar, &sets, &automaton, None);

    let expected = after.map_or(Meeting::Never, |tokens| {
        let tokens = named.tokens(tokens);
        Meeting::After(Opening { entry: 0, tokens })
    });
    assert_eq!(
        search.meeting(named.terminal("x"), named.terminal("y")),
        expected
    );
}

#[test]
fn merged_states_and_conflicts_hide_no_meeting_and_invent_none() {
    check_meeting("S ::= a H x | b H y; H ::= l H r | n;", None);
    check_meeting("S ::= A c l x | B c r y; A ::= n; B ::= n;", None);
    check_meeting("S ::= A c l x | B c l y; A ::= n; B ::= n;", Some("n c l"));
    check_meeting(
        "S ::= A c a H x | B c a H y; A ::= n; B ::= n; H ::= l H r | m;",
        Some("n c a m"),
    );
    check_meeting(
        "S ::= A c a H x | B c b H y; A ::= n; B ::= n; H ::= l H r | m;",
        None,
    );
    check_meeting(
        "S ::= A c H z | B c H w | b H x | d H y; A ::= n; B ::= n; H ::= l H r | m;",
        None,
    );
    check_meeting("S ::= a H x | a H y; H ::= l H r | n;", Some("a n"));
}

#[test]
fn the_product_finds_a_shortest_refusal() {
    for seed in seeds(60) {
        let named = random_grammar(seed, Shape::default());
        let grammar = &named.grammar;
        let reference = Reference::new(grammar);

        // Three states, with one move in four missing.
        let mut random = Random(seed);
        let width = grammar.terminal_count();
        let table: Vec<usize> = (0..3 * width).map(|_| random.below(4)).collect();
        let mut step = |state: usize, token: TerminalId| {
            Some(table[state * width + token.index()]).filter(|&next| next < 3)
        };
        let found = refusals(grammar, &Sets::new(grammar), None, &mut step);

        let run = |tokens: &[TerminalId]| tokens.iter().try_fold(0, |at, &token| step(at, token));
        for refusal in &found {
            let tokens = &refusal.before.tokens;
            assert!(
                reference.goes_on(tokens, &[refusal.terminal]),
                "{}",
                named.text
            );
            assert_eq!(run(tokens), Some(refusal.state));
            assert_eq!(step(refusal.state, refusal.terminal), None);
        }

        let viable = reference.all(grammar, 4);
        let shortest = viable.iter().find(|it| run(it).is_none()).map(Vec::len);
        let first = found.first().map(|it| it.before.tokens.len() + 1);
        assert_eq!(
            first.filter(|&length| length <= 4),
            shortest,
            "{}",
            named.text
        );
    }
}
