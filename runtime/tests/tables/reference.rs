//! Random grammars over the tokens `a`, `b` and `c`, and slow, obvious ways to parse them.

use sentential_test_support::Random;
use std::fmt;

pub const LETTERS: [u8; 3] = *b"abc";

#[derive(Clone)]
pub enum Term {
    Token(u8),
    Rule(usize),
    Optional(Box<Term>),
    Star(Box<Term>),
    Predicate(bool, Box<Term>),
}

/// The alternatives of each rule.
pub struct Rules(Vec<Vec<Vec<Term>>>);

/// Where a match ends, and its tree.
type Match = (usize, String);

impl Rules {
    /// Every rule is productive, and none repeats something that can be empty.
    pub fn random(seed: u64, predicates: bool) -> Self {
        let mut random = Random(seed);
        loop {
            let count = 1 + random.below(3);
            let term = |random: &mut Random| {
                let plain = match random.below(5) {
                    0 | 1 => Term::Rule(random.below(count)),
                    _ => Term::Token(LETTERS[random.below(3)]),
                };
                match random.below(12) {
                    0 => Term::Optional(Box::new(plain)),
                    1 => Term::Star(Box::new(plain)),
                    2 | 3 if predicates => Term::Predicate(random.below(2) == 0, Box::new(plain)),
                    _ => plain,
                }
            };
            let alternative =
                |random: &mut Random| (0..random.below(4)).map(|_| term(random)).collect();
            let rules = Self(
                (0..count)
                    .map(|_| {
                        (0..1 + random.below(3))
                            .map(|_| alternative(&mut random))
                            .collect()
                    })
                    .collect(),
            );
            let ends = rules.all_ends(b"");
            let is_nullable =
                |term: &Term| matches!(term, Term::Rule(rule) if ends[*rule][0] & 1 != 0);
            let is_sound = |term: &Term| !matches!(term, Term::Star(inner) | Term::Optional(inner) if is_nullable(inner));
            if ends.iter().all(|ends| ends[1] != 0)
                && rules.0.iter().flatten().flatten().all(is_sound)
            {
                return rules;
            }
        }
    }

    /// Whether `input` begins a sentence, and whether it is one.
    pub fn judge(&self, input: &[u8]) -> (bool, bool) {
        let ends = self.all_ends(input)[0][0] >> input.len();
        (ends != 0, ends & 1 != 0)
    }

    /// For each rule and start, the set of its ends. One more position stands for anywhere past the
    /// input.
    fn all_ends(&self, input: &[u8]) -> Vec<Vec<u32>> {
        let mut table = vec![vec![0; input.len() + 2]; self.0.len()];
        loop {
            let before = table.clone();
            for (rule, alternatives) in self.0.iter().enumerate() {
                for start in 0..input.len() + 2 {
                    for terms in alternatives {
                        table[rule][start] |= terms
                            .iter()
                            .fold(1 << start, |at, term| ends(term, at, input, &table));
                    }
                }
            }
            if table == before {
                return table;
            }
        }
    }

    pub fn is_left_recursive(&self) -> bool {
        let nullable = self.all_ends(b"");
        let mut corners = vec![0_u32; self.0.len()];
        for _ in 0..=self.0.len() {
            for (rule, alternatives) in self.0.iter().enumerate() {
                for terms in alternatives {
                    for term in terms {
                        let (Term::Optional(inner) | Term::Star(inner) | Term::Predicate(_, inner)) =
                            term
                        else {
                            let Term::Rule(first) = *term else { break };
                            corners[rule] |= 1 << first | corners[first];
                            if nullable[first][0] & 1 == 0 {
                                break;
                            } else {
                                continue;
                            }
                        };
                        if let Term::Rule(first) = **inner {
                            corners[rule] |= 1 << first | corners[first];
                        }
                    }
                }
            }
        }
        corners
            .iter()
            .enumerate()
            .any(|(rule, corners)| corners >> rule & 1 != 0)
    }

    /// The first tree of all of `input` that backtracking finds.
    pub fn backtrack(&self, input: &[u8]) -> Option<String> {
        self.matches(&Term::Rule(0), 0, input)
            .into_iter()
            .find(|found| found.0 == input.len())
            .map(|found| found.1)
    }

