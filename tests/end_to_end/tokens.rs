//! Lexer features together with parsers.

use super::*;

suite!(modes [ll, ll2, table, lalr] {
    mod g;
    token NAME = r"[a-z]+";
    #[push(text)] token "\"";
    #[pop] token "}";
    mode text {
        token CHARS = r#"[^"$]+"#;
        #[push(default)] token "${";
        #[pop] token "\"";
    }
    pub value ::= NAME => Name | "\"" part* "\"" => Text;
    part ::= CHARS => Chars | "${" value "}" => Hole;
} {
    assert_eq!(show(g::parse(r#" "a ${ "b${c}" } d" "#)), r#"Text([Chars("a "), Hole(Text([Chars("b"), Hole(Name("c"))])), Chars(" d")])"#);
    assert!(g::parse(r#""a"#).is_err());
});

suite!(only_another_mode_skips [ll] {
    // It is warned that no input can hold the "/".
    #[allow(deprecated)]
    #[no_skip]
    mod g;
    #[push(tag)] token "<";
    mode tag { skip " "; #[pop] token ">"; }
    s ::= "<" _:"/"? ">";
} {
    assert_eq!(show(g::parse("< >")), "S");
    assert!(show(g::parse("</>")).ends_with("; the grammar does not declare that token in this mode"));
    assert_eq!(show(g::parse("<> ")), r#"1:3: expected end of input, found invalid token " ""#);
});

fn raw_string(opening: &str, rest: &str) -> Option<usize> {
    let closing = format!("\"{}", &opening[1..opening.len() - 1]);
    rest.find(&closing).map(|at| at + closing.len())
}

suite!(scanners_priority_and_lazy_patterns {
    mod g;
    skip r"\s+" r"/\*(?s:.*?)\*/";
    token RAW = r##"r#*""## with raw_string;
    #[priority(1)] token HEX = r"[0-9a-f]+";
    token NAME = r"\p{XID_Start}\p{XID_Continue}*";
    pub all: Vec<Item> ::= item*;
    item ::= RAW => Raw | HEX => Hex | NAME => Name;
} {
    assert_eq!(show(g::parse(r##"abc /* x */ abcé /**/ r#"a"b"#"##)), r##"[Hex("abc"), Name("abcé"), Raw("r#\"a\"b\"#")]"##);
    let error = g::parse(r#"r#"a""#).unwrap_err();
    assert_eq!(error.kind(), sentential::ErrorKind::InvalidToken);
    assert_eq!(error.to_string(), r#"1:1: invalid token "r#\"": it starts like RAW but does not end like it"#);
});

suite!(any_case {
    #[ignore_case]
    mod g;
    token NAME = r"[A-Za-z]+";
    pub s ::= word:"select" name:NAME "SELECT";
} {
    assert_eq!(show(g::parse("SeLeCt selects select")), r#"S { word: "SeLeCt", name: "selects" }"#);
});

suite!(bytes_with_nothing_skipped {
    #[bytes]
    #[no_skip]
    mod g;
    token N: u16 = r"[0-9]+";
    pub s ::= b"\xff" n:N " " rest:r"(?-u:[\x80-\xfe])+";
} {
    assert_eq!(g::parse(b"\xff12 \x80\xe9").unwrap(), g::S { n: 12, rest: b"\x80\xe9" });
    assert!(g::parse(b"\xff 12 \x80").is_err());
});
