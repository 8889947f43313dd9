//! Precedence lines for the operators of a cause, in the customary order and fitted among the lines
//! already there.

use super::customs::{Rank, spelling};
use super::edits::can_inline;
use crate::diagnose::subject::Subject;
use crate::language::{AlternativeId, Language, Level, LevelMember, Prec, RuleId};
use sentential_analysis::counterexample::Cause;
use sentential_analysis::sorted::{Arrange, SortedSet};
use sentential_analysis::{Associativity, NonterminalKind, ProductionId, Symbol, TerminalId};

#[derive(Default, PartialEq)]
pub(super) struct Proposal {
    /// Each token, or name for `#[prec]`, that has no level yet.
    members: Vec<(Rank, String, Option<TerminalId>)>,
    /// The `precedence` lines that need an associativity, by position.
    tied: SortedSet<usize>,
    /// The alternatives that need a `#[prec]`.
    marks: Vec<(AlternativeId, String)>,
    /// The rules that hide an operator.
    inlined: Vec<RuleId>,
}

/// A precedence line after the edit.
struct Line {
    level: Level,
    rank: Option<Rank>,
    /// Whether the author wrote it, and if so whether it has changed.
    written: bool,
    changed: bool,
}

impl Proposal {
    pub fn new(subject: Subject, cause: &Cause) -> Option<Self> {
        let (grammar, mut proposal) = (subject.grammar(), Self::default());
        let clashes = || {
            cause
                .clashes
                .iter()
                .filter(|clash| clash.is_shift_reduce(grammar))
        };
        for clash in clashes() {
            let (terminal, going) = (
                clash.lookahead[0],
                grammar.production(clash.items[1].production),
            );
            let is_infix =
                clash.items[1].dot == 1 && matches!(going.rhs.last(), Some(Symbol::Nonterminal(_)));
            // Between two operands in a row, the first token of the second acts as the operator.
            let begins_operand = clash.items[1].dot == 0
                && (going.rhs.len() > 1 || subject.language.token(terminal).literal.is_none());
            let rank = match Rank::infix(subject.language, terminal) {
                _ if clash.items[1].dot == 1 && !is_infix => Rank::Postfix,
                rank => rank.unwrap_or(if begins_operand {
                    Rank::Postfix
                } else {
                    Rank::Unfamiliar
                }),
            };
            proposal.rank(subject, terminal, rank);
            let level = grammar.production(clash.items[0].production).precedence;
            proposal.tied.extend(
                grammar
                    .precedence(terminal)
                    .and(level)
                    .map(|level| level as usize - 1),
            );
        }
        let endings: SortedSet<_> = clashes().map(|clash| clash.items[0].production).collect();
        for &ending in endings
            .iter()
            .filter(|&&ending| grammar.production(ending).precedence.is_none())
        {
            proposal.give_level(subject, ending);
        }
        proposal
            .members
            .arrange_by(|&(rank, _, terminal)| (rank, terminal.is_none(), terminal));
        Some(proposal).filter(|proposal| *proposal != Self::default())
    }

    fn rank(&mut self, subject: Subject, terminal: TerminalId, rank: Rank) {
        if terminal != TerminalId::END
            && subject.grammar().precedence(terminal).is_none()
            && self.rank_of(terminal).is_none()
        {
            self.members
                .push((rank, subject.token_name(terminal), Some(terminal)));
        }
    }

    fn rank_of(&self, terminal: TerminalId) -> Option<Rank> {
        self.members
            .iter()
            .find(|member| member.2 == Some(terminal))
            .map(|member| member.0)
    }

    /// Ranks the last token of a production, or marks the production where that token is spoken for
    /// or missing.
    fn give_level(&mut self, subject: Subject, id: ProductionId) {
        let (language, grammar) = (subject.language, subject.grammar());
        let Some((_, before)) = grammar.production(id).rhs.split_last() else {
            return;
        };
        let is_rule = |symbol: &Symbol| matches!(*symbol, Symbol::Nonterminal(id) if grammar.kind(id) == NonterminalKind::Rule);
        let tokens = |symbol: &Symbol| {
            subject
                .analysis
                .sets
                .first_of(&[*symbol])
                .0
                .iter()
                .collect::<Vec<_>>()
        };
        let mut operators: Vec<_> = before
            .iter()
            .filter(|symbol| !is_rule(symbol))
            .map(tokens)
            .collect();
        let hidden = match *before {
            [_, operator @ Symbol::Nonterminal(rule)] | [operator @ Symbol::Nonterminal(rule)]
                if is_rule(&operator) =>
            {
                let is_token = |&id: &ProductionId| {
                    matches!(grammar.production(id).rhs[..], [Symbol::Terminal(_)])
                };
                (grammar.productions_of(rule).iter().all(is_token)
                    && can_inline(subject, &[RuleId(rule.0)]))
                .then_some((operator, rule))
            }
            _ => None,
        };
        if let Some((operator, rule)) = hidden {
            operators.push(tokens(&operator));
            self.inlined
                .extend(Some(RuleId(rule.0)).filter(|rule| !self.inlined.contains(rule)));
        }
        let (Some(firsts), Some(lasts)) = (operators.first(), operators.last()) else {
            return self.mark(subject, id, Rank::Postfix, "APPLY");
        };
        let is_prefix = !is_rule(&before[0]) || before.len() == 1;
        for &last in lasts {
            let rank = match (is_prefix, before.len()) {
                (true, 1) => Rank::prefix(language, last),
                // Such as a cast in parentheses.
                (true, _) if firsts.iter().any(|&first| spelling(language, first) == "(") => {
                    Rank::Prefix
                }
                (true, _) => Rank::Open,
                (false, _) => self
                    .rank_of(last)
                    .or(firsts.iter().find_map(|&first| self.rank_of(first)))
                    .unwrap_or(Rank::Unfamiliar),
            };
            if is_prefix && self.rank_of(last).is_some_and(|taken| taken != rank) {
                return self.mark(
                    subject,
                    id,
                    rank,
                    if rank == Rank::Open {
                        "LOOSEST"
                    } else {
                        "PREFIX"
                    },
                );
            }
            self.rank(subject, last, rank);
        }
    }

