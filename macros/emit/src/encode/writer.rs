//! Lays out words, and shares equal stretches of them.

use sentential_format::{
    Address, Header, ListAddress, PAGE, Record, RowAddress, TextAddress, Word,
};

/// The tables so far.
pub(super) struct Writer {
    words: Vec<u32>,
    /// A hash table of what is shared. It is our own since the standard one is slow unoptimised.
    shared: Vec<Stretch>,
    shared_count: usize,
    empty_page: u32,
}

/// Some words that have been written.
#[derive(Clone, Copy, Default)]
struct Stretch {
    hash: u32,
    /// 0 in a free slot.
    address: u32,
    length: usize,
}

/// One cell of a row, as it is stored.
#[derive(Clone, Copy)]
pub(super) struct RowCell {
    pub column: u32,
    pub word: u32,
}

impl RowCell {
    #[inline(always)]
    pub fn new(column: u32, value: impl Word) -> Self {
        Self {
            column,
            word: value.to_word(),
        }
    }
}

impl Writer {
    /// Leaves room for the header, and after it for `parser_words` of states or steps.
    pub fn new(parser_words: u32) -> Self {
        let mut writer = Self {
            words: vec![0; (Header::WORDS + parser_words) as usize],
            shared: vec![Stretch::default(); 256],
            shared_count: 0,
            empty_page: 0,
        };
        writer.empty_page = writer.share(&[0; PAGE as usize]);
        writer
    }

    /// The address of `count` words to [`fill`](Self::fill) later.
    pub fn reserve(&mut self, count: u32) -> u32 {
        let address = self.words.len();
        self.words.resize(address + count as usize, 0);
        address as u32
    }

    pub fn fill(&mut self, address: u32, record: impl Record) {
        record.write(&mut self.words[address as usize..]);
    }

    pub fn record<T: Record>(&mut self, record: T) -> Address {
        let mut words = vec![0; T::WORDS as usize];
        record.write(&mut words);
        Address(self.share(&words))
    }

    pub fn list<T: Record>(&mut self, items: &[T]) -> ListAddress<T> {
        let size = T::WORDS as usize;
        let mut words = vec![0; 1 + items.len() * size];
        words[0] = (items.len() * size) as u32;

        let mut index = 0;
        while index < items.len() {
            items[index].write(&mut words[1 + index * size..]);
            index += 1;
        }
        ListAddress::from_word(self.share(&words))
    }

    pub fn text(&mut self, bytes: &[u8]) -> TextAddress {
        let mut words = vec![bytes.len() as u32];
        for chunk in bytes.chunks(4) {
            let mut padded = [0; 4];
            padded[..chunk.len()].copy_from_slice(chunk);
            words.push(u32::from_le_bytes(padded));
        }
        TextAddress(self.share(&words))
    }

    /// A row of `width` words, which are 0 apart from `cells`. Those are sorted by column.
    pub fn row<T: Word>(&mut self, cells: &[RowCell], width: usize) -> RowAddress<T> {
        RowAddress::from_word(self.pages(cells, width))
    }

    fn pages(&mut self, mut cells: &[RowCell], width: usize) -> u32 {
        let mut pages = vec![self.empty_page; width.div_ceil(PAGE as usize)];
        while let [first, ..] = *cells {
            let index = first.column / PAGE;
            let mut page = [0; PAGE as usize];
            while let [cell, ref rest @ ..] = *cells
                && cell.column / PAGE == index
            {
                page[(cell.column % PAGE) as usize] = cell.word;
                cells = rest;
            }
            pages[index as usize] = self.share(&page);
        }
        self.share(&pages)
    }

    /// The address of a copy of `words`.
    fn share(&mut self, words: &[u32]) -> u32 {
        let hash = hash_of(words);
        let mask = self.shared.len() - 1;
        let mut slot = hash as usize & mask;
        while self.shared[slot].address != 0 {
            let old = self.shared[slot];
            if old.hash == hash && self.words[old.address as usize..][..old.length] == *words {
                return old.address;
            }
            slot = (slot + 1) & mask;
        }

        let address = self.words.len() as u32;
        self.words.extend_from_slice(words);
        self.shared[slot] = Stretch {
            hash,
            address,
            length: words.len(),
        };

        self.shared_count += 1;
        if 2 * self.shared_count > mask {
            self.grow();
        }
        address
    }

    fn grow(&mut self) {
        let mask = 4 * self.shared.len() - 1;
        for stretch in std::mem::replace(&mut self.shared, vec![Stretch::default(); mask + 1]) {
            if stretch.address != 0 {
                let mut slot = stretch.hash as usize & mask;
                while self.shared[slot].address != 0 {
                    slot = (slot + 1) & mask;
                }
                self.shared[slot] = stretch;
            }
        }
    }

    pub fn finish(mut self, header: Header) -> Vec<u8> {
        self.fill(Address::HEADER.0, header);

        // Unoptimised, a `while` loop is several times as fast as an iterator.
        let mut bytes = vec![[0; 4]; self.words.len()];
        let mut index = 0;
        while index < self.words.len() {
            bytes[index] = self.words[index].to_le_bytes();
            index += 1;
        }
        bytes.into_flattened()
    }
}

fn hash_of(mut words: &[u32]) -> u32 {
    let mut hash = words.len() as u64;
    while let [word, rest @ ..] = words {
        hash = (hash.rotate_right(7) ^ *word as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        words = rest;
    }
    (hash >> 32) as u32
}
