//! Switches and `!x` that do nothing, that leave nothing, or that cannot be tested.

use super::subject::Subject;
use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::language::{AlternativeId, Sugar, SwitchSet};
use crate::lower::{Lowered, Source, excluded_by, lower_without_precedence};
use sentential_analysis::sorted::SortedSet;
use sentential_analysis::{NonterminalId, Sets, Symbol, TerminalId};

/// Reports the entry rules that match nothing because of switches and `!x`, and the prefixes that
/// can end in a `!x`. Warns of alternatives that match nothing, and of tests and switches that
/// change nothing.
pub(super) fn check(subject: Subject, diagnostics: &mut Diagnostics) {
    let language = subject.language;
    let is_exclusion = |&source: &Source| excluded_by(language, source).is_some();
    if language.switches.is_empty() && !subject.analysis.lowered.sources.iter().any(is_exclusion) {
        return;
    }

    // In this grammar every alternative is on, and every `!x` matches the empty text.
    let written = lower_without_precedence(language);
    let written_sets = Sets::new(&written.grammar);

    untested_switches(subject, diagnostics);
    let refused = exclusions_that_end_prefixes(subject, &written, &written_sets, diagnostics);
    needless_exclusions(subject, &written, &written_sets, refused, diagnostics);
    lost_alternatives(subject, &written, &written_sets, diagnostics);

    for &rule in &language.entries {
        if !subject.analysis.sets.productive(NonterminalId(rule.0)) {
            let rule = language.rule(rule);
            let headline = format!("entry rule `{}` matches no input", rule.name);
            let error = Diagnostic::error(rule.place, headline)
                .with_detail("an `#[if]` or a `!` rules out every way to read it")
                .with_help("switches are off at an entry; turn one on as in `rule<+Name>`");
            diagnostics.push(error);
        }
    }
}

fn untested_switches(subject: Subject, diagnostics: &mut Diagnostics) {
    let language = subject.language;
    let mut tested: SwitchSet = 0;
    for (_, alternative) in language.alternatives() {
        tested |= alternative.condition.named();
    }

    let mut turned_on: SwitchSet = 0;
    for sugar in &language.sugar {
        if let Sugar::Switched { settings, .. } = sugar {
            turned_on |= settings.on;
        }
    }

    for (index, switch) in language.switches.iter().enumerate() {
        let name = &switch.name;
        let warning = if tested >> index & 1 == 0 {
            Diagnostic::warning(switch.place, format!("switch `{name}` is never tested")).with_help(
                format!("put `#[if({name})]` before an alternative, or remove it"),
            )
        } else if turned_on >> index & 1 == 0 {
            Diagnostic::warning(switch.place, format!("switch `{name}` is never turned on"))
                .with_help(format!(
                    "use a rule as `rule<+{name}>`, or remove the switch"
                ))
        } else {
            continue;
        };
        diagnostics.push(warning);
    }
}

/// Some `!x`, each with the alternative in which it stands.
type Tests = SortedSet<(AlternativeId, NonterminalId)>;

/// Reports and returns each `!x` that can be the last thing in a `#[prefix]` entry. Such an entry
/// takes a token that cannot continue it for the end of the input, which passes every `!x`.
fn exclusions_that_end_prefixes(
    subject: Subject,
    written: &Lowered,
    sets: &Sets,
    diagnostics: &mut Diagnostics,
) -> Tests {
    let language = subject.language;
    let mut reported = Tests::new();
    for &entry in &language.entries {
        let rule = language.rule(entry);
        let Some(prefix) = rule.prefix else {
            continue;
        };

        for (alternative, last) in last_nonterminals(written, sets, NonterminalId(entry.0)) {
            if excluded_by(language, written.source(last)).is_some()
                && reported.insert((alternative, last))
            {
                let text = written.name(language, last);
                let headline = format!("`{text}` cannot be tested at the end of a prefix");
                let error = Diagnostic::error(subject.place(alternative), headline)
                    .with_detail("a prefix can stop here, whatever the rest begins with")
                    .with_related(prefix, format!("`{}` is a prefix", rule.name))
                    .with_help(format!(
                        "remove `{text}`, and test the rest that is returned"
                    ))
                    .with_help(format!(
                        "or end `{}` with a token that closes it",
                        rule.name
                    ))
                    .with_help("or use `#[parser(peg)]`, whose tests look into the rest");
                diagnostics.push(error);
            }
        }
    }
    reported
}

