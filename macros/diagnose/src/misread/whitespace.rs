//! A skip that can take a character of a token that is all whitespace.
//!
//! ```text
//! skip r"\s+";
//! pub file ::= line* % "\n";
//! ```
//!
//! A line break on its own is the token, but after a space it is part of a longer skip, and two
//! lines become one. A comment that takes the end of its line does the same. A block comment and a
//! backslash that joins two lines are meant to hide a line break, and are not reported.

use super::example::{split, takes_all};
use super::scene::Scene;
use super::trial::Trial;
use crate::diagnostic::{Diagnostic, Edit, Fix};
use crate::language::Matcher;
use crate::lexer::{START, narrowed, text_reaching};
use crate::wording::{listed, quoted, raw_literal};

/// The characters from which examples are made.
const SPACES: [u32; 4] = [b' ' as u32, b'\r' as u32, b'\t' as u32, b'\n' as u32];
/// The most of them in a text of a pattern.
const LONGEST: usize = 4;
const LETTER: u32 = b'a' as u32;

/// A skip that takes from tokens.
pub(super) struct Swallowing {
    pub skip: usize,
    /// The first of those tokens.
    token: usize,
    /// A text that shows it.
    text: Vec<u32>,
    /// Whether that text holds the token. If not, it is a part of the token on its own.
    holds_token: bool,
    /// The characters that the skip must leave.
    kept: Vec<char>,
}

pub(super) fn find(scene: Scene) -> Vec<Swallowing> {
    let mut found: Vec<Swallowing> = Vec::new();
    for &token in &scene.lexer.blanks {
        // The contextual lexer tries a token that must touch before any skip.
        let is_exposed = |&terminal: &_| !scene.lexer.contextual || !scene.must_touch(terminal);
        if !scene.terminals(token).iter().any(is_exposed) {
            continue;
        }

        let comments = open_comments(scene, scene.rule(token).mode);
        for text in least_texts(scene, token) {
            let runs = lost_in_runs(scene, token, &text);
            let ends = comments
                .iter()
                .filter_map(|it| lost_in_comment(scene, token, it, &text));
            for mut new in runs
                .into_iter()
                .chain(ends)
                .chain(skipped_parts(scene, token, &text))
            {
                match found.iter_mut().find(|known| known.skip == new.skip) {
                    Some(known) => known.kept.append(&mut new.kept),
                    None => found.push(new),
                }
            }
        }
    }

    for swallowing in &mut found {
        swallowing
            .kept
            .sort_unstable_by_key(|&it| std::cmp::Reverse(it));
        swallowing.kept.dedup();
    }
    found
}

/// The texts of a blank token that have no shorter one in them. Those of `\r?\n` are just `\n`, so
/// it does no harm to skip `\r`.
fn least_texts(scene: Scene, token: usize) -> Vec<Vec<u32>> {
    let rule = scene.rule(token);
    if let Some(text) = rule.literal() {
        return vec![scene.lexer.units(text)];
    }

    let mut least: Vec<Vec<u32>> = Vec::new();
    for text in runs_of_spaces(LONGEST) {
        let has_part = |part: &Vec<u32>| text.windows(part.len()).any(|window| window == part);
        if least.iter().any(has_part) {
            continue;
        }
        if takes_all(scene.lexer, token, &text) {
            least.push(text);
        }
    }
    least
}

/// Every run of up to `longest` spaces, the shortest first.
fn runs_of_spaces(longest: usize) -> Vec<Vec<u32>> {
    let mut runs = vec![Vec::new()];
    let mut done = 0;
    while runs[done].len() < longest {
        for space in SPACES {
            runs.push([&runs[done][..], &[space]].concat());
        }
        done += 1;
    }
    runs
}

/// Where the token's `text` is lost among other whitespace.
fn lost_in_runs(scene: Scene, token: usize, text: &[u32]) -> Vec<Swallowing> {
    let mut found = Vec::new();
    for after in runs_of_spaces(1) {
        for before in runs_of_spaces(2) {
            let whole = [&before[..], text, &after].concat();
            let stretch = before.len()..before.len() + text.len();
            found.extend(loss(scene, token, whole, stretch));
        }
    }
    found
}

