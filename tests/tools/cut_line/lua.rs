//! Lua as an editor would want it: the language of `examples/lua`, with spans on statements and
//! `error` alternatives on statements and expressions.

use crate::lua_example::{end_of_numeral, long_bracket};
use sentential::{Error, Span};

sentential::grammar! {
    #[bytes]
    #[lexer(plain)]
    #[recover]
    #[visitor]
    pub mod lua;

    skip r"[ \t\n\r\x0b\x0c]+";
    skip r"(?-u)--([^\[\n\r][^\n\r]*|\[=*([^\[=\n\r][^\n\r]*)?)?";
    skip r"--\[=*\[" with long_bracket;

    token NAME = r"[A-Za-z_][A-Za-z0-9_]*";
    token NUMERAL = r"(?x)
          ( [0-9]+ (\. [0-9]*)? | \. [0-9]+ ) ([eE] [+-]? [0-9]+)?
        | 0[xX] ( [[:xdigit:]]+ (\. [[:xdigit:]]*)? | \. [[:xdigit:]]+ ) ([pP] [+-]? [0-9]+)?
    " with end_of_numeral;
    token STRING = r#"(?sx-u)
          " ( [^"\\\n\r] | \\ (. | \r\n | z\s*) )* "
        | ' ( [^'\\\n\r] | \\ (. | \r\n | z\s*) )* '
    "#;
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

    pub block ::= statements:(@statement)* returns:(@returns)?;
    returns: Vec<Expr> ::= "return" values:expr* % "," ";"? => { values };

    statement
        ::= ";" => Empty
          | variable+ % "," "=" expr+ % "," => Assign
          | call => Call
          | "::" NAME "::" => Label
          | "break" => Break
          | "goto" NAME => Goto
          | "do" block "end" => Do
          | "while" expr "do" block "end" => While
          | "repeat" block "until" expr => Repeat
          | "if" (expr "then" block)+ % "elseif" ("else" block)? "end" => If
          | "for" NAME "=" expr "," expr ("," expr)? "do" block "end" => NumericFor
          | "for" NAME+ % "," "in" expr+ % "," "do" block "end" => GenericFor
          | "function" NAME+ % "." (":" NAME)? function => Function
          | "local" "function" NAME function => LocalFunction
          | "local" (NAME ("<" NAME ">")?)+ % "," ("=" expr+ % ",")? => Local
          | error => Broken;

    function ::= "(" parameters ")" block "end";
    parameters ::= NAME+ % "," ("," "...")? => Named | "..." => Variadic | => None;

    #[name = "an expression"]
    expr ::= "nil" => Nil
           | "false" => False
           | "true" => True
           | "..." => Vararg
           | NUMERAL => Number
           | string => String
           | table => Table
           | "function" function => Function
           | prefix
           | expr binary_operator expr => Binary
           | #[prec(UNARY)] ("-" | "not" | "#" | "~") expr => Unary
           | error => Broken;

    #[inline]
    prefix: Expr ::= variable | call | "(" expr ")" => Parenthesized;
    variable: Expr ::= NAME => Name | prefix "[" expr "]" => Index | prefix "." NAME => Field;
    #[greedy]
    call: Expr ::= prefix (":" NAME)? arguments => Call;
    arguments ::= "(" expr* % "," ")" => List | table => Table | string => String;
    string: &'src [u8] ::= STRING | LONG_STRING;

    table: Vec<Field> ::= "{" field* %% ("," | ";") "}";
    field ::= "[" expr "]" "=" expr => Keyed | NAME "=" expr => Named | expr => Positional;

    #[inline]
    binary_operator: ()
        ::= "or" | "and" | "<" | ">" | "<=" | ">=" | "~=" | "==" | "|" | "~" | "&" | "<<" | ">>"
          | ".." | "+" | "-" | "*" | "/" | "//" | "%" | "^";
}

/// The spans of the statements that `parse_partial` finds in `text`, and its errors.
pub fn statements(text: &[u8]) -> (Vec<Span>, Vec<Error>) {
    let (block, errors) = lua::parse_partial(text);
    let mut found = Statements(Vec::new());
    if let Some(block) = &block {
        lua::Visit::visit_block(&mut found, block);
    }
    (found.0, errors)
}

struct Statements(Vec<Span>);

impl<'ast> lua::Visit<'ast> for Statements {
    fn visit_block(&mut self, block: &'ast lua::Block<'ast>) {
        for statement in &block.statements {
            if !matches!(statement.value, lua::Statement::Broken) {
                self.0.push(statement.span);
            }
        }
        self.0
            .extend(block.returns.iter().map(|returns| returns.span));
        lua::visit_block(self, block);
    }
}
