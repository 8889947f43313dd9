//! What the directives of a yacc file ask of its parser, beyond its tokens and rules.
//!
//! Each is followed, or is known to bear only on the C code, or is reported as left out. None is
//! dropped in silence just because it is unknown.

use super::scan::{Lexeme, LexemeKind, Mistake};
use sentential_analysis::lr::Class;

/// The directives that bear only on the generated code, its types or its reports.
const ABOUT_CODE: &str = "code debug defines destructor error-verbose file-prefix \
    fixed-output-files header ident initial-action language lex-param locations name-prefix \
    no-lines nterm output param parse-param printer pure-parser require token-table type union \
    verbose yacc";

const GLR: &str = "is left out, so conflicts are settled as yacc settles them";

/// What the directives of one file come to.
#[derive(Default)]
pub struct Settings {
    /// What `%define lr.type` asks for.
    pub class: Option<Class>,
    pub no_default_prec: bool,
    /// The numbers after `%expect` and `%expect-rr`.
    pub expected_shift_reduce: Option<usize>,
    pub expected_reduce_reduce: Option<usize>,
    /// A sentence for each kind of thing that changes the parser and has no counterpart.
    pub losses: Vec<String>,
}

impl Settings {
    /// Takes in one directive, by its name without the `%`.
    pub fn read(&mut self, name: &str, arguments: &[&Lexeme]) -> Result<(), Mistake> {
        let first = arguments
            .first()
            .and_then(|lexeme| value(lexeme))
            .unwrap_or_default();

        match name {
            "default-prec" => self.no_default_prec = false,
            "no-default-prec" => self.no_default_prec = true,
            "expect" => self.expected_shift_reduce = first.parse().ok(),
            "expect-rr" => self.expected_reduce_reduce = first.parse().ok(),
            "define" => self.define(first, arguments.get(1).copied())?,
            "glr-parser" | "nondeterministic-parser" => self.lose(format!("`%{name}` {GLR}")),
            "skeleton" if first.contains("glr") => {
                self.lose(format!("`%skeleton {first:?}` {GLR}"))
            }
            "skeleton" => {}
            _ if ABOUT_CODE.split(' ').any(|known| known == name) => {}
            _ => self.lose(format!("`%{name}` is not known, and is left out")),
        }
        Ok(())
    }

    fn define(&mut self, variable: &str, setting: Option<&Lexeme>) -> Result<(), Mistake> {
        // Old versions of bison spelled names with `_` or a space in place of `-`.
        let plain = |text: &str| text.replace(['_', ' '], "-").to_lowercase();
        let variable = plain(variable);
        let chosen = setting.and_then(value).map(plain).unwrap_or_default();

        match (variable.as_str(), setting) {
            ("lr.type", Some(setting)) => {
                self.class = Some(class(&chosen).ok_or_else(|| {
                    Mistake::at(setting, "`lr.type` is `lalr`, `ielr` or `canonical-lr`")
                })?);
            }
            // Our counts of conflicts always include the unreachable states.
            ("lr.keep-unreachable-state" | "lr.keep-unreachable-states", _) => {}
            _ if variable.starts_with("lr.") || variable == "parse.lac" => self.lose(format!(
                "`%define {variable}` is left out; the same inputs are accepted, \
                 and an error is always found at the first token that cannot come"
            )),
            _ => {}
        }
        Ok(())
    }

    /// Notes what the actions in `code` do to the parse, since all code is dropped.
    pub fn read_action(&mut self, code: &str) {
        for word in code.split(|c: char| !c.is_alphanumeric() && c != '_') {
            if ["YYACCEPT", "YYABORT", "YYERROR", "YYBACKUP", "yyclearin"].contains(&word) {
                self.lose(format!(
                    "actions are left out, and some steer the parser with `{word}`"
                ));
            }
        }
    }

    /// Notes a loss, once however often it occurs.
    pub fn lose(&mut self, loss: String) {
        if !self.losses.contains(&loss) {
            self.losses.push(loss);
        }
    }
}

/// The value of an argument, which bison takes bare, in quotes or in braces.
fn value(lexeme: &Lexeme) -> Option<&str> {
    match &lexeme.kind {
        LexemeKind::Name(text)
        | LexemeKind::Number(text)
        | LexemeKind::String(text)
        | LexemeKind::Code(text) => Some(text.trim()),
        _ => None,
    }
}

fn class(name: &str) -> Option<Class> {
    match name {
        "lalr" => Some(Class::Lalr),
        "ielr" => Some(Class::Minimal(1)),
        "canonical-lr" => Some(Class::Canonical),
        "lr(0)" => Some(Class::Lr0),
        _ => None,
    }
}
