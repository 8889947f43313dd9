//! The `mod` line and its options.

use super::cursor::{is_modest, is_path};
use super::{Cursor, Marks, Parsed, Reader};
use crate::diagnostic::{Diagnostic, Place};
use crate::language::{Argument, ExpectedConflicts, Generic, Options, ParserKind};
use crate::spelling::closest;
use proc_macro2::{Delimiter, Ident, TokenStream};
use quote::ToTokens;
use sentential_analysis::{MAX_K, lr::Class, topdown::Method};

const PARSERS: [&str; 6] = ["ll", "lr", "slr", "lalr", "adaptive", "peg"];
const FLAGS: [&str; 4] = ["strong", "as_written", "table", "canonical"];

impl Reader<'_> {
    /// Reads what follows `mod`.
    pub(super) fn header(
        &mut self,
        cursor: &mut Cursor,
        marks: Marks,
        visibility: TokenStream,
    ) -> Parsed<()> {
        let name = cursor
            .ident()
            .ok_or_else(|| cursor.expected("the module's name"))?;
        if let Some(earlier) = &self.file.header.name {
            let error = Diagnostic::error(name.span(), "a `grammar!` makes one module")
                .with_related(earlier.span(), "the first is declared here");
            return Err(error
                .with_help("give the second grammar a `grammar!` of its own")
                .into());
        }
        if syn::parse2::<Ident>(name.to_token_stream()).is_err() {
            return Err(Diagnostic::error(
                name.span(),
                format!("`{name}` is a keyword, so it cannot name a module"),
            )
            .into());
        }
        self.file.header.name = Some(name);
        self.file.header.visibility = visibility;
        self.options(marks);
        if cursor.at("<") {
            self.file.header.generics = generics(cursor)?;
        }
        if let Some(parentheses) = cursor.group(Delimiter::Parenthesis) {
            self.file.header.arguments = arguments(&mut Cursor::inside(&parentheses))?;
        }
        if let Some(body) = cursor.group(Delimiter::Brace) {
            let error = Diagnostic::error(
                body.span_open(),
                "the rules follow the `mod` line, without braces",
            );
            self.diagnostics
                .push(error.with_help("end the line with `;`, and remove the braces"));
            self.declarations(&mut Cursor::inside(&body), None);
            return Ok(());
        }
        self.semicolon(cursor, "the `mod` line")
    }

    fn options(&mut self, mut marks: Marks) {
        let diagnostics = &mut *self.diagnostics;
        let errors = diagnostics.error_count();
        let parser = marks.list("parser", diagnostics, read_parser);
        // Conflicts under some other parser would only mislead.
        self.file.incomplete |= diagnostics.error_count() > errors;
        let conflicts = marks.list("conflicts", diagnostics, conflict_counts);
        self.file.options = Options {
            parser: parser.map_or(ParserKind::Default, |(kind, _)| kind),

            derives: marks.derives(diagnostics),
            spans: marks.flag("spans", diagnostics),
            visitor: marks.flag("visitor", diagnostics),
            arena: marks.flag("arena", diagnostics),
            ignore_case: marks.flag("ignore_case", diagnostics),
            no_skip: marks.flag("no_skip", diagnostics),
            bytes: marks.flag("bytes", diagnostics),
            recover: marks.flag("recover", diagnostics),
            depth: marks
                .list("max_depth", diagnostics, Cursor::number)
                .map(|(depth, _)| depth),
            conflicts: conflicts.map(|([shift_reduce, reduce_reduce], place)| ExpectedConflicts {
                place,
                shift_reduce,
                reduce_reduce,
            }),
            runtime: marks.value("crate", diagnostics, runtime_path),
        };
        self.file.header.attributes = marks.finish("a module", diagnostics);
    }
}

fn generics(cursor: &mut Cursor) -> Parsed<Vec<Generic>> {
    let mut generics = Vec::new();
    cursor.bump();
    while !cursor.eat(">") {
        let (mut head, error) = (cursor.clone(), cursor.expected("a generic parameter"));
        let declaration = cursor.skip_rust_to(&[",", ">"]);
        let is_lifetime = head.eat("'");
        head.eat_word("const");
        let is_valid = is_modest(&declaration)
            && syn::parse2::<syn::GenericParam>(declaration.clone()).is_ok();
        generics.push(Generic {
            name: head.ident().filter(|_| is_valid).ok_or(error)?,
            is_lifetime,
            declaration,
        });
        cursor.eat(",");
    }
    Ok(generics)
}

fn arguments(cursor: &mut Cursor) -> Parsed<Vec<Argument>> {
    let mut arguments: Vec<Argument> = Vec::new();
    while !cursor.is_at_end() {
        let name = cursor.ident().filter(|_| cursor.eat_colon());
        let name = name.ok_or_else(|| cursor.expected("an argument such as `env: &mut Env`"))?;
        if arguments.iter().any(|earlier| earlier.name == name) {
            return Err(Diagnostic::error(
                name.span(),
                format!("two arguments are called `{name}`"),
            )
            .into());
        }
        arguments.push(Argument {
            name,
            ty: cursor.rust_type(&[","])?,
        });
        cursor.eat(",");
    }
    Ok(arguments)
}

