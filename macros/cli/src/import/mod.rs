//! `import`: a yacc or bison grammar as grammar text with the same automaton. Where that cannot be
//! had, it warns.

mod read;
mod scan;

use crate::names::{Identifiers, sequence};
use crate::rewrite::rule_text;
use crate::source::Source;
use crate::subject::{Subject, error_count};
use crate::{Output, check, reject, snippet, tell};
use anyhow::Result;
use read::{Production, Word, Yacc};
use scan::Mistake;
use sentential_analysis::lr::{Automaton, Class};
use sentential_analysis::{NonterminalId, Sets};
use sentential_compiler::choose::Analysis;
use sentential_compiler::language::ParserKind;
use sentential_compiler::lower::lower_without_precedence;
use std::collections::{HashMap, HashSet};
use std::path::Path;

pub fn print(path: &Path, derives_ast: bool, out: &mut Output) -> Result<()> {
    // Old files have Latin-1 in their comments and code, none of which is kept.
    let source = Source::read(path, true)?;
    let yacc = scan::tokens(&source.text).and_then(|tokens| read::grammar(&tokens));
    let yacc =
        yacc.map_err(|Mistake(range, headline)| snippet::reject_at(&source, range, &headline))?;
    let mut import = Import::new(yacc, derives_ast);
    import.drop_unproductive()?;
    import.warn_of_losses();
    let parser = format!(
        "#[parser({})]\n",
        ParserKind::BottomUp(import.yacc.class.unwrap_or(Class::Lalr))
    );
    let body = format!("pub mod grammar;\n{}", import.body());
    let subject = Subject::from_text(&format!("{parser}{body}"));
    let analysis = subject.analyse(subject.language()?)?;
    let automaton = check::automaton(&analysis).expect("the parser is bottom-up");
    import.warn_of_order(&analysis, automaton);
    let (shift_reduce, reduce_reduce) = automaton.conflict_counts();
    // Yacc only warns of an alternative that can never be used, and so does the macro under this
    // option.
    if shift_reduce + reduce_reduce == 0 && error_count(&subject.check().1) == 0 {
        return out.line(subject.source.text.trim_end());
    }
    let conflicts =
        format!("#[conflicts(shift_reduce = {shift_reduce}, reduce_reduce = {reduce_reduce})]\n");
    let subject = Subject::from_text(&format!("{parser}{conflicts}{body}"));
    out.line(subject.source.text.trim_end())?;
    let (_, diagnostics) = subject.check();
    if error_count(&diagnostics) > 0 {
        Err(snippet::reject_all(&subject.source, &diagnostics))
    } else {
        Ok(())
    }
}

struct Import {
    yacc: Yacc,
    /// How each symbol is written. No two are alike.
    spellings: HashMap<Word, String>,
    derives_ast: bool,
}

impl Import {
    fn new(yacc: Yacc, derives_ast: bool) -> Self {
        let (mut spellings, mut identifiers) = (HashMap::new(), Identifiers::default());
        spellings.insert(Word::Name("error".to_owned()), "error".to_owned());
        let mut rules: Vec<_> = yacc
            .productions
            .iter()
            .map(|production| &production.lhs)
            .collect();
        // A name that can stay as it is has the first claim.
        rules.sort_by_key(|rule| !matches!(rule, Word::Name(name) if !name.contains(['.', '-'])));
        for rule in rules {
            spellings.entry(rule.clone()).or_insert_with(|| match rule {
                Word::Name(name) if !name.contains(['.', '-']) && name != "_" && !derives_ast => {
                    identifiers.reserve(name);
                    name.clone()
                }
                Word::Action(host, _) => identifiers.fresh(&format!("{}_action", identifier(host))),
                Word::Name(name) | Word::Character(name) | Word::String(name) => {
                    identifiers.fresh(&identifier(name))
                }
            });
        }
        let in_rules = yacc
            .productions
            .iter()
            .flat_map(|production| production.rhs.iter().chain(&production.prec));
        let mut tokens: Vec<_> = in_rules
            .chain(yacc.levels.iter().flat_map(|(_, words)| words))
            .collect();
        tokens.sort_by_key(|token| !matches!(token, Word::Name(_)));
        let mut taken = HashSet::from([String::new()]);
        for token in tokens {
            spellings.entry(token.clone()).or_insert_with(|| {
                let (Word::Name(text)
                | Word::Character(text)
                | Word::String(text)
                | Word::Action(text, _)) = token;
                let mut text = text.clone();
                while !taken.insert(text.clone()) {
                    text = format!("'{text}'");
                }
                format!("{text:?}")
            });
        }
        Self {
            yacc,
            spellings,
            derives_ast,
        }
    }

    /// The positions of each rule's productions, with the rules in the order of their first ones.
    fn rules(&self) -> Vec<Vec<usize>> {
        let (mut rules, mut positions) = (Vec::<Vec<_>>::new(), HashMap::new());
        for (index, production) in self.yacc.productions.iter().enumerate() {
            let position = *positions.entry(&production.lhs).or_insert(rules.len());
            rules.resize(rules.len().max(position + 1), Vec::new());
            rules[position].push(index);
        }
        rules
    }

