//! The manual's rules for tokens, done in the slowest and plainest way: at each place, list what
//! can come by expanding every derivation, and then try each token in turn.

use super::grammars::{Atom, Condition, Count, Matcher, RandomGrammar, Run, Skips, Term};
use std::collections::BTreeSet;

/// A token under the condition that some derivation puts on it.
pub type Variant = (usize, Condition);

/// A symbol that a derivation has yet to read.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Due {
    term: Term,
    /// The condition on the symbol around it, and how many tokens had been read when that began. It
    /// holds for this one only if none has been read since.
    inherited: (Condition, usize),
    /// The same count, if the symbol around it is `#[no_skip]`. That holds only if one has.
    tight_since: Option<usize>,
}

/// What is left of one derivation, the next symbol last.
type Derivation = Vec<Due>;

/// All the derivations of some tokens.
#[derive(Clone)]
pub struct Recogniser<'a> {
    grammar: &'a RandomGrammar,
    /// Each token that can come, with what is left after it.
    next: Vec<(Variant, Derivation)>,
    pub can_end: bool,
    taken: usize,
}

impl<'a> Recogniser<'a> {
    pub fn new(grammar: &'a RandomGrammar) -> Self {
        Self::expanding(grammar, vec![vec![plain(Atom::Rule(0))]], 0)
    }

    pub fn expected(&self) -> BTreeSet<Variant> {
        self.next.iter().map(|(variant, _)| *variant).collect()
    }

    pub fn after(&self, variant: Variant) -> Self {
        let taking = self.next.iter().filter(|(its, _)| *its == variant);
        let rests = taking.map(|(_, rest)| rest.clone()).collect();
        Self::expanding(self.grammar, rests, self.taken + 1)
    }

    fn expanding(grammar: &'a RandomGrammar, mut pending: Vec<Derivation>, taken: usize) -> Self {
        let mut next = Vec::new();
        let mut can_end = false;
        let mut seen = BTreeSet::new();
        while let Some(mut rest) = pending.pop() {
            if !seen.insert(rest.clone()) {
                continue;
            }
            let Some(due) = rest.pop() else {
                can_end = true;
                for &operator in &grammar.operators {
                    next.push(((operator, Condition::Any), vec![plain(Atom::Rule(0))]));
                }
                continue;
            };

            let mut condition = due.term.condition;
            if due.inherited.1 == taken {
                condition = condition.max(due.inherited.0);
            }
            if due.tight_since.is_some_and(|since| since < taken) {
                condition = Condition::Touching;
            }
            let inside = |term: Term, is_tight: bool| Due {
                term,
                inherited: (condition, taken),
                tight_since: is_tight.then_some(taken),
            };

            match (due.term.count, due.term.atom) {
                (Count::Once, Atom::Token(token)) => next.push(((token, condition), rest)),
                (Count::Once, Atom::Rule(rule)) => {
                    for alternative in &grammar.rules[rule] {
                        let terms = alternative.terms.iter().rev();
                        let inner = terms.map(|&term| inside(term, alternative.no_skip));
                        pending.push(rest.iter().copied().chain(inner).collect());
                    }
                }
                (count, atom) => {
                    pending.push(rest.clone());
                    let item = plain(atom).term;
                    if count == Count::Repeated {
                        rest.push(inside(Term { count, ..item }, due.tight_since.is_some()));
                    }
                    rest.push(inside(item, false));
                    pending.push(rest);
                }
            }
        }

        Self {
            grammar,
            next,
            can_end,
            taken,
        }
    }
}

fn plain(atom: Atom) -> Due {
    Due {
        term: Term {
            atom,
            count: Count::Once,
            condition: Condition::Any,
        },
        inherited: (Condition::Any, 0),
        tight_since: None,
    }
}

/// The tokens of `input` as the grammar's actions show them, or where it goes wrong and what was
/// expected there.
pub fn read(grammar: &RandomGrammar, input: &str) -> Result<String, (usize, BTreeSet<String>)> {
    let mut recogniser = Recogniser::new(grammar);
    let mut shown = String::new();
    let mut before = 0;
    loop {
        let mut place = Place {
            grammar,
            recogniser: &recogniser,
            expected: recogniser.expected(),
            input,
            before,
            at: before,
        };
        while let Some(length) = place.skip() {
            place.at += length;
        }
        if place.at == input.len() && recogniser.can_end {
            return Ok(shown);
        }

        let winner = place.winner();
        let Some((variant, length)) = winner.and_then(|it| Some((place.variant(it.0)?, it.1)))
        else {
            let mut names: BTreeSet<_> = place
                .expected
                .iter()
                .map(|it| format!("T{}", it.0))
                .collect();
            names.extend(recogniser.can_end.then(|| "end of input".to_owned()));
            return Err((place.at, names));
        };

        before = place.at + length;
        shown += &format!("{}:{:?};", variant.0, &input[place.at..before]);
        recogniser = recogniser.after(variant);
    }
}

/// An offset in the gap that starts at `before`.
struct Place<'a> {
    grammar: &'a RandomGrammar,
    recogniser: &'a Recogniser<'a>,
    expected: BTreeSet<Variant>,
    input: &'a str,
    before: usize,
    at: usize,
}

