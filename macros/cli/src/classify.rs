//! `classify`: builds each class of parser, and tells from its first conflict why a grammar is not
//! in it.

use crate::bnf::Bnf;
use crate::check::size;
use crate::names::Names;
use crate::rewrite::left_recursive_rule;
use crate::sheet::Sheet;
use sentential_analysis::lr::{Automaton, Class};
use sentential_analysis::topdown::{Method, Plan};
use sentential_analysis::{Item, Symbol};
use sentential_compiler::choose::{self, Analysis, Machine};
use sentential_compiler::diagnose::{self, Verdict};
use sentential_compiler::diagnostic::Diagnostics;
use sentential_compiler::language::{Language, Lexing, ParserKind};
use sentential_compiler::lexer;

const MAX_K: u8 = 4;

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
    let sheet = Sheet::new("Classes", &["class", "#[parser]", "in it", "why"]);
    let mut judge = Judge {
        language: language.clone(),
        ambiguity: None,
        sheet,
    };
    judge.language.options.conflicts = None;
    judge.ambiguity = judge.find_ambiguity();
    let ll = |strong, as_written| {
        move |k| ParserKind::TopDown {
            method: Method::Ll {
                k,
                strong,
                as_written,
            },
            table: false,
        }
    };
    // With one token, every LL grammar is strong.
    if judge
        .family(|k| format!("LL({k})"), ll(false, true))
        .is_some_and(|k| k > 1)
    {
        judge.family(|k| format!("strong LL({k})"), ll(true, true));
    }
    judge.family(|k| format!("LL({k}) once rewritten"), ll(false, false));
    for (name, class) in [
        ("LR(0)", Class::Lr0),
        ("SLR(1)", Class::Slr),
        ("LALR(1)", Class::Lalr),
    ] {
        judge.single(name, ParserKind::BottomUp(class));
    }
    judge.family(
        |k| format!("LR({k})"),
        |k| ParserKind::BottomUp(Class::Minimal(k)),
    );
    judge.single(
        "adaptive",
        ParserKind::TopDown {
            method: Method::Adaptive,
            table: false,
        },
    );
    let Judge {
        ambiguity,
        mut sheet,
        ..
    } = judge;
    sheet.notes.extend(
        ambiguity.map(|example| format!("The grammar is ambiguous: `{example}` has two trees.")),
    );
    if language.options.parser.is_peg() {
        sheet.notes.push(
            "These classes read the rules with unordered choice, which `peg` does not.".to_owned(),
        );
    }
    sheet
}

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
        let (names, state) = (
            Names::of_lowered(&self.language, &analysis.lowered),
            conflict.state.index(),
        );
        let shifted = automaton.states[state]
            .transition(Symbol::Terminal(conflict.terminal))
            .filter(|_| conflict.shift);
        let shifted = shifted.map(|target| automaton.states[target.index()].kernel[0]);
        let shift = shifted.map(|item| {
            format!(
                "go on with `{}`",
                names.item(Item {
                    dot: item.dot - 1,
                    ..item
                })
            )
        });
        let reductions = conflict
            .reductions
            .iter()
            .map(|&id| format!("end `{}`", names.production(id)));
        let moves: Vec<_> = reductions.take(2).chain(shift).collect();
        let token = names.terminal(conflict.terminal);
        Answer::No(format!(
            "before {token}, state {state} could {} ({})",
            moves.join(" or "),
            size(automaton)
        ))
    }

    fn top_down(&self, analysis: &Analysis, plan: &Plan) -> Answer {
        let ParserKind::TopDown { method, .. } = analysis.parser.kind else {
            unreachable!("it was built top-down")
        };
        let Some(conflict) = plan.conflicts.first() else {
            let remark = if plan.settlements.is_empty() {
                ""
            } else {
                "with its declarations"
            };
            return Answer::Yes(
                if plan.is_dynamic() {
                    "predicts at run time"
                } else {
                    remark
                }
                .to_owned(),
            );
        };
        if matches!(
            method,
            Method::Ll {
                as_written: true,
                ..
            }
        ) {
            let mut bnf = Bnf::new(&self.language, &analysis.lowered);
            bnf.turn_lists();
            bnf.keep_reachable(self.language.entries.iter().map(|entry| entry.index()));
            if let Some(rule) = left_recursive_rule(&bnf) {
                return Answer::Never(format!("`{}` is left-recursive", bnf.rules[rule].label));
            }
        }
        let names = Names::of_lowered(&self.language, &analysis.lowered);
        let (first, second) = (names.item(conflict.first), names.item(conflict.second));
        Answer::No(format!(
            "before {}, both `{first}` and `{second}` fit",
            names.string(&conflict.lookahead)
        ))
    }
}
