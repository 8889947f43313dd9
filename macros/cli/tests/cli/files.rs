//! Files as editors save them, closed pipes, and pages that hold any grammar text.

use super::{GRAMMARS, run, start};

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
