//! Typed indices into dense tables.

/// Defines a typed index.
#[macro_export]
macro_rules! id {
    ($(#[$attribute:meta])* $name:ident) => {
        $(#[$attribute])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name(pub u32);

        impl $name {
            /// The id of the table entry at `index`.
            #[inline(always)]
            pub const fn new(index: usize) -> Self {
                Self(index as u32)
            }

            /// The position in its table.
            #[inline(always)]
            pub const fn index(self) -> usize {
                self.0 as usize
            }
        }
    };
}

id! {
    /// A kind of token.
    TerminalId
}
id! {
    /// A kind of phrase.
    NonterminalId
}
id! {
    /// A production. Those of one nonterminal are numbered in order of preference.
    ProductionId
}

impl TerminalId {
    /// The end of the input.
    pub const END: Self = Self(0);
}
