//! lalrpop fed by logos.

mod tokens;

use lalrpop_util::lalrpop_mod;
use logos::{Lexer, Logos};
use model::{describe, Func, Json};

lalrpop_mod!(json);
lalrpop_mod!(mini);

pub fn json(text: &str) -> Result<Json<'_>, String> {
    json::ValueParser::new()
        .parse(spanned(tokens::JsonToken::lexer(text)))
        .map_err(describe)
}

pub fn mini(text: &str) -> Result<Vec<Func<'_>>, String> {
    mini::ProgramParser::new()
        .parse(spanned(tokens::MiniToken::lexer(text)))
        .map_err(describe)
}

fn spanned<'a, T: Logos<'a> + 'a>(
    lexer: Lexer<'a, T>,
) -> impl Iterator<Item = Result<(usize, T, usize), usize>> + 'a {
    lexer.spanned().map(|(token, span)| match token {
        Ok(token) => Ok((span.start, token, span.end)),
        Err(_) => Err(span.start),
    })
}
