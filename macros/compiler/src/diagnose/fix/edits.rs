//! The edits worth trying for a conflict, how to make each, and how to tell the author to.

use super::precedence::Proposal;
use crate::diagnose::finding::Finding;

use crate::diagnose::subject::Subject;
use crate::language::{
    AlternativeId, Count, Language, ParserKind, RuleId, Sugar, SugarId, Symbol, Term,
};
use crate::lower::Source;
use crate::wording::listed;
use sentential_analysis::counterexample::Clash;
use sentential_analysis::lr::Class;
use sentential_analysis::sorted::{Arrange, SortedSet};
use sentential_analysis::{NonterminalId, graph};
use std::ops::Range;

/// The most alternatives that one fix makes greedy.
const MOST_GREEDY: usize = 6;

#[derive(PartialEq)]
pub(super) enum Edit {
    Precedence(Proposal),
    Greedy(Vec<AlternativeId>),
    Inline(Vec<RuleId>),
    /// Replaces some terms of an alternative with a list that may end in its separator.
    List(AlternativeId, Range<usize>, Sugar),
    Parser(ParserKind),
}

/// Precedence where operators are at stake, and greed.
pub(super) fn declarations(subject: Subject, finding: &Finding) -> Vec<Edit> {
    let grammar = subject.grammar();
    let mut edits = Vec::new();
    edits.extend(
        finding
            .cause
            .between_operators
            .then(|| Proposal::new(subject, &finding.cause))
            .flatten()
            .map(Edit::Precedence),
    );
    // A top-down parser also weighs two ways to go on, one of which leaves a rule first.
    if finding.clash.is_shift_reduce(grammar) || finding.clash.state.is_none() {
        let shown = [1, 0].map(|side| SortedSet::of(finding.alternative(subject, side)));
        let all = [0, 1].map(|side| {
            finding
                .cause
                .clashes
                .iter()
                .map(|clash| subject.written(clash.items[side].production))
                .collect()
        });
        for alternatives in shown
            .into_iter()
            .chain(all)
            .filter(|alternatives| alternatives.len() <= MOST_GREEDY)
        {
            let is_new = |id: &AlternativeId| subject.language.alternative(*id).greedy.is_none();
            let edit = Edit::Greedy(alternatives.into_iter().filter(is_new).collect());
            if edit != Edit::Greedy(Vec::new()) && !edits.contains(&edit) {
                edits.push(edit);
            }
        }
    }
    edits
}

/// Lists written with `%%`, and inlining of the rules that must end too early.
pub(super) fn rewrites(subject: Subject, finding: &Finding) -> Vec<Edit> {
    let language = subject.language;
    let shown = [0, 1].map(|side| finding.alternative(subject, side));
    let mut edits = Vec::new();
    for (id, alternative) in language.alternatives() {
        for start in 0..alternative.terms.len() {
            let Some((length, list)) = trailing_list(language, &alternative.terms[start..]) else {
                continue;
            };
            if shown.iter().any(|shown| {
                *shown == id || alternative.terms[start].symbol == Symbol::Rule(shown.rule)
            }) {
                edits.push(Edit::List(id, start..start + length, list));
            }
        }
    }
    let ended = |clashes: &[Clash]| -> SortedSet<RuleId> {
        let items = clashes.iter().flat_map(|clash| clash.items);
        let early = items.filter(|&item| {
            subject.grammar().rest(item).is_empty() || finding.clash.state.is_none()
        });
        let sources = early.map(|item| {
            subject
                .analysis
                .lowered
                .source(subject.grammar().production(item.production).lhs)
        });
        let rules = sources.filter_map(|source| {
            if let Source::Rule(rule) = source {
                Some(rule)
            } else {
                None
            }
        });
        rules.filter(|&rule| can_inline(subject, &[rule])).collect()
    };
    let shown = ended(std::slice::from_ref(&finding.clash));
    let singles = shown.iter().map(|&rule| SortedSet::of(rule));
    for rules in singles.chain([shown.clone(), ended(&finding.cause.clashes)]) {
        let rules: Vec<_> = rules.into_iter().collect();
        if !rules.is_empty()
            && can_inline(subject, &rules)
            && !edits.contains(&Edit::Inline(rules.clone()))
        {
            edits.push(Edit::Inline(rules));
        }
    }
    edits
}

/// Whether `rules` are not inline yet, and would not lead back to themselves through what then is.
pub(super) fn can_inline(subject: Subject, rules: &[RuleId]) -> bool {
    let (language, grammar) = (subject.language, subject.grammar());
    let uses = |rule: &RuleId| {
        let productions = grammar.productions_of(NonterminalId(rule.0));
        let symbols: Vec<_> = productions
            .iter()
            .flat_map(|&id| subject.symbols_within(id))
            .collect();
        let is_used = |other: &usize| {
            symbols.contains(&sentential_analysis::Symbol::Nonterminal(NonterminalId(
                rules[*other].0,
            )))
        };
        (0..rules.len()).filter(is_used).collect()
    };
    rules
        .iter()
        .all(|rule| language.rule(*rule).inline.is_none() && !language.entries.contains(rule))
        && !graph::components(&rules.iter().map(uses).collect::<Vec<_>>())
            .cyclic
            .contains(&true)
}

