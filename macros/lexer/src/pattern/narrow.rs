//! Rewrites a skip so that it leaves some whitespace alone.
//!
//! ```text
//! \s+            [^\S\n]+
//! [ \t\r\n]+     [ \t\r]+
//! #[^\n]*\n      #[^\n]*
//! ```

use super::PatternReader;
use super::syntax::{LOOK_AHEAD, children};
use crate::diagnostic::Diagnostics;
use crate::language::LexerSpec;
use regex_syntax::ast::{self, Ast, ClassSet, ClassSetItem, GroupKind};
use regex_syntax::hir::{Class, ClassUnicode, ClassUnicodeRange, HirKind};

/// Patterns like that of the rule at `index` which do not take the characters `kept`, the least
/// changed first. They are proposals, and have to be tried.
pub fn narrowed(spec: &LexerSpec, index: usize, kept: &[char]) -> Vec<String> {
    let Some(expanded) = PatternReader::new(spec).expand(index, &mut Diagnostics::default()) else {
        return Vec::new();
    };

    // The inside of a block comment should stay as it is, so other classes change only if they must.
    let mut patterns = Vec::new();
    for changes_any_class in [false, true] {
        let mut ast = expanded.ast.clone();
        let narrower = Narrower {
            kept,
            changes_any_class,
        };
        if !has_look_ahead(&mut ast) && narrower.narrow(&mut ast, true) {
            patterns.push(ast.to_string());
        }
    }
    patterns.dedup();
    patterns
}

struct Narrower<'a> {
    kept: &'a [char],
    /// Whether to change classes that hold more than whitespace.
    changes_any_class: bool,
}

impl Narrower<'_> {
    /// Narrows `ast`, and tells whether anything is left of it. Only what `ends` the pattern may
    /// vanish, since a character in the middle is there for a reason.
    fn narrow(&self, ast: &mut Ast, ends: bool) -> bool {
        match ast {
            Ast::Alternation(choice) => {
                choice.asts.retain_mut(|it| self.narrow(it, ends));
                !choice.asts.is_empty()
            }
            Ast::Concat(sequence) => {
                let mut ends = ends;
                for position in (0..sequence.asts.len()).rev() {
                    if self.narrow(&mut sequence.asts[position], ends) {
                        ends = false;
                    } else {
                        sequence.asts.remove(position);
                    }
                }
                !sequence.asts.is_empty()
            }
            Ast::Repetition(_) | Ast::Group(_) => self.narrow(&mut children(ast)[0], ends),
            _ => self.narrow_class(ast, ends),
        }
    }

    fn narrow_class(&self, ast: &mut Ast, ends: bool) -> bool {
        let written = ast.to_string();
        let Some(members) = members(&written) else {
            return true;
        };
        let is_member = |it: &char| {
            members
                .iter()
                .any(|range| (range.start()..=range.end()).contains(it))
        };
        let taken: Vec<char> = self.kept.iter().copied().filter(is_member).collect();

        let mut characters = members
            .ranges()
            .iter()
            .flat_map(|range| range.start()..=range.end());
        let is_blank = characters.clone().all(char::is_whitespace);
        if taken.is_empty() || !is_blank && !self.changes_any_class {
            return true;
        }
        if characters.all(|it| taken.contains(&it)) {
            return !ends;
        }

        if let Ast::ClassBracketed(class) = ast
            && !class.negated
            && let ClassSet::Item(ClassSetItem::Union(union)) = &mut class.kind
            && union
                .items
                .iter()
                .all(|it| matches!(it, ClassSetItem::Literal(_)))
        {
            union
                .items
                .retain(|it| !matches!(it, ClassSetItem::Literal(it) if taken.contains(&it.c)));
            return true;
        }

        let taken: String = taken.iter().map(|&it| spelled(it)).collect();
        let narrower = match written.as_str() {
            r"\s" | r"[\s]" => format!(r"[^\S{taken}]"),
            "." => format!(r"[^{taken}\n]"),
            _ if written.starts_with("[^") && !written.ends_with("-]") => {
                format!("{}{taken}]", &written[..written.len() - 1])
            }
            _ => format!("[{written}--[{taken}]]"),
        };
        if let Ok(parsed) = ast::parse::Parser::new().parse(&narrower) {
            *ast = parsed;
        }
        true
    }
}

/// The characters of a pattern that matches one of them.
fn members(pattern: &str) -> Option<ClassUnicode> {
    match regex_syntax::parse(pattern).ok()?.into_kind() {
        HirKind::Class(Class::Unicode(class)) => Some(class),
        HirKind::Literal(literal) => {
            let only = std::str::from_utf8(&literal.0).ok()?.chars().next()?;
            Some(ClassUnicode::new([ClassUnicodeRange::new(only, only)]))
        }
        _ => None,
    }
}

fn has_look_ahead(ast: &mut Ast) -> bool {
    matches!(ast, Ast::Group(group) if group.kind == GroupKind::CaptureIndex(LOOK_AHEAD))
        || children(ast).iter_mut().any(has_look_ahead)
}

/// A whitespace character as a pattern writes it.
fn spelled(character: char) -> String {
    match character {
        ' ' | '\t' | '\n' | '\r' => character.escape_default().to_string(),
        _ => format!(r"\x{{{:X}}}", u32::from(character)),
    }
}
