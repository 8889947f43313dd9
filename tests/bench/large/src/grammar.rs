//! A made-up query language with the size and shape of PostgreSQL's grammar: hundreds of keywords
//! that are also names, operators under precedence, and a long tail of statements.

const UNRESERVED: usize = 420;
const RESERVED: usize = 80;
const OPERATORS: usize = 24;
const STATEMENTS: usize = 147;

/// Tokens are in upper case.
pub struct Grammar(Vec<(String, Vec<String>)>);

impl Grammar {
    pub fn new() -> Self {
        let mut rules = Vec::new();
        let mut rule =
            |name: &str, alternatives: Vec<String>| rules.push((name.to_owned(), alternatives));
        let fixed = |text: &str| {
            text.split('|')
                .map(|alternative| alternative.trim().to_owned())
                .collect::<Vec<_>>()
        };
        rule("script", fixed("statement | script SEMI statement"));
        rule(
            "statement",
            (0..STATEMENTS)
                .map(|index| format!("statement{index}"))
                .collect(),
        );
        rule("name", fixed("IDENT | keyword"));
        rule(
            "keyword",
            (0..UNRESERVED)
                .map(|index| format!("WORD{index}"))
                .collect(),
        );
        rule("names", fixed("name | names COMMA name"));
        rule("exprs", fixed("expr | exprs COMMA expr"));
        let operators = (0..OPERATORS).map(|index| format!("expr OP{index} expr"));
        rule(
            "expr",
            operators
                .chain(fixed(
                    "name | NUMBER | name OPEN exprs CLOSE | OPEN expr CLOSE",
                ))
                .collect(),
        );
        // No lookahead tells these two apart, so the grammar is not LL.
        rule("source", fixed("OPEN query CLOSE name | OPEN join CLOSE"));
        rule("query", fixed("OPEN query CLOSE | SELECT exprs"));
        rule("join", fixed("OPEN join CLOSE | name JOIN name"));
        let operands = [
            "name",
            "expr",
            "names",
            "OPEN exprs CLOSE",
            "source",
            "NUMBER",
        ];
        for statement in 0..STATEMENTS {
            let clauses: Vec<_> = (0..4)
                .map(|clause| format!("clause{statement}_{clause}"))
                .collect();
            let head = format!("KEY{} WORD{}", statement % RESERVED, statement);
            let forms = [
                format!("{head} name {}", clauses.join(" ")),
                format!("{head} NUMBER {}", clauses[3]),
            ];
            rule(&format!("statement{statement}"), forms.into());
            for (position, clause) in clauses.iter().enumerate() {
                let form = |index: usize| {
                    let seed = statement * 7 + position * 3 + index;
                    let key = position * RESERVED / 4 + (statement + index) % (RESERVED / 4);
                    let word = if index == 0 {
                        format!("WORD{} ", seed % UNRESERVED)
                    } else {
                        String::new()
                    };
                    format!("KEY{key} {word}{}", operands[seed % operands.len()])
                };
                rule(
                    clause,
                    (0..3 + usize::from(position == 0))
                        .map(form)
                        .chain([String::new()])
                        .collect(),
                );
            }
        }
        Self(rules)
    }

    pub fn productions(&self) -> usize {
        self.0
            .iter()
            .map(|(_, alternatives)| alternatives.len())
            .sum()
    }

    pub fn yacc(&self) -> String {
        let symbols = self
            .0
            .iter()
            .flat_map(|(_, alternatives)| alternatives)
            .flat_map(|text| text.split_whitespace());
        let tokens: std::collections::BTreeSet<_> =
            symbols.filter(|symbol| is_token(symbol)).collect();
        let mut text = format!("%token {}\n", Vec::from_iter(tokens).join(" "));
        text.extend((0..OPERATORS).map(|index| format!("%left OP{index}\n")));
        text.push_str("%%\n");
        text.extend(
            self.0
                .iter()
                .map(|(name, alternatives)| format!("{name}: {};\n", alternatives.join(" | "))),
        );
        text
    }

    /// The body of a `grammar!`, with a derived tree or with no values.
    pub fn bnf(&self, derived: bool) -> String {
        let symbol = |symbol: &str| match symbol {
            "IDENT" | "NUMBER" => symbol.to_owned(),
            _ if is_token(symbol) => format!("{:?}", symbol.to_lowercase()),
            _ => symbol.to_owned(),
        };
        let sequence = |text: &String| match text.as_str() {
            "" => "ε".to_owned(),
            text => text
                .split_whitespace()
                .map(symbol)
                .collect::<Vec<_>>()
                .join(" "),
        };
        let mut text = String::from(
            "pub mod sql;\ntoken IDENT = r\"[a-z][a-z0-9]*\";\ntoken NUMBER = r\"[0-9]+\";\n",
        );
        text.extend((0..OPERATORS).map(|index| format!("left \"op{index}\";\n")));
        for (name, alternatives) in &self.0 {
            let alternatives: Vec<_> = alternatives.iter().map(sequence).collect();
            text += &format!(
                "{name}{} ::= {};\n",
                if derived { "" } else { ": ()" },
                alternatives.join(" | ")
            );
        }
        text
    }
}

fn is_token(symbol: &str) -> bool {
    symbol.starts_with(char::is_uppercase)
}
