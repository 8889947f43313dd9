//! From an expression to a symbol: names are looked up, and equal sugar gets one id.

use super::resolver::{Meaning, Resolver};
use crate::diagnostic::Diagnostic;
use crate::language::{Part, Sugar, SugarId, Symbol, TokenKind};
use crate::spelling::closest;
use crate::syntax::{self, Atom, Expression, Name};

/// After this many diagnostics no similar name is looked for, as that is quadratic.
const HINT_LIMIT: usize = 100;

/// The template parameters in scope, each with what it stands for.
pub(super) type Arguments = [(String, Symbol)];

impl Resolver<'_> {
    pub(super) fn symbol(&mut self, expression: &Expression, arguments: &Arguments) -> Symbol {
        let sugar = match expression {
            Expression::Atom(Atom::Text(text)) => return self.text_symbol(text),
            Expression::Atom(Atom::Name(name)) => return self.named(name, &[], arguments),
            Expression::Apply(name, given) => return self.named(name, given, arguments),
            Expression::Group(choices) => return self.group(choices, arguments),
            Expression::Optional(inner) => Sugar::Optional(self.symbol(inner, arguments)),
            Expression::Repeat {
                item,
                separator,
                trailing,
                count,
            } => Sugar::Repeat {
                item: self.symbol(item, arguments),
                separator: separator
                    .as_ref()
                    .map(|separator| self.symbol(separator, arguments)),
                trailing: *trailing,
                count: *count,
            },
            Expression::Spanned(inner) if self.is_place_marker(inner, arguments) => {
                return self.place_marker(inner);
            }
            Expression::Spanned(inner) => Sugar::Spanned(self.symbol(inner, arguments)),
            Expression::Switched(inner, settings) => {
                let inner = self.symbol(inner, arguments);
                let settings = self.switch_states(settings);

                // A token has no alternatives to switch, but a template's parameter may be one.
                if inner.terminal().is_some() || settings.named() == 0 {
                    return inner;
                }
                Sugar::Switched { inner, settings }
            }
            &Expression::Predicate {
                ref operand,
                negated,
                place,
            } => {
                let operand = self.symbol(operand, arguments);
                if negated {
                    self.check_negated(operand, place);
                }
                Sugar::Predicate { operand, negated }
            }
        };
        self.sugar_symbol(sugar)
    }

    /// The one symbol for all sugar that equals this. Were there two for `a*`, an LR parser would
    /// have to choose between them before it could know which is meant.
    fn sugar_symbol(&mut self, sugar: Sugar) -> Symbol {
        if let Some(&id) = self.sugar.get(&sugar) {
            return Symbol::Sugar(id);
        }

        let id = SugarId::new(self.language.sugar.len());
        let depth = self.depth_around(&sugar.symbols());
        self.depths.insert(Symbol::Sugar(id), depth);
        self.sugar.insert(sugar.clone(), id);
        self.language.sugar.push(sugar);
        Symbol::Sugar(id)
    }

    fn group(&mut self, written: &[Vec<syntax::Term>], arguments: &Arguments) -> Symbol {
        let mut choices = Vec::new();
        for terms in written {
            let mut parts = Vec::new();
            for term in terms {
                if !term.attributes.is_empty() {
                    let headline = "a symbol inside a group makes no field to put an attribute on";
                    let error = Diagnostic::error(term.place, headline);
                    self.diagnostics
                        .push(error.with_help("put it before the whole group"));
                }

                let name = term.binding.as_ref().map(|binding| &binding.name);
                parts.push(Part {
                    symbol: self.symbol(&term.expression, arguments),
                    bound: name.is_some_and(|name| name != "_"),
                    dropped: name.is_some_and(|name| name == "_"),
                    gap: term.gap,
                });
            }
            forget_needless_bindings(&mut parts);
            choices.push(parts);
        }

        // Parentheses around one symbol only group.
        if let [parts] = &choices[..]
            && let [only] = parts[..]
            && !only.bound
            && !only.dropped
            && only.gap.is_none()
        {
            return only.symbol;
        }
        self.sugar_symbol(Sugar::Group(choices))
    }

    /// The symbol for a name, to which the arguments `given` may be applied.
    fn named(&mut self, name: &Name, given: &[Expression], arguments: &Arguments) -> Symbol {
        let parameter = arguments
            .iter()
            .find(|(parameter, _)| *parameter == name.text);
        if let Some(&(_, symbol)) = parameter {
            return symbol;
        }

        let symbol = match self.meaning(&name.text) {
            Some(Meaning::Symbol(symbol)) => symbol,
            Some(Meaning::Template(template)) => {
                let mut symbols = Vec::new();
                for argument in given {
                    symbols.push(self.symbol(argument, arguments));
                }
                return self.instance(name, template, symbols);
            }
            Some(Meaning::Fragment) => return self.misused_fragment(name),
            None => self.undeclared(name),
        };

        if let Symbol::Token(terminal) = symbol
            && self.language.token(terminal).kind == TokenKind::Unknown
        {
            self.report_unknown(name, arguments);
        }
        symbol
    }

    fn misused_fragment(&mut self, name: &Name) -> Symbol {
        let text = &name.text;
        let error = Diagnostic::error(name.place, format!("`{text}` is a fragment, not a token"))
            .with_help("declare it with `token`; patterns can still use it")
            .with_help(format!("or write a pattern here: `r\"{{{text}}}\"`"));
        self.diagnostics.push(error);
        Symbol::Token(self.add_token(text, name.place, TokenKind::Unknown))
    }

    /// Whether `@inner` is lalrpop's `@L` or `@R`, and not the span of a symbol of that name.
    fn is_place_marker(&self, inner: &Expression, arguments: &Arguments) -> bool {
        let Expression::Atom(Atom::Name(Name { text, .. })) = inner else {
            return false;
        };
        let is_parameter = arguments.iter().any(|(parameter, _)| parameter == text);
        (text == "L" || text == "R") && !is_parameter && self.meaning(text).is_none()
    }

    fn place_marker(&mut self, inner: &Expression) -> Symbol {
        let Expression::Atom(marker) = inner else {
            unreachable!("a place marker is a name");
        };
        let name = format!("@{}", marker.name());
        let side = if name == "@L" { "start" } else { "end" };

        let error = Diagnostic::error(marker.place(), format!("there is no place marker `{name}`"))
            .with_help(format!(
                "remove it, and in the action write `span!().{side}`"
            ))
            .with_help(format!(
                "for the place of one symbol, write `x:@symbol`, and then `x.span.{side}`"
            ));
        self.diagnostics.push(error);
        Symbol::Token(self.add_token(&name, marker.place(), TokenKind::Unknown))
    }

    /// Makes a token for a name that nothing declares. Only `error` is meant to be used so.
    fn undeclared(&mut self, name: &Name) -> Symbol {
        let kind = match name.text.as_str() {
            "error" => TokenKind::Error,
            _ => TokenKind::Unknown,
        };
        let symbol = Symbol::Token(self.add_token(&name.text, name.place, kind));
        self.declare(&name.text, name.place, Meaning::Symbol(symbol));
        symbol
    }

    fn report_unknown(&mut self, name: &Name, arguments: &Arguments) {
        let text = name.text.as_str();
        let similar = self.similar_name(text, arguments);
        let help = match (text, &similar) {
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
        };

        let headline = format!("unknown rule or token `{text}`");
        let mut error = Diagnostic::error(name.place, headline).with_help(help);
        if similar.is_none() && !name.is_angled {
            error = error.with_help(format!("to match the word itself, quote it: `\"{text}\"`"));
        }
        self.diagnostics.push(error);
    }

    /// The rule, token or parameter that `text` is most likely a slip for.
    fn similar_name(&self, text: &str, arguments: &Arguments) -> Option<String> {
        if self.diagnostics.all().len() >= HINT_LIMIT {
            return None;
        }

        let rules = self.file.rules.iter().map(|rule| rule.name.text.as_str());
        let tokens = self.language.tokens.iter();
        let declared = tokens.filter(|token| token.kind == TokenKind::Declared);
        let parameters = arguments.iter().map(|(parameter, _)| parameter.as_str());
        let known = rules
            .chain(declared.map(|token| token.name.as_str()))
            .chain(parameters);
        closest(text, known).map(str::to_owned)
    }
}

/// Binding all but the literals picks what no binding would, and groups that are spelled alike must
/// share a helper.
fn forget_needless_bindings(parts: &mut [Part]) {
    let is_literal = |part: &Part| matches!(part.symbol, Symbol::Literal(_));
    if parts.iter().all(|part| part.bound != is_literal(part)) {
        for part in parts {
            part.bound = false;
        }
    }
}
