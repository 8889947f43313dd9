//! Sorting and ordered sets that are quick to compile.
//!
//! Every user builds this crate and the compiler. The standard sorts and `BTreeSet` are compiled
//! afresh for each type and closure, and would be over a quarter of the compiler's code. Here all
//! types share one standard sort, of positions.

use std::cmp::Ordering;
use std::ops::Deref;

/// Stable sorts of a slice. For `u32` and `usize`, whose code is compiled anyway, `sort_unstable`
/// runs faster.
pub trait Arrange<T> {
    /// Sorts the items.
    fn arrange(&mut self)
    where
        T: Ord;

    /// Sorts the items by `key`, which is called once for each.
    fn arrange_by<K: Ord>(&mut self, key: impl Fn(&T) -> K);
}

impl<T> Arrange<T> for [T] {
    fn arrange(&mut self)
    where
        T: Ord,
    {
        let order = sorted_positions(self.len(), &|one, other| self[one].cmp(&self[other]));
        permute(order, &mut |one, other| self.swap(one, other));
    }

    fn arrange_by<K: Ord>(&mut self, key: impl Fn(&T) -> K) {
        let mut keys = Vec::with_capacity(self.len());
        for item in &*self {
            keys.push(key(item));
        }

        let order = sorted_positions(keys.len(), &|one, other| keys[one].cmp(&keys[other]));
        permute(order, &mut |one, other| self.swap(one, other));
    }
}

fn sorted_positions(count: usize, compare: &dyn Fn(usize, usize) -> Ordering) -> Vec<usize> {
    let mut positions: Vec<_> = (0..count).collect();
    positions.sort_by(|&one, &other| compare(one, other));
    positions
}

/// Brings the item at `order[position]` to each position, one cycle after another.
fn permute(mut order: Vec<usize>, swap: &mut dyn FnMut(usize, usize)) {
    for start in 0..order.len() {
        let mut position = start;
        loop {
            // A position that is done points at itself, so no cycle is followed twice.
            let source = std::mem::replace(&mut order[position], position);
            if source == start || source == position {
                break;
            }
            swap(position, source);
            position = source;
        }
    }
}

/// A set in a sorted vector. Inserting moves the later items, so collect a large one instead.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SortedSet<T>(Vec<T>);

impl<T: Ord> SortedSet<T> {
    /// The empty set.
    pub const fn new() -> Self {
        Self(Vec::new())
    }

    /// The set of just `item`.
    pub fn of(item: T) -> Self {
        Self(vec![item])
    }

    /// Whether `item` is in the set.
    pub fn contains(&self, item: &T) -> bool {
        self.0.binary_search(item).is_ok()
    }

    /// Adds `item`, and tells whether it is new.
    pub fn insert(&mut self, item: T) -> bool {
        let Err(position) = self.0.binary_search(&item) else {
            return false;
        };
        self.0.insert(position, item);
        true
    }

    /// Takes `item` out, if it is there.
    pub fn take(&mut self, item: &T) -> Option<T> {
        let position = self.0.binary_search(item).ok()?;
        Some(self.0.remove(position))
    }

    /// Takes out the least item.
    pub fn pop_first(&mut self) -> Option<T> {
        if self.0.is_empty() {
            None
        } else {
            Some(self.0.remove(0))
        }
    }
}

impl<T> Default for SortedSet<T> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<T> Deref for SortedSet<T> {
    type Target = [T];

    fn deref(&self) -> &[T] {
        &self.0
    }
}

impl<T: Ord> FromIterator<T> for SortedSet<T> {
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Self {
        let mut all = Vec::new();
        for item in items {
            all.push(item);
        }
        all.arrange();
        all.dedup();
        Self(all)
    }
}

impl<T: Ord> Extend<T> for SortedSet<T> {
    fn extend<I: IntoIterator<Item = T>>(&mut self, items: I) {
        for item in items {
            self.insert(item);
        }
    }
}

impl<T> IntoIterator for SortedSet<T> {
    type Item = T;
    type IntoIter = std::vec::IntoIter<T>;

    fn into_iter(self) -> Self::IntoIter {
        self.0.into_iter()
    }
}

impl<'a, T> IntoIterator for &'a SortedSet<T> {
    type Item = &'a T;
    type IntoIter = std::slice::Iter<'a, T>;

    fn into_iter(self) -> Self::IntoIter {
        self.0.iter()
    }
}
