//! A finite automaton over tokens that takes just those runs of them which can be written down, so
//! that the plain lexer reads them back.
//!
//! ```text
//! token NUM = r"[0-9]+";
//! token FLOAT = r"[0-9]+\.[0-9]+";
//! ```
//!
//! The lexer ends a token only if no longer one matches. So after the `NUM` of `1.2`, its scan is
//! still **pending**: it runs on through the following text, and spoils the token if it ever
//! accepts. With nothing skipped that happens for any digits, and `NUM "." NUM` is refused. A state
//! of this automaton lists what can be pending, and in which modes, for every choice of texts.
//!
//! Between two tokens there may be one space, if that is skipped. In most languages a space ends
//! all that is pending, and then the automaton has just one state.

use super::example::skips_space;
use super::scene::Scene;
use crate::language::ModeChange;
use crate::lexer::{DEAD, START};
use sentential_analysis::TerminalId;
use sentential_analysis::sorted::SortedSet;
use std::collections::{HashMap, HashSet};

/// How much work may go into the automaton. What lies beyond counts as writable.
const BUDGET: usize = 150_000;
/// How deep modes are followed.
const MODE_DEPTH: usize = 6;
/// The state that takes everything, which stands for what is not followed.
const UNKNOWN: usize = usize::MAX;

/// A run of one mode's automaton.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Scan {
    mode: usize,
    state: usize,
}

/// Sorted, and with no scan that has nowhere to go.
type Pending = Vec<Scan>;

/// All that matters about the text so far.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Situation {
    /// The innermost last.
    modes: Vec<usize>,
    pending: Pending,
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct WriterState {
    /// Just after the last token. It is left empty if no token has to touch.
    touching: Vec<Situation>,
    /// After that, or after any gap.
    spaced: Vec<Situation>,
}

/// A way to write a token of a rule, and what is pending after it.
#[derive(Clone)]
struct Outcome {
    rule: usize,
    pending: Pending,
}

pub(super) struct Writer<'s, 'a> {
    scene: Scene<'s, 'a>,
    /// One unit of each kind that the automata tell apart.
    units: Vec<u32>,
    /// By mode and state, the live successors.
    edges: Vec<Vec<Vec<usize>>>,
    /// By mode, those of `units` with which something other than a plain skip can begin.
    beginnings: Vec<Vec<u32>>,
    /// By terminal.
    rules_of: Vec<Vec<usize>>,
    /// The skips that change the mode.
    modal_skips: Vec<usize>,
    states: Vec<WriterState>,
    moves: HashMap<(usize, TerminalId), Option<usize>>,
    /// By mode and what is pending, how each pattern can be written.
    outcomes: HashMap<(usize, Pending), Vec<Outcome>>,
    steps: usize,
}

impl<'s, 'a> Writer<'s, 'a> {
    pub fn new(scene: Scene<'s, 'a>) -> Self {
        let lexer = scene.lexer;
        let mut rules_of = vec![Vec::new(); scene.language.tokens.len()];
        let mut modal_skips = Vec::new();
        for (index, rule) in lexer.rules.iter().enumerate() {
            match rule.terminal {
                Some(terminal) => rules_of[terminal.index()].push(index),
                None if rule.mode_change.is_some() => modal_skips.push(index),
                None => {}
            }
        }

        let mut writer = Self {
            scene,
            units: distinct_units(scene),
            edges: lexer.modes.iter().map(|mode| mode.dfa.edges()).collect(),
            beginnings: Vec::new(),
            rules_of,
            modal_skips,
            states: Vec::new(),
            moves: HashMap::new(),
            outcomes: HashMap::new(),
            steps: 0,
        };
        for mode in &lexer.modes {
            let nearest = mode.dfa.nearest(&|rule| !lexer.rules[rule].is_plain_skip());
            let mut units = writer.units.clone();
            units.retain(|&unit| nearest[mode.dfa.step(START, unit)].is_some());
            writer.beginnings.push(units);
        }

        let start = Situation {
            modes: vec![0],
            pending: Vec::new(),
        };
        writer.state_after(vec![start]);
        writer
    }

