//! The open nodes of a best-first search whose costs are small numbers.

/// Gives back the cheapest node first, and among equals the oldest.
#[derive(Default)]
pub(super) struct Frontier {
    /// By cost.
    buckets: Vec<Bucket>,
    /// No cheaper bucket has a node left.
    cheapest: usize,
}

#[derive(Clone, Default)]
struct Bucket {
    nodes: Vec<usize>,
    /// How many of them have been given back.
    taken: usize,
}

impl Frontier {
    pub fn push(&mut self, cost: u32, node: usize) {
        let cost = cost as usize;
        if self.buckets.len() <= cost {
            self.buckets.resize(cost + 1, Bucket::default());
        }

        self.buckets[cost].nodes.push(node);
        if cost < self.cheapest {
            self.cheapest = cost;
        }
    }

    pub fn pop(&mut self) -> Option<usize> {
        while self.cheapest < self.buckets.len() {
            let Bucket { nodes, taken } = &mut self.buckets[self.cheapest];
            if *taken < nodes.len() {
                *taken += 1;
                return Some(nodes[*taken - 1]);
            }
            self.cheapest += 1;
        }
        None
    }
}

/// Counts visits to nodes, which are known by a fingerprint. A collision could only hide an
/// example.
#[derive(Default)]
pub(super) struct Visits(std::collections::HashMap<u64, u8>);

impl Visits {
    /// Notes a visit, and says whether it is among the first `limit`.
    pub fn admit(&mut self, fingerprint: u64, limit: u8) -> bool {
        self.count(fingerprint) <= limit
    }

    /// Notes a visit, and says how many there have been.
    pub fn count(&mut self, fingerprint: u64) -> u8 {
        let count = self.0.entry(fingerprint).or_insert(0);
        *count = count.saturating_add(1);
        *count
    }
}

/// Folds a number into a fingerprint.
#[inline(always)]
pub(super) fn mix(fingerprint: u64, value: u64) -> u64 {
    let spread = (fingerprint ^ value)
        .wrapping_add(1)
        .wrapping_mul(0x9e37_79b9_7f4a_7c15);
    (spread ^ (spread >> 29)).wrapping_mul(0xbf58_476d_1ce4_e5b9)
}
