//! Writes what the runtime knows of terminals, nonterminals and productions. Each function returns
//! their addresses.

use super::writer::Writer;
use crate::language::{self, Language};
use crate::lexer::{Lexer, VARIETY};
use crate::lower::{Lowered, Operation, Recipe};
use sentential_analysis::{Grammar, Sets, Symbol, TerminalId};

const BRACKETS: [(u8, u8); 3] = [(b'(', b')'), (b'[', b']'), (b'{', b'}')];

pub(super) fn productions(writer: &mut Writer, lowered: &Lowered) -> Vec<u32> {
    let write = |id: sentential_analysis::ProductionId| {
        let (production, mut nodes) = (lowered.grammar.production(id), Vec::new());
        written_nodes(&lowered.origin(id).recipe, &mut nodes);
        let mut record = vec![
            id.0,
            production.lhs.0,
            writer.list(&nodes),
            production.rhs.len() as u32,
        ];
        record.extend(production.rhs.iter().map(|symbol| match symbol {
            Symbol::Terminal(terminal) => terminal.0 << 1,
            Symbol::Nonterminal(nonterminal) => nonterminal.0 << 1 | 1,
        }));
        writer.share(&record)
    };
    lowered.grammar.production_ids().map(write).collect()
}

/// Lists the tree nodes that `recipe` makes. Returns how many are outermost, and how many symbols
/// those cover.
fn written_nodes(recipe: &Recipe, nodes: &mut Vec<u32>) -> (usize, usize) {
    let Recipe::Apply {
        operation,
        operands,
        slots,
    } = recipe
    else {
        return (0, 0);
    };
    let (mut count, mut covered) = (0, 0);
    for operand in operands {
        let inner = written_nodes(operand, nodes);
        (count, covered) = (count + inner.0, covered + inner.1);
    }
    let Operation::Alternative(alternative) = operation else {
        return (count, covered);
    };
    let children = slots.len() - covered + count;
    nodes.extend([
        alternative.rule.0,
        children as u32,
        slots.start as u32,
        slots.end as u32,
    ]);
    (1, slots.len())
}

pub(super) fn terminals(
    writer: &mut Writer,
    language: &Language,
    grammar: &Grammar,
    lexer: Option<&Lexer>,
) -> Vec<u32> {
    let closers = closers(language, grammar);
    let mut spellings = vec![Vec::new(); grammar.terminal_count()];
    if let Some(lexer) = lexer {
        for mode in 0..lexer.modes.len() {
            if let Some(separator) = lexer.separator(mode) {
                spellings[TerminalId::END.index()].extend([
                    mode as u32,
                    0,
                    writer.string(&separator),
                ]);
            }
        }
        for (index, rule) in lexer.rules.iter().enumerate() {
            let Some(terminal) = rule.terminal else {
                continue;
            };
            let change = rule.encoded_mode_change() as u32;
            for mut text in lexer.texts(index, if rule.scanner.is_some() { 1 } else { VARIETY }) {
                if rule.scanner.is_some() {
                    text.extend(mirrored(&text));
                }
                spellings[terminal.index()].extend([
                    rule.mode as u32,
                    change,
                    writer.string(&text),
                ]);
            }
        }
    }
    let insertable = language.insertable_tokens();
    let write = |terminal: TerminalId| {
        let token = language.token(terminal);
        let record = [
            writer.string(token.name.as_bytes()),
            writer.string(token.description.as_ref().unwrap_or(&token.name).as_bytes()),
            u32::from(!insertable[terminal.index()]),
            closers[terminal.index()],
            writer.list(&spellings[terminal.index()]),
        ];
        writer.share(&record)
    };
    grammar.terminal_ids().map(write).collect()
}

/// A guess at how a token with a `with` function ends, such as `]]` for `[[`. The runtime checks
/// it.
fn mirrored(opening: &[u8]) -> Vec<u8> {
    let mirror = |&byte: &u8| {
        BRACKETS
            .iter()
            .find(|pair| pair.0 == byte)
            .map_or(byte, |pair| pair.1)
    };
    opening
        .iter()
        .rev()
        .filter(|byte| !byte.is_ascii_alphabetic())
        .map(mirror)
        .collect()
}

/// For each bracket, the terminal that closes it, or itself if it closes. Only brackets that always
/// pair up count.
fn closers(language: &Language, grammar: &Grammar) -> Vec<u32> {
    let mut closers = vec![0; grammar.terminal_count()];
    let literal = |terminal: &TerminalId| {
        language
            .token(*terminal)
            .literal
            .as_deref()
            .unwrap_or_default()
    };
    for (open, close) in BRACKETS {
        let Some(closer) = grammar
            .terminal_ids()
            .find(|terminal| literal(terminal) == [close])
        else {
            continue;
        };
        let opens = |terminal: &TerminalId| literal(terminal).last() == Some(&open);
        let openers: Vec<_> = grammar
            .terminal_ids()
            .filter(opens)
            .map(Symbol::Terminal)
            .collect();
        let is_paired = grammar.productions().iter().all(|production| {
            let opened = production
                .rhs
                .iter()
                .filter(|symbol| openers.contains(symbol))
                .count();
            opened
                == production
                    .rhs
                    .iter()
                    .filter(|&&symbol| symbol == Symbol::Terminal(closer))
                    .count()
        });
        if is_paired {
            grammar
                .terminal_ids()
                .filter(opens)
                .chain([closer])
                .for_each(|terminal| closers[terminal.index()] = closer.0);
        }
    }
    closers
}

pub(super) fn nonterminals(
    writer: &mut Writer,
    language: &Language,
    lowered: &Lowered,
    sets: &Sets,
) -> Vec<u32> {
    let grammar = &lowered.grammar;
    let mut uses = vec![0; grammar.nonterminal_count()];
    let terms = language
        .alternatives()
        .flat_map(|(_, alternative)| &alternative.terms)
        .map(|term| term.symbol);
    for symbol in terms.chain(language.sugar.iter().flat_map(language::Sugar::symbols)) {
        if let language::Symbol::Rule(rule) = symbol {
            uses[rule.index()] += 1;
        }
    }
    let write = |id: sentential_analysis::NonterminalId| {
        let name = lowered.name(language, id);
        let rule = language.rules.get(id.index());
        let first = sets
            .first(id)
            .iter()
            .filter(|&terminal| language.token(terminal).kind != language::TokenKind::Error);
        let first: Vec<u32> = if rule.is_some() {
            first.map(|terminal| terminal.0).collect()
        } else {
            Vec::new()
        };
        let record = [
            writer.string(name.as_bytes()),
            rule.and_then(|rule| rule.description.as_ref())
                .map_or(0, |text| writer.string(text.as_bytes())),
            uses[id.index()],
            writer.list(&first),
        ];
        writer.share(&record)
    };
    grammar.nonterminal_ids().map(write).collect()
}
