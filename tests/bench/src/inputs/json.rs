//! JSON of several shapes and layouts.

use super::{mini::WORDS, Generator};

const ESCAPES: &[&str] = &[
    "\\n",
    "\\\"",
    "\\\\",
    "\\/",
    "\\t",
    "\\u00e9",
    "\\u65E5\\u672C\\u8a9e",
    "\\ud83d\\ude00",
];
const DIGITS: &[&str] = &["0", "1", "2", "3", "4", "5", "6", "7", "8", "9"];

/// Lines of points, as in a map: nearly all of it is numbers in short arrays.
pub fn coordinates(bytes: usize) -> String {
    let mut generator = Generator::new(2);
    generator.put("[");
    while generator.out.len() < bytes {
        let points = 4 + generator.below(200);
        generator.put("[").list(points, ",", |point| {
            point.put("[").list(2, ",", Generator::degrees).put("]")
        });
        generator.put("],\n");
    }
    generator.out + "[]]"
}

/// Nested records, as from a web service. With no `indent` there is no whitespace between tokens.
pub fn records(bytes: usize, indent: Option<&'static str>, escape_percent: usize) -> String {
    let (mut generator, style) = (
        Generator::new(3),
        Style {
            indent,
            escape_percent,
        },
    );
    generator.put("[");
    while generator.out.len() < bytes {
        generator.new_line(style, 1).object(style, 1).put(",");
    }
    generator.out + "null]"
}

#[derive(Clone, Copy)]
struct Style {
    indent: Option<&'static str>,
    /// How many of the words in strings are followed by an escape.
    escape_percent: usize,
}

impl Generator {
    fn degrees(&mut self) -> &mut Self {
        let (whole, decimals) = (self.below(180).to_string(), 6 + self.below(10));
        self.pick(&["", "-"])
            .put(&whole)
            .put(".")
            .list(decimals, "", |digit| digit.pick(DIGITS))
    }

    fn new_line(&mut self, style: Style, depth: usize) -> &mut Self {
        match style.indent {
            Some(indent) => self.put("\n").put(&indent.repeat(depth)),
            None => self,
        }
    }

    fn object(&mut self, style: Style, depth: usize) -> &mut Self {
        let count = 2 + self.below(9);
        self.put("{").list(count, ",", |member| {
            member
                .new_line(style, depth + 1)
                .put("\"")
                .pick(WORDS)
                .pick(&["", "", "_id", "_count", "_created_at"]);
            member
                .put(if style.indent.is_some() {
                    "\": "
                } else {
                    "\":"
                })
                .value(style, depth + 1)
        });
        self.new_line(style, depth).put("}")
    }

    fn value(&mut self, style: Style, depth: usize) -> &mut Self {
        match self.below(if depth < 5 { 12 } else { 10 }) {
            0..=4 => self.string(style),
            5..=7 => {
                let number = (self.below(1 << 30) >> self.below(30)).to_string();
                self.put(&number)
            }
            8 | 9 => self.pick(&["null", "true", "false", "[]"]),
            10 => self.object(style, depth),
            _ => {
                let count = 1 + self.below(5);
                self.put("[").list(count, ",", |item| {
                    item.new_line(style, depth + 1).value(style, depth + 1)
                });
                self.new_line(style, depth).put("]")
            }
        }
    }

    fn string(&mut self, style: Style) -> &mut Self {
        let count = [1, 1, 1, 2, 3, 6, 14][self.below(7)];
        self.put("\"").list(count, " ", |word| {
            let words = if word.chance(5) {
                &["naïve", "日本語", "😀"]
            } else {
                WORDS
            };
            let escapes = if word.chance(style.escape_percent) {
                ESCAPES
            } else {
                &[""]
            };
            word.pick(words).pick(escapes)
        });
        self.put("\"")
    }
}
