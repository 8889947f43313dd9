//! Recognises lists with a last separator, however they are spelled.

use crate::language::{Count, Language, RuleId, Sugar, Symbol, Term};
use sentential_analysis::sorted::Arrange;

/// The separated list with an optional last separator that `terms` begin with, and how many of them
/// spell it.
pub(super) fn trailing_list(language: &Language, terms: &[Term]) -> Option<(usize, Sugar)> {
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

    // As in `(x ",")* x?`.
    if let Some([item, separator]) =
        repeated_pair(language, symbols[0]).filter(|&[item, _]| optional(1) == Some(item))
    {
        return Some((2, list(item, separator, false)));
    }

    // As in `x ("," x)* ","?`, where the list may be a rule.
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
