//! Everyday formats, written from their specifications with no thought for the lexer. Each must be
//! right after `fix`, or after the one change that is noted and that a report asks for.

use sentential_fixed::fixed_grammar;

#[test]
fn a_semantic_version() {
    fixed_grammar! {
        #[no_skip]
        mod g;
        token NUMBER: u64 = r"0|[1-9][0-9]*";
        token ALPHANUMERIC = r"[0-9]*[A-Za-z-][0-9A-Za-z-]*";
        token DIGITS = r"[0-9]+";
        pub version ::= major:NUMBER "." minor:NUMBER "." patch:NUMBER
                        pre:("-" pre_release+ % ".")? build:("+" (ALPHANUMERIC | DIGITS)+ % ".")?;
        pre_release ::= NUMBER => Number | ALPHANUMERIC => Text;
    }
    use g::PreRelease::{Number, Text};

    let version = g::parse("1.20.0-rc.7.0a.--+007.x-y").unwrap();
    assert_eq!([version.major, version.minor, version.patch], [1, 20, 0]);
    assert_eq!(
        version.pre.unwrap(),
        [Text("rc"), Number(7), Text("0a"), Text("--")]
    );
    assert_eq!(version.build.unwrap(), ["007", "x-y"]);

    for bad in [
        "1.0",
        "01.0.0",
        "1.0.0-01",
        "1.0.0-",
        "1.0.0-a..b",
        "1.0.0+",
        "1.0.0 ",
    ] {
        assert!(g::parse(bad).is_err(), "{bad}");
    }
}

#[test]
fn an_ini_file() {
    fixed_grammar! {
        mod g;
        skip r"[ \t]+" r"[;#][^\r\n]*";
        token NEWLINE = r"\r?\n";
        token SECTION = r"[^\]\r\n]+";
        token KEY = r"[A-Za-z0-9_.-]+";
        token VALUE = r"[^\r\n]+";
        pub file ::= _:NEWLINE* lines:line* %% NEWLINE+;
        line ::= "[" SECTION "]" => Section | KEY "=" VALUE? => Entry;
    }
    use g::Line::{Entry, Section};

    let text = "\n; about\r\n[the shop]\r\n\r\n  name = a = [b] \nempty=\n# done\n1.x=2";
    let lines = [
        Section("the shop"),
        Entry("name", Some("a = [b] ")),
        Entry("empty", None),
        Entry("1.x", Some("2")),
    ];
    assert_eq!(g::parse(text).unwrap().lines, lines);
    assert!(g::parse("[a\n").is_err() && g::parse("a\n").is_err());
}

#[test]
fn comma_separated_values() {
    fixed_grammar! {
        #[no_skip]
        mod g;
        token CRLF = r"\r?\n";
        token ESCAPED = r#""([^"]|"")*""#;
        token TEXT = r#"[^,"\r\n]+"#;
        pub file ::= record (CRLF record)* CRLF?;
        record ::= field+ % ",";
        field ::= ESCAPED => Quoted | TEXT => Plain | ε => Empty;
    }
    use g::Field::{Empty, Plain, Quoted};

    let g::File(first, rest, _) = g::parse("a b,,\"x,\"\"\r\n\"\r\n 1,\r\n").unwrap();
    assert_eq!(first.0, [Plain("a b"), Empty, Quoted("\"x,\"\"\r\n\"")]);
    assert_eq!(rest.len(), 1, "the last line break begins no record");
    assert_eq!(rest[0].1.0, [Plain(" 1"), Empty]);
    assert!(g::parse("a\"b").is_err() && g::parse("\"a").is_err());
}

#[test]
fn the_head_of_an_http_request() {
    fixed_grammar! {
        #[no_skip]
        mod g;
        token TOKEN = r"[!#$%&'*+.^_`|~0-9A-Za-z-]+";
        token TARGET = r"[!-~]+";
        token DIGIT: u8 = r"[0-9]";
        token OWS = r"[ \t]+";
        token VALUE = r"[^\x00-\x20\x7f]([^\x00-\x08\x0a-\x1f\x7f]*[^\x00-\x20\x7f])?";
        pub head ::= method:TOKEN " " target:TARGET " " version:version "\r\n" fields:(field "\r\n")* "\r\n";
        version ::= "HTTP/" DIGIT "." DIGIT;
        field ::= name:TOKEN ":" _:OWS? value:(VALUE _:OWS?)?;
    }

    let text = "GET /a?b=HTTP/1 HTTP/1.1\r\nHost: x:80\r\nAccept:a, b \t\r\nEmpty: \r\n\r\n";
    let head = g::parse(text).unwrap();
    let fields: Vec<_> = head.fields.iter().map(|it| (it.name, it.value)).collect();
    assert_eq!([head.method, head.target], ["GET", "/a?b=HTTP/1"]);
    assert_eq!(head.version, g::Version(1, 1));
    assert_eq!(
        fields,
        [
            ("Host", Some("x:80")),
            ("Accept", Some("a, b")),
            ("Empty", None)
        ]
    );

    assert!(g::parse("GET / HTTP/1.1\r\nHost : x\r\n\r\n").is_err());
    assert!(g::parse("GET  / HTTP/1.1\r\n\r\n").is_err());
}

