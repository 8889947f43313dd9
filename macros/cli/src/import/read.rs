//! From the tokens of a yacc file to what decides its automaton.

use super::scan::{Kind, Mistake, Token};
use sentential_analysis::lr::Class;
use std::collections::{HashMap, HashSet};
use std::ops::Range;

/// A symbol as yacc writes it.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Word {
    Name(String),
    Character(String),
    String(String),
    /// The empty rule that stands for a mid-rule action, by the name of its host and a number.
    Action(String, usize),
}

pub struct Production {
    pub lhs: Word,
    pub rhs: Vec<Word>,
    pub prec: Option<Word>,
}

/// A yacc grammar whose aliases have been replaced by names.
#[derive(Default)]
pub struct Yacc {
    /// In yacc's order, where a mid-rule action comes before its host.
    pub productions: Vec<Production>,
    /// Each precedence line, with our keyword.
    pub levels: Vec<(&'static str, Vec<Word>)>,
    pub starts: Vec<Word>,
    /// The token numbered 0.
    pub end: Option<Word>,
    /// What `%define lr.type` asks for, unless that is LALR.
    pub class: Option<Class>,
    pub no_default_prec: bool,
    pub glr: bool,
}

pub fn grammar(tokens: &[Token]) -> Result<Yacc, Mistake> {
    let (yacc, aliases, declared, uses) = Default::default();
    let mut reader = Reader {
        tokens,
        yacc,
        aliases,
        declared,
        uses,
    };
    while let Some(token) = reader
        .tokens
        .first()
        .filter(|token| token.kind != Kind::Divider)
    {
        reader.bump();
        match &token.kind {
            Kind::Directive(name) => reader.declaration(name),
            Kind::Mark(';') => {}
            _ => {
                return Err(Mistake(
                    token.range.clone(),
                    "expected a declaration such as `%token`, or `%%`".into(),
                ));
            }
        }
    }
    reader.bump();
    reader.rules()?;
    if reader.yacc.productions.is_empty() {
        let place = tokens.last().map_or(0..0, |token| token.range.clone());
        return Err(Mistake(
            place,
            "there are no rules; they follow the first `%%`".to_owned(),
        ));
    }
    reader.finish()
}

struct Reader<'a> {
    /// Those not yet read.
    tokens: &'a [Token],
    yacc: Yacc,
    aliases: HashMap<Word, Word>,
    /// The tokens.
    declared: HashSet<Word>,
    /// The symbols in rules and in `%start`.
    uses: Vec<(Word, Range<usize>)>,
}

