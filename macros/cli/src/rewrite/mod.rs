//! `rewrite`: another grammar for the same language, which is checked before it is printed.

mod factor;
mod layers;
mod recursion;
#[cfg(test)]
mod tests;
mod text;

pub use recursion::left_recursive_rule;
pub use text::{conflicts_option, rule_text};

use crate::arguments::Steps;
use crate::bnf::Bnf;
use crate::output::{Output, reject, tell};
use crate::subject::{Subject, error_count};
use crate::{check, snippet};
use anyhow::{Result, bail};
use sentential_analysis::lr::Class;
use sentential_analysis::topdown::Method;
use sentential_analysis::{Reason, Sets, TerminalId};
use sentential_compiler::choose::{Analysis, Machine};
use sentential_compiler::diagnostic::{Diagnostic, Severity};
use sentential_compiler::language::{Language, Lexing, ParserKind, Sugar};
use sentential_compiler::lower::lower;
use std::collections::{BTreeMap, BTreeSet};

/// By rule, the tokens against which precedence decides whether it ends.
type Ranked = BTreeMap<usize, BTreeSet<TerminalId>>;

/// A grammar after some steps.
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
            "rewriting would change what ordered choice accepts; \
             to read the rules as BNF, add `--parser default`"
        );
    }
    if let Some(construct) = beyond_bnf(language) {
        bail!(
            "rewriting would change what this accepts: plain BNF cannot say what {construct} does"
        );
    }

    let rewritten = apply(language, &subject.analyse(language)?, steps).map_err(reject)?;
    if steps.left_factor || steps.left_recursion {
        for &rule in rewritten.ranked.keys() {
            let rule = &rewritten.bnf.rules[rule].label;
            tell(format_args!(
                "warning: `{rule}` stays as it is, since only precedence can say what it accepts"
            ));
        }
    }

    let result = write_and_check(subject, &rewritten);
    let new_options = &result.subject.file.options;
    if options.conflicts.is_some() && new_options.conflicts.is_none() {
        tell(
            "warning: `#[conflicts]` is left out, \
             so the result accepts all that the rules describe",
        );
    }
    if new_options.parser != options.parser {
        let parser = new_options.parser;
        tell(format_args!("note: the result needs the parser `{parser}`"));
    }

    out.line(result.without_idle_greed())?;
    if !result.compiles() {
        return Err(snippet::reject_all(
            &result.subject.source,
            &result.diagnostics,
        ));
    }
    Ok(())
}

/// The first construct whose meaning hangs on where a rule begins or ends, which rewriting moves.
fn beyond_bnf(language: &Language) -> Option<&'static str> {
    let is_predicate = |sugar: &Sugar| matches!(sugar, Sugar::Predicate { .. });
    let has_gaps = match &language.lexing {
        Lexing::BuiltIn { spec, .. } => !spec.variants.is_empty(),
        Lexing::External(_) => false,
    };

    if language.sugar.iter().any(is_predicate) {
        Some("`!` or `&`")
    } else if has_gaps {
        Some("`#[no_skip]` or `#[same_line]` in a rule")
    } else if language.alternatives().any(|(_, it)| it.mark.is_some()) {
        Some("`#[mark]`")
    } else {
        None
    }
}

/// A rewritten grammar as text, with what the macro would say of it.
struct Attempt {
    subject: Subject,
    diagnostics: Vec<Diagnostic>,
}

impl Attempt {
    fn compiles(&self) -> bool {
        error_count(&self.diagnostics) == 0
    }

    /// Every alternative inherits its rule's `#[greedy]`, and the macro would warn of those that
    /// have no use for it.
    fn without_idle_greed(&self) -> String {
        let source = &self.subject.source;
        let mut text = source.text.clone();

        // Going backwards keeps the earlier places right. The space after the attribute goes too.
        for diagnostic in self.diagnostics.iter().rev() {
            let range = snippet::bytes(source, diagnostic.place);
            let is_greed = source.text[range.clone()] == *"#[greedy]";
            if is_greed && diagnostic.severity == Severity::Warning {
                text.replace_range(range.start..=range.end, "");
            }
        }
        text
    }
}

