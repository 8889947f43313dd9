//! Checks examples of conflicts against a reference that lists every tree.

use sentential_analysis::counterexample::{
    Ambiguity, Clash, Event, Explainer, Reading, causes, clashes,
};
use sentential_analysis::lr::{self, Action, Automaton, Class, StateId};
use sentential_analysis::{Grammar, Sets, Symbol, TerminalId, graph};
use sentential_test_support::{Named, Shape, bnf, random_grammar, seeds};
use std::collections::{BTreeMap, BTreeSet};

/// The fewest steps that the compiler gives a cause, and the most causes that it searches.
const BUDGET: usize = 4_000;
const CAUSES: usize = 10;

#[test]
fn ambiguity_is_proved_for_most_grammars_and_never_wrongly() {
    check_ambiguity(Shape::default(), 0..400);
    check_ambiguity(
        Shape {
            nonterminals: 7,
            terminals: 5,
            length: 4,
            ..Shape::default()
        },
        0..300,
    );
}

#[test]
fn what_declarations_settled_is_not_called_ambiguous() {
    check_ambiguity(
        Shape {
            precedence: true,
            greedy: true,
            ..Shape::default()
        },
        0..400,
    );
}

#[test]
fn every_lr1_conflict_has_two_inputs_that_share_a_prefix_and_its_lookahead() {
    let mut checked = 0;
    for seed in seeds(300) {
        let named = random_grammar(
            seed,
            Shape {
                entries: 2,
                ..Shape::default()
            },
        );
        let (grammar, sets) = (&named.grammar, Sets::new(&named.grammar));
        let automaton = lr::build(grammar, &sets, Class::Canonical).unwrap();
        let explainer = Explainer::new(grammar, &sets, &automaton, None);
        for clash in clashes(grammar, &automaton).iter().take(6) {
            let readings = explainer
                .shared_prefix(clash)
                .unwrap_or_else(|| panic!("{}\n{clash:?}", named.text));
            let [first, second] = &readings;
            assert_eq!(
                first.events[..first.choice],
                second.events[..second.choice],
                "{}",
                named.text
            );
            for (reading, item) in readings.iter().zip(clash.items) {
                assert_eq!(reading.item, item);
                assert_eq!(
                    reading.tokens()[reading.position()],
                    clash.lookahead[0],
                    "{}",
                    named.text
                );
                let states = replay(grammar, &automaton, &reading.events)
                    .unwrap_or_else(|| panic!("{}", named.text));
                assert_eq!(Some(states[reading.choice]), clash.state, "{}", named.text);
            }
            checked += 1;
        }
    }
    assert!(checked > 300, "{checked}");
}

#[test]
fn an_example_is_as_short_as_any_that_makes_the_same_reduction() {
    let mut checked = 0;
    for seed in seeds(200) {
        let named = random_grammar(seed, Shape::default());
        let (grammar, sets) = (&named.grammar, Sets::new(&named.grammar));
        let Some(parses) = all_parses(grammar, 4) else {
            continue;
        };
        let automaton = lr::build(grammar, &sets, Class::Lalr).unwrap();
        let mut shortest = BTreeMap::new();
        for events in &parses {
            for (index, state) in replay(grammar, &automaton, events)
                .unwrap()
                .into_iter()
                .enumerate()
            {
                let length = tokens(events).len();
                let known = shortest
                    .entry((state, tokens(&events[index..])[0], code(events[index])))
                    .or_insert(length);
                *known = length.min(*known);
            }
        }
        let explainer = Explainer::new(grammar, &sets, &automaton, None);
        for Clash {
            items: [item, _],
            state,
            lookahead,
            ..
        } in clashes(grammar, &automaton)
        {
            if let Some(&length) = shortest.get(&(
                state.unwrap(),
                lookahead[0],
                code(Event::Reduce(item.production)),
            )) {
                assert_eq!(
                    explainer
                        .example(item, state, &lookahead)
                        .unwrap()
                        .tokens()
                        .len(),
                    length,
                    "{}",
                    named.text
                );
                checked += 1;
            }
        }
    }
    assert!(checked > 100, "{checked}");
}

