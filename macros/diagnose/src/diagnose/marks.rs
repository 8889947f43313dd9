//! Refuses a `#[mark]` that the lexer's state could not hear of at the right time.

use crate::choose::{Analysis, Machine};
use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::language::Language;

/// All the readings of a text share one state, so a parser must know that it has passed a mark
/// before it looks at any token but the next.
pub(super) fn check(language: &Language, analysis: &Analysis, diagnostics: &mut Diagnostics) {
    let machine = &analysis.parser.machine;
    let is_dynamic = match machine {
        Machine::TopDown(plan) => plan.is_dynamic(),
        Machine::BottomUp(automaton) => automaton.is_dynamic(),
    };
    let mut looks_further = is_dynamic || machine.lookahead() > 1;

    for (id, alternative) in language.alternatives() {
        let Some(mark) = &alternative.mark else {
            continue;
        };

        if let Some(inline) = language.rule(id.rule).inline {
            let error = Diagnostic::error(mark.place, "an `#[inline]` rule cannot have a mark")
                .with_detail("it may be written out in place, and then has no end of its own")
                .with_related(inline, "`#[inline]` is here")
                .with_help("remove `#[inline]`");
            diagnostics.push(error);
        } else if std::mem::take(&mut looks_further) {
            let headline = "the parser could look past this mark before it knows of it";
            let detail = format!(
                "`{}` makes some decision of this grammar on more than one token, and the \
                 lexer's state would read those before it hears of the mark",
                analysis.parser.kind
            );
            let help = "remove `#[parser(…)]` to see those decisions as conflicts, and rewrite \
                        them; or have the state follow the tokens in `took`, with no marks";
            let error = Diagnostic::error(mark.place, headline).with_detail(detail);
            diagnostics.push(error.with_help(help));
        }
    }
}
