//! Precedence for the operators of a cause, which keeps all that the author has declared.
//!
//! ```text
//! right "?";
//! e ::= e "?" e ":" e | e "*" e | "*" e | NAME;
//! ```
//!
//! The conditional already has a level, so `":"` joins it. The product gets its customary place
//! among the lines that are there. The prefix operator cannot have its level from `"*"`, and gets a
//! `#[prec]`.

use super::customs::Tier;
use super::levels::{Levels, Member, fresh_name};
use super::meaning::{self, Placed};
use super::operators::{Fixity, Operator, operators};
use crate::diagnose::subject::Subject;
use crate::language::{AlternativeId, RuleId};
use crate::lower::Source;

use sentential_analysis::counterexample::Cause;
use sentential_analysis::sorted::{Arrange, SortedSet};
use sentential_analysis::{Associativity, NonterminalId, NonterminalKind, Symbol, TerminalId};

/// What to declare.
#[derive(Clone, PartialEq)]
pub(super) struct NewPrecedence {
    pub levels: Levels,
    /// The alternatives that need a `#[prec]`, each with the name in it.
    pub marks: Vec<(AlternativeId, String)>,
    /// The rules that hide an operator.
    pub inlined: Vec<RuleId>,
    /// Sentences that say which parts of the order are guessed.
    pub guesses: Vec<String>,
    /// Phrases with several operators, to show what the order means. The fuller come first.
    pub samples: Vec<Vec<Symbol>>,
    /// What those are phrases of.
    pub operand: NonterminalId,
    /// The alternatives that are operators.
    pub alternatives: Vec<AlternativeId>,
}

/// The level that a token or an alternative has, or is to have.
#[derive(Clone, Copy, PartialEq)]
enum Target {
    /// That of the author's line at this position.
    Written(usize),
    /// The customary one.
    Custom(Tier),
}

/// A name that is to get a level.
struct Newcomer {
    member: Member,
    target: Target,
    /// The operator for whose sake it does, by position.
    operator: usize,
}

struct Planner<'a> {
    subject: Subject<'a>,
    operators: Vec<Operator>,
    /// The tokens that come next in the clashes of the cause.
    lookaheads: SortedSet<TerminalId>,
    /// The alternatives that could end there.
    endings: SortedSet<AlternativeId>,
    newcomers: Vec<Newcomer>,
    marks: Vec<(AlternativeId, String)>,
    inlined: Vec<RuleId>,
}

impl NewPrecedence {
    /// There is none if the operators of `cause` have all that they need.
    pub fn new(subject: Subject, cause: &Cause) -> Option<Self> {
        let grammar = subject.grammar();
        let mut operands = SortedSet::new();
        let mut lookaheads = SortedSet::new();
        let mut endings = SortedSet::new();
        let mut first_copy = None;

        for clash in cause
            .clashes
            .iter()
            .filter(|it| it.is_shift_reduce(grammar))
        {
            let ending = clash.items[0].production;
            if let [_, .., Symbol::Nonterminal(operand)] = grammar.production(ending).rhs[..]
                && let Source::Rule(rule) = subject.analysis.lowered.source(operand)
                && grammar.kind(operand) == NonterminalKind::Rule
            {
                // Switches and `!x` copy rules, and conditions on gaps copy tokens. The author's
                // are meant.
                operands.insert(NonterminalId(rule.0));
                lookaheads.insert(subject.language.base(clash.lookahead[0]));
                first_copy.get_or_insert((rule, operand));
                endings.extend(subject.analysis.lowered.alternatives_in(ending));
            }
        }

        let (rule, copy) = first_copy?;
        let mut planner = Planner {
            subject,
            operators: operators(subject, &operands),
            lookaheads,
            endings,
            newcomers: Vec::new(),
            marks: Vec::new(),
            inlined: Vec::new(),
        };
        planner.rank_leading_tokens();
        planner.rank_endings();

        // The planner speaks of the rule as written. The samples are spelled in the lowered
        // grammar, so they need the copy that has the conflict.
        let mut precedence = planner.finish(NonterminalId(rule.0));
        precedence.operand = copy;
        for symbol in precedence.samples.iter_mut().flatten() {
            if *symbol == Symbol::Nonterminal(NonterminalId(rule.0)) {
                *symbol = Symbol::Nonterminal(copy);
            }
        }

        let is_empty = precedence.levels.edits(subject.language).is_empty()
            && precedence.marks.is_empty()
            && precedence.inlined.is_empty();
        (!is_empty).then_some(precedence)
    }
}

