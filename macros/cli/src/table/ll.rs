//! The predict table of a top-down parser.
//!
//! A plan has loops and shared prefixes in place of rules, so the table is that of the rules that
//! `rewrite` gives.

use super::COLUMN_LIMIT;
use crate::arguments::Steps;
use crate::bnf::Bnf;
use crate::names::end_last;
use crate::rewrite;
use crate::sets::{self, Facts};
use crate::sheet::{Cell, Sheet};
use sentential_analysis::topdown::{Method, Plan};
use sentential_analysis::{NonterminalId, ProductionId, TerminalId};
use sentential_compiler::choose::Analysis;
use sentential_compiler::language::{Language, ParserKind};
use std::collections::BTreeMap;

/// The numbered productions, and the table.
pub fn sheets(language: &Language, analysis: &Analysis, plan: &Plan) -> Result<[Sheet; 2], String> {
    let ParserKind::TopDown { method, .. } = analysis.parser.kind else {
        unreachable!("a plan is top-down")
    };
    let k = if let Method::Ll { k, .. } = method {
        k.into()
    } else {
        1
    };
    let view = View {
        analysis,
        plan,
        method,
        k,
    };
    let (written, overlaps) = view.sheets(&sets::as_written(language), "Productions")?;
    if !overlaps
        || matches!(
            method,
            Method::Ll {
                as_written: true,
                ..
            } | Method::Peg
        )
    {
        return Ok(written);
    }
    let steps = Steps {
        left_factor: true,
        left_recursion: true,
        ..Steps::default()
    };
    let rewritten = rewrite::apply(language, analysis, steps)
        .ok()
        .filter(|it| it.restructured);
    let title = "Productions, with left recursion and common prefixes rewritten";
    Ok(rewritten
        .and_then(|it| view.sheets(&it.bnf, title).ok())
        .map_or(written, |(sheets, _)| sheets))
}

struct View<'a> {
    analysis: &'a Analysis,
    plan: &'a Plan,
    method: Method,
    k: usize,
}

impl View<'_> {
    /// Also tells whether any cell has several productions.
    fn sheets(&self, bnf: &Bnf, title: &str) -> Result<([Sheet; 2], bool), String> {
        let grammar = bnf.grammar();
        let facts = Facts::new(bnf.names(&grammar), self.k)?;
        let (names, mut productions) = (&facts.names, Sheet::new(title, &[]));
        for id in grammar
            .production_ids()
            .take(grammar.productions().len() - grammar.entries().len())
        {
            productions.rows.push(vec![
                (id.0 + 1).to_string().into(),
                names.production(id).into(),
            ]);
        }
        let rows: Vec<_> = bnf
            .order()
            .into_iter()
            .map(|rule| (rule, facts.choices(NonterminalId::new(rule))))
            .collect();
        let mut columns: Vec<&[TerminalId]> = rows
            .iter()
            .flat_map(|(_, choices)| choices.keys().copied())
            .collect();
        columns.sort_by_cached_key(|string| {
            string
                .iter()
                .map(|&terminal| end_last(terminal))
                .collect::<Vec<_>>()
        });
        columns.dedup();
        let mut table = Sheet::new(format!("LL({}) table", self.k), &["rule"]);
        let is_wide = columns.len() > COLUMN_LIMIT;
        if is_wide {
            table
                .header
                .extend(["production", "before"].map(str::to_owned));
        } else {
            table
                .header
                .extend(columns.iter().map(|string| names.string(string)));
        }
        for (rule, choices) in &rows {
            let name = Cell::from(names.nonterminal(NonterminalId::new(*rule)));
            let cell = |string: &&[TerminalId]| {
                choices
                    .get(string)
                    .map_or_else(Cell::default, |ids| self.cell(string, ids))
            };
            if !is_wide {
                table
                    .rows
                    .push([name].into_iter().chain(columns.iter().map(cell)).collect());
                continue;
            }
            let mut groups = BTreeMap::<_, Vec<_>>::new();
            for (string, ids) in columns
                .iter()
                .filter_map(|string| choices.get_key_value(string))
            {
                let Cell { text, marked, .. } = cell(string);
                groups
                    .entry((ids, text, marked))
                    .or_default()
                    .push(names.string(string));
            }
            for ((_, text, marked), strings) in groups {
                table.rows.push(vec![
                    name.clone(),
                    Cell {
                        text,
                        marked,
                        state: None,
                    },
                    strings.join(", ").into(),
                ]);
            }
        }
        let cells = || {
            rows.iter()
                .flat_map(|(_, choices)| choices)
                .filter(|(_, ids)| ids.len() > 1)
        };
        if cells().any(|(string, _)| self.is_open(string)) {
            table.notes.push(format!(
                "! a conflict for `{}`; `check` explains it",
                self.analysis.parser.kind
            ));
        }
        if cells().any(|(string, _)| !self.is_open(string)) {
            let how = match self.method {
                Method::Peg => "takes the first that matches",
                Method::Adaptive => "takes the first that leads to a full parse",
                Method::Ll { .. } => {
                    "decides by declarations, by where the rule is used, or further on"
                }
            };
            table.notes.push(format!(
                "Where a cell has several productions and no mark, the parser {how}."
            ));
        }
        Ok(([productions, table], cells().next().is_some()))
    }

    fn cell(&self, string: &[TerminalId], productions: &[ProductionId]) -> Cell {
        let text = productions
            .iter()
            .map(|id| (id.0 + 1).to_string())
            .collect::<Vec<_>>()
            .join("/");
        if productions.len() > 1 && self.is_open(string) {
            Cell::conflict(&text)
        } else {
            text.into()
        }
    }

    /// Whether the parser has a conflict on these tokens. It lists only one string for each pair of
    /// branches.
    fn is_open(&self, string: &[TerminalId]) -> bool {
        let is_exact = matches!(
            self.method,
            Method::Ll {
                as_written: true,
                ..
            }
        ) && self.plan.settlements.is_empty();
        self.plan
            .conflicts
            .iter()
            .any(|conflict| is_exact || conflict.lookahead.first() == string.first())
    }
}
