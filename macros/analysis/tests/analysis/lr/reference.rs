//! Canonical LR(k) as the textbooks give it, and a walk that compares an automaton with it.

use sentential_analysis::lr::{Action, Automaton, StateId};
use sentential_analysis::{
    Grammar, Item, NonterminalKind, ProductionId, Ruling, Symbol, TerminalId,
};
use std::collections::{BTreeMap, BTreeSet};

pub type Word = Vec<TerminalId>;
type Items = BTreeSet<(Item, Word)>;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Move {
    Reject,
    Shift,
    Reduce(ProductionId),
}

pub struct State {
    pub items: Items,
    pub transitions: BTreeMap<Symbol, usize>,
    /// What each lookahead calls for, before anything is settled.
    pub moves: BTreeMap<Word, BTreeSet<Move>>,
}

pub struct Reference<'a> {
    grammar: &'a Grammar,
    k: usize,
    first: Vec<BTreeSet<Word>>,
    pub states: Vec<State>,
}

impl<'a> Reference<'a> {
    /// Gives up beyond `limit` states.
    pub fn new(grammar: &'a Grammar, k: usize, limit: usize) -> Option<Self> {
        let mut this = Self {
            grammar,
            k,
            first: vec![BTreeSet::new(); grammar.nonterminal_count()],
            states: vec![],
        };
        let mut grew = true;
        while std::mem::take(&mut grew) {
            for production in grammar.productions() {
                for word in this.first_of(&production.rhs, &[]) {
                    grew |= this.first[production.lhs.index()].insert(word);
                }
            }
        }
        let start = |production| Items::from([(Item { production, dot: 0 }, Vec::new())]);
        let mut kernels: Vec<Items> = grammar
            .entries()
            .iter()
            .map(|entry| start(entry.production))
            .collect();
        while let Some(kernel) = kernels.get(this.states.len()) {
            let items = this.close(kernel);
            let (mut moved, mut moves) = (
                BTreeMap::<_, Items>::new(),
                BTreeMap::<_, BTreeSet<_>>::new(),
            );
            for (item, after) in &items {
                let rest = grammar.rest(*item);
                if let Some(&symbol) = rest.first() {
                    moved.entry(symbol).or_default().insert((
                        Item {
                            dot: item.dot + 1,
                            ..*item
                        },
                        after.clone(),
                    ));
                }
                let action = match rest.first() {
                    Some(Symbol::Terminal(_)) => Move::Shift,
                    None if grammar.kind(grammar.production(item.production).lhs)
                        != NonterminalKind::Start =>
                    {
                        Move::Reduce(item.production)
                    }
                    _ => continue,
                };
                this.first_of(rest, after)
                    .into_iter()
                    .for_each(|word| _ = moves.entry(word).or_default().insert(action));
            }
            let transitions = moved.into_iter().map(|(symbol, kernel)| {
                let known = kernels.iter().position(|known| *known == kernel);
                kernels.extend(known.is_none().then_some(kernel));
                (symbol, known.unwrap_or(kernels.len() - 1))
            });
            this.states.push(State {
                transitions: transitions.collect(),
                items,
                moves,
            });
            if kernels.len() > limit {
                return None;
            }
        }
        Some(this)
    }

    fn first_of(&self, symbols: &[Symbol], after: &[TerminalId]) -> BTreeSet<Word> {
        symbols
            .iter()
            .rev()
            .fold(BTreeSet::from([after.to_vec()]), |tails, &symbol| {
                let heads = match symbol {
                    Symbol::Terminal(terminal) => &BTreeSet::from([vec![terminal]]),
                    Symbol::Nonterminal(nonterminal) => &self.first[nonterminal.index()],
                };
                let join = |head: &Word, tail: &Word| {
                    head.iter().chain(tail).take(self.k).copied().collect()
                };
                heads
                    .iter()
                    .flat_map(|head| tails.iter().map(move |tail| join(head, tail)))
                    .collect()
            })
    }

    fn close(&self, kernel: &Items) -> Items {
        let (mut items, mut pending) = (kernel.clone(), Vec::from_iter(kernel.clone()));
        while let Some((item, after)) = pending.pop() {
            let [Symbol::Nonterminal(next), rest @ ..] = self.grammar.rest(item) else {
                continue;
            };
            for word in self.first_of(rest, &after) {
                for &production in self.grammar.productions_of(*next) {
                    let added = (Item { production, dot: 0 }, word.clone());
                    let productive = || !self.first_of(self.grammar.rest(added.0), &[]).is_empty();
                    if !items.contains(&added) && productive() {
                        items.insert(added.clone());
                        pending.push(added);
                    }
                }
            }
        }
        items
    }

