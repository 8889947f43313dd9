//! The error for a construction that would explode.

use crate::diagnostic::Diagnostic;
use crate::language::{Language, ParserKind, Rule, RuleId, Sugar, Symbol};
use crate::lower::{INLINED_PRODUCTIONS, SWITCHED_PRODUCTIONS};
use sentential_analysis::Exhausted;
use sentential_analysis::lr::Class;
use sentential_analysis::topdown::Method;

/// How many copies of an item its counts must make to be blamed for a parser's size.
const MANY_COPIES: u32 = 64;

/// Names the rule that used up a budget of `choose::analyse`, and a way out.
pub fn exhausted(language: &Language, exhausted: Exhausted) -> Diagnostic {
    let Exhausted {
        culprit,
        limit,
        unit,
    } = exhausted;
    let rule = language.rule(RuleId(culprit.0));
    let name = &rule.name;
    let parser = match language.options.parser {
        ParserKind::Default => "the parser".to_owned(),
        named => format!("`{named}`"),
    };

    let headline = format!("`{name}` makes {parser} too large to build");
    let detail = format!("it takes more than {limit} {unit}, and this rule has the largest share");
    Diagnostic::error(rule.place, headline)
        .with_detail(detail)
        .with_help(way_out(language, rule, unit))
}

fn way_out(language: &Language, rule: &Rule, unit: &str) -> String {
    let name = &rule.name;
    let mut terms = rule.alternatives.iter().flat_map(|it| &it.terms);
    let has_large_counts = terms.any(|term| copies(language, term.symbol) >= MANY_COPIES);

    match language.options.parser {
        _ if unit == INLINED_PRODUCTIONS => format!(
            "optional parts of `{name}` that can begin alike are written out in every \
             combination;\n\
             give each a token of its own, or make them one list, as in `(a | b | c)*`"
        ),
        _ if unit == SWITCHED_PRODUCTIONS => format!(
            "`{name}` is copied for each combination of the switches that are tested within it;\n\
             use fewer, or set some where it is used, as in `{name}<-Name>`"
        ),
        ParserKind::TopDown { .. } if has_large_counts => String::from(
            "a counted repetition is written out item by item, and nested counts multiply;\n\
             make the inner one a rule of its own, or use `*` or `+` and check the length in an \
             action",
        ),
        ParserKind::BottomUp(Class::Canonical) => String::from(
            "use `#[parser(lr(1))]`, which accepts the same grammars and splits states only where \
             it must",
        ),
        ParserKind::BottomUp(Class::Minimal(2..)) => format!(
            "use `#[parser(lr(1))]` to see which conflicts in `{name}` ask for more lookahead, and \
             mend some"
        ),
        ParserKind::TopDown {
            method: Method::Ll { k: 2.., .. },
            ..
        } => format!(
            "name no parser, to get a bottom-up one; or use `#[parser(ll)]` to see which choices \
             in `{name}` look far"
        ),
        ParserKind::TopDown { .. } => format!(
            "name no parser, to get a bottom-up one; or simplify `{name}`, in which rules that \
             begin alike or with each other are written out"
        ),
        ParserKind::Default | ParserKind::BottomUp(_) => format!(
            "the parser must keep track of many overlapping ways to read `{name}`; begin them with \
             different tokens"
        ),
    }
}

/// The largest product of the counts that are nested in `symbol`.
fn copies(language: &Language, symbol: Symbol) -> u32 {
    let Symbol::Sugar(id) = symbol else {
        return 1;
    };
    let sugar = &language.sugar[id.index()];
    let own = match sugar {
        Sugar::Repeat { count, .. } => count.max.unwrap_or(count.min).max(1),
        _ => 1,
    };

    let inner = sugar.symbols().into_iter().map(|it| copies(language, it));
    own.saturating_mul(inner.max().unwrap_or(1))
}
