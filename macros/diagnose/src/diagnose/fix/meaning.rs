//! Tells the author what an order of operators means, and which parts of it are guessed.

use super::levels::{Levels, Line};
use super::operators::{Fixity, Operator};
use crate::diagnose::subject::Subject;
use crate::diagnose::tree::{NodeKind, Tree};
use crate::language::AlternativeId;
use crate::wording::listed;
use sentential_analysis::counterexample::{Explainer, Sentence};
use sentential_analysis::sorted::{Arrange, SortedSet};
use sentential_analysis::{Associativity, Item, NonterminalId, Symbol};
use std::ops::Range;

/// How many infix operators a sample has.
const SAMPLE_OPERATORS: usize = 3;

/// An operator with its level.
pub(super) struct Placed<'a> {
    pub operator: &'a Operator,
    /// The position of its line.
    pub line: usize,
    /// Whether something is declared for it.
    pub is_new: bool,
    /// Whether that goes by custom, and not by what the author had declared.
    pub by_custom: bool,
}

/// Says of each line whose place is not sure where it was put.
pub(super) fn guesses(subject: Subject, levels: &Levels, placed: &[Placed]) -> Vec<String> {
    let positions: SortedSet<_> = placed.iter().map(|it| it.line).collect();
    let on_line = |position: usize| placed.iter().filter(move |it| it.line == position);
    let first_name = |position: usize| Some(name(subject, on_line(position).next()?.operator));
    let is_strange = |position: usize| {
        levels.lines[position].written.is_some()
            && on_line(position).all(|it| it.operator.custom.is_guess)
    };

    // By line, the names of the operators whose place on it is a guess.
    let mut guessed = Vec::new();
    for (index, &position) in positions.iter().enumerate() {
        // Even a familiar operator is a guess beside a strange one, or in a strange order.
        let line = &levels.lines[position];
        let around = &positions[index.saturating_sub(1)..positions.len().min(index + 2)];
        let is_adrift = line.written.is_none()
            && (around.iter().any(|&it| is_strange(it))
                || levels.disorder(position, line.tiers[0]) > 0);

        let unsure = on_line(position)
            .filter(|it| it.by_custom && (is_adrift || it.operator.custom.is_guess));
        guessed.push(
            unsure
                .map(|it| name(subject, it.operator))
                .collect::<Vec<_>>(),
        );
    }

    // Lines that are next to each other share a sentence.
    let mut sentences = Vec::new();
    let mut start = 0;
    for run in guessed.chunk_by(|one, next| one.is_empty() == next.is_empty()) {
        let looser = positions[..start].last().and_then(|&it| first_name(it));
        let tighter = positions
            .get(start + run.len())
            .and_then(|&it| first_name(it));
        let place = placement(&levels.lines[positions[start]], looser, tighter);
        start += run.len();

        let names = run.concat();
        let verb = match names.len() {
            0 => continue,
            1 => "is",
            _ if run.len() == 1 => "are",
            _ => "are in this order,",
        };
        sentences.push(format!(
            "it is a guess that {} {verb} {place}",
            listed(names)
        ));
    }

    sentences
}

fn name(subject: Subject, operator: &Operator) -> String {
    match (operator.fixity, &operator.symbols[..]) {
        (Fixity::Infix, &[_, Symbol::Terminal(token), _]) => subject.token_name(token),
        (_, symbols) => format!("`{}`", subject.symbols_text(symbols)),
    }
}

/// Where a line stands, by an operator on each side of it.
fn placement(line: &Line, looser: Option<String>, tighter: Option<String>) -> String {
    match (looser, tighter) {
        (Some(looser), Some(tighter)) => {
            format!("tighter than {looser} and looser than {tighter}")
        }
        (Some(looser), None) => format!("tighter than {looser}"),
        (None, Some(tighter)) => format!("looser than {tighter}"),
        (None, None) if line.associativity == Associativity::Right => {
            "grouped to the right".to_owned()
        }
        (None, None) => "grouped to the left".to_owned(),
    }
}

