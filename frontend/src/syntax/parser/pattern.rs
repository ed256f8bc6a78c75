//! Patterns and binders.

use super::{Parsed, Parser};
use crate::source::Span;
use crate::syntax::token::Token;
use crate::syntax::tree::{Binder, BinderKind, Pat, PatId};

fn starts_pattern_atom(token: Token) -> bool {
    matches!(
        token,
        Token::Lower(_)
            | Token::Capital(_)
            | Token::Underscore
            | Token::Int(_)
            | Token::Char(_)
            | Token::String(_)
            | Token::MINUS
            | Token::OpenParen
            | Token::OpenBracket
    )
}

pub(super) fn starts_binder(token: Token) -> bool {
    matches!(
        token,
        Token::Lower(_) | Token::Capital(_) | Token::Underscore | Token::Bang | Token::OpenParen
    )
}

impl Parser<'_> {
    fn pat(&mut self, pattern: Pat, start: Span) -> Parsed<PatId> {
        let links = match &pattern {
            Pat::Wildcard | Pat::Var(_) | Pat::Literal(_) => 0,
            Pat::List(elements) => elements.len(),
            _ => 1,
        };
        let span = self.since(start);
        self.link(links, span)?;
        Ok(self.tree.patterns.push((pattern, span)))
    }

    pub(super) fn pattern(&mut self) -> Parsed<PatId> {
        let start = self.here();
        let head = if let Token::Capital(_) = self.peek() {
            let constructor = self.ident("a constructor")?;
            let mut fields = Vec::new();
            while starts_pattern_atom(self.peek()) {
                fields.push(self.chained(Self::pattern_atom)?);
            }
            self.pat(Pat::Construct(constructor, fields.into()), start)?
        } else {
            self.pattern_atom()?
        };
        if !self.eat(Token::Cons) {
            return Ok(head);
        }
        let tail = self.chained(Self::pattern)?;
        self.pat(Pat::Cons(head, tail), start)
    }

    fn pattern_atom(&mut self) -> Parsed<PatId> {
        let (token, start) = self.tokens[self.position];
        if !starts_pattern_atom(token) {
            return self.fail_expecting("a pattern");
        }
        if let Token::Capital(_) = token {
            let constructor = self.ident("a constructor")?;
            return self.pat(Pat::Construct(constructor, [].into()), start);
        }
        self.advance();
        let pattern = match token {
            Token::Lower(symbol) => Pat::Var(symbol),
            Token::Underscore => Pat::Wildcard,
            Token::OpenParen => match self.bracketed(start, Token::CloseParen, Self::pattern)? {
                parts if parts.len() == 1 => return Ok(parts[0]),
                parts => Pat::Tuple(parts),
            },
            Token::OpenBracket => {
                Pat::List(self.bracketed(start, Token::CloseBracket, Self::pattern)?)
            }
            Token::MINUS => {
                let Token::Int(magnitude) = self.peek() else {
                    return self.fail_expecting("an integer");
                };
                self.advance();
                Pat::Literal(self.integer(-magnitude, start)?)
            }
            _ => Pat::Literal(self.literal(token, start)?),
        };
        self.pat(pattern, start)
    }

    pub(super) fn binders(&mut self) -> Parsed<Box<[Binder]>> {
        let mut binders = Vec::new();
        while starts_binder(self.peek()) {
            binders.push(self.chained(Self::binder)?);
        }
        Ok(binders.into())
    }

    pub(super) fn binder(&mut self) -> Parsed<Binder> {
        let start = self.here();
        let is_enclosed = self.peek() == Token::OpenParen
            && (self.peek_ahead(1) == Token::Bang || self.at_annotated_binder());
        if is_enclosed {
            self.advance();
            let binder = self.binder()?;
            let annotation = self.annotation()?;
            self.expect_after(Token::CloseParen, "`)`", start)?;
            return Ok(Binder { annotation, ..binder });
        }
        let kind = if self.peek() == Token::OpenParen {
            let pattern = self.pattern_atom()?;
            match self.tree.patterns[pattern].0 {
                Pat::Var(symbol) => BinderKind::Var(symbol),
                Pat::Wildcard => BinderKind::Wildcard,
                _ => BinderKind::Pattern(pattern),
            }
        } else if self.eat(Token::Underscore) {
            BinderKind::Wildcard
        } else if self.eat(Token::Bang) {
            BinderKind::Strict(self.ident("a variable to bind")?.symbol)
        } else {
            BinderKind::Var(self.ident("a variable to bind")?.symbol)
        };
        Ok(Binder { kind, annotation: None, span: self.since(start) })
    }

    /// A binder for something that no pattern can look into.
    pub(super) fn variable_binder(&mut self) -> Parsed<Binder> {
        let start = self.position;
        let binder = self.binder()?;
        if let BinderKind::Strict(_) | BinderKind::Pattern(_) = binder.kind {
            self.position = start;
            return self.fail_expecting("a plain variable");
        }
        Ok(binder)
    }

    /// Tells `catch n (x, y) = …` from `catch n (f x)`.
    pub(super) fn at_binder_and_equals(&self) -> bool {
        let mut open = 0_usize;
        for distance in 0.. {
            match self.peek_ahead(distance) {
                Token::Underscore | Token::Bang => return true,
                Token::OpenParen => open += 1,
                Token::CloseParen if open > 0 => open -= 1,
                Token::Comma | Token::Cons | Token::CloseBracket => {}
                token if starts_pattern_atom(token) => {}
                _ => break,
            }
            if open == 0 {
                return self.peek_ahead(distance + 1) == Token::Equals;
            }
        }
        false
    }
}
