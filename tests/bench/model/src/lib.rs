//! The trees every peer must build.

/// Numbers and strings are raw slices; strings keep their quotes, and their
/// escapes are validated but not decoded.
#[derive(Debug, Clone, PartialEq)]
pub enum Json<'a> {
    Null,
    Bool(bool),
    Num(&'a str),
    Str(&'a str),
    Array(Vec<Json<'a>>),
    Object(Vec<(&'a str, Json<'a>)>),
}

#[derive(Debug, Clone, PartialEq)]
pub struct Func<'a> {
    pub name: &'a str,
    pub params: Vec<&'a str>,
    pub body: Vec<Stmt<'a>>,
}

#[derive(Debug, Clone, PartialEq)]
pub enum Stmt<'a> {
    Let(&'a str, Expr<'a>),
    Assign(Expr<'a>, Expr<'a>),
    /// No `else` is an empty list; `else if` is a list of one `If`.
    If(Expr<'a>, Vec<Stmt<'a>>, Vec<Stmt<'a>>),
    While(Expr<'a>, Vec<Stmt<'a>>),
    Return(Option<Expr<'a>>),
    Expr(Expr<'a>),
}

#[derive(Debug, Clone, PartialEq)]
pub enum Expr<'a> {
    Int(&'a str),
    Str(&'a str),
    Var(&'a str),
    Unary(UnOp, Box<Expr<'a>>),
    Binary(BinOp, Box<Expr<'a>>, Box<Expr<'a>>),
    Call(Box<Expr<'a>>, Vec<Expr<'a>>),
    Index(Box<Expr<'a>>, Box<Expr<'a>>),
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum UnOp {
    Neg,
    Not,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum BinOp {
    Or,
    And,
    Eq,
    Ne,
    Lt,
    Le,
    Gt,
    Ge,
    Add,
    Sub,
    Mul,
    Div,
    Rem,
    BitAnd,
}

impl Expr<'_> {
    #[inline]
    pub fn unary(op: UnOp, operand: Self) -> Self {
        Expr::Unary(op, Box::new(operand))
    }

    #[inline]
    pub fn binary(op: BinOp, left: Self, right: Self) -> Self {
        Expr::Binary(op, Box::new(left), Box::new(right))
    }

    #[inline]
    pub fn call(callee: Self, args: Vec<Self>) -> Self {
        Expr::Call(Box::new(callee), args)
    }

    #[inline]
    pub fn index(base: Self, index: Self) -> Self {
        Expr::Index(Box::new(base), Box::new(index))
    }
}

/// Turns a peer's own error into text, so that the optimiser cannot delete
/// the work of producing it.
#[cold]
pub fn describe(error: impl std::fmt::Debug) -> String {
    format!("{error:?}")
}
