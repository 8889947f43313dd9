//! Random grammars, really compiled. Each parser must do what the reference allows, and what all
//! the others do.

use crate::generate::{self, Features};
use crate::program::{Outcome, Program};
use crate::reference::{self, Reading, Readings, words};
use crate::written::{Written, input_text};
use crate::{accepted, resolved, seeds, without_conflicts};
use sentential_analysis::{Sets, Symbol, graph};
use sentential_compiler::choose::{Analysis, settles_end_of_sugar};
use sentential_compiler::lower::{Source, lower_without_precedence};
use sentential_test_support::Random;
use std::collections::BTreeMap;

/// Each parser, and a weaker one. They take turns to have a grammar made for them, if possible one
/// that the weaker one refuses.
const PARSERS: [(&str, Option<&str>); 16] = [
    ("default", None),
    ("ll", Some("ll, as_written")),
    ("ll(2)", Some("ll")),
    ("ll(3), strong", Some("ll")),
    ("ll, as_written", None),
    ("ll, table", None),
    ("ll(2), table", Some("ll")),
    ("lr(0)", None),
    ("slr", Some("lr(0)")),
    ("lalr", Some("ll")),
    ("lr(1)", Some("slr")),
    ("lr(1), canonical", None),
    ("lr(2)", Some("lr(1)")),
    ("lr(*)", Some("lr(1)")),
    ("adaptive", Some("ll(2)")),
    ("peg", Some("ll")),
];

/// How many grammars share a program.
const BATCH: usize = 16;

#[test]
fn every_parser_agrees_with_the_reference_and_the_others() {
    let seeds: Vec<_> = seeds(30).collect();
    let (mut tally, mut faults) = (Tally::new(), Vec::new());
    for batch in seeds.chunks(BATCH) {
        let cases: Vec<_> = batch
            .iter()
            .map(|&seed| Case::new(seed, &mut tally))
            .collect();
        let mut program = Program::default();
        for case in &cases {
            case.parsers
                .iter()
                .for_each(|parser| program.add(&case.written, parser.name, &case.inputs));
        }
        let mut outcomes = program.run(&format!("seeds-from-{}", batch[0])).into_iter();
        for case in &cases {
            let count = case.inputs.iter().map(Vec::len).sum();
            let outcomes: Vec<Vec<_>> = case
                .parsers
                .iter()
                .map(|_| outcomes.by_ref().take(count).collect())
                .collect();
            if let Err(fault) = case.judge(&outcomes, &mut tally) {
                eprintln!("seed {}: {fault}\n{}", case.seed, case.written.text());
                faults.push(case.seed);
            }
        }
    }
    println!("{tally:#?}");
    assert_eq!(faults, [0; 0], "these seeds show faults");
    // One seed that is run alone need not be typical.
    if seeds.len() < BATCH {
        return;
    }
    let at_least =
        |what: &str, least| assert!(*tally.get(what).unwrap_or(&0) >= least, "too few: {what}");
    PARSERS
        .iter()
        .for_each(|(parser, _)| at_least(parser, seeds.len() / PARSERS.len()));
    at_least("parsers", seeds.len() * 3);
    at_least("values", seeds.len() * 50);
    at_least("errors", seeds.len() * 50);
}

/// How many grammars each parser compiled, and how many outcomes of each sort were checked.
type Tally = BTreeMap<&'static str, usize>;

struct Case {
    seed: u64,
    written: Written,
    parsers: Vec<Parser>,
    /// By entry.
    inputs: Vec<Vec<Vec<usize>>>,
    /// Whether no left recursion is indirect or hidden, so that trying alternatives in order has a
    /// plain meaning.
    loops_directly: bool,
}

struct Parser {
    name: &'static str,
    /// Whether a conflict had an `#[inline]` rule written out, whose actions then run late.
    delays_actions: bool,
    /// The most tokens that it looks at.
    lookahead: usize,
    /// Whether a declaration can make it read another language than the rest.
    stands_apart: bool,
    /// What it is generated from, as text.
    machine: String,
}

