//! The code that picks a branch.

use crate::emit::{Emitter, grouped, number};
use proc_macro2::TokenStream;
use quote::quote;
use sentential_analysis::sorted::SortedSet;
use sentential_analysis::topdown::Case;
use sentential_analysis::{Ruling, TerminalId};

type Cases = [(TerminalId, Case)];

/// The branches that some case leads to.
pub(super) fn taken(cases: &Cases) -> SortedSet<u32> {
    let mut branches = SortedSet::new();
    cases
        .iter()
        .for_each(|(_, case)| case.add_branches(&mut branches));
    branches
}

/// Runs the code of the branch that `cases` picks.
pub(super) fn choose(
    emitter: &Emitter,
    cases: &Cases,
    branches: &[(u32, TokenStream)],
) -> TokenStream {
    if cases
        .iter()
        .all(|(_, case)| matches!(case, Case::Branch(_)))
    {
        let code = |case: &Case| {
            branches
                .iter()
                .find(|(branch, _)| *case == Case::Branch(*branch))
                .map(|(_, code)| code.clone())
        };
        return emitter
            .source
            .select(&arms(cases, &|case| code(case).unwrap_or_default()));
    }
    // Several cases share each branch, so the number comes first. The optimiser joins the two
    // jumps.
    let picked = emitter
        .source
        .select(&arms(cases, &|case| branch_number(emitter, case, 0)));
    let Some(((_, last), others)) = branches.split_last() else {
        return quote!(return __rt::None);
    };
    let others = others
        .iter()
        .map(|(branch, code)| quote!(#branch => { #code }));
    quote!(let __branch: u32 = { #picked }; match __branch { #(#others)* _ => { #last } })
}

/// The code for each set of terminals that have equal cases.
fn arms(cases: &Cases, code: &dyn Fn(&Case) -> TokenStream) -> Vec<(Vec<TerminalId>, TokenStream)> {
    grouped(cases)
        .into_iter()
        .map(|(case, terminals)| (terminals, code(case)))
        .collect()
}

/// An expression for the branch that `case` picks, once `ahead` tokens beyond the next have been
/// looked at.
fn branch_number(emitter: &Emitter, case: &Case, ahead: usize) -> TokenStream {
    match case {
        Case::Branch(branch) => quote!(#branch),
        Case::Reject => quote!(return __rt::None),
        Case::Try(_) => quote!(self.__guard.choice().ok()?),
        Case::Peek(later) => emitter.source.peek(
            ahead + 1,
            &arms(later, &|case| branch_number(emitter, case, ahead + 1)),
        ),
        Case::Climb {
            precedence,
            shift,
            exit,
        } => {
            let (level, shift) = (
                number(precedence.level),
                branch_number(emitter, shift, ahead),
            );
            match precedence.against(precedence.level) {
                Some(Ruling::Reduce) => quote!(if __floor < #level { #shift } else { #exit }),
                Some(Ruling::Shift) | None => {
                    quote!(if __floor <= #level { #shift } else { #exit })
                }
                Some(Ruling::Reject) => {
                    quote!(if __floor < #level { #shift } else if __floor > #level { #exit } else { return __rt::None })
                }
            }
        }
    }
}
