//! The tables that are filled while a grammar is resolved.

use crate::diagnostic::{Diagnostic, Diagnostics, Place};
use crate::language::{
    Language, LexerSpec, Lexing, Matcher, Rule, RuleId, Sugar, SugarId, Symbol, Token, TokenKind,
};
use crate::syntax::{File, RuleDeclaration, Text};
use sentential_analysis::{TerminalId, id};
use std::collections::{HashMap, VecDeque};

id! {
    /// A rule or a template as written: a position in [`File::rules`].
    DeclarationId
}

/// What a name was declared as.
#[derive(Clone, Copy)]
pub(super) enum Meaning {
    Symbol(Symbol),
    Template(DeclarationId),
    Fragment,
}

/// The first declaration of a name.
#[derive(Clone, Copy)]
struct Definition {
    meaning: Meaning,
    place: Place,
}

/// A template with its arguments, such as `list<call>`.
#[derive(PartialEq, Eq, Hash)]
pub(super) struct TemplateUse {
    pub template: DeclarationId,
    pub arguments: Vec<Symbol>,
}

/// A rule whose alternatives are still to be resolved.
pub(super) struct PendingRule {
    pub id: RuleId,
    pub declaration: DeclarationId,
}

/// Builds a [`Language`]. The module of each construct adds the methods that resolve it.
pub(super) struct Resolver<'a> {
    pub file: &'a File,
    pub language: Language,
    names: HashMap<String, Definition>,
    /// The tokens that match each literal or pattern. There are several only across modes.
    pub texts: HashMap<Matcher, Vec<TerminalId>>,
    /// The words of each `#[except]`, with the position of its rule in the lexer.
    pub exceptions: Vec<(usize, Vec<Text>)>,
    pub sugar: HashMap<Sugar, SugarId>,
    /// How deep each piece of sugar and each use of a template nests.
    pub depths: HashMap<Symbol, usize>,
    pub instances: HashMap<TemplateUse, RuleId>,
    /// A queue and not recursion, since a template may use itself.
    pub pending: VecDeque<PendingRule>,
    pub diagnostics: &'a mut Diagnostics,
}

impl<'a> Resolver<'a> {
    pub fn new(file: &'a File, diagnostics: &'a mut Diagnostics) -> Self {
        let language = Language {
            header: file.header.clone(),
            options: file.options.clone(),
            tokens: Vec::new(),
            lexing: empty_lexing(file),
            state: None,
            levels: Vec::new(),
            switches: Vec::new(),
            rules: Vec::new(),
            sugar: Vec::new(),
            entries: Vec::new(),
        };
        Self {
            file,
            language,
            names: HashMap::new(),
            exceptions: Vec::new(),
            texts: HashMap::new(),
            sugar: HashMap::new(),
            depths: HashMap::new(),
            instances: HashMap::new(),
            pending: VecDeque::new(),
            diagnostics,
        }
    }

    pub fn declaration(&self, id: DeclarationId) -> &'a RuleDeclaration {
        &self.file.rules[id.index()]
    }

    pub fn meaning(&self, name: &str) -> Option<Meaning> {
        self.names.get(name).map(|definition| definition.meaning)
    }

    /// Gives `name` a meaning, unless it has one already. Returns whether it did.
    pub fn declare(&mut self, name: &str, place: Place, meaning: Meaning) -> bool {
        let Some(&earlier) = self.names.get(name) else {
            self.names
                .insert(name.to_owned(), Definition { meaning, place });
            return true;
        };

        let help = match (earlier.meaning, meaning) {
            (Meaning::Symbol(Symbol::Rule(_)), Meaning::Symbol(Symbol::Rule(_))) => {
                "join the alternatives with `|` in one rule, or rename one"
            }
            _ => "rename one of them",
        };
        let error = Diagnostic::error(place, format!("`{name}` is defined twice"))
            .with_related(earlier.place, "it is also defined here")
            .with_help(help);
        self.diagnostics.push(error);
        false
    }

    pub fn add_token(&mut self, name: &str, place: Place, kind: TokenKind) -> TerminalId {
        self.language.tokens.push(Token::new(name, place, kind));
        TerminalId::new(self.language.tokens.len() - 1)
    }

    /// Adds a rule with no alternatives yet, and queues it to get them.
    pub fn add_rule(
        &mut self,
        declaration: DeclarationId,
        name: String,
        arguments: Vec<(String, Symbol)>,
    ) -> RuleId {
        let written = self.declaration(declaration);
        let id = RuleId::new(self.language.rules.len());
        self.language.rules.push(Rule {
            name,
            place: written.name.place,
            attributes: written.attributes.clone(),
            description: written.description.clone(),
            ty: written.ty.clone(),
            arguments,
            prefix: written.prefix,
            inline: written.inline,
            greedy: written.greedy,
            alternatives: Vec::new(),
        });

        self.pending.push_back(PendingRule { id, declaration });
        id
    }

    /// How deep something nests that has `symbols` directly inside it.
    pub fn depth_around(&self, symbols: &[Symbol]) -> usize {
        let inner = symbols.iter().filter_map(|symbol| self.depths.get(symbol));
        1 + inner.max().unwrap_or(&0)
    }
}

fn empty_lexing(file: &File) -> Lexing {
    if let Some(external) = &file.external {
        return Lexing::External(external.ty.clone());
    }

    let spec = LexerSpec {
        bytes: file.options.bytes.is_some(),
        contextual: file.options.lexer.is_some_and(|lexer| lexer.contextual),
        ..LexerSpec::default()
    };
    Lexing::BuiltIn {
        spec,
        scanners: Vec::new(),
    }
}
