//! Sorts the first bytes of tokens into families, each with one scanner. All texts of a terminal
//! are in one family.

use super::bytes::PAST_END;
use crate::lexer::{DEAD, Dfa, Lexer, START};
use sentential_analysis::sorted::Arrange;
use sentential_analysis::{TerminalId, graph};
use std::ops::RangeInclusive;

/// The bytes that begin a character beyond ASCII.
pub(super) const LEAD_BYTES: RangeInclusive<u8> = 0xC2..=0xF4;

/// What the first byte of a token tells.
pub(super) struct Families {
    pub list: Vec<Family>,
    /// For each byte, the terminals that can begin with it, ascending.
    pub terminals: Vec<Vec<TerminalId>>,
    /// The bytes that are skipped whatever follows them.
    pub spaces: Vec<u8>,
}

/// Tokens that cannot be told apart by their first byte, directly or through others.
#[derive(Default)]
pub(super) struct Family {
    pub first_bytes: Vec<u8>,
    /// Those of `first_bytes` that can begin skipped text.
    pub skip_bytes: Vec<u8>,
    pub terminals: Vec<TerminalId>,
    /// The byte that is the only text of the family's only terminal.
    pub lone_byte: Option<u8>,
    /// Whether its texts have no greatest length.
    pub unbounded: bool,
    /// Whether a scan can read any distance past a match and then fail.
    pub rewinds_far: bool,
}

impl Families {
    pub fn new(lexer: &Lexer) -> Self {
        let (dfa, keywords) = (&lexer.modes[0].dfa, &lexer.modes[0].keywords);
        let edges = dfa.edges();
        let spaces: Vec<u8> = (0..=last_single_byte(lexer))
            .filter(|&byte| is_space(byte, lexer))
            .collect();
        let targets: Vec<Vec<usize>> = (0..=255)
            .map(|byte| {
                if spaces.contains(&byte) {
                    Vec::new()
                } else {
                    first_states(byte, lexer)
                }
            })
            .collect();

        let (mut terminals, mut skips) = (vec![Vec::new(); 256], [false; 256]);
        for byte in (0..256).filter(|&byte| !targets[byte].is_empty()) {
            if let Some(twin) = targets[..byte]
                .iter()
                .position(|other| *other == targets[byte])
            {
                (terminals[byte], skips[byte]) = (terminals[twin].clone(), skips[twin]);
                continue;
            }
            let reached = graph::reachable(&edges, targets[byte].iter().copied());
            for rule in (0..dfa.len())
                .filter(|&state| reached[state])
                .flat_map(|state| dfa.matches[state].iter().copied())
            {
                terminals[byte].extend(lexer.rules[rule].terminal);
                skips[byte] |= lexer.rules[rule].terminal.is_none();
            }
        }
        for rule in keywords.rules.iter().map(|&rule| &lexer.rules[rule]) {
            let first = rule.literal().expect("keywords are literals")[0];
            let twin = if rule.ignore_case && first.is_ascii_alphabetic() {
                first ^ 0x20
            } else {
                first
            };
            [first, twin]
                .iter()
                .for_each(|&byte| terminals[usize::from(byte)].extend(rule.terminal));
        }
        for terminals in &mut terminals {
            terminals.arrange();
            terminals.dedup();
        }

        let hazards = Hazards::new(dfa, &edges);
        let list = related_bytes(&targets, &terminals)
            .into_iter()
            .map(|members| {
                let mut family = Family::default();
                for &byte in &members {
                    family.first_bytes.push(byte as u8);
                    family.skip_bytes.extend(skips[byte].then_some(byte as u8));
                    family.terminals.extend(&terminals[byte]);
                }
                family.terminals.arrange();
                family.terminals.dedup();
                let reached = graph::reachable(
                    &edges,
                    members.iter().flat_map(|&byte| &targets[byte]).copied(),
                );
                family.unbounded =
                    (0..dfa.len()).any(|state| reached[state] && hazards.cyclic[state]);
                family.rewinds_far =
                    (0..dfa.len()).any(|state| reached[state] && hazards.strays[state]);
                if let [byte] = family.first_bytes[..]
                    && byte <= last_single_byte(lexer).min(PAST_END - 1)
                    && let [state] = targets[usize::from(byte)][..]
                    && edges[state].is_empty()
                    && !keywords.ends_in[state]
                    && !lexer.looks_ahead(dfa, state)
                    && dfa.accept[state].is_some_and(|rule| lexer.rules[rule].scanner.is_none())
                    && family.skip_bytes.is_empty()
                {
                    family.lone_byte = Some(byte);
                }
                family
            });
        Self {
            list: list.collect(),
            terminals,
            spaces,
        }
    }
}

