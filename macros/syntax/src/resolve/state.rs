//! The lexer's state: the tokens that only it makes, those that it knows, twins and marks.

use super::resolver::{Meaning, Resolver};
use crate::diagnostic::{Diagnostic, Place};
use crate::language::{
    Alternative, Layout, LexerState, Lexing, StateKind, StateMark, Symbol, TokenKind, Twin,
};
use crate::syntax::{AlternativeDeclaration, Atom, Name, RuleDeclaration, StateDeclaration};
use sentential_analysis::TerminalId;

impl Resolver<'_> {
    /// Declares the names that only the state's declaration has, so that rules can use them.
    pub(super) fn declare_made_tokens(&mut self) {
        match &self.file.state {
            None => {}
            Some(StateDeclaration::Written(block)) => {
                for entry in &block.tokens {
                    let is_new = self.meaning(entry.atom.name()).is_none();
                    if let Atom::Name(name) = &entry.atom
                        && is_new
                        && let Some(terminal) = self.made_token(name)
                    {
                        let token = &mut self.language.tokens[terminal.index()];
                        token.description.clone_from(&entry.description);
                        token.ty.clone_from(&entry.ty);
                    } else if entry.ty.is_some() || entry.description.is_some() {
                        let headline = format!("`{}` is not made by the state", entry.atom.name());
                        let error = Diagnostic::error(entry.atom.place(), headline)
                            .with_help("give it its type and its `#[name]` in a `token` line");
                        self.diagnostics.push(error);
                    }
                }
            }
            Some(StateDeclaration::Indentation { tokens, .. }) => {
                for (atom, layout) in tokens {
                    let description = match layout {
                        Layout::Newline => "the end of the line",
                        Layout::Indent => "an indented line",
                        Layout::Dedent => "the end of the block",
                        Layout::Open | Layout::Close => continue,
                    };

                    if let Atom::Name(name) = atom
                        && let Some(terminal) = self.made_token(name)
                    {
                        self.language.tokens[terminal.index()].description =
                            Some(description.to_owned());
                    }
                }
            }
        }
    }

    fn made_token(&mut self, name: &Name) -> Option<TerminalId> {
        let terminal = self.new_token(&name.text, name.place)?;
        self.language.tokens[terminal.index()].kind = TokenKind::Made;
        Some(terminal)
    }

    /// Looks up the state's tokens. This comes after the rules, which may be all that has a
    /// literal.
    pub(super) fn define_state(&mut self) {
        let Some(declaration) = &self.file.state else {
            self.report_missing_state();
            return;
        };
        if let Some(external) = &self.file.external {
            let error = Diagnostic::error(declaration.place(), "external tokens take no state")
                .with_related(external.place, "this replaces the lexer that would use it")
                .with_help("remove one of the two");
            self.diagnostics.push(error);
            return;
        }

        let mut listed = Vec::new();
        let kind = match declaration {
            StateDeclaration::Written(block) => {
                let mut values = Vec::new();
                for entry in &block.tokens {
                    let terminal = self.list_token(&entry.atom, &mut listed);
                    values.extend(terminal.map(|terminal| (terminal, entry.pattern.clone())));
                }
                let ty = block.ty.clone();
                StateKind::Written { ty, values }
            }
            StateDeclaration::Indentation { tokens, .. } => {
                self.report_missing_state();
                let mut values = Vec::new();
                for (atom, layout) in tokens {
                    let terminal = self.list_token(atom, &mut listed);
                    values.extend(terminal.map(|terminal| (terminal, *layout)));
                }
                StateKind::Indentation(values)
            }
        };

        let twins = match kind {
            StateKind::Written { .. } => self.twins(&listed),
            StateKind::Indentation(_) => Vec::new(),
        };
        self.language.state = Some(LexerState {
            place: declaration.place(),
            kind,
            twins,
        });

        // The lexer is built from its spec alone, so that gets a copy of what it must know.
        let is_marked = |(_, alternative): (_, &Alternative)| alternative.mark.is_some();
        let has_marks = self.language.alternatives().any(is_marked);
        if let Lexing::BuiltIn { spec, .. } = &mut self.language.lexing {
            spec.state.clone_from(&self.language.state);
            spec.has_marks = has_marks;
        }
    }

    /// The token that `atom` names, which joins those `listed` unless it is there already.
    fn list_token(&mut self, atom: &Atom, listed: &mut Vec<TerminalId>) -> Option<TerminalId> {
        let name = atom.name();
        let terminal = match atom {
            Atom::Name(name) => self.token_named(name),
            Atom::Text(text) => {
                let known = self.texts.get(&self.text_key(text));
                known.and_then(|terminals| terminals.first().copied())
            }
        };

        let (headline, help) = match terminal {
            Some(terminal) if !listed.contains(&terminal) => {
                listed.push(terminal);
                return Some(terminal);
            }
            Some(_) => (format!("`{name}` is listed twice"), "keep one"),
            None => (
                format!("`{name}` is not a token of this grammar"),
                "use it in a rule, declare it with `token`, or remove it here",
            ),
        };
        self.diagnostics
            .push(Diagnostic::error(atom.place(), headline).with_help(help));
        None
    }

    fn token_named(&self, name: &Name) -> Option<TerminalId> {
        match self.meaning(&name.text)? {
            Meaning::Symbol(symbol @ Symbol::Token(_)) => symbol.terminal(),
            _ => None,
        }
    }

    /// The state can only choose among tokens that it knows, so both of a pair must be `listed`.
    fn twins(&mut self, listed: &[TerminalId]) -> Vec<Twin> {
        let mut twins = Vec::new();
        for declaration in &self.file.tokens {
            let (Some(name), Some(original_name)) = (&declaration.name, &declaration.twin_of)
            else {
                continue;
            };
            let Some(terminal) = self.token_named(name) else {
                continue;
            };
            let original = self.token_named(original_name);
            let Some(original) = original.filter(|&original| self.has_lexer_rule(original)) else {
                let headline = format!("`{}` is not a token with a pattern", original_name.text);
                let error = Diagnostic::error(original_name.place, headline).with_help(
                    "a twin takes the pattern of a token such as `token NAME = r\"…\";`",
                );
                self.diagnostics.push(error);
                continue;
            };

            for (member, name) in [(terminal, name), (original, original_name)] {
                if !listed.contains(&member) {
                    let headline = format!("the state does not know `{}`", name.text);
                    let help = format!("list it in the `state` block: `{} = …,`", name.text);
                    self.diagnostics
                        .push(Diagnostic::error(name.place, headline).with_help(help));
                }
            }
            twins.push(Twin { terminal, original });
        }
        twins
    }

    fn has_lexer_rule(&self, terminal: TerminalId) -> bool {
        let Lexing::BuiltIn { spec, .. } = &self.language.lexing else {
            return false;
        };
        spec.rules
            .iter()
            .any(|rule| rule.terminal == Some(terminal))
    }

    /// The mark that ends an alternative, which may be written before its rule.
    pub(super) fn only_mark(
        &mut self,
        rule: &RuleDeclaration,
        alternative: &AlternativeDeclaration,
    ) -> Option<StateMark> {
        if let (Some(outer), Some(inner)) = (&rule.mark, &alternative.mark) {
            let error = Diagnostic::error(inner.place, "this alternative has two marks")
                .with_related(outer.place, "its rule has the other")
                .with_help("keep one, or give the alternative a rule of its own");
            self.diagnostics.push(error);
        }
        alternative.mark.as_ref().or(rule.mark.as_ref()).cloned()
    }

    /// Reports the twins and marks of a grammar that has no state of the author's to use them.
    fn report_missing_state(&mut self) {
        let file = self.file;
        for original in file
            .tokens
            .iter()
            .filter_map(|token| token.twin_of.as_ref())
        {
            let error = Diagnostic::error(original.place, "expected a literal or a pattern")
                .with_help(format!(
                    "to use its pattern, write `r\"{{{}}}\"`",
                    original.text
                ))
                .with_help("to have a type of your own tell the two apart, add a `state` block");
            self.diagnostics.push(error);
        }

        let marks = self
            .language
            .alternatives()
            .filter_map(|(_, it)| it.mark.as_ref());
        let places: Vec<Place> = marks.map(|mark| mark.place).collect();
        for place in places {
            let error = Diagnostic::error(place, "there is no `state` to hear of this mark")
                .with_help("name a type that implements `State`: `state Type { … }`");
            self.diagnostics.push(error);
        }
    }
}
