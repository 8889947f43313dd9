//! Runs a [`Builder`] from the tables, and asks the layers below when a parse stops.

mod builder;
mod choices;
mod guard;
mod machine;
mod salvage;

pub use builder::{Builder, Stop};
pub use guard::Guard;
pub(crate) use guard::first_error;
pub use machine::Start;
pub(crate) use machine::{drive, drive_automaton};
pub(crate) use salvage::Salvager;
