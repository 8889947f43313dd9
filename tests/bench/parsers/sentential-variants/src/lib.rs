//! sentential's other parsers, and its derived trees in an arena.

pub mod arena;

pub mod lalr {
    peer_sentential::json_grammar!(#[parser(lalr)]);
    peer_sentential::mini_grammar!(#[parser(lalr)]);
}

pub mod adaptive {
    peer_sentential::json_grammar!(#[parser(adaptive)]);
}

pub mod peg {
    peer_sentential::json_grammar!(#[parser(peg)]);
}

pub mod contextual {
    peer_sentential::json_grammar!(#[lexer(contextual)]);
    peer_sentential::mini_grammar!(
        #[lexer(contextual)],
        names: #[except("else", "false", "fn", "if", "let", "null", "return", "true", "while")]
    );
}