impl Planner<'_> {
    /// Gives a level to each token that follows an operand. Where operators share such a token, the
    /// plainest one decides.
    fn rank_leading_tokens(&mut self) {
        let mut order: Vec<_> = (0..self.operators.len()).collect();
        order.arrange_by(|&index| {
            let operator = &self.operators[index];
            (
                operator.fixity,
                operator.tokens.len(),
                self.prec(operator).is_some(),
            )
        });

        for index in order {
            let operator = &self.operators[index];
            let target = self.target(operator);
            for terminal in operator.leading.clone() {
                if self.lookaheads.contains(&terminal) {
                    self.admit(self.member(terminal), target, index);
                }
            }
        }
    }

    /// Gives a level to each alternative that ends in an operand.
    fn rank_endings(&mut self) {
        for alternative in self.endings.clone() {
            let variants: Vec<_> = (0..self.operators.len())
                .filter(|&index| {
                    let operator = &self.operators[index];
                    operator.alternative == alternative && operator.fixity != Fixity::Postfix
                })
                .collect();

            if !variants.is_empty() {
                self.rank_alternative(alternative, &variants);
            }
        }
    }

    fn rank_alternative(&mut self, alternative: AlternativeId, variants: &[usize]) {
        let language = self.subject.language;

        // One mark serves all variants. Of prefix operators that share one, the tightest decides.
        let tightest = variants
            .iter()
            .copied()
            .max_by_key(|&index| self.operators[index].custom.tier);
        let tightest = tightest.expect("there is a variant");
        let target = self.target(&self.operators[tightest]);

        if let Some(name) = self.prec(&self.operators[tightest]) {
            let terminal = language.tokens.iter().position(|it| it.name == name);
            let member = Member {
                name: name.to_owned(),
                terminal: terminal.map(TerminalId::new),
            };
            return self.admit(member, target, tightest);
        }

        // A mark would flatten variants whose levels differ, as in `e ("+" | "*") e`. Those get
        // theirs from their own tokens.
        let can_share = variants.iter().all(|&index| {
            let operator = &self.operators[index];
            operator.fixity == Fixity::Prefix || self.target(operator) == target
        });
        if can_share
            && variants
                .iter()
                .any(|&index| self.needs_mark(&self.operators[index]))
        {
            let name = self.name_for(target, tightest);
            return self.marks.push((alternative, name));
        }

        for &index in variants {
            let operator = &self.operators[index];
            self.inlined
                .extend(operator.hidden.filter(|rule| !self.inlined.contains(rule)));
            if let Some(terminal) = self.deciding_token(operator) {
                self.admit(self.member(terminal), self.target(operator), index);
            }
        }
    }

    /// Whether the token from which `operator` would have its level is missing or spoken for.
    fn needs_mark(&self, operator: &Operator) -> bool {
        if operator.hidden.is_some() && operator.fixity == Fixity::Prefix {
            return true;
        }
        let Some(terminal) = self.deciding_token(operator) else {
            return true;
        };

        // A level that the alternative has by the author's own lines stays.
        let name = self.subject.token_name(terminal);
        self.declared(&name).is_none()
            && self
                .level_of(&name)
                .is_some_and(|level| level != self.target(operator))
    }

    /// The last token, but for those that are optional and have no level.
    fn deciding_token(&self, operator: &Operator) -> Option<TerminalId> {
        let has_level = |terminal| self.level_of(&self.subject.token_name(terminal)).is_some();
        let mut tokens = operator.tokens.iter();
        let last = tokens.rfind(|it| !it.is_optional || has_level(it.terminal))?;
        Some(last.terminal)
    }

    /// The level that `operator` has by what is declared, or else its customary one.
    fn target(&self, operator: &Operator) -> Target {
        let custom = Target::Custom(operator.custom.tier);
        if let Some(name) = self.prec(operator) {
            return self.level_of(name).unwrap_or(custom);
        }

        // The last token comes first, since that is where an alternative has its level from.
        let mut tokens: Vec<_> = operator.tokens.iter().rev().map(|it| it.terminal).collect();
        tokens.extend(&operator.leading);

        let declared = |terminal: TerminalId| {
            let level = self.subject.grammar().precedence(terminal)?.level;
            self.speaks_for(terminal, operator)
                .then_some(Target::Written(level as usize - 1))
        };
        tokens.into_iter().find_map(declared).unwrap_or(custom)
    }

    /// Whether the level of `terminal` was meant for `operator`. That of a `"-"` which subtracts
    /// says nothing of a sign, nor that of a `"not"` which negates anything of `not in`.
    fn speaks_for(&self, terminal: TerminalId, operator: &Operator) -> bool {
        let follows_operand = |other: &Operator| other.leading.contains(&terminal);
        let mut others = self.operators.iter();

        match operator.fixity {
            Fixity::Prefix => !others.any(follows_operand),
            Fixity::Juxtaposition => !others.any(|other| match other.fixity {
                Fixity::Juxtaposition => false,
                Fixity::Prefix => other.tokens.iter().any(|it| it.terminal == terminal),
                Fixity::Infix | Fixity::Postfix => follows_operand(other),
            }),
            Fixity::Infix | Fixity::Postfix => {
                operator.tokens.len() <= 1
                    || !others.any(|other| {
                        other.fixity == Fixity::Prefix
                            && other.symbols[0] == Symbol::Terminal(terminal)
                    })
            }
        }
    }

    /// A name for `#[prec]` that has the level `target`.
    fn name_for(&mut self, target: Target, index: usize) -> String {
        let language = self.subject.language;
        let operator = &self.operators[index];

        // A name that has the level already saves making one up.
        let own_tokens = operator
            .tokens
            .iter()
            .map(|it| self.subject.token_name(it.terminal));
        let marks = self.marks.iter().map(|(_, name)| name.clone());
        let mut names = own_tokens.chain(marks);
        if let Some(name) = names.find(|name| self.level_of(name) == Some(target)) {
            return name;
        }

        let stem = match (operator.fixity, operator.custom.tier) {
            (Fixity::Juxtaposition, _) => "APPLY",
            (Fixity::Prefix, Tier::Open) => "LOOSEST",
            (Fixity::Prefix, Tier::Branch) => "BRANCH",
            (Fixity::Prefix, Tier::Not) => "NEGATION",
            (Fixity::Prefix, _) => "PREFIX",
            _ => "INFIX",
        };
        let name = fresh_name(language, stem, &|name| self.level_of(name).is_some());
        self.admit(
            Member {
                name: name.clone(),
                terminal: None,
            },
            target,
            index,
        );
        name
    }

    /// Gives `member` a level, unless it has one.
    fn admit(&mut self, member: Member, target: Target, operator: usize) {
        if self.level_of(&member.name).is_none() {
            self.newcomers.push(Newcomer {
                member,
                target,
                operator,
            });
        }
    }

    fn member(&self, terminal: TerminalId) -> Member {
        Member {
            name: self.subject.token_name(terminal),
            terminal: Some(terminal),
        }
    }

    fn prec(&self, operator: &Operator) -> Option<&str> {
        let prec = self
            .subject
            .language
            .alternative(operator.alternative)
            .prec
            .as_ref()?;
        Some(&prec.name)
    }

    fn declared(&self, name: &str) -> Option<Target> {
        let level = self.subject.language.level_named(name)?;
        Some(Target::Written(level as usize - 1))
    }

    fn level_of(&self, name: &str) -> Option<Target> {
        let newcomer = self.newcomers.iter().find(|it| it.member.name == name);
        newcomer.map(|it| it.target).or_else(|| self.declared(name))
    }

    /// Puts the newcomers into lines.
    fn finish(mut self, operand: NonterminalId) -> NewPrecedence {
        let language = self.subject.language;
        let home = self
            .endings
            .iter()
            .map(|it| it.rule)
            .chain([RuleId(operand.0)])
            .min();
        let mut levels = Levels::as_written(language, home.expect("there is an operand"));

        // The author's lines learn the tiers of their operators, by which new lines are placed.
        let targets: Vec<_> = self.operators.iter().map(|it| self.target(it)).collect();
        for (operator, target) in self.operators.iter().zip(&targets) {
            if let Target::Written(index) = *target {
                levels.lines[index].tiers.push(operator.custom.tier);
            }
        }

        // Within a tier, tokens go in the order of their ids, and names for `#[prec]` after them.
        let tiers: Vec<_> = self.operators.iter().map(|it| it.custom.tier).collect();
        self.newcomers.arrange_by(|it| {
            (
                tiers[it.operator],
                it.member.terminal.is_none(),
                it.member.terminal,
            )
        });
        for newcomer in &self.newcomers {
            let position = match newcomer.target {
                Target::Written(index) => levels.position_of(index),
                Target::Custom(tier) => levels.line_for(language, tier),
            };
            levels.lines[position].added.push(newcomer.member.clone());
        }

        // Positions are final only now that every new line is in.
        let mut placed = Vec::new();
        for (index, operator) in self.operators.iter().enumerate() {
            let line = match targets[index] {
                Target::Written(index) => Some(levels.position_of(index)),
                Target::Custom(tier) => levels.line_of(tier),
            };
            let newcomers = || self.newcomers.iter().filter(|it| it.operator == index);
            placed.extend(line.map(|line| Placed {
                operator,
                line,
                is_new: newcomers().next().is_some(),
                by_custom: newcomers().any(|it| matches!(it.target, Target::Custom(_))),
            }));
        }
        self.break_ties(&mut levels, &placed);

        NewPrecedence {
            guesses: meaning::guesses(self.subject, &levels, &placed),
            samples: meaning::samples(&levels, &placed, operand),
            alternatives: self.operators.iter().map(|it| it.alternative).collect(),
            levels,
            marks: self.marks,
            inlined: self.inlined,
            operand,
        }
    }

    /// A `precedence` line leaves a choice between two of its own operators open.
    fn break_ties(&self, levels: &mut Levels, placed: &[Placed]) {
        for (position, line) in levels.lines.iter_mut().enumerate() {
            let operators = || {
                placed
                    .iter()
                    .filter(|it| it.line == position)
                    .map(|it| it.operator)
            };
            let ends = operators().any(|it| self.endings.contains(&it.alternative));
            let goes_on = operators().find(|it| {
                it.leading
                    .iter()
                    .any(|token| self.lookaheads.contains(token))
            });

            if let Some(operator) = goes_on
                && ends
                && line.associativity == Associativity::Unspecified
            {
                line.associativity = operator.custom.tier.associativity();
            }
        }
    }
}
