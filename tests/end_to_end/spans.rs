//! `@x`, `span!()` and `#[spans]`.

use super::*;

suite!(from_the_first_real_token_to_the_last {
    mod g;
    token W = r"[a-z]+";
    pub s: Vec<std::ops::Range<usize>> ::= a:@"!"? b:@W* c:@inner k:@";" => {
        vec![a.span.range(), b.span.range(), c.span.range(), c.value.range(), k.span.range(), span!().range()]
    };
    inner: sentential::Span ::= "#"? "(" ")" "#"? => { span!() };
} {
    assert_eq!(g::parse(" ! a bc  ( ) ; ").unwrap(), [1..2, 3..7, 9..12, 9..12, 13..14, 1..14]);
    assert_eq!(g::parse("  #()#  ;").unwrap(), [0..0, 0..0, 2..6, 2..6, 8..9, 2..9]);
    assert_eq!(g::parse("\u{feff}! ();").unwrap(), [3..4, 4..4, 5..7, 5..7, 7..8, 3..8]);
});

suite!(inside_inlined_sugar {
    mod g;
    pub s: (usize, usize) ::= "x" a:@"a"? "a" "b" => { (a.span.start, a.span.end) };
} {
    assert_eq!(g::parse("x  a a b").unwrap(), (3, 4));
    assert_eq!(g::parse("x  a b").unwrap(), (1, 1));
});

suite!(on_every_generated_type {
    #[spans]
    mod g;
    left "+";
    pub line ::= e:e ";";
    e ::= e "+" e => Sum | "(" inner:e ")" => Group | "1" => One;
} {
    let line = g::parse(" 1 + (1) ;").unwrap();
    assert_eq!((line.span.range(), line.span().range(), line.e.span().range()), (1..10, 1..10, 1..8));
    let g::E::Sum(left, right, _) = line.e else { panic!("not a sum") };
    assert!(matches!(*left, g::E::One(span) if span.range() == (1..2)));
    assert!(matches!(&*right, g::E::Group { inner, span } if span.range() == (5..8) && inner.span().range() == (6..7)));
});
