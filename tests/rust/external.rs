//! Patterns and errors of the caller's lexer.

use crate::suite;
use std::ops::Range;

#[derive(Debug)]
pub enum Tok {
    Word(String),
    Dec(i64),
    Hex(i64),
    Pair { key: String, value: Option<u8> },
}

fn spanned<E>(tokens: Vec<Result<Tok, E>>) -> Vec<(Result<Tok, E>, Range<usize>)> {
    let placed = tokens.into_iter().enumerate();
    placed
        .map(|(index, token)| (token, 2 * index..2 * index + 1))
        .collect()
}

suite!(any_pattern {
    mod g(keyword: &str);
    tokens Tok {
        "or" = Tok::Word(word) if word == keyword,
        WORD: String = Tok::Word(word),
        BIG: i64 = Tok::Dec(n) | Tok::Hex(n) if n > 99,
        NUM: i64 = Tok::Dec(_) | Tok::Hex(_),
        SET: u8 = Tok::Pair { key, value: Option::<u8>::Some(_) } if !key.is_empty(),
    }
    pub either ::= item+ % "or";
    item ::= WORD | BIG | NUM | SET;
} {
    let word = |text: &str| Ok::<_, ()>(Tok::Word(text.to_owned()));
    let pair = |key: &str| Ok(Tok::Pair { key: key.to_owned(), value: Some(3) });
    let items = [Ok(Tok::Dec(1)), Ok(Tok::Hex(2)), Ok(Tok::Hex(100)), word("and"), pair("k")];
    let tokens = items.into_iter().flat_map(|item| [word("or"), item]).skip(1).collect();

    let tree = g::parse(spanned(tokens), "or").unwrap();
    assert_eq!(format!("{:?}", tree.0), r#"[Num(1), Num(2), Big(100), Word("and"), Set(3)]"#);
    assert!(g::parse(spanned(vec![pair("")]), "or").is_err());
});
