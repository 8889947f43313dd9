//! Standard output and standard error, their colours, and how a command fails.

use crate::sheet::Sheet;
use anyhow::Result;
use clap::ColorChoice;
use std::fmt;
use std::io::{self, BufWriter, IsTerminal, Write};
use std::sync::atomic::{AtomicBool, Ordering};

/// Whether messages on standard error have colour. They are written from many places, so this is
/// not passed around.
static STDERR_HAS_COLOUR: AtomicBool = AtomicBool::new(false);

/// Standard output.
///
/// A reader that stops early, as `head` does, is no failure, and must not hide one either. So what
/// is written from then on is dropped, and the command runs to its verdict.
pub struct Output {
    stream: BufWriter<io::Stdout>,
    pub colour: bool,
    is_closed: bool,
}

impl Output {
    /// Also settles the colour of standard error.
    pub fn new(choice: ColorChoice) -> Self {
        STDERR_HAS_COLOUR.store(wants_colour(choice, &io::stderr()), Ordering::Relaxed);

        Self {
            stream: BufWriter::new(io::stdout()),
            colour: wants_colour(choice, &io::stdout()),
            is_closed: false,
        }
    }

    pub fn line(&mut self, text: impl fmt::Display) -> Result<()> {
        self.write(|stream| writeln!(stream, "{text}"))
    }

    pub fn bytes(&mut self, bytes: &[u8]) -> Result<()> {
        self.write(|stream| stream.write_all(bytes))
    }

    pub fn sheets(&mut self, sheets: &[Sheet]) -> Result<()> {
        let texts: Vec<_> = sheets.iter().map(|sheet| sheet.text(self.colour)).collect();
        self.line(texts.join("\n\n"))
    }

    pub fn flush(&mut self) -> Result<()> {
        self.write(|stream| stream.flush())
    }

    /// Whether the reader has gone, so that there is no point in making more output.
    pub fn is_closed(&self) -> bool {
        self.is_closed
    }

    fn write(&mut self, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
        if self.is_closed {
            return Ok(());
        }

        match write(&mut self.stream) {
            Err(error) if error.kind() == io::ErrorKind::BrokenPipe => self.is_closed = true,
            outcome => outcome?,
        }
        Ok(())
    }
}

fn wants_colour(choice: ColorChoice, stream: &impl IsTerminal) -> bool {
    match choice {
        ColorChoice::Always => true,
        ColorChoice::Never => false,
        ColorChoice::Auto => {
            stream.is_terminal() && std::env::var_os("NO_COLOR").is_none_or(|it| it.is_empty())
        }
    }
}

/// `text` in an ANSI style, such as `1;31` for bold red, if `colour` is on.
pub fn paint(text: &str, style: &str, colour: bool) -> String {
    if colour {
        format!("\x1b[{style}m{text}\x1b[0m")
    } else {
        text.to_owned()
    }
}

/// Whether what goes to [`tell`] should have colour.
pub fn tells_in_colour() -> bool {
    STDERR_HAS_COLOUR.load(Ordering::Relaxed)
}

/// Writes a line to standard error. If that is closed, there is nobody to tell.
pub fn tell(message: impl fmt::Display) {
    _ = writeln!(io::stderr(), "{message}");
}

/// The grammar or the input has errors, and they have been shown. Any other failure is a wrong use.
#[derive(Debug)]
pub struct Rejected;

impl fmt::Display for Rejected {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str("the grammar or the input has errors")
    }
}

impl std::error::Error for Rejected {}

/// Shows an error of the grammar or the input that has no place in it.
pub fn reject(message: impl fmt::Display) -> anyhow::Error {
    tell(format_args!("error: {message}"));
    Rejected.into()
}
