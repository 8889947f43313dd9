//! What the patterns of the lexer cannot say.

use sentential::lexer::{Expected, Gap, Made, State};

/// Automatic semicolon insertion. It needs no memory: the parser knows where a statement can end.
#[derive(Clone, Default)]
pub struct Semicolons;

#[derive(Clone, Copy, PartialEq)]
pub enum Token {
    Semicolon,
}

impl State for Semicolons {
    type Token = Token;
    type Mark = ();

    fn make(&self, gap: Gap<'_>, expected: &mut Expected<'_, Token>) -> Option<Made<Token>> {
        // U+2028 and U+2029 end a line too.
        let is_separator = |bytes: &[u8]| matches!(bytes, [0xe2, 0x80, 0xa8 | 0xa9]);
        let ends_line = gap.has_line_end() || gap.skipped().windows(3).any(is_separator);
        if ends_line && gap.rest().starts_with(b"=>") {
            return Some(Made::invalid(2, "a line cannot end before `=>`"));
        }

        let may_insert = ends_line || gap.is_end() || gap.rest().starts_with(b"}");
        (may_insert && expected.allows(Token::Semicolon) && expected.is_stuck())
            .then(|| Made::empty(Token::Semicolon))
    }
}

/// Nothing that could be part of a name may touch the end of a number or a regular expression.
pub fn end_of_word(_: &str, rest: &str) -> Option<usize> {
    let goes_on = |next: char| next.is_alphanumeric() || "$_\\".contains(next);
    (!rest.starts_with(goes_on)).then_some(0)
}
