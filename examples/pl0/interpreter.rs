//! Walks the derived tree. Names have lexical scope and any letter case, and variables start at 0.

use crate::pl0::{Block, Condition, Expression, Factor, Relation, Scale, Sign, Statement, Term};
use sentential::{Span, Spanned};
use std::cell::Cell;
use std::io::{BufRead, Write};
use std::thread;

/// How many statements may be under way when a procedure is called.
const MAX_DEPTH: usize = 10_000;
/// Room for that many, in a debug build too.
const STACK_BYTES: usize = 128 << 20;

/// Why a program stopped early.
pub struct Fault {
    pub span: Option<Span>,
    pub message: String,
}

fn fault(span: Span, message: impl Into<String>) -> Fault {
    Fault {
        span: Some(span),
        message: message.into(),
    }
}

pub fn run(
    program: &Block,
    input: &mut (impl BufRead + Send),
    mut output: impl Write + Send,
) -> Result<(), Fault> {
    let work = || {
        Machine {
            input,
            output: &mut output,
        }
        .enter(program, None, 0)
    };
    thread::scope(|threads| {
        match thread::Builder::new()
            .stack_size(STACK_BYTES)
            .spawn_scoped(threads, work)
        {
            Ok(worker) => worker.join().expect("the interpreter does not panic"),
            Err(error) => Err(Fault {
                span: None,
                message: format!("cannot start the interpreter: {error}"),
            }),
        }
    })
}

struct Machine<'a> {
    input: &'a mut dyn BufRead,
    output: &'a mut dyn Write,
}

impl Machine<'_> {
    fn enter(&mut self, block: &Block, outer: Option<&Scope>, depth: usize) -> Result<(), Fault> {
        let constants = block
            .constants
            .iter()
            .flatten()
            .map(|it| (it.name, Meaning::Constant(it.value)));
        let variables = block
            .variables
            .iter()
            .flatten()
            .map(|&name| (name, Meaning::Variable(Cell::new(0))));
        let procedures = block
            .procedures
            .iter()
            .map(|it| (it.name, Meaning::Procedure(&it.block)));
        let scope = Scope {
            names: constants.chain(variables).chain(procedures).collect(),
            outer,
        };
        self.execute(&block.body, &scope, depth)
    }

    fn execute(&mut self, statement: &Statement, scope: &Scope, depth: usize) -> Result<(), Fault> {
        match statement {
            Statement::Assign { target, value } => {
                scope.variable(target)?.set(scope.expression(value)?)
            }
            Statement::Call(name) => match scope.find(name)? {
                _ if depth > MAX_DEPTH => return Err(fault(name.span, "calls nest too deeply")),
                (Meaning::Procedure(block), home) => self.enter(block, Some(home), depth + 1)?,
                _ => {
                    return Err(fault(
                        name.span,
                        format!("`{}` is not a procedure", name.value),
                    ));
                }
            },
            Statement::Read(target) => scope.variable(target)?.set(self.read(target.span)?),
            Statement::Write(value) => self.write(scope.expression(value)?)?,
            Statement::Sequence(steps) => steps
                .iter()
                .try_for_each(|step| self.execute(step, scope, depth + 1))?,
            Statement::If {
                condition,
                then,
                otherwise,
            } => {
                if scope.holds(condition)? {
                    self.execute(then, scope, depth + 1)?;
                } else if let Some(otherwise) = otherwise {
                    self.execute(otherwise, scope, depth + 1)?;
                }
            }
            Statement::While { condition, body } => {
                while scope.holds(condition)? {
                    self.execute(body, scope, depth + 1)?;
                }
            }
            Statement::Empty => {}
        }
        Ok(())
    }

    fn read(&mut self, span: Span) -> Result<i64, Fault> {
        let mut line = String::new();
        let number = self
            .input
            .read_line(&mut line)
            .ok()
            .and_then(|_| line.trim().parse().ok());
        number.ok_or_else(|| fault(span, "expected a number on standard input"))
    }

    fn write(&mut self, number: i64) -> Result<(), Fault> {
        writeln!(self.output, "{number}").map_err(|error| Fault {
            span: None,
            message: format!("cannot write the output: {error}"),
        })
    }
}

