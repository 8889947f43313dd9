//! Gives productions their precedence, which reaches through sugar.
//!
//! In `e op:("+" | "*") e` the last token depends on the choice. The production is therefore split
//! into one for each level, over a nonterminal that holds only that level's choices. Unlike
//! inlining, this never delays an action.

use super::{Draft, Origin, PRODUCTION_BUDGET, Source, exhausted};
use crate::language::{Language, ParserKind};
use sentential_analysis::topdown::Method;
use sentential_analysis::{Exhausted, NonterminalId, NonterminalKind, Production, Symbol};
use std::collections::HashMap;

pub(super) fn assign_precedence(language: &Language, draft: &mut Draft) -> Result<(), Exhausted> {
    if language.levels.is_empty() {
        return Ok(());
    }
    let limit = draft.productions.len() + PRODUCTION_BUDGET;
    let written = draft.productions.clone();
    let mut splitter = Splitter {
        language,
        draft,
        splits: HashMap::new(),
        added: Vec::new(),
    };
    let mut rewritten = Vec::new();
    for (production, origin) in written {
        if splitter.draft.is_inlinable(production.lhs) {
            // It has no level of its own: a conflict inlines it, and then the level is its host's.
            rewritten.push((production, origin));
            continue;
        }
        for (rhs, last) in splitter.variants(&production, &origin) {
            rewritten.push((
                Production {
                    rhs,
                    precedence: last.level(),
                    ..production.clone()
                },
                origin.clone(),
            ));
        }
        if rewritten.len() + splitter.added.len() > limit {
            return Err(exhausted(&origin));
        }
    }
    rewritten.append(&mut splitter.added);
    draft.productions = rewritten;
    draft.prune();
    Ok(())
}

/// What a run of symbols says about the level of the production that it ends.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Last {
    /// It has no token of its own, so what comes before it decides.
    NoToken,
    /// Its last token has this level, or none.
    Token(Option<u32>),
}

impl Last {
    fn level(self) -> Option<u32> {
        match self {
            Self::NoToken => None,
            Self::Token(level) => level,
        }
    }
}

struct Splitter<'a> {
    language: &'a Language,
    draft: &'a mut Draft,
    splits: HashMap<NonterminalId, Vec<(NonterminalId, Last)>>,
    added: Vec<(Production, Origin)>,
}

impl Splitter<'_> {
    /// Right sides that together match what `production` does, each with one level.
    fn variants(&mut self, production: &Production, origin: &Origin) -> Vec<(Vec<Symbol>, Last)> {
        let whole = |last| vec![(production.rhs.clone(), last)];
        let (kind, source) = self.draft.nonterminals[production.lhs.index()];
        let prec = self.language.alternative(origin.alternative).prec.as_ref();
        if let (Some(prec), Source::Rule(_)) = (prec, source) {
            return whole(Last::Token(self.language.level_named(&prec.name)));
        }
        if !self.may_split(production) {
            let mut terminals = production
                .rhs
                .iter()
                .rev()
                .filter(|symbol| matches!(symbol, Symbol::Terminal(_)));
            return whole(
                terminals
                    .next()
                    .map_or(Last::NoToken, |&last| self.pieces(last)[0].1),
            );
        }
        let mut variants = Vec::new();
        let mut undecided = Some(production.rhs.clone());
        for position in (0..production.rhs.len()).rev() {
            let Some(rhs) = undecided.take() else { break };
            for (symbol, last) in self.pieces(rhs[position]) {
                let mut rhs = rhs.clone();
                rhs[position] = symbol;
                match last {
                    Last::NoToken => undecided = Some(rhs),
                    Last::Token(_) => variants.push((rhs, last)),
                }
            }
        }
        variants.extend(undecided.map(|rhs| (rhs, Last::NoToken)));
        let Some(&(_, first)) = variants.first() else {
            return whole(Last::NoToken);
        };
        let inlinable = kind == NonterminalKind::Sugar;
        let agrees = |last: Last| last == first || !inlinable && last.level() == first.level();
        if variants.iter().all(|&(_, last)| agrees(last)) {
            whole(first)
        } else {
            variants
        }
    }

    /// A split repeats a prefix, which only factoring undoes, and reorders choices. Parsers that
    /// mind either get one only for an operator, which is all that they use precedence for.
    fn may_split(&self, production: &Production) -> bool {
        let is_operator = production.rhs.last() == Some(&Symbol::Nonterminal(production.lhs));
        match self.language.options.parser {
            ParserKind::TopDown {
                method: Method::Ll {
                    as_written: true, ..
                },
                ..
            } => false,
            ParserKind::TopDown {
                method: Method::Adaptive | Method::Peg,
                ..
            } => is_operator || self.draft.is_inlinable(production.lhs),
            _ => true,
        }
    }

    /// Symbols that together match what `symbol` does, each with one verdict.
    fn pieces(&mut self, symbol: Symbol) -> Vec<(Symbol, Last)> {
        match symbol {
            Symbol::Terminal(terminal) => {
                vec![(
                    symbol,
                    Last::Token(
                        self.draft
                            .terminals
                            .precedence(terminal)
                            .map(|declared| declared.level),
                    ),
                )]
            }
            Symbol::Nonterminal(helper) if self.draft.is_inlinable(helper) => {
                if !self.splits.contains_key(&helper) {
                    let pieces = self.split(helper);
                    self.splits.insert(helper, pieces);
                }
                self.splits[&helper]
                    .iter()
                    .map(|&(piece, last)| (Symbol::Nonterminal(piece), last))
                    .collect()
            }
            Symbol::Nonterminal(_) => vec![(symbol, Last::NoToken)],
        }
    }

    fn split(&mut self, helper: NonterminalId) -> Vec<(NonterminalId, Last)> {
        let mut verdicts = Vec::new();
        let mut members = Vec::new();
        for (production, origin) in self
            .draft
            .productions_of(helper)
            .cloned()
            .collect::<Vec<_>>()
        {
            for (rhs, last) in self.variants(&production, &origin) {
                if !verdicts.contains(&last) {
                    verdicts.push(last);
                }
                members.push((
                    Production {
                        rhs,
                        ..production.clone()
                    },
                    origin.clone(),
                    last,
                ));
            }
        }
        // What may be absent and has no level leaves the level alone: `q "union" "all"? q` has that
        // of "union".
        if verdicts.contains(&Last::NoToken) && verdicts.iter().all(|last| last.level().is_none()) {
            return vec![(helper, Last::NoToken)];
        }
        if verdicts.len() <= 1 {
            return vec![(helper, verdicts.pop().unwrap_or(Last::NoToken))];
        }
        let (kind, source) = self.draft.nonterminals[helper.index()];
        let mut pieces = Vec::new();
        for verdict in verdicts {
            let lhs = self.draft.add_nonterminal(kind, source);
            for (production, origin, _) in members.iter().filter(|member| member.2 == verdict) {
                self.added.push((
                    Production {
                        lhs,
                        ..production.clone()
                    },
                    origin.clone(),
                ));
            }
            pieces.push((lhs, verdict));
        }
        pieces
    }
}
