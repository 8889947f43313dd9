//! Source text in mini, a small language of functions, statements and expressions.

use super::Generator;

pub(super) const WORDS: &[&str] = &[
    "count", "index", "value", "result", "node", "left", "right", "buffer", "len", "offset",
    "item", "key", "total", "state", "next", "width", "error", "flags", "name", "table", "letter",
    "iface", "fname", "returned", "entry", "limit", "row", "pos", "data", "size", "first",
    "weight",
];
const VERBS: &[&str] = &[
    "get", "set", "read", "write", "find", "make", "update", "is", "emit", "free",
];
const SHORT: &[&str] = &["i", "j", "n", "x", "y", "p", "ok", "tmp"];
const ARITHMETIC: &[&str] = &["+", "+", "+", "-", "-", "*", "*", "/", "%", "&"];
const COMPARISON: &[&str] = &["==", "==", "!=", "<", "<", "<=", ">", ">="];

/// Whole functions, until the text is at least `bytes` long.
pub fn program(seed: u64, bytes: usize) -> String {
    let mut generator = Generator::new(seed);
    while generator.out.len() < bytes {
        generator.function();
    }
    generator.out
}

impl Generator {
    fn indent(&mut self, level: usize) -> &mut Self {
        self.put(&"    ".repeat(level))
    }

    pub(super) fn prose(&mut self, most_words: usize) -> &mut Self {
        let count = 1 + self.below(most_words);
        self.list(count, " ", |g| g.pick(WORDS))
    }

    fn variable(&mut self) -> &mut Self {
        match self.below(10) {
            0..=2 => self.pick(SHORT),
            3..=7 => self.pick(WORDS),
            _ => self.pick(WORDS).put("_").pick(WORDS),
        }
    }

    fn call(&mut self, depth: usize) -> &mut Self {
        let count = [0, 1, 1, 1, 2, 2, 3, 4][self.below(8)];
        self.pick(VERBS).put("_").pick(WORDS).put("(");
        self.list(count, ", ", |g| g.argument(depth + 1)).put(")")
    }

    fn argument(&mut self, depth: usize) -> &mut Self {
        if self.chance(12) {
            self.put("\"")
                .prose(4)
                .pick(&["", "", "", ": ", "\\n", " \\\"%s\\\""])
                .put("\"")
        } else {
            self.arithmetic(depth)
        }
    }

    fn operand(&mut self, depth: usize) -> &mut Self {
        match self.below(if depth < 2 { 100 } else { 72 }) {
            0..=51 => self.variable(),
            52..=71 => {
                let bound = [2, 10, 256, 100_000][self.below(4)];
                let n = self.below(bound);
                self.put(&n.to_string())
            }
            72..=83 => self.call(depth),
            84..=92 => self.variable().put("[").arithmetic(depth + 1).put("]"),
            93..=94 => self.put("-").variable(),
            _ => {
                self.put("(")
                    .operand(depth + 1)
                    .put(" ")
                    .pick(ARITHMETIC)
                    .put(" ");
                self.operand(depth + 1).put(")")
            }
        }
    }

    fn arithmetic(&mut self, depth: usize) -> &mut Self {
        self.operand(depth);
        while self.chance(if depth == 0 { 35 } else { 15 }) {
            self.put(" ").pick(ARITHMETIC).put(" ").operand(depth);
        }
        self
    }

    fn condition(&mut self) -> &mut Self {
        match self.below(10) {
            0 => self.put("!").variable(),
            1 => self.call(1),
            _ => self
                .arithmetic(1)
                .put(" ")
                .pick(COMPARISON)
                .put(" ")
                .arithmetic(1),
        };
        if self.chance(25) {
            self.pick(&[" && ", " && ", " || "]).condition();
        }
        self
    }

    fn statement(&mut self, level: usize) {
        if self.chance(10) {
            self.indent(level).put("// ").prose(9).put("\n");
        }
        self.indent(level);
        match self.below(if level < 4 { 100 } else { 78 }) {
            0..=29 => self.put("let ").variable().put(" = ").argument(0).put(";"),
            30..=46 => self.variable().put(" = ").arithmetic(0).put(";"),
            47..=52 => self
                .variable()
                .put("[")
                .arithmetic(1)
                .put("] = ")
                .arithmetic(0)
                .put(";"),
            53..=69 => self.call(0).put(";"),
            70..=76 => self.put("return ").arithmetic(0).put(";"),
            77 => self.put("return;"),
            78..=93 => {
                self.put("if ").condition().block(level, 3);
                while self.chance(15) {
                    self.put(" else if ").condition().block(level, 3);
                }
                if self.chance(35) {
                    self.put(" else").block(level, 3)
                } else {
                    &mut *self
                }
            }
            _ => self.put("while ").condition().block(level, 5),
        };
        if self.chance(3) {
            self.put(" // ").prose(4);
        }
        self.put("\n");
    }

    fn block(&mut self, level: usize, most_statements: usize) -> &mut Self {
        self.put(" {\n");
        for _ in 0..=self.below(most_statements) {
            self.statement(level + 1);
        }
        self.indent(level).put("}")
    }

    fn function(&mut self) {
        for _ in 0..self.below(3) {
            self.put("// ").prose(11).put("\n");
        }
        let params = self.below(5);
        self.put("fn ").pick(VERBS).put("_").pick(WORDS).put("(");
        self.list(params, ", ", Self::variable)
            .put(")")
            .block(0, 12)
            .put("\n\n");
    }
}
