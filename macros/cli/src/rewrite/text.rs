//! Writes a rewritten grammar as text, with the original's tokens and whatever else decides its
//! language.

use super::Rewritten;
use crate::bnf::{Alternative, call};
use crate::names::{Identifiers, sequence};
use sentential_analysis::{Associativity, NonterminalId, Symbol, TerminalId};
use sentential_compiler::language::{ExpectedConflicts, Language, ParserKind, TokenKind};
use sentential_compiler::syntax::{External, File, TokenDeclaration};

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
        reserved_words(rewritten),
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
    let (options, mut lines) = (&file.options, Vec::new());
    lines.extend((parser != ParserKind::Default).then(|| format!("#[parser({parser})]")));
    lines.extend(conflicts.map(
        |ExpectedConflicts {
             shift_reduce,
             reduce_reduce,
             ..
         }| {
            format!("#[conflicts(shift_reduce = {shift_reduce}, reduce_reduce = {reduce_reduce})]")
        },
    ));
    let flags = [
        options.ignore_case,
        options.no_skip,
        options.bytes,
        options.recover,
    ];
    let flags = ["ignore_case", "no_skip", "bytes", "recover"]
        .into_iter()
        .zip(flags);
    lines.extend(
        flags
            .filter(|(_, place)| place.is_some())
            .map(|(name, _)| format!("#[{name}]")),
    );
    lines.extend(options.depth.map(|depth| format!("#[max_depth({depth})]")));
    let name = file.header.name.as_ref().map(ToString::to_string);
    let name = name.or((!lines.is_empty()).then(|| "grammar".to_owned()));
    lines.extend(name.map(|name| format!("pub mod {name};")));
    // Only the paths in token declarations can still need them.
    if file.external.is_some() || file.tokens.iter().any(|token| token.scanner.is_some()) {
        lines.extend(Some(file.header.imports.to_string()).filter(|imports| !imports.is_empty()));
    }
    lines
}

fn tokens(file: &File) -> Vec<String> {
    let in_mode = |mode| {
        file.tokens
            .iter()
            .filter(move |token| token.mode == mode)
            .map(token)
    };
    let mut lines: Vec<_> = in_mode(None).collect();
    for (index, mode) in file.modes.iter().enumerate() {
        lines.extend(block(&format!("mode {}", mode.text), in_mode(Some(index))));
    }
    if let Some(External { ty, tokens, .. }) = &file.external {
        let entries = tokens.iter().map(|token| {
            let ty = token
                .ty
                .as_ref()
                .map(|ty| format!(": {ty}"))
                .unwrap_or_default();
            format!("{}{ty} = {},", token.atom.name(), token.pattern)
        });
        lines.extend(block(&format!("tokens {ty}"), entries));
    }
    lines
}

fn block(head: &str, lines: impl Iterator<Item = String>) -> Vec<String> {
    [format!("{head} {{")]
        .into_iter()
        .chain(lines.map(|line| format!("    {line}")))
        .chain(["}".to_owned()])
        .collect()
}

fn token(token: &TokenDeclaration) -> String {
    let words = [
        token
            .description
            .as_ref()
            .map(|description| format!("#[name = {description:?}]")),
        token.ignore_case.then(|| "#[ignore_case]".to_owned()),
        (token.priority != 0).then(|| format!("#[priority({})]", token.priority)),
        token
            .push
            .as_ref()
            .map(|mode| format!("#[push({})]", mode.text)),
        token.pop.map(|_| "#[pop]".to_owned()),
        Some(if token.skipped { "skip" } else { "token" }.to_owned()),
        token.name.as_ref().map(|name| format!("{} =", name.text)),
        token.text.as_ref().map(|text| text.name.clone()),
        token.scanner.as_ref().map(|path| format!("with {path}")),
    ];
    words.into_iter().flatten().collect::<Vec<_>>().join(" ") + ";"
}

/// A keyword whose rule is gone must not turn into a name that some pattern matches.
fn reserved_words(Rewritten { bnf, .. }: &Rewritten) -> Vec<String> {
    let tokens = &bnf.language.tokens;
    if tokens.iter().all(|token| {
        token.literal.is_some() || matches!(token.kind, TokenKind::End | TokenKind::Error)
    }) {
        return Vec::new();
    }
    let mut lost: Vec<_> = tokens
        .iter()
        .map(|token| (token.kind == TokenKind::Inline).then_some(&token.name))
        .collect();
    for symbol in bnf
        .rules
        .iter()
        .flat_map(|rule| &rule.alternatives)
        .flat_map(|alternative| &alternative.symbols)
    {
        if let Symbol::Terminal(terminal) = symbol {
            lost[terminal.index()] = None;
        }
    }
    (1..)
        .zip(lost.into_iter().flatten())
        .map(|(number, text)| format!("token _RESERVED_{number} = {text};"))
        .collect()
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

fn rules(Rewritten { bnf, ranked, .. }: &Rewritten) -> Vec<String> {
    let (language, mut identifiers) = (bnf.language, Identifiers::default());
    let mut names = vec![String::new(); bnf.rules.len()];
    let mut clashing = vec![false; bnf.rules.len()];
    for (index, rule) in language
        .rules
        .iter()
        .enumerate()
        .filter(|(_, rule)| rule.arguments.is_empty())
    {
        (names[index], clashing[index]) = (rule.name.clone(), !identifiers.reserve(&rule.name));
    }
    language
        .tokens
        .iter()
        .for_each(|token| _ = identifiers.reserve(&token.name));
    for index in bnf.order() {
        if names[index].is_empty() {
            names[index] = identifiers.fresh(&bnf.rules[index].stem);
        }
    }
    let precedences = language.precedences();
    let word = |symbol: &Symbol| match *symbol {
        Symbol::Terminal(terminal) => language.token(terminal).name.as_str(),
        Symbol::Nonterminal(rule) => &names[rule.index()],
    };
    let alternative = |rule: usize,
                       Alternative {
                           symbols,
                           level,
                           greedy,
                       }: &Alternative| {
        let last = symbols.iter().rev().find_map(|&it| {
            if let Symbol::Terminal(last) = it {
                Some(last)
            } else {
                None
            }
        });
        let implied =
            precedences[last.unwrap_or(TerminalId::END).index()].map(|declared| declared.level);
        let level = level.filter(|_| ranked.contains_key(&rule) && *level != implied);
        let prec = level.map(|level| {
            format!(
                "#[prec({})] ",
                language.levels[level as usize - 1].members[0].name
            )
        });
        let greedy = if *greedy && !symbols.is_empty() {
            "#[greedy] "
        } else {
            ""
        };
        format!(
            "{}{greedy}{}",
            prec.unwrap_or_default(),
            sequence(symbols.iter().map(word))
        )
    };
    let rule = |index: usize| {
        let visibility = if bnf.entries.contains(&NonterminalId::new(index)) {
            "pub "
        } else {
            ""
        };
        // Two rules cannot both generate a type of one name.
        let head = format!(
            "{visibility}{}{}",
            word(&call(index)),
            if clashing[index] { ": ()" } else { "" }
        );
        rule_text(
            &head,
            &bnf.rules[index]
                .alternatives
                .iter()
                .map(|it| alternative(index, it))
                .collect::<Vec<_>>(),
        )
    };
    bnf.order().into_iter().map(rule).collect()
}
