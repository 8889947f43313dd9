//! Writes what the runtime knows of terminals, nonterminals and productions. Each function returns
//! their addresses, by id.

use super::layers;
use super::usage::{Cheapest, Usage};
use super::writer::Writer;
use crate::choose::Analysis;
use crate::language::{self, Language};
use crate::lexer::{Lexer, VARIETY};
use crate::lower::{Lowered, Operation, Recipe, Source};
use sentential_analysis::{
    Grammar, NonterminalKind, Production, Sets, Symbol, TerminalId, TerminalSet,
};
use sentential_format::{
    self as format, Address, Filler, ListAddress, Nonterminal, NonterminalRecord, Price,
    ProductionAddress, ProductionRecord, Spelling, Terminal, TerminalRecord, Traits, WrittenNode,
};

const BRACKETS: [(u8, u8); 3] = [(b'(', b')'), (b'[', b']'), (b'{', b'}')];

pub(super) fn productions(writer: &mut Writer, lowered: &Lowered) -> Vec<ProductionAddress> {
    let mut addresses = Vec::new();
    for id in lowered.grammar.production_ids() {
        let production = lowered.grammar.production(id);
        let rhs: Vec<_> = production.rhs.iter().map(stored_symbol).collect();

        let mut nodes = Vec::new();
        written_nodes(&lowered.origin(id).recipe, &mut nodes);

        let record = ProductionRecord {
            id: id.0,
            lhs: Nonterminal(production.lhs.0),
            length: rhs.len() as u32,
            rhs: writer.list(&rhs),
            nodes: writer.list(&nodes),
        };
        addresses.push(ProductionAddress(writer.record(record).0));
    }
    addresses
}

pub(crate) fn stored_symbol(symbol: &Symbol) -> format::Symbol {
    match symbol {
        Symbol::Terminal(id) => format::Symbol::Terminal(Terminal(id.0)),
        Symbol::Nonterminal(id) => format::Symbol::Nonterminal(Nonterminal(id.0)),
    }
}

/// The outermost tree nodes that a recipe makes.
#[derive(Default)]
struct Outermost {
    count: usize,
    /// How many of the production's symbols they cover.
    covered: usize,
}

/// Lists the tree nodes that `recipe` makes, in post-order.
fn written_nodes(recipe: &Recipe, nodes: &mut Vec<WrittenNode>) -> Outermost {
    let Recipe::Apply {
        operation,
        operands,
        slots,
    } = recipe
    else {
        return Outermost::default();
    };

    let mut inner = Outermost::default();
    for operand in operands {
        let made = written_nodes(operand, nodes);
        inner.count += made.count;
        inner.covered += made.covered;
    }

    // Sugar makes no node, so what is inside it belongs to the rule around it.
    let Operation::Alternative(alternative) = operation else {
        return inner;
    };
    nodes.push(WrittenNode {
        rule: Nonterminal(alternative.rule.0),
        children: (slots.len() - inner.covered + inner.count) as u32,
        start: slots.start as u32,
        end: slots.end as u32,
    });
    Outermost {
        count: 1,
        covered: slots.len(),
    }
}

/// The addresses of all terminals and nonterminals.
pub(super) struct Symbols {
    pub terminals: Vec<Address>,
    pub nonterminals: Vec<Address>,
}

pub(super) fn symbols(
    writer: &mut Writer,
    language: &Language,
    analysis: &Analysis,
    lexer: Option<&Lexer>,
) -> Symbols {
    let lowered = &analysis.lowered;
    let grammar = &lowered.grammar;
    let closers = closers(language, grammar);

    let mut words = TerminalSet::new(grammar.terminal_count());
    let mut brackets = words.clone();
    let mut spellings = vec![Vec::new(); grammar.terminal_count()];
    if let Some(lexer) = lexer {
        add_spellings(writer, language, lexer, &mut spellings, &mut words);
    }
    for terminal in grammar.terminal_ids() {
        if language
            .token(terminal)
            .literal
            .as_deref()
            .is_some_and(is_word)
        {
            words.insert(terminal);
        }
        if closers[terminal.index()].is_some() {
            brackets.insert(terminal);
        }
    }

    let usage = Usage::new(language, lowered, &analysis.sets, &words, &brackets);
    Symbols {
        terminals: terminals(writer, language, &usage, &closers, &spellings),
        nonterminals: nonterminals(writer, language, lowered, &analysis.sets, &usage),
    }
}

