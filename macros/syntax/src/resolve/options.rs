//! Options and features that cannot go together.

use crate::diagnostic::{Diagnostic, Diagnostics, Place};
use crate::language::Ending;
use crate::rust::TokenPattern;
use crate::syntax::{Expression, External, File, StateDeclaration, Term, TokenDeclaration};
use proc_macro2::{Span, TokenStream, TokenTree};

pub(super) fn check_options(file: &File, diagnostics: &mut Diagnostics) {
    // The rule or the `#[parser(peg)]` that these two miss may be in the part that was not read.
    if !file.incomplete {
        check_has_rule(file, diagnostics);
        check_ordered_marks(file, diagnostics);
    }
    check_no_skip(file, diagnostics);
    check_owned(file, diagnostics);

    if let Some(external) = &file.external {
        check_external_values(external, diagnostics);
        check_no_text(file, diagnostics);
        check_no_built_in_lexer(file, external, diagnostics);
    }
}

fn check_has_rule(file: &File, diagnostics: &mut Diagnostics) {
    if file.rules.iter().all(|rule| !rule.parameters.is_empty()) {
        let error = Diagnostic::error(file.header.place(), "this grammar has no rule")
            .with_help("add one, such as `pub greeting ::= \"hello\" \"world\";`");
        diagnostics.push(error);
    }
}

fn check_ordered_marks(file: &File, diagnostics: &mut Diagnostics) {
    if file.options.parser.is_peg() {
        return;
    }

    for &(mark, place) in &file.ordered {
        let (meaning, otherwise) = match mark {
            '/' => (
                "is ordered choice: the first alternative that matches wins",
                "separate alternatives with `|`",
            ),
            '&' => (
                "tests that a symbol comes next, without reading it",
                "remove the test",
            ),
            // Whether a `!` is allowed depends on what its operand turns out to be.
            _ => continue,
        };

        let error = Diagnostic::error(place, format!("`{mark}` needs `#[parser(peg)]`"))
            .with_detail(format!("`{mark}` {meaning}"))
            .with_help(format!("put `#[parser(peg)]` before `mod`, or {otherwise}"))
            .with_help(format!("to match this character, quote it: `\"{mark}\"`"));
        diagnostics.push(error);
    }
}

