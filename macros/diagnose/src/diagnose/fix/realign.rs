//! Gives an infix alternative and its first token one level.
//!
//! ```text
//! left "in";    right "not";
//! e ::= #[prec("in")] e "not" "in" e | "not" e | e "in" e | NAME;
//! ```
//!
//! Here `"not"` moves to the line of `"in"`, and leaves a name in its place for the prefix
//! operator. A token that is no prefix operator stays, and the alternative gets its level.

use super::change::{marks, set_prec};
use super::levels::{fresh_name, keyword};
use crate::diagnose::subject::Subject;
use crate::diagnostic::{Edit, Fix};
use crate::language::{AlternativeId, Language, LevelMember};
use sentential_analysis::sorted::SortedSet;
use sentential_analysis::{ProductionId, Symbol, TerminalId};

pub(in crate::diagnose) enum Realignment {
    /// The alternative takes the level of the token with this name.
    Mark(AlternativeId, String),
    /// The token takes the level of the alternative.
    Move(TokenMove),
}

pub(in crate::diagnose) struct TokenMove {
    terminal: TerminalId,
    /// The positions of the two lines.
    from: usize,
    to: usize,
    /// The alternatives that keep the old level, and the name by which they do.
    keepers: Vec<AlternativeId>,
    heir: String,
}

impl Realignment {
    /// There is none if other operators would change their level with it.
    pub fn new(subject: Subject, production: ProductionId, terminal: TerminalId) -> Option<Self> {
        let language = subject.language;
        let grammar = subject.grammar();
        let alternative = subject.written(production);
        let name = subject.token_name(terminal);
        let from = grammar.precedence(terminal)?.level;

        // Prefix operators that begin with the token can keep its old level under a new name. If
        // another operator of that level depends on the token, the token has to stay.
        let token = Symbol::Terminal(terminal);
        let mut keepers = SortedSet::new();
        let mut leads_another = false;
        for id in grammar
            .production_ids()
            .filter(|&it| grammar.production(it).precedence == Some(from))
        {
            let rhs = &grammar.production(id).rhs;
            if let [first, .., Symbol::Nonterminal(_)] = rhs[..]
                && first == token
            {
                keepers.insert(subject.written(id));
            } else if !matches!(rhs[..], [Symbol::Nonterminal(_), _, _, _, ..] if rhs[1] != token) {
                leads_another |= subject.symbols_within(id).contains(&token);
            }
        }

        let has_prec = language.alternative(alternative).prec.is_some();
        if leads_another || keepers.is_empty() && !has_prec {
            // A mark reaches every production of the alternative, so they must all begin alike.
            let productions = grammar
                .productions_of(grammar.production(production).lhs)
                .iter();
            let mut siblings = productions.filter(|&&it| subject.written(it) == alternative);
            let begin_alike = siblings.all(|&it| {
                // Sugar that is written out can leave a production with no symbols.
                let after_operand = grammar.production(it).rhs.get(1..).unwrap_or_default();
                let (first, _) = subject.analysis.sets.first_of(after_operand);
                first
                    .iter()
                    .all(|it| grammar.precedence(it).map(|it| it.level) == Some(from))
            });
            return (begin_alike && !has_prec).then_some(Self::Mark(alternative, name));
        }

        // An alternative whose `#[prec]` names the token would move along with it.
        let mut precs = language
            .alternatives()
            .filter_map(|(_, it)| it.prec.as_ref());
        if precs.any(|prec| prec.name == name) {
            return None;
        }

        // One that has a `#[prec]` of its own does not take its level from the token.
        keepers = keepers
            .into_iter()
            .filter(|&it| language.alternative(it).prec.is_none())
            .collect();
        Some(Self::Move(TokenMove {
            terminal: language.base(terminal),
            from: from as usize - 1,
            to: grammar.production(production).precedence? as usize - 1,
            keepers: keepers.to_vec(),
            heir: fresh_name(language, "PREFIX", &|_| false),
        }))
    }

    pub fn apply(&self, language: &mut Language) {
        let moved = match self {
            Self::Mark(alternative, name) => return set_prec(language, *alternative, name),
            Self::Move(moved) => moved,
        };

        let members = &mut language.levels[moved.from].members;
        let member = members.remove(moved.position(members));
        members.push(LevelMember {
            name: moved.heir.clone(),
            terminal: None,
            ..member
        });
        language.levels[moved.to].members.push(member);

        for &keeper in &moved.keepers {
            set_prec(language, keeper, &moved.heir);
        }
    }

    pub fn fix(&self, language: &Language) -> Fix {
        let moved = match self {
            Self::Mark(alternative, name) => {
                let edits = marks(language, &[*alternative], &format!("#[prec({name})]"));
                return Fix::new(format!("give the alternative the level of {name}"), edits);
            }
            Self::Move(moved) => moved,
        };

        let old = &language.levels[moved.from];
        let member = &old.members[moved.position(&old.members)];
        let new = &language.levels[moved.to];
        let kept: Vec<_> = new.members.iter().map(|it| it.name.as_str()).collect();
        let mut edits = vec![Edit::Relevel {
            place: new.place,
            keyword: keyword(new.associativity).to_owned(),
            kept: kept.join(" "),
            added: member.name.clone(),
        }];

        let name = &member.name;
        let description = if moved.keepers.is_empty() {
            edits.push(match old.members.len() {
                1 => Edit::Undeclare { place: old.place },
                _ => Edit::Replace {
                    place: member.place,
                    text: String::new(),
                },
            });
            format!("move {name} to the level of the alternative")
        } else {
            let heir = &moved.heir;
            edits.push(Edit::Replace {
                place: member.place,
                text: heir.clone(),
            });
            edits.extend(marks(language, &moved.keepers, &format!("#[prec({heir})]")));
            format!("move {name} to the level of the alternative, and put `{heir}` in its place")
        };

        Fix::new(description, edits)
    }
}

impl TokenMove {
    fn position(&self, members: &[LevelMember]) -> usize {
        let position = members
            .iter()
            .position(|it| it.terminal == Some(self.terminal));
        position.expect("a token is in the line of its level")
    }
}
