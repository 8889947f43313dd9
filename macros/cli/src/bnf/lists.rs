//! Makes lists recurse on the right, which is how a top-down parser reads them.
//!
//! ```text
//! args = "(" L ")";       becomes     args = "(" e L ")";
//! L = L "," e | e;                    L = "," e L | ε;
//! ```
//!
//! So each list's own rule comes to mean the items after the first.

use super::{Bnf, PlainAlternative, PlainRule, call, callee};
use sentential_analysis::{NonterminalKind, Symbol};
use std::collections::BTreeMap;

/// A rule of the form `L ::= L separator item | item`.
struct List {
    item: Vec<Symbol>,
    separator: Vec<Symbol>,
    /// The alternative that adds an item, for its declarations.
    longer: PlainAlternative,
    /// What [`Bnf::trailing_form`] has made for it.
    trailing: Option<usize>,
}

impl List {
    /// The list that rule number `index` is, unless inlining has changed its shape.
    fn recognise(index: usize, rule: &PlainRule) -> Option<Self> {
        if rule.kind != NonterminalKind::List || rule.alternatives.len() != 2 {
            return None;
        }

        let recurses = |alternative: &&PlainAlternative| alternative.symbols[0] == call(index);
        let longer = rule.alternatives.iter().find(recurses)?;
        let item = &rule.alternatives.iter().find(|it| !recurses(it))?.symbols;
        let separator = longer.symbols[1..].strip_suffix(&item[..])?;

        Some(Self {
            item: item.clone(),
            separator: separator.to_vec(),
            longer: longer.clone(),
            trailing: None,
        })
    }

    /// The alternatives `symbols next | ε`.
    fn go_on_or_end(&self, symbols: &[Symbol], next: usize) -> Vec<PlainAlternative> {
        let more = self.longer.with([symbols, &[call(next)]].concat());
        vec![more, PlainAlternative::default()]
    }
}

impl Bnf<'_> {
    /// Makes every list recurse on the right.
    pub fn turn_lists(&mut self) {
        let mut lists = BTreeMap::new();
        for (index, rule) in self.rules.iter().enumerate() {
            if let Some(list) = List::recognise(index, rule) {
                lists.insert(index, list);
            }
        }

        for index in 0..self.rules.len() {
            if !lists.contains_key(&index) {
                self.take_first_items(index, &mut lists);
            }
        }

        for (&index, list) in &lists {
            let round = [&list.separator[..], &list.item].concat();
            self.rules[index].alternatives = list.go_on_or_end(&round, index);
            self.rules[index].kind = NonterminalKind::Rule;
        }
        self.keep_reachable(0..self.language.rules.len());
    }

    /// Writes out the first item wherever `rule` uses a list.
    fn take_first_items(&mut self, rule: usize, lists: &mut BTreeMap<usize, List>) {
        let mut alternatives = std::mem::take(&mut self.rules[rule].alternatives);

        let mut index = 0;
        while index < alternatives.len() {
            // Going backwards, a splice does not move the symbols that are still to be seen.
            for position in (0..alternatives[index].symbols.len()).rev() {
                let Some(id) = callee(&alternatives[index].symbols[position]) else {
                    continue;
                };
                let Some(list) = lists.get_mut(&id) else {
                    continue;
                };

                // `L sep | L` allows a trailing separator, and needs a form that looks past it.
                let mut rest = id;
                let mut end = position + 1;
                if let Some(twin) = without_separator(&alternatives[index..], position, list) {
                    alternatives.remove(index + twin);
                    rest = self.trailing_form(id, list);
                    end += list.separator.len();
                }

                let turned = list.item.iter().copied().chain([call(rest)]);
                alternatives[index].symbols.splice(position..end, turned);
            }
            index += 1;
        }

        self.rules[rule].alternatives = alternatives;
    }

    /// The rule for what follows an item in a list that may end with its separator.
    fn trailing_form(&mut self, id: usize, list: &mut List) -> usize {
        if let Some(known) = list.trailing {
            return known;
        }

        let after_item = self.add_helper(id, "rest");
        let after_separator = self.add_helper(id, "next");
        self.rules[after_item].alternatives = list.go_on_or_end(&list.separator, after_separator);
        self.rules[after_separator].alternatives = list.go_on_or_end(&list.item, after_item);

        list.trailing = Some(after_item);
        after_item
    }
}

/// Which of `alternatives` is the first one without the separator after its list at `position`.
fn without_separator(
    alternatives: &[PlainAlternative],
    position: usize,
    list: &List,
) -> Option<usize> {
    if list.separator.is_empty() {
        return None;
    }

    let (before, after) = alternatives[0].symbols.split_at(position + 1);
    let without = [before, after.strip_prefix(&list.separator[..])?].concat();
    alternatives
        .iter()
        .position(|other| other.symbols == without)
}
