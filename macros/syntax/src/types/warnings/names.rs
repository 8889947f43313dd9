//! Names in written types that mean something else than they do outside the grammar.
//!
//! ```text
//! token TEXT: String = r"'[^']*'";
//! string ::= TEXT;
//! ```
//!
//! The rule makes a type `String`, and inside the module that hides the standard one.

use crate::diagnostic::{Diagnostic, Diagnostics, Place};
use crate::language::{Ending, Language, Lexing, RuleId, Symbol};
use crate::types::table::{Build, NodeType, Types};
use crate::types::ty::{Piece, Ty};
use proc_macro2::{Ident, TokenStream, TokenTree};
use sentential_analysis::TerminalId;

/// The types that need no `use`, each with its full path.
const PRELUDE: [(&str, &str); 5] = [
    ("Box", "std::boxed::Box"),
    ("Option", "std::option::Option"),
    ("Result", "std::result::Result"),
    ("String", "std::string::String"),
    ("Vec", "std::vec::Vec"),
];

/// Which names of generated types are likely to be a mistake in some written type.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Suspect {
    /// Any: the value comes from outside the grammar.
    All,
    /// Those that hide a type of the prelude or a generic parameter.
    Hiding,
}

pub(super) fn check(language: &Language, types: &Types, diagnostics: &mut Diagnostics) {
    let mut checker = NameCheck {
        language,
        types,
        diagnostics,
    };
    if let Lexing::External(written) = &language.lexing {
        checker.hidden_names(written, Suspect::All);
    }
    for argument in &language.header.arguments {
        checker.hidden_names(&argument.ty, Suspect::Hiding);
    }

    for (index, token) in language.tokens.iter().enumerate() {
        if let Some(written) = &token.ty {
            // A conversion can build a generated type, but `FromStr` and a lexer hardly will.
            let suspect = if token.conversion.is_some() {
                Suspect::Hiding
            } else {
                Suspect::All
            };
            checker.hidden_names(written, suspect);
            checker.lifetimes(types.of(Symbol::Token(TerminalId::new(index))));
        }
    }

    for id in language.rule_ids() {
        if let Some(written) = &language.rule(id).ty {
            if !checker.evidently_means_generated(id) {
                checker.hidden_names(written, Suspect::Hiding);
            }
            checker.lifetimes(types.of(Symbol::Rule(id)));
        }
    }
}

struct NameCheck<'a> {
    language: &'a Language,
    types: &'a Types,
    diagnostics: &'a mut Diagnostics,
}

impl NameCheck<'_> {
    /// Whether each alternative labels a variant, or has just the type that is written. So it is in
    /// `strings: Vec<String> ::= string*`.
    fn evidently_means_generated(&self, rule: RuleId) -> bool {
        self.language
            .alternatives_of(rule)
            .all(|(id, alternative)| match alternative.ending {
                Ending::Label(_) => true,
                Ending::Action(_) => false,
                Ending::Plain => {
                    let passes_on = matches!(self.types.alternative(id), Build::Values(_));
                    passes_on && self.types.to_verify(id).is_none()
                }
            })
    }

    fn hidden_names(&mut self, written: &TokenStream, suspect: Suspect) {
        let mut is_in_path = false;
        for tree in written.clone() {
            match &tree {
                TokenTree::Group(group) => self.hidden_names(&group.stream(), suspect),
                TokenTree::Ident(name) if !is_in_path => self.hidden_name(name, suspect),
                _ => {}
            }
            is_in_path = matches!(tree, TokenTree::Punct(mark) if ":'".contains(mark.as_char()));
        }
    }

    fn hidden_name(&mut self, name: &Ident, suspect: Suspect) {
        let text = name.to_string();
        let Some(NodeType {
            source: Symbol::Rule(rule),
            ..
        }) = self.types.nodes.iter().find(|node| node.name == text)
        else {
            return;
        };

        let standard = PRELUDE.iter().find(|(short, _)| *short == text);
        let is_generic = self
            .language
            .header
            .generics
            .iter()
            .any(|generic| generic.name == text);
        let help = match standard {
            Some((_, path)) => format!("rename the rule, or write `{path}`"),
            None if is_generic => "rename the rule or the generic parameter".to_owned(),
            None if suspect == Suspect::All => {
                format!("if you mean a type of your own, rename the rule or write `super::{text}`")
            }
            None => return,
        };

        let rule = self.language.rule(*rule);
        let headline = format!(
            "`{text}` here is the type generated for rule `{}`, which hides any other `{text}`",
            rule.name
        );
        let warning = Diagnostic::warning(name.span(), headline)
            .with_related(rule.place, "the rule is here")
            .with_help(help);
        self.diagnostics.push(warning);
    }

    /// Explains a lifetime that nothing declares, such as lalrpop's `'input`. rustc refuses it too,
    /// but advises a change to generated code.
    fn lifetimes(&mut self, ty: &Ty) {
        let mut used = Vec::new();
        let mut has_binder = false;
        ty.walk(&mut |inner| {
            let Ty::Written(pieces) = inner else {
                return;
            };
            let mut is_lifetime = false;
            Piece::walk_all(pieces, &mut |piece| {
                has_binder |= piece.is_word("for") || piece.is_mark('!');
                if is_lifetime && let Piece::Token(TokenTree::Ident(name)) = piece {
                    used.push(name.clone());
                }
                is_lifetime = piece.is_mark('\'');
            });
        });

        // `for<'a>` and macros may declare lifetimes of their own.
        if has_binder {
            return;
        }
        for name in used {
            let generics = &self.language.header.generics;
            let is_declared = generics
                .iter()
                .any(|generic| generic.is_lifetime && generic.name == name);
            if !is_declared && name != "src" && name != "static" && name != "_" {
                let headline = format!("this grammar has no lifetime `'{name}`");
                let warning = Diagnostic::warning(Place::from(name.span()), headline)
                    .with_help("the lifetime of the input is called `'src`")
                    .with_help(format!(
                        "for another, declare it after the module's name: `mod name<'{name}>`"
                    ));
                self.diagnostics.push(warning);
            }
        }
    }
}
