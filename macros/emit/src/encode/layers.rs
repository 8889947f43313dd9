//! Finds what a message should call a rule whose own name would mean nothing to a reader.
//!
//! ```text
//! #[name = "an expression"] expr ::= expr "+" term => Add | term;
//! term: Expr ::= term "*" NUM => Mul | NUM => Num;
//! ```
//!
//! `term` is a **layer** of `expr`: it is there for precedence, and makes the same type. So where a
//! `term` is missing, the message asks for an expression.

use crate::language::{Language, Rule, RuleId, Sugar, Symbol};
use sentential_analysis::{NonterminalId, Sets, TerminalId, TerminalSet};

/// If `id` is a layer, the name of the rule that it is a layer of.
pub(super) fn layer_name(language: &Language, id: RuleId) -> Option<&str> {
    let mut chain = vec![id];
    let mut name = None;
    while let Some(outer) = outer_layer(language, &chain) {
        let rule = language.rule(outer);
        if let Some(description) = &rule.description {
            return Some(description);
        }
        name = Some(rule.name.as_str());
        chain.push(outer);
    }
    name
}

/// The rule that the last of `chain` is a layer of, other than those in `chain`.
fn outer_layer(language: &Language, chain: &[RuleId]) -> Option<RuleId> {
    let inner = *chain.last()?;
    let ty = language.rule(inner).ty.as_ref()?.to_string();
    let type_name = ty.split([' ', '<']).next()?;

    // With a generated type, the rule that generates it is the outermost layer.
    let generates_it = |rule: &Rule| {
        rule.ty.is_none() && rule.name.replace('_', "").eq_ignore_ascii_case(type_name)
    };
    if let Some(index) = language.rules.iter().position(generates_it) {
        return Some(RuleId::new(index));
    }

    // With the author's own type, it is an earlier rule of that type that begins with this one.
    let begins_with_it = |rule: &Rule| {
        let mut beginnings = rule.alternatives.iter().filter_map(|it| it.terms.first());
        beginnings.any(|term| term.symbol == Symbol::Rule(inner))
            && rule.ty.as_ref().is_some_and(|its| its.to_string() == ty)
    };
    let is_written_name = type_name.starts_with(char::is_alphabetic) && type_name != "Vec";
    let outer = language.rules[..inner.index()]
        .iter()
        .position(begins_with_it);
    outer.filter(|_| is_written_name).map(RuleId::new)
}

/// The tokens that can begin a rule, even one that has been inlined everywhere.
pub(super) fn first_tokens(language: &Language, sets: &Sets, id: RuleId) -> Vec<TerminalId> {
    let mut tokens = Vec::new();
    let mut visited = Vec::new();
    let mut pending = vec![Symbol::Rule(id)];
    while let Some(symbol) = pending.pop() {
        if visited.contains(&symbol) {
            continue;
        }
        visited.push(symbol);

        match symbol {
            Symbol::Literal(terminal) | Symbol::Token(terminal) => tokens.push(terminal),
            Symbol::Rule(rule) => {
                let known = sets.first(NonterminalId(rule.0));
                tokens.extend(known.iter());
                if known.is_empty() && language.rule(rule).inline.is_some() {
                    let alternatives = language.rule(rule).alternatives.iter();
                    pending.extend(alternatives.filter_map(|it| Some(it.terms.first()?.symbol)));
                }
            }
            Symbol::Sugar(sugar) => match &language.sugar[sugar.index()] {
                Sugar::Group(choices) => {
                    pending.extend(choices.iter().filter_map(|it| Some(it.first()?.symbol)));
                }
                other => pending.extend(other.symbols().first()),
            },
        }
    }

    let mut distinct = TerminalSet::new(language.tokens.len());
    tokens.retain(|&token| distinct.insert(token));
    tokens
}
