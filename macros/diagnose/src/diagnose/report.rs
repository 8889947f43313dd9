//! Puts a cause of conflicts into words.

use super::finding::{Finding, Verdict};
use super::subject::Subject;
use super::tree::{NodeKind, Tree};
use crate::diagnostic::Diagnostic;
use crate::language::{AlternativeId, Sugar};
use crate::wording::listed;
use sentential_analysis::sorted::SortedSet;
use sentential_analysis::{Grammar, Item, MAX_K, NonterminalKind, Symbol};

pub(super) fn conflict(subject: Subject, finding: &Finding) -> Diagnostic {
    let places = [0, 1].map(|side| subject.place(finding.alternative(subject, side)));
    let mut error = Diagnostic::error(places[0], headline(subject, finding));

    error.details = examples(finding);
    error.details.extend(reason(subject, finding));
    error.details.extend(extent(subject, finding));
    for (side, place) in places.into_iter().enumerate() {
        error = error.with_related(place, role(subject, finding, side));
    }

    for offer in &finding.offers {
        error = error.with_fix(offer.fix.clone());
    }
    if let Some(harmful) = finding.harmful.clone()
        && error.checked_fix().is_none()
    {
        error = error.with_fix(harmful);
    }
    if !finding.offers.iter().any(|offer| offer.edits_rules) {
        error.help.extend(advice(subject, finding));
    }

    error
}

/// The input or inputs, and the two readings.
fn examples(finding: &Finding) -> Vec<String> {
    let Some(trees) = &finding.readings else {
        return vec!["no example is short enough to show".to_owned()];
    };

    let mut lines = vec![format!("example: {}", trees[0].example())];
    let [first, second] = if finding.verdict == Verdict::Ambiguous {
        Tree::contrast(trees)
    } else {
        lines.push(format!("compare: {}", trees[1].example()));
        [trees[0].around_choice(), trees[1].around_choice()]
    };

    lines.push(format!("reading 1: {first}"));
    lines.push(format!("reading 2: {second}"));
    lines
}

/// How many conflicts the cause gives, if that is more than one.
fn extent(subject: Subject, finding: &Finding) -> Option<String> {
    let conflicts = finding.cause.conflicts.len();
    let tokens: SortedSet<_> = finding
        .cause
        .clashes
        .iter()
        .map(|it| it.lookahead[0])
        .collect();
    let tokens = listed(tokens.iter().map(|&it| subject.token_name(it)).collect());

    (conflicts > 1).then(|| format!("the same cause gives {conflicts} conflicts, before {tokens}"))
}

fn headline(subject: Subject, finding: &Finding) -> String {
    let rule_name = |alternative: AlternativeId| &subject.language.rule(alternative.rule).name;
    if let (Verdict::Ambiguous, Some(trees)) = (finding.verdict, &finding.readings) {
        let rule = rule_name(trees[0].alternative(Tree::difference(trees)[0]));
        return format!("ambiguous grammar: `{rule}` can read this input in two ways");
    }

    let rule = rule_name(finding.alternative(subject, 0));
    let parser = subject.analysis.parser.kind;
    match finding.verdict {
        Verdict::NeedsLookahead(k) => format!("conflict: `{rule}` needs {k} tokens of lookahead"),
        Verdict::NoLookahead => {
            format!("conflict: `{rule}` needs to see the next token, and `lr(0)` does not look")
        }
        Verdict::FollowSets => format!("conflict: `slr` cannot tell where `{rule}` ends"),
        Verdict::MergedStates => format!("conflict: `lalr` confuses two uses of `{rule}`"),
        Verdict::Strong => format!("conflict: `strong` confuses two uses of `{rule}`"),
        Verdict::LeftRecursion => {
            format!("conflict: `{rule}` is left-recursive, and `as_written` keeps it so")
        }
        Verdict::CommonPrefix => {
            format!(
                "conflict: two ways to read `{rule}` begin alike, and `as_written` keeps them so"
            )
        }
        Verdict::TopDown => {
            format!("conflict: `{parser}` must choose in `{rule}` before the tokens that decide")
        }
        Verdict::Premature => {
            format!("conflict: the parser must choose in `{rule}` before the tokens that decide")
        }
        Verdict::Ambiguous | Verdict::Undecided { .. } => {
            format!("conflict: the parser cannot choose in `{rule}`")
        }
    }
}

