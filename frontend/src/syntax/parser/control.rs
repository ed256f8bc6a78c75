//! The forms of λμ, CDC, Control ISWIM and the modal calculus.

use super::{Parsed, Parser};
use crate::diagnostic::Diagnostic;
use crate::source::Span;
use crate::syntax::token::{Keyword, Token};
use crate::syntax::tree::{Catch, ControlExpr, ExprId, Ident};
use crate::unit::Calculus;

impl Parser<'_> {
    /// The form whose keyword, at `start`, was just taken.
    pub(super) fn control(&mut self, keyword: Keyword, start: Span) -> Parsed<ControlExpr> {
        let is_iswim = self.calculus == Calculus::Iswim;
        Ok(match keyword {
            Keyword::NewPrompt => ControlExpr::NewPrompt,
            Keyword::PushPrompt => ControlExpr::PushPrompt(self.operand()?, self.operand()?),
            Keyword::WithSubCont => ControlExpr::WithSubCont(self.operand()?, self.operand()?),
            Keyword::PushSubCont => ControlExpr::PushSubCont(self.operand()?, self.operand()?),
            Keyword::Mu => self.mu()?,
            Keyword::Catch if is_iswim => self.catch_with(start)?,
            Keyword::Throw if is_iswim => ControlExpr::Signal(self.operand()?),
            Keyword::Box => ControlExpr::Box(self.operand()?),
            Keyword::Unbox => ControlExpr::Unbox(self.operand()?),
            Keyword::Choose => ControlExpr::Choose(self.operand()?),
            Keyword::Raise | Keyword::Throw => ControlExpr::Raise(self.name()?, self.operand()?),
            Keyword::Catch => ControlExpr::Label(self.name()?, self.operand()?),
            Keyword::Mark => ControlExpr::Mark(self.name()?, self.operand()?),
            Keyword::Nu => {
                let name = self.name()?;
                self.expect(Token::Colon, "`:` and the type of the name")?;
                let first = self.position;
                let ty = self.chained(Self::type_expr)?;
                ControlExpr::Nu(name, ty, self.text_since(first).into(), self.body()?)
            }
            Keyword::Recall => {
                ControlExpr::Recall(self.name()?, self.variable_binder()?, self.body()?)
            }
            _ => return self.fail(Diagnostic::error("expected an expression").label(start, "")),
        })
    }

    /// The tokens taken since position `first`, on one line and without comments.
    fn text_since(&self, first: usize) -> String {
        let mut text = String::new();
        let mut end = self.tokens[first].1.start;
        for &(_, span) in &self.tokens[first..self.position] {
            text.extend((span.start > end).then_some(' '));
            text.push_str(self.quote(span));
            end = span.end;
        }
        text
    }

    fn name(&mut self) -> Parsed<Ident> {
        self.ident("a name")
    }

    fn operand(&mut self) -> Parsed<ExprId> {
        self.chained(Self::argument)
    }

    fn body(&mut self) -> Parsed<ExprId> {
        self.dot()?;
        self.chained(Self::term)
    }

    fn mu(&mut self) -> Parsed<ControlExpr> {
        let bound = match self.peek() {
            Token::Underscore => {
                Ident { symbol: self.tree.symbols.intern("_"), span: self.advance() }
            }
            _ => self.name()?,
        };
        self.dot()?;
        let opener = self.here();
        self.expect(Token::OpenBracket, "a name in brackets, as in `μa.[a] M`")?;
        let target = self.name()?;
        self.expect_after(Token::CloseBracket, "`]`", opener)?;
        Ok(ControlExpr::Mu(bound, target, self.chained(Self::term)?))
    }

    fn catch_with(&mut self, start: Span) -> Parsed<ControlExpr> {
        let body = self.nested(Self::term)?;
        self.expect_after(Token::Keyword(Keyword::With), "`with`", start)?;
        self.expect(Token::Lambda, "a handler, `λx k. …` or `λx. …`")?;
        let handler = self.chained(Self::lambda)?;
        if let Some(third) = handler.binders.get(2) {
            let error =
                Diagnostic::error("a handler binds the constant and at most a continuation");
            return self.fail(error.label(third.span, "one binder too many"));
        }
        Ok(ControlExpr::CatchWith(body, handler))
    }

    /// `{ X x -> e | … }`
    pub(super) fn modal_handlers(&mut self) -> Parsed<Box<[Catch]>> {
        let opener = self.here();
        self.expect(Token::OpenBrace, "`{`")?;
        let mut catches = Vec::new();
        self.eat(Token::Bar);
        while catches.is_empty() || self.eat(Token::Bar) {
            let (name, binder) = (self.name()?, Some(self.chained(Self::binder)?));
            self.expect(Token::Arrow, "`->`")?;
            catches.push(Catch { name, binder, body: self.nested(Self::term)? });
        }
        self.expect_after(Token::CloseBrace, "`|` or `}`", opener)?;
        Ok(catches.into())
    }
}
