//! Writes the lexer's tables, in the layout of `sentential_format::lexicon`.

use super::{LexRule, Lexer, Mode, ModeChange};
use crate::language::{GapCondition, Layout, StateKind, Twin};
use sentential_analysis::TerminalId;
use sentential_format::lexicon::{
    SKIP, change, flag, header, layout, lists, mode, range, row, rule, terminal,
};
use std::collections::HashMap;

impl Lexer {
    /// The tables of every mode.
    pub fn encode(&self) -> Vec<u8> {
        let mut tables = LexiconWriter::default();
        tables.reserve(header::MODES + 4 * self.modes.len());
        tables.set(header::FLAGS, self.flags() as usize);

        let rules = tables.reserve(self.rules.len() * rule::SIZE);
        tables.set(header::RULES, rules);
        for index in 0..self.rules.len() {
            self.encode_rule(index, rules + index * rule::SIZE, &mut tables);
        }

        if self.is_guided() {
            self.encode_terminals(&mut tables);
        }
        for (index, mode) in self.modes.iter().enumerate() {
            let record = self.encode_mode(mode, &mut tables);
            tables.set(header::MODES + 4 * index, record);
            self.encode_guidance(index, record, &mut tables);
        }
        tables.bytes
    }

    fn flags(&self) -> u32 {
        let changes_mode = |rule: &&LexRule| rule.mode_change.is_some();
        let mut modal = self.rules.iter().filter(changes_mode);
        bits(&[
            (flag::BYTES, self.bytes),
            (flag::GUIDED, self.is_guided()),
            (flag::CONTEXTUAL, self.contextual),
            (flag::TOUCHING, self.has_touching_tokens()),
            (flag::INDENTATION, !self.layouts().is_empty()),
            (flag::MARKS, self.has_marks),
            (flag::MODAL, modal.clone().next().is_some()),
            (flag::MODAL_SKIPS, modal.any(|it| it.terminal.is_none())),
        ])
    }

    fn encode_rule(&self, index: usize, record: usize, tables: &mut LexiconWriter) {
        let it = &self.rules[index];
        let terminal = it.terminal.map_or(SKIP, |terminal| terminal.0);
        let flags = bits(&[
            (rule::IS_LITERAL, it.literal().is_some()),
            (rule::ENDS_IN_WORD, self.ends_in_word(it)),
            (rule::IS_RESERVED, it.is_reserved()),
            (rule::IS_EXCEPTION, it.is_exception),
        ]);
        tables.set(record + rule::TERMINAL, terminal as usize);
        tables.set_short(record + rule::CHANGE, encoded_mode_change(it));
        tables.set_short(record + rule::SCANNER, it.scanner.map_or(0, |it| it + 1));
        tables.set(record + rule::PRIORITY, it.priority as u32 as usize);
        tables.set(record + rule::FLAGS, flags as usize);

        let mut exceptions = Vec::new();
        if !it.exceptions.is_empty() {
            exceptions.extend((0..self.rules.len()).filter(|&word| it.excepts(&self.rules[word])));
        }
        tables.set_list(record + rule::EXCEPTIONS, exceptions);

        let mut bounds = Vec::new();
        for &(low, high) in self.not_before.get(&index).into_iter().flatten() {
            bounds.extend([low as usize, high as usize + 1]);
        }
        tables.set_list(record + rule::NOT_BEFORE, bounds);
    }

    fn encode_terminals(&self, tables: &mut LexiconWriter) {
        let count = self.terminal_count();
        let records = tables.reserve(count * terminal::SIZE);
        let record = |of: TerminalId| records + of.index() * terminal::SIZE;
        tables.set(header::TERMINALS, records);
        tables.set(header::TERMINAL_COUNT, count);

        // The twins of one token form a chain that starts at it.
        let twins = self.twins();
        for (index, twin) in twins.iter().enumerate() {
            let earlier = twins[..index]
                .iter()
                .rfind(|it| it.original == twin.original);
            let last = earlier.map_or(twin.original, |earlier| earlier.terminal);
            tables.set(record(last) + terminal::TWIN, twin.terminal.index());
            tables.set(
                record(twin.terminal) + terminal::ORIGINAL,
                twin.original.index(),
            );
        }

        for &(token, part) in self.layouts() {
            let part = match part {
                Layout::Newline => layout::NEWLINE,
                Layout::Indent => layout::INDENT,
                Layout::Dedent => layout::DEDENT,
                Layout::Open => layout::OPEN,
                Layout::Close => layout::CLOSE,
            };
            tables.set(record(token) + terminal::LAYOUT, part as usize);
        }

        for variant in &self.variants {
            let field = match variant.condition {
                GapCondition::Touching => terminal::TOUCHING,
                GapCondition::SameLine => terminal::SAME_LINE,
            };
            tables.set(record(variant.base) + field, variant.terminal.index());
            tables.set(
                record(variant.terminal) + terminal::BASE,
                variant.base.index(),
            );
        }
    }

    /// The tokens that `indentation` knows.
    fn layouts(&self) -> &[(TerminalId, Layout)] {
        match self.state.as_ref().map(|state| &state.kind) {
            Some(StateKind::Indentation(layouts)) => layouts,
            _ => &[],
        }
    }

    /// The tokens that have the pattern of another.
    pub fn twins(&self) -> &[Twin] {
        &self.twins
    }