fn reason(subject: Subject, finding: &Finding) -> Option<String> {
    let token = subject.token_name(finding.clash.lookahead[0]);

    Some(match finding.verdict {
        Verdict::Ambiguous => {
            let (item, whole) = empty_item(subject, finding)?;
            format!("`{item}` can be empty, so `{whole}` cannot tell an empty one from none")
        }
        Verdict::NoLookahead | Verdict::CommonPrefix | Verdict::Premature => return None,
        Verdict::NeedsLookahead(k) => {
            format!("it takes {k} tokens after • to tell such inputs apart")
        }
        Verdict::FollowSets => format!(
            "because {token} can follow it somewhere, `slr` would end it before {token} everywhere"
        ),
        Verdict::MergedStates => format!(
            "what came earlier decides what to do before {token}, and `lalr` merges such states"
        ),
        Verdict::Strong => String::from(
            "what came earlier decides, and `strong` makes a rule choose alike wherever it is used",
        ),
        Verdict::LeftRecursion => {
            "a top-down parser cannot tell at • how often to go round".to_owned()
        }
        Verdict::TopDown => String::from(
            "no `ll(k)` was found that looks far enough, but a bottom-up parser can wait",
        ),
        Verdict::Undecided {
            beyond_lookahead: true,
        } => format!(
            "undecided: no input with two readings was found, but {MAX_K} tokens of lookahead are \
             not enough"
        ),
        Verdict::Undecided {
            beyond_lookahead: false,
        } => String::from(
            "undecided: the searches ran out, with no input that has two readings and no lookahead \
             that is enough",
        ),
    })
}

/// What can be empty, and the list or option that holds it, where that makes the ambiguity.
fn empty_item(subject: Subject, finding: &Finding) -> Option<(String, String)> {
    let language = subject.language;
    let sugar = finding.empty_item()?;
    let (Sugar::Repeat { item, .. } | Sugar::Optional(item)) = language.sugar[sugar.index()] else {
        return None;
    };

    let whole = language.symbol_text(crate::language::Symbol::Sugar(sugar));
    Some((language.symbol_text(item), whole))
}

/// What one reading does at the choice.
fn role(subject: Subject, finding: &Finding, side: usize) -> String {
    let grammar = subject.grammar();
    let item = finding.clash.items[side];
    let verb = match (grammar.rest(item), item.dot) {
        ([], _) => "ends",
        (_, 0) => "begins",
        _ => "goes on with",
    };

    let mut part = String::new();
    if let Some(tree) = finding.readings.as_ref().map(|trees| &trees[side])
        && let NodeKind::Sugar(..) = tree.nodes[tree.focus].kind
    {
        let is_list =
            grammar.kind(grammar.production(item.production).lhs) == NonterminalKind::List;
        if is_list && verb != "goes on with" {
            part += "an item of ";
        }
        part += &format!("`{}` in ", tree.nodes[tree.focus].label);
    }

    let alternative = subject.quote(finding.alternative(subject, side));
    format!("reading {} {verb} {part}{alternative}", side + 1)
}

/// What would have to change, where no edit to the rules was found to work.
fn advice(subject: Subject, finding: &Finding) -> Option<String> {
    let change = match finding.verdict {
        Verdict::Ambiguous => advice_on_ambiguity(subject, finding),
        Verdict::NeedsLookahead(_) | Verdict::Undecided { .. } => {
            advice_on_lookahead(subject, finding)
        }
        _ if finding.offers.is_empty() => advice_on_lookahead(subject, finding),
        _ => return None,
    };

    let opening = match (
        finding.offers.is_empty() && finding.harmful.is_none(),
        finding.untried,
    ) {
        (false, _) => "or",
        (true, false) => "no fix that was tried works, so",
        (true, true) => "none of the few fixes that a grammar this large can try works, so",
    };
    Some(format!("{opening} change the rules:\n{change}"))
}

fn advice_on_ambiguity(subject: Subject, finding: &Finding) -> String {
    let grammar = subject.grammar();
    let token = subject.token_name(finding.clash.lookahead[0]);

    if let Some((item, _)) = empty_item(subject, finding) {
        format!("have `{item}` take at least one token, or leave it no way to be absent")
    } else if finding.cause.between_operators && finding.harmful.is_some() {
        String::from(
            "where an operator's token also ends an operand, give that operand a rule of its own, \
             without the operators that bind as loosely",
        )
    } else if finding.clash.is_shift_reduce(grammar) {
        format!(
            "close what reading 1 ends with a token of its own, or keep {token} from coming right \
             after it"
        )
    } else if finding
        .clash
        .items
        .iter()
        .all(|&it| is_operator(grammar, it))
    {
        String::from(
            "give the operands of the longer operator a rule of their own, with only the operators \
             that bind tighter",
        )
    } else {
        String::from(
            "remove the text that both readings match from one of them, or give one a token of its \
             own",
        )
    }
}

fn advice_on_lookahead(subject: Subject, finding: &Finding) -> String {
    let grammar = subject.grammar();
    let items = finding.clash.items;
    let [first, second] = items.map(|it| subject.name(grammar.production(it.production).lhs));

    if items.iter().all(|&it| grammar.rest(it).is_empty()) && first != second {
        format!(
            "have one rule read what `{first}` and `{second}` both match, and tell them apart in \
             an action"
        )
    } else {
        String::from(
            "have both readings use the same rules while their inputs agree, or give one its own \
             token",
        )
    }
}

/// Whether `item` belongs to an alternative that starts and ends with its own rule.
fn is_operator(grammar: &Grammar, item: Item) -> bool {
    let production = grammar.production(item.production);
    let own = Some(&Symbol::Nonterminal(production.lhs));
    production.rhs.first() == own && production.rhs.last() == own
}
