//! Steps a parser through its tables, with no actions.
//!
//! There are two ways to do so. [`deterministic`] follows one configuration, and asks someone to
//! make each decision that the next token leaves open. A [`Graph`] follows every outcome of such a
//! decision at once. A [`Survey`] reads a whole input in the first way, and uses the second to make
//! its decisions and to find where exactly an error lies.

mod adaptive;
mod checkpoints;
mod completion;
mod decider;
pub(crate) mod deterministic;
mod graph;
mod guided_stack;
mod history;
mod map;
mod nesting;
mod packrat;
mod progress;
mod scout;
mod shortcuts;
mod site;
mod spot;
mod stream;
mod survey;
mod unbounded;
mod window;

pub(crate) use completion::{Completer, Leg, NEVER};
pub(crate) use decider::{Decider, Terminals};
pub(crate) use graph::{Graph, Thread};
pub(crate) use guided_stack::{GuidedStack, Silence};
pub(crate) use map::{Map, mix};
pub(crate) use nesting::Nesting;
pub(crate) use shortcuts::{Landing, Reduced, Shortcuts};
pub(crate) use site::Site;
pub(crate) use spot::Spot;
pub(crate) use stream::ScoutedTokens;
pub(crate) use survey::{HINDSIGHT, Survey};
pub(crate) use window::Window;
