//! Reads the types that the author wrote, far enough to see generated types and template parameters
//! in them.
//!
//! A lifetime that is left out is `'src`, so `&str` and `Vec<Expr>` mean what they would in a
//! function's signature.

use super::roles::{ours_to_fill, stand_in, stands_for};
use super::ty::{Piece, Ty};
use super::typer::Typer;
use crate::rust::{keep_grouping, rebuilt};
use proc_macro2::{Delimiter, Ident, Punct, Spacing, Span, TokenStream, TokenTree};

/// The parameters of a template, each with the type of its argument.
type Arguments<'a> = [(&'a str, Ty)];

/// A place in a written type that the grammar may have to fill in.
enum Blank {
    /// The name of a generated type or of a template's parameter, and the type that goes by it.
    Name(Ident, Ty),
    /// The `_` of `'_`, or the `&` of a reference with no lifetime.
    Lifetime(Span),
}

impl Typer<'_> {
    pub(super) fn written_type(&self, tokens: &TokenStream, arguments: &Arguments) -> Ty {
        let mut blanks = Vec::new();
        let marked = self.mark_blanks(tokens.clone(), arguments, &mut blanks);

        let borrows: Vec<_> = blanks.iter().map(|blank| self.may_borrow(blank)).collect();
        let is_ours = ours_to_fill(marked.clone(), &borrows);
        self.recognise(&fill_blanks(marked, &blanks, &is_ours))
    }

    /// Replaces each blank in `tokens` by a stand-in, and adds it to `blanks`.
    fn mark_blanks(
        &self,
        tokens: TokenStream,
        arguments: &Arguments,
        blanks: &mut Vec<Blank>,
    ) -> TokenStream {
        let trees: Vec<_> = tokens.into_iter().collect();
        let is_mark = |index: usize, mark: char| match trees.get(index) {
            Some(TokenTree::Punct(found)) => found.as_char() == mark,
            _ => false,
        };
        let is_path_separator = |index: usize| is_mark(index, ':') && is_mark(index + 1, ':');

        let mut marked = Vec::new();
        for (index, tree) in trees.iter().enumerate() {
            // The length of an array is an expression, in which `&` is an operator.
            if is_mark(index, ';') {
                marked.extend(trees[index..].iter().cloned().map(keep_grouping));
                break;
            }

            let is_lifetime = index >= 1 && is_mark(index - 1, '\'');
            let is_in_path =
                index >= 2 && is_path_separator(index - 2) || is_path_separator(index + 1);
            let blank = match tree {
                // Braces hold an expression too, unless they are a macro's.
                TokenTree::Group(group)
                    if group.delimiter() != Delimiter::Brace
                        || index >= 1 && is_mark(index - 1, '!') =>
                {
                    marked.push(rebuilt(
                        group,
                        self.mark_blanks(group.stream(), arguments, blanks),
                    ));
                    continue;
                }
                TokenTree::Ident(name) if is_lifetime => {
                    (name == "_").then(|| Blank::Lifetime(name.span()))
                }
                TokenTree::Ident(name) if !is_in_path => self
                    .known(name, arguments)
                    .map(|ty| Blank::Name(name.clone(), ty)),
                TokenTree::Punct(and) if and.as_char() == '&' && !is_mark(index + 1, '\'') => {
                    marked.push(Punct::new('&', Spacing::Alone).into());
                    marked.push(Punct::new('\'', Spacing::Joint).into());
                    Some(Blank::Lifetime(and.span()))
                }
                _ => None,
            };

            match blank {
                Some(blank) => {
                    marked.push(stand_in(blanks.len()).into());
                    blanks.push(blank);
                }
                None => marked.push(tree.clone()),
            }
        }
        marked.into_iter().collect()
    }

    fn known(&self, name: &Ident, arguments: &Arguments) -> Option<Ty> {
        let name = name.to_string();
        match arguments.iter().find(|(parameter, _)| *parameter == name) {
            Some((_, ty)) => Some(ty.clone()),
            None => self.named.get(&name).map(|&node| Ty::Node(node)),
        }
    }

    /// Which generated types need `'src` is only known once all written types have been read.
    fn may_borrow(&self, blank: &Blank) -> bool {
        let Blank::Name(_, ty) = blank else {
            return false;
        };
        let nodes_borrow = self.language.options.owned.is_none();
        ty.contains(&|inner| matches!(inner, Ty::Text) || nodes_borrow && inner.node().is_some())
    }

    /// Sees through the types that sugar also makes, so that cycles through them are found and
    /// visitors walk them.
    fn recognise(&self, pieces: &[Piece]) -> Ty {
        let recognised = match pieces {
            [Piece::Known(known)] => Some(known.clone()),
            [Piece::Group(Delimiter::Parenthesis, _, inner)] => self.tuple(inner),
            [and, _, lifetime, target] if and.is_mark('&') && lifetime.is_word("src") => {
                self.borrowed(target)
            }
            [
                Piece::Token(TokenTree::Ident(name)),
                open,
                inner @ ..,
                close,
            ] if open.is_mark('<') && close.is_mark('>') && split_at_commas(inner).len() == 1 => {
                self.container(name, inner)
            }
            _ => None,
        };
        recognised.unwrap_or_else(|| Ty::Written(pieces.into()))
    }

    /// What stands in parentheses. Sugar never makes `(T,)`.
    fn tuple(&self, inner: &[Piece]) -> Option<Ty> {
        if inner.last().is_some_and(|last| last.is_mark(',')) {
            return None;
        }
        let members = split_at_commas(inner)
            .into_iter()
            .map(|member| self.recognise(member));
        Some(Ty::tuple(members.collect()))
    }

    /// `name<inner>`.
    fn container(&self, name: &Ident, inner: &[Piece]) -> Option<Ty> {
        let has_arena = self.language.options.arena.is_some();
        match (name.to_string().as_str(), self.recognise(inner)) {
            ("Option", inner) => Some(Ty::Option(inner.into())),
            ("Spanned", inner) => Some(Ty::Spanned(inner.into())),
            ("Vec", item) if !has_arena => Some(Ty::List(item.into())),
            ("Child", Ty::Node(node)) if !has_arena => Some(Ty::WrittenChild(node)),
            _ => None,
        }
    }

    /// `&'src target`.
    fn borrowed(&self, target: &Piece) -> Option<Ty> {
        let options = &self.language.options;
        let Piece::Group(Delimiter::Bracket, _, item) = target else {
            return (target.is_word("str") && options.bytes.is_none()).then_some(Ty::Text);
        };

        let is_array = item.iter().any(|piece| piece.is_mark(';'));
        match &item[..] {
            [byte] if byte.is_word("u8") && options.bytes.is_some() => Some(Ty::Text),
            _ if options.arena.is_some() && !is_array => {
                Some(Ty::List(self.recognise(item).into()))
            }
            _ => None,
        }
    }
}

