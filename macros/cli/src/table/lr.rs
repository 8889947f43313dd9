//! The item sets, actions and gotos of an automaton. States have the numbers that `trace` shows.

use super::{COLUMN_LIMIT, item_lookaheads};
use crate::names::{Names, count, end_last};
use crate::sheet::{Cell, Sheet};
use sentential_analysis::lr::{Action, Automaton, Class, Conflict, StateId, closure};
use sentential_analysis::{Item, ProductionId, Ruling, Sets, Symbol, TerminalId, TerminalSet};
use sentential_compiler::choose::Analysis;
use sentential_compiler::language::{Language, ParserKind};
use std::collections::BTreeMap;

/// A state that predicts more items than this shows only its kernel.
const PREDICTED_LIMIT: usize = 40;
/// With more states than this, actions are listed state by state.
const ROW_LIMIT: usize = 400;

pub struct States<'a> {
    pub names: Names<'a>,
    pub automaton: &'a Automaton,
    sets: &'a Sets,
    /// The terminals and then the nonterminals that have a column, if the table is small enough to
    /// be one.
    columns: Option<Vec<Symbol>>,
    /// By state. It is empty for classes whose items have none, and for large grammars.
    lookaheads: Vec<BTreeMap<Item, TerminalSet>>,
}

impl<'a> States<'a> {
    pub fn new(language: &'a Language, analysis: &'a Analysis, automaton: &'a Automaton) -> Self {
        let (grammar, sets) = (&analysis.lowered.grammar, &analysis.sets);
        let mut columns: Vec<_> = automaton
            .states
            .iter()
            .flat_map(|state| &state.transitions)
            .map(|it| it.0)
            .collect();
        columns.sort_unstable_by_key(|&symbol| match symbol {
            Symbol::Terminal(terminal) => (0, end_last(terminal)),
            Symbol::Nonterminal(nonterminal) => (1, nonterminal.0),
        });
        columns.dedup();
        let columns = (columns.len() <= COLUMN_LIMIT && automaton.states.len() <= ROW_LIMIT)
            .then_some(columns);
        let lookaheads = match (analysis.parser.kind, &columns) {
            (ParserKind::BottomUp(Class::Lr0 | Class::Slr), _) | (_, None) => Vec::new(),
            _ => item_lookaheads::lookaheads(grammar, sets, automaton),
        };
        Self {
            names: Names::of_lowered(language, &analysis.lowered),
            automaton,
            sets,
            columns,
            lookaheads,
        }
    }

    /// The productions that can be reduced, numbered from 1.
    pub fn productions(&self) -> Sheet {
        let grammar = self.names.grammar;
        let ids = grammar
            .production_ids()
            .take(grammar.productions().len() - grammar.entries().len());
        let rows = ids
            .map(|id| {
                vec![
                    (id.0 + 1).to_string().into(),
                    self.names.production(id).into(),
                ]
            })
            .collect();
        Sheet {
            rows,
            ..Sheet::new("Productions", &[])
        }
    }

    /// The items of a state, each with its lookaheads if those are shown.
    pub fn items(&self, state: usize) -> Vec<(String, String)> {
        let (grammar, kernel) = (self.names.grammar, &self.automaton.states[state].kernel);
        let mut items = closure(grammar, kernel);
        items.retain(|item| kernel.contains(item) || self.sets.all_productive(grammar.rest(*item)));
        let predicted = items.len() - kernel.len();
        let hidden = (predicted > PREDICTED_LIMIT)
            .then(|| format!("… and {}", count(predicted, "predicted item")));
        let shown = if hidden.is_some() { kernel } else { &items };
        let after = |item| {
            let tokens = self
                .lookaheads
                .get(state)
                .map(|items| &items[item])
                .filter(|tokens| !tokens.is_empty());
            tokens
                .map(|tokens| format!("{{ {} }}", self.names.set(tokens.iter())))
                .unwrap_or_default()
        };
        let lines = shown
            .iter()
            .map(|item| (self.names.item(*item), after(item)));
        lines
            .chain(hidden.map(|line| (line, String::new())))
            .collect()
    }

    /// What a state does before which tokens, and where it goes after each rule.
    pub fn moves(&self, state: usize) -> Vec<(String, Cell)> {
        let (mut moves, mut reductions) = (Vec::new(), BTreeMap::<_, Vec<_>>::new());
        let conflicts = self.conflicts(state);
        for (terminal, action) in &self.automaton.states[state].actions {
            match action {
                Action::Reduce(id)
                    if conflicts
                        .iter()
                        .all(|conflict| conflict.terminal != *terminal) =>
                {
                    reductions.entry(*id).or_default().push(*terminal);
                }
                _ => moves.push((
                    self.names.terminal(*terminal).to_owned(),
                    self.cell(state, *terminal, action, true),
                )),
            }
        }
        moves.extend(
            reductions
                .into_iter()
                .map(|(id, tokens)| (self.names.set(tokens), self.reduce(id, true).into())),
        );
        for (rule, target) in self.automaton.states[state].gotos() {
            moves.push((
                self.names.nonterminal(rule).to_owned(),
                link(format!("goto {}", target.0), target),
            ));
        }
        moves
    }

