//! Lua 5.4, after sections 3 and 9 of its reference manual. The tree is derived, and borrows its
//! text from the input.
//!
//! What `luac` checks beyond the syntax is left to a later pass: labels, `break`, `...` and
//! attributes.

use sentential::Child;
use std::borrow::Cow;
use std::io::BufRead;

sentential::grammar! {
    /// The syntax of Lua. Pass a file through `blank_hash_line` first.
    #[bytes]
    #[visitor]
    // Lua itself takes the longest match, and so refuses `local x <const>= 1`.
    #[lexer(plain)]
    pub mod lua;

    skip r"[ \t\n\r\x0b\x0c]+";
    // A comment ends with its line, unless it starts with a long bracket.
    skip r"(?-u)--([^\[\n\r][^\n\r]*|\[=*([^\[=\n\r][^\n\r]*)?)?";
    skip r"--\[=*\[" with long_bracket;

    #[name = "a name"]
    token NAME = r"[A-Za-z_][A-Za-z0-9_]*";

    #[name = "a number"]
    token NUMERAL = r"(?x)
          ( [0-9]+ (\. [0-9]*)? | \. [0-9]+ ) ([eE] [+-]? [0-9]+)?
        | 0[xX] ( [[:xdigit:]]+ (\. [[:xdigit:]]*)? | \. [[:xdigit:]]+ ) ([pP] [+-]? [0-9]+)?
    " with end_of_numeral;

    // A decimal escape takes up to three digits and is at most 255, so no digit may follow a shorter one.
    #[name = "a string"]
    token STRING = r#"(?x-u)
          " ( [0-9] | (\\[0-9]{1,2})* ( [^"\\\n\r0-9] | \\ (
                [abfnrtv\\"'] | \n\r? | \r\n? | z\s* | [01][0-9]{2} | 2[0-4][0-9] | 25[0-5]
              | x[[:xdigit:]]{2} | u\{ 0* [0-7]? [[:xdigit:]]{1,7} \}
          )))* (\\[0-9]{1,2})* "
        | ' ( [0-9] | (\\[0-9]{1,2})* ( [^'\\\n\r0-9] | \\ (
                [abfnrtv\\"'] | \n\r? | \r\n? | z\s* | [01][0-9]{2} | 2[0-4][0-9] | 25[0-5]
              | x[[:xdigit:]]{2} | u\{ 0* [0-7]? [[:xdigit:]]{1,7} \}
          )))* (\\[0-9]{1,2})* '
    "#;

    #[name = "a long string"]
    token LONG_STRING = r"\[=*\[" with long_bracket;

    left "or";
    left "and";
    left "<" ">" "<=" ">=" "~=" "==";
    left "|";
    left "~";
    left "&";
    left "<<" ">>";
    right "..";
    left "+" "-";
    left "*" "/" "//" "%";
    precedence UNARY;
    right "^";

    /// A whole file, or the inside of a function or a control structure.
    pub block ::= statements:statement* returns:returns?;
    returns: Vec<Expr> ::= "return" values:expr* % "," ";"? => { values };

    #[name = "a statement"]
    statement
        ::= ";" => Empty
          | targets:variable+ % "," "=" values:expr+ % "," => Assign
          | call => Call
          | "::" NAME "::" => Label
          | "break" => Break
          | "goto" NAME => Goto
          | "do" block "end" => Do
          | "while" condition:expr "do" body:block "end" => While
          | "repeat" body:block "until" condition:expr => Repeat
          | "if" branches:branch+ % "elseif" otherwise:("else" block)? "end" => If
          | "for" name:NAME "=" range:boxed<range> "do" body:block "end" => NumericFor
          | "for" names:NAME+ % "," "in" values:expr+ % "," "do" body:block "end" => GenericFor
          | "function" name:function_name function:@boxed<function> => Function
          | "local" "function" name:NAME function:@boxed<function> => LocalFunction
          | "local" names:local+ % "," values:("=" expr+ % ",")? => Local;

    // An enum is as large as its largest variant, so the large and rare parts go on the heap.
    boxed<T>: Child<T> ::= value:T => { Child::new(value) };

    range ::= start:expr "," limit:expr step:("," expr)?;
    branch ::= condition:expr "then" body:block;
    local ::= name:NAME attribute:("<" NAME ">")?;
    function_name ::= path:NAME+ % "." method:(":" NAME)?;
    function ::= "(" parameters:parameters ")" body:block "end";

    parameters ::= names:NAME+ % "," variadic:("," "...")? => Named | "..." => Variadic | => None;

    #[name = "an expression"]
    expr ::= "nil" => Nil
           | "false" => False
           | "true" => True
           | "..." => Vararg
           | NUMERAL => Number
           | string => String
           | table => Table
           | "function" @boxed<function> => Function
           | prefix
           | left:expr operator:binary_operator right:expr => Binary
           | #[prec(UNARY)] operator:unary_operator operand:expr => Unary;

    // Parentheses stay in the tree, because they cut a call's results down to one.
    #[inline]
    prefix: Expr ::= variable | call | "(" expr ")" => Parenthesized;

    variable: Expr ::= NAME => Name
                     | table:prefix "[" key:expr "]" => Index
                     | table:prefix "." name:NAME => Field;

    // In `a = b (f)()`, the parenthesis calls `b` and does not start a statement.
    #[greedy]
    call: Expr ::= callee:prefix method:(":" NAME)? arguments:arguments => Call;

    #[name = "a call's arguments"]
    arguments ::= "(" expr* % "," ")" => List | table => Table | string => String;

    /// A string as written, with its quotes or brackets and its escapes.
    string: &'src [u8] ::= STRING | LONG_STRING;

    table: Vec<Field> ::= "{" field* %% ("," | ";") "}";
    field ::= "[" key:expr "]" "=" value:expr => Keyed
            | name:NAME "=" value:expr => Named
            | expr => Positional;

    #[inline]
    binary_operator
        ::= "or" => Or | "and" => And
          | "<" => Less | ">" => Greater | "<=" => AtMost | ">=" => AtLeast | "~=" => NotEqual | "==" => Equal
          | "|" => BitOr | "~" => BitXor | "&" => BitAnd | "<<" => ShiftLeft | ">>" => ShiftRight
          | ".." => Concatenate
          | "+" => Add | "-" => Subtract | "*" => Multiply | "/" => Divide | "//" => FloorDivide | "%" => Modulo
          | "^" => Power;

    unary_operator ::= "-" => Negate | "not" => Not | "#" => Length | "~" => BitNot;
}

