//! Extra arguments, generics, imports and `#[crate]`.

use super::*;
use std::collections::HashMap;

suite!(arguments_reach_actions_at_any_depth {
    #[max_depth(2000)]
    mod g(env: &mut HashMap<String, i64>, scale: i64, seen: Vec<i64>, note: &mut dyn FnMut(&str));
    use std::cmp::max;
    token N: i64 = r"[0-9]+" =>? { text!().parse::<i64>().map(|n| n * scale) };
    token NAME = r"[a-z]+";
    pub e: i64 ::= n:N => { seen.push(n); n + seen.len() as i64 }
                 | "(" name:NAME "=" v:e ")" => { note(name); *env.entry(name.into()).or_default() += 1; max(v, 0) };
} {
    let (mut env, mut notes) = (HashMap::new(), 0);
    let input = format!("{}4{}", "(a=".repeat(2000), ")".repeat(2000));
    assert_eq!(g::parse(&input, &mut env, 10, vec![7], &mut |_| notes += 1).unwrap(), 42);
    assert_eq!((env["a"], notes), (2000, 2000));
});

trait Interner {
    type Id: std::fmt::Debug + Clone + PartialEq;

    fn intern(&mut self, text: &str) -> Self::Id;
}

impl Interner for Vec<String> {
    type Id = usize;

    fn intern(&mut self, text: &str) -> usize {
        self.push(text.to_owned());
        self.len()
    }
}

suite!(generics {
    #[derive(Debug)]
    mod g<'a, I: Interner>(arena: &'a bumpalo::Bump, names: &mut I);
    token WORD: &'a str = r"[a-z]+" => { arena.alloc_str(text!()) };
    pub s: (Words, Vec<I::Id>) ::= words name*;
    words ::= WORD words? ";";
    name: I::Id ::= r"[A-Z]+" => { names.intern(text!()) };
} {
    let (arena, mut names) = (bumpalo::Bump::new(), Vec::new());
    // The tree borrows from the arena, and outlives the input.
    let tree = g::parse(&String::from("a b ; ; X Y"), &arena, &mut names);
    assert_eq!(show(tree), r#"(Words("a", Some(Words("b", None))), [1, 2])"#);
});

mod facade {
    pub use sentential as parsing;
}

suite!(a_renamed_runtime [auto] {
    #[crate = crate::header::facade::parsing]
    mod g;
    pub s ::= "a" s?;
} {
    assert_eq!(show(g::parse("a a")), "S(Some(S(None)))");
});

#[test]
fn a_runtime_that_another_macro_names() {
    macro_rules! through {
        ($path:path) => {
            sentential::grammar! { #[crate = $path] mod passed; s ::= "a"; }
            sentential::grammar! { #[crate = $crate::header::facade::parsing] mod own; s ::= "b"; }
        };
    }
    through!(::sentential);
    assert!(passed::parse("a").is_ok() && own::parse("b").is_ok());
}

#[deny(deprecated)]
mod quiet {
    crate::suite!(allowed_warnings_and_ordered_trees [auto] {
        #[allow(deprecated)]
        #[derive(PartialEq, Eq, PartialOrd, Ord)]
        mod g;
        token UNUSED = "u";
        s ::= "a" @s?;
    } {
        assert!(g::parse("a").unwrap() < g::parse("a a").unwrap());
    });
}

macro_rules! list_of {
    ($name:ident, $ty:ty, $pattern:literal, $separator:expr, |$all:ident| $action:block) => {
        sentential::grammar! {
            mod $name;
            token ITEM: $ty = $pattern;
            pub list: $ty ::= $all:ITEM* % $separator => $action;
        }
    };
}

#[test]
fn fragments_of_another_macro() {
    list_of!(sum, u32, r"[0-9]+", "+", |all| { all.iter().sum() });
    assert_eq!(sum::parse("1 + 2 + 3").unwrap(), 6);
}
