//! `report`: one HTML page that needs no other file. All text of the grammar reaches it through
//! [`escape`].

mod railroads;
mod states;
mod trees;

use crate::output::Output;
use crate::sets::{self, Facts};
use crate::sheet::{Cell, Sheet};
use crate::subject::Subject;
use crate::{check, classify, snippet, source, table};
use anyhow::{Context, Result, bail};
use sentential_analysis::lr::StateId;
use sentential_compiler::Checked;
use sentential_compiler::choose::{Analysis, Machine};
use sentential_compiler::diagnose;
use sentential_compiler::diagnostic::Diagnostic;
use sentential_compiler::language::Language;
use std::path::Path;

/// A longer cell is folded, and shows this many characters until it is opened.
const FOLDED: usize = 120;

pub fn write(subject: &Subject, path: &Path, out: &mut Output) -> Result<()> {
    if let Ok(page) = path.canonicalize()
        && let Ok(grammar) = Path::new(&subject.source.name).canonicalize()
        && page == grammar
    {
        bail!("the report would replace the grammar; give `-o` another file");
    }

    let page = page(subject)?;
    if source::is_stream(path) {
        return out.line(page);
    }
    std::fs::write(path, page + "\n").with_context(|| format!("cannot write {}", path.display()))
}

/// The sections of a page, and the links that lead to them.
#[derive(Default)]
struct Sections {
    links: String,
    body: String,
}

impl Sections {
    /// Adds a section, unless it would be empty.
    fn add(&mut self, title: &str, content: String) {
        if content.is_empty() {
            return;
        }

        let id = title.to_lowercase();
        self.links += &format!("<a href=\"#{id}\">{title}</a>");
        self.body += &format!("<section id=\"{id}\"><h2>{title}</h2>\n{content}</section>\n");
    }
}

fn page(subject: &Subject) -> Result<String> {
    let language = subject.language()?;
    let (checked, mut diagnostics) = subject.check();
    let checked = checked.expect("a grammar that has a language has tokens");
    let summary = escape(&check::summary(checked.analysis.as_ref(), &diagnostics));

    let mut sections = Sections::default();
    sections.add("Conflicts", conflicts(subject, &checked, &mut diagnostics));
    let messages = diagnostics.iter().map(|it| message(subject, it));
    sections.add("Diagnostics", messages.collect());
    sections.add("Rules", railroads::rules(language));
    sections.add("Classes", html(&classify::sheet(language), false));
    sections.add("Sets", sets(language));
    if let Some(analysis) = &checked.analysis {
        add_parser(&mut sections, &checked.language, analysis);
    }

    let Sections { links, body } = sections;
    let name = escape(&subject.name());
    let style = include_str!("style.css");
    Ok(format!(
        "<!DOCTYPE html>\n<html lang=\"en\"><head><meta charset=\"utf-8\">\n\
         <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
         <title>{name}: grammar report</title>\n<style>\n{style}</style></head>\n\
         <body><header><h1>{name}</h1><p>{summary}</p><nav>{links}</nav></header>\n\
         <main>\n{body}</main></body></html>"
    ))
}

/// Adds the tables and the states. Where the default parser picked `ll`, there are both kinds.
fn add_parser(sections: &mut Sections, language: &Language, analysis: &Analysis) {
    let mut tables = String::new();
    if let Machine::TopDown(plan) = &analysis.parser.machine {
        tables += &sheets(table::ll_sheets(language, analysis, plan));
    }

    let mut listing = String::new();
    if let Some(automaton) = check::automaton(analysis) {
        let states = table::States::new(language, analysis, automaton);
        if let Some(matrix) = states.matrix() {
            tables += &sheets(Ok([states.productions(), matrix]));
        }
        listing = states::section(&states);
    }

    sections.add("Tables", tables);
    sections.add("States", listing);
}

