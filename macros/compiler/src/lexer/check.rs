//! Diagnostics about how rules get on with each other, and about likely slips.

use super::dfa::MAX_STATES;
use super::{Dfa, Expression, LexRule, Lexer, sample};
use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::wording::quoted;

/// How many of the rules that beat another its error names.
const WINNERS_SHOWN: usize = 3;

impl LexRule {
    /// Its name in a sentence.
    pub(super) fn label(&self) -> String {
        match self.terminal {
            Some(_) => format!("token `{}`", self.name),
            None => format!("skip `{}`", self.name),
        }
    }

    /// Whether it makes no difference which of the two takes a text, as with two skips.
    fn acts_like(&self, other: &Self) -> bool {
        self.terminal == other.terminal
            && self.mode_change == other.mode_change
            && self.scanner == other.scanner
    }
}

/// A text that a rule matches and another takes.
#[derive(Clone, Copy)]
struct Loss {
    winner: usize,
    /// The state to which that text leads.
    state: usize,
}

/// Reports the ties among the rules of `expressions`, and those of them that never win.
pub(super) fn overlaps(
    expressions: &[&Expression],
    dfa: &Dfa,
    lexer: &Lexer,
    diagnostics: &mut Diagnostics,
) {
    let example = |state: usize| quoted(&sample::text_reaching(state, dfa, lexer));

    // States are in breadth-first order, so the first in which two rules meet has the shortest
    // example.
    let mut can_win = vec![false; lexer.rules.len()];
    let mut losses: Vec<Vec<Loss>> = vec![Vec::new(); lexer.rules.len()];
    let mut ties = Vec::new();
    for (state, matched) in dfa.matches.iter().enumerate() {
        let Some(winner) = dfa.accept[state] else {
            continue;
        };
        for rule in lexer.plain_contenders(matched) {
            can_win[rule] = true;
        }
        for &rule in matched
            .iter()
            .filter(|&&it| !lexer.is_excepted(it, matched))
        {
            let first = &lexer.rules[winner];
            let second = &lexer.rules[rule];
            if first.acts_like(second) || second.is_exception {
                can_win[rule] = true;
            } else if first.rank() == second.rank() {
                // The tie is the mistake. To add that one side never wins would mislead.
                can_win[rule] = true;
                if !ties.contains(&(winner, rule)) {
                    ties.push((winner, rule));
                    diagnostics.push(tie(first, second, &example(state)));
                }
            } else if losses[rule].iter().all(|loss| loss.winner != winner) {
                losses[rule].push(Loss { winner, state });
            }
        }
    }

    for &&Expression { rule, .. } in expressions {
        if !can_win[rule] {
            diagnostics.push(never_wins(
                &lexer.rules[rule],
                &losses[rule],
                lexer,
                &example,
            ));
        }
    }
}

fn never_wins(
    rule: &LexRule,
    losses: &[Loss],
    lexer: &Lexer,
    example: &dyn Fn(usize) -> String,
) -> Diagnostic {
    let mut error = Diagnostic::error(rule.place, format!("{} can never win", rule.label()));
    for loss in losses.iter().take(WINNERS_SHOWN) {
        let winner = &lexer.rules[loss.winner];
        let why = if winner.priority > rule.priority {
            "has a higher priority"
        } else {
            "is a literal"
        };
        let text = example(loss.state);
        let label = format!("{} takes {text}, as it {why}", winner.label());
        error = error.with_related(winner.place, label);
    }

    let priorities = losses.iter().map(|loss| lexer.rules[loss.winner].priority);
    match priorities.max() {
        Some(highest) => {
            let enough = highest.saturating_add(1);
            error
                .with_detail("every text that it matches goes to another rule")
                .with_help(format!("remove it, or give it `#[priority({enough})]`"))
        }
        None => error
            .with_detail("it matches no text")
            .with_help("mend its empty character class"),
    }
}

fn tie(first: &LexRule, second: &LexRule, example: &str) -> Diagnostic {
    let help = if first.matcher == second.matcher {
        "they are written alike: keep one, and use it in both places".to_owned()
    } else {
        let priority = first.priority.saturating_add(1);
        format!(
            "put `#[priority({priority})]` before the declaration of the one that should win, \
             or make them differ"
        )
    };

    let both = format!("{} and {}", first.label(), second.label());
    Diagnostic::error(second.place, format!("{both} tie: both match {example}"))
        .with_related(first.place, format!("{} is here", first.label()))
        .with_help(help)
}

/// The error for an automaton that outgrew its budget.
pub(super) fn too_large(rule: &LexRule) -> Diagnostic {
    let headline = format!("{} makes the lexer too large", rule.label());
    Diagnostic::error(rule.place, headline)
        .with_detail(format!(
            "its automaton is over the budget, which allows up to {MAX_STATES} states"
        ))
        .with_detail(
            "a large count such as `{1000}` does this, \
             and so does a count after a repetition that it overlaps",
        )
        .with_help("write `+` or `*` for the count, and check the length in `=>? { … }`")
        .with_help(
            "or match how the token opens, and leave the rest to a function: \
             `token T = r\"…\" with scan;`",
        )
}

/// Warns of a declared literal that was probably meant as a pattern.
pub(super) fn forgotten_prefix(rule: &LexRule, diagnostics: &mut Diagnostics) {
    let Some(Ok(text)) = rule.literal().map(std::str::from_utf8) else {
        return;
    };
    // A token with no name is called by its literal, and is what it seems to be.
    let is_nameless = rule.terminal.is_some() && rule.name.ends_with(['"', '\'']);
    if is_nameless
        || !has_pattern_idiom(text.as_bytes())
        || regex_syntax::ast::parse::Parser::new().parse(text).is_err()
    {
        return;
    }

    let pattern = text
        .replace('\t', r"\t")
        .replace('\n', r"\n")
        .replace('\r', r"\r");
    let escaped = regex_syntax::escape(text);
    let fence = if pattern.contains('"') { "#" } else { "" };

    let headline = format!("the literal {text:?} looks like a pattern");
    let warning = Diagnostic::warning(rule.place, headline)
        .with_detail("without `r`, it matches only these very characters")
        .with_help(format!(
            "for a pattern, write `r{fence}\"{pattern}\"{fence}`"
        ))
        .with_help(format!(
            "if the characters are meant, write `r{fence}\"{escaped}\"{fence}`"
        ));
    diagnostics.push(warning);
}

/// Whether `text` holds something that is common in patterns and rare in literals.
fn has_pattern_idiom(text: &[u8]) -> bool {
    (0..text.len()).any(|at| match text[at..] {
        // `\d`, but not `\documentclass`.
        [b'\\', class, ref rest @ ..] if b"dswDSW".contains(&class) => {
            !rest.first().is_some_and(u8::is_ascii_alphabetic)
        }
        [b'\\', b'p', b'{', ..] | [b'[', b'^', _, _, ..] => true,
        // A range between brackets.
        [low, b'-', high, ref rest @ ..] => {
            low.is_ascii_alphanumeric()
                && high.is_ascii_alphanumeric()
                && text[..at].contains(&b'[')
                && rest.contains(&b']')
        }
        // A repeated class or dot, but not the operators `.*` and `..+`.
        [b']' | b'.', b'+' | b'*', ..] => at > 0 && text[at - 1] != b'.',
        [b' ' | b'\t' | b'\n', b'+' | b'*'] => text[..at].iter().all(u8::is_ascii_whitespace),
        _ => false,
    })
}
