//! Lists the statements of a module, under the names that Python's `ast` has for them.

use crate::grammar::python::{self, Expression, Module, Statement, Visit};
use sentential::Span;

/// The kind and the span of every statement, outer ones first.
pub fn statements(module: &Module) -> Vec<(&'static str, Span)> {
    let mut unvisited = Unvisited(module.body.iter().collect());
    let mut found = Vec::new();
    while let Some(statement) = unvisited.0.pop() {
        found.extend(kind(statement).map(|kind| (kind, statement.span())));
        python::visit_statement(&mut unvisited, statement);
    }
    found.sort_by_key(|(_, span)| span.start);
    found
}

/// A chain of `elif` makes a tree of any depth, so statements wait here and not on the call stack.
struct Unvisited<'ast>(Vec<&'ast Statement<'ast>>);

impl<'ast> Visit<'ast> for Unvisited<'ast> {
    fn visit_statement(&mut self, statement: &'ast Statement<'ast>) {
        self.0.push(statement);
    }

    /// No expression holds a statement.
    fn visit_expression(&mut self, _: &'ast Expression<'ast>) {}
}

#[rustfmt::skip]
fn kind(statement: &Statement) -> Option<&'static str> {
    use Statement::*;
    Some(match statement {
        Several { .. } | Decorated { .. } => return None,
        AnnAssign { .. } => "AnnAssign",
        Assert { .. } => "Assert",
        Assign { .. } => "Assign",
        AugAssign { .. } => "AugAssign",
        Break { .. } => "Break",
        ClassDef { .. } => "ClassDef",
        Continue { .. } => "Continue",
        Delete { .. } => "Delete",
        Expr { .. } => "Expr",
        For { is_async, .. } => if *is_async { "AsyncFor" } else { "For" },
        FunctionDef { is_async, .. } => if *is_async { "AsyncFunctionDef" } else { "FunctionDef" },
        Global { .. } => "Global",
        If { .. } => "If",
        Import { .. } => "Import",
        ImportFrom { .. } => "ImportFrom",
        Match { .. } => "Match",
        Nonlocal { .. } => "Nonlocal",
        Pass { .. } => "Pass",
        Raise { .. } => "Raise",
        Return { .. } => "Return",
        Try { .. } | TryFinally { .. } => "Try",
        TryStar { .. } => "TryStar",
        TypeAlias { .. } => "TypeAlias",
        While { .. } => "While",
        With { is_async, .. } => if *is_async { "AsyncWith" } else { "With" },
    })
}
