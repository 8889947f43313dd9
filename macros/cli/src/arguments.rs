//! The command line.

use clap::{Args, ColorChoice, Parser, Subcommand};
use sentential_compiler::language::ParserKind;
use sentential_compiler::syntax::{self, Configuration};
use std::path::PathBuf;

const EXAMPLES: &str = "\
Examples:
  cargo sentential check src/calc.rs
  cargo sentential fix src/calc.rs
  cargo sentential sets --k 2 expr.bnf
  cargo sentential table --parser slr expr.bnf
  cargo sentential rewrite --left-recursion --left-factor expr.bnf
  echo '1 + 2' | cargo sentential trace src/calc.rs -
  cargo sentential report src/parsers.rs --grammar calc -o calc.html
  cargo sentential import gram.y > gram.bnf

Exit status: 0 fine, 1 the grammar or the input has errors, 2 wrong use.";

/// Reads the arguments, or exits with help or an error.
pub fn read() -> CommandLine {
    let mut arguments: Vec<_> = std::env::args_os().collect();

    // Cargo passes on the name of its subcommand.
    if arguments.get(1).is_some_and(|first| first == "sentential") {
        arguments.remove(1);
    }
    CommandLine::parse_from(arguments)
}

/// Check a grammar, see its sets, tables and conflicts, and run it without compiling
#[derive(Parser)]
#[command(name = "cargo-sentential", bin_name = "cargo sentential", version, after_help = EXAMPLES)]
pub struct CommandLine {
    #[command(subcommand)]
    pub command: Command,
    /// When to use colour
    #[arg(long, global = true, value_name = "WHEN", default_value = "auto")]
    #[arg(env = "CARGO_TERM_COLOR", hide_env_values = true)]
    pub color: ColorChoice,
}

#[derive(Subcommand)]
pub enum Command {
    /// Show the macro's errors and warnings
    #[command(after_help = "Example:\n  cargo sentential check --json --parser lalr src/calc.rs")]
    Check {
        #[command(flatten)]
        grammar: GrammarChoice,
        /// Print JSON, with the counts of states and conflicts
        #[arg(long)]
        json: bool,
    },
    /// Apply the checked fixes of the errors and warnings to the file
    #[command(after_help = "Example:\n  cargo sentential fix --diff src/calc.rs")]
    Fix(FixRequest),
    /// Print the generated module, for a crate that depends on `sentential-runtime` alone
    #[command(after_help = "Example:\n  cargo sentential expand calc.bnf > src/calc.rs")]
    Expand {
        /// A Rust file, a .bnf file with the macro's body, or `-` for such a body
        file: PathBuf,
        /// Which of the file's grammars, by the name of its module
        #[arg(long, value_name = "NAME")]
        grammar: Option<String>,
        /// Print nothing, and fail if this file is not what would be printed
        #[arg(long, value_name = "OUT")]
        check: Option<PathBuf>,
    },
    /// Show nullable, productive, reachable, FIRST, FOLLOW and predict
    #[command(after_help = "Example:\n  cargo sentential sets --k 2 expr.bnf")]
    Sets {
        #[command(flatten)]
        grammar: GrammarChoice,
        /// Tokens of lookahead, from 1 to 4
        #[arg(long, short, value_name = "N", default_value_t = 1)]
        #[arg(value_parser = clap::value_parser!(u8).range(1..=4))]
        k: u8,
        /// Print JSON
        #[arg(long)]
        json: bool,
    },
    /// List the classes that the grammar is in, and why it is not in the others
    #[command(after_help = "Example:\n  cargo sentential classify expr.bnf")]
    Classify {
        #[command(flatten)]
        grammar: GrammarChoice,
    },
    /// Show the LL table, or the item sets with ACTION and GOTO
    #[command(after_help = "Example:\n  \
            cargo sentential table --parser slr --dot expr.bnf | dot -Tsvg > states.svg")]
    Table {
        #[command(flatten)]
        grammar: GrammarChoice,
        /// Print the LR automaton for Graphviz
        #[arg(long)]
        dot: bool,
    },
    /// Print another grammar for the same language, without types or actions
    #[command(after_help = "Example:\n  \
            cargo sentential rewrite --left-recursion --left-factor expr.bnf > ll.bnf")]
    Rewrite {
        #[command(flatten)]
        grammar: GrammarChoice,
        #[command(flatten)]
        steps: Steps,
    },
    /// Show the stack, input and action at each step of a parse
    #[command(after_help = "Example:\n  \
            echo '1 + 2' | cargo sentential trace --parser lalr src/calc.rs -")]
    Trace(ParseRequest),
    /// Show the parse tree and derivations of an input
    #[command(after_help = "Example:\n  cargo sentential tree src/calc.rs input.txt")]
    Tree {
        #[command(flatten)]
        request: ParseRequest,
        /// Print only the tree, for Graphviz
        #[arg(long)]
        dot: bool,
        /// Print the derivations even of a long input
        #[arg(long, conflicts_with = "dot")]
        derivations: bool,
    },
    /// Print random valid texts
    #[command(after_help = "Example:\n  \
            cargo sentential generate --count 5 --tokens 40 --seed 7 src/calc.rs")]
    Generate(GenerateRequest),
    /// Write one self-contained HTML page about the grammar
    #[command(after_help = "Example:\n  cargo sentential report src/calc.rs -o calc.html")]
    Report {
        #[command(flatten)]
        grammar: GrammarChoice,
        /// The page to write, or `-`
        #[arg(short, long, value_name = "FILE")]
        output: PathBuf,
    },
    /// Print a yacc or bison grammar as .bnf text with the same automaton
    #[command(after_help = "Example:\n  cargo sentential import gram.y > gram.bnf")]
    Import {
        /// A .y file, or `-`
        file: PathBuf,
        /// Leave the rules untyped, so that the macro derives a tree
        #[arg(long)]
        ast: bool,
    },
}