fn check_no_skip(file: &File, diagnostics: &mut Diagnostics) {
    let Some(no_skip) = file.options.no_skip else {
        return;
    };

    let is_default_skip = |token: &&TokenDeclaration| {
        token.skipped
            && token
                .mode
                .is_none_or(|block| file.modes[block].text == "default")
    };
    let mut skips = file.tokens.iter().filter(is_default_skip);
    if let Some(skip) = skips.find_map(|token| token.text.as_ref()) {
        let error = Diagnostic::error(skip.place, "`skip` contradicts `#[no_skip]`")
            .with_related(no_skip, "`#[no_skip]` is here")
            .with_help("remove `#[no_skip]`: a `skip` already replaces the default");
        diagnostics.push(error);
    }

    if let Some(StateDeclaration::Indentation { place, .. }) = file.state
        && !file.tokens.iter().any(|token| token.skipped)
    {
        let error = Diagnostic::error(place, "`indentation` needs line ends to be skipped")
            .with_detail("it finds lines and their depths in the text that is skipped")
            .with_related(no_skip, "with this, nothing is")
            .with_help(r#"remove `#[no_skip]`, and add a skip such as `skip r"\r?\n[ \t]*";`"#);
        diagnostics.push(error);
    }
}

fn check_no_built_in_lexer(file: &File, external: &External, diagnostics: &mut Diagnostics) {
    let options = &file.options;
    let texts = file.tokens.iter().flat_map(|token| &token.text);
    let lexer = options.lexer.map(|lexer| lexer.place);
    let lexer_options = [lexer, options.bytes, options.ignore_case, options.no_skip];

    let mut in_rules = Vec::new();
    for rule in &file.rules {
        in_rules.extend(rule.no_skip);
        for alternative in &rule.alternatives {
            in_rules.extend(alternative.no_skip);
            alternative
                .terms
                .iter()
                .for_each(|term| find_gap_conditions(term, &mut in_rules));
        }
    }

    for place in texts
        .map(|text| text.place)
        .chain(in_rules)
        .chain(lexer_options.into_iter().flatten())
    {
        let headline = "this is for the built-in lexer, which `tokens` replaces";
        let error = Diagnostic::error(place, headline)
            .with_related(external.place, "the `tokens` block is here")
            .with_help("leave it to your own lexer, or remove the block");
        diagnostics.push(error);
    }
}

/// Adds the place of each symbol in `term` that has `#[no_skip]` or `#[same_line]`.
fn find_gap_conditions(term: &Term, places: &mut Vec<Place>) {
    places.extend(term.gap.map(|_| term.place));

    let mut pending = vec![&term.expression];
    while let Some(expression) = pending.pop() {
        match expression {
            Expression::Group(choices) => {
                for term in choices.iter().flatten() {
                    find_gap_conditions(term, places);
                }
            }
            Expression::Repeat {
                item, separator, ..
            } => pending.extend([&**item].into_iter().chain(separator.as_deref())),
            Expression::Apply(_, arguments) => pending.extend(arguments),
            Expression::Optional(inner)
            | Expression::Spanned(inner)
            | Expression::Switched(inner, _)
            | Expression::Predicate { operand: inner, .. } => pending.push(inner),
            Expression::Atom(_) => {}
        }
    }
}

fn check_external_values(external: &External, diagnostics: &mut Diagnostics) {
    for token in external.tokens.iter().filter(|token| token.ty.is_some()) {
        let name = token.atom.name();
        let place = token.atom.place();
        match TokenPattern::new(&token.pattern).extraction() {
            Some(extraction) if !extraction.values.is_empty() => {}
            Some(_) => {
                let error = Diagnostic::error(place, format!("`{name}` has a type but no value"))
                    .with_help("put `_` in its pattern where the value is, as in `Tok::Num(_)`");
                diagnostics.push(error);
            }
            None => {
                let headline =
                    format!("the sides of a `|` give `{name}` different numbers of values");
                let error = Diagnostic::error(place, headline).with_help(
                    "each `_` is a value: write as many on each side, and `..` for the rest",
                );
                diagnostics.push(error);
            }
        }
    }
}

fn check_owned(file: &File, diagnostics: &mut Diagnostics) {
    if let (Some(owned), Some(arena)) = (file.options.owned, file.options.arena) {
        let error = Diagnostic::error(owned, "`#[owned]` contradicts `#[arena]`")
            .with_related(arena, "a tree in an arena borrows from it")
            .with_help("keep one");
        diagnostics.push(error);
    }
}

fn check_no_text(file: &File, diagnostics: &mut Diagnostics) {
    let calls_text = |trees: &[TokenTree]| match trees {
        [
            TokenTree::Ident(name),
            TokenTree::Punct(bang),
            TokenTree::Group(_),
            ..,
        ] => name == "text" && bang.as_char() == '!',
        _ => false,
    };

    for alternative in file.rules.iter().flat_map(|rule| &rule.alternatives) {
        if let Ending::Action(action) = &alternative.ending
            && let Some(place) = find(action.block.stream(), &calls_text)
        {
            let headline = "`text!()` needs the input, and with `tokens` the parser never sees it";
            let help = "pass the text as an extra argument, and slice it with `span!().range()`";
            diagnostics.push(Diagnostic::error(place, headline).with_help(help));
        }
    }
}

/// The first token, at any depth, at which a run of tokens that `starts` accepts begins.
fn find(tokens: TokenStream, starts: &dyn Fn(&[TokenTree]) -> bool) -> Option<Span> {
    let trees: Vec<_> = tokens.into_iter().collect();
    trees
        .iter()
        .enumerate()
        .find_map(|(index, tree)| match tree {
            TokenTree::Group(group) => find(group.stream(), starts),
            _ => starts(&trees[index..]).then(|| tree.span()),
        })
}
