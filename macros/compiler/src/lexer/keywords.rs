//! Takes out of the automaton the literals that a pattern also matches, and hashes them.
//!
//! The automaton accepts such a text anyway, so the token's length stays the same and only its rule
//! must be looked up.

use super::{Dfa, Lexer};
use sentential_analysis::graph;
use sentential_analysis::sorted::Arrange;

/// The size of an entry of the table.
const ENTRY_SIZE: usize = 32;
/// How many keys may be hashed in search of a multiplier.
const SEARCH_BUDGET: usize = 20_000;

/// The keywords of one mode.
#[derive(Clone, Debug)]
pub(crate) struct Keywords {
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

    let text = |rule: usize| lexer.rules[rule].literal().unwrap_or_default();
    let mut by_text: Vec<(Vec<u8>, usize)> = literals
        .iter()
        .map(|&rule| (text(rule).to_ascii_lowercase(), rule))
        .collect();
    by_text.arrange();
    let mut chosen = Vec::new();
    for alike in by_text.chunk_by(|a, b| a.0 == b.0) {
        for &(_, index) in alike {
            let rule = &lexer.rules[index];
            let has_rival = alike.iter().any(|&(_, other)| {
                other != index
                    && (rule.ignore_case
                        || lexer.rules[other].ignore_case
                        || text(other) == text(index))
            });
            let beats_a_pattern = |&state: &usize| {
                endless[state]
                    && of_patterns.accept[state]
                        .is_some_and(|host| lexer.rules[host].rank() < rule.rank())
            };
            if !has_rival
                && rule.terminal.is_some()
                && rule.scanner.is_none()
                && of_patterns
                    .run(&lexer.units(text(index)), rule.ignore_case)
                    .iter()
                    .all(beats_a_pattern)
            {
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
            for state in dfa.run(
                &lexer.units(rule.literal().unwrap_or_default()),
                rule.ignore_case,
            ) {
                ends_in[state] = true;
            }
        }
        Self { rules, ends_in }
    }

    /// The rule of the keyword that `text` is.
    pub(super) fn find(&self, text: &[u8], lexer: &Lexer) -> Option<usize> {
        self.rules.iter().copied().find(|&rule| {
            let rule = &lexer.rules[rule];
            rule.literal().is_some_and(|word| {
                word == text || rule.ignore_case && word.eq_ignore_ascii_case(text)
            })
        })
    }

    /// The table that the runtime's `Keywords` reads, and describes.
    pub(super) fn encode(&self, lexer: &Lexer) -> Vec<u8> {
        let rules: Vec<_> = self.rules.iter().map(|&rule| &lexer.rules[rule]).collect();
        let texts: Vec<&[u8]> = rules
            .iter()
            .map(|rule| rule.literal().unwrap_or_default())
            .collect();
        let folds = rules.iter().any(|rule| rule.ignore_case);
        let keys: Vec<u64> = texts
            .iter()
            .map(|text| head(text, |byte| if folds { byte | 0x20 } else { byte }))
            .collect();
        let hash = Hash::search(&keys);

        let mut slots = vec![0u16; 1 << hash.bits];
        let (mut entries, mut tails) = (vec![0; ENTRY_SIZE], Vec::new());
        for (index, (rule, text)) in rules.iter().zip(&texts).enumerate() {
            let case_bit = |byte: u8| {
                if rule.ignore_case && byte.is_ascii_alphabetic() {
                    0x20
                } else {
                    0
                }
            };
            let next = std::mem::replace(&mut slots[hash.slot(keys[index])], index as u16 + 1);
            entries.extend(head(text, |byte| byte | case_bit(byte)).to_le_bytes());
            entries.extend(head(text, case_bit).to_le_bytes());
            for word in [
                text.len() as u32,
                rule.terminal.map_or(0, |terminal| terminal.0),
                tails.len() as u32,
            ] {
                entries.extend(word.to_le_bytes());
            }
            entries.extend((self.rules[index] as u16).to_le_bytes());
            entries.extend(next.to_le_bytes());
            tails.extend(
                text.iter()
                    .skip(8)
                    .flat_map(|&byte| [byte | case_bit(byte), case_bit(byte)]),
            );
        }
        let mut table = hash.multiplier.to_le_bytes().to_vec();
        table.extend([hash.bits, folds.into(), (hash.collisions > 0).into(), 0]);
        table.extend((entries.len() as u32).to_le_bytes());
        table.extend(slots.iter().flat_map(|slot| slot.to_le_bytes()));
        [table, entries, tails].concat()
    }
}

/// The first eight bytes of `text`, each changed by `change`, as a little-endian number.
fn head(text: &[u8], change: impl Fn(u8) -> u8) -> u64 {
    text.iter()
        .take(8)
        .rev()
        .fold(0, |word, &byte| word << 8 | u64::from(change(byte)))
}

/// A multiply-shift hash (Dietzfelbinger and others, 1997).
struct Hash {
    multiplier: u64,
    bits: u8,
    collisions: usize,
}

impl Hash {
    /// The best of a bounded number of multipliers. For up to some fifty keys that is a perfect
    /// one.
    fn search(keys: &[u64]) -> Self {
        let bits = (keys.len().max(1) * 4).next_power_of_two().ilog2() as u8;
        let mut best = Self {
            multiplier: 0,
            bits,
            collisions: usize::MAX,
        };
        let mut taken_in = vec![0; 1 << bits];
        let mut multiplier = 0x9E37_79B9_7F4A_7C15_u64;
        for round in 1..=1 + SEARCH_BUDGET / (keys.len() + 1) {
            let mut hash = Self {
                multiplier,
                bits,
                collisions: 0,
            };
            for &key in keys {
                hash.collisions +=
                    usize::from(std::mem::replace(&mut taken_in[hash.slot(key)], round) == round);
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
