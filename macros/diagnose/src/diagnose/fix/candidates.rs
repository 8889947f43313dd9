//! The changes that are worth trying for a cause of conflicts, the likeliest first.

use super::change::{Change, same_source};
use super::lists::trailing_list;
use super::precedence::NewPrecedence;
use super::trial::Baseline;
use crate::diagnose::finding::Finding;
use crate::diagnose::subject::Subject;
use crate::diagnose::tree::{NodeKind, Tree};
use crate::language::{AlternativeId, Language, ParserKind, RuleId, Sugar, SugarId, Symbol};
use crate::lower::Source;
use sentential_analysis::counterexample::{Clash, causes};
use sentential_analysis::lr::Class;
use sentential_analysis::sorted::SortedSet;
use sentential_analysis::{NonterminalId, ProductionId, graph};

/// The most alternatives that one fix marks.
const MOST_MARKS: usize = 6;

/// What picks one reading over the other.
pub(super) fn declarations(baseline: &Baseline, finding: &Finding) -> Vec<Change> {
    let subject = baseline.subject;
    let mut changes = Vec::from_iter(tightening(subject, finding));

    if finding.cause.between_operators {
        let precedence =
            precedence(baseline, finding).filter(|it| can_inline(subject, &it.inlined));
        changes.extend(precedence.map(Change::Precedence));
    }

    for change in greed(subject, finding)
        .into_iter()
        .chain(preferences(subject, finding))
    {
        if !changes.contains(&change) {
            changes.push(change);
        }
    }
    changes
}

fn precedence(baseline: &Baseline, finding: &Finding) -> Option<NewPrecedence> {
    let subject = baseline.subject;
    if finding.clash.state.is_some() {
        return NewPrecedence::new(subject, &finding.cause);
    }

    // A top-down parser names just one pair of operators for a token, and an automaton names all.
    let judge = baseline.judge()?;
    let shown = finding.clash.items.map(|it| subject.written(it.production));
    let is_shown = |clash: &Clash| shown.contains(&judge.written(clash.items[0].production));
    let causes = causes(judge.grammar(), &judge.analysis.sets, judge.clashes());
    let cause = causes
        .iter()
        .find(|it| it.between_operators && it.clashes.iter().any(is_shown))?;
    NewPrecedence::new(judge, cause)
}

/// The lists to blame are tightened together, since the item of one is often another.
fn tightening(subject: Subject, finding: &Finding) -> Option<Change> {
    let language = subject.language;
    let blamed = finding.empty_item()?;

    let is_loose = |&list: &SugarId| {
        let Sugar::Repeat {
            item,
            separator: Some(_),
            trailing,
            count,
        } = language.sugar[list.index()]
        else {
            return false;
        };
        !count.is_counted()
            && (trailing || count.min == 0)
            && can_be_empty(subject, item)
            && has_own_place(language, list)
    };
    let lists: Vec<_> = (0..language.sugar.len())
        .map(SugarId::new)
        .filter(is_loose)
        .collect();

    lists.contains(&blamed).then_some(Change::Tighten(lists))
}

fn can_be_empty(subject: Subject, symbol: Symbol) -> bool {
    let is_nullable = |nonterminal| subject.analysis.sets.nullable(nonterminal);
    let sugar = match symbol {
        Symbol::Rule(rule) => return is_nullable(NonterminalId(rule.0)),
        Symbol::Sugar(sugar) => &subject.language.sugar[sugar.index()],
        _ => return false,
    };

    match sugar {
        Sugar::Optional(_) => true,
        Sugar::Repeat { count, .. } if count.min == 0 => true,
        Sugar::Repeat { item, count, .. } => count.min == 1 && can_be_empty(subject, *item),
        Sugar::Group(choices) => choices
            .iter()
            .any(|parts| parts.iter().all(|it| can_be_empty(subject, it.symbol))),
        _ => false,
    }
}

/// Whether `list` stands only directly in plain rules, where an edit changes nothing else.
fn has_own_place(language: &Language, list: SugarId) -> bool {
    let symbol = Symbol::Sugar(list);
    let is_nested = language
        .sugar
        .iter()
        .any(|it| it.symbols().contains(&symbol));
    let in_template = language.alternatives().any(|(id, alternative)| {
        !language.rule(id.rule).arguments.is_empty()
            && alternative.terms.iter().any(|it| it.symbol == symbol)
    });

    !is_nested && !in_template
}

