//! `classify`: builds each class of parser, and tells from its first conflict why a grammar is not
//! in it.

use crate::bnf::Bnf;
use crate::check::size;
use crate::names::Names;
use crate::rewrite::{is_as_written, left_recursive_rule};
use crate::sheet::Sheet;
use sentential_analysis::lr::{Automaton, Class};
use sentential_analysis::topdown::{Method, Plan};
use sentential_analysis::{MAX_K, Symbol};
use sentential_compiler::choose::{self, Analysis, Machine};
use sentential_compiler::diagnose::{self, Verdict};
use sentential_compiler::diagnostic::Diagnostics;
use sentential_compiler::language::{Language, Lexing, ParserKind};
use sentential_compiler::lexer;

/// Whether a grammar is in one class, with a remark or the reason.
#[derive(Clone)]
enum Answer {
    Yes(String),
    No(String),
    /// No, and more lookahead cannot help.
    Never(String),
    /// A budget ran out.
    Unknown(String),
}

pub fn sheet(language: &Language) -> Sheet {
    let mut judge = Judge {
        language: language.clone(),
        ambiguity: None,
        sheet: Sheet::new("Classes", &["class", "#[parser]", "in it", "why"]),
    };
    judge.language.options.conflicts = None;
    judge.ambiguity = judge.find_ambiguity();

    let top_down = |method| ParserKind::TopDown {
        method,
        table: false,
    };
    let textbook = |k, strong| {
        top_down(Method::Ll {
            k,
            strong,
            as_written: true,
        })
    };
    let rewritten = |k| {
        top_down(Method::Ll {
            k,
            strong: false,
            as_written: false,
        })
    };

    // With one token, every LL grammar is strong.
    let least_k = judge.family(|k| format!("LL({k})"), |k| textbook(k, false));
    if least_k.is_some_and(|k| k > 1) {
        judge.family(|k| format!("strong LL({k})"), |k| textbook(k, true));
    }
    judge.family(|k| format!("LL({k}) once rewritten"), rewritten);

    judge.single("LR(0)", ParserKind::BottomUp(Class::Lr0));
    judge.single("SLR(1)", ParserKind::BottomUp(Class::Slr));
    judge.single("LALR(1)", ParserKind::BottomUp(Class::Lalr));
    judge.family(
        |k| format!("LR({k})"),
        |k| ParserKind::BottomUp(Class::Minimal(k)),
    );
    judge.single("adaptive", top_down(Method::Adaptive));

    let notes = &mut judge.sheet.notes;
    if let Some(example) = judge.ambiguity {
        notes.push(format!(
            "The grammar is ambiguous: `{example}` has two trees."
        ));
    }
    if language.options.parser.is_peg() {
        let note = "These classes read the rules with unordered choice, which `peg` does not.";
        notes.push(note.to_owned());
    }
    judge.sheet
}

/// Tries one parser after another on its own copy of a grammar, and notes the answers.
struct Judge {
    language: Language,
    /// An input with two trees.
    ambiguity: Option<String>,
    sheet: Sheet,
}

impl Judge {
    fn find_ambiguity(&mut self) -> Option<String> {
        self.language.options.parser = ParserKind::BottomUp(Class::Minimal(1));
        let analysis = choose::analyse(&self.language)
            .ok()
            .filter(|it| it.parser.machine.has_conflicts())?;

        let lexer = match &self.language.lexing {
            Lexing::BuiltIn { spec, .. } => lexer::build(spec, &mut Diagnostics::default()),
            Lexing::External(_) => None,
        };

        let explanations = diagnose::explain(&self.language, &analysis, lexer.as_ref()).shown;
        let [tree, _] = explanations
            .into_iter()
            .find(|cause| cause.verdict == Verdict::Ambiguous)?
            .readings?;
        Some(tree.example())
    }

    /// Adds a row for each `k` up to the least that works, which it returns.
    fn family(
        &mut self,
        name: impl Fn(u8) -> String,
        kind: impl Fn(u8) -> ParserKind,
    ) -> Option<u8> {
        for k in 1..=MAX_K {
            match self.single(&name(k), kind(k)) {
                Answer::Yes(_) => return Some(k),
                Answer::No(_) if self.ambiguity.is_none() => {}
                _ => break,
            }
        }
        None
    }

    /// Adds the row for one class.
    fn single(&mut self, name: &str, kind: ParserKind) -> Answer {
        self.language.options.parser = kind;
        let answer = match choose::analyse(&self.language) {
            Ok(analysis) => match &analysis.parser.machine {
                Machine::BottomUp(automaton) => self.bottom_up(&analysis, automaton),
                Machine::TopDown(plan) => self.top_down(&analysis, plan),
            },
            Err(exhausted) => {
                Answer::Unknown(diagnose::exhausted(&self.language, exhausted).headline)
            }
        };

        let (verdict, remark) = match &answer {
            Answer::Yes(remark) => ("yes", remark),
            Answer::No(reason) | Answer::Never(reason) => ("no", reason),
            Answer::Unknown(reason) => ("unknown", reason),
        };
        self.sheet.rows.push(vec![
            name.into(),
            kind.to_string().into(),
            verdict.into(),
            remark.into(),
        ]);
        answer
    }

    fn bottom_up(&self, analysis: &Analysis, automaton: &Automaton) -> Answer {
        let Some(conflict) = automaton.conflicts.first() else {
            let declared = if automaton.settlements.is_empty() {
                ""
            } else {
                ", with its declarations"
            };
            return Answer::Yes(format!("{}{declared}", size(automaton)));
        };

        let names = Names::of_lowered(&self.language, &analysis.lowered);
        let state = conflict.state.index();
        let mut moves = Vec::new();
        for &id in conflict.reductions.iter().take(2) {
            moves.push(format!("end `{}`", names.production(id)));
        }

        // The state after the shift holds the items that want the token.
        let shifted = Symbol::Terminal(conflict.terminal);
        if conflict.shift
            && let Some(target) = automaton.states[state].transition(shifted)
        {
            let item = automaton.states[target.index()].kernel[0].retreated();
            moves.push(format!("go on with `{}`", names.item(item)));
        }

        let token = names.terminal(conflict.terminal);
        let moves = moves.join(" or ");
        let size = size(automaton);
        Answer::No(format!(
            "before {token}, state {state} could {moves} ({size})"
        ))
    }

    fn top_down(&self, analysis: &Analysis, plan: &Plan) -> Answer {
        let Some(conflict) = plan.conflicts.first() else {
            let remark = if plan.is_dynamic() {
                "predicts at run time"
            } else if plan.settlements.is_empty() {
                ""
            } else {
                "with its declarations"
            };
            return Answer::Yes(remark.to_owned());
        };

        if is_as_written(analysis.parser.kind) {
            let mut bnf = Bnf::new(&self.language, &analysis.lowered);
            bnf.turn_lists();
            bnf.keep_reachable(self.language.entries.iter().map(|entry| entry.index()));
            if let Some(rule) = left_recursive_rule(&bnf) {
                return Answer::Never(format!("`{}` is left-recursive", bnf.rules[rule].label));
            }
        }

        let names = Names::of_lowered(&self.language, &analysis.lowered);
        let tokens = names.string(&conflict.lookahead);
        let first = names.item(conflict.first);
        let second = names.item(conflict.second);
        Answer::No(format!(
            "before {tokens}, both `{first}` and `{second}` fit"
        ))
    }
}
