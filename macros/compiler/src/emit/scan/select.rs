//! Writes a decision on the next token.

use super::bytes::{self, PAST_END};
use super::{Arms, families::Families, number, scan_name};
use proc_macro2::TokenStream;
use quote::quote;
use sentential_analysis::TerminalId;
use sentential_analysis::sorted::Arrange;

/// See [`super::Scanner::select`].
pub(super) fn select(
    families: Option<&Families>,
    cursor: &TokenStream,
    arms: &Arms,
) -> TokenStream {
    match arms {
        [] => return quote!(::core::unreachable!()),
        [(_, code)] => return quote!({ #code }),
        _ => {}
    }
    let mut arm_of = vec![
        None;
        arms.iter()
            .flat_map(|arm| &arm.0)
            .max()
            .map_or(0, |last| last.index() + 1)
    ];
    for (arm, (terminals, _)) in arms.iter().enumerate().rev() {
        terminals
            .iter()
            .for_each(|terminal| arm_of[terminal.index()] = Some(arm));
    }
    let decision = Decision {
        cursor,
        arms,
        arm_of,
    };
    let switch = match families {
        Some(families) => decision.on_first_byte(families),
        None => decision.on_terminal(
            quote!(#cursor.terminal()),
            (0..decision.arm_of.len()).map(TerminalId::new),
        ),
    };
    if switch.cases.len() == arms.len()
        && switch
            .cases
            .iter()
            .all(|case| matches!(case.then, Then::Arm(_)))
    {
        return switch.write(&|arm| {
            let code = &arms[arm].1;
            quote!({ #code })
        });
    }
    // Several cases share an arm, so the switch yields its number. The optimiser jumps straight to
    // the code.
    let chosen = switch.write(&arm_number);
    let (last, others) = (
        &arms[arms.len() - 1].1,
        arms[..arms.len() - 1].iter().map(|arm| &arm.1),
    );
    let numbers = (0..).map(number);
    quote!(match #chosen { #(#numbers => { #others })* _ => { #last } })
}

fn arm_number(arm: usize) -> TokenStream {
    let arm = number(arm);
    quote!(#arm)
}

struct Decision<'a> {
    cursor: &'a TokenStream,
    arms: &'a Arms,
    /// By terminal.
    arm_of: Vec<Option<usize>>,
}

/// A `match` whose cases are disjoint, and which may do anything for a value in none of them.
struct Switch {
    subject: TokenStream,
    cases: Vec<Case>,
}

struct Case {
    pattern: TokenStream,
    /// How many ranges or values the pattern has.
    size: usize,
    then: Then,
}

enum Then {
    Arm(usize),
    Scan(Switch),
}

impl Decision<'_> {
    fn arm(&self, terminal: TerminalId) -> Option<usize> {
        self.arm_of.get(terminal.index()).copied().flatten()
    }

    fn on_first_byte(&self, families: &Families) -> Switch {
        let cursor = self.cursor;
        let (mut direct, mut cases) = (vec![Vec::new(); self.arms.len()], Vec::new());
        let mut at_end = self.arm(TerminalId::END);
        for (index, family) in families.list.iter().enumerate() {
            let mut contested = Vec::new();
            for &byte in &family.first_bytes {
                let terminals = &families.terminals[usize::from(byte)];
                let mut arms = terminals.iter().filter_map(|&terminal| self.arm(terminal));
                let Some(first) = arms.next() else { continue };
                if byte == PAST_END && at_end.take().is_some() {
                    let terminals = terminals.iter().copied().chain([TerminalId::END]);
                    cases.push(byte_case(
                        &[byte],
                        Then::Scan(self.on_terminal(quote!(#cursor.by_table().0), terminals)),
                    ));
                } else if arms.all(|arm| arm == first) {
                    direct[first].push(byte);
                } else {
                    contested.push(byte);
                }
            }
            if !contested.is_empty() {
                let scan = scan_name(index);
                let scanned = self.on_terminal(
                    quote!(#scan(&mut #cursor).0),
                    family.terminals.iter().copied(),
                );
                cases.push(byte_case(&contested, Then::Scan(scanned)));
            }
        }
        if let Some(arm) = at_end {
            direct[arm].push(PAST_END);
        }
        for (arm, bytes) in direct
            .iter_mut()
            .enumerate()
            .filter(|(_, bytes)| !bytes.is_empty())
        {
            bytes.arrange();
            cases.push(byte_case(bytes, Then::Arm(arm)));
        }
        Switch {
            subject: quote!(#cursor.first()),
            cases,
        }
    }

    fn on_terminal(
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
        let case = |(arm, set): (usize, &Vec<usize>)| {
            let ranges = set.chunk_by(|a, b| a + 1 == *b).map(|run| {
                match (number(run[0]), number(run[run.len() - 1])) {
                    (only, _) if run.len() == 1 => quote!(#only),
                    (low, high) => quote!(#low..=#high),
                }
            });
            Case {
                size: ranges.clone().count(),
                pattern: quote!(#(#ranges)|*),
                then: Then::Arm(arm),
            }
        };
        Switch {
            subject,
            cases: sets
                .iter()
                .enumerate()
                .filter(|(_, set)| !set.is_empty())
                .map(case)
                .collect(),
        }
    }
}

fn byte_case(bytes: &[u8], then: Then) -> Case {
    Case {
        pattern: bytes::pattern(bytes),
        size: bytes::ranges(bytes).len(),
        then,
    }
}

impl Switch {
    /// The case with the costliest pattern becomes the default.
    fn write(&self, arm: &dyn Fn(usize) -> TokenStream) -> TokenStream {
        let then = |case: &Case| match &case.then {
            Then::Arm(index) => arm(*index),
            Then::Scan(switch) => switch.write(arm),
        };
        let Some(default) = self.cases.iter().max_by_key(|case| case.size) else {
            return arm(0);
        };
        let (subject, otherwise) = (&self.subject, then(default));
        if self.cases.len() == 1 {
            return otherwise;
        }
        let cases = self
            .cases
            .iter()
            .filter(|&case| !std::ptr::eq(case, default))
            .map(|case| {
                let (pattern, then) = (&case.pattern, then(case));
                quote!(#pattern => #then,)
            });
        quote!(match #subject { #(#cases)* _ => #otherwise })
    }
}
