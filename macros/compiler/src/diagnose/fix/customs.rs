//! How tightly familiar operators bind in most languages.

use crate::diagnose::subject::Subject;
use sentential_analysis::{Associativity, TerminalId};

/// A position in the customary order, loosest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Rank {
    /// What begins with a keyword and reaches as far right as it can, such as `let`.
    Open,
    Sequence,
    /// The same for `if` and `while`, which stop at a `;`.
    Branch,
    Comma,
    Assignment,
    Conditional,
    Equivalence,
    Arrow,
    Range,
    Or,
    Xor,
    And,
    Not,
    Comparison,
    BitOr,
    BitXor,
    BitAnd,
    Shift,
    Cons,
    Unfamiliar,
    Sum,
    Product,
    Cast,
    Prefix,
    Power,
    /// Two operands in a row, as in `f x`.
    Juxtaposition,
    /// Calls, indexing and fields too.
    Postfix,
}

impl Rank {
    pub fn associativity(self) -> Associativity {
        use Rank::*;
        match self {
            Open | Branch | Assignment | Conditional | Arrow | Not | Cons | Prefix | Power => {
                Associativity::Right
            }
            _ => Associativity::Left,
        }
    }
}

/// Where an operator goes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Custom {
    pub rank: Rank,
    /// Whether languages differ on it, or none that is well known has it.
    pub is_guess: bool,
}

pub(super) const fn usual(rank: Rank) -> Custom {
    Custom {
        rank,
        is_guess: false,
    }
}

pub(super) const fn guess(rank: Rank) -> Custom {
    Custom {
        rank,
        is_guess: true,
    }
}

const OR: &str = "|| or ∨ \\/ orelse";
const AND: &str = "&& and ∧ /\\ andalso";
const COMPARISONS: &str = "== != === !== ~= /= <> < <= > >= =< =~ !~ ≠ ≤ ≥ ≡ ≈ ∈ ∉ ⊂ ⊆ ⊃ ⊇ eq ne neq \
    lt le gt ge less greater equal equals in is isnt isnull notnull like ilike similar between \
    instanceof contains matches";

/// The operators that follow an operand and mean the same wherever they are found.
const INFIX: &[(Custom, &str)] = &[
    (usual(Rank::Sequence), ";"),
    (usual(Rank::Comma), ","),
    (
        usual(Rank::Assignment),
        ":= <- ← ≔ += -= *= %= &= |= ^= <<= >>= >>>= **= //= &&= ||= ??= assign",
    ),
    (usual(Rank::Conditional), "? if unless question"),
    (usual(Rank::Equivalence), "<-> ↔ ⇔ ⟷ ⟺ iff"),
    (usual(Rank::Arrow), "-> => ==> → ⇒ ⟶ ⟹ implies arrow"),
    (guess(Rank::Arrow), "|> <| $"),
    (guess(Rank::Range), "..= ..."),
    (usual(Rank::Or), OR),
    (guess(Rank::Or), "?? ?: nor"),
    (guess(Rank::Xor), "⊻ ⊕"),
    (usual(Rank::And), AND),
    (guess(Rank::And), "nand"),
    (usual(Rank::Comparison), COMPARISONS),
    (usual(Rank::Shift), "<< >> >>> shl shr"),
    (guess(Rank::Cons), ":: ++ ..< to until"),
    (
        usual(Rank::Sum),
        "+ - − ± ∪ ∖ plus minus add sub union except",
    ),
    (
        usual(Rank::Product),
        "* / % // × · ⋅ ÷ ∗ ∩ div mod rem times mul star slash divide percent intersect",
    ),
    (guess(Rank::Product), "∘ ⊗"),
    (usual(Rank::Cast), "as"),
    (usual(Rank::Power), "** ↑ pow power"),
    (usual(Rank::Postfix), ". ?. ( ["),
];

/// The customs as they apply to one grammar, since some operators mean one thing or another by the
/// company that they keep.
pub(super) struct Customs<'a> {
    subject: Subject<'a>,
    /// The spellings of the tokens that follow an operand.
    present: Vec<String>,
}

impl<'a> Customs<'a> {
    pub fn new(subject: Subject<'a>, operators: &[TerminalId]) -> Self {
        let mut customs = Self {
            subject,
            present: Vec::new(),
        };
        customs.present = operators.iter().map(|&it| customs.spelling(it)).collect();
        customs
    }