    fn body(&self) -> String {
        let mut text = String::new();
        for (keyword, words) in self
            .yacc
            .levels
            .iter()
            .filter(|(_, words)| !words.is_empty())
        {
            text += &format!("\n{keyword} {};", self.sequence(words));
        }
        text += if text.is_empty() { "" } else { "\n" };
        for rule in self.rules() {
            let lhs = &self.yacc.productions[rule[0]].lhs;
            let visibility = if self.yacc.starts.contains(lhs) {
                "pub "
            } else {
                ""
            };
            let head = format!(
                "{visibility}{}{}",
                self.spellings[lhs],
                if self.derives_ast { "" } else { ": ()" }
            );
            let alternative = |&index: &usize| {
                let Production { rhs, prec, .. } = &self.yacc.productions[index];
                let prec = prec.as_ref().filter(|word| self.has_level(word));
                prec.map(|word| format!("#[prec({})] ", self.spellings[word]))
                    .unwrap_or_default()
                    + &self.sequence(rhs)
            };
            text += &format!(
                "\n{}\n",
                rule_text(&head, &rule.iter().map(alternative).collect::<Vec<_>>())
            );
        }
        text
    }

    fn sequence(&self, words: &[Word]) -> String {
        sequence(words.iter().map(|word| self.spellings[word].as_str()))
    }

    fn has_level(&self, word: &Word) -> bool {
        self.yacc
            .levels
            .iter()
            .any(|(_, words)| words.contains(word))
    }

    /// Yacc leaves out what derives no sentence, and the macro would refuse it.
    fn drop_unproductive(&mut self) -> Result<()> {
        let subject = Subject::from_text(&self.body());
        let sets = Sets::new(&lower_without_precedence(subject.language()?).grammar);
        let mut dead = HashSet::new();
        for (index, rule) in self.rules().iter().enumerate() {
            let lhs = &self.yacc.productions[rule[0]].lhs;
            if !sets.productive(NonterminalId::new(index)) {
                if self.yacc.starts.contains(lhs) {
                    return Err(reject(format!(
                        "the start symbol `{}` matches no finite input",
                        self.spellings[lhs]
                    )));
                }
                tell(format_args!(
                    "warning: `{}` matches no finite input, and is left out",
                    self.spellings[lhs]
                ));
                dead.insert(lhs.clone());
            }
        }
        self.yacc
            .productions
            .retain(|production| !production.rhs.iter().any(|word| dead.contains(word)));
        Ok(())
    }

    fn warn_of_losses(&self) {
        let yacc = &self.yacc;
        if yacc.glr {
            tell(
                "warning: `%glr-parser` is left out, so conflicts are settled as yacc settles them",
            );
        }
        if let Some(end) = yacc
            .end
            .as_ref()
            .filter(|end| yacc.productions.iter().any(|it| it.rhs.contains(end)))
        {
            let end = &self.spellings[end];
            tell(format_args!(
                "warning: rules name the end of the input, which becomes the ordinary token {end}"
            ));
        }
        let rules: HashSet<_> = yacc
            .productions
            .iter()
            .map(|production| &production.lhs)
            .collect();
        for Production { lhs, rhs, prec } in &yacc.productions {
            let has_none = prec
                .as_ref()
                .map_or(yacc.no_default_prec, |word| !self.has_level(word));
            if has_none
                && rhs
                    .iter()
                    .rfind(|word| !rules.contains(word))
                    .is_some_and(|last| self.has_level(last))
            {
                let (lhs, rhs) = (&self.spellings[lhs], self.sequence(rhs));
                tell(format_args!(
                    "warning: `{lhs} ::= {rhs}` had no precedence, and now has that of its last token"
                ));
            }
        }
    }

    /// The first production wins a reduce/reduce conflict, and gathering those of each rule can
    /// change which that is.
    fn warn_of_order(&self, analysis: &Analysis, automaton: &Automaton) {
        let (rules, mut told) = (self.rules(), HashSet::new());
        let position = |&production: &_| {
            let written = analysis.lowered.origin(production).alternative;
            rules[written.rule.index()][written.index]
        };
        for conflict in automaton
            .conflicts
            .iter()
            .filter(|conflict| !conflict.shift)
        {
            let positions: Vec<_> = conflict.reductions.iter().map(position).collect();
            if let Some(&winner) = positions
                .iter()
                .min()
                .filter(|&&first| first != positions[0] && told.insert(first))
            {
                let [old, new] = [winner, positions[0]]
                    .map(|at| &self.spellings[&self.yacc.productions[at].lhs]);
                tell(format_args!(
                    "warning: a reduce/reduce conflict that `{old}` won now goes to `{new}`"
                ));
            }
        }
    }
}

fn identifier(name: &str) -> String {
    let name = name.replace(['.', '-'], "_");
    if name
        .trim_start_matches('_')
        .starts_with(char::is_alphabetic)
    {
        name
    } else {
        format!("rule{name}")
    }
}
