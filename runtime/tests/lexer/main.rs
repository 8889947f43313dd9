//! The built-in lexer, from declarations to tokens.

mod cases;
mod diagnostics;
mod fused;
mod random;
mod reference;

use sentential::__private::{END, Lexicon, Scanners, TokenStream, Tokens};
use sentential_analysis::TerminalId;
use sentential_compiler::diagnostic::Diagnostics;
use sentential_compiler::language::{LexRule, LexerSpec, Matcher, ModeChange};
use sentential_compiler::lexer::{self, Lexer};

/// A spec from rules such as `skip r:\s+` or `nocase priority=2 l:select`, where `r:` starts a
/// pattern and `l:` a literal. Rule `n`, from 1, is called `Tn` and yields terminal `n`.
fn spec(bytes: bool, rules: &[impl AsRef<str>]) -> LexerSpec {
    let rule = |(index, written): (usize, &str)| {
        let (head, text) = written.split_once(':').expect("a rule has `r:` or `l:`");
        let has = |flag: &str| head.split(' ').any(|word| word == flag);
        let value = |key: &str| {
            head.split(' ')
                .find_map(|word| word.strip_prefix(key)?.parse::<usize>().ok())
        };
        let matcher = if has("r") {
            Matcher::Pattern(text.into())
        } else {
            Matcher::Literal(text.into())
        };
        let place = proc_macro2::Span::call_site().into();
        let terminal = (!has("skip")).then_some(TerminalId::new(index + 1));
        LexRule {
            ignore_case: has("nocase"),
            priority: value("priority=").unwrap_or(0) as i32,
            mode: value("mode=").unwrap_or(0),
            mode_change: value("push=")
                .map(ModeChange::Push)
                .or(has("pop").then_some(ModeChange::Pop)),
            scanner: value("with="),
            ..LexRule::new(format!("T{}", index + 1), place, matcher, terminal)
        }
    };
    let rules: Vec<_> = rules
        .iter()
        .map(AsRef::as_ref)
        .enumerate()
        .map(rule)
        .collect();
    let modes = (0..=rules.iter().map(|rule| rule.mode).max().unwrap_or(0))
        .map(|mode| mode.to_string())
        .collect();
    LexerSpec {
        bytes,
        default_skip: rules.iter().all(|rule| rule.terminal.is_some()),
        modes,
        rules,
        ..LexerSpec::default()
    }
}

fn build(spec: &LexerSpec) -> Lexer {
    let mut diagnostics = Diagnostics::default();
    lexer::build(spec, &mut diagnostics).unwrap_or_else(|| panic!("{diagnostics:#?}"))
}

fn lexicon(lexer: &Lexer, scanners: Scanners) -> Lexicon {
    Lexicon::new(lexer.encode().leak(), scanners)
}

/// The terminal, start and end of every token before the end.
fn lex(lexicon: &Lexicon, input: &[u8]) -> Vec<(u32, usize, usize)> {
    let mut tokens = Tokens::new(lexicon, input);
    let all =
        std::iter::repeat_with(|| tokens.advance()).take_while(|token| token.terminal.0 != END);
    all.map(|token| (token.terminal.0, token.span.start, token.span.end))
        .collect()
}
