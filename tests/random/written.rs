//! A grammar as an author would write it, and its text. Nothing here comes from the compiler.

use std::fmt::{self, Display, Write};

/// How each token is written in a rule, and in an input. `C` yields its text and `N` a number.
pub const TOKENS: [(&str, &str); 6] = [
    ("\"a\"", "a"),
    ("\"b\"", "b"),
    ("C", "c"),
    ("N", "7"),
    ("\"e\"", "e"),
    ("\"f\"", "f"),
];

#[derive(Clone, Debug, Default)]
pub struct Written {
    /// Loosest first: a keyword, and its tokens. Level `i` can also be named as `Pi`.
    pub levels: Vec<(&'static str, Vec<usize>)>,
    pub rules: Vec<Rule>,
    /// So many of the first rules are entries.
    pub entries: usize,
    pub spans: bool,
    pub arena: bool,
    pub recover: bool,
    pub max_depth: Option<usize>,
}

#[derive(Clone, Debug, Default)]
pub struct Rule {
    pub kind: Kind,
    pub inline: bool,
    pub alternatives: Vec<Alternative>,
}

/// What a rule yields.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Kind {
    /// `()`, from actions that log.
    #[default]
    Unit,
    /// A `Note` of what its action logged.
    Logged,
    /// A generated type.
    Derived,
    /// The generated type of this rule.
    Layer(usize),
}

