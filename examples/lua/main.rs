//! Checks the syntax of Lua 5.4 files. With `--functions`, lists each function and its line.
//!
//!     cargo run --release --example lua -- --functions examples/lua/sample.lua

mod grammar;

use grammar::lua::{self, Expr, Statement, Visit};
use std::process::ExitCode;

fn main() -> ExitCode {
    sentential_examples::run("lua", &["--functions"], |flags, name, bytes| {
        sentential_examples::refuse_wide_encodings(name, bytes)?;
        let source = grammar::blank_hash_line(bytes);
        let block = lua::parse(&source).map_err(|error| error.render(name, &source))?;
        Ok(if flags.is_empty() {
            String::new()
        } else {
            list_functions(name, &source, &block)
        })
    })
}

fn list_functions(file: &str, source: &[u8], block: &lua::Block) -> String {
    let mut functions = Functions::default();
    functions.visit_block(block);
    while let Some(expr) = functions.unvisited.pop() {
        lua::visit_expr(&mut functions, expr);
    }
    functions.found.sort();
    let (mut line, mut counted, mut listing) = (1, 0, String::new());
    for (offset, name) in functions.found {
        line += source[counted..offset]
            .iter()
            .filter(|&&byte| byte == b'\n')
            .count();
        counted = offset;
        listing += &format!("{file}:{line}: {}\n", name.escape_ascii());
    }
    listing
}

/// Collects the offset and the name of every function.
#[derive(Default)]
struct Functions<'ast> {
    found: Vec<(usize, Vec<u8>)>,
    /// A chain such as `a + b + …` makes a tree of any depth, so expressions wait here instead of
    /// on the call stack.
    unvisited: Vec<&'ast Expr<'ast>>,
}

impl<'ast> Visit<'ast> for Functions<'ast> {
    fn visit_statement(&mut self, statement: &'ast Statement<'ast>) {
        match statement {
            Statement::Function { name, function } => {
                let path = name.path.join(&b'.');
                let name = name
                    .method
                    .map_or(path.clone(), |method| [&path, method].join(&b':'));
                self.found.push((function.span.start, name));
            }
            Statement::LocalFunction { name, function } => {
                self.found.push((function.span.start, name.to_vec()))
            }
            _ => {}
        }
        lua::visit_statement(self, statement);
    }

    fn visit_expr(&mut self, expr: &'ast Expr<'ast>) {
        if let Expr::Function(function) = expr {
            self.found
                .push((function.span.start, b"(anonymous)".to_vec()));
        }
        self.unvisited.push(expr);
    }
}

#[cfg(test)]
mod tests;