#[test]
fn an_access_log() {
    fixed_grammar! {
        mod g;
        token WORD = r"[^\s]+";
        token NUMBER: u32 = r"[0-9]+";
        token MONTH = r"[A-Z][a-z]{2}";
        token ZONE = r"[+-][0-9]{4}";
        token QUOTED = r#""([^"\\\n]|\\.)*""#;
        pub log ::= entry* %% "\n";
        entry ::= host:WORD identity:WORD user:WORD "[" time:time "]" request:QUOTED
                  status:NUMBER size:size agent:(QUOTED QUOTED)?;
        time ::= day:NUMBER "/" month:MONTH "/" year:NUMBER ":" clock:NUMBER{3} % ":" zone:ZONE;
        size ::= NUMBER => Bytes | "-" => Nothing;
    }

    let text = "::1 - 42 [09/Mar/2024:07:05:00 +0100] \"GET /\\\"a HTTP/1.1\" 304 -\r\n\
                10.0.0.7 - - [10/Mar/2024:23:59:59 -0700] \"-\" 200 512 \"-\" \"curl/8 (x)\"\n";
    let entries = g::parse(text).unwrap().0;
    assert_eq!(
        [entries[0].host, entries[0].identity, entries[0].user],
        ["::1", "-", "42"]
    );
    assert_eq!(entries[0].size, g::Size::Nothing);
    assert_eq!(entries[1].time.clock, [23, 59, 59]);
    assert_eq!(entries[1].agent, Some(("\"-\"", "\"curl/8 (x)\"")));
    assert!(g::parse(&text.replace('\n', " ")).is_err());
}

/// The first draft had `(USERINFO? "@")?`. The report of its tie with `REG_NAME` says to move the
/// `@` into the token.
#[test]
fn a_uri() {
    fixed_grammar! {
        #[no_skip]
        mod g;
        fragment PLAIN = r"[A-Za-z0-9._~!$&'()*+,;=-]|%[0-9A-Fa-f]{2}";
        fragment PCHAR = r"{PLAIN}|[:@]";
        token SCHEME = r"[A-Za-z][A-Za-z0-9+.-]*";
        token USERINFO = r"({PLAIN}|:)*@";
        token IP_LITERAL = r"\[[0-9A-Fa-f:.]+\]";
        token REG_NAME = r"{PLAIN}+";
        token PORT = r"[0-9]+";
        token SEGMENT = r"{PCHAR}+";
        token QUERY = r"({PCHAR}|[/?])+";
        pub uri ::= scheme:SCHEME ":" hierarchy:hierarchy query:("?" QUERY?)? fragment:("#" QUERY?)?;
        hierarchy ::= "//" authority ("/" SEGMENT?)* => Network
                    | "/" (SEGMENT ("/" SEGMENT?)*)? => Absolute
                    | SEGMENT ("/" SEGMENT?)* => Rootless
                    | ε => Empty;
        authority ::= user:USERINFO? host:(IP_LITERAL | REG_NAME)? port:(":" PORT?)?;
    }
    use g::Hierarchy::{Absolute, Network, Rootless};

    let uri = g::parse("https://me:pw@example.org:8080/a//b:c?x=/?#top").unwrap();
    let Network(authority, path) = uri.hierarchy else {
        panic!("it has an authority");
    };
    assert_eq!(authority.user, Some("me:pw@"));
    assert_eq!(authority.host, Some("example.org"));
    assert_eq!(authority.port, Some(Some("8080")));
    assert_eq!(path, [Some("a"), None, Some("b:c")]);
    assert_eq!(
        [uri.query, uri.fragment],
        [Some(Some("x=/?")), Some(Some("top"))]
    );

    let hierarchy = |text| g::parse(text).unwrap().hierarchy;
    assert!(matches!(hierarchy("ldap://[::1]:389"), Network(it, _) if it.host == Some("[::1]")));
    assert!(matches!(hierarchy("http://host:80"), Network(it, _) if it.user.is_none()));
    assert_eq!(hierarchy("mailto:a@b.c"), Rootless("a@b.c", vec![]));
    assert_eq!(hierarchy("file:/"), Absolute(None));
    assert!(g::parse("http://a b").is_err() && g::parse("http://a/%4").is_err());
}
