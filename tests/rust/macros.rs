//! Grammars that `macro_rules!` has written.

#[test]
fn an_expression_keeps_its_grouping() {
    macro_rules! doubled {
        ($e:expr) => {
            sentential::grammar! {
                mod g(n: i32);
                token CONVERTED: i32 = "c" => { $e * 2 };
                pub s: i32 ::= "plain" => { $e * 2 }
                             | "nested" => { [(0, $e * 2)][0].1 }
                             | "fallible" =>? { Ok($e * 2) }
                             | "argument" => { n - $e }
                             | "text" => { text!().len() as i32 - $e }
                             | CONVERTED;
            }
        };
    }
    doubled!(1 + 2);

    let inputs = ["plain", "nested", "fallible", "argument", "text", "c"];
    assert_eq!(
        inputs.map(|input| g::parse(input, 10).unwrap()),
        [6, 6, 6, 7, 1, 6]
    );
}

#[test]
fn every_kind_of_fragment_may_stand_beside_a_span() {
    macro_rules! grammar {
        ($ty:ty, $pattern:pat, $stmt:stmt, $item:item, $cast:expr, $range:expr, $size:expr) => {
            sentential::grammar! {
                mod g;
                pub s: (usize, [u8; $size * 2]) ::= "x" => {
                    let start = span!().start;
                    $stmt;
                    $item
                    let $pattern = (<$ty>::new().len(), 0) else { unreachable!() };
                    (start + $cast.pow(2) + $range.len(), [0; 6])
                };
            }
        };
    }
    grammar!(Vec<u8>, (0 | 1, _), let _ = 1 + 1, const _: u8 = 1 + 1;, 3_u8 as usize, 0..2, 1 + 2);

    assert_eq!(g::parse(" x").unwrap().0, 12);
}

#[test]
fn only_a_variable_is_a_use_of_an_argument() {
    macro_rules! added {
        ($name:ident, $e:expr) => {
            sentential::grammar! {
                mod $name(n: u32);
                pub s: u32 ::= "x" => { let k: u32 = $e; k + n }
                             | "y" => { format!("{n}{n}").parse().unwrap() };
            }
        };
    }
    added!(string, "unknown".len() as u32);
    added!(local, [2].map(|n| n * 3)[0]);

    assert_eq!(string::parse("x", 1).unwrap(), 8);
    assert_eq!(string::parse("y", 1).unwrap(), 11);
    assert_eq!(local::parse("x", 1).unwrap(), 7);
}
