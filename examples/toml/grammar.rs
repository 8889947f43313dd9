//! The syntax of TOML 1.0.0.

sentential::grammar! {
    // `1234`, `true` and `2024-01-01` are keys before `=`, and values after it.
    #[lexer(contextual)]
    pub mod toml;

    // No text holds a control character other than a tab.
    fragment PLAIN = r"[^\x00-\x08\x0A-\x1F\x7F]";
    skip r"[ \t]+" r"#{PLAIN}*";
    #[name = "a line break"]
    token NEWLINE = r"\r?\n";
    #[name = "a key"]
    token BARE_KEY = r"[A-Za-z0-9_-]+";

    // An escape names a Unicode scalar value: no surrogate, and nothing above 10FFFF.
    fragment HEX = r"[0-9A-Fa-f]";
    fragment BASIC_PLANE = r"[0-9A-CEFa-cef]{HEX}{3}|[Dd][0-7]{HEX}{2}";
    fragment ANY_PLANE = r"0000{BASIC_PLANE}|00(0[1-9A-Fa-f]|10){HEX}{4}";
    fragment ESCAPE = r#"\\([btnfr"\\]|u{BASIC_PLANE}|U{ANY_PLANE})"#;
    fragment BASIC_CHAR = r#"[^"\\\x00-\x08\x0A-\x1F\x7F]|{ESCAPE}"#;
    fragment LITERAL_CHAR = r"[^'\x00-\x08\x0A-\x1F\x7F]";
    fragment JOINED_LINE = r"\\[ \t]*{NEWLINE}";

    #[name = "a string"]
    token BASIC_STRING = r#""{BASIC_CHAR}*""#;
    #[name = "a string"]
    token LITERAL_STRING = r"'{LITERAL_CHAR}*'";
    // One or two quotes may stand anywhere inside, also just before the closing three.
    #[name = "a string"]
    token MULTILINE_BASIC = r#""""("{0,2}({BASIC_CHAR}|{NEWLINE}|{JOINED_LINE}))*"{3,5}"#;
    #[name = "a string"]
    token MULTILINE_LITERAL = r"'''('{0,2}({LITERAL_CHAR}|{NEWLINE}))*'{3,5}";

    fragment DIGITS = r"[0-9](_?[0-9])*";
    fragment DECIMAL = r"[+-]?(0|[1-9](_?[0-9])*)";
    fragment EXPONENT = r"[eE][+-]?{DIGITS}";
    #[name = "a number"]
    token INTEGER = r"{DECIMAL}|0x{HEX}(_?{HEX})*|0o[0-7](_?[0-7])*|0b[01](_?[01])*";
    #[name = "a number"]
    token FLOAT = r"{DECIMAL}({EXPONENT}|\.{DIGITS}{EXPONENT}?)|[+-]?(inf|nan)";

    fragment HOUR = r"[01][0-9]|2[0-3]";
    fragment MINUTE = r"[0-5][0-9]";
    #[name = "a date"]
    token DATE = r"[0-9]{4}-(0[1-9]|1[0-2])-(0[1-9]|[12][0-9]|3[01])";
    #[name = "a time"]
    token TIME = r"{HOUR}:{MINUTE}:({MINUTE}|60)(\.[0-9]+)?";
    #[name = "a date"]
    token LOCAL_DATE_TIME = r"{DATE}[Tt ]{TIME}";
    #[name = "a date"]
    token OFFSET_DATE_TIME = r"{LOCAL_DATE_TIME}([Zz]|[+-]{HOUR}:{MINUTE})";

    /// The lines of a file, without its comments and blank lines.
    pub document ::= breaks lines:line* %% NEWLINE+;

    line ::= pair => Pair
           | "[" key "]" => Table
           | "[[" key "]]" => ArrayTable;

    pair ::= key:key "=" value:value;

    /// A key with the parts that follow its dots. Quoted parts keep their quotes.
    #[name = "a key"]
    key ::= first:key_part rest:("." key_part)*;
    #[name = "a key"]
    key_part: &str ::= BARE_KEY | BASIC_STRING | LITERAL_STRING;

    /// All but arrays and tables are slices of the input, which are checked and not decoded.
    #[name = "a value"]
    value ::= (BASIC_STRING | LITERAL_STRING | MULTILINE_BASIC | MULTILINE_LITERAL) => String
            | INTEGER => Integer
            | FLOAT => Float
            | boolean => Boolean
            | OFFSET_DATE_TIME => OffsetDateTime
            | LOCAL_DATE_TIME => LocalDateTime
            | DATE => LocalDate
            | TIME => LocalTime
            | "[" breaks (value breaks)* %% ("," breaks) "]" => Array
            | "{" pair* % "," "}" => InlineTable;

    boolean: bool ::= "true" => { true } | "false" => { false };
    breaks: () ::= _:NEWLINE*;
}
