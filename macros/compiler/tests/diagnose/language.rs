//! `fix` loses no short sentence of a random grammar. `--nocapture` shows the share that it mends.

use crate::compile;
use sentential_analysis::counterexample::run_plan;
use sentential_analysis::lr::{Action, Automaton, StateId};
use sentential_analysis::{Grammar, Symbol, TerminalId};
use sentential_compiler::choose::{self, Analysis, Machine};
use sentential_compiler::diagnostic::{Diagnostic, Severity};
use sentential_compiler::language::ParserKind;
use sentential_compiler::mend;
use sentential_test_support::{Random, seeds};
use std::collections::BTreeSet;

const LONGEST: usize = 7;
const TOKENS: [&str; 5] = ["\"x\"", "\"+\"", "\"*\"", "\"(\"", "\"else\""];
const PARSERS: [&str; 8] = [
    "",
    "",
    "",
    "",
    "",
    "#[parser(ll)]",
    "#[parser(lalr)]",
    "#[parser(lr(*))]",
];

type Sentence = Vec<TerminalId>;

/// Half of the alternatives are shaped like operators, since those have the most fixes.
fn random_grammar(random: &mut Random) -> String {
    let rules = 1 + random.below(3);
    let tokens = &TOKENS[..2 + random.below(4)];
    let mut text = format!("{} mod m;\n", random.pick(&PARSERS));

    for rule in 0..rules {
        let own = format!("r{rule}");
        let next = if rule + 1 < rules {
            format!("r{}", rule + 1)
        } else {
            TOKENS[0].to_owned()
        };
        let mut alternatives = vec![next];

        for _ in 0..1 + random.below(2) {
            let [token, other] = [(); 2].map(|()| random.pick(tokens));
            alternatives.push(match random.below(12) {
                0 | 1 => format!("{own} {token} {own}"),
                2 => format!("{token} {own}"),
                3 => format!("{own} {token}"),
                4 => format!("{token} {own} ({other} {own})?"),
                5 => format!("{own} {token} {other} {own}"),
                _ => {
                    let length = random.below(4);
                    let terms: Vec<_> = (0..length).map(|_| term(random, rules, tokens)).collect();
                    terms.join(" ")
                }
            });
        }
        text += &format!("{own}: () ::= {};\n", alternatives.join(" | "));
    }

    text
}

fn term(random: &mut Random, rules: usize, tokens: &[&str]) -> String {
    let symbol = match random.below(3) {
        0 => format!("r{}", random.below(rules)),
        _ => random.pick(tokens).to_owned(),
    };

    match random.below(12) {
        0 => format!("{symbol}?"),
        1 => format!("{symbol}*"),
        2 => format!("{symbol}* %% {}", random.pick(tokens)),
        _ => symbol,
    }
}

/// All that the first entry derives in up to [`LONGEST`] tokens, found one length at a time.
fn sentences(grammar: &Grammar) -> Vec<Sentence> {
    let mut derived = vec![vec![BTreeSet::new(); LONGEST + 1]; grammar.nonterminal_count()];

    for length in 0..=LONGEST {
        let mut grew = true;
        while std::mem::take(&mut grew) {
            for production in grammar.productions() {
                for phrase in phrases(&derived, &production.rhs, length) {
                    grew |= derived[production.lhs.index()][length].insert(phrase);
                }
            }
        }
    }

    let entry = grammar.entries()[0].nonterminal;
    derived
        .swap_remove(entry.index())
        .into_iter()
        .flatten()
        .collect()
}

fn phrases(
    derived: &[Vec<BTreeSet<Sentence>>],
    symbols: &[Symbol],
    length: usize,
) -> Vec<Sentence> {
    let Some((&first, rest)) = symbols.split_first() else {
        return Vec::from_iter((length == 0).then(Vec::new));
    };

    let mut found = Vec::new();
    for taken in 0..=length {
        let heads = match first {
            Symbol::Terminal(terminal) => {
                &BTreeSet::from_iter((taken == 1).then(|| vec![terminal]))
            }
            Symbol::Nonterminal(rule) => &derived[rule.index()][taken],
        };
        if !heads.is_empty() {
            for tail in phrases(derived, rest, length - taken) {
                found.extend(heads.iter().map(|head| [&head[..], &tail].concat()));
            }
        }
    }
    found
}

