//! Runs programs in Wirth's PL/0. `! x` prints a number, and `? x` reads one from a line of
//! standard input.
//!
//!     cargo run --example pl0 -- examples/pl0/sample.pl0

mod interpreter;

use std::io::{self, BufRead, Write};
use std::process::ExitCode;

sentential::grammar! {
    #[parser(ll)]
    #[ignore_case]
    pub mod pl0;

    skip r"\s+" r"\{[^}]*\}" r"\(\*(?s:.*?)\*\)";

    #[name = "a name"]
    token NAME = r"\p{XID_Start}\p{XID_Continue}*";
    #[name = "a number"]
    token NUMBER: i64 = r"[0-9]+";

    pub program: Block ::= block ".";

    block ::= constants:[ "const" constant+ % "," ";" ]
              variables:[ "var" NAME+ % "," ";" ]
              procedures:procedure*
              body:statement;

    constant ::= name:NAME "=" value:NUMBER;
    procedure ::= "procedure" name:NAME ";" block:block ";";

    // An `else` belongs to the nearest `if`.
    #[greedy]
    statement ::= target:@NAME ":=" value:expression => Assign
                | "call" @NAME => Call
                | "?" @NAME => Read
                | "!" expression => Write
                | "begin" statement+ % ";" "end" => Sequence
                | "if" condition:condition "then" then:statement otherwise:[ "else" statement ] => If
                | "while" condition:condition "do" body:statement => While
                | => Empty;

    condition ::= "odd" expression => Odd
                | left:expression relation:relation right:expression => Compare;
    relation ::= "=" => Equal | "#" => Unequal | "<" => Less | "<=" => AtMost | ">" => Greater | ">=" => AtLeast;

    // Operands are kept in lists, so the interpreter recurses only where the program nests.
    #[name = "an expression"]
    expression ::= sign:[ @sign ] first:term rest:{ @sign term };
    term ::= first:factor rest:{ @scale factor };
    factor ::= @NAME => Name | NUMBER => Number | "(" expression ")" => Group;
    sign ::= "+" => Plus | "-" => Minus;
    scale ::= "*" => Times | "/" => Over;
}

fn main() -> ExitCode {
    let mut input = io::BufReader::new(io::stdin());
    sentential_examples::run("pl0", &[], |_, name, bytes| {
        run(
            name,
            sentential_examples::utf8(name, bytes)?,
            &mut input,
            io::stdout(),
        )?;
        Ok(String::new())
    })
}

fn run(
    name: &str,
    text: &str,
    input: &mut (impl BufRead + Send),
    output: impl Write + Send,
) -> Result<(), String> {
    let program = pl0::parse(text).map_err(|error| error.render(name, text))?;
    interpreter::run(&program, input, output).map_err(|fault| match fault.span {
        Some(span) => format!(
            "{name}:{}: {}",
            sentential_examples::line_at(text, span.start),
            fault.message
        ),
        None => format!("{name}: {}", fault.message),
    })
}

#[cfg(test)]
mod tests {
    fn run(text: &str) -> Result<String, String> {
        let mut output = Vec::new();
        super::run("test", text, &mut "42\r\n".as_bytes(), &mut output)?;
        Ok(String::from_utf8(output).unwrap().replace('\n', " "))
    }

    #[test]
    fn runs_a_file_however_it_was_saved() {
        for text in sentential_examples::as_people_save_it(include_str!("sample.pl0")) {
            assert_eq!(run(&text).unwrap(), "2 3 5 7 11 13 17 19 23 29 ");
        }
    }

    #[test]
    fn follows_the_rules_of_pascal() {
        assert_eq!(
            run("VAR x; BEGIN ? X; ! -x - 8 - 2 * (1 + 2) / 4 END.").unwrap(),
            "-51 "
        );
        assert_eq!(
            run("if odd 1 then if odd 2 then ! 1 else ! 2.").unwrap(),
            "2 "
        );
        let scopes = "const x = 1; procedure p; ! x; procedure q; const x = 2; begin call p; ! x end; call q.";
        assert_eq!(run(scopes).unwrap(), "1 2 ");
    }

    #[test]
    fn says_what_is_wrong() {
        for (text, message) in [
            ("\n! 1 / 0.", "test:2: division by zero"),
            (
                "! 9223372036854775807 + 1.",
                "test:1: the result is too large",
            ),
            ("! x.", "test:1: `x` is not declared"),
            ("const c = 1; c := 2.", "test:1: `c` is not a variable"),
            (
                "var x; begin ? x; ? x end.",
                "test:1: expected a number on standard input",
            ),
            (
                "procedure p; call p; call p.",
                "test:1: calls nest too deeply",
            ),
        ] {
            assert_eq!(run(text).unwrap_err(), message);
        }
    }
}
