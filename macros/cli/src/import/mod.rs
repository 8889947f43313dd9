//! `import`: a yacc or bison grammar as grammar text with the same automaton. Where that cannot be
//! had, it warns.

mod directives;
mod read;
mod scan;
mod spellings;

use crate::names::{count, sequence};
use crate::output::{Output, reject, tell};
use crate::rewrite::{conflicts_option, rule_text};
use crate::source::Source;
use crate::subject::{Subject, error_count};
use crate::{check, snippet};
use anyhow::Result;
use read::{Word, Yacc, YaccProduction};
use sentential_analysis::lr::{Automaton, Class};
use sentential_analysis::{NonterminalId, ProductionId, Sets};
use sentential_compiler::choose::Analysis;
use sentential_compiler::language::ParserKind;
use sentential_compiler::lower::lower_without_precedence;
use spellings::Spellings;
use std::collections::{HashMap, HashSet};
use std::fmt::Display;
use std::path::Path;

pub fn print(path: &Path, derives_ast: bool, out: &mut Output) -> Result<()> {
    // Old files have Latin-1 in their comments and code, none of which is kept.
    let source = Source::read(path, true)?;
    let yacc = scan::lexemes(&source.text)
        .and_then(|lexemes| read::grammar(&lexemes))
        .map_err(|mistake| snippet::reject_at(&source, mistake.range, &mistake.headline))?;

    let mut import = Import {
        spellings: spellings::spell(&yacc, derives_ast),
        yacc,
        derives_ast,
    };
    import.drop_unproductive()?;
    import.warn_of_losses();

    let class = import.yacc.settings.class.unwrap_or(Class::Lalr);
    let parser = format!("#[parser({})]", ParserKind::BottomUp(class));
    let body = format!("pub mod grammar;\n{}", import.body());
    let subject = Subject::from_text(&format!("{parser}\n{body}"));

    let analysis = subject.analyse(subject.language()?)?;
    let automaton = check::automaton(&analysis).expect("the parser is bottom-up");
    import.warn_of_order(&analysis, automaton);
    import.warn_of_counts(automaton);

    // Yacc only warns of an alternative that can never be used, and so does the macro under
    // `#[conflicts]`. So that is added for any error, even if both counts are 0.
    let compiles = || {
        let (_, diagnostics) = subject.check();
        error_count(&diagnostics) == 0
    };
    if automaton.conflicts.is_empty() && compiles() {
        return out.line(subject.source.text.trim_end());
    }

    let (shift_reduce, reduce_reduce) = automaton.conflict_counts();
    let conflicts = conflicts_option(shift_reduce, reduce_reduce);
    let subject = Subject::from_text(&format!("{parser}\n{conflicts}\n{body}"));
    out.line(subject.source.text.trim_end())?;

    let (_, diagnostics) = subject.check();
    if error_count(&diagnostics) > 0 {
        return Err(snippet::reject_all(&subject.source, &diagnostics));
    }
    Ok(())
}

fn warn(message: impl Display) {
    tell(format_args!("warning: {message}"));
}

/// A yacc grammar on its way to being ours.
struct Import {
    yacc: Yacc,
    spellings: Spellings,
    derives_ast: bool,
}

impl Import {
    /// The positions of each rule's productions, with the rules in the order of their first ones.
    fn rules(&self) -> Vec<Vec<usize>> {
        let mut rules: Vec<Vec<_>> = Vec::new();
        let mut positions = HashMap::new();
        for (index, production) in self.yacc.productions.iter().enumerate() {
            let position = *positions.entry(&production.lhs).or_insert(rules.len());
            if position == rules.len() {
                rules.push(Vec::new());
            }
            rules[position].push(index);
        }
        rules
    }

    /// The precedence lines and the rules.
    fn body(&self) -> String {
        let mut text = String::new();
        for level in &self.yacc.levels {
            if !level.tokens.is_empty() {
                text += &format!("\n{} {};", level.keyword, self.sequence(&level.tokens));
            }
        }
        if !text.is_empty() {
            text += "\n";
        }

        for rule in self.rules() {
            let lhs = &self.yacc.productions[rule[0]].lhs;
            let visibility = if self.yacc.starts.contains(lhs) {
                "pub "
            } else {
                ""
            };
            let ty = if self.derives_ast { "" } else { ": ()" };
            let head = format!("{visibility}{}{ty}", self.spellings[lhs]);

            let productions = rule.iter().map(|&index| &self.yacc.productions[index]);
            let alternatives: Vec<_> = productions.map(|it| self.alternative(it)).collect();
            text += &format!("\n{}\n", rule_text(&head, &alternatives));
        }
        text
    }

