//! Infix alternatives that have one level on their left and another on their right.
//!
//! ```text
//! left "in";    left "+";    right "not";
//! e ::= e "+" e | #[prec("in")] e "not" "in" e | "not" e | NAME;
//! ```
//!
//! The level of an alternative counts only once it has been read. After `a + b`, it is the token
//! `"not"` that competes with the sum, so `a + b not in c` is read as `a + (b not in c)`.

use super::finding::SHOWN;
use super::fix::{Baseline, Realignment, Sample};
use super::subject::Subject;
use crate::diagnostic::{Diagnostic, Diagnostics, Fix};
use sentential_analysis::{
    NonterminalId, NonterminalKind, Precedence, ProductionId, Reason, Ruling, Symbol, TerminalId,
};

/// An operator that groups in another way than its level says.
#[derive(Clone, Copy)]
struct Mismatch {
    production: ProductionId,
    /// Its first token.
    terminal: TerminalId,
    /// Two operators in a row that show it. One of them is `production`.
    pair: [ProductionId; 2],
    /// The rule between the two.
    operand: NonterminalId,
}

pub(super) fn check(subject: Subject, diagnostics: &mut Diagnostics) {
    let mismatches = mismatches(subject);
    if mismatches.is_empty() {
        return;
    }

    let baseline = Baseline::new(subject, None);
    for &mismatch in mismatches.iter().take(SHOWN) {
        diagnostics.push(warning(&baseline, mismatch));
    }
}

/// At most one for each alternative.
fn mismatches(subject: Subject) -> Vec<Mismatch> {
    let grammar = subject.grammar();
    let mut found: Vec<Mismatch> = Vec::new();

    for id in grammar.production_ids() {
        let production = grammar.production(id);
        let (Some(level), &[left @ Symbol::Nonterminal(operand), second, .., right]) =
            (production.precedence, &production.rhs[..])
        else {
            continue;
        };
        let is_known = |it: &Mismatch| subject.written(it.production) == subject.written(id);
        if left != right
            || left == second
            || grammar.kind(operand) != NonterminalKind::Rule
            || found.iter().any(is_known)
        {
            continue;
        }

        // The alternative is infix. A first token of another level is harmless unless some
        // neighbouring operator groups differently for it.
        let associativity = subject.language.levels[level as usize - 1].associativity;
        let own = Precedence {
            level,
            associativity,
        };
        let (first_tokens, _) = subject.analysis.sets.first_of(&production.rhs[1..]);
        let mut others = first_tokens
            .iter()
            .filter(|&it| grammar.precedence(it) != Some(own));

        found.extend(others.find_map(|terminal| {
            let after = misread_after(subject, operand, terminal, own).map(|earlier| [earlier, id]);
            let pair = after.or_else(|| Some([id, misread_before(subject, id, terminal)?]))?;
            Some(Mismatch {
                production: id,
                terminal,
                pair,
                operand,
            })
        }));
    }

    found
}

/// An operator against which `terminal` wins and the level `own` would lose, or the reverse.
fn misread_after(
    subject: Subject,
    operand: NonterminalId,
    terminal: TerminalId,
    own: Precedence,
) -> Option<ProductionId> {
    let grammar = subject.grammar();
    let differs = |earlier: ProductionId| {
        let production = grammar.production(earlier);
        let meant = production.precedence.and_then(|level| own.against(level));

        production.rhs.last() == Some(&Symbol::Nonterminal(operand))
            && are_opposite(grammar.ruling(terminal, earlier), meant)
    };

    // The shortest makes the plainest example.
    let settlements = subject.settlements().into_iter();
    settlements
        .filter(|&(token, earlier, reason)| {
            token == terminal && reason == Reason::Precedence && differs(earlier)
        })
        .map(|(_, earlier, _)| earlier)
        .min_by_key(|&earlier| grammar.production(earlier).rhs.len().abs_diff(3))
}

