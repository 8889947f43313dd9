//! Tokens from the caller's lexer. They are collected first, since finding an exact error reads
//! them a second time.

use crate::tables::Terminal;
use crate::tokens::TokenSlice;
use crate::tokens::{END, INVALID, Token, TokenStream};
use crate::values::Span;
use alloc::vec::Vec;
use core::ops::Range;

/// The kind and place of each token, ending in `END`, and the tokens themselves by ordinal.
///
/// `classify` gives a token's terminal, and hands the token back.
pub fn collect_tokens<T, E>(
    input: impl IntoIterator<Item = (Result<T, E>, Range<usize>)>,
    mut classify: impl FnMut(T) -> (u32, T),
) -> (Vec<Token>, Vec<Option<T>>) {
    let mut tokens = Vec::new();
    let mut payloads = Vec::new();
    let mut end = 0;
    for (outcome, range) in input {
        // More tokens than can be numbered are refused, and not confused with earlier ones.
        let ordinal = u32::try_from(tokens.len()).ok();
        let (terminal, payload) = ordinal.and(outcome.ok()).map(&mut classify).unzip();

        end = range.end;
        tokens.push(Token {
            terminal: terminal.map_or(INVALID, Terminal),
            ordinal: ordinal.unwrap_or(0),
            span: range.into(),
        });
        payloads.push(payload);
    }

    tokens.push(Token {
        terminal: END,
        ordinal: 0,
        span: Span { start: end, end },
    });
    (tokens, payloads)
}

/// Takes the next token if it is `terminal`.
#[inline]
pub fn take_token(tokens: &mut TokenSlice<'_>, terminal: u32) -> Option<Token> {
    (tokens.peek(0).0 == terminal).then(|| tokens.advance())
}
