//! What must hold of any input, for any grammar.

use sentential::{Error, ErrorKind, Grammar, Tree};

/// Holds the cold path to what `parse` made of the same input.
pub fn agree(grammar: &Grammar, input: &[u8], failure: Option<Error>) {
    let facts = |error: &Error| (error.kind(), error.span(), error.expected().to_vec());
    let tree = grammar.tree(input);
    let syntax_error = tree.as_ref().err();
    match &failure {
        // The cold path runs neither actions nor conversions.
        Some(error) if std::error::Error::source(error).is_some() => {
            assert!(matches!(
                error.kind(),
                ErrorKind::Action | ErrorKind::InvalidToken
            ));
            assert!(syntax_error.is_none_or(|syntax| syntax.span().start >= error.span().start));
        }
        _ => assert_eq!(failure.as_ref().map(facts), syntax_error.map(facts)),
    }
    let mut errors = Vec::new();
    // Recovery from many errors costs a hundred times what the rest does, so only some inputs get
    // it.
    if input.len() < 200 && input.len().is_multiple_of(8) {
        errors = grammar.check(input);
        assert_eq!(errors.first().map(facts), syntax_error.map(facts));
        assert!(errors.is_sorted_by_key(|error| error.span().start));
        assert_eq!(text_of(&grammar.tree_partial(input).0), input);
    }
    for error in errors.iter().take(3).chain(syntax_error).chain(&failure) {
        assert!(error.span().end <= input.len() && !error.render("input", input).is_empty());
    }
    if let Ok(tree) = &tree {
        assert_eq!(text_of(tree), input);
    }
}

fn text_of(tree: &Tree) -> Vec<u8> {
    let pieces = tree
        .leaves()
        .flat_map(|leaf| [leaf.skipped(), leaf.bytes()]);
    pieces.chain([tree.trailing()]).collect::<Vec<_>>().concat()
}
