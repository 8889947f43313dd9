//! The first alternative that can lead to a full parse wins.

use super::ebnf::{ebnf, random_ebnf};
use super::run::{Reductions, check_parses, run_plan};
use super::{JSON, plan, seeds};
use sentential_analysis::topdown::Method;
use sentential_analysis::{
    Grammar, NonterminalId, NonterminalKind, ProductionId, Sets, Symbol, TerminalId, graph,
};
use sentential_test_support::{Shape, sentences};

#[derive(Clone, Copy)]
enum Task {
    Read(Symbol),
    Reduce(ProductionId),
    /// Go round the left recursion of a nonterminal, or else leave it.
    Repeat(NonterminalId),
    /// End a list with one of the alternatives of this sugar.
    Finish(NonterminalId, NonterminalId),
}

/// The first full parse that a backtracking parser finds, with direct left recursion as a loop that
/// prefers going on.
fn backtrack(grammar: &Grammar, input: &[TerminalId]) -> Option<Reductions> {
    let mut waiting = vec![(
        vec![Task::Read(Symbol::Nonterminal(
            grammar.entries()[0].nonterminal,
        ))],
        0,
        Vec::new(),
    )];
    while let Some((mut tasks, position, mut reductions)) = waiting.pop() {
        let Some(task) = tasks.pop() else {
            if position == input.len() {
                return Some(reductions);
            }
            continue;
        };
        let rhs = |id: ProductionId| &grammar.production(id).rhs;
        let starts_with = |id, first| rhs(id).first() == Some(&Symbol::Nonterminal(first));
        let steps = |id, skipped: usize| {
            let reads = rhs(id)[skipped..]
                .iter()
                .rev()
                .map(|&symbol| Task::Read(symbol));
            [Task::Repeat(grammar.production(id).lhs), Task::Reduce(id)]
                .into_iter()
                .chain(reads)
                .collect::<Vec<_>>()
        };
        let going_on = |lhs, first| {
            grammar
                .productions_of(lhs)
                .iter()
                .filter(move |&&id| starts_with(id, first))
        };
        let options: Vec<Vec<Task>> = match task {
            Task::Read(Symbol::Terminal(terminal)) => {
                waiting.extend((input.get(position) == Some(&terminal)).then_some((
                    tasks,
                    position + 1,
                    reductions,
                )));
                continue;
            }
            Task::Reduce(id) => {
                reductions.push((id, position));
                vec![Vec::new()]
            }
            Task::Read(Symbol::Nonterminal(lhs)) => {
                let (mut options, mut listed) = (Vec::new(), false);
                for &id in grammar
                    .productions_of(lhs)
                    .iter()
                    .filter(|&&id| !starts_with(id, lhs))
                {
                    match rhs(id).first() {
                        Some(&first @ Symbol::Nonterminal(list))
                            if grammar.kind(list) == NonterminalKind::List =>
                        {
                            options.extend(
                                (!listed).then(|| vec![Task::Finish(lhs, list), Task::Read(first)]),
                            );
                            listed = true;
                        }
                        _ => options.push(steps(id, 0)),
                    }
                }
                options
            }
            Task::Repeat(lhs) => going_on(lhs, lhs)
                .map(|&id| steps(id, 1))
                .chain([Vec::new()])
                .collect(),
            Task::Finish(sugar, list) => going_on(sugar, list).map(|&id| steps(id, 1)).collect(),
        };
        waiting.extend(
            options
                .iter()
                .rev()
                .map(|more| ([&tasks[..], more].concat(), position, reductions.clone())),
        );
    }
    None
}

fn has_indirect_left_recursion(grammar: &Grammar) -> bool {
    let mut begins_with = vec![Vec::new(); grammar.nonterminal_count()];
    for production in grammar.productions() {
        if let Some(Symbol::Nonterminal(first)) = production.rhs.first() {
            begins_with[production.lhs.index()].push(first.index());
        }
    }
    graph::components(&begins_with)
        .members
        .iter()
        .any(|members| members.len() > 1)
}

#[test]
fn random_grammars_parse_as_by_backtracking() {
    let mut dynamic = 0;
    for seed in seeds(400) {
        let named = random_ebnf(
            seed,
            Shape {
                terminals: 2 + seed as usize / 2 % 2,
                ..Shape::default()
            },
            false,
        );
        let (grammar, plan) = (&named.grammar, plan(&named, Method::Adaptive));
        if !plan.conflicts.is_empty() {
            let sets = Sets::new(grammar);
            let is_unit = |id: &ProductionId| grammar.production(*id).rhs.len() == 1;
            let may_cycle =
                |id| sets.nullable(id) || grammar.productions_of(id).iter().any(is_unit);
            assert!(grammar.nonterminal_ids().any(may_cycle), "{}", named.text);
            continue;
        }
        dynamic += usize::from(plan.is_dynamic());
        let ordered = !has_indirect_left_recursion(grammar);
        for input in sentences(grammar, grammar.entries()[0].nonterminal, 4) {
            let found = run_plan(grammar, &plan, Method::Adaptive, &input);
            assert!(found.is_some(), "{} on {}", named.text, named.spell(&input));
            if ordered {
                assert_eq!(
                    found,
                    backtrack(grammar, &input),
                    "{} on {}",
                    named.text,
                    named.spell(&input)
                );
            }
        }
    }
    assert!(dynamic > 30, "{dynamic}");
}

#[test]
fn grammars_beyond_any_fixed_lookahead() {
    let named = ebnf("S ::= A | B; A ::= a A b | 0; B ::= a B b b | 1;");
    check_parses(
        &named,
        Method::Adaptive,
        &["‹a ‹a ‹a 0 b› b› b›", "‹a ‹a 1 b b› b b›", "✗ a 1 b"],
    );
    check_parses(
        &ebnf("P ::= a P a | b P b | ε;"),
        Method::Adaptive,
        &["‹a ‹b ‹a a› b› a›", "✗ a b a"],
    );
}

#[test]
fn declarations_hold_in_a_grammar_that_backtracks_elsewhere() {
    let named = ebnf(
        "left +; left *; S ::= if S else S %greedy | if S %greedy | E | P; E ::= E + E | E * E | n;
         P ::= a P a | a a;",
    );
    let plan = check_parses(
        &named,
        Method::Adaptive,
        &["‹if ‹if n else ‹‹n + ‹n * n›› + n›››", "‹a ‹a a› a›"],
    );
    assert!(plan.is_dynamic());
}

#[test]
fn json_needs_no_trying() {
    for method in [Method::Adaptive, Method::Peg] {
        for text in JSON {
            let plan = check_parses(
                &ebnf(text),
                method,
                &["‹[ ‹‹{ ‹string : null› }› , ‹[ ]›› ]›", "✗ [ null , ]"],
            );
            assert!(
                !plan.is_dynamic()
                    && plan.routines.len() == super::plan(&ebnf(text), super::ll(1)).routines.len()
            );
        }
    }
}
