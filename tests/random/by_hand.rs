//! Sugar causes no conflict that the rule written out by hand would not have, and declarations
//! reach through it.

use crate::generate::{self, Features, alternative};
use crate::written::{Alternative, Repeat, Rule, Symbol, Written, input_text};
use crate::{accepted, resolved, seeds, without_conflicts};
use sentential::__private::{Lexicon, Scanners};
use sentential_compiler::diagnostic::Diagnostics;
use sentential_compiler::language::Lexing;
use sentential_compiler::{encode, lexer};
use sentential_test_support::Random;

const PARSERS: [&str; 7] = ["default", "lr(0)", "slr", "lalr", "lr(2)", "ll", "ll(2)"];

#[test]
fn sugar_acts_as_the_rule_written_out() {
    let (seeds, mut sweetened, mut faults) = (seeds(42), 0, Vec::new());
    for seed in seeds.clone() {
        let (random, parser) = (&mut Random(seed), PARSERS[seed as usize % PARSERS.len()]);
        let features = Features {
            sugar: true,
            ..Features::pick(random)
        };
        let is_fit = |sweet: &Written| {
            write_out(sweet).is_some_and(|it| accepted(parser, &it.text()).is_some())
        };
        let sweet = generate::grammar(random, features, &is_fit);
        let (sweet_text, plain_text) = (sweet.text(), write_out(&sweet).expect("it is fit").text());
        sweetened += usize::from(sweet_text != plain_text);
        let by_hand = tables(parser, &plain_text).expect("it is fit");
        let fault = tables(parser, &sweet_text).map_or(Some("a conflict".to_owned()), |sugared| {
            let stop = |grammar: &sentential::Grammar, text: &str| {
                grammar.tree(text).err().map(|error| error.span())
            };
            let mut inputs = generate::inputs(random, &sweet, 0)
                .into_iter()
                .map(|tokens| input_text(&tokens));
            inputs
                .find(|text| stop(&sugared, text) != stop(&by_hand, text))
                .map(|text| format!("another verdict on {text:?}"))
        });
        if let Some(fault) = fault {
            eprintln!(
                "seed {seed}: under {parser}, sugar gives {fault}\n{sweet_text}\n{plain_text}"
            );
            faults.push(seed);
        }
    }
    assert_eq!(faults, [0; 0], "these seeds show faults");
    assert!(
        sweetened > seeds.count() / 2,
        "only {sweetened} grammars have sugar"
    );
}

/// Greed could settle where `@"a"` ends, but `a b c` would then be lost to `ll` alone.
#[test]
fn greed_hides_no_conflict_of_the_rule_written_out() {
    let text = r#"mod g; #[greedy] s ::= "a" "b" | r; r ::= @"a" r | "b" "c";"#;
    assert!(without_conflicts("ll", text).is_none());
    for parser in ["default", "lalr", "ll(2)"] {
        assert!(
            tables(parser, text)
                .expect("it has no conflict")
                .tree("a b c")
                .is_ok(),
            "{parser}"
        );
    }
}

#[test]
fn only_as_written_takes_greed_on_sugar_at_its_word() {
    let text = r#"mod g; #[greedy] s ::= "a"? "a";"#;
    for parser in PARSERS.into_iter().chain(["ll, as_written"]) {
        let grammar = tables(parser, text).expect("it has no conflict");
        assert!(grammar.tree("a a").is_ok(), "{parser}");
        assert_eq!(
            grammar.tree("a").is_ok(),
            parser != "ll, as_written",
            "{parser}"
        );
    }
}

/// The grammar as the runtime's tables, unless it has a conflict.
fn tables(parser: &str, text: &str) -> Option<sentential::Grammar> {
    let (language, analysis) = without_conflicts(parser, text)?;
    let Lexing::BuiltIn { spec, .. } = &language.lexing else {
        unreachable!("no grammar has external tokens")
    };
    let lexer = lexer::build(spec, &mut Diagnostics::default()).expect("a lexer");
    let tables = encode::tables(&language, &analysis, Some(&lexer));
    let lexicon = Box::leak(Box::new(Lexicon::new(
        lexer.encode().leak(),
        Scanners::None,
    )));
    Some(sentential::__private::grammar(tables.leak(), lexicon))
}

