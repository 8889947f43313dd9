//! Edits the text of a grammar from nothing but the words of a help message.

const KEYWORDS: [&str; 4] = ["left ", "right ", "nonassoc ", "precedence "];

/// The grammar after following `help`. Its first line is its header, or a comment.
pub fn paste(grammar: &str, help: &str) -> String {
    let mut lines: Vec<String> = grammar.lines().map(str::to_owned).collect();
    let mut added = Vec::new();
    let (summary, pasted) = help.split_once('\n').unwrap_or((help, ""));
    if let Some(parser) = summary.strip_prefix("use `") {
        lines[0] = format!("{} mod mended;", parser.split('`').next().unwrap());
    }
    for number in summary
        .split(" (line ")
        .skip(1)
        .filter(|_| summary.starts_with("put `#[inline]`"))
    {
        lines[number.split(')').next().unwrap().parse::<usize>().unwrap() - 1]
            .insert_str(0, "#[inline] ");
    }
    for line in pasted.lines() {
        let (text, comment) = line.split_once("  // ").unwrap_or((line, "after line 1"));
        let (place, number) = comment.rsplit_once(' ').unwrap();
        let index = number.parse::<usize>().unwrap() - 1;
        match place {
            "before line" => added.push((index, text)),
            "after line" => added.push((index + 1, text)),
            "in place of line" => lines[index] = text.to_owned(),
            _ if text.starts_with("#[inline]") => lines[index].insert_str(0, "#[inline] "),
            _ => lines[index] = edit_alternative(&lines[index], text),
        }
        assert_eq!(
            place != "line",
            KEYWORDS.iter().any(|keyword| text.starts_with(keyword)),
            "{help}"
        );
    }
    added.sort_by_key(|&(index, _)| index);
    for (index, text) in added.into_iter().rev() {
        lines.insert(index, text.to_owned());
    }
    lines.join("\n")
}

/// Puts an attribute on the alternative that `text` repeats, or else replaces the line's first
/// alternative.
fn edit_alternative(line: &str, text: &str) -> String {
    let start = line
        .find("::= ")
        .map_or_else(|| line.find("| ").unwrap() + 2, |start| start + 4);
    let Some((attribute, symbols)) = text.split_once("] ").filter(|_| text.starts_with("#["))
    else {
        let end = line
            .find(" | ")
            .filter(|&end| end > start)
            .unwrap_or(line.trim_end_matches(';').len());
        return format!("{}{text}{}", &line[..start], &line[end..]);
    };
    let is_whole = |&at: &usize| {
        let (before, after) = (&line[..at], &line[at + symbols.len()..]);
        (at == start || before.ends_with("| ") || before.ends_with("] "))
            && (matches!(after, "" | ";") || after.starts_with(" |"))
    };
    let at = line
        .match_indices(symbols)
        .map(|(at, _)| at)
        .find(is_whole)
        .unwrap_or_else(|| panic!("{text} in {line}"));
    format!("{}{attribute}] {}", &line[..at], &line[at..])
}
