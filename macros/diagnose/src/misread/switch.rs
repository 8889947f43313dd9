//! The fix that changes to the contextual lexer.
//!
//! That lexer makes every keyword soft, so `let let = 1` would become valid. The fix therefore also
//! puts `#[except]` on each token that is a name, with the keywords that it matches.

use super::example::{Example, SPELLINGS, Spelling, skips_space, takes_all};
use super::scene::Scene;
use super::trial::{Changed, Faults, Trial};
use super::unwritable::Misreading;
use crate::diagnostic::{Edit, Fix};
use crate::language::{Language, LexerSpec};
use crate::lexer::{Lexer, START};
use crate::wording::quoted;

const OPTION: &str = "#[lexer(contextual)]";

pub(super) struct Switch {
    language: Language,
    lexer: Lexer,
    pub faults: Faults,
    errors_before: usize,
    names: Vec<Name>,
}

/// A token of names, with all the words that it is to except.
struct Name {
    rule: usize,
    words: Vec<Vec<u8>>,
}

impl Switch {
    /// Tries the change together with `also`, unless the lexer is contextual already.
    pub fn new(trial: &Trial, also: &dyn Fn(&mut LexerSpec)) -> Option<Self> {
        if trial.scene.lexer.contextual {
            return None;
        }
        let mut language = trial.edited(&|spec| {
            spec.contextual = true;
            also(spec);
        });
        let mut lexer = trial.lexer_of(&language)?;

        // What a rule must except can only be told from the contextual lexer, so that is built once
        // without the exceptions and then again with them.
        let mut names = Vec::new();
        for rule in 0..trial.spec().rules.len() {
            let mut words = reserved_words(trial.scene, &lexer, rule);
            if words.is_empty() {
                continue;
            }
            for word in &words {
                language.except(rule, word, lexer.rules[rule].place);
            }

            // The new attribute takes the place of any that is there.
            let excepted = lexer
                .rules
                .iter()
                .filter(|word| lexer.rules[rule].excepts(word));
            words.splice(..0, excepted.map(|word| word.text().to_vec()));
            names.push(Name { rule, words });
        }
        if !names.is_empty() {
            lexer = trial.lexer_of(&language)?;
        }

        let Changed {
            language,
            lexer,
            faults,
        } = trial.judge(language, lexer);
        let errors_before = trial.faults.errors();
        Some(Self {
            language,
            lexer,
            faults,
            errors_before,
            names,
        })
    }

    /// `scene` after the change.
    pub fn scene<'s, 'a>(&'s self, scene: Scene<'s, 'a>) -> Scene<'s, 'a> {
        Scene {
            language: &self.language,
            lexer: &self.lexer,
            ..scene
        }
    }

    pub fn has_fewer_errors(&self) -> bool {
        self.faults.errors() < self.errors_before
    }

    /// Whether the change causes no error, and lets the tokens of `misreading` be written.
    pub fn mends(&self, scene: Scene, misreading: &Misreading) -> bool {
        let after = self.scene(scene);
        let is_right = |choice| {
            let spelling = Spelling {
                choice,
                joined: misreading.joined,
                given: None,
            };
            let example = Example::new(scene, &misreading.opening, spelling);
            example.is_some_and(|it| it.is_read_as_meant(after))
        };
        self.faults.errors() == 0 && (0..SPELLINGS).any(is_right)
    }

    /// Whether `fix` is one that changes the lexer.
    pub fn is_fix(fix: &Fix) -> bool {
        matches!(fix.edits.first(), Some(Edit::SetOption { attribute, .. }) if attribute == OPTION)
    }

    pub fn fix(&self, trial: &Trial, finding: &str) -> Fix {
        self.fix_with(trial, finding, None)
    }

