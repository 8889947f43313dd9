//! Precedence lines, and the names that `#[prec]` refers to.

use super::resolver::{Meaning, Resolver};
use crate::diagnostic::{Diagnostic, Place};
use crate::language::{Level, LevelMember, Symbol};
use crate::spelling::closest;
use crate::syntax::Atom;
use sentential_analysis::TerminalId;
use std::collections::HashMap;

/// Where each name stands in a precedence line.
type Listed = HashMap<String, Place>;

impl Resolver<'_> {
    /// Runs after the rules, since a precedence line declares no token: `left "+"` alone lexes no
    /// `+`.
    pub(super) fn declare_levels(&mut self) {
        let mut listed = Listed::new();
        for line in &self.file.levels {
            let mut members = Vec::new();
            for atom in &line.members {
                members.extend(self.level_member(atom, &mut listed));
            }
            self.language.levels.push(Level {
                place: line.place,
                associativity: line.associativity,
                members,
            });
        }

        self.report_unlisted(&listed);
    }

    fn level_member(&mut self, atom: &Atom, listed: &mut Listed) -> Option<LevelMember> {
        let name = self.level_key(atom);
        let place = atom.place();

        if let Some(Meaning::Symbol(Symbol::Rule(_)) | Meaning::Template(_)) = self.meaning(&name) {
            let headline = format!("`{name}` is a rule, and precedence belongs to tokens");
            let help = format!("list its tokens here, and put `#[inline]` on `{name}`");
            self.diagnostics
                .push(Diagnostic::error(place, headline).with_help(help));
            return None;
        }

        if let Some(earlier) = listed.insert(name.clone(), place) {
            let error = Diagnostic::error(place, format!("`{name}` is given a precedence twice"))
                .with_related(earlier, "it is first listed here")
                .with_help(
                    "for a second use of an operator, list a new name such as `NEG`, and mark \
                     that alternative `#[prec(NEG)]`",
                );
            self.diagnostics.push(error);
            return None;
        }

        Some(LevelMember {
            name,
            place,
            terminal: self.known_terminal(atom),
        })
    }

    /// Reports each `#[prec]` whose name is in no precedence line.
    fn report_unlisted(&mut self, listed: &Listed) {
        for (_, alternative) in self.language.alternatives() {
            let Some(prec) = &alternative.prec else {
                continue;
            };
            let name = &prec.name;
            if listed.contains_key(name) {
                continue;
            }

            let members = self.language.levels.iter().flat_map(|level| &level.members);
            let help = match closest(name, members.map(|member| member.name.as_str())) {
                Some(similar) => format!("did you mean `{similar}`?"),
                None => format!("list it in a precedence line, such as `right {name};`"),
            };
            let error = Diagnostic::error(prec.place, format!("`{name}` has no precedence"));
            self.diagnostics.push(error.with_help(help));
        }
    }

    /// The one name under which a token is listed, however it is spelled.
    pub(super) fn level_key(&self, atom: &Atom) -> String {
        match self.known_terminal(atom) {
            Some(terminal) => self.language.token(terminal).name.clone(),
            None => atom.name().to_owned(),
        }
    }

    fn known_terminal(&self, atom: &Atom) -> Option<TerminalId> {
        match atom {
            Atom::Text(text) => self.texts.get(&self.text_key(text))?.first().copied(),
            Atom::Name(name) => match self.meaning(&name.text)? {
                Meaning::Symbol(symbol) => symbol.terminal(),
                Meaning::Template(_) | Meaning::Fragment => None,
            },
        }
    }
}
