//! A grammar as a value, for everything that needs no actions.

use crate::front::source::{BuiltIn, External, ReadsText};
use crate::judge::error::Error;
use crate::judge::recovery::{Purpose, recover};
use crate::tables::Tables;
use crate::tokens::lexer::Lexicon;
use crate::tokens::{Input, Parts};
use crate::views::{Trace, Tree};
use alloc::{boxed::Box, string::String, vec::Vec};
use core::{fmt, marker::PhantomData};

/// The `GRAMMAR` of a generated module. It runs no actions. It reads inputs as the first entry
/// rule, and [`Grammar::entry`] gives it for any other.
///
/// The [parameter](crate::source) tells whether the grammar has a lexer of its own, which all
/// methods but [`Grammar::parser`] and [`Grammar::entry`] need.
///
/// ```
/// sentential::grammar! {
///     mod sum;
///     token NUM = r"[0-9]+";
///     pub sum ::= sum "+" NUM | NUM;
/// }
///
/// assert_eq!(sum::GRAMMAR.parser(), "ll(1)");
/// assert!(sum::parse(&sum::GRAMMAR.generate(1, 20)).is_ok());
/// assert_eq!(sum::GRAMMAR.check("1 + + 2 + 3 + 4 5").len(), 2);
/// ```
pub struct Grammar<Source = BuiltIn> {
    pub(crate) tables: Tables,
    lexicon: Option<&'static Lexicon>,
    /// The index of the entry rule that it reads.
    entry: usize,
    source: PhantomData<Source>,
}

/// A grammar that reads text. `tables` are what the compiler's `encode::tables` wrote.
pub const fn grammar(tables: &'static [u8], lexicon: &'static Lexicon) -> Grammar {
    Grammar {
        tables: Tables::new(tables),
        lexicon: Some(lexicon),
        entry: 0,
        source: PhantomData,
    }
}

/// A grammar that reads the caller's tokens.
pub const fn external_grammar(tables: &'static [u8]) -> Grammar<External> {
    Grammar {
        tables: Tables::new(tables),
        lexicon: None,
        entry: 0,
        source: PhantomData,
    }
}

/// Stands in for a grammar with errors, in a crate that therefore never runs.
pub const fn unfinished_grammar<Source>() -> Grammar<Source> {
    Grammar {
        tables: Tables::new(&[]),
        lexicon: None,
        entry: 0,
        source: PhantomData,
    }
}

