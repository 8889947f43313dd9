//! Measures recovery on half-typed lines:
//! `cargo run --release -p sentential-tests --example cut_line -- LANGUAGE [OPTION…] FILE…`.
//!
//! One line of each valid file is cut short at a random token, and the copies that became invalid
//! are parsed. A statement survives if the partial tree has one with just its span.
//!
//! | Option | Does |
//! |---|---|
//! | `--cuts N` | Makes that many copies of each file. The default is 4. |
//! | `--seed N` | Picks other tokens. |
//! | `--timings N` | Times each call that often, and takes the quickest. The default is 3. |
//! | `--verbose` | Shows each copy that loses a statement or has several errors. |

mod languages;
#[allow(dead_code, reason = "only statements are looked at")]
mod lua;
#[allow(dead_code, reason = "the example uses the rest")]
#[path = "../../../examples/lua/grammar.rs"]
mod lua_example;
#[allow(dead_code, reason = "the example uses the rest")]
#[path = "../../../examples/python"]
mod python_example {
    pub mod grammar;
    mod order;
}
#[allow(dead_code, reason = "the example uses the rest")]
#[path = "../../../examples/javascript"]
mod javascript_example {
    pub mod grammar;
    mod tokens;
}

use languages::{LANGUAGES, Language};
use sentential::{Error, Lines, Span};
use sentential_test_support::Random;
use std::collections::HashSet;
use std::time::Instant;
use std::{env, fs};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut arguments = env::args().skip(1);
    let name = arguments.next().unwrap_or_default();
    let Some(language) = LANGUAGES.iter().find(|language| language.name == name) else {
        let names = Vec::from_iter(LANGUAGES.iter().map(|language| language.name));
        return Err(format!("name a language: {}", names.join(", ")).into());
    };

    let mut trial = Trial {
        language,
        cuts: 4,
        timings: 3,
        random: Random(1),
        verbose: false,
        outcomes: Vec::new(),
    };
    while let Some(argument) = arguments.next() {
        let mut number = || arguments.next().unwrap_or_default().parse::<u64>();
        match &*argument {
            "--cuts" => trial.cuts = number()?,
            "--seed" => trial.random = Random(number()?),
            "--timings" => trial.timings = number()?,
            "--verbose" => trial.verbose = true,
            path => trial.try_file(path, &(language.prepare)(fs::read(path)?)),
        }
    }

    if trial.outcomes.is_empty() {
        return Err("name some valid files".into());
    }
    print_summary(&trial.outcomes);
    Ok(())
}

struct Trial {
    language: &'static Language,
    cuts: u64,
    timings: u64,
    random: Random,
    verbose: bool,
    outcomes: Vec<Outcome>,
}

/// What became of one invalid copy.
struct Outcome {
    /// Whether every statement that has no token on the line survived.
    keeps_others: bool,
    /// Whether those that begin before the line and end after it did as well.
    keeps_enclosing: bool,
    errors: usize,
    /// The time of the recovering call, over that of `parse` on the valid file.
    against_parse: f64,
    /// The same over that of the recovering call on the valid file.
    against_itself: f64,
}

impl Trial {
    fn try_file(&mut self, path: &str, text: &[u8]) {
        let language = self.language;
        let Ok(tree) = language.grammar.tree(text) else {
            return;
        };
        let mut tokens = Vec::from_iter(tree.leaves().map(|leaf| leaf.span()));
        tokens.retain(|token| token.start < token.end);
        if tokens.is_empty() {
            return;
        }

        let (statements, _) = (language.statements)(text);
        let parse_time = time(self.timings, language.parse, text);
        let clean_time = time(self.timings, language.recover, text);

        for _ in 0..self.cuts {
            let cut = Cut::new(text, &tokens, self.random.below(tokens.len()));
            let copy = [&text[..cut.removed.start], &text[cut.removed.end..]].concat();
            let (found, errors) = (language.statements)(&copy);
            if errors.is_empty() {
                continue;
            }

            let found = HashSet::<Span>::from_iter(found);
            let mut lost = statements.clone();
            lost.retain(|&span| cut.moved(span).is_some_and(|span| !found.contains(&span)));
            if self.verbose && (errors.len() > 1 || !lost.is_empty()) {
                show(path, text, &cut, &lost, &copy, &errors);
            }

            let broken_time = time(self.timings, language.recover, &copy);
            self.outcomes.push(Outcome {
                keeps_others: lost.iter().all(|&span| cut.is_inside(span)),
                keeps_enclosing: lost.is_empty(),
                errors: errors.len(),
                against_parse: broken_time / parse_time,
                against_itself: broken_time / clean_time,
            });
        }
    }
}

