//! The author's actions and token conversions, as methods of `__State`.
//!
//! ```text
//! mod calc(env: &Env);
//! atom: f64 ::= name:NAME => { env.get(name, span!()) };
//! ```
//!
//! The action becomes a method that takes `name`, the span and `env`. It takes only what it
//! mentions, so a parser does not work out a span that nothing reads.
//!
//! Each action is a function of its own, so it is written once however often parsers call it, sees
//! none of our locals, and gets its own type errors.

use super::code::{group_at, numbered};
use super::module::{Module, is_reference, lent_type};
use super::owned;
use crate::language::{Action, AlternativeId, Ending, Symbol};
use crate::rust::{find_mention, keep_grouping, rebuilt};
use crate::types::{Ty, field_name};
use proc_macro2::{Delimiter, Ident, Span, TokenStream, TokenTree};
use quote::{format_ident, quote, quote_spanned};
use sentential_analysis::TerminalId;

/// The methods for every action and conversion.
pub(super) fn methods(module: &Module) -> TokenStream {
    let mut methods = TokenStream::new();
    for (id, alternative) in module.language.alternatives() {
        methods.extend(pass_method(module, id));
        if let Ending::Action(action) = &alternative.ending {
            methods.extend(action_method(module, id, action));
        }
    }

    for index in 0..module.language.tokens.len() {
        methods.extend(conversion_method(module, TerminalId::new(index)));
    }
    methods
}

/// The method in which Rust checks what an alternative passes on, so that a mismatch is reported
/// there.
pub(super) fn pass_name(id: AlternativeId) -> Ident {
    format_ident!("__pass{}_{}", id.rule.0, id.index)
}

