//! From rules with sugar to plain BNF.
//!
//! ```text
//! call ::= NAME "(" e* % "," ")"       call  ::= NAME "(" list ")"
//!                                      list  ::= items | ε
//!                                      items ::= items "," e | e
//! ```
//!
//! The rule on the left becomes the productions on the right (`expand`). Rules are then copied for the
//! states of their `switches`, productions get their precedence (`operators`), and `!x` is worked
//! in (`exclusions`). Where ending a piece of sugar causes a conflict, it is later written out in
//! place (`inline`).
//!
//! Each production remembers the written alternative that it came from and a recipe for its value,
//! so that later rewriting never touches an action, and messages speak only of what was written.

mod exclusions;
mod expand;
mod gaps;
mod inline;
mod operators;
mod recipe;
mod switches;

pub use exclusions::declare_decoys;
pub use exclusions::excluded_by;
pub use inline::inline_where_needed;
pub use recipe::{Operation, Recipe};
pub use switches::SWITCHED_PRODUCTIONS;

use crate::language::{AlternativeId, Language, RuleId, SugarId};
use expand::Expanded;
use sentential_analysis::sorted::SortedSet;
use sentential_analysis::{
    Exhausted, Grammar, NonterminalId, NonterminalKind, Production, ProductionId, Symbol, graph,
};

/// A grammar in plain BNF. Terminals keep their ids, and rule `i` is nonterminal `i`.
#[derive(Clone, Debug, Default)]
pub struct Lowered {
    /// The BNF.
    pub grammar: Grammar,
    /// What each nonterminal stands for.
    pub sources: Vec<Source>,
    /// Where each production comes from.
    pub origins: Vec<Origin>,
}

/// What a nonterminal stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Source {
    /// A rule, or some alternatives of an `#[inline]` one.
    Rule(RuleId),
    /// A piece of sugar, or some of its choices.
    Sugar(SugarId),
    /// The items so far of this repetition, and of those that differ from it only in how they end.
    /// If it is counted, its items from one of them on.
    Items(SugarId),
    /// What this predicate tries.
    Operand(SugarId),
    /// A whole input for this entry rule.
    Start(RuleId),
}

/// Where a production comes from.
#[derive(Clone, Debug)]
pub struct Origin {
    /// The written alternative. Sugar that several share names the first, and a start production
    /// the rule's first.
    pub alternative: AlternativeId,
    /// How to build its value from those of its symbols.
    pub recipe: Recipe,
}

/// Spells out all sugar. Nothing is inlined yet, so this is the grammar as written.
pub fn lower(language: &Language) -> Result<Lowered, Exhausted> {
    let Expanded { mut draft, tight } = expand::expand(language);
    if !language.variants().is_empty() {
        let mut variant_of = |base, condition| language.variant(base, condition).unwrap_or(base);
        gaps::apply(language, &mut draft, &tight, &mut variant_of);
    }
    switches::apply(language, &mut draft)?;
    inline::expose_operands(&mut draft);
    operators::assign_precedence(language, &mut draft)?;
    exclusions::apply(language, &mut draft)?;
    Ok(draft.finish())
}

/// Spells out all sugar and gives no production a level, which is enough to tell what can be
/// reached and derived.
pub fn lower_without_precedence(language: &Language) -> Lowered {
    expand::expand(language).draft.finish()
}

/// Gives `language` a terminal for each token and each condition that its rules put on the gap
/// before that. Only lowering can tell which tokens a condition on a rule comes down to.
pub fn declare_variants(language: &mut Language) {
    if !language.has_gap_conditions() {
        return;
    }

    let Expanded { mut draft, tight } = expand::expand(language);
    let mut needed = SortedSet::new();
    gaps::apply(language, &mut draft, &tight, &mut |base, condition| {
        needed.insert((base, condition));
        base
    });
    for (base, condition) in needed {
        language.add_variant(base, condition);
    }
}

impl Lowered {
    /// What `nonterminal` stands for.
    pub fn source(&self, nonterminal: NonterminalId) -> Source {
        self.sources[nonterminal.index()]
    }

    /// What traces and tables call `nonterminal`: its rule or its sugar, with a prime if it is a
    /// part of that.
    pub fn name(&self, language: &Language, nonterminal: NonterminalId) -> String {
        let sugar_name = |sugar| match language.symbol_text(crate::language::Symbol::Sugar(sugar)) {
            text if text.contains(' ') && !text.starts_with('(') => format!("({text})"),
            text => text,
        };

        match self.source(nonterminal) {
            Source::Rule(rule) => language.rule(rule).name.clone(),
            Source::Start(rule) => format!("{}'", language.rule(rule).name),
            Source::Sugar(sugar) => sugar_name(sugar),
            Source::Items(sugar) | Source::Operand(sugar) => sugar_name(sugar) + "'",
        }
    }

    /// Where `production` comes from.
    pub fn origin(&self, production: ProductionId) -> &Origin {
        &self.origins[production.index()]
    }

    /// The rule in which `nonterminal` was written.
    pub fn rule_of(&self, nonterminal: NonterminalId) -> RuleId {
        if let Source::Rule(rule) | Source::Start(rule) = self.source(nonterminal) {
            return rule;
        }

        // Sugar that nothing uses any more has lost its productions.
        match self.grammar.productions_of(nonterminal).first() {
            Some(&production) => self.origin(production).alternative.rule,
            None => RuleId(0),
        }
    }

