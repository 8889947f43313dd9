//! Writes random valid text, by a random walk through the parser itself, so that precedence holds
//! as it goes.
//!
//! The walk ends with the shortest completion. The text is then surveyed, and where tokens have run
//! together or ordered choice reads them otherwise, the walk goes back and takes another way.

use crate::step::{Completer, Graph, NEVER, Survey, Thread, mix};
use crate::tables::Terminal;
use crate::tokens::END;
use crate::tokens::Input;
use crate::tokens::Parts;
use crate::tokens::lexer::Change;
use alloc::{string::String, vec, vec::Vec};

/// The walk is drawn towards the end whenever that is more than a few tokens away.
const LEASH: usize = 6;
/// After this many setbacks with no progress, it settles for a shorter text.
const PERSISTENCE: usize = 48;
/// After this many, it gives up.
const SETBACK_LIMIT: usize = 32 * PERSISTENCE;
/// Looking for the end is done after every token while it takes no more moves than this.
const CHEAP_LOOK: usize = 256;
/// How many readings of an ambiguous text are followed.
const READINGS: usize = 4;

/// The state after a token.
#[derive(Clone)]
struct Footstep {
    threads: Vec<Thread>,
    /// The length of the text.
    length: usize,
    /// The lexer's mode, and the footstep whose mode it returns to.
    mode: (u32, Option<usize>),
}

struct Walk {
    graph: Graph,
    random: u64,
    text: String,
    /// The start, and then one for each token.
    path: Vec<Footstep>,
}

pub(crate) fn generate(parts: Parts, entry: usize, seed: u64, mut target: usize) -> Option<String> {
    let tables = parts.tables;
    let writable = |terminal| !tables.terminal(terminal).spellings.is_empty();
    let costs = tables
        .terminals()
        .map(|terminal| if writable(terminal) { 1 } else { NEVER });
    let completer = Completer::new(tables, costs.collect());
    let mut graph = Graph::new(tables);
    let start = Footstep {
        threads: vec![graph.restart(tables.entry(entry))],
        length: 0,
        mode: (0, None),
    };
    let mut walk = Walk {
        graph,
        random: seed,
        text: String::new(),
        path: vec![start],
    };
    // How far it has got, how many setbacks there have been since, and when the end is next looked
    // for.
    let (mut record, mut setbacks, mut next_look) = (0, 0, 0);
    // Each time that it has worked much harder than a text of its length should take, it aims at
    // half the length.
    let allowance = |target: usize| {
        target
            .saturating_add(16)
            .saturating_mul(1024 + 16 * tables.terminal_count())
    };
    let mut deadline = allowance(target);
    loop {
        if walk.graph.work > deadline {
            target /= 2;
            deadline = walk.graph.work.saturating_add(allowance(target));
        }
        let count = walk.path.len() - 1;
        let mut ending = Vec::new();
        if walk.graph.work >= next_look || count >= target {
            let (before, thread) = (walk.graph.work, walk.path[count].threads[0]);
            ending = completer
                .complete(&mut walk.graph, thread)
                .unwrap_or_default();
            ending.pop();
            // On a long stack this is costly, so it is done less often.
            next_look = walk.graph.work + (walk.graph.work - before).saturating_sub(CHEAP_LOOK);
        }
        let mut reached = count;
        if count + ending.len() < target || setbacks > 0 && count == 0 && walk.below(2) == 0 {
            let is_drawn = !ending.is_empty() && walk.below(LEASH + ending.len()) > LEASH;
            if is_drawn && walk.take(ending[0]) || walk.take_any() {
                continue;
            }
        } else if ending.iter().all(|&terminal| walk.take(terminal)) {
            let mut survey = Survey::new(parts, entry, Input::Text(walk.text.as_bytes()));
            let Err(site) = survey.run() else {
                drop(survey);
                return Some(walk.text);
            };
            reached = site.position.min(walk.path.len() - 1);
            walk.graph.work += survey.graph.work + site.position;
        }
        (record, setbacks) = if reached > record && reached < target {
            (reached, 0)
        } else {
            (record, setbacks + 1)
        };
        if setbacks % PERSISTENCE == PERSISTENCE - 1 {
            target = if target > record {
                record
            } else {
                target * 3 / 4
            };
        }
        if setbacks > SETBACK_LIMIT && target == 0 {
            return None;
        }
        let distance = 1 + walk.below(1 << (setbacks % PERSISTENCE / 3));
        walk.path
            .truncate(reached.saturating_sub(distance).min(target) + 1);
        walk.text.truncate(walk.path[walk.path.len() - 1].length);
    }
}

impl Walk {
    fn below(&mut self, bound: usize) -> usize {
        self.random = self.random.wrapping_add(0x2545_f491_4f6c_dd1d);
        (mix(mix(self.random, 0), 0) % bound as u64) as usize
    }

    /// Takes one of the tokens that can come next.
    fn take_any(&mut self) -> bool {
        let mut terminals: Vec<Terminal> = self.graph.tables.terminals().skip(1).collect();
        while !terminals.is_empty() {
            let index = self.below(terminals.len());
            if self.take(terminals.swap_remove(index)) {
                return true;
            }
        }
        false
    }

    /// Writes `terminal`, if both the lexer and the parser can take it now.
    fn take(&mut self, terminal: Terminal) -> bool {
        let last = self.path.len() - 1;
        let (mode, outer) = self.path[last].mode;
        let mut threads = self.graph.after(&self.path[last].threads, terminal);
        threads.truncate(READINGS);
        if threads.is_empty() {
            return false;
        }
        let Some((change, spelling)) = self.spelling(terminal, mode) else {
            return false;
        };
        let next_mode = match (change, outer) {
            (Change::Stay, _) => (mode, outer),
            (Change::Pop, Some(outer)) => self.path[outer].mode,
            (Change::Pop, None) => return false,
            (Change::Push(inner), _) => (inner as u32, Some(last)),
        };
        if let Some((_, separator)) = self.spelling(END, mode).filter(|_| last > 0) {
            self.text.push_str(separator);
        }
        self.text.push_str(spelling);
        self.path.push(Footstep {
            threads,
            length: self.text.len(),
            mode: next_mode,
        });
        true
    }

    /// A way to write `terminal` in `mode`, with its change of mode.
    fn spelling(&mut self, terminal: Terminal, mode: u32) -> Option<(Change, &'static str)> {
        let tables = self.graph.tables;
        let mut fitting = Vec::new();
        for spelling in tables.terminal(terminal).spellings {
            if spelling.mode == mode
                && let Ok(text) = str::from_utf8(tables.bytes(spelling.text))
            {
                fitting.push((Change::decode(spelling.change as usize), text));
            }
        }
        let index = self.below(fitting.len().max(1));
        fitting.get(index).copied()
    }
}
