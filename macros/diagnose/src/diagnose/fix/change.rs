//! A change to a grammar: how to make it on a copy, and as edits to the source.

use super::precedence::NewPrecedence;
use crate::diagnose::subject::Subject;
use crate::diagnostic::{Edit, Fix};
use crate::language::{
    Alternative, AlternativeId, Count, Language, ParserKind, Prec, RuleId, Sugar, SugarId, Symbol,
    Term,
};
use crate::wording::listed;
use sentential_analysis::lr::Class;
use std::ops::Range;

#[derive(Clone, PartialEq)]
pub(super) enum Change {
    Precedence(NewPrecedence),
    Greedy(Vec<AlternativeId>),
    Prefer(Vec<AlternativeId>),
    /// `#[prefer]` under `lr(*)`, where it can choose between any two readings.
    PreferAtRunTime(AlternativeId),
    Inline(Vec<RuleId>),
    /// Replaces some terms of an alternative with a list that may end in its separator.
    List {
        alternative: AlternativeId,
        terms: Range<usize>,
        list: Sugar,
    },
    /// Leaves lists whose items can be empty one way to match nothing, or a last separator.
    Tighten(Vec<SugarId>),
    Parser(ParserKind),
}

impl Change {
    /// Whether it keeps the rules, and takes readings away from them.
    pub fn is_declaration(&self) -> bool {
        matches!(
            self,
            Self::Precedence(_) | Self::Greedy(_) | Self::Prefer(_) | Self::PreferAtRunTime(_)
        )
    }

    pub fn apply(&self, language: &mut Language) {
        let place = language.header.place();

        match self {
            Self::Precedence(precedence) => {
                precedence.levels.apply(language);
                for (id, name) in &precedence.marks {
                    set_prec(language, *id, name);
                }
                Self::Inline(precedence.inlined.clone()).apply(language);
            }
            Self::Greedy(ids) => {
                for &id in ids {
                    edit_alternative(language, id, &|it| it.greedy = Some(place));
                }
            }
            Self::Prefer(ids) => {
                for &id in ids {
                    edit_alternative(language, id, &|it| it.prefer = Some(place));
                }
            }
            Self::PreferAtRunTime(id) => {
                Self::Prefer(vec![*id]).apply(language);
                language.options.parser = ParserKind::BottomUp(Class::Unbounded);
            }
            Self::Inline(rules) => {
                for &rule in rules {
                    for twin in same_source(language, rule) {
                        language.rules[twin.index()].inline = Some(place);
                    }
                }
            }
            Self::List {
                alternative,
                terms,
                list,
            } => {
                // Equal sugar must be shared, as `resolve` would have done, or it conflicts with
                // itself.
                let known = language.sugar.iter().position(|it| it == list);
                let sugar = SugarId::new(known.unwrap_or(language.sugar.len()));
                language.sugar.extend(known.is_none().then(|| list.clone()));

                let host =
                    &mut language.rules[alternative.rule.index()].alternatives[alternative.index];
                let term = Term {
                    binding: None,
                    symbol: Symbol::Sugar(sugar),
                    ..host.terms[terms.start].clone()
                };
                host.terms.splice(terms.clone(), [term]);
            }
            Self::Tighten(lists) => {
                for list in lists {
                    if let Sugar::Repeat {
                        trailing, count, ..
                    } = &mut language.sugar[list.index()]
                    {
                        *trailing = false;
                        *count = Count::SOME;
                    }
                }
            }
            Self::Parser(kind) => language.options.parser = *kind,
        }
    }

    /// What to do to the source. `changed` is the result.
    pub fn fix(&self, subject: Subject, changed: &Language) -> Fix {
        let language = subject.language;

        match self {
            Self::Precedence(precedence) => precedence_fix(language, precedence),
            Self::Greedy(ids) => {
                let edits = marks(language, ids, "#[greedy]");
                Fix::new("add `#[greedy]` to go on wherever possible", edits)
            }
            Self::Prefer(ids) => Fix::new("add `#[prefer]`", marks(language, ids, "#[prefer]")),
            Self::PreferAtRunTime(id) => {
                let mut edits = vec![set_option(language, "#[parser(lr(*))]".to_owned())];
                edits.extend(marks(language, &[*id], "#[prefer]"));
                Fix::new(
                    "use `#[parser(lr(*))]`, and `#[prefer]` the reading that you mean",
                    edits,
                )
            }
            Self::Inline(rules) => {
                let names = rules
                    .iter()
                    .map(|&it| format!("`{}`", source_name(language, it)));
                let names = listed(names.collect());
                let description =
                    format!("put `#[inline]` on {names}, so that the choice can wait");
                Fix::new(description, inline_edits(language, rules))
            }
            Self::List {
                alternative, terms, ..
            } => {
                let old = &language.alternative(*alternative).terms[terms.clone()];
                let new = changed.alternative(*alternative).terms[terms.start].symbol;
                let edit = Edit::Replace {
                    place: old[0].place.to(old[old.len() - 1].place),
                    text: changed.symbol_text(new),
                };
                Fix::new(
                    "write the list with `%%`, which allows a last separator",
                    vec![edit],
                )
            }
            Self::Tighten(lists) => tightening_fix(language, changed, lists),
            Self::Parser(kind) => {
                let is_lr1 = matches!(
                    kind,
                    ParserKind::BottomUp(Class::Lr0 | Class::Slr | Class::Lalr | Class::Minimal(1))
                );
                let or_none = if is_lr1 { ", or name no parser" } else { "" };
                let attribute = format!("#[parser({kind})]");
                Fix::new(
                    format!("use `{attribute}`{or_none}"),
                    vec![set_option(language, attribute)],
                )
            }
        }
    }
}