    /// Replaces the culprit with the rule in which it was written.
    pub fn blame_rule(&self, error: Exhausted) -> Exhausted {
        Exhausted {
            culprit: NonterminalId(self.rule_of(error.culprit).0),
            ..error
        }
    }

    /// The written alternatives whose values `production` builds, inner ones first. Sugar has none
    /// of its own, and inlining a rule adds more.
    pub fn alternatives_in(&self, production: ProductionId) -> Vec<AlternativeId> {
        let mut alternatives = Vec::new();
        self.origin(production)
            .recipe
            .for_each_operation(&mut |operation, _| {
                if let Operation::Alternative(alternative) = operation {
                    alternatives.push(alternative);
                }
            });
        alternatives
    }
}

/// How many productions rewriting may add.
const PRODUCTION_BUDGET: usize = 4096;
/// The unit of that budget, by which a diagnostic knows it.
pub const INLINED_PRODUCTIONS: &str = "inlined productions";

/// A lowered grammar that is still being rewritten.
#[derive(Clone, Debug)]
struct Draft {
    /// Its terminals, and nothing else.
    terminals: Grammar,
    nonterminals: Vec<DraftNonterminal>,
    productions: Vec<DraftProduction>,
    entries: Vec<RuleId>,
}

#[derive(Clone, Copy, Debug)]
struct DraftNonterminal {
    kind: NonterminalKind,
    source: Source,
}

#[derive(Clone, Debug)]
struct DraftProduction {
    bnf: Production,
    origin: Origin,
}

impl Draft {
    fn nonterminal(&self, id: NonterminalId) -> DraftNonterminal {
        self.nonterminals[id.index()]
    }

    fn add_nonterminal(&mut self, kind: NonterminalKind, source: Source) -> NonterminalId {
        self.nonterminals.push(DraftNonterminal { kind, source });
        NonterminalId::new(self.nonterminals.len() - 1)
    }

    /// Whether `nonterminal` may be replaced by its productions.
    fn is_inlinable(&self, nonterminal: NonterminalId) -> bool {
        self.nonterminal(nonterminal).kind == NonterminalKind::Sugar
    }

    fn productions_of(&self, lhs: NonterminalId) -> impl Iterator<Item = &DraftProduction> {
        self.productions
            .iter()
            .filter(move |production| production.bnf.lhs == lhs)
    }

    /// Drops the productions of sugar that nothing uses any more.
    fn prune(&mut self) {
        let mut edges = vec![Vec::new(); self.nonterminals.len()];
        for DraftProduction { bnf, .. } in &self.productions {
            for symbol in &bnf.rhs {
                if let Symbol::Nonterminal(used) = symbol {
                    edges[bnf.lhs.index()].push(used.index());
                }
            }
        }

        // A written rule stays even if nothing uses it.
        let mut roots: Vec<_> = self.entries.iter().map(|rule| rule.index()).collect();
        for (index, nonterminal) in self.nonterminals.iter().enumerate() {
            if let NonterminalKind::Predicate { operand, .. } = nonterminal.kind {
                edges[index].push(operand.index());
            }
            if nonterminal.source == Source::Rule(RuleId::new(index)) {
                roots.push(index);
            }
        }

        let used = graph::reachable(&edges, roots);
        self.productions
            .retain(|production| used[production.bnf.lhs.index()]);
    }

    /// The start productions come last, so the draft's own keep their positions as ids.
    fn finish(&self) -> Lowered {
        let mut lowered = Lowered {
            grammar: self.terminals.clone(),
            ..Lowered::default()
        };
        for nonterminal in &self.nonterminals {
            lowered.grammar.add_nonterminal(nonterminal.kind);
            lowered.sources.push(nonterminal.source);
        }
        for production in &self.productions {
            lowered.grammar.add_production(production.bnf.clone());
            lowered.origins.push(production.origin.clone());
        }

        for &rule in &self.entries {
            lowered.grammar.add_entry(NonterminalId(rule.0));
            lowered.sources.push(Source::Start(rule));
            lowered.origins.push(Origin {
                alternative: AlternativeId { rule, index: 0 },
                recipe: Recipe::Slot(0),
            });
        }
        lowered
    }

    /// The inverse of [`Draft::finish`].
    fn reopen(lowered: &Lowered) -> Self {
        let grammar = &lowered.grammar;
        let mut terminals = Grammar::default();
        for terminal in grammar.terminal_ids().skip(1) {
            terminals.add_terminal(grammar.precedence(terminal));
        }

        // Each entry has added one nonterminal and one production at the end.
        let entries: Vec<_> = grammar
            .entries()
            .iter()
            .map(|entry| RuleId(entry.nonterminal.0))
            .collect();
        let nonterminals = grammar
            .nonterminal_ids()
            .take(grammar.nonterminal_count() - entries.len())
            .map(|id| DraftNonterminal {
                kind: grammar.kind(id),
                source: lowered.source(id),
            });
        let productions = grammar
            .production_ids()
            .take(grammar.productions().len() - entries.len())
            .map(|id| DraftProduction {
                bnf: grammar.production(id).clone(),
                origin: lowered.origin(id).clone(),
            });

        Self {
            terminals,
            nonterminals: nonterminals.collect(),
            productions: productions.collect(),
            entries,
        }
    }
}

/// The error for a production whose rewriting went over the budget.
fn exhausted(culprit: &DraftProduction) -> Exhausted {
    Exhausted {
        culprit: NonterminalId(culprit.origin.alternative.rule.0),
        limit: PRODUCTION_BUDGET,
        unit: INLINED_PRODUCTIONS,
    }
}