    /// The fix, in which the token of one rule may get one more attribute.
    pub fn fix_with(&self, trial: &Trial, finding: &str, mut more: Option<(usize, &str)>) -> Fix {
        let mut edits = vec![trial.option(OPTION)];
        for Name { rule, words } in &self.names {
            let words: Vec<_> = words.iter().map(|word| quoted(word)).collect();
            let mut attribute = format!("#[except({})]", words.join(", "));
            if let Some((_, other)) = more.take_if(|(marked, _)| marked == rule) {
                attribute = format!("{attribute} {other}");
            }
            edits.push(trial.mark(*rule, &attribute));
        }
        edits.extend(more.map(|(rule, attribute)| trial.mark(rule, attribute)));

        let mut description =
            format!("add `{OPTION}`, so that only the tokens that can come compete");
        if !self.names.is_empty() {
            description += ", and keep keywords reserved";
        }
        let fix = Fix::new(description, edits).checked(finding);
        match glued_word(trial.scene, &self.lexer) {
            Some(note) => fix.with_note(note),
            None => fix,
        }
    }
}

/// The keywords that the plain lexer keeps from the rule at `index`, if that is one for names.
/// `lexer` is the contextual one, which knows all that each rule matches.
fn reserved_words(scene: Scene, lexer: &Lexer, index: usize) -> Vec<Vec<u8>> {
    let rule = scene.rule(index);
    if rule.literal().is_some() || scene.terminals(index).is_empty() {
        return Vec::new();
    }

    let mut words = Vec::new();
    for word in scene.lexer.rules.iter().filter(|it| it.mode == rule.mode) {
        let text = word.text();
        let is_keyword = word.terminal.is_some()
            && !word.is_exception
            && !word.is_reserved()
            && word.priority >= rule.priority
            && String::from_utf8_lossy(text)
                .starts_with(|it: char| it.is_alphabetic() || it == '_');
        if !is_keyword {
            continue;
        }

        // Either case will do for a keyword that ignores it.
        let mut spellings = vec![text.to_vec()];
        if word.ignore_case {
            spellings.extend([text.to_ascii_lowercase(), text.to_ascii_uppercase()]);
        }
        let is_matched = |spelling: &Vec<u8>| takes_all(lexer, index, &lexer.units(spelling));
        if spellings.iter().any(is_matched) {
            words.push(text.to_vec());
        }
    }

    if words.is_empty() || is_for_names(lexer, index) {
        words
    } else {
        Vec::new()
    }
}

/// Whether the rule at `index` matches names, as opposed to any text up to some mark: it holds no
/// space, and begins with no punctuation but that of variables.
fn is_for_names(lexer: &Lexer, index: usize) -> bool {
    let dfa = &lexer.modes[lexer.rules[index].mode].dfa;
    let nearest = dfa.nearest(&|rule| rule == index);
    let goes_on = |state: usize, byte: u8| nearest[dfa.step(state, byte.into())].is_some();

    let is_mark = |byte: &u8| byte.is_ascii_punctuation() && !b"_$@".contains(byte);
    !(0..=127).filter(is_mark).any(|mark| goes_on(START, mark))
        && !(START..dfa.len()).any(|state| goes_on(state, b' '))
}

/// A note on a literal that the plain lexer reads right before a digit, as the `T` of `T10:00`,
/// and that the contextual `lexer` would take for the front of a word.
fn glued_word(scene: Scene, lexer: &Lexer) -> Option<String> {
    let is_glued = |index: usize| {
        let rule = scene.rule(index);
        let text = scene.lexer.units(&[rule.text(), b"1"].concat());
        let first = scene.lexer.matches(rule.mode, &text).first().copied();
        first.is_some_and(|it| it.rule == index)
            && skips_space(lexer, rule.mode)
            && super::fusion::can_precede(scene, index, b'1'.into())
    };
    let index = (0..scene.lexer.rules.len())
        .find(|&it| lexer.ends_in_word(scene.rule(it)) && is_glued(it))?;

    let name = &scene.rule(index).name;
    Some(format!(
        "{name} then needs a space before a digit, unless `#[no_skip]` follows it"
    ))
}
