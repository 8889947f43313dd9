//! Merges the states, and then the classes, that no input tells apart.
//!
//! This is Hopcroft's algorithm (1971) on the refinable partition of Valmari and Lehtinen (2008),
//! which never looks at edges into the dead state.

use super::alphabet::Alphabet;
use super::{DEAD, Dfa, START};
use sentential_analysis::sorted::Arrange;
use std::collections::BTreeMap;

/// The least automaton that accepts the same rules for the same texts.
pub(super) fn minimize(dfa: &Dfa) -> Dfa {
    // A state from which no token can be finished is as good as the dead one.
    let live: Vec<bool> = dfa.nearest(&|_| true).iter().map(Option::is_some).collect();
    let block_of = equivalent_states(dfa, &live);

    // The first state of each block stands for it, which keeps `DEAD` and `START` in place.
    let mut state_of_block = vec![DEAD; dfa.len()];
    let mut kept = vec![DEAD];
    for state in (START..dfa.len()).filter(|&state| live[state] || state == START) {
        if state_of_block[block_of[state]] == DEAD {
            state_of_block[block_of[state]] = kept.len();
            kept.push(state);
        }
    }

    let mut columns = vec![Vec::new(); dfa.alphabet.len];
    for &state in &kept {
        for (column, &target) in columns.iter_mut().zip(dfa.row(state)) {
            if live[target] {
                column.push(state_of_block[block_of[target]]);
            } else {
                column.push(DEAD);
            }
        }
    }

    // Classes with equal columns become one, which the first of them labels.
    let mut first_with = BTreeMap::new();
    let mut label_of = Vec::new();
    for (class, column) in columns.iter().enumerate() {
        label_of.push(*first_with.entry(column).or_insert(class));
    }
    let ranges = dfa.alphabet.ranges.iter();
    let labelled = ranges.map(|&(start, class)| (start, label_of[class]));
    let mut class_of_label = vec![None; columns.len()];
    let alphabet = Alphabet::numbered(labelled, &mut class_of_label);

    let mut next = vec![DEAD; kept.len() * alphabet.len];
    for (column, class) in columns.iter().zip(class_of_label) {
        let Some(class) = class else { continue };
        for (state, &target) in column.iter().enumerate() {
            next[state * alphabet.len + class] = target;
        }
    }
    Dfa {
        alphabet,
        next,
        accept: kept.iter().map(|&state| dfa.accept[state]).collect(),
        matches: kept
            .iter()
            .map(|&state| dfa.matches[state].clone())
            .collect(),
    }
}

/// The block of each state. Two live states share a block if they are equivalent.
fn equivalent_states(dfa: &Dfa, live: &[bool]) -> Vec<usize> {
    let mut incoming = vec![Vec::new(); dfa.len()];
    for state in 0..dfa.len() {
        for (class, &target) in dfa.row(state).iter().enumerate() {
            if live[target] {
                incoming[target].push((class, state));
            }
        }
    }

    // States start out alike if they match the same rules. Two of them are parted when one class
    // leads one into some block, the splitter, and the other not.
    let mut partition = Partition::new(&dfa.matches);
    let mut sources = vec![Vec::new(); dfa.alphabet.len];

    // A new block is the smaller half of its parent, so using each block once as a splitter is
    // enough.
    let mut splitter = 0;
    while let Some(block) = partition.blocks.get(splitter) {
        for &state in &partition.states[block.start..block.end] {
            for &(class, source) in &incoming[state] {
                sources[class].push(source);
            }
        }
        for sources in sources.iter_mut().filter(|sources| !sources.is_empty()) {
            partition.split(sources);
            sources.clear();
        }
        splitter += 1;
    }
    partition.block_of
}

/// States in blocks, which can be split in time that is linear in the smaller part.
struct Partition {
    /// Block by block.
    states: Vec<usize>,
    /// Where each state is in `states`.
    position: Vec<usize>,
    block_of: Vec<usize>,
    blocks: Vec<Block>,
}

/// A range of `states`, whose first `marked` are about to be split off.
#[derive(Clone, Copy)]
struct Block {
    start: usize,
    end: usize,
    marked: usize,
}

impl Partition {
    fn new(matches: &[Vec<usize>]) -> Self {
        let mut states: Vec<usize> = (0..matches.len()).collect();
        states.arrange_by(|&state| &matches[state]);

        let mut position = vec![0; states.len()];
        let mut block_of = vec![0; states.len()];
        let mut blocks = Vec::new();
        let mut start = 0;
        for members in states.chunk_by(|&a, &b| matches[a] == matches[b]) {
            for (offset, &state) in members.iter().enumerate() {
                position[state] = start + offset;
                block_of[state] = blocks.len();
            }
            blocks.push(Block {
                start,
                end: start + members.len(),
                marked: 0,
            });
            start += members.len();
        }

        Self {
            states,
            position,
            block_of,
            blocks,
        }
    }

    /// Parts the `chosen` states, which are distinct, from the others of their blocks.
    fn split(&mut self, chosen: &[usize]) {
        // Move each to the front of its block.
        for &state in chosen {
            let block = &mut self.blocks[self.block_of[state]];
            let from = self.position[state];
            let to = block.start + block.marked;
            debug_assert!(from >= to, "no state is chosen twice");

            block.marked += 1;
            self.states.swap(from, to);
            self.position[self.states[from]] = from;
            self.position[state] = to;
        }

        // Cut each front off. Its first state does that, and leaves nothing marked for the others.
        for &state in chosen {
            let old = self.block_of[state];
            let Block { start, end, marked } = self.blocks[old];
            self.blocks[old].marked = 0;
            if marked == 0 || marked == end - start {
                continue;
            }

            let front = Block {
                start,
                end: start + marked,
                marked: 0,
            };
            let back = Block {
                start: start + marked,
                end,
                marked: 0,
            };
            let (smaller, larger) = if marked * 2 <= end - start {
                (front, back)
            } else {
                (back, front)
            };

            self.blocks[old] = larger;
            for &moved in &self.states[smaller.start..smaller.end] {
                self.block_of[moved] = self.blocks.len();
            }
            self.blocks.push(smaller);
        }
    }
}
