//! Which tokens of a contextual lexer can take text from each other, in the default mode.
//!
//! ```text
//! token NAME = r"[a-z]+";
//! pub stmt ::= "let" NAME "=" NAME | NAME "==" NAME;
//! ```
//!
//! A **rival** of a token is one that could be the answer where that token matches best but cannot
//! come. `NAME` is a rival of `"let"`, and `"="` is one of `"=="`. Most tokens have none, and
//! generated code takes those without asking whether they can come.

mod finder;
mod words;

pub use words::HashedWords;

use super::{DEAD, Dfa, Keywords, Lexer, Mode, START, minimize};
use crate::language::{GapCondition, LexRule};
use finder::RivalFinder;
use sentential_analysis::sorted::Arrange;
use sentential_analysis::{Grammar, Sets, Symbol, TerminalId, TerminalSet};

/// For each terminal, those that can come directly after it. Those of `END` can come first.
pub fn follow_sets(grammar: &Grammar, sets: &Sets) -> Vec<TerminalSet> {
    let count = grammar.terminal_count();
    let mut follows = vec![TerminalSet::new(count); count];
    for production in grammar.productions() {
        for (position, symbol) in production.rhs.iter().enumerate() {
            if let Symbol::Terminal(terminal) = symbol {
                let follow = &mut follows[terminal.index()];
                if sets.add_first_of(&production.rhs[position + 1..], follow) {
                    follow.union_with(sets.follow(production.lhs));
                }
            }
        }
    }

    for entry in grammar.entries() {
        let whole = &grammar.production(entry.production).rhs;
        sets.add_first_of(whole, &mut follows[TerminalId::END.index()]);
    }
    follows
}

/// What the automaton of the default mode tells about its tokens. All numbers are those of rules.
pub struct Rivalry<'a> {
    /// The lexer whose rules these are.
    pub lexer: &'a Lexer,
    mode: &'a Mode,
    /// By state.
    alive: Vec<Vec<usize>>,
    /// By byte, the tokens that can begin with it, ascending.
    beginning_with: Vec<Vec<usize>>,
    /// By terminal.
    rule_of: Vec<Option<usize>>,
    /// By rule.
    rivals: Vec<Vec<usize>>,
    claims: Vec<SkipClaim>,
}

/// When a token can take text that would otherwise be skipped.
#[derive(Clone, Copy, PartialEq, Eq)]
enum SkipClaim {
    Never,
    IfTouching,
    Always,
}

impl<'a> Rivalry<'a> {
    /// `follows` are the grammar's [`follow_sets`].
    pub fn new(lexer: &'a Lexer, follows: &[TerminalSet]) -> Self {
        let mode = &lexer.modes[0];
        let mut rivalry = Self {
            lexer,
            mode,
            alive: mode.dfa.alive(),
            beginning_with: Vec::new(),
            rule_of: vec![None; follows.len()],
            rivals: vec![Vec::new(); lexer.rules.len()],
            claims: vec![SkipClaim::Never; lexer.rules.len()],
        };

        let tokens: Vec<_> = rivalry.tokens().collect();
        for &rule in &tokens {
            let terminal = rivalry.terminal(rule);
            rivalry.rule_of[terminal.index()] = Some(rule);
        }

        let mut skip_starts = mode.yielded_spaces.clone();
        for byte in 0..=255 {
            let mut rules = Vec::new();
            for state in lexer.first_states(&mode.dfa, byte) {
                rules.extend(&rivalry.alive[state]);
            }
            skip_starts.extend(rules.iter().any(|&it| rivalry.is_skip(it)).then_some(byte));
            rules.retain(|&rule| !rivalry.is_skip(rule));
            rules.arrange();
            rules.dedup();
            rivalry.beginning_with.push(rules);
        }
        for &keyword in &mode.keywords.rules {
            for byte in lexer.rules[keyword].first_bytes() {
                rivalry.beginning_with[usize::from(byte)].push(keyword);
            }
        }

        rivalry.find_claims(&skip_starts);
        let finder = RivalFinder::new(&rivalry, follows, &skip_starts);
        rivalry.rivals = finder.find(&tokens);
        rivalry
    }

