//! Every feature under every back end.

fn until_tilde(_opening: &str, rest: &str) -> Option<usize> {
    rest.find('~').map(|at| at + 1)
}

/// A token from elsewhere.
#[derive(Clone, Copy, Debug)]
pub enum Token {
    /// A number.
    Number(u8),
    /// A minus sign.
    Minus,
}

macro_rules! under {
    ($name:ident: $($parser:tt)*) => {
        /// The grammars under one parser.
        pub mod $name {
            use super::{Token, until_tilde};

            sentential::grammar! {
                /// A derived tree with every option.
                #[parser($($parser)*)]
                #[spans]
                #[visitor]
                #[recover]
                pub mod tree;

                skip r"\s+" r"//[^\n]*";
                token NAME = r"[a-z_]+";
                token NUMBER: u32 = r"[0-9]+";
                token RAW = "~" with until_tilde;
                nonassoc "<";
                left "+" "-";
                left "(";

                /// A whole program.
                pub program ::= statement*;
                statement ::= name:NAME "=" value:expr ";" => Assign
                            | #[greedy] "if" expr "then" statement ("else" statement)? => If
                            | "{" ("!" | "?" NUMBER)+ "."* "}" => Block
                            | error ";" => Broken;
                pub expr ::= expr ("+" | "-" | "<") expr => Binary
                           | expr "(" @expr* %% "," ")" => Call
                           | NAME | NUMBER | RAW | "nil";
            }

            sentential::grammar! {
                /// Actions, with extra arguments.
                #[parser($($parser)*)]
                #[ignore_case]
                pub mod actions(total: &mut u32, limit: u32);

                token HEX: u32 = r"0x[0-9a-f]+" =>? { u32::from_str_radix(&text!()[2..], 16) };
                pub all: () ::= item* end;
                item: () ::= n:HEX =>? { if n > limit { Err("too large") } else { *total += n; Ok(()) } } | "(" all ")";
                end: () ::= "end" | ε;
            }

            sentential::grammar! {
                /// A value that only the entry yields, and an action that can fail at the end of its rule.
                #[parser($($parser)*)]
                pub mod outermost;

                pub outer: u16 ::= n:inner => { n.into() };
                inner: u8 ::= "(" inner ")" | r"[0-9]+" =>? { text!().parse() };
            }

            sentential::grammar! {
                /// Bytes, modes and an arena.
                #[parser($($parser)*)]
                #[arena]
                #[bytes]
                #[visitor]
                pub mod arena;

                #[push(text)] token "<";
                mode text { token TEXT = r"[^>]+"; #[pop] token ">"; }
                pub node ::= "<" TEXT ">" => Text | "[" node* "]" => List | "-" node => Negated;
            }

            sentential::grammar! {
                /// External tokens, whose patterns leave none out.
                #[parser($($parser)*)]
                pub mod external;

                tokens Token { NUMBER: u8 = Token::Number(_), "-" = Token::Minus }
                pub number: i32 ::= n:NUMBER => { n.into() } | "-" n:number => { -n };
            }
        }
    };
}

under!(ll: ll(2));
under!(table: ll, table);
under!(lalr: lalr);
under!(adaptive: adaptive);

sentential::grammar! {
    /// Nothing uses this one, and it has no values.
    mod unused;
    s: () ::= "a";
}

sentential::grammar! {
    /// Nothing uses this one either.
    mod unused_tree;
    s ::= name:r"[a-z]+" t;
    t ::= "1" | "2" t;
}

sentential::grammar! {
    /// The repetition leaves nothing for the token after it, so no code may follow the group.
    #[parser(peg)]
    mod dead_branch;
    s ::= (("e" "c"+) "c") | "d";
}
