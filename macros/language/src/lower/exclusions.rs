//! Turns `!x`, where `x` is just tokens, into plain productions, for every parser but `peg`.
//!
//! ```text
//! s ::= !"{" e ";" | "{" "}";              s  ::= e' ";" | "{" "}"
//! e ::= e "+" NUM | NUM | "{" "}";         e' ::= e' "+" NUM | NUM
//! ```
//!
//! The tokens are **excluded** from the start of the symbol that comes next. If that is one of
//! them, the production goes. If it is a nonterminal that can begin with one, it is copied, and the
//! exclusion is handed down to the first symbol of each production of the copy.
//!
//! Where no symbol comes next, the token is the one after the production, which then is barred from
//! ending before it. So the empty production of a copy makes the test for whatever follows it.
//!
//! Under the contextual lexer, a token that is excluded must still compete for the text, or `let`
//! would pass `!"let" NAME` as a name. So it gets a **decoy**: a twin that no text ever becomes. A
//! further production takes the decoy where the `!x` stands, which makes the lexer try the token
//! exactly there. If the token wins, the parser has no use for it, and that is a syntax error.

use super::inline::inline_at;
use super::{Draft, DraftProduction, Operation, PRODUCTION_BUDGET, Recipe, Source, exhausted};
use crate::language::{AlternativeId, Language, Sugar};
use sentential_analysis::sorted::SortedSet;
use sentential_analysis::{Exhausted, NonterminalId, Sets, Symbol, TerminalId};
use std::collections::HashMap;

/// Tokens that may not come next.
type Excluded = SortedSet<TerminalId>;

/// Leaves in `draft` no predicate that tests only for tokens.
pub(super) fn apply(language: &Language, draft: &mut Draft) -> Result<(), Exhausted> {
    let tests: Vec<_> = draft
        .nonterminals
        .iter()
        .map(|nonterminal| excluded_by(language, nonterminal.source))
        .collect();
    if tests.iter().all(Option::is_none) {
        return Ok(());
    }

    let written = draft.clone();
    let mut productions_of = vec![Vec::new(); written.nonterminals.len()];
    for production in &written.productions {
        productions_of[production.bnf.lhs.index()].push(production);
    }

    draft.productions.clear();
    let mut excluder = Excluder {
        sets: Sets::new(&written.finish().grammar),
        limit: 2 * written.productions.len() + PRODUCTION_BUDGET,
        language,
        written: &written,
        draft,
        tests,
        copies: HashMap::new(),
        queue: Vec::new(),
    };
    for production in &written.productions {
        excluder.add(production.clone(), 0, Excluded::new(), false)?;
    }

    let mut done = 0;
    while let Some(pending) = excluder.queue.get(done).cloned() {
        done += 1;
        for &production in &productions_of[pending.original.index()] {
            let mut copy = production.clone();
            copy.bnf.lhs = pending.copy;
            excluder.add(copy, 0, pending.excluded.clone(), false)?;
        }
    }

    draft.prune();
    Ok(())
}

/// The tokens that `source` refuses, if it is a `!x` that this pass takes care of.
pub fn excluded_by(language: &Language, source: Source) -> Option<Vec<TerminalId>> {
    let Source::Sugar(sugar) = source else {
        return None;
    };
    match language.sugar[sugar.index()] {
        Sugar::Predicate {
            operand,
            negated: true,
        } if !language.options.parser.is_peg() => {
            // A token is no less excluded for standing on the same line, or touching.
            let mut tokens = language.single_tokens(operand)?;
            for variant in language.variants() {
                if tokens.contains(&variant.base) {
                    tokens.push(variant.terminal);
                }
            }
            Some(tokens)
        }
        _ => None,
    }
}

/// Adds the decoys that `apply` uses. Each alternative has its own, so that two decoys are in
/// conflict only where the real tokens after them are too.
pub fn declare_decoys(language: &mut Language) {
    let is_negated = |sugar: &Sugar| matches!(sugar, Sugar::Predicate { negated: true, .. });
    if !language.is_contextual() || !language.sugar.iter().any(is_negated) {
        return;
    }

    let written = super::lower_without_precedence(language);
    let mut wanted = SortedSet::<(AlternativeId, TerminalId)>::new();
    for id in written.grammar.production_ids() {
        for &symbol in &written.grammar.production(id).rhs {
            if let Symbol::Nonterminal(test) = symbol {
                let tokens = excluded_by(language, written.source(test)).unwrap_or_default();
                let alternative = written.origin(id).alternative;
                wanted.extend(tokens.into_iter().map(|token| (alternative, token)));
            }
        }
    }

    for (alternative, token) in wanted {
        language.add_decoy(alternative, token);
    }
}