fn is_word(text: &[u8]) -> bool {
    text.first().is_some_and(u8::is_ascii_alphabetic)
}

fn terminals(
    writer: &mut Writer,
    language: &Language,
    usage: &Usage,
    closers: &[Option<Terminal>],
    spellings: &[Vec<Spelling>],
) -> Vec<Address> {
    let mut addresses = Vec::new();
    for (index, rivals) in usage.rivals().iter().enumerate() {
        let terminal = TerminalId::new(index);
        let token = language.token(terminal);
        let rivals: Vec<_> = rivals.iter().map(|rival| Terminal(rival.0)).collect();
        let description = token.description.as_ref().unwrap_or(&token.name);
        let record = TerminalRecord {
            name: writer.text(token.name.as_bytes()),
            description: writer.text(description.as_bytes()),
            traits: match token.kind {
                language::TokenKind::Decoy => Traits::DECOY | Traits::VARIABLE,
                _ => usage.traits[index],
            },
            rivals: writer.list(&rivals),
            closer: closers[terminal.index()],
            spellings: writer.list(&spellings[terminal.index()]),
        };
        addresses.push(writer.record(record));
    }
    addresses
}

/// Adds some texts for each terminal, from which `generate` picks. Those that have a text
/// with a letter in front are added to `words`.
fn add_spellings(
    writer: &mut Writer,
    language: &Language,
    lexer: &Lexer,
    spellings: &mut [Vec<Spelling>],
    words: &mut TerminalSet,
) {
    for mode in 0..lexer.modes.len() {
        if let Some(separator) = lexer.separator(mode) {
            spellings[TerminalId::END.index()].push(Spelling {
                mode: mode as u32,
                change: 0,
                text: writer.text(&separator),
            });
        }
    }

    for (index, rule) in lexer.rules.iter().enumerate() {
        let Some(terminal) = rule.terminal else {
            continue;
        };
        let count = if rule.scanner.is_some() { 1 } else { VARIETY };
        for mut text in lexer.texts(index, count) {
            if is_word(&text) {
                words.insert(terminal);
            }
            if rule.scanner.is_some() {
                text.extend(mirrored(&text));
            }
            spellings[terminal.index()].push(Spelling {
                mode: rule.mode as u32,
                change: crate::lexer::encoded_mode_change(rule) as u32,
                text: writer.text(&text),
            });
        }
    }

    for terminal in (1..spellings.len()).map(TerminalId::new) {
        let original = lexer.original(terminal);
        if original != terminal {
            spellings[terminal.index()] = spellings[original.index()].clone();
            if words.contains(original) {
                words.insert(terminal);
            }
        }

        // Most tokens that only a state makes stand for the end of a line. The runtime checks that.
        if language.token(original).kind == language::TokenKind::Made {
            spellings[terminal.index()] = vec![Spelling {
                mode: 0,
                change: 0,
                text: writer.text(b"\n"),
            }];
        }
    }
}

/// A guess at how a token with a `with` function ends, such as `]]` for `[[`. The runtime checks
/// it.
fn mirrored(opening: &[u8]) -> Vec<u8> {
    let mirror = |&byte: &u8| {
        let pair = BRACKETS.iter().find(|&&(open, _)| open == byte);
        pair.map_or(byte, |&(_, close)| close)
    };
    let backwards = opening.iter().rev();
    backwards
        .filter(|byte| !byte.is_ascii_alphabetic())
        .map(mirror)
        .collect()
}

/// For each bracket, the terminal that closes it, or itself if it closes. Only brackets that always
/// pair up count.
fn closers(language: &Language, grammar: &Grammar) -> Vec<Option<Terminal>> {
    let literal = |id: TerminalId| language.token(id).literal.as_deref().unwrap_or_default();

    let mut closers = vec![None; grammar.terminal_count()];
    for (open, close) in BRACKETS {
        let Some(closer) = grammar.terminal_ids().find(|&id| literal(id) == [close]) else {
            continue;
        };

        // `${` and `#[` open a bracket too.
        let opens = |&id: &TerminalId| literal(id).last() == Some(&open);
        let openers: Vec<_> = grammar.terminal_ids().filter(opens).collect();

        let pairs_up =
            |production| count_of(&openers, production) == count_of(&[closer], production);
        if grammar.productions().iter().all(pairs_up) {
            for bracket in openers.iter().chain([&closer]) {
                closers[bracket.index()] = Some(Terminal(closer.0));
            }
        }
    }
    closers
}

