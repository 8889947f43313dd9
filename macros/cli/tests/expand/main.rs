//! `expand`, with its output built and run in a crate that has no macro.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

const HERE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/expand");

fn expand(grammar: &str, check: Option<&Path>) -> Output {
    let mut command = Command::new(env!("CARGO_BIN_EXE_cargo-sentential"));
    command.args(["expand", "grammars.rs", "--grammar", grammar]);
    if let Some(path) = check {
        command.arg("--check").arg(path);
    }
    command.current_dir(HERE).output().unwrap()
}

fn expansion(grammar: &str) -> String {
    let output = expand(grammar, None);
    assert_eq!(String::from_utf8_lossy(&output.stderr), "");
    String::from_utf8(output.stdout).unwrap()
}

/// Writes a crate of the three expansions and `program.rs`. Its build is kept between runs.
fn write_crate() -> PathBuf {
    let root = Path::new(env!("CARGO_TARGET_TMPDIR")).join("expanded");
    let runtime = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../runtime/core");
    let manifest = format!(
        "[package]\nname = \"expanded\"\nedition = \"2021\"\n[workspace]\n\
         [dependencies]\nsentential-runtime = {{ path = {runtime:?}, version = \"={}\" }}\n\
         [profile.dev]\ndebug = false\nincremental = false\n",
        env!("CARGO_PKG_VERSION")
    );

    fs::create_dir_all(root.join("src")).unwrap();
    fs::write(root.join("Cargo.toml"), manifest).unwrap();
    fs::copy(format!("{HERE}/program.rs"), root.join("src/main.rs")).unwrap();
    for grammar in ["lists", "ordered", "sums"] {
        fs::write(root.join(format!("src/{grammar}.rs")), expansion(grammar)).unwrap();
    }
    root
}

/// What `cargo run` writes to standard error.
fn run_crate(root: &Path) -> String {
    let output = Command::new(env!("CARGO"))
        .args(["run", "--quiet", "--offline", "--target-dir", "target"])
        .env("RUST_BACKTRACE", "0")
        .current_dir(root)
        .output();
    String::from_utf8(output.unwrap().stderr).unwrap()
}

#[test]
fn an_expansion_runs_on_the_runtime_alone_and_on_no_other_version() {
    let root = write_crate();
    let sums = expansion("sums");

    // The action that panics has a line of its own, as a debugger needs.
    let action = "panic!(\"line {}\", line!())";
    let line = 1 + sums.lines().position(|line| line.trim() == action).unwrap();
    let stderr = run_crate(&root);
    assert!(stderr.contains(&format!("sums.rs:{line}:")), "{stderr}");
    assert!(stderr.contains(&format!("\nline {line}\n")), "{stderr}");

    let lock = fs::read_to_string(root.join("Cargo.lock")).unwrap();
    assert!(!lock.contains("proc-macro"), "{lock}");

    let older = sums.replace(env!("CARGO_PKG_VERSION"), "0.0.9");
    fs::write(root.join("src/sums.rs"), older).unwrap();
    let stderr = run_crate(&root);
    assert!(
        stderr.contains("expanded for sentential-runtime 0.0.9"),
        "{stderr}"
    );
}

#[test]
fn actions_keep_their_comments_and_lines() {
    let sums = expansion("sums");
    let lines: Vec<_> = sums.lines().map(str::trim).collect();
    let wanted = [
        "// expr ::= expr \"/\" expr",
        "// Nothing can be divided by zero.",
        "if r == 0 {",
    ];

    assert!(lines.windows(3).any(|window| window == wanted), "{sums}");
    assert!(lines.contains(&"input.push(__span); n"), "{sums}");
    assert!(lines.iter().all(|line| line.len() < 120), "{sums}");
}

#[test]
fn each_possible_configuration_has_a_module() {
    assert_eq!(expansion("ordered").matches("pub mod ordered").count(), 2);
}

#[test]
fn check_tells_a_fresh_file_from_a_stale_one() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("sums.rs");
    let status = || expand("sums", Some(&path)).status.code();
    assert_eq!(status(), Some(1));

    let fresh = expansion("sums");
    let cases = [
        (fresh.clone(), 0),
        (fresh.replace('\n', "\r\n"), 0),
        (fresh.replace("l + r", "l - r"), 1),
        (expansion("lists"), 1),
    ];
    for (text, wanted) in cases {
        fs::write(&path, text).unwrap();
        assert_eq!(status(), Some(wanted));
    }
}
