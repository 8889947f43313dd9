//! From a syntax tree to a [`Language`]: names are looked up, templates expanded, and equal sugar
//! shared.
//!
//! There is always a result. An unknown name becomes a token of its own, so that later phases can
//! go on.

mod options;
mod precedence;
mod rules;
mod tokens;

use crate::diagnostic::{Diagnostic, Diagnostics, Place};
use crate::language::{Language, LexerSpec, Lexing, Matcher, RuleId, Sugar, SugarId, Symbol};
use crate::syntax::{File, Name};
use sentential_analysis::TerminalId;
use std::collections::{HashMap, VecDeque};

/// Resolves every name in `file`.
pub fn resolve(file: &File, diagnostics: &mut Diagnostics) -> Language {
    let options = &file.options;
    let lexing = match &file.external {
        Some(external) => Lexing::External(external.ty.clone()),
        None => {
            let spec = LexerSpec {
                bytes: options.bytes.is_some(),
                default_skip: false,
                modes: Vec::new(),
                rules: Vec::new(),
            };
            Lexing::BuiltIn {
                spec,
                scanners: Vec::new(),
            }
        }
    };
    let language = Language {
        header: file.header.clone(),
        options: options.clone(),
        tokens: Vec::new(),
        lexing,
        levels: Vec::new(),
        rules: Vec::new(),
        sugar: Vec::new(),
        entries: Vec::new(),
    };
    let (names, texts, sugar, sugar_depths, instances, pending) = Default::default();
    let mut resolver = Resolver {
        file,
        language,
        names,
        texts,
        sugar,
        sugar_depths,
        instances,
        pending,
        diagnostics,
    };
    options::check_options(file, resolver.diagnostics);
    resolver.declare_tokens();
    resolver.define_rules();
    resolver.declare_levels();
    resolver.language
}

/// What a name was declared as.
#[derive(Clone, Copy)]
enum Meaning {
    Symbol(Symbol),
    /// A position in [`File::rules`].
    Template(usize),
}

struct Resolver<'a> {
    file: &'a File,
    language: Language,
    names: HashMap<String, (Meaning, Place)>,
    /// The tokens that match each literal or pattern. There are several only across modes.
    texts: HashMap<Matcher, Vec<TerminalId>>,
    sugar: HashMap<Sugar, SugarId>,
    /// How deep each piece of sugar and each use of a template nests.
    sugar_depths: HashMap<Symbol, usize>,
    /// By template and arguments.
    instances: HashMap<(usize, Vec<Symbol>), RuleId>,
    /// Rules whose alternatives are still to be resolved, each with its position in
    /// [`File::rules`].
    pending: VecDeque<(RuleId, usize)>,
    diagnostics: &'a mut Diagnostics,
}

impl Resolver<'_> {
    /// Gives `name` a meaning, unless it has one already.
    fn declare(&mut self, name: &Name, meaning: Meaning) -> bool {
        let Some(&(earlier, place)) = self.names.get(&name.text) else {
            self.names.insert(name.text.clone(), (meaning, name.place));
            return true;
        };
        let help = match (earlier, meaning) {
            (Meaning::Symbol(Symbol::Rule(_)), Meaning::Symbol(Symbol::Rule(_))) => {
                "join the alternatives with `|` in one rule, or rename one"
            }
            _ => "rename one of them",
        };
        let error = Diagnostic::error(name.place, format!("`{}` is defined twice", name.text));
        self.diagnostics.push(
            error
                .with_related(place, "it is also defined here")
                .with_help(help),
        );
        false
    }
}