impl Case {
    fn new(seed: u64, tally: &mut Tally) -> Self {
        let (random, (target, weaker)) =
            (&mut Random(seed), PARSERS[seed as usize % PARSERS.len()]);
        // The full check of an ambiguous grammar is slow, and it only warns.
        let is_fit = |written: &Written| match target {
            "adaptive" => without_conflicts(target, &written.text()).is_some(),
            _ => Parser::new(target, &written.text()).is_some(),
        };
        let mut attempts = 0;
        let mut written = loop {
            attempts += 1;
            let features = Features {
                predicates: target == "peg" && random.below(3) > 0,
                ..Features::pick(random)
            };
            let written = generate::grammar(random, features, &is_fit);
            let text = written.text();
            let needs_it = attempts > 3
                || weaker.is_none_or(|weaker| without_conflicts(weaker, &text).is_none());
            if needs_it && Parser::new(target, &text).is_some() {
                break written;
            }
        };
        generate::furnish(random, &mut written);
        let text = written.text();
        let mut parsers: Vec<_> = PARSERS
            .iter()
            .filter_map(|(name, _)| Parser::new(name, &text))
            .collect();
        assert!(
            parsers.iter().any(|parser| parser.name == target),
            "seed {seed}: {target} refuses the types of\n{text}"
        );
        // Of the parsers that come out as the same machine, only the one that has had the fewest
        // turns is compiled.
        parsers.sort_by_key(|parser| (parser.machine.clone(), tally.get(parser.name).copied()));
        parsers.dedup_by(|one, other| one.machine == other.machine);
        parsers
            .iter()
            .for_each(|parser| *tally.entry(parser.name).or_default() += 1);
        *tally.entry("parsers").or_default() += parsers.len();
        let inputs = (0..written.entries)
            .map(|entry| Vec::from_iter(generate::inputs(random, &written, entry)))
            .collect();
        Self {
            seed,
            loops_directly: loops_directly(&written, target),
            written,
            parsers,
            inputs,
        }
    }

    fn judge(&self, outcomes: &[Vec<Outcome>], tally: &mut Tally) -> Result<(), String> {
        let inputs = self
            .inputs
            .iter()
            .enumerate()
            .flat_map(|(entry, all)| all.iter().map(move |input| (entry, input)));
        for (index, (entry, input)) in inputs.enumerate() {
            let readings = reference::context_free(&self.written, entry, input);
            let mut first: Option<(&Parser, &Outcome)> = None;
            for (parser, outcome) in self
                .parsers
                .iter()
                .zip(outcomes.iter().map(|all| &all[index]))
            {
                let blame = |wanted| {
                    format!(
                        "r{entry} on {:?}\n{}: {outcome:?}\n{wanted}",
                        input_text(input),
                        parser.name
                    )
                };
                let sort = match &*outcome.kind {
                    "TooDeep"
                        if self
                            .written
                            .max_depth
                            .is_some_and(|depth| input.len() > depth) =>
                    {
                        "too deep"
                    }
                    "Ok" => "values",
                    _ => "errors",
                };
                *tally.entry(sort).or_default() += 1;
                if sort == "too deep" {
                    continue;
                }
                self.allows(parser, entry, input, &readings, outcome)
                    .map_err(blame)?;
                if parser.name != "peg" && !(parser.stands_apart && self.written.has_declarations())
                {
                    let (other, theirs) = *first.get_or_insert((parser, outcome));
                    let late = parser.delays_actions || other.delays_actions;
                    let summary = |it: &Outcome| {
                        (
                            it.kind.clone(),
                            it.value.clone(),
                            in_order(it.log.clone(), late),
                        )
                    };
                    // Prediction, deep input and more lookahead all show a syntax error before an
                    // action can fail.
                    let has_both = (outcome.kind == "Action") != (theirs.kind == "Action")
                        && outcome.kind != "Ok"
                        && theirs.kind != "Ok";
                    let sees_further = self.written.max_depth.is_some()
                        || [parser.name, other.name].contains(&"adaptive")
                        || [parser.name, other.name].contains(&"lr(*)")
                        || parser.lookahead != other.lookahead;
                    if summary(outcome) != summary(theirs) && !(has_both && sees_further) {
                        return Err(blame(format!("{}: {theirs:?}", other.name)));
                    }
                }
            }
        }
        Ok(())
    }

