//! `table`: the parser's decisions, as textbooks lay them out.

mod dot;
mod item_lookaheads;
mod ll;
mod lr;

pub use ll::sheets as ll_sheets;
pub use lr::States;

use crate::subject::Subject;
use crate::{Output, check, reject};
use anyhow::{Result, bail};
use sentential_compiler::choose::Machine;

/// With more columns than this, a table is listed row by row.
const COLUMN_LIMIT: usize = 40;

pub fn print(subject: &Subject, as_dot: bool, out: &mut Output) -> Result<()> {
    let language = subject.language()?;
    let analysis = subject.analyse(language)?;
    if as_dot {
        let Some(automaton) = check::automaton(&analysis) else {
            bail!(
                "`--dot` draws an LR automaton, and `{}` is top-down; add `--parser lalr`",
                analysis.parser.kind
            );
        };
        return out.line(dot::graph(&States::new(language, &analysis, automaton)));
    }
    match &analysis.parser.machine {
        Machine::TopDown(plan) => {
            out.sheets(&ll::sheets(language, &analysis, plan).map_err(reject)?)
        }
        Machine::BottomUp(automaton) => {
            let states = States::new(language, &analysis, automaton);
            out.line(format_args!(
                "{}: {}\n",
                analysis.parser.kind,
                check::size(automaton)
            ))?;
            out.sheets(&[states.productions()])?;
            let matrix = states.matrix();
            for state in 0..automaton.states.len() {
                out.line("")?;
                out.sheets(&[states.sheet(state, matrix.is_none())])?;
            }
            let Some(matrix) = matrix else { return Ok(()) };
            out.line("")?;
            out.sheets(&[matrix])
        }
    }
}
