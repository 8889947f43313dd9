//! Short, natural texts for tokens, found by walking the automaton and checked by lexing them.

use super::dfa::Nearest;
use super::{DEAD, Dfa, Lexer, START};
use sentential_analysis::TerminalId;
use sentential_analysis::sorted::Arrange;

/// Characters in the order in which a person would pick them for an example.
const NATURAL: &[u8] = b"abcdefghijklmnopqrstuvwxyz1234567890ABCDEFGHIJKLMNOPQRSTUVWXYZ\
    _ \"'.-+*/#!$%&(),:;<=>?@[]^`{|}~\\\n\t\r";
/// How many texts of one token make generated input look natural.
pub const VARIETY: usize = 6;
/// How many walks may go into finding them.
const ATTEMPTS: u64 = 48;

impl Lexer {
    /// A short, natural text that lexes as `terminal`, in the first mode that has it. For a token
    /// with a `with` function, this is only the opening.
    pub fn sample(&self, terminal: TerminalId) -> Option<Vec<u8>> {
        self.rules_of(terminal)
            .find_map(|rule| self.texts(rule, 1).pop())
    }

    /// A few distinct texts that lex as `terminal`, the plainest first. A token with a `with`
    /// function has none.
    pub fn samples(&self, terminal: TerminalId) -> Vec<Vec<u8>> {
        let whole = self
            .rules_of(terminal)
            .find(|&rule| self.rules[rule].scanner.is_none());
        whole.map_or_else(Vec::new, |rule| self.texts(rule, VARIETY))
    }

    /// A short text that `mode` skips.
    pub fn separator(&self, mode: usize) -> Option<Vec<u8>> {
        if self.modes[mode].yielded_spaces.contains(&b' ') {
            return Some(b" ".to_vec());
        }

        let skips = |rule: usize| self.rules[rule].mode == mode && self.rules[rule].is_plain_skip();
        let space = [b" ", b"\n", b"\t"]
            .into_iter()
            .find(|space| self.winner(mode, *space).is_some_and(skips));
        space.map(|space| space.to_vec()).or_else(|| {
            (0..self.rules.len())
                .filter(|&rule| skips(rule))
                .find_map(|rule| self.texts(rule, 1).pop())
        })
    }

    fn rules_of(&self, terminal: TerminalId) -> impl Iterator<Item = usize> {
        let terminal = self.original(terminal);
        let mut rules: Vec<_> = (0..self.rules.len())
            .filter(|&rule| self.rules[rule].terminal == Some(terminal))
            .collect();
        rules.arrange_by(|&rule| self.rules[rule].mode);
        rules.into_iter()
    }

    /// The rule that takes the whole of `text`.
    fn winner(&self, mode: usize, text: &[u8]) -> Option<usize> {
        let mode = &self.modes[mode];
        let state = mode.dfa.run(&self.units(text), false)[0];
        let keyword = if mode.keywords.ends_in[state] {
            mode.keywords.find(text, self)
        } else {
            None
        };
        keyword.or(mode.dfa.accept[state])
    }

    /// Up to `count` texts that `rule` wins.
    pub fn texts(&self, index: usize, count: usize) -> Vec<Vec<u8>> {
        let rule = &self.rules[index];
        let mode = &self.modes[rule.mode];
        if let Some(text) = rule.literal()
            && (self.contextual
                || mode.keywords.rules.binary_search(&index).is_ok()
                || self.winner(rule.mode, text) == Some(index))
        {
            return vec![text.to_vec()];
        }

        // A walk may spell a keyword, or a text that another rule takes, so each is checked.
        let walker = Walker {
            dfa: &mode.dfa,
            nearest: mode.dfa.nearest(&|rule| rule == index),
            spellings: spellings(&mode.dfa, self),
        };
        let mut texts = Vec::new();
        let mut shared = Vec::new();
        for attempt in 0..ATTEMPTS {
            let text = self.text(&walker.walk(attempt));
            let Some(winner) = self.winner(rule.mode, &text) else {
                continue;
            };
            if texts.contains(&text) || shared.contains(&text) {
                continue;
            }

            if winner == index {
                texts.push(text);
            } else if self.contextual && !rule.excepts(&self.rules[winner]) {
                shared.push(text);
            }
            if texts.len() == count {
                break;
            }
        }

        // A contextual lexer gives these to the rule wherever their winner cannot come.
        if texts.is_empty() {
            shared.truncate(count);
            return shared;
        }
        texts
    }
}

