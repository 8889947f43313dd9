//! Whether a parser becomes code or runs from its tables, and what it leaves to run time.

use super::scan::Scanner;
use super::{descent, states};
use crate::choose::{Analysis, Machine};
use crate::language::{Language, ParserKind, RuleId};
use crate::lexer::Lexer;
use proc_macro2::TokenStream;
use sentential_analysis::lr::Action;

/// The path that a grammar's parses take.
#[derive(Clone, Debug)]
pub struct Execution {
    /// Why it runs from tables, unless it is code.
    pub table_reason: Option<String>,
    /// How many of its states or steps may have to look ahead at run time.
    pub run_time_decisions: usize,
    /// Whether a second parser runs ahead to find the tokens.
    pub is_scouted: bool,
}

impl Execution {
    /// That of the parser in `analysis`.
    pub fn of(language: &Language, analysis: &Analysis, lexer: Option<&Lexer>) -> Self {
        let mut table_reason = table_reason(language, analysis);
        let fitted = |lexer| {
            Scanner::new(lexer, &TokenStream::new(), &[]).fitted(analysis, table_reason.is_none())
        };
        let scanner = lexer.map(fitted);
        if scanner.as_ref().is_some_and(Scanner::needs_table_machine) {
            table_reason.get_or_insert_with(|| "its lexer looks at the parser's stack".into());
        }

        Self {
            table_reason,
            run_time_decisions: run_time_decisions(&analysis.parser.machine),
            is_scouted: scanner.is_some_and(|scanner| scanner.is_scouted()),
        }
    }
}

pub(super) fn table_reason(language: &Language, analysis: &Analysis) -> Option<String> {
    let is_prefix = |&entry: &RuleId| language.rule(entry).prefix.is_some();
    match (&analysis.parser.machine, analysis.parser.kind) {
        _ if language.entries.iter().all(is_prefix) => Some("every entry is a prefix".into()),
        (_, ParserKind::TopDown { table: true, .. }) => Some("it asks for `table`".into()),
        (Machine::TopDown(plan), _) => descent::excess(plan),
        (Machine::BottomUp(automaton), _) => states::excess(automaton),
    }
}

fn run_time_decisions(machine: &Machine) -> usize {
    match machine {
        Machine::TopDown(plan) => plan.run_time_decisions(),
        Machine::BottomUp(automaton) => {
            let tries = |(_, action): &(_, Action)| matches!(action, Action::Try(_));
            let states = automaton.states.iter();
            states
                .filter(|state| state.actions.iter().any(tries))
                .count()
        }
    }
}
