//! The scanners of the contextual lexer: one for each set of rules that compete for a first byte.
//!
//! A scanner may be given more rules than can come. If its winner can come, that is still the right
//! token, since it has beaten the others too. Otherwise the caller turns to the tables. So
//! decisions share scanners, and a word is looked up among all the keywords, wanted or not.

use super::families::{Families, Family};
use super::skip::{Skipper, scanner_name};
use super::states::{Purpose, ScannerKit};
use crate::emit::code::inline_always;
use crate::lexer::{HashedWords, Mode, Rivalry};
use proc_macro2::{Ident, Literal, TokenStream};
use quote::{format_ident, quote};
use sentential_analysis::sorted::Arrange;
use std::cell::RefCell;

/// What one scanner looks for.
#[derive(Clone, PartialEq)]
pub(super) struct Lineup {
    /// The rules in its automaton, ascending.
    pub rules: Vec<usize>,
    /// Whether it looks words up among the keywords.
    pub has_keywords: bool,
    /// For a guided lexer, the bytes at which it is called. It needs no code for others.
    pub first_bytes: Option<Vec<u8>>,
}

impl Lineup {
    /// The same for a guided lexer, which calls it only at `first_bytes`.
    pub fn guided_at(self, first_bytes: &[u8]) -> Self {
        Self {
            first_bytes: Some(first_bytes.to_vec()),
            ..self
        }
    }
}

/// The scanners that have been asked for, and the code that skips.
pub(super) struct RivalScanners<'a> {
    pub rivalry: Rivalry<'a>,
    words: HashedWords,
    lineups: RefCell<Vec<Lineup>>,
    /// The automaton of the skips alone, and what their first bytes tell.
    skips: Mode,
    skip_families: Families,
}

impl<'a> RivalScanners<'a> {
    pub fn new(rivalry: Rivalry<'a>, is_guided: bool) -> Self {
        let lexer = rivalry.lexer;
        let is_skip = |&rule: &usize| lexer.rules[rule].terminal.is_none();
        let skips: Vec<_> = (0..lexer.rules.len()).filter(is_skip).collect();
        let skips = rivalry.restricted(&skips, &[]);

        // This code runs only where no token that can come has a claim on skipped text.
        let mut skip_families = Families::new(lexer, &skips);
        skip_families.spaces.extend(&lexer.modes[0].yielded_spaces);
        skip_families.spaces.arrange();

        let words = match is_guided {
            true => rivalry.hashed_words(),
            false => HashedWords {
                keywords: lexer.modes[0].keywords.rules.clone(),
                left_out: Vec::new(),
            },
        };
        Self {
            rivalry,
            words,
            lineups: RefCell::default(),
            skips,
            skip_families,
        }
    }

    /// The lineup in which `wanted` compete, with all else that has a say in which of them wins.
    /// `may_carry` tells which other patterns may be added for the sake of a keyword. If none of
    /// those will do, there is no lineup.
    pub fn lineup(&self, wanted: &[usize], may_carry: &dyn Fn(usize) -> bool) -> Option<Lineup> {
        let rivalry = &self.rivalry;
        let mut words = wanted.to_vec();
        for &rule in wanted {
            words.extend(rivalry.exceptions(rule));
        }

        let (keywords, mut rules): (Vec<_>, Vec<_>) =
            words.into_iter().partition(|&it| rivalry.is_keyword(it));
        for &keyword in &keywords {
            for carriers in rivalry.carriers(keyword) {
                // A word that is only excepted matters only where the pattern reaches it.
                if wanted.contains(&keyword)
                    && !carriers.iter().any(|carrier| rules.contains(carrier))
                {
                    rules.push(carriers.into_iter().find(|&carrier| may_carry(carrier))?);
                }
            }
        }

        let is_left_out = |rule: &usize| self.words.left_out.contains(rule);
        let has_keywords = !keywords.is_empty() || rules.iter().any(is_left_out);
        rules.retain(|rule| !is_left_out(rule));
        rules.arrange();
        rules.dedup();
        Some(Lineup {
            rules,
            has_keywords,
            first_bytes: None,
        })
    }

    /// The name of the function that scans for `lineup`.
    pub fn scanner(&self, lineup: &Lineup) -> Ident {
        let mut lineups = self.lineups.borrow_mut();
        let known = lineups.iter().position(|known| known == lineup);
        let index = known.unwrap_or_else(|| {
            lineups.push(lineup.clone());
            lineups.len() - 1
        });
        format_ident!("__rivals_{index}")
    }

    /// The members of the lexer's implementation of `Scan`, and all the scanners that have been
    /// named so far. `scan` is the body of the method of that name.
    pub fn items(&self, kit: &ScannerKit, scan: &TokenStream) -> (TokenStream, TokenStream) {
        let lexer = self.rivalry.lexer;
        let skipper = self.skipper();
        let mut functions = skipper.function().unwrap_or_default();
        for (index, family) in self.skip_families.list.iter().enumerate() {
            let name = scanner_name(0, index);
            functions.extend(kit.function(&name, family, &self.skips, Purpose::Skips));
        }

        let lineups = self.lineups.borrow().clone();
        for lineup in &lineups {
            let keywords = match lineup.has_keywords {
                true => &self.words.keywords[..],
                false => &[],
            };
            let mode = self.rivalry.restricted(&lineup.rules, keywords);
            let mut family = Family::whole(lexer, &mode);
            if let Some(first_bytes) = &lineup.first_bytes {
                family.first_bytes.retain(|byte| first_bytes.contains(byte));
            }

            // If the next token must touch and nothing else matches, a literal may end anywhere.
            let is_alone = lineup.rules.len() == 1 && !lineup.has_keywords;
            let purpose = Purpose::Rivals {
                minds_words: !(is_alone && lexer.all_touch(0) && !lexer.is_modal()),
                is_guided: lineup.first_bytes.is_some(),
            };
            functions.extend(kit.function(&self.scanner(lineup), &family, &mode, purpose));
        }

        let runtime = &kit.runtime;
        let resume = skipper.resume();
        let inline = inline_always();
        let members = quote! {
            type Modes = ();
            #inline
            fn resume(cursor: &mut __Scanner<'_>, at: ::core::primitive::usize) { #resume }
            #[inline]
            fn scan(cursor: &mut __Scanner<'_>) -> #runtime::Lexeme { #scan }
        };
        (members, functions)
    }

    /// An expression for the table of keywords, if some scanner that has been named looks into it.
    pub fn keywords(&self, runtime: &TokenStream) -> Option<TokenStream> {
        let lineups = self.lineups.borrow();
        lineups.iter().find(|lineup| lineup.has_keywords)?;
        if self.words.left_out.is_empty() {
            return Some(quote!(__LEXICON.keywords(0)));
        }

        let table = Literal::byte_string(&self.rivalry.lexer.encode_keywords(&self.words.keywords));
        Some(quote!(#runtime::Keywords::read(#table)))
    }

    fn skipper(&self) -> Skipper<'_> {
        let rules = &self.rivalry.lexer.rules;
        Skipper {
            mode: 0,
            families: &self.skip_families,
            size: rules.len(),
        }
    }
}
