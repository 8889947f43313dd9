//! `fix` changes what its fixes say and nothing else, and `check --json` gives the same edits.

use super::{json, run};
use std::fs;
use std::path::PathBuf;
use tempfile::TempDir;

const BROKEN: &str = r#"// Sümme 🧮
mod sums;
token NUM = r"[0-9]+"; // kept
left "+";

pub e ::= e "+" e   /* kept too */
        | e "*" e
        | NUM;"#;

const TWO: &str = r#"fn before() {}
sentential::grammar! { mod first; pub e ::= e "+" e | "n"; }
mod inner {
    sentential::grammar! {
        mod second;
        pub s ::= "if" s | "if" s "else" s | "x";
    }
}
"#;

/// A file in a folder of its own.
struct Scratch {
    folder: TempDir,
    path: PathBuf,
}

impl Scratch {
    fn new(name: &str, contents: impl AsRef<[u8]>) -> Self {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join(name);
        fs::write(&path, contents).unwrap();
        Self { folder, path }
    }

    fn run(&self, line: &str) -> super::Outcome {
        let mut command = super::command(line);
        super::Outcome::from(command.arg(&self.path).output().unwrap())
    }

    fn bytes(&self) -> Vec<u8> {
        fs::read(&self.path).unwrap()
    }

    fn text(&self) -> String {
        String::from_utf8(self.bytes()).unwrap()
    }
}

fn fixed() -> String {
    BROKEN.replace("left \"+\";\n", "left \"+\";\nleft \"*\";\n")
}

/// The ways in which editors save a text.
fn savings() -> [fn(&str) -> Vec<u8>; 6] {
    fn windows(text: &str) -> String {
        format!("\u{feff}{}", text.replace('\n', "\r\n"))
    }

    [
        |text| text.into(),
        |text| text.replace('\n', "\r").into(),
        |text| windows(text).into(),
        |text| {
            windows(text)
                .encode_utf16()
                .flat_map(u16::to_le_bytes)
                .collect()
        },
        |text| {
            windows(text)
                .encode_utf16()
                .flat_map(u16::to_be_bytes)
                .collect()
        },
        |text| text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
    ]
}

#[test]
fn a_file_keeps_its_comments_encoding_and_line_ends() {
    for save in savings() {
        let file = Scratch::new("sums.bnf", save(BROKEN));
        let outcome = file.run("fix");
        assert_eq!(outcome.status, 0, "{}", outcome.stderr);
        assert_eq!(file.bytes(), save(&fixed()));
        assert!(
            outcome.stderr.contains("5 + left \"*\";"),
            "{}",
            outcome.stderr
        );

        assert!(file.run("fix").stderr.ends_with(": nothing to fix; ok\n"));
        assert_eq!(fs::read_dir(&file.folder).unwrap().count(), 1);
    }
}

#[test]
fn the_edits_in_json_are_those_that_fix_makes() {
    for save in savings() {
        let mut bytes = save(BROKEN);
        let file = Scratch::new("sums.bnf", &bytes);
        let result: serde_json::Value = file.run("check --json").stdout.parse().unwrap();
        let fix = &result["diagnostics"][0]["fixes"][0];
        assert_eq!(fix["checked"], true);

        for edit in fix["edits"].as_array().unwrap().iter().rev() {
            let offset = |key: &str| edit[key].as_u64().unwrap() as usize;
            let text = edit["text"].as_str().unwrap().replace("\r\n", "\n");
            let saved = &save(&text)[save("").len()..];
            bytes.splice(offset("byte_start")..offset("byte_end"), saved.to_vec());
        }
        assert_eq!(bytes, save(&fixed()));
    }

    let result = json("check --json -", "/* é */ pub e ::= e '+' e | 'n';");
    let edit = &result["diagnostics"][0]["fixes"][0]["edits"][0];
    assert_eq!(
        [&edit["line"], &edit["column"], &edit["byte_start"]],
        [1, 9, 9]
    );
}

#[test]
fn every_grammar_of_a_file_is_fixed_unless_one_is_picked() {
    let file = Scratch::new("two.rs", TWO);
    assert_eq!(file.run("fix --grammar second").status, 0);
    assert_eq!(file.run("check --grammar second").status, 0);
    assert_eq!(file.run("check --grammar first").status, 1);

    let file = Scratch::new("two.rs", TWO);
    assert_eq!(file.run("fix").status, 0);
    let added = file
        .text()
        .replace("left \"+\"; ", "")
        .replace("#[greedy] ", "");
    assert_eq!(added, TWO);
    for name in ["first", "second"] {
        assert_eq!(file.run(&format!("check --grammar {name}")).status, 0);
    }
}

#[test]
fn a_diff_and_standard_input_only_print() {
    let file = Scratch::new("sums.bnf", BROKEN);
    let outcome = file.run("fix --diff");
    assert_eq!((outcome.status, file.text()), (0, BROKEN.to_owned()));
    assert!(
        outcome.stdout.contains("\n left \"+\";\n+left \"*\";\n"),
        "{}",
        outcome.stdout
    );

    assert_eq!(run("fix -", BROKEN).stdout, fixed());
}

#[test]
fn what_is_left_is_shown_and_sets_the_status() {
    let file = Scratch::new("two.rs", TWO.replace("\"x\"", "missing"));
    let outcome = file.run("fix");

    assert_eq!(outcome.status, 1);
    assert!(outcome.stderr.contains("`missing`"), "{}", outcome.stderr);
    assert!(
        outcome.stderr.ends_with(": fixed 2 mistakes; 1 error\n"),
        "{}",
        outcome.stderr
    );
}

#[test]
fn a_file_that_cannot_be_read_or_written_stays_as_it_is() {
    let unclosed = format!("{BROKEN} (");
    let file = Scratch::new("sums.bnf", &unclosed);
    assert_eq!((file.run("fix").status, file.text()), (1, unclosed));

    let file = Scratch::new("sums.bnf", BROKEN);
    let mut permissions = file.path.metadata().unwrap().permissions();
    permissions.set_readonly(true);
    fs::set_permissions(&file.path, permissions).unwrap();
    assert_eq!(
        (file.run("fix").status, file.text()),
        (2, BROKEN.to_owned())
    );
}

#[cfg(unix)]
#[test]
fn links_and_permissions_stay() {
    use std::os::unix::fs::{PermissionsExt, symlink};

    let mut file = Scratch::new("sums.bnf", BROKEN);
    let target = file.path.clone();
    fs::set_permissions(&target, fs::Permissions::from_mode(0o664)).unwrap();
    file.path = target.with_file_name("link.bnf");
    symlink(&target, &file.path).unwrap();

    assert_eq!(file.run("fix").status, 0);
    assert!(file.path.is_symlink());
    assert_eq!(fs::read_to_string(&target).unwrap(), fixed());
    assert_eq!(
        target.metadata().unwrap().permissions().mode() & 0o777,
        0o664
    );
}
