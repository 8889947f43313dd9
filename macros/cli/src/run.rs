//! `trace`, `tree` and `generate`: runs a grammar on the tables that the macro would compile in.

use crate::arguments::{GenerateRequest, GrammarChoice, ParseRequest};
use crate::output::{Output, Rejected, reject, tell};
use crate::snippet;
use crate::source::{self, Contents};
use crate::subject::{Subject, error_count};
use anyhow::{Result, bail};
use sentential::__private::{Entry, Lexicon, Scanners, grammar};
use sentential_compiler::language::{Language, Lexing, StateKind};
use sentential_compiler::{Checked, encode};

/// A derivation grows with the square of its input.
const DERIVED_TOKENS: usize = 100;

pub fn trace(request: &ParseRequest, out: &mut Output) -> Result<()> {
    let runner = Runner::new(&request.grammar, request.entry.as_deref())?;
    let input = runner.input(request)?;

    let trace = runner.entry.trace(&input.bytes);
    out.line(&trace)?;
    if trace.error().is_some() {
        return Err(Rejected.into());
    }
    Ok(())
}

pub fn tree(request: &ParseRequest, dot: bool, derivations: bool, out: &mut Output) -> Result<()> {
    let runner = Runner::new(&request.grammar, request.entry.as_deref())?;
    let Contents { name, bytes } = runner.input(request)?;

    let (tree, errors) = runner.entry.tree_partial(&bytes);
    for error in &errors {
        tell(error.render(&name, &bytes));
    }

    let printed = match dot {
        true => out.line(tree.dot().trim_end()),
        false => out.line(&tree),
    };
    if !errors.is_empty() {
        return Err(Rejected.into());
    }
    if dot || printed.is_err() {
        return printed;
    }

    if !derivations && tree.leaves().count() > DERIVED_TOKENS {
        tell(format_args!(
            "note: the input has over {DERIVED_TOKENS} tokens, so derivations need `--derivations`"
        ));
        return Ok(());
    }
    out.line("\nLeftmost derivation")?;
    out.line(format_args!("  {}", tree.leftmost()))?;
    out.line("\nRightmost derivation")?;
    out.line(format_args!("  {}", tree.rightmost()))
}

pub fn generate(request: &GenerateRequest, out: &mut Output) -> Result<()> {
    let runner = Runner::new(&request.grammar, request.entry.as_deref())?;

    for index in 0..request.count {
        let seed = request.seed.wrapping_add(index);
        match runner.entry.generate(seed, request.tokens) {
            Some(text) => out.line(text)?,
            None if runner.has_scanners => bail!(
                "no text can be made without compiling: \
                 tokens that a `with` function scans are left out"
            ),
            None => {
                return Err(reject(
                    "no valid text was found that can be printed as UTF-8",
                ));
            }
        }

        if out.is_closed() {
            break;
        }
    }
    Ok(())
}

/// A grammar that is ready to run from one of its entry rules.
struct Runner {
    entry: Entry,
    takes_bytes: bool,
    has_scanners: bool,
}

impl Runner {
    fn new(choice: &GrammarChoice, entry: Option<&str>) -> Result<Self> {
        let subject = Subject::load(choice)?;
        let (checked, diagnostics) = subject.check();
        let checked = checked.filter(|_| error_count(&diagnostics) == 0);
        let Some(Checked {
            language,
            lexer,
            analysis: Some(analysis),
            ..
        }) = checked
        else {
            return Err(snippet::reject_all(&subject.source, &diagnostics));
        };

        let (Some(lexer), Lexing::BuiltIn { scanners, .. }) = (lexer, &language.lexing) else {
            bail!(
                "`{}` cannot run without compiling: its `tokens` come from your own lexer",
                subject.name()
            );
        };
        if let Some(StateKind::Written { ty, .. }) = language.state.as_ref().map(|it| &it.kind) {
            bail!(
                "`{}` cannot run without compiling: its lexer asks your own type `{ty}` for tokens",
                subject.name()
            );
        }
        let position = entry_position(&language, entry)?;

        // The runtime expects tables that are compiled in, so these live as long as the process.
        let tables = encode::tables(&language, &analysis, Some(&lexer));
        let lexicon = Box::new(Lexicon::new(lexer.encode().leak(), Scanners::None));
        Ok(Self {
            entry: Entry::new(&grammar(tables.leak(), Box::leak(lexicon)), position),
            takes_bytes: language.options.bytes.is_some(),
            has_scanners: !scanners.is_empty(),
        })
    }

    /// The input as it is, since a compiled parser would get it so.
    fn input(&self, request: &ParseRequest) -> Result<Contents> {
        if source::is_stream(&request.input) && source::is_stream(&request.grammar.file) {
            bail!("the grammar and the input cannot both come from standard input");
        }

        let input = source::read_bytes(&request.input)?;
        if !self.takes_bytes
            && let Err(cause) = source::utf8(&input.bytes)
        {
            let name = &input.name;
            return Err(reject(format!("{name}: {cause}; the grammar reads UTF-8")));
        }
        Ok(input)
    }
}

/// The position of the entry rule that is `wanted`, or else of the first.
fn entry_position(language: &Language, wanted: Option<&str>) -> Result<usize> {
    let Some(wanted) = wanted else {
        return Ok(0);
    };

    let names: Vec<_> = language
        .entries
        .iter()
        .map(|&rule| language.rule(rule).name.as_str())
        .collect();
    match names.iter().position(|&name| name == wanted) {
        Some(position) => Ok(position),
        None => bail!(
            "`{wanted}` is not an entry rule; those are {}",
            names.join(", ")
        ),
    }
}
