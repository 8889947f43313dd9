//! Rust names for what the grammar names in its own way, or not at all.

use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::language::{Language, Sugar, Symbol};
use proc_macro2::{Ident, Span};
use quote::ToTokens;
use std::collections::HashMap;

const PUNCTUATION: [(char, &str); 36] = [
    ('+', "Plus"),
    ('-', "Minus"),
    ('*', "Star"),
    ('/', "Slash"),
    ('%', "Percent"),
    ('^', "Caret"),
    ('&', "Amp"),
    ('|', "Pipe"),
    ('!', "Bang"),
    ('=', "Eq"),
    ('<', "Lt"),
    ('>', "Gt"),
    ('(', "LParen"),
    (')', "RParen"),
    ('[', "LBracket"),
    (']', "RBracket"),
    ('{', "LBrace"),
    ('}', "RBrace"),
    (',', "Comma"),
    (';', "Semi"),
    (':', "Colon"),
    ('.', "Dot"),
    ('?', "Question"),
    ('@', "At"),
    ('#', "Hash"),
    ('$', "Dollar"),
    ('~', "Tilde"),
    ('\\', "Backslash"),
    ('\'', "Quote"),
    ('"', "DoubleQuote"),
    ('`', "Backtick"),
    ('_', "Underscore"),
    (' ', "Space"),
    ('\n', "Newline"),
    ('\t', "Tab"),
    ('\r', "Return"),
];

/// The name that a symbol gives to a type or a variant.
pub(super) fn symbol_name(language: &Language, symbol: Symbol) -> String {
    let name = |symbol| symbol_name(language, symbol);
    match symbol {
        Symbol::Literal(terminal) | Symbol::Token(terminal) => {
            let token = language.token(terminal);
            let has_name = !token.name.contains('"');
            match &token.literal {
                _ if has_name => camel_case(&token.name),
                Some(bytes) => literal_name(&String::from_utf8_lossy(bytes)),
                None => "Text".to_owned(),
            }
        }
        Symbol::Rule(id) => {
            let rule = language.rule(id);
            // `list<expr, ",">` is `ListExprComma`.
            let mut full_name = camel_case(rule.name.split('<').next().unwrap_or_default());
            for &(_, argument) in &rule.arguments {
                full_name += &name(argument);
            }
            full_name
        }
        Symbol::Sugar(id) => match language.sugar[id.index()] {
            Sugar::Group(ref choices) => {
                let names = choices
                    .iter()
                    .map(|parts| sequence_name(language, parts.iter().map(|part| part.symbol)));
                names.collect::<Vec<_>>().join("Or")
            }
            Sugar::Optional(inner) => name(inner) + "Opt",
            Sugar::Repeat { item, .. } => name(item) + "List",
            Sugar::Spanned(inner) | Sugar::Switched { inner, .. } => name(inner),
            Sugar::Predicate { .. } => String::new(),
        },
    }
}

/// The names of the symbols in a row, as in `EPlusT`.
pub(super) fn sequence_name(language: &Language, symbols: impl Iterator<Item = Symbol>) -> String {
    let name: String = symbols
        .map(|symbol| symbol_name(language, symbol))
        .collect();
    if name.is_empty() {
        "Empty".to_owned()
    } else {
        name
    }
}

/// `end_if` is `EndIf`, `<=` is `LtEq`, and `#if` is `HashIf`.
fn literal_name(text: &str) -> String {
    let is_word = text.starts_with(|first: char| first.is_ascii_alphabetic())
        && text.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
    if is_word {
        return camel_case(text);
    }

    // Each piece is a word, which may be empty, and the one character that ends it.
    let mut name = String::new();
    for piece in text.split_inclusive(|c: char| !c.is_ascii_alphanumeric()) {
        let word = piece.trim_end_matches(|c: char| !c.is_ascii_alphanumeric());
        name += &camel_case(word);
        name.extend(piece[word.len()..].chars().map(character_name));
    }
    name
}

