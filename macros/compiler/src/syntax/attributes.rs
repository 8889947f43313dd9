//! Attributes. Each construct takes those that it knows, and the rest are reported with where they
//! belong.

use super::{Cursor, Parsed};
use crate::diagnostic::{Diagnostic, Diagnostics, Place};
use crate::language::Attributes;
use crate::spelling::closest;
use proc_macro2::{Delimiter, TokenStream};
use quote::quote;

const HEADER: &str = "before `mod`";

/// Every attribute, how it is written, and where it goes.
const KNOWN: &[(&str, &str, &str)] = &[
    ("arena", "#[arena]", HEADER),
    ("bytes", "#[bytes]", HEADER),
    (
        "conflicts",
        "#[conflicts(shift_reduce = 1, reduce_reduce = 0)]",
        HEADER,
    ),
    ("crate", "#[crate = path::to::sentential]", HEADER),
    ("derive", "#[derive(Debug, Clone)]", HEADER),
    ("greedy", "#[greedy]", "before a rule or an alternative"),
    ("ignore_case", "#[ignore_case]", "before `mod` or a token"),
    ("inline", "#[inline]", "before a rule"),
    ("max_depth", "#[max_depth(256)]", HEADER),
    ("name", "#[name = \"a number\"]", "before a token or a rule"),
    ("no_skip", "#[no_skip]", HEADER),
    ("parser", "#[parser(ll(2), strong)]", HEADER),
    ("pop", "#[pop]", "before a token"),
    ("prec", "#[prec(NAME)]", "at the start of an alternative"),
    ("priority", "#[priority(1)]", "before a token"),
    ("push", "#[push(mode_name)]", "before a token"),
    ("recover", "#[recover]", HEADER),
    ("spans", "#[spans]", HEADER),
    ("visitor", "#[visitor]", HEADER),
];

/// Rust's own attributes, and serde's, which go to the generated item as they are.
const PASSED_ON: &[&str] = &[
    "allow",
    "cfg_attr",
    "default",
    "deny",
    "forbid",
    "non_exhaustive",
    "serde",
    "warn",
];

/// The attributes before one construct.
#[derive(Default)]
pub(super) struct Marks(Vec<Mark>);

struct Mark {
    name: String,
    place: Place,
    /// What follows the name.
    rest: Cursor,
    tokens: TokenStream,
}

impl Marks {
    pub fn read(cursor: &mut Cursor, diagnostics: &mut Diagnostics) -> Self {
        let mut marks = Self::default();
        marks.read_more(cursor, diagnostics);
        marks
    }

    /// Reads doc comments that stand before a `|` or `/`. They belong to the alternative after it.
    pub fn docs_before_bar(cursor: &mut Cursor) -> Self {
        let (mut ahead, mut mistakes) = (cursor.clone(), Diagnostics::default());
        let marks = Self::read(&mut ahead, &mut mistakes);
        let are_docs = mistakes.all().is_empty() && marks.0.iter().all(|mark| mark.name == "doc");
        if !are_docs || !ahead.at("|") && !ahead.at("/") {
            return Self::default();
        }
        *cursor = ahead;
        marks
    }

