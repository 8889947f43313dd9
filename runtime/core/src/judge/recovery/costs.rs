//! What each edit counts against a repair. Only the proportions matter, and they say this:
//!
//! - to finish what is open is likelier than any other change, above all at the end of a line;
//! - to add a token loses less than to delete one, and a hole at least keeps the text in view;
//! - what has to go should be the broken phrase, and not the good text after it.

use super::reading::Prober;
use crate::tables::{INVALID, Terminal, Traits};
use crate::tokens::Token;

/// The first token of an ending at the end of a line, or a hole for some tokens.
pub(super) const FINISH: u32 = 8;
/// Each further token of an ending, at the end of a line and elsewhere.
pub(super) const FINISH_LINE: u32 = 2;
pub(super) const FINISH_INSIDE_LINE: u32 = 5;

/// The least that any other inserted token costs.
pub(super) const INSERT: u32 = 10;
/// What is left of that if the token takes the place of one that was deleted.
pub(super) const REPLACE: u32 = 3;

/// Deleting a stray character or an indent, which is the least that a removal costs.
pub(super) const REMOVE_NOTHING_OF_WORTH: u32 = 6;

/// Beginning at the end of a suspect line, or anywhere else before the error.
pub(super) const BACK_TO_LINE_END: u32 = 1;
pub(super) const BACK: u32 = 4;
/// Going back costs one more for every so many tokens.
pub(super) const TOKENS_BACK: usize = 8;

/// Going on with more edits after some tokens have passed.
pub(super) const ANOTHER_PLACE: u32 = 6;
/// A line whose margin does not fit its debt.
pub(super) const MISFIT: u32 = 15;
/// A deeper line that supplies a value for the one before.
pub(super) const DANGLING: u32 = 8;
/// Meeting an error that another repair gets past.
pub(super) const LATER_ERROR: u32 = 30;
/// Removing the end of one line or statement together with the start of the next. It is as much as
/// a later error, so that this never pays as a way to hide one.
const JOINING: u32 = LATER_ERROR;

/// Where tokens go that are taken out.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Removal {
    Delete,
    /// Into an `error` alternative.
    Hole,
}

/// What inserting `terminal` costs beyond [`INSERT`]. A comma is forgotten more often than a `+`.
pub(super) fn oddity(prober: &Prober<'_, '_>, terminal: Terminal) -> u32 {
    let traits = prober.tables.traits(terminal);
    let is_plain = !traits.is_punctuation() || traits.has(Traits::SEPARATOR | Traits::TERMINATOR);
    u32::from(!is_plain) + u32::from(traits.has(Traits::OPERATOR))
}

/// What it costs to take out `token`, right after `previous` if that was taken out too.
pub(super) fn removing(
    prober: &Prober<'_, '_>,
    removal: Removal,
    previous: Option<Token>,
    token: Token,
) -> u32 {
    let is_unread = prober.is_from_error_on(token);
    let traits = prober.traits(token);
    let is_indent = token.span.is_empty() && !traits.has(Traits::TERMINATOR);
    let begins_line = prober.margin(token).is_some();

    let mut cost = match (removal, previous) {
        (Removal::Delete, None) if token.terminal == INVALID || is_indent => {
            REMOVE_NOTHING_OF_WORTH
        }
        (Removal::Delete, None) => 12,
        (Removal::Hole, None) if token.terminal == INVALID => FINISH,
        (Removal::Hole, None) => FINISH + 2 + u32::from(is_unread),
        (_, Some(_)) if token.terminal == INVALID => 1,
        (Removal::Delete, Some(_)) => 4 + 4 * u32::from(is_unread),
        (Removal::Hole, Some(_)) => 2 + u32::from(is_unread),
    };

    // A keyword like `let`, or a new line, is most likely the start of something that is right.
    let is_keyword = traits.is_punctuation() && traits.has(Traits::WORD);
    let begins_phrase = traits.has(Traits::STARTER) && (is_keyword || begins_line);
    if is_unread && begins_phrase {
        cost += 6;
    }

    if let Some(previous) = previous
        && !prober.is_layout(token)
        && (begins_line || prober.traits(previous).has(Traits::TERMINATOR))
    {
        cost += JOINING;
    }
    cost
}
