//! Writes a parser as the tables that the runtime reads in place. The crate `sentential-format`
//! defines them. Terminals, productions and routines keep their ids.

mod automaton;
mod context;
mod layers;
mod plan;
mod step_facts;
mod symbols;
mod usage;
mod writer;

pub(crate) use plan::step_addresses;

use crate::choose::{Analysis, Machine};
use crate::language::Language;
use crate::lexer::Lexer;
use context::Context;
use sentential_format::{EntryRecord, Header, Nonterminal, Record, StateRecord, Terminal};
use writer::Writer;

pub(crate) use symbols::stored_symbol;

/// The tables of the parser in `analysis`. Without a `lexer`, they cannot generate text.
pub fn tables(language: &Language, analysis: &Analysis, lexer: Option<&Lexer>) -> Vec<u8> {
    let lowered = &analysis.lowered;
    let grammar = &lowered.grammar;
    let parser = &analysis.parser;

    let mut writer = Writer::new(match &parser.machine {
        Machine::TopDown(plan) => plan::words(plan),
        Machine::BottomUp(automaton) => automaton.states.len() as u32 * StateRecord::WORDS,
    });
    let productions = symbols::productions(&mut writer, lowered);
    let symbols = symbols::symbols(&mut writer, language, analysis, lexer);

    let mut context = Context {
        writer,
        lowered,
        productions: &productions,
        is_peg: parser.kind.is_peg(),
        is_dynamic: false,
    };
    let starts = match &parser.machine {
        Machine::TopDown(plan) => plan::encode(&mut context, plan),
        Machine::BottomUp(automaton) => automaton::encode(&mut context, automaton),
    };

    let mut entries = Vec::new();
    for (entry, start) in grammar.entries().iter().zip(starts.entries) {
        let rule = language.rule(language.entries[entries.len()]);
        entries.push(EntryRecord {
            start,
            nonterminal: Nonterminal(entry.nonterminal.0),
            is_prefix: rule.prefix.is_some(),
        });
    }

    let mut writer = context.writer;
    let header = Header {
        is_top_down: matches!(parser.machine, Machine::TopDown(_)),
        is_dynamic: context.is_dynamic,
        is_peg: context.is_peg,
        reads_bytes: language.options.bytes.is_some(),
        max_depth: language.options.max_depth(),
        lookahead: parser.machine.lookahead() as u32,
        parser: writer.text(parser.kind.to_string().as_bytes()),
        entries: writer.list(&entries),
        routines: writer.list(&starts.routines),
        terminal_count: grammar.terminal_count() as u32,
        terminals: writer.list(&symbols.terminals),
        nonterminals: writer.list(&symbols.nonterminals),
        productions: writer.list(&productions),
        error_terminal: language.error_terminal().map(|id| Terminal(id.0)),
    };
    writer.finish(header)
}
