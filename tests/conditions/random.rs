//! Random grammars with switches, `!x` and `#[prefer]`, against a reference that lists all trees.

use sentential_analysis::TerminalId;
use sentential_analysis::counterexample::{Event, run_automaton, run_plan};
use sentential_compiler::choose::{self, Analysis, Machine};
use sentential_compiler::diagnostic::Diagnostics;
use sentential_compiler::language::Language;
use sentential_compiler::{diagnose, resolve, syntax, usefulness};
use sentential_test_support::{Random, seeds};

const RULES: usize = 3;
const TOKENS: [&str; 3] = ["a", "b", "c"];
const SWITCHES: [&str; 2] = ["P", "Q"];
const LONGEST_INPUT: usize = 4;

/// The parsers that settle every choice when they are built.
const FIXED: [&str; 5] = ["lr(1), canonical", "lr(1)", "lr(2)", "ll", "ll(2)"];
/// Those that lose no sentence to `#[prefer]`.
const UNBOUNDED: [&str; 2] = ["lr(*)", "adaptive"];

#[derive(Clone, Copy)]
struct SwitchState {
    switch: usize,
    is_on: bool,
}

#[derive(Clone, Copy)]
enum Term {
    Token(usize),
    Optional(usize),
    Not(usize),
    Rule(usize, Option<SwitchState>),
}

struct Alternative {
    condition: Option<SwitchState>,
    is_preferred: bool,
    terms: Vec<Term>,
}

/// The rule and the position of each alternative of a tree, children first.
type Tree = Vec<(usize, usize)>;

/// A rule, with the switches that are on and the part of the input that it must match.
#[derive(Clone, Copy, PartialEq)]
struct Goal {
    rule: usize,
    on: [bool; SWITCHES.len()],
    start: usize,
    end: usize,
}

struct Written(Vec<Vec<Alternative>>);

impl Written {
    fn random(seed: u64, has_preferences: bool) -> Self {
        let random = &mut Random(seed);
        let state = |random: &mut Random| {
            (random.below(4) == 0).then(|| SwitchState {
                switch: random.below(SWITCHES.len()),
                is_on: random.below(3) > 0,
            })
        };
        let term = |random: &mut Random| match random.below(12) {
            0 | 1 if !seed.is_multiple_of(4) => Term::Not(random.below(TOKENS.len())),
            2 => Term::Optional(random.below(TOKENS.len())),
            3..=7 => Term::Rule(random.below(RULES), state(random)),
            _ => Term::Token(random.below(TOKENS.len())),
        };

        let mut rules = Vec::new();
        for _ in 0..RULES {
            // One plain alternative keeps the rule productive, and often gives a text two readings.
            let mut alternatives = Vec::new();
            for index in 0..2 + random.below(2) {
                let terms = match index {
                    0 => vec![Term::Token(random.below(2))],
                    _ => (0..1 + random.below(3)).map(|_| term(random)).collect(),
                };
                alternatives.push(Alternative {
                    condition: state(random).filter(|_| index > 0),
                    is_preferred: has_preferences && random.below(4) == 0,
                    terms,
                });
            }
            rules.push(alternatives);
        }
        Self(rules)
    }

