//! What `miette` makes of an error.

use miette::{GraphicalReportHandler, GraphicalTheme, Report};

sentential::grammar! {
    mod g;
    token NUM: u8 = r"[0-9]+";
    pub list ::= "[" NUM* % "," "]";
}

fn rendered(text: &'static str) -> String {
    let report = Report::new(g::parse(text).unwrap_err()).with_source_code(text);
    let handler = GraphicalReportHandler::new_themed(GraphicalTheme::none());
    let mut out = String::new();
    handler.render_report(&mut out, &*report).unwrap();
    out
}

#[test]
fn the_end_of_the_input_is_labelled() {
    for text in ["[1, 2", "[1, 2\n", "[1,\n 2\n\n"] {
        let out = rendered(text);
        assert!(out.contains("-- the input ends after this"), "{out}");
        assert!(out.contains("-- never closed"), "{out}");
    }
}

#[test]
fn the_error_of_an_action_is_printed_once() {
    let out = rendered("[1, 999]");
    assert_eq!(out.matches("number too large").count(), 1, "{out}");
    assert!(out.contains("^|^"), "{out}");
}
