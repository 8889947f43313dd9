//! The code that picks a branch.

use crate::emit::code::{grouped, number};
use crate::emit::emitter::Emitter;
use proc_macro2::TokenStream;
use quote::quote;
use sentential_analysis::sorted::SortedSet;
use sentential_analysis::topdown::{Case, Plan, Step, StepId};
use sentential_analysis::{Grammar, Ruling, TerminalId};
use sentential_format::StepAddress;

/// How many steps [`surely_takes`] follows.
const LONGEST_WALK: usize = 256;

type Cases = [(TerminalId, Case)];

/// A branch that has been written.
pub(super) struct BranchCode {
    /// Its position among the branches of its decision.
    pub position: u32,
    pub code: TokenStream,
}

/// The positions of the branches that some case leads to.
pub(super) fn taken(cases: &Cases) -> SortedSet<u32> {
    let mut branches = SortedSet::new();
    for (_, case) in cases {
        case.add_branches(&mut branches);
    }
    branches
}

/// Runs the code of the branch that `cases` picks, at `step`. `is_sure` is [`surely_takes`] there.
pub(super) fn choose(
    emitter: &Emitter,
    step: StepAddress,
    cases: &Cases,
    branches: &[BranchCode],
    is_sure: &dyn Fn(TerminalId) -> bool,
) -> TokenStream {
    let one_token_decides = cases
        .iter()
        .all(|(_, case)| matches!(case, Case::Branch(_)));
    if one_token_decides {
        let code_of = |case: &Case| {
            let mut branches = branches.iter();
            let picked = branches.find(|branch| *case == Case::Branch(branch.position));
            picked
                .expect("a branch that is taken has code")
                .code
                .clone()
        };
        return emitter.source.select(&arms(cases, &code_of), is_sure);
    }

    // Several cases share each branch, so the number comes first. The optimiser joins the two
    // jumps.
    let numbers = arms(cases, &|case| branch_number(emitter, step, case, 0));
    let picked = emitter.source.select(&numbers, is_sure);
    let Some((last, others)) = branches.split_last() else {
        return quote!(return __rt::None);
    };

    let last = &last.code;
    let others = others
        .iter()
        .map(|BranchCode { position, code }| quote!(#position => { #code }));
    quote! {
        let __branch: u32 = { #picked };
        match __branch { #(#others)* _ => { #last } }
    }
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
fn branch_number(emitter: &Emitter, step: StepAddress, case: &Case, ahead: usize) -> TokenStream {
    match case {
        Case::Branch(branch) => quote!(#branch),
        Case::Reject => quote!(return __rt::None),
        Case::Try(_) => {
            let step = step.0;
            quote!(self.__guard.choose(#step, &mut self.__cursor)?)
        }
        Case::Peek(later) => {
            let numbers = arms(later, &|case| branch_number(emitter, step, case, ahead + 1));
            emitter.source.peek(ahead + 1, &numbers)
        }
        Case::Climb {
            precedence,
            shift,
            exit,
        } => {
            let level = number(precedence.level);
            let shift = branch_number(emitter, step, shift, ahead);

            // The three comparisons differ only in what happens when the floor is the operator's
            // own level, which is its associativity.
            match precedence.against(precedence.level) {
                Some(Ruling::Reduce) => quote!(if __floor < #level { #shift } else { #exit }),
                Some(Ruling::Shift) | None => {
                    quote!(if __floor <= #level { #shift } else { #exit })
                }
                Some(Ruling::Reject) => quote! {
                    if __floor < #level { #shift }
                    else if __floor > #level { #exit }
                    else { return __rt::None }
                },
            }
        }
    }
}

/// Whether `terminal` can come at `step` whoever has called its routine, as far as a short walk
/// tells.
pub(super) fn surely_takes(
    plan: &Plan,
    grammar: &Grammar,
    mut step: StepId,
    terminal: TerminalId,
) -> bool {
    let mut returns = Vec::new();
    for _ in 0..LONGEST_WALK {
        step = match *plan.step(step) {
            Step::Match { terminal: its, .. } => return its == terminal,
            Step::Call { routine, next, .. } => {
                returns.push(next);
                plan.routines[routine.index()].body
            }
            Step::Choose {
                ref branches,
                ref cases,
            } => {
                let index = cases.binary_search_by_key(&terminal, |&(on, _)| on);
                match index.ok().and_then(|index| sure_branch(&cases[index].1)) {
                    Some(branch) => branches[branch as usize],
                    None => return false,
                }
            }
            Step::Scope { body, .. } => body,
            Step::Reduce { production, scope } => {
                plan.corner(scope, grammar.production(production).lhs)
            }
            Step::Return => match returns.pop() {
                Some(next) => next,
                None => return false,
            },
            Step::Require { .. } => return false,
        };
    }
    false
}

/// The branch that `case` stands for. An operator that is too loose for this routine is taken in the
/// same way by a caller, unless it is not associative.
fn sure_branch(case: &Case) -> Option<u32> {
    match case {
        Case::Branch(branch) => Some(*branch),
        Case::Climb {
            precedence, shift, ..
        } if precedence.against(precedence.level) != Some(Ruling::Reject) => sure_branch(shift),
        _ => None,
    }
}
