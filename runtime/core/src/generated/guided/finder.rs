//! Finds one token of a guided lexer: by the generated scanners if it can, or else by the tables.

use super::guide::{Guide, Outlook};
use crate::generated::cursor::{Cursor, END, INVALID, Lexeme, Scan};
use crate::tables::Terminal;
use crate::tokens::lexer::{
    AnyState, Bookmark, Bound, GuidedLexer, StateBinding, first_offset, variant,
};
use crate::tokens::state::internal::{self, MadeKind, Question};
use crate::tokens::{CanCome, Token};
use crate::values::Span;

/// From this many empty tokens in a row on, the tables judge whether there may be more.
const FEW_EMPTY_TOKENS: usize = 256;

/// A place after a token, with the state there.
pub(super) struct Progress<B: StateBinding> {
    pub at: Bookmark,
    pub state: Bound<B>,
    /// The terminal of that token.
    pub previous: u32,
}

/// A token that has been read and not yet taken.
#[derive(Clone, Copy)]
pub(super) struct Found {
    pub terminal: u32,
    /// The same without any condition on its gap.
    pub base: u32,
    /// The end of its gap, which is where its text starts, and the end of that.
    pub start: usize,
    pub end: usize,
}

/// Reads tokens, one place after another.
pub(super) struct Finder<'src, L: Scan> {
    scanner: Cursor<'src, L>,
    /// The offset from which the scanner last skipped.
    skipped_from: usize,
    lexer: GuidedLexer<'src>,
}

impl<'src, L: Guide> Finder<'src, L> {
    #[inline]
    pub fn new(input: &'src L::Input) -> Self {
        let scanner = Cursor::new(input);
        Self {
            lexer: GuidedLexer::with_reader(scanner.reader.clone()),
            skipped_from: usize::MAX,
            scanner,
        }
    }

    /// Must be called before it reads at an earlier place than it has.
    pub fn forget_place(&mut self) {
        self.scanner.kept = (INVALID, 0);
        self.skipped_from = usize::MAX;
    }

    /// The token after `progress`, for a parser that is in no one state.
    #[inline(never)]
    pub fn read_after(
        &mut self,
        progress: &Progress<L::Binding>,
        can_come: &mut CanCome<'_>,
    ) -> Found {
        let found = self.by_scanners(progress, Outlook::after(progress.previous), can_come);
        found.unwrap_or_else(|| self.by_tables(progress, can_come))
    }

    /// The next token, unless it is out of the ordinary.
    #[inline(always)]
    pub fn by_scanners(
        &mut self,
        progress: &Progress<L::Binding>,
        outlook: Outlook<L>,
        can_come: &mut CanCome<'_>,
    ) -> Option<Found> {
        // A byte-order mark may come first.
        let offset = progress.at.offset;
        if offset == 0 || L::IS_MODAL && progress.at.mode() != 0 {
            return None;
        }

        // After an empty token or a mark, the same gap comes again.
        if !L::Binding::HAS_STATE || self.skipped_from != offset {
            L::resume(&mut self.scanner, offset);
            self.skipped_from = offset;
        }
        let gap = Span {
            start: offset,
            end: self.scanner.at(),
        };
        if outlook.disputes_skips() && gap.end != offset {
            return None;
        }

        if L::Binding::HAS_STATE
            && let Some(made) = self.made(progress, gap, outlook, can_come)?
        {
            return Some(made);
        }
        self.scan(progress, gap, outlook, can_come)
    }

    /// What the state makes in `gap`, if that is nothing or else an ordinary empty token.
    #[inline(always)]
    fn made(
        &mut self,
        progress: &Progress<L::Binding>,
        gap: Span,
        outlook: Outlook<L>,
        can_come: &mut CanCome<'_>,
    ) -> Option<Option<Found>> {
        let input = self.lexer.reader.input;
        input.get(gap.range())?;

        let mut is_ordinary = true;
        let mut answer = |question| {
            let answer = self.answer(question, progress, gap, outlook, can_come);
            is_ordinary &= answer.is_some();
            answer.unwrap_or(false)
        };
        let shown = internal::gap(input, gap.start, gap.end);
        let made = progress.state.make(L::lexicon(), shown, &mut answer);

        match made {
            _ if !is_ordinary => None,
            None => Some(None),
            Some(MadeKind::Token(terminal, 0))
                if progress.at.empty_tokens < FEW_EMPTY_TOKENS && !outlook.disputes(terminal) =>
            {
                Some(Some(Found {
                    terminal,
                    base: terminal,
                    start: gap.end,
                    end: gap.end,
                }))
            }
            Some(_) => None,
        }
    }

    #[inline(never)]
    fn answer(
        &mut self,
        question: Question<u32>,
        progress: &Progress<L::Binding>,
        gap: Span,
        outlook: Outlook<L>,
        can_come: &mut CanCome<'_>,
    ) -> Option<bool> {
        Some(match question {
            Question::Allows(terminal) => self.variant(terminal, gap, outlook, can_come).is_some(),
            Question::IsStuck => {
                let found = self.scan(progress, gap, outlook, can_come)?;
                !outlook.allows(found.terminal, can_come)
            }
        })
    }

