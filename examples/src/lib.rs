//! What the example programs share: their command line, and reading files as people save them.

use std::borrow::Cow;
use std::ffi::OsStr;
use std::io::{self, ErrorKind, Read, Write};
use std::process::ExitCode;

/// Runs a program whose arguments are some of `known_flags`, and files or `-` for standard input.
///
/// `process` gets the flags and each file's name and contents, and returns what to print. The exit
/// status is 1 if any file fails, and 2 for wrong use.
pub fn run(
    program: &str,
    known_flags: &[&str],
    mut process: impl FnMut(&[&str], &str, &[u8]) -> Result<String, String>,
) -> ExitCode {
    run_exact(program, known_flags, |flags, name, bytes| {
        process(flags, name, &with_line_feeds(bytes))
    })
}

/// Like [`run`], for a format in which a carriage return on its own does not end a line.
pub fn run_exact(
    program: &str,
    known_flags: &[&str],
    mut process: impl FnMut(&[&str], &str, &[u8]) -> Result<String, String>,
) -> ExitCode {
    let options: String = known_flags
        .iter()
        .map(|flag| format!(" [{flag}]"))
        .collect();
    let usage = format!("usage: {program}{options} FILE…  (- is standard input)");
    let (mut flags, mut paths) = (Vec::new(), Vec::new());
    for word in std::env::args_os().skip(1) {
        if let Some(&flag) = known_flags.iter().find(|&&flag| word == flag) {
            flags.push(flag);
        } else if word == "--help" || word == "-h" {
            return if print(&(usage + "\n")).is_ok() {
                ExitCode::SUCCESS
            } else {
                ExitCode::FAILURE
            };
        } else if word != "-" && word.as_encoded_bytes().starts_with(b"-") {
            eprintln!("unknown flag {}\n{usage}", word.display());
            return ExitCode::from(2);
        } else {
            paths.push(word);
        }
    }
    if paths.is_empty() {
        eprintln!("{usage}");
        return ExitCode::from(2);
    }

    let mut status = ExitCode::SUCCESS;
    for path in paths {
        let name = if path == "-" {
            "stdin".into()
        } else {
            path.to_string_lossy()
        };
        let contents = read(&path).map_err(|error| format!("{name}: {error}"));
        let output = contents.and_then(|bytes| process(&flags, &name, &bytes));
        if let Err(message) = output.and_then(|output| print(&output)) {
            eprintln!("{}", message.trim_end());
            status = ExitCode::FAILURE;
        }
    }
    status
}

fn read(path: &OsStr) -> io::Result<Vec<u8>> {
    if path != "-" {
        return std::fs::read(path);
    }
    let mut bytes = Vec::new();
    io::stdin().read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// Lines are counted by their line feeds, so a file whose lines all end in a carriage return gets
/// those instead.
fn with_line_feeds(bytes: &[u8]) -> Cow<'_, [u8]> {
    if bytes.contains(&b'\n') {
        return bytes.into();
    }
    let to_line_feed = |&byte: &u8| if byte == b'\r' { b'\n' } else { byte };
    bytes.iter().map(to_line_feed).collect()
}

fn print(output: &str) -> Result<(), String> {
    let mut stdout = io::stdout();
    match stdout
        .write_all(output.as_bytes())
        .and_then(|()| stdout.flush())
    {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            Err(format!("cannot write the output: {error}"))
        }
        _ => Ok(()),
    }
}

/// Refuses a file that starts like UTF-16 or UTF-32, with or without a byte-order mark.
pub fn refuse_wide_encodings(name: &str, bytes: &[u8]) -> Result<(), String> {
    let encoding = match bytes {
        [0xFF, 0xFE, 0, 0, ..] | [0, 0, 0xFE, 0xFF, ..] => "UTF-32",
        [0xFF, 0xFE, ..]
        | [0xFE, 0xFF, ..]
        | [1..=255, 0, 1..=255, 0, ..]
        | [0, 1..=255, 0, 1..=255, ..] => "UTF-16",
        _ => return Ok(()),
    };
    Err(format!("{name}: this file is {encoding}; save it as UTF-8"))
}

/// The text of a file, or a message that names the encoding it seems to have instead.
pub fn utf8<'a>(name: &str, bytes: &'a [u8]) -> Result<&'a str, String> {
    refuse_wide_encodings(name, bytes)?;
    std::str::from_utf8(bytes).map_err(|error| {
        let (valid, rest) = bytes.split_at(error.valid_up_to());
        let line = valid.split(|&byte| byte == b'\n').count();
        format!(
            "{name}:{line}: byte {:#04x} is not UTF-8; if this file is Latin-1 or another code page, save it as UTF-8",
            rest[0]
        )
    })
}

/// The line of `text` that holds the byte at `offset`, from 1.
pub fn line_at(text: &str, offset: usize) -> usize {
    1 + text[..offset].matches('\n').count()
}

/// For tests: `text` as it is, with a byte-order mark, with CRLF, and without its final newline.
pub fn as_people_save_it(text: &str) -> [String; 4] {
    let text = text.replace("\r\n", "\n");
    [
        text.clone(),
        format!("\u{feff}{text}"),
        text.replace('\n', "\r\n"),
        text.trim_end().to_owned(),
    ]
}

#[test]
fn names_the_encoding() {
    assert_eq!(utf8("a", "\u{feff}é".as_bytes()), Ok("\u{feff}é"));
    assert!(utf8("a", b"\xff\xfe[\0").unwrap_err().contains("UTF-16"));
    assert!(utf8("a", b"[\0]\0").unwrap_err().contains("UTF-16"));
    assert!(
        utf8("a", b"\n\xe9")
            .unwrap_err()
            .starts_with("a:2: byte 0xe9 is not UTF-8; if this file is Latin-1")
    );
}

#[test]
fn carriage_returns_alone_end_lines() {
    assert_eq!(*with_line_feeds(b"a\rb\r"), *b"a\nb\n");
    assert_eq!(*with_line_feeds(b"a\rb\r\n"), *b"a\rb\r\n");
}