    fn text(&self) -> String {
        let signed = |state: SwitchState, on, off| {
            let sign = if state.is_on { on } else { off };
            format!("{sign}{}", SWITCHES[state.switch])
        };
        let term = |term: &Term| match *term {
            Term::Token(token) => format!("{:?}", TOKENS[token]),
            Term::Optional(token) => format!("{:?}?", TOKENS[token]),
            Term::Not(token) => format!("!{:?}", TOKENS[token]),
            Term::Rule(rule, None) => format!("r{rule}"),
            Term::Rule(rule, Some(state)) => format!("r{rule}<{}>", signed(state, "+", "-")),
        };

        // The tokens are declared in order, so that token `i` is terminal `i + 1`.
        let mut text = String::from(r#"mod g; switch P Q; token "a"; token "b"; token "c";"#);
        for (rule, alternatives) in self.0.iter().enumerate() {
            text += &format!("\nr{rule}: () ::=");
            for alternative in alternatives {
                text += " | ";
                if let Some(state) = alternative.condition {
                    text += &format!("#[if({})] ", signed(state, "", "!"));
                }
                if alternative.is_preferred {
                    text += "#[prefer] ";
                }
                text += &Vec::from_iter(alternative.terms.iter().map(term)).join(" ");
            }
            text += ";";
        }
        text
    }

    fn trees(&self, input: &[usize], goal: Goal, open: &mut Vec<Goal>) -> Vec<Tree> {
        if open.contains(&goal) {
            return Vec::new();
        }

        open.push(goal);
        let mut trees = Vec::new();
        for (index, alternative) in self.0[goal.rule].iter().enumerate() {
            let holds = |state: SwitchState| goal.on[state.switch] == state.is_on;
            if alternative.condition.is_none_or(holds) {
                for mut tree in self.sequences(input, &alternative.terms, goal, open) {
                    tree.push((goal.rule, index));
                    trees.push(tree);
                }
            }
        }
        open.pop();
        trees
    }

    /// The ways in which `terms` match the part of the input that `goal` names.
    fn sequences(
        &self,
        input: &[usize],
        terms: &[Term],
        goal: Goal,
        open: &mut Vec<Goal>,
    ) -> Vec<Tree> {
        let [first, rest @ ..] = terms else {
            return Vec::from_iter((goal.start == goal.end).then(Vec::new));
        };

        let mut found = Vec::new();
        for middle in goal.start..=goal.end {
            let taken = &input[goal.start..middle];
            let heads = match *first {
                Term::Token(token) if taken == [token] => vec![Vec::new()],
                Term::Optional(token) if taken == [token] || taken.is_empty() => vec![Vec::new()],
                Term::Not(token) if taken.is_empty() && input.get(middle) != Some(&token) => {
                    vec![Vec::new()]
                }
                Term::Rule(rule, setting) => {
                    let mut inner = Goal {
                        rule,
                        end: middle,
                        ..goal
                    };
                    if let Some(state) = setting {
                        inner.on[state.switch] = state.is_on;
                    }
                    self.trees(input, inner, open)
                }
                _ => Vec::new(),
            };
            if heads.is_empty() {
                continue;
            }

            let after = Goal {
                start: middle,
                ..goal
            };
            for tail in self.sequences(input, rest, after, open) {
                found.extend(heads.iter().map(|head| [&head[..], &tail].concat()));
            }
        }
        found
    }

    fn preferred_in(&self, tree: &Tree) -> usize {
        let is_preferred = |&&(rule, index): &&(usize, usize)| self.0[rule][index].is_preferred;
        tree.iter().filter(is_preferred).count()
    }
}

/// The parser, if the grammar compiles. The reference cannot list the trees of a cyclic one.
fn compile(parser: &str, text: &str) -> Option<Analysis> {
    let diagnostics = &mut Diagnostics::default();
    let tokens = format!("#[parser({parser})] {text}").parse().unwrap();
    let mut language: Language = resolve::resolve(&syntax::parse(tokens, diagnostics), diagnostics);
    assert!(usefulness::check(&mut language, diagnostics), "{text}");

    let analysis = choose::analyse(&language).ok()?;
    if analysis.parser.machine.has_conflicts() {
        return None;
    }

    // Explaining the ambiguities of `adaptive` is slow, and `lr(*)` finds the same errors.
    if parser != "adaptive" {
        diagnose::check(&language, &analysis, None, diagnostics);
    }
    (diagnostics.error_count() == 0).then_some(analysis)
}

fn parse(analysis: &Analysis, input: &[usize]) -> Option<Tree> {
    let mut tokens: Vec<_> = input
        .iter()
        .map(|token| TerminalId::new(token + 1))
        .collect();
    tokens.push(TerminalId::END);

    let grammar = &analysis.lowered.grammar;
    let events = match &analysis.parser.machine {
        Machine::TopDown(plan) => run_plan(grammar, plan, 0, &tokens)?,
        Machine::BottomUp(automaton) => run_automaton(grammar, automaton, 0, &tokens)?,
    };

    let mut tree = Vec::new();
    for event in events {
        if let Event::Reduce(production) = event {
            let alternatives = analysis.lowered.alternatives_in(production);
            tree.extend(alternatives.iter().map(|id| (id.rule.index(), id.index)));
        }
    }
    Some(tree)
}

fn inputs() -> Vec<Vec<usize>> {
    let mut inputs = vec![Vec::new()];
    let mut done = 0;
    while inputs[done].len() < LONGEST_INPUT {
        for token in 0..TOKENS.len() {
            inputs.push([&inputs[done][..], &[token]].concat());
        }
        done += 1;
    }
    inputs
}

/// How much the random grammars showed.
#[derive(Debug, Default)]
struct Coverage {
    top_down: usize,
    bottom_up: usize,
    /// Parses of inputs whose trees differ in how many preferred alternatives they have.
    preferred: usize,
}

fn compare(seed: u64, has_preferences: bool, coverage: &mut Coverage) {
    let written = Written::random(seed, has_preferences);
    let text = written.text();
    let Some(star) = compile("lr(*)", &text) else {
        return;
    };

    let mut parsers = vec![("lr(*)", star)];
    for name in FIXED.into_iter().chain(["adaptive"]) {
        parsers.extend(compile(name, &text).map(|analysis| (name, analysis)));
    }
    coverage.top_down += usize::from(parsers.iter().any(|&(name, _)| name == "ll"));
    coverage.bottom_up += usize::from(parsers.iter().any(|&(name, _)| name == "lr(1)"));

    for input in inputs() {
        let goal = Goal {
            rule: 0,
            on: [false; SWITCHES.len()],
            start: 0,
            end: input.len(),
        };
        let trees = written.trees(&input, goal, &mut Vec::new());
        let scores: Vec<_> = trees
            .iter()
            .map(|tree| written.preferred_in(tree))
            .collect();

        let mut fixed_result = None;
        for &(name, ref analysis) in &parsers {
            let context = || format!("seed {seed}, {name}, on {input:?}:\n{text}");
            let parsed = parse(analysis, &input);
            if FIXED.contains(&name) {
                assert_eq!(
                    *fixed_result.get_or_insert(parsed.clone()),
                    parsed,
                    "{}",
                    context()
                );
            }

            let Some(tree) = parsed else {
                let may_lose = has_preferences && !UNBOUNDED.contains(&name);
                assert!(trees.is_empty() || may_lose, "{}", context());
                continue;
            };
            assert!(trees.contains(&tree), "{}", context());

            if scores.iter().min() < scores.iter().max() {
                let score = written.preferred_in(&tree);
                assert_eq!(Some(&score), scores.iter().max(), "{}", context());
                coverage.preferred += 1;
            }
        }
    }
}

#[test]
fn switches_and_exclusions_give_the_trees_of_the_reference() {
    let mut coverage = Coverage::default();
    for seed in seeds(120) {
        compare(seed, false, &mut coverage);
    }
    assert!(
        coverage.top_down > 25 && coverage.bottom_up > 25,
        "{coverage:?}"
    );
}

#[test]
fn preferred_readings_win() {
    let mut coverage = Coverage::default();
    for seed in seeds(180) {
        compare(seed, true, &mut coverage);
    }
    assert!(coverage.preferred > 30, "{coverage:?}");
}
