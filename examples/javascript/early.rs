//! The commonest early errors. Those that need scopes, or a regular expression's insides, are left.

use super::grammar::js::{self, Expression, Statement, Visit};
use sentential::Span;

const STRICT: &str = "implements interface let package private protected public static yield";

/// Visits a tree, and keeps what is wrong with it.
#[derive(Default)]
pub struct Checker<'ast> {
    errors: Vec<(Span, &'static str)>,
    pub is_strict: bool,
    /// Chains of `+` or `else if` make trees of any depth, so these wait for their turn.
    statements: Vec<(&'ast Statement<'ast>, bool)>,
    expressions: Vec<&'ast Expression<'ast>>,
}

impl<'ast> Checker<'ast> {
    /// Visits all that still waits, and returns the error that comes first.
    pub fn finish(mut self) -> Option<(Span, &'static str)> {
        loop {
            if let Some(expression) = self.expressions.pop() {
                js::visit_expression(&mut self, expression);
            } else if let Some((statement, is_strict)) = self.statements.pop() {
                self.is_strict = is_strict;
                js::visit_statement(&mut self, statement);
            } else {
                return self.errors.into_iter().min_by_key(|(span, _)| span.start);
            }
        }
    }

    /// Visits the statements of a script or a function, which may start with `"use strict"`.
    pub fn visit_items(&mut self, items: &'ast [Statement<'ast>]) {
        let mut directives = items.iter().map_while(|item| match item {
            Statement::Expression(Expression::String(text, _), _) => Some(&text[1..text.len() - 1]),
            _ => None,
        });
        let is_strict = self.is_strict || directives.any(|text| text == "use strict");

        let waiting = items.iter().map(|item| (item, is_strict));
        self.statements.extend(waiting);
    }

    fn refuse(&mut self, is_wrong: bool, span: Span, message: &'static str) {
        self.errors.extend(is_wrong.then_some((span, message)));
    }

    /// Strict code has no number with a leading zero, and no escape such as `\1` or `\00`.
    fn check_literal(&mut self, text: &str, span: Span) {
        let has_zero = |text: &str| matches!(text.as_bytes(), [b'0', b'0'..=b'9', ..]);
        let is_octal = |it: &str| has_zero(it) || matches!(it.as_bytes(), [b'1'..=b'9', ..]);
        let mut escapes = text.split(r"\\").flat_map(|it| it.split('\\').skip(1));

        let is_wrong = self.is_strict && (has_zero(text) || escapes.any(is_octal));
        self.refuse(is_wrong, span, "strict mode has no octal");
    }

    fn check_target(&mut self, mut target: &Expression) {
        while let Expression::Parenthesized(inner, _) = target {
            target = inner;
        }

        let is_valid = match target {
            Expression::Name(it, _) => !self.is_strict || !["eval", "arguments"].contains(&it.text),
            Expression::Member { .. } | Expression::Index { .. } | Expression::Call { .. } => true,
            Expression::SuperMember(..) | Expression::SuperIndex(..) => true,
            _ => false,
        };
        self.refuse(!is_valid, target.span(), "this cannot be assigned to");
    }
}

impl<'ast> Visit<'ast> for Checker<'ast> {
    fn visit_body(&mut self, body: &'ast js::Body<'ast>) {
        self.visit_items(&body.items);
    }

    fn visit_statement(&mut self, statement: &'ast Statement<'ast>) {
        self.statements.push((statement, self.is_strict));
    }

    fn visit_expression(&mut self, expression: &'ast Expression<'ast>) {
        match expression {
            Expression::Assign { target, .. }
            | Expression::Prefix { target, .. }
            | Expression::Postfix { target, .. } => self.check_target(target),
            Expression::Number(text, span) | Expression::String(text, span) => {
                self.check_literal(text, *span);
            }
            _ => {}
        }
        self.expressions.push(expression);
    }

    fn visit_key(&mut self, key: &'ast js::Key<'ast>) {
        if let js::Key::Number(text, span) | js::Key::String(text, span) = key {
            self.check_literal(text, *span);
        }
        js::visit_key(self, key);
    }

    fn visit_pattern(&mut self, pattern: &'ast js::Pattern<'ast>) {
        if let js::Pattern::Reference(target, _) = pattern {
            self.check_target(target);
        }
        js::visit_pattern(self, pattern);
    }

    fn visit_identifier(&mut self, name: &'ast js::Identifier<'ast>) {
        let is_reserved = self.is_strict && STRICT.split(' ').any(|word| word == name.text);
        self.refuse(is_reserved, name.span, "strict mode reserves this word");
    }
}
