//! Diagnostics about single rules.

use super::LexRule;
use super::dfa::MAX_STATES;
use crate::diagnostic::{Diagnostic, Diagnostics};

/// The error for an automaton that outgrew its budget.
pub(super) fn too_large(rule: &LexRule) -> Diagnostic {
    let headline = format!("{} makes the lexer too large", rule.label());
    Diagnostic::error(rule.place, headline)
        .with_detail(format!(
            "its automaton is over the budget, which allows up to {MAX_STATES} states"
        ))
        .with_detail(
            "a large count such as `{1000}` does this, \
             and so does a count after a repetition that it overlaps",
        )
        .with_help("write `+` or `*` for the count, and check the length in `=>? { … }`")
        .with_help(
            "or match how the token opens, and leave the rest to a function: \
             `token T = r\"…\" with scan;`",
        )
}

/// Warns of a declared literal that was probably meant as a pattern.
pub(super) fn forgotten_prefix(rule: &LexRule, diagnostics: &mut Diagnostics) {
    let Some(Ok(text)) = rule.literal().map(std::str::from_utf8) else {
        return;
    };
    // A token with no name is called by its literal, and is what it seems to be.
    let is_nameless = rule.terminal.is_some() && rule.name.ends_with(['"', '\'']);
    if is_nameless
        || !has_pattern_idiom(text.as_bytes())
        || regex_syntax::ast::parse::Parser::new().parse(text).is_err()
    {
        return;
    }

    let pattern = text
        .replace('\t', r"\t")
        .replace('\n', r"\n")
        .replace('\r', r"\r");
    let escaped = regex_syntax::escape(text);
    let fence = if pattern.contains('"') { "#" } else { "" };

    let headline = format!("the literal {text:?} looks like a pattern");
    let warning = Diagnostic::warning(rule.place, headline)
        .with_detail("without `r`, it matches only these very characters")
        .with_help(format!(
            "for a pattern, write `r{fence}\"{pattern}\"{fence}`"
        ))
        .with_help(format!(
            "if the characters are meant, write `r{fence}\"{escaped}\"{fence}`"
        ));
    diagnostics.push(warning);
}

/// Whether `text` holds something that is common in patterns and rare in literals.
fn has_pattern_idiom(text: &[u8]) -> bool {
    (0..text.len()).any(|at| match text[at..] {
        // `\d`, but not `\documentclass`.
        [b'\\', class, ref rest @ ..] if b"dswDSW".contains(&class) => {
            !rest.first().is_some_and(u8::is_ascii_alphabetic)
        }
        [b'\\', b'p', b'{', ..] | [b'[', b'^', _, _, ..] => true,
        // A range between brackets.
        [low, b'-', high, ref rest @ ..] => {
            low.is_ascii_alphanumeric()
                && high.is_ascii_alphanumeric()
                && text[..at].contains(&b'[')
                && rest.contains(&b']')
        }
        // A repeated class or dot, but not the operators `.*` and `..+`.
        [b']' | b'.', b'+' | b'*', ..] => at > 0 && text[at - 1] != b'.',
        [b' ' | b'\t' | b'\n', b'+' | b'*'] => text[..at].iter().all(u8::is_ascii_whitespace),
        _ => false,
    })
}
