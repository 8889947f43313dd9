//! Which names are types, as the lexer must know at each point of a file.

use sentential::lexer::{Expected, Gap, Made, Scopes, State, Taken};
use std::mem;

#[derive(Clone, Copy, PartialEq)]
pub enum Token {
    Name,
    TypeName,
    Typedef,
    OpenBrace,
    CloseBrace,
    OpenBracket,
    CloseBracket,
}

/// What has just ended.
pub enum Mark {
    /// The name within a declarator, or that of an enumeration constant.
    Name,
    /// The declarator of a declaration, which may be a typedef.
    Declared,
    /// A parameter or an enumeration constant, which never is.
    Object,
    /// The declarator of a member, which hides nothing.
    Member,
    Declaration,
    OpenScope,
    CloseScope,
    CloseParameters,
    /// The head of a function definition. Its body sees its parameters.
    ReopenParameters,
}

#[derive(Clone, Default)]
pub struct Typedefs {
    is_type: Scopes<bool>,
    /// The text of the last name.
    name: Vec<u8>,
    /// The declarators that have a name and have not ended. They nest, through parameters.
    open: Vec<OpenDeclarator>,
    /// The scope of the parameters of the last declarator.
    parameters: Option<Scopes<bool>>,
    /// Whether the current declaration has `typedef`, and the same for each scope around this one.
    in_typedef: bool,
    outer_typedefs: Vec<bool>,
}

#[derive(Clone)]
struct OpenDeclarator {
    name: Vec<u8>,
    parameters: Option<Scopes<bool>>,
}

impl State for Typedefs {
    type Token = Token;
    type Mark = Mark;

    /// Digraphs are other spellings of brackets.
    fn make(&self, gap: Gap<'_>, _: &mut Expected<'_, Token>) -> Option<Made<Token>> {
        let token = match gap.rest() {
            [b'<', b'%', ..] => Token::OpenBrace,
            [b'%', b'>', ..] => Token::CloseBrace,
            [b'<', b':', ..] => Token::OpenBracket,
            [b':', b'>', ..] => Token::CloseBracket,
            _ => return None,
        };
        Some(Made::token(token, 2))
    }

    fn classify(&self, _: Token, text: &[u8]) -> Token {
        match self.is_type.get(text) {
            Some(true) => Token::TypeName,
            _ => Token::Name,
        }
    }

    fn took(&mut self, token: Option<Token>, taken: Taken<'_>) {
        match token {
            Some(Token::Name | Token::TypeName) => taken.text().clone_into(&mut self.name),
            Some(Token::Typedef) => self.in_typedef = true,
            _ => {}
        }
    }

    fn passed(&mut self, mark: Mark) {
        match mark {
            Mark::Name => self.open.push(OpenDeclarator {
                name: self.name.clone(),
                parameters: None,
            }),
            Mark::Declared => self.declare(self.in_typedef),
            Mark::Object => self.declare(false),
            Mark::Member => _ = self.open.pop(),
            Mark::Declaration => self.in_typedef = false,
            Mark::OpenScope => {
                self.is_type.enter();
                self.outer_typedefs.push(mem::take(&mut self.in_typedef));
            }
            Mark::CloseScope => {
                self.is_type.leave();
                self.in_typedef = self.outer_typedefs.pop().unwrap_or(false);
            }
            Mark::CloseParameters => {
                // In `int (*f(int a))(int b)`, the function's own parameters are the first.
                if let Some(OpenDeclarator { parameters, .. }) = self.open.last_mut() {
                    parameters.get_or_insert_with(|| self.is_type.clone());
                }
                self.passed(Mark::CloseScope);
            }
            Mark::ReopenParameters => {
                self.passed(Mark::OpenScope);
                if let Some(parameters) = self.parameters.take() {
                    self.is_type = parameters;
                }
            }
        }
    }
}

impl Typedefs {
    /// Ends the innermost declarator.
    fn declare(&mut self, is_type: bool) {
        let Some(OpenDeclarator { name, parameters }) = self.open.pop() else {
            return;
        };
        self.parameters = parameters;

        // Most names are no types and hide none, and need no entry.
        if is_type || self.is_type.get(&name) == Some(&true) {
            self.is_type.declare(&name, is_type);
        }
    }
}
