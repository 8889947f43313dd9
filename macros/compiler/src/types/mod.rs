//! The type of every symbol, the generated tree types, and how each alternative builds its value.
//!
//! Nothing here depends on the parser, so changing that never changes a type.

mod layout;
mod naming;
mod nodes;
mod ty;
mod written;

pub use naming::{entry_function, field_name, snake_case};
pub use ty::{Piece, Ty};

use crate::diagnostic::{Diagnostic, Diagnostics, Place};
use crate::language::{
    Alternative, AlternativeId, Attributes, Ending, Language, Lexing, Part, RuleId, Sugar, SugarId,
    Symbol, Term, TokenKind,
};
use proc_macro2::Ident;
use sentential_analysis::{TerminalId, id};
use std::collections::HashMap;

id! {
    /// A generated struct or enum.
    NodeId
}

/// The types of one grammar.
#[derive(Clone, Debug, Default)]
pub struct Types {
    /// The generated types, by id.
    pub nodes: Vec<Node>,
    /// The type of the caller's tokens, if they are external.
    pub external: Option<Ty>,
    /// A literal has the type here only when its value is asked for.
    symbols: HashMap<Symbol, Ty>,
    alternatives: HashMap<AlternativeId, Build>,
    choices: HashMap<(SugarId, usize), Build>,
    to_verify: HashMap<AlternativeId, Ty>,
}

/// A generated struct or enum.
#[derive(Clone, Debug)]
pub struct Node {
    /// Its name.
    pub name: Ident,
    /// What it was derived from.
    pub source: Symbol,
    /// Whether it is a struct, and so has one variant.
    pub is_struct: bool,
    /// Its variants.
    pub variants: Vec<Variant>,
    /// Whether it needs `'src`, and then each generic parameter of the header.
    pub parameters: Vec<bool>,
    /// Whether it can hold another of its own kind, directly or not.
    pub recursive: bool,
}

/// A variant of an enum, or the body of a struct.
#[derive(Clone, Debug)]
pub struct Variant {
    /// Its name.
    pub name: Ident,
    /// The first alternative that makes it, unless a choice does.
    pub alternative: Option<AlternativeId>,
    /// What the author put on it.
    pub attributes: Attributes,
    /// Its fields, without `span`. Either all have names or none has.
    pub fields: Vec<Field>,
}

impl Variant {
    /// Whether its fields have names.
    pub fn has_names(&self) -> bool {
        self.fields
            .first()
            .is_some_and(|field| field.name.is_some())
    }
}

/// A field.
#[derive(Clone, Debug)]
pub struct Field {
    /// Its binding.
    pub name: Option<Ident>,
    /// What it was read from.
    pub symbol: Symbol,
    /// Where that was written.
    pub place: Place,
    /// Its type, with [`Ty::Child`] where it closes a cycle.
    pub ty: Ty,
}

/// How a sequence of symbols yields a value. Numbers are positions in the sequence.
#[derive(Clone, Debug)]
pub enum Build {
    /// Nothing, the one value, or a tuple.
    Values(Vec<usize>),
    /// A generated struct or variant.
    Construct {
        /// The type.
        node: NodeId,
        /// The position of the variant.
        variant: usize,
        /// The source of each field.
        fields: Vec<usize>,
    },
    /// The author's action, which takes these bound values.
    Action(Vec<usize>),
}

impl Build {
    /// The positions whose values it uses.
    pub fn inputs(&self) -> &[usize] {
        match self {
            Self::Values(inputs)
            | Self::Construct { fields: inputs, .. }
            | Self::Action(inputs) => inputs,
        }
    }
}

impl Types {
    /// The type of `symbol` when it is bound.
    pub fn of(&self, symbol: Symbol) -> &Ty {
        &self.symbols[&symbol.terminal().map_or(symbol, Symbol::Token)]
    }

    /// Whether `symbol` has a value without being bound.
    pub fn has_value(&self, symbol: Symbol) -> bool {
        !matches!(symbol, Symbol::Literal(_)) && !matches!(self.of(symbol), Ty::Unit)
    }

    /// How an alternative builds its value.
    pub fn alternative(&self, id: AlternativeId) -> &Build {
        &self.alternatives[&id]
    }

    /// How one choice of a group builds its value.
    pub fn choice(&self, group: SugarId, index: usize) -> &Build {
        &self.choices[&(group, index)]
    }

    /// The type that an alternative passes on, if that is not spelled as its rule's is. Only Rust
    /// can compare the two.
    pub fn to_verify(&self, id: AlternativeId) -> Option<&Ty> {
        self.to_verify.get(&id)
    }

    /// Every generated type.
    pub fn node_ids(&self) -> impl Iterator<Item = NodeId> + use<> {
        (0..self.nodes.len()).map(NodeId::new)
    }

