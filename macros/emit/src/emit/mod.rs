//! From a checked grammar to Rust.
//!
//! The generated module holds the tree types, the entry points, and two private structs. `__State`
//! has what actions need, and the actions are its methods. `__Parser` adds a cursor, and its
//! methods are the fast path. Every private name starts with `__`, and `__rt` is the runtime, so
//! nothing that the author names can be in the way.
//!
//! Each module uses only those on the lines below its own:
//!
//! ```text
//! entries, shell                  the parse functions, and the module around everything
//! descent, states                 the two fast paths
//! builder, state                  what the table machine calls, and `__State`
//! recipes, token_values           how values are made
//! emitter                         what all of the above are generated from
//! source, slots, actions          tokens, where values wait, and the author's code
//! nodes, visitor, arena           the generated types
//! scan, walk, signatures, derives
//! external, owned
//! module, bounds, code, docs      how things are spelled
//! ```

mod actions;
mod arena;
mod binding;
mod bounds;
mod builder;
mod code;
mod derives;
mod descent;
mod docs;
mod editor;
mod emitter;
mod entries;
mod execution;
mod external;
mod module;
mod nodes;
mod owned;
mod recipes;
pub mod scan;
mod shell;
mod signatures;
mod slots;
mod source;
mod state;
mod states;
mod token_values;
mod visitor;
mod walk;

pub use execution::Execution;

use crate::choose::{Analysis, Machine};
use crate::diagnostic::Diagnostic;
use crate::language::{Language, RuleId};
use crate::lexer::Lexer;
use crate::syntax::File;
use crate::types::Types;
use builder::Demand;
use emitter::Emitter;
use module::Module;
use proc_macro2::{Ident, Span, TokenStream};
use quote::quote;
use scan::Scanner;

/// The module for a grammar without errors.
pub fn parser(
    language: &Language,
    types: &Types,
    analysis: &Analysis,
    lexer: Option<&Lexer>,
) -> TokenStream {
    let module = Module::new(language, types);
    let in_code = execution::table_reason(language, analysis).is_none();
    let emitter = Emitter::new(&module, analysis, lexer, in_code);
    let scanner = emitter.source.scanner.as_ref();

    let fast_path = match &analysis.parser.machine {
        _ if !in_code || scanner.is_some_and(Scanner::needs_table_machine) => None,
        Machine::TopDown(plan) => Some(descent::emit(&emitter, plan)),
        Machine::BottomUp(automaton) => Some(states::emit(&emitter, automaton)),
    };

    // A prefix runs on the table machine.
    let is_prefix = |&entry: &RuleId| language.rule(entry).prefix.is_some();
    let runs_from_tables = fast_path.as_ref().is_none_or(|fast| fast.hands_over);
    let needs_builder = runs_from_tables
        || language.entries.iter().any(is_prefix)
        || language.options.recover.is_some();
    let demand = match (&analysis.parser.machine, &fast_path) {
        (Machine::BottomUp(_), None) => Demand::Heavy,
        _ => Demand::Light,
    };
    let builder = needs_builder.then(|| builder::emit(&emitter, demand));

    let lexer_items = emitter.source.items();
    let binding = binding::emit(&emitter);
    let state = state::emit(&emitter);
    let entries = entries::emit(&emitter, fast_path);
    let items = quote!(#lexer_items #binding #state #builder #entries);

    let tables = crate::encode::tables(language, analysis, lexer);
    shell::finished(&module, analysis.parser.kind, &tables, &items)
}

/// The module for a grammar with errors: its types and signatures, so that the rest of the crate
/// adds no errors.
pub fn outline(language: &Language, types: &Types) -> TokenStream {
    let module = Module::new(language, types);
    shell::unfinished(&module, &signatures::outline(&module))
}

/// The module as an editor needs it. That is `parser`, the module for a compiler, with the grammar's
/// own names added. A grammar with errors has none, and gets an outline that keeps its actions.
pub fn for_editor(
    file: &File,
    language: &Language,
    types: &Types,
    parser: Option<TokenStream>,
) -> TokenStream {
    let module = Module::new(language, types);
    let code = parser.unwrap_or_else(|| {
        let signatures = signatures::outline(&module);
        let actions = state::without_parser(&module);
        shell::unfinished(&module, &quote!(#signatures #actions))
    });
    shell::with_more_items(code, editor::names(&module, file))
}

/// Code that makes rustc warn at the diagnostic's place. Stable Rust gives a macro no direct way.
pub fn warning(language: &Language, diagnostic: &Diagnostic) -> TokenStream {
    // The header's `#[allow(deprecated)]` covers its warnings.
    let attributes = &language.header.attributes.others;
    let note = diagnostic.message();
    let name = Ident::new("grammar_warning", diagnostic.place.first);
    quote! {
        #attributes
        const _: () = {
            #[deprecated(note = #note)]
            macro_rules! #name { () => {} }
            #name!();
        };
    }
}

/// rustc warns of a crate whose only Greek letters look like Latin ones, as `ε` does. One that does
/// not settles it.
pub fn deliberate_greek() -> TokenStream {
    let letter = Ident::new("_ξ", Span::call_site());
    quote!(const _: () = { let #letter = (); };)
}
