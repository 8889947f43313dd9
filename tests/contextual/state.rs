//! A state of the grammar's own, which makes tokens, tells twins apart and hears of marks.

use sentential::lexer::{Expected, Gap, Made, State, Taken};

/// Inserts a semicolon where a line ends and nothing else fits.
#[derive(Clone, Default)]
struct Semicolons;

impl State for Semicolons {
    type Token = ();
    type Mark = ();

    fn make(&self, gap: Gap<'_>, expected: &mut Expected<'_, ()>) -> Option<Made<()>> {
        let may_end = gap.has_line_end() || gap.is_end();
        (may_end && expected.allows(()) && expected.is_stuck()).then(|| Made::empty(()))
    }
}

sentential::grammar! {
    #[spans]
    mod script;
    state Semicolons { ";" = () }
    token NAME = r"[a-z]+";
    pub program ::= statement*;
    statement ::= NAME+ % "+" ";";
}

#[test]
fn a_state_makes_a_token_only_where_the_parser_is_stuck() {
    let program = script::parse("a\n+ b    \nc; d ").map(|program| {
        let spans = program.0.iter().map(|statement| statement.span().range());
        spans.collect::<Vec<_>>()
    });
    assert_eq!(program.unwrap(), [0..5, 10..12, 13..14]);
    assert!(script::parse("a b").is_err());
}

/// The names of types, each with the depth of the scope that declares it.
#[derive(Clone, Default)]
struct Types {
    names: Vec<(Vec<u8>, usize)>,
    depth: usize,
    last: Vec<u8>,
}

#[derive(Clone, Copy, PartialEq)]
enum Word {
    Name,
    Type,
}

enum Place {
    Declared,
    Open,
    Close,
}

impl State for Types {
    type Token = Word;
    type Mark = Place;

    fn classify(&self, _: Word, text: &[u8]) -> Word {
        match self.names.iter().any(|(name, _)| name == text) {
            true => Word::Type,
            false => Word::Name,
        }
    }

    fn took(&mut self, token: Option<Word>, taken: Taken<'_>) {
        if token.is_some() {
            self.last = taken.text().to_vec();
        }
    }

    fn passed(&mut self, mark: Place) {
        match mark {
            Place::Declared => self.names.push((self.last.clone(), self.depth)),
            Place::Open => self.depth += 1,
            Place::Close => {
                self.names.retain(|&(_, depth)| depth < self.depth);
                self.depth -= 1;
            }
        }
    }
}

