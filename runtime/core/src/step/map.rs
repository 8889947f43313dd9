//! A small hash map, since `alloc` has none.

use alloc::{vec, vec::Vec};

/// Maps three words to one. Clearing it takes constant time.
#[derive(Default)]
pub(crate) struct Map {
    slots: Vec<Slot>,
    len: usize,
    /// Only slots with this stamp are in use.
    stamp: u64,
}

#[derive(Clone, Copy, Default)]
struct Slot {
    key: [u32; 3],
    value: u32,
    stamp: u64,
}

/// Folds `word` into `hash`.
#[inline(always)]
pub(crate) fn mix(hash: u64, word: u32) -> u64 {
    let product = (hash ^ word as u64)
        .wrapping_add(1)
        .wrapping_mul(0x9e37_79b9_7f4a_7c15);
    product ^ product >> 32
}

impl Map {
    pub fn len(&self) -> usize {
        self.len
    }

    pub fn clear(&mut self) {
        self.stamp += 1;
        self.len = 0;
    }

    pub fn get(&self, key: [u32; 3]) -> Option<u32> {
        if self.len == 0 {
            return None;
        }

        let slot = &self.slots[self.place(key)];
        if slot.stamp == self.stamp {
            Some(slot.value)
        } else {
            None
        }
    }

    /// Adds an entry, unless `key` has one already, whose value it then returns.
    pub fn add(&mut self, key: [u32; 3], value: u32) -> Option<u32> {
        if 2 * self.len >= self.slots.len() {
            self.grow();
        }

        let place = self.place(key);
        let slot = &mut self.slots[place];
        if slot.stamp == self.stamp {
            return Some(slot.value);
        }

        *slot = Slot {
            key,
            value,
            stamp: self.stamp,
        };
        self.len += 1;
        None
    }

    /// Changes the value of an entry that has been added.
    pub fn replace(&mut self, key: [u32; 3], value: u32) {
        let place = self.place(key);
        debug_assert!(self.slots[place].stamp == self.stamp);
        self.slots[place].value = value;
    }

    /// Adds a hash and a word as a member of a set, and tells whether they are new.
    pub fn is_new(&mut self, hash: u64, word: u32) -> bool {
        self.add([hash as u32, (hash >> 32) as u32, word], 0)
            .is_none()
    }

    /// The slot that holds `key`, or else the free one where it belongs. Half are always free.
    fn place(&self, key: [u32; 3]) -> usize {
        let mask = self.slots.len() - 1;
        let mut place = mix(mix((key[0] as u64) << 32, key[1]), key[2]) as usize & mask;
        loop {
            let slot = &self.slots[place];

            // Unoptimised, comparing whole arrays would call `memcmp`.
            if slot.stamp != self.stamp
                || slot.key[0] == key[0] && slot.key[1] == key[1] && slot.key[2] == key[2]
            {
                return place;
            }
            place = (place + 1) & mask;
        }
    }

    fn grow(&mut self) {
        let larger = vec![Slot::default(); (2 * self.slots.len()).max(32)];
        let old = core::mem::replace(&mut self.slots, larger);
        let stamp = self.stamp;

        self.clear();
        for slot in old {
            if slot.stamp == stamp {
                self.add(slot.key, slot.value);
            }
        }
    }
}