    /// Where a token goes that follows an operand, if it is a familiar one.
    pub fn infix(&self, terminal: TerminalId) -> Option<Custom> {
        let has_logic = self.has(OR) || self.has(AND);
        let compares = self.has(COMPARISONS) || self.has("=");

        // C has the bitwise operators below the comparisons, and most later languages above.
        let bitwise = |rank| Custom {
            rank,
            is_guess: compares,
        };

        Some(match self.spelling(terminal).as_str() {
            "=" if self.has("== ===") => usual(Rank::Assignment),
            "=" if has_logic || self.has(COMPARISONS) || self.has(":= <- ←") => {
                usual(Rank::Comparison)
            }
            "=" if self.has("& |") => guess(Rank::Comparison),
            "=" => guess(Rank::Assignment),
            "/=" if self.has("*=") => usual(Rank::Assignment),
            "<=>" if self.has("< >") => usual(Rank::Comparison),
            "<=>" => usual(Rank::Equivalence),

            // Rust has ranges below the logic. Kotlin and Swift have them above the comparisons, which is
            // also where Lua joins strings.
            ".." if self.has("..= ...") => guess(Rank::Range),
            ".." => guess(Rank::Cons),

            // Beside the word, the sign joins strings.
            "||" if self.has("or") => guess(Rank::Cons),
            "|" if !has_logic => usual(Rank::Or),
            "&" if !has_logic => usual(Rank::And),
            "|" => bitwise(Rank::BitOr),
            "&" => bitwise(Rank::BitAnd),
            "xor" => guess(Rank::Xor),
            "~" if self.has("&") && self.has("|") => guess(Rank::BitXor),
            "^" if self.has("~") || !self.has("** & |") => usual(Rank::Power),
            "^" if has_logic => guess(Rank::BitXor),
            "^" => guess(Rank::Xor),

            // As in `not in` and `not like`.
            "not" => usual(Rank::Comparison),
            spelling => familiar(spelling)?,
        })
    }

    /// Where a token goes that follows an operand, when the alternative ends in no other. It may
    /// still hold one, as `t JOIN t ON e` does.
    pub fn postfix(&self, terminal: TerminalId, holds_operand: bool) -> Custom {
        let spelling = self.spelling(terminal);

        // `is null` and `in (…)` compare, although they end in no operand.
        if is_word(&spelling) {
            let otherwise = if holds_operand {
                Rank::Unfamiliar
            } else {
                Rank::Postfix
            };
            return self.infix(terminal).unwrap_or(guess(otherwise));
        }
        match spelling.as_str() {
            ";" | "," | ".." => guess(self.infix(terminal).map_or(Rank::Postfix, |it| it.rank)),
            ":" => guess(Rank::Cast),
            _ => usual(Rank::Postfix),
        }
    }

    /// Where a token goes that stands alone before its operand.
    pub fn prefix(&self, terminal: TerminalId) -> Custom {
        match self.spelling(terminal).as_str() {
            "not" | "¬" => usual(Rank::Not),
            "sizeof" | "typeof" | "await" | "delete" | "void" | "minus" | "plus" | "neg"
            | "bang" => usual(Rank::Prefix),
            "sin" | "cos" | "tan" | "log" | "ln" | "exp" | "sqrt" | "abs" | "new" => {
                guess(Rank::Prefix)
            }
            "return" | "throw" | "yield" | "break" | "∀" | "∃" | "λ" => usual(Rank::Open),
            ".." | "..=" => guess(Rank::Range),
            "..." => usual(Rank::Assignment),
            word if is_word(word) => guess(Rank::Open),
            _ => usual(Rank::Prefix),
        }
    }

    /// The text of a token in lower case. A token with no fixed text goes by its name where that is
    /// familiar, as `PLUS` is, and else by a text that it matches.
    pub fn spelling(&self, terminal: TerminalId) -> String {
        let token = self.subject.language.token(terminal);
        if let Some(literal) = &token.literal {
            return String::from_utf8_lossy(literal).to_lowercase();
        }

        let name = token.name.to_lowercase();
        if name == "not" || familiar(&name).is_some() {
            name
        } else {
            self.subject.sample(terminal).to_lowercase()
        }
    }

    /// Whether any of some spellings, with spaces between, is an operator here.
    fn has(&self, spellings: &str) -> bool {
        self.present.iter().any(|it| lists(spellings, it))
    }
}

pub(super) fn is_word(spelling: &str) -> bool {
    spelling.starts_with(char::is_alphabetic)
}

fn familiar(spelling: &str) -> Option<Custom> {
    let row = INFIX.iter().find(|(_, row)| lists(row, spelling))?;
    Some(row.0)
}

fn lists(spellings: &str, wanted: &str) -> bool {
    spellings.split(' ').any(|spelling| spelling == wanted)
}