    /// Where `terminal` leads from `state`, if it can be written there. The first state is 0.
    pub fn step(&mut self, state: usize, terminal: TerminalId) -> Option<usize> {
        if state == UNKNOWN || self.states.is_empty() || self.steps > BUDGET {
            return Some(UNKNOWN);
        }
        if let Some(&known) = self.moves.get(&(state, terminal)) {
            return known;
        }

        let situations = match self.scene.must_touch(terminal) {
            true => self.states[state].touching.clone(),
            false => self.states[state].spaced.clone(),
        };
        let rules = self.rules_of[self.scene.base(terminal).index()].clone();
        let mut after = Vec::new();
        for situation in situations {
            for &rule in &rules {
                after.extend(self.write(&situation, rule));
            }
            // Nothing is known of a token that the user's own code makes.
            if rules.is_empty() {
                let pending = Vec::new();
                after.push(Situation {
                    pending,
                    ..situation
                });
            }
        }

        // Once the budget is spent, `after` may lack ways that exist, so it proves nothing.
        let target = match after.is_empty() {
            _ if self.steps > BUDGET => Some(UNKNOWN),
            true => None,
            false => Some(self.state_after(after)),
        };
        self.moves.insert((state, terminal), target);
        target
    }

    /// The modes that the lexer can be in when `state` reads a token.
    pub fn modes(&self, state: usize) -> Vec<usize> {
        self.states[state]
            .spaced
            .iter()
            .map(Situation::mode)
            .collect()
    }

    /// The state after a token that can lead to any of `situations`.
    fn state_after(&mut self, mut situations: Vec<Situation>) -> usize {
        let lexer = self.scene.lexer;
        let touching = match lexer.has_touching_tokens() {
            true => best_of(situations.clone()),
            false => Vec::new(),
        };

        // A gap is any run of spaces and of skips that change the mode, so this closes the
        // situations under both.
        let mut done = 0;
        while let Some(situation) = situations.get(done).cloned() {
            done += 1;
            self.steps += situations.len();
            if situation.modes.len() > MODE_DEPTH || self.steps > BUDGET {
                return UNKNOWN;
            }

            let mut gaps = Vec::from_iter(self.after_space(&situation));
            for skip in self.modal_skips.clone() {
                gaps.extend(self.write(&situation, skip));
            }
            gaps.retain(|gap| !situations.contains(gap));
            situations.append(&mut gaps);
        }

        // A scan that no token can continue will never spoil anything.
        for situation in &mut situations {
            let beginnings = &self.beginnings[situation.mode()];
            situation.pending.retain(|scan| {
                let dfa = &lexer.modes[scan.mode].dfa;
                beginnings
                    .iter()
                    .any(|&unit| dfa.step(scan.state, unit) != DEAD)
            });
        }

        let spaced = best_of(situations);
        let state = WriterState { touching, spaced };

        self.steps += self.states.len() / 8;
        self.states
            .iter()
            .position(|known| *known == state)
            .unwrap_or_else(|| {
                self.states.push(state);
                self.states.len() - 1
            })
    }

    fn after_space(&mut self, situation: &Situation) -> Option<Situation> {
        let mode = situation.mode();
        if self.scene.lexer.contextual || !skips_space(self.scene.lexer, mode) {
            return None;
        }
        Some(Situation {
            modes: situation.modes.clone(),
            pending: self.write_text(mode, &situation.pending, &[b' '.into()])?,
        })
    }

    /// The situations after some text of the rule at `index`.
    fn write(&mut self, situation: &Situation, index: usize) -> Vec<Situation> {
        let lexer = self.scene.lexer;
        let rule = &lexer.rules[index];
        let mut modes = situation.modes.clone();
        match rule.mode_change {
            Some(ModeChange::Push(mode)) => modes.push(mode),
            Some(ModeChange::Pop) => _ = modes.pop(),
            None => {}
        }
        if rule.mode != situation.mode() || modes.is_empty() {
            return Vec::new();
        }

        // The contextual lexer is asked only about modes.
        let mut pendings = Vec::new();
        if lexer.contextual {
            pendings.push(Vec::new());
        } else if let Some(text) = rule.literal() {
            pendings.extend(self.write_text(rule.mode, &situation.pending, &lexer.units(text)));
        } else {
            let outcomes = self.write_patterns(rule.mode, &situation.pending);
            let own = outcomes.iter().filter(|outcome| outcome.rule == index);
            pendings.extend(own.map(|outcome| outcome.pending.clone()));
        }

        // What a `with` function takes is not known, so it is given the benefit of the doubt.
        if rule.scanner.is_some() {
            pendings.iter_mut().for_each(Vec::clear);
        }
        let with_modes = |pending| Situation {
            modes: modes.clone(),
            pending,
        };
        pendings.into_iter().map(with_modes).collect()
    }

