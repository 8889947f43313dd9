//! Half-typed input: partial values and trees, messages, and places.

mod indentation;
mod limits;
mod messages;
mod miette;
mod values;

use sentential::Tree;
use sentential_tests::suite;

/// All that `tree` holds, put together again.
fn text_of(tree: &Tree) -> Vec<u8> {
    let pieces = tree
        .leaves()
        .flat_map(|leaf| [leaf.skipped(), leaf.bytes()]);
    pieces.chain([tree.trailing()]).collect::<Vec<_>>().concat()
}
