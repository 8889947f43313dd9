//! Types, as far as the grammar knows them.

use proc_macro2::{Delimiter, Span, TokenTree};
use sentential_analysis::id;
use std::rc::Rc;

id! {
    /// A generated struct or enum.
    NodeId
}

/// The type of a value.
#[derive(Clone, Debug)]
pub enum Ty {
    /// No value.
    Unit,
    /// A piece of the input.
    Text,
    /// A copy of a piece of the input. Only fields have it, under `#[owned]`.
    OwnedText,
    /// Whether something without a value was there.
    Bool,
    /// How often something without a value was there.
    Count,
    /// A generated type.
    Node(NodeId),
    /// A generated type behind the pointer that breaks its cycle. Only fields have it.
    Child(NodeId),
    /// A `Child` that the author wrote, whose value an action has already put behind its pointer.
    WrittenChild(NodeId),
    /// `Option<T>`.
    Option(Rc<Ty>),
    /// `Vec<T>`, or a slice in an arena.
    List(Rc<Ty>),
    /// `Spanned<T>`.
    Spanned(Rc<Ty>),
    /// Two or more values.
    Tuple(Rc<[Ty]>),
    /// The author's own.
    Written(Rc<[Piece]>),
    /// Hidden by a mistake that has been reported.
    Unknown,
}

/// A part of a type that the author wrote.
#[derive(Clone, Debug)]
pub enum Piece {
    /// Anything but a group.
    Token(TokenTree),
    /// Brackets and what is in them.
    Group(Delimiter, Span, Vec<Piece>),
    /// A generated type, or what a template's parameter stands for.
    Known(Ty),
}

impl Ty {
    /// No value, the one value, or a tuple.
    pub(super) fn tuple(mut members: Vec<Self>) -> Self {
        if members.len() > 1 {
            Self::Tuple(members.into())
        } else {
            members.pop().unwrap_or(Self::Unit)
        }
    }

    pub(super) fn tuple_length(&self) -> Option<usize> {
        if let Self::Tuple(members) = self {
            Some(members.len())
        } else {
            None
        }
    }

    /// The same with its text owned, as far as sugar has made it. A type of the author's stays.
    pub(super) fn owned(&self) -> Self {
        match self {
            Self::Text => Self::OwnedText,
            Self::Option(inner) => Self::Option(inner.owned().into()),
            Self::List(item) => Self::List(item.owned().into()),
            Self::Spanned(inner) => Self::Spanned(inner.owned().into()),
            Self::Tuple(members) => Self::Tuple(members.iter().map(Self::owned).collect()),
            other => other.clone(),
        }
    }

    /// The same with its text owned wherever `wanted` has a `String` or a `Vec<u8>` in its place.
    pub fn owned_like(&self, wanted: &Self) -> Self {
        let is_named = |ty: &Self, name| match ty {
            Self::Written(pieces) => pieces.len() == 1 && pieces[0].is_word(name),
            _ => false,
        };
        match (self, wanted) {
            (Self::Text, Self::List(item)) if is_named(item, "u8") => Self::OwnedText,
            (Self::Text, _) if is_named(wanted, "String") => Self::OwnedText,
            (Self::Option(ours), Self::Option(theirs)) => {
                Self::Option(ours.owned_like(theirs).into())
            }
            (Self::List(ours), Self::List(theirs)) => Self::List(ours.owned_like(theirs).into()),
            (Self::Spanned(ours), Self::Spanned(theirs)) => {
                Self::Spanned(ours.owned_like(theirs).into())
            }
            (Self::Tuple(ours), Self::Tuple(theirs)) if ours.len() == theirs.len() => {
                let pairs = ours.iter().zip(theirs.iter());
                Self::Tuple(
                    pairs
                        .map(|(ours, theirs)| ours.owned_like(theirs))
                        .collect(),
                )
            }
            _ => self.clone(),
        }
    }

    /// The generated type that this is, directly or behind a `Child`.
    pub fn node(&self) -> Option<NodeId> {
        match *self {
            Self::Node(node) | Self::Child(node) | Self::WrittenChild(node) => Some(node),
            _ => None,
        }
    }

    /// Whether a mistake hides any part of it.
    pub fn is_unknown(&self) -> bool {
        self.contains(&|inner| matches!(inner, Self::Unknown))
    }

    /// Whether it, or any type that it is known to be made of, passes `test`.
    pub fn contains(&self, test: &dyn Fn(&Self) -> bool) -> bool {
        let mut found = false;
        self.walk(&mut |inner| found |= test(inner));
        found
    }

    /// Whether the two are spelled alike. Rust may know of more types that are equal.
    pub(super) fn same_as(&self, other: &Self) -> bool {
        self.key() == other.key()
    }

    /// A text that is equal only for equal types.
    pub fn key(&self) -> String {
        match self {
            Self::Unit => "()".to_owned(),
            Self::Text => "#text".to_owned(),
            Self::OwnedText => "#owned".to_owned(),
            Self::Bool => "bool".to_owned(),
            Self::Count => "usize".to_owned(),
            Self::Unknown => "#unknown".to_owned(),
            Self::Node(node) => format!("#{}", node.0),
            Self::Child(node) | Self::WrittenChild(node) => format!("#child{}", node.0),
            Self::Option(inner) => format!("#option({})", inner.key()),
            Self::List(inner) => format!("#list({})", inner.key()),
            Self::Spanned(inner) => format!("#spanned({})", inner.key()),
            Self::Tuple(members) => {
                let keys: Vec<_> = members.iter().map(Self::key).collect();
                format!("({})", keys.join(","))
            }
            Self::Written(pieces) => pieces_key(pieces),
        }
    }

    /// Visits this type and all that it is known to be made of.
    pub fn walk(&self, visit: &mut dyn FnMut(&Self)) {
        visit(self);
        match self {
            Self::Option(inner) | Self::List(inner) | Self::Spanned(inner) => inner.walk(visit),
            Self::Tuple(members) => members.iter().for_each(|member| member.walk(visit)),
            Self::Written(pieces) => Piece::walk_all(pieces, &mut |piece| {
                if let Piece::Known(inner) = piece {
                    inner.walk(visit);
                }
            }),
            _ => {}
        }
    }
}

impl Piece {
    /// Whether it is this character of punctuation.
    pub fn is_mark(&self, mark: char) -> bool {
        matches!(self, Self::Token(TokenTree::Punct(found)) if found.as_char() == mark)
    }

    /// Whether it is this identifier.
    pub fn is_word(&self, word: &str) -> bool {
        matches!(self, Self::Token(TokenTree::Ident(found)) if found == word)
    }

    /// Visits each piece, those inside brackets too.
    pub(super) fn walk_all(pieces: &[Self], visit: &mut dyn FnMut(&Self)) {
        for piece in pieces {
            visit(piece);
            if let Self::Group(_, _, inner) = piece {
                Self::walk_all(inner, visit);
            }
        }
    }
}

fn pieces_key(pieces: &[Piece]) -> String {
    let key = |piece: &Piece| match piece {
        Piece::Token(token) => token.to_string(),
        Piece::Group(delimiter, _, inner) => format!("{delimiter:?}({})", pieces_key(inner)),
        Piece::Known(ty) => ty.key(),
    };
    pieces.iter().map(key).collect::<Vec<_>>().join(" ")
}
