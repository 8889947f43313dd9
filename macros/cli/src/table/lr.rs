//! The item sets, actions and gotos of an automaton. States have the numbers that `trace` shows.

use super::{COLUMN_LIMIT, item_lookaheads, number, productions};
use crate::names::{Names, count, end_last};
use crate::sheet::{Cell, Sheet};
use sentential_analysis::lr::{Action, Automaton, Class, Conflict, StateId, closure};
use sentential_analysis::{
    Item, ProductionId, Reason, Ruling, Sets, Symbol, TerminalId, TerminalSet,
};
use sentential_compiler::choose::Analysis;
use sentential_compiler::language::{Language, ParserKind};
use std::collections::BTreeMap;

/// A state that predicts more items than this shows only its kernel.
const PREDICTED_LIMIT: usize = 40;
/// With more states than this, actions are listed state by state.
const ROW_LIMIT: usize = 400;

/// An automaton, ready to be shown.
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

/// One line of an item set.
pub struct ItemLine {
    pub item: String,
    /// Empty if they are not shown.
    pub lookaheads: String,
}

/// What a state does on some tokens, or after a rule.
pub struct Move {
    pub on: String,
    pub action: Cell,
}

/// How an action is written.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Notation {
    /// `s4`, for a cell of the matrix.
    Short,
    /// `shift 4`.
    Words,
}

impl<'a> States<'a> {
    pub fn new(language: &'a Language, analysis: &'a Analysis, automaton: &'a Automaton) -> Self {
        let sets = &analysis.sets;
        let columns = columns(automaton);

        let lookaheads = match analysis.parser.kind {
            ParserKind::BottomUp(Class::Lr0 | Class::Slr) => Vec::new(),
            _ if columns.is_none() => Vec::new(),
            _ => item_lookaheads::lookaheads(&analysis.lowered.grammar, sets, automaton),
        };

        Self {
            names: Names::of_lowered(language, &analysis.lowered),
            automaton,
            sets,
            columns,
            lookaheads,
        }
    }

    pub fn ids(&self) -> impl Iterator<Item = StateId> + use<> {
        (0..self.automaton.states.len()).map(StateId::new)
    }

    /// The productions that can be reduced, numbered from 1.
    pub fn productions(&self) -> Sheet {
        productions(&self.names, "Productions")
    }

    /// The items of a state.
    pub fn items(&self, state: StateId) -> Vec<ItemLine> {
        let grammar = self.names.grammar;
        let kernel = &self.automaton.states[state.index()].kernel;
        let mut items = closure(grammar, kernel);
        items.retain(|item| kernel.contains(item) || self.sets.all_productive(grammar.rest(*item)));

        let line = |&item: &Item| self.item_line(state, item);
        let predicted = items.len() - kernel.len();
        if predicted <= PREDICTED_LIMIT {
            return items.iter().map(line).collect();
        }

        let rest = ItemLine {
            item: format!("… and {}", count(predicted, "predicted item")),
            lookaheads: String::new(),
        };
        kernel.iter().map(line).chain([rest]).collect()
    }

    fn item_line(&self, state: StateId, item: Item) -> ItemLine {
        let lookaheads = match self
            .lookaheads
            .get(state.index())
            .map(|items| &items[&item])
        {
            Some(tokens) if !tokens.is_empty() => {
                format!("{{ {} }}", self.names.set(tokens.iter()))
            }
            _ => String::new(),
        };
        ItemLine {
            item: self.names.item(item),
            lookaheads,
        }
    }

    /// What a state does before which tokens, and where it goes after each rule.
    pub fn moves(&self, id: StateId) -> Vec<Move> {
        let state = &self.automaton.states[id.index()];
        let mut moves = Vec::new();

        // A reduction often has many tokens, which share a line unless they have a conflict.
        let mut reductions = BTreeMap::<_, Vec<_>>::new();
        for &(terminal, ref action) in &state.actions {
            match *action {
                Action::Reduce(production) if self.conflict(id, terminal).is_none() => {
                    reductions.entry(production).or_default().push(terminal);
                }
                _ => moves.push(Move {
                    on: self.names.terminal(terminal).to_owned(),
                    action: self.cell(id, terminal, action, Notation::Words),
                }),
            }
        }
        for (production, tokens) in reductions {
            moves.push(Move {
                on: self.names.set(tokens),
                action: self.reduce(production, Notation::Words).into(),
            });
        }

        for (rule, target) in state.gotos() {
            moves.push(Move {
                on: self.names.nonterminal(rule).to_owned(),
                action: Cell::link(format!("goto {}", target.0), target),
            });
        }
        moves
    }

    /// One sentence for each choice that declarations made in a state.
    pub fn rulings(&self, state: StateId) -> Vec<String> {
        let all = &self.automaton.settlements;
        let start = all.partition_point(|it| it.state < state);
        let end = all.partition_point(|it| it.state <= state);

        let mut groups = BTreeMap::<_, Vec<_>>::new();
        for settlement in &all[start..end] {
            let outcome = match settlement.ruling {
                _ if matches!(settlement.reason, Reason::Preferred(_)) => {
                    "a preferred reduction, not"
                }
                Ruling::Shift => "shift, not",
                Ruling::Reduce => "no shift, but",
                Ruling::Reject => "an error, not shift or",
            };

            // Several greedy productions may each have settled the same choice.
            let tokens = groups.entry((settlement.production, outcome)).or_default();
            if tokens.last() != Some(&settlement.terminal) {
                tokens.push(settlement.terminal);
            }
        }

        let mut sentences = Vec::new();
        for ((production, outcome), tokens) in groups {
            let tokens = self.names.set(tokens);
            let number = number(production);
            sentences.push(format!(
                "declared before {tokens}: {outcome} reduce {number}"
            ));
        }
        sentences
    }