fn pass_method(module: &Module, id: AlternativeId) -> Option<TokenStream> {
    let passed = module.types.to_verify(id)?;
    let wanted = module.types.of(Symbol::Rule(id.rule));
    let name = pass_name(id);
    let value = Ident::new("value", module.language.alternative(id).place.first);

    let mut result = quote!(#value);
    if module.language.options.owned.is_some() {
        result = owned::convert(module, &passed.owned_like(wanted), result);
    }

    let passed = module.ty(passed);
    let wanted = module.ty(wanted);
    Some(quote!(#[inline] fn #name(&self, #value: #passed) -> #wanted { #result }))
}

fn action_name(id: AlternativeId) -> Ident {
    format_ident!("__action{}_{}", id.rule.0, id.index)
}

fn action_method(module: &Module, id: AlternativeId, action: &Action) -> TokenStream {
    let terms = &module.language.alternative(id).terms;
    let mut bindings = TokenStream::new();
    for &input in module.types.alternative(id).inputs() {
        let term = &terms[input];
        let binding = term.binding.as_ref().expect("an action's inputs are bound");
        let mutable = &binding.mutable;
        let name = field_name(&binding.name);
        let ty = module.ty(module.types.of(term.symbol));
        bindings.extend(quote!(, #mutable #name: #ty));
    }

    let ty = module.ty(module.types.of(Symbol::Rule(id.rule)));
    Body::of_alternative(module, id, action).method(&action_name(id), bindings, &ty)
}

/// Whether the built-in lexer's text for `terminal` goes through a conversion.
fn converts(module: &Module, terminal: TerminalId) -> bool {
    let token = module.language.token(terminal);
    let is_text = matches!(module.types.of(Symbol::Token(terminal)), Ty::Text);
    token.pattern.is_none() && (token.conversion.is_some() || token.ty.is_some() && !is_text)
}

/// An expression for the converted value of the token at `span`, if it has a conversion.
pub(super) fn conversion(
    module: &Module,
    terminal: TerminalId,
    state: &TokenStream,
    span: &TokenStream,
) -> Option<TokenStream> {
    let terminal = module.language.base(terminal);
    if !converts(module, terminal) {
        return None;
    }

    let name = numbered("convert", terminal.index());
    Some(match &module.language.token(terminal).conversion {
        Some(action) => {
            Body::of_conversion(module, action).call_named(state, &name, &quote!(#span,))
        }
        None => quote!(#state.#name(#span)?),
    })
}

fn conversion_method(module: &Module, terminal: TerminalId) -> Option<TokenStream> {
    if !converts(module, terminal) || module.language.base(terminal) != terminal {
        return None;
    }

    let token = module.language.token(terminal);
    let name = numbered("convert", terminal.index());
    let ty = module.ty(module.types.of(Symbol::Token(terminal)));
    Some(match &token.conversion {
        Some(action) => Body::of_conversion(module, action).method(&name, TokenStream::new(), &ty),
        None => from_str_method(&name, token.ty.as_ref()?, &ty),
    })
}

fn from_str_method(name: &Ident, written: &TokenStream, ty: &TokenStream) -> TokenStream {
    // If the type has no `FromStr`, rustc should say so where it is written.
    let first = written.clone().into_iter().next();
    let place = first.map_or_else(Span::call_site, |first| first.span());
    let text = quote!(__text);
    let parse = quote_spanned!(place=> <#ty as ::core::str::FromStr>::from_str(#text));

    let type_name = written.to_string();
    quote! {
        #[inline]
        fn #name(&mut self, __span: __rt::Span) -> __rt::Option<#ty> {
            use __rt::AnyConversion as _;
            let __text =
                self.__failure.of_token(__rt::Utf8::utf8(&self.__input[__span.range()]), __span)?;
            self.__failure.of_token(__rt::Conversion(#parse).boxed(#type_name), __span)
        }
    }
}

/// An action's code, and what it mentions.
pub(super) struct Body<'a> {
    module: &'a Module<'a>,
    action: &'a Action,
    is_conversion: bool,
    /// With `span!()` and `text!()` replaced.
    code: TokenStream,
    uses: Uses,
    arguments: Vec<MentionedArgument>,
    /// The name `arena` as it stands in the code, if it does.
    arena: Option<Ident>,
}

/// What was seen in an action's code.
#[derive(Default)]
struct Uses {
    span: bool,
    text: bool,
    returns: bool,
}

/// An extra argument that an action mentions.
struct MentionedArgument {
    /// Its position in the header.
    index: usize,
    /// As it stands in the action. Inside `macro_rules!`, the header's may be another variable.
    name: Ident,
}

impl<'a> Body<'a> {
    pub fn of_alternative(module: &'a Module, id: AlternativeId, action: &'a Action) -> Self {
        let terms = &module.language.alternative(id).terms;
        let bindings = terms.iter().flat_map(|term| &term.binding);
        let bound: Vec<_> = bindings.map(|binding| binding.name.to_string()).collect();
        Self::new(module, action, &bound)
    }

    fn of_conversion(module: &'a Module, action: &'a Action) -> Self {
        Self {
            is_conversion: true,
            ..Self::new(module, action, &[])
        }
    }

    /// The names that are `bound` hide extra arguments.
    fn new(module: &'a Module, action: &'a Action, bound: &[String]) -> Self {
        let mention = |name: &str| {
            let is_hidden = bound.iter().any(|binding| binding == name);
            find_mention(&action.block.stream(), name).filter(|_| !is_hidden)
        };

        let declared = &module.language.header.arguments;
        let mut arguments = Vec::new();
        for (index, argument) in declared.iter().enumerate() {
            let mut name = argument.name.clone();
            if let Some(span) = mention(&name.to_string()) {
                name.set_span(span);
                arguments.push(MentionedArgument { index, name });
            }
        }

        let mut arena = None;
        if module.is_arena() && declared.iter().all(|argument| argument.name != "arena") {
            arena = mention("arena").map(|span| Ident::new("arena", span));
        }

        let mut uses = Uses::default();
        let written = action.block.stream();
        let code = rewrite(&written, &mut uses).unwrap_or(written);
        Self {
            module,
            action,
            is_conversion: false,
            code,
            uses,
            arguments,
            arena,
        }
    }

    /// Whether a call passes the span.
    pub fn needs_span(&self) -> bool {
        self.uses.span || self.uses.text || self.action.fallible || self.is_conversion
    }

    /// An expression for the value of the alternative's action.
    pub fn call(
        &self,
        state: &TokenStream,
        id: AlternativeId,
        inputs: &[TokenStream],
        span: Option<TokenStream>,
    ) -> TokenStream {
        let span = span.into_iter();
        self.call_named(state, &action_name(id), &quote!(#(#inputs,)* #(#span,)*))
    }

    fn call_named(&self, state: &TokenStream, name: &Ident, inputs: &TokenStream) -> TokenStream {
        let arguments = self
            .arguments
            .iter()
            .map(|argument| numbered("argument", argument.index));
        let check = self.action.fallible.then(|| quote!(?));
        quote!(#state.#name(#inputs #(#arguments),*) #check)
    }

    /// The method, which takes the `bindings` first. Each of those has a comma before it.
    fn method(&self, name: &Ident, bindings: TokenStream, ty: &TokenStream) -> TokenStream {
        let mut parameters = bindings;
        if self.needs_span() {
            parameters.extend(quote!(, __span: __rt::Span));
        }
        for argument in &self.arguments {
            let lent = numbered("argument", argument.index);
            let language = self.module.language;
            let ty = lent_type(language, &language.header.arguments[argument.index]);
            parameters.extend(quote!(, #lent: #ty));
        }

        let prelude = self.prelude();
        if self.action.fallible {
            let attempt = self.attempt(ty);
            return quote! {
                #[inline]
                fn #name(&mut self #parameters) -> __rt::Option<#ty> {
                    use __rt::AnyOutcome as _;
                    #prelude
                    #attempt
                }
            };
        }

        let code = &self.code;
        let body = group_at(
            self.action.block.span(),
            Delimiter::Brace,
            quote!(#prelude #code),
        );
        quote!(#[inline] fn #name(&mut self #parameters) -> #ty #body)
    }

    /// Statements that make the locals which the code mentions. What looked like a mention may be
    /// none, so each is used once, lest rustc call it unused.
    fn prelude(&self) -> TokenStream {
        let mut prelude = TokenStream::new();
        if self.uses.text {
            let text = self.module.ty(&Ty::Text);
            prelude.extend(quote!(let __text: #text = &self.__input[__span.range()];));
        }
        if let Some(arena) = &self.arena {
            prelude.extend(quote!(let #arena = self.__arena; let _ = #arena;));
        }

        for MentionedArgument { index, name } in &self.arguments {
            let lent = numbered("argument", *index);
            let value = if is_reference(&self.module.language.header.arguments[*index]) {
                quote!(#lent)
            } else {
                quote!({ use __rt::LendMut as _; __rt::Lent(#lent).lend() })
            };
            prelude.extend(quote!(let #name = #value; let _ = &#name;));
        }
        prelude
    }

    /// Runs fallible code, keeps its error for later, and yields an `Option` of its value.
    fn attempt(&self, ty: &TokenStream) -> TokenStream {
        let place = self.action.block.span();
        let body = group_at(place, Delimiter::Brace, self.code.clone());

        // Outside a closure, `?` may pass on errors of many types. Inside one, `return` may name an
        // error of any type.
        let result = if self.uses.returns {
            quote!((|| -> __rt::Result<#ty, _> #body)())
        } else {
            quote!(#body)
        };
        let located = Span::call_site().located_at(place);
        let boxed = quote_spanned!(located=> __rt::Outcome(__result).boxed());
        let record = if self.is_conversion {
            quote!(of_token)
        } else {
            quote!(of_action)
        };
        quote! {
            let __outcome = __rt::attempt(|| {
                let __result: __rt::Result<#ty, _> = #result;
                #boxed
            });
            self.__failure.#record(__outcome, __span)
        }
    }
}

/// Replaces `span!()` and `text!()` by locals, and notes what the code uses. Code that has neither
/// is not rebuilt, since that would cost it the grouping of fragments from `macro_rules!`.
fn rewrite(tokens: &TokenStream, uses: &mut Uses) -> Option<TokenStream> {
    let trees: Vec<_> = tokens.clone().into_iter().collect();
    let mut rewritten = Vec::new();
    let mut is_changed = false;

    let mut rest = &trees[..];
    while let [first, after @ ..] = rest {
        if let Some(name) = our_macro(rest) {
            uses.span |= name == "span";
            uses.text |= name == "text";
            let place = Span::call_site().located_at(name.span());
            rewritten.push(Ident::new(&format!("__{name}"), place).into());
            is_changed = true;
            rest = &rest[3..];
            continue;
        }

        uses.returns |= matches!(first, TokenTree::Ident(word) if word == "return");
        if let TokenTree::Group(group) = first
            && let Some(inside) = rewrite(&group.stream(), uses)
        {
            rewritten.push(rebuilt(group, inside));
            is_changed = true;
        } else {
            rewritten.push(first.clone());
        }
        rest = after;
    }

    is_changed.then(|| rewritten.into_iter().map(keep_grouping).collect())
}

/// The name, if `trees` start with `span!()` or `text!()`. With arguments it is someone else's.
fn our_macro(trees: &[TokenTree]) -> Option<&Ident> {
    let [
        TokenTree::Ident(name),
        TokenTree::Punct(bang),
        TokenTree::Group(arguments),
        ..,
    ] = trees
    else {
        return None;
    };
    let is_ours = name == "span" || name == "text";
    (is_ours && bang.as_char() == '!' && arguments.stream().is_empty()).then_some(name)
}
