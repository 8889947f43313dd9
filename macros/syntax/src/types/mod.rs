//! The type of every symbol, the generated tree types, and how each alternative builds its value.
//!
//! ```text
//! expr ::= expr "+" term => Add | term;
//! term: Expr ::= NUM => Num | "(" expr ")";
//! ```
//!
//! `expr` has no type, so it gets a generated one, a *node type* called `Expr`. `term` is a *layer*
//! of it. The alternatives `term` and `"(" expr ")"` already yield an `Expr`, and pass it through.
//! The other two each propose a variant. Once all proposals are in, they are named and become
//! `Add(Expr, Expr)` and `Num(&str)`. Last, the fields that would make a type hold itself become
//! `Child<Expr>`, and `Expr` gets the `'src` that its `&str` needs.
//!
//! Nothing here depends on the parser, so changing that never changes a type.

mod alternatives;
mod attributes;
mod layout;
mod naming;
mod nodes;
mod roles;
mod symbols;
mod table;
mod ty;
mod typer;
mod warnings;
mod written;

pub use naming::{entry_function, field_name, snake_case};
pub use table::{Build, Field, NodeType, Types, Variant};
pub use ty::{NodeId, Piece, Ty};
pub use warnings::warn;

use crate::diagnostic::Diagnostics;
use crate::language::Language;
use typer::Typer;

/// Works out all types. There is always a result, in which [`Ty::Unknown`] stands for what a
/// mistake hides.
pub fn infer(language: &Language, complete: bool, diagnostics: &mut Diagnostics) -> Types {
    let mut typer = Typer::new(language, diagnostics);
    typer.declare_nodes();
    typer.type_symbols();
    typer.build_alternatives();
    typer.define_nodes(complete);

    let mut types = typer.types;
    layout::lay_out(language, &mut types);
    attributes::check(language, &types, diagnostics);
    naming::check_entry_functions(language, diagnostics);
    types
}