/// Whether a comment that starts with `comment` ends inside the token's `text`.
fn lost_in_comment(
    scene: Scene,
    token: usize,
    comment: &[u32],
    text: &[u32],
) -> Option<Swallowing> {
    let whole = [comment, text, &[LETTER]].concat();
    let first = scene
        .lexer
        .read(scene.rule(token).mode, &whole, &|_| false, &|_| false)?;
    let stretch = comment.len()..comment.len() + text.len();
    if first.length > stretch.end {
        return None;
    }
    loss(scene, token, whole[..stretch.end].to_vec(), stretch)
}

/// The skip that takes from `stretch` of `text`, if no token is then left of that.
fn loss(
    scene: Scene,
    token: usize,
    text: Vec<u32>,
    stretch: std::ops::Range<usize>,
) -> Option<Swallowing> {
    let own = scene.rule(token);
    let can_come = |terminal| own.terminal == Some(terminal);

    let mut culprit = None;
    let mut start = 0;
    while start < stretch.end
        && let Some(piece) = scene
            .lexer
            .read(own.mode, &text[start..], &can_come, &|_| false)
    {
        if !scene.rule(piece.rule).is_plain_skip() {
            return None;
        }
        start += piece.length;
        if start > stretch.start {
            culprit = culprit.or(Some(piece.rule));
        }
    }

    let characters = text[stretch]
        .iter()
        .filter_map(|&unit| char::from_u32(unit));
    let is_needed = |&(position, it): &(usize, char)| position == 0 || is_line_break(it);
    let kept = characters
        .enumerate()
        .filter(is_needed)
        .map(|(_, it)| it)
        .collect();
    Some(Swallowing {
        skip: culprit?,
        token,
        text,
        holds_token: true,
        kept,
    })
}

/// Where the plain lexer skips a later character of `text` that stands alone. With the token
/// `"\r\n"`, a bare `\n` then joins two lines.
fn skipped_parts(scene: Scene, token: usize, text: &[u32]) -> Vec<Swallowing> {
    let mut found = Vec::new();
    for &unit in text
        .iter()
        .filter(|&&unit| unit != text[0] && !scene.lexer.contextual)
    {
        if let Some(piece) = scene.lexer.matches(scene.rule(token).mode, &[unit]).first()
            && let Some(character) = char::from_u32(unit)
            && scene.rule(piece.rule).is_plain_skip()
            && (scene.is_implied(piece.rule) || is_line_break(character))
        {
            found.push(Swallowing {
                skip: piece.rule,
                token,
                text: vec![unit],
                holds_token: false,
                kept: vec![character],
            });
        }
    }
    found
}

fn is_line_break(character: char) -> bool {
    matches!(character, '\r' | '\n')
}

/// Texts that end in a letter, in the part of a skip that takes any number of letters.
fn open_comments(scene: Scene, mode: usize) -> Vec<Vec<u32>> {
    let lexer = scene.lexer;
    let dfa = &lexer.modes[mode].dfa;
    let to_skip = dfa.nearest(&|rule| lexer.rules[rule].is_plain_skip());

    let mut comments = Vec::new();
    for (state, way) in to_skip.iter().enumerate().skip(START + 1) {
        if way.is_some() && dfa.step(state, LETTER) == state {
            let mut text = lexer.units(&text_reaching(state, dfa, lexer));
            text.push(LETTER);
            comments.push(text);
        }
    }
    comments
}

impl Swallowing {
    pub fn report(&self, scene: Scene, trial: &Trial) -> Diagnostic {
        let skip = scene.rule(self.skip);
        let token = scene.rule(self.token);
        let text = quoted(&scene.lexer.text(&self.text));

        let mut warning = if scene.is_implied(self.skip) {
            let headline = format!("the implied skip can take a part of {}", token.label());
            Diagnostic::warning(token.place, headline)
        } else {
            let headline = format!("{} can take a part of {}", skip.label(), token.label());
            Diagnostic::warning(skip.place, headline)
                .with_related(token.place, format!("{} is here", token.label()))
        };

        warning = warning.with_detail(format!("example: {text}"));
        if self.holds_token {
            let split = split(scene, token.mode, &self.text).join(" ");
            warning = warning
                .with_detail(format!(
                    "meant as: {}, with what is skipped around it",
                    token.name
                ))
                .with_detail(format!("split as: {split}"));
        } else {
            warning = warning.with_detail(format!(
                "on its own it is skipped, so where it stands for {}, the input reads on as if \
                 nothing were there",
                token.name
            ));
        }

        match self.fix(scene, trial) {
            Some(fix) => warning.with_fix(fix),
            None => warning.with_help(format!("make the skip stop before {}", self.listed())),
        }
    }