/// The names of one run of a block.
struct Scope<'a> {
    names: Vec<(&'a str, Meaning<'a>)>,
    outer: Option<&'a Scope<'a>>,
}

enum Meaning<'a> {
    Constant(i64),
    Variable(Cell<i64>),
    Procedure(&'a Block<'a>),
}

impl Scope<'_> {
    /// What `name` means, and the scope that declares it.
    fn find(&self, name: &Spanned<&str>) -> Result<(&Meaning<'_>, &Scope<'_>), Fault> {
        match (
            self.names
                .iter()
                .find(|(declared, _)| declared.eq_ignore_ascii_case(name.value)),
            self.outer,
        ) {
            (Some((_, meaning)), _) => Ok((meaning, self)),
            (None, Some(outer)) => outer.find(name),
            (None, None) => Err(fault(
                name.span,
                format!("`{}` is not declared", name.value),
            )),
        }
    }

    fn variable(&self, name: &Spanned<&str>) -> Result<&Cell<i64>, Fault> {
        match self.find(name)?.0 {
            Meaning::Variable(cell) => Ok(cell),
            _ => Err(fault(
                name.span,
                format!("`{}` is not a variable", name.value),
            )),
        }
    }

    fn holds(&self, condition: &Condition) -> Result<bool, Fault> {
        Ok(match condition {
            Condition::Odd(value) => self.expression(value)? % 2 != 0,
            Condition::Compare {
                left,
                relation,
                right,
            } => {
                let (left, right) = (self.expression(left)?, self.expression(right)?);
                match relation {
                    Relation::Equal => left == right,
                    Relation::Unequal => left != right,
                    Relation::Less => left < right,
                    Relation::AtMost => left <= right,
                    Relation::Greater => left > right,
                    Relation::AtLeast => left >= right,
                }
            }
        })
    }

    fn expression(&self, expression: &Expression) -> Result<i64, Fault> {
        let first = self.term(&expression.first)?;
        let first = expression
            .sign
            .as_ref()
            .map_or(Ok(first), |sign| add(0, sign, first))?;
        expression
            .rest
            .iter()
            .try_fold(first, |sum, (sign, term)| add(sum, sign, self.term(term)?))
    }

    fn term(&self, term: &Term) -> Result<i64, Fault> {
        let first = self.factor(&term.first)?;
        term.rest
            .iter()
            .try_fold(first, |product, (scale, factor)| {
                multiply(product, scale, self.factor(factor)?)
            })
    }

    fn factor(&self, factor: &Factor) -> Result<i64, Fault> {
        match factor {
            Factor::Number(number) => Ok(*number),
            Factor::Group(inner) => self.expression(inner),
            Factor::Name(name) => match self.find(name)?.0 {
                Meaning::Constant(number) => Ok(*number),
                _ => self.variable(name).map(Cell::get),
            },
        }
    }
}

fn add(left: i64, sign: &Spanned<Sign>, right: i64) -> Result<i64, Fault> {
    let sum = match sign.value {
        Sign::Plus => left.checked_add(right),
        Sign::Minus => left.checked_sub(right),
    };
    sum.ok_or_else(|| fault(sign.span, "the result is too large"))
}

fn multiply(left: i64, scale: &Spanned<Scale>, right: i64) -> Result<i64, Fault> {
    let product = match scale.value {
        Scale::Times => left.checked_mul(right),
        Scale::Over if right == 0 => return Err(fault(scale.span, "division by zero")),
        Scale::Over => left.checked_div(right),
    };
    product.ok_or_else(|| fault(scale.span, "the result is too large"))
}