    fn mark(&mut self, subject: Subject, production: ProductionId, rank: Rank, name: &str) {
        let (language, mut name) = (subject.language, name.to_owned());
        while language.tokens.iter().any(|token| token.name == name)
            || language.rules.iter().any(|rule| rule.name == name)
        {
            name.push('_');
        }
        if language.level_named(&name).is_none()
            && !self.members.iter().any(|member| member.1 == name)
        {
            self.members.push((rank, name.clone(), None));
        }
        let mark = (subject.written(production), name);
        self.marks
            .extend(Some(mark).filter(|mark| !self.marks.contains(mark)));
    }

    fn lines(&self, language: &Language) -> Vec<Line> {
        let mut lines = Vec::new();
        for (index, level) in language.levels.iter().enumerate() {
            let terminals = || level.members.iter().filter_map(|member| member.terminal);
            let is_prefix = terminals().count() < level.members.len()
                && level.associativity != Associativity::Left;
            let rank = terminals()
                .find_map(|terminal| Rank::infix(language, terminal))
                .or(is_prefix.then_some(Rank::Prefix));
            let mut line = Line {
                level: level.clone(),
                rank,
                written: true,
                changed: self.tied.contains(&index),
            };
            if line.changed {
                line.level.associativity = rank.map_or(Associativity::Left, Rank::associativity);
            }
            lines.push(line);
        }
        for &(rank, ref name, terminal) in &self.members {
            let place = language.header.place();
            let position = lines
                .iter()
                .position(|line| line.rank == Some(rank))
                .unwrap_or_else(|| {
                    let tighter = lines.iter().position(|line| line.rank > Some(rank));
                    let position = if rank == Rank::Open {
                        0
                    } else {
                        tighter.unwrap_or(lines.len())
                    };
                    let level = Level {
                        place,
                        associativity: rank.associativity(),
                        members: Vec::new(),
                    };
                    lines.insert(
                        position,
                        Line {
                            level,
                            rank: Some(rank),
                            written: false,
                            changed: true,
                        },
                    );
                    position
                });
            lines[position].level.members.push(LevelMember {
                name: name.clone(),
                place,
                terminal,
            });
            lines[position].changed = true;
        }
        lines
    }

    pub fn apply(&self, language: &mut Language) {
        let place = language.header.place();
        language.levels = self
            .lines(language)
            .into_iter()
            .map(|line| line.level)
            .collect();
        for (id, name) in &self.marks {
            language.rules[id.rule.index()].alternatives[id.index].prec = Some(Prec {
                name: name.clone(),
                place,
            });
        }
        for rule in &self.inlined {
            language.rules[rule.index()].inline = Some(place);
        }
    }

    pub fn describe(&self, subject: Subject) -> (String, Vec<String>) {
        let (language, lines) = (subject.language, self.lines(subject.language));
        let written_line = |line: &Line| line.written.then(|| line.level.place.line());
        let mut texts = Vec::new();
        for (index, line) in lines.iter().enumerate().filter(|(_, line)| line.changed) {
            let place = match (
                written_line(line),
                lines[index..].iter().find_map(written_line),
            ) {
                (Some(number), _) => format!("  // in place of line {number}"),
                (None, Some(number)) => format!("  // before line {number}"),
                (None, None) => lines
                    .iter()
                    .rev()
                    .find_map(written_line)
                    .map(|number| format!("  // after line {number}"))
                    .unwrap_or_default(),
            };
            let keyword = match line.level.associativity {
                Associativity::Left => "left",
                Associativity::Right => "right",
                Associativity::NonAssociative => "nonassoc",
                Associativity::Unspecified => "precedence",
            };
            let names: Vec<_> = line
                .level
                .members
                .iter()
                .map(|member| member.name.as_str())
                .collect();
            texts.push(format!("{keyword} {};{place}", names.join(" ")));
        }
        for (id, name) in &self.marks {
            let symbols = language.alternative_text(language.alternative(*id));
            texts.push(format!(
                "#[prec({name})] {symbols}  // line {}",
                subject.place(*id).line()
            ));
        }
        for rule in self.inlined.iter().map(|&rule| language.rule(rule)) {
            texts.push(format!(
                "#[inline] {} ::= …  // line {}",
                rule.name,
                rule.place.line()
            ));
        }
        let only_inlines = texts.len() == self.inlined.len();
        let advice = if only_inlines {
            "let precedence reach into the rule"
        } else {
            "declare precedence, loosest first"
        };
        (advice.to_owned(), texts)
    }
}
