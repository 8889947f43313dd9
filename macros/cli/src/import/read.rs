//! From the lexemes of a yacc file to what decides its automaton.

use super::directives::Settings;
use super::scan::{Lexeme, LexemeKind, Mistake};
use std::collections::{HashMap, HashSet};

/// A symbol as yacc writes it.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Word {
    Name(String),
    Character(String),
    String(String),
    /// The empty rule that stands for a mid-rule action, by the name of its host and a number.
    Action(String, usize),
}

pub struct YaccProduction {
    pub lhs: Word,
    pub rhs: Vec<Word>,
    /// The token after `%prec`.
    pub prec: Option<Word>,
}

/// One line of precedence.
pub struct YaccLevel {
    /// Ours, which is yacc's without the `%`.
    pub keyword: &'static str,
    pub tokens: Vec<Word>,
}

/// A yacc grammar whose aliases have been replaced by names.
#[derive(Default)]
pub struct Yacc {
    /// In yacc's order, where a mid-rule action comes before its host.
    pub productions: Vec<YaccProduction>,
    pub levels: Vec<YaccLevel>,
    pub starts: Vec<Word>,
    /// The token numbered 0.
    pub end: Option<Word>,
    pub settings: Settings,
}

impl YaccProduction {
    fn empty(lhs: Word) -> Self {
        Self {
            lhs,
            rhs: Vec::new(),
            prec: None,
        }
    }
}

impl Yacc {
    /// The symbols that have a rule.
    pub fn rules(&self) -> HashSet<&Word> {
        self.productions
            .iter()
            .map(|production| &production.lhs)
            .collect()
    }

    pub fn has_level(&self, word: &Word) -> bool {
        self.levels.iter().any(|level| level.tokens.contains(word))
    }
}

pub fn grammar(lexemes: &[Lexeme]) -> Result<Yacc, Mistake> {
    let mut reader = YaccReader {
        lexemes,
        ..YaccReader::default()
    };
    reader.declarations()?;
    reader.rules()?;

    if reader.yacc.productions.is_empty() {
        return Err(Mistake {
            range: lexemes.last().map_or(0..0, |lexeme| lexeme.range.clone()),
            headline: "there are no rules; they follow the first `%%`".to_owned(),
        });
    }
    reader.finish()
}

#[derive(Default)]
struct YaccReader<'a> {
    /// Those not yet read.
    lexemes: &'a [Lexeme],
    yacc: Yacc,
    /// From the string in `%token PLUS "+"` to the name.
    aliases: HashMap<Word, Word>,
    /// The tokens.
    declared: HashSet<Word>,
    /// The symbols in rules and in `%start`.
    uses: Vec<&'a Lexeme>,
}