    fn matches(&self, term: &Term, at: usize, input: &[u8]) -> Vec<Match> {
        let sequence = |terms: &[Term]| {
            terms.iter().fold(vec![(at, String::new())], |heads, term| {
                let mut longer: Vec<Match> = Vec::new();
                for (middle, head) in heads {
                    for (end, tail) in self.matches(term, middle, input) {
                        if longer.iter().all(|earlier| earlier.0 != end) {
                            longer.push((end, format!("{head}{tail}")));
                        }
                    }
                }
                longer
            })
        };
        match term {
            Term::Token(token) => Vec::from_iter(take(*token, at, input)),
            Term::Rule(rule) => self.0[*rule]
                .iter()
                .flat_map(|terms| sequence(terms))
                .map(|(end, tree)| (end, format!("r{rule}[{tree}]")))
                .collect(),
            Term::Optional(inner) => [self.matches(inner, at, input), sequence(&[])].concat(),
            Term::Star(inner) => {
                [sequence(&[*inner.clone(), term.clone()]), sequence(&[])].concat()
            }
            Term::Predicate(..) => unreachable!("only ordered choice has predicates"),
        }
    }

    /// The tree under ordered choice, or else the furthest position reached outside predicates.
    pub fn peg(&self, input: &[u8]) -> Result<String, usize> {
        let mut furthest = 0;
        let found = self.first_match(&Term::Rule(0), 0, input, &mut furthest);
        found
            .filter(|found| found.0 == input.len())
            .map(|found| found.1)
            .ok_or(furthest)
    }

    fn first_match(
        &self,
        term: &Term,
        at: usize,
        input: &[u8],
        furthest: &mut usize,
    ) -> Option<Match> {
        let mut sequence = |terms: &[Term]| {
            terms
                .iter()
                .try_fold((at, String::new()), |(middle, head), term| {
                    self.first_match(term, middle, input, furthest)
                        .map(|(end, tail)| (end, head + &tail))
                })
        };
        match term {
            Term::Token(token) => {
                take(*token, at, input).inspect(|found| *furthest = found.0.max(*furthest))
            }
            Term::Rule(rule) => self.0[*rule]
                .iter()
                .find_map(|terms| sequence(terms))
                .map(|(end, tree)| (end, format!("r{rule}[{tree}]"))),
            Term::Optional(inner) => sequence(&[*inner.clone()]).or_else(|| sequence(&[])),
            Term::Star(inner) => {
                sequence(&[*inner.clone(), term.clone()]).or_else(|| sequence(&[]))
            }
            Term::Predicate(negated, inner) => {
                (self.first_match(inner, at, input, &mut 0).is_some() != *negated)
                    .then(|| (at, String::new()))
            }
        }
    }
}

fn take(token: u8, at: usize, input: &[u8]) -> Option<Match> {
    (input.get(at) == Some(&token)).then(|| (at + 1, char::from(token).to_string()))
}

fn ends(term: &Term, starts: u32, input: &[u8], table: &[Vec<u32>]) -> u32 {
    let each = (0..input.len() + 2).filter(|start| starts >> start & 1 != 0);
    match term {
        Term::Token(token) => each
            .filter(|&start| input.get(start).is_none_or(|next| next == token))
            .fold(0, |set, start| set | 2 << start.min(input.len())),
        Term::Rule(rule) => each.fold(0, |set, start| set | table[*rule][start]),
        Term::Optional(inner) => starts | ends(inner, starts, input, table),
        Term::Star(inner) => {
            (0..input.len() + 2).fold(starts, |set, _| set | ends(inner, set, input, table))
        }
        Term::Predicate(..) => starts,
    }
}

impl fmt::Display for Rules {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (rule, alternatives) in self.0.iter().enumerate() {
            let spell = |terms: &Vec<Term>| match &terms[..] {
                [] => String::from("ε"),
                terms => terms
                    .iter()
                    .map(Term::to_string)
                    .collect::<Vec<_>>()
                    .join(" "),
            };
            write!(
                out,
                "r{rule} ::= {}; ",
                alternatives
                    .iter()
                    .map(spell)
                    .collect::<Vec<_>>()
                    .join(" | ")
            )?;
        }
        Ok(())
    }
}

impl fmt::Display for Term {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Token(token) => write!(out, "\"{}\"", char::from(*token)),
            Self::Rule(rule) => write!(out, "r{rule}"),
            Self::Optional(inner) => write!(out, "{inner}?"),
            Self::Star(inner) => write!(out, "{inner}*"),
            Self::Predicate(negated, inner) => {
                write!(out, "{}{inner}", if *negated { '!' } else { '&' })
            }
        }
    }
}
