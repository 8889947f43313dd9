//! `report`: one HTML page that needs no other file. All text of the grammar reaches it through
//! [`escape`].

mod railroads;
mod states;
mod trees;

use crate::sets::{self, Facts};
use crate::sheet::{Cell, Sheet};
use crate::subject::Subject;
use crate::{Output, check, classify, snippet, table};
use anyhow::{Context, Result, bail};
use sentential_compiler::choose::{Analysis, Machine};
use sentential_compiler::diagnose;
use sentential_compiler::diagnostic::Diagnostic;
use sentential_compiler::language::Language;
use sentential_compiler::lexer::Lexer;
use std::path::Path;

/// A longer cell is folded, and shows this many characters until it is opened.
const FOLDED: usize = 120;

pub fn write(subject: &Subject, path: &Path, out: &mut Output) -> Result<()> {
    if path.canonicalize().is_ok_and(|path| {
        Path::new(&subject.source.name)
            .canonicalize()
            .is_ok_and(|it| it == path)
    }) {
        bail!("the report would replace the grammar; give `-o` another file");
    }
    let page = page(subject)?;
    if path == Path::new("-") {
        return out.line(page);
    }
    std::fs::write(path, page + "\n").with_context(|| format!("cannot write {}", path.display()))
}

fn page(subject: &Subject) -> Result<String> {
    let language = subject.language()?;
    let (checked, mut diagnostics) = subject.check();
    let checked = checked.expect("a grammar that has a language has tokens");
    let analysis = checked.analysis.as_ref();
    let summary = check::summary(analysis, &diagnostics);
    let conflicts = analysis.map(|it| {
        conflicts(
            subject,
            &checked.language,
            it,
            checked.lexer.as_ref(),
            &mut diagnostics,
        )
    });
    let mut sections = vec![
        ("Conflicts", conflicts.unwrap_or_default()),
        (
            "Diagnostics",
            diagnostics
                .iter()
                .map(|diagnostic| message(subject, diagnostic))
                .collect(),
        ),
        ("Rules", railroads::rules(language)),
        ("Classes", html(&classify::sheet(language), false)),
        ("Sets", sets(language)),
    ];
    if let Some(analysis) = analysis {
        let states = check::automaton(analysis)
            .map(|it| table::States::new(&checked.language, analysis, it));
        let mut tables = match &analysis.parser.machine {
            Machine::TopDown(plan) => sheets(table::ll_sheets(&checked.language, analysis, plan)),
            Machine::BottomUp(_) => String::new(),
        };
        if let Some((states, matrix)) = states
            .as_ref()
            .and_then(|states| Some((states, states.matrix()?)))
        {
            tables += &sheets(Ok([states.productions(), matrix]));
        }
        sections.extend([
            ("Tables", tables),
            (
                "States",
                states.as_ref().map(states::section).unwrap_or_default(),
            ),
        ]);
    }
    let (mut links, mut body) = (String::new(), String::new());
    for (title, content) in sections.iter().filter(|(_, content)| !content.is_empty()) {
        let id = title.to_lowercase();
        links += &format!("<a href=\"#{id}\">{title}</a>");
        body += &format!("<section id=\"{id}\"><h2>{title}</h2>\n{content}</section>\n");
    }
    let (name, summary, style) = (
        escape(&subject.name()),
        escape(&summary),
        include_str!("style.css"),
    );
    Ok(format!(
        "<!DOCTYPE html>\n<html lang=\"en\"><head><meta charset=\"utf-8\">\n\
         <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
         <title>{name}: grammar report</title>\n<style>\n{style}</style></head>\n\
         <body><header><h1>{name}</h1><p>{summary}</p><nav>{links}</nav></header>\n<main>\n{body}</main></body></html>"
    ))
}