    /// One generated type.
    pub fn node(&self, id: NodeId) -> &Node {
        &self.nodes[id.index()]
    }
}

/// Works out all types. There is always a result, in which [`Ty::Unknown`] stands for what a
/// mistake hides.
pub fn infer(language: &Language, complete: bool, diagnostics: &mut Diagnostics) -> Types {
    let mut typer = Typer {
        language,
        types: Types::default(),
        named: HashMap::new(),
        proposals: Vec::new(),
        diagnostics,
    };
    typer.declare_nodes();
    if let Lexing::External(written) = &language.lexing {
        typer.types.external = Some(typer.written_type(written, &[]));
    }
    let tokens = (0..language.tokens.len()).map(|index| Symbol::Token(TerminalId::new(index)));
    let sugar = (0..language.sugar.len()).map(|index| Symbol::Sugar(SugarId::new(index)));
    for symbol in tokens
        .chain(language.rule_ids().map(Symbol::Rule))
        .chain(sugar)
    {
        typer.type_of(symbol);
    }
    for (id, alternative) in language.alternatives() {
        if let Some(build) = typer.alternative(id, alternative) {
            typer.types.alternatives.insert(id, build);
        }
    }
    typer.define_nodes(complete);
    layout::lay_out(language, &mut typer.types);
    naming::check_entry_functions(language, typer.diagnostics);
    typer.types
}

struct Typer<'a> {
    language: &'a Language,
    types: Types,
    /// The generated types by name.
    named: HashMap<String, NodeId>,
    /// The variants that each generated type is asked to have.
    proposals: Vec<Vec<nodes::Proposal>>,
    diagnostics: &'a mut Diagnostics,
}