macro_rules! scoped {
    ($name:ident, $($option:tt)*) => {
        sentential::grammar! {
            $($option)*
            mod $name;
            state Types { NAME = Word::Name, TYPE = Word::Type }
            token NAME = r"[a-z]+";
            token TYPE = NAME;

            pub program: String ::= all:statement* => { all.concat() };
            #[greedy] statement: String
                ::= "type" declared ";" => { String::new() }
                  | TYPE NAME ";" => { "D".into() }
                  | NAME ";" => { "E".into() }
                  | "if" a:statement b:("else" statement)? => { a + &b.unwrap_or_default() }
                  | scope;
            #[mark(Place::Declared)] declared: () ::= NAME;
            #[mark(Place::Close)] scope: String ::= "for" open declared s:statement => { s };
            open: () ::= #[mark(Place::Open)] ε;
        }
    };
}
scoped!(top_down, #[parser(ll)]);
scoped!(bottom_up, #[parser(lalr)] #[lexer(contextual)]);

#[test]
fn the_token_after_a_mark_is_read_again() {
    for (text, reading) in [
        ("t; type t; t x;", Some("ED")),
        ("for t if t x; t;", Some("DE")),
        ("for t if t x; else t y; t;", Some("DDE")),
        ("for t if t x; t y;", None),
    ] {
        assert_eq!(top_down::parse(text).ok().as_deref(), reading, "{text}");
        assert_eq!(bottom_up::parse(text).ok().as_deref(), reading, "{text}");
        assert_eq!(bottom_up::GRAMMAR.tree(text).is_ok(), reading.is_some());
    }
}

/// Makes whatever the next character asks for, however wrong that is.
#[derive(Clone, Default)]
struct Unruly;

impl State for Unruly {
    type Token = bool;
    type Mark = ();

    fn make(&self, gap: Gap<'_>, _: &mut Expected<'_, bool>) -> Option<Made<bool>> {
        match gap.rest().first()? {
            b'e' => Some(Made::empty(true)),
            b'l' => Some(Made::token(true, 99)),
            b'u' => Some(Made::token(false, 1)),
            b'i' => Some(Made::invalid(1, "not here")),
            _ => Some(Made::token(true, 1)),
        }
    }
}

sentential::grammar! {
    mod unruly;
    state Unruly { MADE: &str = true }
    pub all: Vec<&str> ::= MADE*;
}

#[test]
fn a_wrong_state_gives_an_error() {
    assert_eq!(unruly::parse("a b").unwrap(), ["a", "b"]);
    for (text, message) in [
        ("a e", "empty tokens here without end"),
        ("a l", "impossible length"),
        ("a é", "impossible length"),
        ("a u", "does not list"),
        ("a i", "not here"),
    ] {
        let error = unruly::parse(text).unwrap_err();
        assert!(error.to_string().contains(message), "{text}: {error}");
    }
}

#[test]
fn empty_tokens_do_not_stretch_spans() {
    sentential::grammar! {
        mod g;
        skip r"\s+" r"#.*";
        indentation NEWLINE INDENT DEDENT;
        pub file: Vec<&str> ::= all:line* => { all.concat() };
        line: Vec<&str> ::= "a" NEWLINE => { vec![] } | "b" NEWLINE inner:block => { inner };
        block: Vec<&str> ::= INDENT line+ DEDENT => { vec![text!()] };
    }

    let blocks = g::parse("b # one\n  a\n  a # two\n\n# three\na").unwrap();
    assert_eq!(blocks, ["a\n  a"]);
}

#[test]
fn generated_text_is_indented() {
    sentential::grammar! {
        mod g;
        indentation NEWLINE INDENT DEDENT;
        pub block ::= line+;
        line ::= "a" NEWLINE => Simple | "b" NEWLINE INDENT block DEDENT => Nested;
    }

    let texts: Vec<_> = (0..10).map(|seed| g::GRAMMAR.generate(seed, 30)).collect();
    assert!(texts.iter().all(|text| g::parse(text).is_ok()));
    assert!(texts.iter().any(|text| text.contains("\n        a")));
}

mod impure {
    use std::sync::atomic::{AtomicBool, Ordering};

    sentential::grammar! {
        mod g;
        token ODD = "<" with refuse_once;
        pub text: &str ::= ODD;
    }

    fn refuse_once(_: &str, _: &str) -> Option<usize> {
        static HAS_REFUSED: AtomicBool = AtomicBool::new(false);
        HAS_REFUSED.swap(true, Ordering::Relaxed).then_some(0)
    }

    #[test]
    #[should_panic = "a `with` function, or the grammar's state, must depend on nothing but"]
    fn an_impure_scanner_is_named_as_the_cause() {
        let _ = g::parse("<");
    }
}

#[test]
fn a_mark_that_the_state_could_miss_is_refused() {
    let state = "mod g; state S { \"a\" = T::A }";
    for (grammar, headline) in [
        (
            format!(
                r#"#[parser(lr(2))] {state} s ::= m "b" "c" | "a" "b" "d"; #[mark(M)] m ::= "a";"#
            ),
            "could look past this mark",
        ),
        (
            format!(r#"{state} s ::= m "b"; #[inline] #[mark(M)] m ::= "a";"#),
            "cannot have a mark",
        ),
    ] {
        let errors = sentential_compiler::expand(grammar.parse().unwrap()).errors;
        assert_eq!(errors.len(), 1, "{grammar}");
        assert!(errors[0].message().contains(headline), "{grammar}");
    }
}
