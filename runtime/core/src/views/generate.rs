//! Writes random valid text, by a random walk through the parser itself, so that precedence holds
//! as it goes.
//!
//! ```text
//! list ::= "[" item* "]";
//! item ::= NAME | list;
//! ```
//!
//! After `[ a [` the walk knows that the shortest ending is `] ]`. It takes random tokens until the
//! text and that ending together are long enough, and then the ending. The text is then surveyed.
//! Where tokens have run together, or ordered choice reads them otherwise, that is a **setback**:
//! the walk goes back some tokens and takes another way.

use crate::step::{Completer, Graph, NEVER, Survey, Thread, mix};
use crate::tables::Terminal;
use crate::tokens::lexer::Change;
use crate::tokens::{END, Input, Parts};
use alloc::{string::String, vec, vec::Vec};
use sentential_format::lexicon::layout;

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

/// A text of about `target` tokens for an entry rule, if one is found.
pub(crate) fn generate(parts: Parts, entry: usize, seed: u64, target: usize) -> Option<String> {
    let mut walk = Walk::new(parts, entry, seed);
    let mut aim = Aim::new(target, parts.tables.terminal_count());
    loop {
        aim.lower_if_overdue(walk.graph.work);

        let count = walk.token_count();
        let ending = walk.ending(count >= aim.target);
        let is_short = count + ending.len() < aim.target;

        // If the empty start has led nowhere, the shortest text may be the very one that fails.
        let mut reached = count;
        if is_short || aim.setbacks > 0 && count == 0 && walk.below(2) == 0 {
            if walk.wander(&ending) {
                continue;
            }
        } else if ending.iter().all(|&terminal| walk.take(terminal)) {
            match walk.first_bad_token() {
                Some(position) => reached = position,
                None => return Some(walk.text),
            }
        }

        aim.note_setback(reached);
        if aim.is_hopeless() {
            return None;
        }

        // The more often it has failed, the further it may go back.
        let distance = 1 + walk.below(1 << (aim.setbacks % PERSISTENCE / 3));
        walk.go_back_to(reached.saturating_sub(distance).min(aim.target));
    }
}

/// How long a text the walk is after. That shrinks when it proves too hard.
struct Aim {
    /// In tokens.
    target: usize,
    /// The most tokens that have been valid so far.
    record: usize,
    /// How many setbacks there have been since the record.
    setbacks: usize,
    /// How many moves a token may take.
    moves_per_token: usize,
    /// The amount of work after which the target is halved.
    deadline: usize,
}

impl Aim {
    fn new(target: usize, terminal_count: usize) -> Self {
        let mut aim = Self {
            target,
            record: 0,
            setbacks: 0,
            moves_per_token: 1024 + 16 * terminal_count,
            deadline: 0,
        };
        aim.set_deadline(0);
        aim
    }

    fn set_deadline(&mut self, work: usize) {
        let tokens = self.target.saturating_add(16);
        self.deadline = work.saturating_add(tokens.saturating_mul(self.moves_per_token));
    }

    fn lower_if_overdue(&mut self, work: usize) {
        if work > self.deadline {
            self.target /= 2;
            self.set_deadline(work);
        }
    }

    /// Takes note of a text that went wrong after `reached` tokens.
    fn note_setback(&mut self, reached: usize) {
        if reached > self.record && reached < self.target {
            self.record = reached;
            self.setbacks = 0;
        } else {
            self.setbacks += 1;
        }

        if self.setbacks % PERSISTENCE == PERSISTENCE - 1 {
            self.target = match self.target > self.record {
                true => self.record,
                false => self.target * 3 / 4,
            };
        }
    }

    fn is_hopeless(&self) -> bool {
        self.setbacks > SETBACK_LIMIT && self.target == 0
    }
}

/// Where the text stands under `indentation`.
#[derive(Clone, Copy, Default)]
struct Line {
    /// How many blocks are open.
    depth: usize,
    /// Whether the next token must start a line.
    is_fresh: bool,
}

/// A text so far, and the way to it.
struct Walk {
    parts: Parts,
    entry: usize,
    graph: Graph,
    completer: Completer,
    random: u64,
    text: String,
    /// The start, and then one for each token.
    path: Vec<Footstep>,
    /// The amount of work after which the ending is next looked for.
    next_look: usize,
}

/// The state after a token.
struct Footstep {
    line: Line,
    threads: Vec<Thread>,
    /// The length of the text.
    length: usize,
    modes: Modes,
}

/// The lexer's stack of modes.
#[derive(Clone, Copy, Default)]
struct Modes {
    current: u32,
    /// The footstep whose modes a pop returns to.
    outer: Option<usize>,
}

/// A way to write a terminal.
#[derive(Clone, Copy)]
struct Wording {
    text: &'static str,
    change: Change,
}

