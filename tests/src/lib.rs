//! What the test programs share.

/// Compiles one grammar under several parsers, and makes a test of the same checks for each.
///
/// The grammar starts at its options and `mod` line. A parser is `auto`, `ll`, `ll2`, `table`,
/// `slr`, `lalr`, `lr1`, `lr2`, `star`, `canonical`, `adaptive` or `peg`. With no list, they are `ll`,
/// `table` and `lalr`: one for each back end.
#[macro_export]
macro_rules! suite {
    ($name:ident { $($grammar:tt)* } $checks:block) => {
        $crate::suite!($name [ll, table, lalr] { $($grammar)* } $checks);
    };
    ($name:ident [$($parser:ident),*] $grammar:tt $checks:block) => {
        mod $name {
            #[allow(unused_imports)]
            use super::*;
            $(
                #[test]
                fn $parser() {
                    $crate::grammar_under!($parser $grammar);
                    $checks
                }
            )*
        }
    };
}

/// `grammar!` under one of the parsers that [`suite!`] names.
#[macro_export]
macro_rules! grammar_under {
    (auto { $($grammar:tt)* }) => { sentential::grammar! { $($grammar)* } };
    (ll2 $grammar:tt) => { $crate::grammar_under!((ll(2)) $grammar); };
    (table $grammar:tt) => { $crate::grammar_under!((ll, table) $grammar); };
    (lr1 $grammar:tt) => { $crate::grammar_under!((lr(1)) $grammar); };
    (lr2 $grammar:tt) => { $crate::grammar_under!((lr(2)) $grammar); };
    (star $grammar:tt) => { $crate::grammar_under!((lr(*)) $grammar); };
    (canonical $grammar:tt) => { $crate::grammar_under!((lr(1), canonical) $grammar); };
    ($parser:ident $grammar:tt) => { $crate::grammar_under!(($parser) $grammar); };
    ($parser:tt { $($grammar:tt)* }) => { sentential::grammar! { #[parser $parser] $($grammar)* } };
}

/// Makes a doc test of every Rust block in the manual.
macro_rules! manual {
    ($($page:ident: $path:literal,)*) => { $(
        #[cfg(doctest)]
        #[doc = include_str!(concat!("../../", $path))]
        mod $page {}
    )* };
}

manual! {
    readme: "README.md",
    conflicts: "docs/conflicts.md",
    errors: "docs/errors.md",
    misreadings: "docs/misreadings.md",
    notation: "docs/notation.md",
    parsers: "docs/parsers.md",
    state: "docs/state.md",
    rust: "docs/rust.md",
    tokens: "docs/tokens.md",
    tutorial: "docs/tutorial.md",
}
