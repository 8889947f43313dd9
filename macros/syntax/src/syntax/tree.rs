//! A grammar as it was written, before any name is looked up.

use crate::diagnostic::Place;
use crate::language::{
    Action, Attributes, Binding, Count, Ending, Fragment, GapCondition, Header, Layout, Matcher,
    Options, StateMark,
};
use proc_macro2::{Group, TokenStream};
use sentential_analysis::Associativity;

/// The body of one `grammar!`.
#[derive(Clone, Debug, Default)]
pub struct File {
    /// The module.
    pub header: Header,
    /// Its options.
    pub options: Options,
    /// The names of its `mode` blocks.
    pub modes: Vec<Name>,
    /// Its `token` and `skip` declarations, a `skip` once for each of its patterns.
    pub tokens: Vec<TokenDeclaration>,
    /// Its `fragment` declarations.
    pub fragments: Vec<Fragment>,
    /// Its `tokens` block.
    pub external: Option<External>,
    /// Its `state` block or its `indentation` line.
    pub state: Option<StateDeclaration>,
    /// Its precedence lines.
    pub levels: Vec<LevelDeclaration>,
    /// The names on its `switch` lines.
    pub switches: Vec<Name>,
    /// Its rules and templates.
    pub rules: Vec<RuleDeclaration>,
    /// Each `/`, `&` and `!`, most of which only `peg` allows.
    pub ordered: Vec<(char, Place)>,
    /// Its distinct `#[cfg]` conditions, but for those inside what is switched off.
    pub conditions: Vec<Condition>,
    /// Whether it has an `ε` or a `λ`.
    pub has_greek: bool,
    /// Whether a mistake left a part unread, so that the grammar as a whole cannot be judged.
    pub incomplete: bool,
}

/// What a `#[cfg(…)]` asks, and the answer under which the grammar was read.
#[derive(Clone, Debug)]
pub struct Condition {
    /// What stands in the parentheses.
    pub predicate: TokenStream,
    /// Whether it was taken to hold.
    pub holds: bool,
}

/// `if_stmt`, or `<if-stmt>`, which has the same text.
#[derive(Clone, Debug)]
pub struct Name {
    /// Without angle brackets or `r#`.
    pub text: String,
    /// Whether it was written in angle brackets.
    pub is_angled: bool,
    /// Where.
    pub place: Place,
}

/// A literal or a pattern.
#[derive(Clone, Debug)]
pub struct Text {
    /// What it matches.
    pub matcher: Matcher,
    /// A pattern as written, or a literal in double quotes.
    pub name: String,
    /// Where.
    pub place: Place,
}

impl Text {
    /// Its bytes, if it is a literal.
    pub fn literal(&self) -> Option<Vec<u8>> {
        self.matcher.literal().map(<[u8]>::to_vec)
    }
}

/// A `token`, or one pattern of a `skip`.
#[derive(Clone, Debug, Default)]
pub struct TokenDeclaration {
    /// Absent for a `skip`, and for a token that rules name by its literal.
    pub name: Option<Name>,
    /// Its doc comments.
    pub docs: TokenStream,
    /// Whether it is a `skip`.
    pub skipped: bool,
    /// Its type.
    pub ty: Option<TokenStream>,
    /// What it matches. Absent for a twin, and after a mistake.
    pub text: Option<Text>,
    /// For a twin, the token whose pattern it shares.
    pub twin_of: Option<Name>,
    /// The path after `with`.
    pub scanner: Option<TokenStream>,
    /// The action after the pattern.
    pub conversion: Option<Action>,
    /// Its block, as a position in [`File::modes`].
    pub mode: Option<usize>,
    /// Its `#[name]`.
    pub description: Option<String>,
    /// Whether it has `#[ignore_case]`.
    pub ignore_case: bool,
    /// Its `#[priority]`, or 0.
    pub priority: i32,
    /// Its `#[push]`.
    pub push: Option<Name>,
    /// Its `#[pop]`.
    pub pop: Option<Place>,
    /// The words in its `#[except]`.
    pub exceptions: Vec<Text>,
}

/// `tokens Type { … }`.
#[derive(Clone, Debug)]
pub struct External {
    /// The keyword.
    pub place: Place,
    /// The type of the caller's tokens.
    pub ty: TokenStream,
    /// The entries.
    pub tokens: Vec<ExternalToken>,
}

/// `NUM: f64 = Tok::Num(_)`.
#[derive(Clone, Debug)]
pub struct ExternalToken {
    /// Its doc comments.
    pub docs: TokenStream,
    /// How rules name it.
    pub atom: Atom,
    /// Its type.
    pub ty: Option<TokenStream>,
    /// The Rust pattern, in which `_` stands for the value.
    pub pattern: TokenStream,
    /// Its `#[name]`.
    pub description: Option<String>,
}

/// What gives the lexer a state.
#[derive(Clone, Debug)]
pub enum StateDeclaration {
    /// `state Type { … }`, whose entries have an expression in place of a pattern.
    Written(External),
    /// `indentation NEWLINE INDENT DEDENT brackets "(" ")";`.
    Indentation {
        /// The keyword.
        place: Place,
        /// Each token, with its part in the layout.
        tokens: Vec<(Atom, Layout)>,
    },
}

