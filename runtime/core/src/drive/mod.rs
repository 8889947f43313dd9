//! Runs a [`Builder`] from the tables, and asks the layers below when a parse stops.

mod builder;
mod guard;
mod machine;

pub use builder::{Builder, Stop};
pub(crate) use guard::first_error;
pub use guard::{Choices, Guard};
pub use machine::Start;
pub(crate) use machine::drive;
