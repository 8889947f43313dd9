//! Writes a rewritten grammar as text, with the original's tokens and whatever else decides its
//! language.

use super::Rewritten;
use crate::bnf::{Bnf, PlainAlternative};
use crate::names::{Identifiers, sequence};
use sentential_analysis::{Associativity, NonterminalId, Symbol};
use sentential_compiler::language::{
    ExpectedConflicts, Fragment, Language, Matcher, ParserKind, TokenKind,
};
use sentential_compiler::syntax::{External, File, StateDeclaration, TokenDeclaration};

pub fn grammar(
    file: &File,
    rewritten: &Rewritten,
    parser: ParserKind,
    conflicts: Option<ExpectedConflicts>,
) -> String {
    let levels = if rewritten.ranked.is_empty() {
        Vec::new()
    } else {
        levels(rewritten.bnf.language)
    };
    let parts = [
        header(file, parser, conflicts),
        tokens(file),
        reserved_words(file, &rewritten.bnf),
        levels,
        rules(rewritten),
    ];

    parts
        .iter()
        .filter(|lines| !lines.is_empty())
        .map(|lines| lines.join("\n"))
        .collect::<Vec<_>>()
        .join("\n\n")
}

/// A rule, on one line if that is short.
pub fn rule_text(head: &str, alternatives: &[String]) -> String {
    let one_line = format!("{head} ::= {};", alternatives.join(" | "));
    if one_line.chars().count() <= 80 {
        return one_line;
    }
    format!("{head} ::=\n      {};", alternatives.join("\n    | "))
}

fn header(file: &File, parser: ParserKind, conflicts: Option<ExpectedConflicts>) -> Vec<String> {
    let options = &file.options;
    let mut lines = Vec::new();

    if parser != ParserKind::Default {
        lines.push(format!("#[parser({parser})]"));
    }
    if let Some(expected) = conflicts {
        lines.push(conflicts_option(
            expected.shift_reduce,
            expected.reduce_reduce,
        ));
    }
    if let Some(lexer) = options.lexer {
        let name = if lexer.contextual {
            "contextual"
        } else {
            "plain"
        };
        lines.push(format!("#[lexer({name})]"));
    }
    let flags = [
        ("ignore_case", options.ignore_case),
        ("no_skip", options.no_skip),
        ("bytes", options.bytes),
        ("recover", options.recover),
    ];
    for (name, place) in flags {
        if place.is_some() {
            lines.push(format!("#[{name}]"));
        }
    }
    if let Some(depth) = options.depth {
        lines.push(format!("#[max_depth({depth})]"));
    }

    // Options need a `mod` line to stand before.
    match &file.header.name {
        Some(name) => lines.push(format!("pub mod {name};")),
        None if !lines.is_empty() => lines.push("pub mod grammar;".to_owned()),
        None => {}
    }

    // Only the paths in token declarations can still need the imports.
    let has_paths = file.external.is_some()
        || matches!(file.state, Some(StateDeclaration::Written(_)))
        || file.tokens.iter().any(|token| token.scanner.is_some());
    if has_paths && !file.header.imports.is_empty() {
        lines.push(file.header.imports.to_string());
    }
    lines
}

/// The option that accepts so many conflicts.
pub fn conflicts_option(shift_reduce: usize, reduce_reduce: usize) -> String {
    format!("#[conflicts(shift_reduce = {shift_reduce}, reduce_reduce = {reduce_reduce})]")
}

fn tokens(file: &File) -> Vec<String> {
    let in_mode = |mode| {
        file.tokens
            .iter()
            .filter(move |token| token.mode == mode)
            .map(token)
    };

    let mut lines: Vec<_> = file.fragments.iter().map(fragment).collect();
    lines.extend(in_mode(None));
    for (index, mode) in file.modes.iter().enumerate() {
        lines.extend(block(&format!("mode {}", mode.text), in_mode(Some(index))));
    }

    if let Some(external) = &file.external {
        lines.extend(token_block("tokens", external));
    }
    match &file.state {
        Some(StateDeclaration::Written(state)) => lines.extend(token_block("state", state)),
        Some(StateDeclaration::Indentation { tokens, .. }) => {
            // The three tokens that it makes come first, and then the brackets.
            let mut words: Vec<_> = tokens.iter().map(|(atom, _)| atom.name()).collect();
            if words.len() > 3 {
                words.insert(3, "brackets");
            }
            lines.push(format!("indentation {};", words.join(" ")));
        }
        None => {}
    }
    lines
}

