//! The parts of an expansion that go around the formatter: the author's code, which keeps its
//! comments and its lines so that it reads as written in a debugger, and long tables.

use super::adapt::is_ours;
use proc_macro2::{Ident, Span, TokenStream, TokenTree};
use sentential_compiler::diagnostic::{self, Replacement};
use std::ops::Range;

const PLACEHOLDER: &str = "__sentential_verbatim_";

/// About how many columns of a byte string go on a line.
const BYTES_WIDTH: usize = 80;

/// What a placeholder stands for.
pub enum Verbatim {
    /// Code, whose placeholder is a statement.
    Code(Vec<CodeLine>),
    /// The text of a byte string, whose placeholder is an expression.
    Bytes(String),
}

pub struct CodeLine {
    text: String,
    /// Whether it begins inside a string, whose value would change if it were indented.
    is_fixed: bool,
}

pub fn placeholder(number: usize) -> Ident {
    Ident::new(&format!("{PLACEHOLDER}{number}"), Span::call_site())
}

/// The text between the braces at `block`, under a comment that names its `owner`. It is `None` if
/// that text cannot be made to say just what `tokens` do, and then they are formatted instead.
pub fn code(source: &str, block: Span, tokens: &[TokenTree], owner: &str) -> Option<Verbatim> {
    let tokens: TokenStream = tokens.iter().cloned().collect();
    let block = block.byte_range();
    let inside = block.start + 1..block.end - 1;

    let text = with_new_names(source, inside, &tokens)?;
    let read: TokenStream = text.parse().ok()?;
    if spelling(&read) != spelling(&tokens) {
        return None;
    }

    let mut lines = Vec::new();
    for line in owner.lines() {
        lines.push(CodeLine {
            text: format!("// {line}"),
            is_fixed: false,
        });
    }
    lines.extend(unindented(&text, &read));
    Some(Verbatim::Code(lines))
}

/// A part of `source`, with the names that `tokens` have changed: `__span` for `span!()`, say.
fn with_new_names(source: &str, part: Range<usize>, tokens: &TokenStream) -> Option<String> {
    let text = &source[part.clone()];
    let mut replacements = Vec::new();

    for leaf in leaves(tokens) {
        let place = leaf.span().byte_range();
        if !matches!(leaf, TokenTree::Ident(_)) || is_ours(leaf.span()) {
            continue;
        }

        let mut range = place.start.checked_sub(part.start)?..place.end - part.start;
        let name = leaf.to_string();
        if *text.get(range.clone())? == name {
            continue;
        }

        // The rest of a macro call goes with its name.
        let rest = &text[range.end..];
        if rest.trim_start().starts_with('!') {
            range.end += rest.find([')', ']', '}'])? + 1;
        }
        replacements.push(Replacement { range, text: name });
    }

    let is_in_order = replacements.is_sorted_by(|one, next| one.range.end <= next.range.start);
    is_in_order.then(|| diagnostic::replace(text, &replacements))
}

/// The lines of `text` without the indentation that they share. `tokens` were read from it.
fn unindented(text: &str, tokens: &TokenStream) -> Vec<CodeLine> {
    let mut lines: Vec<_> = text
        .split('\n')
        .map(|line| CodeLine {
            text: line.to_owned(),
            is_fixed: false,
        })
        .collect();
    for leaf in leaves(tokens) {
        // Spans count lines from 1, so these are the lines after its first.
        for line in &mut lines[leaf.span().start().line..leaf.span().end().line] {
            line.is_fixed = true;
        }
    }

    // The first line starts after the brace, and the last ends before the other one.
    let last = lines.len() - 1;
    lines[0].text = lines[0].text.trim_start().to_owned();
    lines[last].text = lines[last].text.trim_end().to_owned();

    let indentation = |line: &CodeLine| {
        line.text
            .bytes()
            .take_while(u8::is_ascii_whitespace)
            .count()
    };
    let shared = lines[1..]
        .iter()
        .filter(|line| !line.is_fixed && !line.text.trim().is_empty())
        .map(indentation)
        .min()
        .unwrap_or(0);
    for line in lines[1..].iter_mut().filter(|line| !line.is_fixed) {
        line.text.drain(..shared.min(indentation(line)));
    }

    lines.pop_if(|line| line.text.is_empty());
    if lines.first().is_some_and(|line| line.text.is_empty()) {
        lines.remove(0);
    }
    lines
}

/// The tokens that are not brackets, at any depth and in order.
fn leaves(tokens: &TokenStream) -> Vec<TokenTree> {
    let mut found = Vec::new();
    for tree in tokens.clone() {
        match tree {
            TokenTree::Group(group) => found.extend(leaves(&group.stream())),
            leaf => found.push(leaf),
        }
    }
    found
}

/// What `tokens` say, however their marks are spaced.
fn spelling(tokens: &TokenStream) -> String {
    tokens.to_string().replace(' ', "")
}

/// `formatted` with each placeholder replaced by its part.
pub fn restore(formatted: &str, parts: &[Verbatim]) -> String {
    let mut text = String::new();
    for line in formatted.lines() {
        let indentation = &line[..line.len() - line.trim_start().len()];

        let mut rest = line;
        while let Some((before, part, after)) = find_placeholder(rest, parts) {
            text += before;
            rest = after;
            match part {
                Verbatim::Bytes(literal) => text += &wrapped(literal, indentation),
                Verbatim::Code(lines) => {
                    text += indented(lines, indentation).trim_start();
                    rest = after.strip_prefix(';').unwrap_or(after);
                }
            }
        }

        text += rest;
        text += "\n";
    }
    text
}

/// The text before the first placeholder, its part, and the text after it.
fn find_placeholder<'a>(
    line: &'a str,
    parts: &'a [Verbatim],
) -> Option<(&'a str, &'a Verbatim, &'a str)> {
    let (before, rest) = line.split_once(PLACEHOLDER)?;
    let digits = rest.bytes().take_while(u8::is_ascii_digit).count();
    let part = parts.get(rest[..digits].parse::<usize>().ok()?)?;
    Some((before, part, &rest[digits..]))
}

fn indented(lines: &[CodeLine], indentation: &str) -> String {
    let lines = lines.iter().map(|CodeLine { text, is_fixed }| {
        if *is_fixed || text.is_empty() {
            text.clone()
        } else {
            format!("{indentation}{text}")
        }
    });
    lines.collect::<Vec<_>>().join("\n")
}

/// A byte string over several lines. A backslash at the end of one skips the spaces after it.
fn wrapped(literal: &str, indentation: &str) -> String {
    let mut text = String::new();
    let mut width = 0;

    let mut rest = literal;
    while !rest.is_empty() {
        let length = match rest.as_bytes() {
            [b'\\', b'x', ..] => 4,
            [b'\\', ..] => 2,
            _ => 1,
        };
        let (byte, after) = rest.split_at(length);
        if width >= BYTES_WIDTH && byte != " " {
            text += &format!("\\\n{indentation}  ");
            width = 0;
        }

        text += byte;
        width += length;
        rest = after;
    }
    text
}
