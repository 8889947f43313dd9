//! `check`: the macro's diagnostics, for people or as JSON.

use crate::names::count;
use crate::subject::{Subject, error_count};
use crate::{Output, Rejected, snippet};
use anyhow::Result;
use sentential_analysis::lr::Automaton;
use sentential_compiler::choose::{Analysis, Machine};
use sentential_compiler::diagnostic::{Diagnostic, Place, Severity};
use serde_json::{Value, json};

pub fn print(subject: &Subject, as_json: bool, out: &mut Output) -> Result<()> {
    let (checked, diagnostics) = subject.check();
    let analysis = checked
        .as_ref()
        .and_then(|checked| checked.analysis.as_ref());
    let text = if as_json {
        let counts = analysis.and_then(automaton).map(Automaton::conflict_counts);
        let result = json!({
            "parser": analysis.map(|analysis| analysis.parser.kind.to_string()),
            "states": analysis.and_then(automaton).map(|automaton| automaton.states.len()),
            "shift_reduce": counts.map(|counts| counts.0),
            "reduce_reduce": counts.map(|counts| counts.1),
            "diagnostics": diagnostics.iter().map(|diagnostic| to_json(subject, diagnostic)).collect::<Value>(),
        });
        format!("{result:#}")
    } else {
        let shown = diagnostics
            .iter()
            .map(|diagnostic| snippet::render(&subject.source, diagnostic, out.colour));
        let last = format!("{}: {}", subject.name(), summary(analysis, &diagnostics));
        shown.chain([last]).collect::<Vec<_>>().join("\n\n")
    };
    // A reader that stops early must not turn errors into success.
    let printed = out.line(text);
    if error_count(&diagnostics) > 0 {
        Err(Rejected.into())
    } else {
        printed
    }
}

/// The LR automaton that judged the grammar, even where the default then picked `ll`.
pub fn automaton(analysis: &Analysis) -> Option<&Automaton> {
    match &analysis.parser.machine {
        Machine::BottomUp(automaton) => Some(automaton),
        Machine::TopDown(_) => analysis.superseded.as_ref(),
    }
}

/// The verdict and the parser, on one line.
pub fn summary(analysis: Option<&Analysis>, diagnostics: &[Diagnostic]) -> String {
    let errors = error_count(diagnostics);
    let mut verdict = if errors == 0 {
        "ok".to_owned()
    } else {
        count(errors, "error")
    };
    if diagnostics.len() > errors {
        verdict += &format!(", {}", count(diagnostics.len() - errors, "warning"));
    }
    match analysis.map(|analysis| (analysis.parser.kind, &analysis.parser.machine)) {
        Some((name, Machine::BottomUp(automaton))) => {
            format!("{verdict}; parser {name}, {}", size(automaton))
        }
        Some((name, Machine::TopDown(_))) => format!("{verdict}; parser {name}"),
        None => verdict,
    }
}

/// The numbers of states and of conflicts.
pub fn size(automaton: &Automaton) -> String {
    let (shift_reduce, reduce_reduce) = automaton.conflict_counts();
    let conflicts = [
        (shift_reduce, "shift/reduce conflict"),
        (reduce_reduce, "reduce/reduce conflict"),
    ];
    let parts = [(automaton.states.len(), "state")]
        .into_iter()
        .chain(conflicts)
        .filter(|&(number, _)| number > 0);
    parts
        .map(|(number, noun)| count(number, noun))
        .collect::<Vec<_>>()
        .join(", ")
}

fn to_json(subject: &Subject, diagnostic: &Diagnostic) -> Value {
    let mut value = located(&diagnostic.headline, diagnostic.place);
    value["severity"] = json!(if diagnostic.severity == Severity::Error {
        "error"
    } else {
        "warning"
    });
    value["details"] = json!(diagnostic.details);
    value["related"] = diagnostic
        .related
        .iter()
        .map(|(place, label)| located(label, *place))
        .collect();
    value["help"] = json!(diagnostic.help);
    value["rendered"] = json!(snippet::render(&subject.source, diagnostic, false));
    value
}

fn located(message: &str, place: Place) -> Value {
    let (start, end) = (place.first.start(), place.last.end());
    json!({
        "message": message,
        "line": start.line,
        "column": start.column + 1,
        "end_line": end.line,
        "end_column": end.column + 1,
    })
}
