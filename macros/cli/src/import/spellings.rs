//! How each symbol of a yacc grammar is written in ours. No two are written alike.

use super::read::{Word, Yacc, named};
use crate::names::Identifiers;
use std::collections::{HashMap, HashSet};

pub type Spellings = HashMap<Word, String>;

/// With `derives_ast`, the names of rules must differ even once they are the names of types.
pub fn spell(yacc: &Yacc, derives_ast: bool) -> Spellings {
    let mut spellings = Spellings::from([(named("error"), "error".to_owned())]);
    spell_rules(yacc, derives_ast, &mut spellings);
    spell_tokens(yacc, &mut spellings);
    spellings
}

fn spell_rules(yacc: &Yacc, derives_ast: bool, spellings: &mut Spellings) {
    // A name that can stay as it is has the first claim.
    let is_plain = |name: &str| !name.contains(['.', '-']);
    let mut rules: Vec<_> = yacc
        .productions
        .iter()
        .map(|production| &production.lhs)
        .collect();
    rules.sort_by_key(|rule| !matches!(rule, Word::Name(name) if is_plain(name)));

    let mut identifiers = Identifiers::default();
    for rule in rules {
        spellings.entry(rule.clone()).or_insert_with(|| match rule {
            Word::Name(name) if is_plain(name) && name != "_" && !derives_ast => {
                identifiers.reserve(name);
                name.clone()
            }
            Word::Action(host, _) => identifiers.fresh(&format!("{}_action", identifier(host))),
            _ => identifiers.fresh(&identifier(text(rule))),
        });
    }
}

/// Every symbol that is not a rule becomes a literal.
fn spell_tokens(yacc: &Yacc, spellings: &mut Spellings) {
    let in_rules = yacc
        .productions
        .iter()
        .flat_map(|production| production.rhs.iter().chain(&production.prec));
    let in_levels = yacc.levels.iter().flat_map(|level| &level.tokens);

    // Of the token `A` and the character `'A'`, the first gets `"A"` and the other `"'A'"`.
    let mut tokens: Vec<_> = in_rules.chain(in_levels).collect();
    tokens.sort_by_key(|token| !matches!(token, Word::Name(_)));

    // A literal cannot be empty.
    let mut taken = HashSet::from([String::new()]);
    for token in tokens {
        spellings.entry(token.clone()).or_insert_with(|| {
            let mut text = text(token).to_owned();
            while !taken.insert(text.clone()) {
                text = format!("'{text}'");
            }
            format!("{text:?}")
        });
    }
}

fn text(word: &Word) -> &str {
    match word {
        Word::Name(text) | Word::Character(text) | Word::String(text) | Word::Action(text, _) => {
            text
        }
    }
}

fn identifier(name: &str) -> String {
    let name = name.replace(['.', '-'], "_");
    if name
        .trim_start_matches('_')
        .starts_with(char::is_alphabetic)
    {
        name
    } else {
        format!("rule{name}")
    }
}