#[test]
fn familiar_mistakes_have_one_cause_and_a_short_example() {
    check_examples("E ::= E + E | E * E | - E | ( E ) | n;", &["- n • + n $"]);
    check_examples("left +; E ::= E + E | E * E | n;", &["n + n • * n $"]);
    check_examples(
        "S ::= if c S | if c S else S | x;",
        &["if c if c x • else x $"],
    );
    check_examples(
        "S ::= A x y | B x z; A ::= a; B ::= a;",
        &["a • x y $ / a • x z $"],
    );
    check_examples(
        "S ::= A b | B c; A ::= a | A x; B ::= a | B x;",
        &["a • x x x x b $ / a • x x x x c $"],
    );
    check_examples(
        "S ::= a A x | a B y | b A y | b B x; A ::= c; B ::= c;",
        &["none"],
    );
}

fn check_examples(text: &str, expected: &[&str]) {
    let named = bnf(text);
    let (grammar, sets) = (&named.grammar, Sets::new(&named.grammar));
    let automaton = lr::build(grammar, &sets, Class::Lalr).unwrap();
    let explainer = Explainer::new(grammar, &sets, &automaton, None);
    let mut found = Vec::new();
    for cause in causes(grammar, &sets, clashes(grammar, &automaton)) {
        found.push(match explainer.ambiguity(&cause.clashes, BUDGET) {
            Ambiguity::Proved { readings, .. } => spell(&named, &readings[0]),
            Ambiguity::NotFound(clash) => explainer
                .shared_prefix(&clash)
                .map_or("none".into(), |readings| {
                    readings.map(|reading| spell(&named, &reading)).join(" / ")
                }),
        });
    }
    assert_eq!(found, expected, "{text}");
}

fn spell(named: &Named, reading: &Reading) -> String {
    let tokens = reading.tokens();
    format!(
        "{} • {}",
        named.spell(&tokens[..reading.position()]),
        named.spell(&tokens[reading.position()..])
    )
}

fn check_ambiguity(shape: Shape, seeds: std::ops::Range<u64>) {
    let (mut ambiguous, mut missed) = (0, Vec::new());
    for seed in seeds {
        let named = random_grammar(seed, shape);
        let (grammar, sets) = (&named.grammar, Sets::new(&named.grammar));
        let automaton = lr::build(grammar, &sets, Class::Minimal(1)).unwrap();
        // The compiler reports a cycle as such, and does not search.
        if automaton.conflicts.is_empty() || has_cycle(grammar, &sets) {
            continue;
        }
        let explainer = Explainer::new(grammar, &sets, &automaton, None);
        let mut proved = false;
        for cause in causes(grammar, &sets, clashes(grammar, &automaton))
            .iter()
            .take(CAUSES)
        {
            if let Ambiguity::Proved {
                readings: [first, second],
                ..
            } = explainer.ambiguity(&cause.clashes, BUDGET)
            {
                assert_eq!(first.tokens(), second.tokens(), "{}", named.text);
                assert_ne!(first.events, second.events, "{}", named.text);
                assert!(
                    replay(grammar, &automaton, &first.events).is_some(),
                    "{}",
                    named.text
                );
                assert!(
                    replay(grammar, &automaton, &second.events).is_some(),
                    "{}",
                    named.text
                );
                proved = true;
            }
        }
        if has_ambiguous_sentence(grammar, &automaton) {
            ambiguous += 1;
            missed.extend((!proved).then_some(named.text));
        }
    }
    println!(
        "{} of {ambiguous} proved; missed {missed:#?}",
        ambiguous - missed.len()
    );
    assert!(ambiguous > 40 && missed.len() * 20 <= ambiguous);
}

/// Whether a sentence of up to 6 tokens has two trees that the automaton can build.
fn has_ambiguous_sentence(grammar: &Grammar, automaton: &Automaton) -> bool {
    (0..=6)
        .map_while(|length| all_parses(grammar, length))
        .any(|parses| {
            let mut seen = BTreeSet::new();
            !parses
                .iter()
                .filter(|events| replay(grammar, automaton, events).is_some())
                .all(|events| seen.insert(tokens(events)))
        })
}

