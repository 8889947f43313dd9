//! What a written grammar means, straight from the definitions: each reading of an input, with its
//! value and its log.
//!
//! Precedence and greed play no part. A value is the row of [`words`] that its `Debug` has.

use crate::written::{Alternative, Ending, Kind, Repeat, Symbol, TOKENS, Written};

/// How many readings of one stretch of input are kept.
const READING_LIMIT: usize = 48;

/// The choice to leave a loop, which is tried last.
const LEAVE: usize = usize::MAX;

/// One way to read the tokens up to `end`.
#[derive(Clone, Debug, Default)]
pub struct Reading {
    pub end: usize,
    pub value: String,
    pub log: Vec<String>,
    /// The span of the first action that fails.
    pub failure: Option<String>,
    /// The choices that a backtracking parser makes for it, so the least is the one that it finds.
    pub choices: Vec<usize>,
}

/// The readings of a whole input.
pub struct Readings {
    pub found: Vec<Reading>,
    /// Whether there are no others. Even if there are, one has been found.
    pub complete: bool,
}

/// Every reading of `input` as `entry`.
pub fn context_free(written: &Written, entry: usize, input: &[usize]) -> Readings {
    let table = vec![vec![Vec::new(); input.len() + 1]; written.rules.len()];
    let mut reader = Reader {
        written,
        input,
        table: Some(table),
        complete: true,
    };
    for from in (0..=input.len()).rev() {
        let mut grew = true;
        while std::mem::take(&mut grew) {
            for rule in 0..written.rules.len() {
                let all = 0..written.rules[rule].alternatives.len();
                let found = all
                    .flat_map(|index| reader.alternative(rule, index, from, None))
                    .collect();
                let found = reader.limited(found);
                let known = &mut reader.table.as_mut().expect("a table")[rule][from];
                let is_new = |reading: &Reading| known.iter().all(|old| old.end != reading.end);
                grew |= found.len() > known.len() || found.iter().any(is_new);
                *known = found;
            }
        }
    }
    reader.whole(entry)
}

/// The reading that Ford (2004) defines, with direct left recursion as a loop.
pub fn ordered(written: &Written, entry: usize, input: &[usize]) -> Readings {
    Reader {
        written,
        input,
        table: None,
        complete: true,
    }
    .whole(entry)
}

/// The parts of a value's `Debug` that do not depend on how generated types are named.
pub fn words(debug: &str) -> String {
    let spaced = debug.replace('[', " [ ").replace(']', " ] ");
    let is_kept = |word: &&str| match word.as_bytes() {
        [b'a'..=b'z' | b'[' | b']'] | [b'0'..=b'9', ..] | [b'L', b'0'..=b'9', ..] => true,
        _ => ["Some", "None", "true", "false"].contains(word),
    };
    spaced
        .split([' ', ',', ':', '"', '(', ')', '{', '}'])
        .filter(is_kept)
        .map(|word| format!("{word} "))
        .collect()
}

struct Reader<'a> {
    written: &'a Written,
    input: &'a [usize],
    /// The readings so far, by rule and start. Without it, choice is ordered.
    table: Option<Vec<Vec<Vec<Reading>>>>,
    complete: bool,
}

