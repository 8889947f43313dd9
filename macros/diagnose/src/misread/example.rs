//! A valid input, as tokens and as a text, and what a lexer makes of that text.

use super::scene::Scene;
use crate::language::ModeChange;
use crate::lexer::{Lexer, Match};
use crate::wording::quoted;
use sentential_analysis::viable::{Opening, Recogniser};
use sentential_analysis::{TerminalId, TerminalSet};

/// How many texts of each token are tried.
pub(super) const SPELLINGS: usize = 4;
/// How many tokens a line of a report shows, before and after the one that matters.
const CONTEXT: usize = 6;

pub(super) struct Example {
    entry: usize,
    pub text: Vec<u32>,
    pub words: Vec<Word>,
}

/// One token of an example.
pub(super) struct Word {
    pub terminal: TerminalId,
    /// The rule that is meant to take it, unless the user's own code has a part in it.
    pub rule: Option<usize>,
    pub start: usize,
    pub end: usize,
    /// The tokens that can come in its place.
    pub expected: TerminalSet,
}

/// How to spell an example.
#[derive(Clone, Copy, Default)]
pub(super) struct Spelling<'a> {
    /// Which of each token's texts to take.
    pub choice: usize,
    /// The position of a token before which no space goes.
    pub joined: Option<usize>,
    /// The position of a token whose text is given, and that text.
    pub given: Option<(usize, &'a [u8])>,
}

/// A token that takes text which is meant otherwise.
#[derive(Clone, Copy)]
pub(super) struct Theft {
    /// Whether the thief can come there, so that the input fails only further on.
    pub can_come: bool,
    /// The position of the word at which it starts.
    pub position: usize,
    pub thief: Match,
}

impl Example {
    /// Spells `opening` and the least that finishes it, with a space between two tokens wherever
    /// that is skipped.
    pub fn new(scene: Scene, opening: &Opening, spelling: Spelling) -> Option<Self> {
        let whole = scene.rules.finished(opening)?;
        let mut recogniser = Recogniser::new(scene.rules.grammar, scene.rules.sets, whole.entry);
        let mut example = Self {
            entry: whole.entry,
            text: Vec::new(),
            words: Vec::new(),
        };

        let mut modes = vec![0];
        for (position, &terminal) in whole.tokens.iter().enumerate() {
            let mode = modes.last().copied().unwrap_or(0);

            // A skip may have changed the mode, so any rule is better than none.
            let rules = scene.rules_of(terminal);
            let in_mode = rules.iter().find(|&&rule| scene.rule(rule).mode == mode);
            let rule = in_mode.or(rules.first()).copied();

            // A space before a token of whitespace could be read together with it.
            let touches = spelling.joined == Some(position)
                || scene.must_touch(terminal)
                || rule.is_some_and(|rule| scene.lexer.blanks.contains(&rule));
            if !touches && skips_space(scene.lexer, mode) && example.may_end_in_space(scene) {
                example.text.push(b' '.into());
            }

            match rule.and_then(|rule| scene.rule(rule).mode_change) {
                Some(ModeChange::Push(mode)) => modes.push(mode),
                Some(ModeChange::Pop) => _ = modes.pop(),
                None => {}
            }

            // A token for which no text is known is written as its name, and its word gets no rule.
            let text = match spelling.given {
                Some((given, text)) if given == position => Some(text.to_vec()),
                _ => rule.and_then(|rule| sample(scene.lexer, rule, spelling.choice)),
            };
            let start = example.text.len();
            let name = scene.language.token(terminal).name.as_bytes();
            example
                .text
                .extend(scene.lexer.units(text.as_deref().unwrap_or(name)));

            example.words.push(Word {
                terminal,
                rule: rule.filter(|&rule| text.is_some() && scene.rule(rule).scanner.is_none()),
                start,
                end: example.text.len(),
                expected: recogniser.expected(),
            });
            recogniser.take(terminal);
        }
        Some(example)
    }

