//! Writes copies of the Lua example's grammar, each with an addition that no Lua file uses.

use std::fmt::Write;
use std::path::Path;

const EXAMPLE: &str = "../../../examples/lua/grammar.rs";

/// Two statements that no fixed number of tokens tells apart.
const UNDECIDED: &str = r#"| "zq" shout "!" => Shout | "zq" ask "?" => Ask"#;
const UNDECIDED_RULES: &str = r#"
    shout: () ::= "(" shout ")" | NAME;
    ask: () ::= "(" ask ")" | NAME;"#;

const MODE: &str = r#"
    #[push(quoted)] token "`";
    mode quoted {
        token QUOTED = r"[a-z ]+";
        #[pop] token "`";
    }"#;

struct Variant<'a> {
    name: &'a str,
    parser: &'a str,
    /// More alternatives of `statement`.
    statements: &'a str,
    declarations: &'a str,
}

impl Variant<'_> {
    fn grammar(&self, original: &str) -> String {
        let header = format!("#[parser({})] pub mod lua;", self.parser);
        let statements = format!("\";\" => Empty {}", self.statements);
        let declarations = format!("{} left \"or\";", self.declarations);

        // `include!` takes no inner doc comments.
        let mut text = original.replace("//!", "//").replace("#[visitor]", "");
        for (old, new) in [
            ("pub mod lua;", header),
            ("\";\" => Empty", statements),
            ("left \"or\";", declarations),
        ] {
            assert!(text.contains(old), "the example has {old}");
            text = text.replace(old, &new);
        }
        text
    }
}

fn main() {
    println!("cargo::rerun-if-changed={EXAMPLE}");
    println!("cargo::rerun-if-env-changed=VARIANTS");
    let original = std::fs::read_to_string(EXAMPLE).expect("the example exists");
    let wanted = std::env::var("VARIANTS").ok();

    let hundred: String = (0..100)
        .map(|index| format!(r#"| "zq{index}" "(" NAME "," NAME ")" => Unused{index} "#))
        .collect();
    let variant = |name, parser, statements, declarations| Variant {
        name,
        parser,
        statements,
        declarations,
    };
    let variants = [
        variant("lalr", "lalr", "", ""),
        variant("many_states", "lalr", &hundred, ""),
        variant("one_mode", "lalr", r#"| "`" QUOTED "`" => Quoted"#, MODE),
        variant("lr_star", "lr(*)", UNDECIDED, UNDECIDED_RULES),
        variant("adaptive", "adaptive", UNDECIDED, UNDECIDED_RULES),
    ];

    let mut modules = String::new();
    let mut parsers = String::new();
    for variant in variants {
        let name = variant.name;
        if name == "lalr" || wanted.as_ref().is_none_or(|wanted| wanted.contains(name)) {
            let grammar = variant.grammar(&original);
            _ = writeln!(modules, "#[allow(dead_code)] mod {name} {{ {grammar} }}");
            _ = writeln!(
                parsers,
                "({name:?}, |text| {name}::lua::parse(text).is_ok()),"
            );
        }
    }

    let code = format!("{modules} const PARSERS: &[(&str, Parser)] = &[{parsers}];");
    let folder = std::env::var("OUT_DIR").expect("cargo sets it");
    std::fs::write(Path::new(&folder).join("variants.rs"), code).expect("OUT_DIR can be written");
}
