//! Puts a cause of conflicts into words.

use super::finding::{Finding, Fix, Verdict};
use super::subject::Subject;
use super::tree::{NodeKind, Tree};
use crate::diagnostic::Diagnostic;
use crate::language::AlternativeId;
use crate::wording::{count, listed};
use sentential_analysis::sorted::SortedSet;
use sentential_analysis::{Grammar, Item, MAX_K, NonterminalKind, Symbol};

pub(super) fn conflict(subject: Subject, finding: &Finding) -> Diagnostic {
    let [first, second] = [0, 1].map(|side| finding.alternative(subject, side));
    let mut error = Diagnostic::error(subject.place(first), headline(subject, finding));
    match &finding.readings {
        Some(trees) if finding.verdict == Verdict::Ambiguous => {
            let [one, other] = Tree::contrast(trees);
            error
                .details
                .push(format!("example: {}", trees[0].example()));
            error
                .details
                .extend([format!("reading 1: {one}"), format!("reading 2: {other}")]);
        }
        Some(trees) => {
            error.details.extend([
                format!("example: {}", trees[0].example()),
                format!("compare: {}", trees[1].example()),
            ]);
            error.details.extend(
                (1..)
                    .zip(trees)
                    .map(|(number, tree)| format!("reading {number}: {}", tree.around_choice())),
            );
        }
        None => error
            .details
            .push("no example is short enough to show".to_owned()),
    }
    error.details.extend(reason(subject, finding));
    if finding.cause.conflicts.len() > 1 {
        let tokens: SortedSet<_> = finding
            .cause
            .clashes
            .iter()
            .map(|clash| clash.lookahead[0])
            .collect();
        let tokens = listed(
            tokens
                .into_iter()
                .map(|terminal| subject.token_name(terminal))
                .collect(),
        );
        error.details.push(format!(
            "the same cause gives {} conflicts, before {tokens}",
            finding.cause.conflicts.len()
        ));
    }
    error.related = [(0, first), (1, second)]
        .map(|(side, id)| (subject.place(id), role(subject, finding, side)))
        .into();
    error.help = finding.fixes.iter().map(help).collect();
    if !finding.fixes.iter().any(|fix| fix.edits_rules) {
        error.help.extend(advice(subject, finding));
    }
    error
}

fn headline(subject: Subject, finding: &Finding) -> String {
    let rule_name = |alternative: AlternativeId| &subject.language.rule(alternative.rule).name;
    if let (Verdict::Ambiguous, Some(trees)) = (finding.verdict, &finding.readings) {
        let rule = rule_name(trees[0].alternative(Tree::difference(trees)[0]));
        return format!("ambiguous grammar: `{rule}` can read this input in two ways");
    }
    let (rule, parser) = (
        rule_name(finding.alternative(subject, 0)),
        subject.analysis.parser.kind,
    );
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
        Verdict::Ambiguous | Verdict::NoLookahead | Verdict::CommonPrefix | Verdict::Premature => return None,
        Verdict::NeedsLookahead(k) => format!("it takes {k} tokens after • to tell such inputs apart"),
        Verdict::FollowSets => {
            format!("because {token} can follow it somewhere, `slr` would end it before {token} everywhere")
        }
        Verdict::MergedStates => {
            format!("what came earlier decides what to do before {token}, and `lalr` merges such states")
        }
        Verdict::Strong => {
            "what came earlier decides, and `strong` makes a rule choose alike wherever it is used".to_owned()
        }
        Verdict::LeftRecursion => "a top-down parser cannot tell at • how often to go round".to_owned(),
        Verdict::TopDown => "no `ll(k)` was found that looks far enough, but a bottom-up parser can wait".to_owned(),
        Verdict::Undecided { beyond_lookahead: true } => {
            format!("undecided: no input with two readings was found, but {MAX_K} tokens of lookahead are not enough")
        }
        Verdict::Undecided { beyond_lookahead: false } => {
            "undecided: the searches ran out, with no input that has two readings and no lookahead that is enough"
                .to_owned()
        }
    })
}

