//! Rules, tokens and modes that are of no use.

use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::language::{
    Alternative, Attributes, Ending, Language, Lexing, ModeChange, RuleId, Sugar, Symbol, Term,
    Token, TokenKind,
};
use crate::lower::lower_without_precedence;
use sentential_analysis::{Grammar, NonterminalId, Sets, Symbol as BnfSymbol, TerminalId, graph};

/// The longest chain of `#[inline]` rules that use each other.
const CHAIN_LIMIT: usize = 16;
/// How many rules of a cycle its error names.
const NAMES_SHOWN: usize = 5;

/// Reports rules that match nothing or are never reached, and unused tokens and modes. Returns
/// whether the search for conflicts can go on. So that it can, a rule that matches nothing gains an
/// alternative.
pub fn check(language: &mut Language, diagnostics: &mut Diagnostics) -> bool {
    let lowered = lower_without_precedence(language);
    let uses: Vec<_> = language
        .rule_ids()
        .map(|rule| rules_used_by(language, rule))
        .collect();
    let endless = check_productivity(language, &lowered.grammar, &uses, diagnostics);

    // An unknown name is most often a slip for a rule or a token that would then seem unused.
    let is_unknown = |token: &Token| token.kind == TokenKind::Unknown;
    if !language.tokens.iter().any(is_unknown) {
        warn_of_unreached_rules(language, &uses, diagnostics);
        warn_of_unused_tokens(language, &lowered.grammar, diagnostics);
        warn_of_unused_modes(language, diagnostics);
    }

    warn_of_numbers_as_actions(language, diagnostics);

    for rule in endless {
        add_stand_in(language, rule);
    }
    check_inlining(language, &uses, diagnostics) && !language.entries.is_empty()
}

/// Reports recursion that never ends, and returns the rules that take part in any.
fn check_productivity(
    language: &Language,
    grammar: &Grammar,
    uses: &[Vec<usize>],
    diagnostics: &mut Diagnostics,
) -> Vec<usize> {
    let sets = Sets::new(grammar);
    let is_stuck = |rule: usize| !sets.productive(NonterminalId::new(rule));
    let mut stuck_on = vec![Vec::new(); uses.len()];
    for rule in (0..uses.len()).filter(|&rule| is_stuck(rule)) {
        stuck_on[rule].extend(uses[rule].iter().copied().filter(|&used| is_stuck(used)));
    }

    let cycles = graph::components(&stuck_on);
    let mut endless = Vec::new();
    for members in &cycles.members {
        if !cycles.cyclic[members[0]] {
            continue;
        }
        endless.extend(members);

        // Only the cycles at the bottom are at fault. The rules above them would be fine.
        let mut awaited = members.iter().flat_map(|&rule| &stuck_on[rule]);
        if awaited.all(|&used| cycles.of[used] == cycles.of[members[0]]) {
            diagnostics.push(unproductive(language, members));
        }
    }
    endless
}

/// Gives `rule` an alternative of one new token, which conflicts with nothing.
fn add_stand_in(language: &mut Language, rule: usize) {
    let rule = &mut language.rules[rule];
    let term = Term {
        attributes: Default::default(),
        place: rule.place,
        binding: None,
        gap: None,
        symbol: Symbol::Token(TerminalId::new(language.tokens.len())),
    };
    language
        .tokens
        .push(Token::new(&rule.name, rule.place, TokenKind::Unknown));

    rule.alternatives.push(Alternative {
        place: rule.place,
        attributes: Attributes::default(),
        terms: vec![term],
        condition: Default::default(),
        prec: None,
        prefer: None,
        greedy: None,
        mark: None,
        no_skip: false,
        ending: Ending::Plain,
    });
}

/// The rules that `rule` names, in its sugar too.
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
        .take(NAMES_SHOWN)
        .map(|&member| format!("`{}`", language.rules[member].name))
        .collect();
    let detail = match cycle.len() {
        1 => format!("every alternative of {0} needs another {0}", names[0]),
        count => {
            let names = names.join(", ");
            let more = if count > NAMES_SHOWN { ", …" } else { "" };
            format!("every alternative of {names}{more} needs one of them again")
        }
    };

    let name = &rule.name;
    let headline = format!("rule `{name}` is unproductive: it matches no finite input");
    Diagnostic::error(rule.place, headline)
        .with_detail(detail)
        .with_help("add an alternative that ends the recursion")
}

