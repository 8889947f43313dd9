//! Finds the keyword that a name was meant to be.
//!
//! In `whiel x do`, the name `whiel` is a fine start of a statement, and the error shows only at
//! `x`. So the names just before an error are looked at too. A keyword is suggested only if the
//! parse gets past the error with it.

use crate::step::{Site, Survey};
use crate::tables::{END, Terminal, Traits};
use crate::tokens::INVALID;
use crate::values::Span;
use alloc::vec::Vec;

/// No longer word is compared with the keywords.
const LONGEST_WORD: usize = 24;
/// A word needs this many letters for a keyword to be one slip away, and this many for two.
const SHORTEST_WORD: usize = 3;
const LONG_WORD: usize = 7;

/// A word, and the keyword that should stand in its place.
pub(super) struct Misspelling {
    pub word: Span,
    pub keyword: Terminal,
}

/// Looks among the `reach` tokens before the bad one, and at that one first.
pub(super) fn find(
    survey: &mut Survey<'_>,
    site: &Site,
    text: &[u8],
    reach: usize,
) -> Option<Misspelling> {
    let tables = survey.graph.tables;
    let earliest = site.earliest().max(site.position.saturating_sub(reach));
    let mut keywords: Option<Vec<Terminal>> = None;
    for position in (earliest..=site.position).rev() {
        let token = survey.tokens.token(position);
        let word = &text[token.span.range()];
        let is_name =
            token.terminal == INVALID || tables.traits(token.terminal).has(Traits::VARIABLE);
        if !is_name
            || word.len() > LONGEST_WORD
            || !word.first().is_some_and(u8::is_ascii_alphabetic)
        {
            continue;
        }

        let is_keyword = |&terminal: &Terminal| {
            let traits = tables.traits(terminal);
            traits.has(Traits::WORD) && !traits.has(Traits::VARIABLE)
        };
        let keywords =
            keywords.get_or_insert_with(|| tables.terminals().filter(is_keyword).collect());

        let mut best: Option<(usize, Terminal)> = None;
        for &keyword in &*keywords {
            let Some(slips) = tables
                .spelling(keyword)
                .and_then(|right| slips(word, right))
            else {
                continue;
            };
            if best.is_none_or(|(fewest, _)| slips < fewest)
                && mends(survey, site, position, keyword)
            {
                best = Some((slips, keyword));
            }
        }

        if let Some((_, keyword)) = best {
            let word = token.span;
            return Some(Misspelling { word, keyword });
        }
    }
    None
}

/// Whether, with `keyword` at `position`, the bad token and the one after it pass. An input that
/// ends there may be unfinished as well.
fn mends(survey: &mut Survey<'_>, site: &Site, position: usize, keyword: Terminal) -> bool {
    let mut threads = survey.graph.after(site.before(position), keyword);
    for later in position + 1..=site.position + 1 {
        let terminal = survey.tokens.token(later).terminal;
        if threads.is_empty() || terminal == END && later > site.position {
            break;
        }

        threads = survey.graph.after(&threads, terminal);
        if terminal == END {
            break;
        }
    }
    !threads.is_empty()
}

/// How many letters of `word` are wrong, missing, extra or swapped, if so few that it looks like
/// `keyword`. Case does not count.
fn slips(word: &[u8], keyword: &[u8]) -> Option<usize> {
    let allowed = match word.len().max(keyword.len()) {
        LONG_WORD.. => 2,
        SHORTEST_WORD.. => 1,
        _ => 0,
    };
    if word == keyword || word.len().abs_diff(keyword.len()) > allowed {
        return None;
    }

    // Any two letters are one slip from any keyword that shares one, so there only a swap counts.
    if let ([a, b], [c, d]) = (word, keyword)
        && (a, b) == (d, c)
    {
        return Some(1);
    }
    (0..=allowed).find(|&slips| is_within(word, keyword, slips))
}

fn is_within(word: &[u8], keyword: &[u8], slips: usize) -> bool {
    let pairs = word.iter().zip(keyword);
    let common = pairs.take_while(|(a, b)| a.eq_ignore_ascii_case(b)).count();
    let word = &word[common..];
    let keyword = &keyword[common..];
    if word.is_empty() || keyword.is_empty() {
        return word.len() + keyword.len() <= slips;
    }

    let Some(left) = slips.checked_sub(1) else {
        return false;
    };
    let is_swap = matches!((word, keyword), ([a, b, ..], [c, d, ..]) if (a, b) == (d, c));
    is_within(&word[1..], &keyword[1..], left)
        || is_within(&word[1..], keyword, left)
        || is_within(word, &keyword[1..], left)
        || is_swap && is_within(&word[2..], &keyword[2..], left)
}