/// What one reading does at the choice.
fn role(subject: Subject, finding: &Finding, side: usize) -> String {
    let (item, quoted) = (
        finding.clash.items[side],
        subject.quote(finding.alternative(subject, side)),
    );
    let verb = match (subject.grammar().rest(item), item.dot) {
        ([], _) => "ends",
        (_, 0) => "begins",
        _ => "goes on with",
    };
    match finding
        .readings
        .as_ref()
        .map(|trees| &trees[side].nodes[trees[side].focus])
    {
        Some(node) if matches!(node.kind, NodeKind::Sugar(..)) => {
            let is_list = subject
                .grammar()
                .kind(subject.grammar().production(item.production).lhs)
                == NonterminalKind::List;
            let part = if is_list && verb != "goes on with" {
                "an item of "
            } else {
                ""
            };
            format!(
                "reading {} {verb} {part}`{}` in {quoted}",
                side + 1,
                node.label
            )
        }
        _ => format!("reading {} {verb} {quoted}", side + 1),
    }
}

pub(super) fn help(fix: &Fix) -> String {
    let picks = fix
        .picks
        .map(|side| format!(", which picks reading {}", side + 1))
        .unwrap_or_default();
    let checked = match (fix.left_of_cause, fix.left_in_all) {
        (_, 0) => "no conflict remains".to_owned(),
        (0, _) => "this cause is gone, and no conflict is added".to_owned(),
        (left, _) => {
            format!(
                "this conflict is gone and none is added, but the cause still gives {}",
                count(left, "other")
            )
        }
    };
    [format!("{}{picks} (checked: {checked})", fix.summary)]
        .into_iter()
        .chain(fix.lines.iter().cloned())
        .collect::<Vec<_>>()
        .join("\n")
}

/// What would have to change, where no edit to the rules was found to work.
fn advice(subject: Subject, finding: &Finding) -> Option<String> {
    let shift_reduce = finding.clash.is_shift_reduce(subject.grammar());
    let token = subject.token_name(finding.clash.lookahead[0]);
    let change = match finding.verdict {
        _ if finding.untried && finding.fixes.is_empty() => {
            return Some("a grammar this large allows only a few trial fixes: mend the other errors first".to_owned());
        }
        Verdict::Ambiguous if shift_reduce => {
            format!("close what reading 1 ends with a token of its own, or keep {token} from coming right after it")
        }
        Verdict::Ambiguous if finding.clash.items.iter().all(|&item| is_operator(subject.grammar(), item)) => {
            "give the operands of the longer operator a rule of their own, with only the operators that bind tighter"
                .to_owned()
        }
        Verdict::Ambiguous => {
            "remove the text that both readings match from one of them, or give one a token of its own".to_owned()
        }
        Verdict::NeedsLookahead(_) | Verdict::Undecided { .. } => {
            let grammar = subject.grammar();
            let [first, second] = finding.clash.items.map(|item| subject.name(grammar.production(item.production).lhs));
            if finding.clash.items.iter().all(|&item| grammar.rest(item).is_empty()) && first != second {
                format!("have one rule read what `{first}` and `{second}` both match, and tell them apart in an action")
            } else {
                "have both readings use the same rules while their inputs agree, or give one its own token".to_owned()
            }
        }
        _ => return None,
    };
    let opening = if finding.fixes.is_empty() {
        "no fix that was tried works, so"
    } else {
        "or"
    };
    Some(format!("{opening} change the rules:\n{change}"))
}

/// Whether `item` belongs to an alternative that starts and ends with its own rule.
fn is_operator(grammar: &Grammar, item: Item) -> bool {
    let production = grammar.production(item.production);
    let own = Some(&Symbol::Nonterminal(production.lhs));
    production.rhs.first() == own && production.rhs.last() == own
}
