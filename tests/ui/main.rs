//! Each kind of compile error, with its wording and its place. `TRYBUILD=overwrite` accepts new
//! output.

#[test]
fn compile_errors() {
    trybuild::TestCases::new().compile_fail("ui/*/*.rs");
}