/// How many symbols of `production` are among `terminals`.
fn count_of(terminals: &[TerminalId], production: &Production) -> usize {
    let is_among =
        |symbol: &&Symbol| matches!(symbol, Symbol::Terminal(id) if terminals.contains(id));
    production.rhs.iter().filter(is_among).count()
}

fn nonterminals(
    writer: &mut Writer,
    language: &Language,
    lowered: &Lowered,
    sets: &Sets,
    usage: &Usage,
) -> Vec<Address> {
    let grammar = &lowered.grammar;
    let uses = use_counts(language, grammar.nonterminal_count());
    let with_tokens = usage.cheapest(Filler::Token);
    let with_errors = usage.cheapest(Filler::Error);

    let mut addresses = Vec::new();
    for id in grammar.nonterminal_ids() {
        // Messages name only rules. One that switches or conditions have copied has several
        // nonterminals, each with its own first tokens.
        let is_copy = id.index() >= language.rules.len();
        let rule_id = match lowered.source(id) {
            Source::Rule(rule) if !is_copy || grammar.kind(id) == NonterminalKind::Rule => {
                Some(rule)
            }
            _ => None,
        };
        let rule = rule_id.map(|rule| language.rule(rule));
        let description = rule.and_then(|rule| rule.description.as_ref());
        let layer_of = rule_id.and_then(|rule| layers::layer_name(language, rule));

        let first_tokens = match rule_id {
            Some(_) if is_copy => sets.first(id).iter().collect(),
            Some(rule) => layers::first_tokens(language, sets, rule),
            None => Vec::new(),
        };
        let mut first = Vec::new();
        for terminal in first_tokens {
            let kind = language.token(terminal).kind;
            if kind != language::TokenKind::Error && kind != language::TokenKind::Decoy {
                first.push(Terminal(terminal.0));
            }
        }

        let record = NonterminalRecord {
            name: writer.text(lowered.name(language, id).as_bytes()),
            description: description.map(|text| writer.text(text.as_bytes())),
            layer_of: layer_of.map(|text| writer.text(text.as_bytes())),
            is_inlined: description.is_some() && rule.is_some_and(|rule| rule.inline.is_some()),
            uses: uses[id.index()],
            first: writer.list(&first),
            token_price: price_of(with_tokens[id.index()]),
            token_text: text_of(writer, grammar, with_tokens[id.index()]),
            error_price: price_of(with_errors[id.index()]),
            error_text: text_of(writer, grammar, with_errors[id.index()]),
        };
        addresses.push(writer.record(record));
    }
    addresses
}

fn price_of(cheapest: Option<Cheapest>) -> Price {
    let no_text = Price {
        forbidden: u8::MAX,
        ..Price::FREE
    };
    cheapest.map_or(no_text, |cheapest| cheapest.price)
}

fn text_of(
    writer: &mut Writer,
    grammar: &Grammar,
    cheapest: Option<Cheapest>,
) -> Option<ListAddress<format::Symbol>> {
    let rhs = &grammar.production(cheapest?.production).rhs;
    Some(writer.list(&Vec::from_iter(rhs.iter().map(stored_symbol))))
}

/// How often the grammar as written mentions each of `count` nonterminals.
fn use_counts(language: &Language, count: usize) -> Vec<u32> {
    let in_rules = language
        .alternatives()
        .flat_map(|(_, alternative)| &alternative.terms)
        .map(|term| term.symbol);
    let in_sugar = language.sugar.iter().flat_map(language::Sugar::symbols);

    let mut uses = vec![0; count];
    for symbol in in_rules.chain(in_sugar) {
        if let language::Symbol::Rule(rule) = symbol {
            uses[rule.index()] += 1;
        }
    }
    uses
}
