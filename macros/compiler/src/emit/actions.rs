//! `__State`, whose methods are the author's actions and token conversions.
//!
//! Each action is a function of its own, so it is written once however often parsers call it, sees
//! none of our locals, and gets its own type errors.

use super::module::{Module, is_reference, lent_type};
use super::{Emitter, allow_parameters, nodes, numbered};
use crate::language::{Action, AlternativeId, Ending, Lexing, Symbol};
use crate::types::{Ty, field_name};
use proc_macro2::{Delimiter, Group, Ident, Span, TokenStream, TokenTree};
use quote::{ToTokens, format_ident, quote, quote_spanned};
use sentential_analysis::TerminalId;

pub(super) fn emit(emitter: &Emitter) -> TokenStream {
    let (module, language) = (emitter.module, emitter.module.language);
    let mut methods = TokenStream::new();
    for (id, alternative) in language.alternatives() {
        let ty = module.ty(module.types.of(Symbol::Rule(id.rule)));
        if let Some(passed) = module.types.to_verify(id) {
            let (name, passed, value) = (
                pass_name(id),
                module.ty(passed),
                Ident::new("value", alternative.place.first),
            );
            methods.extend(quote!(#[inline] fn #name(&self, #value: #passed) -> #ty { #value }));
        }
        let Ending::Action(action) = &alternative.ending else {
            continue;
        };
        let bindings = module.types.alternative(id).inputs().iter().map(|&input| {
            let term = &alternative.terms[input];
            let binding = term.binding.as_ref().expect("an action's inputs are bound");
            let (mutable, name, ty) = (
                &binding.mutable,
                field_name(&binding.name),
                module.ty(module.types.of(term.symbol)),
            );
            quote!(, #mutable #name: #ty)
        });
        methods.extend(Body::of_alternative(module, id, action).method(
            &action_name(id),
            bindings.collect(),
            &ty,
            false,
        ));
    }
    for (index, token) in language
        .tokens
        .iter()
        .enumerate()
        .filter(|(_, token)| token.pattern.is_none())
    {
        let (name, ty) = (
            numbered("convert", index),
            module.ty(module.types.of(Symbol::Token(TerminalId::new(index)))),
        );
        match (&token.conversion, &token.ty) {
            (Some(action), _) => methods.extend(Body::new(module, action, &[]).method(
                &name,
                TokenStream::new(),
                &ty,
                true,
            )),
            (None, Some(written)) if converts(module, TerminalId::new(index)) => {
                methods.extend(from_str(&name, written, &ty))
            }
            (None, _) => {}
        }
    }
    let (declarations, names, marker) = (module.declarations(), module.names(), module.marker());
    let (fields, types, _) = state_fields(emitter);
    let widest = language
        .alternatives()
        .filter(|(_, alternative)| matches!(alternative.ending, Ending::Action(_)));
    let widest = widest
        .map(|(id, _)| module.types.alternative(id).inputs().len())
        .max()
        .unwrap_or(0);
    let allow = allow_parameters(widest + language.header.arguments.len() + 2);
    let checks = module.is_arena().then(|| arena_checks(module));
    quote! {
        struct __State<#declarations> { #(#fields: #types,)* __generics: #marker }
        #allow
        impl<#declarations> __State<#names> { #methods }
        #checks
    }
}

/// The name, type and first value of each field of `__State`. The values use the locals of an entry
/// point.
pub(super) fn state_fields(emitter: &Emitter) -> (Vec<Ident>, Vec<TokenStream>, Vec<TokenStream>) {
    let module = emitter.module;
    let mut fields = vec![(
        format_ident!("__failure"),
        quote!(__rt::Failure),
        quote!(__rt::Failure::default()),
    )];
    fields.push(match (&module.language.lexing, &module.types.external) {
        (Lexing::External(_), Some(ty)) => {
            let ty = module.ty(ty);
            (
                format_ident!("__payloads"),
                quote!(__rt::Vec<__rt::Option<#ty>>),
                quote!(__payloads),
            )
        }
        _ => (
            format_ident!("__input"),
            module.ty(&Ty::Text),
            quote!(__text),
        ),
    });
    if module.is_arena() {
        fields.push((
            format_ident!("__arena"),
            quote!(&'src __rt::Bump),
            quote!(__arena),
        ));
    }
    for (index, item) in emitter.slots.gathered.iter().enumerate() {
        fields.push((
            numbered("items", index),
            quote!(__rt::Gather<#item>),
            quote!(__rt::Gather::new(__input)),
        ));
    }
    fields.into_iter().collect()
}

/// The checks are a constant, which each entry point uses. Where it can, `cargo check` evaluates it
/// too.
fn arena_checks(module: &Module) -> TokenStream {
    let (checks, declarations, names) = (
        nodes::arena_checks(module),
        module.declarations(),
        module.names(),
    );
    let lifetimes = module
        .generics
        .iter()
        .filter(|generic| generic.declaration.is_some())
        .map(|_| quote!('static));
    let only_lifetimes = module.generics.iter().all(|generic| generic.is_lifetime);
    let early =
        only_lifetimes.then(|| quote!(const _: () = __State::<#(#lifetimes),*>::__FITS_ARENA;));
    quote!(impl<#declarations> __State<#names> { const __FITS_ARENA: () = { #checks }; } #early)
}

/// Whether the built-in lexer's text for `terminal` goes through a conversion.
pub(super) fn converts(module: &Module, terminal: TerminalId) -> bool {
    let token = module.language.token(terminal);
    token.conversion.is_some()
        || token.ty.is_some() && !matches!(module.types.of(Symbol::Token(terminal)), Ty::Text)
}

fn from_str(name: &Ident, written: &TokenStream, ty: &TokenStream) -> TokenStream {
    let place = written
        .clone()
        .into_iter()
        .next()
        .map_or_else(Span::call_site, |first| first.span());
    let (text, type_name) = (quote!(__text), written.to_string());
    let parse = quote_spanned!(place=> <#ty as ::core::str::FromStr>::from_str(#text));
    quote! {
        #[inline]
        fn #name(&mut self, __span: __rt::Span) -> __rt::Option<#ty> {
            use __rt::AnyConversion as _;
            let __text = self.__failure.of_token(__rt::Utf8::utf8(&self.__input[__span.range()]), __span)?;
            self.__failure.of_token(__rt::Conversion(#parse).boxed(#type_name), __span)
        }
    }
}

/// The method in which Rust checks what an alternative passes on, so that a mismatch is reported
/// there.
pub(super) fn pass_name(id: AlternativeId) -> Ident {
    format_ident!("__pass{}_{}", id.rule.0, id.index)
}

fn action_name(id: AlternativeId) -> Ident {
    format_ident!("__action{}_{}", id.rule.0, id.index)
}

/// An action's code, and what it mentions.
pub(super) struct Body<'a> {
    module: &'a Module<'a>,
    action: &'a Action,
    /// With `span!()` and `text!()` replaced.
    code: TokenStream,
    uses_span: bool,
    uses_text: bool,
    returns: bool,
    /// Each extra argument that it mentions, with the name as it stands there.
    arguments: Vec<(usize, Ident)>,
    arena: Option<Ident>,
}

impl<'a> Body<'a> {
    pub fn of_alternative(module: &'a Module, id: AlternativeId, action: &'a Action) -> Self {
        let terms = &module.language.alternative(id).terms;
        let bound: Vec<_> = terms
            .iter()
            .flat_map(|term| &term.binding)
            .map(|binding| binding.name.to_string())
            .collect();
        Self::new(module, action, &bound)
    }

    pub fn new(module: &'a Module, action: &'a Action, bound: &[String]) -> Self {
        let (code, uses_span, uses_text, returns, arguments, arena) = Default::default();
        let mut body = Self {
            module,
            action,
            code,
            uses_span,
            uses_text,
            returns,
            arguments,
            arena,
        };
        body.code = body.rewrite(action.block.stream());
        let mention = |name: &str| {
            find_mention(action.block.stream(), name).filter(|_| !bound.iter().any(|it| it == name))
        };
        let declared = &module.language.header.arguments;
        for (index, argument) in declared.iter().enumerate() {
            let mut name = argument.name.clone();
            if let Some(span) = mention(&name.to_string()) {
                name.set_span(span);
                body.arguments.push((index, name));
            }
        }
        if module.is_arena() && declared.iter().all(|argument| argument.name != "arena") {
            body.arena = mention("arena").map(|span| Ident::new("arena", span));
        }
        body
    }

    /// Whether a call passes the span.
    pub fn needs_span(&self) -> bool {
        self.uses_span || self.uses_text || self.action.fallible
    }

    /// An expression for the value of the alternative's action.
    pub fn call(
        &self,
        state: &TokenStream,
        id: AlternativeId,
        inputs: &[TokenStream],
        span: Option<TokenStream>,
    ) -> TokenStream {
        let (name, span) = (action_name(id), span.into_iter());
        self.call_named(state, &name, &quote!(#(#inputs,)* #(#span,)*))
    }

    pub fn call_named(
        &self,
        state: &TokenStream,
        name: &Ident,
        inputs: &TokenStream,
    ) -> TokenStream {
        let arguments = self
            .arguments
            .iter()
            .map(|&(index, _)| numbered("argument", index));
        let check = self.action.fallible.then(|| quote!(?));
        quote!(#state.#name(#inputs #(#arguments),*) #check)
    }

    fn rewrite(&mut self, tokens: TokenStream) -> TokenStream {
        let trees: Vec<_> = tokens.into_iter().collect();
        let (mut rewritten, mut rest) = (TokenStream::new(), &trees[..]);
        while let [first, after @ ..] = rest {
            rest = after;
            match (first, after) {
                (
                    TokenTree::Ident(name),
                    [TokenTree::Punct(bang), TokenTree::Group(empty), after @ ..],
                ) if (name == "span" || name == "text")
                    && bang.as_char() == '!'
                    && empty.stream().is_empty() =>
                {
                    *if name == "span" {
                        &mut self.uses_span
                    } else {
                        &mut self.uses_text
                    } = true;
                    Ident::new(
                        &format!("__{name}"),
                        Span::call_site().located_at(name.span()),
                    )
                    .to_tokens(&mut rewritten);
                    rest = after;
                }
                (TokenTree::Group(group), _) => {
                    regroup(group.delimiter(), self.rewrite(group.stream()), group)
                        .to_tokens(&mut rewritten)
                }
                _ => {
                    self.returns |= matches!(first, TokenTree::Ident(word) if word == "return");
                    first.to_tokens(&mut rewritten);
                }
            }
        }
        rewritten
    }

    fn method(
        &self,
        name: &Ident,
        mut parameters: TokenStream,
        ty: &TokenStream,
        is_conversion: bool,
    ) -> TokenStream {
        let mut prelude = TokenStream::new();
        if self.needs_span() || is_conversion {
            parameters.extend(quote!(, __span: __rt::Span));
        }
        if self.uses_text {
            let text = self.module.ty(&Ty::Text);
            prelude.extend(quote!(let __text: #text = &self.__input[__span.range()];));
        }
        prelude.extend(
            self.arena
                .iter()
                .map(|arena| quote!(let #arena = self.__arena; let _ = #arena;)),
        );
        for (index, name) in &self.arguments {
            let argument = &self.module.language.header.arguments[*index];
            let (lent, ty) = (numbered("argument", *index), lent_type(argument));
            parameters.extend(quote!(, #lent: #ty));
            let value = if is_reference(argument) {
                quote!(#lent)
            } else {
                quote!({ use __rt::LendMut as _; __rt::Lent(#lent).lend() })
            };
            prelude.extend(quote!(let #name = #value; let _ = &#name;));
        }
        let (code, block) = (&self.code, &self.action.block);
        if !self.action.fallible {
            let body = regroup(Delimiter::Brace, quote!(#prelude #code), block);
            return quote!(#[inline] fn #name(&mut self #parameters) -> #ty #body);
        }
        // Outside a closure, `?` may pass on errors of many types. Inside one, `return` may name an
        // error of any type.
        let body = regroup(Delimiter::Brace, code.clone(), block);
        let located = Span::call_site().located_at(block.span());
        let result = if self.returns {
            quote!((|| -> __rt::Result<#ty, _> #body)())
        } else {
            quote!(#body)
        };
        let boxed = quote_spanned!(located=> __rt::Outcome(__result).boxed());
        let record = if is_conversion {
            quote!(of_token)
        } else {
            quote!(of_action)
        };
        quote! {
            #[inline]
            fn #name(&mut self #parameters) -> __rt::Option<#ty> {
                use __rt::AnyOutcome as _;
                #prelude
                let __outcome = __rt::attempt(|| {
                    let __result: __rt::Result<#ty, _> = #result;
                    #boxed
                });
                self.__failure.#record(__outcome, __span)
            }
        }
    }
}

fn regroup(delimiter: Delimiter, tokens: TokenStream, like: &Group) -> Group {
    let mut group = Group::new(delimiter, tokens);
    group.set_span(like.span());
    group
}

/// Where `name` stands in `tokens`, on its own or in a format string.
fn find_mention(tokens: TokenStream, name: &str) -> Option<Span> {
    tokens.into_iter().find_map(|tree| match tree {
        TokenTree::Group(group) => find_mention(group.stream(), name),
        TokenTree::Ident(ident) => (ident == name).then(|| ident.span()),
        TokenTree::Literal(literal) => literal.to_string().contains(name).then(|| literal.span()),
        TokenTree::Punct(_) => None,
    })
}
