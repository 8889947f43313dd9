//! `indentation`, against an obvious reading of the same lines.

use sentential_test_support::{Random, seeds};
use sentential_tests::suite;

/// A line with one word, after this many spaces.
type Margins = [usize];

/// The words, with each block in braces, or else the number of the first line that is wrong.
fn by_the_book(margins: &Margins) -> Result<String, usize> {
    let mut open = vec![0];
    let mut outline = String::new();
    for (line, &margin) in margins.iter().enumerate() {
        if line > 0 && open.last() < Some(&margin) {
            open.push(margin);
            outline.push('{');
        }
        if !open.contains(&margin) {
            return Err(line);
        }
        while open.pop_if(|deepest| *deepest > margin).is_some() {
            outline.push('}');
        }
        outline.push('w');
    }
    Ok(outline + &"}".repeat(open.len() - 1))
}

/// A text with these margins and much that must not count, and where each line's word starts.
fn write_out(margins: &Margins, random: &mut Random) -> (String, Vec<usize>) {
    let line_end = random.pick(&["\n", "\r\n", "\r"]);
    let mut text = random.pick(&["", "\u{feff}"]).to_owned();
    let mut starts = Vec::new();
    for &margin in margins {
        text += &random
            .pick(&["", "", "\n", "   \n", " # (\n", "\t# \\\n"])
            .replace('\n', line_end);
        text += &" ".repeat(margin);
        starts.push(text.len());

        let line = [
            "w",
            "w  ",
            "w # \\",
            "w (\n   x\nx)",
            "w \\\n()",
            "w ((\n\t) # )\n )",
        ];
        text += &random.pick(&line).replace('\n', line_end);
        text += line_end;
    }
    if random.below(2) == 0 {
        text.truncate(text.trim_end_matches(line_end).len());
    }
    (text, starts)
}

suite!(random_layouts [ll, table, lalr, adaptive, peg] {
    mod g;
    skip r"\s+" r"#[^\r\n]*" r"\\(\r\n?|\n)";
    indentation NEWLINE INDENT DEDENT brackets "(" ")";

    pub file: String ::= items:item* => { items.concat() };
    item: String ::= "w" group? NEWLINE inner:block?
        => { format!("w{}", inner.unwrap_or_default()) };
    block: String ::= INDENT items:item+ DEDENT => { format!("{{{}}}", items.concat()) };
    group: () ::= "(" part* ")";
    part: () ::= "x" | group;
} {
    let mut valid = 0;
    for seed in seeds(150) {
        let mut random = Random(seed);
        let count = random.below(7);
        let mut margins: Vec<_> = (0..count).map(|_| random.pick(&[0, 0, 2, 2, 3, 4])).collect();
        margins.insert(0, 0);
        let (text, starts) = write_out(&margins, &mut random);

        let expected = by_the_book(&margins).map_err(|line| starts[line]);
        assert_eq!(g::parse(&text).map_err(|error| error.span().start), expected, "{text:?}");
        assert_eq!(g::GRAMMAR.check(&text).is_empty(), expected.is_ok(), "{text:?}");
        valid += usize::from(expected.is_ok());
    }
    assert!(valid > 40, "only {valid} texts were valid");
});

suite!(blocks {
    #[spans]
    #[recover]
    mod g;
    skip r"\s+" r"#[^\n]*";
    token NAME = r"[a-z]+";
    indentation NEWLINE INDENT DEDENT brackets "(" ")";

    pub file ::= body:statement*;
    statement ::= NAME ("(" NAME* ")")? NEWLINE => Call | "if" NAME ":" body:block => If;
    block ::= NEWLINE INDENT body:statement+ DEDENT;
} {
    // No span takes in the line ends and comments around its tokens, with or without an error.
    let text = "if a: # 1\n  if b:\n    c # 2\n\n  # 3\nd # 4\n";
    let damaged = format!("{text}:");
    for file in [g::parse(text).unwrap(), g::parse_partial(&damaged).0.unwrap()] {
        let g::Statement::If { body, span } = &file.body[0] else { panic!("{file:?}") };
        assert_eq!(&text[span.range()], "if a: # 1\n  if b:\n    c");
        assert_eq!(&text[body.span.range()], "if b:\n    c");
        assert_eq!(&text[file.body[1].span().range()], "d");
    }
    let tree = g::GRAMMAR.tree(text).unwrap();
    assert_eq!(tree.root().children().next().unwrap().text(), "if a: # 1\n  if b:\n    c");

    // Each slip is one error, at its own line, and what follows is read as it stands.
    for (text, line, cause) in [
        ("a\n  b\n  c\nif d:\n  e", 2, "found an indented line"),
        ("  a\nb", 1, "found an indented line"),
        ("if a:\nb\nc", 2, "expected an indented line"),
        ("if a:\n    b\n  c\n  d\ne", 3, "matches no enclosing block"),
        ("if a:\n        b\n\tc\n\td\ne", 3, "tabs and spaces"),
        ("if a\n  b\nc", 1, "found the end of the line"),
        ("if a:\n  b(c\n  if d:\n    e\nf", 3, "never closed"),
    ] {
        let errors = g::GRAMMAR.check(text);
        assert_eq!(errors.len(), 1, "{text:?}: {errors:?}");
        assert_eq!(errors[0].line_column().unwrap().0, line, "{text:?}: {errors:?}");
        assert!(errors[0].to_string().contains(cause), "{text:?}: {}", errors[0]);
    }
});

/// The first line of a block is no value that the line before lacks, and counts against no repair.
#[test]
fn a_cut_line_before_nested_blocks_keeps_them() {
    sentential::grammar! {
        mod g;
        skip r"\s+";
        indentation NEWLINE INDENT DEDENT;
        token NAME = r"[a-z]+";
        pub file ::= stmt*;
        stmt ::= NAME "=" NAME NEWLINE => Set | "if" NAME ":" NEWLINE INDENT stmt+ DEDENT => If;
    }

    let text =
        "if a:\n  if b:\n    if c:\n      x =\n      if d:\n        if e:\n          y = z\n";
    let (tree, errors) = g::GRAMMAR.tree_partial(text);
    assert_eq!(errors.len(), 1);
    let missing = Vec::from_iter(
        tree.leaves()
            .filter(|leaf| leaf.is_missing())
            .map(|it| it.name()),
    );
    assert_eq!(missing, ["NAME"]);
}
