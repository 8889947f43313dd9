//! Groups the units of the input (code points or bytes) into classes that no pattern tells apart.
//!
//! With the patterns `[a-z]+` and `[0-9a-f]+` there are four classes: `0-9`, `a-f`, `g-z`, and
//! everything else. An automaton then needs four columns, and not one for each code point.

/// Sorted, disjoint, inclusive ranges of units.
pub type UnitSet = Vec<(u32, u32)>;

/// A partition of the units. Classes are numbered in order of their least unit.
#[derive(Clone, Debug)]
pub struct Alphabet {
    /// The first unit and the class of each range, ascending from 0. Neighbours differ in class.
    pub ranges: Vec<(u32, usize)>,
    /// The number of classes.
    pub len: usize,
    /// The classes that hold a unit from 0x80 on. A Unicode class has hundreds of ranges but few of
    /// these.
    pub classes_beyond_ascii: Vec<usize>,
}

/// Surrogates never occur in text, so they count as the code point before them. No class then holds
/// only surrogates.
const SURROGATES: std::ops::Range<u32> = 0xD800..0xE000;

/// What last happened to a class while sets refine the partition.
#[derive(Clone, Copy, Default)]
struct LastSplit {
    /// The set that split it.
    by: Option<usize>,
    /// The new class, which took the units that it shares with that set.
    into: usize,
}

impl Alphabet {
    /// The coarsest partition of the units up to `last` that respects `sets`, and the classes that
    /// make up each set.
    pub(super) fn new(sets: &[UnitSet], last: u32) -> (Self, Vec<Vec<usize>>) {
        // No set begins or ends inside a piece, so pieces can stand for their units.
        let starts = piece_starts(sets, last);
        let pieces_of: Vec<Vec<usize>> = sets.iter().map(|set| pieces_in(set, &starts)).collect();

        // All pieces start in one class, and each set splits every class that it touches.
        let mut label_of = vec![0; starts.len()];
        let mut splits = vec![LastSplit::default()];
        for (set, pieces) in pieces_of.iter().enumerate() {
            for &piece in pieces {
                let label = label_of[piece];
                if splits[label].by != Some(set) {
                    splits[label] = LastSplit {
                        by: Some(set),
                        into: splits.len(),
                    };
                    splits.push(LastSplit::default());
                }
                label_of[piece] = splits[label].into;
            }
        }

        // Splitting leaves some labels unused, and the rest in no order.
        let mut class_of_label = vec![None; splits.len()];
        let labelled = starts.iter().copied().zip(label_of.iter().copied());
        let alphabet = Self::numbered(labelled, &mut class_of_label);

        let mut classes_of = Vec::new();
        let mut last_seen_in = vec![None; alphabet.len];
        for (set, pieces) in pieces_of.iter().enumerate() {
            let mut classes = Vec::new();
            for &piece in pieces {
                let class = class_of_label[label_of[piece]].expect("every piece has a class");
                if last_seen_in[class].replace(set) != Some(set) {
                    classes.push(class);
                }
            }
            classes_of.push(classes);
        }
        (alphabet, classes_of)
    }

    /// The alphabet in which ranges with equal labels share a class. `class_of_label` receives the
    /// class of each label.
    pub(super) fn numbered(
        labelled: impl Iterator<Item = (u32, usize)>,
        class_of_label: &mut [Option<usize>],
    ) -> Self {
        let mut alphabet = Self {
            ranges: Vec::new(),
            len: 0,
            classes_beyond_ascii: Vec::new(),
        };
        let mut previous = None;
        for (start, label) in labelled {
            let class = *class_of_label[label].get_or_insert(alphabet.len);
            alphabet.len = alphabet.len.max(class + 1);
            if previous.replace(class) != Some(class) {
                alphabet.ranges.push((start, class));
            }
        }

        debug_assert!(matches!(alphabet.ranges.first(), Some((0, 0))));
        let mut is_beyond = vec![false; alphabet.len];
        for &(_, class) in alphabet.ranges_from(0x80) {
            is_beyond[class] = true;
        }
        alphabet.classes_beyond_ascii = (0..alphabet.len).filter(|&it| is_beyond[it]).collect();
        alphabet
    }

    /// The class of `unit`.
    pub fn class(&self, unit: u32) -> usize {
        let (_, class) = self.ranges_from(unit)[0];
        class
    }

    /// The ranges that hold the units from `first` on.
    pub fn ranges_from(&self, first: u32) -> &[(u32, usize)] {
        let after = self.ranges.partition_point(|&(start, _)| start <= first);
        &self.ranges[after - 1..]
    }
}

/// Cuts the units up to `last` wherever one of `sets` begins or ends, and returns the first unit of
/// each piece.
fn piece_starts(sets: &[UnitSet], last: u32) -> Vec<u32> {
    let mut starts = vec![0];
    for &(low, high) in sets.iter().flatten() {
        starts.push(low);
        if SURROGATES.contains(&(high + 1)) {
            starts.push(SURROGATES.end);
        } else {
            starts.push(high + 1);
        }
    }

    starts.sort_unstable();
    starts.dedup();
    starts.retain(|&start| start <= last);
    starts
}

/// The pieces that make up `set`, ascending.
fn pieces_in(set: &UnitSet, starts: &[u32]) -> Vec<usize> {
    let least = set.first().map_or(0, |&(low, _)| low);
    let mut piece = starts.partition_point(|&start| start < least);

    let mut pieces = Vec::new();
    for &(low, high) in set {
        while piece < starts.len() && starts[piece] <= high {
            if starts[piece] >= low {
                pieces.push(piece);
            }
            piece += 1;
        }
    }
    pieces
}
