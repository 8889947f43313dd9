//! Builds the parser that a grammar asks for, or picks one. Conflicts stay in it, for `diagnose` to
//! explain.

use crate::language::{Language, ParserKind};
use crate::lower::{Lowered, inline_where_needed, lower};
use sentential_analysis::lr::{self, Automaton, Class};
use sentential_analysis::topdown::{self, Method, Plan};
use sentential_analysis::{Exhausted, NonterminalKind, Sets};

/// A grammar in BNF with a parser for it.
#[derive(Clone, Debug)]
pub struct Analysis {
    /// The BNF that the parser reads.
    pub lowered: Lowered,
    /// Its sets.
    pub sets: Sets,
    /// The parser.
    pub parser: Parser,
    /// The LR(1) automaton that accepted the grammar, where the default then picked `ll`.
    pub superseded: Option<Automaton>,
}

/// A parser of either kind.
#[derive(Clone, Debug)]
pub struct Parser {
    /// What was built, which displays as `GRAMMAR.parser()` gives it. This is never
    /// [`ParserKind::Default`].
    pub kind: ParserKind,

    /// How it runs.
    pub machine: Machine,
}

/// How a parser runs.
#[derive(Clone, Debug)]
pub enum Machine {
    /// By prediction.
    TopDown(Plan),
    /// By shifting and reducing.
    BottomUp(Automaton),
}

impl Machine {
    /// Whether some choice is still open.
    pub fn has_conflicts(&self) -> bool {
        match self {
            Self::TopDown(plan) => !plan.conflicts.is_empty(),
            Self::BottomUp(automaton) => !automaton.conflicts.is_empty(),
        }
    }

    /// The most tokens that any fixed decision looks at, and at least 1.
    pub fn lookahead(&self) -> usize {
        match self {
            Self::TopDown(plan) => plan.lookahead(),
            Self::BottomUp(automaton) => automaton.lookahead(),
        }
    }
}

/// Lowers `language` and builds the parser that its options name. The culprit of an error is a
/// rule.
pub fn analyse(language: &Language) -> Result<Analysis, Exhausted> {
    let written = lower(language)?;
    match language.options.parser {
        ParserKind::Default => fastest(language, written),
        ParserKind::BottomUp(class) => bottom_up(written, class),
        kind @ ParserKind::TopDown { method, .. } => top_down_inlining(written, kind, method),
    }
}

/// Written out, sugar can be factored with what follows it, and takes part in precedence as it does
/// bottom-up. That costs code, so it is a second try.
fn top_down_inlining(
    written: Lowered,
    kind: ParserKind,
    method: Method,
) -> Result<Analysis, Exhausted> {
    let first = top_down(written, kind, method)?;
    let is_settled = |analysis: &Analysis| match &analysis.parser.machine {
        Machine::TopDown(plan) => plan.conflicts.is_empty() && !plan.is_dynamic(),
        Machine::BottomUp(_) => false,
    };
    let ends_sugar = settles_end_of_sugar(&first);
    // A parser that may read another language than the bottom-up ones gives way even to one with
    // conflicts.
    let is_doubtful = method != Method::Adaptive && (ends_sugar || looks_past_declarations(&first));
    let stands = is_settled(&first) && !ends_sugar && !is_doubtful;
    if stands
        || matches!(
            method,
            Method::Ll {
                as_written: true,
                ..
            } | Method::Peg
        )
    {
        return Ok(first);
    }
    let second = inline_where_needed(first.lowered.clone(), Class::Lalr)
        .and_then(|(inlined, ..)| top_down(inlined, kind, method));
    let is_better = |second: &Analysis| {
        let (before, after) = (
            first.parser.machine.has_conflicts(),
            second.parser.machine.has_conflicts(),
        );
        is_settled(second) || if before { !after } else { is_doubtful }
    };
    Ok(second.ok().filter(is_better).unwrap_or(first))
}

/// Whether a second token may have made a choice that is a declaration's, since sugar has no level
/// until it is inlined.
fn looks_past_declarations(analysis: &Analysis) -> bool {
    let mut productions = analysis.lowered.grammar.productions().iter();
    matches!(&analysis.parser.machine, Machine::TopDown(plan) if plan.lookahead() > 1)
        && productions.any(|production| production.precedence.is_some() || production.greedy)
}

/// Whether a declaration decides where sugar ends, which may be no choice at all once the rule is
/// written out.
pub fn settles_end_of_sugar(analysis: &Analysis) -> bool {
    let (grammar, Machine::TopDown(plan)) = (&analysis.lowered.grammar, &analysis.parser.machine)
    else {
        return false;
    };
    plan.settlements
        .iter()
        .any(|&(_, ended, _)| grammar.kind(grammar.production(ended).lhs) == NonterminalKind::Sugar)
}

fn fastest(language: &Language, written: Lowered) -> Result<Analysis, Exhausted> {
    // Counts of conflicts are yacc's, so they are LALR's.
    if language.options.conflicts.is_some() {
        return bottom_up(written, Class::Lalr);
    }
    let mut analysis = bottom_up(written, Class::Minimal(1))?;
    let Machine::BottomUp(automaton) = &analysis.parser.machine else {
        unreachable!("it was built bottom-up")
    };
    if !automaton.conflicts.is_empty() {
        return Ok(analysis);
    }
    if automaton.split_states() == 0 {
        analysis.parser.kind = ParserKind::BottomUp(Class::Lalr);
    }
    let method = Method::Ll {
        k: 1,
        strong: false,
        as_written: false,
    };
    if let Ok(plan) = topdown::build(&analysis.lowered.grammar, &analysis.sets, method)
        && plan.conflicts.is_empty()
    {
        analysis.parser.kind = ParserKind::ll(1);
        if let Machine::BottomUp(automaton) =
            std::mem::replace(&mut analysis.parser.machine, Machine::TopDown(plan))
        {
            analysis.superseded = Some(automaton);
        }
    }
    Ok(analysis)
}

fn bottom_up(written: Lowered, class: Class) -> Result<Analysis, Exhausted> {
    let grammar = &written.grammar;
    let has_sugar = grammar
        .nonterminal_ids()
        .any(|id| grammar.kind(id) == NonterminalKind::Sugar);
    // Inlining may take many rounds, so LALR guides it in place of any dearer class.
    let guide = if has_sugar && !matches!(class, Class::Lr0 | Class::Slr) {
        Class::Lalr
    } else {
        class
    };
    let (lowered, sets, mut automaton) = inline_where_needed(written, guide)?;
    let needs_no_more = matches!(class, Class::Minimal(_))
        && automaton.conflicts.is_empty()
        && automaton.settlements.is_empty();
    if class != guide && !needs_no_more {
        automaton =
            lr::build(&lowered.grammar, &sets, class).map_err(|error| lowered.blame_rule(error))?;
    }
    let parser = Parser {
        kind: ParserKind::BottomUp(class),
        machine: Machine::BottomUp(automaton),
    };
    Ok(Analysis {
        lowered,
        sets,
        parser,
        superseded: None,
    })
}

fn top_down(lowered: Lowered, kind: ParserKind, method: Method) -> Result<Analysis, Exhausted> {
    let sets = Sets::new(&lowered.grammar);
    let plan = topdown::build(&lowered.grammar, &sets, method)
        .map_err(|error| lowered.blame_rule(error))?;
    Ok(Analysis {
        lowered,
        sets,
        parser: Parser {
            kind,
            machine: Machine::TopDown(plan),
        },
        superseded: None,
    })
}
