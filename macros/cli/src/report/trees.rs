//! Draws one reading of a conflict, with its tokens in a row at the bottom and `•` at the choice.

use super::escape;
use sentential_compiler::diagnose::{NodeKind, Tree};
use unicode_width::UnicodeWidthStr;

const CHARACTER_WIDTH: usize = 8;
const GAP: usize = 16;
const ROW_HEIGHT: usize = 38;

pub fn figure(number: usize, tree: &Tree) -> String {
    let nodes = &tree.nodes;
    // Children come before their parents, so sizes are found in order and places in reverse.
    let mut widths = Vec::new();
    for node in nodes {
        let below: usize = node.children.iter().map(|&child| widths[child]).sum();
        widths.push(below.max(node.label.width() * CHARACTER_WIDTH + GAP));
    }
    let (mut lefts, mut rows) = (vec![GAP / 2; nodes.len()], vec![0; nodes.len()]);
    for (index, node) in nodes.iter().enumerate().rev() {
        let mut left = lefts[index]
            + (widths[index] - node.children.iter().map(|&it| widths[it]).sum::<usize>()) / 2;
        for &child in &node.children {
            (lefts[child], rows[child]) = (left, rows[index] + 1);
            left += widths[child];
        }
    }
    let is_token = |index: usize| matches!(nodes[index].kind, NodeKind::Token(_));
    let bottom = (0..nodes.len())
        .map(|index| rows[index] + usize::from(!is_token(index)))
        .max()
        .unwrap_or(0);
    let baseline = |row: usize| 18 + row * ROW_HEIGHT;
    let place = |index: usize| {
        (
            lefts[index] + widths[index] / 2,
            baseline(if is_token(index) { bottom } else { rows[index] }),
        )
    };
    let (width, height) = (widths[tree.root()] + GAP, baseline(bottom) + 8);
    let (mut edges, mut labels, mut dot) = (String::new(), String::new(), width - GAP / 2);
    for (index, node) in nodes.iter().enumerate() {
        let (x, y) = place(index);
        for (below_x, below_y) in node.children.iter().map(|&child| place(child)) {
            edges += &format!(
                "M{x} {}L{below_x} {}V{}",
                y + 5,
                y + ROW_HEIGHT - 15,
                below_y - 15
            );
        }
        let class = if is_token(index) {
            "token"
        } else if index == tree.focus {
            "focus"
        } else {
            "phrase"
        };
        labels += &format!(
            "<text x=\"{x}\" y=\"{y}\" class=\"{class}\">{}</text>",
            escape(&node.label)
        );
        if is_token(index) && node.tokens.start == tree.choice {
            dot = lefts[index];
        } else if !is_token(index) && node.children.is_empty() {
            edges += &format!("M{x} {}V{}", y + 5, baseline(bottom) - 15);
            labels += &format!("<text x=\"{x}\" y=\"{}\">ε</text>", baseline(bottom));
        }
    }
    format!(
        "<figure class=\"scroll\"><svg class=\"tree\" role=\"img\" width=\"{width}\" height=\"{height}\"><path d=\"{edges}\"/>\
         {labels}<text x=\"{dot}\" y=\"{}\" class=\"focus\">•</text></svg><figcaption>reading {number}</figcaption></figure>",
        baseline(bottom)
    )
}
