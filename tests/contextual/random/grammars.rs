//! Seeded random grammars whose tokens overlap.

use sentential_test_support::Random;
use std::fmt::Write;

/// Some characters, of which from `least` to `most` must come.
pub type Run = (&'static str, usize, usize);

const MANY: usize = usize::MAX;

const LITERALS: &[&str] = &[
    "a", "b", "ab", "abba", "a-b", "b1", "-", "--", "-a", "=", "==", "=-", "#", "#a", "\n", "é",
];

const PATTERNS: &[&[Run]] = &[
    &[("ab", 1, MANY)],
    &[("ab", 1, 1), ("ab1", 0, MANY)],
    &[("ab", 1, 1), ("ab-é", 0, MANY)],
    &[("1", 1, MANY)],
    &[("-", 0, 1), ("1", 1, 2)],
    &[("a1", 2, 2)],
    &[("ab1-= ", 1, MANY)],
    &[("=", 1, 1), ("abx ", 0, MANY), ("=", 1, 1)],
    &[("#", 1, 1), ("ab", 1, MANY)],
    &[("b", 1, MANY), ("-", 1, 1)],
];

pub const SPACES: &[Run] = &[(" \n", 1, MANY)];
pub const COMMENT: &[Run] = &[("#", 1, 1), ("ab-", 0, MANY)];

#[derive(Clone, Copy, PartialEq)]
pub enum Matcher {
    Literal(&'static str),
    Pattern(&'static [Run]),
}

pub struct Token {
    pub matcher: Matcher,
    pub priority: i32,
    pub exceptions: Vec<&'static str>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Skips {
    Implied,
    Nothing,
    Spaces,
    SpacesAndComments,
}

/// What a symbol asks of the gap before it, the laxest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Condition {
    Any,
    SameLine,
    Touching,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Atom {
    Token(usize),
    Rule(usize),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Count {
    Once,
    Optional,
    Repeated,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Term {
    pub atom: Atom,
    pub count: Count,
    pub condition: Condition,
}

pub struct Alternative {
    pub terms: Vec<Term>,
    pub no_skip: bool,
}

/// Its entry is rule 0, or several of those with `operators` between them.
pub struct RandomGrammar {
    pub contextual: bool,
    pub skips: Skips,
    pub tokens: Vec<Token>,
    pub rules: Vec<Vec<Alternative>>,
    /// Tokens that no rule uses, loosest first.
    pub operators: Vec<usize>,
}

impl RandomGrammar {
    pub fn new(random: &mut Random) -> Self {
        let has_conditions = random.below(3) == 0;
        let skips = [
            Skips::Implied,
            Skips::Nothing,
            Skips::Spaces,
            Skips::Spaces,
            Skips::SpacesAndComments,
        ];
        let mut grammar = Self {
            contextual: !has_conditions || random.below(4) > 0,
            skips: random.pick(&skips),
            tokens: Vec::new(),
            rules: Vec::new(),
            operators: Vec::new(),
        };

        while grammar.tokens.len() < 7 {
            let token = token(random);
            if grammar.tokens.iter().all(|it| it.matcher != token.matcher) {
                grammar.tokens.push(token);
            }
        }
        let operands = grammar.tokens.len() - random.pick(&[0, 2]);
        grammar.operators.extend(operands..grammar.tokens.len());

        for rule in 0..3 {
            let count = 1 + random.below(3);
            let alternatives =
                (0..count).map(|_| alternative(random, rule, operands, has_conditions));
            grammar.rules.push(alternatives.collect());
        }
        grammar
    }

    /// The body of `grammar!`. A token's value is `3:text;`, and a rule adds its span to its parts.
    pub fn text(&self, parser: &str) -> String {
        let lexer = if self.contextual {
            "contextual"
        } else {
            "plain"
        };
        let mut text = format!("{parser} #[lexer({lexer})] ");
        text += match self.skips {
            Skips::Nothing => "#[no_skip] pub mod g;\n",
            _ => "pub mod g;\n",
        };
        for skip in self.written_skips() {
            let _ = writeln!(text, "skip {};", written(Matcher::Pattern(skip)));
        }

        for (index, token) in self.tokens.iter().enumerate() {
            if !token.exceptions.is_empty() {
                let words: Vec<_> = token
                    .exceptions
                    .iter()
                    .map(|it| format!("{it:?}"))
                    .collect();
                let _ = write!(text, "#[except({})] ", words.join(", "));
            }
            let _ = writeln!(
                text,
                "#[priority({})] token T{index}: String = {} => \
                 {{ format!(\"{index}:{{:?}};\", text!()) }};",
                token.priority,
                written(token.matcher)
            );
        }

        let mut entry = "pub entry: String ::= r0".to_owned();
        for operator in &self.operators {
            let _ = writeln!(text, "left T{operator};");
            let _ = write!(
                entry,
                " | a:entry b:T{operator} c:entry => {{ a + &b + &c }}"
            );
        }
        let _ = writeln!(text, "{entry};");

        for (index, alternatives) in self.rules.iter().enumerate() {
            let alternatives: Vec<_> = alternatives.iter().map(Alternative::text).collect();
            let _ = writeln!(text, "r{index}: String ::= {};", alternatives.join("\n | "));
        }
        text
    }

    pub fn written_skips(&self) -> &'static [&'static [Run]] {
        match self.skips {
            Skips::Implied | Skips::Nothing => &[],
            Skips::Spaces => &[SPACES],
            Skips::SpacesAndComments => &[SPACES, COMMENT],
        }
    }
}

impl Alternative {
    fn text(&self) -> String {
        let mut symbols = String::from(if self.no_skip { "#[no_skip] " } else { "" });
        let mut parts = String::new();
        for (position, term) in self.terms.iter().enumerate() {
            let condition = match term.condition {
                Condition::Any => "",
                Condition::SameLine => "#[same_line]",
                Condition::Touching => "#[no_skip]",
            };
            let atom = match term.atom {
                Atom::Token(token) => format!("T{token}"),
                Atom::Rule(rule) => format!("r{rule}"),
            };
            let (count, as_text) = match term.count {
                Count::Once => ("", ""),
                Count::Optional => ("?", ".unwrap_or_default()"),
                Count::Repeated => ("*", ".concat()"),
            };
            let _ = write!(symbols, "v{position}: {condition} {atom}{count} ");
            let _ = write!(parts, " + &v{position}{as_text}");
        }
        format!("{symbols} => {{ format!(\"@{{:?}};\", span!().range()) {parts} }}")
    }
}

fn token(random: &mut Random) -> Token {
    if random.below(5) < 3 {
        return Token {
            matcher: Matcher::Literal(random.pick(LITERALS)),
            priority: 0,
            exceptions: Vec::new(),
        };
    }

    Token {
        matcher: Matcher::Pattern(random.pick(PATTERNS)),
        priority: random.pick(&[-2, -1, 0, 0, 0, 1]),
        exceptions: random
            .pick(&[&[][..], &[], &["ab"], &["a", "abba"]])
            .to_vec(),
    }
}

/// A rule uses an earlier one only after a token, so the reference meets no left recursion.
fn alternative(
    random: &mut Random,
    rule: usize,
    tokens: usize,
    has_conditions: bool,
) -> Alternative {
    let mut terms: Vec<Term> = Vec::new();
    for _ in 0..1 + random.below(3) {
        let is_token = |it: &Term| matches!(it.atom, Atom::Token(_)) && it.count == Count::Once;
        let other = random.below(3);
        let atom = match random.below(5) < 2 && (other > rule || terms.iter().any(is_token)) {
            true => Atom::Rule(other),
            false => Atom::Token(random.below(tokens)),
        };

        let condition = match random.below(if has_conditions { 8 } else { 1 }) {
            1 => Condition::SameLine,
            2 => Condition::Touching,
            _ => Condition::Any,
        };
        let count = match random.below(7) {
            0 => Count::Optional,
            1 => Count::Repeated,
            _ => Count::Once,
        };
        terms.push(Term {
            atom,
            count,
            condition,
        });
    }

    Alternative {
        terms,
        no_skip: has_conditions && random.below(4) == 0,
    }
}

fn written(matcher: Matcher) -> String {
    let runs = match matcher {
        Matcher::Literal(text) => return format!("{text:?}"),
        Matcher::Pattern(runs) => runs,
    };

    let mut pattern = String::new();
    for &(characters, least, most) in runs {
        let class = characters.replace('-', r"\-").replace('\n', r"\n");
        let most = if most == MANY {
            String::new()
        } else {
            most.to_string()
        };
        let _ = write!(pattern, "[{class}]{{{least},{most}}}");
    }
    format!("r\"{pattern}\"")
}
