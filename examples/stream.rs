//! Counts the JSON objects on standard input, and the values in them. The objects may be laid out
//! in any way, and their total size does not matter: only a little more than one is held at a time.
//!
//!     yes '{"id": 7, "tags": ["a"]}' | head -n 1000000 | cargo run --release --example stream

use std::io::{self, Read};
use std::process::ExitCode;

sentential::grammar! {
    // A read may end in the middle of a character, so the input is bytes.
    #[bytes]
    mod json;

    skip r"[ \t\r\n]+";
    #[name = "a number"]
    token NUMBER = r"-?(0|[1-9][0-9]*)(\.[0-9]+)?([eE][+-]?[0-9]+)?";
    #[name = "a string"]
    token STRING = r#"(?-u)"([^"\\\x00-\x1f]|\\["\\/bfnrt]|\\u[0-9a-fA-F]{4})*""#;

    /// How many values one object is, with all that it holds. Its `}` ends it whatever comes next.
    #[prefix]
    pub record: usize ::= object;

    object: usize ::= "{" members:(_:STRING ":" value)* % "," "}" => { with_all(&members) };

    #[name = "a value"]
    value: usize ::= object
                   | "[" items:value* % "," "]" => { with_all(&items) }
                   | (NUMBER | STRING | "true" | "false" | "null") => { 1 };
}

fn with_all(parts: &[usize]) -> usize {
    1 + parts.iter().sum::<usize>()
}

/// The least that is read at a time.
const CHUNK: usize = 64 << 10;

/// Without a limit, one record that never ends would fill the memory.
const LARGEST_RECORD: usize = 16 << 20;

#[derive(Debug, Default, PartialEq)]
struct Totals {
    records: usize,
    values: usize,
}

fn main() -> ExitCode {
    if std::env::args_os().skip(1).any(|argument| argument != "-") {
        eprintln!("usage: stream  (it reads standard input)");
        return ExitCode::from(2);
    }

    match count(io::stdin().lock(), CHUNK) {
        Ok(Totals { records, values }) => {
            println!("{records} records, {values} values");
            ExitCode::SUCCESS
        }
        Err(message) => {
            eprintln!("stdin:{message}");
            ExitCode::FAILURE
        }
    }
}

/// Reads `input` to its end. An error starts with its line.
fn count(mut input: impl Read, chunk: usize) -> Result<Totals, String> {
    let mut totals = Totals::default();
    let mut buffer = Vec::new();
    // The line on which the buffer starts.
    let mut line = 1;

    loop {
        // An unfinished record is parsed again from its start. Doubling keeps that linear.
        let wanted = chunk.max(buffer.len());
        let read = input.by_ref().take(wanted as u64).read_to_end(&mut buffer);
        let is_last = read.map_err(|error| format!("{line}: {error}"))? < wanted;

        let mut rest = buffer.trim_ascii_start();
        while !rest.is_empty() {
            match json::parse(rest) {
                Ok((values, after)) => {
                    totals.records += 1;
                    totals.values += values;
                    rest = after.trim_ascii_start();
                }
                Err(error) if error.is_incomplete() && !is_last => break,
                Err(error) => {
                    // The parser counts lines from the start of what it was given.
                    let line = line + line_ends(&buffer[..buffer.len() - rest.len()]);
                    return Err(format!(
                        "{line}: in the record that starts here, at {error}"
                    ));
                }
            }
        }
        if is_last {
            return Ok(totals);
        }

        let used = buffer.len() - rest.len();
        line += line_ends(&buffer[..used]);
        buffer.drain(..used);
        if buffer.len() > LARGEST_RECORD {
            return Err(format!(
                "{line}: this record is over {LARGEST_RECORD} bytes"
            ));
        }
    }
}

fn line_ends(text: &[u8]) -> usize {
    text.iter().filter(|&&byte| byte == b'\n').count()
}

#[cfg(test)]
mod tests {
    use super::*;

    const RECORDS: &str =
        "\u{feff}{\"é\\u00e9\": [-1.5e+3, true]}{}\r\n{\n\"a\": {\"b\": null}\n}\n";

    #[test]
    fn it_does_not_matter_where_a_read_ends() {
        for chunk in 3..=RECORDS.len() + 1 {
            let totals = count(RECORDS.as_bytes(), chunk);
            assert_eq!(
                totals,
                Ok(Totals {
                    records: 3,
                    values: 8
                }),
                "{chunk}"
            );

            for bad in ["{\"a\" 1}", "{\"a\": tru}", "{\"a\": 1", "7"] {
                let error = count(format!("{RECORDS}{bad}").as_bytes(), chunk).unwrap_err();
                assert!(error.starts_with("5: "), "{chunk}: {error}");
            }
        }
    }

    /// Gives `{}` for ever, but for one `?`, and notes the most that it is asked for at once.
    struct Endless {
        until_error: usize,
        largest_read: usize,
    }

    impl Read for Endless {
        fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
            self.largest_read = self.largest_read.max(buffer.len());
            self.until_error = self.until_error.saturating_sub(1);
            buffer[0] = if self.until_error == 0 {
                b'?'
            } else {
                b"}{"[self.until_error % 2]
            };
            Ok(1)
        }
    }

    #[test]
    fn an_endless_input_is_read_a_little_at_a_time() {
        let mut input = Endless {
            until_error: 10_000,
            largest_read: 0,
        };
        assert!(count(&mut input, 15).unwrap_err().contains('?'));
        assert!(input.largest_read <= 15);
    }
}