fn greed(subject: Subject, finding: &Finding) -> Vec<Change> {
    let grammar = subject.grammar();

    // A top-down parser also weighs two ways to go on, one of which leaves a rule first.
    if !finding.clash.is_shift_reduce(grammar) && finding.clash.state.is_some() {
        return Vec::new();
    }

    // The fewest marks come first: one alternative of the example, and then all those on one side
    // of the cause.
    let shown = |side: usize| SortedSet::of(finding.alternative(subject, side));
    let all = |side: usize| {
        let clashes = finding.cause.clashes.iter();
        clashes
            .map(|it| subject.written(it.items[side].production))
            .collect()
    };
    let mut sets = vec![shown(1), shown(0), all(0), all(1)];

    // Greed would make every infix operator group to the right, whatever custom or the author say.
    if finding.cause.between_operators {
        let is_infix = |production: ProductionId| {
            let rhs = &grammar.production(production).rhs;
            rhs.len() > 1 && rhs.first() == rhs.last()
        };
        let items = finding.cause.clashes.iter().flat_map(|it| it.items);
        let infix: SortedSet<_> = items
            .filter(|it| is_infix(it.production))
            .map(|it| subject.written(it.production))
            .collect();
        sets.retain(|set| !set.iter().any(|id| infix.contains(id)));
    }

    sets.retain(|set| !set.iter().any(|&id| is_chain(subject.language, id)));

    let is_new = |id: &AlternativeId| subject.language.alternative(*id).greedy.is_none();
    let sets = sets
        .into_iter()
        .map(|set| set.into_iter().filter(is_new).collect::<Vec<_>>());
    sets.filter(|set| (1..=MOST_MARKS).contains(&set.len()))
        .map(Change::Greedy)
        .collect()
}

/// Whether an alternative begins with its own rule and ends in a list of it, as `e e+` does. Greed
/// would nest the items inside each other, so that the list never had two.
fn is_chain(language: &Language, id: AlternativeId) -> bool {
    let own = Symbol::Rule(id.rule);
    let [first, .., last] = &language.alternative(id).terms[..] else {
        return false;
    };
    let Symbol::Sugar(list) = last.symbol else {
        return false;
    };
    let Sugar::Repeat { item, .. } = language.sugar[list.index()] else {
        return false;
    };

    let last_of_item = match item {
        Symbol::Sugar(group) => language.sugar[group.index()].symbols().pop(),
        _ => Some(item),
    };
    first.symbol == own && last_of_item == Some(own)
}

/// `#[prefer]` for the longer of two alternatives that end together, as `is not` is beside `not`.
fn preferences(subject: Subject, finding: &Finding) -> Vec<Change> {
    let grammar = subject.grammar();
    let both_end = |clash: &Clash| clash.items.iter().all(|&it| grammar.rest(it).is_empty());
    if !both_end(&finding.clash)
        && (finding.clash.state.is_some() || finding.cause.between_operators)
    {
        return Vec::new();
    }

    let longer_side = |clash: &Clash| {
        let [first, second] = clash
            .items
            .map(|it| grammar.production(it.production).rhs.len());
        usize::from(second > first)
    };
    let clashes = finding.cause.clashes.iter().filter(|it| both_end(it));
    let all: SortedSet<_> = clashes
        .map(|it| subject.written(it.items[longer_side(it)].production))
        .collect();

    let longer = longer_side(&finding.clash);
    let shown = |side| vec![finding.alternative(subject, side)];
    let mut sets = vec![shown(longer), all.to_vec(), shown(1 - longer)];
    for set in &mut sets {
        set.retain(|&id| subject.language.alternative(id).prefer.is_none());
    }

    sets.retain(|set| (1..=MOST_MARKS).contains(&set.len()));
    sets.into_iter().map(Change::Prefer).collect()
}