/// The nonterminals after which `start` can end, each with the alternative in which it stands.
fn last_nonterminals(
    written: &Lowered,
    sets: &Sets,
    start: NonterminalId,
) -> Vec<(AlternativeId, NonterminalId)> {
    let grammar = &written.grammar;
    let mut found = Vec::new();
    let mut seen = vec![false; grammar.nonterminal_count()];
    let mut pending = vec![start];
    while let Some(nonterminal) = pending.pop() {
        if std::mem::replace(&mut seen[nonterminal.index()], true) {
            continue;
        }

        for &id in grammar.productions_of(nonterminal) {
            for &symbol in grammar.production(id).rhs.iter().rev() {
                let Symbol::Nonterminal(last) = symbol else {
                    break;
                };
                found.push((written.origin(id).alternative, last));
                pending.push(last);
                if !sets.nullable(last) {
                    break;
                }
            }
        }
    }
    found
}

/// Warns of a `!x` before which `x` could not come anyway, which may be a `"!"` without its quotes.
/// It passes over those that are `reported` already.
fn needless_exclusions(
    subject: Subject,
    written: &Lowered,
    sets: &Sets,
    mut reported: Tests,
    diagnostics: &mut Diagnostics,
) {
    // The contextual lexer lets such a token compete, so the test does something all the same.
    let language = subject.language;
    if language.is_contextual() {
        return;
    }

    for id in written.grammar.production_ids() {
        let production = written.grammar.production(id);
        for (position, &symbol) in production.rhs.iter().enumerate() {
            let Symbol::Nonterminal(test) = symbol else {
                continue;
            };
            let source = written.source(test);
            let Some(excluded) = excluded_by(language, source) else {
                continue;
            };

            let (mut next, can_end) = sets.first_of(&production.rhs[position + 1..]);
            if can_end {
                next.union_with(sets.follow(production.lhs));
            }

            // One use of a template may need a test that another does not.
            let alternative = written.origin(id).alternative;
            let can_come = |&terminal: &TerminalId| next.contains(terminal);
            if sets.reachable(production.lhs)
                && language.rule(alternative.rule).arguments.is_empty()
                && !excluded.iter().any(can_come)
                && reported.insert((alternative, test))
            {
                let text = written.name(language, test);
                let headline = format!("`{text}` rules out nothing");
                let warning = Diagnostic::warning(subject.place(alternative), headline)
                    .with_detail("what it tests for cannot come there anyway")
                    .with_help("remove it; to match a `!`, quote it: `\"!\"`");
                diagnostics.push(warning);
            }
        }
    }
}

fn lost_alternatives(
    subject: Subject,
    written: &Lowered,
    written_sets: &Sets,
    diagnostics: &mut Diagnostics,
) {
    let analysis = subject.analysis;
    let live = live_alternatives(&analysis.lowered, &analysis.sets);

    // A rule of which nothing is left is lost with its users, or else makes them lost. Either way
    // one warning is enough, at an alternative that has a condition of its own.
    for id in live_alternatives(written, written_sets) {
        let alternative = subject.language.alternative(id);
        let has_live_sibling = live.iter().any(|other| other.rule == id.rule);
        let is_conditional = alternative.condition.named() != 0;
        let is_template = !subject.language.rule(id.rule).arguments.is_empty();
        if live.contains(&id) || is_template || !has_live_sibling && !is_conditional {
            continue;
        }

        let headline = format!("{} can never match", subject.quote(id));
        let warning = Diagnostic::warning(alternative.place, headline)
            .with_detail("wherever its rule is used, an `#[if]` or a `!` rules it out")
            .with_help("remove it, or change the condition");
        diagnostics.push(warning);
    }
}

/// The alternatives that have a production which is reachable and derives some text.
fn live_alternatives(lowered: &Lowered, sets: &Sets) -> SortedSet<AlternativeId> {
    let grammar = &lowered.grammar;
    let is_live = |&id: &_| {
        let production = grammar.production(id);
        sets.reachable(production.lhs) && sets.all_productive(&production.rhs)
    };

    let live = grammar.production_ids().filter(is_live);
    live.flat_map(|id| lowered.alternatives_in(id)).collect()
}
