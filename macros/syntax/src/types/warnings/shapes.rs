//! Generated types that nobody would have written by hand.

use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::language::{AlternativeId, Ending, Language, Sugar, Symbol};
use crate::types::table::{NodeType, Types, Variant};
use crate::wording::count;

/// A variant that is named from more symbols than this should have a label.
const MOST_SYMBOLS_IN_A_NAME: usize = 4;

pub(super) fn check(language: &Language, types: &Types, diagnostics: &mut Diagnostics) {
    for node in &types.nodes {
        if node.is_struct {
            continue;
        }

        // The first warning asks for the label that the second would.
        let warning = lost_struct(language, node).or_else(|| long_names(language, types, node));
        if let Some(warning) = warning {
            diagnostics.push(warning);
        }
    }
}

/// After `call ::= name:NAME args:args;`, a second rule of type `Call` that adds a variant turns
/// the struct into an enum, and the author may only have meant to yield a `Call`.
fn lost_struct(language: &Language, node: &NodeType) -> Option<Diagnostic> {
    let Symbol::Rule(id) = node.source else {
        return None;
    };
    let rule = language.rule(id);
    let [only] = &rule.alternatives[..] else {
        return None;
    };

    let asker = |variant: &Variant| variant.alternative.map(|alternative| alternative.rule);
    let own = node
        .variants
        .iter()
        .find(|variant| asker(variant) == Some(id))?;
    let added = node
        .variants
        .iter()
        .find(|variant| asker(variant) != Some(id))?;
    if !matches!(only.ending, Ending::Plain) {
        return None;
    }

    let added_by = added.alternative?;
    let name = &node.name;
    let headline = format!(
        "rule `{}` adds a variant to `{name}`, which turns that struct into an enum",
        language.rule(added_by.rule).name
    );
    let warning = Diagnostic::warning(language.alternative(added_by).place, headline)
        .with_related(only.place, format!("this becomes `{name}::{}`", own.name))
        .with_help(format!(
            "to keep the struct, build it in an action: `=> {{ {name} … }}`"
        ))
        .with_help(format!(
            "to have the enum, label the alternative of `{}`: `=> Label`",
            rule.name
        ));
    Some(warning)
}

/// One warning for all the variants of `node` that have names such as `IfExprThenStmtElseStmt`.
fn long_names(language: &Language, types: &Types, node: &NodeType) -> Option<Diagnostic> {
    let mut long = Vec::new();
    for (position, variant) in node.variants.iter().enumerate() {
        let symbols = named_from(language, node, position);
        let length: usize = symbols
            .iter()
            .map(|&symbol| name_length(language, symbol))
            .sum();
        if length > MOST_SYMBOLS_IN_A_NAME {
            long.push(variant);
        }
    }
    let first = long.first()?;

    let headline = format!(
        "this makes a variant called `{}::{}`",
        node.name, first.name
    );
    let mut warning = match first.alternative {
        Some(id) => Diagnostic::warning(language.alternative(id).place, headline)
            .with_help("name it with a label: `=> Label`"),
        None => {
            // A group has no place of its own, and its enum matters only where a field keeps it.
            let mut fields = types.nodes.iter().flat_map(NodeType::fields);
            let is_group = |id| types.node(id).source == node.source;
            let field =
                fields.find(|field| field.ty.contains(&|ty| ty.node().is_some_and(is_group)))?;
            Diagnostic::warning(field.place, headline)
                .with_help("make the group a rule, and label its alternatives")
        }
    };

    warning = warning.with_detail("it is named from its symbols, so the name changes with them");
    if long.len() > 1 {
        let others = count(long.len() - 1, "more such variant");
        warning = warning.with_detail(format!("`{}` has {others}", node.name));
    }
    Some(warning)
}

/// The symbols that a variant is named from. One with a label has none.
fn named_from(language: &Language, node: &NodeType, position: usize) -> Vec<Symbol> {
    let unlabelled = |id: &AlternativeId| matches!(language.alternative(*id).ending, Ending::Plain);
    if let Some(id) = node.variants[position].alternative.filter(unlabelled) {
        return language
            .alternative(id)
            .terms
            .iter()
            .map(|term| term.symbol)
            .collect();
    }

    if let Symbol::Sugar(group) = node.source
        && let Sugar::Group(choices) = &language.sugar[group.index()]
        && let Some(parts) = choices.get(position)
    {
        return parts.iter().map(|part| part.symbol).collect();
    }
    Vec::new()
}

/// How many tokens and rules `symbol` puts into a name.
fn name_length(language: &Language, symbol: Symbol) -> usize {
    let Symbol::Sugar(id) = symbol else {
        return 1;
    };
    match language.sugar[id.index()] {
        Sugar::Predicate { .. } => 0,
        Sugar::Repeat { item, .. } => name_length(language, item),
        ref other => other
            .symbols()
            .into_iter()
            .map(|inner| name_length(language, inner))
            .sum(),
    }
}