    /// The token that the patterns find after `gap`, if the scanners can tell.
    #[inline(always)]
    fn scan(
        &mut self,
        progress: &Progress<L::Binding>,
        gap: Span,
        outlook: Outlook<L>,
        can_come: &mut CanCome<'_>,
    ) -> Option<Found> {
        let input = self.lexer.reader.input;
        let (pattern, end) = match outlook.may_intrude(self.scanner.first()) {
            true => self.scan_among_intruders(gap, outlook, can_come),
            false => L::scan(&mut self.scanner),
        };
        let mut found = Found {
            terminal: pattern,
            base: pattern,
            start: gap.end,
            end,
        };
        if pattern == INVALID || pattern == END {
            found.terminal = END;
            found.end = gap.end;
            return (gap.end == input.len()).then_some(found);
        }

        if let Some(rule) = L::rule_to_extend(pattern) {
            found.end = self.extend(rule, found, gap, outlook, can_come)?;
        }
        if L::has_twins(pattern) {
            let text = &input[gap.end..found.end];
            found.base = progress.state.classify(L::lexicon(), pattern, text);
            found.terminal = found.base;
        }
        if outlook.disputes(pattern) {
            found.terminal = self.variant(found.base, gap, outlook, can_come)?;
        }
        (!L::IS_MODAL || self.lexer.can_take(&progress.at, pattern)).then_some(found)
    }

    /// Where a token of `rule` ends once its `with` function has added to its `opening`. That may
    /// read far, so it does not run where another token could be meant.
    #[inline(never)]
    fn extend(
        &mut self,
        rule: usize,
        opening: Found,
        gap: Span,
        outlook: Outlook<L>,
        can_come: &mut CanCome<'_>,
    ) -> Option<usize> {
        if outlook.disputes(opening.base) {
            self.variant(opening.base, gap, outlook, can_come)?;
        }
        self.lexer
            .reader
            .extended_end(rule, Span::from(opening.start..opening.end))
    }

    /// Scans where an intruder may come. Between two of them, only the tables can judge.
    #[inline(never)]
    fn scan_among_intruders(
        &mut self,
        gap: Span,
        outlook: Outlook<L>,
        can_come: &mut CanCome<'_>,
    ) -> Lexeme {
        let mut competing = None;
        for &intruder in L::intruders(self.scanner.first()) {
            let mut twins = L::lexicon().with_twins(intruder);
            if twins.any(|twin| self.variant(twin, gap, outlook, can_come).is_some())
                && competing.replace(intruder).is_some()
            {
                return (INVALID, 0);
            }
        }

        match competing {
            Some(intruder) => L::scan_with(&mut self.scanner, intruder),
            None => L::scan(&mut self.scanner),
        }
    }

    /// The variant of `terminal` that can come after `gap`, which may be `terminal` itself.
    #[inline(never)]
    fn variant(
        &self,
        terminal: u32,
        gap: Span,
        outlook: Outlook<L>,
        can_come: &mut CanCome<'_>,
    ) -> Option<u32> {
        let skipped = &self.lexer.reader.input[gap.range()];
        let mut allows = |terminal| outlook.allows(terminal, can_come);
        variant(L::lexicon(), terminal, skipped, &mut allows)
    }

    /// The next token, whatever it is.
    #[inline(never)]
    pub fn by_tables(
        &mut self,
        progress: &Progress<L::Binding>,
        can_come: &mut CanCome<'_>,
    ) -> Found {
        let state = L::Binding::HAS_STATE.then_some(&progress.state as &dyn AnyState);
        let token = self.lexer.read_with(&progress.at, state, can_come);

        // The token may end short of one that a scanner has kept.
        self.scanner.kept = (INVALID, 0);
        self.scanner.heed(&self.lexer.reader);

        let start = self.lexer.gap_end();
        Found {
            terminal: token.terminal.0,
            base: L::lexicon().base(token.terminal.0),
            start,
            end: token.span.end.max(start),
        }
    }

    /// Moves `progress` over `found`, and gives that as a token.
    #[inline(always)]
    pub fn take(&mut self, progress: &mut Progress<L::Binding>, found: Found) -> Token {
        let offset = progress.at.offset;
        let Found { start, end, .. } = found;
        let is_empty = L::Binding::HAS_STATE && start == end && found.terminal != END;
        let token = Token {
            terminal: Terminal(found.terminal),
            ordinal: 0,
            span: match is_empty {
                true => Span {
                    start: offset,
                    end: offset,
                },
                false => Span { start, end },
            },
        };
        if found.terminal == END {
            return token;
        }

        if L::Binding::HAS_STATE {
            let input = self.lexer.reader.input;
            let gap_start = match offset {
                0 => first_offset(input).min(start),
                _ => offset,
            };
            let taken = internal::taken(internal::gap(input, gap_start, start), end - start, false);
            progress.state.took(L::lexicon(), found.base, taken);
        }

        progress.previous = found.terminal;
        if L::IS_MODAL {
            self.lexer.take(&mut progress.at, token);
        } else {
            progress.at.move_over(token.span);
        }
        token
    }
}
