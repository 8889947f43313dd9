//! Another `#[parser]` as a fix, which also tells what kind of conflict it was.

use super::edits::Edit;
use super::{Trial, Workshop};
use crate::diagnose::finding::Finding;
use crate::language::ParserKind;
use sentential_analysis::MAX_K;
use sentential_analysis::lr::Class;
use sentential_analysis::topdown::Method;
use std::rc::Rc;

const ADAPTIVE: ParserKind = ParserKind::TopDown {
    method: Method::Adaptive,
    table: false,
};

impl Workshop<'_> {
    /// The weakest parser with fixed lookahead that is free of the conflict, and whether the
    /// strongest was tried.
    pub fn stronger_parser(&mut self, finding: &mut Finding) -> (Option<ParserKind>, bool) {
        let mut failed: Option<ParserKind> = None;
        // No lookahead gets past an ambiguity, and each further token that is tried on one
        // multiplies the work.
        let most = if self.looks_unambiguous { MAX_K } else { 2 };
        for kind in ladder(self.subject.analysis.parser.kind, most) {
            // More lookahead would only run out of budget again.
            if failed.is_some_and(|failed| {
                std::mem::discriminant(&failed) == std::mem::discriminant(&kind)
            }) {
                continue;
            }
            match self.with_parser(finding, kind) {
                Some(trial) if self.removes(finding, &trial) => return (Some(kind), false),
                Some(_) => {}
                None => failed = Some(kind),
            }
        }
        (
            None,
            self.looks_unambiguous && !matches!(failed, Some(ParserKind::BottomUp(_))),
        )
    }

    /// Offers the weakest parser that accepts the whole grammar, or else the one that is free of
    /// this conflict.
    pub fn change_parser(&mut self, finding: &mut Finding, stronger: Option<ParserKind>) {
        let from_stronger = ladder(self.subject.analysis.parser.kind, MAX_K)
            .into_iter()
            .skip_while(|&kind| Some(kind) != stronger);
        let last_resort = (stronger.is_none() && finding.fixes.is_empty()).then_some(ADAPTIVE);
        let (looks_unambiguous, mut offer) = (self.looks_unambiguous, None);
        for kind in from_stronger
            .take(if looks_unambiguous { usize::MAX } else { 1 })
            .chain(last_resort.filter(|_| looks_unambiguous))
        {
            let Some(trial) = self.with_parser(finding, kind) else {
                break;
            };
            let fix = self.assess(finding, &Edit::Parser(kind), &trial);
            if fix.as_ref().is_some_and(|fix| fix.left_in_all == 0) {
                offer = fix;
                break;
            }
            offer = offer.or(fix);
        }
        finding.fixes.extend(offer);
    }

    fn with_parser(&mut self, finding: &mut Finding, kind: ParserKind) -> Option<Rc<Trial>> {
        if let Some((_, trial)) = self.parsers.iter().find(|(known, _)| *known == kind) {
            return trial.clone();
        }
        if !self.spend(finding) {
            return None;
        }
        let trial = self.trial(&Edit::Parser(kind)).map(Rc::new);
        self.parsers.push((kind, trial.clone()));
        trial
    }
}

/// The parsers that accept grammars which `current` does not, nearest first, with up to `most`
/// tokens of lookahead.
fn ladder(current: ParserKind, most: u8) -> Vec<ParserKind> {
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