#[derive(Clone, Debug, Default)]
pub struct Alternative {
    /// Each with whether it is bound.
    pub terms: Vec<(bool, Symbol)>,
    pub ending: Ending,
    pub prec: Option<usize>,
    pub greedy: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Ending {
    #[default]
    Plain,
    Label,
    Action,
    /// An action that fails when it covers exactly three tokens.
    Fallible,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Symbol {
    Token(usize),
    Rule(usize),
    Group(Vec<Vec<Symbol>>),
    Optional(Box<Symbol>),
    Repeat(Box<Repeat>),
    Spanned(Box<Symbol>),
    Predicate { operand: Box<Symbol>, negated: bool },
}

#[derive(Clone, Debug, PartialEq)]
pub struct Repeat {
    pub item: Symbol,
    pub separator: Option<Symbol>,
    pub trailing: bool,
    pub nonempty: bool,
}

impl Written {
    /// The macro's body, but for `#[parser]`.
    pub fn text(&self) -> String {
        let flag = |set: bool, text: &'static str| if set { text } else { "" };
        let mut text = [flag(self.spans, "#[spans] "), flag(self.arena, "#[arena] ")].concat();
        text += flag(self.recover, "#[recover] #[visitor] ");
        text.extend(
            self.max_depth
                .map(|depth| format!("#[max_depth({depth})] ")),
        );
        text += "pub mod g(log: &mut Log);\ntoken C = r\"c\"; token N: u8 = r\"7\";\n";
        for (level, (keyword, tokens)) in self.levels.iter().enumerate() {
            let _ = writeln!(
                text,
                "{keyword} P{level} {};",
                joined(tokens.iter().map(|&it| TOKENS[it].0), " ")
            );
        }
        for (id, rule) in self.rules.iter().enumerate() {
            let ty = if rule.kind == Kind::Derived {
                String::new()
            } else {
                format!(": {}", self.rule_type(id))
            };
            let alternatives = rule
                .alternatives
                .iter()
                .enumerate()
                .map(|(index, it)| self.spell(id, index, it));
            let marks = [
                flag(rule.inline, "#[inline] "),
                flag(id < self.entries, "pub "),
            ]
            .concat();
            let _ = writeln!(
                text,
                "{marks}r{id}{ty} ::= {};",
                joined(alternatives, "\n    | ")
            );
        }
        text
    }

    fn spell(&self, rule: usize, index: usize, alternative: &Alternative) -> String {
        let mut words = Vec::from_iter(alternative.prec.map(|level| format!("#[prec(P{level})]")));
        words.extend(alternative.greedy.then(|| "#[greedy]".to_owned()));
        let mut bound = Vec::new();
        for (position, (is_bound, symbol)) in alternative.terms.iter().enumerate() {
            bound.extend(is_bound.then(|| format!("&f{position}")));
            words.push(if *is_bound {
                format!("f{position}:{symbol}")
            } else {
                symbol.to_string()
            });
        }
        words.extend(alternative.terms.is_empty().then(|| "ε".to_owned()));
        let (label, end) = (
            self.label(rule, index),
            if self.rules[rule].kind == Kind::Unit {
                ";"
            } else {
                ""
            },
        );
        let note = format!(
            "log.note(\"{label}\", span!(), &[{}]){end}",
            bound.join(", ")
        );
        match alternative.ending {
            Ending::Plain => {}
            Ending::Label => words.push(format!("=> {label}")),
            Ending::Action => words.push(format!("=> {{ {note} }}")),
            Ending::Fallible => words.push(format!(
                "=>? {{ refuse_three(text!()).map(|()| {{ {note} }}) }}"
            )),
        }
        words.join(" ")
    }

    /// What an alternative is called in trees and logs. That of an `#[inline]` rule has an `i`.
    pub fn label(&self, rule: usize, index: usize) -> String {
        format!(
            "L{rule}{}{index}",
            if self.rules[rule].inline { 'i' } else { 'x' }
        )
    }

    /// Whether precedence or greed may take readings away.
    pub fn has_declarations(&self) -> bool {
        !self.levels.is_empty()
            || self
                .rules
                .iter()
                .flat_map(|rule| &rule.alternatives)
                .any(|it| it.greedy)
    }

    pub fn rule_type(&self, id: usize) -> String {
        match self.rules[id].kind {
            Kind::Unit => "()".to_owned(),
            Kind::Logged => "Note".to_owned(),
            Kind::Derived => format!("R{id}"),
            Kind::Layer(owner) => format!("R{owner}"),
        }
    }

    /// Whether `symbol` has a value without being bound.
    pub fn has_value(&self, symbol: &Symbol) -> bool {
        !matches!(symbol, Symbol::Token(token) if TOKENS[*token].0.starts_with('"'))
            && self.type_of(symbol) != "()"
    }

    /// A text that is equal for equal types.
    pub fn type_of(&self, symbol: &Symbol) -> String {
        match symbol {
            Symbol::Token(token) => if TOKENS[*token].0 == "N" {
                "u8"
            } else {
                "text"
            }
            .to_owned(),
            Symbol::Rule(id) => self.rule_type(*id),
            Symbol::Group(choices) if self.yields_text(choices) => "text".to_owned(),
            Symbol::Group(choices) => self
                .shared_type(choices)
                .unwrap_or_else(|| format!("enum {symbol}")),
            Symbol::Optional(inner) if self.has_value(inner) => {
                format!("Option<{}>", self.type_of(inner))
            }
            Symbol::Optional(_) => "bool".to_owned(),
            Symbol::Repeat(list) if self.has_value(&list.item) => {
                format!("Vec<{}>", self.type_of(&list.item))
            }
            Symbol::Repeat(_) => "usize".to_owned(),
            Symbol::Spanned(inner) => format!("Spanned<{}>", self.type_of(inner)),
            Symbol::Predicate { .. } => "()".to_owned(),
        }
    }

    /// Whether each choice is a literal or an untyped token.
    pub fn yields_text(&self, choices: &[Vec<Symbol>]) -> bool {
        choices.iter().all(|choice| matches!(&choice[..], [only @ Symbol::Token(_)] if self.type_of(only) == "text"))
    }

    /// The type of all the choices, unless they need an enum.
    pub fn shared_type(&self, choices: &[Vec<Symbol>]) -> Option<String> {
        let type_of_choice = |choice: &Vec<Symbol>| {
            let types: Vec<_> = choice
                .iter()
                .filter(|it| self.has_value(it))
                .map(|it| self.type_of(it))
                .collect();
            if types.len() == 1 {
                types.concat()
            } else {
                format!("({})", types.join(", "))
            }
        };
        let first = type_of_choice(&choices[0]);
        let has_token = choices
            .iter()
            .flatten()
            .any(|symbol| matches!(symbol, Symbol::Token(_)));
        let leaves_no_trace = choices.len() > 1 && first == "()" && has_token;
        (!leaves_no_trace && choices.iter().all(|choice| type_of_choice(choice) == first))
            .then_some(first)
    }
}

impl Display for Symbol {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let operand = |symbol: &Self| match symbol {
            Self::Token(_) | Self::Rule(_) | Self::Group(_) => symbol.to_string(),
            _ => format!("({symbol})"),
        };
        let sequence = |choice: &Vec<Self>| {
            if choice.is_empty() {
                "ε".to_owned()
            } else {
                joined(choice, " ")
            }
        };
        let inside = |choices: &[Vec<Self>]| joined(choices.iter().map(sequence), " | ");
        match self {
            Self::Token(token) => out.write_str(TOKENS[*token].0),
            Self::Rule(id) => write!(out, "r{id}"),
            Self::Group(choices) => write!(out, "({})", inside(choices)),
            Self::Optional(inner) => match &**inner {
                Self::Group(choices) => write!(out, "[{}]", inside(choices)),
                _ => write!(out, "{}?", operand(inner)),
            },
            Self::Repeat(list) => {
                write!(
                    out,
                    "{}{}",
                    operand(&list.item),
                    if list.nonempty { '+' } else { '*' }
                )?;
                let mark = if list.trailing { "%%" } else { "%" };
                list.separator
                    .iter()
                    .try_for_each(|separator| write!(out, " {mark} {}", operand(separator)))
            }
            Self::Spanned(inner) => write!(out, "@{}", operand(inner)),
            Self::Predicate {
                operand: inner,
                negated,
            } => {
                write!(
                    out,
                    "{}{}",
                    if *negated { '!' } else { '&' },
                    operand(inner)
                )
            }
        }
    }
}

pub fn joined(items: impl IntoIterator<Item = impl Display>, between: &str) -> String {
    items
        .into_iter()
        .map(|item| item.to_string())
        .collect::<Vec<_>>()
        .join(between)
}

/// The text of these tokens, with a space before each and after the last.
pub fn input_text(tokens: &[usize]) -> String {
    format!(
        " {} ",
        joined(tokens.iter().map(|&token| TOKENS[token].1), " ")
    )
}
