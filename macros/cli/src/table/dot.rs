//! An automaton in Graphviz's DOT language. States with conflicts are red.

use super::States;
use sentential_analysis::Symbol;

pub fn graph(states: &States) -> String {
    let mut text =
        "digraph automaton {\n  rankdir=LR;\n  node [shape=box, fontname=monospace];\n".to_owned();
    for (index, state) in states.automaton.states.iter().enumerate() {
        let line = |(item, after)| escape(format!("{item}  {after}").trim_end()) + "\\l";
        let items: String = states.items(index).into_iter().map(line).collect();
        let colour = if states.conflicts(index).is_empty() {
            ""
        } else {
            ", color=red, penwidth=2"
        };
        text += &format!("  s{index} [label=\"State {index}\\n{items}\"{colour}];\n");
        for &(symbol, target) in &state.transitions {
            let style = if matches!(symbol, Symbol::Nonterminal(_)) {
                ", style=dashed"
            } else {
                ""
            };
            text += &format!(
                "  s{index} -> s{} [label=\"{}\"{style}];\n",
                target.0,
                escape(states.names.symbol(symbol))
            );
        }
    }
    text + "}"
}

fn escape(text: &str) -> String {
    text.replace('\\', "\\\\")
        .replace('"', "\\\"")
        .replace('&', "&amp;")
}