/// Every tree of the first entry with at most `length` tokens, by trying each leftmost derivation.
/// Gives up on those grammars that have too many.
fn all_parses(grammar: &Grammar, length: usize) -> Option<Vec<Vec<Event>>> {
    let mut least = vec![length + 1; grammar.nonterminal_count()];
    let size = |least: &[usize], symbols: &[Symbol]| -> usize {
        symbols
            .iter()
            .map(|symbol| {
                if let Symbol::Nonterminal(id) = symbol {
                    least[id.index()]
                } else {
                    1
                }
            })
            .sum()
    };
    for production in grammar
        .nonterminal_ids()
        .flat_map(|_| grammar.productions())
    {
        least[production.lhs.index()] =
            least[production.lhs.index()].min(size(&least, &production.rhs));
    }
    let start = [Symbol::Nonterminal(grammar.entries()[0].nonterminal)];
    let mut pending = vec![(
        Vec::new(),
        vec![Err(Event::Shift(TerminalId::END)), Ok(start[0])],
        size(&least, &start),
    )];
    let mut parses = Vec::new();
    for _ in 0..4_000 {
        let Some((mut events, mut goals, total)) = pending.pop() else {
            return Some(parses);
        };
        let next = loop {
            match goals.pop() {
                Some(Ok(Symbol::Nonterminal(next))) => break Some(next),
                Some(Ok(Symbol::Terminal(terminal))) => events.push(Event::Shift(terminal)),
                Some(Err(event)) => events.push(event),
                None => break None,
            }
        };
        let Some(next) = next else {
            parses.push(events);
            continue;
        };
        for &id in grammar.productions_of(next) {
            let rhs = &grammar.production(id).rhs;
            let total = total - least[next.index()] + size(&least, rhs);
            if total <= length && events.len() + goals.len() < 200 {
                let added = [Err(Event::Reduce(id))]
                    .into_iter()
                    .chain(rhs.iter().rev().copied().map(Ok));
                pending.push((
                    events.clone(),
                    goals.iter().copied().chain(added).collect(),
                    total,
                ));
            }
        }
    }
    None
}

/// The state before each event, if they form a tree and each is an action of the table or of one of
/// its conflicts.
fn replay(grammar: &Grammar, automaton: &Automaton, events: &[Event]) -> Option<Vec<StateId>> {
    let Event::Reduce(root) = events[events.len() - 2] else {
        return None;
    };
    let entry = grammar
        .entries()
        .iter()
        .position(|entry| entry.nonterminal == grammar.production(root).lhs)?;
    let (mut states, mut symbols, mut visited) =
        (vec![StateId::new(entry)], Vec::new(), Vec::new());
    for (index, &event) in events.iter().enumerate() {
        let (state, next) = (*states.last()?, tokens(&events[index..])[0]);
        let (_, action) = automaton.states[state.index()]
            .actions
            .iter()
            .find(|(terminal, _)| *terminal == next)?;
        let conflict = automaton
            .conflicts
            .iter()
            .find(|conflict| (conflict.state, conflict.terminal) == (state, next));
        let symbol = match event {
            Event::Shift(terminal) => {
                matches!(action, Action::Shift(_)).then_some(Symbol::Terminal(terminal))?
            }
            Event::Reduce(id) => {
                let production = grammar.production(id);
                let allowed = *action == Action::Reduce(id)
                    || conflict.is_some_and(|open| open.reductions.contains(&id));
                let popped = symbols.split_off(symbols.len().checked_sub(production.rhs.len())?);
                states.truncate(symbols.len() + 1);
                (allowed && popped == production.rhs)
                    .then_some(Symbol::Nonterminal(production.lhs))?
            }
        };
        states.push(automaton.states[states.last()?.index()].transition(symbol)?);
        symbols.push(symbol);
        visited.push(state);
    }
    (symbols.len() == 2).then_some(visited)
}

fn has_cycle(grammar: &Grammar, sets: &Sets) -> bool {
    let mut edges = vec![Vec::new(); grammar.nonterminal_count()];
    for production in grammar.productions() {
        for (index, symbol) in production.rhs.iter().enumerate() {
            let alone = sets.first_of(&production.rhs[..index]).1
                && sets.first_of(&production.rhs[index + 1..]).1;
            if let (Symbol::Nonterminal(used), true) = (symbol, alone) {
                edges[production.lhs.index()].push(used.index());
            }
        }
    }
    graph::components(&edges).cyclic.contains(&true)
}

fn tokens(events: &[Event]) -> Vec<TerminalId> {
    events
        .iter()
        .filter_map(|event| {
            if let Event::Shift(terminal) = event {
                Some(*terminal)
            } else {
                None
            }
        })
        .collect()
}

fn code(event: Event) -> Option<u32> {
    if let Event::Reduce(id) = event {
        Some(id.0)
    } else {
        None
    }
}