impl Reader<'_> {
    fn whole(mut self, entry: usize) -> Readings {
        let mut found = self.symbol(&Symbol::Rule(entry), 0);
        found.retain(|reading| reading.end == self.input.len());
        Readings {
            found,
            complete: self.complete,
        }
    }

    fn limited(&mut self, mut readings: Vec<Reading>) -> Vec<Reading> {
        let (mut counts, before) = (vec![0; self.input.len() + 1], readings.len());
        readings.retain(|reading| {
            counts[reading.end] += 1;
            counts[reading.end] <= if self.complete { READING_LIMIT } else { 1 }
        });
        self.complete &= readings.len() == before;
        readings
    }

    /// The readings of each option, or under ordered choice those of the first that has any.
    fn choose(
        &mut self,
        count: usize,
        option: &dyn Fn(&mut Self, usize) -> Vec<Reading>,
    ) -> Vec<Reading> {
        let mut found = Vec::new();
        for index in 0..count {
            if found.is_empty() || self.table.is_some() {
                found.extend(option(self, index));
            }
        }
        found
    }

    /// Goes on from each of `heads` over `symbol`.
    fn then(&mut self, heads: &[Reading], symbol: &Symbol, keeps_value: bool) -> Vec<Reading> {
        let mut found = Vec::new();
        for head in heads {
            found.extend(
                self.symbol(symbol, head.end)
                    .iter()
                    .map(|tail| head.and(tail, keeps_value)),
            );
        }
        self.limited(found)
    }

    fn symbol(&mut self, symbol: &Symbol, from: usize) -> Vec<Reading> {
        let written = self.written;
        match symbol {
            Symbol::Token(token) if self.input.get(from) == Some(token) => {
                vec![Reading::at(from + 1).saying(TOKENS[*token].1)]
            }
            Symbol::Token(_) => Vec::new(),
            Symbol::Rule(rule) => match &self.table {
                Some(table) => table[*rule][from].clone(),
                None => self.ordered_rule(*rule, from),
            },
            Symbol::Group(choices) => self.choose(choices.len(), &|reader, index| {
                let is_text = written.yields_text(choices);
                let read = |heads: Vec<_>, part| {
                    reader.then(&heads, part, is_text || written.has_value(part))
                };
                let found = choices[index]
                    .iter()
                    .fold(vec![Reading::at(from).choosing(index)], read);
                let has_span = written.spans && !is_text && written.shared_type(choices).is_none();
                found
                    .into_iter()
                    .map(|it| if has_span { it.spanned(from) } else { it })
                    .collect()
            }),
            Symbol::Optional(inner) => self.choose(2, &|reader, index| {
                let has_value = written.has_value(inner);
                let word = if has_value {
                    ["Some", "None"]
                } else {
                    ["true", "false"]
                }[index];
                let start = vec![Reading::at(from).choosing(index).saying(word)];
                if index == 0 {
                    reader.then(&start, inner, has_value)
                } else {
                    start
                }
            }),
            Symbol::Repeat(list) => self.list(list, from),
            Symbol::Spanned(inner) => self
                .symbol(inner, from)
                .into_iter()
                .map(|it| it.spanned(from))
                .collect(),
            Symbol::Predicate { operand, negated } => {
                let holds =
                    self.table.is_some() || self.symbol(operand, from).is_empty() == *negated;
                Vec::from_iter(holds.then(|| Reading::at(from)))
            }
        }
    }

    fn list(&mut self, list: &Repeat, from: usize) -> Vec<Reading> {
        let has_value = self.written.has_value(&list.item);
        let (mut found, mut heads) = (
            Vec::new(),
            vec![Reading::at(from).saying(if has_value { "[" } else { "" })],
        );
        for count in 0.. {
            let choosing = |choice| {
                heads
                    .iter()
                    .map(|head| head.clone().choosing(choice))
                    .collect::<Vec<_>>()
            };
            let (mut going_on, mut ends) = (choosing(0), Vec::new());
            if let Some(separator) = list.separator.as_ref().filter(|_| count > 0) {
                going_on = self.then(&going_on, separator, false);
                if list.trailing {
                    ends = self.then(&choosing(1), separator, false);
                }
            }
            if count > 0 || !list.nonempty {
                ends.extend(choosing(LEAVE));
            }
            let last_word = if has_value {
                "]".to_owned()
            } else {
                count.to_string()
            };
            // The longest comes first.
            found.splice(..0, ends.into_iter().map(|end| end.saying(&last_word)));
            heads = self.then(&going_on, &list.item, has_value);
            self.complete &= count <= self.input.len() + 1;
            if heads.is_empty() || count > self.input.len() + 1 {
                break;
            }
        }
        found.truncate(if self.table.is_some() { usize::MAX } else { 1 });
        found
    }

    fn ordered_rule(&mut self, rule: usize, from: usize) -> Vec<Reading> {
        let alternatives = &self.written.rules[rule].alternatives;
        let mut so_far: Option<Reading> = None;
        loop {
            let mut further = self.choose(alternatives.len(), &|reader, index| {
                let fits = loops(rule, &alternatives[index]) == so_far.is_some();
                if fits {
                    reader.alternative(rule, index, from, so_far.as_ref())
                } else {
                    Vec::new()
                }
            });
            match further.pop() {
                Some(reading) => so_far = Some(reading),
                None => return Vec::from_iter(so_far),
            }
        }
    }

    /// `first` is the reading of the first symbol, if that is known.
    fn alternative(
        &mut self,
        rule: usize,
        index: usize,
        from: usize,
        first: Option<&Reading>,
    ) -> Vec<Reading> {
        let written = self.written;
        let (kind, alternative) = (
            written.rules[rule].kind,
            &written.rules[rule].alternatives[index],
        );
        let is_action = matches!(alternative.ending, Ending::Action | Ending::Fallible);
        let only_bound = is_action || alternative.terms.iter().any(|term| term.0);
        let label = if alternative.ending == Ending::Plain {
            String::new()
        } else {
            written.label(rule, index)
        };
        let mut heads = vec![Reading::at(from).saying(&label).choosing(index)];
        for (position, (bound, symbol)) in alternative.terms.iter().enumerate() {
            let keeps_value = if only_bound {
                *bound
            } else {
                written.has_value(symbol)
            };
            heads = match first.filter(|_| position == 0) {
                Some(first) => vec![heads[0].and(first, keeps_value)],
                None => self.then(&heads, symbol, keeps_value),
            };
            if position == 0 && loops(rule, alternative) {
                // A loop picks this alternative after its operand, in place of leaving.
                for head in &mut heads {
                    head.choices.pop();
                    head.choices.rotate_left(1);
                }
            }
        }
        let passes_on = alternative.ending == Ending::Plain && kind != Kind::Derived;
        let finish = |mut reading: Reading| {
            if is_action || written.spans && !passes_on {
                reading = reading.spanned(from);
            }
            if alternative.ending == Ending::Fallible && reading.end == from + 3 {
                reading
                    .failure
                    .get_or_insert(Reading::at(reading.end).spanned(from).value);
            }
            reading.log.extend(is_action.then(|| reading.value.clone()));
            reading
                .value
                .truncate(if kind == Kind::Unit { 0 } else { usize::MAX });
            reading.choosing(LEAVE)
        };
        heads.into_iter().map(finish).collect()
    }
}

