//! The types of tokens, typed rules and sugar.

use super::table::Build;
use super::ty::Ty;
use super::typer::Typer;
use crate::language::{Lexing, Part, RuleId, Sugar, SugarId, Symbol, TokenKind};
use sentential_analysis::TerminalId;

impl Typer<'_> {
    /// Gives every symbol its type. Untyped rules have theirs already.
    pub(super) fn type_symbols(&mut self) {
        let language = self.language;
        if let Lexing::External(written) = &language.lexing {
            self.types.external = Some(self.written_type(written, &[]));
        }

        for index in 0..language.tokens.len() {
            self.type_of(Symbol::Token(TerminalId::new(index)));
        }
        for rule in language.rule_ids() {
            self.type_of(Symbol::Rule(rule));
        }
        for index in 0..language.sugar.len() {
            self.type_of(Symbol::Sugar(SugarId::new(index)));
        }
    }

    /// The type of `symbol` when it is bound. This never looks at a rule's alternatives, so a
    /// recursive grammar does not make it recurse.
    pub(super) fn type_of(&mut self, symbol: Symbol) -> Ty {
        let symbol = symbol.terminal().map_or(symbol, Symbol::Token);
        if let Some(known) = self.types.symbols.get(&symbol) {
            return known.clone();
        }

        let ty = match symbol {
            Symbol::Literal(terminal) | Symbol::Token(terminal) => self.token_type(terminal),
            Symbol::Rule(rule) => self.rule_type(rule),
            Symbol::Sugar(sugar) => self.sugar_type(sugar),
        };
        self.types.symbols.insert(symbol, ty.clone());
        ty
    }

    /// The type of `symbol` without a binding, unless it then has no value.
    fn value_of(&mut self, symbol: Symbol) -> Option<Ty> {
        let ty = self.type_of(symbol);
        self.types.has_value(symbol).then_some(ty)
    }

    fn token_type(&mut self, terminal: TerminalId) -> Ty {
        let token = self.language.token(terminal);
        match (&token.ty, token.kind) {
            (Some(written), _) => self.written_type(written, &[]),
            (None, TokenKind::Unknown) => Ty::Unknown,
            (None, TokenKind::End | TokenKind::Error | TokenKind::Made) => Ty::Unit,
            // The parser never sees the text of an external token.
            (None, _) if token.pattern.is_some() && token.literal.is_none() => Ty::Unit,
            (None, _) => Ty::Text,
        }
    }

    fn rule_type(&mut self, id: RuleId) -> Ty {
        let rule = self.language.rule(id);
        let mut arguments = Vec::new();
        for (parameter, symbol) in &rule.arguments {
            let ty = self.value_of(*symbol).unwrap_or(Ty::Unit);
            arguments.push((parameter.as_str(), ty));
        }

        let written = rule
            .ty
            .as_ref()
            .expect("untyped rules were given their types first");
        self.written_type(written, &arguments)
    }

    fn sugar_type(&mut self, id: SugarId) -> Ty {
        match self.language.sugar[id.index()] {
            Sugar::Group(ref choices) => self.group_type(id, choices),
            Sugar::Optional(inner) => self
                .value_of(inner)
                .map_or(Ty::Bool, |ty| Ty::Option(ty.into())),
            Sugar::Repeat { item, .. } => self
                .value_of(item)
                .map_or(Ty::Count, |ty| Ty::List(ty.into())),
            Sugar::Spanned(inner) => Ty::Spanned(self.type_of(inner).into()),
            Sugar::Switched { inner, .. } => self.type_of(inner),
            Sugar::Predicate { .. } => Ty::Unit,
        }
    }

    /// The type that all the choices share, or else a new enum.
    fn group_type(&mut self, id: SugarId, choices: &[Vec<Part>]) -> Ty {
        // In `("+" | "-")` the literals are the value, though elsewhere a literal has none.
        let all_text = choices.iter().all(|parts| self.is_lone_text(parts));

        let mut kept = Vec::new();
        let mut types = Vec::new();
        for parts in choices {
            let positions = if all_text {
                vec![0]
            } else {
                self.kept_parts(parts)
            };
            let members = positions
                .iter()
                .map(|&index| self.type_of(parts[index].symbol));
            types.push(Ty::tuple(members.collect()));
            kept.push(positions);
        }

        // Choices of tokens that have no value would otherwise leave no trace of which one was
        // read.
        let first = &types[0];
        let has_token = choices
            .iter()
            .flatten()
            .any(|part| part.symbol.terminal().is_some());
        let only_tokens_differ = choices.len() > 1 && matches!(first, Ty::Unit) && has_token;
        if only_tokens_differ || types.iter().any(|ty| !ty.same_as(first)) {
            return self.choice_node(id, choices, kept);
        }

        for (index, positions) in kept.into_iter().enumerate() {
            self.types
                .choices
                .insert((id, index), Build::Values(positions));
        }
        first.clone()
    }

    fn is_lone_text(&mut self, parts: &[Part]) -> bool {
        let [Part { symbol, .. }] = *parts else {
            return false;
        };
        symbol.terminal().is_some() && matches!(self.type_of(symbol), Ty::Text)
    }

    /// The positions of the bound parts, or if there are none, of all values that `_:` does not
    /// drop.
    fn kept_parts(&mut self, parts: &[Part]) -> Vec<usize> {
        let any_bound = parts.iter().any(|part| part.bound);
        let mut kept = Vec::new();
        for (index, part) in parts.iter().enumerate() {
            if part.bound || !any_bound && !part.dropped && self.value_of(part.symbol).is_some() {
                kept.push(index);
            }
        }
        kept
    }
}
