//! Turns text into tokens with logos, and then its layout into tokens too, by Python's rules.

use logos::Logos;
use std::fmt;
use std::ops::Range;

#[derive(Logos, Clone, Copy, Debug, PartialEq)]
#[logos(error = Fault)]
#[logos(skip r"[ \t\r\u{feff}]+")]
#[logos(skip(r"#[^\n]*", allow_greedy = true))]
pub enum Token<'src> {
    #[regex(r"[_\p{XID_Start}]\p{XID_Continue}*")]
    Name(&'src str),
    #[regex(r"-?[0-9]+(\.[0-9]+)?")]
    Number(&'src str),
    #[regex(r#""[^"\n]*""#)]
    Text(&'src str),
    #[token(":")]
    Colon,
    #[token("=")]
    Equals,
    #[token(",")]
    Comma,
    #[token("[")]
    Open,
    #[token("]")]
    Close,
    #[token("\n")]
    Newline,
    Indent,
    Dedent,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Fault {
    #[default]
    NoToken,
    Misaligned,
}

impl fmt::Display for Fault {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(match self {
            Self::NoToken => "this is not a name, a number or a closed string",
            Self::Misaligned => {
                "this line's indentation matches no enclosing block; check its tabs and spaces"
            }
        })
    }
}

/// Every line with tokens ends in `Newline`, and every `Indent` has its `Dedent`. Inside brackets,
/// layout is free.
pub fn tokens(text: &str) -> Vec<(Result<Token<'_>, Fault>, Range<usize>)> {
    let mut tokens = Vec::new();
    // The indentation of each open block. Each starts with the one before, so a tab never has to
    // have a width.
    let mut margins: Vec<&str> = Vec::new();
    let mut open_brackets = 0_usize;
    // Where the current line starts, until it has a token.
    let mut line_start = Some(0);
    for (token, span) in Token::lexer(text).spanned() {
        if token == Ok(Token::Newline) {
            if open_brackets == 0 && line_start.replace(span.end).is_none() {
                tokens.push((token, span));
            }
            continue;
        }
        if let Some(start) = line_start.take() {
            let margin = text[start..span.start].trim_start_matches('\u{feff}');
            let here = span.start..span.start;
            let innermost = margins.last().copied().unwrap_or_default();
            if margin.len() > innermost.len() && margin.starts_with(innermost) {
                margins.push(margin);
                tokens.push((Ok(Token::Indent), here));
            } else if margin.is_empty() || margins.contains(&margin) {
                while margins.pop_if(|open| *open != margin).is_some() {
                    tokens.push((Ok(Token::Dedent), here.clone()));
                }
            } else {
                tokens.push((Err(Fault::Misaligned), start..span.start));
            }
        }
        match token {
            Ok(Token::Open) => open_brackets += 1,
            Ok(Token::Close) => open_brackets = open_brackets.saturating_sub(1),
            _ => {}
        }
        tokens.push((token, span));
    }
    if open_brackets == 0 {
        let last_line = line_start.is_none().then_some(Token::Newline);
        let closing = last_line
            .into_iter()
            .chain(margins.iter().map(|_| Token::Dedent));
        tokens.extend(closing.map(|token| (Ok(token), text.len()..text.len())));
    }
    tokens
}
