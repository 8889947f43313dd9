//! Turns `#[no_skip]` and `#[same_line]` into terminals, so that no parser has to know of them.
//!
//! ```text
//! call ::= NAME #[no_skip] args;         call  ::= NAME args'
//! args ::= "(" NAME ")";                 args' ::= "("' NAME ")"
//! ```
//!
//! A condition on a token makes a *variant* of it, here `"("'`, which the lexer yields where the
//! condition holds. A condition on a nonterminal is one on its first token, so the nonterminal is
//! copied, and the condition is handed down to the first symbol of each production.
//!
//! If that symbol can be empty, the first token may be a later symbol's. The production is then
//! split: into one in which the symbol is a copy that is never empty, and one in which it is a copy
//! that always is. The same tells whether a symbol of a `#[no_skip]` rule has anything to touch.

use super::{Draft, DraftProduction, Operation, Recipe};
use crate::language::{GapCondition, Language, Sugar, TokenKind};
use sentential_analysis::{NonterminalId, NonterminalKind, Production, Symbol, TerminalId};
use std::collections::HashMap;

/// Which of the texts of a nonterminal a copy of it has.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Texts {
    All,
    Empty,
    NonEmpty,
}

/// What a copy of a nonterminal is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct Specialty {
    of: NonterminalId,
    /// The condition on its first token.
    condition: Option<GapCondition>,
    texts: Texts,
}

/// Gives the terminal for a token under a condition.
pub(super) type VariantOf<'a> = dyn FnMut(TerminalId, GapCondition) -> TerminalId + 'a;

/// Rewrites `draft`, fresh from `expand`. `tight` tells which of its productions are `#[no_skip]`.
pub(super) fn apply(
    language: &Language,
    draft: &mut Draft,
    tight: &[bool],
    variant_of: &mut VariantOf<'_>,
) {
    let written = std::mem::take(&mut draft.productions);
    let count = draft.nonterminals.len();
    let mut productions_of = vec![Vec::new(); count];
    for (index, production) in written.iter().enumerate() {
        productions_of[production.bnf.lhs.index()].push(index);
    }

    let mut specialiser = Specialiser {
        language,
        can_be_empty: can_be_empty(&written, count),
        can_have_token: can_have_token(&written, count),
        draft,
        variant_of,
        copies: HashMap::new(),
        pending: Vec::new(),
    };

    // The written nonterminals come first, and their productions keep their order.
    for (production, &is_tight) in written.iter().zip(tight) {
        let plain = Specialty {
            of: production.bnf.lhs,
            condition: None,
            texts: Texts::All,
        };
        specialiser.add_copies(production, is_tight, plain, plain.of);
    }
    while let Some((specialty, copy)) = specialiser.pending.pop() {
        for &index in &productions_of[specialty.of.index()] {
            specialiser.add_copies(&written[index], tight[index], specialty, copy);
        }
    }
    draft.prune();
}

struct Specialiser<'a, 'v> {
    language: &'a Language,
    draft: &'a mut Draft,
    variant_of: &'a mut VariantOf<'v>,
    /// These two are by written nonterminal.
    can_be_empty: Vec<bool>,
    can_have_token: Vec<bool>,
    copies: HashMap<Specialty, NonterminalId>,
    /// The copies that have no productions yet.
    pending: Vec<(Specialty, NonterminalId)>,
}

impl Specialiser<'_, '_> {
    /// Gives `lhs`, which is the copy for `specialty`, what becomes of `production` in it.
    fn add_copies(
        &mut self,
        production: &DraftProduction,
        is_tight: bool,
        specialty: Specialty,
        lhs: NonterminalId,
    ) {
        for rhs in self.right_sides(production, is_tight, specialty) {
            self.draft.productions.push(DraftProduction {
                bnf: Production {
                    lhs,
                    rhs,
                    ..production.bnf.clone()
                },
                origin: production.origin.clone(),
            });
        }
    }

    /// One right side for each symbol that can hold the first token, and one if none need.
    fn right_sides(
        &mut self,
        production: &DraftProduction,
        is_tight: bool,
        specialty: Specialty,
    ) -> Vec<Vec<Symbol>> {
        let rhs = &production.bnf.rhs;
        if specialty.texts == Texts::Empty {
            if !rhs.iter().all(|&symbol| self.can_be_empty(symbol)) {
                return Vec::new();
            }
            return vec![
                rhs.iter()
                    .map(|&it| self.copy(it, None, Texts::Empty))
                    .collect(),
            ];
        }

        let written = written_conditions(self.language, production);
        let between = is_tight.then_some(GapCondition::Touching);
        let minds_first_token = is_tight || specialty.condition.is_some();

        // Each turn lets one symbol hold the first token, with all before it empty. Only that
        // symbol gets the copy's condition, and only those after it must touch.
        let mut sides = Vec::new();
        let mut empty_front = Vec::new();
        for (position, &symbol) in rhs.iter().enumerate() {
            let condition = specialty.condition.max(written[position]);
            if !self.can_have_token(symbol) {
                empty_front.push(self.copy(symbol, condition, Texts::All));
                continue;
            }

            // A symbol that can be empty stays whole unless the copy must have a token, or it
            // matters whether a later symbol holds the first one.
            let must_split = self.can_be_empty(symbol)
                && (specialty.texts == Texts::NonEmpty
                    || minds_first_token && position + 1 < rhs.len());
            let texts = if must_split {
                Texts::NonEmpty
            } else {
                Texts::All
            };

            let mut side = empty_front.clone();
            side.push(self.copy(symbol, condition, texts));
            for later in position + 1..rhs.len() {
                side.push(self.copy(rhs[later], between.max(written[later]), Texts::All));
            }
            sides.push(side);

            if !must_split {
                return sides;
            }
            empty_front.push(self.copy(symbol, None, Texts::Empty));
        }

        // Every symbol can be empty, and a copy that allows the empty text keeps that case.
        if specialty.texts == Texts::All {
            sides.push(empty_front);
        }
        sides
    }