impl<'a> Reader<'a> {
    fn peek(&self, ahead: usize) -> Option<&'a Kind> {
        self.tokens.get(ahead).map(|token| &token.kind)
    }

    fn bump(&mut self) -> Option<&'a Token> {
        self.tokens.split_off_first()
    }

    fn starts_rule(&self) -> bool {
        matches!(
            (self.peek(0), self.peek(1)),
            (Some(Kind::Name(_)), Some(Kind::Mark(':')))
        )
    }

    fn declaration(&mut self, name: &str) {
        let mut arguments = Vec::new();
        while !matches!(
            self.peek(0),
            None | Some(Kind::Directive(_) | Kind::Divider | Kind::Mark(';'))
        ) && !self.starts_rule()
        {
            arguments.extend(self.bump());
        }
        let words: Vec<_> = arguments
            .iter()
            .filter_map(|token| word(&token.kind))
            .collect();
        let keywords = ["left", "right", "nonassoc", "precedence"];
        let keyword = keywords
            .into_iter()
            .find(|&keyword| keyword == if name == "binary" { "nonassoc" } else { name });
        match (name, keyword) {
            (_, Some(keyword)) => {
                self.declared.extend(words.iter().cloned());
                self.yacc.levels.push((keyword, words));
            }
            ("token" | "term", _) => self.declare_tokens(&arguments),
            ("start", _) => {
                self.uses.extend(
                    arguments
                        .iter()
                        .filter_map(|token| Some((word(&token.kind)?, token.range.clone()))),
                );
                self.yacc.starts.extend(words);
            }
            ("no-default-prec" | "default-prec", _) => {
                self.yacc.no_default_prec = name.starts_with("no")
            }
            ("glr-parser", _) => self.yacc.glr = true,
            ("define", _) => match &words[..] {
                [Word::Name(key), Word::Name(value) | Word::String(value)]
                    if key == "lr.type" && value != "lalr" =>
                {
                    self.yacc.class = Some(if value == "ielr" {
                        Class::Minimal(1)
                    } else {
                        Class::Canonical
                    });
                }
                _ => {}
            },
            _ => {}
        }
    }

    fn declare_tokens(&mut self, arguments: &[&Token]) {
        let mut current = None;
        for token in arguments {
            match (&token.kind, word(&token.kind)) {
                (Kind::Number(number), _) if number == "0" => self.yacc.end.clone_from(&current),
                (Kind::String(_), Some(alias)) => self
                    .aliases
                    .extend(current.take().map(|name| (alias, name))),
                (_, Some(name)) => {
                    self.declared.insert(name.clone());
                    current = Some(name);
                }
                _ => {}
            }
        }
    }

    fn rules(&mut self) -> Result<(), Mistake> {
        let mut lhs = None;
        loop {
            if self.starts_rule()
                && let Some(Token {
                    kind: Kind::Name(name),
                    range,
                }) = self.bump()
            {
                if self.declared.contains(&Word::Name(name.clone())) || name == "error" {
                    return Err(Mistake(
                        range.clone(),
                        format!("`{name}` is a token, so it cannot have a rule"),
                    ));
                }
                lhs = Some(name);
            }
            let Some(token) = self.bump() else {
                return Ok(());
            };
            match (&token.kind, lhs) {
                (Kind::Divider, _) => return Ok(()),
                (Kind::Mark(':' | '|'), Some(lhs)) => self.alternative(lhs)?,
                (Kind::Mark(';'), _) => {}
                (Kind::Directive(name), _) => self.declaration(name),
                _ => {
                    return Err(Mistake(
                        token.range.clone(),
                        "expected a rule, such as `name: symbols;`".to_owned(),
                    ));
                }
            }
        }
    }

    fn alternative(&mut self, lhs: &str) -> Result<(), Mistake> {
        let mut production = Production {
            lhs: Word::Name(lhs.to_owned()),
            rhs: Vec::new(),
            prec: None,
        };
        let mut after_action = false;
        while let Some(token) = self.tokens.first().filter(|_| !self.starts_rule()) {
            let symbol = word(&token.kind);
            if after_action && (symbol.is_some() || token.kind == Kind::Code) {
                let action = Word::Action(lhs.to_owned(), self.yacc.productions.len());
                self.yacc.productions.push(Production {
                    lhs: action.clone(),
                    rhs: Vec::new(),
                    prec: None,
                });
                production.rhs.push(action);
            }
            match (&token.kind, symbol) {
                (_, Some(symbol)) => {
                    self.uses.push((symbol.clone(), token.range.clone()));
                    production.rhs.push(symbol);
                    after_action = false;
                }
                (Kind::Code, _) => after_action = true,
                // Old yaccs put `=` before an action.
                (Kind::Tag | Kind::Mark('='), _) => {}
                (Kind::Directive(name), _) => match name.as_str() {
                    "empty" => {}
                    "dprec" | "merge" | "expect" | "expect-rr" => _ = self.bump(),
                    "prec" => {
                        self.bump();
                        let missing = || {
                            Mistake(
                                token.range.clone(),
                                "`%prec` needs a token after it".to_owned(),
                            )
                        };
                        production.prec = Some(self.peek(0).and_then(word).ok_or_else(missing)?);
                        self.declared.extend(production.prec.clone());
                    }
                    _ => break,
                },
                _ => break,
            }
            self.bump();
        }
        self.yacc.productions.push(production);
        Ok(())
    }

    fn finish(mut self) -> Result<Yacc, Mistake> {
        let named = |name: &str| Word::Name(name.to_owned());
        self.declared
            .extend(["error", "YYerror", "YYEOF", "YYUNDEF"].map(named));
        self.aliases.insert(named("YYerror"), named("error"));
        let yacc = &mut self.yacc;
        yacc.end.get_or_insert(named("YYEOF"));
        let rules: HashSet<_> = yacc
            .productions
            .iter()
            .map(|production| &production.lhs)
            .collect();
        for (word, range) in self
            .uses
            .into_iter()
            .filter(|(word, _)| !rules.contains(word))
        {
            match &word {
                _ if yacc.starts.contains(&word) => {
                    return Err(Mistake(range, "the start symbol has no rule".into()));
                }
                Word::Name(name) if !self.declared.contains(&word) => {
                    return Err(Mistake(
                        range,
                        format!("`{name}` is neither a declared token nor a rule"),
                    ));
                }
                _ => {}
            }
        }
        if yacc.starts.is_empty() {
            yacc.starts.extend(
                yacc.productions
                    .iter()
                    .map(|it| it.lhs.clone())
                    .find(|it| matches!(it, Word::Name(_))),
            );
        }
        let in_rules = yacc
            .productions
            .iter_mut()
            .flat_map(|it| it.rhs.iter_mut().chain(&mut it.prec));
        for word in in_rules.chain(yacc.levels.iter_mut().flat_map(|(_, words)| words)) {
            if let Some(name) = self.aliases.get(word) {
                word.clone_from(name);
            }
        }
        Ok(self.yacc)
    }
}

fn word(kind: &Kind) -> Option<Word> {
    match kind {
        Kind::Name(name) => Some(Word::Name(name.clone())),
        Kind::Character(text) => Some(Word::Character(text.clone())),
        Kind::String(text) => Some(Word::String(text.clone())),
        _ => None,
    }
}
