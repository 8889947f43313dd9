//! Top-down parsers. Every construction yields the same [`Plan`].

mod plan;

pub use plan::{Case, Conflict, Corner, Method, Plan, Routine, RoutineId, Step, StepId};
