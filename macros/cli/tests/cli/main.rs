//! The command, run as a user runs it. `INSTA_UPDATE=always` writes the snapshots anew.

mod facts;
mod files;
mod import;
mod snapshots;

use std::io::Write;
use std::process::{Child, Command, Stdio};

const GRAMMARS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/cli/grammars");

struct Outcome {
    status: i32,
    stdout: String,
    stderr: String,
}

/// Starts the command among the sample grammars. `line` is split at its spaces.
fn start(line: &str) -> Child {
    let mut command = Command::new(env!("CARGO_BIN_EXE_cargo-sentential"));
    command.env_remove("CARGO_TERM_COLOR");
    command.args(line.split(' ')).current_dir(GRAMMARS);
    command
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap()
}

fn run(line: &str, input: impl AsRef<[u8]>) -> Outcome {
    let mut child = start(line);
    // A command may end without reading its input.
    _ = child.stdin.take().unwrap().write_all(input.as_ref());
    let output = child.wait_with_output().unwrap();
    let [stdout, stderr] =
        [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    Outcome {
        status: output.status.code().unwrap(),
        stdout,
        stderr,
    }
}

fn json(line: &str, input: &str) -> serde_json::Value {
    serde_json::from_str(&run(line, input).stdout).unwrap()
}
