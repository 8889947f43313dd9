//! The states of an automaton, linked to each other.
//!
//! A few hundred are plain HTML. More are kept as numbers of shared pieces, from which a script
//! shows a page at a time.

use super::{cell, escape};
use crate::table::States;
use serde_json::json;
use std::collections::HashMap;

const PLAIN_LIMIT: usize = 500;
/// How many of the states that lead to a state are named.
const SOURCES_SHOWN: usize = 24;

pub fn section(states: &States) -> String {
    let predecessors = states.automaton.predecessors();
    let count = predecessors.len();
    let conflicted = (0..count).filter(|&state| !states.conflicts(state).is_empty());
    let mut text = links(conflicted)
        .map(|links| format!("<p>States with conflicts: {links}</p>\n"))
        .unwrap_or_default();
    let all = (0..count).map(|state| {
        pieces(
            states,
            state,
            predecessors[state].iter().map(|it| it.index()).collect(),
        )
    });
    if count <= PLAIN_LIMIT {
        return text
            + &format!(
                "<div id=\"shown\">{}</div>",
                all.flatten().collect::<String>()
            );
    }
    let (mut numbers, mut shared) = (HashMap::new(), Vec::new());
    let mut number = |piece: String| {
        *numbers.entry(piece).or_insert_with_key(|piece| {
            shared.push(piece.clone());
            shared.len() - 1
        })
    };
    let lists: Vec<Vec<_>> = all
        .map(|pieces| pieces.into_iter().map(&mut number).collect())
        .collect();
    // Pieces hold only our own tags, so none can end the script.
    let (data, script) = (
        json!({ "pieces": shared, "states": lists }),
        include_str!("states.js"),
    );
    text += "<p><input id=\"filter\" type=\"search\" placeholder=\"a state's number, or text in its items\" \
             aria-label=\"Find states\"> <button id=\"previous\">Previous</button> <button id=\"next\">Next</button> \
             <span id=\"range\"></span></p><noscript>So many states need JavaScript.</noscript><div id=\"shown\"></div>\n";
    text + &format!(
        "<script id=\"data\" type=\"application/json\">{data}</script>\n<script>\n{script}</script>\n"
    )
}

/// One state as HTML, cut where other states are likely to have the same text. The first piece
/// holds its items.
fn pieces(states: &States, state: usize, sources: Vec<usize>) -> Vec<String> {
    let class = if states.conflicts(state).is_empty() {
        "state"
    } else {
        "state conflicted"
    };
    let item = |(item, after): (String, String)| {
        format!(
            "<tr><td>{}<td class=\"after\">{}",
            escape(&item),
            escape(&after)
        )
    };
    let items: String = states.items(state).into_iter().map(item).collect();
    let mut pieces = vec![format!(
        "<article class=\"{class}\" id=\"state-{state}\"><h3>State {state}</h3><table>{items}</table>\
         <div class=\"moves\"><table>"
    )];
    for (on, action) in states.moves(state) {
        let (on, rest) = (format!("<tr>{}", cell(&on.into())), cell(&action));
        pieces.extend(if action.state.is_some() {
            vec![on + &rest]
        } else {
            vec![on, rest]
        });
    }
    let rulings: String = states
        .rulings(state)
        .iter()
        .map(|ruling| format!("<p>{}</p>", escape(ruling)))
        .collect();
    let more = if sources.len() > SOURCES_SHOWN {
        " …"
    } else {
        ""
    };
    let from = links(sources.into_iter().take(SOURCES_SHOWN))
        .map(|links| format!("<p>from {links}{more}</p>"));
    pieces.push(format!(
        "</table></div>{rulings}{}</article>\n",
        from.unwrap_or_default()
    ));
    pieces
}

fn links(states: impl Iterator<Item = usize>) -> Option<String> {
    let links: Vec<_> = states
        .map(|state| format!("<a href=\"#state-{state}\">{state}</a>"))
        .collect();
    (!links.is_empty()).then(|| links.join(" "))
}
