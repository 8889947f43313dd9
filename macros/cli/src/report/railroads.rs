//! Each rule as text and as a railroad diagram, in which rules link to their own.

use super::escape;
use railroad::{
    Choice, Comment, Diagram, Empty, LabeledBox, Link, Node, NonTerminal, Optional, Repeat,
    Sequence,
};
use railroad::{SimpleEnd, SimpleStart, Stack, Terminal};
use sentential_compiler::language::{Language, RuleId, Sugar, Symbol};

type Track = Box<dyn Node>;

/// A longer alternative goes on in a row below.
const ROW_LENGTH: usize = 8;

pub fn rules(language: &Language) -> String {
    language.rule_ids().map(|id| rule(language, id)).collect()
}

fn rule(language: &Language, id: RuleId) -> String {
    let mut rows = Vec::new();
    for alternative in &language.rule(id).alternatives {
        rows.push(row(
            language,
            alternative.terms.iter().map(|term| term.symbol),
        ));
    }
    let tracks: Vec<Track> = vec![Box::new(SimpleStart), choice(rows), Box::new(SimpleEnd)];
    let diagram = Diagram::new(Sequence::new(tracks));

    // A diagram fills its box, and at its own width its letters are larger than the page's.
    let width = diagram.width() * 7 / 8;
    let text = escape(&language.rule_text(id));
    format!(
        "<article class=\"rule\" id=\"rule-{}\"><pre>{text}</pre><div class=\"scroll\">\
         <div style=\"width:{width}px\">{diagram}</div></div></article>\n",
        id.0
    )
}

fn choice(mut tracks: Vec<Track>) -> Track {
    if tracks.len() == 1 {
        tracks.remove(0)
    } else {
        Box::new(Choice::new(tracks))
    }
}

fn row(language: &Language, symbols: impl Iterator<Item = Symbol>) -> Track {
    let symbols: Vec<_> = symbols.collect();
    let line = |symbols: &[Symbol]| {
        symbols
            .iter()
            .map(|&symbol| track(language, symbol))
            .collect::<Sequence<_>>()
    };

    match symbols.len() {
        0 => Box::new(Empty),
        1..=ROW_LENGTH => Box::new(line(&symbols)),
        _ => Box::new(Stack::new(symbols.chunks(ROW_LENGTH).map(line).collect())),
    }
}

fn track(language: &Language, symbol: Symbol) -> Track {
    let sugar = match symbol {
        Symbol::Literal(_) | Symbol::Token(_) => {
            return Box::new(Terminal::new(language.symbol_text(symbol)));
        }
        Symbol::Rule(rule) => {
            return Box::new(Link::new(
                NonTerminal::new(language.symbol_text(symbol)),
                format!("#rule-{}", rule.0),
            ));
        }
        Symbol::Sugar(sugar) => &language.sugar[sugar.index()],
    };

    match *sugar {
        Sugar::Group(ref choices) => choice(
            choices
                .iter()
                .map(|parts| row(language, parts.iter().map(|part| part.symbol)))
                .collect(),
        ),
        Sugar::Optional(inner) => Box::new(Optional::new(track(language, inner))),
        Sugar::Spanned(inner) | Sugar::Switched { inner, .. } => track(language, inner),
        Sugar::Repeat {
            item,
            separator,
            trailing,
            count,
        } => {
            let between = || row(language, separator.into_iter());
            let mut list: Track = Box::new(Repeat::new(track(language, item), between()));
            if trailing {
                list = Box::new(Sequence::<Track>::new(vec![
                    list,
                    Box::new(Optional::new(between())),
                ]));
            }

            if count.is_counted() {
                list = Box::new(LabeledBox::new(list, Comment::new(count.to_string())));
            }
            if count.min > 0 {
                list
            } else {
                Box::new(Optional::new(list))
            }
        }
        Sugar::Predicate { operand, negated } => {
            let label = Comment::new(if negated { "not before" } else { "only before" }.to_owned());
            Box::new(LabeledBox::new(track(language, operand), label))
        }
    }
}
