//! Derives structs and enums from untyped rules, their layers, and choices of mixed type.

use super::attributes::settle_leading;
use super::naming::{field_name, generated, legal, sequence_name, symbol_name};
use super::table::{Build, Field, NodeType, Variant};
use super::ty::{NodeId, Ty};
use super::typer::{Asker, Proposal, ProposedField, Typer};
use crate::diagnostic::{Diagnostic, Place};
use crate::language::{AlternativeId, Attributes, Ending, Part, RuleId, SugarId, Symbol};
use proc_macro2::Ident;
use sentential_analysis::sorted::Arrange;
use std::collections::{HashMap, HashSet};

/// A variant that has been made, and where it was first asked for.
#[derive(Clone, Copy)]
struct MadeVariant {
    position: usize,
    place: Place,
}

impl Typer<'_> {
    /// Names the type of each untyped rule, so that written types can mention them.
    pub(super) fn declare_nodes(&mut self) {
        for id in self.language.rule_ids() {
            let rule = self.language.rule(id);
            if rule.ty.is_none() {
                let node = self.add_node(Symbol::Rule(id), rule.place);
                self.types.symbols.insert(Symbol::Rule(id), Ty::Node(node));
            }
        }
    }

    fn add_node(&mut self, source: Symbol, place: Place) -> NodeId {
        let has_visitor = self.language.options.visitor.is_some();
        let is_taken = |name: &str| {
            self.named.contains_key(name) || has_visitor && ["Visit", "VisitMut"].contains(&name)
        };
        let name = unused(&legal(&symbol_name(self.language, source)), &is_taken);

        let id = NodeId::new(self.types.nodes.len());
        self.types.nodes.push(NodeType {
            name: generated(&name, place.first),
            source,
            is_struct: false,
            variants: Vec::new(),
            parameters: Vec::new(),
            recursive: false,
        });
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
        // Equal groups are one, so a group has no place of its own.
        let place = self.language.header.place();
        let node = self.add_node(Symbol::Sugar(group), place);

        for (index, (parts, kept)) in choices.iter().zip(kept).enumerate() {
            let symbols: Vec<_> = parts.iter().map(|part| part.symbol).collect();
            let mut proposal = self.proposal(Asker::Choice(group, index), &symbols, place);
            for position in kept {
                let field = self.field(symbols[position], place);
                proposal.fields.push(ProposedField { position, field });
            }
            self.proposals[node.index()].push(proposal);
        }
        Ty::Node(node)
    }

    /// Asks `node` for a variant whose fields are the alternative's values at `kept`.
    pub(super) fn propose(&mut self, node: NodeId, id: AlternativeId, kept: Vec<usize>) {
        let alternative = self.language.alternative(id);
        let symbols: Vec<_> = alternative.terms.iter().map(|term| term.symbol).collect();
        let mut proposal = self.proposal(Asker::Alternative(id), &symbols, alternative.place);
        proposal.label = match &alternative.ending {
            Ending::Label(label) if label == "_" => Some(generated("Underscore", label.span())),
            Ending::Label(label) => Some(field_name(label)),
            _ => None,
        };

        for position in kept {
            let term = &alternative.terms[position];
            let mut field = self.field(term.symbol, term.place);
            field.attributes = term.attributes.clone();
            field.name = term
                .binding
                .as_ref()
                .map(|binding| field_name(&binding.name));
            if let Some(name) = &field.name
                && name == "span"
                && self.language.options.spans.is_some()
            {
                let headline = "`#[spans]` already gives this a field called `span`";
                let error = Diagnostic::error(name.span(), headline);
                self.diagnostics
                    .push(error.with_help("choose another name"));
                continue;
            }
            proposal.fields.push(ProposedField { position, field });
        }
        self.proposals[node.index()].push(proposal);
    }

    /// A proposal with no label and no fields yet.
    fn proposal(&self, asker: Asker, symbols: &[Symbol], place: Place) -> Proposal {
        Proposal {
            asker,
            label: None,
            name: legal(&sequence_name(self.language, symbols.iter().copied())),
            text: self.language.sequence_text(symbols.iter().copied()),
            place,
            fields: Vec::new(),
        }
    }

    /// A field with no name.
    fn field(&mut self, symbol: Symbol, place: Place) -> Field {
        let ty = self.type_of(symbol);
        let is_owned = self.language.options.owned.is_some();
        Field {
            name: None,
            attributes: Attributes::default(),
            symbol,
            place,
            ty: if is_owned { ty.owned() } else { ty },
        }
    }

    /// Turns the proposals into variants. In a grammar that is not `complete`, some may be missing.
    pub(super) fn define_nodes(&mut self, complete: bool) {
        let all_proposals = std::mem::take(&mut self.proposals);
        for (node, proposals) in self.types.node_ids().zip(all_proposals) {
            if let Symbol::Rule(rule) = self.types.node(node).source {
                self.types.nodes[node.index()].is_struct = self.makes_struct(rule, &proposals);
                if proposals.is_empty() && complete {
                    self.report_missing_type(rule);
                }
            }

            let mut made = HashMap::new();
            for (name, proposal) in variant_names(&proposals).into_iter().zip(proposals) {
                self.add_variant(node, name, proposal, &mut made);
            }
            settle_leading(self.language, &mut self.types.nodes[node.index()]);
        }
    }

    /// Whether `rule` has one alternative, which has no label and is all that its type holds.
    fn makes_struct(&self, rule: RuleId, proposals: &[Proposal]) -> bool {
        let [only] = proposals else {
            return false;
        };
        let is_own = matches!(only.asker, Asker::Alternative(asker) if asker.rule == rule);
        is_own && only.label.is_none() && self.language.rule(rule).alternatives.len() == 1
    }

    /// An untyped rule that has actions and makes no variant was meant to have a type.
    fn report_missing_type(&mut self, id: RuleId) {
        let rule = self.language.rule(id);
        let mut endings = rule
            .alternatives
            .iter()
            .map(|alternative| &alternative.ending);
        if endings.any(|ending| matches!(ending, Ending::Action(_))) {
            let headline = format!("rule `{}` has actions but no type", rule.name);
            let help = format!("say what they yield: `{}: Type ::= …`", rule.name);
            self.diagnostics
                .push(Diagnostic::error(rule.place, headline).with_help(help));
        }
    }

    /// Alternatives with one label share a variant.
    fn add_variant(
        &mut self,
        node: NodeId,
        name: Ident,
        mut proposal: Proposal,
        made: &mut HashMap<String, MadeVariant>,
    ) {
        let variants = &mut self.types.nodes[node.index()].variants;
        let first = *made.entry(name.to_string()).or_insert(MadeVariant {
            position: variants.len(),
            place: proposal.place,
        });

        if let Some(existing) = variants.get_mut(first.position) {
            if !align_fields(&mut proposal.fields, &existing.fields) {
                let headline = format!("two alternatives labelled `{name}` have different fields");
                let error = Diagnostic::error(name.span(), headline)
                    .with_related(first.place, "the other is here")
                    .with_help("give them the same bindings and types, or different labels");
                self.diagnostics.push(error);
            }

            // The first alternative that says anything about a field speaks for all.
            for (field, proposed) in existing.fields.iter_mut().zip(&proposal.fields) {
                if field.attributes.is_empty() {
                    field.attributes = proposed.field.attributes.clone();
                }
            }
        } else {
            let alternative = match proposal.asker {
                Asker::Alternative(id) => Some(id),
                Asker::Choice(..) => None,
            };
            let attributes = alternative.map_or_else(Attributes::default, |id| {
                self.language.alternative(id).attributes.clone()
            });
            variants.push(Variant {
                name,
                alternative,
                attributes,
                fields: proposal
                    .fields
                    .iter()
                    .map(|proposed| proposed.field.clone())
                    .collect(),
            });
        }

        let build = Build::Construct {
            node,
            variant: first.position,
            fields: proposal
                .fields
                .iter()
                .map(|proposed| proposed.position)
                .collect(),
        };
        match proposal.asker {
            Asker::Alternative(id) => self.types.alternatives.insert(id, build),
            Asker::Choice(group, index) => self.types.choices.insert((group, index), build),
        };
    }
}

