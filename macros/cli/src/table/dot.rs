//! An automaton in Graphviz's DOT language. States with conflicts are red.

use super::{ItemLine, States};
use sentential_analysis::Symbol;

pub fn graph(states: &States) -> String {
    let mut text =
        "digraph automaton {\n  rankdir=LR;\n  node [shape=box, fontname=monospace];\n".to_owned();

    for id in states.ids() {
        let index = id.index();

        // In a label, `\l` ends a line that is set to the left.
        let mut items = String::new();
        for ItemLine { item, lookaheads } in states.items(id) {
            items += &escape(format!("{item}  {lookaheads}").trim_end());
            items += "\\l";
        }
        let colour = match states.conflicts(id) {
            [] => "",
            _ => ", color=red, penwidth=2",
        };
        text += &format!("  s{index} [label=\"State {index}\\n{items}\"{colour}];\n");

        for &(symbol, target) in &states.automaton.states[index].transitions {
            let label = escape(states.names.symbol(symbol));
            let style = match symbol {
                Symbol::Terminal(_) => "",
                Symbol::Nonterminal(_) => ", style=dashed",
            };
            text += &format!("  s{index} -> s{} [label=\"{label}\"{style}];\n", target.0);
        }
    }
    text + "}"
}

fn escape(text: &str) -> String {
    text.replace('\\', "\\\\")
        .replace('"', "\\\"")
        .replace('&', "&amp;")
}
