//! How tightly familiar operators bind in most languages.

use crate::diagnose::subject::Subject;
use sentential_analysis::{Associativity, TerminalId};

/// A position in the customary order, loosest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Tier {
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

impl Tier {
    pub fn associativity(self) -> Associativity {
        use Tier::*;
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
    pub tier: Tier,
    /// Whether languages differ on it, or none that is well known has it.
    pub is_guess: bool,
}

pub(super) const fn usual(tier: Tier) -> Custom {
    Custom {
        tier,
        is_guess: false,
    }
}

pub(super) const fn guess(tier: Tier) -> Custom {
    Custom {
        tier,
        is_guess: true,
    }
}

const OR: &str = "|| or ∨ \\/ orelse";
const AND: &str = "&& and ∧ /\\ andalso";
const COMPARISONS: &str = "== != === !== ~= /= <> < <= > >= =< =~ !~ ≠ ≤ ≥ ≡ ≈ ∈ ∉ ⊂ ⊆ ⊃ ⊇ \
    eq ne neq lt le gt ge less greater equal equals in is isnt isnull notnull like ilike similar \
    between instanceof contains matches";

/// The operators that follow an operand and mean the same wherever they are found.
const INFIX: &[(Custom, &str)] = &[
    (usual(Tier::Sequence), ";"),
    (usual(Tier::Comma), ","),
    (
        usual(Tier::Assignment),
        ":= <- ← ≔ += -= *= %= &= |= ^= <<= >>= >>>= **= //= &&= ||= ??= assign",
    ),
    (usual(Tier::Conditional), "? if unless question"),
    (usual(Tier::Equivalence), "<-> ↔ ⇔ ⟷ ⟺ iff"),
    (usual(Tier::Arrow), "-> => ==> → ⇒ ⟶ ⟹ implies arrow"),
    (guess(Tier::Arrow), "|> <| $"),
    (guess(Tier::Range), "..= ..."),
    (usual(Tier::Or), OR),
    (guess(Tier::Or), "?? ?: nor"),
    (guess(Tier::Xor), "⊻ ⊕"),
    (usual(Tier::And), AND),
    (guess(Tier::And), "nand"),
    (usual(Tier::Comparison), COMPARISONS),
    (usual(Tier::Shift), "<< >> >>> shl shr"),
    (guess(Tier::Cons), ":: ++ ..< to until"),
    (
        usual(Tier::Sum),
        "+ - − ± ∪ ∖ plus minus add sub union except",
    ),
    (
        usual(Tier::Product),
        "* / % // × · ⋅ ÷ ∗ ∩ div mod rem times mul star slash divide percent intersect",
    ),
    (guess(Tier::Product), "∘ ⊗"),
    (usual(Tier::Cast), "as"),
    (usual(Tier::Power), "** ↑ pow power"),
    (usual(Tier::Postfix), ". ?. ( ["),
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
        let bitwise = |tier| Custom {
            tier,
            is_guess: compares,
        };

        Some(match self.spelling(terminal).as_str() {
            "=" if self.has("== ===") => usual(Tier::Assignment),
            "=" if has_logic || self.has(COMPARISONS) || self.has(":= <- ←") => {
                usual(Tier::Comparison)
            }
            "=" if self.has("& |") => guess(Tier::Comparison),
            "=" => guess(Tier::Assignment),
            "/=" if self.has("*=") => usual(Tier::Assignment),
            "<=>" if self.has("< >") => usual(Tier::Comparison),
            "<=>" => usual(Tier::Equivalence),

            // Rust has ranges below the logic. Kotlin and Swift have them above the comparisons,
            // which is also where Lua joins strings.
            ".." if self.has("..= ...") => guess(Tier::Range),
            ".." => guess(Tier::Cons),

            // Beside the word, the sign joins strings.
            "||" if self.has("or") => guess(Tier::Cons),
            "|" if !has_logic => usual(Tier::Or),
            "&" if !has_logic => usual(Tier::And),
            "|" => bitwise(Tier::BitOr),
            "&" => bitwise(Tier::BitAnd),
            "xor" => guess(Tier::Xor),
            "~" if self.has("&") && self.has("|") => guess(Tier::BitXor),
            "^" if self.has("~") || !self.has("** & |") => usual(Tier::Power),
            "^" if has_logic => guess(Tier::BitXor),
            "^" => guess(Tier::Xor),

            // As in `not in` and `not like`.
            "not" => usual(Tier::Comparison),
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
                Tier::Unfamiliar
            } else {
                Tier::Postfix
            };
            return self.infix(terminal).unwrap_or(guess(otherwise));
        }
        match spelling.as_str() {
            ";" | "," | ".." => guess(self.infix(terminal).map_or(Tier::Postfix, |it| it.tier)),
            ":" => guess(Tier::Cast),
            _ => usual(Tier::Postfix),
        }
    }

    /// Where a token goes that stands alone before its operand.
    pub fn prefix(&self, terminal: TerminalId) -> Custom {
        match self.spelling(terminal).as_str() {
            "not" | "¬" => usual(Tier::Not),
            "sizeof" | "typeof" | "await" | "delete" | "void" | "minus" | "plus" | "neg"
            | "bang" => usual(Tier::Prefix),
            "sin" | "cos" | "tan" | "log" | "ln" | "exp" | "sqrt" | "abs" | "new" => {
                guess(Tier::Prefix)
            }
            "return" | "throw" | "yield" | "break" | "∀" | "∃" | "λ" => usual(Tier::Open),
            ".." | "..=" => guess(Tier::Range),
            "..." => usual(Tier::Assignment),
            word if is_word(word) => guess(Tier::Open),
            _ => usual(Tier::Prefix),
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
