//! sentential with no options. The other parsers are in a crate of their own, so that this one's
//! build cost is fair.

mod grammars;

json_grammar!();
mini_grammar!();
