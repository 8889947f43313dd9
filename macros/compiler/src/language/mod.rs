//! A grammar with its names resolved and its templates expanded: what the author meant, in the
//! author's own rules.

mod display;
mod insertable;
mod lexing;
mod options;

pub use lexing::{LexRule, LexerSpec, Matcher, ModeChange};
pub use options::{Argument, ExpectedConflicts, Generic, Header, Options, ParserKind};

use crate::diagnostic::Place;
use proc_macro2::{Group, Ident, TokenStream};
use sentential_analysis::{Associativity, Precedence, TerminalId, id};

id! {
    /// A rule, or one use of a template.
    RuleId
}
id! {
    /// A piece of EBNF. Equal pieces have one id, wherever they were written.
    SugarId
}

/// A resolved grammar.
#[derive(Clone, Debug)]
pub struct Language {
    /// The module to generate.
    pub header: Header,
    /// The header's options.
    pub options: Options,
    /// By terminal. The first is the end of the input.
    pub tokens: Vec<Token>,
    /// Where tokens come from.
    pub lexing: Lexing,
    /// Loosest first. The one at index `i` is level `i + 1` in the analyses.
    pub levels: Vec<Level>,
    /// By id.
    pub rules: Vec<Rule>,
    /// By id. Each mentions only sugar before it.
    pub sugar: Vec<Sugar>,
    /// The entry points, in written order.
    pub entries: Vec<RuleId>,
}

/// Where tokens come from.
#[derive(Clone, Debug)]
pub enum Lexing {
    /// The generated lexer.
    BuiltIn {
        /// Its rules.
        spec: LexerSpec,
        /// The paths of the `with` functions.
        scanners: Vec<TokenStream>,
    },
    /// The caller's lexer, whose tokens have this type.
    External(TokenStream),
}

/// A kind of token.
#[derive(Clone, Debug)]
pub struct Token {
    /// As written: `NUM`, `"+"` or `r"[0-9]+"`; or `end of input`.
    pub name: String,
    /// Its declaration, or else its first use.
    pub place: Place,
    /// How it came to be.
    pub kind: TokenKind,
    /// Its `#[name]`.
    pub description: Option<String>,
    /// Its text, if it is a literal.
    pub literal: Option<Vec<u8>>,
    /// Its declared type.
    pub ty: Option<TokenStream>,
    /// Its conversion, where `FromStr` is not wanted.
    pub conversion: Option<Action>,
    /// The Rust pattern of an external token.
    pub pattern: Option<TokenStream>,
}

/// How a token came to be.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TokenKind {
    /// The end of the input.
    End,
    /// `error`, which only recovery makes.
    Error,
    /// It has a declaration.
    Declared,
    /// It stands directly in a rule.
    Inline,
    /// It stands in for an unknown name, so that other mistakes can still be found.
    Unknown,
}

/// One precedence line.
#[derive(Clone, Debug)]
pub struct Level {
    /// The whole line.
    pub place: Place,
    /// Its keyword.
    pub associativity: Associativity,
    /// What it lists.
    pub members: Vec<LevelMember>,
}

/// A token, or a name for `#[prec]`, in a precedence line.
#[derive(Clone, Debug)]
pub struct LevelMember {
    /// As written.
    pub name: String,
    /// Where.
    pub place: Place,
    /// The token, if it is one.
    pub terminal: Option<TerminalId>,
}

/// A rule.
#[derive(Clone, Debug)]
pub struct Rule {
    /// Such as `if_stmt`, or `list<expr, ",">` for a use of a template.
    pub name: String,
    /// Its name.
    pub place: Place,
    /// Doc comments and other attributes for its generated type.
    pub attributes: Attributes,
    /// Its `#[name]`.
    pub description: Option<String>,
    /// Its declared type.
    pub ty: Option<TokenStream>,
    /// For a use of a template, each parameter and what it stands for.
    pub arguments: Vec<(String, Symbol)>,
    /// Its `#[inline]`.
    pub inline: Option<Place>,
    /// Its `#[greedy]`.
    pub greedy: Option<Place>,
    /// In written order.
    pub alternatives: Vec<Alternative>,
}

/// Rust attributes that pass through to generated items.
#[derive(Clone, Debug, Default)]
pub struct Attributes {
    /// Doc comments.
    pub docs: TokenStream,
    /// The rest, such as `#[serde(…)]`.
    pub others: TokenStream,
}

/// An alternative of a rule.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct AlternativeId {
    /// The rule.
    pub rule: RuleId,
    /// Its position there.
    pub index: usize,
}

/// One way to read a rule.
#[derive(Clone, Debug)]
pub struct Alternative {
    /// Its symbols, without its attributes or ending.
    pub place: Place,
    /// Doc comments and other attributes for its variant.
    pub attributes: Attributes,
    /// Its symbols.
    pub terms: Vec<Term>,
    /// Its `#[prec]`.
    pub prec: Option<Prec>,
    /// Its `#[greedy]`.
    pub greedy: Option<Place>,
    /// What follows its symbols.
    pub ending: Ending,
}

/// A `#[prec(NAME)]`.
#[derive(Clone, Debug)]
pub struct Prec {
    /// The name, as in [`LevelMember::name`].
    pub name: String,
    /// The attribute.
    pub place: Place,
}

/// A symbol in an alternative.
#[derive(Clone, Debug)]
pub struct Term {
    /// The symbol with its binding.
    pub place: Place,
    /// The name of its value.
    pub binding: Option<Binding>,
    /// What it matches.
    pub symbol: Symbol,
}