    /// The rules that yield a token.
    pub fn tokens(&self) -> impl Iterator<Item = usize> {
        let is_token = |&rule: &usize| self.lexer.rules[rule].mode == 0 && !self.is_skip(rule);
        (0..self.lexer.rules.len()).filter(is_token)
    }

    /// The terminal of one of those.
    pub fn terminal(&self, rule: usize) -> TerminalId {
        let terminal = self.lexer.rules[rule].terminal;
        terminal.expect("the rule is not a skip")
    }

    /// The rule that yields `terminal` itself.
    pub fn rule(&self, terminal: TerminalId) -> Option<usize> {
        self.rule_of[terminal.index()]
    }

    /// The tokens that can begin with `byte`.
    pub fn beginning_with(&self, byte: u8) -> &[usize] {
        &self.beginning_with[usize::from(byte)]
    }

    /// Whether `rule` is a literal that the tables find by hashing.
    pub fn is_keyword(&self, rule: usize) -> bool {
        self.mode.keywords.rules.binary_search(&rule).is_ok()
    }

    /// The literals whose texts `rule` does not take.
    pub fn exceptions(&self, rule: usize) -> impl Iterator<Item = usize> {
        let terminals = self.lexer.rules[rule].exceptions.iter();
        terminals.filter_map(|&terminal| self.rule(terminal))
    }

    /// For each state in which `keyword` can end, the tokens that match there.
    pub fn carriers(&self, keyword: usize) -> Vec<Vec<usize>> {
        let rule = &self.lexer.rules[keyword];
        let states = self.states_after(rule, rule.text().len());
        states.iter().map(|&it| self.tokens_in(it)).collect()
    }

    /// By rule, whether it competes where the `terminals` can come.
    pub fn wanted(&self, terminals: &TerminalSet) -> Vec<bool> {
        let mut wanted: Vec<_> = self.lexer.rules.iter().map(LexRule::is_reserved).collect();
        for terminal in terminals.iter() {
            if let Some(rule) = self.rule(self.lexer.original(terminal)) {
                wanted[rule] = true;
            }
        }
        wanted
    }

    /// Those rivals of `rule` that are `wanted`, as far as they could make a parse succeed.
    pub fn rivals(&self, rule: usize, wanted: &dyn Fn(usize) -> bool) -> Vec<usize> {
        let rules = &self.lexer.rules;
        let mut rivals = self.rivals[rule].clone();
        rivals.retain(|&rival| wanted(rival));

        // A pattern that excepts the word cannot take it, though it keeps others from doing so.
        if rivals.iter().all(|&it| rules[it].excepts(&rules[rule])) {
            rivals.clear();
        }
        rivals
    }

    /// Whether one of `terminals`, or a reserved word, can take text that a skip matches too.
    pub fn claims_skips(&self, terminals: &TerminalSet) -> bool {
        let wanted = self.wanted(terminals);
        let always = |rule: usize| wanted[rule] && self.claims[rule] == SkipClaim::Always;

        let mut variants = self.lexer.variants.iter();
        self.tokens().any(always)
            || variants.any(|variant| {
                let rule = self.rule(self.lexer.original(variant.base));
                variant.condition == GapCondition::Touching
                    && terminals.contains(variant.terminal)
                    && rule.is_some_and(|rule| self.claims[rule] != SkipClaim::Never)
            })
    }

    /// Whether the input is bytes, and a token can begin as a byte-order mark does.
    pub fn may_take_byte_order_mark(&self) -> bool {
        self.lexer.bytes && !self.beginning_with(0xEF).is_empty()
    }