fn precedence_fix(language: &Language, precedence: &NewPrecedence) -> Fix {
    let mut edits = precedence.levels.edits(language);
    let description = match (edits.is_empty(), precedence.marks.is_empty()) {
        (false, _) => "declare precedence, loosest first",
        (true, false) => "give the alternative a level",
        (true, true) => "let precedence reach into the rule",
    };

    for (id, name) in &precedence.marks {
        edits.extend(marks(language, &[*id], &format!("#[prec({name})]")));
    }
    edits.extend(inline_edits(language, &precedence.inlined));

    Fix::new(description, edits)
}

fn tightening_fix(language: &Language, changed: &Language, lists: &[SugarId]) -> Fix {
    let mut fix = Fix::new(
        "let an empty item stand for what the list leaves out",
        Vec::new(),
    );

    for term in language.alternatives().flat_map(|(_, it)| &it.terms) {
        let Symbol::Sugar(list) = term.symbol else {
            continue;
        };
        let Sugar::Repeat {
            item,
            trailing,
            count,
            ..
        } = language.sugar[list.index()]
        else {
            continue;
        };
        if !lists.contains(&list) {
            continue;
        }

        let repeat = if count == Count::ANY { "*" } else { "+" };
        let separator = if trailing { "%%" } else { "%" };
        fix.edits.push(Edit::Respell {
            place: term.place,
            old: format!("{repeat}{separator}"),
            new: "+ %".to_owned(),
            context: changed.symbol_text(term.symbol),
        });

        let cases = match (count == Count::ANY, trailing) {
            (true, true) => "where there is no text, and after a last separator",
            (true, false) => "where there is no text",
            (false, _) => "after a last separator",
        };
        let item = language.symbol_text(item);
        fix.notes
            .push(format!("there is then an empty `{item}` {cases}"));
    }

    fix
}

/// The edit that puts `attribute` into the header.
pub(in crate::diagnose) fn set_option(language: &Language, attribute: String) -> Edit {
    let header = language
        .header
        .name
        .is_some()
        .then(|| language.header.place());
    Edit::SetOption { header, attribute }
}

/// The edits that put `attribute` before some alternatives.
pub(super) fn marks(language: &Language, ids: &[AlternativeId], attribute: &str) -> Vec<Edit> {
    let mut marked = Vec::new();
    let mut edits = Vec::new();

    for &id in ids {
        let alternative = language.alternative(id);

        // The uses of a template have one text, which gets one mark.
        let source = (source_name(language, id.rule), id.index);
        if !marked.contains(&source) {
            marked.push(source);
            edits.push(Edit::MarkAlternative {
                place: alternative.place,
                attribute: attribute.to_owned(),
                context: language.alternative_text(alternative),
            });
        }
    }

    edits
}

fn inline_edits(language: &Language, rules: &[RuleId]) -> Vec<Edit> {
    let mut marked = Vec::new();
    let mut edits = Vec::new();

    for &rule in rules {
        let name = source_name(language, rule);
        if !marked.contains(&name) {
            marked.push(name);
            edits.push(Edit::MarkDeclaration {
                place: language.rule(rule).place,
                attribute: "#[inline]".to_owned(),
                context: format!("{name} ::= …"),
            });
        }
    }

    edits
}

pub(super) fn set_prec(language: &mut Language, id: AlternativeId, name: &str) {
    let place = language.header.place();
    edit_alternative(language, id, &|alternative| {
        let name = name.to_owned();
        alternative.prec = Some(Prec { name, place });
    });
}

/// An edit to the source of a template reaches all its uses.
fn edit_alternative(language: &mut Language, id: AlternativeId, edit: &dyn Fn(&mut Alternative)) {
    for rule in same_source(language, id.rule) {
        if let Some(alternative) = language.rules[rule.index()].alternatives.get_mut(id.index) {
            edit(alternative);
        }
    }
}

/// `rule`, or all uses of its template.
pub(in crate::diagnose) fn same_source(language: &Language, rule: RuleId) -> Vec<RuleId> {
    if language.rule(rule).arguments.is_empty() {
        return vec![rule];
    }

    let name = source_name(language, rule);
    language
        .rule_ids()
        .filter(|&it| source_name(language, it) == name)
        .collect()
}

/// The name of `rule`, or of its template.
fn source_name(language: &Language, rule: RuleId) -> &str {
    let rule = language.rule(rule);
    match rule.name.split_once('<') {
        Some((template, _)) if !rule.arguments.is_empty() => template,
        _ => &rule.name,
    }
}
