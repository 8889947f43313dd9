//! What errors say, and where they say it is.

use crate::suite;
use sentential::Lines;
use sentential_test_support::Random;

suite!(a_long_list_leads_with_what_ends_the_construct [auto, lalr] {
    mod g;
    token N = r"[a-z]+";
    left "|"; left "&"; left "<" ">"; left "+" "-"; left "*" "/" "%"; left "." "(";
    pub stmt ::= "if" e ":" e;
    e ::= e ("|" | "&" | "<" | ">" | "+" | "-" | "*" | "/" | "%") e => Binary
        | e "." N => Field | e "(" e* % "," ")" => Call | N => Var;
} {
    let error = g::parse("if a > b c").unwrap_err();
    assert_eq!(error.to_string(), r#"1:10: expected ":" or an operator, found N "c""#);
    assert_eq!(error.expected().len(), 12);
});

suite!(a_layer_goes_by_the_name_of_its_type [auto, lalr] {
    mod g;
    token NUM = r"[0-9]+";
    #[name = "an expression"]
    pub expr ::= expr "+" term => Add | term;
    term: Expr ::= term "*" atom => Mul | atom;
    atom: Expr ::= NUM => Num | "(" expr ")" | "-" atom => Neg | "!" atom => Not
        | "[" expr "]" => List | "true" => True;
} {
    let message = g::parse("1 +").unwrap_err().to_string();
    assert_eq!(message, "1:4: expected an expression, found end of input");
});

suite!(lines_end_in_three_ways [auto, lalr] {
    mod g;
    token NAME = r"\p{L}+";
    pub file ::= (@NAME "=" NAME ";")*;
} {
    for end in ["\n", "\r\n", "\r"] {
        let error = g::parse(&["a = b;", "c = d;", "e = ;"].join(end)).unwrap_err();
        assert_eq!(error.line_column(), Some((3, 5)));

        let text = ["a = b;", "é = c; d = e;"].join(end);
        let start = g::parse(&text).unwrap().0[2].0.span.start;
        assert_eq!(sentential::Lines::new(&text).line_column(start), (2, 8));
    }
});

suite!(inner_rules_are_not_named [ll, lalr] {
    mod g;
    token NAME = r"[a-z]+";
    pub stmt ::= "while" sum "do" stmt* "end" => While | "print" sum+ % "," ";" => Print
        | "set" NAME assign sum ";" => Set;
    sum ::= product (add_op product)*;
    product ::= NAME (mult_op NAME)*;
    add_op ::= "+" | "-" | "|";
    mult_op ::= "*" | "/" | "%";
    #[inline]
    #[name = "an assignment"]
    assign ::= "=" | "+=" | "-=" | "*=" | "/=" | "%=";
} {
    for (text, message) in [
        ("while a ;", r#"1:9: expected "do" or an operator, found ";""#),
        ("print a b", r#"1:9: expected ";", "," or an operator, found NAME "b""#),
        ("set a b", r#"1:7: expected an assignment, found NAME "b""#),
    ] {
        assert_eq!(g::parse(text).unwrap_err().to_string(), message);
    }
});

suite!(at_most_six_things_are_named [auto] {
    mod g;
    pub day ::= "on" ("mon" | "tue" | "wed" | "thu" | "fri" | "sat" | "sun");
} {
    let error = g::parse("on").unwrap_err();
    let listed = r#""fri", "mon", "sat", "sun", "thu" or one of 2 more"#;
    assert_eq!(error.to_string(), format!("1:3: expected {listed}, found end of input"));
    assert_eq!(error.expected().len(), 7);
});

suite!(a_misspelt_keyword_is_suggested [ll, lalr] {
    mod g;
    token NAME = r"[a-zA-Z]+";
    pub stmt ::= "while" NAME "then" stmt => While | "for" NAME "in" NAME => For
        | NAME "=" NAME => Set;
} {
    let hint = |text: &str| {
        let message = g::parse(text).unwrap_err().to_string();
        assert_eq!(g::GRAMMAR.check(text)[0].to_string(), message);
        message.split_once("; did you mean ").map(|(_, hint)| hint.to_owned())
    };
    assert_eq!(hint("while a thn b = c").unwrap(), r#""then"?"#);
    assert_eq!(hint("whiel a then b = c").unwrap(), r#""while" in place of "whiel"?"#);
    assert_eq!(hint("For a in b").unwrap(), r#""for" in place of "For"?"#);
    assert_eq!(hint("foo a = b"), None);
    assert_eq!(hint("for a on b"), None);
});

suite!(running_text_hides_neither_what_was_found_nor_an_open_string [auto] {
    #[lexer(contextual)]
    mod g;
    token NAME = r"[a-z]+";
    token STRING = r"'[^'\n]*'";
    token TEXT = r"[^'{]+";
    token TAIL = r"\}[^`]*`";
    pub value ::= NAME => Name | STRING => Plain | "[" value* % "," "]" => List
        | "{" value "}" => Block | "`{" value TAIL => Template | formatted => Formatted;
    #[no_skip]
    formatted ::= "$'" TEXT? "'";
} {
    for (text, message) in [
        ("[a b, c]", r#"1:4: expected "," or "]", found NAME "b""#),
        ("{[a}\n", r#"1:4: expected "," or "]", found "}"; the "[" at 1:2 is never closed"#),
        ("['a b\n]", r#"1:2: the "'" at 1:2 is never closed"#),
    ] {
        assert_eq!(g::parse(text).unwrap_err().to_string(), message);
    }
});

fn until_shift(_: &str, rest: &str) -> Option<usize> {
    rest.find(">>").map(|end| end + 2)
}

fn no_letter(_: &str, rest: &str) -> Option<usize> {
    (!rest.starts_with(char::is_alphabetic)).then_some(0)
}

suite!(an_error_knows_whether_more_text_could_mend_it [ll, lalr] {
    mod g;
    skip r"\s+" r"/\*(?s:.*?)\*/";
    token NAME = r"[a-z]+";
    token NUM = r"[0-9]+(\.[0-9]+)?";
    token HEX = r"#[0-9]+" with no_letter;
    token TEXT = r#""[^"\n]*""#;
    token RAW = "<<" with until_shift;
    pub stmt ::= "let" NAME ":=" value ("where" stmt)?;
    value ::= NUM => Num | HEX => Hex | TEXT => Text | RAW => Raw | "TRUE" => True
        | "/" "*" => Sign;
} {
    let is_incomplete = |text: &str| g::parse(text).unwrap_err().is_incomplete();
    for end in ["", "\"ab", "TR", "1.", "1 whe", "1 /* a b", "<< a", "1 /"] {
        assert!(is_incomplete(&format!("let a := {end}")), "{end}");
    }
    for end in ["\"ab\n", "TRX", "1.x", "1 why", "1 whe ", "1 \"ab", "1 << a", "#1x", "1 1"] {
        assert!(!is_incomplete(&format!("let a := {end}")), "{end}");
    }
    assert!(is_incomplete("let a :") && !is_incomplete("let :"));
});

/// Each place between characters, with its line and its columns, found the plain way.
fn places(text: &str) -> Vec<(usize, [usize; 3])> {
    let mut places = Vec::new();
    for offset in (0..=text.len()).filter(|&offset| text.is_char_boundary(offset)) {
        let before = &text[..offset];
        if before.ends_with('\r') && text[offset..].starts_with('\n') {
            continue;
        }

        let before = before.replace("\r\n", "\n").replace('\r', "\n");
        let line = before.rsplit('\n').next().unwrap_or_default();
        let counts = [
            before.matches('\n').count(),
            line.chars().count(),
            line.encode_utf16().count(),
        ];
        places.push((offset, counts.map(|count| count + 1)));
    }
    places
}

#[test]
fn lines_agree_with_counting() {
    let mut random = Random(1);
    let long = "é".repeat(300);
    let pieces = ["a", "é", "𝑥", "\n", "\r", "\r\n", "\t", &long];
    for _ in 0..20 {
        let text: String = (0..12)
            .map(|_| pieces[random.below(pieces.len())])
            .collect();
        let lines = Lines::new(&text);
        for (offset, [line, column, utf16]) in places(&text) {
            assert_eq!(lines.line_column(offset), (line, column));
            assert_eq!(lines.line_column_utf16(offset), (line, utf16));
            assert_eq!(lines.offset(line, column), Some(offset));
            assert_eq!(lines.offset_utf16(line, utf16), Some(offset));
        }
    }
}

#[test]
fn lines_take_any_question() {
    let lines = Lines::new(b"\xEF\xBB\xBFa\xFFb\r\nc");
    assert_eq!(
        [0, 3, 5, 6, 7, 99].map(|at| lines.line_column(at).1),
        [1, 1, 3, 4, 4, 2]
    );
    assert_eq!(lines.offset(1, 99), Some(6));
    assert_eq!(
        [lines.offset(3, 1), lines.offset(0, 1), lines.offset(2, 0)],
        [None; 3]
    );
}

suite!(a_line_end_has_one_column [auto] {
    mod g;
    skip r"[ \r]";
    pub line ::= "a" "=" "b" "\n";
} {
    for text in ["a =\n", "a =\r\n"] {
        assert_eq!(g::parse(text).unwrap_err().line_column(), Some((1, 4)));
    }
});

suite!(a_token_in_the_wrong_gap_is_told_apart [auto] {
    mod g;
    pub call ::= "f" #[no_skip] "(" #[same_line] ")";
} {
    let reason = |text: &str| g::parse(text).unwrap_err().to_string();
    assert!(reason("f ()").contains("; it must touch the token before"), "{}", reason("f ()"));
    assert!(reason("f(\n)").contains("; it must be on the same line as the token before"));
});
