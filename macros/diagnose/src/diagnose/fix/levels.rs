//! The precedence lines of a grammar as a fix would leave them, and the edits that get there.

use super::customs::Tier;
use crate::diagnostic::{Edit, Place};
use crate::language::{Language, Level, LevelMember, RuleId};
use sentential_analysis::{Associativity, TerminalId};

/// A token, or a name for `#[prec]`.
#[derive(Clone, PartialEq)]
pub(super) struct Member {
    pub name: String,
    pub terminal: Option<TerminalId>,
}

/// One precedence line.
#[derive(Clone, PartialEq)]
pub(super) struct Line {
    /// Its position among the author's lines, unless it is new.
    pub written: Option<usize>,
    pub associativity: Associativity,
    pub added: Vec<Member>,
    /// The customary tiers of its operators. It has none if it serves other rules.
    pub tiers: Vec<Tier>,
}

/// All lines, loosest first.
#[derive(Clone, PartialEq)]
pub(super) struct Levels {
    pub lines: Vec<Line>,
    /// The rule above which new lines go, if none of the author's concerns the same operators.
    home: RuleId,
}

impl Levels {
    pub fn as_written(language: &Language, home: RuleId) -> Self {
        let line = |(index, level): (usize, &Level)| Line {
            written: Some(index),
            associativity: level.associativity,
            added: Vec::new(),
            tiers: Vec::new(),
        };
        Self {
            lines: language.levels.iter().enumerate().map(line).collect(),
            home,
        }
    }

    /// The position of the line that the author wrote at `index`.
    pub fn position_of(&self, index: usize) -> usize {
        let position = self.lines.iter().position(|it| it.written == Some(index));
        position.expect("no line is ever removed")
    }

    /// The position of the line that operators of `tier` join.
    pub fn line_of(&self, tier: Tier) -> Option<usize> {
        // That two operators are unfamiliar is no reason to give one the other's declared level.
        self.lines.iter().position(|line| {
            line.tiers.contains(&tier) && (tier != Tier::Unfamiliar || line.written.is_none())
        })
    }

    /// The same, where a line is added if there is none.
    pub fn line_for(&mut self, language: &Language, tier: Tier) -> usize {
        if let Some(position) = self.line_of(tier) {
            return position;
        }

        let position = self.gap_for(language, tier);
        self.lines.insert(
            position,
            Line {
                written: None,
                associativity: tier.associativity(),
                added: Vec::new(),
                tiers: vec![tier],
            },
        );
        position
    }

    /// How many lines would be on the wrong side of one for `tier` at `position`.
    pub fn disorder(&self, position: usize, tier: Tier) -> usize {
        let (looser, tighter) = self.lines.split_at(position);
        let too_early = looser
            .iter()
            .filter(|line| line.tiers.iter().any(|&it| it > tier));
        let too_late = tighter
            .iter()
            .filter(|line| line.tiers.iter().any(|&it| it < tier));
        too_early.count() + too_late.count()
    }

    /// Where a new line for `tier` goes against custom least, next to a line for the same rules.
    fn gap_for(&self, language: &Language, tier: Tier) -> usize {
        let is_related = |line: &Line| !line.tiers.is_empty();
        let (Some(first), Some(last)) = (
            self.lines.iter().position(is_related),
            self.lines.iter().rposition(is_related),
        ) else {
            return self.lines_above_home(language);
        };

        // `min_by_key` takes the first of equals, which in reverse is the tightest gap.
        let gaps = (first..=last + 1).rev();
        gaps.min_by_key(|&gap| self.disorder(gap, tier))
            .unwrap_or(first)
    }

    fn lines_above_home(&self, language: &Language) -> usize {
        let home = language.rule(self.home).place.position();
        let levels = language.levels.iter();
        levels
            .take_while(|level| level.place.position() <= home)
            .count()
    }

    pub fn apply(&self, language: &mut Language) {
        let place = language.header.place();
        let mut levels = Vec::new();

        for line in &self.lines {
            let mut level = match line.written {
                Some(index) => language.levels[index].clone(),
                None => Level {
                    place,
                    associativity: line.associativity,
                    members: Vec::new(),
                },
            };
            level.associativity = line.associativity;
            for Member { name, terminal } in line.added.iter().cloned() {
                level.members.push(LevelMember {
                    name,
                    place,
                    terminal,
                });
            }
            levels.push(level);
        }

        language.levels = levels;
    }

    pub fn edits(&self, language: &Language) -> Vec<Edit> {
        let mut edits = Vec::new();

        for (position, line) in self.lines.iter().enumerate() {
            let names: Vec<_> = line.added.iter().map(|it| it.name.as_str()).collect();
            let keyword = keyword(line.associativity);
            let Some(level) = line.written.map(|index| &language.levels[index]) else {
                let text = format!("{keyword} {};", names.join(" "));
                edits.push(self.declaration(language, position, text));
                continue;
            };

            if !names.is_empty() || line.associativity != level.associativity {
                let members: Vec<_> = level.members.iter().map(|it| it.name.as_str()).collect();
                edits.push(Edit::Relevel {
                    place: level.place,
                    keyword: keyword.to_owned(),
                    kept: members.join(" "),
                    added: names.join(" "),
                });
            }
        }

        edits
    }

    /// The edit that puts a new line at `position`.
    fn declaration(&self, language: &Language, position: usize, text: String) -> Edit {
        let related_place = |line: &Line| -> Option<Place> {
            (!line.tiers.is_empty()).then_some(language.levels[line.written?].place)
        };
        let (before, after) = self.lines.split_at(position);
        let previous = before.iter().rfind(|line| line.written.is_some());
        let next = after.iter().find(|line| line.written.is_some());

        // The order of lines is their order in the text. So a new line goes beside a written
        // neighbour, by choice one for the same operators, and else above the rule.
        if let Some(previous) = previous.and_then(related_place) {
            Edit::DeclareAfter { previous, text }
        } else if let Some(next) = next.and_then(related_place) {
            Edit::DeclareBefore { next, text }
        } else if self.lines.iter().any(|line| related_place(line).is_some())
            && let Some(index) = previous.and_then(|line| line.written)
        {
            Edit::DeclareAfter {
                previous: language.levels[index].place,
                text,
            }
        } else {
            Edit::DeclareBefore {
                next: language.rule(self.home).place,
                text,
            }
        }
    }
}

pub(super) fn keyword(associativity: Associativity) -> &'static str {
    match associativity {
        Associativity::Left => "left",
        Associativity::Right => "right",
        Associativity::NonAssociative => "nonassoc",
        Associativity::Unspecified => "precedence",
    }
}

/// `stem`, or `stem` with a number if that is taken.
pub(super) fn fresh_name(
    language: &Language,
    stem: &str,
    is_taken: &dyn Fn(&str) -> bool,
) -> String {
    let is_used = |name: &str| {
        let mut marks = language
            .alternatives()
            .filter_map(|(_, it)| it.prec.as_ref());
        is_taken(name)
            || language.level_named(name).is_some()
            || marks.any(|prec| prec.name == name)
            || language.tokens.iter().any(|token| token.name == name)
            || language.rules.iter().any(|rule| rule.name == name)
    };

    let mut name = stem.to_owned();
    let mut number = 1;
    while is_used(&name) {
        number += 1;
        name = format!("{stem}_{number}");
    }
    name
}