    /// Whether there is a last word, and a space after it would not become a part of it.
    fn may_end_in_space(&self, scene: Scene) -> bool {
        let Some(word) = self.words.last() else {
            return false;
        };
        word.rule.is_none_or(|rule| {
            let text = [&self.text[word.start..], &[b' '.into()]].concat();
            !scene.lexer.blanks.contains(&rule) && !takes_all(scene.lexer, rule, &text)
        })
    }

    /// The first word that the lexer of `scene` does not read as it is meant, and what it reads
    /// there, if anything.
    fn first_slip(&self, scene: Scene) -> Option<(usize, Option<Match>)> {
        for (position, word) in self.words.iter().enumerate() {
            let Some(rule) = word.rule else { continue };
            let can_come = |token| scene.holds(&word.expected, token);
            let must_touch = |token| {
                let mut members = word.expected.iter();
                members.any(|it| scene.base(it) == token && scene.must_touch(it))
            };

            let mode = scene.rule(rule).mode;
            let read = scene
                .lexer
                .read(mode, &self.text[word.start..], &can_come, &must_touch);
            let length = word.end - word.start;
            if read != Some(Match { rule, length }) {
                return Some((position, read));
            }
        }
        None
    }

    pub fn is_read_as_meant(&self, scene: Scene) -> bool {
        self.first_slip(scene).is_none()
    }

    /// Where the lexer first goes wrong, if that makes the input an error.
    pub fn theft(&self, scene: Scene) -> Option<Theft> {
        let (position, read) = self.first_slip(scene)?;
        let thief = read?;
        let expected = &self.words[position].expected;
        let can_come = scene
            .rule(thief.rule)
            .terminal
            .is_some_and(|it| scene.holds(expected, it));

        // A token that is just longer than was meant, as with two names in a row, is no thief.
        let is_harmful = !can_come
            || self.words[position].rule != Some(thief.rule) && self.fails_after(scene, position);
        is_harmful.then_some(Theft {
            position,
            thief,
            can_come,
        })
    }

    /// Whether it is sure that the parser refuses what the plain lexer makes of the text from the
    /// word at `position` on.
    fn fails_after(&self, scene: Scene, position: usize) -> bool {
        let is_simple = !scene.lexer.is_guided() && !scene.lexer.is_modal();
        if !is_simple || self.words.iter().any(|word| word.rule.is_none()) {
            return false;
        }

        let mut tokens: Vec<_> = self.words[..position]
            .iter()
            .map(|it| it.terminal)
            .collect();
        let mut rest = &self.text[self.words[position].start..];
        while !rest.is_empty() {
            let Some(&found) = scene.lexer.matches(0, rest).first() else {
                return true;
            };
            if scene.rule(found.rule).scanner.is_some() {
                return false;
            }
            tokens.extend(scene.rule(found.rule).terminal);
            rest = &rest[found.length..];
        }

        tokens.push(TerminalId::END);
        let opening = Opening {
            entry: self.entry,
            tokens,
        };
        Recogniser::after(scene.rules.grammar, scene.rules.sets, &opening).is_none()
    }

    /// The whole text as a literal.
    pub fn quoted(&self, scene: Scene) -> String {
        quoted(&scene.lexer.text(&self.text))
    }

    /// The tokens as they are meant, around the one at `focus`.
    pub fn meant(&self, scene: Scene, focus: usize) -> String {
        excerpt(self.first_words(scene, self.words.len()), focus)
    }

    fn first_words(&self, scene: Scene, count: usize) -> Vec<String> {
        let mut shown = Vec::new();
        for word in &self.words[..count] {
            let name = &scene.language.token(scene.base(word.terminal)).name;
            let is_literal = word
                .rule
                .is_none_or(|rule| scene.rule(rule).literal().is_some());
            shown.push(labelled(
                scene,
                name,
                is_literal,
                &self.text[word.start..word.end],
            ));
        }
        shown
    }

