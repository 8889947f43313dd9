//! Takes out of the automaton the literals that a pattern also matches, and hashes them.
//!
//! The automaton accepts such a text anyway, so the token's length stays the same and only its rule
//! must be looked up.

use super::encode::LexiconWriter;
use super::{Dfa, LexRule, Lexer};
use sentential_analysis::graph;
use sentential_analysis::sorted::Arrange;
use sentential_format::lexicon::entry;
use sentential_format::lexicon::keywords::{self as layout, CASE_BIT, HEAD_SIZE};

/// How many keys may be hashed in search of a multiplier.
const SEARCH_BUDGET: usize = 20_000;

/// The keywords of one mode.
#[derive(Clone, Debug)]
pub struct Keywords {
    /// Their rules, ascending. Each yields a terminal and has no scanner.
    pub rules: Vec<usize>,
    /// For each state, whether a keyword can end in it.
    pub ends_in: Vec<bool>,
}

/// Those of `literals` that can leave the automaton without changing a token or a diagnostic.
pub(super) fn choose(literals: &[usize], of_patterns: &Dfa, lexer: &Lexer) -> Vec<usize> {
    // Endlessly many texts reach these states, so the keywords cannot be all that a pattern there
    // matches.
    let edges = of_patterns.edges();
    let cyclic = graph::components(&edges).cyclic;
    let endless = graph::reachable(&edges, (0..edges.len()).filter(|&state| cyclic[state]));

    // The table is asked before the automaton's own rules, so a keyword must be the best of all.
    let gives_way = |pattern: &LexRule, rule: &LexRule| match rule.is_exception {
        true => lexer.contextual || pattern.excepts(rule),
        false => pattern.rank() < rule.rank(),
    };

    // Whether a contextual lexer skips a text depends on the tokens in the automaton. And its
    // scanners leave out patterns for running text, so they would never find a keyword in one.
    let alive = lexer.contextual.then(|| of_patterns.alive());
    let can_carry = |pattern: usize, rule: &LexRule| {
        alive.as_ref().is_none_or(|alive| {
            let runs_on = |byte| lexer.runs_on(of_patterns, alive, pattern, byte);
            lexer.rules[pattern].terminal.is_some() && !rule.first_bytes().into_iter().any(runs_on)
        })
    };
    let is_host = |state: usize, rule: &LexRule| {
        let patterns = &of_patterns.matches[state];
        endless[state]
            && !lexer.looks_ahead(of_patterns, state)
            && patterns.iter().any(|&it| can_carry(it, rule))
            && patterns.iter().all(|&it| gives_way(&lexer.rules[it], rule))
    };
    let beats_a_pattern = |rule: &LexRule| {
        let states = of_patterns.run(&lexer.units(rule.text()), rule.ignore_case);
        let may_be_spared = lexer.contextual && rule.text()[0].is_ascii_whitespace();
        !may_be_spared && states.iter().all(|&state| is_host(state, rule))
    };

    let mut by_text: Vec<(Vec<u8>, usize)> = literals
        .iter()
        .map(|&rule| (lexer.rules[rule].text().to_ascii_lowercase(), rule))
        .collect();
    by_text.arrange();

    let mut chosen = Vec::new();
    for alike in by_text.chunk_by(|(a, _), (b, _)| a == b) {
        for &(_, index) in alike {
            let rule = &lexer.rules[index];

            // Two literals that match one text stay in the automaton, which ranks them.
            let shares_a_text = |other: &LexRule| {
                rule.ignore_case || other.ignore_case || other.text() == rule.text()
            };
            let has_rival = alike
                .iter()
                .any(|&(_, other)| other != index && shares_a_text(&lexer.rules[other]));

            let is_plain_token = rule.terminal.is_some() && rule.scanner.is_none();
            if !has_rival && is_plain_token && beats_a_pattern(rule) {
                chosen.push(index);
            }
        }
    }
    chosen.sort_unstable();
    chosen
}

impl Keywords {
    pub(super) fn new(rules: Vec<usize>, dfa: &Dfa, lexer: &Lexer) -> Self {
        let mut ends_in = vec![false; dfa.len()];
        for rule in rules.iter().map(|&rule| &lexer.rules[rule]) {
            for state in dfa.run(&lexer.units(rule.text()), rule.ignore_case) {
                ends_in[state] = true;
            }
        }
        Self { rules, ends_in }
    }

    /// The rule of the keyword that `text` is.
    pub(super) fn find(&self, text: &[u8], lexer: &Lexer) -> Option<usize> {
        self.rules.iter().copied().find(|&rule| {
            let rule = &lexer.rules[rule];
            rule.text() == text || rule.ignore_case && rule.text().eq_ignore_ascii_case(text)
        })
    }
}

