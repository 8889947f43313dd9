//! The error for a construction that would explode.

use crate::diagnostic::Diagnostic;
use crate::language::{Language, ParserKind, RuleId};
use crate::lower::{INLINED_PRODUCTIONS, SWITCHED_PRODUCTIONS};
use sentential_analysis::Exhausted;
use sentential_analysis::lr::Class;
use sentential_analysis::topdown::Method;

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
        .with_help(way_out(language.options.parser, name, unit))
}

fn way_out(parser: ParserKind, name: &str, unit: &str) -> String {
    match parser {
        _ if unit == INLINED_PRODUCTIONS => format!(
            "optional parts of `{name}` that can begin alike are written out in every \
             combination;\n\
             give each a token of its own, or make them one list, as in `(a | b | c)*`"
        ),
        _ if unit == SWITCHED_PRODUCTIONS => format!(
            "`{name}` is copied for each combination of the switches that are tested within it;\n\
             use fewer, or set some where it is used, as in `{name}<-Name>`"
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
            "name no parser, to get a bottom-up one; or make `{name}` less deeply left-recursive"
        ),
        ParserKind::Default | ParserKind::BottomUp(_) => format!(
            "the parser must keep track of many overlapping ways to read `{name}`; begin them with \
             different tokens"
        ),
    }
}
