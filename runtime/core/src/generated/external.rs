//! Tokens from the caller's lexer. They are collected first, since finding an exact error reads
//! them a second time.

use crate::judge::error::{Error, ErrorKind};
use crate::tables::Terminal;
use crate::tokens::TokenSlice;
use crate::tokens::{END, INVALID, Token, TokenStream};
use crate::values::Span;
use alloc::{boxed::Box, vec::Vec};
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

/// What the caller's lexer gave in place of tokens, in order, for a grammar with `#[error]`.
#[derive(Default)]
pub struct LexerErrors(Vec<LexerError>);

struct LexerError {
    span: Span,
    error: Box<dyn core::error::Error + Send + Sync>,
}

impl LexerErrors {
    /// Passes on the tokens of `input`, and keeps its errors.
    pub fn watch<T, E: Into<Box<dyn core::error::Error + Send + Sync>>>(
        &mut self,
        input: impl IntoIterator<Item = (Result<T, E>, Range<usize>)>,
    ) -> impl Iterator<Item = (Result<T, ()>, Range<usize>)> {
        input.into_iter().map(|(outcome, range)| {
            let span = range.clone().into();
            let keep = |error: E| {
                self.0.push(LexerError {
                    span,
                    error: error.into(),
                })
            };
            (outcome.map_err(keep), range)
        })
    }

    /// Gives each of `errors` that is at one of the lexer's own its words and its cause.
    #[cold]
    fn explain(self, errors: &mut [Error]) {
        // Both lists are in the order of the input, but recovery may pass over some of ours.
        let mut kept = self.0.into_iter().peekable();
        for error in errors
            .iter_mut()
            .filter(|error| error.kind() == ErrorKind::InvalidToken)
        {
            let span = error.span();
            while kept
                .next_if(|it| it.span.start <= span.start && it.span != span)
                .is_some()
            {}
            if let Some(found) = kept.next_if(|it| it.span == span) {
                error.set_cause(found.error);
            }
        }
    }
}

/// What a parse function returns.
pub trait WithErrors {
    /// The same, with the lexer's own errors in place of the mere news of an invalid token.
    #[must_use]
    fn with_causes(self, causes: LexerErrors) -> Self;
}

impl<T> WithErrors for Result<T, Error> {
    fn with_causes(mut self, causes: LexerErrors) -> Self {
        if let Err(error) = &mut self {
            causes.explain(core::slice::from_mut(error));
        }
        self
    }
}

impl<T> WithErrors for (Option<T>, Vec<Error>) {
    fn with_causes(mut self, causes: LexerErrors) -> Self {
        causes.explain(&mut self.1);
        self
    }
}
