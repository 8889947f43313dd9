//! Makes the macro's tokens fit to be printed.
//!
//! The author's tokens have places in the grammar file and ours have none, which tells them apart.

use super::verbatim::{self, Verbatim};
use proc_macro2::{Delimiter, Group, Ident, Literal, Span, TokenStream, TokenTree};
use quote::quote;
use sentential_compiler::language::{Ending, Language};
use std::collections::HashMap;

/// The parameters of ours that hygiene keeps apart from an extra argument of the same name.
const HYGIENIC: [&str; 2] = ["input", "arena"];

/// A byte string of ours that is longer than this is cut into lines.
const LONGEST_LITERAL: usize = 60;

pub struct Adapter<'a> {
    source: &'a str,
    language: &'a Language,
    /// What each piece of the author's code belongs to, by the offset of its opening brace.
    owners: HashMap<usize, String>,
    /// What the placeholders stand for.
    pub set_aside: Vec<Verbatim>,
}

impl<'a> Adapter<'a> {
    pub fn new(source: &'a str, language: &'a Language) -> Self {
        let mut owners = HashMap::new();
        for (id, alternative) in language.alternatives() {
            if let Ending::Action(action) = &alternative.ending {
                let rule = &language.rule(id.rule).name;
                let symbols = language.alternative_text(alternative);

                // The uses of a template share their actions, and the first one names them.
                let start = action.block.span().byte_range().start;
                owners
                    .entry(start)
                    .or_insert(format!("{rule} ::= {symbols}"));
            }
        }

        for token in &language.tokens {
            if let Some(conversion) = &token.conversion {
                let start = conversion.block.span().byte_range().start;
                owners.insert(start, format!("token {}", token.name));
            }
        }

        Self {
            source,
            language,
            owners,
            set_aside: Vec::new(),
        }
    }

    pub fn adapt(&mut self, tokens: TokenStream) -> TokenStream {
        let trees: Vec<_> = tokens.into_iter().collect();
        let mut adapted = TokenStream::new();

        let mut position = 0;
        while position < trees.len() {
            if let Some(lines) = documentation(&trees[position..]) {
                adapted.extend(lines);
                position += 2;
                continue;
            }

            let (before, rest) = trees.split_at(position);
            adapted.extend([match &rest[0] {
                TokenTree::Group(group) => self.group(group).into(),
                TokenTree::Ident(name) => self.name(before, name, &rest[1..]).into(),
                TokenTree::Literal(literal) => self.literal(literal),
                mark => mark.clone(),
            }]);
            position += 1;
        }
        adapted
    }

    fn group(&mut self, group: &Group) -> Group {
        let mut inside = self.adapt(group.stream());
        if group.delimiter() == Delimiter::Brace
            && !is_ours(group.span())
            && let Some(owner) = self.owners.get(&group.span().byte_range().start)
        {
            // Statements of ours may come before the author's, and each ends in a `;` of ours.
            let trees: Vec<_> = inside.clone().into_iter().collect();
            let last = trees
                .iter()
                .rposition(|tree| is_mark(tree, ';') && is_ours(tree.span()));
            let (prelude, code) = trees.split_at(last.map_or(0, |last| last + 1));

            if let Some(lines) = verbatim::code(self.source, group.span(), code, owner) {
                let placeholder = self.set_aside(lines);
                inside = quote!(#(#prelude)* #placeholder;);
            }
        }

        let mut adapted = Group::new(group.delimiter(), inside);
        adapted.set_span(group.span());
        adapted
    }

    fn name(&self, before: &[TokenTree], name: &Ident, after: &[TokenTree]) -> Ident {
        let header = &self.language.header;
        let is_field = before.last().is_some_and(|last| is_mark(last, '.'));
        let clashes = HYGIENIC.iter().any(|ours| name == ours)
            && header
                .arguments
                .iter()
                .any(|argument| argument.name == *name);
        if clashes && is_ours(name.span()) && !is_field {
            return Ident::new(&format!("__own_{name}"), name.span());
        }

        // The grammar's own paths into `sentential` must lead to the runtime too. Under `#[crate]`,
        // the author has said what that is called.
        let starts_path = name == "sentential" && starts_with_colons(after) && !is_in_path(before);
        if starts_path && self.language.options.runtime.is_none() {
            return Ident::new("sentential_runtime", name.span());
        }
        name.clone()
    }

    fn literal(&mut self, literal: &Literal) -> TokenTree {
        let text = literal.to_string();
        if is_ours(literal.span()) && text.starts_with("b\"") && text.len() > LONGEST_LITERAL {
            return self.set_aside(Verbatim::Bytes(text)).into();
        }
        literal.clone().into()
    }

    fn set_aside(&mut self, part: Verbatim) -> Ident {
        self.set_aside.push(part);
        verbatim::placeholder(self.set_aside.len() - 1)
    }
}

/// If `trees` start with a doc attribute of ours, one for each of its lines. Those are printed as
/// `///` comments.
fn documentation(trees: &[TokenTree]) -> Option<TokenStream> {
    let [hash, TokenTree::Group(attribute), ..] = trees else {
        return None;
    };
    if !is_mark(hash, '#') || !is_ours(attribute.span()) {
        return None;
    }

    let inside: Vec<_> = attribute.stream().into_iter().collect();
    let text = match &inside[..] {
        [TokenTree::Ident(name), _, TokenTree::Literal(text)] if name == "doc" => text,
        _ => return None,
    };
    let syn::Lit::Str(text) = syn::Lit::new(text.clone()) else {
        return None;
    };

    // A doc comment has its space already.
    let text = text.value();
    let space = if text.starts_with(' ') { "" } else { " " };
    let lines = text.split('\n').map(|line| format!("{space}{line}"));
    Some(quote!(#(#[doc = #lines])*))
}

pub fn is_ours(span: Span) -> bool {
    span.byte_range().is_empty()
}

fn is_mark(tree: &TokenTree, mark: char) -> bool {
    matches!(tree, TokenTree::Punct(punct) if punct.as_char() == mark)
}

fn starts_with_colons(trees: &[TokenTree]) -> bool {
    matches!(trees, [first, second, ..] if is_mark(first, ':') && is_mark(second, ':'))
}

/// Whether the name after `before` is a later part of a path, as it is after `crate::`.
fn is_in_path(before: &[TokenTree]) -> bool {
    let [.., TokenTree::Ident(previous), _, _] = before else {
        return false;
    };

    // After a keyword such as `use`, the colons begin a path.
    let is_segment = syn::parse2::<syn::PathSegment>(quote!(#previous)).is_ok();
    starts_with_colons(&before[before.len() - 2..]) && is_segment
}
