//! Sorts the first bytes of tokens into families, each with one scanner.
//!
//! With the tokens `"<"`, `"<="`, `"("` and `r"[a-z]+"` there are three families. A parser that
//! wants `"<="` calls the scanner of the first, and one that wants `"("` compares one byte. All the
//! texts of a terminal are in one family.

use super::bytes::PAST_END;
use crate::lexer::{DEAD, Dfa, Lexer, Mode, START};
use sentential_analysis::sorted::Arrange;
use sentential_analysis::{TerminalId, graph};

/// What the first byte of a token tells, in one mode.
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

/// What can begin with one byte.
#[derive(Clone, Default)]
struct Beginning {
    /// The live states in which a token can be after a first character that starts with it.
    states: Vec<usize>,
    terminals: Vec<TerminalId>,
    may_be_skipped: bool,
}

impl Families {
    pub fn new(lexer: &Lexer, mode: &Mode) -> Self {
        let edges = mode.dfa.edges();
        let spaces: Vec<u8> = (0..=lexer.last_single_byte())
            .filter(|&byte| is_space(byte, lexer, mode))
            .collect();
        let beginnings = beginnings(lexer, mode, &edges, &spaces);
        let hazards = Hazards::new(&mode.dfa, &edges);

        let mut list = Vec::new();
        for members in related_bytes(&beginnings) {
            let mut family = Family::default();
            let mut states = Vec::new();
            for byte in members {
                let beginning = &beginnings[byte];
                family.first_bytes.push(byte as u8);
                family.terminals.extend(&beginning.terminals);
                states.extend(&beginning.states);
                if beginning.may_be_skipped {
                    family.skip_bytes.push(byte as u8);
                }
            }
            family.terminals.arrange();
            family.terminals.dedup();

            if let ([byte], &[state]) = (&family.first_bytes[..], &states[..]) {
                let is_whole = *byte <= lexer.last_single_byte().min(PAST_END - 1);
                let is_lone = is_whole && ends_plainly(state, lexer, mode, &edges);
                family.lone_byte = is_lone.then_some(*byte);
            }
            hazards.describe(&mut family, &graph::reachable(&edges, states));
            list.push(family);
        }

        Self {
            list,
            terminals: beginnings.into_iter().map(|it| it.terminals).collect(),
            spaces,
        }
    }

    /// The position of the family that has `terminal`.
    pub fn of(&self, terminal: TerminalId) -> Option<usize> {
        let mut list = self.list.iter();
        list.position(|family| family.terminals.contains(&terminal))
    }
}

impl Family {
    /// All the tokens of `mode` as one family.
    pub fn whole(lexer: &Lexer, mode: &Mode) -> Self {
        let begins_token = |&byte: &u8| !lexer.first_states(&mode.dfa, byte).is_empty();
        let mut family = Self {
            first_bytes: (0..=255).filter(begins_token).collect(),
            ..Self::default()
        };

        let hazards = Hazards::new(&mode.dfa, &mode.dfa.edges());
        hazards.describe(&mut family, &vec![true; mode.dfa.len()]);
        family
    }
}

/// Whether a token certainly ends in `state`, and needs no look at anything else.
fn ends_plainly(state: usize, lexer: &Lexer, mode: &Mode, edges: &[Vec<usize>]) -> bool {
    let rule = mode.dfa.accept[state].map(|rule| &lexer.rules[rule]);
    edges[state].is_empty()
        && !mode.keywords.ends_in[state]
        && !lexer.looks_ahead(&mode.dfa, state)
        && rule.is_some_and(|rule| rule.scanner.is_none() && rule.terminal.is_some())
}

/// By byte. Nothing begins with one of `spaces`, which never reach a scanner.
fn beginnings(lexer: &Lexer, mode: &Mode, edges: &[Vec<usize>], spaces: &[u8]) -> Vec<Beginning> {
    let dfa = &mode.dfa;
    let mut beginnings: Vec<Beginning> = Vec::new();
    for byte in 0..=255 {
        let mut states = lexer.first_states(dfa, byte);
        states.retain(|_| !spaces.contains(&byte));
        if let Some(alike) = beginnings.iter().find(|it| it.states == states) {
            beginnings.push(alike.clone());
            continue;
        }

        let reached = graph::reachable(edges, states.iter().copied());
        let mut beginning = Beginning {
            states,
            ..Beginning::default()
        };
        for state in (0..dfa.len()).filter(|&state| reached[state]) {
            for &rule in &dfa.matches[state] {
                let terminal = lexer.rules[rule].terminal;
                beginning.terminals.extend(terminal);
                beginning.may_be_skipped |= terminal.is_none();
            }
        }
        beginnings.push(beginning);
    }

    for rule in mode.keywords.rules.iter().map(|&rule| &lexer.rules[rule]) {
        for byte in rule.first_bytes() {
            beginnings[usize::from(byte)]
                .terminals
                .extend(rule.terminal);
        }
    }
    for beginning in &mut beginnings {
        beginning.terminals.arrange();
        beginning.terminals.dedup();
    }
    beginnings
}

/// Whether dropping `byte` and starting afresh gives the same tokens as matching from it.
fn is_space(byte: u8, lexer: &Lexer, mode: &Mode) -> bool {
    let dfa = &mode.dfa;
    let state = dfa.step(START, byte.into());
    let is_skipped = dfa.accept[state].is_some_and(|rule| lexer.rules[rule].is_plain_skip());

    // Whatever continues the match must lead to where it would have led from the start.
    let restarts =
        |(&next, &fresh): (&usize, &usize)| next == DEAD || next == state && fresh == state;
    is_skipped
        && !mode.keywords.ends_in[state]
        && !lexer.looks_ahead(dfa, state)
        && dfa.row(state).iter().zip(dfa.row(START)).all(restarts)
}

/// The bytes that begin anything, grouped so that two with the same states or a common terminal are
/// together.
fn related_bytes(beginnings: &[Beginning]) -> Vec<Vec<usize>> {
    let terminals = beginnings.iter().flat_map(|it| &it.terminals);
    let count = terminals.max().map_or(0, |last| last.index() + 1);

    let mut first_byte_of = vec![None; count];
    let mut links = vec![Vec::new(); beginnings.len()];
    for (byte, beginning) in beginnings.iter().enumerate() {
        if beginning.states.is_empty() {
            continue;
        }

        let alike = beginnings
            .iter()
            .position(|it| it.states == beginning.states);
        let mut relatives = Vec::from_iter(alike);
        for terminal in &beginning.terminals {
            relatives.push(*first_byte_of[terminal.index()].get_or_insert(byte));
        }
        for other in relatives {
            links[byte].push(other);
            links[other].push(byte);
        }
    }

    let mut groups = graph::components(&links).members;
    groups.retain(|members| !beginnings[members[0]].states.is_empty());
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

        let mut without_match = vec![Vec::new(); dfa.len()];
        for state in (0..dfa.len()).filter(|&state| after_match[state] && !accepts(state)) {
            without_match[state].clone_from(&edges[state]);
        }
        Self {
            cyclic: graph::components(edges).cyclic,
            strays: graph::components(&without_match).cyclic,
        }
    }

    /// Notes in `family` those of the hazards that its scanner can reach.
    fn describe(&self, family: &mut Family, reached: &[bool]) {
        for state in (0..reached.len()).filter(|&state| reached[state]) {
            family.unbounded |= self.cyclic[state];
            family.rewinds_far |= self.strays[state];
        }
    }
}
