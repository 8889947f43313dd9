//! A lexer together with the rules that it serves.

use crate::choose::{Analysis, Machine};
use crate::language::{GapCondition, Language, LexRule, Lexing, ParserKind};
use crate::lexer::Lexer;
use crate::lower::inline_where_needed;
use sentential_analysis::lr::{self, Action, Automaton, Class, Conflict, StateId};
use sentential_analysis::viable::{Meeting, Opening, Recogniser, Shortest, StackSearch};
use sentential_analysis::{
    Grammar, NonterminalKind, Production, Sets, Symbol, TerminalId, TerminalSet,
};
use std::cell::OnceCell;

/// What is known of the rules. Trying a fix changes only tokens, so all trials share it.
pub(super) struct Rules<'a> {
    pub analysis: &'a Analysis,
    pub grammar: &'a Grammar,
    pub sets: &'a Sets,
    /// The terminal of `error`.
    pub unwritable: Option<TerminalId>,
    /// The terminals that some input can hold.
    pub used: TerminalSet,
    /// Whether the parser settles its conflicts as yacc does, and so never has a choice.
    accepts_conflicts: bool,
    /// It lies outside, so that the search can borrow it.
    search_grammar: &'a OnceCell<Option<SearchGrammar>>,
    search: OnceCell<Option<StackSearch<'a>>>,
    shortest: OnceCell<Shortest<'a>>,
}

/// An LR(1) automaton for a grammar whose parser is of another kind.
pub(super) struct SearchGrammar {
    grammar: Grammar,
    sets: Sets,
    automaton: Automaton,
}

impl<'a> Rules<'a> {
    pub fn new(
        language: &Language,
        analysis: &'a Analysis,
        search_grammar: &'a OnceCell<Option<SearchGrammar>>,
    ) -> Self {
        let grammar = &analysis.lowered.grammar;
        let mut used = TerminalSet::new(grammar.terminal_count());
        for production in grammar.productions() {
            for &symbol in &production.rhs {
                if let Symbol::Terminal(terminal) = symbol
                    && analysis.sets.reachable(production.lhs)
                {
                    used.insert(terminal);
                }
            }
        }

        Self {
            analysis,
            grammar,
            sets: &analysis.sets,
            unwritable: language.error_terminal(),
            used,
            accepts_conflicts: language.options.conflicts.is_some(),
            search_grammar,
            search: OnceCell::new(),
            shortest: OnceCell::new(),
        }
    }

    /// The search over the parser's stacks, unless an automaton for it is too large to build.
    pub fn search(&self) -> Option<&StackSearch<'a>> {
        let build = || {
            if let Some(automaton) = self.own_automaton() {
                return Some(StackSearch::new(
                    self.grammar,
                    self.sets,
                    automaton,
                    self.unwritable,
                ));
            }

            let built = self
                .search_grammar
                .get_or_init(|| self.build_search_grammar());
            let SearchGrammar {
                grammar,
                sets,
                automaton,
            } = built.as_ref()?;
            Some(StackSearch::new(grammar, sets, automaton, self.unwritable))
        };
        self.search.get_or_init(build).as_ref()
    }

    /// The automaton that judged the grammar, if it decides everything by one token.
    fn own_automaton(&self) -> Option<&'a Automaton> {
        let automaton = match &self.analysis.parser.machine {
            Machine::BottomUp(automaton) => automaton,
            Machine::TopDown(_) => self.analysis.superseded.as_ref()?,
        };

        // The conflicts of `lr(1)` itself are those that building another would give again.
        let is_final = !self.accepts_conflicts
            && self.analysis.parser.kind == ParserKind::BottomUp(Class::Minimal(1));
        let is_plain = automaton.conflicts.is_empty() || is_final;
        (is_plain && sees_one_token(automaton)).then_some(automaton)
    }

    fn build_search_grammar(&self) -> Option<SearchGrammar> {
        if let Machine::BottomUp(automaton) = &self.analysis.parser.machine
            && let Some(automaton) = self.with_open_choices(automaton)
        {
            return Some(SearchGrammar {
                grammar: self.grammar.clone(),
                sets: self.sets.clone(),
                automaton,
            });
        }

        // The tokens of `&x` compete too. So `x` becomes a way on that leads nowhere.
        let (lowered, ..) = inline_where_needed(self.analysis.lowered.clone(), Class::Lalr).ok()?;
        let mut grammar = lowered.grammar;
        let nowhere = Symbol::Terminal(grammar.add_terminal(None));
        for predicate in grammar.nonterminal_ids() {
            if let NonterminalKind::Predicate { operand, .. } = grammar.kind(predicate) {
                let rhs = vec![Symbol::Nonterminal(operand), nowhere];
                grammar.add_production(Production::new(predicate, rhs));
            }
        }

        let sets = Sets::new(&grammar);
        let automaton = lr::build(&grammar, &sets, Class::Minimal(1)).ok()?;
        Some(SearchGrammar {
            grammar,
            sets,
            automaton,
        })
    }

    /// `automaton` with just those conflicts that are open at run time, if that is known without
    /// building another.
    fn with_open_choices(&self, automaton: &Automaton) -> Option<Automaton> {
        if !automaton.conflicts.is_empty() && !self.accepts_conflicts {
            return None;
        }

        let mut conflicts = Vec::new();
        for (index, state) in automaton.states.iter().enumerate() {
            for (terminal, action) in &state.actions {
                let choices = match action {
                    Action::Try(choices) => choices,
                    Action::Peek(_) => return None,
                    _ => continue,
                };

                let mut conflict = Conflict {
                    state: StateId::new(index),
                    terminal: *terminal,
                    shift: false,
                    reductions: Vec::new(),
                };
                for choice in choices {
                    match *choice {
                        Action::Reduce(production) => conflict.reductions.push(production),
                        _ => conflict.shift = true,
                    }
                }
                conflicts.push(conflict);
            }
        }
        Some(Automaton {
            conflicts,
            ..automaton.clone()
        })
    }

    /// The whole input that is `opening` with as little as possible after it.
    pub fn finished(&self, opening: &Opening) -> Option<Opening> {
        let shortest = self
            .shortest
            .get_or_init(|| Shortest::new(self.grammar, self.unwritable));
        let ending = Recogniser::after(self.grammar, self.sets, opening)?.ending(shortest)?;
        Some(followed_by(opening, &ending))
    }
}

