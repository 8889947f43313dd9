//! Lays out words, and shares equal runs of them.

const PAGE: usize = 16;

/// The tables so far.
pub(super) struct Writer {
    words: Vec<u32>,
    /// A hash table of the shared runs. It is our own since the standard one is slow unoptimised.
    runs: Vec<Run>,
    run_count: usize,
    empty_page: u32,
}

#[derive(Clone, Copy, Default)]
struct Run {
    hash: u32,
    /// 0 in a free slot.
    address: u32,
    length: usize,
}

impl Writer {
    /// Leaves room for a header, at address 0.
    pub fn new(header_size: usize) -> Self {
        let mut writer = Self {
            words: vec![0; header_size],
            runs: vec![Run::default(); 256],
            run_count: 0,
            empty_page: 0,
        };
        writer.empty_page = writer.share(&[0; PAGE]);
        writer
    }

    /// The address of `count` words to [`fill`](Self::fill) later.
    pub fn reserve(&mut self, count: usize) -> u32 {
        let address = self.words.len();
        self.words.resize(address + count, 0);
        address as u32
    }

    pub fn fill(&mut self, address: u32, words: &[u32]) {
        self.words[address as usize..][..words.len()].copy_from_slice(words);
    }

    /// The address of a copy of `words`.
    pub fn share(&mut self, words: &[u32]) -> u32 {
        let (mut hash, mut rest) = (words.len() as u64, words);
        while let [word, others @ ..] = rest {
            (hash, rest) = (
                (hash.rotate_right(7) ^ *word as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15),
                others,
            );
        }
        let (hash, mask) = ((hash >> 32) as u32, self.runs.len() - 1);
        let mut slot = hash as usize & mask;
        while self.runs[slot].address != 0 {
            let run = self.runs[slot];
            if run.hash == hash && self.words[run.address as usize..][..run.length] == *words {
                return run.address;
            }
            slot = (slot + 1) & mask;
        }
        let address = self.words.len() as u32;
        self.words.extend_from_slice(words);
        self.runs[slot] = Run {
            hash,
            address,
            length: words.len(),
        };
        self.run_count += 1;
        if 2 * self.run_count > mask {
            self.grow();
        }
        address
    }

    fn grow(&mut self) {
        let mask = 4 * self.runs.len() - 1;
        for run in std::mem::replace(&mut self.runs, vec![Run::default(); mask + 1]) {
            if run.address != 0 {
                let mut slot = run.hash as usize & mask;
                while self.runs[slot].address != 0 {
                    slot = (slot + 1) & mask;
                }
                self.runs[slot] = run;
            }
        }
    }

    pub fn list(&mut self, items: &[u32]) -> u32 {
        self.share(&[&[items.len() as u32], items].concat())
    }

    pub fn string(&mut self, bytes: &[u8]) -> u32 {
        let word = |chunk: &[u8]| {
            chunk
                .iter()
                .rev()
                .fold(0, |word, &byte| word << 8 | u32::from(byte))
        };
        self.share(
            &[bytes.len() as u32]
                .into_iter()
                .chain(bytes.chunks(4).map(word))
                .collect::<Vec<_>>(),
        )
    }

    /// A row of `width` words, which are 0 apart from `cells`. Those are sorted by column.
    pub fn row(&mut self, mut cells: &[(u32, u32)], width: usize) -> u32 {
        let mut pages = vec![self.empty_page; width.div_ceil(PAGE)];
        while let [(first, _), ..] = *cells {
            let (index, mut page) = (first as usize / PAGE, [0; PAGE]);
            while let [(column, word), ref rest @ ..] = *cells
                && column as usize / PAGE == index
            {
                (page[column as usize % PAGE], cells) = (word, rest);
            }
            pages[index] = self.share(&page);
        }
        self.share(&pages)
    }

    pub fn finish(self) -> Vec<u8> {
        let (mut bytes, mut index) = (vec![[0; 4]; self.words.len()], 0);
        while index < self.words.len() {
            bytes[index] = self.words[index].to_le_bytes();
            index += 1;
        }
        bytes.into_flattened()
    }
}