/// An operator against which `production` wins and the level of its first token would lose, or the
/// reverse. A `#[prec]` says that this is meant.
fn misread_before(
    subject: Subject,
    production: ProductionId,
    first: TerminalId,
) -> Option<ProductionId> {
    let grammar = subject.grammar();
    let level = grammar.precedence(first)?.level;
    if subject
        .language
        .alternative(subject.written(production))
        .prec
        .is_some()
    {
        return None;
    }

    let operand = grammar.production(production).rhs[0];
    let mut settlements = subject.settlements().into_iter();
    settlements.find_map(|(token, ended, _)| {
        let meant = grammar.precedence(token)?.against(level);
        if ended != production || !are_opposite(grammar.ruling(token, ended), meant) {
            return None;
        }

        let start = [operand, Symbol::Terminal(token)];
        grammar
            .production_ids()
            .find(|&it| grammar.production(it).rhs.starts_with(&start))
    })
}

fn are_opposite(one: Option<Ruling>, other: Option<Ruling>) -> bool {
    let groups = |ruling| matches!(ruling, Some(Ruling::Shift | Ruling::Reduce));
    one != other && groups(one) && groups(other)
}

fn warning(baseline: &Baseline, mismatch: Mismatch) -> Diagnostic {
    let subject = baseline.subject;
    let grammar = subject.grammar();
    let alternative = subject.written(mismatch.production);
    let token = subject.token_name(mismatch.terminal);

    let headline = format!(
        "{} has another level than its first token",
        subject.quote(alternative)
    );
    let mut warning = Diagnostic::warning(subject.place(alternative), headline);
    if let Some(example) = example(baseline, mismatch, subject) {
        warning = warning.with_detail(format!("example: {example}"));
    }
    warning = warning.with_detail(format!(
        "the level of {token} decides what it takes on its left, and its own what on its right"
    ));

    let levels = [
        (
            grammar.precedence(mismatch.terminal).map(|it| it.level),
            format!("the level of {token}"),
        ),
        (
            grammar.production(mismatch.production).precedence,
            "the level of the alternative".to_owned(),
        ),
    ];
    for (level, label) in levels {
        let line = level.expect("both took part in a settlement") as usize - 1;
        warning = warning.with_related(subject.language.levels[line].place, label);
    }

    match fix(baseline, mismatch) {
        Some(fix) => warning.with_fix(fix),
        None => warning.with_help(format!(
            "give {token} and the alternative one level, and other uses of {token} a `#[prec]`"
        )),
    }
}

/// The two operators in a row, as the parser of `reader` groups them.
fn example(baseline: &Baseline, mismatch: Mismatch, reader: Subject) -> Option<String> {
    let subject = baseline.subject;
    let [earlier, later] = mismatch.pair;
    let rhs = |id| &subject.grammar().production(id).rhs;
    let symbols = [&rhs(earlier)[..], &rhs(later)[1..]].concat();

    // The phrase is in the subject's own BNF, and any automaton of that can spell it.
    let borrowed = subject.borrowed_automaton();
    let explainer = subject.explainer(subject.automaton().or(borrowed.as_ref())?);
    let sample = Sample::new(subject, &explainer, mismatch.operand, &symbols)?;
    let bracketed = sample.bracketed(reader, &[earlier, later].map(|it| subject.written(it)))?;
    Some(format!("{} is read as {bracketed}", sample.text(subject)))
}

fn fix(baseline: &Baseline, mismatch: Mismatch) -> Option<Fix> {
    let subject = baseline.subject;
    let realignment = Realignment::new(subject, mismatch.production, mismatch.terminal)?;
    let trial = baseline.trial(&|language| realignment.apply(language))?;
    let changed = trial.rebuilt.subject(subject);

    let alternative = subject.written(mismatch.production);
    let remains = mismatches(changed)
        .iter()
        .any(|it| changed.written(it.production) == alternative);
    if remains || !trial.harmless || baseline.lost_sentence(&trial, &[]).is_some() {
        return None;
    }

    let mut fix = realignment
        .fix(subject.language)
        .checked("both have one level, and no conflict is added");
    let before = example(baseline, mismatch, subject);
    let after = example(baseline, mismatch, changed).filter(|it| Some(it) != before.as_ref());
    fix.notes.extend(after.map(|it| format!("then {it}")));

    Some(fix)
}