    fn alternative(&self, production: &YaccProduction) -> String {
        let symbols = self.sequence(&production.rhs);
        match &production.prec {
            Some(token) if self.yacc.has_level(token) => {
                format!("#[prec({})] {symbols}", self.spellings[token])
            }
            _ => symbols,
        }
    }

    fn sequence(&self, words: &[Word]) -> String {
        sequence(words.iter().map(|word| self.spellings[word].as_str()))
    }

    /// Yacc leaves out what derives no sentence, and the macro would refuse it.
    fn drop_unproductive(&mut self) -> Result<()> {
        let subject = Subject::from_text(&self.body());
        let sets = Sets::new(&lower_without_precedence(subject.language()?).grammar);

        let mut dead = HashSet::new();
        for (index, rule) in self.rules().iter().enumerate() {
            if sets.productive(NonterminalId::new(index)) {
                continue;
            }

            let lhs = &self.yacc.productions[rule[0]].lhs;
            let name = &self.spellings[lhs];
            if self.yacc.starts.contains(lhs) {
                return Err(reject(format!(
                    "the start symbol `{name}` matches no finite input"
                )));
            }
            warn(format_args!(
                "`{name}` matches no finite input, and is left out"
            ));
            dead.insert(lhs.clone());
        }

        // Each production of a dead rule uses a dead rule, so this removes those rules too.
        self.yacc
            .productions
            .retain(|production| !production.rhs.iter().any(|word| dead.contains(word)));
        Ok(())
    }

    fn warn_of_losses(&self) {
        let yacc = &self.yacc;
        for loss in &yacc.settings.losses {
            warn(loss);
        }

        if let Some(end) = &yacc.end
            && yacc.productions.iter().any(|it| it.rhs.contains(end))
        {
            let end = &self.spellings[end];
            warn(format_args!(
                "rules name the end of the input, which becomes the ordinary token {end}"
            ));
        }

        // We have no way to say that an alternative has no level though its last token has one.
        let rules = yacc.rules();
        for YaccProduction { lhs, rhs, prec } in &yacc.productions {
            let had_none = match prec {
                Some(token) => !yacc.has_level(token),
                None => yacc.settings.no_default_prec,
            };
            let last_token = rhs.iter().rfind(|word| !rules.contains(word));
            if had_none && last_token.is_some_and(|last| yacc.has_level(last)) {
                let lhs = &self.spellings[lhs];
                let rhs = self.sequence(rhs);
                warn(format_args!(
                    "`{lhs} ::= {rhs}` had no precedence, and now has that of its last token"
                ));
            }
        }
    }

    /// The first production wins a reduce/reduce conflict, and gathering those of each rule can
    /// change which that is.
    fn warn_of_order(&self, analysis: &Analysis, automaton: &Automaton) {
        let rules = self.rules();
        let position_in_yacc = |&production: &ProductionId| {
            let written = analysis.lowered.origin(production).alternative;
            rules[written.rule.index()][written.index]
        };
        let rule_at = |position: usize| &self.spellings[&self.yacc.productions[position].lhs];

        let mut told = HashSet::new();
        for conflict in automaton.conflicts.iter().filter(|it| !it.shift) {
            let winner = position_in_yacc(&conflict.reductions[0]);
            let positions = conflict.reductions.iter().map(position_in_yacc);
            let old_winner = positions.fold(winner, usize::min);

            if old_winner != winner && told.insert(old_winner) {
                let old = rule_at(old_winner);
                let new = rule_at(winner);
                warn(format_args!(
                    "a reduce/reduce conflict that `{old}` won now goes to `{new}`"
                ));
            }
        }
    }

    /// `#[conflicts]` gets the counts that were found, so it would hide a broken `%expect`.
    fn warn_of_counts(&self, automaton: &Automaton) {
        let settings = &self.yacc.settings;
        let (shift_reduce, reduce_reduce) = automaton.conflict_counts();
        let compare = |directive: &str, expected: Option<usize>, found: usize, noun: &str| {
            if let Some(expected) = expected
                && expected != found
            {
                let found = count(found, noun);
                warn(format_args!(
                    "the file says `{directive} {expected}`, but the result has {found}"
                ));
            }
        };

        compare(
            "%expect",
            settings.expected_shift_reduce,
            shift_reduce,
            "shift/reduce conflict",
        );
        compare(
            "%expect-rr",
            settings.expected_reduce_reduce,
            reduce_reduce,
            "reduce/reduce conflict",
        );
    }
}
