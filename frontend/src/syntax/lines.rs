//! Tokens with the text that they came from, for the few forms in which lines matter.

use super::token::Token;
use crate::source::Span;

/// How many tokens the left side of an equation may have.
const LONGEST_LEFT_SIDE: usize = 200;

#[derive(Clone, Copy)]
pub struct Lines<'a> {
    pub text: &'a str,
    /// The offset of the text in the sources.
    pub base: u32,
    pub tokens: &'a [(Token, Span)],
}

impl<'a> Lines<'a> {
    pub fn quote(self, span: Span) -> &'a str {
        &self.text[(span.start - self.base) as usize..(span.end - self.base) as usize]
    }

    pub fn token(self, at: usize) -> Token {
        self.tokens.get(at).map_or(Token::EndOfInput, |&(token, _)| token)
    }

    /// How far a token is indented, if it is the first on its line.
    pub fn indent(self, at: usize) -> Option<usize> {
        let start = self.tokens[..at].last().map_or(self.base, |(_, before)| before.end);
        let gap = self.quote(Span { start, end: self.tokens[at].1.start });
        let line = gap.rsplit_once('\n').map(|(_, line)| line).or((at == 0).then_some(gap))?;
        Some(line.chars().take_while(|it| it.is_whitespace()).count())
    }

    /// Whether `f x y =` starts here, and has no further line at `margin` or to the left of it.
    pub fn starts_equation(self, at: usize, margin: usize) -> bool {
        let is_in_binder = |&at: &usize| {
            use Token::*;
            matches!(
                self.token(at),
                Lower(_) | Capital(_) | Underscore | Bang | OpenParen | CloseParen | Comma
            ) && self.indent(at).is_none_or(|indent| indent > margin)
        };
        let sign = (at + 1..at + LONGEST_LEFT_SIDE).find(|at| !is_in_binder(at));
        self.token(at).word().is_some()
            && sign.is_some_and(|sign| matches!(self.token(sign), Token::Equals | Token::Defines))
    }
}
