//! `table`: the parser's decisions, as textbooks lay them out.

mod dot;
mod item_lookaheads;
mod ll;
mod lr;

pub use ll::sheets as ll_sheets;
pub use lr::{ItemLine, Move, States};

use crate::check;
use crate::names::Names;
use crate::output::{Output, reject};
use crate::sheet::Sheet;
use crate::subject::Subject;
use anyhow::{Result, bail};
use sentential_analysis::ProductionId;
use sentential_compiler::choose::Machine;

/// With more columns than this, a table is listed row by row.
const COLUMN_LIMIT: usize = 40;

pub fn print(subject: &Subject, as_dot: bool, out: &mut Output) -> Result<()> {
    let language = subject.language()?;
    let analysis = subject.analyse(language)?;
    let kind = analysis.parser.kind;

    if as_dot {
        let Some(automaton) = check::automaton(&analysis) else {
            bail!("`--dot` draws an LR automaton, and `{kind}` is top-down; add `--parser lalr`");
        };
        return out.line(dot::graph(&States::new(language, &analysis, automaton)));
    }

    match &analysis.parser.machine {
        Machine::TopDown(plan) => {
            out.sheets(&ll::sheets(language, &analysis, plan).map_err(reject)?)
        }
        Machine::BottomUp(automaton) => {
            out.line(format_args!("{kind}: {}\n", check::size(automaton)))?;
            print_states(&States::new(language, &analysis, automaton), out)
        }
    }
}

/// Prints one state at a time, since all the sheets of a large automaton would fill the memory.
fn print_states(states: &States, out: &mut Output) -> Result<()> {
    out.sheets(&[states.productions()])?;

    let matrix = states.matrix();
    for state in states.ids() {
        if out.is_closed() {
            return Ok(());
        }
        out.line("")?;
        out.sheets(&[states.sheet(state, matrix.is_none())])?;
    }

    if let Some(matrix) = matrix {
        out.line("")?;
        out.sheets(&[matrix])?;
    }
    Ok(())
}

/// The number by which tables refer to a production.
fn number(production: ProductionId) -> String {
    (production.0 + 1).to_string()
}

/// The productions with their numbers, but for those of the entries, which are never reduced.
fn productions(names: &Names, title: &str) -> Sheet {
    let grammar = names.grammar;
    let reducible = grammar.productions().len() - grammar.entries().len();

    let mut sheet = Sheet::new(title, &[]);
    for id in grammar.production_ids().take(reducible) {
        sheet
            .rows
            .push(vec![number(id).into(), names.production(id).into()]);
    }
    sheet
}