/// `name:` or `mut name:`.
#[derive(Clone, Debug)]
pub struct Binding {
    /// As written, so it may be a keyword.
    pub name: Ident,
    /// The `mut`.
    pub mutable: Option<Ident>,
}

/// What follows an alternative's symbols.
#[derive(Clone, Debug)]
pub enum Ending {
    /// Nothing.
    Plain,
    /// `=> Label`.
    Label(Ident),
    /// `=> { … }` or `=>? { … }`.
    Action(Action),
}

/// The author's Rust code.
#[derive(Clone, Debug)]
pub struct Action {
    /// With its braces.
    pub block: Group,
    /// Whether it returns a `Result`.
    pub fallible: bool,
}

/// Anything that can be matched.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Symbol {
    /// A token written as a literal, so it has a value only when bound.
    Literal(TerminalId),
    /// A token written as a name or a pattern.
    Token(TerminalId),
    /// A rule.
    Rule(RuleId),
    /// A piece of EBNF.
    Sugar(SugarId),
}

/// A piece of EBNF.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Sugar {
    /// `( a b | c )`: one or more sequences.
    Group(Vec<Vec<Part>>),
    /// `x?`.
    Optional(Symbol),
    /// `x*` or `x+`, with or without a separator.
    Repeat {
        /// What is repeated.
        item: Symbol,
        /// What stands between items.
        separator: Option<Symbol>,
        /// Whether the separator may also follow the last item.
        trailing: bool,
        /// Whether there must be an item.
        nonempty: bool,
    },
    /// `@x`.
    Spanned(Symbol),
    /// `&x` or `!x`.
    Predicate {
        /// What is tried.
        operand: Symbol,
        /// Whether it must fail.
        negated: bool,
    },
}

/// A symbol in a group. Where some are bound, only those make up the group's value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Part {
    /// What it matches.
    pub symbol: Symbol,
    /// Whether it has a name.
    pub bound: bool,
    /// Whether it has `_:` before it.
    pub dropped: bool,
}

impl Token {
    /// A token with nothing declared about it.
    pub fn new(name: &str, place: Place, kind: TokenKind) -> Self {
        let (description, literal, ty, conversion, pattern) = Default::default();
        Self {
            name: name.to_owned(),
            place,
            kind,
            description,
            literal,
            ty,
            conversion,
            pattern,
        }
    }
}

impl Symbol {
    /// The terminal, if this is a token.
    pub fn terminal(self) -> Option<TerminalId> {
        match self {
            Self::Literal(terminal) | Self::Token(terminal) => Some(terminal),
            Self::Rule(_) | Self::Sugar(_) => None,
        }
    }
}

impl Sugar {
    /// The symbols directly inside it.
    pub fn symbols(&self) -> Vec<Symbol> {
        match *self {
            Self::Group(ref choices) => choices.iter().flatten().map(|part| part.symbol).collect(),
            Self::Repeat {
                item, separator, ..
            } => [item].into_iter().chain(separator).collect(),
            Self::Optional(inner)
            | Self::Spanned(inner)
            | Self::Predicate { operand: inner, .. } => vec![inner],
        }
    }
}

impl Language {
    /// One token.
    pub fn token(&self, terminal: TerminalId) -> &Token {
        &self.tokens[terminal.index()]
    }

    /// One rule.
    pub fn rule(&self, id: RuleId) -> &Rule {
        &self.rules[id.index()]
    }

    /// Every rule.
    pub fn rule_ids(&self) -> impl Iterator<Item = RuleId> + use<> {
        (0..self.rules.len()).map(RuleId::new)
    }

    /// One alternative.
    pub fn alternative(&self, id: AlternativeId) -> &Alternative {
        &self.rule(id.rule).alternatives[id.index]
    }

    /// The alternatives of `rule`.
    pub fn alternatives_of(
        &self,
        rule: RuleId,
    ) -> impl Iterator<Item = (AlternativeId, &Alternative)> {
        let numbered = self.rule(rule).alternatives.iter().enumerate();
        numbered.map(move |(index, alternative)| (AlternativeId { rule, index }, alternative))
    }

    /// Every alternative of every rule.
    pub fn alternatives(&self) -> impl Iterator<Item = (AlternativeId, &Alternative)> {
        self.rule_ids().flat_map(|rule| self.alternatives_of(rule))
    }

    /// The terminal of `error`, if the grammar uses it.
    pub fn error_terminal(&self) -> Option<TerminalId> {
        self.tokens
            .iter()
            .position(|token| token.kind == TokenKind::Error)
            .map(TerminalId::new)
    }

    /// The precedence of each terminal.
    pub fn precedences(&self) -> Vec<Option<Precedence>> {
        let mut precedences = vec![None; self.tokens.len()];
        for (level, line) in (1..).zip(&self.levels) {
            for terminal in line.members.iter().filter_map(|member| member.terminal) {
                precedences[terminal.index()] = Some(Precedence {
                    level,
                    associativity: line.associativity,
                });
            }
        }
        precedences
    }

    /// The level, from 1, of the precedence line that lists `name`.
    pub fn level_named(&self, name: &str) -> Option<u32> {
        let lists_it = |line: &Level| line.members.iter().any(|member| member.name == name);
        self.levels
            .iter()
            .position(lists_it)
            .map(|index| index as u32 + 1)
    }
}
