//! Shows a tree as an outline, as derivations and as a Graphviz graph.

use super::{Node, Tree};
use crate::judge::error::quoted;
use alloc::{format, string::String, vec, vec::Vec};
use core::fmt;

/// An outline is indented no further than this, so that its size stays linear.
const DEEPEST_INDENT: usize = 64;

/// The sentential forms from the entry rule to the input, one for each rule used. It prints them
/// one to a line.
#[derive(Clone)]
pub struct Derivation<'tree> {
    /// The next form, or `None` after the last.
    form: Option<Vec<Node<'tree>>>,
    leftmost: bool,
}

impl Tree {
    /// The derivation that always expands the first rule.
    #[must_use]
    pub fn leftmost(&self) -> Derivation<'_> {
        Derivation {
            form: Some(vec![self.root()]),
            leftmost: true,
        }
    }

    /// The derivation that always expands the last rule.
    #[must_use]
    pub fn rightmost(&self) -> Derivation<'_> {
        Derivation {
            form: Some(vec![self.root()]),
            leftmost: false,
        }
    }

    /// The tree in Graphviz's DOT language.
    #[must_use]
    pub fn dot(&self) -> String {
        let mut out = String::from("digraph tree {\n  ordering=out;\n  node [shape=plaintext];\n");
        for index in (0..self.entries.len()).rev() {
            let node = Node { tree: self, index };

            // Graphviz reads backslashes and HTML entities inside a quoted label.
            let label = node
                .label()
                .replace('\\', "\\\\")
                .replace('"', "\\\"")
                .replace('&', "&amp;");
            let shape = if node.is_token() { ", shape=box" } else { "" };
            out += &format!("  n{index} [label=\"{label}\"{shape}];\n");

            for child in node.children() {
                out += &format!("  n{index} -> n{};\n", child.index);
            }
        }
        out + "}\n"
    }
}

impl Node<'_> {
    fn label(&self) -> String {
        match self.name() {
            name if !self.is_token() => {
                format!("{name}{}", if self.entry().size == 1 { " ε" } else { "" })
            }
            name if self.is_missing() => format!("missing {name}"),
            // A literal's name would only repeat its text.
            name if name.contains(['"', '\'']) => quoted(self.bytes()),
            name => format!("{name} {}", quoted(self.bytes())),
        }
    }
}

impl Iterator for Derivation<'_> {
    type Item = String;

    fn next(&mut self) -> Option<String> {
        let mut form = self.form.take()?;
        let names: Vec<&str> = form.iter().map(Node::name).collect();

        let mut rules = (0..form.len()).filter(|&index| !form[index].is_token());
        let expanded = if self.leftmost {
            rules.next()
        } else {
            rules.next_back()
        };
        if let Some(index) = expanded {
            form.splice(index..=index, form[index].children());
            self.form = Some(form);
        }

        Some(if names.is_empty() {
            String::from("ε")
        } else {
            names.join(" ")
        })
    }
}

impl fmt::Display for Derivation<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (index, form) in self.clone().enumerate() {
            let arrow = if index == 0 { "" } else { "\n⇒ " };
            write!(out, "{arrow}{form}")?;
        }
        Ok(())
    }
}

impl fmt::Debug for Derivation<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_list().entries(self.clone()).finish()
    }
}

impl fmt::Display for Node<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut pending = vec![(*self, 0)];
        while let Some((node, depth)) = pending.pop() {
            if depth > 0 {
                write!(out, "\n{:1$}", "", 2 * DEEPEST_INDENT.min(depth))?;
            }
            if depth > DEEPEST_INDENT {
                write!(out, "[{depth}] ")?;
            }
            out.write_str(&node.label())?;

            pending.extend(node.children().rev().map(|child| (child, depth + 1)));
        }
        Ok(())
    }
}

impl fmt::Debug for Node<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{} at {:?}", self.label(), self.span().range())
    }
}

impl fmt::Display for Tree {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.root().fmt(out)
    }
}

impl fmt::Debug for Tree {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, out)
    }
}
