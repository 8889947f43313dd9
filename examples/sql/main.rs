//! Prints the syntax tree of SQL statements as JSON.
//!
//!     cargo run --example sql -- examples/sql/sample.sql

mod grammar;

use grammar::sql::{self, Expr, Rows, Table, Visit};
use std::process::ExitCode;

fn main() -> ExitCode {
    sentential_examples::run("sql", &[], |_, name, bytes| {
        to_json(name, sentential_examples::utf8(name, bytes)?)
    })
}

fn to_json(name: &str, text: &str) -> Result<String, String> {
    let statements = sql::parse(text).map_err(|error| error.render(name, text))?;
    let mut depth = Depth::default();
    statements
        .iter()
        .for_each(|statement| depth.visit_statement(statement));
    if depth.exceeded {
        return Err(format!(
            "{name}: a chain of over {MAX_DEPTH} operators or joins is too deep to print"
        ));
    }
    serde_json::to_string_pretty(&statements)
        .map(|json| json + "\n")
        .map_err(|error| format!("{name}: {error}"))
}

/// `a OR b OR …` parses at any length, into a tree just as deep, and serde recurses into it.
const MAX_DEPTH: usize = 500;

#[derive(Default)]
struct Depth {
    current: usize,
    exceeded: bool,
}

impl Depth {
    fn descend(&mut self, visit: impl FnOnce(&mut Self)) {
        self.exceeded |= self.current > MAX_DEPTH;
        if !self.exceeded {
            self.current += 1;
            visit(self);
            self.current -= 1;
        }
    }
}

impl<'ast> Visit<'ast> for Depth {
    fn visit_expr(&mut self, expr: &'ast Expr<'ast>) {
        self.descend(|depth| sql::visit_expr(depth, expr));
    }

    fn visit_rows(&mut self, rows: &'ast Rows<'ast>) {
        self.descend(|depth| sql::visit_rows(depth, rows));
    }

    fn visit_table(&mut self, table: &'ast Table<'ast>) {
        self.descend(|depth| sql::visit_table(depth, table));
    }
}

#[cfg(test)]
mod tests;
