//! What the example programs share: their command line, and reading files as people save them.

use std::io::{ErrorKind, Write};
use std::path::PathBuf;
use std::process::ExitCode;

/// The program's flags, which start with `--`, and its other arguments.
pub fn arguments() -> (Vec<String>, Vec<PathBuf>) {
    let (flags, paths): (Vec<_>, Vec<_>) =
        std::env::args_os().skip(1).partition(|word| word.as_encoded_bytes().starts_with(b"--"));
    (
        flags.iter().map(|flag| flag.to_string_lossy().into_owned()).collect(),
        paths.into_iter().map(PathBuf::from).collect(),
    )
}

/// Calls `process` with the name and contents of each file, and prints its output or its error. Fails if any did.
pub fn for_each_file(paths: &[PathBuf], mut process: impl FnMut(&str, &[u8]) -> Result<String, String>) -> ExitCode {
    let mut status = ExitCode::SUCCESS;
    for path in paths {
        let name = path.display().to_string();
        let contents = std::fs::read(path).map_err(|error| format!("{name}: {error}"));
        let printed = contents.and_then(|bytes| process(&name, &bytes)).and_then(|output| {
            match std::io::stdout().write_all(output.as_bytes()) {
                Err(error) if error.kind() != ErrorKind::BrokenPipe => Err(format!("cannot write the output: {error}")),
                _ => Ok(()),
            }
        });
        if let Err(message) = printed {
            eprintln!("{}", message.trim_end());
            status = ExitCode::FAILURE;
        }
    }
    status
}

/// The text of a file, or a message that names the encoding it seems to have instead.
pub fn utf8<'a>(name: &str, bytes: &'a [u8]) -> Result<&'a str, String> {
    if matches!(
        bytes,
        [0xFF, 0xFE, ..] | [0xFE, 0xFF, ..] | [1..=255, 0, 1..=255, 0, ..] | [0, 1..=255, 0, 1..=255, ..]
    ) {
        return Err(format!("{name}: this file is UTF-16; save it as UTF-8"));
    }
    std::str::from_utf8(bytes).map_err(|error| {
        let (valid, rest) = bytes.split_at(error.valid_up_to());
        let line = valid.split(|&byte| byte == b'\n').count();
        format!(
            "{name}:{line}: byte {:#04x} is not UTF-8; if this file is Latin-1 or another code page, save it as UTF-8",
            rest[0]
        )
    })
}

#[test]
fn names_the_encoding() {
    assert_eq!(utf8("a", "\u{feff}é".as_bytes()), Ok("\u{feff}é"));
    assert!(utf8("a", b"\xff\xfe[\0").unwrap_err().contains("UTF-16"));
    assert!(utf8("a", b"[\0]\0").unwrap_err().contains("UTF-16"));
    assert!(utf8("a", b"\n\xe9").unwrap_err().starts_with("a:2: byte 0xe9 is not UTF-8; if this file is Latin-1"));
}
