//! Tokens from logos.

use super::*;
use logos::Logos;
use sentential::ErrorKind;

#[derive(Logos, Debug)]
#[logos(skip " +")]
enum Tok<'src> {
    #[token("+")]
    Plus,
    #[token("*")]
    Star,
    #[token("(")]
    Open,
    #[token(")")]
    Close,
    #[regex("[0-9]+", |lexer| lexer.slice().parse::<f64>().ok())]
    Num(f64),
    #[regex("[a-z]+")]
    Name(&'src str),
    #[regex("'[a-z]*'", |lexer| lexer.slice().to_owned())]
    Text(String),
}

suite!(values_spans_and_errors [ll, table, lalr, peg] {
    #[recover]
    mod g;
    tokens Tok<'src> {
        "+" = Tok::Plus, "*" = Tok::Star, "(" = Tok::Open, CLOSE = Tok::Close,
        "nil" = Tok::Name("nil"),
        NUM: f64 = Tok::Num(_), NAME: &'src str = Tok::Name(_), TEXT: String = Tok::Text(_),
    }
    left "+";
    left "*";
    pub e ::= e ("+" | "*") e => Op | "(" e:e CLOSE => { e } | NUM => Num | @NAME => Name | TEXT => Text | "nil" => Nil;
} {
    let parse = |text| g::parse(Tok::lexer(text).spanned());
    assert_eq!(
        show(parse("(1 + ab) * 'c' + nil")),
        r#"Op(Op(Op(Num(1.0), "+", Name(Spanned { value: "ab", span: Span { start: 5, end: 7 } })), "*", Text("'c'")), "+", Nil)"#
    );
    let error = parse("(1 2").unwrap_err();
    assert_eq!((error.span().range(), error.line_column()), (3..4, None));
    assert_eq!(error.expected(), ["\"*\"", "\"+\"", "CLOSE"]);
    assert_eq!(parse("1 + ?").unwrap_err().kind(), ErrorKind::InvalidToken);
    assert_eq!(parse("1 +").unwrap_err().kind(), ErrorKind::UnexpectedEnd);
    let deep = format!("{}'a'{}", "(".repeat(256), ")".repeat(256));
    assert_eq!(show(g::parse(Tok::lexer(&deep).spanned())), r#"Text("'a'")"#);
    let (tree, errors) = g::parse_partial(Tok::lexer("(1 + 2").spanned());
    assert_eq!((format!("{tree:?}"), errors.len()), (r#"Some(Op(Num(1.0), "+", Num(2.0)))"#.to_owned(), 1));
});