/// Whether some way through the conflicts that are left accepts `input`.
fn accepts(grammar: &Grammar, automaton: &Automaton, input: &[TerminalId]) -> bool {
    let mut seen = BTreeSet::new();
    let mut pending = BTreeSet::from([(1, input.len(), vec![StateId(0)])]);

    // The lowest stack goes first, so that empty phrases do not pile up.
    while let Some((height, left, stack)) = pending.pop_first() {
        if left == 0 {
            return true;
        }
        if height > 5 * LONGEST || !seen.insert((left, stack.clone())) {
            continue;
        }

        for action in actions(automaton, stack[height - 1], &input[input.len() - left..]) {
            let mut stack = stack.clone();
            match action {
                Action::Shift(target) => stack.push(target),
                Action::Reduce(id) => {
                    let production = grammar.production(id);
                    stack.truncate(height - production.rhs.len());
                    let below = &automaton.states[stack[stack.len() - 1].index()];
                    stack.extend(below.transition(Symbol::Nonterminal(production.lhs)));
                }
                _ => continue,
            }
            let taken = usize::from(matches!(action, Action::Shift(_)));
            pending.insert((stack.len(), left - taken, stack));
        }
    }

    false
}

fn actions(automaton: &Automaton, state: StateId, ahead: &[TerminalId]) -> Vec<Action> {
    let mut action = automaton.states[state.index()].action(ahead[0]);
    for token in &ahead[1..] {
        if let Some(Action::Peek(later)) = action {
            action = later.iter().find(|it| it.0 == *token).map(|it| &it.1);
        }
    }

    let mut actions = match action {
        Some(Action::Try(tried)) => tried.clone(),
        _ => Vec::from_iter(action.cloned()),
    };
    for conflict in &automaton.conflicts {
        if conflict.state == state && conflict.terminal == ahead[0] {
            actions.extend(conflict.reductions.iter().copied().map(Action::Reduce));
        }
    }
    actions
}

fn reads(analysis: &Analysis, sentence: &[TerminalId]) -> bool {
    let grammar = &analysis.lowered.grammar;
    let input = [sentence, &[TerminalId::END]].concat();

    match &analysis.parser.machine {
        Machine::BottomUp(automaton) => accepts(grammar, automaton, &input),
        Machine::TopDown(plan) => run_plan(grammar, plan, 0, &input).is_some(),
    }
}

#[test]
fn fix_loses_no_short_sentence() {
    let is_conflict = |it: &Diagnostic| {
        it.headline.starts_with("ambiguous") || it.headline.starts_with("conflict")
    };
    let mut conflicted = 0;
    let mut mended = 0;
    let mut refused = 0;

    for seed in seeds(60) {
        let text = random_grammar(&mut Random(seed));
        let (written, diagnostics) = compile(&text);
        if !diagnostics.iter().any(is_conflict) {
            continue;
        }
        conflicted += 1;
        refused += usize::from(crate::messages(&diagnostics).contains("is then a syntax error"));

        let result = mend::body(&text);
        let compiles = result.left.iter().all(|it| it.severity != Severity::Error);
        mended += usize::from(compiles);
        if result.steps.is_empty() {
            continue;
        }

        // A top-down parser with conflicts cannot be run, so a bottom-up one stands in for it.
        let mut language = compile(&result.text).0.language;
        if !compiles && matches!(language.options.parser, ParserKind::TopDown { .. }) {
            language.options.parser = ParserKind::Default;
        }
        let parser = choose::analyse(&language).expect("it is small");

        for sentence in sentences(&written.analysis.expect("it has conflicts").lowered.grammar) {
            let names: Vec<_> = sentence
                .iter()
                .map(|&it| &language.token(it).name)
                .collect();
            assert!(
                reads(&parser, &sentence),
                "seed {seed} loses {names:?}\n{text}\n{}",
                result.text
            );
        }
    }

    println!(
        "`fix` mends {mended} of {conflicted} grammars with conflicts ({}%), and {refused} are \
         told of a fix that would lose a sentence",
        100 * mended / conflicted
    );
    assert!(
        mended * 4 >= conflicted && refused > 0,
        "{mended}, {refused} of {conflicted}"
    );
}
