//! The generated scanners against the tables.
//!
//! The test writes one program that holds a fused lexer for each token set, with random decisions
//! and inputs, and builds it with `rustc`. `compiled/check.rs` does the comparing.

use crate::cases::{COMMENT, NUMBER, STRING};
use crate::random;
use proc_macro2::{Literal, TokenStream};
use quote::{format_ident, quote};
use sentential_analysis::TerminalId;
use sentential_compiler::emit::scan::Scanner;
use sentential_compiler::language::LexerSpec;
use sentential_compiler::lexer::Lexer;
use sentential_test_support::{Random, run_program, seeds};

/// Whether the input is bytes, the rules, and an input to try beside the random ones.
const CHOSEN: &[(bool, &[&str], &str)] = &[
    (
        false,
        &[STRING, NUMBER, "l:true", "l:null", "l:,"],
        "\"é\\u00e9\\n and more than a block\", -0.5e+1,1.e nul \"\\u1\"",
    ),
    (
        false,
        &["l:/", "l:*", "l:/=", COMMENT, "skip r://.*", r"skip r:\s+"],
        "/ /**/\u{A0}/= /* * / **/ // é\n/*/",
    ),
    (
        false,
        &[
            r"r:\p{XID_Start}\p{XID_Continue}*",
            "nocase l:transaction",
            "l:é",
            "l:if",
            "l:→",
        ],
        "TRANSACTION ifé é→if",
    ),
    (
        true,
        &[
            r"r:[\p{Greek}\p{Han}\p{Latin}]+",
            "l:if",
            r"r:(?-u:\xFF+|'[^']*')",
        ],
        "if ifα 'é'",
    ),
    (
        false,
        &[
            "l:[",
            r"with=0 r:\[=*\[",
            "skip with=0 l:-",
            "skip l: ",
            "l:=",
        ],
        "[=[ ]] ]=] [= -[[- [[",
    ),
    (
        false,
        &[
            "l:k",
            "r:k+z",
            "r:x(ab|ba|a*c)*y",
            "r:(p(qr)*|q(rq)*r)(qr)*s",
        ],
        "kkz kk xabbaacy pqrs qrqrs",
    ),
    (
        false,
        &["push=1 l:<", "r:[a-z]+", "mode=1 r:[^>]+", "mode=1 pop l:>"],
        "a <b c> d",
    ),
    (
        false,
        &[
            "skip push=1 l:(*",
            "pop l:)",
            "push=0 l:(",
            "r:[a-z]+",
            "skip l: ",
            "skip pop l:]",
            "skip mode=1 push=1 l:(*",
            "skip mode=1 pop l:*)",
            "skip mode=1 r:[a-z ]+",
            "mode=1 l:!",
        ],
        "a (* b (* c ! *) *) (d) ) (] ] (* e",
    ),
];

#[test]
fn fused_lexers_equal_the_tables() {
    let mut modules = Vec::new();
    for (index, &(bytes, rules, input)) in CHOSEN.iter().enumerate() {
        let spec = crate::spec(bytes, rules);
        modules.push((
            format_ident!("chosen_{index}"),
            module(&spec, &crate::build(&spec), input, &mut Random(0)),
        ));
    }
    for seed in seeds(30) {
        let mut random = Random(seed);
        let (spec, lexer) = random::lexer(&mut random);
        modules.push((
            format_ident!("seed_{seed}"),
            module(&spec, &lexer, "", &mut random),
        ));
    }
    let (names, modules): (Vec<_>, Vec<_>) = modules.into_iter().unzip();
    let check = format!(
        "{}/tests/lexer/compiled/check.rs",
        env!("CARGO_MANIFEST_DIR")
    );
    let program = quote! {
        #![allow(warnings)]
        #[path = #check] mod check;
        use sentential::__private as runtime;
        #(mod #names { #modules })*
        fn main() { #(#names::main();)* }
    };
    run_program(
        env!("CARGO_TARGET_TMPDIR"),
        "fused",
        &program.to_string(),
        &[],
    );
}

fn module(spec: &LexerSpec, lexer: &Lexer, input: &str, random: &mut Random) -> TokenStream {
    let scanners = spec
        .rules
        .iter()
        .any(|rule| rule.scanner.is_some())
        .then(|| quote!(crate::check::mirrored));
    let scanner = Scanner::new(lexer, &quote!(crate::runtime), scanners.as_slice());
    let (cursor, terminals) = (
        quote!((*cursor)),
        (0..=spec.rules.len()).map(TerminalId::new),
    );
    let takes = terminals
        .clone()
        .map(|terminal| scanner.take(&cursor, terminal));
    let decisions = [2, 3, 6].map(|count| {
        // The last arm stands for the terminals in no set.
        let arm_of: Vec<usize> = terminals.clone().map(|_| random.below(count + 1)).collect();
        let set = |arm| {
            terminals
                .clone()
                .filter(|terminal| arm_of[terminal.index()] == arm)
                .collect()
        };
        let select = scanner.select(
            &cursor,
            &(0..count)
                .map(|arm| (set(arm), quote!(#arm)))
                .collect::<Vec<_>>(),
            &|_| false,
        );
        let arms = arm_of.iter().map(|&arm| {
            if arm == count {
                quote!(None)
            } else {
                quote!(Some(#arm))
            }
        });
        quote!((|cursor| #select, &[#(#arms),*]))
    });
    let mut inputs = random::inputs(random, spec, lexer, 150);
    inputs.extend((0..=input.len()).filter_map(|end| Some(input.get(..end)?.into())));
    let inputs = inputs.iter().map(|input| Literal::byte_string(input));
    let input = if spec.bytes {
        quote!(input)
    } else {
        quote!(str::from_utf8(input).unwrap())
    };
    let (items, new_cursor) = (scanner.items(), scanner.new_cursor(&input));
    quote! {
        #items
        pub fn main() {
            let inputs: &[&[u8]] = &[#(#inputs),*];
            for &input in inputs {
                let lexer = crate::check::Fused::<__Cursor> { takes: &[#(|cursor| #takes),*], decisions: &[#(#decisions),*] };
                lexer.check(module_path!(), &__LEXICON, input, #new_cursor);
            }
        }
    }
}