/// A shortest text that leads to `goal`, in an automaton whose states are in breadth-first order.
pub fn text_reaching(goal: usize, dfa: &Dfa, lexer: &Lexer) -> Vec<u8> {
    // The earliest state with an edge to another is the nearest to the start.
    let mut parent = vec![DEAD; dfa.len()];
    for source in (START..goal).rev() {
        for &target in dfa.row(source) {
            parent[target] = source;
        }
    }

    let spellings = spellings(dfa, lexer);
    let mut units = Vec::new();
    let mut state = goal;
    while state != START {
        let row = dfa.row(parent[state]);
        let edge = spellings
            .iter()
            .find(|spelling| row[spelling.class] == state);
        units.extend(edge.map(|spelling| spelling.unit));
        state = parent[state];
    }
    units.reverse();
    lexer.text(&units)
}

/// A unit that an example can use for its class.
#[derive(Clone, Copy)]
struct Spelling {
    unit: u32,
    class: usize,
}

/// Units with their classes, the most natural first. Every class has one.
fn spellings(dfa: &Dfa, lexer: &Lexer) -> Vec<Spelling> {
    let beyond_ascii = "éα中".chars().map(u32::from).filter(|_| !lexer.bytes);
    let natural = NATURAL.iter().map(|&byte| byte.into()).chain(beyond_ascii);

    let mut spellings = Vec::new();
    let mut spelled = vec![false; dfa.alphabet.len];
    for unit in natural {
        let class = dfa.alphabet.class(unit);
        spelled[class] = true;
        spellings.push(Spelling { unit, class });
    }

    // Any other class makes do with its least unit.
    for &(unit, class) in &dfa.alphabet.ranges {
        if !spelled[class] {
            spelled[class] = true;
            spellings.push(Spelling { unit, class });
        }
    }
    spellings
}

/// Walks to the states that accept one rule.
struct Walker<'a> {
    dfa: &'a Dfa,
    nearest: Vec<Option<Nearest>>,
    spellings: Vec<Spelling>,
}

impl Walker<'_> {
    /// Attempt 0 goes straight, but puts one character between delimiters. Later ones first wander
    /// a little.
    fn walk(&self, attempt: u64) -> Vec<u32> {
        let is_straight = attempt == 0;
        let wander = if is_straight {
            0
        } else {
            (1 + attempt % 3 + attempt / 16) as usize
        };
        let mut wants_filling = is_straight;
        let mut random = attempt;

        let mut text = Vec::new();
        let mut state = START;
        while let Some(Nearest { distance, .. }) = self.nearest[state] {
            let mut options = Vec::new();
            if text.len() < wander {
                options = self.units_from(state, &|target| self.nearest[target].is_some());
                // Letters and digits come first, and are the least likely to upset a conversion.
                let is_plain = |unit: u32| unit < 0x80 && (unit as u8).is_ascii_alphanumeric();
                let plain = options.iter().take_while(|&&unit| is_plain(unit)).count();
                options.truncate(plain);
            } else if wants_filling && distance > 0 && state != START {
                options = self.units_from(state, &|target| target == state);
                wants_filling = options.is_empty();
            }

            if options.is_empty() {
                let is_closer = |way: Nearest| way.distance < distance;
                options =
                    self.units_from(state, &|target| self.nearest[target].is_some_and(is_closer));
            }
            if options.is_empty() {
                break;
            }

            random = scramble(random);
            let unit = if is_straight {
                options[0]
            } else {
                options[random as usize % options.len()]
            };
            text.push(unit);
            state = self.dfa.step(state, unit);
        }
        text
    }

    /// The units that lead from `state` to a `wanted` state, the most natural first.
    fn units_from(&self, state: usize, wanted: &dyn Fn(usize) -> bool) -> Vec<u32> {
        let row = self.dfa.row(state);
        self.spellings
            .iter()
            .filter(|spelling| wanted(row[spelling.class]))
            .map(|spelling| spelling.unit)
            .collect()
    }
}

/// One step of SplitMix64 (Steele, Lea and Flood, 2014).
pub(super) fn scramble(seed: u64) -> u64 {
    let mut value = seed.wrapping_add(0x9E37_79B9_7F4A_7C15);
    value = (value ^ value >> 30).wrapping_mul(0xBF58_476D_1CE4_E5B9);
    value = (value ^ value >> 27).wrapping_mul(0x94D0_49BB_1331_11EB);
    value ^ value >> 31
}