/// A copy that is still to get its productions.
#[derive(Clone)]
struct Pending {
    original: NonterminalId,
    copy: NonterminalId,
    excluded: Excluded,
}

struct Excluder<'a> {
    language: &'a Language,
    written: &'a Draft,
    /// Those of `written`, in which a predicate matches the empty text.
    sets: Sets,
    /// By written nonterminal: what it excludes, if it is a `!x`.
    tests: Vec<Option<Vec<TerminalId>>>,
    draft: &'a mut Draft,
    /// How many productions `draft` may have.
    limit: usize,
    copies: HashMap<(NonterminalId, Vec<TerminalId>), NonterminalId>,
    queue: Vec<Pending>,
}

impl Excluder<'_> {
    /// Adds what becomes of `production`, whose symbols are done up to `position`. There,
    /// `excluded` may not come next. One decoy is enough for a production, which no input takes.
    fn add(
        &mut self,
        mut production: DraftProduction,
        mut position: usize,
        mut excluded: Excluded,
        has_decoy: bool,
    ) -> Result<(), Exhausted> {
        while let Some(&symbol) = production.bnf.rhs.get(position) {
            match symbol {
                Symbol::Terminal(terminal) if excluded.contains(&terminal) => return Ok(()),
                Symbol::Terminal(_) => {}
                Symbol::Nonterminal(next) => {
                    let test = self.tests[next.index()].clone();
                    let has_more = position + 1 < production.bnf.rhs.len();
                    if test.is_some() || has_more && !excluded.is_empty() && self.is_option(next) {
                        let tested = test.unwrap_or_default();
                        excluded.extend(tested.iter().copied());
                        for variant in inline_at(self.written, &production, position) {
                            self.add(variant, position, excluded.clone(), has_decoy)?;
                        }
                        for token in tested.into_iter().filter(|_| !has_decoy) {
                            if let Some(lure) = self.with_decoy(&production, position, token) {
                                self.add(lure, position + 1, excluded.clone(), true)?;
                            }
                        }
                        return Ok(());
                    }

                    let copy = self.copy_of(next, &excluded);
                    production.bnf.rhs[position] = Symbol::Nonterminal(copy);
                }
            }
            excluded = Excluded::new();
            position += 1;
        }

        if self.draft.productions.len() >= self.limit {
            return Err(exhausted(&production));
        }
        production.bnf.not_before = excluded.to_vec();
        self.draft.productions.push(production);
        Ok(())
    }

    /// `production` with the decoy of `token` in place of the `!x` at `position`, if it has one.
    fn with_decoy(
        &self,
        production: &DraftProduction,
        position: usize,
        token: TerminalId,
    ) -> Option<DraftProduction> {
        let decoy = self.language.decoy(production.origin.alternative, token)?;
        let mut lure = production.clone();
        lure.bnf.rhs[position] = Symbol::Terminal(decoy);

        // It matters only that a decoy can be taken, and not how, so no choice is left open.
        lure.bnf.greedy = true;

        let nothing = Recipe::over(Operation::Nothing, 1);
        lure.origin.recipe = production.origin.recipe.substitute(position, &nothing, 1);
        Some(lure)
    }

    /// Whether `nonterminal` is sugar that can be empty. It is written out at once, since with a
    /// barred production it could no longer be when a conflict asks for that.
    fn is_option(&self, nonterminal: NonterminalId) -> bool {
        self.written.is_inlinable(nonterminal)
            && matches!(
                self.written.nonterminal(nonterminal).source,
                Source::Sugar(_)
            )
            && self.sets.nullable(nonterminal)
    }

    /// The nonterminal that is `original`, but never matches before a token in `excluded`.
    fn copy_of(&mut self, original: NonterminalId, excluded: &Excluded) -> NonterminalId {
        let first = self.sets.first(original);
        let is_nullable = self.sets.nullable(original);
        let relevant: Vec<_> = excluded
            .iter()
            .copied()
            .filter(|&terminal| is_nullable || first.contains(terminal))
            .collect();
        if relevant.is_empty() {
            return original;
        }

        let key = (original, relevant);
        if let Some(&copy) = self.copies.get(&key) {
            return copy;
        }

        let written = self.written.nonterminal(original);
        let copy = self.draft.add_nonterminal(written.kind, written.source);
        self.queue.push(Pending {
            original,
            copy,
            excluded: key.1.iter().copied().collect(),
        });
        self.copies.insert(key, copy);
        copy
    }
}