fn sees_one_token(automaton: &Automaton) -> bool {
    let mut actions = automaton.states.iter().flat_map(|state| &state.actions);
    actions.all(|(_, action)| {
        matches!(
            action,
            Action::Shift(_) | Action::Reduce(_) | Action::Reject
        )
    })
}

pub(super) fn followed_by(opening: &Opening, more: &[TerminalId]) -> Opening {
    Opening {
        entry: opening.entry,
        tokens: [&opening.tokens, more].concat(),
    }
}

/// The tokens as they are written, or as a fix would leave them, with their lexer.
#[derive(Clone, Copy)]
pub(super) struct Scene<'s, 'a> {
    pub rules: &'s Rules<'a>,
    pub language: &'s Language,
    pub lexer: &'s Lexer,
}

impl<'s> Scene<'s, '_> {
    pub fn rule(self, index: usize) -> &'s LexRule {
        &self.lexer.rules[index]
    }

    /// Whether the rule at `index` is the implied skip.
    pub fn is_implied(self, index: usize) -> bool {
        matches!(&self.language.lexing, Lexing::BuiltIn { spec, .. } if index >= spec.rules.len())
    }

    /// The token that `terminal` is, whatever it asks of the gap before it.
    pub fn base(self, terminal: TerminalId) -> TerminalId {
        let variant = self
            .lexer
            .variants
            .iter()
            .find(|it| it.terminal == terminal);
        variant.map_or(terminal, |variant| variant.base)
    }

    pub fn must_touch(self, terminal: TerminalId) -> bool {
        let mut variants = self.lexer.variants.iter();
        variants.any(|it| it.terminal == terminal && it.condition == GapCondition::Touching)
    }

    /// The terminals of the grammar that the rule at `index` can yield.
    pub fn terminals(self, index: usize) -> Vec<TerminalId> {
        let Some(base) = self.rule(index).terminal else {
            return Vec::new();
        };
        let variants = self.lexer.variants.iter().filter(|it| it.base == base);
        let mut terminals: Vec<_> = variants.map(|it| it.terminal).chain([base]).collect();
        terminals.retain(|&it| it.index() < self.rules.grammar.terminal_count());
        terminals.retain(|&it| self.rules.used.contains(it));
        terminals
    }

    /// The lexer's rules for `terminal`, in any mode. What the user's own code makes has none.
    pub fn rules_of(self, terminal: TerminalId) -> Vec<usize> {
        let base = Some(self.base(terminal));
        let mut rules: Vec<usize> = (0..self.lexer.rules.len()).collect();
        rules.retain(|&index| self.rule(index).terminal == base);
        rules
    }

    /// Whether the tokens of two rules can come at one place.
    pub fn meeting(self, first: usize, second: usize) -> Meeting {
        let mut meeting = Meeting::Never;
        for one in self.terminals(first) {
            for other in self.terminals(second) {
                match self.rules.search().map(|search| search.meeting(one, other)) {
                    Some(Meeting::Never) => {}
                    Some(found @ Meeting::After(_)) => return found,
                    Some(Meeting::Unknown) | None => meeting = Meeting::Unknown,
                }
            }
        }
        meeting
    }

    /// An input that ends in the token of the rule `wanted`, at a place where that of `rival`
    /// cannot come.
    pub fn alone(self, wanted: usize, rival: usize) -> Option<Opening> {
        let rival = self.rule(rival).terminal?;
        self.terminals(wanted).into_iter().find_map(|terminal| {
            let before = self.rules.search()?.without(&[terminal], rival)?;
            let expected =
                Recogniser::after(self.rules.grammar, self.rules.sets, &before)?.expected();
            (!self.holds(&expected, rival)).then(|| followed_by(&before, &[terminal]))
        })
    }

    /// Whether `set` has `token`, with or without a condition.
    pub fn holds(self, set: &TerminalSet, token: TerminalId) -> bool {
        set.iter().any(|member| self.base(member) == token)
    }
}
