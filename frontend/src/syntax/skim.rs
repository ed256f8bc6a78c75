//! What the tokens of a text tell, where it may be unfinished or wrongly decoded.

use super::lexer::{Tokens, lex};
use super::symbol::Symbols;
use super::token::{Keyword, Token};
use crate::diagnostic::Report;
use crate::source::Span;
use crate::unit::Calculus;

pub fn tokens(text: &str, calculus: Calculus) -> Tokens {
    lex(text, 0, calculus, &mut Symbols::default(), &mut Report::default())
}

fn quote(text: &str, span: Span) -> &str {
    &text[span.start as usize..span.end as usize]
}

/// Whether such a character stands outside the comments.
pub fn code_has(text: &str, calculus: Calculus, is_sought: impl Fn(char) -> bool) -> bool {
    tokens(text, calculus).list.iter().any(|&(_, span)| quote(text, span).contains(&is_sought))
}

/// Whether a `λ`, `μ` or `ν` binds something, none fails to, and no other character is astray.
/// Text that was decoded in the wrong encoding does not look so.
pub fn binds_in_greek(text: &str, calculus: Calculus) -> bool {
    let (mut has_greek, mut awaits_dot) = (false, false);
    for (token, span) in tokens(text, calculus).list {
        match token {
            Token::Invalid if !quote(text, span).starts_with(|it: char| it.is_ascii()) => {
                return false;
            }
            Token::Dot | Token::Arrow => awaits_dot = false,
            Token::Lambda | Token::Keyword(Keyword::Mu | Keyword::Nu) if !awaits_dot => {
                has_greek |= matches!(quote(text, span), "λ" | "μ" | "ν");
                awaits_dot = true;
            }
            Token::Keyword(_) | Token::Equals | Token::EndOfInput if awaits_dot => {
                return false;
            }
            _ => {}
        }
    }
    has_greek
}
