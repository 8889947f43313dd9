//! `rewrite`: another grammar for the same language, which is checked before it is printed.

mod factor;
mod layers;
mod recursion;
#[cfg(test)]
mod tests;
mod text;

pub use recursion::left_recursive_rule;
pub use text::rule_text;

use crate::arguments::Steps;
use crate::bnf::Bnf;
use crate::source::Source;
use crate::subject::{Subject, error_count};
use crate::{Output, check, reject, snippet, tell};
use anyhow::{Result, bail};
use sentential_analysis::lr::Class;
use sentential_analysis::topdown::Method;
use sentential_analysis::{ProductionId, Reason, Sets, TerminalId};
use sentential_compiler::choose::{Analysis, Machine};
use sentential_compiler::diagnostic::{Diagnostic, Severity};
use sentential_compiler::language::{Language, ParserKind};
use sentential_compiler::lower::lower;
use std::collections::{BTreeMap, BTreeSet};

/// By rule, the tokens against which precedence decides whether it ends.
type Ranked = BTreeMap<usize, BTreeSet<TerminalId>>;

pub struct Rewritten<'a> {
    pub bnf: Bnf<'a>,
    /// Whether any rule has changed its shape, beyond sugar.
    pub restructured: bool,
    /// The rules that rely on precedence, which the rewriting has left alone.
    ranked: Ranked,
}

pub fn print(subject: &Subject, steps: Steps, out: &mut Output) -> Result<()> {
    let language = subject.language()?;
    let options = &language.options;
    if options.parser.is_peg() {
        bail!(
            "rewriting would change what ordered choice accepts; to read the rules as BNF, add `--parser default`"
        );
    }
    let rewritten = apply(language, &subject.analyse(language)?, steps).map_err(reject)?;
    if steps.left_factor || steps.left_recursion {
        for rule in rewritten
            .ranked
            .keys()
            .map(|&rule| &rewritten.bnf.rules[rule].label)
        {
            tell(format_args!(
                "warning: `{rule}` stays as it is, since only precedence can say what it accepts"
            ));
        }
    }
    let (result, diagnostics) = write_and_check(subject, &rewritten);
    if options.conflicts.is_some() && result.file.options.conflicts.is_none() {
        tell(
            "warning: `#[conflicts]` is left out, so the result accepts all that the rules describe",
        );
    }
    if result.file.options.parser != options.parser {
        tell(format_args!(
            "note: the result needs the parser `{}`",
            result.file.options.parser
        ));
    }
    out.line(without_idle_greed(&result.source, &diagnostics))?;
    if error_count(&diagnostics) > 0 {
        Err(snippet::reject_all(&result.source, &diagnostics))
    } else {
        Ok(())
    }
}

/// The result under the original's parser or, since rewriting can leave a class, under the first
/// that takes it.
fn write_and_check(subject: &Subject, rewritten: &Rewritten) -> (Subject, Vec<Diagnostic>) {
    let attempt = |parser, conflicts| {
        let result =
            Subject::from_text(&text::grammar(&subject.file, rewritten, parser, conflicts));
        let (_, diagnostics) = result.check();
        (result, diagnostics)
    };
    let options = &subject.file.options;
    let first = attempt(
        options.parser,
        options.conflicts.filter(|_| !rewritten.restructured),
    );
    if error_count(&first.1) == 0 {
        return first;
    }
    let adaptive = ParserKind::TopDown {
        method: Method::Adaptive,
        table: false,
    };
    let others = [
        ParserKind::Default,
        ParserKind::BottomUp(Class::Minimal(2)),
        adaptive,
    ];
    let others = others
        .into_iter()
        .filter(|&parser| parser != options.parser);
    others
        .map(|parser| attempt(parser, None))
        .find(|(_, diagnostics)| error_count(diagnostics) == 0)
        .unwrap_or(first)
}

/// Every alternative inherits its rule's `#[greedy]`, and the macro would warn of those that have
/// no use for it.
fn without_idle_greed(source: &Source, diagnostics: &[Diagnostic]) -> String {
    let mut text = source.text.clone();
    for warning in diagnostics
        .iter()
        .rev()
        .filter(|diagnostic| diagnostic.severity == Severity::Warning)
    {
        let range = snippet::bytes(source, warning.place);
        if source.text[range.clone()] == *"#[greedy]" {
            text.replace_range(range.start..=range.end, "");
        }
    }
    text
}

/// Takes the steps, in the one order in which none undoes another.
pub fn apply<'a>(
    language: &'a Language,
    analysis: &Analysis,
    steps: Steps,
) -> Result<Rewritten<'a>, String> {
    // Inlining that did not end the conflicts would only make the result longer.
    let is_futile = analysis.parser.machine.has_conflicts() && language.options.conflicts.is_none();
    let written = if is_futile {
        lower(language).ok()
    } else {
        None
    };
    let (mut bnf, mut ranked) = (
        Bnf::new(language, written.as_ref().unwrap_or(&analysis.lowered)),
        Ranked::new(),
    );
    for (terminal, production) in settled_by_precedence(analysis) {
        ranked
            .entry(analysis.lowered.grammar.production(production).lhs.index())
            .or_default()
            .insert(terminal);
    }
    let lasting = language
        .rule_ids()
        .filter(|rule| language.rule(*rule).inline.is_none() || language.entries.contains(rule));
    bnf.keep_reachable(lasting.map(|rule| rule.index()));
    if steps.reduce || steps.left_recursion {
        reduce(&mut bnf)?;
    }
    let mut restructured = false;
    if steps.left_recursion || steps.left_factor {
        restructured |= layers::separate(&mut bnf, &mut ranked);
    }
    let as_written = matches!(
        analysis.parser.kind,
        ParserKind::TopDown {
            method: Method::Ll {
                as_written: true,
                ..
            },
            ..
        }
    );
    if steps.left_recursion || steps.left_factor || as_written {
        bnf.turn_lists();
    }
    if steps.left_recursion {
        restructured |= recursion::remove(&mut bnf, &ranked)?;
        reduce(&mut bnf)?;
    }
    if steps.left_factor {
        restructured |= factor::left_factor(&mut bnf, &ranked);
    }
    Ok(Rewritten {
        bnf,
        restructured,
        ranked,
    })
}

fn settled_by_precedence(analysis: &Analysis) -> Vec<(TerminalId, ProductionId)> {
    let all = match (check::automaton(analysis), &analysis.parser.machine) {
        (None, Machine::TopDown(plan)) => plan.settlements.clone(),
        (automaton, _) => {
            let settlements = automaton
                .into_iter()
                .flat_map(|automaton| &automaton.settlements);
            settlements
                .map(|settled| (settled.terminal, settled.production, settled.reason))
                .collect()
        }
    };
    all.into_iter()
        .filter(|settled| settled.2 == Reason::Precedence)
        .map(|settled| (settled.0, settled.1))
        .collect()
}

/// Removes what derives no sentence, and then what no entry leads to.
fn reduce(bnf: &mut Bnf) -> Result<(), String> {
    let sets = Sets::new(&bnf.grammar());
    if let Some(empty) = bnf.entries.iter().find(|&&entry| !sets.productive(entry)) {
        return Err(format!(
            "`{}` matches no finite input, so no rule is left of it",
            bnf.rules[empty.index()].label
        ));
    }
    for rule in &mut bnf.rules {
        rule.alternatives
            .retain(|alternative| sets.all_productive(&alternative.symbols));
    }
    bnf.keep_reachable(bnf.entries.clone().into_iter().map(|entry| entry.index()));
    Ok(())
}
