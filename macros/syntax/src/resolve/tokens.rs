//! Terminals: those that are declared, and those that stand directly in a rule.

use super::resolver::{Meaning, Resolver};
use crate::diagnostic::{Diagnostic, Place};
use crate::language::{LexRule, Lexing, Matcher, ModeChange, Symbol, TokenKind};
use crate::spelling::closest;
use crate::syntax::{Atom, ExternalToken, Name, Text, TokenDeclaration};
use proc_macro2::TokenStream;
use sentential_analysis::TerminalId;

/// The mode in which lexing starts, and which holds all that is outside any `mode` block.
const DEFAULT_MODE: usize = 0;

impl Resolver<'_> {
    pub(super) fn declare_tokens(&mut self) {
        let file = self.file;
        self.add_token("end of input", file.header.place(), TokenKind::End);
        self.declare_fragments();
        if let Some(external) = &file.external {
            for token in &external.tokens {
                self.declare_external(token);
            }
            return;
        }

        // Several blocks may add to one mode.
        let mut modes = vec!["default".to_owned()];
        let mut mode_of_block = Vec::new();
        for block in &file.modes {
            let known = modes.iter().position(|name| *name == block.text);
            mode_of_block.push(known.unwrap_or(modes.len()));
            if known.is_none() {
                modes.push(block.text.clone());
            }
        }

        let mut has_own_skip = false;
        for declaration in &file.tokens {
            let mode = declaration
                .mode
                .map_or(DEFAULT_MODE, |block| mode_of_block[block]);
            has_own_skip |= declaration.skipped && mode == DEFAULT_MODE;
            self.declare_token(declaration, mode, &modes);
        }

        if let Lexing::BuiltIn { spec, .. } = &mut self.language.lexing {
            spec.default_skip = !has_own_skip && file.options.no_skip.is_none();
            spec.modes = modes;
        }
    }

    fn declare_fragments(&mut self) {
        for fragment in &self.file.fragments {
            if !self.declare(&fragment.name, fragment.name_place, Meaning::Fragment) {
                continue;
            }
            if let Lexing::BuiltIn { spec, .. } = &mut self.language.lexing {
                spec.fragments.push(fragment.clone());
            } else {
                let headline = "a grammar with a `tokens` block has no patterns";
                let error = Diagnostic::error(fragment.name_place, headline);
                self.diagnostics
                    .push(error.with_help("remove the fragment"));
            }
        }
    }

    fn declare_token(&mut self, declaration: &TokenDeclaration, mode: usize, modes: &[String]) {
        let mut terminal = None;
        if !declaration.skipped {
            terminal = self.terminal_for(declaration, mode);
            if terminal.is_none() {
                return;
            }
        }
        let Some(text) = &declaration.text else {
            return;
        };

        let mut rule = self.lex_rule(text, terminal);
        if let Some(name) = &declaration.name {
            rule.name.clone_from(&name.text);
        }
        rule.ignore_case |= declaration.ignore_case;
        rule.priority = declaration.priority;
        rule.mode = mode;
        rule.mode_change = self.mode_change(declaration, modes);

        if let Lexing::BuiltIn { spec, scanners } = &mut self.language.lexing {
            if let Some(scanner) = &declaration.scanner {
                rule.scanner = Some(scanners.len());
                scanners.push(scanner.clone());
            }
            if let Some(word) = declaration.exceptions.first() {
                if terminal.is_some() && text.literal().is_none() {
                    let words = declaration.exceptions.clone();
                    self.exceptions.push((spec.rules.len(), words));
                } else {
                    let headline = "only a token with a pattern can except words";
                    let error = Diagnostic::error(word.place, headline)
                        .with_help("put `#[except]` before the token that would take these words");
                    self.diagnostics.push(error);
                }
            }
            spec.rules.push(rule);
        }
    }

    /// The terminal that a `token` declaration yields, unless its name is taken.
    fn terminal_for(&mut self, declaration: &TokenDeclaration, mode: usize) -> Option<TerminalId> {
        let (name, place) = match (&declaration.name, &declaration.text) {
            (Some(name), _) => (&name.text, name.place),
            (None, Some(text)) => (&text.name, text.place),
            (None, None) => return None,
        };
        let literal = declaration.text.as_ref().and_then(Text::literal);

        if let Some(terminal) = self.same_token_in_other_mode(name, declaration, mode) {
            let token = &mut self.language.tokens[terminal.index()];
            if token.literal != literal {
                token.literal = None;
            }
            return Some(terminal);
        }

        let terminal = self.new_token(name, place)?;
        let token = &mut self.language.tokens[terminal.index()];
        token.description.clone_from(&declaration.description);
        token.ty.clone_from(&declaration.ty);
        token.conversion.clone_from(&declaration.conversion);

        // The text of a token with a scanner is only its start, so it cannot stand for the token.
        if let Some(text) = &declaration.text
            && declaration.scanner.is_none()
        {
            self.spell(terminal, text);
        }
        Some(terminal)
    }

    /// A token that is declared again in another mode, with the same type, is the same terminal.
    fn same_token_in_other_mode(
        &self,
        name: &str,
        declaration: &TokenDeclaration,
        mode: usize,
    ) -> Option<TerminalId> {
        let Meaning::Symbol(Symbol::Token(terminal)) = self.meaning(name)? else {
            return None;
        };
        let Lexing::BuiltIn { spec, .. } = &self.language.lexing else {
            return None;
        };

        let written = |ty: &Option<TokenStream>| ty.as_ref().map(ToString::to_string);
        let has_same_type = written(&self.language.token(terminal).ty) == written(&declaration.ty);
        let is_in_mode = |rule: &LexRule| rule.terminal == Some(terminal) && rule.mode == mode;
        let is_same =
            has_same_type && declaration.conversion.is_none() && !spec.rules.iter().any(is_in_mode);
        is_same.then_some(terminal)
    }

    /// Declares a token, unless its name is taken.
    pub(super) fn new_token(&mut self, name: &str, place: Place) -> Option<TerminalId> {
        let terminal = TerminalId::new(self.language.tokens.len());
        if !self.declare(name, place, Meaning::Symbol(Symbol::Token(terminal))) {
            return None;
        }
        Some(self.add_token(name, place, TokenKind::Declared))
    }

    /// Lets rules write `text` for `terminal`.
    fn spell(&mut self, terminal: TerminalId, text: &Text) {
        self.language.tokens[terminal.index()].literal = text.literal();
        let key = self.text_key(text);
        self.texts.entry(key).or_default().push(terminal);
    }

    fn mode_change(
        &mut self,
        declaration: &TokenDeclaration,
        modes: &[String],
    ) -> Option<ModeChange> {
        match (&declaration.push, declaration.pop) {
            (Some(_), Some(pop)) => {
                let error = Diagnostic::error(pop, "a token cannot both push and pop a mode");
                self.diagnostics.push(error.with_help("keep one"));
                None
            }
            (Some(target), None) => self.mode_named(target, modes).map(ModeChange::Push),
            (None, Some(_)) => Some(ModeChange::Pop),
            (None, None) => None,
        }
    }

    fn mode_named(&mut self, name: &Name, modes: &[String]) -> Option<usize> {
        if let Some(mode) = modes.iter().position(|mode| *mode == name.text) {
            return Some(mode);
        }

        let help = match closest(&name.text, modes.iter().map(String::as_str)) {
            Some(similar) => format!("did you mean `{similar}`?"),
            None => format!("declare it: `mode {} {{ token …; }}`", name.text),
        };
        let error = Diagnostic::error(name.place, format!("unknown mode `{}`", name.text));
        self.diagnostics.push(error.with_help(help));
        None
    }

    /// The lexer's rule for `text`, as it is where nothing is declared about it.
    fn lex_rule(&mut self, text: &Text, terminal: Option<TerminalId>) -> LexRule {
        let options = &self.file.options;
        let mut matcher = text.matcher.clone();
        if let Matcher::Literal(bytes) = &mut matcher
            && options.bytes.is_none()
            && std::str::from_utf8(bytes).is_err()
        {
            let headline = "this literal is not UTF-8, so no `&str` holds it";
            let error = Diagnostic::error(text.place, headline)
                .with_help("to parse bytes, put `#[bytes]` before `mod`");
            self.diagnostics.push(error);
            // Any valid text will do in its place, so that the lexer can still be checked.
            *bytes = text.name.clone().into_bytes();
        }

        LexRule {
            ignore_case: options.ignore_case.is_some() && matcher.literal().is_some(),
            ..LexRule::new(text.name.clone(), text.place, matcher, terminal)
        }
    }

    /// Applies each `#[except]`. This comes last, when every literal of the rules is known.
    pub(super) fn except_words(&mut self) {
        for (index, words) in std::mem::take(&mut self.exceptions) {
            for word in words {
                if let Matcher::Literal(bytes) = self.lex_rule(&word, None).matcher {
                    self.language.except(index, &bytes, word.place);
                }
            }
        }
    }

    fn declare_external(&mut self, external: &ExternalToken) {
        let Some(terminal) = self.new_token(external.atom.name(), external.atom.place()) else {
            return;
        };

        let token = &mut self.language.tokens[terminal.index()];
        token.description.clone_from(&external.description);
        token.ty.clone_from(&external.ty);
        token.pattern = Some(external.pattern.clone());
        if let Atom::Text(text) = &external.atom {
            self.spell(terminal, text);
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
            Some(&[only]) => only,
            Some(&[first, second, ..]) => {
                let headline = format!(
                    "`{}` could be `{}` or `{}`",
                    text.name,
                    self.language.token(first).name,
                    self.language.token(second).name
                );
                let error = Diagnostic::error(text.place, headline)
                    .with_help("write the name of the token that you mean");
                self.diagnostics.push(error);
                first
            }
            _ => {
                let terminal = self.inline_token(text);
                self.texts.insert(key, vec![terminal]);
                terminal
            }
        };

        match text.matcher {
            Matcher::Literal(_) => Symbol::Literal(terminal),
            Matcher::Pattern(_) => Symbol::Token(terminal),
        }
    }

    /// Makes the token for a text that no declaration has.
    fn inline_token(&mut self, text: &Text) -> TerminalId {
        let name = &text.name;
        if self.file.external.is_some() {
            let headline = format!("`{name}` is not in the `tokens` block");
            let help = format!("add it there: `{name} = Tok::Variant,`");
            self.diagnostics
                .push(Diagnostic::error(text.place, headline).with_help(help));
            return self.add_token(name, text.place, TokenKind::Unknown);
        }

        let terminal = self.add_token(name, text.place, TokenKind::Inline);
        self.language.tokens[terminal.index()].literal = text.literal();
        let rule = self.lex_rule(text, Some(terminal));
        if let Lexing::BuiltIn { spec, .. } = &mut self.language.lexing {
            spec.rules.push(rule);
        }
        terminal
    }
}