/// Finds the `]==]` that has as many equals signs as `opening`.
pub fn long_bracket(opening: &[u8], rest: &[u8]) -> Option<usize> {
    let level = opening.iter().filter(|&&byte| byte == b'=').count();
    let mut unread = rest;
    while unread.skip_until(b']').ok()? > 0 {
        let signs = unread.iter().take_while(|&&byte| byte == b'=').count();
        if signs == level && unread.get(signs) == Some(&b']') {
            return Some(rest.len() - unread.len() + signs + 1);
        }
    }
    None
}

/// `3x` and `1..2` are malformed numbers, and not two tokens each.
pub fn end_of_numeral(_numeral: &[u8], rest: &[u8]) -> Option<usize> {
    match rest {
        [b'0'..=b'9' | b'A'..=b'Z' | b'a'..=b'z' | b'_' | b'.', ..] => None,
        _ => Some(0),
    }
}

/// Lua ignores a file's first line if it starts with `#`. Spaces in its place keep every offset and
/// line number.
pub fn blank_hash_line(file: &[u8]) -> Cow<'_, [u8]> {
    let text = file.strip_prefix("\u{feff}".as_bytes()).unwrap_or(file);
    let mut source = Cow::Borrowed(file);
    if text.starts_with(b"#") {
        let line = source.to_mut()[file.len() - text.len()..]
            .iter_mut()
            .take_while(|byte| **byte != b'\n');
        line.for_each(|byte| *byte = b' ');
    }
    source
}