    /// Writes what every lexer needs of a mode, and returns where that is.
    fn encode_mode(&self, Mode { dfa, keywords, .. }: &Mode, tables: &mut LexiconWriter) -> usize {
        let ranges = if self.bytes {
            &[]
        } else {
            dfa.alphabet.ranges_from(0x80)
        };
        let hashed = self.encode_keywords(&keywords.rules);

        let record = tables.reserve(mode::CLASSES);
        tables.set(record + mode::CLASS_COUNT, dfa.alphabet.len);
        tables.set(record + mode::STATE_COUNT, dfa.len());
        tables.set(record + mode::RANGE_COUNT, ranges.len());
        tables.set(record + mode::KEYWORDS_SIZE, hashed.len());

        // Classes are numbered by their least unit, so these fit.
        let classes = (0..256).map(|unit| dfa.alphabet.class(unit) as u8);
        tables.bytes.extend(classes);
        for &(start, class) in ranges {
            let at = tables.reserve(range::SIZE);
            tables.set(at + range::START, start as usize);
            tables.set_short(at + range::CLASS, class);
        }

        let goals = dfa.nearest(&|_| true);
        let skips = dfa.nearest(&|rule| self.rules[rule].terminal.is_none());
        for state in 0..dfa.len() {
            let flags = bits(&[
                (row::ACCEPTS as u32, dfa.accept[state].is_some()),
                (row::MAY_BE_KEYWORD as u32, keywords.ends_in[state]),
                (row::LOOKS_AHEAD as u32, self.looks_ahead(dfa, state)),
                (row::MAY_BE_SKIPPED as u32, skips[state].is_some()),
            ]);
            let at = tables.reserve(2 * row::NEXT);
            tables.set_short(at + 2 * row::FLAGS, flags as usize);
            tables.set_short(at + 2 * row::GOAL, goals[state].map_or(0, |way| way.rule));
            for &target in dfa.row(state) {
                tables.bytes.extend((target as u16).to_le_bytes());
            }
        }

        tables.bytes.extend(hashed);
        record
    }

    /// Writes what a mode needs where the longest match alone does not tell the token.
    fn encode_guidance(&self, index: usize, record: usize, tables: &mut LexiconWriter) {
        let Mode { dfa, .. } = &self.modes[index];
        let rules = self.rules.iter().filter(|rule| rule.mode == index);
        let longest = rules.clone().map(|rule| rule.text().len()).max();
        tables.set(record + mode::LONGEST_LITERAL, longest.unwrap_or(0));
        tables.set(record + mode::ALL_TOUCH, self.all_touch(index).into());

        let mut yielded = 0_u64;
        for &space in &self.modes[index].yielded_spaces {
            yielded |= 1 << space;
        }
        tables.put(record + mode::YIELDED_SPACES, &yielded.to_le_bytes());

        if self.contextual || !self.not_before.is_empty() {
            let records = tables.reserve(dfa.len() * lists::SIZE);
            tables.set(record + mode::LISTS, records);
            for (state, alive) in dfa.alive().into_iter().enumerate() {
                let at = records + state * lists::SIZE;
                tables.set_list(at + lists::MATCHES, dfa.matches[state].clone());
                tables.set_list(at + lists::ALIVE, alive);
            }
        }

        if self.is_guided() && self.is_modal() {
            let mut changes = vec![change::STAY; self.terminal_count()];
            for rule in rules {
                if let Some(terminal) = rule.terminal {
                    changes[terminal.index()] = encoded_mode_change(rule);
                }
            }
            for twin in self.twins() {
                changes[twin.terminal.index()] = changes[twin.original.index()];
            }
            tables.set_list(record + mode::CHANGES, changes);
        }
    }

    /// One more than the greatest terminal that the lexer knows.
    fn terminal_count(&self) -> usize {
        let of_rules = self.rules.iter().filter_map(|rule| rule.terminal);
        let variants = self.variants.iter().map(|variant| variant.terminal);
        let twins = self.twins().iter().map(|twin| twin.terminal);
        let layouts = self.layouts().iter().map(|&(terminal, _)| terminal);
        let all = of_rules.chain(variants).chain(twins).chain(layouts);
        all.max().map_or(1, |last| last.index() + 1)
    }
}

/// The move between modes of `rule`, as the tables hold it.
pub fn encoded_mode_change(rule: &LexRule) -> usize {
    match rule.mode_change {
        None => change::STAY,
        Some(ModeChange::Pop) => change::POP,
        Some(ModeChange::Push(mode)) => change::PUSH + mode,
    }
}

/// The union of those of `flags` that are on.
fn bits(flags: &[(u32, bool)]) -> u32 {
    let on = flags.iter().filter(|(_, is_on)| *is_on);
    on.fold(0, |all, (bit, _)| all | bit)
}

/// Bytes that grow record by record, and whose fields are filled in afterwards.
#[derive(Default)]
pub(super) struct LexiconWriter {
    pub bytes: Vec<u8>,
    /// Where each list is, so that equal ones are written once.
    lists: HashMap<Vec<usize>, usize>,
}

impl LexiconWriter {
    /// Adds `size` zeros, and returns where they start.
    pub fn reserve(&mut self, size: usize) -> usize {
        let start = self.bytes.len();
        self.bytes.resize(start + size, 0);
        start
    }

    pub fn put(&mut self, field: usize, bytes: &[u8]) {
        self.bytes[field..][..bytes.len()].copy_from_slice(bytes);
    }

    pub fn set(&mut self, field: usize, value: usize) {
        self.put(field, &(value as u32).to_le_bytes());
    }

    pub fn set_short(&mut self, field: usize, value: usize) {
        debug_assert!(u16::try_from(value).is_ok());
        self.put(field, &(value as u16).to_le_bytes());
    }

    /// Points `field` to a list of `items`.
    fn set_list(&mut self, field: usize, items: Vec<usize>) {
        let bytes = &mut self.bytes;
        let list = *self.lists.entry(items).or_insert_with_key(|items| {
            let start = bytes.len();
            for &word in [items.len()].iter().chain(items) {
                bytes.extend((word as u32).to_le_bytes());
            }
            start
        });
        self.set(field, list);
    }
}
