//! The grammar under diagnosis, and the way back from its BNF to what the author wrote.

use super::tree::Tree;
use crate::choose::{Analysis, Machine};
use crate::diagnostic::Place;
use crate::language::{AlternativeId, Language, TokenKind};
use crate::lexer::Lexer;
use crate::lower::Source;
use sentential_analysis::counterexample::{Explainer, Reading, run_automaton, run_plan};
use sentential_analysis::lr::Automaton;
use sentential_analysis::{
    Grammar, NonterminalId, NonterminalKind, ProductionId, Symbol, TerminalId,
};

#[derive(Clone, Copy)]
pub(super) struct Subject<'a> {
    pub language: &'a Language,
    pub analysis: &'a Analysis,
    pub lexer: Option<&'a Lexer>,
}

impl<'a> Subject<'a> {
    pub fn grammar(self) -> &'a Grammar {
        &self.analysis.lowered.grammar
    }

    /// The automaton that judged the grammar, even where the default then picked `ll`.
    pub fn automaton(self) -> Option<&'a Automaton> {
        match &self.analysis.parser.machine {
            Machine::BottomUp(automaton) => Some(automaton),
            Machine::TopDown(_) => self.analysis.superseded.as_ref(),
        }
    }

    pub fn explainer(self, automaton: &'a Automaton) -> Explainer<'a> {
        Explainer::new(
            self.grammar(),
            &self.analysis.sets,
            automaton,
            self.language.error_terminal(),
        )
    }

    /// The tree that the parser builds for the input of `example`, which may come from another
    /// lowering.
    pub fn parse(self, example: &Tree) -> Option<Tree> {
        let tokens: Vec<_> = example.terminals().chain([TerminalId::END]).collect();
        let events = match &self.analysis.parser.machine {
            Machine::BottomUp(automaton) => {
                run_automaton(self.grammar(), automaton, example.entry, &tokens)
            }
            Machine::TopDown(plan) => run_plan(self.grammar(), plan, example.entry, &tokens),
        };
        Some(Tree::new(
            self,
            &events?,
            example.entry,
            example.choice,
            None,
        ))
    }

    pub fn tree(self, reading: &Reading) -> Tree {
        let grammar = self.grammar();
        Tree::new(
            self,
            &reading.events,
            reading.entry(grammar),
            reading.position(),
            reading.item_end(grammar),
        )
    }

    /// A text that the lexer would take for `terminal`, on one line.
    pub fn sample(self, terminal: TerminalId) -> String {
        let token = self.language.token(terminal);
        let sample = || {
            self.lexer
                .filter(|_| token.kind != TokenKind::Error)?
                .sample(terminal)
        };
        let Some(bytes) = token.literal.clone().or_else(sample) else {
            return token.name.clone();
        };
        let visible = |c: char| {
            if c.is_control() {
                c.escape_debug().to_string()
            } else {
                c.to_string()
            }
        };
        match std::str::from_utf8(&bytes) {
            Ok(text) => text.chars().map(visible).collect(),
            Err(_) => bytes.escape_ascii().to_string(),
        }
    }

    pub fn token_name(self, terminal: TerminalId) -> String {
        self.language.token(terminal).name.clone()
    }

    pub fn place(self, alternative: AlternativeId) -> Place {
        self.language.alternative(alternative).place
    }

    /// `rule ::= symbols`, in backticks.
    pub fn quote(self, alternative: AlternativeId) -> String {
        let symbols = self
            .language
            .alternative_text(self.language.alternative(alternative));
        format!(
            "`{} ::= {symbols}`",
            self.language.rule(alternative.rule).name
        )
    }

    /// A rule's name, or a piece of sugar as it was written.
    pub fn name(self, nonterminal: NonterminalId) -> String {
        self.language
            .symbol_text(match self.analysis.lowered.source(nonterminal) {
                Source::Rule(rule) | Source::Start(rule) => crate::language::Symbol::Rule(rule),
                Source::Sugar(sugar) | Source::Items(sugar) | Source::Operand(sugar) => {
                    crate::language::Symbol::Sugar(sugar)
                }
            })
    }

    /// An alternative in which `production` was written.
    pub fn written(self, production: ProductionId) -> AlternativeId {
        self.analysis.lowered.origin(production).alternative
    }

    /// Whether `nonterminal` is a rule, and not sugar.
    pub fn is_rule(self, nonterminal: NonterminalId) -> bool {
        matches!(self.analysis.lowered.source(nonterminal), Source::Rule(_))
    }

    /// The symbols of `production` and of all the sugar in it. `#[inline]` rules count as sugar.
    pub fn symbols_within(self, production: ProductionId) -> Vec<Symbol> {
        let grammar = self.grammar();
        let (mut symbols, mut pending) = (Vec::new(), vec![production]);
        while let Some(production) = pending.pop() {
            for &symbol in &grammar.production(production).rhs {
                if !symbols.contains(&symbol) {
                    symbols.push(symbol);
                    if let Symbol::Nonterminal(inner) = symbol
                        && grammar.kind(inner) != NonterminalKind::Rule
                    {
                        pending.extend(grammar.productions_of(inner));
                    }
                }
            }
        }
        symbols
    }
}
