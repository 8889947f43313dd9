//! The two habits of yacc that can lose sentences quietly: conflicts left to a default, and merged
//! states.

use super::fix::set_option;
use super::subject::Subject;
use super::tree::Tree;
use crate::choose::Machine;
use crate::diagnostic::{Diagnostic, Diagnostics, Edit, Fix};
use crate::language::ParserKind;
use sentential_analysis::counterexample::run_automaton;
use sentential_analysis::lr::{self, Action, Automaton, Class, Divergence, StateId};
use sentential_analysis::{Grammar, Item, Symbol};

/// How many places to try for an input that `lalr` loses.
const ATTEMPTS: usize = 16;

/// Reports a `#[conflicts]` whose counts are wrong, and says whether it covers all the conflicts
/// that there are.
pub(super) fn check_counts(subject: Subject, diagnostics: &mut Diagnostics) -> bool {
    let Some(expected) = subject.language.options.conflicts else {
        return false;
    };
    let Machine::BottomUp(automaton) = &subject.analysis.parser.machine else {
        let headline = format!(
            "`#[conflicts]` needs a bottom-up parser, and `{}` is top-down",
            subject.analysis.parser.kind
        );
        let error = Diagnostic::error(expected.place, headline)
            .with_detail("it counts and settles conflicts as yacc does");
        diagnostics.push(error.with_help("remove it, or use `#[parser(lalr)]`"));
        return false;
    };

    let found = automaton.conflict_counts();
    if found == (expected.shift_reduce, expected.reduce_reduce) {
        return true;
    }

    let counts = |(shift_reduce, reduce_reduce)| {
        format!("{shift_reduce} shift/reduce and {reduce_reduce} reduce/reduce")
    };
    let headline = format!(
        "wrong count of conflicts: the grammar has {}",
        counts(found)
    );

    // With fewer conflicts than expected, the author needs no account of those that are left.
    let covered = found.0 <= expected.shift_reduce && found.1 <= expected.reduce_reduce;
    let option = format!(
        "#[conflicts(shift_reduce = {}, reduce_reduce = {})]",
        found.0, found.1
    );
    let recount = vec![set_option(subject.language, option)];
    let fix = match found {
        (0, 0) => {
            let edit = Edit::Replace {
                place: expected.place,
                text: String::new(),
            };
            Fix::new("remove the option", vec![edit]).checked("there is no conflict")
        }
        _ if covered => Fix::new("correct the counts", recount).checked("the parser is the same"),
        // A new conflict is for the author to accept.
        _ => Fix::new(
            "mend them, or accept that the parser goes on where it can, and else takes the first \
             rule",
            recount,
        ),
    };

    let detail = format!(
        "this expects {}",
        counts((expected.shift_reduce, expected.reduce_reduce))
    );
    diagnostics.push(
        Diagnostic::error(expected.place, headline)
            .with_detail(detail)
            .with_fix(fix),
    );
    covered
}

/// Warns where `lalr`, `slr` or `lr(0)` rejects an input that `lr(1)` accepts.
pub(super) fn check_merging(subject: Subject, diagnostics: &mut Diagnostics) {
    let options = &subject.language.options;
    let merges = match options.parser {
        ParserKind::BottomUp(class) => matches!(class, Class::Lr0 | Class::Slr | Class::Lalr),
        ParserKind::Default => options.conflicts.is_some(),
        ParserKind::TopDown { .. } => false,
    };
    let Some(lalr) = subject.automaton().filter(|_| merges) else {
        return;
    };

    // Merging only adds reductions, which lose no input unless they win against something.
    if lalr.settlements.is_empty() && lalr.conflicts.is_empty() {
        return;
    }

    let grammar = subject.grammar();
    let Ok(exact) = lr::build(grammar, &subject.analysis.sets, Class::Minimal(1)) else {
        return;
    };
    let divergences = lr::divergences(grammar, lalr, &exact);
    let Some(&first) = divergences.first() else {
        return;
    };

    let witness = lost_input(subject, lalr, &exact, &divergences);
    let divergence = witness
        .as_ref()
        .map_or(first, |(divergence, _)| *divergence);
    let alternative = subject.written(divergence.production);
    let token = subject.token_name(divergence.terminal);

    let name = subject.analysis.parser.kind;
    let verb = if witness.is_some() {
        "rejects"
    } else {
        "may reject"
    };
    let headline = format!("`{name}` {verb} input that `lr(1)` accepts");
    let mut warning = Diagnostic::warning(subject.place(alternative), headline);
    if let Some((_, tree)) = witness {
        warning = warning.with_detail(format!("example: {}", tree.example()));
    }

    let why = format!(
        "it merges states, and so ends {} before {token} even where {token} cannot follow",
        subject.quote(alternative)
    );
    let attribute = "#[parser(lr(1))]";
    let edit = set_option(subject.language, attribute.to_owned());
    let mut fix = Fix::new(format!("use `{attribute}`"), vec![edit]);
    if exact.conflicts.is_empty() && options.conflicts.is_none() {
        fix = fix.checked("it has no conflict");
    }
    diagnostics.push(warning.with_detail(why).with_fix(fix));
}

/// An input that `exact` accepts and `lalr` does not, with the place where they part.
fn lost_input(
    subject: Subject,
    lalr: &Automaton,
    exact: &Automaton,
    divergences: &[Divergence],
) -> Option<(Divergence, Tree)> {
    let grammar = subject.grammar();
    let explainer = subject.explainer(exact);
    let places = divergences.iter().flat_map(|&divergence| {
        let items = lost_items(grammar, lalr, exact, divergence).into_iter();
        items.map(move |(state, item)| (divergence, state, item))
    });

    places.take(ATTEMPTS).find_map(|(divergence, state, item)| {
        let reading = explainer.example(item, Some(state), &[divergence.terminal])?;
        let entry = reading.entry(grammar);
        let accepts =
            |automaton| run_automaton(grammar, automaton, entry, &reading.tokens()).is_some();

        (accepts(exact) && !accepts(lalr)).then(|| (divergence, Tree::of(subject, &reading)))
    })
}

/// The items that win the token in the exact copies of a merged state, where they lose it in that
/// state itself.
fn lost_items(
    grammar: &Grammar,
    lalr: &Automaton,
    exact: &Automaton,
    divergence: Divergence,
) -> Vec<(StateId, Item)> {
    let kernel = &lalr.states[divergence.state.index()].kernel;

    let mut items = Vec::new();
    for (index, state) in exact
        .states
        .iter()
        .enumerate()
        .filter(|(_, state)| state.kernel == *kernel)
    {
        match (
            state.action(divergence.terminal),
            state.transition(Symbol::Terminal(divergence.terminal)),
        ) {
            (Some(&Action::Reduce(production)), _) if production != divergence.production => {
                items.push((StateId::new(index), grammar.end_of(production)));
            }
            (Some(Action::Shift(_)), Some(target)) => {
                let shifted = exact.states[target.index()].kernel.iter();
                items.extend(shifted.map(|item| (StateId::new(index), item.retreated())));
            }
            _ => {}
        }
    }
    items
}
