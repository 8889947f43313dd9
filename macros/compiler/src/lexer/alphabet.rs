//! Groups the units of the input (code points or bytes) into classes that no pattern tells apart.

/// Sorted, disjoint, inclusive ranges of units.
pub(super) type UnitSet = Vec<(u32, u32)>;

/// A partition of the units. Classes are numbered in order of their least unit.
#[derive(Clone, Debug)]
pub(crate) struct Alphabet {
    /// The first unit and the class of each range, ascending from 0. Neighbours differ in class.
    pub ranges: Vec<(u32, usize)>,
    /// The number of classes.
    pub len: usize,
}

/// Surrogates never occur in text, so they count as the code point before them. No class then holds
/// only surrogates.
const SURROGATES: std::ops::Range<u32> = 0xD800..0xE000;

impl Alphabet {
    /// The coarsest partition of the units up to `last` that respects `sets`, and the classes that
    /// make up each set.
    pub(super) fn new(sets: &[UnitSet], last: u32) -> (Self, Vec<Vec<usize>>) {
        let after = |high: u32| {
            if SURROGATES.contains(&(high + 1)) {
                SURROGATES.end
            } else {
                high + 1
            }
        };
        let mut starts = vec![0];
        for &(low, high) in sets.iter().flatten() {
            starts.push(low);
            starts.push(after(high));
        }
        starts.sort_unstable();
        starts.dedup();
        starts.retain(|&start| start <= last);

        let mut class_of = vec![0; starts.len()];
        // For each class, the last set that split it and the class that took the common part.
        let mut split = vec![(usize::MAX, 0)];
        let mut covered = vec![Vec::new(); sets.len()];
        for (index, set) in sets.iter().enumerate() {
            let mut piece =
                starts.partition_point(|&start| set.first().is_some_and(|range| start < range.0));
            for &(low, high) in set {
                while piece < starts.len() && starts[piece] <= high {
                    if starts[piece] >= low {
                        let class = class_of[piece];
                        if split[class].0 != index {
                            split[class] = (index, split.len());
                            split.push((usize::MAX, 0));
                        }
                        class_of[piece] = split[class].1;
                        covered[index].push(piece);
                    }
                    piece += 1;
                }
            }
        }
        let alphabet = Self::numbered(
            starts.iter().copied().zip(class_of.iter().copied()),
            &mut vec![None; split.len()],
        );
        let mut number = vec![0; starts.len()];
        let mut range = 0;
        for (piece, &start) in starts.iter().enumerate() {
            range += usize::from(
                alphabet
                    .ranges
                    .get(range + 1)
                    .is_some_and(|next| next.0 == start),
            );
            number[piece] = alphabet.ranges[range].1;
        }
        for classes in &mut covered {
            let mut seen = vec![false; alphabet.len];
            classes.retain_mut(|piece| {
                *piece = number[*piece];
                !std::mem::replace(&mut seen[*piece], true)
            });
        }
        (alphabet, covered)
    }

    /// The alphabet in which ranges with equal labels share a class. `numbers` receives the class
    /// of each label.
    pub(super) fn numbered(
        labelled: impl Iterator<Item = (u32, usize)>,
        numbers: &mut [Option<usize>],
    ) -> Self {
        let mut alphabet = Self {
            ranges: Vec::new(),
            len: 0,
        };
        for (start, label) in labelled {
            let class = *numbers[label].get_or_insert(alphabet.len);
            alphabet.len = alphabet.len.max(class + 1);
            if alphabet.ranges.last().is_none_or(|last| last.1 != class) {
                alphabet.ranges.push((start, class));
            }
        }
        alphabet
    }

    /// The class of `unit`.
    pub fn class(&self, unit: u32) -> usize {
        self.ranges[self.ranges.partition_point(|range| range.0 <= unit) - 1].1
    }

    /// The ranges that hold the units from `first` on.
    pub fn ranges_from(&self, first: u32) -> &[(u32, usize)] {
        &self.ranges[self.ranges.partition_point(|range| range.0 <= first) - 1..]
    }
}
