//! Terminals: those that are declared, and those that stand directly in a rule.

use super::{Meaning, Resolver};
use crate::diagnostic::{Diagnostic, Place};
use crate::language::{LexRule, Lexing, Matcher, ModeChange, Symbol, Token, TokenKind};
use crate::spelling::closest;
use crate::syntax::{Atom, ExternalToken, Name, Text, TokenDeclaration};
use sentential_analysis::TerminalId;

impl Resolver<'_> {
    pub(super) fn declare_tokens(&mut self) {
        let file = self.file;
        self.add_token("end of input", file.header.place(), TokenKind::End);
        if let Some(external) = &file.external {
            external
                .tokens
                .iter()
                .for_each(|token| self.declare_external(token));
            return;
        }
        let mut modes = vec!["default".to_owned()];
        for mode in &file.modes {
            if !modes.contains(&mode.text) {
                modes.push(mode.text.clone());
            }
        }
        let mut skips_by_hand = false;
        for declaration in &file.tokens {
            let mode = declaration.mode.and_then(|block| {
                modes
                    .iter()
                    .position(|name| *name == file.modes[block].text)
            });
            skips_by_hand |= declaration.skipped && mode.unwrap_or(0) == 0;
            self.declare_token(declaration, mode.unwrap_or(0), &modes);
        }
        if let Lexing::BuiltIn { spec, .. } = &mut self.language.lexing {
            spec.default_skip = !skips_by_hand && file.options.no_skip.is_none();
            spec.modes = modes;
        }
    }

    pub(super) fn add_token(&mut self, name: &str, place: Place, kind: TokenKind) -> TerminalId {
        self.language.tokens.push(Token::new(name, place, kind));
        TerminalId::new(self.language.tokens.len() - 1)
    }

    fn declare_token(&mut self, declaration: &TokenDeclaration, mode: usize, modes: &[String]) {
        let terminal = if declaration.skipped {
            None
        } else {
            self.terminal_for(declaration, mode)
        };
        let Some(text) = declaration
            .text
            .as_ref()
            .filter(|_| declaration.skipped || terminal.is_some())
        else {
            return;
        };
        let mode_change = match (&declaration.push, declaration.pop) {
            (Some(_), Some(pop)) => {
                let error = Diagnostic::error(pop, "a token cannot both push and pop a mode");
                self.diagnostics.push(error.with_help("keep one"));
                None
            }
            (Some(target), None) => self.mode_named(target, modes).map(ModeChange::Push),
            (None, pop) => pop.map(|_| ModeChange::Pop),
        };
        let mut rule = self.lex_rule(text, terminal);
        if let Some(name) = &declaration.name {
            rule.name.clone_from(&name.text);
        }
        rule.ignore_case |= declaration.ignore_case;
        if let Lexing::BuiltIn { spec, scanners } = &mut self.language.lexing {
            let scanner = declaration.scanner.as_ref().map(|_| scanners.len());
            scanners.extend(declaration.scanner.clone());
            spec.rules.push(LexRule {
                priority: declaration.priority,
                mode,
                mode_change,
                scanner,
                ..rule
            });
        }
    }

    /// A token that is declared again in another mode is the same terminal.
    fn terminal_for(&mut self, declaration: &TokenDeclaration, mode: usize) -> Option<TerminalId> {
        let written = |ty: &Option<proc_macro2::TokenStream>| ty.as_ref().map(ToString::to_string);
        let name = declaration
            .name
            .as_ref()
            .map(|name| (&name.text, name.place));
        let (name, place) = name.or(declaration
            .text
            .as_ref()
            .map(|text| (&text.name, text.place)))?;
        let Lexing::BuiltIn { spec, .. } = &self.language.lexing else {
            return None;
        };
        let earlier = match self.names.get(name) {
            Some(&(Meaning::Symbol(Symbol::Token(terminal)), _)) => Some(terminal),
            _ => None,
        };
        let shared = earlier.filter(|&terminal| {
            written(&self.language.token(terminal).ty) == written(&declaration.ty)
                && declaration.conversion.is_none()
                && !spec
                    .rules
                    .iter()
                    .any(|rule| rule.terminal == Some(terminal) && rule.mode == mode)
        });
        let literal = declaration.text.as_ref().and_then(Text::literal);
        if let Some(terminal) = shared {
            self.language.tokens[terminal.index()]
                .literal
                .take_if(|known| Some(&*known) != literal.as_ref());
            return Some(terminal);
        }
        let terminal = TerminalId::new(self.language.tokens.len());
        if !self.declare(
            &Name {
                is_angled: false,
                text: name.clone(),
                place,
            },
            Meaning::Symbol(Symbol::Token(terminal)),
        ) {
            return None;
        }
        self.add_token(name, place, TokenKind::Declared);
        let token = &mut self.language.tokens[terminal.index()];
        token.description.clone_from(&declaration.description);
        token.ty.clone_from(&declaration.ty);
        token.conversion.clone_from(&declaration.conversion);
        token.literal = literal.filter(|_| declaration.scanner.is_none());
        if let Some(text) = declaration
            .text
            .as_ref()
            .filter(|_| declaration.scanner.is_none())
        {
            self.texts
                .entry(self.text_key(text))
                .or_default()
                .push(terminal);
        }
        Some(terminal)
    }

    fn mode_named(&mut self, name: &Name, modes: &[String]) -> Option<usize> {
        let found = modes.iter().position(|mode| *mode == name.text);
        if found.is_none() {
            let help = match closest(&name.text, modes.iter().map(String::as_str)) {
                Some(similar) => format!("did you mean `{similar}`?"),
                None => format!("declare it: `mode {} {{ token …; }}`", name.text),
            };
            self.diagnostics.push(
                Diagnostic::error(name.place, format!("unknown mode `{}`", name.text))
                    .with_help(help),
            );
        }
        found
    }

    fn lex_rule(&mut self, text: &Text, terminal: Option<TerminalId>) -> LexRule {
        let mut matcher = text.matcher.clone();
        if let Matcher::Literal(bytes) = &mut matcher
            && self.file.options.bytes.is_none()
            && std::str::from_utf8(bytes).is_err()
        {
            let error = Diagnostic::error(
                text.place,
                "this literal is not UTF-8, so no `&str` holds it",
            );
            self.diagnostics
                .push(error.with_help("to parse bytes, put `#[bytes]` before `mod`"));
            *bytes = text.name.clone().into_bytes();
        }
        let ignore_case =
            self.file.options.ignore_case.is_some() && matches!(matcher, Matcher::Literal(_));
        let (name, place) = (text.name.clone(), text.place);
        LexRule {
            name,
            place,
            matcher,
            ignore_case,
            priority: 0,
            mode: 0,
            terminal,
            mode_change: None,
            scanner: None,
        }
    }

    fn declare_external(&mut self, external: &ExternalToken) {
        let terminal = TerminalId::new(self.language.tokens.len());
        let name = Name {
            is_angled: false,
            text: external.atom.name().to_owned(),
            place: external.atom.place(),
        };
        if !self.declare(&name, Meaning::Symbol(Symbol::Token(terminal))) {
            return;
        }
        self.add_token(&name.text, name.place, TokenKind::Declared);
        let token = &mut self.language.tokens[terminal.index()];
        token.description.clone_from(&external.description);
        token.ty.clone_from(&external.ty);
        token.pattern = Some(external.pattern.clone());
        if let Atom::Text(text) = &external.atom {
            token.literal = text.literal();
            self.texts
                .entry(self.text_key(text))
                .or_default()
                .push(terminal);
        }
    }

    /// Under `#[ignore_case]`, `"select"` and `"SELECT"` are one token.
    pub(super) fn text_key(&self, text: &Text) -> Matcher {
        match &text.matcher {
            Matcher::Literal(bytes) if self.file.options.ignore_case.is_some() => {
                Matcher::Literal(bytes.to_ascii_lowercase())
            }
            matcher => matcher.clone(),
        }
    }

    /// The symbol for a literal or a pattern in a rule.
    pub(super) fn text_symbol(&mut self, text: &Text) -> Symbol {
        let key = self.text_key(text);
        let terminal = match self.texts.get(&key).map(Vec::as_slice) {
            Some(&[first, second, ..]) => {
                let [first_name, second_name] =
                    [first, second].map(|terminal| &self.language.token(terminal).name);
                let error = Diagnostic::error(
                    text.place,
                    format!("`{}` could be `{first_name}` or `{second_name}`", text.name),
                );
                self.diagnostics
                    .push(error.with_help("write the name of the token that you mean"));
                first
            }
            Some(&[only]) => only,
            _ => {
                let terminal = self.inline_token(text);
                self.texts.insert(key, vec![terminal]);
                terminal
            }
        };
        if matches!(text.matcher, Matcher::Literal(_)) {
            Symbol::Literal(terminal)
        } else {
            Symbol::Token(terminal)
        }
    }

    fn inline_token(&mut self, text: &Text) -> TerminalId {
        if self.file.external.is_some() {
            let error = Diagnostic::error(
                text.place,
                format!("`{}` is not in the `tokens` block", text.name),
            );
            self.diagnostics
                .push(error.with_help(format!("add it there: `{} = Tok::Variant,`", text.name)));
            return self.add_token(&text.name, text.place, TokenKind::Unknown);
        }
        let terminal = self.add_token(&text.name, text.place, TokenKind::Inline);
        self.language.tokens[terminal.index()].literal = text.literal();
        let rule = self.lex_rule(text, Some(terminal));
        if let Lexing::BuiltIn { spec, .. } = &mut self.language.lexing {
            spec.rules.push(rule);
        }
        terminal
    }
}
