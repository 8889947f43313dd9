//! Gives each piece of sugar a nonterminal. Equal pieces share one, so that they never conflict
//! with each other.

use super::{Draft, DraftProduction, Operation, Origin, Recipe, Source};
use crate::language::{self, AlternativeId, Count, Language, Sugar, SugarId};
use sentential_analysis::{Grammar, NonterminalId, NonterminalKind, Production, Symbol};
use std::collections::HashMap;

/// A grammar in which each production still has the symbols that were written.
pub(super) struct Expanded {
    pub draft: Draft,
    /// By production, whether its symbols must touch.
    pub tight: Vec<bool>,
}

/// The productions of every written alternative, and of the sugar in them.
pub(super) fn expand(language: &Language) -> Expanded {
    let mut terminals = Grammar::default();

    // A new grammar has `END` already.
    for &precedence in &language.precedences()[1..] {
        terminals.add_terminal(precedence);
    }
    let mut draft = Draft {
        terminals,
        nonterminals: Vec::new(),
        productions: Vec::new(),
        entries: language.entries.clone(),
    };

    // The rules come first, so that rule `i` is nonterminal `i`.
    for id in language.rule_ids() {
        let kind = if language.rule(id).inline.is_some() {
            NonterminalKind::Sugar
        } else {
            NonterminalKind::Rule
        };
        draft.add_nonterminal(kind, Source::Rule(id));
    }

    let mut expander = Expander {
        language,
        draft,
        tight: Vec::new(),
        helpers: HashMap::new(),
        lists: HashMap::new(),
    };
    for (id, alternative) in language.alternatives() {
        let site = Site {
            alternative: id,
            greedy: alternative.greedy.is_some() || language.rule(id.rule).greedy.is_some(),
            tight: alternative.no_skip,
        };
        let rhs = alternative
            .terms
            .iter()
            .map(|term| expander.symbol(term.symbol, site))
            .collect();
        let lhs = NonterminalId(id.rule.0);
        let production = expander.add(lhs, rhs, Operation::Alternative(id), site);
        production.preferred = alternative.prefer.is_some();
    }

    Expanded {
        draft: expander.draft,
        tight: expander.tight,
    }
}

/// Where a piece of sugar was written.
#[derive(Clone, Copy)]
struct Site {
    alternative: AlternativeId,
    greedy: bool,
    /// Whether that is under `#[no_skip]`.
    tight: bool,
}

/// A repetition that is being spelled out.
#[derive(Clone, Copy)]
struct List {
    id: SugarId,
    item: language::Symbol,
    separator: Option<language::Symbol>,
    count: Count,
    site: Site,
}

/// What tells two lists apart. How they end does not, so `x*` and `x+` share their items.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct ListKey {
    item: language::Symbol,
    separator: Option<language::Symbol>,
    greedy: bool,
    tight: bool,
    /// A counted list gathers its items in another way, so it shares them only with its like.
    is_counted: bool,
}

struct Expander<'a> {
    language: &'a Language,
    draft: Draft,
    tight: Vec<bool>,
    /// The nonterminal of each piece of sugar, by sugar, greed and tightness.
    helpers: HashMap<(SugarId, bool, bool), NonterminalId>,
    /// The nonterminal for the items so far of each list.
    lists: HashMap<ListKey, NonterminalId>,
}

