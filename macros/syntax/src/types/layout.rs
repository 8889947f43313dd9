//! Breaks the cycles among generated types, and gives each only the generic parameters that it
//! needs.

use super::table::{NodeType, Types};
use super::ty::{NodeId, Piece, Ty};
use crate::language::{Generic, Language};
use proc_macro2::TokenTree;
use sentential_analysis::graph;

/// The position of `'src` in [`NodeType::parameters`]. Those of the header follow it.
const SOURCE: usize = 0;

pub(super) fn lay_out(language: &Language, types: &mut Types) {
    break_cycles(&mut types.nodes);

    let mut mentions = Vec::new();
    for node in &mut types.nodes {
        let mut mentioned = Vec::new();
        let mut needed = vec![false; language.header.generics.len() + 1];
        for field in node.fields() {
            field.ty.walk(&mut |ty| {
                mentioned.extend(ty.node().map(NodeId::index));
                note_parameters(language, ty, &mut needed);
            });
        }
        node.parameters = needed;
        mentions.push(mentioned);
    }

    share_parameters(&mut types.nodes, &mentions);
}

/// A type needs the parameters of all that it mentions. A component comes after those that it
/// mentions, so one pass is enough.
fn share_parameters(nodes: &mut [NodeType], mentions: &[Vec<usize>]) {
    let components = graph::components(mentions);
    for members in &components.members {
        let mut needed = nodes[members[0]].parameters.clone();
        let mentioned = members.iter().flat_map(|&member| &mentions[member]);
        for &other in members.iter().chain(mentioned) {
            for (ours, theirs) in needed.iter_mut().zip(&nodes[other].parameters) {
                *ours |= theirs;
            }
        }

        for &member in members {
            nodes[member].parameters.clone_from(&needed);
            nodes[member].recursive = components.cyclic[member];
        }
    }
}

/// Every field on a cycle becomes a child. Fewer would do, but then the order of the rules would
/// decide which.
fn break_cycles(nodes: &mut [NodeType]) {
    let mut holds = Vec::new();
    for node in nodes.iter() {
        let mut held = Vec::new();
        for field in node.fields() {
            map_held(&field.ty, &mut |other| {
                held.push(other.index());
                Ty::Node(other)
            });
        }
        holds.push(held);
    }

    let component = graph::components(&holds).of;
    for (index, node) in nodes.iter_mut().enumerate() {
        let mut as_field = |other: NodeId| {
            let closes_cycle = component[other.index()] == component[index];
            if closes_cycle {
                Ty::Child(other)
            } else {
                Ty::Node(other)
            }
        };
        for field in node
            .variants
            .iter_mut()
            .flat_map(|variant| &mut variant.fields)
        {
            field.ty = map_held(&field.ty, &mut as_field);
        }
    }
}

/// Replaces the generated types that `ty` holds in place, with no pointer between.
fn map_held(ty: &Ty, replace: &mut dyn FnMut(NodeId) -> Ty) -> Ty {
    match ty {
        Ty::Node(node) => replace(*node),
        Ty::Option(inner) => Ty::Option(map_held(inner, replace).into()),
        Ty::Spanned(inner) => Ty::Spanned(map_held(inner, replace).into()),
        Ty::Tuple(members) => Ty::Tuple(
            members
                .iter()
                .map(|member| map_held(member, replace))
                .collect(),
        ),
        other => other.clone(),
    }
}

/// Marks the parameters that `ty` itself names, apart from those of the types inside it.
fn note_parameters(language: &Language, ty: &Ty, needed: &mut [bool]) {
    match ty {
        Ty::Text => needed[SOURCE] = true,
        // An arena lives as long as the input.
        Ty::Child(_) | Ty::List(_) => needed[SOURCE] |= language.options.arena.is_some(),
        Ty::Written(pieces) => note_written(&language.header.generics, pieces, needed),
        _ => {}
    }
}

fn note_written(generics: &[Generic], pieces: &[Piece], needed: &mut [bool]) {
    // A lifetime is two tokens: the `'` and the name.
    let mut is_lifetime = false;
    Piece::walk_all(pieces, &mut |piece| {
        if let Piece::Token(TokenTree::Ident(name)) = piece {
            let is_it =
                |generic: &Generic| generic.is_lifetime == is_lifetime && generic.name == *name;
            if is_lifetime && name == "src" {
                needed[SOURCE] = true;
            } else if let Some(position) = generics.iter().position(is_it) {
                needed[position + 1] = true;
            }
        }
        is_lifetime = piece.is_mark('\'');
    });
}