impl Typer<'_> {
    fn type_of(&mut self, symbol: Symbol) -> Ty {
        let symbol = symbol.terminal().map_or(symbol, Symbol::Token);
        if let Some(known) = self.types.symbols.get(&symbol) {
            return known.clone();
        }
        let ty = match symbol {
            Symbol::Literal(terminal) | Symbol::Token(terminal) => self.token_type(terminal),
            Symbol::Rule(rule) => self.rule_type(rule),
            Symbol::Sugar(sugar) => self.sugar_type(sugar),
        };
        self.types.symbols.insert(symbol, ty.clone());
        ty
    }

    /// The type of `symbol` without a binding, unless it then has no value.
    fn value_of(&mut self, symbol: Symbol) -> Option<Ty> {
        Some(self.type_of(symbol)).filter(|_| self.types.has_value(symbol))
    }

    fn token_type(&mut self, terminal: TerminalId) -> Ty {
        let token = self.language.token(terminal);
        match (&token.ty, token.kind) {
            (Some(written), _) => self.written_type(written, &[]),
            (None, TokenKind::Unknown) => Ty::Unknown,
            (None, TokenKind::End | TokenKind::Error | TokenKind::Made) => Ty::Unit,
            (None, _) if token.pattern.is_some() && token.literal.is_none() => Ty::Unit,
            (None, _) => Ty::Text,
        }
    }

    fn rule_type(&mut self, id: RuleId) -> Ty {
        let rule = self.language.rule(id);
        let written = rule
            .ty
            .as_ref()
            .expect("untyped rules were given their types first");
        let mut value = |symbol| self.value_of(symbol).unwrap_or(Ty::Unit);
        let arguments: Vec<_> = rule
            .arguments
            .iter()
            .map(|(name, symbol)| (name.as_str(), value(*symbol)))
            .collect();
        self.written_type(written, &arguments)
    }

    fn sugar_type(&mut self, id: SugarId) -> Ty {
        match self.language.sugar[id.index()] {
            Sugar::Group(ref choices) => self.group_type(id, choices),
            Sugar::Optional(inner) => self
                .value_of(inner)
                .map_or(Ty::Bool, |ty| Ty::Option(ty.into())),
            Sugar::Repeat { item, .. } => self
                .value_of(item)
                .map_or(Ty::Count, |ty| Ty::List(ty.into())),
            Sugar::Spanned(inner) => Ty::Spanned(self.type_of(inner).into()),
            Sugar::Predicate { .. } => Ty::Unit,
        }
    }

    fn group_type(&mut self, id: SugarId, choices: &[Vec<Part>]) -> Ty {
        let mut is_text = |parts: &Vec<Part>| match parts[..] {
            [Part { symbol, .. }] => {
                symbol.terminal().is_some() && matches!(self.type_of(symbol), Ty::Text)
            }
            _ => false,
        };
        let all_text = choices.iter().all(&mut is_text);
        let mut values = Vec::new();
        for parts in choices {
            let any_bound = parts.iter().any(|part| part.bound);
            let mut is_kept = |part: Part| {
                all_text
                    || part.bound
                    || !any_bound && !part.dropped && self.value_of(part.symbol).is_some()
            };
            let kept: Vec<_> = (0..parts.len())
                .filter(|&index| is_kept(parts[index]))
                .collect();
            values.push((
                Ty::tuple(
                    kept.iter()
                        .map(|&index| self.type_of(parts[index].symbol))
                        .collect(),
                ),
                kept,
            ));
        }
        let first = values[0].0.clone();
        // Choices of tokens that have no value would otherwise leave no trace of which one was
        // read.
        let only_tokens_differ = choices.len() > 1
            && matches!(first, Ty::Unit)
            && choices
                .iter()
                .flatten()
                .any(|part| matches!(part.symbol, Symbol::Literal(_) | Symbol::Token(_)));
        if only_tokens_differ || values.iter().any(|(ty, _)| !ty.same_as(&first)) {
            return self.choice_node(
                id,
                choices,
                values.into_iter().map(|(_, kept)| kept).collect(),
            );
        }
        for (index, (_, kept)) in values.into_iter().enumerate() {
            self.types.choices.insert((id, index), Build::Values(kept));
        }
        first
    }

    /// The positions of the named values, or if there are none, of all values that `_:` does not
    /// drop.
    fn values(&self, alternative: &Alternative) -> Vec<usize> {
        let terms = &alternative.terms;
        let named = named_positions(alternative);
        let is_value = |&index: &usize| {
            terms[index].binding.is_none() && self.types.has_value(terms[index].symbol)
        };
        if named.is_empty() {
            (0..terms.len()).filter(is_value).collect()
        } else {
            named
        }
    }

    /// Returns nothing for an alternative that proposes a variant.
    fn alternative(&mut self, id: AlternativeId, alternative: &Alternative) -> Option<Build> {
        let (rule, terms) = (self.language.rule(id.rule), &alternative.terms);
        let (ty, values) = (
            self.type_of(Symbol::Rule(id.rule)),
            self.values(alternative),
        );
        let yields_own_type =
            matches!(values[..], [only] if self.types.of(terms[only].symbol).same_as(&ty));
        let passes_through = match (&rule.ty, &terms[..]) {
            (Some(_), _) => yields_own_type,
            (None, [only]) => yields_own_type && only.binding.is_none(),
            (None, _) => false,
        };
        match (&alternative.ending, &ty) {
            (Ending::Action(_), _) => Some(Build::Action(named_positions(alternative))),
            (Ending::Plain, _) if passes_through => Some(Build::Values(values)),
            (_, &Ty::Node(node)) => {
                self.propose(node, id, values);
                None
            }
            (Ending::Label(label), _) => {
                let error = Diagnostic::error(
                    label.span(),
                    format!(
                        "a label makes a variant, but `{}` has a type of yours",
                        rule.name
                    ),
                )
                .with_help(format!(
                    "to yield a value, write an action: `=> {{ {label} }}`"
                ))
                .with_help(format!(
                    "to have an enum generated, remove the type after `{}`",
                    rule.name
                ));
                self.diagnostics.push(error);
                Some(Build::Values(Vec::new()))
            }
            (Ending::Plain, Ty::Unit) => Some(Build::Values(Vec::new())),
            (Ending::Plain, _) => {
                let is_lone_literal = matches!(
                    terms[..],
                    [Term {
                        symbol: Symbol::Literal(_),
                        ..
                    }]
                );
                let values = if is_lone_literal { vec![0] } else { values };
                let fits = values.len() == 1 || ty.tuple_length() == Some(values.len());
                if !fits
                    && !terms
                        .iter()
                        .any(|term| self.types.of(term.symbol).is_unknown())
                {
                    self.diagnostics
                        .push(needs_action(alternative, &rule.name, values.len()));
                }
                let passed = Ty::tuple(
                    values
                        .iter()
                        .map(|&index| self.types.of(terms[index].symbol).clone())
                        .collect(),
                );
                if !passed.same_as(&ty) {
                    self.types.to_verify.insert(id, passed);
                }
                Some(Build::Values(values))
            }
        }
    }
}

fn named_positions(alternative: &Alternative) -> Vec<usize> {
    let is_named = |&index: &usize| {
        alternative.terms[index]
            .binding
            .as_ref()
            .is_some_and(|binding| binding.name != "_")
    };
    (0..alternative.terms.len()).filter(is_named).collect()
}

fn needs_action(alternative: &Alternative, rule: &str, count: usize) -> Diagnostic {
    if count == 0 {
        return Diagnostic::error(
            alternative.place,
            format!("this alternative has no value for `{rule}` to yield"),
        )
        .with_help("give it one with an action: `=> { … }`");
    }
    Diagnostic::error(
        alternative.place,
        format!("this alternative has {count} values, and `{rule}` yields one"),
    )
    .with_help("name them, as in `name:symbol`, and combine them in an action: `=> { … }`")
    .with_help("or name just the one to pass on")
}
