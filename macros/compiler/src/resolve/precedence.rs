//! Precedence lines, and the names that `#[prec]` refers to.

use super::{Meaning, Resolver};
use crate::diagnostic::{Diagnostic, Place};
use crate::language::{Level, LevelMember, Symbol};
use crate::spelling::closest;
use crate::syntax::Atom;
use sentential_analysis::TerminalId;
use std::collections::HashMap;

impl Resolver<'_> {
    /// Runs after the rules, since a precedence line declares no token: `left "+"` alone lexes no
    /// `+`.
    pub(super) fn declare_levels(&mut self) {
        let mut listed: HashMap<String, Place> = HashMap::new();
        for line in &self.file.levels {
            let mut members = Vec::new();
            for atom in &line.members {
                let (name, place) = (self.level_key(atom), atom.place());
                if let Some(&(Meaning::Symbol(Symbol::Rule(_)) | Meaning::Template(_), _)) =
                    self.names.get(&name)
                {
                    let error = Diagnostic::error(
                        place,
                        format!("`{name}` is a rule, and precedence belongs to tokens"),
                    );
                    self.diagnostics.push(error.with_help(format!(
                        "list its tokens here, and put `#[inline]` on `{name}`"
                    )));
                } else if let Some(earlier) = listed.insert(name.clone(), place) {
                    let error =
                        Diagnostic::error(place, format!("`{name}` is given a precedence twice"))
                            .with_related(earlier, "it is first listed here");
                    let help = "for a second use of an operator, list a new name such as `NEG`, and mark that alternative `#[prec(NEG)]`";
                    self.diagnostics.push(error.with_help(help));
                } else {
                    members.push(LevelMember {
                        name,
                        place,
                        terminal: self.known_terminal(atom),
                    });
                }
            }
            self.language.levels.push(Level {
                place: line.place,
                associativity: line.associativity,
                members,
            });
        }
        let names = || {
            self.language
                .levels
                .iter()
                .flat_map(|level| &level.members)
                .map(|member| member.name.as_str())
        };
        for prec in self
            .language
            .alternatives()
            .filter_map(|(_, alternative)| alternative.prec.as_ref())
        {
            if !listed.contains_key(&prec.name) {
                let help = match closest(&prec.name, names()) {
                    Some(similar) => format!("did you mean `{similar}`?"),
                    None => format!(
                        "list it in a precedence line, such as `right {};`",
                        prec.name
                    ),
                };
                let error =
                    Diagnostic::error(prec.place, format!("`{}` has no precedence", prec.name));
                self.diagnostics.push(error.with_help(help));
            }
        }
    }

    /// The one name under which a token is listed, however it is spelled.
    pub(super) fn level_key(&self, atom: &Atom) -> String {
        self.known_terminal(atom)
            .map_or(atom.name(), |terminal| &self.language.token(terminal).name)
            .to_owned()
    }

    fn known_terminal(&self, atom: &Atom) -> Option<TerminalId> {
        match atom {
            Atom::Text(text) => self.texts.get(&self.text_key(text))?.first().copied(),
            Atom::Name(name) => match self.names.get(&name.text)?.0 {
                Meaning::Symbol(symbol) => symbol.terminal(),
                Meaning::Template(_) => None,
            },
        }
    }
}
