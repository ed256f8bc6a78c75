//! Hints for syntax errors that are habits from Haskell, ML and elsewhere.

use super::Parser;
use super::pattern::starts_binder;
use super::unfinished::wants_a_word;
use crate::diagnostic::Diagnostic;
use crate::source::Span;
use crate::suggest::foreign_word;
use crate::syntax::token::{Keyword, Token};
use crate::unit::Calculus;

/// How many tokens back a slip is looked for.
const LOOK_BACK: usize = 200;

impl Parser<'_> {
    /// Adds the likeliest cause to an error at the next token.
    pub(super) fn explain_slip(&self, error: Diagnostic, expected: &str) -> Diagnostic {
        let first = self.declaration_start.max(self.position.saturating_sub(LOOK_BACK));
        let recent = first..=self.position;
        if let Some((span, hint)) = recent.clone().find_map(|at| self.foreign_word(at)) {
            let error =
                if span == self.here() { error } else { error.label(span, "not a keyword") };
            return error.hint(hint);
        }
        let is_between_declarations =
            matches!(expected, "the next declaration" | "the end of the term");
        if is_between_declarations && let Some(at) = recent.rev().find(|&at| self.lacks_def(at)) {
            let span = self.tokens[at].1;
            let name = self.quote(span);
            let hint = match self.tokens[at + 1].0 {
                Token::Colon | Token::Cons => format!("a signature is written `def {name} : …`"),
                _ => format!(
                    "a definition starts with `def`: `def {name} … = …`; only a worksheet has no `def` at all"
                ),
            };
            return error.label(span, "a declaration seems to start here").hint(hint);
        }
        error.maybe_hint(self.hint_for_token(expected, is_between_declarations))
    }

    fn foreign_word(&self, at: usize) -> Option<(Span, &'static str)> {
        let (Token::Lower(symbol), span) = self.tokens[at] else { return None };
        // Here it is being bound, as any identifier may be.
        let binds = |&(token, _): &(Token, Span)| {
            matches!(
                token,
                Token::Keyword(Keyword::Def | Keyword::Let | Keyword::Rec) | Token::Lambda
            )
        };
        if self.tokens[..at].last().is_some_and(binds) {
            return None;
        }

        Some((span, foreign_word(&self.tree.symbols[symbol], self.calculus)?))
    }

    pub(super) fn starts_line(&self, at: usize) -> bool {
        let before = &self.text[..(self.tokens[at].1.start - self.base) as usize];
        before.is_empty() || before.ends_with('\n')
    }

    /// Whether a line starts with this token as a definition or a signature would after `def`.
    pub(super) fn lacks_def(&self, at: usize) -> bool {
        if self.calculus != Calculus::Try
            || self.tokens[at].0.word().is_none()
            || !self.starts_line(at)
        {
            return false;
        }
        let mut rest = self.tokens[at + 1..].iter().take(LOOK_BACK).map(|&(token, _)| token);
        let is_in_binder = |token: &Token| {
            starts_binder(*token)
                || matches!(token, Token::CloseParen | Token::Comma | Token::Int(_))
        };
        matches!(self.tokens[at + 1].0, Token::Colon | Token::Cons)
            || matches!(
                rest.find(|token| !is_in_binder(token)),
                Some(Token::Equals | Token::Defines)
            )
    }

    fn hint_for_token(
        &self,
        expected: &str,
        is_between_declarations: bool,
    ) -> Option<&'static str> {
        let previous = self.position.checked_sub(1).map(|at| self.tokens[at].0);
        let wants_a_word = wants_a_word(expected);
        // The next declaration is not at fault, so it counts as the end.
        let next = if self.is_cut_short(expected) { Token::EndOfInput } else { self.peek() };
        Some(match (next, expected) {
            (Token::Equals | Token::Defines, _)
                if previous.is_some_and(Token::is_number)
                    && self.position == self.declaration_start + 1 =>
            {
                "a number cannot be defined; under `--church`, each stands for its numeral"
            }
            (Token::Equals | Token::Defines, "the end of the term")
                if self.calculus != Calculus::Try =>
            {
                "only λ^try has worksheets; bind with `let … in`"
            }
            (Token::Defines, "`=`") => "write `=` here; `:=` and `≡` define only in a worksheet",
            (Token::Defines, _) => {
                "`==` compares, and variables never change; bind a new one with `let`"
            }
            (Token::Cons, "`=`") => "a signature takes one colon: `def f : Int -> Int`",
            (Token::Colon, "`=`") => {
                "give the type in a signature of its own: `def f : Int -> Int`"
            }
            (Token::Bar, "`=`") => {
                "a guard belongs to an arm: `def f x = case x of n if n > 0 -> … | _ -> … end`"
            }
            (_, "`=`") if next.is_literal() || next == Token::OpenBracket => {
                "a function has one equation; tell its arguments apart with `case … of … end`"
            }
            (Token::EQUAL_TO, "`=`") => "`=` defines, and `==` compares",
            (Token::Operator(_), "`->`") => "a guard is written `| pattern if condition -> result`",
            (Token::FatArrow, _) => "the arrow is `->`",
            (Token::Cons, "`:`") => "a field's type follows one colon: `P { x : Int }`",
            (Token::OpenBrace, "a capitalised constructor") => {
                "a record has a constructor: `data P = P { x : Int }`"
            }
            (Token::Bar | Token::OpenBrace, _) if self.is_in_synonym() => {
                "`type` only gives a type another name; `data` declares a new one"
            }
            (Token::DotDot, _) => "a range is written `[a .. b]`, and counts up by one",
            (_, "an expression") if previous == Some(Token::DotDot) => {
                "a list has an end; `from a` is an endless stream"
            }
            (Token::Draw, _) => "`<-` follows a pattern, in a `let` or a comprehension",
            (Token::Dot, _)
                if previous.is_some_and(Token::is_number)
                    || self.peek_ahead(1).is_number() && self.touches_next(0) =>
            {
                "a `Float` has digits on both sides of its point: `0.5`, `2.0`"
            }
            (_, "a type" | "`)`") if self.follows_colon_in_brackets() => {
                "`::` puts an element before a list; `(x : T)` gives the type of `x`"
            }
            (Token::Equals, "`->`") => "an arm is written `| pattern -> result`",
            (Token::Equals, "`.`") => "a function is written `λx. body` or `\\x -> body`",
            (Token::Equals, "`in`") => "bindings are separated by `;`",
            (Token::Equals, _) if !wants_a_word => "`==` compares; `=` only defines",
            (Token::Colon, _) if self.calculus != Calculus::Modal => {
                "`::` puts an element before a list; `(x : T)` gives the type of `x`"
            }
            (Token::Keyword(Keyword::Rec), "the name of the definition") => {
                "every `def` may be recursive, with no `rec`"
            }
            (Token::Keyword(_), _) if wants_a_word || expected == "`=`" => {
                "a keyword cannot be used as an identifier"
            }
            (Token::Keyword(Keyword::Data), _) if !self.starts_line(self.position) => {
                "`data` is a keyword, and cannot be used as an identifier"
            }
            (Token::Keyword(Keyword::Pragma), _) => "pragmas come first in a file",
            (Token::Keyword(Keyword::Of), _) if self.is_in(Keyword::Data) => {
                "fields follow their constructor with no `of`: `Node Tree Int Tree`"
            }
            (Token::Keyword(Keyword::Catch), _) if self.calculus == Calculus::Try => {
                "a `catch` belongs to a `try`: `try M; catch n(x) = N`"
            }
            (Token::Arrow | Token::Underscore, "`|` or `end`") => "each arm starts with `|`",
            (Token::Semicolon, "`,` or `]`") => "list elements are separated by `,`",
            (Token::Semicolon, _) => "`a >> b` evaluates `a` and then `b`",
            (Token::Dot, _) if is_between_declarations || expected == "`)`" => {
                "compose functions with `compose f g`; `p.x` and `Map.empty` have no spaces"
            }
            (Token::OpenBrace, _) => {
                "group with parentheses; a record follows its constructor, as in `P { x = 1 }`"
            }
            (Token::Bang, "an expression") => "`not` negates a `Bool`",
            (Token::Underscore, _) if expected != "a name" => {
                "`_` stands only in a pattern or binder"
            }
            (Token::CloseParen, "an expression")
                if matches!(previous, Some(Token::Operator(_))) =>
            {
                "a section has one operand, in parentheses if it is compound: `((a + b) *)`"
            }
            (Token::CloseParen | Token::CloseBracket, _) if is_between_declarations => {
                "this bracket closes nothing"
            }
            (Token::Keyword(Keyword::End), _) if is_between_declarations => {
                "only a `case` has an `end`"
            }
            (Token::Keyword(Keyword::Def), "the end of the term") => {
                "a file is one term or a list of declarations; name the term with `def main = …`"
            }
            (_, "`|` or `end`") => "a `case` closes with `end`",
            (_, "`else`") => "an `if` always has an `else`, if only `else ()`",
            (_, "`in`") if self.is_in(Keyword::Let) => {
                "a `let` needs `in` and a body; a declaration starts with `def`"
            }
            (_, "`catch`") => "a `try` has at least one handler: `try M; catch n(x) = N`",
            (_, "a handler name") => "a handler is named: `throw oops(1)`, `catch oops(x) = …`",
            (_, "a path in double quotes") => {
                "write `import \"file.ltry\"`; the prelude and modules such as `Map` need no import"
            }
            _ => return None,
        })
    }

    fn is_in_synonym(&self) -> bool {
        self.quote(self.tokens[self.declaration_start].1) == "type"
    }

    /// Whether the innermost open bracket holds a `:`, which Haskell would take for `::`.
    fn follows_colon_in_brackets(&self) -> bool {
        let recent =
            self.tokens[self.declaration_start..self.position].iter().rev().take(LOOK_BACK);
        let mut tokens = recent
            .map(|&(token, _)| token)
            .filter(|&it| it == Token::Colon || it == Token::OpenParen);
        (tokens.next(), tokens.next()) == (Some(Token::Colon), Some(Token::OpenParen))
    }

    pub(super) fn is_in(&self, declaration: Keyword) -> bool {
        self.tokens[self.declaration_start].0 == Token::Keyword(declaration)
    }
}
