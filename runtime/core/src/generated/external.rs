//! Tokens from the caller's lexer. They are collected first, since finding an exact error reads
//! them a second time.

use crate::tables::Terminal;
use crate::tokens::TokenSlice;
use crate::tokens::{END, INVALID, Token, TokenStream};
use crate::values::Span;
use alloc::vec::Vec;
use core::ops::Range;

/// The kind and place of each token, ending in `END`, and the tokens themselves by ordinal.
pub fn collect_tokens<T, E>(
    input: impl IntoIterator<Item = (Result<T, E>, Range<usize>)>,
    terminal_of: impl Fn(&T) -> u32,
) -> (Vec<Token>, Vec<Option<T>>) {
    let (mut tokens, mut payloads, mut end) = (Vec::new(), Vec::new(), 0);
    for (outcome, range) in input {
        let payload = outcome.ok();
        // More tokens than can be numbered are refused, and not confused with earlier ones.
        let ordinal = u32::try_from(tokens.len());
        let terminal = payload
            .as_ref()
            .filter(|_| ordinal.is_ok())
            .map_or(INVALID, |payload| Terminal(terminal_of(payload)));
        end = range.end;
        tokens.push(Token {
            terminal,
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
