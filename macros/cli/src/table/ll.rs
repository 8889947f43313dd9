//! The predict table of a top-down parser.
//!
//! A plan has loops and shared prefixes in place of rules, so the table is that of the rules that
//! `rewrite` gives.

use super::{COLUMN_LIMIT, number, productions};
use crate::arguments::Steps;
use crate::bnf::Bnf;
use crate::names::{Names, string_order};
use crate::rewrite::{self, is_as_written};
use crate::sets::{self, Facts};
use crate::sheet::{Cell, Sheet};
use sentential_analysis::topdown::{Method, Plan};
use sentential_analysis::{NonterminalId, ProductionId, TerminalId};
use sentential_compiler::choose::Analysis;
use sentential_compiler::language::{Language, ParserKind};
use std::collections::BTreeMap;

/// The numbered productions, and the table.
pub fn sheets(language: &Language, analysis: &Analysis, plan: &Plan) -> Result<[Sheet; 2], String> {
    let kind = analysis.parser.kind;
    let ParserKind::TopDown { method, .. } = kind else {
        unreachable!("a plan is top-down")
    };
    let tabulator = Tabulator { kind, method, plan };

    let written = tabulator.tabulate(&sets::as_written(language), "Productions")?;
    if !written.has_overlaps || is_as_written(kind) || kind.is_peg() {
        return Ok(written.sheets);
    }

    let steps = Steps {
        left_factor: true,
        left_recursion: true,
        ..Steps::default()
    };
    let title = "Productions, with left recursion and common prefixes rewritten";
    if let Ok(rewritten) = rewrite::apply(language, analysis, steps)
        && rewritten.restructured
        && let Ok(table) = tabulator.tabulate(&rewritten.bnf, title)
    {
        return Ok(table.sheets);
    }
    Ok(written.sheets)
}

/// Makes tables for some rules, and marks the cells in which the real parser has a conflict.
struct Tabulator<'a> {
    kind: ParserKind,
    method: Method,
    plan: &'a Plan,
}

struct PredictTable {
    sheets: [Sheet; 2],
    /// Whether any cell has several productions.
    has_overlaps: bool,
}

/// The productions of one rule that each string of tokens predicts.
struct Row<'a> {
    rule: &'a str,
    choices: BTreeMap<&'a [TerminalId], Vec<ProductionId>>,
}

impl Tabulator<'_> {
    fn tabulate(&self, bnf: &Bnf, title: &str) -> Result<PredictTable, String> {
        let k = match self.method {
            Method::Ll { k, .. } => k.into(),
            _ => 1,
        };
        let grammar = bnf.grammar();
        let facts = Facts::new(bnf.names(&grammar), k)?;
        let names = &facts.names;

        let mut rows = Vec::new();
        let mut columns = Vec::new();
        for rule in bnf.order().into_iter().map(NonterminalId::new) {
            let choices = facts.choices(rule);
            columns.extend(choices.keys().copied());
            rows.push(Row {
                rule: names.nonterminal(rule),
                choices,
            });
        }
        columns.sort_by_cached_key(|string| string_order(string));
        columns.dedup();

        let mut table = Sheet::new(format!("LL({k}) table"), &["rule"]);
        if columns.len() > COLUMN_LIMIT {
            self.fill_list(&mut table, names, &rows, &columns);
        } else {
            self.fill_matrix(&mut table, names, &rows, &columns);
        }

        let cells = rows.iter().flat_map(|row| &row.choices);
        let overlaps: Vec<_> = cells
            .filter(|(_, ids)| ids.len() > 1)
            .map(|(&string, _)| string)
            .collect();
        table.notes = self.notes(&overlaps);

        Ok(PredictTable {
            sheets: [productions(names, title), table],
            has_overlaps: !overlaps.is_empty(),
        })
    }

    /// Gives the table a column for each string of tokens.
    fn fill_matrix(
        &self,
        table: &mut Sheet,
        names: &Names,
        rows: &[Row],
        columns: &[&[TerminalId]],
    ) {
        table
            .header
            .extend(columns.iter().map(|string| names.string(string)));

        for row in rows {
            let mut cells = vec![row.rule.into()];
            for string in columns {
                cells.push(match row.choices.get(string) {
                    Some(ids) => self.cell(string, ids),
                    None => Cell::default(),
                });
            }
            table.rows.push(cells);
        }
    }

    /// Gives the table a line for each distinct cell of a row, with the strings that lead to it.
    fn fill_list(&self, table: &mut Sheet, names: &Names, rows: &[Row], columns: &[&[TerminalId]]) {
        table
            .header
            .extend(["production", "before"].map(str::to_owned));

        for row in rows {
            let mut groups = BTreeMap::<_, Vec<_>>::new();
            for &string in columns {
                if let Some(ids) = row.choices.get(string) {
                    let is_marked = self.cell(string, ids).marked;
                    groups.entry((ids, is_marked)).or_default().push(string);
                }
            }

            for ((ids, _), strings) in groups {
                let cell = self.cell(strings[0], ids);
                let before: Vec<_> = strings.iter().map(|string| names.string(string)).collect();
                table
                    .rows
                    .push(vec![row.rule.into(), cell, before.join(", ").into()]);
            }
        }
    }

    /// What to say of the cells with several productions, whose strings are `overlaps`.
    fn notes(&self, overlaps: &[&[TerminalId]]) -> Vec<String> {
        let mut notes = Vec::new();
        if overlaps.iter().any(|string| self.is_open(string)) {
            notes.push(format!(
                "! a conflict for `{}`; `check` explains it",
                self.kind
            ));
        }

        if overlaps.iter().any(|string| !self.is_open(string)) {
            let how = match self.method {
                Method::Peg => "takes the first that matches",
                Method::Adaptive => "takes the first that leads to a full parse",
                Method::Ll { .. } => {
                    "decides by declarations, by where the rule is used, or further on"
                }
            };
            notes.push(format!(
                "Where a cell has several productions and no mark, the parser {how}."
            ));
        }
        notes
    }

    fn cell(&self, string: &[TerminalId], productions: &[ProductionId]) -> Cell {
        let numbers: Vec<_> = productions.iter().copied().map(number).collect();
        let text = numbers.join("/");

        if productions.len() > 1 && self.is_open(string) {
            Cell::conflict(&text)
        } else {
            text.into()
        }
    }

    /// Whether the parser has a conflict on these tokens. It lists only one string for each pair of
    /// branches.
    fn is_open(&self, string: &[TerminalId]) -> bool {
        // With nothing rewritten or settled, the parser is this table, and each overlap a conflict.
        let is_exact = is_as_written(self.kind) && self.plan.settlements.is_empty();
        self.plan
            .conflicts
            .iter()
            .any(|conflict| is_exact || conflict.lookahead.first() == string.first())
    }
}
