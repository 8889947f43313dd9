//! Applies checked fixes to a text until none is left. This is the heart of `cargo sentential fix`.
//!
//! Two fixes of one run were each checked without the other, and may clash. So one fix is applied
//! at a time, and the text is checked afresh after each.

use crate::diagnostic::{self, Diagnostic, Diagnostics, Fix, Replacement, Severity};
use crate::syntax;
use proc_macro2::TokenStream;

/// The most fixes in one run. Nothing else would end a chain in which each fix calls for another.
pub const STEP_LIMIT: usize = 500;

/// A text after its fixes.
#[derive(Debug)]
pub struct Mended {
    /// The text.
    pub text: String,
    /// The fixes that made it, in order.
    pub steps: Vec<AppliedFix>,
    /// The errors and warnings that it still has.
    pub left: Vec<Diagnostic>,
}

/// A fix that was applied. Its places are in the text as the fixes before it left that.
#[derive(Debug)]
pub struct AppliedFix {
    /// What was wrong. [`Diagnostic::checked_fix`] is the fix.
    pub diagnostic: Diagnostic,
    /// What the fix came to.
    pub replacements: Vec<Replacement>,
}

/// Mends a text that is the body of one `grammar!`.
pub fn body(text: &str) -> Mended {
    file(text, &|tokens| {
        let mut diagnostics = Diagnostics::default();
        let file = syntax::parse(tokens, &mut diagnostics);
        crate::check(&file, &mut diagnostics);
        diagnostics.into_sorted()
    })
    .expect("the body of a macro is made of tokens")
}

/// Mends a text whose lines end in `\n`, or gives `None` if it is not made of Rust tokens. `check`
/// finds the grammars among the tokens of each version, and gives their diagnostics.
pub fn file(text: &str, check: &dyn Fn(TokenStream) -> Vec<Diagnostic>) -> Option<Mended> {
    let mut mended = Mended {
        text: text.to_owned(),
        steps: Vec::new(),
        left: check(text.parse().ok()?),
    };

    let mut seen = vec![text.to_owned()];
    while mended.steps.len() < STEP_LIMIT && mended.advance(check, &mut seen) {}
    Some(mended)
}

impl Mended {
    /// Applies the first fix that leads somewhere new, and tells whether there was one.
    fn advance(
        &mut self,
        check: &dyn Fn(TokenStream) -> Vec<Diagnostic>,
        seen: &mut Vec<String>,
    ) -> bool {
        // Errors go first, since a warning is often a consequence of one.
        let errors = self.left.iter().filter(|it| is_error(it));
        let warnings = self.left.iter().filter(|it| !is_error(it));

        for diagnostic in errors.chain(warnings) {
            let Some(fix) = diagnostic.checked_fix() else {
                continue;
            };
            let replacements = fix.replacements(&self.text);
            let text = diagnostic::replace(&self.text, &replacements);

            // One fix may undo another, or have been tried on this text before.
            if seen.contains(&text) {
                continue;
            }
            seen.push(text.clone());

            let Ok(tokens) = text.parse() else {
                continue;
            };
            let left = check(tokens);
            if !is_progress(diagnostic, &self.left, &left) {
                continue;
            }

            let diagnostic = diagnostic.clone();
            self.steps.push(AppliedFix {
                diagnostic,
                replacements,
            });
            self.text = text;
            self.left = left;
            return true;
        }
        false
    }
}

/// Whether the fix of `fixed` should be kept, now that it has turned `before` into `after`.
///
/// The counts alone cannot tell, because mending one error may bring others to light.
fn is_progress(fixed: &Diagnostic, before: &[Diagnostic], after: &[Diagnostic]) -> bool {
    let errors = |all: &[Diagnostic]| all.iter().filter(|it| is_error(it)).count();
    if !is_error(fixed) && errors(after) > errors(before) {
        return false;
    }

    // A fix that leaves everything as it was would be applied again and again.
    let is_same = |(old, new): (&Diagnostic, &Diagnostic)| {
        old.headline == new.headline
            && old.checked_fix().map(Fix::help) == new.checked_fix().map(Fix::help)
    };
    before.len() != after.len() || !before.iter().zip(after).all(is_same)
}

fn is_error(diagnostic: &Diagnostic) -> bool {
    diagnostic.severity == Severity::Error
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::diagnostic::{Edit, Place};

    /// Mends a text of words. Each rule is a word, the severity of its diagnostic, and what its fix
    /// puts in its place.
    fn mend(text: &str, rules: &[(&str, Severity, Option<&str>)]) -> Mended {
        let check = |tokens: TokenStream| {
            let mut diagnostics = Vec::new();
            for token in tokens {
                let word = token.to_string();
                let Some(&(_, severity, new)) = rules.iter().find(|rule| rule.0 == word) else {
                    continue;
                };

                let place = Place::from(token.span());
                let mut diagnostic = Diagnostic {
                    severity,
                    ..Diagnostic::error(place, word)
                };
                if let Some(text) = new.map(str::to_owned) {
                    let fix = Fix::new("replace it", vec![Edit::Replace { place, text }]);
                    diagnostic = diagnostic.with_fix(fix.checked("it is gone"));
                }
                diagnostics.push(diagnostic);
            }
            diagnostics
        };
        file(text, &check).unwrap()
    }

    #[test]
    fn errors_go_first_and_may_bring_others_to_light() {
        let rules = [
            ("w", Severity::Warning, Some("fine")),
            ("a", Severity::Error, Some("b b")),
            ("b", Severity::Error, Some("good")),
        ];
        let mended = mend("w /* kept */ a", &rules);

        let order: Vec<_> = mended
            .steps
            .iter()
            .map(|it| &it.diagnostic.headline)
            .collect();
        assert_eq!(order, ["a", "b", "b", "w"]);
        assert_eq!(mended.text, "fine /* kept */ good good");
    }

    #[test]
    fn fixes_that_go_round_or_on_for_ever_end() {
        let round = [
            ("a", Severity::Error, Some("b")),
            ("b", Severity::Error, Some("a")),
        ];
        assert_eq!(mend("a", &round).text, "b");

        let idle = [("a", Severity::Error, Some("x a"))];
        assert_eq!(mend("a", &idle).text, "a");

        let endless = [
            ("a", Severity::Error, Some("x b")),
            ("b", Severity::Error, Some("a")),
        ];
        assert_eq!(mend("a", &endless).steps.len(), STEP_LIMIT);
    }

    #[test]
    fn a_fix_never_breaks_what_compiled() {
        let rules = [
            ("v", Severity::Warning, Some("(")),
            ("w", Severity::Warning, Some("e")),
            ("e", Severity::Error, None),
        ];
        assert_eq!(mend("v w", &rules).text, "v w");
    }
}