/// Whether `alternative` starts with its own rule.
pub fn loops(rule: usize, alternative: &Alternative) -> bool {
    matches!(alternative.terms.first(), Some(&(_, Symbol::Rule(first))) if first == rule)
}

impl Reading {
    fn at(end: usize) -> Self {
        Self {
            end,
            ..Self::default()
        }
    }

    fn saying(mut self, word: &str) -> Self {
        self.value
            .extend([word, " "].into_iter().filter(|_| !word.is_empty()));
        self
    }

    fn choosing(mut self, choice: usize) -> Self {
        self.choices.push(choice);
        self
    }

    /// Token `i` stands at `2i + 1`, and an empty match at the end of the token before it.
    fn spanned(self, from: usize) -> Self {
        let span = format!(
            "{} {}",
            2 * from + usize::from(self.end > from),
            2 * self.end
        );
        self.saying(&span)
    }

    fn and(&self, tail: &Self, keeps_value: bool) -> Self {
        Self {
            end: tail.end,
            value: [
                self.value.as_str(),
                if keeps_value { &tail.value } else { "" },
            ]
            .concat(),
            log: [&self.log[..], &tail.log].concat(),
            failure: self.failure.clone().or_else(|| tail.failure.clone()),
            choices: [&self.choices[..], &tail.choices].concat(),
        }
    }
}
