//! What the parts of a working parser are generated from, and what a fast path hands back.

use super::code::PrivateField;
use super::module::Module;
use super::slots::Slots;
use super::source::Source;
use crate::choose::Analysis;
use crate::lexer::Lexer;
use crate::lower::Lowered;
use proc_macro2::TokenStream;

/// What every part of a working parser is generated from.
pub(super) struct Emitter<'a> {
    pub module: &'a Module<'a>,
    pub lowered: &'a Lowered,
    pub slots: Slots<'a>,
    pub source: Source<'a>,
}

impl<'a> Emitter<'a> {
    /// `in_code` is false if the parser is known to run from tables.
    pub fn new(
        module: &'a Module<'a>,
        analysis: &'a Analysis,
        lexer: Option<&'a Lexer>,
        in_code: bool,
    ) -> Self {
        let mut source = Source::new(module, lexer);
        source.scanner = source.scanner.map(|it| it.fitted(analysis, in_code));
        Self {
            module,
            lowered: &analysis.lowered,
            slots: Slots::new(module, analysis),
            source,
        }
    }
}

/// A parser as code.
pub(super) struct FastPath {
    /// Items beside `__Parser`.
    pub items: TokenStream,
    /// Its fields beyond the common ones.
    pub fields: Vec<PrivateField>,
    /// Its methods.
    pub methods: TokenStream,
    /// For each entry, the body of a method that reads a whole input and returns an `Option` of
    /// the value.
    pub entries: Vec<TokenStream>,
    /// Whether it leaves deep input to the table machine.
    pub hands_over: bool,
}