/// Puts `proposed` in the order of `existing`, and returns whether the two are then alike.
fn align_fields(proposed: &mut [ProposedField], existing: &[Field]) -> bool {
    proposed.arrange_by(|ours| {
        existing
            .iter()
            .position(|theirs| theirs.name == ours.field.name)
    });

    let are_alike = |(ours, theirs): (&ProposedField, &Field)| {
        let ours = &ours.field;
        let may_be_equal = ours.ty.is_unknown() || theirs.ty.is_unknown();
        ours.name == theirs.name && (may_be_equal || ours.ty.same_as(&theirs.ty))
    };
    proposed.len() == existing.len() && proposed.iter().zip(existing).all(are_alike)
}

/// Each proposal's label, or else the name made from its symbols, numbered if that is taken.
fn variant_names(proposals: &[Proposal]) -> Vec<Ident> {
    let mut names: Vec<_> = proposals
        .iter()
        .map(|proposal| proposal.label.clone())
        .collect();
    let mut taken: HashSet<_> = names.iter().flatten().map(Ident::to_string).collect();

    let mut unlabelled: Vec<_> = (0..proposals.len())
        .filter(|&index| names[index].is_none())
        .collect();
    unlabelled.arrange_by(|&index| (proposals[index].name.len(), &proposals[index].text));

    for index in unlabelled {
        let name = unused(&proposals[index].name, &|name| taken.contains(name));
        names[index] = Some(generated(&name, proposals[index].place.first));
        taken.insert(name);
    }
    names.into_iter().flatten().collect()
}

/// `name`, or else the first of `name2`, `name3`, … that is free.
fn unused(name: &str, is_taken: &dyn Fn(&str) -> bool) -> String {
    let mut candidate = name.to_owned();
    let mut number = 1;
    while is_taken(&candidate) {
        number += 1;
        candidate = format!("{name}{number}");
    }
    candidate
}
