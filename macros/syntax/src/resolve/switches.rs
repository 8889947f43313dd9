//! The names of switches, and the tests that only `peg` can make.

use super::resolver::Resolver;
use crate::diagnostic::{Diagnostic, Place};
use crate::language::{Switch, SwitchSet, SwitchStates, Symbol};
use crate::spelling::closest;
use crate::syntax::{Name, SwitchState};

impl Resolver<'_> {
    /// Switches have names of their own, apart from those of rules and tokens.
    pub(super) fn declare_switches(&mut self) {
        for name in &self.file.switches {
            let switches = &mut self.language.switches;
            if let Some(earlier) = switches.iter().find(|switch| switch.name == name.text) {
                let headline = format!("switch `{}` is declared twice", name.text);
                let error = Diagnostic::error(name.place, headline)
                    .with_related(earlier.place, "it is also declared here")
                    .with_help("remove one of them");
                self.diagnostics.push(error);
            } else if switches.len() == SwitchSet::BITS as usize {
                let headline = format!("a grammar has at most {} switches", SwitchSet::BITS);
                let error = Diagnostic::error(name.place, headline)
                    .with_help("where few rules differ, write a rule for each case instead");
                self.diagnostics.push(error);
            } else {
                switches.push(Switch {
                    name: name.text.clone(),
                    place: name.place,
                });
            }
        }
    }

    pub(super) fn switch_states(&mut self, written: &[SwitchState]) -> SwitchStates {
        let mut states = SwitchStates::default();
        for SwitchState { name, is_on } in written {
            let Some(bit) = self.switch_named(name) else {
                continue;
            };

            if states.named() & bit != 0 {
                let headline = format!("switch `{}` is in this list twice", name.text);
                let error = Diagnostic::error(name.place, headline);
                self.diagnostics.push(error.with_help("remove one of them"));
            } else if *is_on {
                states.on |= bit;
            } else {
                states.off |= bit;
            }
        }
        states
    }

    fn switch_named(&mut self, name: &Name) -> Option<SwitchSet> {
        let text = &name.text;
        let names = self.language.switches.iter().map(|it| it.name.as_str());
        if let Some(index) = names.clone().position(|known| known == text) {
            return Some(1 << index);
        }

        // One that was declared beyond the limit has had its error.
        if self.file.switches.iter().all(|known| known.text != *text) {
            let help = match closest(text, names) {
                Some(similar) => format!("did you mean `{similar}`?"),
                None => format!("declare it: `switch {text};`"),
            };
            let error = Diagnostic::error(name.place, format!("unknown switch `{text}`"));
            self.diagnostics.push(error.with_help(help));
        }
        None
    }

    /// Every parser can refuse the next token, but only `peg` can try a whole phrase.
    pub(super) fn check_negated(&mut self, operand: Symbol, mark: Place) {
        let is_allowed =
            self.language.options.parser.is_peg() || self.language.single_tokens(operand).is_some();

        // The `#[parser(peg)]` may be in a part that was not read.
        if !is_allowed && !self.file.incomplete {
            let error = Diagnostic::error(mark, "`!` before a phrase needs `#[parser(peg)]`")
                .with_detail("other parsers take `!` before a token, or a choice of tokens")
                .with_help("put `#[parser(peg)]` before `mod`, or test only the first token")
                .with_help("to match this character, quote it: `\"!\"`");
            self.diagnostics.push(error);
        }
    }
}
