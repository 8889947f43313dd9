//! The cost of a very large grammar: its analysis beside bison's, and a debug build through the
//! macro.
//!
//! Run it with `cargo run --release -p large`. It needs bison and GNU time.

mod grammar;

use grammar::Grammar;
use sentential_compiler::choose::{Machine, analyse};
use sentential_compiler::{diagnostic::Diagnostics, resolve::resolve, syntax};
use std::path::Path;
use std::process::Command;
use std::time::Instant;

fn main() -> std::io::Result<()> {
    let grammar = Grammar::new();
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../target/large");
    std::fs::create_dir_all(folder.join("src"))?;

    let diagnostics = &mut Diagnostics::default();
    let language = resolve(
        &syntax::parse(grammar.bnf(true).parse().unwrap(), diagnostics),
        diagnostics,
    );
    let start = Instant::now();
    let parser = analyse(&language).expect("it is within the budgets").parser;
    let seconds = start.elapsed().as_secs_f64();
    let Machine::BottomUp(automaton) = &parser.machine else {
        panic!("the grammar should not be LL")
    };
    assert!(
        automaton.conflicts.is_empty(),
        "the grammar should have no conflicts"
    );
    println!(
        "{} productions, {} states, parser {}",
        grammar.productions(),
        automaton.states.len(),
        parser.kind
    );
    println!("analysis: {seconds:.2} s");

    std::fs::write(folder.join("sql.y"), grammar.yacc())?;
    println!("bison: {}", cost(&folder, &["bison", "sql.y"])?);

    let manifest = "[workspace]\n[package]\nname = \"sql\"\nedition = \"2024\"\n\
                    [dependencies]\nsentential.path = \"../../../../runtime\"\n";
    std::fs::write(folder.join("Cargo.toml"), manifest)?;
    std::fs::write(folder.join("src/main.rs"), "fn main() {}")?;
    cost(&folder, &["cargo", "build", "-q"])?;
    for (derived, label) in [(false, "no values"), (true, "derived tree")] {
        let main = "fn main() { sql::parse(\"key0 word0 a key0 word0 b\").unwrap(); }";
        std::fs::write(
            folder.join("src/main.rs"),
            format!(
                "sentential::grammar! {{ {} }}\n{main}",
                grammar.bnf(derived)
            ),
        )?;
        // What an earlier run left would make this build look cheaper.
        cost(&folder, &["cargo", "clean", "-q", "-p", "sql"])?;
        println!(
            "debug build, {label}: {}",
            cost(&folder, &["cargo", "build", "-q"])?
        );
        cost(&folder, &["cargo", "run", "-q"])?;
    }
    Ok(())
}

/// Runs a command that must succeed, and describes what it took.
fn cost(folder: &Path, command: &[&str]) -> std::io::Result<String> {
    let format = "%e s by the clock, %U s user, %S s system, peak %M KiB";
    let output = Command::new("time")
        .args(["-f", format])
        .args(command)
        .current_dir(folder)
        .output()?;
    let report = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.success(), "{command:?} failed:\n{report}");
    Ok(report.lines().last().unwrap_or_default().to_owned())
}