    /// What is pending after a token with this text, unless the text spoils an earlier one.
    fn write_text(&mut self, mode: usize, pending: &[Scan], text: &[u32]) -> Option<Pending> {
        let mut pending = pending.to_vec();
        let mut state = START;
        for &unit in text {
            pending = self.advance(&pending, unit)?;
            state = self.scene.lexer.modes[mode].dfa.step(state, unit);
        }
        Some(self.with_scan(pending, Scan { mode, state }))
    }

    /// Follows every text through the automaton of `mode` while `pending` runs beside it.
    fn write_patterns(&mut self, mode: usize, pending: &Pending) -> &[Outcome] {
        let key = (mode, pending.clone());
        if self.outcomes.contains_key(&key) {
            return &self.outcomes[&key];
        }

        let dfa = &self.scene.lexer.modes[mode].dfa;
        let mut outcomes = Vec::new();
        let mut seen = HashSet::new();
        let mut stack = vec![(START, pending.clone())];
        while let Some((state, pending)) = stack.pop()
            && self.steps <= BUDGET
        {
            for &rule in &dfa.matches[state] {
                let pending = self.with_scan(pending.clone(), Scan { mode, state });
                outcomes.push(Outcome { rule, pending });
            }

            // Once nothing is pending, it no longer matters which unit an edge is for.
            let mut nexts = Vec::new();
            if pending.is_empty() {
                nexts.extend(
                    self.edges[mode][state]
                        .iter()
                        .map(|&next| (next, Vec::new())),
                );
            } else {
                for index in 0..self.units.len() {
                    let unit = self.units[index];
                    let next = dfa.step(state, unit);
                    if next != DEAD {
                        nexts.extend(self.advance(&pending, unit).map(|after| (next, after)));
                    }
                }
            }
            self.steps += nexts.len();
            nexts.dedup();
            stack.extend(nexts.into_iter().filter(|next| seen.insert(next.clone())));
        }
        self.outcomes.entry(key).or_insert(outcomes)
    }

    /// `pending` after `unit`, unless one of its scans then accepts. A rule that looks ahead may
    /// yet give way, so it does not count.
    fn advance(&mut self, pending: &[Scan], unit: u32) -> Option<Pending> {
        let lexer = self.scene.lexer;
        self.steps += pending.len();

        let mut after = Vec::new();
        for &Scan { mode, state } in pending {
            let dfa = &lexer.modes[mode].dfa;
            let state = dfa.step(state, unit);
            let is_sure = |rule: &usize| !lexer.not_before.contains_key(rule);
            if dfa.matches[state].iter().any(is_sure) {
                return None;
            }
            after = self.with_scan(after, Scan { mode, state });
        }
        Some(after)
    }

    fn with_scan(&self, mut pending: Pending, scan: Scan) -> Pending {
        if !self.edges[scan.mode][scan.state].is_empty()
            && let Err(position) = pending.binary_search(&scan)
        {
            pending.insert(position, scan);
        }
        pending
    }
}

impl Situation {
    fn mode(&self) -> usize {
        self.modes[self.modes.len() - 1]
    }

    /// Whether all that can be written in `other` can be written here.
    fn allows_all_of(&self, other: &Self) -> bool {
        self.modes == other.modes && self.pending.iter().all(|scan| other.pending.contains(scan))
    }
}

/// `situations` in order, without those that another makes needless.
fn best_of(situations: Vec<Situation>) -> Vec<Situation> {
    let all: SortedSet<Situation> = situations.into_iter().collect();
    let is_needed = |it: &&Situation| {
        !all.iter()
            .any(|other| other != *it && other.allows_all_of(it))
    };
    all.iter().filter(is_needed).cloned().collect()
}

fn distinct_units(scene: Scene) -> Vec<u32> {
    let modes = &scene.lexer.modes;
    let mut seen: HashSet<Vec<usize>> = HashSet::new();
    let mut units = Vec::new();
    for mode in modes {
        for &(unit, _) in &mode.dfa.alphabet.ranges {
            if seen.insert(modes.iter().map(|it| it.dfa.alphabet.class(unit)).collect()) {
                units.push(unit);
            }
        }
    }
    units
}
