//! Writes a bottom-up parser.

use super::{Context, Encoded, Tag};
use sentential_analysis::lr::{Action, Automaton, State};
use sentential_analysis::sorted::Arrange;
use sentential_analysis::{
    Grammar, Item, NonterminalId, NonterminalKind, ProductionId, Symbol, TerminalId,
};

const STATE_SIZE: usize = 6;

pub(super) fn encode(context: &mut Context<'_>, automaton: &Automaton) -> Encoded {
    let grammar = &context.lowered.grammar;
    let first_state = context.writer.reserve(automaton.states.len() * STATE_SIZE);
    let mut encoder = Encoder {
        context,
        first_state,
        tails: vec![None; grammar.nonterminal_count()],
    };
    for (index, state) in (0..).zip(&automaton.states) {
        let record = encoder.state(state);
        let address = encoder.address(index);
        encoder.context.writer.fill(address, &record);
    }
    let entries = (0..grammar.entries().len() as u32)
        .map(|index| encoder.address(index))
        .collect();
    Encoded {
        entries,
        routines: Vec::new(),
        dynamic: false,
    }
}

struct Encoder<'a, 'tables> {
    context: &'a mut Context<'tables>,
    first_state: u32,
    /// For some nonterminals, those that each can consist of alone.
    tails: Vec<Option<Vec<u32>>>,
}

impl Encoder<'_, '_> {
    #[inline(always)]
    fn address(&self, state: u32) -> u32 {
        self.first_state + state * STATE_SIZE as u32
    }

    fn state(&mut self, state: &State) -> [u32; STATE_SIZE] {
        let grammar = &self.context.lowered.grammar;
        let default = default_reduction(&state.actions);
        let (mut cases, mut actions) = (Vec::new(), &state.actions[..]);
        while let [(terminal, action), rest @ ..] = actions {
            match (action, default) {
                (Action::Reduce(production), Some(default)) if production.0 == default.0 => {}
                (Action::Shift(target), _) => {
                    cases.push((terminal.0, Tag::Shift.with(self.address(target.0))))
                }
                _ => cases.push((terminal.0, self.case(action, &mut Vec::new()))),
            }
            actions = rest;
        }
        let first_goto = state
            .transitions
            .partition_point(|(symbol, _)| matches!(symbol, Symbol::Terminal(_)));
        let (mut gotos, mut rules) = (Vec::new(), Vec::new());
        for &(symbol, target) in &state.transitions[first_goto..] {
            let Symbol::Nonterminal(nonterminal) = symbol else {
                continue;
            };
            gotos.push((nonterminal.0, self.address(target.0)));
            rules.extend(
                (grammar.kind(nonterminal) == NonterminalKind::Rule).then_some(nonterminal.0),
            );
        }
        // Nesting is judged by the first item: of those that began earliest, one that can stay open
        // for free.
        let mut kernel = state.kernel.clone();
        let waits = |item: Item| matches!(grammar.rest(item), [Symbol::Nonterminal(_), ..]);
        kernel.arrange_by(|&item| (!item.dot, tail(grammar, item).is_none(), !waits(item)));
        let items: Vec<u32> = kernel
            .iter()
            .flat_map(|item| [self.context.productions[item.production.index()], item.dot])
            .collect();
        let mut tails = Vec::new();
        for last in kernel.iter().filter_map(|&item| tail(grammar, item)) {
            tails.extend_from_slice(
                self.tails[last.index()].get_or_insert_with(|| alone_in(grammar, last)),
            );
        }
        [
            default.map_or(0, |production| {
                self.case(&Action::Reduce(production), &mut Vec::new())
            }),
            self.context.writer.list(&rules),
            self.context.terminal_row(&cases),
            self.context.writer.row(&gotos, grammar.nonterminal_count()),
            self.context.writer.list(&items),
            self.context.writer.list(&tails),
        ]
    }

    /// Also adds to `outcomes` all that the action can come to.
    fn case(&mut self, action: &Action, outcomes: &mut Vec<[u32; 2]>) -> u32 {
        let case = match action {
            Action::Shift(target) => Tag::Shift.with(self.address(target.0)),
            Action::Reduce(production) => {
                Tag::Reduce.with(self.context.productions[production.index()])
            }
            Action::Reject => return Tag::Reject.with(0),
            Action::Peek(actions) => {
                let mut own = Vec::new();
                let cases: Vec<_> = actions
                    .iter()
                    .map(|(terminal, action)| (terminal.0, self.case(action, &mut own)))
                    .collect();
                outcomes.extend_from_slice(&own);
                return self.context.peek(&cases, own);
            }
        };
        outcomes.push([0, case]);
        case
    }
}

/// The reduction that most tokens call for, if one has a majority among reductions (Boyer and
/// Moore's vote).
fn default_reduction(mut actions: &[(TerminalId, Action)]) -> Option<ProductionId> {
    let (mut leader, mut lead) = (0, 0);
    let mut any = false;
    while let [(_, action), rest @ ..] = actions {
        if let Action::Reduce(production) = action {
            if lead == 0 {
                (leader, any) = (production.0, true);
            }
            lead += if production.0 == leader { 1 } else { -1 };
        }
        actions = rest;
    }
    any.then_some(ProductionId(leader))
}

/// The nonterminal that is all that is left of `item`, unless it is the item of a list.
fn tail(grammar: &Grammar, item: Item) -> Option<NonterminalId> {
    let is_list = grammar.kind(grammar.production(item.production).lhs) == NonterminalKind::List;
    if let ([Symbol::Nonterminal(last)], false) = (grammar.rest(item), is_list) {
        Some(*last)
    } else {
        None
    }
}

/// `whole`, and each nonterminal that can be all of it.
fn alone_in(grammar: &Grammar, whole: NonterminalId) -> Vec<u32> {
    let (mut found, mut next) = (vec![whole.0], 0);
    while let Some(&nonterminal) = found.get(next) {
        for &production in grammar.productions_of(NonterminalId(nonterminal)) {
            found.extend(
                tail(grammar, Item { production, dot: 0 })
                    .map(|part| part.0)
                    .filter(|part| !found.contains(part)),
            );
        }
        next += 1;
    }
    found
}