/// Each cause with its two trees. What it shows is taken out of `diagnostics`.
fn conflicts(
    subject: &Subject,
    language: &Language,
    analysis: &Analysis,
    lexer: Option<&Lexer>,
    diagnostics: &mut Vec<Diagnostic>,
) -> String {
    if !analysis.parser.machine.has_conflicts() {
        return String::new();
    }
    let (explanations, mut text) = (diagnose::explain(language, analysis, lexer), String::new());
    for cause in explanations.shown {
        let before = diagnostics.len();
        diagnostics.retain(|diagnostic| diagnostic.message() != cause.diagnostic.message());
        let mut notes = Vec::new();
        if diagnostics.len() == before && language.options.conflicts.is_some() {
            notes.push("<code>#[conflicts]</code> settles this as yacc does.".to_owned());
        }
        let state = cause.state.filter(|_| check::automaton(analysis).is_some());
        notes.extend(state.map(|state| {
            format!(
                "The readings part in <a href=\"#state-{0}\">state {0}</a>.",
                state.0
            )
        }));
        let figures: String = (1..)
            .zip(cause.readings.iter().flatten())
            .map(|(n, it)| trees::figure(n, it))
            .collect();
        let (headline, message) = (
            prose(&cause.diagnostic.headline),
            message(subject, &cause.diagnostic),
        );
        text += &format!(
            "<article><h3>{headline}</h3><div class=\"beside\">{figures}{message}</div><p>{}</p></article>\n",
            notes.join(" ")
        );
    }
    if explanations.other_causes > 0 {
        text += &format!(
            "<p>Causes that are not drawn: {}.</p>\n",
            explanations.other_causes
        );
    }
    text
}

fn message(subject: &Subject, diagnostic: &Diagnostic) -> String {
    format!(
        "<pre class=\"message\">{}</pre>\n",
        escape(&snippet::render(&subject.source, diagnostic, false))
    )
}

fn sets(language: &Language) -> String {
    let bnf = sets::as_written(language);
    let grammar = bnf.grammar();
    match Facts::new(bnf.names(&grammar), 1).map(|facts| facts.sheets(&bnf.order())) {
        Ok([rules, alternatives]) => html(&rules, false) + &html(&alternatives, true),
        Err(reason) => sheets(Err(reason)),
    }
}

/// Two sheets side by side, or the reason that there are none.
fn sheets(sheets: Result<[Sheet; 2], String>) -> String {
    match sheets {
        Ok([first, second]) => format!(
            "<div class=\"beside\">{}{}</div>\n",
            html(&first, true),
            html(&second, true)
        ),
        Err(reason) => format!("<p>Not shown: {}.</p>\n", escape(&reason)),
    }
}

fn html(sheet: &Sheet, with_title: bool) -> String {
    let title = if with_title {
        format!("<h3>{}</h3>", escape(&sheet.title))
    } else {
        String::new()
    };
    let header: String = sheet
        .header
        .iter()
        .map(|name| format!("<th>{}", escape(name)))
        .collect();
    let header = if header.is_empty() {
        header
    } else {
        format!("<tr>{header}")
    };
    let rows: String = sheet
        .rows
        .iter()
        .map(|row| format!("<tr>{}\n", row.iter().map(cell).collect::<String>()))
        .collect();
    let notes: String = sheet
        .notes
        .iter()
        .map(|note| format!("<p>{}</p>", prose(note)))
        .collect();
    format!(
        "<div class=\"sheet\">{title}<div class=\"scroll\"><table>{header}\n{rows}</table></div>{notes}</div>\n"
    )
}

fn cell(cell: &Cell) -> String {
    let mut text = escape(&cell.text);
    if let Some(state) = cell.state {
        text = format!("<a href=\"#state-{state}\">{text}</a>");
    } else if let Some((end, _)) = cell
        .text
        .char_indices()
        .nth(FOLDED)
        .filter(|_| cell.text.len() > 2 * FOLDED)
    {
        let (start, rest) = cell
            .text
            .split_at(cell.text[..end].rfind(' ').unwrap_or(end));
        text = format!(
            "<details><summary>{}</summary>{}</details>",
            escape(start),
            escape(rest)
        );
    }
    format!(
        "<td{}>{text}",
        if cell.marked {
            " class=\"conflict\""
        } else {
            ""
        }
    )
}

/// A sentence, with what it has in backticks as code.
fn prose(text: &str) -> String {
    let part = |(index, part)| {
        if index % 2 == 1 {
            format!("<code>{}</code>", escape(part))
        } else {
            escape(part)
        }
    };
    if text.matches('`').count() % 2 == 1 {
        escape(text)
    } else {
        text.split('`').enumerate().map(part).collect()
    }
}

/// Text that is safe between tags. No attribute holds any of the grammar's.
fn escape(text: &str) -> String {
    text.replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
}