/// Each cause with its two trees. What it shows is taken out of `diagnostics`.
fn conflicts(subject: &Subject, checked: &Checked, diagnostics: &mut Vec<Diagnostic>) -> String {
    let analysis = match &checked.analysis {
        Some(analysis) if analysis.parser.machine.has_conflicts() => analysis,
        _ => return String::new(),
    };
    let language = &checked.language;
    let explanations = diagnose::explain(language, analysis, checked.lexer.as_ref());

    let mut text = String::new();
    for cause in explanations.shown {
        let before = diagnostics.len();
        diagnostics.retain(|diagnostic| diagnostic.message() != cause.diagnostic.message());
        let was_reported = diagnostics.len() < before;

        let mut notes = Vec::new();
        if !was_reported && language.options.conflicts.is_some() {
            notes.push("<code>#[conflicts]</code> settles this as yacc does.".to_owned());
        }
        if let Some(state) = cause.state
            && check::automaton(analysis).is_some()
        {
            let link = state_link(state, &format!("state {}", state.0));
            notes.push(format!("The readings part in {link}."));
        }

        let mut figures = String::new();
        for (index, reading) in cause.readings.iter().flatten().enumerate() {
            figures += &trees::figure(index + 1, reading);
        }

        let headline = prose(&cause.diagnostic.headline);
        let message = message(subject, &cause.diagnostic);
        let notes = notes.join(" ");
        text += &format!(
            "<article><h3>{headline}</h3><div class=\"beside\">{figures}{message}</div>\
             <p>{notes}</p></article>\n"
        );
    }

    let others = explanations.other_causes;
    if others > 0 {
        text += &format!("<p>Causes that are not drawn: {others}.</p>\n");
    }
    text
}

fn message(subject: &Subject, diagnostic: &Diagnostic) -> String {
    let text = escape(&snippet::render(&subject.source, diagnostic, false));
    format!("<pre class=\"message\">{text}</pre>\n")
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
        Ok([first, second]) => {
            let both = html(&first, true) + &html(&second, true);
            format!("<div class=\"beside\">{both}</div>\n")
        }
        Err(reason) => format!("<p>Not shown: {}.</p>\n", escape(&reason)),
    }
}

/// A sheet as a table. HTML lets rows and cells go without end tags, which keeps large ones small.
fn html(sheet: &Sheet, with_title: bool) -> String {
    let mut text = "<div class=\"sheet\">".to_owned();
    if with_title {
        text += &format!("<h3>{}</h3>", escape(&sheet.title));
    }

    text += "<div class=\"scroll\"><table>";
    if !sheet.header.is_empty() {
        text += "<tr>";
    }
    for name in &sheet.header {
        text += &format!("<th>{}", escape(name));
    }
    text += "\n";
    for row in &sheet.rows {
        text += &format!("<tr>{}\n", row.iter().map(cell).collect::<String>());
    }
    text += "</table></div>";

    for note in &sheet.notes {
        text += &format!("<p>{}</p>", prose(note));
    }
    text + "</div>\n"
}

fn cell(cell: &Cell) -> String {
    let text = match cell.state {
        Some(state) => state_link(state, &escape(&cell.text)),
        None => folded(&cell.text),
    };
    let class = if cell.marked {
        " class=\"conflict\""
    } else {
        ""
    };
    format!("<td{class}>{text}")
}

/// A text that, if it is long, shows only its first words until it is opened.
fn folded(text: &str) -> String {
    let end = match text.char_indices().nth(FOLDED) {
        Some((end, _)) if text.len() > 2 * FOLDED => end,
        _ => return escape(text),
    };

    let (start, rest) = text.split_at(text[..end].rfind(' ').unwrap_or(end));
    format!(
        "<details><summary>{}</summary>{}</details>",
        escape(start),
        escape(rest)
    )
}

fn state_link(state: StateId, html: &str) -> String {
    format!("<a href=\"#state-{}\">{html}</a>", state.0)
}

/// A sentence, with what it has in backticks as code.
fn prose(text: &str) -> String {
    // A backtick with no partner belongs to the grammar, and then the pairs cannot be told.
    if text.matches('`').count() % 2 == 1 {
        return escape(text);
    }

    let part = |(index, part)| match index % 2 {
        0 => escape(part),
        _ => format!("<code>{}</code>", escape(part)),
    };
    text.split('`').enumerate().map(part).collect()
}

/// Text that is safe between tags. No attribute holds any of the grammar's.
fn escape(text: &str) -> String {
    text.replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
}
