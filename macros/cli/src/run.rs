//! `trace`, `tree` and `generate`: runs a grammar on the tables that the macro would compile in.

use crate::arguments::{Generate, GrammarChoice, Run};
use crate::subject::{Subject, error_count};
use crate::{Output, Rejected, reject, snippet, source, tell};
use anyhow::{Result, bail};
use sentential::__private::{Entry, Lexicon, Scanners, grammar};
use sentential_compiler::language::Lexing;
use sentential_compiler::{Checked, encode};
use std::path::Path;

/// A derivation grows with the square of its input.
const DERIVED_TOKENS: usize = 100;

pub fn trace(run: &Run, out: &mut Output) -> Result<()> {
    let runner = Runner::new(&run.grammar, run.entry.as_deref())?;
    let (_, input) = runner.input(run)?;
    let trace = runner.entry.trace(&input);
    let printed = out.line(&trace);
    if trace.error().is_some() {
        Err(Rejected.into())
    } else {
        printed
    }
}

pub fn tree(run: &Run, dot: bool, derivations: bool, out: &mut Output) -> Result<()> {
    let runner = Runner::new(&run.grammar, run.entry.as_deref())?;
    let (name, input) = runner.input(run)?;
    let Ok(tree) = runner.entry.tree(&input) else {
        for error in runner.entry.check(&input) {
            tell(error.render(&name, &input));
        }
        return Err(Rejected.into());
    };
    if dot {
        return out.line(tree.dot().trim_end());
    }
    out.line(&tree)?;
    if !derivations && tree.leaves().count() > DERIVED_TOKENS {
        tell(format_args!(
            "note: the input has over {DERIVED_TOKENS} tokens, so derivations need `--derivations`"
        ));
        return Ok(());
    }
    out.line(format_args!("\nLeftmost derivation\n  {}", tree.leftmost()))?;
    out.line(format_args!(
        "\nRightmost derivation\n  {}",
        tree.rightmost()
    ))
}

pub fn generate(request: &Generate, out: &mut Output) -> Result<()> {
    let runner = Runner::new(&request.grammar, request.entry.as_deref())?;
    for seed in (0..request.count).map(|index| request.seed.wrapping_add(index)) {
        let Some(text) = runner.entry.generate(seed, request.tokens) else {
            if runner.has_scanners {
                bail!(
                    "no text can be made without compiling: tokens that a `with` function scans are left out"
                );
            }
            return Err(reject(
                "no valid text was found that can be printed as UTF-8",
            ));
        };
        out.line(text)?;
    }
    Ok(())
}

struct Runner {
    entry: Entry,
    takes_bytes: bool,
    has_scanners: bool,
}

impl Runner {
    fn new(choice: &GrammarChoice, entry: Option<&str>) -> Result<Self> {
        let subject = Subject::load(choice)?;
        let (checked, diagnostics) = subject.check();
        let Some(Checked {
            language,
            lexer,
            analysis: Some(analysis),
            ..
        }) = checked.filter(|_| error_count(&diagnostics) == 0)
        else {
            return Err(snippet::reject_all(&subject.source, &diagnostics));
        };
        let (Some(lexer), Lexing::BuiltIn { scanners, .. }) = (lexer, &language.lexing) else {
            bail!(
                "`{}` cannot run without compiling: its `tokens` come from your own lexer",
                subject.name()
            );
        };
        let entries: Vec<_> = language
            .entries
            .iter()
            .map(|&rule| language.rule(rule).name.as_str())
            .collect();
        let Some(position) = entry.map_or(Some(0), |entry| {
            entries.iter().position(|&name| name == entry)
        }) else {
            bail!(
                "`{}` is not an entry rule; those are {}",
                entry.unwrap_or_default(),
                entries.join(", ")
            );
        };
        let tables = encode::tables(&language, &analysis, Some(&lexer));
        let takes_bytes = language.options.bytes.is_some();
        let lexicon = Box::new(Lexicon::new(lexer.encode().leak(), Scanners::None));
        let has_scanners = !scanners.is_empty();
        let entry = Entry::new(&grammar(tables.leak(), Box::leak(lexicon)), position);
        Ok(Self {
            entry,
            takes_bytes,
            has_scanners,
        })
    }

    /// The input as it is, since a compiled parser would get it so.
    fn input(&self, run: &Run) -> Result<(String, Vec<u8>)> {
        if run.input == Path::new("-") && run.grammar.file == run.input {
            bail!("the grammar and the input cannot both come from standard input");
        }
        let (name, bytes) = source::read_bytes(&run.input)?;
        match source::utf8(&bytes) {
            Err(cause) if !self.takes_bytes => {
                Err(reject(format!("{name}: {cause}; the grammar reads UTF-8")))
            }
            _ => Ok((name, bytes)),
        }
    }
}
