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

suite!(a_lexers_error_is_kept [ll, table, lalr, adaptive, peg] {
    #[recover]
    mod g;
    #[error = std::io::Error]
    tokens Tok { NUM: i64 = Tok::Dec(_) }
    pub list: Vec<i64> ::= NUM*;
} {
    let number = || Ok(Tok::Dec(1));
    let failure = |text: &str| Err(std::io::Error::other(text));

    let tokens = vec![number(), failure("bad escape"), failure("later")];
    let error = g::parse(spanned(tokens)).unwrap_err();
    assert_eq!(error.to_string(), "offset 2: bad escape");
    assert_eq!(error.kind(), sentential::ErrorKind::InvalidToken);
    assert!(std::error::Error::source(&error).unwrap().is::<std::io::Error>());
    assert_eq!(error.with_source("1\n? ?").to_string(), "2:1: bad escape");

    // A token that no pattern matches is not the lexer's error.
    let error = g::parse(spanned(vec![Ok(Tok::Hex(1)), failure("later")])).unwrap_err();
    assert!(std::error::Error::source(&error).is_none());

    let mut tokens = vec![failure("first")];
    tokens.extend((0..5).map(|_| number()));
    tokens.push(failure("second"));
    let (list, errors) = g::parse_partial(spanned(tokens));
    let errors: Vec<_> = errors.iter().map(ToString::to_string).collect();
    assert_eq!(errors, ["offset 0: first", "offset 12: second"]);
    assert_eq!(list.unwrap().len(), 5);
});

#[test]
fn the_source_gives_places_and_text() {
    sentential::grammar! {
        mod g;
        tokens char { "(" = '(', ")" = ')', DIGIT = '0'..='9' }
        pub nested: () ::= "(" nested ")" | DIGIT;
    }
    let error = |text: &str| {
        let tokens = text.char_indices().filter(|(_, token)| *token != '\n');
        g::parse(tokens.map(|(at, token)| (Ok::<_, ()>(token), at..at + 1))).unwrap_err()
    };

    let text = "\n(1\n2";
    let completed = r#"expected ")", found DIGIT "2"; the "(" at 2:1 is never closed"#;
    assert_eq!(error(text).line_column(), None);
    assert_eq!(
        error(text).with_source(text).to_string(),
        format!("3:1: {completed}")
    );
    assert!(error(text).render("in", text).contains(completed));
    assert!(
        error("?")
            .with_source("?")
            .to_string()
            .ends_with(r#"invalid token "?""#)
    );

    // A source that is too short has nothing to quote.
    assert!(
        error(text)
            .with_source("")
            .to_string()
            .contains("found DIGIT;")
    );
}
