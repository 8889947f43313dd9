//! Writes random valid text, by a random walk through the parser itself, so that precedence holds as it goes.
//!
//! The walk ends with the shortest completion. The text is then surveyed, and where tokens have run together or
//! ordered choice reads them otherwise, the walk goes back and takes another way.

use crate::grammar::Parts;
use crate::input::Input;
use crate::survey::{Completer, Graph, NEVER, Survey, Thread, mix};
use crate::token::END;
use alloc::{string::String, vec, vec::Vec};

/// The walk is drawn towards the end whenever that is more than a few tokens away.
const LEASH: usize = 6;
/// After this many setbacks with no progress, it settles for a shorter text.
const PERSISTENCE: usize = 48;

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
    let writable = |terminal| tables.terminal(terminal).spellings.len() > 0;
    let costs = (0..tables.terminal_count()).map(|terminal| if writable(terminal) { 1 } else { NEVER });
    let completer = Completer::new(tables, costs.collect());
    let mut graph = Graph::new(tables);
    let start = Footstep { threads: vec![graph.restart(tables.entry(entry))], length: 0, mode: (0, None) };
    let mut walk = Walk { graph, random: seed, text: String::new(), path: vec![start] };
    // How far it has got, how many setbacks there have been since, and when the end is next looked for.
    let (mut record, mut setbacks, mut next_look) = (0, 0, 0);
    let mut checks = 0;
    loop {
        let count = walk.path.len() - 1;
        let mut ending = Vec::new();
        if walk.graph.work >= next_look || count >= target {
            let (before, thread) = (walk.graph.work, walk.path[count].threads[0]);
            ending = completer.complete(&mut walk.graph, thread).unwrap_or_default();
            ending.pop();
            // On a long stack this is costly, so it is done less often.
            next_look = walk.graph.work + (walk.graph.work - before).saturating_sub(256);
        }
        let mut reached = count;
        if count + ending.len() < target || setbacks > 0 && count == 0 && walk.below(2) == 0 {
            let is_drawn = !ending.is_empty() && walk.below(LEASH + ending.len()) > LEASH;
            if is_drawn && walk.take(ending[0]) || walk.take_any() {
                continue;
            }
        } else if ending.iter().all(|&terminal| walk.take(terminal)) {
            let Err(site) = Survey::new(parts, entry, Input::Text(walk.text.as_bytes())).run() else {
                return Some(walk.text);
            };
            reached = site.position.min(walk.path.len() - 1);
            // Each check reads the whole text, so their number is limited too.
            checks += 1;
            if checks % (4 * PERSISTENCE) == 0 {
                target = target.min(reached);
            }
        }
        (record, setbacks) = if reached > record && reached < target { (reached, 0) } else { (record, setbacks + 1) };
        if setbacks % PERSISTENCE == PERSISTENCE - 1 {
            target = if target > record { record } else { target * 3 / 4 };
        }
        if setbacks > 64 * PERSISTENCE {
            return None;
        }
        let distance = 1 + walk.below(1 << (setbacks % PERSISTENCE / 3));
        walk.path.truncate(reached.saturating_sub(distance) + 1);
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
        let mut terminals: Vec<u32> = (1..self.graph.tables.terminal_count()).collect();
        while !terminals.is_empty() {
            let index = self.below(terminals.len());
            if self.take(terminals.swap_remove(index)) {
                return true;
            }
        }
        false
    }

    /// Writes `terminal`, if both the lexer and the parser can take it now.
    fn take(&mut self, terminal: u32) -> bool {
        let last = self.path.len() - 1;
        let (mode, outer) = self.path[last].mode;
        let threads = self.graph.after(&self.path[last].threads, terminal);
        if threads.is_empty() {
            return false;
        }
        let Some((change, spelling)) = self.spelling(terminal, mode) else { return false };
        let next_mode = match (change, outer) {
            (0, _) => (mode, outer),
            (1, Some(outer)) => self.path[outer].mode,
            (1, None) => return false,
            (push, _) => (push - 2, Some(last)),
        };
        if let Some((_, separator)) = self.spelling(END, mode).filter(|_| last > 0) {
            self.text.push_str(separator);
        }
        self.text.push_str(spelling);
        self.path.push(Footstep { threads, length: self.text.len(), mode: next_mode });
        true
    }

    /// A way to write `terminal` in `mode`, with its change of mode.
    fn spelling(&mut self, terminal: u32, mode: u32) -> Option<(u32, &'static str)> {
        let tables = self.graph.tables;
        let (mut spellings, mut fitting) = (tables.terminal(terminal).spellings, Vec::new());
        while let Some([its_mode, change, text]) = spellings.group() {
            fitting.extend(
                str::from_utf8(tables.bytes_at(text)).ok().filter(|_| its_mode == mode).map(|text| (change, text)),
            );
        }
        let index = self.below(fitting.len().max(1));
        fitting.get(index).copied()
    }
}
