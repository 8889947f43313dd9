//! A list in the tables.

use core::marker::PhantomData;
use sentential_format::Record;

/// Items that are read as they are asked for. As an iterator, it holds those not yet taken.
#[derive(Clone)]
pub(crate) struct List<T> {
    words: &'static [[u8; 4]],
    items: PhantomData<T>,
}

impl<T: Record> List<T> {
    const SIZE: usize = T::WORDS as usize;

    #[inline(always)]
    pub(super) fn new(words: &'static [[u8; 4]]) -> Self {
        Self {
            words,
            items: PhantomData,
        }
    }

    #[inline(always)]
    pub fn get(&self, index: usize) -> T {
        T::read(&self.words[index * Self::SIZE..])
    }

    #[inline(always)]
    pub fn len(&self) -> usize {
        self.words.len() / Self::SIZE
    }

    #[inline(always)]
    pub fn is_empty(&self) -> bool {
        self.words.is_empty()
    }

    /// The list without its first `count` items.
    pub fn after(&self, count: usize) -> Self {
        Self::new(&self.words[count * Self::SIZE..])
    }
}

impl<T: Record> Iterator for List<T> {
    type Item = T;

    #[inline(always)]
    fn next(&mut self) -> Option<T> {
        let (first, rest) = self.words.split_at_checked(Self::SIZE)?;
        self.words = rest;
        Some(T::read(first))
    }
}
