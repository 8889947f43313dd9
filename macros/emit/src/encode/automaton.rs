//! Writes a bottom-up parser.

use super::context::{Context, Starts};
use super::writer::RowCell;
use sentential_analysis::lr::{Action, Automaton, State};
use sentential_analysis::sorted::Arrange;
use sentential_analysis::{
    Grammar, Item, NonterminalId, NonterminalKind, ProductionId, Symbol, TerminalId,
};
use sentential_format::{
    Branch, Case, KernelItem, ListAddress, Nonterminal, RowAddress, StateAddress, StateRecord,
};

pub(super) fn encode(context: &mut Context<'_>, automaton: &Automaton) -> Starts {
    let grammar = &context.lowered.grammar;
    let mut encoder = StateEncoder {
        context,
        alone_in: vec![None; grammar.nonterminal_count()],
    };

    for (index, state) in automaton.states.iter().enumerate() {
        let record = encoder.state(state);
        let address = StateAddress::of(index as u32);
        encoder.context.writer.fill(address.0, record);
    }

    let start_of = |entry| StateAddress::of(entry as u32).frame();
    Starts {
        entries: (0..grammar.entries().len()).map(start_of).collect(),
        routines: Vec::new(),
    }
}

struct StateEncoder<'a, 'tables> {
    context: &'a mut Context<'tables>,
    /// What [`alone_in`] has given, by nonterminal.
    alone_in: Vec<Option<Vec<Nonterminal>>>,
}

impl StateEncoder<'_, '_> {
    fn state(&mut self, state: &State) -> StateRecord {
        let grammar = &self.context.lowered.grammar;
        let default = default_reduction(&state.actions);

        let first_goto = state
            .transitions
            .partition_point(|(symbol, _)| matches!(symbol, Symbol::Terminal(_)));
        let mut gotos = Vec::new();
        let mut begins = Vec::new();
        for &(symbol, target) in &state.transitions[first_goto..] {
            if let Symbol::Nonterminal(nonterminal) = symbol {
                gotos.push(RowCell::new(nonterminal.0, StateAddress::of(target.0)));
                if grammar.kind(nonterminal) == NonterminalKind::Rule {
                    begins.push(Nonterminal(nonterminal.0));
                }
            }
        }

        StateRecord {
            actions: self.actions(&state.actions, default),
            default: default.map_or(Case::Unlisted, |production| self.reduce(production)),
            gotos: self.context.writer.row(&gotos, grammar.nonterminal_count()),
            begins: self.context.writer.list(&begins),
            items: self.items(&state.kernel),
            tails: self.tails(&state.kernel),
        }
    }

    /// The row of a state, without the cells that its default stands for.
    fn actions(
        &mut self,
        mut actions: &[(TerminalId, Action)],
        default: Option<ProductionId>,
    ) -> RowAddress<Case> {
        let mut cells = Vec::new();
        while let [(terminal, action), rest @ ..] = actions {
            actions = rest;
            let case = match (action, default) {
                (Action::Reduce(production), Some(default)) if production.0 == default.0 => {
                    continue;
                }
                // Most cells are shifts, which need no list of outcomes.
                (Action::Shift(target), _) => Case::Shift(StateAddress::of(target.0)),
                _ => self.case(action, &mut Vec::new()),
            };
            cells.push(RowCell::new(terminal.0, case));
        }
        self.context.terminal_row(&cells)
    }

    /// Also adds to `outcomes` all that the action can come to.
    fn case(&mut self, action: &Action, outcomes: &mut Vec<Branch>) -> Case {
        let case = match action {
            Action::Shift(target) => Case::Shift(StateAddress::of(target.0)),
            Action::Reduce(production) => self.reduce(*production),
            Action::Reject => return Case::Reject,
            Action::Peek(actions) => {
                let mut own = Vec::new();
                let mut cells = Vec::new();
                for (terminal, action) in actions {
                    cells.push(RowCell::new(terminal.0, self.case(action, &mut own)));
                }
                outcomes.extend_from_slice(&own);
                return self.context.peek(&cells, own);
            }
            Action::Try(actions) => {
                self.context.is_dynamic = true;

                let mut branches = Vec::new();
                for (number, action) in (0..).zip(actions) {
                    let case = self.case(action, &mut Vec::new());
                    branches.push(Branch { number, case });
                }
                return Case::Try(self.context.writer.list(&branches));
            }
        };
        outcomes.push(Branch { number: 0, case });
        case
    }

    fn reduce(&self, production: ProductionId) -> Case {
        Case::Reduce(self.context.productions[production.index()])
    }

    /// Nesting is judged by the first item. So of those that began earliest, one that can stay open
    /// for free comes first.
    fn items(&mut self, kernel: &[Item]) -> ListAddress<KernelItem> {
        let grammar = &self.context.lowered.grammar;
        let waits = |item: Item| matches!(grammar.rest(item), [Symbol::Nonterminal(_), ..]);
        let mut kernel = kernel.to_vec();
        kernel.arrange_by(|&item| (!item.dot, tail(grammar, item).is_none(), !waits(item)));

        let encode = |item: &Item| KernelItem {
            production: self.context.productions[item.production.index()],
            dot: item.dot,
        };
        let items: Vec<_> = kernel.iter().map(encode).collect();
        self.context.writer.list(&items)
    }

    fn tails(&mut self, kernel: &[Item]) -> ListAddress<Nonterminal> {
        let grammar = &self.context.lowered.grammar;
        let mut tails = Vec::new();
        for last in kernel.iter().filter_map(|&item| tail(grammar, item)) {
            let known = &mut self.alone_in[last.index()];
            tails.extend_from_slice(known.get_or_insert_with(|| alone_in(grammar, last)));
        }
        self.context.writer.list(&tails)
    }
}

/// The reduction that most tokens call for, if one has a majority among reductions (Boyer and
/// Moore's vote). Otherwise it is some reduction, which is as correct.
fn default_reduction(mut actions: &[(TerminalId, Action)]) -> Option<ProductionId> {
    let mut leader = None;
    let mut lead = 0;
    while let [(_, action), rest @ ..] = actions {
        actions = rest;
        let Action::Reduce(production) = *action else {
            continue;
        };
        match leader {
            Some(ProductionId(id)) if id == production.0 => lead += 1,
            _ if lead > 0 => lead -= 1,
            _ => {
                leader = Some(production);
                lead = 1;
            }
        }
    }
    leader
}

/// The nonterminal that is all that is left of `item`, unless it is the item of a list.
fn tail(grammar: &Grammar, item: Item) -> Option<NonterminalId> {
    let lhs = grammar.production(item.production).lhs;
    match *grammar.rest(item) {
        [Symbol::Nonterminal(last)] if grammar.kind(lhs) != NonterminalKind::List => Some(last),
        _ => None,
    }
}

/// `whole`, and each nonterminal that can be all of it.
fn alone_in(grammar: &Grammar, whole: NonterminalId) -> Vec<Nonterminal> {
    let mut found = vec![Nonterminal(whole.0)];
    let mut next = 0;
    while let Some(&nonterminal) = found.get(next) {
        for &production in grammar.productions_of(NonterminalId(nonterminal.0)) {
            if let Some(part) = tail(grammar, Item { production, dot: 0 })
                && !found.contains(&Nonterminal(part.0))
            {
                found.push(Nonterminal(part.0));
            }
        }
        next += 1;
    }
    found
}
