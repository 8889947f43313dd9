//! Derives structs and enums from untyped rules, their layers, and choices of mixed type.

use super::naming::{field_name, generated, legal, sequence_name, symbol_name};
use super::{Build, Field, Node, NodeId, Ty, Typer, Variant};
use crate::diagnostic::{Diagnostic, Place};
use crate::language::{AlternativeId, Attributes, Ending, Part, SugarId, Symbol};
use proc_macro2::Ident;
use sentential_analysis::sorted::Arrange;
use std::collections::{HashMap, HashSet};

/// A variant that an alternative or a choice asks for.
pub(super) struct Proposal {
    asker: Asker,
    label: Option<Ident>,
    /// Its name if it has no label, before any numbering.
    name: String,
    /// Its symbols as text. Equal names are numbered in this order, so that reordering renames
    /// nothing.
    text: String,
    place: Place,
    fields: Vec<(usize, Field)>,
}

#[derive(Clone, Copy)]
enum Asker {
    Alternative(AlternativeId),
    Choice(SugarId, usize),
}

impl Typer<'_> {
    /// Names the type of each untyped rule, so that written types can mention them.
    pub(super) fn declare_nodes(&mut self) {
        for id in self
            .language
            .rule_ids()
            .filter(|&id| self.language.rule(id).ty.is_none())
        {
            let node = self.add_node(Symbol::Rule(id), self.language.rule(id).place);
            self.types.symbols.insert(Symbol::Rule(id), Ty::Node(node));
        }
    }

    fn add_node(&mut self, source: Symbol, place: Place) -> NodeId {
        let has_visitor = self.language.options.visitor.is_some();
        let is_taken = |name: &str| {
            self.named.contains_key(name) || has_visitor && ["Visit", "VisitMut"].contains(&name)
        };
        let name = unused(&legal(&symbol_name(self.language, source)), is_taken);
        let id = NodeId::new(self.types.nodes.len());
        let (variants, parameters) = Default::default();
        let node = Node {
            name: generated(&name, place.first),
            source,
            is_struct: false,
            variants,
            parameters,
            recursive: false,
        };
        self.types.nodes.push(node);
        self.proposals.push(Vec::new());
        self.named.insert(name, id);
        id
    }

    /// Makes the enum for a group whose choices keep the values at `kept`.
    pub(super) fn choice_node(
        &mut self,
        group: SugarId,
        choices: &[Vec<Part>],
        kept: Vec<Vec<usize>>,
    ) -> Ty {
        let place = self.language.header.place();
        let node = self.add_node(Symbol::Sugar(group), place);
        for (index, (parts, kept)) in choices.iter().zip(kept).enumerate() {
            let symbols: Vec<_> = parts.iter().map(|part| part.symbol).collect();
            let field = |at: usize| {
                (
                    at,
                    Field {
                        name: None,
                        symbol: symbols[at],
                        place,
                        ty: self.type_of(symbols[at]),
                    },
                )
            };
            let fields = kept.into_iter().map(field).collect();
            let proposal = self.proposal(Asker::Choice(group, index), &symbols, place, fields);
            self.proposals[node.index()].push(proposal);
        }
        Ty::Node(node)
    }

    /// Asks `node` for a variant whose fields are the alternative's values at `kept`.
    pub(super) fn propose(&mut self, node: NodeId, id: AlternativeId, kept: Vec<usize>) {
        let alternative = self.language.alternative(id);
        let mut fields = Vec::new();
        for position in kept {
            let term = &alternative.terms[position];
            let name = term
                .binding
                .as_ref()
                .map(|binding| field_name(&binding.name));
            if let Some(name) = name
                .as_ref()
                .filter(|&name| name == "span" && self.language.options.spans.is_some())
            {
                let error = Diagnostic::error(
                    name.span(),
                    "`#[spans]` already gives this a field called `span`",
                );
                self.diagnostics
                    .push(error.with_help("choose another name"));
                continue;
            }
            fields.push((
                position,
                Field {
                    name,
                    symbol: term.symbol,
                    place: term.place,
                    ty: self.type_of(term.symbol),
                },
            ));
        }
        let symbols: Vec<_> = alternative.terms.iter().map(|term| term.symbol).collect();
        let mut proposal =
            self.proposal(Asker::Alternative(id), &symbols, alternative.place, fields);
        if let Ending::Label(label) = &alternative.ending {
            proposal.label = Some(if label == "_" {
                generated("Underscore", label.span())
            } else {
                field_name(label)
            });
        }
        self.proposals[node.index()].push(proposal);
    }

    fn proposal(
        &self,
        asker: Asker,
        symbols: &[Symbol],
        place: Place,
        fields: Vec<(usize, Field)>,
    ) -> Proposal {
        let name = legal(&sequence_name(self.language, symbols.iter().copied()));
        Proposal {
            asker,
            label: None,
            name,
            text: self.language.sequence_text(symbols.iter().copied()),
            place,
            fields,
        }
    }

    /// Turns the proposals into variants. In a grammar that is not `complete`, some may be missing.
    pub(super) fn define_nodes(&mut self, complete: bool) {
        for (index, proposals) in std::mem::take(&mut self.proposals).into_iter().enumerate() {
            let node = NodeId::new(index);
            if let Symbol::Rule(id) = self.types.node(node).source {
                let rule = self.language.rule(id);
                let is_own = |proposal: &Proposal| matches!(proposal.asker, Asker::Alternative(asker) if asker.rule == id);
                self.types.nodes[index].is_struct = rule.alternatives.len() == 1
                    && matches!(&proposals[..], [only] if only.label.is_none() && is_own(only));
                let has_action = rule
                    .alternatives
                    .iter()
                    .any(|alternative| matches!(alternative.ending, Ending::Action(_)));
                if proposals.is_empty() && has_action && complete {
                    let error = Diagnostic::error(
                        rule.place,
                        format!("rule `{}` has actions but no type", rule.name),
                    );
                    self.diagnostics.push(
                        error
                            .with_help(format!("say what they yield: `{}: Type ::= …`", rule.name)),
                    );
                }
            }
            let mut positions = HashMap::new();
            for (name, proposal) in variant_names(&proposals).into_iter().zip(proposals) {
                self.add_variant(node, name, proposal, &mut positions);
            }
        }
    }

    /// Alternatives with one label share a variant.
    fn add_variant(
        &mut self,
        node: NodeId,
        name: Ident,
        proposal: Proposal,
        known: &mut HashMap<String, (usize, Place)>,
    ) {
        let variants = &mut self.types.nodes[node.index()].variants;
        let (variant, first_place) = *known
            .entry(name.to_string())
            .or_insert((variants.len(), proposal.place));
        let mut fields = proposal.fields;
        if let Some(existing) = variants.get(variant) {
            fields.arrange_by(|(_, field)| {
                existing
                    .fields
                    .iter()
                    .position(|other| other.name == field.name)
            });
            let alike = |((_, ours), theirs): (&(usize, Field), &Field)| {
                ours.name == theirs.name
                    && (ours.ty.same_as(&theirs.ty)
                        || ours.ty.is_unknown()
                        || theirs.ty.is_unknown())
            };
            if fields.len() != existing.fields.len()
                || !fields.iter().zip(&existing.fields).all(alike)
            {
                let error = Diagnostic::error(
                    name.span(),
                    format!("two alternatives labelled `{name}` have different fields"),
                )
                .with_related(first_place, "the other is here");
                self.diagnostics.push(
                    error.with_help("give them the same bindings and types, or different labels"),
                );
            }
        } else {
            let (alternative, attributes) = match proposal.asker {
                Asker::Alternative(id) => {
                    (Some(id), self.language.alternative(id).attributes.clone())
                }
                Asker::Choice(..) => (None, Attributes::default()),
            };
            variants.push(Variant {
                name,
                alternative,
                attributes,
                fields: fields.iter().map(|(_, field)| field.clone()).collect(),
            });
        }
        let build = Build::Construct {
            node,
            variant,
            fields: fields.iter().map(|&(position, _)| position).collect(),
        };
        match proposal.asker {
            Asker::Alternative(id) => self.types.alternatives.insert(id, build),
            Asker::Choice(group, index) => self.types.choices.insert((group, index), build),
        };
    }
}

fn variant_names(proposals: &[Proposal]) -> Vec<Ident> {
    let mut taken: HashSet<String> = proposals
        .iter()
        .flat_map(|proposal| &proposal.label)
        .map(Ident::to_string)
        .collect();
    let mut names: Vec<_> = proposals
        .iter()
        .map(|proposal| proposal.label.clone())
        .collect();
    let mut unlabelled: Vec<_> = (0..proposals.len())
        .filter(|&index| names[index].is_none())
        .collect();
    unlabelled.arrange_by(|&index| (proposals[index].name.len(), &proposals[index].text));
    for index in unlabelled {
        let name = unused(&proposals[index].name, |name| taken.contains(name));
        names[index] = Some(generated(&name, proposals[index].place.first));
        taken.insert(name);
    }
    names.into_iter().flatten().collect()
}

/// `name`, or else the first of `name2`, `name3`, … that is free.
fn unused(name: &str, is_taken: impl Fn(&str) -> bool) -> String {
    let (mut candidate, mut number) = (name.to_owned(), 1);
    while is_taken(&candidate) {
        number += 1;
        candidate = format!("{name}{number}");
    }
    candidate
}
