//! Draws one reading of a conflict, with its tokens in a row at the bottom and `•` at the choice.

use super::escape;
use sentential_compiler::diagnose::{NodeKind, Tree};
use unicode_width::UnicodeWidthStr;

// All lengths are in pixels.
const CHARACTER_WIDTH: usize = 8;
const GAP: usize = 16;
const ROW_HEIGHT: usize = 38;
/// How far above a label's baseline an edge ends.
const ABOVE: usize = 15;
/// How far below a label's baseline an edge starts.
const BELOW: usize = 5;

/// The room that a node and all below it take.
#[derive(Clone, Copy)]
struct Footprint {
    left: usize,
    width: usize,
    row: usize,
}

impl Footprint {
    fn centre(self) -> usize {
        self.left + self.width / 2
    }
}

pub fn figure(number: usize, tree: &Tree) -> String {
    let (footprints, bottom) = arrange(tree);
    let bottom = baseline(bottom);
    let width = footprints[tree.root()].width + GAP;
    let height = bottom + 8;

    let mut edges = String::new();
    let mut labels = String::new();
    // If no token follows the choice, its dot stands at the end.
    let mut dot = width - GAP / 2;
    for (index, node) in tree.nodes.iter().enumerate() {
        let x = footprints[index].centre();
        let y = baseline(footprints[index].row);

        // An edge slants down one row, and then drops to its child.
        for &child in &node.children {
            let child = footprints[child];
            edges += &format!("M{x} {}", y + BELOW);
            edges += &format!("L{} {}", child.centre(), y + ROW_HEIGHT - ABOVE);
            edges += &format!("V{}", baseline(child.row) - ABOVE);
        }

        let class = match node.kind {
            NodeKind::Token(_) => "token",
            _ if index == tree.focus => "focus",
            _ => "phrase",
        };
        let label = escape(&node.label);
        labels += &format!("<text x=\"{x}\" y=\"{y}\" class=\"{class}\">{label}</text>");

        if is_token(tree, index) && node.tokens.start == tree.choice {
            dot = footprints[index].left;
        } else if !is_token(tree, index) && node.children.is_empty() {
            edges += &format!("M{x} {}V{}", y + BELOW, bottom - ABOVE);
            labels += &format!("<text x=\"{x}\" y=\"{bottom}\">ε</text>");
        }
    }

    format!(
        "<figure class=\"scroll\">\
         <svg class=\"tree\" role=\"img\" width=\"{width}\" height=\"{height}\">\
         <path d=\"{edges}\"/>{labels}<text x=\"{dot}\" y=\"{bottom}\" class=\"focus\">•</text>\
         </svg><figcaption>reading {number}</figcaption></figure>"
    )
}

/// The footprint of each node, and the bottom row.
fn arrange(tree: &Tree) -> (Vec<Footprint>, usize) {
    let width_of = |footprints: &[Footprint], children: &[usize]| -> usize {
        children.iter().map(|&child| footprints[child].width).sum()
    };

    // Children come before their parents, so sizes are found in order and places in reverse.
    let mut footprints = Vec::new();
    for node in &tree.nodes {
        let label = node.label.width() * CHARACTER_WIDTH + GAP;
        let width = width_of(&footprints, &node.children).max(label);
        footprints.push(Footprint {
            left: GAP / 2,
            width,
            row: 0,
        });
    }

    let mut bottom = 0;
    for (index, node) in tree.nodes.iter().enumerate().rev() {
        let parent = footprints[index];
        let mut left = parent.left + (parent.width - width_of(&footprints, &node.children)) / 2;
        for &child in &node.children {
            footprints[child].left = left;
            footprints[child].row = parent.row + 1;
            left += footprints[child].width;
        }

        // A phrase needs a row below it, if only for `ε`.
        bottom = bottom.max(parent.row + usize::from(!is_token(tree, index)));
    }

    for (index, footprint) in footprints.iter_mut().enumerate() {
        if is_token(tree, index) {
            footprint.row = bottom;
        }
    }
    (footprints, bottom)
}

fn is_token(tree: &Tree, node: usize) -> bool {
    matches!(tree.nodes[node].kind, NodeKind::Token(_))
}

fn baseline(row: usize) -> usize {
    18 + row * ROW_HEIGHT
}