impl StateDeclaration {
    /// Its keyword.
    pub fn place(&self) -> Place {
        match self {
            Self::Written(block) => block.place,
            Self::Indentation { place, .. } => *place,
        }
    }
}

/// A name, a literal or a pattern.
#[derive(Clone, Debug)]
pub enum Atom {
    /// A name.
    Name(Name),
    /// A literal or a pattern.
    Text(Text),
}

impl Atom {
    /// As written.
    pub fn name(&self) -> &str {
        match self {
            Self::Name(name) => &name.text,
            Self::Text(text) => &text.name,
        }
    }

    /// Where.
    pub fn place(&self) -> Place {
        match self {
            Self::Name(name) => name.place,
            Self::Text(text) => text.place,
        }
    }
}

/// A precedence line.
#[derive(Clone, Debug)]
pub struct LevelDeclaration {
    /// The whole line.
    pub place: Place,
    /// Its keyword.
    pub associativity: Associativity,
    /// What it lists.
    pub members: Vec<Atom>,
}

/// A rule or a template.
#[derive(Clone, Debug)]
pub struct RuleDeclaration {
    /// Its `pub`.
    pub public: Option<Place>,
    /// Its name.
    pub name: Name,
    /// A template's parameters.
    pub parameters: Vec<Name>,
    /// Its type.
    pub ty: Option<TokenStream>,
    /// What passes through to its type.
    pub attributes: Attributes,
    /// Its `#[name]`.
    pub description: Option<String>,
    /// Its `#[prefix]`.
    pub prefix: Option<Place>,
    /// Its `#[inline]`.
    pub inline: Option<Place>,
    /// Its `#[greedy]`.
    pub greedy: Option<Place>,
    /// Its `#[mark]`.
    pub mark: Option<StateMark>,
    /// Its alternatives.
    pub alternatives: Vec<AlternativeDeclaration>,
    /// Its `#[no_skip]`.
    pub no_skip: Option<Place>,
}

/// One alternative of a rule.
#[derive(Clone, Debug)]
pub struct AlternativeDeclaration {
    /// Its symbols, or the token before it if it has none.
    pub place: Place,
    /// What passes through to its variant.
    pub attributes: Attributes,
    /// What its `#[if]` asks for.
    pub condition: Vec<SwitchState>,
    /// Its `#[prec]`.
    pub prec: Option<PrecDeclaration>,
    /// Its `#[prefer]`.
    pub prefer: Option<Place>,
    /// Its `#[greedy]`.
    pub greedy: Option<Place>,
    /// Its `#[mark]`.
    pub mark: Option<StateMark>,
    /// Its symbols.
    pub terms: Vec<Term>,
    /// The `$` after them.
    pub end: Option<Place>,
    /// Its last symbol, if that is braces which name a binding, and so may be an action that lacks
    /// its `=>`.
    pub possible_action: Option<Group>,
    /// Its label or action.
    pub ending: Ending,
    /// Its `#[no_skip]`.
    pub no_skip: Option<Place>,
}

/// `#[prec(NAME)]`.
#[derive(Clone, Debug)]
pub struct PrecDeclaration {
    /// A member of the precedence line that is meant.
    pub level: Atom,
    /// The attribute.
    pub place: Place,
}

/// A symbol with its binding.
#[derive(Clone, Debug)]
pub struct Term {
    /// Both.
    pub place: Place,
    /// What passes through to its field.
    pub attributes: Attributes,
    /// The binding.
    pub binding: Option<Binding>,
    /// The symbol.
    pub expression: Expression,
    /// Its `#[no_skip]` or `#[same_line]`.
    pub gap: Option<GapCondition>,
}

/// A switch with a sign, in `#[if(…)]` or in `<…>`.
#[derive(Clone, Debug)]
pub struct SwitchState {
    /// The switch.
    pub name: Name,
    /// Whether it is on.
    pub is_on: bool,
}

/// A symbol with all its sugar.
#[derive(Clone, Debug)]
pub enum Expression {
    /// A name, a literal or a pattern.
    Atom(Atom),
    /// A use of a template.
    Apply(Name, Vec<Expression>),
    /// Sequences to choose from.
    Group(Vec<Vec<Term>>),
    /// `x?` or `[ x ]`.
    Optional(Box<Expression>),
    /// `x*`, `x+`, `x{1,3}` or `{ x }`.
    Repeat {
        /// What is repeated.
        item: Box<Expression>,
        /// What follows `%` or `%%`.
        separator: Option<Box<Expression>>,
        /// Whether that was `%%`.
        trailing: bool,
        /// How often.
        count: Count,
    },
    /// `@x`.
    Spanned(Box<Expression>),
    /// `x<+In, -Yield>`.
    Switched(Box<Expression>, Vec<SwitchState>),
    /// `&x` or `!x`.
    Predicate {
        /// What is tried.
        operand: Box<Expression>,
        /// Whether it is `!`.
        negated: bool,
        /// The `&` or `!`.
        place: Place,
    },
}