/// A line, and the end of it that is taken away.
struct Cut {
    line: Span,
    removed: Span,
}

impl Cut {
    /// Cuts before the token at `index`. A token that goes on over more lines is removed whole.
    fn new(text: &[u8], tokens: &[Span], index: usize) -> Self {
        let is_line_end = |byte: &u8| matches!(byte, b'\n' | b'\r');
        let start = tokens[index].start;
        let line_start = text[..start].iter().rposition(is_line_end);

        let has_line_end = |pair: &[Span]| text[pair[0].end..pair[1].start].iter().any(is_line_end);
        let last = tokens[index..].windows(2).position(has_line_end);
        let end = tokens[last.map_or(tokens.len() - 1, |last| index + last)].end;

        Self {
            line: Span::from(line_start.map_or(0, |before| before + 1)..end),
            removed: Span { start, end },
        }
    }

    fn is_inside(&self, span: Span) -> bool {
        span.start < self.line.start && span.end > self.line.end
    }

    /// Where a statement lies after the cut, unless it begins or ends on the line.
    fn moved(&self, span: Span) -> Option<Span> {
        let shortened = self.removed.range().len();
        if span.end <= self.line.start {
            Some(span)
        } else if span.start >= self.line.end {
            Some(Span::from(span.start - shortened..span.end - shortened))
        } else {
            (self.is_inside(span)).then(|| Span::from(span.start..span.end - shortened))
        }
    }
}

fn time(count: u64, call: fn(&[u8]), text: &[u8]) -> f64 {
    let once = |_| {
        let start = Instant::now();
        call(text);
        start.elapsed().as_secs_f64()
    };
    (0..count).map(once).fold(f64::INFINITY, f64::min)
}

fn show(path: &str, text: &[u8], cut: &Cut, lost: &[Span], copy: &[u8], errors: &[Error]) {
    let lines = Lines::new(text);
    let line_of = |span: &Span| lines.line_column(span.start).0;
    let part = |start: usize, end: usize| String::from_utf8_lossy(&text[start..end]);

    println!("== {path}:{}", line_of(&cut.line));
    println!(
        "{}‹{}›",
        part(cut.line.start, cut.removed.start),
        part(cut.removed.start, cut.removed.end)
    );
    println!(
        "lost: {:?}",
        Vec::from_iter(lost.iter().take(8).map(line_of))
    );
    for error in errors.iter().take(3) {
        println!("{}", error.render(path, copy));
    }
    println!();
}

fn print_summary(outcomes: &[Outcome]) {
    let share = |holds: fn(&Outcome) -> bool| {
        let count = outcomes.iter().filter(|outcome| holds(outcome)).count();
        100.0 * count as f64 / outcomes.len() as f64
    };
    let times = |ratio: fn(&Outcome) -> f64| {
        let mut ratios = Vec::from_iter(outcomes.iter().map(ratio));
        ratios.sort_by(f64::total_cmp);
        let median = ratios[ratios.len() / 2];
        let slow = ratios[ratios.len() * 99 / 100];
        format!("{median:.1} in the median, {slow:.1} at the 99th percentile")
    };

    println!("invalid copies: {}", outcomes.len());
    println!(
        "all statements off the line survive: {:.1}%",
        share(|it| it.keeps_others)
    );
    println!(
        "and those around it: {:.1}%",
        share(|it| it.keeps_enclosing)
    );
    println!("exactly one error: {:.1}%", share(|it| it.errors == 1));
    println!(
        "time against `parse` of the valid file: {}",
        times(|it| it.against_parse)
    );
    println!(
        "time against the same call on it: {}",
        times(|it| it.against_itself)
    );
}
