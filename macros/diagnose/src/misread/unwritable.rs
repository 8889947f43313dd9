//! Valid runs of tokens that no text spells: a longer token takes the text, or the lexer
//! is in a mode that lacks what the rules want.

use super::example::{Example, SPELLINGS, Spelling, Theft, sample};
use super::scene::{Scene, followed_by};
use super::writer::Writer;
use crate::language::AlternativeId;
use sentential_analysis::viable::{Opening, Recogniser, Refusal, refusals};
use sentential_analysis::{TerminalId, TerminalSet};

/// How many refusals are looked into.
const TRIED: usize = 40;

/// A valid input that the plain lexer splits wrongly.
pub(super) struct Misreading {
    /// Its tokens, up to the last that takes part.
    pub opening: Opening,
    /// The position of a token that stands right after the one before, if that matters.
    pub joined: Option<usize>,
    pub example: Example,
    pub theft: Theft,
}

/// A misreading that no way of writing avoids.
pub(super) struct Unwritable {
    pub misreading: Misreading,
    /// Where the rules ask for the last of its tokens.
    pub alternative: AlternativeId,
}

/// A token that the rules want in a mode that lacks it.
pub(super) struct Missing {
    pub mode: usize,
    pub token: TerminalId,
    /// An input that ends in the token.
    pub opening: Opening,
    pub alternative: AlternativeId,
}

#[derive(Default)]
pub(super) struct Refused {
    /// One for each thief.
    pub unwritable: Vec<Unwritable>,
    pub missing: Vec<Missing>,
}

pub(super) fn find(scene: Scene) -> Refused {
    let mut refused = Refused::default();
    if scene.lexer.contextual && scene.lexer.modes.len() == 1 {
        return refused;
    }

    // If anything can follow anything, the rules need not be looked at.
    let rules = scene.rules;
    let mut writer = Writer::new(scene);
    if rules
        .used
        .iter()
        .all(|terminal| writer.step(0, terminal) == Some(0))
    {
        return refused;
    }

    // The walk notes each token that can be written somewhere, since only such a token can be
    // excused in a mode that lacks it.
    let mut ever_read = TerminalSet::new(scene.language.tokens.len());
    let mut step = |state, terminal| {
        let next = writer.step(state, terminal);
        if next.is_some() {
            ever_read.insert(terminal);
        }
        next
    };
    let found = refusals(rules.grammar, rules.sets, rules.unwritable, &mut step);
    for refusal in found.into_iter().take(TRIED) {
        let modes = writer.modes(refusal.state);
        let token = scene.base(refusal.terminal);
        let alternative = rules
            .analysis
            .lowered
            .origin(refusal.item.production)
            .alternative;

        // Either no mode that the lexer can be in has the token, or something takes its text.
        let own_rules = scene.rules_of(token);
        if !own_rules.is_empty()
            && !own_rules
                .iter()
                .any(|&rule| modes.contains(&scene.rule(rule).mode))
        {
            let mode = modes[modes.len() - 1];
            let is_known = refused
                .missing
                .iter()
                .any(|it| it.mode == mode && it.token == token);
            let is_shared =
                ever_read.contains(refusal.terminal) && has_stand_in(scene, &refusal, mode);
            if !is_known && !is_shared {
                let opening = followed_by(&refusal.before, &[refusal.terminal]);
                refused.missing.push(Missing {
                    mode,
                    token,
                    opening,
                    alternative,
                });
            }
        } else if let Some(misreading) = misreading(scene, &refusal) {
            let mut known = refused
                .unwritable
                .iter()
                .map(|it| it.misreading.theft.thief.rule);
            if known.all(|thief| thief != misreading.theft.thief.rule) {
                refused.unwritable.push(Unwritable {
                    misreading,
                    alternative,
                });
            }
        }
    }
    refused
}

/// Whether `mode` reads the text of the refused pattern as another token that can come there. That
/// is how one rule serves two modes, as in `part ::= TEXT | QUOTED_TEXT`.
fn has_stand_in(scene: Scene, refusal: &Refusal, mode: usize) -> bool {
    let rule = scene.rules_of(refusal.terminal)[0];
    if scene.rule(rule).literal().is_none()
        && let Some(text) = sample(scene.lexer, rule, 0)
        && let Some(after) =
            Recogniser::after(scene.rules.grammar, scene.rules.sets, &refusal.before)
    {
        let expected = after.expected();
        let can_come = |token| scene.holds(&expected, token);
        let read = scene
            .lexer
            .read(mode, &scene.lexer.units(&text), &can_come, &|_| false);
        return read
            .and_then(|it| scene.rule(it.rule).terminal)
            .is_some_and(can_come);
    }
    false
}

/// An example of `refusal`, unless the lexer's split is a valid input too. Then the rules are
/// ambiguous about the text, and the longest match is what anyone expects.
fn misreading(scene: Scene, refusal: &Refusal) -> Option<Misreading> {
    if scene.lexer.contextual {
        return None;
    }

    let opening = followed_by(&refusal.before, &[refusal.terminal]);
    for choice in 0..SPELLINGS {
        let spelling = Spelling {
            choice,
            ..Spelling::default()
        };
        let example = Example::new(scene, &opening, spelling)?;
        let Some(theft) = example.theft(scene) else {
            continue;
        };

        // Only a theft that reaches the refused token is one that no other text avoids.
        let last = opening.tokens.len() - 1;
        let end = example.words[theft.position].start + theft.thief.length;
        let reaches_last =
            end > example.words[last].start || end > example.words[last.max(1) - 1].end;
        if theft.position <= last && reaches_last {
            return Some(Misreading {
                opening,
                joined: None,
                example,
                theft,
            });
        }
    }
    None
}
