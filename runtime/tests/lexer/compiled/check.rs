//! Part of the program that `fused.rs` builds: steps a fused lexer and the tables through one input together.

use sentential::__private::{END, INVALID, Lexicon, Span, TokenStream, Tokens};

/// The generated code for a cursor `C`.
pub struct Fused<'a, C> {
    /// By terminal.
    pub takes: &'a [fn(&mut C) -> Option<Span>],
    /// Each with the arm that it must choose for each terminal.
    pub decisions: &'a [(fn(&mut C) -> usize, &'a [Option<usize>])],
}

impl<C: TokenStream> Fused<'_, C> {
    pub fn check(&self, name: &str, lexicon: &Lexicon, input: &[u8], mut cursor: C) {
        let mut tokens = Tokens::new(lexicon, input);
        // What is asked before a token is taken varies, so that nothing may lean on an earlier scan.
        for turn in input.len().. {
            let context = format!("{name} at {} of \"{}\"", tokens.mark().after, input.escape_ascii());
            let (found, expected) = (cursor.mark(), tokens.mark());
            assert_eq!((found.before, found.after), (expected.before, expected.after), "{context}");
            if turn % 5 == 0 {
                assert_eq!(cursor.peek(turn % 4), tokens.peek(turn % 4), "{context}");
            }
            let token = tokens.advance();
            for (decide, arms) in self.decisions.iter().skip(turn % 4) {
                let arm = decide(&mut cursor);
                assert_eq!(arms.get(token.terminal.0 as usize).copied().flatten().unwrap_or(arm), arm, "{context}");
            }
            for (terminal, take) in self.takes.iter().enumerate().filter(|_| turn % 3 != 0) {
                assert!(terminal == token.terminal.0 as usize || take(&mut cursor).is_none(), "{context}");
            }
            if token.terminal.0 == INVALID || turn % 7 == 0 {
                assert_eq!(cursor.advance(), token, "{context}");
            } else {
                assert_eq!(self.takes[token.terminal.0 as usize](&mut cursor), Some(token.span), "{context}");
            }
            if token.terminal.0 == END {
                break;
            }
        }
    }
}

/// A `with` function: the token goes on to its opening with the brackets turned round.
pub fn mirrored(opening: &str, rest: &str) -> Option<usize> {
    Some(rest.find(&opening.replace('[', "]"))? + opening.len())
}
