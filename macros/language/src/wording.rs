//! Numbers, lists and texts as messages write them.

/// A number with its noun.
pub fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

/// `a`, `a and b`, or `a, b and c`, with only the first few of a long list.
pub fn listed(mut items: Vec<String>) -> String {
    const SHOWN: usize = 8;
    if items.len() > SHOWN + 1 {
        let others = items.split_off(SHOWN).len();
        items.push(format!("{others} more"));
    }

    match items.split_last() {
        Some((last, others @ [_, ..])) => format!("{} and {last}", others.join(", ")),
        _ => items.concat(),
    }
}

/// `text` as a Rust literal.
pub fn quoted(text: &[u8]) -> String {
    match std::str::from_utf8(text) {
        Ok(text) => format!("{text:?}"),
        Err(_) => format!("b\"{}\"", text.escape_ascii()),
    }
}

/// `pattern` as a raw string, with as many `#` as it needs.
pub fn raw_literal(pattern: &str) -> String {
    let mut fence = String::new();
    while pattern.contains(&format!("\"{fence}")) {
        fence.push('#');
    }
    format!("r{fence}\"{pattern}\"{fence}")
}