    /// The symbol that has `texts` of `symbol`, with `condition` on their first token.
    fn copy(&mut self, symbol: Symbol, condition: Option<GapCondition>, texts: Texts) -> Symbol {
        match (symbol, condition) {
            (Symbol::Nonterminal(of), _) => {
                let specialty = Specialty {
                    of,
                    condition,
                    texts,
                };
                Symbol::Nonterminal(self.copy_nonterminal(specialty))
            }
            (Symbol::Terminal(terminal), Some(condition)) if self.has_gap(terminal) => {
                Symbol::Terminal((self.variant_of)(terminal, condition))
            }
            (Symbol::Terminal(_), _) => symbol,
        }
    }

    /// Whether there is a gap before `terminal` to put a condition on.
    fn has_gap(&self, terminal: TerminalId) -> bool {
        let token = self.language.token(terminal);
        match token.kind {
            // `error` stands for whatever recovery has passed over, gaps and all.
            TokenKind::Error => false,
            // One without a type stands for no text, as those of `indentation` do.
            TokenKind::Made => token.ty.is_some(),
            _ => true,
        }
    }

    fn copy_nonterminal(&mut self, specialty: Specialty) -> NonterminalId {
        let Specialty { of, condition, .. } = specialty;
        let original = self.draft.nonterminal(of);
        let is_predicate = matches!(original.kind, NonterminalKind::Predicate { .. });
        let is_always_empty = !self.can_have_token[of.index()];

        // What is always empty has no token to put a condition on, but a predicate looks at one.
        let changes_nothing = match condition {
            Some(_) => is_always_empty && !is_predicate,
            None => is_always_empty || specialty.texts == Texts::All,
        };
        if changes_nothing {
            return of;
        }
        if let Some(&copy) = self.copies.get(&specialty) {
            return copy;
        }

        // A predicate must look for the very terminals that the symbols after it would take.
        let mut kind = original.kind;
        if let NonterminalKind::Predicate { operand, .. } = &mut kind {
            *operand = self.copy_nonterminal(Specialty {
                of: *operand,
                ..specialty
            });
        }

        let copy = self.draft.add_nonterminal(kind, original.source);
        self.copies.insert(specialty, copy);
        self.pending.push((specialty, copy));
        copy
    }

    fn can_be_empty(&self, symbol: Symbol) -> bool {
        matches!(symbol, Symbol::Nonterminal(id) if self.can_be_empty[id.index()])
    }

    fn can_have_token(&self, symbol: Symbol) -> bool {
        !matches!(symbol, Symbol::Nonterminal(id) if !self.can_have_token[id.index()])
    }
}

/// The condition that is written before each symbol of `production`.
fn written_conditions(
    language: &Language,
    production: &DraftProduction,
) -> Vec<Option<GapCondition>> {
    let operation = match production.origin.recipe {
        Recipe::Apply { operation, .. } => operation,
        Recipe::Slot(_) => Operation::Nothing,
    };

    if let Operation::Alternative(id) = operation {
        let terms = &language.alternative(id).terms;
        return terms.iter().map(|term| term.gap).collect();
    }
    if let Operation::Choice(id, index) = operation
        && let Sugar::Group(choices) = &language.sugar[id.index()]
    {
        return choices[index].iter().map(|part| part.gap).collect();
    }
    vec![None; production.bnf.rhs.len()]
}

fn can_be_empty(productions: &[DraftProduction], count: usize) -> Vec<bool> {
    least_fixed_point(productions, count, &|rhs, holds| {
        rhs.iter()
            .all(|symbol| matches!(symbol, Symbol::Nonterminal(id) if holds[id.index()]))
    })
}

fn can_have_token(productions: &[DraftProduction], count: usize) -> Vec<bool> {
    least_fixed_point(productions, count, &|rhs, holds| {
        rhs.iter()
            .any(|symbol| !matches!(symbol, Symbol::Nonterminal(id) if !holds[id.index()]))
    })
}

/// The nonterminals that have a right side for which `implies` holds, given those found so far.
fn least_fixed_point(
    productions: &[DraftProduction],
    count: usize,
    implies: &dyn Fn(&[Symbol], &[bool]) -> bool,
) -> Vec<bool> {
    let mut holds = vec![false; count];
    let mut grew = true;
    while std::mem::take(&mut grew) {
        // Rules mostly use those that are written after them, so this order needs few rounds.
        for DraftProduction { bnf, .. } in productions.iter().rev() {
            if !holds[bnf.lhs.index()] && implies(&bnf.rhs, &holds) {
                holds[bnf.lhs.index()] = true;
                grew = true;
            }
        }
    }
    holds
}
