//! Writes a parser as the tables that the runtime reads in place. `runtime/src/tables.rs` and
//! `machine.rs` define the format. Terminals, productions and routines keep their ids.

mod automaton;
mod plan;
mod symbols;
mod writer;

use crate::choose::{Analysis, Machine};
use crate::language::Language;
use crate::lexer::Lexer;
use crate::lower::Lowered;
use sentential_analysis::sorted::Arrange;
use writer::Writer;

const HEADER_SIZE: usize = 11;

/// The tables of the parser in `analysis`. Without a `lexer`, they cannot generate text.
pub fn tables(language: &Language, analysis: &Analysis, lexer: Option<&Lexer>) -> Vec<u8> {
    let Analysis {
        lowered,
        sets,
        parser,
        ..
    } = analysis;
    let grammar = &lowered.grammar;
    let mut writer = Writer::new(HEADER_SIZE);
    let productions = symbols::productions(&mut writer, lowered);
    let terminals = symbols::terminals(&mut writer, language, grammar, lexer);
    let nonterminals = symbols::nonterminals(&mut writer, language, lowered, sets);
    let mut context = Context {
        writer,
        lowered,
        productions: &productions,
        peg: parser.kind.is_peg(),
    };
    let encoded = match &parser.machine {
        Machine::TopDown(plan) => plan::encode(&mut context, plan),
        Machine::BottomUp(automaton) => automaton::encode(&mut context, automaton),
    };
    let mut writer = context.writer;
    let entries = grammar.entries().iter().zip(encoded.entries);
    let entries: Vec<u32> = entries
        .flat_map(|(entry, start)| [start, entry.nonterminal.0])
        .collect();
    let top_down = matches!(parser.machine, Machine::TopDown(_));
    let flags = [
        top_down,
        encoded.dynamic,
        parser.kind.is_peg(),
        language.options.bytes.is_some(),
    ];
    let header: [u32; HEADER_SIZE] = [
        flags
            .iter()
            .rev()
            .fold(0, |bits, &flag| bits << 1 | u32::from(flag)),
        language.options.max_depth(),
        writer.string(parser.kind.to_string().as_bytes()),
        writer.list(&entries),
        writer.list(&encoded.routines),
        writer.list(&terminals),
        writer.list(&nonterminals),
        writer.list(&productions),
        language.error_terminal().map_or(0, |terminal| terminal.0),
        grammar.terminal_count() as u32,
        parser.machine.lookahead() as u32,
    ];
    writer.fill(0, &header);
    writer.finish()
}

/// What both kinds of machine are encoded with.
struct Context<'a> {
    writer: Writer,
    lowered: &'a Lowered,
    /// The address of each production.
    productions: &'a [u32],
    peg: bool,
}

/// A machine that has been written.
struct Encoded {
    /// Where each entry starts.
    entries: Vec<u32>,
    /// Where each routine starts.
    routines: Vec<u32>,
    /// Whether it tries anything at run time.
    dynamic: bool,
}

/// The tags of cases.
#[derive(Clone, Copy)]
enum Tag {
    Go = 1,
    Shift,
    Reduce,
    Peek,
    Climb,
    Try,
    Reject,
}

impl Tag {
    /// How many low bits of a case hold its tag.
    const BITS: u32 = 3;

    #[inline(always)]
    fn with(self, address: u32) -> u32 {
        address << Self::BITS | self as u32
    }
}

impl Context<'_> {
    /// A row with a case for some terminals. Its last column is for invalid tokens.
    fn terminal_row(&mut self, cases: &[(u32, u32)]) -> u32 {
        let invalid = self.lowered.grammar.terminal_count();
        match *cases {
            // Under ordered choice a rule can match whatever follows it, as it would before `END`.
            [(0, case), ..] if self.peg => self
                .writer
                .row(&[cases, &[(invalid as u32, case)]].concat(), invalid + 1),
            _ => self.writer.row(cases, invalid + 1),
        }
    }

    /// The case that looks at one more token. `outcomes` are all that it can come to, with their
    /// branch numbers.
    fn peek(&mut self, cases: &[(u32, u32)], mut outcomes: Vec<[u32; 2]>) -> u32 {
        outcomes.arrange();
        outcomes.dedup();
        let record = [
            self.terminal_row(cases),
            self.writer.list(outcomes.as_flattened()),
        ];
        Tag::Peek.with(self.writer.share(&record))
    }
}
