//! Builds the parser that a grammar asks for, or picks one. Conflicts stay in it, for `diagnose` to
//! explain.

use crate::language::{AlternativeId, Language, ParserKind};
use crate::lower::{Lowered, inline_where_needed, lower};
use sentential_analysis::lr::{self, Automaton, Class};
use sentential_analysis::topdown::{self, Method, Plan};
use sentential_analysis::{Exhausted, NonterminalKind, Preferences, Sets, TerminalId, unbounded};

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
        ParserKind::BottomUp(Class::Unbounded) => unbounded_lookahead(language, written),
        ParserKind::BottomUp(class) => bottom_up(written, class),
        ParserKind::TopDown { method, .. } => top_down_inlining(language, written, method),
    }
}

/// The default parser. LR(1) judges the grammar, so that what is accepted never depends on the
/// rewriting that `ll` can do. Recursive descent is faster, and takes over if it has no conflict.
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

    // A parser for these runs from tables, where an automaton is the quicker.
    if language.state.is_some() || !language.variants().is_empty() {
        return Ok(analysis);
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
        let replaced = std::mem::replace(&mut analysis.parser.machine, Machine::TopDown(plan));
        if let Machine::BottomUp(automaton) = replaced {
            analysis.superseded = Some(automaton);
        }
    }
    Ok(analysis)
}

/// `lr(*)`. The only conflicts that it keeps are proved ambiguities.
fn unbounded_lookahead(language: &Language, written: Lowered) -> Result<Analysis, Exhausted> {
    let mut analysis = bottom_up(written, Class::Minimal(1))?;
    analysis.parser.kind = ParserKind::BottomUp(Class::Unbounded);

    if let Machine::BottomUp(automaton) = &mut analysis.parser.machine {
        let grammar = &analysis.lowered.grammar;
        unbounded::defer_conflicts(
            grammar,
            &analysis.sets,
            automaton,
            language.error_terminal(),
        );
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

    // Where no token is wanted by two actions, minimal LR splits no state and is LALR.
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

/// Written out, sugar can be factored with what follows it, and takes part in precedence as it does
/// bottom-up. That costs code, so it is a second try.
fn top_down_inlining(
    language: &Language,
    written: Lowered,
    method: Method,
) -> Result<Analysis, Exhausted> {
    let first = top_down(language, written, method)?;
    let may_rewrite = match method {
        Method::Ll { as_written, .. } => !as_written,
        Method::Adaptive => true,
        Method::Peg => false,
    };
    if !may_rewrite {
        return Ok(first);
    }

    // A parser that may read another language than the bottom-up ones gives way even to one with
    // conflicts.
    let ends_sugar = settles_end_of_sugar(&first);
    let is_doubtful = method != Method::Adaptive && (ends_sugar || looks_past_declarations(&first));
    if is_fully_decided(&first) && !ends_sugar && !is_doubtful {
        return Ok(first);
    }

    let second = inline_where_needed(first.lowered.clone(), Class::Lalr)
        .and_then(|(inlined, ..)| top_down(language, inlined, method));
    let Ok(second) = second else {
        return Ok(first);
    };

    let is_better = if is_fully_decided(&second) || decides_less(&second, &first) {
        true
    } else if first.parser.machine.has_conflicts() {
        !second.parser.machine.has_conflicts()
    } else {
        is_doubtful
    };
    Ok(if is_better { second } else { first })
}

fn top_down(language: &Language, lowered: Lowered, method: Method) -> Result<Analysis, Exhausted> {
    let grammar = &lowered.grammar;
    let sets = Sets::new(grammar);
    let plan = if method == Method::Adaptive && Preferences::new(grammar).is_declared() {
        unbounded::preferred_first(grammar, &sets, language.error_terminal())
    } else {
        topdown::build(grammar, &sets, method)
    };
    let plan = plan.map_err(|error| lowered.blame_rule(error))?;

    let parser = Parser {
        kind: language.options.parser,
        machine: Machine::TopDown(plan),
    };
    Ok(Analysis {
        lowered,
        sets,
        parser,
        superseded: None,
    })
}

/// Whether `one` is a plan that leaves less to run time than `other`, and in which the order of
/// alternatives cannot matter. It must leave nothing more to declarations, which could refuse input.
fn decides_less(one: &Analysis, other: &Analysis) -> bool {
    match (&one.parser.machine, &other.parser.machine) {
        (Machine::TopDown(plan), Machine::TopDown(rival)) => {
            let declared = declared_choices(&other.lowered, rival);
            plan.run_time_decisions() < rival.run_time_decisions()
                && declared_choices(&one.lowered, plan)
                    .iter()
                    .all(|choice| declared.contains(choice))
                && topdown::is_unambiguous(&one.lowered.grammar, plan)
        }
        _ => false,
    }
}

/// Each token and written alternative between which a declaration chose.
fn declared_choices(lowered: &Lowered, plan: &Plan) -> Vec<(TerminalId, AlternativeId)> {
    let settlements = plan.settlements.iter();
    settlements
        .map(|&(terminal, ended, _)| (terminal, lowered.origins[ended.index()].alternative))
        .collect()
}

/// Whether the parser is a plan that fixed lookahead decides everywhere.
fn is_fully_decided(analysis: &Analysis) -> bool {
    match &analysis.parser.machine {
        Machine::TopDown(plan) => plan.conflicts.is_empty() && !plan.is_dynamic(),
        Machine::BottomUp(_) => false,
    }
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
    let Machine::TopDown(plan) = &analysis.parser.machine else {
        return false;
    };
    let grammar = &analysis.lowered.grammar;
    plan.settlements
        .iter()
        .any(|&(_, ended, _)| grammar.kind(grammar.production(ended).lhs) == NonterminalKind::Sugar)
}
