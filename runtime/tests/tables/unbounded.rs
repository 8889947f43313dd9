//! `lr(*)` against a parser that backtracks, on seeded random grammars. Many are ambiguous.

use crate::properties::inputs;
use crate::reference::{LETTERS, Rules};
use crate::{Compiled, try_analyse};
use sentential::__private::{Input, survey};
use sentential_analysis::lr::{Action, Automaton, StateId};
use sentential_analysis::{Symbol, TerminalId, graph};
use sentential_compiler::choose::{Analysis, Machine};
use sentential_test_support::seeds;

/// Tries the branches of each conflict in order, each with a stack of its own.
struct Backtracker<'a> {
    automaton: &'a Automaton,
    grammar: &'a sentential_analysis::Grammar,
    /// How many more moves it may make. Empty reductions can go on for ever.
    fuel: usize,
}

impl Backtracker<'_> {
    /// The branches of the first full parse.
    fn parse(&mut self, stack: &[StateId], rest: &[TerminalId]) -> Option<Vec<u32>> {
        let actions = &self.automaton.states[stack.last()?.index()].actions;
        let (_, action) = actions.iter().find(|(terminal, _)| *terminal == rest[0])?;
        self.perform(action, stack.to_vec(), rest)
    }

    fn perform(
        &mut self,
        action: &Action,
        mut stack: Vec<StateId>,
        rest: &[TerminalId],
    ) -> Option<Vec<u32>> {
        self.fuel = self.fuel.checked_sub(1)?;
        match action {
            Action::Shift(_) if rest[0] == TerminalId::END => Some(Vec::new()),
            Action::Shift(state) => {
                stack.push(*state);
                self.parse(&stack, &rest[1..])
            }
            // No parse of so short an input is this deep.
            Action::Reduce(_) if stack.len() > 32 => None,
            Action::Reduce(id) => {
                let production = self.grammar.production(*id);
                stack.truncate(stack.len() - production.rhs.len());
                let uncovered = &self.automaton.states[stack.last()?.index()];
                stack.push(uncovered.transition(Symbol::Nonterminal(production.lhs))?);
                self.parse(&stack, rest)
            }
            Action::Try(branches) => (0..).zip(branches).find_map(|(index, branch)| {
                let later = self.perform(branch, stack.clone(), rest)?;
                Some([vec![index], later].concat())
            }),
            Action::Reject | Action::Peek(_) => None,
        }
    }
}

/// The branches of the first parse of a sentence, unless finding them takes too long.
fn backtrack(compiled: &Compiled, automaton: &Automaton, sentence: &[u8]) -> Option<Vec<u32>> {
    let terminal_of = |&letter: &u8| {
        let mut tokens = compiled.language.tokens.iter();
        let index = tokens.position(|token| token.literal.as_deref() == Some(&[letter]));
        TerminalId::new(index.unwrap())
    };
    let mut terminals: Vec<_> = sentence.iter().map(terminal_of).collect();
    terminals.push(TerminalId::END);

    let mut backtracker = Backtracker {
        automaton,
        grammar: &compiled.analysis.lowered.grammar,
        fuel: 1_000,
    };
    let branches = backtracker.parse(&[StateId(0)], &terminals);
    branches.filter(|_| backtracker.fuel > 0)
}

/// Leaves every conflict to run time. `lr(*)` itself refuses the ambiguities that it can prove, and
/// in grammars this small that is nearly all of them.
fn defer_all(analysis: &mut Analysis) {
    let Machine::BottomUp(automaton) = &mut analysis.parser.machine else {
        unreachable!("lr(1) is bottom-up")
    };
    for conflict in std::mem::take(&mut automaton.conflicts) {
        let actions = &mut automaton.states[conflict.state.index()].actions;
        let (_, action) = actions
            .iter_mut()
            .find(|(terminal, _)| *terminal == conflict.terminal)
            .unwrap();

        let mut branches = Vec::from_iter(conflict.shift.then(|| action.clone()));
        branches.extend(conflict.reductions.into_iter().map(Action::Reduce));
        *action = Action::Try(branches);
    }
}

