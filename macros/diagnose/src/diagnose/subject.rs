//! The grammar under diagnosis, and the way back from its BNF to what the author wrote.

use crate::choose::{Analysis, Machine};
use crate::diagnostic::Place;
use crate::language::{AlternativeId, Language, TokenKind};
use crate::lexer::Lexer;
use crate::lower::Source;
use sentential_analysis::counterexample::{Clash, Explainer, clashes};
use sentential_analysis::lr::{self, Automaton, Class};
use sentential_analysis::{
    Grammar, NonterminalId, NonterminalKind, ProductionId, Reason, Symbol, TerminalId,
};

/// A grammar with the parser that was built for it.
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

    /// An automaton for the searches to walk, where the parser is top-down and has none.
    pub fn borrowed_automaton(self) -> Option<Automaton> {
        let build = || lr::build(self.grammar(), &self.analysis.sets, Class::Lalr).ok();
        self.automaton().is_none().then(build).flatten()
    }

    pub fn decides_at_run_time(self) -> bool {
        match &self.analysis.parser.machine {
            Machine::TopDown(plan) => plan.is_dynamic(),
            Machine::BottomUp(automaton) => automaton.is_dynamic(),
        }
    }

    /// The choices that declarations make: the next token, what could end before it, and why it
    /// does or does not.
    pub fn settlements(self) -> Vec<(TerminalId, ProductionId, Reason)> {
        match (self.automaton(), &self.analysis.parser.machine) {
            (None, Machine::TopDown(plan)) => plan.settlements.clone(),
            (automaton, _) => {
                let settlements = automaton
                    .into_iter()
                    .flat_map(|automaton| &automaton.settlements);
                settlements
                    .map(|settled| (settled.terminal, settled.production, settled.reason))
                    .collect()
            }
        }
    }

    /// The clashes of all the parser's conflicts.
    pub fn clashes(self) -> Vec<Clash> {
        let grammar = self.grammar();
        match &self.analysis.parser.machine {
            Machine::BottomUp(automaton) => clashes(grammar, automaton),
            Machine::TopDown(plan) => {
                let conflicts = plan.conflicts.iter().enumerate();
                conflicts
                    .map(|(index, conflict)| Clash::top_down(grammar, index, conflict))
                    .collect()
            }
        }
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

    /// Symbols of the BNF as they were written, or `ε`.
    pub fn symbols_text(self, symbols: &[Symbol]) -> String {
        if symbols.is_empty() {
            return "ε".to_owned();
        }

        let text = |symbol: &Symbol| match *symbol {
            Symbol::Terminal(terminal) => self.token_name(terminal),
            Symbol::Nonterminal(nonterminal) => self.name(nonterminal),
        };
        symbols.iter().map(text).collect::<Vec<_>>().join(" ")
    }

    /// Tokens as an input that holds them, spaced apart.
    pub fn input_text(self, tokens: &[TerminalId]) -> String {
        let samples: Vec<_> = tokens.iter().map(|&token| self.sample(token)).collect();
        samples.join(" ")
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
        let mut symbols = Vec::new();
        let mut pending = vec![production];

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