fn conflict_counts(cursor: &mut Cursor) -> Parsed<[usize; 2]> {
    let mut counts = [0; 2];
    while !cursor.is_at_end() {
        let kind = ["shift_reduce", "reduce_reduce"]
            .iter()
            .position(|word| cursor.eat_word(word));
        let kind = kind.ok_or_else(|| cursor.expected("`shift_reduce` or `reduce_reduce`"))?;
        if !cursor.eat("=") {
            return Err(cursor.expected("`=`"));
        }
        counts[kind] = cursor.number()?;
        cursor.eat(",");
    }
    Ok(counts)
}

/// A path, quoted or not, as seen from inside the generated module.
fn runtime_path(cursor: &mut Cursor) -> Parsed<TokenStream> {
    let error = cursor.expected("a path");
    // Read from a file, and not handed over by rustc, `$crate` is two tokens.
    cursor.eat("$");
    let mut path = cursor.skip_to(&[]);
    if let Ok(quoted) = syn::parse2::<syn::LitStr>(path.clone()) {
        path = quoted.parse().unwrap_or_default();
    }
    if !is_path(&path) {
        return Err(error);
    }
    let mut rest = Cursor::new(path.clone());
    Ok(if rest.at_word("super") {
        quote::quote!(super::#path)
    } else if rest.eat_word("self") {
        let rest = rest.skip_to(&[]);
        quote::quote!(super #rest)
    } else {
        path
    })
}

/// Reads what stands inside `#[parser(…)]`.
pub fn parser_kind(tokens: TokenStream) -> Result<ParserKind, Box<Diagnostic>> {
    let mut cursor = Cursor::new(tokens);
    read_parser(&mut cursor).and_then(|kind| cursor.finish().and(Ok(kind)))
}

fn read_parser(cursor: &mut Cursor) -> Parsed<ParserKind> {
    let name = cursor
        .ident()
        .ok_or_else(|| cursor.expected("the name of a parser"))?;
    let k = match cursor.group(Delimiter::Parenthesis) {
        Some(parentheses) => {
            let mut inside = Cursor::inside(&parentheses);
            Some(
                inside
                    .number::<u8>()
                    .and_then(|k| inside.finish().and(Ok(k)))?,
            )
        }
        None => None,
    };
    let top_down = |method| ParserKind::TopDown {
        method,
        table: false,
    };
    let mut kind = match (name.to_string().as_str(), k) {
        ("ll", None | Some(1..=MAX_K)) => ParserKind::ll(k.unwrap_or(1)),
        ("lr", Some(0)) => ParserKind::BottomUp(Class::Lr0),
        ("lr", None | Some(1..=MAX_K)) => ParserKind::BottomUp(Class::Minimal(k.unwrap_or(1))),
        ("slr", None | Some(1)) => ParserKind::BottomUp(Class::Slr),
        ("lalr", None | Some(1)) => ParserKind::BottomUp(Class::Lalr),
        ("adaptive", None) => top_down(Method::Adaptive),
        ("peg", None) => top_down(Method::Peg),
        (name_text, _) => {
            return Err(unknown_parser(name_text, k, cursor.since(name.span())).into());
        }
    };
    while cursor.eat(",") && !cursor.is_at_end() {
        let flag = cursor.ident().ok_or_else(|| cursor.expected("a flag"))?;
        let text = flag.to_string();
        match (text.as_str(), &mut kind) {
            (
                "strong",
                ParserKind::TopDown {
                    method: Method::Ll { strong, .. },
                    ..
                },
            ) => *strong = true,
            (
                "as_written",
                ParserKind::TopDown {
                    method: Method::Ll { as_written, .. },
                    ..
                },
            ) => *as_written = true,
            (
                "table",
                ParserKind::TopDown {
                    method: Method::Ll { .. },
                    table,
                },
            ) => *table = true,
            ("canonical", ParserKind::BottomUp(class @ Class::Minimal(1))) => {
                *class = Class::Canonical
            }
            _ => {
                let mut error =
                    Diagnostic::error(flag.span(), format!("`{kind}` has no flag `{flag}`"));
                error.help.extend(
                    closest(&text, FLAGS).map(|similar| format!("did you mean `{similar}`?")),
                );
                let help = "`ll` and `ll(k)` take `strong`, `as_written` and `table`, and `lr(1)` takes `canonical`";
                return Err(error.with_help(help).into());
            }
        }
    }
    Ok(kind)
}

fn unknown_parser(name: &str, k: Option<u8>, place: Place) -> Diagnostic {
    let written = k.map_or_else(|| name.to_owned(), |k| format!("{name}({k})"));
    let mut error = Diagnostic::error(place, format!("there is no parser `{written}`"));
    if matches!(name, "ll" | "lr") && k > Some(MAX_K) {
        return error.with_help(format!(
            "`k` is at most {MAX_K}; `adaptive` looks as far as it needs"
        ));
    }
    error
        .help
        .extend(closest(name, PARSERS).map(|similar| format!("did you mean `{similar}`?")));
    error.with_help("the parsers are `ll`, `ll(k)`, `lr(0)`, `slr`, `lalr`, `lr(1)`, `lr(k)`, `adaptive` and `peg`")
}