/// Plain BNF: an alternative for each way through the options, choices and `#[inline]` rules, and a
/// left-recursive rule for each list. There is none if that is more than anyone would write.
fn write_out(sweet: &Written) -> Option<Written> {
    // The compiler refuses an `#[inline]` rule that is recursive.
    resolved("default", &sweet.text())?;
    let mut writer = Writer {
        sweet,
        plain: sweet.clone(),
        lists: Vec::new(),
    };
    for (id, rule) in sweet.rules.iter().enumerate() {
        let mut alternatives = Vec::new();
        for host in &rule.alternatives {
            let ways = writer.alternative(host, false).into_iter();
            alternatives.extend(ways.map(|way| Alternative {
                prec: host.prec,
                ..way
            }));
        }
        writer.plain.rules[id] = Rule {
            alternatives,
            ..Rule::default()
        };
    }
    writer
        .plain
        .rules
        .iter()
        .all(|rule| rule.alternatives.len() <= 40)
        .then_some(writer.plain)
}

/// An item, a separator and greed.
type ListKey = (Symbol, Option<Symbol>, bool);

struct Writer<'a> {
    sweet: &'a Written,
    plain: Written,
    /// The rule that was added for each list.
    lists: Vec<(ListKey, usize)>,
}

impl Writer<'_> {
    fn alternative(&mut self, host: &Alternative, greedy: bool) -> Vec<Alternative> {
        let ways = self.sequence(host.terms.iter().map(|term| &term.1), host.greedy);
        ways.into_iter()
            .map(|way| Alternative {
                greedy: way.greedy || greedy,
                ..way
            })
            .collect()
    }

    fn sequence<'s>(
        &mut self,
        symbols: impl IntoIterator<Item = &'s Symbol>,
        greedy: bool,
    ) -> Vec<Alternative> {
        let mut ways = vec![Alternative {
            greedy,
            ..Alternative::default()
        }];
        for symbol in symbols {
            let tails = self.symbol(symbol, greedy);
            let join = |head: &Alternative, tail: &Alternative| Alternative {
                terms: [&head.terms[..], &tail.terms].concat(),
                greedy: head.greedy || tail.greedy,
                ..Alternative::default()
            };
            ways = ways
                .iter()
                .flat_map(|head| tails.iter().map(move |tail| join(head, tail)))
                .take(64)
                .collect();
        }
        ways
    }

    fn symbol(&mut self, symbol: &Symbol, greedy: bool) -> Vec<Alternative> {
        let (sweet, nothing) = (self.sweet, Alternative::default());
        match symbol {
            Symbol::Rule(id) if sweet.rules.get(*id).is_some_and(|rule| rule.inline) => sweet.rules
                [*id]
                .alternatives
                .iter()
                .flat_map(|inner| self.alternative(inner, greedy))
                .collect(),
            Symbol::Group(choices) => choices
                .iter()
                .flat_map(|choice| self.sequence(choice, greedy))
                .collect(),
            Symbol::Optional(inner) => [self.symbol(inner, greedy), vec![nothing]].concat(),
            Symbol::Spanned(inner) => self.symbol(inner, greedy),
            Symbol::Repeat(list) => {
                let items = self.items(list, greedy);
                let mut ways = vec![alternative(vec![items.clone()])];
                if let Some(separator) = list.separator.as_ref().filter(|_| list.trailing) {
                    ways.extend(self.sequence([&items, separator], greedy));
                }
                ways.extend((!list.nonempty).then_some(nothing));
                ways
            }
            _ => vec![alternative(vec![symbol.clone()])],
        }
    }

    fn items(&mut self, list: &Repeat, greedy: bool) -> Symbol {
        let key = (list.item.clone(), list.separator.clone(), greedy);
        if let Some((_, id)) = self.lists.iter().find(|known| known.0 == key) {
            return Symbol::Rule(*id);
        }
        let id = self.plain.rules.len();
        self.plain.rules.push(Rule::default());
        self.lists.push((key, id));
        let items = Symbol::Rule(id);
        let longer = self.sequence(
            [&items]
                .into_iter()
                .chain(&list.separator)
                .chain([&list.item]),
            greedy,
        );
        self.plain.rules[id].alternatives = [longer, self.sequence([&list.item], greedy)].concat();
        items
    }
}
