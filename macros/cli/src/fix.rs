//! `fix`: applies checked fixes to a file, and tells what it changed and what is left.

use crate::arguments::FixRequest;
use crate::names::count;
use crate::output::{Output, Rejected, paint, tell, tells_in_colour};
use crate::source::{self, Source};
use crate::subject::{self, FileKind, Written, error_count};
use crate::{check, snippet};
use anyhow::{Context, Result};
use sentential_compiler::diagnostic::Check;
use sentential_compiler::mend::{self, AppliedFix, Mended};
use similar::TextDiff;

pub fn run(request: &FixRequest, out: &mut Output) -> Result<()> {
    let kind = FileKind::of(&request.file)?;
    let original = Source::read(&request.file, false)?;
    let mended = mend(&original, kind, request)?;

    // The compiler mended its own view of the text. The same edits are now made to the file's.
    let mut source = original.clone();
    let mut reports = Vec::new();
    for step in &mended.steps {
        reports.push(report(&source, step, request.diff));
        source.edit(&step.replacements);
    }

    if request.diff {
        out.bytes(diff(&original, &source, out.colour).as_bytes())?;
    } else if source::is_stream(&request.file) {
        out.bytes(&source.bytes())?;
    } else if !mended.steps.is_empty() {
        source::replace_file(&request.file, &original.bytes(), &source.bytes())
            .with_context(|| format!("cannot write {}", source.name))?;
    }
    out.flush()?;

    for report in reports {
        tell(report);
    }
    for diagnostic in &mended.left {
        tell(snippet::render(&source, diagnostic, tells_in_colour()) + "\n");
    }
    tell(summary(&source, &mended, request.diff));

    if error_count(&mended.left) > 0 {
        return Err(Rejected.into());
    }
    Ok(())
}

/// Mends the grammar that is asked for, or else all of them.
fn mend(source: &Source, kind: FileKind, request: &FixRequest) -> Result<Mended> {
    let wanted = request.grammar.as_deref();
    let configuration = request.settings.configuration();
    let grammars = match source.text.parse() {
        Ok(tokens) => kind.grammars(tokens, &configuration),
        Err(error) => {
            let diagnostic = subject::not_tokens(source, &error);
            return Err(snippet::reject_all(source, &[diagnostic]));
        }
    };

    // Fixes move lines but never grammars, so a position names the same one in every version.
    let chosen = if wanted.is_some() || grammars.is_empty() {
        let position = subject::pick(source, &grammars, wanted)?;
        position..position + 1
    } else {
        0..grammars.len()
    };

    let check = |tokens| {
        let grammars = kind.grammars(tokens, &configuration).into_iter();
        let grammars = grammars.take(chosen.end).skip(chosen.start);
        grammars.flat_map(Written::into_diagnostics).collect()
    };
    Ok(mend::file(&source.text, &check).expect("the text was read as tokens above"))
}

/// What one fix mended and the lines that it changed. `before` is the text that it was made to.
fn report(before: &Source, step: &AppliedFix, is_preview: bool) -> String {
    let colour = tells_in_colour();
    let diagnostic = &step.diagnostic;
    let fix = diagnostic.checked_fix().expect("it was applied");

    let verb = if is_preview { "would fix" } else { "fixed" };
    let mut lines = vec![format!(
        "{}: {}",
        paint(verb, "1;32", colour),
        diagnostic.headline
    )];
    if let Check::Passed(finding) = &fix.check {
        lines.push(format!("  {} (checked: {finding})", fix.description));
    }

    let mut after = before.clone();
    after.edit(&step.replacements);
    for change in TextDiff::from_lines(&before.text, &after.text).iter_all_changes() {
        let (sign, index) = match (change.old_index(), change.new_index()) {
            (Some(old), None) => ('-', old),
            (None, Some(new)) => ('+', new),
            _ => continue,
        };
        let line = format!("{sign} {}", change.value().trim_end());
        lines.push(format!("{:>6} {}", index + 1, paint_change(&line, colour)));
    }

    // A note may say that part of the fix is a guess, which whoever did not choose it must hear.
    lines.extend(fix.notes.iter().map(|note| format!("  {note}")));
    lines.join("\n") + "\n"
}

/// A unified diff. It has the file's own line ends, so that `patch` can apply it.
fn diff(before: &Source, after: &Source, colour: bool) -> String {
    let changes = TextDiff::from_lines(&before.saved, &after.saved);
    let text = changes
        .unified_diff()
        .header(&before.name, &after.name)
        .to_string();

    let lines = text.split_terminator('\n');
    lines
        .map(|line| paint_change(line, colour) + "\n")
        .collect()
}

fn paint_change(line: &str, colour: bool) -> String {
    match line.chars().next() {
        Some('+') => paint(line, "32", colour),
        Some('-') => paint(line, "31", colour),
        _ => line.to_owned(),
    }
}

fn summary(source: &Source, mended: &Mended, is_preview: bool) -> String {
    let done = match mended.steps.len() {
        0 if mended.left.is_empty() => "nothing to fix".to_owned(),
        0 => "no checked fix".to_owned(),
        fixes if is_preview => format!("would fix {}", count(fixes, "mistake")),
        fixes => format!("fixed {}", count(fixes, "mistake")),
    };
    let limit = match mended.steps.len() {
        mend::STEP_LIMIT => ", the most for one run",
        _ => "",
    };

    format!(
        "{}: {done}{limit}; {}",
        source.name,
        check::verdict(&mended.left)
    )
}