    pub fn conflicts(&self, state: StateId) -> &[Conflict] {
        let all = &self.automaton.conflicts;
        let start = all.partition_point(|it| it.state < state);
        let end = all.partition_point(|it| it.state <= state);
        &all[start..end]
    }

    fn conflict(&self, state: StateId, terminal: TerminalId) -> Option<&Conflict> {
        self.conflicts(state)
            .iter()
            .find(|conflict| conflict.terminal == terminal)
    }

    pub fn sheet(&self, state: StateId, with_moves: bool) -> Sheet {
        let mark = match self.conflicts(state) {
            [] => "",
            _ => " !",
        };
        let mut sheet = Sheet::new(format!("State {}{mark}", state.0), &[]);

        for ItemLine { item, lookaheads } in self.items(state) {
            sheet.rows.push(vec![item.into(), lookaheads.into()]);
        }
        if with_moves {
            for Move { on, action } in self.moves(state) {
                sheet.rows.push(vec![format!("  {on}").into(), action]);
            }
        }

        sheet.notes = self.rulings(state);
        sheet
    }

    /// ACTION and GOTO as one table, unless that is too large to read.
    pub fn matrix(&self) -> Option<Sheet> {
        let columns = self.columns.as_ref()?;
        let mut sheet = Sheet::new("ACTION and GOTO", &["state"]);
        for &symbol in columns {
            sheet.header.push(self.names.symbol(symbol).to_owned());
        }

        for id in self.ids() {
            let mut row = vec![Cell::link(id.0.to_string(), id)];
            for &symbol in columns {
                row.push(self.matrix_cell(id, symbol).unwrap_or_default());
            }
            sheet.rows.push(row);
        }

        let notes = &mut sheet.notes;
        notes.push("sN shifts and goes to state N, and rN reduces by production N.".to_owned());
        if !self.automaton.conflicts.is_empty() {
            notes.push("! a conflict; under `#[conflicts]` the first action wins".to_owned());
        }
        if self.automaton.is_dynamic() {
            let note = "a?b is decided at run time: the first that leads to a full parse wins";
            notes.push(note.to_owned());
        }
        Some(sheet)
    }

    fn matrix_cell(&self, id: StateId, symbol: Symbol) -> Option<Cell> {
        let state = &self.automaton.states[id.index()];
        if let Symbol::Terminal(terminal) = symbol {
            return Some(self.cell(id, terminal, state.action(terminal)?, Notation::Short));
        }

        let target = state.transition(symbol)?;
        Some(Cell::link(target.0.to_string(), target))
    }

    /// An action, followed by the reductions that are in conflict with it.
    fn cell(
        &self,
        state: StateId,
        terminal: TerminalId,
        action: &Action,
        notation: Notation,
    ) -> Cell {
        let mut cell = Cell::from(self.action(terminal, action, notation));

        if let Some(conflict) = self.conflict(state, terminal) {
            let mut all = vec![cell.text];
            for &production in &conflict.reductions {
                if *action != Action::Reduce(production) {
                    all.push(self.reduce(production, notation));
                }
            }
            cell = Cell::conflict(&all.join(notation.pick("/", " / ")));
        }

        if let Action::Shift(target) = *action {
            cell.state = Some(target);
        }
        cell
    }

    fn action(&self, terminal: TerminalId, action: &Action, notation: Notation) -> String {
        match action {
            Action::Shift(_) if terminal == TerminalId::END => {
                notation.pick("acc", "accept").to_owned()
            }
            Action::Shift(target) => format!("{}{}", notation.pick("s", "shift "), target.0),
            Action::Reduce(production) => self.reduce(*production, notation),
            Action::Reject => notation.pick("err", "error").to_owned(),
            Action::Peek(further) => {
                let mut cases = Vec::new();
                for (next, then) in further {
                    let then = self.action(terminal, then, notation);
                    cases.push(format!("{}: {then}", self.names.terminal(*next)));
                }
                format!("({})", cases.join(", "))
            }
            Action::Try(tried) => {
                let text = |action| self.action(terminal, action, notation);
                let tried: Vec<_> = tried.iter().map(text).collect();
                tried.join(notation.pick("?", ", or if that fails, "))
            }
        }
    }

    fn reduce(&self, production: ProductionId, notation: Notation) -> String {
        let number = number(production);
        match notation {
            Notation::Short => format!("r{number}"),
            Notation::Words => format!("reduce {number}: {}", self.names.production(production)),
        }
    }
}

impl Notation {
    fn pick(self, short: &'static str, words: &'static str) -> &'static str {
        match self {
            Self::Short => short,
            Self::Words => words,
        }
    }
}

/// The symbols that have a transition, terminals first, unless the matrix would be too large.
fn columns(automaton: &Automaton) -> Option<Vec<Symbol>> {
    if automaton.states.len() > ROW_LIMIT {
        return None;
    }

    let transitions = automaton.states.iter().flat_map(|state| &state.transitions);
    let mut columns: Vec<_> = transitions.map(|&(symbol, _)| symbol).collect();
    columns.sort_unstable_by_key(|&symbol| match symbol {
        Symbol::Terminal(terminal) => (0, end_last(terminal)),
        Symbol::Nonterminal(nonterminal) => (1, nonterminal.0),
    });
    columns.dedup();

    (columns.len() <= COLUMN_LIMIT).then_some(columns)
}
