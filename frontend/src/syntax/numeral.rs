//! The spellings of numbers.

use super::symbol::Symbols;
use super::token::Token;
use crate::diagnostic::Diagnostic;
use crate::number::{Digits, Float};
use crate::source::Span;

/// The length of the number that a text starts with, and of any letters that run on from it.
pub(super) fn length(text: &str) -> usize {
    let run = |from: usize| {
        let is_part = |byte: &u8| byte.is_ascii_alphanumeric() || *byte == b'_';
        from + text.as_bytes()[from..].iter().take_while(|byte| is_part(byte)).count()
    };
    let goes_on_with = |at: usize, marks: &[char]| {
        text[at..]
            .strip_prefix(marks)
            .is_some_and(|it| it.starts_with(|c: char| c.is_ascii_digit()))
    };
    let mut end = run(0);
    if goes_on_with(end, &['.']) {
        end = run(end + 1);
    }
    if text[..end].ends_with(['e', 'E']) && radix(text).0 == 10 && goes_on_with(end, &['+', '-']) {
        end = run(end + 1);
    }
    end
}

fn radix(written: &str) -> (u32, &str) {
    match written.split_at_checked(2) {
        Some(("0x", digits)) => (16, digits),
        Some(("0b", digits)) => (2, digits),
        _ => (10, written),
    }
}

pub(super) fn token(written: &str, span: Span, symbols: &mut Symbols) -> Result<Token, Diagnostic> {
    if let Ok(number) = written.parse() {
        return Ok(Token::Int(number));
    }
    let plain = written.replace('_', "");
    let (radix, digits) = radix(&plain);
    if let Some(digits) = Digits::in_radix(digits, radix) {
        let huge = |_| Token::HugeInt(symbols.intern(digits.as_str()));
        return Ok(digits.as_str().parse().map_or_else(huge, Token::Int));
    }
    let (title, hint) = match plain.parse::<f64>() {
        Ok(value) if value.is_finite() => return Ok(Token::Float(Float::new(value))),
        Ok(_) => (format!("`{written}` is out of range"), "a `Float` goes up to about 1.8e308"),
        Err(_) => (
            format!("`{written}` is not a number"),
            "numbers are written `12`, `0xff`, `0b101`, `1.5` or `2e-3`, and an identifier starts \
             with a letter",
        ),
    };
    Err(Diagnostic::error(title).label(span, "").hint(hint))
}
