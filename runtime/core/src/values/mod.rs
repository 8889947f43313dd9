//! What trees hold beside the user's own values. This layer depends on no other.

mod child;
mod span;

pub use child::{Child, Debris, Subtree};
pub use span::{Mark, Span, Spanned};