impl Place<'_> {
    /// The strictest variant of `token` that can come and holds.
    fn variant(&self, token: usize) -> Option<Variant> {
        let skipped = &self.input[self.before..self.at];
        let holds = |condition| match condition {
            Condition::Any => true,
            Condition::SameLine => !skipped.contains('\n'),
            Condition::Touching => skipped.is_empty(),
        };
        let mut variants = self.expected.iter().rev().copied();
        variants.find(|&(its, condition)| its == token && holds(condition))
    }

    fn competes(&self, token: usize) -> bool {
        let is_literal = matches!(self.grammar.tokens[token].matcher, Matcher::Literal(_));
        !self.grammar.contextual
            || self.variant(token).is_some()
            || is_literal && self.expected.contains(&(token, Condition::SameLine))
    }

    /// The best token here and its length.
    fn winner(&self) -> Option<(usize, usize)> {
        self.best(&|token| self.competes(token))
    }

    fn best(&self, enters: &dyn Fn(usize) -> bool) -> Option<(usize, usize)> {
        let rest = &self.input[self.at..];
        let mut matches = Vec::new();
        let mut excepted_length = 0;
        for (index, token) in self.grammar.tokens.iter().enumerate() {
            let Some(length) = length_of(token.matcher, rest).filter(|_| enters(index)) else {
                continue;
            };
            let is_literal = matches!(token.matcher, Matcher::Literal(_));
            if token.exceptions.contains(&&rest[..length]) {
                excepted_length = excepted_length.max(length);
            } else if !(is_literal && self.splits_word(index, length)) {
                matches.push((length, token.priority, is_literal, index));
            }
        }

        let (length, .., token) = matches.into_iter().max()?;
        (length >= excepted_length).then_some((token, length))
    }

    fn splits_word(&self, literal: usize, length: usize) -> bool {
        let (text, rest) = self.input[self.at..].split_at(length);
        let is_in_word = |it: char| it.is_alphanumeric() || it == '_';
        if !self.grammar.contextual || !text.ends_with(is_in_word) || !rest.starts_with(is_in_word)
        {
            return false;
        }

        let Some(variant) = self.variant(literal) else {
            return true;
        };
        let followers = self.recogniser.after(variant).expected();
        let must_touch = |token: usize| {
            let is_touching = |&(its, condition): &Variant| {
                its == token && (condition == Condition::Touching || self.skips_nothing())
            };
            followers.iter().any(is_touching)
        };

        // A literal that follows is taken on trust not to split a word itself.
        let mut longest = (0, true);
        for (index, token) in self.grammar.tokens.iter().enumerate() {
            if let Some(length) = length_of(token.matcher, rest).filter(|_| must_touch(index)) {
                longest = longest.max((length, !token.exceptions.contains(&&rest[..length])));
            }
        }
        longest.0 == 0 || !longest.1
    }

    fn skips_nothing(&self) -> bool {
        self.grammar.skips == Skips::Nothing
    }

    /// How much is skipped here.
    fn skip(&self) -> Option<usize> {
        let rest = &self.input[self.at..];
        let tokens = &self.grammar.tokens;
        if self.grammar.skips == Skips::Implied {
            let space = rest.chars().next().filter(char::is_ascii_whitespace)?;
            let wants_it = |index: usize| match tokens[index].matcher {
                Matcher::Literal(text) => text.starts_with(space),
                Matcher::Pattern(runs) => runs[0].0.contains(space) && self.competes(index),
            };
            return (!(0..tokens.len()).any(wants_it)).then_some(1);
        }

        let skips = self.grammar.written_skips().iter();
        let length = skips.filter_map(|runs| longest(runs, rest)).max()?;
        let is_strong = |index: usize| {
            matches!(tokens[index].matcher, Matcher::Literal(_)) || tokens[index].priority > 0
        };
        if !self.grammar.contextual {
            let loses = |(token, its)| its > length || its == length && is_strong(token);
            return (!self.winner().is_some_and(loses)).then_some(length);
        }

        let touches = |token| self.variant(token) == Some((token, Condition::Touching));
        let rival = self.best(&|token| self.competes(token) && is_strong(token));
        (self.best(&touches).is_none() && rival.is_none_or(|it| it.1 < length)).then_some(length)
    }
}

fn length_of(matcher: Matcher, text: &str) -> Option<usize> {
    match matcher {
        Matcher::Literal(literal) => text.starts_with(literal).then_some(literal.len()),
        Matcher::Pattern(runs) => longest(runs, text),
    }
}

/// The longest prefix of `text` that `runs` match.
fn longest(runs: &[Run], text: &str) -> Option<usize> {
    let Some((&(characters, least, most), later)) = runs.split_first() else {
        return Some(0);
    };

    let run = text
        .char_indices()
        .take_while(|&(_, it)| characters.contains(it));
    let ends = [0]
        .into_iter()
        .chain(run.map(|(at, it)| at + it.len_utf8()));
    let allowed = ends
        .enumerate()
        .filter(|(count, _)| (least..=most).contains(count));
    allowed
        .filter_map(|(_, end)| Some(end + longest(later, &text[end..])?))
        .max()
}
