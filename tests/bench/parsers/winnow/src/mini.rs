use crate::{text, Error, Parsed};
use model::{describe, BinOp, Expr, Func, Stmt, UnOp};
use winnow::ascii::{digit1, multispace0};
use winnow::combinator::{
    alt, delimited, dispatch, empty, expression, fail, opt, peek, preceded, repeat, separated,
    terminated, Infix, Postfix, Prefix,
};
use winnow::prelude::*;
use winnow::token::{any, one_of, take_till, take_while};

pub fn mini(text: &str) -> Result<Vec<Func<'_>>, String> {
    preceded(space, repeat(0.., func))
        .parse(text.as_bytes())
        .map_err(|e| describe(e.offset()))
}

fn func<'a>(input: &mut &'a [u8]) -> Parsed<Func<'a>> {
    let params = delimited(
        symbol(b'('),
        separated(0.., ident, symbol(b',')),
        symbol(b')'),
    );
    (keyword("fn"), ident, params, block)
        .map(|(_, name, params, body)| Func { name, params, body })
        .parse_next(input)
}

fn block<'a>(input: &mut &'a [u8]) -> Parsed<Vec<Stmt<'a>>> {
    delimited(symbol(b'{'), repeat(0.., stmt), symbol(b'}')).parse_next(input)
}

fn stmt<'a>(input: &mut &'a [u8]) -> Parsed<Stmt<'a>> {
    let start = input.checkpoint();
    match opt(word).parse_next(input)? {
        Some("let") => (ident, symbol(b'='), expr, symbol(b';'))
            .map(|(name, _, e, _)| Stmt::Let(name, e))
            .parse_next(input),
        Some("if") => if_rest(input),
        Some("while") => (expr, block)
            .map(|(c, body)| Stmt::While(c, body))
            .parse_next(input),
        Some("return") => terminated(opt(expr), symbol(b';'))
            .map(Stmt::Return)
            .parse_next(input),
        _ => {
            input.reset(&start);
            (expr, opt(preceded(symbol(b'='), expr)), symbol(b';'))
                .map(|(e, value, _)| match value {
                    Some(value) => Stmt::Assign(e, value),
                    None => Stmt::Expr(e),
                })
                .parse_next(input)
        }
    }
}

fn if_rest<'a>(input: &mut &'a [u8]) -> Parsed<Stmt<'a>> {
    let otherwise = preceded(
        keyword("else"),
        alt((block, preceded(keyword("if"), if_rest).map(|s| vec![s]))),
    );
    (expr, block, opt(otherwise))
        .map(|(c, t, e)| Stmt::If(c, t, e.unwrap_or_default()))
        .parse_next(input)
}

fn expr<'a>(input: &mut &'a [u8]) -> Parsed<Expr<'a>> {
    macro_rules! left {
        ($power:literal, $op:ident) => {
            Infix::Left($power, |_, l, r| Ok(Expr::binary(BinOp::$op, l, r)))
        };
    }
    let atom = dispatch! { peek(any);
        b'0'..=b'9' => terminated(digit1, space).map(|n| Expr::Int(text(n))),
        b'"' => terminated(string, space).map(Expr::Str),
        b'(' => delimited(symbol(b'('), expr, symbol(b')')),
        _ => ident.map(Expr::Var),
    };
    let prefix = dispatch! { any;
        b'-' => Prefix(14, |_, e| Ok(Expr::unary(UnOp::Neg, e))),
        b'!' => Prefix(14, |_, e| Ok(Expr::unary(UnOp::Not, e))),
        _ => fail,
    };
    let postfix = dispatch! { any;
        b'(' => Postfix(16, |input, f| {
            let args = terminated(separated(0.., expr, symbol(b',')), symbol(b')')).parse_next(input)?;
            Ok(Expr::call(f, args))
        }),
        b'[' => Postfix(16, |input, base| Ok(Expr::index(base, terminated(expr, symbol(b']')).parse_next(input)?))),
        _ => fail,
    };
    let infix = dispatch! { any;
        b'|' => b'|'.value(left!(2, Or)),
        b'&' => alt((b'&'.value(left!(4, And)), empty.value(left!(12, BitAnd)))),
        b'=' => b'='.value(left!(6, Eq)),
        b'!' => b'='.value(left!(6, Ne)),
        b'<' => alt((b'='.value(left!(8, Le)), empty.value(left!(8, Lt)))),
        b'>' => alt((b'='.value(left!(8, Ge)), empty.value(left!(8, Gt)))),
        b'+' => left!(10, Add),
        b'-' => left!(10, Sub),
        b'*' => left!(12, Mul),
        b'/' => left!(12, Div),
        b'%' => left!(12, Rem),
        _ => fail,
    };
    expression(atom)
        .prefix(terminated(prefix, space))
        .postfix(terminated(postfix, space))
        .infix(terminated(infix, space))
        .parse_next(input)
}

fn string<'a>(input: &mut &'a [u8]) -> Parsed<&'a str> {
    let plain = || take_till(0.., [b'"', b'\\', b'\n']);
    let rest = repeat::<_, _, (), _, _>(0.., (b'\\', one_of(b"nt\"\\"), plain()));
    (b'"', plain(), rest, b'"')
        .take()
        .map(text)
        .parse_next(input)
}

fn ident<'a>(input: &mut &'a [u8]) -> Parsed<&'a str> {
    word.verify(|w: &str| !matches!(w, "fn" | "let" | "if" | "else" | "while" | "return"))
        .parse_next(input)
}

fn keyword<'a>(name: &'static str) -> impl Parser<&'a [u8], &'a str, Error> {
    preceded(
        peek(name),
        word.verify(move |w: &str| w.len() == name.len()),
    )
}

fn word<'a>(input: &mut &'a [u8]) -> Parsed<&'a str> {
    let first = one_of(|b: u8| b.is_ascii_alphabetic() || b == b'_');
    let rest = take_while(0.., |b: u8| b.is_ascii_alphanumeric() || b == b'_');
    terminated((first, rest).take().map(text), space).parse_next(input)
}

fn symbol<'a>(byte: u8) -> impl Parser<&'a [u8], (), Error> {
    preceded(byte, space)
}

fn space(input: &mut &[u8]) -> Parsed<()> {
    preceded(
        multispace0,
        repeat(0.., ("//", take_till(0.., b'\n'), multispace0).void()),
    )
    .parse_next(input)
}