fn fragment(fragment: &Fragment) -> String {
    let case = if fragment.ignore_case {
        "#[ignore_case] "
    } else {
        ""
    };
    let text = match &fragment.matcher {
        Matcher::Literal(bytes) => match std::str::from_utf8(bytes) {
            Ok(text) => format!("{text:?}"),
            Err(_) => format!("b\"{}\"", bytes.escape_ascii()),
        },
        Matcher::Pattern(pattern) => {
            // It takes one more `#` than the pattern has after any quote.
            let mut hashes = String::new();
            while pattern.contains(&format!("\"{hashes}")) {
                hashes.push('#');
            }
            format!("r{hashes}\"{pattern}\"{hashes}")
        }
    };
    format!("{case}fragment {} = {text};", fragment.name)
}

/// A `tokens` block or a `state` block, which have one form.
fn token_block(keyword: &str, External { ty, tokens, .. }: &External) -> Vec<String> {
    let entries = tokens.iter().map(|token| {
        let ty = token.ty.as_ref().map(|ty| format!(": {ty}"));
        let ty = ty.unwrap_or_default();
        format!("{}{ty} = {},", token.atom.name(), token.pattern)
    });
    block(&format!("{keyword} {ty}"), entries)
}

fn block(head: &str, lines: impl Iterator<Item = String>) -> Vec<String> {
    [format!("{head} {{")]
        .into_iter()
        .chain(lines.map(|line| format!("    {line}")))
        .chain(["}".to_owned()])
        .collect()
}

fn token(token: &TokenDeclaration) -> String {
    let mut words = Vec::new();
    if let Some(description) = &token.description {
        words.push(format!("#[name = {description:?}]"));
    }
    if token.ignore_case {
        words.push("#[ignore_case]".to_owned());
    }
    if token.priority != 0 {
        words.push(format!("#[priority({})]", token.priority));
    }
    if let Some(mode) = &token.push {
        words.push(format!("#[push({})]", mode.text));
    }
    if token.pop.is_some() {
        words.push("#[pop]".to_owned());
    }
    if !token.exceptions.is_empty() {
        let excepted: Vec<_> = token
            .exceptions
            .iter()
            .map(|word| word.name.as_str())
            .collect();
        words.push(format!("#[except({})]", excepted.join(", ")));
    }

    words.push(if token.skipped { "skip" } else { "token" }.to_owned());
    words.extend(token.name.as_ref().map(|name| format!("{} =", name.text)));
    words.extend(token.text.as_ref().map(|text| text.name.clone()));
    words.extend(token.twin_of.as_ref().map(|name| name.text.clone()));
    words.extend(token.scanner.as_ref().map(|path| format!("with {path}")));
    words.join(" ") + ";"
}

/// A keyword whose rule is gone must not turn into a name that some pattern matches.
fn reserved_words(file: &File, bnf: &Bnf) -> Vec<String> {
    let tokens = &bnf.language.tokens;
    let has_patterns = tokens.iter().any(|token| {
        token.literal.is_none() && !matches!(token.kind, TokenKind::End | TokenKind::Error)
    });

    // Under the contextual lexer, a keyword that could never come has never competed.
    if !has_patterns || file.options.lexer.is_some_and(|lexer| lexer.contextual) {
        return Vec::new();
    }

    let mut is_used = vec![false; tokens.len()];
    for symbol in bnf.rules.iter().flat_map(|rule| rule.symbols()) {
        if let Symbol::Terminal(terminal) = symbol {
            is_used[terminal.index()] = true;
        }
    }

    let is_excepted = |name: &str| {
        let mut words = file.tokens.iter().flat_map(|token| &token.exceptions);
        words.any(|word| word.name == name)
    };

    let mut lines = Vec::new();
    for (token, is_used) in tokens.iter().zip(is_used) {
        if token.kind == TokenKind::Inline && !is_used && !is_excepted(&token.name) {
            let number = lines.len() + 1;
            lines.push(format!("token _RESERVED_{number} = {};", token.name));
        }
    }
    lines
}