    pub fn read_more(&mut self, cursor: &mut Cursor, diagnostics: &mut Diagnostics) {
        while cursor.at("#") {
            let first = cursor.span();
            cursor.bump();
            cursor.eat("!");
            let Some(brackets) = cursor.group(Delimiter::Bracket) else {
                diagnostics.push(
                    cursor
                        .expected("`[`")
                        .with_help("a comment starts with `//`"),
                );
                continue;
            };
            let mut rest = Cursor::inside(&brackets);
            let name = rest
                .ident()
                .map(|name| name.to_string())
                .unwrap_or_default();
            self.0.push(Mark {
                name,
                place: cursor.since(first),
                rest,
                tokens: quote!(# #brackets),
            });
        }
    }

    /// Takes the attribute `name`, and reads what follows its name with `read`.
    fn take<T>(
        &mut self,
        name: &str,
        diagnostics: &mut Diagnostics,
        read: &dyn Fn(&mut Cursor) -> Parsed<T>,
    ) -> Option<(T, Place)> {
        let mut mark = self.remove(name, diagnostics)?;
        match read(&mut mark.rest).and_then(|value| mark.rest.finish().and(Ok(value))) {
            Ok(value) => Some((value, mark.place)),
            Err(error) => {
                diagnostics.push(with_usage(*error, name));
                None
            }
        }
    }

    fn remove(&mut self, name: &str, diagnostics: &mut Diagnostics) -> Option<Mark> {
        let mut found = self.0.extract_if(.., |mark| mark.name == name);
        let first = found.next()?;
        for again in found {
            let error = Diagnostic::error(again.place, format!("`#[{name}]` is given twice"));
            diagnostics.push(error.with_help("keep one"));
        }
        Some(first)
    }

    /// `#[name]`.
    pub fn flag(&mut self, name: &str, diagnostics: &mut Diagnostics) -> Option<Place> {
        self.take(name, diagnostics, &|_| Ok(()))
            .map(|((), place)| place)
    }

    /// `#[name(…)]`.
    pub fn list<T>(
        &mut self,
        name: &str,
        diagnostics: &mut Diagnostics,
        read: fn(&mut Cursor) -> Parsed<T>,
    ) -> Option<(T, Place)> {
        self.take(name, diagnostics, &|rest| {
            let mut inside = Cursor::inside(
                &rest
                    .group(Delimiter::Parenthesis)
                    .ok_or_else(|| rest.expected("`(`"))?,
            );
            read(&mut inside).and_then(|value| inside.finish().and(Ok(value)))
        })
    }

    /// `#[name = …]`.
    pub fn value<T>(
        &mut self,
        name: &str,
        diagnostics: &mut Diagnostics,
        read: fn(&mut Cursor) -> Parsed<T>,
    ) -> Option<T> {
        let read = |rest: &mut Cursor| {
            if rest.eat("=") {
                read(rest)
            } else {
                Err(rest.expected("`=`"))
            }
        };
        self.take(name, diagnostics, &read).map(|(value, _)| value)
    }

    /// `#[name = "…"]`.
    pub fn description(&mut self, diagnostics: &mut Diagnostics) -> Option<String> {
        self.value("name", diagnostics, |rest| {
            let error = rest.expected("a string");
            syn::parse2::<syn::LitStr>(rest.skip_to(&[]))
                .map(|text| text.value())
                .map_err(|_| error)
        })
    }

    /// Every `#[derive(…)]`, as one list.
    pub fn derives(&mut self, diagnostics: &mut Diagnostics) -> Option<TokenStream> {
        let mut all: Option<Vec<TokenStream>> = None;
        for mark in self.0.extract_if(.., |mark| mark.name == "derive") {
            let paths = Self(vec![mark]).list("derive", diagnostics, |inside| {
                let mut paths = Vec::new();
                while !inside.is_at_end() {
                    paths.push(inside.skip_to(&[","]));
                    inside.eat(",");
                }
                Ok(paths)
            });
            all.get_or_insert_default()
                .extend(paths.into_iter().flat_map(|(paths, _)| paths));
        }
        all.map(|paths| quote!(#(#paths),*))
    }

    /// Returns what passes through to generated code, and reports whatever else is left.
    pub fn finish(self, construct: &str, diagnostics: &mut Diagnostics) -> Attributes {
        let mut attributes = Attributes::default();
        for mark in self.0 {
            let name = mark.name.as_str();
            if name == "doc" {
                attributes.docs.extend(mark.tokens);
            } else if PASSED_ON.contains(&name) {
                attributes.others.extend(mark.tokens);
            } else if let Some((_, _, home)) = KNOWN.iter().find(|known| known.0 == name) {
                let error = Diagnostic::error(
                    mark.place,
                    format!("`#[{name}]` does not apply to {construct}"),
                );
                diagnostics.push(error.with_help(format!("it goes {home}")));
            } else {
                let help = match (name, closest(name, KNOWN.iter().map(|known| known.0))) {
                    ("precedence" | "assoc", _) => {
                        "declare precedence in lines of its own, loosest first: `left \"+\"; left \"*\";`".to_owned()
                    }
                    ("cfg", _) => "put it on the whole `grammar!`".to_owned(),
                    (_, Some(similar)) => format!("did you mean `#[{similar}]`?"),
                    (_, None) => format!("to pass it on to generated code, write `#[cfg_attr(all(), {name}…)]`"),
                };
                diagnostics.push(
                    Diagnostic::error(mark.place, format!("unknown attribute `#[{name}]`"))
                        .with_help(help),
                );
            }
        }
        attributes
    }
}

fn with_usage(error: Diagnostic, name: &str) -> Diagnostic {
    match KNOWN.iter().find(|known| known.0 == name) {
        Some((_, usage, _)) if error.help.is_empty() => {
            error.with_help(format!("write it like `{usage}`"))
        }
        _ => error,
    }
}