/// Phrases with a prefix operator, infix ones of different levels and a postfix one, the fullest
/// first. New operators are picked before old ones.
pub(super) fn samples(
    levels: &Levels,
    placed: &[Placed],
    operand: NonterminalId,
) -> Vec<Vec<Symbol>> {
    let operand = Symbol::Nonterminal(operand);
    let mut order: Vec<_> = placed.iter().collect();
    order.arrange_by(|it| (!it.is_new, it.operator.symbols.len()));

    let mut before: &[Symbol] = &[];
    let mut after: &[Symbol] = &[];
    let mut middles = Vec::new();
    let mut lines = Vec::new();
    for &Placed { operator, line, .. } in order {
        match (
            operator.symbols[0] == operand,
            operator.symbols.last() == Some(&operand),
        ) {
            (true, true) if lines.len() < SAMPLE_OPERATORS && !lines.contains(&line) => {
                lines.push(line);
                middles.push(&operator.symbols[1..]);
            }
            (true, false) if after.is_empty() => after = &operator.symbols[1..],
            (false, true) if before.is_empty() => {
                before = &operator.symbols[..operator.symbols.len() - 1]
            }
            _ => {}
        }
    }

    // The first operator comes again, to show how it groups.
    let chains = |&line: &usize| levels.lines[line].associativity != Associativity::NonAssociative;
    if lines.len() < SAMPLE_OPERATORS && lines.first().is_some_and(chains) {
        middles.push(middles[0]);
    }

    let phrase = |count| [before, &[operand], &middles[..count].concat(), after].concat();
    (middles.len().min(1)..=middles.len())
        .rev()
        .map(phrase)
        .collect()
}

/// A phrase inside a whole input, which a parser needs before it can say how it groups.
pub(in crate::diagnose) struct Sample {
    input: Sentence,
    phrase: Range<usize>,
}

impl Sample {
    /// The shortest phrase of `symbols`, in the shortest input that has an `operand`.
    pub fn new(
        subject: Subject,
        explainer: &Explainer,
        operand: NonterminalId,
        symbols: &[Symbol],
    ) -> Option<Self> {
        let production = *subject.grammar().productions_of(operand).first()?;
        let reading = explainer.example(Item { production, dot: 0 }, None, &[])?;
        let host = Tree::of(subject, &reading);
        let hole = host.nodes[host.focus].tokens.clone();

        let phrase = explainer.phrase(symbols)?;
        let range = hole.start..hole.start + phrase.len();
        let mut tokens = host.terminals();
        tokens.splice(hole, phrase);

        Some(Self {
            input: Sentence {
                entry: host.entry,
                tokens,
            },
            phrase: range,
        })
    }

    /// The phrase as it would be typed.
    pub fn text(&self, subject: Subject) -> String {
        subject.input_text(&self.input.tokens[self.phrase.clone()])
    }

    /// The phrase as the parser of `subject` reads it, with brackets around each of `operators`.
    pub fn bracketed(&self, subject: Subject, operators: &[AlternativeId]) -> Option<String> {
        let tree = Tree::parse(subject, self.input.entry, &self.input.tokens)?;
        let tokens = &self.input.tokens[self.phrase.clone()];
        let mut words: Vec<_> = tokens.iter().map(|&it| subject.sample(it)).collect();

        let mut bracketed = Vec::new();
        for node in &tree.nodes {
            let range = &node.tokens;
            let is_operator = matches!(node.kind, NodeKind::Rule(id) if operators.contains(&id));
            let is_inside = self.phrase.start <= range.start && range.end <= self.phrase.end;

            if is_operator && is_inside && range.len() > 1 && !bracketed.contains(&range) {
                words[range.start - self.phrase.start].insert(0, '(');
                words[range.end - 1 - self.phrase.start].push(')');
                bracketed.push(range);
            }
        }

        // If the input around it took a part of the phrase, its brackets would mislead.
        (bracketed.len() > 1 && bracketed.contains(&&self.phrase)).then(|| words.join(" "))
    }
}
