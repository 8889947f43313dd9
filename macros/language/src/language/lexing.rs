//! What the author declared about tokens.

use super::LexerState;
use crate::diagnostic::Place;
use proc_macro2::TokenStream;
use sentential_analysis::TerminalId;

/// Where tokens come from.
#[derive(Clone, Debug)]
#[expect(clippy::large_enum_variant, reason = "a grammar has only one")]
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

/// Everything that the built-in lexer is made from.
#[derive(Clone, Debug, Default)]
pub struct LexerSpec {
    /// Whether the input is `&[u8]`, and not `&str`.
    pub bytes: bool,
    /// Whether only the tokens that can come compete.
    pub contextual: bool,
    /// Whether mode 0 skips ASCII whitespace, less any character that can begin one of its tokens.
    pub default_skip: bool,
    /// The names of the modes. Lexing starts in mode 0, `default`.
    pub modes: Vec<String>,
    /// One terminal may have a rule in each of several modes.
    pub rules: Vec<LexRule>,
    /// The named parts of patterns.
    pub fragments: Vec<Fragment>,
    /// The terminals that stand for a token with a condition on the gap before it.
    pub variants: Vec<TokenVariant>,
    /// The terminals that make the tokens of `!x` compete.
    pub decoys: Vec<super::Decoy>,
    /// The grammar's state, as in [`Language::state`](super::Language::state).
    pub state: Option<LexerState>,
    /// Whether any alternative has a `#[mark]`.
    pub has_marks: bool,
}

/// What a rule can ask of the text that is skipped before a symbol.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum GapCondition {
    /// `#[same_line]`: no line ends in it.
    SameLine,
    /// `#[no_skip]`: there is none. This is the stricter, and compares as the greater.
    Touching,
}

/// A terminal that the lexer yields in place of a token, where it can come and its condition holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TokenVariant {
    /// Its own terminal.
    pub terminal: TerminalId,
    /// That of the token.
    pub base: TerminalId,
    /// What must hold.
    pub condition: GapCondition,
}

/// `fragment HEX = r"[0-9a-f]";`, which a pattern uses as `{HEX}`.
#[derive(Clone, Debug)]
pub struct Fragment {
    /// Its name.
    pub name: String,
    /// Where that is declared.
    pub name_place: Place,
    /// What it matches.
    pub matcher: Matcher,
    /// Its literal or pattern.
    pub place: Place,
    /// Whether ASCII letters match in either case.
    pub ignore_case: bool,
}

/// One token or skip pattern.
#[derive(Clone, Debug)]
pub struct LexRule {
    /// How messages call it: `NUM`, `"+"` or `r"\s+"`.
    pub name: String,
    /// Its literal or pattern.
    pub place: Place,
    /// What it matches.
    pub matcher: Matcher,
    /// Whether ASCII letters match in either case.
    pub ignore_case: bool,
    /// Its `#[priority]`, or 0.
    pub priority: i32,
    /// The mode in which it applies.
    pub mode: usize,
    /// What it yields, or `None` for text that is skipped.
    pub terminal: Option<TerminalId>,
    /// What it does to the stack of modes.
    pub mode_change: Option<ModeChange>,
    /// The position of its `with` function among the grammar's scanners.
    pub scanner: Option<usize>,
    /// The literal tokens of its mode whose texts it does not take: its `#[except]`.
    pub exceptions: Vec<TerminalId>,
    /// Whether it is a literal that only `#[except]` mentions. It then takes no text from any rule.
    pub is_exception: bool,
}

impl LexRule {
    /// A rule of the default mode, with nothing declared about it.
    pub fn new(name: String, place: Place, matcher: Matcher, terminal: Option<TerminalId>) -> Self {
        Self {
            name,
            place,
            matcher,
            ignore_case: false,
            priority: 0,
            mode: 0,
            terminal,
            mode_change: None,
            scanner: None,
            exceptions: Vec::new(),
            is_exception: false,
        }
    }
}

/// What a rule matches.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Matcher {
    /// Exactly these bytes. They are UTF-8 unless the input is bytes.
    Literal(Vec<u8>),
    /// A pattern in the `regex` crate's syntax.
    Pattern(String),
}

impl Matcher {
    /// Its text, if it is a literal.
    pub fn literal(&self) -> Option<&[u8]> {
        match self {
            Self::Literal(text) => Some(text),
            Self::Pattern(_) => None,
        }
    }
}

/// A move between modes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ModeChange {
    /// Enters this mode.
    Push(usize),
    /// Returns to the mode before.
    Pop,
}
