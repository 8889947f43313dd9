//! Rules with parameters.

use super::*;

suite!(nested_and_recursive {
    mod g;
    token N: u8 = r"[0-9]+";
    token W = r"[a-z]+";
    list<T, Sep>: Vec<T> ::= x:T => { vec![x] } | mut all:list<T, Sep> Sep x:T => { all.push(x); all };
    parens<T>: T ::= "(" T ")";
    pair<K, V> ::= key:K "=" value:V;
    pub s ::= list<parens<list<N, ",">>, ";"> pair<W, N? "!">;
} {
    let tree = g::parse("(1, 2); (3) a = 4 !").unwrap();
    assert_eq!(tree.0, [vec![1, 2], vec![3]]);
    assert_eq!((tree.1.key, tree.1.value), ("a", Some(4)));
});

suite!(with_precedence {
    mod g;
    token N: i32 = r"[0-9]+";
    left "-";
    left "*";
    sum<Atom>: i32 ::= a:sum<Atom> "-" b:sum<Atom> => { a - b } | a:sum<Atom> "*" b:sum<Atom> => { a * b } | Atom;
    pub s: i32 ::= sum<N> | "#" sum<ones>;
    ones: i32 ::= n:"i"+ => { n.try_into().unwrap() };
} {
    assert_eq!(g::parse("9 - 2 * 3 - 1").unwrap(), 2);
    assert_eq!(g::parse("# iii * ii - i").unwrap(), 5);
});
