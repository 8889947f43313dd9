use super::*;
use serde_json::{Value, json};

fn tree(text: &str) -> Value {
    serde_json::from_str(&to_json("test", text).unwrap_or_else(|message| panic!("{message}")))
        .unwrap()
}

#[test]
fn prints_the_tree() {
    let filter = json!({"IsNull": {"value": {"Column": ["Key", "a\"b"]}, "negated": true}});
    assert_eq!(
        tree(r#"delete FROM s.t Where Key."a""b" is not null"#),
        json!([{"Delete": {"table": ["s", "t"], "filter": filter}}])
    );
}

#[test]
fn operators_group_as_the_standard_says() {
    assert_eq!(
        tree("SELECT NOT a BETWEEN 1 AND 2 AND b OR -c * 2 + 3 = 4"),
        tree("SELECT ((NOT (a BETWEEN 1 AND 2)) AND b) OR ((((-c) * 2) + 3) = 4)")
    );
    let rows = &tree("SELECT 1 UNION SELECT 2 INTERSECT SELECT 3")[0]["Query"]["body"];
    assert!(rows["Union"]["right"]["Intersect"].is_object());
}

#[test]
fn only_unreserved_keywords_are_names() {
    assert_eq!(
        tree("UPDATE set SET key = values"),
        tree(r#"UPDATE "set" SET "key" = "values""#)
    );
    assert_eq!(
        tree("SELECT t.* FROM t ORDER BY nulls NULLS FIRST")[0]["Query"]["order_by"][0]["nulls"],
        "First"
    );
    assert_eq!(
        sql::parse("DELETE FROM select").unwrap_err().span().range(),
        12..18
    );
}

#[test]
fn refuses_to_print_a_tree_that_is_too_deep() {
    let chain = |length| to_json("test", &format!("SELECT a{}", " OR a".repeat(length)));
    assert!(chain(MAX_DEPTH - 1).is_ok());
    assert!(chain(50_000).unwrap_err().contains("too deep"));
}

#[test]
fn reads_a_file_however_it_was_saved() {
    let sample = include_str!("sample.sql");
    assert_eq!(
        tree(sample)[1]["Insert"]["source"]["Values"][0][1]["String"],
        "L'Étranger"
    );
    for text in sentential_examples::as_people_save_it(sample) {
        assert_eq!(tree(&text), tree(sample));
    }
}
