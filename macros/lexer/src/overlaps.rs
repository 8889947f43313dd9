//! Finds the rules that match the same texts, in a way that rank does not settle well.
//!
//! Under the plain lexer each of these is an error. Under the contextual one it is an error only if
//! the rules compete at some place of the grammar, which is not known here.

use super::{Dfa, Expression, Lexer, sample};
use crate::diagnostic::Diagnostic;
use crate::wording::quoted;

/// How many of the rules that beat another its error names.
const WINNERS_SHOWN: usize = 3;

/// Two rules of one rank that match one text.
#[derive(Clone, Debug)]
pub struct Tie {
    /// The earlier rule.
    pub first: usize,
    /// The later one.
    pub second: usize,
    /// A shortest such text.
    pub text: Vec<u8>,
    /// Whether the first also matches a text that the second does not.
    pub first_has_more: bool,
    /// The same for the second.
    pub second_has_more: bool,
}

/// A rule that is beaten on each of its texts.
#[derive(Clone, Debug)]
pub struct Loser {
    /// The rule itself.
    pub rule: usize,
    /// One for each set of rules that beat it, with the shortest text first.
    pub losses: Vec<Loss>,
}

#[derive(Clone, Debug)]
pub struct Loss {
    /// The best first.
    pub winners: Vec<usize>,
    pub text: Vec<u8>,
}

impl Lexer {
    /// Records the ties and the losers among `expressions`, whose automaton is `dfa`. Its states
    /// are in breadth-first order, so the first in which two rules meet has the shortest text.
    pub(super) fn find_overlaps(&mut self, expressions: &[&Expression], dfa: &Dfa) {
        let mut can_win = vec![false; self.rules.len()];
        let mut lost_in: Vec<Vec<(usize, Vec<usize>)>> = vec![Vec::new(); self.rules.len()];

        for (state, matches) in dfa.matches.iter().enumerate() {
            let mut rivals = matches.clone();
            rivals.retain(|&it| !self.rules[it].is_exception && !self.is_excepted(it, matches));

            for (position, &rule) in rivals.iter().enumerate() {
                let mut winners = rivals.clone();
                winners.retain(|&other| self.beats(other, rule));
                if winners.is_empty() {
                    can_win[rule] = true;
                } else if lost_in[rule].iter().all(|(_, known)| *known != winners) {
                    lost_in[rule].push((state, winners.clone()));
                }

                // Where all compete, a tie below the winner does not matter.
                let mut tied = rivals[..position].iter().filter(|&&it| self.ties(it, rule));
                let firsts: Vec<usize> = match self.contextual {
                    true => tied.copied().collect(),
                    false if winners.is_empty() => tied.next().copied().into_iter().collect(),
                    false => Vec::new(),
                };
                for first in firsts {
                    self.add_tie(first, rule, state, dfa);
                }
            }
        }

        for &&Expression { rule, .. } in expressions {
            if can_win[rule] || self.rules[rule].is_exception {
                continue;
            }
            let losses = lost_in[rule].drain(..).map(|(state, winners)| Loss {
                winners,
                text: sample::text_reaching(state, dfa, self),
            });
            let losses = losses.collect();
            self.losers.push(Loser { rule, losses });
        }
    }

    /// Whether `winner` takes a text from `loser` whenever both match it and compete.
    fn beats(&self, winner: usize, loser: usize) -> bool {
        let gives_way = self.not_before.get(&winner);
        if gives_way.is_some() && gives_way != self.not_before.get(&loser) {
            return false;
        }

        let winner = &self.rules[winner];
        let loser = &self.rules[loser];
        match (winner.terminal, loser.terminal) {
            _ if winner.acts_like(loser) => false,
            (None, Some(_)) if self.contextual => !loser.outranks_skip(winner),
            // The token does not always compete, and elsewhere the skip has its turn.
            (Some(_), None) if self.contextual => false,
            _ => winner.rank() > loser.rank(),
        }
    }

    fn ties(&self, first: usize, second: usize) -> bool {
        let first = &self.rules[first];
        let second = &self.rules[second];
        let skip_goes_first =
            self.contextual && first.terminal.is_some() != second.terminal.is_some();
        first.rank() == second.rank() && !first.acts_like(second) && !skip_goes_first
    }

    fn add_tie(&mut self, first: usize, second: usize, state: usize, dfa: &Dfa) {
        if self
            .ties
            .iter()
            .any(|it| it.first == first && it.second == second)
        {
            return;
        }

        let has_more = |rule: usize, other: usize| {
            let mut states = dfa.matches.iter();
            states.any(|matches| matches.contains(&rule) && !matches.contains(&other))
        };
        self.ties.push(Tie {
            first,
            second,
            text: sample::text_reaching(state, dfa, self),
            first_has_more: has_more(first, second),
            second_has_more: has_more(second, first),
        });
    }
}

impl Tie {
    /// The error, with no help yet.
    pub fn error(&self, lexer: &Lexer) -> Diagnostic {
        let first = &lexer.rules[self.first];
        let second = &lexer.rules[self.second];
        let both = format!("{} and {}", first.label(), second.label());
        let headline = format!("{both} tie: both match {}", quoted(&self.text));
        Diagnostic::error(second.place, headline)
            .with_related(first.place, format!("{} is here", first.label()))
    }

    /// What to say where no fix is known to work.
    pub fn advice(&self, lexer: &Lexer) -> String {
        if !self.first_has_more && !self.second_has_more {
            return "they match the same texts: keep one, and use it in both places".to_owned();
        }
        let priority = lexer.rules[self.first].priority.saturating_add(1);
        format!(
            "put `#[priority({priority})]` before the declaration of the one that should win, \
             or make them differ"
        )
    }
}

impl Loser {
    /// The error, with no help yet.
    pub fn error(&self, lexer: &Lexer) -> Diagnostic {
        let rule = &lexer.rules[self.rule];
        let mut error = Diagnostic::error(rule.place, format!("{} can never win", rule.label()));

        let mut shown = Vec::new();
        for loss in &self.losses {
            if shown.len() == WINNERS_SHOWN || shown.contains(&loss.winners[0]) {
                continue;
            }
            shown.push(loss.winners[0]);

            let winner = &lexer.rules[loss.winners[0]];
            let why = if winner.priority > rule.priority {
                "has a higher priority"
            } else if winner.terminal.is_none() && lexer.contextual {
                "goes first"
            } else {
                "is a literal"
            };
            let label = format!(
                "{} takes {}, as it {why}",
                winner.label(),
                quoted(&loss.text)
            );
            error = error.with_related(winner.place, label);
        }

        error.with_detail(if self.losses.is_empty() {
            "it matches no text"
        } else {
            "every text that it matches goes to another rule"
        })
    }

    /// The least priority with which it would win all its texts.
    pub fn winning_priority(&self, lexer: &Lexer) -> Option<i32> {
        let winners = self.losses.iter().flat_map(|loss| &loss.winners);
        let highest = winners.map(|&winner| lexer.rules[winner].priority).max()?;
        Some(highest.saturating_add(1))
    }

    /// What to say where no fix is known to work.
    pub fn advice(&self, lexer: &Lexer) -> String {
        match self.winning_priority(lexer) {
            Some(enough) => format!("remove it, or give it `#[priority({enough})]`"),
            None => "mend its empty character class".to_owned(),
        }
    }
}
