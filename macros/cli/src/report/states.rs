//! The states of an automaton, linked to each other.
//!
//! A few hundred are plain HTML. More are kept as numbers of shared pieces, from which a script
//! shows a page at a time.

use super::{cell, escape, state_link};
use crate::table::{ItemLine, Move, States};
use sentential_analysis::lr::StateId;
use serde_json::json;
use std::collections::HashMap;

/// The most states that are plain HTML.
const PLAIN_LIMIT: usize = 500;
/// How many of the states that lead to a state are named.
const SOURCES_SHOWN: usize = 24;

const CONTROLS: &str = "\
    <p><input id=\"filter\" type=\"search\" \
    placeholder=\"a state's number, or text in its items\" aria-label=\"Find states\"> \
    <button id=\"previous\">Previous</button> <button id=\"next\">Next</button> \
    <span id=\"range\"></span></p>\
    <noscript>So many states need JavaScript.</noscript><div id=\"shown\"></div>\n";

pub fn section(states: &States) -> String {
    let mut text = String::new();
    let conflicted: Vec<_> = states
        .ids()
        .filter(|&state| !states.conflicts(state).is_empty())
        .collect();
    if !conflicted.is_empty() {
        text += &format!("<p>States with conflicts: {}</p>\n", links(&conflicted));
    }

    let predecessors = states.automaton.predecessors();
    let all = states
        .ids()
        .map(|state| pieces(states, state, &predecessors[state.index()]));
    if predecessors.len() > PLAIN_LIMIT {
        return text + &paged(all);
    }

    let shown: String = all.flatten().collect();
    text + &format!("<div id=\"shown\">{shown}</div>")
}

/// The pieces of each state as data, with the controls and the script that show them.
fn paged(states: impl Iterator<Item = Vec<String>>) -> String {
    let mut shared = Vec::new();
    let mut numbers = HashMap::new();
    let mut lists = Vec::new();
    for pieces in states {
        let mut list = Vec::new();
        for piece in pieces {
            let number = numbers.entry(piece).or_insert_with_key(|piece| {
                shared.push(piece.clone());
                shared.len() - 1
            });
            list.push(*number);
        }
        lists.push(list);
    }

    // Pieces hold only our own tags, so none can end the script.
    let data = json!({ "pieces": shared, "states": lists });
    let script = include_str!("states.js");
    format!(
        "{CONTROLS}<script id=\"data\" type=\"application/json\">{data}</script>\n\
         <script>\n{script}</script>\n"
    )
}

/// One state as HTML, cut where other states are likely to have the same text. The first piece
/// holds its items.
fn pieces(states: &States, state: StateId, sources: &[StateId]) -> Vec<String> {
    let number = state.0;
    let class = match states.conflicts(state) {
        [] => "state",
        _ => "state conflicted",
    };
    let mut items = String::new();
    for ItemLine { item, lookaheads } in states.items(state) {
        items += &format!("<tr><td>{}", escape(&item));
        items += &format!("<td class=\"after\">{}", escape(&lookaheads));
    }
    let mut pieces = vec![format!(
        "<article class=\"{class}\" id=\"state-{number}\"><h3>State {number}</h3>\
         <table>{items}</table><div class=\"moves\"><table>"
    )];

    // The same shift recurs whole. A long set of tokens recurs with different reductions.
    for Move { on, action } in states.moves(state) {
        let on = format!("<tr>{}", cell(&on.into()));
        match action.state {
            Some(_) => pieces.push(on + &cell(&action)),
            None => pieces.extend([on, cell(&action)]),
        }
    }

    let mut last = "</table></div>".to_owned();
    for ruling in states.rulings(state) {
        last += &format!("<p>{}</p>", escape(&ruling));
    }
    if sources.len() > SOURCES_SHOWN {
        last += &format!("<p>from {} …</p>", links(&sources[..SOURCES_SHOWN]));
    } else if !sources.is_empty() {
        last += &format!("<p>from {}</p>", links(sources));
    }
    pieces.push(last + "</article>\n");
    pieces
}

fn links(states: &[StateId]) -> String {
    let link = |&state: &StateId| state_link(state, &state.0.to_string());
    states.iter().map(link).collect::<Vec<_>>().join(" ")
}
