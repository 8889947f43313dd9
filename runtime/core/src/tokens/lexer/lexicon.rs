//! The lexer's tables, read where the compiler put them. `sentential_format::lexicon` has their
//! layout.

use super::automaton::Mode;
use super::binding::{AnyState, IndentationBinding, StateBinding, first_state};
use super::{Keywords, Numbers, ResumableTokens, u16_at, u32_at};
use crate::tokens::TokenStream;
use alloc::{boxed::Box, rc::Rc};
use sentential_format::lexicon::{SKIP, change, flag, header, rule, terminal};

type Scanner<T> = fn(&T, &T) -> Option<usize>;

/// A grammar's `with` functions.
#[derive(Clone, Copy, Debug)]
pub enum Scanners {
    /// There are none, or they are not to hand. A token that needs one is invalid.
    None,
    /// Those of a grammar over text.
    Text(&'static [Scanner<str>]),
    /// Those of a grammar over bytes.
    Bytes(&'static [Scanner<[u8]>]),
}

/// All the tokens of a grammar.
#[derive(Clone, Copy, Debug)]
pub struct Lexicon {
    tables: &'static [u8],
    flags: u32,
    rules: &'static [[u8; rule::SIZE]],
    pub(super) scanners: Scanners,
    /// Makes the grammar's state, if it has one and that is to hand.
    pub(super) first_state: Option<fn() -> Rc<dyn AnyState>>,
    /// The same lexer as generated code, which is quicker.
    pub(crate) generated_tokens: Option<TokenMaker>,
    /// That of a guided lexer.
    pub(crate) resumable_tokens: Option<ResumableTokenMaker>,
    pub(crate) default_mode: Mode,
}

/// Gives the tokens of an input, unless it takes only UTF-8 and the input is none.
type TokenMaker = fn(&[u8]) -> Option<Box<dyn TokenStream + '_>>;
type ResumableTokenMaker = fn(&[u8]) -> Option<Box<dyn ResumableTokens + '_>>;

impl Lexicon {
    /// `tables` are what the compiler's `Lexer::encode` wrote.
    pub const fn new(tables: &'static [u8], scanners: Scanners) -> Self {
        let rules = tables.split_at(u32_at(tables, header::RULES)).1;
        let lexicon = Self {
            tables,
            flags: u32_at(tables, header::FLAGS) as u32,
            rules: rules.as_chunks().0,
            scanners,
            first_state: None,
            generated_tokens: None,
            resumable_tokens: None,
            default_mode: Mode::read(tables, 0),
        };

        if lexicon.flags & flag::INDENTATION != 0 {
            return lexicon.with_state::<IndentationBinding>();
        }
        lexicon
    }

    /// The same for a grammar with a `state` block.
    #[must_use]
    pub const fn with_state<B: StateBinding>(mut self) -> Self {
        self.first_state = Some(first_state::<B>);
        self
    }

    /// The keywords of the mode with this number.
    pub const fn keywords(&self, mode: usize) -> Keywords {
        Mode::read(self.tables, mode).keywords
    }

    /// Whether a token can be told only by asking the parser what can come.
    pub(crate) fn is_guided(&self) -> bool {
        self.has(flag::GUIDED)
    }

    #[inline(always)]
    pub(crate) fn has(&self, flag: u32) -> bool {
        self.flags & flag != 0
    }

    /// Whether code of the grammar's author has a say in the tokens.
    pub(crate) fn runs_own_code(&self) -> bool {
        let has_own_state = self.first_state.is_some() && !self.has(flag::INDENTATION);
        has_own_state || !matches!(self.scanners, Scanners::None)
    }

    pub(crate) fn mode(&self, index: usize) -> Mode {
        Mode::read(self.tables, index)
    }

    #[inline(always)]
    pub(super) fn rule(&self, index: usize) -> LexerRule {
        LexerRule(&self.rules[index])
    }

    /// The literal rules whose texts `rule` does not take.
    #[inline]
    pub(super) fn exceptions(&self, rule: LexerRule) -> Numbers {
        Numbers::at(self.tables, u32_at(rule.0, rule::EXCEPTIONS))
    }

    /// Whether `rule` can match a text that ends at `end`, for all that comes after it.
    #[inline]
    pub(super) fn can_end_at(&self, rule: LexerRule, input: &[u8], end: usize) -> bool {
        let bounds = Numbers::at(self.tables, u32_at(rule.0, rule::NOT_BEFORE));
        bounds.is_empty()
            || self
                .unit_at(input, end)
                .is_none_or(|unit| bounds.count_up_to(unit).is_multiple_of(2))
    }

    /// The byte or code point at `at`, unless the input ends there or is not UTF-8.
    #[inline]
    pub(super) fn unit_at(&self, input: &[u8], at: usize) -> Option<u32> {
        match *input.get(at)? {
            byte if byte.is_ascii() || self.has(flag::BYTES) => Some(byte.into()),
            _ => super::character_at(input, at).map(u32::from),
        }
    }

    /// The token of which `terminal` is a variant, or else `terminal` itself.
    pub(crate) fn base(&self, terminal: u32) -> u32 {
        self.relative(terminal, terminal::BASE).unwrap_or(terminal)
    }

    /// The variant of `terminal` before which nothing is skipped.
    #[inline]
    pub(crate) fn touching(&self, terminal: u32) -> Option<u32> {
        self.relative(terminal, terminal::TOUCHING)
    }

    /// The variant of `terminal` before which no line ends.
    #[inline]
    pub(crate) fn on_same_line(&self, terminal: u32) -> Option<u32> {
        self.relative(terminal, terminal::SAME_LINE)
    }

    /// The next token that has the pattern of `terminal`.
    #[inline]
    pub(crate) fn twin(&self, terminal: u32) -> Option<u32> {
        self.relative(terminal, terminal::TWIN)
    }

    /// Whether `terminal` shares its pattern with another.
    #[inline]
    pub(crate) fn is_twin(&self, terminal: u32) -> bool {
        self.twin(terminal).is_some() || self.relative(terminal, terminal::ORIGINAL).is_some()
    }

    /// `terminal`, which has a pattern, and then its twins.
    #[inline]
    pub(crate) fn with_twins(&self, terminal: u32) -> impl Iterator<Item = u32> {
        core::iter::successors(Some(terminal), |&twin| self.twin(twin))
    }

    /// The same, where `terminal` may be any of them.
    pub(crate) fn all_twins(&self, terminal: u32) -> impl Iterator<Item = u32> {
        let original = self.relative(terminal, terminal::ORIGINAL);
        self.with_twins(original.unwrap_or(terminal))
    }

    /// What `terminal` is to `indentation`.
    #[inline]
    pub(crate) fn layout(&self, terminal: u32) -> Option<u32> {
        self.relative(terminal, terminal::LAYOUT)
    }

    /// Whether the state hears of the end of some production.
    #[inline]
    pub(crate) fn has_marks(&self) -> bool {
        self.has(flag::MARKS)
    }

    /// No terminal from this one on has a relative.
    #[inline]
    pub(super) fn terminal_count(&self) -> u32 {
        u32_at(self.tables, header::TERMINAL_COUNT) as u32
    }

    #[inline]
    fn relative(&self, of: u32, field: usize) -> Option<u32> {
        if of >= self.terminal_count() {
            return None;
        }

        let record = u32_at(self.tables, header::TERMINALS) + of as usize * terminal::SIZE;
        Some(u32_at(self.tables, record + field) as u32).filter(|&relative| relative != 0)
    }
}

/// One token or skip pattern.
#[derive(Clone, Copy)]
pub(crate) struct LexerRule(&'static [u8; rule::SIZE]);

impl LexerRule {
    /// What it yields, or [`SKIP`].
    #[inline(always)]
    pub fn terminal(self) -> u32 {
        u32_at(self.0, rule::TERMINAL) as u32
    }

    #[inline(always)]
    pub fn is_skip(self) -> bool {
        self.terminal() == SKIP
    }

    #[inline(always)]
    pub fn change(self) -> Change {
        Change::decode(u16_at(self.0, rule::CHANGE))
    }

    /// The number of its `with` function.
    #[inline(always)]
    pub fn scanner(self) -> Option<usize> {
        u16_at(self.0, rule::SCANNER).checked_sub(1)
    }

    pub fn priority(self) -> i32 {
        u32_at(self.0, rule::PRIORITY) as i32
    }

    /// Tests one of the bits of [`rule::FLAGS`].
    #[inline(always)]
    pub fn has(self, flag: u32) -> bool {
        u32_at(self.0, rule::FLAGS) as u32 & flag != 0
    }
}

/// A move between modes.
#[derive(Clone, Copy)]
pub(crate) enum Change {
    Stay,
    Pop,
    Push(usize),
}

impl Change {
    #[inline(always)]
    pub fn decode(word: usize) -> Self {
        match word {
            change::STAY => Self::Stay,
            change::POP => Self::Pop,
            push => Self::Push(push - change::PUSH),
        }
    }
}
