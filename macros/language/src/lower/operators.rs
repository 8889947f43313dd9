//! Gives productions their precedence, which reaches through sugar.
//!
//! In `e op:("+" | "*") e` the last token depends on the choice. The production is therefore split
//! into one for each level, over a nonterminal that holds only that level's choices. Unlike
//! inlining, this never delays an action.

use super::{Draft, DraftNonterminal, DraftProduction, PRODUCTION_BUDGET, Source, exhausted};
use crate::language::{Language, ParserKind};
use sentential_analysis::topdown::Method;
use sentential_analysis::{Exhausted, NonterminalId, Production, Symbol, TerminalId};
use std::collections::HashMap;

/// Gives each production of a rule the level of its last token or its `#[prec]`.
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
    for production in written {
        if splitter.draft.is_inlinable(production.bnf.lhs) {
            // It has no level of its own: a conflict inlines it, and then the level is its host's.
            rewritten.push(production);
            continue;
        }
        for variant in splitter.variants(&production) {
            let mut copy = production.with_rhs(variant.rhs);
            copy.bnf.precedence = variant.last.level();
            rewritten.push(copy);
        }
        if rewritten.len() + splitter.added.len() > limit {
            return Err(exhausted(&production));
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

/// A right side whose every match ends in the same way.
struct Variant {
    rhs: Vec<Symbol>,
    last: Last,
}

/// A symbol whose every match ends in the same way.
#[derive(Clone, Copy)]
struct Piece {
    symbol: Symbol,
    last: Last,
}

impl DraftProduction {
    fn with_rhs(&self, rhs: Vec<Symbol>) -> Self {
        Self {
            bnf: Production {
                rhs,
                ..self.bnf.clone()
            },
            origin: self.origin.clone(),
        }
    }
}

struct Splitter<'a> {
    language: &'a Language,
    draft: &'a mut Draft,
    /// The pieces of the sugar met so far.
    splits: HashMap<NonterminalId, Vec<Piece>>,
    /// The productions of the pieces that are new nonterminals.
    added: Vec<DraftProduction>,
}

impl Splitter<'_> {
    /// Right sides that together match what `production` does, each with one level.
    fn variants(&mut self, production: &DraftProduction) -> Vec<Variant> {
        let DraftProduction { bnf, origin } = production;
        let whole = |last| {
            let rhs = bnf.rhs.clone();
            vec![Variant { rhs, last }]
        };

        if let Some(prec) = &self.language.alternative(origin.alternative).prec
            && let Source::Rule(_) = self.draft.nonterminal(bnf.lhs).source
        {
            return whole(Last::Token(self.language.level_named(&prec.name)));
        }
        if !self.may_split(bnf) {
            let last = bnf.rhs.iter().rev().find_map(|&symbol| match symbol {
                Symbol::Terminal(terminal) => Some(self.last_of(terminal)),
                Symbol::Nonterminal(_) => None,
            });
            return whole(last.unwrap_or(Last::NoToken));
        }

        // From the right, each piece with a token settles a variant. The piece with none, of which
        // a symbol has at most one, leaves the question to the symbol before it.
        let mut variants = Vec::new();
        let mut undecided = Some(bnf.rhs.clone());
        for position in (0..bnf.rhs.len()).rev() {
            let Some(rhs) = undecided.take() else { break };
            for Piece { symbol, last } in self.pieces(rhs[position]) {
                let mut rhs = rhs.clone();
                rhs[position] = symbol;
                match last {
                    Last::NoToken => undecided = Some(rhs),
                    Last::Token(_) => variants.push(Variant { rhs, last }),
                }
            }
        }
        if let Some(rhs) = undecided {
            let last = Last::NoToken;
            variants.push(Variant { rhs, last });
        }

        // No token and a token with no level come to the same for a rule. For sugar they do not,
        // since only the first lets its host look further left.
        let first = variants
            .first()
            .map_or(Last::NoToken, |variant| variant.last);
        let is_sugar = self.draft.is_inlinable(bnf.lhs);
        let agrees = |last: Last| last == first || !is_sugar && last.level() == first.level();
        if variants.iter().all(|variant| agrees(variant.last)) {
            whole(first)
        } else {
            variants
        }
    }

    fn last_of(&self, terminal: TerminalId) -> Last {
        let declared = self.draft.terminals.precedence(terminal);
        Last::Token(declared.map(|precedence| precedence.level))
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

    /// Pieces that together match what `symbol` does.
    fn pieces(&mut self, symbol: Symbol) -> Vec<Piece> {
        let whole = |last| vec![Piece { symbol, last }];
        match symbol {
            Symbol::Terminal(terminal) => whole(self.last_of(terminal)),
            Symbol::Nonterminal(helper) if self.draft.is_inlinable(helper) => {
                if !self.splits.contains_key(&helper) {
                    let pieces = self.split(helper);
                    self.splits.insert(helper, pieces);
                }
                self.splits[&helper].clone()
            }
            Symbol::Nonterminal(_) => whole(Last::NoToken),
        }
    }

    /// Sorts the choices of `helper` by how they end, into a new nonterminal for each way.
    fn split(&mut self, helper: NonterminalId) -> Vec<Piece> {
        let productions: Vec<_> = self.draft.productions_of(helper).cloned().collect();
        let mut endings = Vec::new();
        let mut choices = Vec::new();
        for production in &productions {
            for Variant { rhs, last } in self.variants(production) {
                if !endings.contains(&last) {
                    endings.push(last);
                }
                choices.push((last, production.with_rhs(rhs)));
            }
        }

        let symbol = Symbol::Nonterminal(helper);
        let whole = |last| vec![Piece { symbol, last }];
        // What may be absent and has no level leaves the level alone: `q "union" "all"? q` has that
        // of "union".
        if endings.contains(&Last::NoToken) && endings.iter().all(|last| last.level().is_none()) {
            return whole(Last::NoToken);
        }
        if endings.len() <= 1 {
            return whole(endings.pop().unwrap_or(Last::NoToken));
        }

        let DraftNonterminal { kind, source } = self.draft.nonterminal(helper);
        let mut pieces = Vec::new();
        for last in endings {
            let lhs = self.draft.add_nonterminal(kind, source);
            for (_, choice) in choices.iter().filter(|(ending, _)| *ending == last) {
                let mut choice = choice.clone();
                choice.bnf.lhs = lhs;
                self.added.push(choice);
            }
            let symbol = Symbol::Nonterminal(lhs);
            pieces.push(Piece { symbol, last });
        }
        pieces
    }
}