/// The greatest byte that is a whole unit of the input.
pub(super) fn last_single_byte(lexer: &Lexer) -> u8 {
    if lexer.bytes { 0xFF } else { 0x7F }
}

/// The distinct states to which the characters beyond ASCII lead from `state`, ascending.
pub(super) fn beyond_ascii(dfa: &Dfa, state: usize) -> Vec<usize> {
    let (row, mut targets) = (dfa.row(state), Vec::new());
    for &(_, class) in dfa.alphabet.ranges_from(0x80) {
        if let Err(position) = targets.binary_search(&row[class]) {
            targets.insert(position, row[class]);
        }
    }
    targets
}

/// The live states in which a token can be after a first character that begins with `byte`.
fn first_states(byte: u8, lexer: &Lexer) -> Vec<usize> {
    let dfa = &lexer.modes[0].dfa;
    let mut states = match byte {
        _ if byte <= last_single_byte(lexer) => vec![dfa.step(START, byte.into())],
        _ if LEAD_BYTES.contains(&byte) => beyond_ascii(dfa, START),
        _ => Vec::new(),
    };
    states.retain(|&state| state != DEAD);
    states
}

/// Whether dropping `byte` and starting afresh gives the same tokens as matching from it.
fn is_space(byte: u8, lexer: &Lexer) -> bool {
    let mode = &lexer.modes[0];
    let state = mode.dfa.step(START, byte.into());
    let restarts =
        |(&next, &fresh): (&usize, &usize)| next == DEAD || next == state && fresh == state;
    mode.dfa.accept[state].is_some_and(|rule| lexer.rules[rule].is_plain_skip())
        && !mode.keywords.ends_in[state]
        && !lexer.looks_ahead(&mode.dfa, state)
        && mode
            .dfa
            .row(state)
            .iter()
            .zip(mode.dfa.row(START))
            .all(restarts)
}

/// The bytes that begin anything, grouped so that two with the same states or a common terminal are
/// together.
fn related_bytes(targets: &[Vec<usize>], terminals: &[Vec<TerminalId>]) -> Vec<Vec<usize>> {
    let mut links = vec![Vec::new(); 256];
    let mut first_byte_of = vec![
        None;
        terminals
            .iter()
            .flatten()
            .max()
            .map_or(0, |last| last.index() + 1)
    ];
    for byte in (0..256).filter(|&byte| !targets[byte].is_empty()) {
        let twin = targets.iter().position(|other| *other == targets[byte]);
        for other in terminals[byte]
            .iter()
            .map(|terminal| *first_byte_of[terminal.index()].get_or_insert(byte))
            .chain(twin)
        {
            links[byte].push(other);
            links[other].push(byte);
        }
    }
    let mut groups = graph::components(&links).members;
    groups.retain(|members| !targets[members[0]].is_empty());
    groups
}

/// The states in which a scan can stay for any time.
struct Hazards {
    cyclic: Vec<bool>,
    /// Those that follow a match, and lie on a cycle without one.
    strays: Vec<bool>,
}

impl Hazards {
    fn new(dfa: &Dfa, edges: &[Vec<usize>]) -> Self {
        let accepts = |state: usize| dfa.accept[state].is_some();
        let after_match = graph::reachable(edges, (0..dfa.len()).filter(|&state| accepts(state)));
        let without_match: Vec<Vec<usize>> = (0..dfa.len())
            .map(|state| {
                if after_match[state] && !accepts(state) {
                    edges[state].clone()
                } else {
                    Vec::new()
                }
            })
            .collect();
        Self {
            cyclic: graph::components(edges).cyclic,
            strays: graph::components(&without_match).cyclic,
        }
    }
}