    /// What precedence and greed leave of `moves` for `token`, in order of preference.
    pub fn settle(
        &self,
        state: &State,
        token: TerminalId,
        moves: &BTreeSet<Move>,
    ) -> BTreeSet<Move> {
        let (grammar, mut left) = (self.grammar, moves.clone());
        for &action in moves {
            let (Move::Reduce(id), true) = (action, left.contains(&Move::Shift)) else {
                continue;
            };
            match grammar
                .precedence(token)
                .zip(grammar.production(id).precedence)
                .and_then(|(a, b)| a.against(b))
            {
                Some(Ruling::Shift) => _ = left.remove(&action),
                Some(Ruling::Reduce) => _ = left.remove(&Move::Shift),
                Some(Ruling::Reject) => {
                    left = &(&left - &[action, Move::Shift].into()) | &[Move::Reject].into()
                }
                None => {}
            }
        }
        if left.contains(&Move::Shift) {
            left.retain(|&action| {
                let Move::Reduce(id) = action else {
                    return true;
                };
                let goes_on = |item: Item| {
                    let production = grammar.production(item.production);
                    production.greedy
                        && (item.dot > 0 || production.lhs == grammar.production(id).lhs)
                        && self
                            .first_of(grammar.rest(item), &[])
                            .iter()
                            .any(|word| word.first() == Some(&token))
                };
                !grammar.production(id).greedy
                    && !state.items.iter().any(|(item, _)| goes_on(*item))
            });
        }
        left
    }

    /// The moves that are left for each lookahead of `state`, once its first token has been
    /// settled.
    pub fn settled(&self, state: &State) -> BTreeMap<Word, BTreeSet<Move>> {
        let mut by_token = BTreeMap::<_, BTreeSet<Move>>::new();
        state
            .moves
            .iter()
            .for_each(|(word, moves)| by_token.entry(word[0]).or_default().extend(moves));
        by_token
            .iter_mut()
            .for_each(|(&token, moves)| *moves = self.settle(state, token, moves));
        let settled = state
            .moves
            .iter()
            .map(|(word, moves)| match &by_token[&word[0]] {
                left if self.k == 1 => (word.clone(), left.clone()),
                left if left.contains(&Move::Reject) => (word.clone(), [Move::Reject].into()),
                left => (word.clone(), left & moves),
            });
        settled.filter(|(_, moves)| !moves.is_empty()).collect()
    }

    pub fn has_conflict(&self) -> bool {
        self.states
            .iter()
            .any(|state| self.settled(state).values().any(is_conflict))
    }

    /// Every pair of a state here and a state of `automaton` that one path leads to.
    pub fn pairs(&self, automaton: &Automaton) -> BTreeSet<(usize, StateId)> {
        let mut pending: Vec<_> = (0..self.grammar.entries().len())
            .map(|entry| (entry, StateId::new(entry)))
            .collect();
        let mut pairs = BTreeSet::new();
        while let Some((ours, theirs)) = pending.pop() {
            if pairs.insert((ours, theirs)) {
                let (ours, theirs) = (
                    &self.states[ours].transitions,
                    &automaton.states[theirs.index()].transitions,
                );
                assert!(ours.keys().eq(theirs.iter().map(|(symbol, _)| symbol)));
                pending.extend(
                    ours.values()
                        .zip(theirs)
                        .map(|(&ours, &(_, theirs))| (ours, theirs)),
                );
            }
        }
        pairs
    }

    /// Whether `automaton` makes the preferred move wherever there is one.
    pub fn is_matched_by(&self, automaton: &Automaton) -> bool {
        self.pairs(automaton).into_iter().all(|(ours, theirs)| {
            let settled = self.settled(&self.states[ours]);
            settled
                .iter()
                .all(|(word, moves)| move_on(automaton, theirs, word) == moves.first().copied())
        })
    }
}

pub fn is_conflict(moves: &BTreeSet<Move>) -> bool {
    moves
        .iter()
        .filter(|&&action| action != Move::Reject)
        .count()
        > 1
}

/// What `state` does when `word` comes next.
pub fn move_on(automaton: &Automaton, state: StateId, word: &[TerminalId]) -> Option<Move> {
    let state = &automaton.states[state.index()];
    let mut cases = &state.actions;
    for token in word {
        match &cases.iter().find(|(on, _)| on == token)?.1 {
            Action::Peek(further) => cases = further,
            Action::Try(_) => panic!("a deterministic automaton tries nothing"),
            Action::Reject => return Some(Move::Reject),
            Action::Reduce(production) => return Some(Move::Reduce(*production)),
            Action::Shift(target) => {
                assert_eq!(state.transition(Symbol::Terminal(word[0])), Some(*target));
                return Some(Move::Shift);
            }
        }
    }
    panic!("the automaton looks beyond {word:?}")
}
