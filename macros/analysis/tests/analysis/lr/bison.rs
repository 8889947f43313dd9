//! States and conflicts against GNU Bison's.

use super::random::look_alikes;
use super::{build, counts};
use sentential_analysis::lr::Class;
use sentential_analysis::{Sets, Symbol, TerminalId};
use sentential_test_support::{Named, Shape, random_grammar, seeds};
use std::process::Command;
use std::{fs, path::Path};

#[test]
#[ignore = "needs bison"]
fn agrees_with_bison() {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("bison");
    fs::create_dir_all(&folder).unwrap();
    for seed in seeds(200) {
        let precedence = seed % 2 == 1;
        let shape = Shape {
            nonterminals: 5,
            terminals: 4,
            precedence,
            useless: seed % 5 == 0,
            ..Shape::default()
        };
        let named = if seed % 3 == 0 {
            look_alikes(seed, precedence)
        } else {
            random_grammar(seed, shape)
        };
        if !Sets::new(&named.grammar).productive(named.grammar.entries()[0].nonterminal) {
            continue;
        }
        for (kind, class) in [("lalr", Class::Lalr), ("canonical-lr", Class::Canonical)] {
            // Given useless rules, the canonical mode of bison 3.8.2 can lose lookaheads, and so
            // sentences.
            fs::write(
                folder.join("grammar.y"),
                yacc_text(&named, class == Class::Lalr),
            )
            .unwrap();
            assert_eq!(
                counts(&build(&named, class)),
                bison_counts(&folder, kind),
                "{kind}: {}",
                named.text
            );
        }
    }
}

fn yacc_text(named: &Named, with_useless: bool) -> String {
    let (grammar, sets) = (&named.grammar, Sets::new(&named.grammar));
    let mut text = String::from("%no-default-prec\n");
    let level = |terminal: TerminalId| {
        grammar
            .precedence(terminal)
            .map(|precedence| precedence.level)
    };
    for terminal in grammar.terminal_ids().skip(1) {
        text += &format!("%token t{}\n", terminal.0);
    }
    for declaration in named
        .text
        .split(';')
        .filter(|statement| !statement.contains("::="))
    {
        if let Some((keyword, names)) = declaration.trim().split_once(' ') {
            let tokens: String = named
                .tokens(names)
                .iter()
                .map(|terminal| format!(" t{}", terminal.0))
                .collect();
            text += &format!("%{keyword}{tokens}\n");
        }
    }
    text += "%start n0\n%%\n";
    for production in &grammar.productions()[..grammar.entries()[0].production.index()] {
        if !(with_useless || sets.reachable(production.lhs) && sets.all_productive(&production.rhs))
        {
            continue;
        }
        text += &format!("n{}:", production.lhs.0);
        for symbol in &production.rhs {
            text += &match symbol {
                Symbol::Terminal(terminal) => format!(" t{}", terminal.0),
                Symbol::Nonterminal(nonterminal) => format!(" n{}", nonterminal.0),
            };
        }
        let peer = grammar
            .terminal_ids()
            .find(|&id| level(id).is_some() && level(id) == production.precedence);
        text += &peer.map_or(";\n".into(), |terminal| {
            format!(" %prec t{};\n", terminal.0)
        });
    }
    text
}

fn bison_counts(folder: &Path, kind: &str) -> [usize; 3] {
    let options = [
        "-Wnone",
        "-v",
        "-Dlr.keep-unreachable-state",
        &format!("-Dlr.type={kind}"),
        "grammar.y",
    ];
    let status = Command::new("bison")
        .args(options)
        .env("LC_ALL", "C")
        .current_dir(folder)
        .status();
    assert!(status.expect("bison is installed").success());
    let mut counts = [0; 3];
    let report = fs::read_to_string(folder.join("grammar.output")).unwrap();
    for line in report.lines().filter(|line| line.starts_with("State ")) {
        let Some((_, conflicts)) = line.split_once("conflicts: ") else {
            counts[0] += 1;
            continue;
        };
        for (number, kind) in conflicts
            .split(", ")
            .filter_map(|part| part.split_once(' '))
        {
            counts[if kind == "shift/reduce" { 1 } else { 2 }] += number.parse::<usize>().unwrap();
        }
    }
    counts
}
