//! Tells an action that lacks its `=>` from a repetition in braces.
//!
//! ```text
//! e: i32 ::= NUM | "(" e:e ")" { e };
//! ```
//!
//! As written, `{ e }` is any number of `e`, and the grammar is ambiguous. A report on that would
//! not help someone who comes from yacc. Braces like these can also be meant, so the grammar is
//! first checked as written. Only if it has errors which go away when the braces are read as an
//! action, is the missing `=>` reported in their place.

use crate::diagnostic::Diagnostic;
use crate::language::{Action, Ending};
use crate::syntax::File;

/// A grammar with `=>` before each pair of braces that may be an action.
pub(crate) struct WithArrows {
    pub file: File,
    /// One for each `=>` that was put in.
    pub errors: Vec<Diagnostic>,
}

/// Whether any braces in `file` may be an action.
pub(crate) fn may_be_missing(file: &File) -> bool {
    let mut alternatives = file.rules.iter().flat_map(|rule| &rule.alternatives);
    alternatives.any(|alternative| alternative.possible_action.is_some())
}

pub(crate) fn insert(file: &File) -> WithArrows {
    let mut file = file.clone();
    let mut errors = Vec::new();
    for alternative in file
        .rules
        .iter_mut()
        .flat_map(|rule| &mut rule.alternatives)
    {
        let Some(block) = alternative.possible_action.take() else {
            continue;
        };

        let error = Diagnostic::error(block.span(), "an action needs `=>` before it")
            .with_detail("braces on their own mean repetition")
            .with_help("write `=> { … }`")
            .with_help("if you do mean a repetition, write `( … )*`");
        errors.push(error);

        alternative.terms.pop();
        alternative.ending = Ending::Action(Action {
            block,
            fallible: false,
        });
    }
    WithArrows { file, errors }
}
