//! The lexer of the fast path.
//!
//! A cursor stands at the start of the next token with its first byte loaded, and generated
//! scanners move it. The tokens are always those that the tables give: what the scanners do not
//! cover, they leave to the tables.
//!
//! | Module | Writes |
//! |---|---|
//! | `plain` | The decisions and scanners of the plain lexer. |
//! | `contextual` | The decisions of the contextual one. |
//! | `guided`, `outlooks` | What a lexer needs in order to ask a parser that runs from tables. |
//! | `rivals` | The scanners that those two share. |
//! | `select`, `skip`, `states` | A decision, the skipping after a token, and one scanner. |

mod bytes;
mod contextual;
mod families;
mod flow;
mod guided;
mod outlooks;
mod plain;
mod rivals;
mod select;
mod skip;
mod states;

pub use select::Arms;

use crate::choose::{Analysis, Machine};
use crate::lexer::{Lexer, Rivalry, follow_sets};
use bytes::number;
use guided::GuideWriter;
use plain::PlainLexer;
use proc_macro2::{Literal, TokenStream};
use quote::quote;
use rivals::RivalScanners;
use select::Decision;
use sentential_analysis::lr::Automaton;
use sentential_analysis::{TerminalId, TerminalSet};
use states::{ScannerKit, keywords_name};

/// Writes one grammar's lexer, and the expressions with which a parser uses it.
///
/// Wherever a method takes a `cursor`, that is a place of the type [`Self::cursor_type`], such as
/// `p.cursor`.
pub struct Scanner<'a> {
    kit: ScannerKit<'a>,
    /// The paths of the `with` functions.
    with_functions: Vec<TokenStream>,
    strategy: Strategy<'a>,
}

/// How a fast path gets its tokens, the quickest way first.
enum Strategy<'a> {
    /// They do not depend on the parser.
    Plain(PlainLexer<'a>),
    /// Each decision of the parser's code scans for the tokens that it wants. The cold path gets a
    /// guided lexer too.
    Contextual(Box<RivalScanners<'a>>, Guidance<'a>),
    /// The parser runs from tables, and tells the lexer what can come.
    Guided(Scanners<'a>, Guidance<'a>),
    /// A second parser runs ahead, and the tables find the tokens.
    Scouted,
}

/// What the parser tells of the tokens that can come.
struct Guidance<'a> {
    /// For each terminal, those that can come after it.
    follows: Vec<TerminalSet>,
    automaton: Option<&'a Automaton>,
}

