//! Reads the types that the author wrote, far enough to see generated types and template parameters
//! in them.
//!
//! A lifetime that is left out is `'src`, so `&str` and `Vec<Expr>` mean what they would in a
//! function's signature.

use super::ty::{Piece, Ty};
use super::typer::Typer;
use proc_macro2::{Delimiter, Ident, Punct, Spacing, Span, TokenStream, TokenTree};

type Arguments<'a> = [(&'a str, Ty)];

impl Typer<'_> {
    pub(super) fn written_type(&self, tokens: &TokenStream, arguments: &Arguments) -> Ty {
        self.recognise(&self.pieces(tokens.clone(), arguments, true))
    }

    fn pieces(
        &self,
        tokens: TokenStream,
        arguments: &Arguments,
        fill_lifetimes: bool,
    ) -> Vec<Piece> {
        let trees: Vec<_> = tokens.into_iter().collect();
        let is = |index: usize, mark: char| matches!(trees.get(index), Some(TokenTree::Punct(found)) if found.as_char() == mark);
        let (mut pieces, mut next) = (Vec::new(), 0);
        while let Some(tree) = trees.get(next) {
            let follows = |mark| next > 0 && is(next - 1, mark);
            let follows_name =
                next > 0 && matches!(&trees[next - 1], TokenTree::Ident(name) if name != "mut");
            let (is_lifetime, in_path) = (follows('\''), follows(':') || is(next + 1, ':'));
            next += 1;
            match tree {
                TokenTree::Group(group) => {
                    // In `Fn(&str)`, a missing lifetime has a meaning of its own.
                    let is_signature = follows_name && group.delimiter() == Delimiter::Parenthesis;
                    let inner =
                        self.pieces(group.stream(), arguments, fill_lifetimes && !is_signature);
                    pieces.push(Piece::Group(group.delimiter(), group.span(), inner));
                }
                TokenTree::Ident(name) if is_lifetime && name == "_" && fill_lifetimes => {
                    pieces.push(source(name.span()))
                }
                TokenTree::Ident(name)
                    if !is_lifetime && !in_path && self.known(name, arguments).is_some() =>
                {
                    // Generated types get their parameters when they are printed, so written ones
                    // are dropped.
                    let mut depth = 0;
                    while next < trees.len() && (is(next, '<') || depth > 0) {
                        depth += i32::from(is(next, '<')) - i32::from(is(next, '>'));
                        next += 1;
                    }
                    pieces.extend(self.known(name, arguments).map(Piece::Known));
                }
                TokenTree::Punct(mark)
                    if mark.as_char() == '&' && !is(next, '\'') && fill_lifetimes =>
                {
                    let [and, tick] = [('&', Spacing::Alone), ('\'', Spacing::Joint)]
                        .map(|(mark, spacing)| Punct::new(mark, spacing));
                    pieces.extend([
                        Piece::Token(and.into()),
                        Piece::Token(tick.into()),
                        source(mark.span()),
                    ]);
                }
                _ => pieces.push(Piece::Token(tree.clone())),
            }
        }
        pieces
    }

    fn known(&self, name: &Ident, arguments: &Arguments) -> Option<Ty> {
        let name = name.to_string();
        let argument = arguments
            .iter()
            .find(|(parameter, _)| *parameter == name)
            .map(|(_, ty)| ty.clone());
        argument.or_else(|| self.named.get(&name).map(|&node| Ty::Node(node)))
    }

    /// Sees through the types that sugar also makes, so that cycles through them are found and
    /// visitors walk them.
    fn recognise(&self, pieces: &[Piece]) -> Ty {
        let options = &self.language.options;
        let written = Ty::Written(pieces.into());
        match pieces {
            [Piece::Known(known)] => known.clone(),
            [Piece::Group(Delimiter::Parenthesis, _, inner)]
                if !inner.last().is_some_and(|last| is_mark(last, ',')) =>
            {
                Ty::tuple(
                    split_at_commas(inner)
                        .into_iter()
                        .map(|member| self.recognise(member))
                        .collect(),
                )
            }
            [
                Piece::Token(TokenTree::Ident(name)),
                open,
                inner @ ..,
                close,
            ] if is_mark(open, '<') && is_mark(close, '>') && split_at_commas(inner).len() == 1 => {
                match name.to_string().as_str() {
                    "Option" => Ty::Option(self.recognise(inner).into()),
                    "Vec" if options.arena.is_none() => Ty::List(self.recognise(inner).into()),
                    "Spanned" => Ty::Spanned(self.recognise(inner).into()),
                    "Child" if options.arena.is_none() => match self.recognise(inner) {
                        Ty::Node(node) => Ty::WrittenChild(node),
                        _ => written,
                    },
                    _ => written,
                }
            }
            [and, _, Piece::Token(lifetime), target]
                if is_mark(and, '&') && lifetime.to_string() == "src" =>
            {
                let is_named = |piece: &Piece, name| matches!(piece, Piece::Token(TokenTree::Ident(found)) if found == name);
                match target {
                    Piece::Group(Delimiter::Bracket, _, item)
                        if !item.iter().any(|piece| is_mark(piece, ';')) =>
                    {
                        match (options.bytes, options.arena, &item[..]) {
                            (Some(_), _, [byte]) if is_named(byte, "u8") => Ty::Text,
                            (_, Some(_), _) => Ty::List(self.recognise(item).into()),
                            _ => written,
                        }
                    }
                    _ if is_named(target, "str") && options.bytes.is_none() => Ty::Text,
                    _ => written,
                }
            }
            _ => written,
        }
    }
}

fn source(span: Span) -> Piece {
    Piece::Token(Ident::new("src", span).into())
}

fn is_mark(piece: &Piece, mark: char) -> bool {
    matches!(piece, Piece::Token(TokenTree::Punct(found)) if found.as_char() == mark)
}

fn split_at_commas(pieces: &[Piece]) -> Vec<&[Piece]> {
    let (mut depth, mut after_minus) = (0, false);
    let is_separator = |piece: &Piece| {
        depth += i32::from(is_mark(piece, '<')) - i32::from(is_mark(piece, '>') && !after_minus);
        after_minus = is_mark(piece, '-');
        depth == 0 && is_mark(piece, ',')
    };
    pieces
        .split(is_separator)
        .filter(|member| !member.is_empty())
        .collect()
}
