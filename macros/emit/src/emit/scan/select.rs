//! The shape of a decision on the next token: a `match` on its first byte, in some arms of which a
//! `match` on a scanned terminal is nested.

use super::bytes::{self, number};
use proc_macro2::TokenStream;
use quote::quote;
use sentential_analysis::TerminalId;
use sentential_analysis::sorted::Arrange;

/// The code for each set of tokens.
pub type Arms = [(Vec<TerminalId>, TokenStream)];

/// Which arm each terminal leads to.
pub(super) struct Decision<'a> {
    arms: &'a Arms,
    /// By terminal.
    arm_of: Vec<Option<usize>>,
}

/// A `match` whose cases are disjoint.
pub(super) struct Switch {
    pub subject: TokenStream,
    pub cases: Vec<SwitchCase>,
    /// The number of the arm for a value in no case. Without it, such a value may lead anywhere.
    pub otherwise: Option<TokenStream>,
}

pub(super) struct SwitchCase {
    pattern: TokenStream,
    /// How many ranges or values the pattern has.
    size: usize,
    then: Then,
}

pub(super) enum Then {
    Arm(usize),
    Switch(Switch),
}

impl<'a> Decision<'a> {
    /// A terminal that is in several sets leads to the first.
    pub fn new(arms: &'a Arms) -> Self {
        let last = arms.iter().flat_map(|(terminals, _)| terminals).max();
        let mut arm_of = vec![None; last.map_or(0, |last| last.index() + 1)];
        for (arm, (terminals, _)) in arms.iter().enumerate().rev() {
            for terminal in terminals {
                arm_of[terminal.index()] = Some(arm);
            }
        }
        Self { arms, arm_of }
    }

    pub fn arm(&self, terminal: TerminalId) -> Option<usize> {
        self.arm_of.get(terminal.index()).copied().flatten()
    }

    /// The terminals that lead anywhere, ascending.
    pub fn terminals(&self) -> impl Iterator<Item = TerminalId> {
        let all = (0..self.arm_of.len()).map(TerminalId::new);
        all.filter(|&terminal| self.arm(terminal).is_some())
    }

    /// A switch on the first byte at `cursor`. `direct` has bytes that tell the arm, each with that
    /// arm, and `cases` are those for the other bytes.
    pub fn on_first_byte(
        &self,
        cursor: &TokenStream,
        direct: &[(u8, usize)],
        mut cases: Vec<SwitchCase>,
    ) -> Switch {
        let mut bytes_of = vec![Vec::new(); self.arms.len()];
        for &(byte, arm) in direct {
            bytes_of[arm].push(byte);
        }
        for (arm, bytes) in bytes_of.iter_mut().enumerate() {
            if !bytes.is_empty() {
                bytes.arrange();
                cases.push(SwitchCase::of_bytes(bytes, Then::Arm(arm)));
            }
        }

        Switch {
            subject: quote!(#cursor.first()),
            cases,
            otherwise: None,
        }
    }

    /// A switch on `subject`, which is a terminal. `possible` are those that matter, ascending.
    pub fn on_terminal(
        &self,
        subject: TokenStream,
        possible: impl Iterator<Item = TerminalId>,
    ) -> Switch {
        let mut sets = vec![Vec::new(); self.arms.len()];
        for terminal in possible {
            if let Some(arm) = self.arm(terminal) {
                sets[arm].push(terminal.index());
            }
        }

        let mut cases = Vec::new();
        for (arm, set) in sets.iter().enumerate().filter(|(_, set)| !set.is_empty()) {
            let ranges: Vec<_> = set.chunk_by(|a, b| a + 1 == *b).map(range).collect();
            cases.push(SwitchCase {
                size: ranges.len(),
                pattern: quote!(#(#ranges)|*),
                then: Then::Arm(arm),
            });
        }
        Switch {
            subject,
            cases,
            otherwise: None,
        }
    }

    /// An expression that runs the arm that `switch` picks. The code of each arm appears once.
    pub fn write(&self, switch: &Switch) -> TokenStream {
        let is_direct = |case: &SwitchCase| matches!(case.then, Then::Arm(_));
        if switch.cases.len() == self.arms.len() && switch.cases.iter().all(is_direct) {
            return switch.write(&|arm| {
                let code = &self.arms[arm].1;
                quote!({ #code })
            });
        }
        self.by_number(&switch.arm_number())
    }

    /// The same for an expression that gives the arm's number. Several cases can share an arm in
    /// this way, and the optimiser still jumps straight to the code.
    pub fn by_number(&self, chosen: &TokenStream) -> TokenStream {
        let ((_, last), others) = self.arms.split_last().expect("a decision has arms");
        let others = others.iter().map(|(_, code)| code);
        let numbers = (0..).map(number);
        quote!(match #chosen { #(#numbers => { #others })* _ => { #last } })
    }
}

/// The pattern for numbers in a row.
fn range(run: &[usize]) -> TokenStream {
    let first = number(run[0]);
    let last = run[1..].last().map(|&last| number(last)).into_iter();
    quote!(#first #(..=#last)*)
}

impl SwitchCase {
    pub fn of_bytes(bytes: &[u8], then: Then) -> Self {
        Self {
            pattern: bytes::pattern(bytes),
            size: bytes::ranges(bytes).len(),
            then,
        }
    }
}

impl Switch {
    /// An expression for the number of the arm that it picks.
    pub fn arm_number(&self) -> TokenStream {
        self.write(&|arm| {
            let arm = number(arm);
            quote!(#arm)
        })
    }

    fn write(&self, code_of: &dyn Fn(usize) -> TokenStream) -> TokenStream {
        let then = |case: &SwitchCase| match &case.then {
            Then::Arm(arm) => code_of(*arm),
            Then::Switch(switch) => switch.write(code_of),
        };

        // Unless there is a default, the case with the costliest pattern becomes that.
        let mut cases: Vec<&SwitchCase> = self.cases.iter().collect();
        let costliest = (0..cases.len()).max_by_key(|&index| cases[index].size);
        let otherwise = match (&self.otherwise, costliest) {
            (Some(otherwise), _) => otherwise.clone(),
            (None, Some(index)) => then(cases.remove(index)),
            (None, None) => code_of(0),
        };
        if cases.is_empty() {
            return otherwise;
        }

        let subject = &self.subject;
        let patterns = cases.iter().map(|case| &case.pattern);
        let thens = cases.iter().map(|case| then(case));
        quote!(match #subject { #(#patterns => #thens,)* _ => #otherwise })
    }
}