/// The result under the original's parser or, since rewriting can leave a class, under the first
/// that takes it.
fn write_and_check(original: &Subject, rewritten: &Rewritten) -> Attempt {
    let attempt = |parser, conflicts| {
        let text = text::grammar(&original.file, rewritten, parser, conflicts);
        let subject = Subject::from_text(&text);
        let (_, diagnostics) = subject.check();
        Attempt {
            subject,
            diagnostics,
        }
    };

    // The counts of conflicts hold only for rules of the same shape.
    let options = &original.file.options;
    let conflicts = options.conflicts.filter(|_| !rewritten.restructured);
    let first = attempt(options.parser, conflicts);
    if first.compiles() {
        return first;
    }

    let others = [
        ParserKind::Default,
        ParserKind::BottomUp(Class::Minimal(2)),
        ParserKind::TopDown {
            method: Method::Adaptive,
            table: false,
        },
    ];
    others
        .into_iter()
        .filter(|&parser| parser != options.parser)
        .map(|parser| attempt(parser, None))
        .find(Attempt::compiles)
        .unwrap_or(first)
}

/// Whether `kind` is the textbook LL parser, which takes the rules as they are written.
pub fn is_as_written(kind: ParserKind) -> bool {
    let ParserKind::TopDown { method, .. } = kind else {
        return false;
    };
    matches!(method, Method::Ll { as_written, .. } if as_written)
}

/// Takes the steps, in the one order in which none undoes another.
pub fn apply<'a>(
    language: &'a Language,
    analysis: &Analysis,
    steps: Steps,
) -> Result<Rewritten<'a>, String> {
    let mut bnf = plain_rules(language, analysis);
    let mut ranked = ranked_rules(analysis);
    let reshapes = steps.left_recursion || steps.left_factor;
    let mut restructured = false;

    if steps.reduce || steps.left_recursion {
        reduce(&mut bnf)?;
    }
    if reshapes {
        restructured |= layers::separate(&mut bnf, &mut ranked);
    }
    if reshapes || is_as_written(analysis.parser.kind) {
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

/// The rules with their sugar spelled out, and without those that were inlined everywhere.
fn plain_rules<'a>(language: &'a Language, analysis: &Analysis) -> Bnf<'a> {
    // Inlining that did not end the conflicts would only make the result longer.
    let is_futile = analysis.parser.machine.has_conflicts() && language.options.conflicts.is_none();
    let written = is_futile.then(|| lower(language).ok()).flatten();
    let mut bnf = Bnf::new(language, written.as_ref().unwrap_or(&analysis.lowered));

    let lasting = language
        .rule_ids()
        .filter(|rule| language.rule(*rule).inline.is_none() || language.entries.contains(rule));
    bnf.keep_reachable(lasting.map(|rule| rule.index()));
    bnf
}

fn ranked_rules(analysis: &Analysis) -> Ranked {
    let mut ranked = Ranked::new();
    let mut note = |terminal, production, reason| {
        if reason == Reason::Precedence {
            let rule = analysis.lowered.grammar.production(production).lhs;
            ranked.entry(rule.index()).or_default().insert(terminal);
        }
    };

    if let Some(automaton) = check::automaton(analysis) {
        for settled in &automaton.settlements {
            note(settled.terminal, settled.production, settled.reason);
        }
    } else if let Machine::TopDown(plan) = &analysis.parser.machine {
        for &(terminal, production, reason) in &plan.settlements {
            note(terminal, production, reason);
        }
    }
    ranked
}

/// Removes what derives no sentence, and then what no entry leads to.
fn reduce(bnf: &mut Bnf) -> Result<(), String> {
    let sets = Sets::new(&bnf.grammar());
    if let Some(empty) = bnf.entries.iter().find(|&&entry| !sets.productive(entry)) {
        let name = &bnf.rules[empty.index()].label;
        return Err(format!(
            "`{name}` matches no finite input, so no rule is left of it"
        ));
    }

    for rule in &mut bnf.rules {
        rule.alternatives
            .retain(|alternative| sets.all_productive(&alternative.symbols));
    }
    bnf.keep_reachable(bnf.entries.clone().into_iter().map(|entry| entry.index()));
    Ok(())
}
