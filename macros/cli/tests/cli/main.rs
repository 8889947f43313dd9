//! The command, run as a user runs it. `INSTA_UPDATE=always` writes the snapshots anew.

mod constructs;
mod facts;
mod files;
mod fix;
mod import;
mod snapshots;

use std::io::Write;
use std::process::{Child, Command, Output, Stdio};

const GRAMMARS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/cli/grammars");

struct Outcome {
    status: i32,
    stdout: String,
    stderr: String,
}

impl From<Output> for Outcome {
    fn from(output: Output) -> Self {
        Self {
            status: output.status.code().unwrap(),
            stdout: String::from_utf8(output.stdout).unwrap(),
            stderr: String::from_utf8(output.stderr).unwrap(),
        }
    }
}

/// The command, among the sample grammars. `line` is split at its spaces.
fn command(line: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_cargo-sentential"));
    command.env_remove("CARGO_TERM_COLOR");
    command.args(line.split(' ')).current_dir(GRAMMARS);
    command
}

fn start(line: &str) -> Child {
    command(line)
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
    child.wait_with_output().unwrap().into()
}

fn json(line: &str, input: &str) -> serde_json::Value {
    serde_json::from_str(&run(line, input).stdout).unwrap()
}
