//! Seeded random grammars.

use super::{Named, Random, bnf};
use sentential_analysis::Sets;

/// Upper bounds on a random grammar, and the features that it may use.
#[derive(Clone, Copy, Debug)]
pub struct Shape {
    /// At most 26.
    pub nonterminals: usize,
    /// At most 26.
    pub terminals: usize,
    /// Of one nonterminal.
    pub alternatives: usize,
    /// Of one alternative.
    pub length: usize,
    /// Whether to declare precedence.
    pub precedence: bool,
    /// Whether to mark some alternatives greedy.
    pub greedy: bool,
    /// Whether unreachable and unproductive nonterminals may occur.
    pub useless: bool,
    /// Makes so many of the first rules entries.
    pub entries: usize,
}

impl Default for Shape {
    fn default() -> Self {
        let (precedence, greedy, useless) = (false, false, false);
        Self {
            nonterminals: 4,
            terminals: 3,
            alternatives: 3,
            length: 3,
            precedence,
            greedy,
            useless,
            entries: 1,
        }
    }
}

/// The grammar of this seed. Print its `text` when a test fails.
pub fn random_grammar(seed: u64, shape: Shape) -> Named {
    let mut random = Random(seed);
    let rules = 1 + random
        .below(shape.nonterminals)
        .max(random.below(shape.nonterminals));
    loop {
        let named = bnf(&random_text(&mut random, rules, shape));
        let sets = Sets::new(&named.grammar);
        if shape.useless
            || named
                .grammar
                .nonterminal_ids()
                .all(|id| sets.productive(id) && sets.reachable(id))
        {
            return named;
        }
    }
}

fn random_text(random: &mut Random, rules: usize, shape: Shape) -> String {
    let letter = |first: u8, index: usize| char::from(first + index as u8);
    let mut text = String::new();
    let ranked: Vec<_> = (0..shape.terminals)
        .filter(|_| shape.precedence && random.below(4) > 0)
        .collect();
    for (position, &terminal) in ranked.iter().enumerate() {
        if position == 0 || random.below(3) > 0 {
            text += ["; left", "; right", "; nonassoc", "; precedence"][random.below(4)];
        }
        text += &format!(" {}", letter(b'a', terminal));
    }
    for rule in 0..rules {
        text += &format!(
            "; {}{} ::=",
            if rule < shape.entries { "pub " } else { "" },
            letter(b'A', rule)
        );
        for alternative in 0..=random.below(shape.alternatives) {
            text += if alternative > 0 { " |" } else { "" };
            for _ in 0..random.below(shape.length + 1).max(random.below(2)) {
                let (first, count) = if random.below(5) < 2 {
                    (b'A', rules)
                } else {
                    (b'a', shape.terminals)
                };
                text += &format!(" {}", letter(first, random.below(count)));
            }
            if !ranked.is_empty() && random.below(4) == 0 {
                text += &format!(
                    " %prec {}",
                    letter(b'a', ranked[random.below(ranked.len())])
                );
            }
            text += if shape.greedy && random.below(4) == 0 {
                " %greedy"
            } else {
                ""
            };
        }
    }
    format!("{};", &text[2..])
}