    fn listed(&self) -> String {
        listed(
            self.kept
                .iter()
                .map(|it| quoted(it.to_string().as_bytes()))
                .collect(),
        )
    }

    fn fix(&self, scene: Scene, trial: &Trial) -> Option<Fix> {
        if scene.is_implied(self.skip) {
            return self.written_skip(scene, trial);
        }
        narrowed_skip(trial, self.skip, self.token, &self.kept)
    }

    /// Writes out the implied skip, without what it must leave.
    fn written_skip(&self, scene: Scene, trial: &Trial) -> Option<Fix> {
        let mut spaces = vec![b' ', b'\t', b'\r', b'\n'];
        spaces.retain(|&space| {
            let skipped = scene.lexer.matches(0, &[space.into()]);
            skipped.first().is_some_and(|it| it.rule == self.skip)
                && !self.kept.contains(&space.into())
        });

        let pattern = (!spaces.is_empty()).then(|| format!("[{}]+", spaces.escape_ascii()));
        let edit = match &pattern {
            Some(pattern) => trial.declaration(format!("skip {};", raw_literal(pattern))),
            None => trial.option("#[no_skip]"),
        };
        let fix = Fix::new(format!("do not skip {}", self.listed()), vec![edit]);

        // Spaces that are part of a token may well be meant to be skipped elsewhere.
        let is_sure = self.kept.iter().all(|&it| is_line_break(it));
        let works = is_sure
            && trial.improves(&|spec| {
                spec.default_skip = false;
                if let Some(pattern) = &pattern {
                    let mut skip = scene.rule(self.skip).clone();
                    skip.matcher = Matcher::Pattern(pattern.clone());
                    spec.rules.push(skip);
                }
            });
        Some(if works { fix.checked(FINDING) } else { fix })
    }
}

const FINDING: &str = "no skip takes the token any more";

/// Rewrites the rule `skip` so that it leaves the characters `kept` to the rule `token`.
pub(super) fn narrowed_skip(
    trial: &Trial,
    skip: usize,
    token: usize,
    kept: &[char],
) -> Option<Fix> {
    let scene = trial.scene;
    let written = scene.rule(skip);
    let description = format!("leave {} to the token", {
        listed(
            kept.iter()
                .map(|it| quoted(it.to_string().as_bytes()))
                .collect(),
        )
    });

    // Under the contextual lexer those characters were skipped wherever the token could not come.
    // A skip of one character at a time keeps that, and loses to a literal or a higher priority.
    let was_skipped = |&it: &char| {
        let matches = scene.lexer.matches(written.mode, &[it.into()]);
        scene.lexer.contextual && matches.iter().any(|found| found.rule == skip)
    };
    let singles: String = kept
        .iter()
        .filter(|it| was_skipped(it))
        .flat_map(|it| it.escape_default())
        .collect();
    let single = (!singles.is_empty()).then(|| format!("[{singles}]"));
    let priority = (single.is_some() && !scene.rule(token).outranks_skip(written))
        .then(|| written.priority.saturating_add(1));

    for pattern in narrowed(trial.spec(), skip, kept) {
        let works = trial.improves(&|spec| {
            spec.rules[skip].matcher = Matcher::Pattern(pattern.clone());
            if let Some(single) = &single {
                let mut rule = written.clone();
                rule.matcher = Matcher::Pattern(single.clone());
                spec.rules.push(rule);
            }
            if let Some(priority) = priority {
                spec.rules[token].priority = priority;
            }
        });
        if !works {
            continue;
        }

        let patterns: Vec<_> = [&pattern]
            .into_iter()
            .chain(&single)
            .map(|it| raw_literal(it))
            .collect();
        let mut edits = vec![Edit::Replace {
            place: written.place,
            text: patterns.join(" "),
        }];
        edits.extend(priority.map(|it| trial.mark(token, &format!("#[priority({it})]"))));
        return Some(Fix::new(description, edits).checked(FINDING));
    }
    None
}