fn levels(language: &Language) -> Vec<String> {
    let lines = language.levels.iter().map(|level| {
        let keyword = match level.associativity {
            Associativity::Left => "left",
            Associativity::Right => "right",
            Associativity::NonAssociative => "nonassoc",
            Associativity::Unspecified => "precedence",
        };
        format!(
            "{keyword} {};",
            sequence(level.members.iter().map(|member| member.name.as_str()))
        )
    });
    lines.collect()
}

fn rules(rewritten: &Rewritten) -> Vec<String> {
    let bnf = &rewritten.bnf;
    let names = rule_names(bnf);

    let mut lines = Vec::new();
    for index in bnf.order() {
        let is_entry = bnf.entries.contains(&NonterminalId::new(index));
        let visibility = match is_entry {
            true if bnf.language.rules[index].prefix.is_some() => "#[prefix] pub ",
            true => "pub ",
            false => "",
        };
        let ty = if names[index].clashes { ": ()" } else { "" };
        let head = format!("{visibility}{}{ty}", names[index].text);

        let is_ranked = rewritten.ranked.contains_key(&index);
        let alternatives: Vec<_> = bnf.rules[index]
            .alternatives
            .iter()
            .map(|it| alternative(bnf.language, &names, it, is_ranked))
            .collect();
        lines.push(rule_text(&head, &alternatives));
    }
    lines
}

#[derive(Clone, Default)]
struct RuleName {
    text: String,
    /// Whether its type would have the name of an earlier rule's, so that it must not have one.
    clashes: bool,
}

/// Written rules keep their names. Helpers and the uses of templates get fresh ones.
fn rule_names(bnf: &Bnf) -> Vec<RuleName> {
    let mut identifiers = Identifiers::default();
    let mut names = vec![RuleName::default(); bnf.rules.len()];
    for (name, rule) in names.iter_mut().zip(&bnf.language.rules) {
        if rule.arguments.is_empty() {
            name.text.clone_from(&rule.name);
            name.clashes = !identifiers.reserve(&rule.name);
        }
    }

    for token in &bnf.language.tokens {
        identifiers.reserve(&token.name);
    }
    for index in bnf.order() {
        if names[index].text.is_empty() {
            names[index].text = identifiers.fresh(&bnf.rules[index].stem);
        }
    }
    names
}

fn alternative(
    language: &Language,
    names: &[RuleName],
    alternative: &PlainAlternative,
    is_ranked: bool,
) -> String {
    let symbols = &alternative.symbols;
    let mut text = String::new();

    if is_ranked
        && let Some(level) = alternative.level
        && implied_level(language, symbols) != Some(level)
    {
        let member = &language.levels[level as usize - 1].members[0];
        text += &format!("#[prec({})] ", member.name);
    }
    if alternative.preferred {
        text += "#[prefer] ";
    }
    if alternative.greedy && !symbols.is_empty() {
        text += "#[greedy] ";
    }

    let words = symbols.iter().map(|symbol| match *symbol {
        Symbol::Terminal(terminal) => language.token(terminal).name.as_str(),
        Symbol::Nonterminal(rule) => &names[rule.index()].text,
    });
    text + &sequence(words)
}

/// The level that an alternative has with no `#[prec]`: that of its last token.
fn implied_level(language: &Language, symbols: &[Symbol]) -> Option<u32> {
    let last = symbols.iter().rev().find_map(|symbol| match symbol {
        Symbol::Terminal(terminal) => Some(terminal),
        Symbol::Nonterminal(_) => None,
    })?;
    language.precedences()[last.index()].map(|declared| declared.level)
}
