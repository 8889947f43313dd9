//! What generated parsers have in common, so that it is written, read and compiled once.

mod actions;
mod byte_runs;
mod cold;
mod contextual;
mod cursor;
mod external;
mod guided;
mod lists;
mod partial;
mod prefix;
mod scouted;
mod stacks;
mod tables;
mod version;

pub use actions::{
    AnyConversion, AnyOutcome, Conversion, Failure, LendMut, Lent, Outcome, Utf8, attempt,
};
pub use cold::{recover, run, run_automaton, survey};
pub use contextual::ContextualCursor;
pub use cursor::{Cursor, END, INVALID, Lexeme, MODAL_SKIP, Scan};
pub use external::{LexerErrors, WithErrors, collect_tokens, take_token};
pub use guided::{Guide, GuidedCursor, Outlooks};
pub use lists::{Gather, no_items, with_item};
pub use partial::{Discard, parse_partial, salvage};
pub use prefix::parse_prefix;
pub use scouted::ScoutedCursor;
pub use stacks::{StackLimit, States, pop, push, wrong_value};
pub use tables::{Event, events};
pub use version::is_version;
