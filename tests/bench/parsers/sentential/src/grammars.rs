//! The two grammars, as macros that take the header's options.

#[macro_export]
macro_rules! json_grammar {
    ($($options:tt)*) => { sentential::grammar! {
        $($options)*
        pub mod json;
        use model::Json;

        skip r"[ \t\r\n]+";
        token NUM = r"-?(0|[1-9][0-9]*)(\.[0-9]+)?([eE][+-]?[0-9]+)?";
        token STR = r#""([^"\\\x00-\x1f]|\\["\\/bfnrt]|\\u[0-9a-fA-F]{4})*""#;

        pub value: Json<'src> ::= "null" => { Json::Null }
            | "true" => { Json::Bool(true) }
            | "false" => { Json::Bool(false) }
            | text:NUM => { Json::Num(text) }
            | text:STR => { Json::Str(text) }
            | "[" items:value* % "," "]" => { Json::Array(items) }
            | "{" members:(STR ":" value)* % "," "}" => { Json::Object(members) };
    } };
}

#[macro_export]
macro_rules! mini_grammar {
    ($(#$options:tt)* $(, names: #$reserved:tt)?) => { sentential::grammar! {
        $(#$options)*
        pub mod mini;
        use model::{BinOp, Expr, Func, Stmt, UnOp};

        skip r"[ \t\r\n]+" r"//[^\n]*";
        $(#$reserved)?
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

        pub program: Vec<Func<'src>> ::= func*;

        func: Func<'src> ::= "fn" name:IDENT "(" params:IDENT* % "," ")" body:block => { Func { name, params, body } };

        block: Vec<Stmt<'src>> ::= "{" stmt* "}";

        stmt: Stmt<'src> ::= "let" name:IDENT "=" value:expr ";" => { Stmt::Let(name, value) }
            | if_stmt
            | "while" condition:expr body:block => { Stmt::While(condition, body) }
            | "return" value:expr? ";" => { Stmt::Return(value) }
            | place:expr "=" value:expr ";" => { Stmt::Assign(place, value) }
            | value:expr ";" => { Stmt::Expr(value) };

        if_stmt: Stmt<'src> ::= "if" condition:expr then:block rest:otherwise => { Stmt::If(condition, then, rest) };

        otherwise: Vec<Stmt<'src>> ::= "else" block
            | "else" nested:if_stmt => { vec![nested] }
            | => { Vec::new() };

        expr: Expr<'src> ::= l:expr "||" r:expr => { Expr::binary(BinOp::Or, l, r) }
            | l:expr "&&" r:expr => { Expr::binary(BinOp::And, l, r) }
            | l:expr "==" r:expr => { Expr::binary(BinOp::Eq, l, r) }
            | l:expr "!=" r:expr => { Expr::binary(BinOp::Ne, l, r) }
            | l:expr "<" r:expr => { Expr::binary(BinOp::Lt, l, r) }
            | l:expr "<=" r:expr => { Expr::binary(BinOp::Le, l, r) }
            | l:expr ">" r:expr => { Expr::binary(BinOp::Gt, l, r) }
            | l:expr ">=" r:expr => { Expr::binary(BinOp::Ge, l, r) }
            | l:expr "+" r:expr => { Expr::binary(BinOp::Add, l, r) }
            | l:expr "-" r:expr => { Expr::binary(BinOp::Sub, l, r) }
            | l:expr "*" r:expr => { Expr::binary(BinOp::Mul, l, r) }
            | l:expr "/" r:expr => { Expr::binary(BinOp::Div, l, r) }
            | l:expr "%" r:expr => { Expr::binary(BinOp::Rem, l, r) }
            | l:expr "&" r:expr => { Expr::binary(BinOp::BitAnd, l, r) }
            | #[prec(UNARY)] "-" operand:expr => { Expr::unary(UnOp::Neg, operand) }
            | #[prec(UNARY)] "!" operand:expr => { Expr::unary(UnOp::Not, operand) }
            | callee:expr "(" arguments:expr* % "," ")" => { Expr::call(callee, arguments) }
            | base:expr "[" index:expr "]" => { Expr::index(base, index) }
            | "(" expr ")"
            | name:IDENT => { Expr::Var(name) }
            | text:INT => { Expr::Int(text) }
            | text:STR => { Expr::Str(text) };
    } };
}