fn warn_of_unreached_rules(
    language: &Language,
    uses: &[Vec<usize>],
    diagnostics: &mut Diagnostics,
) {
    let reached = graph::reachable(uses, language.entries.iter().map(|rule| rule.index()));
    for (rule, is_reached) in language.rules.iter().zip(reached) {
        // A use of a template is unreached only because the rule that uses it is.
        if !is_reached && rule.arguments.is_empty() {
            let headline = format!("rule `{}` is never reached", rule.name);
            let help = "use it in a rule that is, make it an entry point with `pub`, or remove it";
            diagnostics.push(Diagnostic::warning(rule.place, headline).with_help(help));
        }
    }
}

fn warn_of_unused_tokens(language: &Language, grammar: &Grammar, diagnostics: &mut Diagnostics) {
    let mut used = vec![false; language.tokens.len()];
    for production in grammar.productions() {
        for symbol in &production.rhs {
            if let BnfSymbol::Terminal(terminal) = symbol {
                used[terminal.index()] = true;
            }
        }
    }

    for (token, is_used) in language.tokens.iter().zip(used) {
        // A leading underscore says that a word is reserved on purpose.
        if token.kind == TokenKind::Declared && !is_used && !token.name.starts_with('_') {
            let headline = format!("token `{}` is never used", token.name);
            let help = "use it in a rule or remove it; to only reserve it, start its name with `_`";
            diagnostics.push(Diagnostic::warning(token.place, headline).with_help(help));
        }
    }
}

fn warn_of_unused_modes(language: &Language, diagnostics: &mut Diagnostics) {
    let Lexing::BuiltIn { spec, .. } = &language.lexing else {
        return;
    };

    for (mode, name) in spec.modes.iter().enumerate().skip(1) {
        let mut outside = spec.rules.iter().filter(|rule| rule.mode != mode);
        let is_entered = outside.any(|rule| rule.mode_change == Some(ModeChange::Push(mode)));
        if !is_entered && let Some(first) = spec.rules.iter().find(|rule| rule.mode == mode) {
            let headline = format!("mode `{name}` is never entered");
            let help = format!("put `#[push({name})]` on the token that starts it");
            diagnostics.push(Diagnostic::warning(first.place, headline).with_help(help));
        }
    }
}

/// In `digit: usize ::= "two" { 2 }` the braces are a count, so it takes the word twice, and its
/// value is 2 all the same. What is missing is the `=>`.
fn warn_of_numbers_as_actions(language: &Language, diagnostics: &mut Diagnostics) {
    let is_literal = |symbol: Symbol| matches!(symbol, Symbol::Literal(_));
    for (id, alternative) in language.alternatives() {
        if let Some(ty) = &language.rule(id.rule).ty
            && let Ending::Plain = alternative.ending
            && let [before @ .., last] = &alternative.terms[..]
            && let Symbol::Sugar(sugar) = last.symbol
            && let Sugar::Repeat {
                item,
                separator: None,
                count,
                ..
            } = language.sugar[sugar.index()]
            && count.max == Some(count.min)
            && is_literal(item)
            && before.iter().all(|term| is_literal(term.symbol))
            && ty.to_string() != "()"
        {
            let headline = format!("`{count}` is a count here, and not the value of the rule");
            let warning = Diagnostic::warning(last.place, headline)
                .with_help("if these braces are an action, put `=>` before them")
                .with_help(format!(
                    "if the count is meant, add `=> {{ {} }}`",
                    count.min
                ));
            diagnostics.push(warning);
        }
    }
}

/// Lowering recurses through `#[inline]` rules, so they must form no cycle and no long chain.
/// Returns whether that is so.
fn check_inlining(language: &Language, uses: &[Vec<usize>], diagnostics: &mut Diagnostics) -> bool {
    let is_inline = |rule: &usize| language.rules[*rule].inline.is_some();
    let edges: Vec<Vec<_>> = uses
        .iter()
        .map(|used| used.iter().copied().filter(is_inline).collect())
        .collect();
    let components = graph::components(&edges);

    // A component comes after those that it uses, so their chains are known by then.
    let mut chain = vec![0; edges.len()];
    let mut can_inline = true;
    for &index in components.members.iter().map(|members| &members[0]) {
        let chains = edges[index].iter().map(|&used| chain[used] + 1);
        chain[index] = chains.max().unwrap_or(0);

        let rule = &language.rules[index];
        let Some(place) = rule.inline else { continue };
        let reason = if components.cyclic[index] {
            "it is recursive".to_owned()
        } else if chain[index] == CHAIN_LIMIT {
            format!("it starts a chain of more than {CHAIN_LIMIT} inline rules")
        } else {
            continue;
        };

        let headline = format!("rule `{}` cannot be inlined: {reason}", rule.name);
        diagnostics.push(Diagnostic::error(place, headline).with_help("remove `#[inline]`"));
        can_inline = false;
    }
    can_inline
}