impl Lexer {
    /// The hash table of the rules `keywords`.
    pub fn encode_keywords(&self, keywords: &[usize]) -> Vec<u8> {
        let rules: Vec<_> = keywords.iter().map(|&rule| &self.rules[rule]).collect();

        // If any keyword ignores case, so must the hash.
        let folds = rules.iter().any(|rule| rule.ignore_case);
        let fold = if folds { CASE_BIT } else { 0 };
        let keys: Vec<u64> = rules
            .iter()
            .map(|rule| head(rule.text(), |byte| byte | fold))
            .collect();
        let hash = KeywordHash::search(&keys);

        let mut table = LexiconWriter::default();
        table.reserve(layout::SLOTS + (2 << hash.bits));
        table.put(layout::MULTIPLIER, &hash.multiplier.to_le_bytes());
        table.put(layout::BITS, &[hash.bits]);
        table.put(layout::FOLDS, &[folds.into()]);
        table.put(layout::CHAINED, &[(hash.collisions > 0).into()]);
        table.set(layout::ENTRIES_SIZE, (1 + rules.len()) * entry::SIZE);

        // Entry 0 stands for no keyword. Those that share a slot are chained.
        table.reserve(entry::SIZE);
        let mut first_in_slot = vec![0; 1 << hash.bits];
        let mut tails = Vec::new();
        for (index, rule) in rules.iter().enumerate() {
            let text = rule.text();
            let terminal = rule.terminal.expect("a keyword is a token");
            let slot = hash.slot(keys[index]);
            let ignored_bit = |byte: u8| {
                if rule.ignore_case && byte.is_ascii_alphabetic() {
                    CASE_BIT
                } else {
                    0
                }
            };

            let record = table.reserve(entry::SIZE);
            let folded = head(text, |byte| byte | ignored_bit(byte));
            table.put(record + entry::HEAD, &folded.to_le_bytes());
            table.put(record + entry::CASE, &head(text, ignored_bit).to_le_bytes());
            table.set(record + entry::LENGTH, text.len());
            table.set(record + entry::TERMINAL, terminal.index());
            table.set(record + entry::TAIL, tails.len());
            table.set_short(record + entry::RULE, keywords[index]);
            table.set_short(record + entry::NEXT, first_in_slot[slot]);
            first_in_slot[slot] = index + 1;
            table.set_short(layout::SLOTS + 2 * slot, index + 1);

            for &byte in text.iter().skip(HEAD_SIZE) {
                tails.extend([byte | ignored_bit(byte), ignored_bit(byte)]);
            }
        }
        [table.bytes, tails].concat()
    }
}

/// The head of `text`, each byte changed by `change`, as a little-endian number.
fn head(text: &[u8], change: impl Fn(u8) -> u8) -> u64 {
    text.iter()
        .take(HEAD_SIZE)
        .rev()
        .fold(0, |word, &byte| word << 8 | u64::from(change(byte)))
}

/// A multiply-shift hash (Dietzfelbinger and others, 1997).
struct KeywordHash {
    multiplier: u64,
    /// The table has two to this power of slots.
    bits: u8,
    /// How many keys find their slot taken.
    collisions: usize,
}

impl KeywordHash {
    /// The best of a bounded number of multipliers. For up to some fifty keys that is a perfect
    /// one.
    fn search(keys: &[u64]) -> Self {
        let bits = (keys.len().max(1) * 4).next_power_of_two().ilog2() as u8;
        let mut best = Self {
            multiplier: 0,
            bits,
            collisions: usize::MAX,
        };

        // A slot holds the last round that took it, so no round has to clear the table.
        let mut taken_in = vec![0; 1 << bits];
        let mut multiplier = 0x9E37_79B9_7F4A_7C15_u64;
        for round in 1..=1 + SEARCH_BUDGET / (keys.len() + 1) {
            let mut hash = Self {
                multiplier,
                bits,
                collisions: 0,
            };
            for &key in keys {
                let slot = hash.slot(key);
                hash.collisions += usize::from(taken_in[slot] == round);
                taken_in[slot] = round;
            }

            if hash.collisions < best.collisions {
                best = hash;
            }
            if best.collisions == 0 {
                break;
            }
            multiplier = super::sample::scramble(multiplier) | 1;
        }
        best
    }

    fn slot(&self, key: u64) -> usize {
        (key.wrapping_mul(self.multiplier) >> (64 - self.bits)) as usize
    }
}