impl Expander<'_> {
    fn add(
        &mut self,
        lhs: NonterminalId,
        rhs: Vec<Symbol>,
        operation: Operation,
        site: Site,
    ) -> &mut Production {
        let origin = Origin {
            alternative: site.alternative,
            recipe: Recipe::over(operation, rhs.len()),
        };
        let bnf = Production {
            greedy: site.greedy,
            ..Production::new(lhs, rhs)
        };
        self.tight.push(site.tight);
        self.draft.productions.push(DraftProduction { bnf, origin });
        &mut self
            .draft
            .productions
            .last_mut()
            .expect("one was pushed")
            .bnf
    }

    fn symbol(&mut self, symbol: language::Symbol, site: Site) -> Symbol {
        match symbol {
            language::Symbol::Literal(terminal) | language::Symbol::Token(terminal) => {
                Symbol::Terminal(terminal)
            }
            language::Symbol::Rule(rule) => Symbol::Nonterminal(NonterminalId(rule.0)),
            language::Symbol::Sugar(id) => {
                Symbol::Nonterminal(match self.helpers.get(&(id, site.greedy, site.tight)) {
                    Some(&helper) => helper,
                    None => self.helper(id, site),
                })
            }
        }
    }

    /// Adds the nonterminal of a piece of sugar, after those of the sugar inside it.
    fn helper(&mut self, id: SugarId, site: Site) -> NonterminalId {
        let mut kind = NonterminalKind::Sugar;
        let mut productions = Vec::new();
        match self.language.sugar[id.index()] {
            Sugar::Group(ref choices) => {
                for (index, parts) in choices.iter().enumerate() {
                    let rhs = parts
                        .iter()
                        .map(|part| self.symbol(part.symbol, site))
                        .collect();
                    productions.push((rhs, Operation::Choice(id, index)));
                }
            }
            Sugar::Optional(inner) => {
                productions.push((vec![self.symbol(inner, site)], Operation::Present(id)));
                productions.push((Vec::new(), Operation::Absent(id)));
            }
            Sugar::Repeat {
                item,
                separator,
                trailing,
                count,
            } => {
                let list = List {
                    id,
                    item,
                    separator,
                    count,
                    site,
                };
                let items = Symbol::Nonterminal(match count.max {
                    Some(max) => self.bounded_items(list, max, trailing),
                    None => self.unbounded_items(list),
                });

                // A bounded list reads its own last separator.
                if let Some(separator) = separator.filter(|_| trailing && count.max.is_none()) {
                    productions.push((
                        vec![items, self.symbol(separator, site)],
                        Operation::Finish(id),
                    ));
                }
                productions.push((vec![items], Operation::Finish(id)));
                if count.min == 0 {
                    productions.push((Vec::new(), Operation::Absent(id)));
                }
            }
            Sugar::Spanned(inner) => {
                productions.push((vec![self.symbol(inner, site)], Operation::Locate(id)))
            }
            Sugar::Switched { inner, .. } => {
                productions.push((vec![self.symbol(inner, site)], Operation::Nothing));
            }
            Sugar::Predicate { operand, negated } => {
                kind = NonterminalKind::Predicate {
                    operand: self.operand(id, operand, site),
                    negated,
                };
                productions.push((Vec::new(), Operation::Nothing));
            }
        }

        let helper = self.draft.add_nonterminal(kind, Source::Sugar(id));
        self.helpers.insert((id, site.greedy, site.tight), helper);
        for (rhs, operation) in productions {
            self.add(helper, rhs, operation, site);
        }
        helper
    }

    /// The items of a list that has a greatest number of them. After each comes a nonterminal that
    /// knows how many have been read, so `x{1,3}` is `x (x x?)?`. Nothing ends before the list
    /// does, and one token decides whether it goes on.
    fn bounded_items(&mut self, list: List, max: u32, trailing: bool) -> NonterminalId {
        let List { id, site, .. } = list;
        let item = self.symbol(list.item, site);
        let separator = list.separator.map(|separator| self.symbol(separator, site));

        // Each nonterminal is what may follow `read` items, and uses the one for one more.
        let mut after_next = None;
        for read in (0..=max).rev() {
            let rest = self
                .draft
                .add_nonterminal(NonterminalKind::Sugar, Source::Items(id));
            let separator = separator.filter(|_| read > 0);

            if let Some(after_next) = after_next.replace(rest) {
                let mut rhs = Vec::from_iter(separator);
                let operation = Operation::EarlierItem(id, rhs.len());
                rhs.extend([item, Symbol::Nonterminal(after_next)]);
                self.add(rest, rhs, operation, site);
            }
            if read >= list.count.min.max(1) {
                if let Some(separator) = separator.filter(|_| trailing) {
                    self.add(rest, vec![separator], Operation::NoItems(id), site);
                }
                self.add(rest, Vec::new(), Operation::NoItems(id), site);
            }
        }
        after_next.expect("the loop has run")
    }

    /// The items of a list that may have any number more than its least: `x{3,}` is `x x x+`.
    fn unbounded_items(&mut self, list: List) -> NonterminalId {
        let List { id, site, .. } = list;
        let mut rest = self.items(list);

        for _ in 1..list.count.min {
            let mut rhs = vec![self.symbol(list.item, site)];
            rhs.extend(list.separator.map(|separator| self.symbol(separator, site)));
            rhs.push(Symbol::Nonterminal(rest));
            rest = self
                .draft
                .add_nonterminal(NonterminalKind::Sugar, Source::Items(id));
            self.add(rest, rhs, Operation::EarlierItem(id, 0), site);
        }
        rest
    }

    /// One or more items. Left recursion keeps a shift-reduce parser's stack flat, and becomes a
    /// loop top-down.
    fn items(&mut self, list: List) -> NonterminalId {
        let List {
            id,
            item,
            separator,
            count,
            site,
        } = list;
        let key = ListKey {
            item,
            separator,
            greedy: site.greedy,
            tight: site.tight,
            is_counted: count.is_counted(),
        };
        if let Some(&items) = self.lists.get(&key) {
            return items;
        }

        let item = self.symbol(item, site);
        let separator = separator.map(|separator| self.symbol(separator, site));
        let items = self
            .draft
            .add_nonterminal(NonterminalKind::List, Source::Items(id));
        self.lists.insert(key, items);

        let mut longer = vec![Symbol::Nonterminal(items)];
        longer.extend(separator);
        longer.push(item);
        self.add(items, longer, Operation::NextItem(id), site);
        self.add(items, vec![item], Operation::FirstItem(id), site);
        items
    }

    /// A predicate tries a nonterminal, so a token gets one around it.
    fn operand(&mut self, id: SugarId, operand: language::Symbol, site: Site) -> NonterminalId {
        match self.symbol(operand, site) {
            Symbol::Nonterminal(nonterminal) => nonterminal,
            terminal => {
                let wrapper = self
                    .draft
                    .add_nonterminal(NonterminalKind::Sugar, Source::Operand(id));
                self.add(wrapper, vec![terminal], Operation::Nothing, site);
                wrapper
            }
        }
    }
}