/// `#[prefer]` for an alternative that one reading has more often than the other, the outermost
/// first. Only a parser that decides at run time can act on that.
pub(super) fn preference_at_run_time(subject: Subject, finding: &Finding) -> Option<Change> {
    let trees = finding.readings.as_ref()?;
    let uses = |side: usize, id| {
        let nodes = trees[side].nodes.iter();
        nodes.filter(|it| it.kind == NodeKind::Rule(id)).count()
    };

    let roots = Tree::difference(trees);
    let outermost = [0, 1].map(|side| (side, trees[side].alternative(roots[side])));
    let at_choice = [0, 1].map(|side| (side, finding.alternative(subject, side)));
    let mut candidates = outermost.into_iter().chain(at_choice);
    let (_, id) = candidates.find(|&(side, id)| uses(side, id) > uses(1 - side, id))?;

    if subject.analysis.parser.kind == ParserKind::BottomUp(Class::Unbounded) {
        Some(Change::Prefer(vec![id]))
    } else {
        Some(Change::PreferAtRunTime(id))
    }
}

/// Lists that could be written with `%%`.
pub(super) fn lists(subject: Subject, finding: &Finding) -> Vec<Change> {
    let language = subject.language;
    let shown = [0, 1].map(|side| finding.alternative(subject, side));
    let mut changes = Vec::new();

    for (id, alternative) in language.alternatives() {
        for (start, term) in alternative.terms.iter().enumerate() {
            let takes_part = shown
                .iter()
                .any(|it| *it == id || term.symbol == Symbol::Rule(it.rule));
            if takes_part
                && let Some((length, list)) = trailing_list(language, &alternative.terms[start..])
            {
                changes.push(Change::List {
                    alternative: id,
                    terms: start..start + length,
                    list,
                });
            }
        }
    }

    changes
}

/// Inlining of the rules that must end too early: one of the example, both, or all of the cause.
pub(super) fn inlinings(subject: Subject, finding: &Finding) -> Vec<Change> {
    let shown = ending_early(subject, std::slice::from_ref(&finding.clash));
    let mut sets: Vec<_> = shown.iter().map(|&rule| vec![rule]).collect();
    sets.push(shown);
    sets.push(ending_early(subject, &finding.cause.clashes));

    let mut changes = Vec::new();
    for rules in sets
        .into_iter()
        .filter(|it| !it.is_empty() && can_inline(subject, it))
    {
        let change = Change::Inline(rules);
        if !changes.contains(&change) {
            changes.push(change);
        }
    }
    changes
}

fn ending_early(subject: Subject, clashes: &[Clash]) -> Vec<RuleId> {
    let grammar = subject.grammar();
    let mut rules = SortedSet::new();

    for clash in clashes {
        for item in clash.items {
            // A top-down parser must choose a rule already where it begins.
            let is_early = grammar.rest(item).is_empty() || clash.state.is_none();
            let lhs = grammar.production(item.production).lhs;
            if is_early && let Source::Rule(rule) = subject.analysis.lowered.source(lhs) {
                rules.insert(rule);
            }
        }
    }

    rules
        .into_iter()
        .filter(|&rule| can_inline(subject, &[rule]))
        .collect()
}

/// Whether `rules` are not inline yet, and would not lead back to themselves through what then is.
fn can_inline(subject: Subject, rules: &[RuleId]) -> bool {
    let language = subject.language;
    let rules: Vec<_> = rules
        .iter()
        .flat_map(|&it| same_source(language, it))
        .collect();
    if rules.iter().any(|&it| language.rule(it).inline.is_some()) {
        return false;
    }

    // The graph has just these rules, since `rules_within` looks through those that are inline.
    let mut uses = Vec::new();
    for &rule in &rules {
        let used = rules_within(language, rule);
        uses.push(
            (0..rules.len())
                .filter(|&other| used.contains(&rules[other]))
                .collect(),
        );
    }

    !graph::components(&uses).cyclic.contains(&true)
}

/// The rules that `rule` uses, also through sugar and inline rules.
fn rules_within(language: &Language, rule: RuleId) -> SortedSet<RuleId> {
    let symbols_of = |rule| {
        let terms = language.alternatives_of(rule).flat_map(|(_, it)| &it.terms);
        terms.map(|term| term.symbol)
    };

    let mut rules = SortedSet::new();
    let mut sugar = SortedSet::new();
    let mut pending: Vec<_> = symbols_of(rule).collect();
    while let Some(symbol) = pending.pop() {
        match symbol {
            Symbol::Sugar(id) if sugar.insert(id) => {
                pending.extend(language.sugar[id.index()].symbols())
            }
            Symbol::Rule(id) if rules.insert(id) && language.rule(id).inline.is_some() => {
                pending.extend(symbols_of(id))
            }
            _ => {}
        }
    }

    rules
}