impl<'a> YaccReader<'a> {
    fn peek(&self, ahead: usize) -> Option<&'a LexemeKind> {
        self.lexemes.get(ahead).map(|lexeme| &lexeme.kind)
    }

    fn bump(&mut self) -> Option<&'a Lexeme> {
        self.lexemes.split_off_first()
    }

    /// The name of the rule that starts here. Yacc needs no `;`, so only this ends the one before.
    fn rule_ahead(&self) -> Option<&'a str> {
        match (self.peek(0)?, self.peek(1)?) {
            (LexemeKind::Name(name), LexemeKind::Mark(':')) => Some(name),
            _ => None,
        }
    }

    /// Reads past the first `%%`.
    fn declarations(&mut self) -> Result<(), Mistake> {
        while let Some(lexeme) = self.bump() {
            match &lexeme.kind {
                LexemeKind::Divider => break,
                LexemeKind::Directive(name) => self.declaration(name)?,
                LexemeKind::Mark(';') => {}
                _ => {
                    let headline = "expected a declaration such as `%token`, or `%%`";
                    return Err(Mistake::at(lexeme, headline));
                }
            }
        }
        Ok(())
    }

    fn declaration(&mut self, name: &str) -> Result<(), Mistake> {
        let mut arguments = Vec::new();
        while let Some(kind) = self.peek(0)
            && !matches!(
                kind,
                LexemeKind::Directive(_) | LexemeKind::Divider | LexemeKind::Mark(';')
            )
            && self.rule_ahead().is_none()
        {
            arguments.extend(self.bump());
        }

        match name {
            "left" => self.declare_level("left", &arguments),
            "right" => self.declare_level("right", &arguments),
            "nonassoc" | "binary" => self.declare_level("nonassoc", &arguments),
            "precedence" => self.declare_level("precedence", &arguments),
            "token" | "term" => self.declare_tokens(&arguments),
            "start" => {
                self.yacc.starts.extend(words(&arguments));
                self.uses.extend(arguments);
            }
            _ => self.yacc.settings.read(name, &arguments)?,
        }
        Ok(())
    }

    fn declare_level(&mut self, keyword: &'static str, arguments: &[&Lexeme]) {
        let tokens = words(arguments);
        self.declared.extend(tokens.iter().cloned());
        self.yacc.levels.push(YaccLevel { keyword, tokens });
    }

    /// Reads names, each of which may be followed by a number and an alias.
    fn declare_tokens(&mut self, arguments: &[&Lexeme]) {
        let mut current = None;
        for lexeme in arguments {
            match (&lexeme.kind, word(lexeme)) {
                (LexemeKind::Number(number), _) if number == "0" => {
                    self.yacc.end.clone_from(&current)
                }
                (LexemeKind::String(_), Some(alias)) => {
                    if let Some(name) = current.take() {
                        self.aliases.insert(alias, name);
                    }
                }
                (_, Some(name)) => {
                    self.declared.insert(name.clone());
                    current = Some(name);
                }
                _ => {}
            }
        }
    }

    /// Reads up to the second `%%`. Bison allows declarations between the rules.
    fn rules(&mut self) -> Result<(), Mistake> {
        let mut lhs = None;
        loop {
            if let Some(name) = self.rule_ahead() {
                if self.declared.contains(&named(name)) || name == "error" {
                    let headline = format!("`{name}` is a token, so it cannot have a rule");
                    return Err(Mistake::at(&self.lexemes[0], headline));
                }
                lhs = Some(name);
                self.bump();
            }

            let Some(lexeme) = self.bump() else {
                return Ok(());
            };
            match (&lexeme.kind, lhs) {
                (LexemeKind::Divider, _) => return Ok(()),
                (LexemeKind::Mark(':' | '|'), Some(lhs)) => self.alternative(lhs)?,
                (LexemeKind::Mark(';'), _) => {}
                (LexemeKind::Directive(name), _) => self.declaration(name)?,
                _ => {
                    return Err(Mistake::at(
                        lexeme,
                        "expected a rule, such as `name: symbols;`",
                    ));
                }
            }
        }
    }

    fn alternative(&mut self, lhs: &str) -> Result<(), Mistake> {
        let mut production = YaccProduction::empty(named(lhs));
        let mut after_action = false;

        while let Some(lexeme) = self.lexemes.first()
            && self.rule_ahead().is_none()
        {
            // An action with more after it runs in mid-rule, as an empty rule of its own.
            let symbol = word(lexeme);
            if after_action && (symbol.is_some() || matches!(lexeme.kind, LexemeKind::Code(_))) {
                let action = Word::Action(lhs.to_owned(), self.yacc.productions.len());
                self.yacc
                    .productions
                    .push(YaccProduction::empty(action.clone()));
                production.rhs.push(action);
            }

            match (&lexeme.kind, symbol) {
                (_, Some(symbol)) => {
                    self.uses.push(lexeme);
                    production.rhs.push(symbol);
                    after_action = false;
                }
                (LexemeKind::Code(code), _) => {
                    self.yacc.settings.read_action(code);
                    after_action = true;
                }
                (LexemeKind::Predicate, _) => {
                    let loss =
                        "`%?{…}` is left out, so its alternative is always taken into account";
                    self.yacc.settings.lose(loss.to_owned());
                }
                // Old yaccs put `=` before an action.
                (LexemeKind::Tag | LexemeKind::Mark('='), _) => {}
                (LexemeKind::Directive(name), _) => match name.as_str() {
                    "empty" => {}
                    "expect" | "expect-rr" => _ = self.bump(),
                    "dprec" | "merge" => {
                        let loss = format!("`%{name}` is left out, so it chooses no reading");
                        self.yacc.settings.lose(loss);
                        self.bump();
                    }
                    "prec" => production.prec = Some(self.precedence_token(lexeme)?),
                    _ => break,
                },
                _ => break,
            }
            self.bump();
        }

        self.yacc.productions.push(production);
        Ok(())
    }

    /// Moves from `%prec` on to its token, which that is enough to declare.
    fn precedence_token(&mut self, directive: &Lexeme) -> Result<Word, Mistake> {
        self.bump();
        let Some(token) = self.lexemes.first().and_then(word) else {
            return Err(Mistake::at(directive, "`%prec` needs a token after it"));
        };

        self.declared.insert(token.clone());
        Ok(token)
    }

    /// Adds what yacc takes for granted, checks the names, and replaces the aliases.
    fn finish(mut self) -> Result<Yacc, Mistake> {
        self.declared
            .extend(["error", "YYerror", "YYEOF", "YYUNDEF"].map(named));
        self.aliases.insert(named("YYerror"), named("error"));
        self.yacc.end.get_or_insert(named("YYEOF"));
        self.check_uses()?;

        let mut yacc = self.yacc;
        if yacc.starts.is_empty() {
            let mut rules = yacc.productions.iter().map(|production| &production.lhs);
            let first_written = rules.find(|rule| matches!(rule, Word::Name(_)));
            yacc.starts.extend(first_written.cloned());
        }

        let in_rules = yacc
            .productions
            .iter_mut()
            .flat_map(|it| it.rhs.iter_mut().chain(&mut it.prec));
        let in_levels = yacc.levels.iter_mut().flat_map(|level| &mut level.tokens);
        for word in in_rules.chain(in_levels) {
            if let Some(name) = self.aliases.get(word) {
                word.clone_from(name);
            }
        }
        Ok(yacc)
    }

    fn check_uses(&self) -> Result<(), Mistake> {
        let rules = self.yacc.rules();
        for lexeme in &self.uses {
            let Some(word) = word(lexeme).filter(|word| !rules.contains(word)) else {
                continue;
            };

            if self.yacc.starts.contains(&word) {
                return Err(Mistake::at(lexeme, "the start symbol has no rule"));
            }
            if let Word::Name(name) = &word
                && !self.declared.contains(&word)
            {
                let headline = format!("`{name}` is neither a declared token nor a rule");
                return Err(Mistake::at(lexeme, headline));
            }
        }
        Ok(())
    }
}

pub fn named(name: &str) -> Word {
    Word::Name(name.to_owned())
}

fn word(lexeme: &Lexeme) -> Option<Word> {
    match &lexeme.kind {
        LexemeKind::Name(name) => Some(Word::Name(name.clone())),
        LexemeKind::Character(text) => Some(Word::Character(text.clone())),
        LexemeKind::String(text) => Some(Word::String(text.clone())),
        _ => None,
    }
}

fn words(lexemes: &[&Lexeme]) -> Vec<Word> {
    lexemes.iter().copied().filter_map(word).collect()
}
