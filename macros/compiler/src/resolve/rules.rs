//! Rules and their symbols. Each distinct use of a template becomes a rule of its own.

use super::{Meaning, Resolver};
use crate::diagnostic::Diagnostic;
use crate::language::{
    Alternative, Binding, Part, Prec, Rule, RuleId, Sugar, SugarId, Symbol, Term, Token, TokenKind,
};
use crate::spelling::closest;
use crate::syntax::{self, AlternativeDeclaration, Atom, Expression, Name};
use crate::wording::count;

/// How deep the arguments of a template may nest, how long its name may grow, and how many uses
/// there may be.
const NESTING_LIMIT: usize = 40;
const NAME_LIMIT: usize = 1000;
const INSTANCE_LIMIT: usize = 2000;
/// After this many diagnostics no similar name is looked for, as that is quadratic.
const HINT_LIMIT: usize = 100;

/// The parameters in scope.
type Arguments = [(String, Symbol)];

impl Resolver<'_> {
    pub(super) fn define_rules(&mut self) {
        let file = self.file;
        for (index, declaration) in file.rules.iter().enumerate() {
            if !declaration.parameters.is_empty() {
                self.declare(&declaration.name, Meaning::Template(index));
                if let Some(public) = declaration.public {
                    let error = Diagnostic::error(public, "a template cannot be an entry point");
                    self.diagnostics
                        .push(error.with_help("make a `pub` rule that uses it"));
                }
                continue;
            }
            let id = RuleId::new(self.language.rules.len());
            if self.declare(&declaration.name, Meaning::Symbol(Symbol::Rule(id))) {
                self.add_rule(index, declaration.name.text.clone(), Vec::new());
                self.language.entries.extend(declaration.public.map(|_| id));
            }
        }
        if self.language.entries.is_empty() && !self.language.rules.is_empty() {
            self.language.entries.push(RuleId(0));
        }
        while let Some((id, index)) = self.pending.pop_front() {
            let arguments = self.language.rule(id).arguments.clone();
            for declaration in &file.rules[index].alternatives {
                let alternative = self.alternative(id, declaration, &arguments);
                self.language.rules[id.index()]
                    .alternatives
                    .push(alternative);
            }
        }
        self.name_lone_patterns();
        for (index, template) in file
            .rules
            .iter()
            .enumerate()
            .filter(|(_, rule)| !rule.parameters.is_empty())
        {
            if self.diagnostics.error_count() == 0
                && !self.instances.keys().any(|&(used, _)| used == index)
            {
                let warning = Diagnostic::warning(
                    template.name.place,
                    format!("template `{}` is never used", template.name.text),
                );
                self.diagnostics
                    .push(warning.with_help("use it in a rule, or remove it"));
            }
        }
    }

    /// After `number ::= r"[0-9]+";`, a syntax error should speak of `number` and not of the
    /// pattern.
    fn name_lone_patterns(&mut self) {
        for rule in self
            .language
            .rules
            .iter()
            .filter(|rule| rule.arguments.is_empty())
        {
            if let [only] = &rule.alternatives[..]
                && let [
                    Term {
                        symbol: Symbol::Token(terminal),
                        ..
                    },
                ] = only.terms[..]
                && let token @ Token {
                    kind: TokenKind::Inline,
                    ..
                } = &mut self.language.tokens[terminal.index()]
            {
                token
                    .description
                    .get_or_insert_with(|| rule.description.as_ref().unwrap_or(&rule.name).clone());
            }
        }
    }

    fn add_rule(&mut self, index: usize, name: String, arguments: Vec<(String, Symbol)>) -> RuleId {
        let declaration = &self.file.rules[index];
        let id = RuleId::new(self.language.rules.len());
        self.language.rules.push(Rule {
            name,
            place: declaration.name.place,
            attributes: declaration.attributes.clone(),
            description: declaration.description.clone(),
            ty: declaration.ty.clone(),
            arguments,
            inline: declaration.inline,
            greedy: declaration.greedy,
            alternatives: Vec::new(),
        });
        self.pending.push_back((id, index));
        id
    }

    fn alternative(
        &mut self,
        rule: RuleId,
        declaration: &AlternativeDeclaration,
        arguments: &Arguments,
    ) -> Alternative {
        if let Some(end) = declaration
            .end
            .filter(|_| !self.language.entries.contains(&rule))
        {
            let error = Diagnostic::error(end, "`$` can only end an alternative of an entry rule");
            self.diagnostics.push(error.with_help(syntax::END_HELP));
        }
        let mut terms: Vec<Term> = Vec::new();
        for term in &declaration.terms {
            let mut binding = term.binding.clone().or_else(|| self.inner_binding(term));
            if let Some(again) = binding.take_if(|new| {
                terms
                    .iter()
                    .flat_map(|term| &term.binding)
                    .any(|old| old.name == new.name && old.name != "_")
            }) {
                let error = Diagnostic::error(
                    again.name.span(),
                    format!("`{}` is bound twice in this alternative", again.name),
                );
                self.diagnostics
                    .push(error.with_help("give each a name of its own"));
            }
            terms.push(Term {
                place: term.place,
                binding,
                symbol: self.symbol(&term.expression, arguments),
            });
        }
        Alternative {
            place: declaration.place,
            attributes: declaration.attributes.clone(),
            terms,
            prec: declaration.prec.as_ref().map(|prec| Prec {
                name: self.level_key(&prec.level),
                place: prec.place,
            }),
            greedy: declaration.greedy,
            ending: declaration.ending.clone(),
        }
    }

    /// In `("=" value:expr)?`, the name inside is the name of the whole.
    fn inner_binding(&mut self, term: &syntax::Term) -> Option<Binding> {
        let mut found = Vec::new();
        collect_bindings(&term.expression, &mut found);
        let first = found.first()?;
        if let Some(second) = found.iter().find(|binding| binding.name != first.name) {
            let headline = format!(
                "`{}` and `{}` are inside one group, which has one value",
                first.name, second.name
            );
            let help = "bind the whole group, as in `pairs:(a b)*`, or make it a rule to give its parts names";
            self.diagnostics
                .push(Diagnostic::error(term.place, headline).with_help(help));
        }
        Some((*first).clone())
    }

    fn symbol(&mut self, expression: &Expression, arguments: &Arguments) -> Symbol {
        let sugar = match expression {
            Expression::Atom(Atom::Text(text)) => return self.text_symbol(text),
            Expression::Atom(Atom::Name(name)) => return self.named(name, &[], arguments),
            Expression::Apply(name, given) => return self.named(name, given, arguments),
            Expression::Group(choices) => {
                let mut part = |term: &syntax::Term| Part {
                    symbol: self.symbol(&term.expression, arguments),
                    bound: term
                        .binding
                        .as_ref()
                        .is_some_and(|binding| binding.name != "_"),
                    dropped: term
                        .binding
                        .as_ref()
                        .is_some_and(|binding| binding.name == "_"),
                };
                let mut choices: Vec<Vec<_>> = choices
                    .iter()
                    .map(|terms| terms.iter().map(&mut part).collect())
                    .collect();
                choices
                    .iter_mut()
                    .for_each(|parts| forget_needless_bindings(parts));
                if let [parts] = &choices[..]
                    && let [
                        Part {
                            symbol,
                            bound: false,
                            dropped: false,
                        },
                    ] = parts[..]
                {
                    return symbol;
                }
                Sugar::Group(choices)
            }
            Expression::Optional(inner) => Sugar::Optional(self.symbol(inner, arguments)),
            &Expression::Repeat {
                ref item,
                ref separator,
                trailing,
                nonempty,
            } => {
                let item = self.symbol(item, arguments);
                let separator = separator
                    .as_ref()
                    .map(|separator| self.symbol(separator, arguments));
                Sugar::Repeat {
                    item,
                    separator,
                    trailing,
                    nonempty,
                }
            }
            Expression::Spanned(inner) => Sugar::Spanned(self.symbol(inner, arguments)),
            Expression::Predicate { operand, negated } => Sugar::Predicate {
                operand: self.symbol(operand, arguments),
                negated: *negated,
            },
        };
        let (next, depth) = (
            SugarId::new(self.language.sugar.len()),
            self.depth_around(&sugar.symbols()),
        );
        let id = *self.sugar.entry(sugar.clone()).or_insert(next);
        if id == next {
            self.language.sugar.push(sugar);
            self.sugar_depths.insert(Symbol::Sugar(id), depth);
        }
        Symbol::Sugar(id)
    }

    fn depth_around(&self, symbols: &[Symbol]) -> usize {
        symbols
            .iter()
            .filter_map(|symbol| self.sugar_depths.get(symbol))
            .max()
            .map_or(1, |inner| inner + 1)
    }

    fn named(&mut self, name: &Name, given: &[Expression], arguments: &Arguments) -> Symbol {
        if let Some(&(_, symbol)) = arguments
            .iter()
            .find(|(parameter, _)| *parameter == name.text)
        {
            return symbol;
        }
        match self.names.get(&name.text) {
            Some(&(Meaning::Symbol(symbol), _)) => {
                if let Symbol::Token(terminal) = symbol
                    && self.language.token(terminal).kind == TokenKind::Unknown
                {
                    self.report_unknown(name, arguments);
                }
                symbol
            }
            Some(&(Meaning::Template(index), _)) => {
                let given = given
                    .iter()
                    .map(|argument| self.symbol(argument, arguments))
                    .collect();
                self.instance(name, index, given).unwrap_or_else(|error| {
                    self.diagnostics.push(*error);
                    Symbol::Token(self.add_token(&name.text, name.place, TokenKind::Unknown))
                })
            }
            None => {
                let kind = if name.text == "error" {
                    TokenKind::Error
                } else {
                    TokenKind::Unknown
                };
                if kind == TokenKind::Unknown {
                    self.report_unknown(name, arguments);
                }
                let symbol = Symbol::Token(self.add_token(&name.text, name.place, kind));
                self.declare(name, Meaning::Symbol(symbol));
                symbol
            }
        }
    }

    fn report_unknown(&mut self, name: &Name, arguments: &Arguments) {
        let text = name.text.as_str();
        let rules = self.file.rules.iter().map(|rule| rule.name.text.as_str());
        let tokens = self
            .language
            .tokens
            .iter()
            .filter(|token| token.kind == TokenKind::Declared);
        let parameters = arguments.iter().map(|(parameter, _)| parameter.as_str());
        let known = rules
            .chain(tokens.map(|token| token.name.as_str()))
            .chain(parameters);
        let mut error = Diagnostic::error(name.place, format!("unknown rule or token `{text}`"));

        let similar = if self.diagnostics.all().len() < HINT_LIMIT {
            closest(text, known)
        } else {
            None
        };
        error.help.push(match (text, similar) {
            ("epsilon" | "empty" | "EPSILON", _) => {
                "an empty alternative is written as nothing, or as `ε`".to_owned()
            }
            ("EOF" | "EOI" | "SOI", _) => {
                "remove it: the start and the end of the input are implied".to_owned()
            }
            ("token" | "skip" | "left" | "right" | "nonassoc" | "precedence" | "mode", _) => {
                "if this starts a declaration, the rule before it is missing its `;`".to_owned()
            }
            (_, Some(similar)) => format!("did you mean `{similar}`?"),
            _ if !text.chars().any(char::is_lowercase) => {
                format!("declare the token: `token {text} = r\"…\";`")
            }
            _ => format!("define the rule: `{text} ::= …;`"),
        });
        if similar.is_none() && !name.is_angled {
            error
                .help
                .push(format!("to match the word itself, quote it: `\"{text}\"`"));
        }
        self.diagnostics.push(error);
    }

    fn instance(
        &mut self,
        name: &Name,
        index: usize,
        given: Vec<Symbol>,
    ) -> Result<Symbol, Box<Diagnostic>> {
        let key = (index, given);
        if let Some(&id) = self.instances.get(&key) {
            return Ok(Symbol::Rule(id));
        }
        let (template, given) = (&self.file.rules[index], &key.1);
        let parameters: Vec<_> = template
            .parameters
            .iter()
            .map(|parameter| parameter.text.clone())
            .collect();
        if given.len() != parameters.len() {
            let wanted = count(parameters.len(), "argument");
            let error = Diagnostic::error(
                name.place,
                format!(
                    "template `{}` takes {wanted}, not {}",
                    name.text,
                    given.len()
                ),
            );
            return Err(error
                .with_help(format!("write `{}<{}>`", name.text, parameters.join(", ")))
                .into());
        }
        let texts: Vec<_> = given
            .iter()
            .map(|&symbol| self.language.symbol_text(symbol))
            .collect();
        let (text, depth) = (
            format!("{}<{}>", name.text, texts.join(", ")),
            self.depth_around(given),
        );
        if depth > NESTING_LIMIT
            || text.len() > NAME_LIMIT
            || self.instances.len() >= INSTANCE_LIMIT
        {
            let error = Diagnostic::error(
                name.place,
                format!("template `{}` expands for ever", name.text),
            )
            .with_detail("each use of it leads to another with larger arguments");
            return Err(error
                .with_help("where a template uses itself, pass its parameters on unchanged")
                .into());
        }
        let id = self.add_rule(
            index,
            text,
            parameters.into_iter().zip(given.iter().copied()).collect(),
        );
        self.sugar_depths.insert(Symbol::Rule(id), depth);
        self.instances.insert(key, id);
        Ok(Symbol::Rule(id))
    }
}

/// Binding all but the literals picks what no binding would, and groups that are spelled alike must
/// share a helper.
fn forget_needless_bindings(parts: &mut [Part]) {
    if parts
        .iter()
        .all(|part| part.bound != matches!(part.symbol, Symbol::Literal(_)))
    {
        parts.iter_mut().for_each(|part| part.bound = false);
    }
}

fn collect_bindings<'a>(expression: &'a Expression, found: &mut Vec<&'a Binding>) {
    match expression {
        Expression::Atom(_) | Expression::Apply(..) | Expression::Predicate { .. } => {}
        Expression::Group(choices) => {
            for term in choices.iter().flatten() {
                match &term.binding {
                    Some(binding) => {
                        found.extend(Some(binding).filter(|binding| binding.name != "_"))
                    }
                    None => collect_bindings(&term.expression, found),
                }
            }
        }
        Expression::Optional(inner)
        | Expression::Spanned(inner)
        | Expression::Repeat { item: inner, .. } => {
            collect_bindings(inner, found);
        }
    }
}
