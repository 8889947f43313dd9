//! Copies rules for each state of the switches that matter to them.
//!
//! ```text
//! for ::= "for" e<-In> "in" e<+In>;        for ::= "for" e "in" e'
//! e ::= #[if(In)] e "in" NAME              e   ::= NAME | "(" e' ")"
//!     | NAME | "(" e<+In> ")";             e'  ::= e' "in" NAME | NAME | "(" e' ")"
//! ```
//!
//! A switch keeps its state in all that a symbol uses, until something sets it again. A nonterminal
//! **reads** a switch if it can come to a test of it without such a setting, and only what it reads
//! tells its copies apart. Above, a rule for `"(" e<+In> ")"` alone would not be copied. That is
//! more than thrift: two equal copies that can begin at one place would be in conflict.
//!
//! The written nonterminal is the copy with every switch off. All copies stand for the same rule,
//! so they have one type and share its actions.

use super::{Draft, DraftProduction, Operation, Recipe, Source};
use crate::language::{Language, Sugar, SwitchSet, SwitchStates};
use sentential_analysis::{Exhausted, NonterminalId, NonterminalKind, Symbol};
use std::collections::HashMap;

/// How many productions the copies may add. JavaScript takes about a tenth of it.
const COPY_BUDGET: usize = 20_000;
/// The unit of that budget, by which a diagnostic knows it.
pub const SWITCHED_PRODUCTIONS: &str = "productions for the states of its switches";

/// Leaves no test and no setting of a switch in `draft`.
pub(super) fn apply(language: &Language, draft: &mut Draft) -> Result<(), Exhausted> {
    if language.switches.is_empty() {
        return Ok(());
    }

    let written = std::mem::take(&mut draft.productions);
    let mut productions_of = vec![Vec::new(); draft.nonterminals.len()];
    for production in &written {
        productions_of[production.bnf.lhs.index()].push(production);
    }

    let mut copier = Copier {
        language,
        reads: switches_read(language, draft, &written),
        kinds: draft.nonterminals.iter().map(|it| it.kind).collect(),
        draft,
        productions_of: &productions_of,
        copies: HashMap::new(),
        queue: Vec::new(),
    };
    for production in &written {
        copier.add(production, production.bnf.lhs, 0);
    }

    // Even with every switch off a predicate may need a copy of its operand, as in `&x<+In>`.
    for index in 0..productions_of.len() {
        let original = NonterminalId::new(index);
        copier.copy_operand(original, original, 0);
    }

    let mut done = 0;
    while let Some(&Pending { original, copy, on }) = copier.queue.get(done) {
        done += 1;
        copier.copy_operand(original, copy, on);
        for production in &productions_of[original.index()] {
            copier.add(production, copy, on);
            if copier.draft.productions.len() > written.len() + COPY_BUDGET {
                return Err(Exhausted {
                    culprit: NonterminalId(production.origin.alternative.rule.0),
                    limit: COPY_BUDGET,
                    unit: SWITCHED_PRODUCTIONS,
                });
            }
        }
    }

    draft.prune();
    Ok(())
}

/// The `#[if]` of the alternative that `production` is.
fn condition(language: &Language, production: &DraftProduction) -> SwitchStates {
    match production.origin.recipe {
        Recipe::Apply {
            operation: Operation::Alternative(id),
            ..
        } => language.alternative(id).condition,
        _ => SwitchStates::default(),
    }
}

/// What `nonterminal` sets, if it stands for `x<+…>`.
fn settings(language: &Language, draft: &Draft, nonterminal: NonterminalId) -> SwitchStates {
    if let Source::Sugar(sugar) = draft.nonterminal(nonterminal).source
        && let Sugar::Switched { settings, .. } = language.sugar[sugar.index()]
    {
        return settings;
    }
    SwitchStates::default()
}

/// By nonterminal.
fn switches_read(
    language: &Language,
    draft: &Draft,
    written: &[DraftProduction],
) -> Vec<SwitchSet> {
    let mut users = vec![Vec::new(); draft.nonterminals.len()];
    let mut reads = vec![0; users.len()];
    for production in written {
        let lhs = production.bnf.lhs;
        reads[lhs.index()] |= condition(language, production).named();
        for symbol in &production.bnf.rhs {
            if let Symbol::Nonterminal(used) = symbol {
                users[used.index()].push(lhs);
            }
        }
        if let NonterminalKind::Predicate { operand, .. } = draft.nonterminal(lhs).kind {
            users[operand.index()].push(lhs);
        }
    }

    // A user reads what its symbols read, except for the switches that it sets itself.
    let mut pending: Vec<_> = (0..reads.len()).filter(|&it| reads[it] != 0).collect();
    while let Some(used) = pending.pop() {
        for &user in &users[used] {
            let inherited = reads[used] & !settings(language, draft, user).named();
            if inherited & !reads[user.index()] != 0 {
                reads[user.index()] |= inherited;
                pending.push(user.index());
            }
        }
    }
    reads
}

/// A copy that is still to get its productions.
#[derive(Clone, Copy)]
struct Pending {
    original: NonterminalId,
    copy: NonterminalId,
    on: SwitchSet,
}

struct Copier<'a> {
    language: &'a Language,
    draft: &'a mut Draft,
    /// These three are by written nonterminal.
    kinds: Vec<NonterminalKind>,
    productions_of: &'a [Vec<&'a DraftProduction>],
    reads: Vec<SwitchSet>,
    copies: HashMap<(NonterminalId, SwitchSet), NonterminalId>,
    queue: Vec<Pending>,
}

impl Copier<'_> {
    /// Gives `lhs` what `production` is where the switches `on` are on, unless that turns it off.
    fn add(&mut self, production: &DraftProduction, lhs: NonterminalId, on: SwitchSet) {
        if !condition(self.language, production).holds(on) {
            return;
        }

        let on = settings(self.language, self.draft, lhs).applied_to(on);
        let mut copy = production.clone();
        copy.bnf.lhs = lhs;
        for symbol in &mut copy.bnf.rhs {
            if let Symbol::Nonterminal(used) = symbol {
                *used = self.copy_of(*used, on);
            }
        }
        self.draft.productions.push(copy);
    }

    /// If `original` is a predicate, makes its `copy` try the right copy of its operand.
    fn copy_operand(&mut self, original: NonterminalId, copy: NonterminalId, on: SwitchSet) {
        let mut kind = self.kinds[original.index()];
        if let NonterminalKind::Predicate { operand, .. } = &mut kind {
            *operand = self.copy_of(*operand, on);
            self.draft.nonterminals[copy.index()].kind = kind;
        }
    }

    fn copy_of(&mut self, original: NonterminalId, on: SwitchSet) -> NonterminalId {
        // `x<+In>` is no more than a copy of `x`, so that it is the same as any other such copy.
        let settings = settings(self.language, self.draft, original);
        if settings.named() != 0
            && let [only] = self.productions_of[original.index()][..]
            && let [Symbol::Nonterminal(inner)] = only.bnf.rhs[..]
        {
            return self.copy_of(inner, settings.applied_to(on));
        }

        let on = on & self.reads[original.index()];
        if on == 0 {
            return original;
        }
        if let Some(&copy) = self.copies.get(&(original, on)) {
            return copy;
        }

        let written = self.draft.nonterminal(original);
        let copy = self.draft.add_nonterminal(written.kind, written.source);
        self.copies.insert((original, on), copy);
        self.queue.push(Pending { original, copy, on });
        copy
    }
}