/// Replaces each stand-in: by `src` or a known type where it `is_ours`, and else by what it meant.
fn fill_blanks(marked: TokenStream, blanks: &[Blank], is_ours: &[bool]) -> Vec<Piece> {
    let mut written = Vec::new();
    for tree in marked {
        let number = match &tree {
            TokenTree::Ident(ident) => stands_for(ident).filter(|&number| number < blanks.len()),
            _ => None,
        };
        written.push(
            match (
                number.map(|number| (&blanks[number], is_ours[number])),
                tree,
            ) {
                (Some((Blank::Name(_, ty), true)), _) => Piece::Known(ty.clone()),
                (Some((Blank::Name(name, _), false)), _) => Piece::Token(name.clone().into()),
                (Some((&Blank::Lifetime(span), is_source)), _) => {
                    Piece::Token(Ident::new(if is_source { "src" } else { "_" }, span).into())
                }
                (None, TokenTree::Group(group)) => {
                    let inner = fill_blanks(group.stream(), blanks, is_ours);
                    Piece::Group(group.delimiter(), group.span(), inner)
                }
                (None, token) => Piece::Token(token),
            },
        );
    }
    without_known_arguments(written)
}

/// Generated types get their parameters when they are printed, so written ones are dropped.
fn without_known_arguments(written: Vec<Piece>) -> Vec<Piece> {
    let mut kept: Vec<Piece> = Vec::new();
    let mut angles = Angles::default();
    for piece in written {
        let follows_known = matches!(kept.last(), Some(Piece::Known(_)));
        if angles.depth > 0 || follows_known && piece.is_mark('<') {
            angles.pass(&piece);
        } else {
            kept.push(piece);
        }
    }
    kept
}

fn split_at_commas(pieces: &[Piece]) -> Vec<&[Piece]> {
    let mut angles = Angles::default();
    let is_separator = |piece: &Piece| {
        angles.pass(piece);
        angles.depth == 0 && piece.is_mark(',')
    };
    pieces
        .split(is_separator)
        .filter(|member| !member.is_empty())
        .collect()
}

/// Counts the angle brackets that are open, as they make no group of tokens.
#[derive(Default)]
struct Angles {
    depth: i32,
    /// The `>` of an arrow closes nothing.
    is_after_minus: bool,
}

impl Angles {
    fn pass(&mut self, piece: &Piece) {
        if piece.is_mark('<') {
            self.depth += 1;
        } else if piece.is_mark('>') && !self.is_after_minus {
            self.depth -= 1;
        }
        self.is_after_minus = piece.is_mark('-');
    }
}
