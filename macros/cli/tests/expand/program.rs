//! A program that depends on the runtime alone. `main.rs` builds it beside the expanded modules.

#![deny(warnings, missing_docs)]

include!("lists.rs");
include!("ordered.rs");
include!("sums.rs");

fn main() {
    let mut places = Vec::new();
    assert_eq!(sums::parse("1 + 12 / 4", &mut places).unwrap(), 4);
    assert_eq!(places[1].range(), 4..6);

    let error = sums::parse("1 / 0", &mut places).unwrap_err();
    assert!(error.to_string().contains("a divisor\n   is zero"));
    assert_eq!(
        sums::parse("1 + + 2", &mut places)
            .unwrap_err()
            .span()
            .start,
        4
    );

    assert_eq!(lists::parse("[a b, [@],]").unwrap().items.len(), 2);
    let (list, errors) = lists::parse_partial("[a, [b c]");
    assert!(list.is_some() && errors.len() == 1);
    assert_eq!(ordered::parse("a b").unwrap(), 2);
    assert_eq!(ordered::parse("debug").unwrap(), 3);
    assert!(ordered::parse("release").is_err());

    // The test looks up the line that this reports.
    _ = sums::parse("!", &mut places);
}