/// Whether some rule derives just itself, which the compiler refuses at a later stage.
fn has_cycle(compiled: &Compiled) -> bool {
    let grammar = &compiled.analysis.lowered.grammar;
    let is_solid = |symbol: &&Symbol| match symbol {
        Symbol::Terminal(_) => true,
        Symbol::Nonterminal(id) => !compiled.analysis.sets.nullable(*id),
    };

    let mut alone_in = vec![Vec::new(); grammar.nonterminal_count()];
    for production in grammar.productions() {
        let solid = production.rhs.iter().filter(is_solid).count();
        for symbol in &production.rhs {
            if let Symbol::Nonterminal(id) = symbol
                && solid == usize::from(is_solid(&symbol))
            {
                alone_in[production.lhs.index()].push(id.index());
            }
        }
    }
    graph::components(&alone_in).cyclic.contains(&true)
}

#[test]
fn the_earliest_branch_wins_and_errors_are_exact() {
    let mut compared = 0;
    for seed in seeds(200) {
        let rules = Rules::random(seed, false);
        let Some(compiled) = try_analyse("lr(1)", &rules.to_string(), defer_all) else {
            continue;
        };
        let Machine::BottomUp(automaton) = &compiled.analysis.parser.machine else {
            unreachable!("lr(1) is bottom-up")
        };
        if !automaton.is_dynamic() || has_cycle(&compiled) {
            continue;
        }

        for input in inputs(5, &|prefix| rules.judge(prefix).0) {
            let context = format!("{:?} in {rules}", String::from_utf8_lossy(&input));
            let (is_viable, is_sentence) = rules.judge(&input);
            let surveyed = survey(&compiled.grammar, 0, Input::Text(&input));
            assert_eq!(surveyed.is_ok(), is_sentence, "{context}");

            // These make their decisions as they meet them.
            assert_eq!(
                compiled.grammar.tree(&input).is_ok(),
                is_sentence,
                "{context}"
            );

            match surveyed {
                Ok(branches) => {
                    if let Some(first) = backtrack(&compiled, automaton, &input) {
                        assert_eq!(branches, first, "{context}");
                        compared += usize::from(branches.len() > 1);
                    }
                }
                Err(error) => {
                    let prefix = &input[..input.len() - usize::from(!is_viable)];
                    let goes_on = |&&letter: &&u8| rules.judge(&[prefix, &[letter]].concat()).0;
                    let count = LETTERS.iter().filter(goes_on).count();
                    let may_end = usize::from(rules.judge(prefix).1);
                    assert_eq!(error.span().start, prefix.len(), "{context}");
                    assert_eq!(error.expected().len(), count + may_end, "{context}");
                }
            }
        }
    }
    assert!(compared >= 200, "{compared}");
}

const ARROWS: &str = r#"
    token NAME = r"[a-z]+";
    expr ::= "(" parameter ")" "->" expr | "(" expr ")" | NAME;
    parameter ::= NAME;"#;

#[test]
fn a_trace_takes_the_branches_of_a_valid_text() {
    let grammar = crate::compile("lr(*)", ARROWS);
    let reductions = |text: &str| {
        let trace = grammar.trace(text);
        let actions = trace.steps().iter().map(|step| step.action.clone());
        let reductions = actions.filter(|action| action.starts_with("reduce"));
        reductions.collect::<Vec<_>>()
    };

    assert_eq!(reductions("(a)")[0], "reduce expr ::= NAME");
    assert_eq!(reductions("(a) -> b")[0], "reduce parameter ::= NAME");
    assert_eq!(reductions("(a) b")[0], "reduce expr ::= NAME");
    assert_eq!(reductions("(a) -> )")[0], "reduce parameter ::= NAME");
}
