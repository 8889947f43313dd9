//! Grammar text in the documentation of generated items.

/// Grammar text as a block of documentation.
pub(super) fn code_block(text: &str) -> String {
    let fence = fence(text, 3);
    format!("\n{fence}text\n{text}\n{fence}")
}

/// Grammar text within a line of documentation.
pub(super) fn code_span(text: &str) -> String {
    let fence = fence(text, 1);
    format!("{fence} {} {fence}", text.replace('\n', " "))
}

/// More backticks than `text` has in a row.
fn fence(text: &str, at_least: usize) -> String {
    let longest = text.split(|character| character != '`').map(str::len).max();
    "`".repeat(at_least.max(longest.unwrap_or(0) + 1))
}