impl Walk {
    fn new(parts: Parts, entry: usize, seed: u64) -> Self {
        let tables = parts.tables;
        let mut costs = vec![NEVER; tables.terminal_count()];
        for terminal in tables.terminals() {
            if !tables.terminal(terminal).spellings.is_empty() {
                costs[terminal.index()] = 1;
            }
        }

        let mut graph = Graph::new(tables);
        let start = Footstep {
            line: Line::default(),
            threads: vec![graph.restart(tables.entry(entry))],
            length: 0,
            modes: Modes::default(),
        };
        Self {
            parts,
            entry,
            graph,
            completer: Completer::new(tables, costs),
            random: seed,
            text: String::new(),
            path: vec![start],
            next_look: 0,
        }
    }

    fn token_count(&self) -> usize {
        self.path.len() - 1
    }

    /// A random number.
    fn below(&mut self, bound: usize) -> usize {
        self.random = self.random.wrapping_add(0x2545_f491_4f6c_dd1d);
        (mix(mix(self.random, 0), 0) % bound as u64) as usize
    }

    /// The shortest way to the end, without `END`. On a long stack that is costly to find, so
    /// unless it `is_needed` it is left empty for a while after each time.
    fn ending(&mut self, is_needed: bool) -> Vec<Terminal> {
        let work_before = self.graph.work;
        if work_before < self.next_look && !is_needed {
            return Vec::new();
        }

        let thread = self.path[self.token_count()].threads[0];
        let ending = self.completer.complete(&mut self.graph, thread);
        let mut ending = ending.unwrap_or_default();
        ending.pop();

        let cost = self.graph.work - work_before;
        self.next_look = self.graph.work + cost.saturating_sub(CHEAP_LOOK);
        ending
    }

    /// Takes one more token. The longer `ending` is, the likelier that is its first.
    fn wander(&mut self, ending: &[Terminal]) -> bool {
        let is_drawn = !ending.is_empty() && self.below(LEASH + ending.len()) > LEASH;
        is_drawn && self.take(ending[0]) || self.take_any()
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
        let last = self.token_count();
        let mut threads = self.graph.after(&self.path[last].threads, terminal);
        threads.truncate(READINGS);
        if threads.is_empty() {
            return false;
        }

        let modes = self.path[last].modes;
        let Some(wording) = self.wording(terminal, modes.current) else {
            return false;
        };
        let next_modes = match (wording.change, modes.outer) {
            (Change::Stay, _) => modes,
            (Change::Pop, Some(outer)) => self.path[outer].modes,
            (Change::Pop, None) => return false,
            (Change::Push(inner), _) => Modes {
                current: inner as u32,
                outer: Some(last),
            },
        };

        let mut line = self.path[last].line;
        if !self.lay_out(terminal, &mut line) {
            self.separate(terminal, modes.current, line);
            self.text.push_str(wording.text);
            line.is_fresh = false;
        }
        self.path.push(Footstep {
            line,
            threads,
            length: self.text.len(),
            modes: next_modes,
        });
        true
    }

    /// Whether `terminal` is one that `indentation` makes, and that only changes `line`.
    fn lay_out(&self, terminal: Terminal, line: &mut Line) -> bool {
        let lexicon = self.parts.lexicon;
        match lexicon.and_then(|lexicon| lexicon.layout(lexicon.base(terminal.0))) {
            Some(layout::NEWLINE) => line.is_fresh = true,
            Some(layout::INDENT) => line.depth += 1,
            Some(layout::DEDENT) => line.depth = line.depth.saturating_sub(1),
            _ => return false,
        }
        true
    }

    /// Writes what stands between the last token and `terminal`.
    fn separate(&mut self, terminal: Terminal, mode: u32, line: Line) {
        let lexicon = self.parts.lexicon;
        let touching = lexicon.and_then(|lexicon| lexicon.touching(lexicon.base(terminal.0)));
        if line.is_fresh {
            self.text.push('\n');
            self.text.push_str(&"    ".repeat(line.depth));
        } else if let Some(separator) = self.wording(END, mode)
            && self.token_count() > 0
            && touching != Some(terminal.0)
        {
            // The spellings of `END` are what the mode skips.
            self.text.push_str(separator.text);
        }
    }

    /// One of the ways to write `terminal` in `mode`.
    fn wording(&mut self, terminal: Terminal, mode: u32) -> Option<Wording> {
        let tables = self.graph.tables;
        let mut fitting = Vec::new();
        for spelling in tables.terminal(terminal).spellings {
            if spelling.mode == mode
                && let Ok(text) = str::from_utf8(tables.bytes(spelling.text))
            {
                let change = Change::decode(spelling.change as usize);
                fitting.push(Wording { text, change });
            }
        }

        let index = self.below(fitting.len().max(1));
        fitting.get(index).copied()
    }

    /// Reads the text as the parser would, and returns the position at which that fails.
    fn first_bad_token(&mut self) -> Option<usize> {
        let mut survey = Survey::new(self.parts, self.entry, Input::Text(self.text.as_bytes()));
        let site = survey.run().err()?;
        self.graph.work += survey.graph.work + site.position;
        Some(site.position.min(self.token_count()))
    }

    /// Keeps only the first `count` tokens.
    fn go_back_to(&mut self, count: usize) {
        self.path.truncate(count + 1);
        self.text.truncate(self.path[self.token_count()].length);
    }
}
