//! Trees that long input can make too deep to drop.
//!
//! ```text
//! stmt ::= "if" then:body => If | "x" => X;
//! body: Vec<Stmt> ::= s:stmt => { vec![s] } | "{" stmt* "}";
//! ```
//!
//! `Stmt` holds itself only through a `Vec`, so it has no `Child`, and Rust drops it by recursion.
//! That is harmless for the braces, since `max_depth` limits how deep they nest. But `if if if …`
//! is right recursion, which has no limit.
//!
//! So a field is reported when two things hold: dropping it can recurse, and its symbol is on a
//! cycle of left or right recursion in the rules.

use crate::diagnostic::{Diagnostic, Diagnostics, Place};
use crate::language::{Language, RuleId, Sugar, Symbol};
use crate::types::table::{Build, Types};
use crate::types::ty::{NodeId, Ty};
use sentential_analysis::graph;

/// One end of an alternative.
#[derive(Clone, Copy)]
enum End {
    First,
    Last,
}

/// How a field holds a generated type.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Hold {
    /// In place, or in a `Vec`. Dropping recurses, unless a `Child` further up does the work.
    Plain,
    /// In a `Child`, which takes over and drops in a loop.
    Child,
    /// Inside a type that we cannot take apart, such as `Box`. Dropping always recurses.
    Opaque,
}

pub(super) fn check(language: &Language, types: &Types, diagnostics: &mut Diagnostics) {
    if language.options.arena.is_some() {
        return;
    }

    let cycles = TypeCycles::new(types);
    for end in [End::First, End::Last] {
        let recursion = recursion_at(language, end);
        for (id, alternative) in language.alternatives() {
            let &Build::Construct {
                node, ref fields, ..
            } = types.alternative(id)
            else {
                continue;
            };
            let Some(position) = end
                .of(alternative.terms.len())
                .filter(|it| fields.contains(it))
            else {
                continue;
            };

            for inner in rules_at(language, alternative.terms[position].symbol, end) {
                if recursion[inner.index()] == recursion[id.rule.index()]
                    && let Some(held) =
                        cycles.dropped_by_recursion(node, types.of(Symbol::Rule(inner)))
                    && let Some(warning) = warning(language, types, inner, held, alternative.place)
                {
                    diagnostics.push(warning);
                }
            }
        }
    }
}

impl End {
    /// Its position among `length` symbols.
    fn of(self, length: usize) -> Option<usize> {
        let last = length.checked_sub(1)?;
        Some(match self {
            Self::First => 0,
            Self::Last => last,
        })
    }
}

/// By rule, a number that is equal for rules that reach each other through this end alone.
fn recursion_at(language: &Language, end: End) -> Vec<usize> {
    let mut edges = vec![Vec::new(); language.rules.len()];
    for (id, alternative) in language.alternatives() {
        if let Some(position) = end.of(alternative.terms.len()) {
            let rules = rules_at(language, alternative.terms[position].symbol, end);
            edges[id.rule.index()].extend(rules.into_iter().map(RuleId::index));
        }
    }
    graph::components(&edges).of
}

/// The rules that can be at this end of `symbol`. The item of a repetition counts as nesting, so it
/// is not among them.
fn rules_at(language: &Language, symbol: Symbol, end: End) -> Vec<RuleId> {
    let sugar = match symbol {
        Symbol::Rule(rule) => return vec![rule],
        Symbol::Sugar(id) => &language.sugar[id.index()],
        Symbol::Literal(_) | Symbol::Token(_) => return Vec::new(),
    };

    let inner = match sugar {
        Sugar::Repeat { .. } | Sugar::Predicate { .. } => Vec::new(),
        Sugar::Group(choices) => {
            let ends = choices
                .iter()
                .filter_map(|parts| Some(parts[end.of(parts.len())?].symbol));
            ends.collect()
        }
        wrapper => wrapper.symbols(),
    };
    inner
        .into_iter()
        .flat_map(|inner| rules_at(language, inner, end))
        .collect()
}

/// By generated type, numbers that are equal for types that hold each other.
struct TypeCycles {
    in_any_way: Vec<usize>,
    without_child: Vec<usize>,
}

impl TypeCycles {
    fn new(types: &Types) -> Self {
        let mut all = vec![Vec::new(); types.nodes.len()];
        let mut without_child = all.clone();
        for (index, node) in types.nodes.iter().enumerate() {
            for field in node.fields() {
                for_each_held(&field.ty, &mut |held, hold| {
                    all[index].push(held.index());
                    if hold != Hold::Child {
                        without_child[index].push(held.index());
                    }
                });
            }
        }

        Self {
            in_any_way: graph::components(&all).of,
            without_child: graph::components(&without_child).of,
        }
    }

    /// A generated type inside `written` through which dropping an `owner` can drop another by
    /// recursion.
    fn dropped_by_recursion(&self, owner: NodeId, written: &Ty) -> Option<NodeId> {
        // What a field holds in place becomes a `Child` if it must.
        if !written.contains(&|ty| matches!(ty, Ty::List(_) | Ty::Written(_))) {
            return None;
        }

        let mut found = None;
        for_each_held(written, &mut |held, hold| {
            let cycles = match hold {
                Hold::Plain => &self.without_child,
                Hold::Opaque => &self.in_any_way,
                Hold::Child => return,
            };
            if cycles[held.index()] == cycles[owner.index()] {
                found = Some(held);
            }
        });
        found
    }
}

fn for_each_held(ty: &Ty, visit: &mut dyn FnMut(NodeId, Hold)) {
    match ty {
        Ty::Node(node) => visit(*node, Hold::Plain),
        Ty::Child(node) | Ty::WrittenChild(node) => visit(*node, Hold::Child),
        Ty::Option(inner) | Ty::List(inner) | Ty::Spanned(inner) => for_each_held(inner, visit),
        Ty::Tuple(members) => members
            .iter()
            .for_each(|member| for_each_held(member, visit)),
        Ty::Written(pieces) => {
            // `sentential::Child<T>` is a `Child` too, and a reference drops nothing.
            let is_harmless = pieces
                .iter()
                .any(|piece| piece.is_word("Child") || piece.is_mark('&'));
            let hold = if is_harmless {
                Hold::Child
            } else {
                Hold::Opaque
            };
            ty.walk(&mut |inner| {
                if let Some(node) = inner.node() {
                    visit(node, hold);
                }
            });
        }
        _ => {}
    }
}

/// The warning at the type that is written for `rule`, which holds `held`.
fn warning(
    language: &Language,
    types: &Types,
    rule: RuleId,
    held: NodeId,
    recursion: Place,
) -> Option<Diagnostic> {
    let written: Vec<_> = language.rule(rule).ty.clone()?.into_iter().collect();
    let place = Place::from(written.first()?.span()).to(written.last()?.span());

    let name = &types.node(held).name;
    let is_list = types
        .of(Symbol::Rule(rule))
        .contains(&|ty| matches!(ty, Ty::List(_)));
    let mended = if is_list {
        format!("Vec<Child<{name}>>")
    } else {
        format!("Child<{name}>")
    };

    let headline = format!("dropping a deep `{name}` can overflow the stack");
    let detail = format!("a `{name}` holds others through this type, which drops by recursion");
    let help = format!(
        "hold them as `{mended}`, which drops in a loop; make each with `sentential::Child::new`"
    );
    let warning = Diagnostic::warning(place, headline)
        .with_detail(detail)
        .with_related(
            recursion,
            "`max_depth` does not limit how often this repeats",
        )
        .with_help(help);
    Some(warning)
}
