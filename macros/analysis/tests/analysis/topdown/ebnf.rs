//! Grammars with sugar. `x?`, `x*`, `x+`, `x*%,`, `x+%%,`, `&x` and `!x` are single words, and a
//! rule whose name starts with `_` is a group. The sugar in a rule marked `%greedy` is not itself
//! greedy.

use sentential_analysis::{Grammar, NonterminalKind};
use sentential_test_support::{Named, Random, Shape, bnf, random_grammar};

/// Reads a grammar.
pub fn ebnf(text: &str) -> Named {
    let (mut full, mut defined) = (text.to_string(), Vec::new());
    for word in text.split([' ', '\n', ';']) {
        if let Some(rules) = definition(word).filter(|_| !defined.contains(&word)) {
            defined.push(word);
            full += &rules;
        }
    }
    let mut named = bnf(&full);
    let mut grammar = Grammar::default();
    for terminal in named.grammar.terminal_ids().skip(1) {
        grammar.add_terminal(named.grammar.precedence(terminal));
    }
    for name in &named.nonterminals {
        grammar.add_nonterminal(match name.split_at(1) {
            ("@", _) => NonterminalKind::List,
            (sign @ ("&" | "!"), operand) => NonterminalKind::Predicate {
                operand: named.nonterminal(operand),
                negated: sign == "!",
            },
            ("_", _) => NonterminalKind::Sugar,
            _ if defined.contains(&name.as_str()) => NonterminalKind::Sugar,
            _ => NonterminalKind::Rule,
        });
    }
    for production in named
        .grammar
        .productions()
        .iter()
        .filter(|it| it.lhs.index() < named.nonterminals.len())
    {
        grammar.add_production(production.clone());
    }
    for entry in named.grammar.entries() {
        grammar.add_entry(entry.nonterminal);
    }
    named.grammar = grammar;
    named
}

fn definition(word: &str) -> Option<String> {
    if word.starts_with(['&', '!']) && word.len() > 1 {
        return Some(format!(" {word} ::= ε;"));
    }
    let (item, suffix) = word.split_at(
        word.find(['?', '*', '+'])
            .filter(|&position| position > 0)?,
    );
    if suffix == "?" {
        return Some(format!(" {word} ::= {item} | ε;"));
    }
    let separator = suffix[1..].trim_start_matches('%');
    let trailing = if suffix.contains("%%") {
        format!("@{word} {separator} |")
    } else {
        String::new()
    };
    let empty = if suffix.starts_with('*') { "| ε" } else { "" };
    Some(format!(
        " {word} ::= {trailing} @{word} {empty}; @{word} ::= @{word} {separator} {item} | {item};"
    ))
}

/// A random grammar that, for odd seeds, has sugar.
pub fn random_ebnf(seed: u64, shape: Shape, predicates: bool) -> Named {
    let named = random_grammar(seed, shape);
    if seed.is_multiple_of(2) {
        return named;
    }
    let (mut random, mut text, mut groups) = (Random(!seed), String::new(), String::new());
    let letter = |random: &mut Random| char::from(b'a' + random.below(shape.terminals) as u8);
    for statement in named.text.split_terminator(';') {
        let (mut previous, mut in_body) = ("", false);
        for word in statement.split_whitespace() {
            let mut symbol = word.to_string();
            if in_body && word.len() == 1 && word != "|" && previous != "%prec" {
                if random.below(6) == 0 {
                    symbol = format!("_{}", groups.len());
                    let (one, other) = (letter(&mut random), letter(&mut random));
                    groups += &match random.below(3) {
                        0 => format!(" {symbol} ::= {word} {one};"),
                        1 => format!(" {symbol} ::= {word} | {one};"),
                        _ => format!(" {symbol} ::= {one} {word} | {other};"),
                    };
                }
                let separator = letter(&mut random);
                match random.below(16) {
                    0 | 1 => symbol += "?",
                    2 => symbol += "*",
                    3 => symbol += "+",
                    4 => symbol += &format!("+%{separator}"),
                    5 => symbol += &format!("*%%{separator}"),
                    choice @ (6 | 7) if predicates => {
                        let name = format!("_{}", groups.len());
                        groups += &format!(" {name} ::= {symbol};");
                        symbol = format!("{}{name}", if choice == 6 { '&' } else { '!' });
                    }
                    _ => {}
                }
            }
            text += &format!(" {symbol}");
            (previous, in_body) = (word, in_body || word == "::=");
        }
        text += ";";
    }
    ebnf(&(text + &groups))
}
