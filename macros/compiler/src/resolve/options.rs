//! Options and features that cannot go together.

use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::language::Ending;
use crate::syntax::{External, File};
use proc_macro2::{Span, TokenStream, TokenTree};

pub(super) fn check_options(file: &File, diagnostics: &mut Diagnostics) {
    let options = &file.options;
    if !file.incomplete && file.rules.iter().all(|rule| !rule.parameters.is_empty()) {
        let error = Diagnostic::error(file.header.place(), "this grammar has no rule");
        diagnostics
            .push(error.with_help("add one, such as `pub greeting ::= \"hello\" \"world\";`"));
    }
    for &(mark, place) in file
        .ordered
        .iter()
        .filter(|_| !options.parser.is_peg() && !file.incomplete)
    {
        let (meaning, otherwise) = match mark {
            '/' => (
                "is ordered choice: the first alternative that matches wins",
                "separate alternatives with `|`",
            ),
            '&' => (
                "tests that a symbol comes next, without reading it",
                "remove the test",
            ),
            _ => (
                "tests that a symbol does not come next",
                "remove the test; `#[greedy]` settles a dangling `else`",
            ),
        };
        let error = Diagnostic::error(place, format!("`{mark}` needs `#[parser(peg)]`"))
            .with_detail(format!("`{mark}` {meaning}"))
            .with_help(format!("put `#[parser(peg)]` before `mod`, or {otherwise}"));
        diagnostics
            .push(error.with_help(format!("to match this character, quote it: `\"{mark}\"`")));
    }
    let in_default_mode =
        |mode: Option<usize>| mode.is_none_or(|block| file.modes[block].text == "default");
    let declared = |default_skips_only: bool| {
        let declarations = file.tokens.iter().filter(move |token| {
            !default_skips_only || token.skipped && in_default_mode(token.mode)
        });
        declarations.filter_map(|token| Some(token.text.as_ref()?.place))
    };
    if let (Some(no_skip), Some(skip)) = (options.no_skip, declared(true).next()) {
        let error = Diagnostic::error(skip, "`skip` contradicts `#[no_skip]`")
            .with_related(no_skip, "`#[no_skip]` is here");
        diagnostics
            .push(error.with_help("remove `#[no_skip]`: a `skip` already replaces the default"));
    }
    if let Some(external) = &file.external {
        check_external(file, external, diagnostics);
        for place in declared(false).chain(
            [options.bytes, options.ignore_case, options.no_skip]
                .into_iter()
                .flatten(),
        ) {
            let error = Diagnostic::error(
                place,
                "this is for the built-in lexer, which `tokens` replaces",
            )
            .with_related(external.place, "the `tokens` block is here");
            diagnostics.push(error.with_help("leave it to your own lexer, or remove the block"));
        }
    }
}

fn check_external(file: &File, external: &External, diagnostics: &mut Diagnostics) {
    for token in external.tokens.iter().filter(|token| token.ty.is_some()) {
        if find(
            token.pattern.clone(),
            &|trees| matches!(trees, [TokenTree::Ident(hole), ..] if hole == "_"),
        )
        .is_none()
        {
            let error = Diagnostic::error(
                token.atom.place(),
                format!("`{}` has a type but no value", token.atom.name()),
            );
            diagnostics.push(
                error.with_help("put `_` in its pattern where the value is, as in `Tok::Num(_)`"),
            );
        }
    }
    let is_text = |trees: &[TokenTree]| matches!(trees, [TokenTree::Ident(name), TokenTree::Punct(bang), TokenTree::Group(_), ..] if name == "text" && bang.as_char() == '!');
    for alternative in file.rules.iter().flat_map(|rule| &rule.alternatives) {
        if let Ending::Action(action) = &alternative.ending
            && let Some(place) = find(action.block.stream(), &is_text)
        {
            let error = Diagnostic::error(
                place,
                "`text!()` needs the input, and with `tokens` the parser never sees it",
            );
            diagnostics.push(error.with_help(
                "pass the text as an extra argument, and slice it with `span!().range()`",
            ));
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
