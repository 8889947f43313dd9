//! Diagnostics about how rules get on with each other, and about likely slips.

use super::{Dfa, LexRule, Lexer, dfa::MAX_STATES, sample};
use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::wording::quoted;

impl LexRule {
    /// Its name in a sentence.
    pub(super) fn label(&self) -> String {
        format!(
            "{} `{}`",
            if self.terminal.is_some() {
                "token"
            } else {
                "skip"
            },
            self.name
        )
    }

    fn acts_like(&self, other: &Self) -> bool {
        (self.terminal, self.mode_change, self.scanner)
            == (other.terminal, other.mode_change, other.scanner)
    }
}

/// Reports the ties among `rules`, and those of them that never win. `matches` lists the rules that
/// match in each state.
pub(super) fn contests(
    rules: impl Iterator<Item = usize>,
    dfa: &Dfa,
    matches: &[Vec<usize>],
    lexer: &Lexer,
    diagnostics: &mut Diagnostics,
) {
    let example = |state: usize| quoted(&sample::text_reaching(state, dfa, lexer));
    let mut can_win = vec![false; lexer.rules.len()];
    let mut losses = vec![Vec::new(); lexer.rules.len()];
    let mut ties = Vec::new();
    for (state, matched) in matches.iter().enumerate() {
        let Some(winner) = dfa.accept[state] else {
            continue;
        };
        for &rule in matched {
            let (first, second) = (&lexer.rules[winner], &lexer.rules[rule]);
            if first.acts_like(second) {
                can_win[rule] = true;
            } else if first.rank() == second.rank() {
                can_win[rule] = true;
                if !ties.contains(&(winner, rule)) {
                    ties.push((winner, rule));
                    diagnostics.push(tie(first, second, &example(state)));
                }
            } else if losses[rule].iter().all(|&(known, _)| known != winner) {
                losses[rule].push((winner, state));
            }
        }
    }
    for index in rules.filter(|&rule| !can_win[rule]) {
        let rule = &lexer.rules[index];
        let mut error = Diagnostic::error(rule.place, format!("{} can never win", rule.label()));
        for &(winner, state) in losses[index].iter().take(3) {
            let winner = &lexer.rules[winner];
            let why = if winner.priority > rule.priority {
                "has a higher priority"
            } else {
                "is a literal"
            };
            error = error.with_related(
                winner.place,
                format!("{} takes {}, as it {why}", winner.label(), example(state)),
            );
        }
        diagnostics.push(
            match losses[index]
                .iter()
                .map(|&(winner, _)| lexer.rules[winner].priority)
                .max()
            {
                Some(highest) => error
                    .with_detail("every text that it matches goes to another rule")
                    .with_help(format!(
                        "remove it, or give it `#[priority({})]`",
                        highest.saturating_add(1)
                    )),
                None => error
                    .with_detail("it matches no text")
                    .with_help("mend its empty character class"),
            },
        );
    }
}

fn tie(first: &LexRule, second: &LexRule, example: &str) -> Diagnostic {
    let priority = first.priority.saturating_add(1);
    let help = if first.matcher == second.matcher {
        "they are written alike: keep one, and use it in both places".to_owned()
    } else {
        format!(
            "put `#[priority({priority})]` before the declaration of the one that should win, or make them differ"
        )
    };
    Diagnostic::error(
        second.place,
        format!(
            "{} and {} tie: both match {example}",
            first.label(),
            second.label()
        ),
    )
    .with_related(first.place, format!("{} is here", first.label()))
    .with_help(help)
}

/// The error for an automaton that outgrew its budget.
pub(super) fn too_large(rule: &LexRule) -> Diagnostic {
    Diagnostic::error(rule.place, format!("{} makes the lexer too large", rule.label()))
        .with_detail(format!("its automaton is over the budget, which allows up to {MAX_STATES} states"))
        .with_detail(
            "a large count such as `{1000}` does this, and so does a count after a repetition that it overlaps",
        )
        .with_help("write `+` or `*` for the count, and check the length in `=>? { … }`")
        .with_help("or match how the token opens, and leave the rest to a function: `token T = r\"…\" with scan;`")
}

/// Warns of a declared literal that was probably meant as a pattern.
pub(super) fn forgotten_prefix(rule: &LexRule, diagnostics: &mut Diagnostics) {
    let declared = rule.terminal.is_none() || !rule.name.ends_with(['"', '\'']);
    let Some(text) = rule
        .literal()
        .and_then(|text| std::str::from_utf8(text).ok())
    else {
        return;
    };
    if declared
        && has_pattern_idiom(text.as_bytes())
        && regex_syntax::ast::parse::Parser::new().parse(text).is_ok()
    {
        let pattern = text
            .replace('\t', r"\t")
            .replace('\n', r"\n")
            .replace('\r', r"\r");
        let fence = if pattern.contains('"') { "#" } else { "" };
        diagnostics.push(
            Diagnostic::warning(
                rule.place,
                format!("the literal {text:?} looks like a pattern"),
            )
            .with_detail("without `r`, it matches only these very characters")
            .with_help(format!(
                "for a pattern, write `r{fence}\"{pattern}\"{fence}`"
            ))
            .with_help(format!(
                "if the characters are meant, write `r{fence}\"{}\"{fence}`",
                regex_syntax::escape(text)
            )),
        );
    }
}

fn has_pattern_idiom(text: &[u8]) -> bool {
    (0..text.len()).any(|at| match text[at..] {
        [
            b'\\',
            b'd' | b's' | b'w' | b'D' | b'S' | b'W',
            ref rest @ ..,
        ] => !rest.first().is_some_and(u8::is_ascii_alphabetic),
        [b'\\', b'p', b'{', ..] | [b'[', b'^', _, _, ..] => true,
        [low, b'-', high, ref rest @ ..] => {
            low.is_ascii_alphanumeric()
                && high.is_ascii_alphanumeric()
                && text[..at].contains(&b'[')
                && rest.contains(&b']')
        }
        [b']' | b'.', b'+' | b'*', ..] => at > 0 && text[at - 1] != b'.',
        [b' ' | b'\t' | b'\n', b'+' | b'*'] => text[..at].iter().all(u8::is_ascii_whitespace),
        _ => false,
    })
}