/// The scanners of a guided lexer.
enum Scanners<'a> {
    Plain(PlainLexer<'a>),
    Contextual(Box<RivalScanners<'a>>),
}

impl<'a> Scanner<'a> {
    /// `runtime` is the path of `__private`, and `with_functions` are the paths of the scanners
    /// that the author wrote. A guided lexer is made to fit its parser by [`Self::fitted`].
    pub fn new(lexer: &'a Lexer, runtime: &TokenStream, with_functions: &[TokenStream]) -> Self {
        Self {
            kit: ScannerKit::new(lexer, runtime),
            with_functions: with_functions.to_vec(),
            strategy: match lexer.is_guided() {
                true => Strategy::Scouted,
                false => Strategy::Plain(PlainLexer::new(lexer)),
            },
        }
    }

    /// The same lexer in the quickest form that suits the parser of `analysis`. That may have to
    /// run from tables, unless it is known to do so anyway because it is not `in_code`.
    #[must_use]
    pub fn fitted(mut self, analysis: &'a Analysis, in_code: bool) -> Self {
        let lexer = self.kit.lexer;
        let machine = &analysis.parser.machine;
        let (can_guide, is_dynamic) = match machine {
            Machine::TopDown(plan) => (!plan.is_dynamic() && !lexer.has_marks, plan.is_dynamic()),
            Machine::BottomUp(automaton) => (true, automaton.is_dynamic()),
        };
        let mut skips = lexer.rules.iter().filter(|rule| rule.terminal.is_none());
        let has_modal_skips = skips.any(|skip| skip.mode_change.is_some());
        if !lexer.is_guided() || !can_guide || machine.lookahead() > 1 || has_modal_skips {
            return self;
        }

        let follows = follow_sets(&analysis.lowered.grammar, &analysis.sets);
        let automaton = match machine {
            Machine::BottomUp(automaton) => Some(automaton),
            Machine::TopDown(_) => None,
        };
        if !lexer.contextual {
            let scanners = Scanners::Plain(PlainLexer::in_default_mode_only(lexer));
            self.strategy = Strategy::Guided(scanners, Guidance { follows, automaton });
            return self;
        }

        // A decision only chooses among the tokens at one offset, in one mode, by their text alone.
        let rivalry = Rivalry::new(lexer, &follows);
        let is_simple = lexer.state.is_none()
            && lexer.variants.is_empty()
            && lexer.twins().is_empty()
            && !lexer.is_modal()
            && !follows.iter().any(|follow| rivalry.claims_skips(follow))
            && !rivalry.may_take_byte_order_mark();

        let is_guided = !is_simple || !in_code || is_dynamic;
        let scanners = Box::new(RivalScanners::new(rivalry, is_guided));
        let guidance = Guidance { follows, automaton };
        self.strategy = match is_guided {
            false => Strategy::Contextual(scanners, guidance),
            true => Strategy::Guided(Scanners::Contextual(scanners), guidance),
        };
        self
    }

    /// Whether only the table machine can use it.
    pub fn needs_table_machine(&self) -> bool {
        matches!(self.strategy, Strategy::Guided(..))
    }

    /// Whether a second parser must run ahead to find the tokens.
    pub fn is_scouted(&self) -> bool {
        matches!(self.strategy, Strategy::Scouted)
    }

    /// The items that everything else refers to, `static __LEXICON` among them. This comes after
    /// the parser's code, whose decisions may have asked for scanners.
    pub fn items(&self) -> TokenStream {
        let runtime = &self.kit.runtime;
        let input = self.input_type();
        let cursor = match self.strategy {
            Strategy::Plain(_) => quote!(Cursor<'src, __Lexer>),
            Strategy::Contextual(..) => quote!(ContextualCursor<'src, __Lexer>),
            Strategy::Guided(..) => quote!(GuidedCursor<'src, __Lexer>),
            Strategy::Scouted => quote!(ScoutedCursor<'src, #input>),
        };

        let lexicon = self.lexicon();
        let fused = self.fused_items();
        quote! {
            static __LEXICON: #runtime::Lexicon = #lexicon;
            type __Cursor<'src> = #runtime::#cursor;
            #fused
        }
    }

    /// The type of the cursor, with the lifetime `'src`. It implements the runtime's `TokenStream`.
    pub fn cursor_type(&self) -> TokenStream {
        quote!(__Cursor<'src>)
    }

    /// A cursor before the first token of `input`, a `&'src str` or `&'src [u8]`. Some kinds need
    /// the parse's `__guard`. Unless it is scouted, making it allocates nothing.
    pub fn new_cursor(&self, input: &TokenStream) -> TokenStream {
        match self.strategy {
            Strategy::Plain(_) | Strategy::Guided(..) => quote!(__Cursor::new(#input)),
            Strategy::Contextual(..) | Strategy::Scouted => quote!(__Cursor::new(&__guard, #input)),
        }
    }

    /// An expression that consumes nothing, and evaluates the first of `arms` whose set holds the
    /// next token. For a token in no set it evaluates any arm, or returns `None`. The code of each
    /// arm appears once, and in no loop or closure.
    ///
    /// `is_sure` tells which of the tokens can come whenever the parser gets here.
    pub fn select(
        &self,
        cursor: &TokenStream,
        arms: &Arms,
        is_sure: &dyn Fn(TerminalId) -> bool,
    ) -> TokenStream {
        match arms {
            [] => return quote!(::core::unreachable!()),
            [(_, code)] => return quote!({ #code }),
            _ => {}
        }

        let decision = Decision::new(arms);
        match &self.strategy {
            Strategy::Plain(plain) => plain.select(cursor, &decision),
            Strategy::Contextual(scanners, _) => scanners.select(cursor, &decision, is_sure),
            Strategy::Guided(..) | Strategy::Scouted => {
                let terminal = quote!(#cursor.terminal());
                decision.write(&decision.on_terminal(terminal, decision.terminals()))
            }
        }
    }

    /// An `Option<Span>` that consumes the next token if it is `terminal`.
    pub fn take(&self, cursor: &TokenStream, terminal: TerminalId) -> TokenStream {
        self.take_as(cursor, terminal, false)
    }

    /// The same, but an `Option` of the token's text.
    pub fn take_text(&self, cursor: &TokenStream, terminal: TerminalId) -> TokenStream {
        self.take_as(cursor, terminal, true)
    }

    fn take_as(&self, cursor: &TokenStream, terminal: TerminalId, as_text: bool) -> TokenStream {
        match &self.strategy {
            Strategy::Plain(plain) => plain.take(cursor, terminal, as_text),
            Strategy::Contextual(scanners, _) => scanners.take(cursor, terminal, as_text),
            Strategy::Guided(..) | Strategy::Scouted => {
                let id = number(terminal.index());
                span_or_text(cursor, quote!(#cursor.take(#id)), as_text)
            }
        }
    }

    fn input_type(&self) -> TokenStream {
        if self.kit.lexer.bytes {
            quote!([::core::primitive::u8])
        } else {
            quote!(::core::primitive::str)
        }
    }

    fn lexicon(&self) -> TokenStream {
        let ScannerKit { lexer, runtime, .. } = &self.kit;
        let tables = Literal::byte_string(&lexer.encode());
        let functions = &self.with_functions;
        let scanners = match (functions.is_empty(), lexer.bytes) {
            (true, _) => quote!(None),
            (false, true) => quote!(Bytes(&[#(#functions),*])),
            (false, false) => quote!(Text(&[#(#functions),*])),
        };

        let state = lexer
            .state
            .as_ref()
            .map(|_| quote!(.with_state::<__Binding>()));
        let scan = match self.strategy {
            Strategy::Plain(_) => Some(quote!(.with_scan::<__Lexer>())),
            Strategy::Contextual(..) | Strategy::Guided(..) => {
                Some(quote!(.with_guide::<__Lexer>()))
            }
            Strategy::Scouted => None,
        };
        quote!(#runtime::Lexicon::new(#tables, #runtime::Scanners::#scanners) #state #scan)
    }

    /// `__Lexer`, and the functions that it calls.
    fn fused_items(&self) -> Option<TokenStream> {
        let kit = &self.kit;
        let runtime = &kit.runtime;
        let ((members, functions), guide) = match &self.strategy {
            Strategy::Scouted => return None,
            Strategy::Plain(plain) => (plain.items(kit), None),
            Strategy::Guided(Scanners::Plain(plain), guidance) => {
                let (_, guide) = self.guide_writer(None, guidance).write();
                (plain.items(kit), Some(self.guide(&guide)))
            }
            Strategy::Contextual(scanners, guidance)
            | Strategy::Guided(Scanners::Contextual(scanners), guidance) => {
                let (scan, guide) = self.guide_writer(Some(scanners), guidance).write();
                (scanners.items(kit, &scan), Some(self.guide(&guide)))
            }
        };

        let input = self.input_type();
        let keywords = self.keywords();
        Some(quote! {
            #keywords
            struct __Lexer;
            type __Scanner<'src> = #runtime::Cursor<'src, __Lexer>;
            impl #runtime::Scan for __Lexer {
                type Input = #input;
                #[inline]
                fn lexicon() -> &'static #runtime::Lexicon { &__LEXICON }
                #members
            }
            #guide
            #functions
        })
    }

    /// A constant for each table of keywords that a scanner looks into.
    fn keywords(&self) -> TokenStream {
        let ScannerKit { lexer, runtime, .. } = &self.kit;
        let tables = match &self.strategy {
            Strategy::Plain(plain) | Strategy::Guided(Scanners::Plain(plain), _) => {
                let table = |mode: usize| {
                    let has_keywords = !lexer.modes[mode].keywords.rules.is_empty();
                    has_keywords.then(|| quote!(__LEXICON.keywords(#mode)))
                };
                (0..plain.mode_count()).map(table).collect()
            }
            Strategy::Contextual(scanners, _)
            | Strategy::Guided(Scanners::Contextual(scanners), _) => {
                vec![scanners.keywords(runtime)]
            }
            Strategy::Scouted => Vec::new(),
        };

        let mut constants = TokenStream::new();
        for (mode, table) in tables.iter().enumerate() {
            let name = keywords_name(mode);
            constants.extend(
                table
                    .as_ref()
                    .map(|it| quote!(const #name: #runtime::Keywords = #it;)),
            );
        }
        constants
    }

    fn guide_writer<'s>(
        &'s self,
        scanners: Option<&'s RivalScanners<'s>>,
        guidance: &'s Guidance<'s>,
    ) -> GuideWriter<'s> {
        GuideWriter {
            lexer: self.kit.lexer,
            runtime: &self.kit.runtime,
            follows: &guidance.follows,
            automaton: guidance.automaton,
            scanners,
        }
    }

    /// The implementation of `Guide`, which has `members` and those for the state.
    fn guide(&self, members: &TokenStream) -> TokenStream {
        let ScannerKit { lexer, runtime, .. } = &self.kit;
        let binding = match lexer.state {
            Some(_) => quote!(__Binding),
            None => quote!(#runtime::Stateless),
        };

        let is_modal = lexer.is_modal();
        quote! {
            impl #runtime::Guide for __Lexer {
                type Binding = #binding;
                const IS_MODAL: ::core::primitive::bool = #is_modal;
                #members
            }
        }
    }
}

/// `span`, which is an `Option<Span>`, or else the text of that.
fn span_or_text(cursor: &TokenStream, span: TokenStream, as_text: bool) -> TokenStream {
    match as_text {
        true => quote!(#span.map(|__span| #cursor.text(__span))),
        false => span,
    }
}
