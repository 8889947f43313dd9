//! The same languages with derived types. They are turned into the model's only to be checked.

pub use bumpalo::Bump;
use model::{BinOp, UnOp};

sentential::grammar! {
    #[arena]
    pub mod json;

    skip r"[ \t\r\n]+";
    token NUM = r"-?(0|[1-9][0-9]*)(\.[0-9]+)?([eE][+-]?[0-9]+)?";
    token STR = r#""([^"\\\x00-\x1f]|\\["\\/bfnrt]|\\u[0-9a-fA-F]{4})*""#;

    pub value ::= "null" => Null | "true" => True | "false" => False | NUM => Num | STR => Str
        | "[" value* % "," "]" => Array
        | "{" (STR ":" value)* % "," "}" => Object;
}

sentential::grammar! {
    #[arena]
    pub mod mini;

    skip r"[ \t\r\n]+" r"//[^\n]*";
    token IDENT = r"[A-Za-z_][A-Za-z0-9_]*";
    token INT = r"[0-9]+";
    token STR = r#""([^"\\\n]|\\[nt"\\])*""#;

    left "||";
    left "&&";
    left "==" "!=";
    left "<" "<=" ">" ">=";
    left "+" "-";
    left "*" "/" "%" "&";
    precedence UNARY;
    precedence "(" "[";

    pub program ::= funcs:func*;
    func ::= "fn" name:IDENT "(" params:IDENT* % "," ")" "{" body:stmt* "}";

    stmt ::= "let" IDENT "=" expr ";" => Let
        | if_stmt
        | "while" expr "{" stmt* "}" => While
        | "return" expr? ";" => Return
        | expr "=" expr ";" => Assign
        | expr ";" => Expr;
    if_stmt: Stmt ::= "if" expr "{" stmt* "}" otherwise => If;
    otherwise ::= "else" "{" stmt* "}" => Block | "else" if_stmt => If | => Nothing;

    expr ::= expr ("||" | "&&" | "==" | "!=" | "<" | "<=" | ">" | ">=" | "+" | "-" | "*" | "/" | "%" | "&") expr => Binary
        | #[prec(UNARY)] "-" expr => Neg
        | #[prec(UNARY)] "!" expr => Not
        | expr "(" expr* % "," ")" => Call
        | expr "[" expr "]" => Index
        | "(" inner:expr ")" => { inner }
        | IDENT => Var
        | INT => Int
        | STR => Str;
}

pub fn json_model<'src>(value: &json::Value<'src>) -> model::Json<'src> {
    use {json::Value, model::Json};
    match value {
        Value::Null => Json::Null,
        Value::True => Json::Bool(true),
        Value::False => Json::Bool(false),
        Value::Num(text) => Json::Num(text),
        Value::Str(text) => Json::Str(text),
        Value::Array(items) => Json::Array(items.iter().map(json_model).collect()),
        Value::Object(members) => Json::Object(
            members
                .iter()
                .map(|(key, value)| (*key, json_model(value)))
                .collect(),
        ),
    }
}

pub fn mini_model<'src>(program: &mini::Program<'src>) -> Vec<model::Func<'src>> {
    let func = |func: &mini::Func<'src>| model::Func {
        name: func.name,
        params: func.params.to_vec(),
        body: block(func.body),
    };
    program.funcs.iter().map(func).collect()
}

fn block<'src>(statements: &[mini::Stmt<'src>]) -> Vec<model::Stmt<'src>> {
    statements.iter().map(statement).collect()
}

fn statement<'src>(derived: &mini::Stmt<'src>) -> model::Stmt<'src> {
    use mini::{Otherwise, Stmt};
    match derived {
        Stmt::Let(name, value) => model::Stmt::Let(name, expression(value)),
        Stmt::While(condition, body) => model::Stmt::While(expression(condition), block(body)),
        Stmt::Return(value) => model::Stmt::Return(value.as_ref().map(expression)),
        Stmt::Assign(place, value) => model::Stmt::Assign(expression(place), expression(value)),
        Stmt::Expr(value) => model::Stmt::Expr(expression(value)),
        Stmt::If(condition, then, otherwise) => {
            let otherwise = match otherwise {
                Otherwise::Block(body) => block(body),
                Otherwise::If(nested) => vec![statement(nested)],
                Otherwise::Nothing => Vec::new(),
            };
            model::Stmt::If(expression(condition), block(then), otherwise)
        }
    }
}

fn expression<'src>(derived: &mini::Expr<'src>) -> model::Expr<'src> {
    use mini::Expr;
    match derived {
        Expr::Binary(left, operator, right) => {
            model::Expr::binary(binary(operator), expression(left), expression(right))
        }
        Expr::Neg(operand) => model::Expr::unary(UnOp::Neg, expression(operand)),
        Expr::Not(operand) => model::Expr::unary(UnOp::Not, expression(operand)),
        Expr::Call(callee, arguments) => model::Expr::call(
            expression(callee),
            arguments.iter().map(expression).collect(),
        ),
        Expr::Index(base, index) => model::Expr::index(expression(base), expression(index)),
        Expr::Var(name) => model::Expr::Var(name),
        Expr::Int(text) => model::Expr::Int(text),
        Expr::Str(text) => model::Expr::Str(text),
    }
}

fn binary(operator: &str) -> BinOp {
    use BinOp::*;
    let position = "|| && == != < <= > >= + - * / % &"
        .split(' ')
        .position(|known| known == operator);
    [
        Or, And, Eq, Ne, Lt, Le, Gt, Ge, Add, Sub, Mul, Div, Rem, BitAnd,
    ][position.expect("the grammar has no other")]
}