    /// Whether the written grammar allows `outcome`. If not, says what it allows.
    fn allows(
        &self,
        parser: &Parser,
        entry: usize,
        input: &[usize],
        all: &Readings,
        outcome: &Outcome,
    ) -> Result<(), String> {
        let (written, mut may_reject) = (&self.written, self.written.has_declarations());
        let mut allowed = all.found.clone();
        match parser.name {
            "peg" if self.loops_directly && written.levels.is_empty() => {
                (allowed, may_reject) = (reference::ordered(written, entry, input).found, false);
            }
            _ if !all.complete && !allowed.is_empty() => return Ok(()),
            "peg" => may_reject = true,
            "adaptive" if self.loops_directly && !may_reject => {
                allowed = Vec::from_iter(
                    allowed
                        .into_iter()
                        .min_by(|one, other| one.choices.cmp(&other.choices)),
                );
            }
            _ => {}
        }
        let log = in_order(
            outcome.log.iter().map(|entry| words(entry)).collect(),
            parser.delays_actions,
        );
        let is_it = |reading: &Reading| match &reading.failure {
            Some(span) => outcome.kind == "Action" && outcome.value == *span,
            None if outcome.kind != "Ok" => false,
            None => {
                words(&outcome.value) == reading.value
                    && log == in_order(reading.log.clone(), parser.delays_actions)
            }
        };
        let is_rejection = ["UnexpectedToken", "UnexpectedEnd", "InvalidToken", "Action"]
            .contains(&&*outcome.kind);
        let is_allowed =
            allowed.iter().any(is_it) || is_rejection && (allowed.is_empty() || may_reject);
        if is_allowed {
            Ok(())
        } else {
            Err(format!("reference: {:?}", &allowed[..allowed.len().min(2)]))
        }
    }
}

impl Parser {
    fn new(name: &'static str, text: &str) -> Option<Self> {
        let analysis = accepted(name, text)?;
        let Analysis {
            lowered, parser, ..
        } = &analysis;
        let delays_actions = lowered.grammar.production_ids().any(|id| {
            let is_rule = matches!(
                lowered.source(lowered.grammar.production(id).lhs),
                Source::Rule(_)
            );
            lowered.alternatives_in(id).len() > usize::from(is_rule)
        });
        let machine = format!(
            "{:?}",
            (
                name.ends_with("table"),
                parser.kind.is_peg(),
                lowered.grammar.productions(),
                &parser.machine
            )
        );
        // `adaptive` may find a full parse where the others are stuck, and `as_written` never
        // writes sugar out.
        let stands_apart =
            name == "adaptive" || name.ends_with("as_written") && settles_end_of_sugar(&analysis);
        Some(Self {
            name,
            delays_actions,
            lookahead: parser.machine.lookahead(),
            stands_apart,
            machine,
        })
    }
}

/// If actions of `#[inline]` rules may be `late`, moves them out of the order of the rest.
fn in_order(mut log: Vec<String>, late: bool) -> Vec<String> {
    log.sort_by_key(|entry| {
        (late && entry.starts_with('L') && entry.get(2..3) == Some("i")).then(|| entry.clone())
    });
    log
}

fn loops_directly(written: &Written, parser: &str) -> bool {
    let language = resolved(parser, &written.text()).expect("the parser that it was made for");
    let grammar = lower_without_precedence(&language).grammar;
    let (sets, mut edges) = (
        Sets::new(&grammar),
        vec![Vec::new(); grammar.nonterminal_count()],
    );
    for production in grammar.productions() {
        for (position, &symbol) in production.rhs.iter().enumerate() {
            let Symbol::Nonterminal(corner) = symbol else {
                break;
            };
            if position > 0 || corner != production.lhs {
                edges[production.lhs.index()].push(corner.index());
            }
            if !sets.nullable(corner) {
                break;
            }
        }
    }
    !graph::components(&edges).cyclic.contains(&true)
}
