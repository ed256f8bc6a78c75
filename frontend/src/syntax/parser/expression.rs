//! The terms that all the calculi share, and λ^try's `try` and `throw`.

use super::pattern::starts_binder;
use super::{Parsed, Parser};
use crate::diagnostic::Diagnostic;
use crate::operator::Level;
use crate::source::Span;
use crate::syntax::token::{Keyword, Token};
use crate::syntax::tree::*;
use crate::term::{INT_RANGE, Literal, Operator};
use crate::unit::Calculus;

/// The level of an operator, and the loosest level that its right operand may have.
fn levels(token: Token) -> Option<(Level, Level)> {
    let [_, level, right] = match token {
        Token::Operator(operator) => operator.levels(),
        Token::Cons => Operator::Append.levels(),
        _ => return None,
    };
    Some((level, right))
}

impl Parser<'_> {
    /// Adds the expression that runs from `start` to here.
    pub(super) fn expr(&mut self, expr: Expr, start: Span) -> Parsed<ExprId> {
        let links = match &expr {
            Expr::Ident(_) | Expr::Literal(_) | Expr::Function(_) => 0,
            Expr::List(elements) => elements.len(),
            Expr::Let(bindings, _) => bindings.len(),
            _ => 1,
        };
        let span = self.since(start);
        self.link(links, span)?;
        Ok(self.tree.exprs.push((expr, span)))
    }

    pub(super) fn term(&mut self) -> Parsed<ExprId> {
        let start = self.here();
        let mut term = self.operators(Level::Then)?;
        while self.eat_keyword(Keyword::Handle) {
            let handle = ControlExpr::Handle(term, self.modal_handlers()?);
            term = self.expr(Expr::Control(handle), start)?;
        }
        Ok(term)
    }

    fn operators(&mut self, loosest: Level) -> Parsed<ExprId> {
        let start = self.here();
        let mut left =
            if self.peek() == Token::MINUS { self.negation() } else { self.application() }?;
        while let Some((level, right_level)) = levels(self.peek()).filter(|it| it.0 >= loosest) {
            let token = self.peek();
            let sign = self.advance();
            let right = self.chained(|parser| parser.operators(right_level))?;
            if level == Level::Compare && matches!(levels(self.peek()), Some((Level::Compare, _))) {
                return self.fail_on_chained_comparison(sign);
            }
            let expr = match token {
                Token::Operator(operator) => Expr::Binary(operator, left, right),
                _ => Expr::Cons(left, right),
            };
            left = self.expr(expr, start)?;
        }
        Ok(left)
    }

    fn fail_on_chained_comparison(&mut self, first: Span) -> Parsed<ExprId> {
        let error = Diagnostic::error("comparisons do not chain")
            .label(self.here(), "a second comparison")
            .label(first, "the first")
            .hint("join them with `&&`, as in `a < b && b < c`, or add parentheses");
        self.fail(error)
    }

    fn negation(&mut self) -> Parsed<ExprId> {
        let start = self.advance();
        if let Token::Int(magnitude) = self.peek()
            && !self.starts_argument(self.peek_ahead(1))
        {
            self.advance();
            let literal = self.integer(-magnitude, start)?;
            return self.expr(Expr::Literal(literal), start);
        }
        let operand = self.chained(|parser| parser.operators(Level::Negation))?;
        self.expr(Expr::Negate(operand), start)
    }

    fn application(&mut self) -> Parsed<ExprId> {
        let start = self.here();
        let mut is_open = self.starts_open_form(self.peek());
        let mut function = self.argument()?;
        while !is_open && self.starts_argument(self.peek()) {
            is_open = self.starts_open_form(self.peek());
            let argument = self.chained(Self::argument)?;
            function = self.expr(Expr::Apply(function, argument), start)?;
        }
        Ok(function)
    }

    /// Whether a token starts a form that reaches as far right as it can.
    fn starts_open_form(&self, token: Token) -> bool {
        use Keyword::*;
        match token {
            Token::Lambda | Token::Keyword(Let | Fix | If | Try | Mu | Nu | Recall) => true,
            Token::Keyword(Catch) => self.calculus == Calculus::Iswim,
            _ => false,
        }
    }

    fn starts_argument(&self, token: Token) -> bool {
        use Keyword::*;
        match token {
            Token::Lower(_) | Token::Capital(_) | Token::OpenParen | Token::OpenBracket => true,
            Token::Int(_) | Token::Char(_) | Token::String(_) => true,
            Token::Keyword(Case | Throw | NewPrompt | PushPrompt | WithSubCont | PushSubCont) => {
                true
            }
            Token::Keyword(Box | Unbox | Choose | Raise | Mark) => true,
            Token::Keyword(Catch) => self.calculus != Calculus::Try,
            _ => self.starts_open_form(token),
        }
    }

    /// An atom, or a form that reaches as far right as it can.
    pub(super) fn argument(&mut self) -> Parsed<ExprId> {
        let (token, start) = self.tokens[self.position];
        if !self.starts_argument(token) {
            return self.fail_expecting("an expression");
        }
        self.advance();
        let expr = match token {
            Token::Lower(symbol) | Token::Capital(symbol) => Ok(Expr::Ident(symbol)),
            Token::OpenParen => match self.bracketed(start, Token::CloseParen, Self::term)? {
                parts if parts.len() == 1 => return Ok(parts[0]),
                parts => Ok(Expr::Tuple(parts)),
            },
            Token::OpenBracket => {
                self.bracketed(start, Token::CloseBracket, Self::term).map(Expr::List)
            }
            Token::Lambda => self.lambda().map(Expr::Function),
            Token::Keyword(Keyword::Let) => self.let_in(start),
            Token::Keyword(Keyword::Fix) => self.fix(),
            Token::Keyword(Keyword::If) => self.if_then_else(start),
            Token::Keyword(Keyword::Case) => self.case(start),
            Token::Keyword(Keyword::Try) => self.try_catch(start),
            Token::Keyword(Keyword::Throw) if self.calculus == Calculus::Try => self.throw(),
            Token::Keyword(keyword) => self.control(keyword, start).map(Expr::Control),
            _ => self.literal(token, start).map(Expr::Literal),
        }?;
        self.expr(expr, start)
    }

    /// The literal that the token just taken spells.
    pub(super) fn literal(&mut self, token: Token, span: Span) -> Parsed<Literal> {
        match token {
            Token::Int(value) => self.integer(value, span),
            Token::Char(character) => Ok(Literal::Char(character)),
            Token::String(text) => Ok(Literal::String(self.tree.symbols[text].clone())),
            _ => self.fail(Diagnostic::error("expected a literal").label(span, "")),
        }
    }

    pub(super) fn integer(&mut self, value: i64, start: Span) -> Parsed<Literal> {
        if INT_RANGE.contains(&value) {
            return Ok(Literal::Int(value));
        }
        let hint = format!("`Int` runs from {} to {}", INT_RANGE.start(), INT_RANGE.end());
        let error = Diagnostic::error("this integer is out of range").label(self.since(start), "");
        self.fail(error.hint(hint))
    }

    /// What follows a `λ`.
    pub(super) fn lambda(&mut self) -> Parsed<Function> {
        let start = self.here();
        let binders = self.binders()?;
        if binders.is_empty() {
            return self.fail_expecting("a variable to bind");
        }
        self.dot()?;
        let body = self.chained(Self::term)?;
        self.function(binders, body, start)
    }

    fn function(&mut self, binders: Box<[Binder]>, body: ExprId, start: Span) -> Parsed<Function> {
        let span = self.since(start);
        self.link(binders.len(), span)?;
        Ok(Function { binders, body, end: span.end })
    }

    pub(super) fn dot(&mut self) -> Parsed<()> {
        if self.eat(Token::Arrow) { Ok(()) } else { self.expect(Token::Dot, "`.`") }
    }

    /// `binder* = term`, after the `subject` that it defines.
    pub(super) fn equation(&mut self, subject: Span) -> Parsed<Function> {
        let start = self.here();
        let binders = self.binders()?;
        let body = self.right_hand_side(subject)?;
        self.function(binders, body, start)
    }

    fn right_hand_side(&mut self, subject: Span) -> Parsed<ExprId> {
        let annotation = self.annotation()?;
        self.expect_equals(subject)?;
        let start = self.here();
        let body = self.nested(Self::term)?;
        annotation.map_or(Ok(body), |ty| self.expr(Expr::Annotated(body, ty), start))
    }

    fn let_in(&mut self, start: Span) -> Parsed<Expr> {
        if self.eat_keyword(Keyword::Rec) {
            let (bindings, body) = self.bindings(start, |parser| {
                let variable = parser.ident("a variable to define")?;
                Ok((variable, parser.equation(variable.span)?))
            })?;
            return Ok(Expr::LetRec(bindings, body));
        }
        let (bindings, body) = self.bindings(start, Self::binding)?;
        Ok(Expr::Let(bindings, body))
    }

    fn bindings<T>(
        &mut self,
        start: Span,
        binding: impl Fn(&mut Self) -> Parsed<T>,
    ) -> Parsed<(Box<[T]>, ExprId)> {
        let mut bindings = vec![self.chained(&binding)?];
        while self.eat(Token::Semicolon) {
            bindings.push(self.chained(&binding)?);
        }
        self.expect_after(Token::Keyword(Keyword::In), "`in`", start)?;
        Ok((bindings.into(), self.chained(Self::term)?))
    }

    fn binding(&mut self) -> Parsed<Binding> {
        if self.eat_keyword(Keyword::Box) {
            let binder = self.variable_binder()?;
            let bound = self.right_hand_side(binder.span)?;
            return Ok(Binding::Box(binder, bound));
        }
        let is_function = matches!(self.peek(), Token::Lower(_) | Token::Capital(_));
        let binder = self.binder()?;
        if !is_function && starts_binder(self.peek()) {
            return self.fail_expecting("`=`");
        }
        let function = self.equation(binder.span)?;
        Ok(Binding::Plain(binder, function))
    }

    fn fix(&mut self) -> Parsed<Expr> {
        let variable = self.ident("a variable to bind")?;
        self.dot()?;
        Ok(Expr::Fix(variable, self.chained(Self::term)?))
    }

    fn if_then_else(&mut self, start: Span) -> Parsed<Expr> {
        let condition = self.nested(Self::term)?;
        self.expect_after(Token::Keyword(Keyword::Then), "`then`", start)?;
        let consequent = self.nested(Self::term)?;
        self.expect_after(Token::Keyword(Keyword::Else), "`else`", start)?;
        Ok(Expr::If(condition, consequent, self.chained(Self::term)?))
    }

    fn case(&mut self, start: Span) -> Parsed<Expr> {
        let scrutinee = self.nested(Self::term)?;
        self.expect_after(Token::Keyword(Keyword::Of), "`of`", start)?;
        self.eat(Token::Bar);
        let mut arms = Vec::new();
        while arms.is_empty() || self.eat(Token::Bar) {
            let pattern = self.chained(Self::pattern)?;
            self.expect(Token::Arrow, "`->`")?;
            arms.push((pattern, self.nested(Self::term)?));
        }
        self.expect_after(Token::Keyword(Keyword::End), "`|` or `end`", start)?;
        Ok(Expr::Case(scrutinee, arms.into()))
    }

    fn throw(&mut self) -> Parsed<Expr> {
        let name = self.ident("a handler name")?;
        if !self.starts_argument(self.peek()) {
            let spelling = &self.tree.symbols[name.symbol];
            let hint = format!("a throw always carries a value, if only `throw {spelling}(())`");
            return self.fail_here(self.unexpected("a payload").hint(hint));
        }
        Ok(Expr::Throw(name, self.chained(Self::argument)?))
    }

    fn try_catch(&mut self, start: Span) -> Parsed<Expr> {
        const CATCH: Token = Token::Keyword(Keyword::Catch);
        let body = self.nested(Self::term)?;
        self.eat(Token::Semicolon);
        self.expect_after(CATCH, "`catch`", start)?;
        let mut catches = vec![self.chained(Self::catch)?];
        // Any other `;` belongs to an enclosing `let`.
        while self.peek() == CATCH || (self.peek(), self.peek_ahead(1)) == (Token::Semicolon, CATCH)
        {
            self.eat(Token::Semicolon);
            self.advance();
            catches.push(self.chained(Self::catch)?);
        }
        Ok(Expr::Try(body, catches.into()))
    }

    fn catch(&mut self) -> Parsed<Catch> {
        let name = self.ident("a handler name")?;
        if self.at_binder_and_equals() {
            let binder = Some(self.binder()?);
            self.expect(Token::Equals, "`=`")?;
            return Ok(Catch { name, binder, body: self.term()? });
        }
        if !self.starts_argument(self.peek()) {
            return self.fail_expecting("`(x) = …` or a function");
        }
        Ok(Catch { name, binder: None, body: self.argument()? })
    }
}
