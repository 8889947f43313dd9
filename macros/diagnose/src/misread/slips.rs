//! Options that do less, or more, than they seem to.

use super::scene::Scene;
use super::trial::{Faults, Trial};
use crate::diagnostic::{Diagnostic, Diagnostics, Edit, Fix};
use crate::language::Matcher;
use crate::lexer::{START, unfolded_letter};
use crate::wording::{listed, raw_literal};

const BYTE_ORDER_MARK: [u32; 3] = [0xEF, 0xBB, 0xBF];

/// A rule for a first token that could match a byte-order mark. The plain lexer skips the mark,
/// also in bytes of which nothing else is skipped, and where it may well be data.
pub(super) fn takes_byte_order_mark(scene: Scene) -> Option<usize> {
    let lexer = scene.lexer;
    if lexer.contextual || !lexer.bytes || scene.language.options.no_skip.is_none() {
        return None;
    }

    let is_first = |rule: usize| {
        let mut entries = scene.rules.grammar.entries().iter();
        let token = scene.rule(rule).terminal;
        entries.any(|it| {
            token.is_some_and(|token| scene.holds(scene.rules.sets.first(it.nonterminal), token))
        })
    };

    // A token may match a part of the mark or all of it, or else begin with it and go on.
    let inside = lexer
        .matches(0, &BYTE_ORDER_MARK)
        .into_iter()
        .map(|it| it.rule)
        .find(|&it| is_first(it));

    let dfa = &lexer.modes[0].dfa;
    let after = BYTE_ORDER_MARK
        .iter()
        .fold(START, |state, &byte| dfa.step(state, byte));
    inside.or_else(|| Some(dfa.nearest(&is_first)[after]?.rule))
}

pub(super) fn report_byte_order_mark(index: usize, trial: &Trial) -> Diagnostic {
    let rule = trial.scene.rule(index);
    let headline = format!(
        "a byte-order mark is skipped, although {} can match it",
        rule.label()
    );
    let warning = Diagnostic::warning(rule.place, headline)
        .with_detail(r#"data that starts with b"\xef\xbb\xbf" loses those three bytes"#);

    match trial.switch().filter(|switch| switch.faults.errors() == 0) {
        Some(switch) => {
            warning.with_fix(switch.fix(trial, "it skips the mark only if no token matches"))
        }
        None => warning.with_help("`#[lexer(contextual)]` skips the mark only if no token matches"),
    }
}

/// Warns of letters beyond ASCII in tokens that ignore case.
pub(super) fn unfolded_letters(scene: Scene, diagnostics: &mut Diagnostics) {
    let mut literals = Vec::new();
    for (index, rule) in scene.lexer.rules.iter().enumerate() {
        let Some(letter) = unfolded_letter(rule).filter(|_| !rule.is_exception) else {
            continue;
        };
        let headline = format!(
            "`#[ignore_case]` leaves `{letter}` in {} alone",
            rule.label()
        );
        let warning = Diagnostic::warning(rule.place, headline)
            .with_detail("only ASCII letters match in either case");

        match &rule.matcher {
            Matcher::Pattern(pattern) => {
                diagnostics.push(warning.with_fix(folded(scene, index, pattern)))
            }
            Matcher::Literal(_) => literals.push((rule, warning)),
        }
    }

    // A language in another script has this in every keyword, and one report is enough.
    let others: Vec<_> = literals
        .iter()
        .skip(1)
        .map(|(rule, _)| rule.name.clone())
        .collect();
    if let Some((rule, mut warning)) = literals.into_iter().next() {
        if !others.is_empty() {
            warning = warning.with_detail(format!("the same goes for {}", listed(others)));
        }
        let escaped = regex_syntax::escape(&String::from_utf8_lossy(rule.text()));
        let pattern = raw_literal(&format!("(?i){escaped}"));
        diagnostics.push(warning.with_help(format!(
            "for every case, declare a pattern and write `_:WORD` in the rules\n\
             #[priority(1)] token WORD = {pattern};"
        )));
    }
}

fn folded(scene: Scene, index: usize, pattern: &str) -> Fix {
    let pattern = format!("(?i){pattern}");
    let edit = Edit::Replace {
        place: scene.rule(index).place,
        text: raw_literal(&pattern),
    };
    let fix = Fix::new("let `(?i)` fold every letter", vec![edit]);

    // Rules name a token without a name by its pattern, so that cannot change in one place.
    let is_named =
        !scene.rule(index).name.ends_with(['"', '#']) || scene.rule(index).terminal.is_none();
    let faults = Faults::default();
    let after = Trial::new(scene, &faults).attempt(&|spec| {
        spec.rules[index].matcher = Matcher::Pattern(pattern.clone());
    });
    match after {
        Some(after) if is_named && after.faults.errors() == 0 => fix.checked("it causes no tie"),
        _ => fix,
    }
}