/// The separated list with an optional last separator that `terms` begin with, and how many of them
/// spell it.
fn trailing_list(language: &Language, terms: &[Term]) -> Option<(usize, Sugar)> {
    let symbols: Vec<_> = terms.iter().take(3).map(|term| term.symbol).collect();
    let optional = |index: usize| match sugar(language, *symbols.get(index)?)? {
        Sugar::Optional(inner) => Some(*inner),
        _ => None,
    };
    let list = |item, separator, nonempty| Sugar::Repeat {
        item,
        separator: Some(separator),
        trailing: true,
        count: if nonempty { Count::SOME } else { Count::ANY },
    };
    if let Some([item, separator]) =
        repeated_pair(language, symbols[0]).filter(|&[item, _]| optional(1) == Some(item))
    {
        return Some((2, list(item, separator, false)));
    }
    (1..symbols.len()).find_map(|length| {
        let last = optional(length)?;
        let (item, separator, nonempty) =
            separated_list(language, &symbols[..length]).or_else(|| match symbols[..length] {
                [Symbol::Rule(rule)] => list_rule(language, rule),
                _ => None,
            })?;
        (separator == last).then(|| (length + 1, list(item, separator, nonempty)))
    })
}

/// The item and separator of `x (s x)*` or `x* % s`, and whether there must be an item.
fn separated_list(language: &Language, symbols: &[Symbol]) -> Option<(Symbol, Symbol, bool)> {
    match *symbols {
        [first, more] => repeated_pair(language, more)
            .filter(|&[_, item]| item == first)
            .map(|[separator, item]| (item, separator, true)),
        [only] => match *sugar(language, only)? {
            Sugar::Repeat {
                item,
                separator,
                trailing: false,
                count,
            } if !count.is_counted() => Some((item, separator?, count == Count::SOME)),
            _ => None,
        },
        _ => None,
    }
}

/// The same for a rule that is such a list, or spells one by recursion.
fn list_rule(language: &Language, rule: RuleId) -> Option<(Symbol, Symbol, bool)> {
    let symbols = |terms: &[Term]| terms.iter().map(|term| term.symbol).collect();
    let mut bodies: Vec<Vec<_>> = language
        .rule(rule)
        .alternatives
        .iter()
        .map(|each| symbols(&each.terms))
        .collect();
    bodies.arrange_by(Vec::len);
    match &bodies[..] {
        [only] => separated_list(language, only),
        [one, more] => match (&one[..], &more[..]) {
            (&[item], &[left, separator, right]) => {
                let ends = [item, Symbol::Rule(rule)];
                (ends == [left, right] || ends == [right, left]).then_some((item, separator, true))
            }
            _ => None,
        },
        _ => None,
    }
}

/// The symbols of `(a b)*`.
fn repeated_pair(language: &Language, symbol: Symbol) -> Option<[Symbol; 2]> {
    let Sugar::Repeat {
        item,
        separator: None,
        count: Count::ANY,
        ..
    } = *sugar(language, symbol)?
    else {
        return None;
    };
    let Sugar::Group(choices) = sugar(language, item)? else {
        return None;
    };
    let [parts] = &choices[..] else { return None };
    let [first, second] = parts[..] else {
        return None;
    };
    Some([first.symbol, second.symbol])
}

fn sugar(language: &Language, symbol: Symbol) -> Option<&Sugar> {
    if let Symbol::Sugar(id) = symbol {
        Some(&language.sugar[id.index()])
    } else {
        None
    }
}

impl Edit {
    /// Whether it keeps the rules, and takes readings away from them.
    pub fn is_declaration(&self) -> bool {
        matches!(self, Self::Precedence(_) | Self::Greedy(_))
    }

    pub fn apply(&self, language: &mut Language) {
        let place = language.header.place();
        match self {
            Self::Precedence(proposal) => proposal.apply(language),
            Self::Greedy(ids) => {
                for id in ids {
                    language.rules[id.rule.index()].alternatives[id.index].greedy = Some(place);
                }
            }
            Self::Inline(rules) => rules
                .iter()
                .for_each(|rule| language.rules[rule.index()].inline = Some(place)),
            Self::List(id, terms, list) => {
                if !language.sugar.contains(list) {
                    language.sugar.push(list.clone());
                }
                let sugar = language
                    .sugar
                    .iter()
                    .position(|known| known == list)
                    .expect("it was just added");
                let term = Term {
                    place,
                    binding: None,
                    symbol: Symbol::Sugar(SugarId::new(sugar)),
                };
                language.rules[id.rule.index()].alternatives[id.index]
                    .terms
                    .splice(terms.clone(), [term]);
            }
            Self::Parser(kind) => language.options.parser = *kind,
        }
    }

    /// What to do, and lines to paste. `edited` is the result.
    pub fn describe(&self, subject: Subject, edited: &Language) -> (String, Vec<String>) {
        let line = |id: AlternativeId| {
            let symbols = edited.alternative_text(edited.alternative(id));
            format!("{symbols}  // line {}", subject.place(id).line())
        };
        match self {
            Self::Precedence(proposal) => proposal.describe(subject),
            Self::Greedy(ids) => {
                let summary = "add `#[greedy]` to go on wherever possible";
                (
                    summary.to_owned(),
                    ids.iter()
                        .map(|&id| format!("#[greedy] {}", line(id)))
                        .collect(),
                )
            }
            Self::Inline(rules) => {
                let rules = rules.iter().map(|&rule| edited.rule(rule));
                let names = listed(
                    rules
                        .map(|rule| format!("`{}` (line {})", rule.name, rule.place.line()))
                        .collect(),
                );
                (
                    format!("put `#[inline]` on {names}, so that the choice can wait"),
                    Vec::new(),
                )
            }
            Self::List(id, ..) => (
                "write the list with `%%`, which allows a last separator".to_owned(),
                vec![line(*id)],
            ),
            Self::Parser(kind) => {
                let is_lr1 = matches!(kind, ParserKind::BottomUp(class) if !matches!(class, Class::Minimal(2..)));
                let or_none = if is_lr1 { ", or name no parser" } else { "" };
                (format!("use `#[parser({kind})]`{or_none}"), Vec::new())
            }
        }
    }
}
