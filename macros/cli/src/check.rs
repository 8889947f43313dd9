//! `check`: the macro's diagnostics, for people or as JSON.

use crate::names::count;
use crate::output::{Output, Rejected};
use crate::snippet;
use crate::source::Source;
use crate::subject::{Subject, error_count};
use anyhow::Result;
use sentential_analysis::lr::Automaton;
use sentential_compiler::choose::{Analysis, Machine};
use sentential_compiler::diagnostic::{Diagnostic, Fix, Place, Replacement, Severity};
use sentential_compiler::emit::Execution;
use serde_json::{Value, json};

pub fn print(subject: &Subject, as_json: bool, out: &mut Output) -> Result<()> {
    let (checked, diagnostics) = subject.check();
    let analysis = checked
        .as_ref()
        .and_then(|checked| checked.analysis.as_ref());

    let sound = checked.as_ref().filter(|_| error_count(&diagnostics) == 0);
    let execution = sound.and_then(|it| {
        let analysis = it.analysis.as_ref()?;
        Some(Execution::of(&it.language, analysis, it.lexer.as_ref()))
    });

    if as_json {
        let mut result = result_json(&subject.source, analysis, &diagnostics);
        result["path"] = json!(execution.as_ref().map(path_json));
        out.line(format_args!("{result:#}"))?;
    } else {
        for diagnostic in &diagnostics {
            out.line(snippet::render(&subject.source, diagnostic, out.colour) + "\n")?;
        }
        for condition in &subject.file.conditions {
            let answer = if condition.holds { "on" } else { "off" };
            out.line(format_args!(
                "note: `cfg({})` is taken as {answer}",
                condition.predicate
            ))?;
        }

        let summary = summary(analysis, &diagnostics);
        out.line(format_args!("{}: {summary}", subject.name()))?;
        if let Some(execution) = &execution {
            out.line(path(execution))?;
        }
    }

    if error_count(&diagnostics) > 0 {
        return Err(Rejected.into());
    }
    Ok(())
}

/// How the parser runs, on one line.
fn path(execution: &Execution) -> String {
    let mut how = match &execution.table_reason {
        None => "code".to_owned(),
        Some(reason) => format!("tables, since {reason}"),
    };
    if execution.is_scouted {
        how += "; a second parser runs ahead to find the tokens";
    }

    match execution.run_time_decisions {
        0 => format!("path: {how}"),
        some => format!("path: {how}; {} left to run time", count(some, "decision")),
    }
}

fn path_json(execution: &Execution) -> Value {
    json!({
        "code": execution.table_reason.is_none(),
        "run_time_decisions": execution.run_time_decisions,
    })
}

/// The LR automaton that judged the grammar, even where the default then picked `ll`.
pub fn automaton(analysis: &Analysis) -> Option<&Automaton> {
    match &analysis.parser.machine {
        Machine::BottomUp(automaton) => Some(automaton),
        Machine::TopDown(_) => analysis.superseded.as_ref(),
    }
}

/// The numbers of errors and warnings, such as `ok, 1 warning`.
pub fn verdict(diagnostics: &[Diagnostic]) -> String {
    let errors = error_count(diagnostics);
    let warnings = diagnostics.len() - errors;

    let mut verdict = match errors {
        0 => "ok".to_owned(),
        _ => count(errors, "error"),
    };
    if warnings > 0 {
        verdict += &format!(", {}", count(warnings, "warning"));
    }
    verdict
}

/// The verdict and the parser, on one line.
pub fn summary(analysis: Option<&Analysis>, diagnostics: &[Diagnostic]) -> String {
    let verdict = verdict(diagnostics);
    let Some(Analysis { parser, .. }) = analysis else {
        return verdict;
    };

    let kind = parser.kind;
    match &parser.machine {
        Machine::BottomUp(automaton) => format!("{verdict}; parser {kind}, {}", size(automaton)),
        Machine::TopDown(_) => format!("{verdict}; parser {kind}"),
    }
}

/// The numbers of states and of conflicts.
pub fn size(automaton: &Automaton) -> String {
    let (shift_reduce, reduce_reduce) = automaton.conflict_counts();

    let mut parts = vec![count(automaton.states.len(), "state")];
    if shift_reduce > 0 {
        parts.push(count(shift_reduce, "shift/reduce conflict"));
    }
    if reduce_reduce > 0 {
        parts.push(count(reduce_reduce, "reduce/reduce conflict"));
    }
    parts.join(", ")
}

fn result_json(source: &Source, analysis: Option<&Analysis>, diagnostics: &[Diagnostic]) -> Value {
    let automaton = analysis.and_then(automaton);
    let (shift_reduce, reduce_reduce) = automaton.map(Automaton::conflict_counts).unzip();
    let diagnostics = diagnostics.iter().map(|it| diagnostic_json(source, it));

    json!({
        "parser": analysis.map(|analysis| analysis.parser.kind.to_string()),
        "states": automaton.map(|automaton| automaton.states.len()),
        "shift_reduce": shift_reduce,
        "reduce_reduce": reduce_reduce,
        "diagnostics": diagnostics.collect::<Value>(),
    })
}

fn diagnostic_json(source: &Source, diagnostic: &Diagnostic) -> Value {
    let severity = match diagnostic.severity {
        Severity::Error => "error",
        Severity::Warning => "warning",
    };
    let related = diagnostic
        .related
        .iter()
        .map(|(place, label)| located(label, *place));
    let fixes = diagnostic.fixes.iter().map(|fix| fix_json(source, fix));

    let mut value = located(&diagnostic.headline, diagnostic.place);
    value["severity"] = json!(severity);
    value["details"] = json!(diagnostic.details);
    value["related"] = related.collect();
    value["help"] = json!(diagnostic.help);
    value["fixes"] = fixes.collect();
    value["rendered"] = json!(snippet::render(source, diagnostic, false));
    value
}

fn fix_json(source: &Source, fix: &Fix) -> Value {
    let replacements = fix.replacements(&source.text);
    let edits = replacements.iter().map(|it| edit_json(source, it));

    json!({
        "description": fix.description,
        "checked": fix.is_checked(),
        "help": fix.help(),
        "edits": edits.collect::<Value>(),
    })
}

/// An edit has its place twice: editors want lines and columns, and scripts want bytes.
fn edit_json(source: &Source, replacement: &Replacement) -> Value {
    let (line, column) = source.line_column(replacement.range.start);
    let (end_line, end_column) = source.line_column(replacement.range.end);
    let Replacement { range, text } = source.in_file(replacement);

    json!({
        "text": text,
        "line": line,
        "column": column,
        "end_line": end_line,
        "end_column": end_column,
        "byte_start": range.start,
        "byte_end": range.end,
    })
}

fn located(message: &str, place: Place) -> Value {
    let start = place.first.start();
    let end = place.last.end();

    json!({
        "message": message,
        "line": start.line,
        "column": start.column + 1,
        "end_line": end.line,
        "end_column": end.column + 1,
    })
}
