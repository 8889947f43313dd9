//! Files as editors save them, closed pipes, and pages that hold any grammar text.

use super::{GRAMMARS, run, start};
use std::io::Write;

#[test]
fn every_encoding_gives_the_same_places() {
    let text = std::fs::read_to_string(format!("{GRAMMARS}/dangling.bnf")).unwrap();
    let expected = run("check -", &text).stdout;
    assert!(expected.contains("<stdin>:1:10"));
    let marked = format!("\u{feff}{}", text.replace('\n', "\r\n"));
    for variant in [&marked, &text] {
        assert_eq!(run("check -", variant).stdout, expected);
        for order in [u16::to_le_bytes, u16::to_be_bytes] {
            assert_eq!(
                run(
                    "check -",
                    variant.encode_utf16().flat_map(order).collect::<Vec<_>>()
                )
                .stdout,
                expected
            );
        }
    }
    let latin = run("check -", b"s ::=\n'\xe9';");
    assert_eq!(
        (latin.status, &*latin.stderr),
        (
            1,
            "error: <stdin>: byte 0xE9 on line 2 is not UTF-8; save it as UTF-8\n"
        )
    );
}

#[test]
fn a_missing_file_is_wrong_use() {
    let outcome = run("check nowhere.bnf", "");
    assert!(outcome.status == 2 && outcome.stderr.starts_with("error: cannot read nowhere.bnf"));
}

#[test]
fn a_closed_pipe_is_no_error() {
    let mut child = start("generate -n 1000000 expr.bnf");
    drop(child.stdout.take());
    let output = child.wait_with_output().unwrap();
    assert!(output.status.success() && output.stderr.is_empty());
}

#[test]
fn a_closed_pipe_hides_no_error() {
    let cases = [
        ("check -", "s ::= s s | 'a';"),
        ("check --json -", "s ::= s s | 'a';"),
        ("fix -", "s ::= missing;"),
        ("import -", "%%\ns: s | 'a';"),
        ("trace expr.bnf -", "id id"),
    ];

    for (line, input) in cases {
        // The command waits for its input, so the pipe is closed before it writes.
        let mut child = start(line);
        drop(child.stdout.take());
        child
            .stdin
            .take()
            .unwrap()
            .write_all(input.as_bytes())
            .unwrap();
        assert_eq!(
            child.wait_with_output().unwrap().status.code(),
            Some(1),
            "{line}"
        );
    }
}

#[test]
fn colour_is_as_asked() {
    for (option, is_coloured) in [("always", true), ("never", false), ("auto", false)] {
        let on_stdout = run(&format!("check --color {option} dangling.bnf"), "").stdout;
        let on_stderr = run(&format!("--color {option} tree dangling.bnf -"), "").stderr;
        assert_eq!(on_stdout.contains('\x1b'), is_coloured, "{on_stdout}");
        assert_eq!(on_stderr.contains('\x1b'), is_coloured, "{on_stderr}");
    }

    assert!(
        !run("check --color always --json dangling.bnf", "")
            .stdout
            .contains("\\u001b")
    );
    assert_eq!(run("check --color red expr.bnf", "").status, 2);
}

#[test]
fn a_report_escapes_grammar_text() {
    let markup = "\"</script><b>\"";
    // The longer one has so many states that they are kept as data.
    for length in [1, 600] {
        let page = run(
            "report - -o -",
            format!("s ::= s s | {markup} {};", "'a' ".repeat(length)),
        )
        .stdout;
        assert!(page.contains("&lt;/script&gt;&lt;b&gt;") && !page.contains("<b>"));
        assert_eq!(
            page.matches("</script>").count(),
            if length == 1 { 0 } else { 2 }
        );
    }
}
