//! What trees hold beside the user's own values. This layer depends on no other.

mod child;
mod lines;
mod span;

pub use child::{Child, Debris, Subtree};
pub use lines::Lines;
pub(crate) use lines::{Location, first_character};
pub use span::{Mark, Span, Spanned};
