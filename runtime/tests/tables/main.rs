//! The cold path, on grammars that are compiled to tables while the tests run.

mod errors;
mod limits;
mod properties;
mod recovery;
mod reference;
mod unbounded;
mod views;

use sentential::__private::{Lexicon, Scanners, grammar};
use sentential::Grammar;
use sentential_compiler::diagnostic::Diagnostics;
use sentential_compiler::language::{Language, Lexing};
use sentential_compiler::{choose, encode, lexer, resolve, syntax};

/// One of each way to run a context-free grammar.
const PARSERS: [&str; 6] = [
    "ll",
    "ll(2)",
    "lalr",
    "lr(1), canonical",
    "lr(2)",
    "adaptive",
];

const CALC: &str = r#"
    token NUM = r"[0-9]+";
    nonassoc "<"; left "+"; left "*"; right "^";
    expr ::= expr "<" expr | expr "+" expr | expr "*" expr | expr "^" expr | "(" expr ")" | NUM;"#;

const JSON: &str = r#"
    token STRING = r"\x22([^\x22\\\n]|\\[n\\])*\x22";
    token NUM = r"[0-9]+";
    value ::= "[" value* % "," "]" | "{" member* % "," "}" | STRING | NUM | "true" | "false" | "null";
    member ::= STRING ":" value;"#;

/// A grammar that can be run, with what it was made from.
struct Compiled {
    grammar: Grammar,
    language: Language,
    analysis: choose::Analysis,
}

fn try_compile(parser: &str, rules: &str) -> Option<Grammar> {
    Some(try_analyse(parser, rules, |_| {})?.grammar)
}

/// The grammar, unless it has errors or conflicts. `rules` may start with more options and a
/// header, and `adjust` may change the parser that is built.
fn try_analyse(parser: &str, rules: &str, adjust: fn(&mut choose::Analysis)) -> Option<Compiled> {
    let header = if rules.contains("mod g;") {
        ""
    } else {
        "mod g;"
    };
    let tokens = format!("#[parser({parser})] {header} {rules}")
        .parse()
        .expect("a grammar is Rust tokens");
    let mut diagnostics = Diagnostics::default();
    let language = resolve::resolve(&syntax::parse(tokens, &mut diagnostics), &mut diagnostics);
    let Lexing::BuiltIn { spec, .. } = &language.lexing else {
        return None;
    };
    let lexer = lexer::build(spec, &mut diagnostics).filter(|_| diagnostics.error_count() == 0)?;
    let mut analysis = choose::analyse(&language).ok()?;
    adjust(&mut analysis);
    if analysis.parser.machine.has_conflicts() && language.options.conflicts.is_none() {
        return None;
    }
    let tables = encode::tables(&language, &analysis, Some(&lexer));
    let lexicon = Lexicon::new(lexer.encode().leak(), Scanners::None);
    Some(Compiled {
        grammar: grammar(tables.leak(), Box::leak(Box::new(lexicon))),
        language,
        analysis,
    })
}

#[track_caller]
fn compile(parser: &str, rules: &str) -> Grammar {
    try_compile(parser, rules).unwrap_or_else(|| panic!("{parser} does not take {rules}"))
}

/// The grammar under every parser, `peg` included.
fn every_parser(rules: &str) -> Vec<Grammar> {
    PARSERS
        .iter()
        .chain(&["peg"])
        .map(|parser| compile(parser, rules))
        .collect()
}