    /// Whether the pattern `rule` can go on past spaces once it has begun with `byte`.
    pub fn runs_on(&self, rule: usize, byte: u8) -> bool {
        self.lexer.runs_on(&self.mode.dfa, &self.alive, rule, byte)
    }

    /// The mode as it would be if it had only `rules`, which ascend, and `keywords`.
    pub fn restricted(&self, rules: &[usize], keywords: &[usize]) -> Mode {
        let whole = &self.mode.dfa;
        let is_kept = |rule: &usize| rules.binary_search(rule).is_ok();
        let mut dfa = Dfa {
            alphabet: whole.alphabet.clone(),
            next: Vec::new(),
            accept: Vec::new(),
            matches: Vec::new(),
        };

        let mut states = vec![DEAD, START];
        let mut new_number = vec![None; whole.len()];
        new_number[DEAD] = Some(DEAD);
        new_number[START] = Some(START);
        while let Some(&state) = states.get(dfa.len()) {
            for &target in whole.row(state) {
                dfa.next.push(*new_number[target].get_or_insert_with(|| {
                    if !self.alive[target].iter().any(is_kept) {
                        return DEAD;
                    }
                    states.push(target);
                    states.len() - 1
                }));
            }

            let mut matches = whole.matches[state].clone();
            matches.retain(is_kept);
            let contenders = self.lexer.plain_contenders(&matches);
            dfa.accept.push(contenders.first().copied());
            dfa.matches.push(contenders);
        }

        let dfa = minimize::minimize(&dfa);
        Mode {
            keywords: Keywords::new(keywords.to_vec(), &dfa, self.lexer),
            dfa,
            yielded_spaces: Vec::new(),
        }
    }

    fn is_skip(&self, rule: usize) -> bool {
        self.lexer.rules[rule].terminal.is_none()
    }

    fn tokens_in(&self, state: usize) -> Vec<usize> {
        let matches = self.mode.dfa.matches[state].iter().copied();
        matches.filter(|&rule| !self.is_skip(rule)).collect()
    }

    /// The states that the first `length` bytes of a literal lead to.
    fn states_after(&self, literal: &LexRule, length: usize) -> Vec<usize> {
        let units = self.lexer.units(&literal.text()[..length]);
        self.mode.dfa.run(&units, literal.ignore_case)
    }

    /// The lengths at which a prefix of a literal is made of whole units.
    fn prefix_lengths(&self, literal: &LexRule) -> Vec<usize> {
        let text = literal.text();
        let is_whole = |&length: &usize| {
            self.lexer.bytes || text.get(length).is_none_or(|&next| next as i8 >= -0x40)
        };
        (1..=text.len()).filter(is_whole).collect()
    }

    fn find_claims(&mut self, skip_starts: &[u8]) {
        for &byte in skip_starts {
            let claim = match self.mode.yielded_spaces.contains(&byte) {
                true => SkipClaim::Always,
                false => SkipClaim::IfTouching,
            };
            for &rule in &self.beginning_with[usize::from(byte)] {
                if self.claims[rule] != SkipClaim::Always {
                    self.claims[rule] = claim;
                }
            }
        }

        // A token may also outrank a skip that ends on its way.
        let rules = &self.lexer.rules;
        let mut passes = self.alive.clone();
        for &keyword in &self.mode.keywords.rules {
            if self.claims[keyword] != SkipClaim::Never {
                for length in self.prefix_lengths(&rules[keyword]) {
                    for state in self.states_after(&rules[keyword], length) {
                        passes[state].push(keyword);
                    }
                }
            }
        }
        for (matches, passing) in self.mode.dfa.matches.iter().zip(passes) {
            for &skip in matches.iter().filter(|&&it| rules[it].terminal.is_none()) {
                for &rule in &passing {
                    if rules[rule].terminal.is_some() && rules[rule].outranks_skip(&rules[skip]) {
                        self.claims[rule] = SkipClaim::Always;
                    }
                }
            }
        }
    }
}
