//! The parsers to try in place of one that has conflicts.

use crate::language::ParserKind;
use sentential_analysis::lr::Class;
use sentential_analysis::topdown::Method;

/// The parsers that look as far ahead as an input makes them, the faster first.
pub(super) const UNBOUNDED: [ParserKind; 2] = [
    ParserKind::BottomUp(Class::Unbounded),
    ParserKind::TopDown {
        method: Method::Adaptive,
        table: false,
    },
];

/// The parsers that accept grammars which `current` does not, nearest first, with up to `most`
/// tokens of lookahead.
pub(super) fn ladder(current: ParserKind, most: u8) -> Vec<ParserKind> {
    let classes = [Class::Lr0, Class::Slr, Class::Lalr]
        .into_iter()
        .chain((1..=most).map(Class::Minimal));
    let bottom_up = classes.map(ParserKind::BottomUp);

    match current {
        ParserKind::TopDown {
            method:
                Method::Ll {
                    k: now,
                    strong,
                    as_written,
                },
            table,
        } => {
            let mut kinds = Vec::new();
            for k in now..=most.max(now) {
                for (strong, as_written) in [
                    (strong, as_written),
                    (false, as_written),
                    (strong, false),
                    (false, false),
                ] {
                    let kind = ParserKind::TopDown {
                        method: Method::Ll {
                            k,
                            strong,
                            as_written,
                        },
                        table,
                    };
                    if kind != current && !kinds.contains(&kind) {
                        kinds.push(kind);
                    }
                }
            }

            kinds.extend(bottom_up);
            kinds
        }
        ParserKind::BottomUp(Class::Canonical) | ParserKind::Default => {
            ladder(ParserKind::BottomUp(Class::Minimal(1)), most)
        }
        ParserKind::BottomUp(_) => bottom_up
            .skip_while(|&kind| kind != current)
            .skip(1)
            .collect(),
        ParserKind::TopDown { .. } => Vec::new(),
    }
}
