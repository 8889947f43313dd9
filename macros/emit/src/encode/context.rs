//! What automata and plans are both written with.

use super::writer::{RowCell, Writer};
use crate::lower::Lowered;
use sentential_analysis::sorted::Arrange;
use sentential_format::{
    Branch, Case, Frame, PeekRecord, ProductionAddress, RowAddress, StepAddress, Terminal, Word,
};

/// The tables once the symbols have been written.
pub(super) struct Context<'a> {
    pub writer: Writer,
    pub lowered: &'a Lowered,
    /// By id.
    pub productions: &'a [ProductionAddress],
    pub is_peg: bool,
    /// Whether anything written so far is tried at run time.
    pub is_dynamic: bool,
}

/// Where a parser that has been written can start.
pub(super) struct Starts {
    pub entries: Vec<Frame>,
    pub routines: Vec<StepAddress>,
}

impl Context<'_> {
    /// A row with a case for some terminals. Its last column is for invalid tokens.
    pub fn terminal_row(&mut self, cases: &[RowCell]) -> RowAddress<Case> {
        let invalid = self.lowered.grammar.terminal_count();
        match *cases {
            // Under ordered choice a rule can match whatever follows it, as it would before `END`.
            [at_end, ..] if self.is_peg && at_end.column == Terminal::END.0 => {
                let mut cases = cases.to_vec();
                cases.push(RowCell::new(invalid as u32, at_end.word));
                self.writer.row(&cases, invalid + 1)
            }
            _ => self.writer.row(cases, invalid + 1),
        }
    }

    /// The case that looks at one more token. `outcomes` are all that it can come to.
    pub fn peek(&mut self, cases: &[RowCell], outcomes: Vec<Branch>) -> Case {
        let record = PeekRecord {
            cases: self.terminal_row(cases),
            outcomes: self.writer.list(&distinct(outcomes)),
        };
        Case::Peek(self.writer.record(record))
    }
}

/// Each of `branches` once, in order of number.
pub(super) fn distinct(mut branches: Vec<Branch>) -> Vec<Branch> {
    branches.arrange_by(|branch| (branch.number, branch.case.to_word()));
    branches.dedup();
    branches
}
