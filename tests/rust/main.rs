//! Grammars among the rest of Rust: macros, types, `cfg`, serde, and lexers of the caller's.

mod conditions;
mod external;
mod generics;
mod macros;
mod messages;
mod trees;

use sentential_tests::suite;