    /// The tokens that the plain lexer makes, given that it first goes wrong at `position`.
    pub fn split(&self, scene: Scene, position: usize) -> String {
        let mut shown = self.first_words(scene, position);
        let word = &self.words[position];
        let mode = word.rule.map_or(0, |rule| scene.rule(rule).mode);
        shown.extend(split(scene, mode, &self.text[word.start..]));
        excerpt(shown, position)
    }

    /// Where the word at `position` stands, as the end of a sentence.
    pub fn whereabouts(&self, scene: Scene, position: usize) -> String {
        match position.checked_sub(1) {
            Some(last) => {
                let before = &self.text[..self.words[last].end];
                format!("after {}", quoted(&scene.lexer.text(before)))
            }
            None => "at the start".to_owned(),
        }
    }
}

/// Whether a space between two tokens is dropped in `mode`.
pub(super) fn skips_space(lexer: &Lexer, mode: usize) -> bool {
    let matches = lexer.matches(mode, &[b' '.into()]);

    // The plain lexer takes the best match. The contextual one may pass over a token for a skip.
    let mut rivals = matches
        .iter()
        .take(if lexer.contextual { matches.len() } else { 1 });
    rivals.any(|found| lexer.rules[found.rule].is_plain_skip())
}

/// Whether the rule at `index` matches the whole of `text`.
pub(super) fn takes_all(lexer: &Lexer, index: usize, text: &[u32]) -> bool {
    let matches = lexer.matches(lexer.rules[index].mode, text);
    matches.contains(&Match {
        rule: index,
        length: text.len(),
    })
}

pub(super) fn sample(lexer: &Lexer, rule: usize, choice: usize) -> Option<Vec<u8>> {
    if let Some(text) = lexer.rules[rule].literal() {
        return Some(text.to_vec());
    }

    // The lexer's own samples shun the texts of other tokens, which need not compete here.
    let is_taken =
        |&letter: &u8| choice == 0 && lexer.contextual && takes_all(lexer, rule, &[letter.into()]);
    let plainest = [b'a', b'1'].into_iter().find(is_taken);
    plainest
        .map(|letter| vec![letter])
        .or_else(|| lexer.texts(rule, choice + 1).pop())
}

/// The tokens and the skips other than spaces that the lexer makes of `text` when all compete, for
/// as long as it stays in `mode`.
pub(super) fn split(scene: Scene, mode: usize, mut text: &[u32]) -> Vec<String> {
    let mut shown = Vec::new();
    while !text.is_empty() {
        let Some(found) = scene.lexer.read(mode, text, &|_| true, &|_| false) else {
            shown.push(labelled(scene, "invalid", false, text));
            break;
        };
        let (taken, rest) = text.split_at(found.length);
        text = rest;

        let rule = scene.rule(found.rule);
        if rule.terminal.is_some() {
            shown.push(labelled(scene, &rule.name, rule.literal().is_some(), taken));
        } else if taken != [b' '.into()] {
            shown.push(labelled(scene, "skipped", false, taken));
        }
        if !rest.is_empty() && (rule.mode_change.is_some() || rule.scanner.is_some()) {
            shown.push("…".to_owned());
            break;
        }
    }
    shown
}

/// `NAME("a")`, or just the name of a literal.
pub(super) fn labelled(scene: Scene, name: &str, is_literal: bool, text: &[u32]) -> String {
    if is_literal {
        name.to_owned()
    } else {
        format!("{name}({})", quoted(&scene.lexer.text(text)))
    }
}

fn excerpt(mut shown: Vec<String>, focus: usize) -> String {
    if shown.len() > focus + CONTEXT + 2 {
        shown.truncate(focus + CONTEXT + 1);
        shown.push("…".to_owned());
    }
    if focus > CONTEXT + 1 {
        shown.drain(1..focus - CONTEXT);
        shown[0] = "…".to_owned();
    }
    shown.join(" ")
}
