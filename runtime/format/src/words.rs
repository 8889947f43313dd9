//! How values become words, and words values.

use core::marker::PhantomData;

/// How many cells of a row lie together.
pub const PAGE: u32 = 16;

/// A value that fits in one word.
pub trait Word: Copy {
    /// The value that [`Word::to_word`] turned into `word`.
    fn from_word(word: u32) -> Self;

    /// The value as it is stored.
    fn to_word(self) -> u32;
}

/// A value of a fixed number of words.
pub trait Record: Copy {
    /// How many.
    const WORDS: u32;

    /// The value at the start of `words`.
    fn read(words: &[[u8; 4]]) -> Self;

    /// Fills the start of `words`.
    fn write(self, words: &mut [u32]);
}

impl<T: Word> Record for T {
    const WORDS: u32 = 1;

    #[inline(always)]
    fn read(words: &[[u8; 4]]) -> Self {
        Self::from_word(u32::from_le_bytes(words[0]))
    }

    #[inline(always)]
    fn write(self, words: &mut [u32]) {
        words[0] = self.to_word();
    }
}

impl Word for u32 {
    #[inline(always)]
    fn from_word(word: u32) -> Self {
        word
    }

    #[inline(always)]
    fn to_word(self) -> u32 {
        self
    }
}

impl Word for bool {
    #[inline(always)]
    fn from_word(word: u32) -> Self {
        word != 0
    }

    #[inline(always)]
    fn to_word(self) -> u32 {
        self as u32
    }
}

/// Only for values that are never stored as 0, such as addresses and terminals other than the end.
impl<T: Word> Word for Option<T> {
    #[inline(always)]
    fn from_word(word: u32) -> Self {
        match word {
            0 => None,
            _ => Some(T::from_word(word)),
        }
    }

    #[inline(always)]
    fn to_word(self) -> u32 {
        match self {
            None => 0,
            Some(value) => value.to_word(),
        }
    }
}

/// Where a `T` lies in the records whose addresses are of type `At`. With it, a reader can take one
/// field and leave the others.
pub struct Field<At, T> {
    /// In words.
    pub offset: u32,
    types: PhantomData<(At, T)>,
}

impl<At, T> Field<At, T> {
    pub(crate) const fn at(offset: u32) -> Self {
        Self {
            offset,
            types: PhantomData,
        }
    }
}

/// Declares an address that knows the type of what lies there.
macro_rules! typed_address {
    ($(#[$doc:meta])* $name:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub struct $name<T>(pub u32, PhantomData<T>);

        impl<T: Copy> Word for $name<T> {
            #[inline(always)]
            fn from_word(word: u32) -> Self {
                Self(word, PhantomData)
            }

            #[inline(always)]
            fn to_word(self) -> u32 {
                self.0
            }
        }
    };
}

typed_address! {
    /// The address of a list of `T`.
    ListAddress
}
typed_address! {
    /// The address of a row, which has a `T` for each id.
    RowAddress
}

/// Declares a number with a type of its own.
macro_rules! id {
    ($(#[$doc:meta])* $name:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub struct $name(pub u32);

        impl $crate::Word for $name {
            #[inline(always)]
            fn from_word(word: u32) -> Self {
                Self(word)
            }

            #[inline(always)]
            fn to_word(self) -> u32 {
                self.0
            }
        }
    };
}
pub(crate) use id;

id! {
    /// The address of some bytes.
    TextAddress
}

/// Declares a [`Record`], for the writer and the reader at once.
///
/// With `at Type`, each field also gets a [`Field`] of the same name, to read it from an address of
/// that type. With `after Head`, the record lies behind a `Head`, whose address it shares.
macro_rules! record {
    (
        $(#[$doc:meta])*
        $name:ident { $($(#[$field_doc:meta])* $field:ident: $ty:ty,)* }
    ) => {
        $(#[$doc])*
        #[derive(Clone, Copy)]
        pub struct $name { $($(#[$field_doc])* pub $field: $ty,)* }

        const _: () = {
            #[allow(non_camel_case_types)]
            enum Offset { $($field,)* }

            impl $crate::Record for $name {
                const WORDS: u32 = [$(Offset::$field),*].len() as u32;

                #[inline(always)]
                fn read(words: &[[u8; 4]]) -> Self {
                    Self {$(
                        $field: $crate::Word::from_word(
                            u32::from_le_bytes(words[Offset::$field as usize]),
                        ),
                    )*}
                }

                #[inline]
                fn write(self, words: &mut [u32]) {
                    $(words[Offset::$field as usize] = $crate::Word::to_word(self.$field);)*
                }
            }
        };
    };
    (
        $(#[$doc:meta])*
        $name:ident at $at:ident $(after $head:ident)? {
            $($(#[$field_doc:meta])* $field:ident: $ty:ty,)*
        }
    ) => {
        $crate::words::record! { $(#[$doc])* $name { $($(#[$field_doc])* $field: $ty,)* } }

        #[allow(non_camel_case_types, non_upper_case_globals)]
        const _: () = {
            const START: &[u32] = &[$(<$head as $crate::Record>::WORDS,)? 0];
            enum Offset { $($field,)* }

            impl $name {$(
                $(#[$field_doc])*
                pub const $field: $crate::Field<$at, $ty> =
                    $crate::Field::at(START[0] + Offset::$field as u32);
            )*}
        };
    };
}
pub(crate) use record;