#[derive(Args)]
pub struct GrammarChoice {
    /// A Rust file, a .bnf file with the macro's body, or `-` for such a body
    pub file: PathBuf,
    /// Which of the file's grammars, by the name of its module
    #[arg(long, value_name = "NAME")]
    pub grammar: Option<String>,
    /// Use this in place of the grammar's `#[parser(…)]`, as in 'll(2), strong'
    #[arg(long, value_parser = parser_kind)]
    pub parser: Option<ParserKind>,
    #[command(flatten)]
    pub settings: Settings,
}

/// What decides the grammar's `#[cfg]` conditions.
#[derive(Args, Default)]
pub struct Settings {
    /// Turn on these features for `#[cfg]`, separated by commas
    #[arg(long, short = 'F', value_name = "LIST", value_delimiter = ',')]
    features: Vec<String>,
    /// Set this for `#[cfg]`, as rustc's option does
    #[arg(long, value_name = "NAME[=VALUE]")]
    cfg: Vec<String>,
}

impl Settings {
    /// This machine's configuration, with these added.
    pub fn configuration(&self) -> Configuration {
        let mut configuration = Configuration::default();
        for feature in self
            .features
            .iter()
            .flat_map(|list| list.split_whitespace())
        {
            configuration.set("feature", Some(feature));
        }

        for setting in &self.cfg {
            match setting.split_once('=') {
                Some((name, value)) => {
                    configuration.set(name.trim(), Some(value.trim().trim_matches('"')));
                }
                None => configuration.set(setting, None),
            }
        }
        configuration
    }
}

#[derive(Args)]
pub struct FixRequest {
    /// A Rust file, a .bnf file, or `-` to read a body and print it fixed
    pub file: PathBuf,
    /// Fix only this one of the file's grammars
    #[arg(long, value_name = "NAME")]
    pub grammar: Option<String>,
    /// Print the changes as a unified diff, and leave the file as it is
    #[arg(long)]
    pub diff: bool,
    #[command(flatten)]
    pub settings: Settings,
}

#[derive(Args, Clone, Copy, Default)]
pub struct Steps {
    /// Spell out sugar and templates; every other step does so too
    #[arg(long)]
    pub bnf: bool,
    /// Remove rules that are unproductive or unreachable
    #[arg(long)]
    pub reduce: bool,
    /// Move what follows a common prefix into a rule of its own
    #[arg(long)]
    pub left_factor: bool,
    /// Remove left recursion, direct or not
    #[arg(long)]
    pub left_recursion: bool,
}

#[derive(Args)]
pub struct ParseRequest {
    #[command(flatten)]
    pub grammar: GrammarChoice,
    /// A file to parse, or `-` for standard input
    pub input: PathBuf,
    /// The entry rule to start from, in place of the first
    #[arg(long, value_name = "RULE")]
    pub entry: Option<String>,
}

#[derive(Args)]
pub struct GenerateRequest {
    #[command(flatten)]
    pub grammar: GrammarChoice,
    /// How many texts
    #[arg(long, short = 'n', value_name = "N", default_value_t = 10)]
    pub count: u64,
    /// About how many tokens in each
    #[arg(long, value_name = "N", default_value_t = 20)]
    pub tokens: usize,
    /// The seed of the first text; equal seeds give equal texts
    #[arg(long, value_name = "N", default_value_t = 0)]
    pub seed: u64,
    /// The entry rule to start from, in place of the first
    #[arg(long, value_name = "RULE")]
    pub entry: Option<String>,
}

fn parser_kind(text: &str) -> Result<ParserKind, String> {
    if text == "default" {
        return Ok(ParserKind::Default);
    }

    let tokens = text
        .to_lowercase()
        .parse()
        .map_err(|_| "a bracket or a quote is not closed")?;
    syntax::parser_kind(tokens).map_err(|diagnostic| diagnostic.message())
}