impl<Source> Grammar<Source> {
    /// The parser that was built, such as `"ll(1)"` or `"lalr"`.
    #[must_use]
    pub fn parser(&self) -> &'static str {
        self.tables.parser()
    }

    /// The same grammar, read from the entry rule called `name`. `None` if there is no such entry.
    ///
    /// ```
    /// sentential::grammar! {
    ///     mod calls;
    ///     pub file ::= (call ";")*;
    ///     pub call ::= "f" "(" ")";
    /// }
    ///
    /// assert!(calls::GRAMMAR.entry("call").unwrap().check("f()").is_empty());
    /// ```
    #[must_use]
    pub fn entry(&self, name: &str) -> Option<Self> {
        let tables = self.tables;
        let is_called_so =
            |&index: &usize| tables.nonterminal(tables.entry_nonterminal(index)).name == name;
        Some(Self {
            entry: (0..tables.entry_count()).find(is_called_so)?,
            ..*self
        })
    }

    /// Every syntax error of `input`, in order, each with the [repair](Error::repair) that was
    /// assumed in order to go on. It stops at input that nests too deep. The 1,000th error (the
    /// 100th under `peg`) skips all the rest.
    #[must_use]
    pub fn check(&self, input: impl AsRef<[u8]>) -> Vec<Error>
    where
        Source: ReadsText,
    {
        Entry::new(self, self.entry).check(input.as_ref())
    }

    /// The parse tree of `input` in the rules as written, with all its text.
    ///
    /// # Errors
    /// The first syntax error.
    pub fn tree(&self, input: impl AsRef<[u8]>) -> Result<Tree, Error>
    where
        Source: ReadsText,
    {
        Entry::new(self, self.entry).tree(input.as_ref())
    }

    /// A tree for any input at all, and the errors that [`Grammar::check`] would list. The tree has
    /// all the text. What recovery assumed is in it as [missing](crate::Node::is_missing) leaves,
    /// and what it passed over as [error](crate::Node::is_error) leaves.
    ///
    /// ```
    /// sentential::grammar! {
    ///     mod list;
    ///     pub list ::= "[" "x"* % "," "]";
    /// }
    ///
    /// let (tree, errors) = list::GRAMMAR.tree_partial("[x ?, x, x");
    /// assert_eq!(errors.len(), 2);
    /// assert_eq!(tree.leaves().find(|leaf| leaf.is_error()).unwrap().text(), "?");
    /// assert_eq!(tree.leaves().find(|leaf| leaf.is_missing()).unwrap().name(), r#""]""#);
    /// ```
    #[must_use]
    pub fn tree_partial(&self, input: impl AsRef<[u8]>) -> (Tree, Vec<Error>)
    where
        Source: ReadsText,
    {
        Entry::new(self, self.entry).tree_partial(input.as_ref())
    }

    /// The stack, input and action at each step of parsing `input`, up to its end or its first
    /// error.
    #[must_use]
    pub fn trace(&self, input: impl AsRef<[u8]>) -> Trace
    where
        Source: ReadsText,
    {
        Entry::new(self, self.entry).trace(input.as_ref())
    }

    /// A random valid text of about `tokens` tokens, or as near as the grammar allows. Equal
    /// arguments give equal texts.
    ///
    /// It is empty if none can be found, as when every text needs a token that only a `with`
    /// function knows how to end, or bytes that are not UTF-8.
    #[must_use]
    pub fn generate(&self, seed: u64, tokens: usize) -> String
    where
        Source: ReadsText,
    {
        Entry::new(self, self.entry)
            .generate(seed, tokens)
            .unwrap_or_default()
    }

    #[inline(always)]
    pub(crate) fn parts(&self) -> Parts {
        Parts {
            tables: self.tables,
            lexicon: self.lexicon,
        }
    }
}

impl<Source> fmt::Debug for Grammar<Source> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Grammar")
            .field("parser", &self.parser())
            .finish_non_exhaustive()
    }
}

/// One entry rule of a grammar with a lexer. The command can run any of them.
#[derive(Clone, Copy, Debug)]
pub struct Entry {
    parts: Parts,
    index: usize,
}

impl Entry {
    /// The entry at `index`, in written order.
    pub fn new<Source: ReadsText>(grammar: &Grammar<Source>, index: usize) -> Self {
        Self {
            parts: grammar.parts(),
            index,
        }
    }

    /// The same with no generated lexer, as the command has it. Tests compare the two.
    #[must_use]
    pub fn by_tables_alone(mut self) -> Self {
        self.parts.lexicon = self.parts.lexicon.map(|lexicon| {
            let mut lexicon = *lexicon;
            lexicon.generated_tokens = None;
            lexicon.resumable_tokens = None;
            &*Box::leak(Box::new(lexicon))
        });
        self
    }

    /// As [`Grammar::check`].
    pub fn check(self, input: &[u8]) -> Vec<Error> {
        recover(self.parts, self.index, Input::Text(input), Purpose::Check).errors
    }

    /// As [`Grammar::tree`].
    pub fn tree(self, input: &[u8]) -> Result<Tree, Error> {
        Tree::parse(self.parts, self.index, input)
    }

    /// As [`Grammar::tree_partial`].
    pub fn tree_partial(self, input: &[u8]) -> (Tree, Vec<Error>) {
        Tree::recover(self.parts, self.index, input)
    }

    /// As [`Grammar::trace`].
    pub fn trace(self, input: &[u8]) -> Trace {
        Trace::record(self.parts, self.index, input)
    }

    /// As [`Grammar::generate`], but `None` where no text is found.
    pub fn generate(self, seed: u64, tokens: usize) -> Option<String> {
        crate::views::generate(self.parts, self.index, seed, tokens)
    }
}