fn character_name(character: char) -> String {
    match PUNCTUATION.iter().find(|(mark, _)| *mark == character) {
        Some((_, name)) => (*name).to_owned(),
        None => format!("U{:x}", u32::from(character)),
    }
}

/// `if_stmt`, `IF_STMT` and `IfStmt` are all `IfStmt`.
fn camel_case(name: &str) -> String {
    let mut camel = String::new();
    for word in name.split('_') {
        let mut letters = word.chars();
        camel.extend(letters.next().into_iter().flat_map(char::to_uppercase));

        // A word in mixed case keeps its own humps.
        if word.chars().any(char::is_lowercase) {
            camel += letters.as_str();
        } else {
            camel += &letters.as_str().to_lowercase();
        }
    }
    camel
}

/// `IfStmt` is `if_stmt`, and `HTTPRequest` is `http_request`.
pub fn snake_case(name: &str) -> String {
    let letters: Vec<char> = name.chars().collect();
    let mut snake = String::new();
    for (index, &letter) in letters.iter().enumerate() {
        let before = letters[..index].last().filter(|&&before| before != '_');
        let lower_follows = letters
            .get(index + 1)
            .is_some_and(|next| next.is_lowercase());
        let starts_word = before.is_some_and(|before| !before.is_uppercase() || lower_follows);
        if letter.is_uppercase() && starts_word {
            snake.push('_');
        }
        snake.extend(letter.to_lowercase());
    }
    snake
}

/// The name of the function that parses the entry rule `rule`.
pub fn entry_function(rule: &str) -> String {
    format!("parse_{}", snake_case(rule))
}

/// Reports entry rules whose functions would have one name, as those of `fooBar` and `foo_bar` do.
pub(super) fn check_entry_functions(language: &Language, diagnostics: &mut Diagnostics) {
    let mut taken = HashMap::new();
    if let Some(place) = language.options.recover {
        taken.insert("parse_partial".to_owned(), place);
    }

    for &id in &language.entries {
        let rule = language.rule(id);
        let name = entry_function(&rule.name);
        let Some(&earlier) = taken.get(&name) else {
            taken.insert(name, rule.place);
            continue;
        };

        let headline = format!("there would be two functions called `{name}`");
        let error = Diagnostic::error(rule.place, headline)
            .with_related(earlier, "the other comes from here")
            .with_help("rename this rule");
        diagnostics.push(error);
    }
}

/// Makes a name in camel case one that a type or a variant can have.
pub(super) fn legal(name: &str) -> String {
    match name.chars().next() {
        _ if name == "Self" => "Self_".to_owned(),
        Some(first) if first.is_alphabetic() => name.to_owned(),
        _ => format!("N{name}"),
    }
}

/// An identifier that leads an editor to `place`, while lints still see that a macro made it.
pub(super) fn generated(name: &str, place: Span) -> Ident {
    Ident::new(name, Span::call_site().located_at(place))
}

/// A binding as Rust can spell it: `type` is `r#type`, and `self` is `self_`.
pub fn field_name(binding: &Ident) -> Ident {
    let name = binding.to_string();
    match name.as_str() {
        "self" | "Self" | "super" | "crate" => Ident::new(&format!("{name}_"), binding.span()),
        // syn does not know that edition 2024 reserves `gen`.
        _ if name == "gen" || syn::parse2::<Ident>(binding.to_token_stream()).is_err() => {
            Ident::new_raw(&name, binding.span())
        }
        _ => binding.clone(),
    }
}

#[test]
fn spells_names_in_each_case() {
    assert_eq!(
        ["if_stmt", "IF_STMT", "IfStmt", "e1"].map(camel_case),
        ["IfStmt", "IfStmt", "IfStmt", "E1"]
    );
    assert_eq!(
        ["IfStmt", "HTTPRequest", "E", "If_Stmt"].map(snake_case),
        ["if_stmt", "http_request", "e", "if_stmt"]
    );
    assert_eq!(
        ["<=", "end_if", "#if", "0", "→"].map(literal_name),
        ["LtEq", "EndIf", "HashIf", "0", "U2192"]
    );
}
