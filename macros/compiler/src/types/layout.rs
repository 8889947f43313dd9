//! Breaks the cycles among generated types, and gives each only the generic parameters that it
//! needs.

use super::{Node, NodeId, Piece, Ty, Types};
use crate::language::{Generic, Language};
use proc_macro2::TokenTree;
use sentential_analysis::graph;

pub(super) fn lay_out(language: &Language, types: &mut Types) {
    break_cycles(&mut types.nodes);
    let mut mentions = vec![Vec::new(); types.nodes.len()];
    for (node, mentioned) in types.nodes.iter_mut().zip(&mut mentions) {
        node.parameters = vec![false; language.header.generics.len() + 1];
        for field in node.variants.iter().flat_map(|variant| &variant.fields) {
            field.ty.walk(&mut |ty| {
                if let Ty::Node(other) | Ty::Child(other) | Ty::WrittenChild(other) = ty {
                    mentioned.push(other.index());
                }
                note_parameters(language, ty, &mut node.parameters);
            });
        }
    }
    let components = graph::components(&mentions);
    for members in &components.members {
        let mut needed = types.nodes[members[0]].parameters.clone();
        for &other in members
            .iter()
            .chain(members.iter().flat_map(|&member| &mentions[member]))
        {
            needed
                .iter_mut()
                .zip(&types.nodes[other].parameters)
                .for_each(|(ours, theirs)| *ours |= theirs);
        }
        for &member in members {
            types.nodes[member].parameters.clone_from(&needed);
            types.nodes[member].recursive = components.cyclic[member];
        }
    }
}

/// Every field on a cycle becomes a child. Fewer would do, but then the order of the rules would
/// decide which.
fn break_cycles(nodes: &mut [Node]) {
    let mut holds = vec![Vec::new(); nodes.len()];
    for (node, held) in nodes.iter().zip(&mut holds) {
        for field in node.variants.iter().flat_map(|variant| &variant.fields) {
            map_held(&field.ty, &mut |other| {
                held.push(other.index());
                Ty::Node(other)
            });
        }
    }
    let component = graph::components(&holds).of;
    for (index, node) in nodes.iter_mut().enumerate() {
        for field in node
            .variants
            .iter_mut()
            .flat_map(|variant| &mut variant.fields)
        {
            let closes_cycle = |other: NodeId| component[other.index()] == component[index];
            field.ty = map_held(&field.ty, &mut |other| {
                if closes_cycle(other) {
                    Ty::Child(other)
                } else {
                    Ty::Node(other)
                }
            });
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

fn note_parameters(language: &Language, ty: &Ty, needed: &mut [bool]) {
    match ty {
        Ty::Text => needed[0] = true,
        Ty::Child(_) | Ty::List(_) => needed[0] |= language.options.arena.is_some(),
        Ty::Written(pieces) => {
            let mut after_tick = false;
            Piece::walk_all(pieces, &mut |piece| {
                if let Piece::Token(TokenTree::Ident(name)) = piece {
                    let is_it = |generic: &Generic| {
                        generic.is_lifetime == after_tick && generic.name == *name
                    };
                    if after_tick && name == "src" {
                        needed[0] = true;
                    } else if let Some(position) = language.header.generics.iter().position(is_it) {
                        needed[position + 1] = true;
                    }
                }
                after_tick =
                    matches!(piece, Piece::Token(TokenTree::Punct(mark)) if mark.as_char() == '\'');
            });
        }
        _ => {}
    }
}
