//! Writes the tables that the runtime's `Lexicon` reads. Its source describes the layout.

use super::{LexRule, Lexer, Mode, ModeChange};

/// The terminal of a rule whose text is skipped.
const SKIP: u32 = u32::MAX - 1;

impl Lexer {
    /// The tables of every mode.
    pub fn encode(&self) -> Vec<u8> {
        let mut table = Vec::new();
        for word in [self.bytes.into(), self.rules.len(), self.modes.len()] {
            put_u32(&mut table, word);
        }

        for rule in &self.rules {
            let terminal = rule.terminal.map_or(SKIP, |terminal| terminal.0);
            table.extend(terminal.to_le_bytes());
            put_u16(&mut table, rule.encoded_mode_change());
            put_u16(&mut table, rule.scanner.map_or(0, |scanner| scanner + 1));
        }

        // The offsets of all modes come before the first of them.
        let modes: Vec<_> = self
            .modes
            .iter()
            .map(|mode| self.encode_mode(mode))
            .collect();
        let mut offset = table.len() + 4 * modes.len();
        for mode in &modes {
            put_u32(&mut table, offset);
            offset += mode.len();
        }
        table.extend(modes.concat());
        table
    }

    fn encode_mode(&self, Mode { dfa, keywords }: &Mode) -> Vec<u8> {
        let beyond_ascii = if self.bytes {
            &[]
        } else {
            dfa.alphabet.ranges_from(0x80)
        };
        let keyword_table = keywords.encode(self);

        let mut table = Vec::new();
        put_u32(&mut table, dfa.alphabet.len);
        put_u32(&mut table, dfa.len());
        put_u32(&mut table, beyond_ascii.len());
        put_u32(&mut table, keyword_table.len());

        // Classes are numbered by their least unit, so those of the first 256 units fit a byte.
        table.extend((0..256).map(|unit| dfa.alphabet.class(unit) as u8));
        for &(start, class) in beyond_ascii {
            put_u32(&mut table, start as usize);
            put_u16(&mut table, class);
        }

        // A state that accepts nothing names its nearest rule, which tells an error what token
        // was left unfinished.
        for (state, nearest) in dfa.nearest(&|_| true).into_iter().enumerate() {
            let accepts = dfa.accept[state].is_some();
            let ends_keyword = keywords.ends_in[state];
            debug_assert!(accepts || !ends_keyword, "a pattern matches each keyword");

            put_u16(&mut table, usize::from(accepts) + usize::from(ends_keyword));
            put_u16(&mut table, nearest.map_or(0, |way| way.rule));
            for &target in dfa.row(state) {
                put_u16(&mut table, target);
            }
        }

        table.extend(keyword_table);
        table
    }
}

impl LexRule {
    /// Its move between modes, as the runtime's `Change::decode` reads it.
    pub(crate) fn encoded_mode_change(&self) -> usize {
        match self.mode_change {
            None => 0,
            Some(ModeChange::Pop) => 1,
            Some(ModeChange::Push(mode)) => 2 + mode,
        }
    }
}

fn put_u16(table: &mut Vec<u8>, value: usize) {
    table.extend((value as u16).to_le_bytes());
}

fn put_u32(table: &mut Vec<u8>, value: usize) {
    table.extend((value as u32).to_le_bytes());
}
