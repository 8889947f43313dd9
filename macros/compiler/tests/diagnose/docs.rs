//! Keeps the output in `docs/conflicts.md` and `docs/misreadings.md` current. Set
//! `SENTENTIAL_BLESS` to rewrite it.

use crate::compile;
use sentential_compiler::diagnostic::Severity;

#[test]
fn the_guides_show_what_the_compiler_says() {
    check_guide("docs/conflicts.md");
    check_guide("docs/misreadings.md");
}

/// A `text` block holds what the compiler says of the grammar before it. Of any other grammar it
/// says nothing.
fn check_guide(page: &str) {
    let path = format!("{}/../../{page}", env!("CARGO_MANIFEST_DIR"));
    let guide = std::fs::read_to_string(&path).unwrap();
    let mut parts: Vec<String> = guide.split("```").map(str::to_owned).collect();
    for index in (1..parts.len()).step_by(2) {
        let Some((_, code)) = parts[index]
            .split_once('\n')
            .filter(|(tag, _)| tag.starts_with("rust"))
        else {
            continue;
        };
        let body = code
            .strip_prefix("sentential::grammar! {")
            .and_then(|rest| rest.split("\n}\n").next());
        let mut output = String::new();
        for diagnostic in compile(body.expect("a block starts with its grammar")).1 {
            let severity = if diagnostic.severity == Severity::Error {
                "error"
            } else {
                "warning"
            };
            output += &format!("{severity}: {}\n", diagnostic.message());
        }
        assert_eq!(
            parts[index].starts_with("rust,compile_fail"),
            output.contains("error: "),
            "{code}\n{output}"
        );
        match parts
            .get_mut(index + 2)
            .filter(|next| next.starts_with("text\n"))
        {
            Some(next) => *next = format!("text\n{output}"),
            None => assert_eq!(output, ""),
        }
    }
    let current = parts.join("```");
    if std::env::var_os("SENTENTIAL_BLESS").is_some() {
        std::fs::write(&path, &current).unwrap();
    } else if let Some((old, new)) = guide
        .lines()
        .zip(current.lines())
        .find(|(old, new)| old != new)
    {
        panic!("{page} says\n{old}\nwhere the compiler says\n{new}");
    }
}

/// The README shows what its first grammar gets without its precedence lines.
#[test]
fn the_readme_shows_what_the_compiler_says() {
    let readme = include_str!("../../../../README.md");
    let body = readme
        .split("sentential::grammar! {")
        .nth(1)
        .and_then(|rest| rest.split("\n}\n").next())
        .unwrap();
    let kept: Vec<_> = body
        .split('\n')
        .filter(|line| !line.trim_start().starts_with("left "))
        .collect();
    let report: String = compile(&kept.join("\n"))
        .1
        .iter()
        .map(|error| format!("error: {}\n", error.message()))
        .collect();
    assert!(
        readme.contains(&format!("```text\n{report}```")),
        "the compiler says\n{report}"
    );
}
