//! Rules, tokens and modes that are of no use.

use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::language::{
    Alternative, Ending, Language, Lexing, ModeChange, RuleId, Symbol, Term, Token, TokenKind,
};
use crate::lower::lower_without_precedence;
use sentential_analysis::{NonterminalId, Sets, Symbol as BnfSymbol, TerminalId, graph};

/// Reports rules that match nothing or are never reached, and unused tokens and modes. Returns
/// whether the search for conflicts can go on. So that it can, a rule that matches nothing gains an
/// alternative.
pub fn check(language: &mut Language, diagnostics: &mut Diagnostics) -> bool {
    let lowered = lower_without_precedence(language);
    let grammar = &lowered.grammar;
    let sets = Sets::new(grammar);
    let uses: Vec<_> = language
        .rule_ids()
        .map(|rule| rules_used_by(language, rule))
        .collect();
    let productive = |rule: usize| sets.productive(NonterminalId::new(rule));
    // Only the cycles at the bottom are at fault. The rules above them would be fine.
    let stuck_on = |rule: usize| {
        uses[rule]
            .iter()
            .copied()
            .filter(|&used| !productive(rule) && !productive(used))
            .collect()
    };
    let stuck: Vec<Vec<usize>> = (0..uses.len()).map(stuck_on).collect();
    let cycles = graph::components(&stuck);
    let mut dead_ends = Vec::new();
    for members in cycles
        .members
        .iter()
        .filter(|members| cycles.cyclic[members[0]])
    {
        dead_ends.extend(members.iter().copied());
        if members
            .iter()
            .flat_map(|&rule| &stuck[rule])
            .all(|&used| cycles.of[used] == cycles.of[members[0]])
        {
            diagnostics.push(unproductive(language, members));
        }
    }
    let reached = graph::reachable(&uses, language.entries.iter().map(|rule| rule.index()));
    let has_unknowns = language
        .tokens
        .iter()
        .any(|token| token.kind == TokenKind::Unknown);
    if !has_unknowns {
        for (rule, _) in language
            .rules
            .iter()
            .zip(reached)
            .filter(|(rule, reached)| !reached && rule.arguments.is_empty())
        {
            let warning =
                Diagnostic::warning(rule.place, format!("rule `{}` is never reached", rule.name));
            diagnostics.push(warning.with_help(
                "use it in a rule that is, make it an entry point with `pub`, or remove it",
            ));
        }
        let mut used = vec![false; language.tokens.len()];
        for symbol in grammar
            .productions()
            .iter()
            .flat_map(|production| &production.rhs)
        {
            if let BnfSymbol::Terminal(terminal) = symbol {
                used[terminal.index()] = true;
            }
        }
        warn_of_unused_tokens(language, &used, diagnostics);
    }
    for rule in dead_ends {
        add_stand_in(language, rule);
    }
    check_inlining(language, &uses, diagnostics) && !language.entries.is_empty()
}

fn add_stand_in(language: &mut Language, rule: usize) {
    let rule = &mut language.rules[rule];
    let symbol = Symbol::Token(TerminalId::new(language.tokens.len()));
    language
        .tokens
        .push(Token::new(&rule.name, rule.place, TokenKind::Unknown));
    let (attributes, prec, greedy) = Default::default();
    let terms = vec![Term {
        place: rule.place,
        binding: None,
        symbol,
    }];
    rule.alternatives.push(Alternative {
        place: rule.place,
        attributes,
        terms,
        prec,
        greedy,
        ending: Ending::Plain,
    });
}

fn rules_used_by(language: &Language, rule: RuleId) -> Vec<usize> {
    let alternatives = &language.rule(rule).alternatives;
    let mut pending: Vec<_> = alternatives
        .iter()
        .flat_map(|alternative| &alternative.terms)
        .map(|term| term.symbol)
        .collect();
    let mut used = Vec::new();
    while let Some(symbol) = pending.pop() {
        match symbol {
            Symbol::Rule(rule) => used.push(rule.index()),
            Symbol::Sugar(sugar) => pending.extend(language.sugar[sugar.index()].symbols()),
            Symbol::Literal(_) | Symbol::Token(_) => {}
        }
    }
    used
}

fn unproductive(language: &Language, cycle: &[usize]) -> Diagnostic {
    let rule = &language.rules[cycle[0]];
    let names: Vec<_> = cycle
        .iter()
        .take(5)
        .map(|&member| format!("`{}`", language.rules[member].name))
        .collect();
    let detail = match cycle.len() {
        1 => format!("every alternative of {0} needs another {0}", names[0]),
        count => format!(
            "every alternative of {}{} needs one of them again",
            names.join(", "),
            if count > 5 { ", …" } else { "" }
        ),
    };
    Diagnostic::error(
        rule.place,
        format!(
            "rule `{}` is unproductive: it matches no finite input",
            rule.name
        ),
    )
    .with_detail(detail)
    .with_help("add an alternative that ends the recursion")
}

fn warn_of_unused_tokens(language: &Language, used: &[bool], diagnostics: &mut Diagnostics) {
    for (token, _) in language
        .tokens
        .iter()
        .zip(used)
        .filter(|(token, used)| token.kind == TokenKind::Declared && !**used)
    {
        // A leading underscore says that a word is reserved on purpose.
        if !token.name.starts_with('_') {
            let warning =
                Diagnostic::warning(token.place, format!("token `{}` is never used", token.name));
            diagnostics.push(warning.with_help(
                "use it in a rule or remove it; to only reserve it, start its name with `_`",
            ));
        }
    }
    let Lexing::BuiltIn { spec, .. } = &language.lexing else {
        return;
    };
    for (mode, name) in spec.modes.iter().enumerate().skip(1) {
        if let Some(first) = spec.rules.iter().find(|rule| rule.mode == mode)
            && spec
                .rules
                .iter()
                .all(|rule| rule.mode == mode || rule.mode_change != Some(ModeChange::Push(mode)))
        {
            let warning =
                Diagnostic::warning(first.place, format!("mode `{name}` is never entered"));
            diagnostics.push(
                warning.with_help(format!("put `#[push({name})]` on the token that starts it")),
            );
        }
    }
}

/// Lowering recurses through `#[inline]` rules, so they must form no cycle and no long chain.
fn check_inlining(language: &Language, uses: &[Vec<usize>], diagnostics: &mut Diagnostics) -> bool {
    const CHAIN_LIMIT: usize = 16;
    let is_inline = |rule: &usize| language.rules[*rule].inline.is_some();
    let edges: Vec<Vec<_>> = uses
        .iter()
        .map(|used| used.iter().copied().filter(is_inline).collect())
        .collect();
    let components = graph::components(&edges);
    let mut chain = vec![0; edges.len()];
    let mut ends = true;
    for &index in components.members.iter().map(|members| &members[0]) {
        let rule = &language.rules[index];
        chain[index] = edges[index]
            .iter()
            .map(|&used| chain[used] + 1)
            .max()
            .unwrap_or(0);
        let Some(place) = rule.inline else { continue };
        let reason = if components.cyclic[index] {
            "it is recursive".to_owned()
        } else if chain[index] == CHAIN_LIMIT {
            format!("it starts a chain of more than {CHAIN_LIMIT} inline rules")
        } else {
            continue;
        };
        let error = Diagnostic::error(
            place,
            format!("rule `{}` cannot be inlined: {reason}", rule.name),
        );
        diagnostics.push(error.with_help("remove `#[inline]`"));
        ends = false;
    }
    ends
}