    /// One sentence for each choice that declarations made in a state.
    pub fn rulings(&self, state: usize) -> Vec<String> {
        let all = &self.automaton.settlements;
        let settled = all[all.partition_point(|it| it.state.index() < state)..].iter();
        let mut groups = BTreeMap::<_, Vec<_>>::new();
        for settlement in settled.take_while(|it| it.state.index() == state) {
            let outcome = match settlement.ruling {
                Ruling::Shift => "shift, not",
                Ruling::Reduce => "no shift, but",
                Ruling::Reject => "an error, not shift or",
            };
            let tokens = groups.entry((settlement.production, outcome)).or_default();
            tokens.extend(
                Some(settlement.terminal).filter(|terminal| tokens.last() != Some(terminal)),
            );
        }
        let sentence = |((id, outcome), tokens): ((ProductionId, _), Vec<_>)| {
            format!(
                "declared before {}: {outcome} reduce {}",
                self.names.set(tokens),
                id.0 + 1
            )
        };
        groups.into_iter().map(sentence).collect()
    }

    pub fn conflicts(&self, state: usize) -> &[Conflict] {
        let all = &self.automaton.conflicts;
        &all[all.partition_point(|it| it.state.index() < state)
            ..all.partition_point(|it| it.state.index() <= state)]
    }

    pub fn sheet(&self, state: usize, with_moves: bool) -> Sheet {
        let mark = if self.conflicts(state).is_empty() {
            ""
        } else {
            " !"
        };
        let mut sheet = Sheet::new(format!("State {state}{mark}"), &[]);
        sheet.rows.extend(
            self.items(state)
                .into_iter()
                .map(|(item, after)| vec![item.into(), after.into()]),
        );
        if with_moves {
            sheet.rows.extend(
                self.moves(state)
                    .into_iter()
                    .map(|(on, action)| vec![format!("  {on}").into(), action]),
            );
        }
        sheet.notes = self.rulings(state);
        sheet
    }

    /// ACTION and GOTO as one table, unless that is too large to read.
    pub fn matrix(&self) -> Option<Sheet> {
        let (columns, mut sheet) = (
            self.columns.as_ref()?,
            Sheet::new("ACTION and GOTO", &["state"]),
        );
        sheet.header.extend(
            columns
                .iter()
                .map(|&symbol| self.names.symbol(symbol).to_owned()),
        );
        for (index, state) in self.automaton.states.iter().enumerate() {
            let cell = |&symbol: &Symbol| match symbol {
                Symbol::Terminal(terminal) => state
                    .action(terminal)
                    .map(|it| self.cell(index, terminal, it, false)),
                Symbol::Nonterminal(_) => state
                    .transition(symbol)
                    .map(|target| link(target.0.to_string(), target)),
            };
            let number = link(index.to_string(), StateId::new(index));
            sheet.rows.push(
                [number]
                    .into_iter()
                    .chain(columns.iter().map(|it| cell(it).unwrap_or_default()))
                    .collect(),
            );
        }
        sheet
            .notes
            .push("sN shifts and goes to state N, and rN reduces by production N.".to_owned());
        if !self.automaton.conflicts.is_empty() {
            sheet
                .notes
                .push("! a conflict; under `#[conflicts]` the first action wins".to_owned());
        }
        Some(sheet)
    }

    fn cell(&self, state: usize, terminal: TerminalId, action: &Action, in_words: bool) -> Cell {
        let text = self.action(terminal, action, in_words);
        let target = if let Action::Shift(target) = action {
            Some(target.index())
        } else {
            None
        };
        let Some(conflict) = self
            .conflicts(state)
            .iter()
            .find(|conflict| conflict.terminal == terminal)
        else {
            return Cell {
                text,
                marked: false,
                state: target,
            };
        };
        let losers = conflict
            .reductions
            .iter()
            .filter(|&&id| *action != Action::Reduce(id));
        let all: Vec<_> = [text]
            .into_iter()
            .chain(losers.map(|&id| self.reduce(id, in_words)))
            .collect();
        Cell {
            state: target,
            ..Cell::conflict(&all.join(if in_words { " / " } else { "/" }))
        }
    }

    fn action(&self, terminal: TerminalId, action: &Action, in_words: bool) -> String {
        match action {
            Action::Shift(_) if terminal == TerminalId::END => {
                if in_words { "accept" } else { "acc" }.to_owned()
            }
            Action::Shift(target) => {
                format!("{}{}", if in_words { "shift " } else { "s" }, target.0)
            }
            Action::Reduce(id) => self.reduce(*id, in_words),
            Action::Reject => if in_words { "error" } else { "err" }.to_owned(),
            Action::Peek(further) => {
                let case = |(next, then): &_| {
                    format!(
                        "{}: {}",
                        self.names.terminal(*next),
                        self.action(terminal, then, in_words)
                    )
                };
                format!(
                    "({})",
                    further.iter().map(case).collect::<Vec<_>>().join(", ")
                )
            }
        }
    }

    fn reduce(&self, id: ProductionId, in_words: bool) -> String {
        if in_words {
            format!("reduce {}: {}", id.0 + 1, self.names.production(id))
        } else {
            format!("r{}", id.0 + 1)
        }
    }
}

fn link(text: String, target: StateId) -> Cell {
    Cell {
        text,
        marked: false,
        state: Some(target.index()),
    }
}
