//! Tokens, and the words that each calculus reserves.

use super::symbol::Symbol;
use crate::number::Float;
use crate::term::{Arithmetic, Comparison, Operator};
use crate::unit::Calculus;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Token {
    Lower(Symbol),
    Capital(Symbol),
    /// Like the next two, it is without its sign.
    Int(i64),
    /// The symbol is its decimal digits.
    HugeInt(Symbol),
    Float(Float),
    Char(char),
    String(Symbol),
    Keyword(Keyword),
    /// `-` too, wherever it stands.
    Operator(Operator),
    Cons,
    /// `|>`
    Pipe,
    Lambda,
    Dot,
    DotDot,
    Arrow,
    /// `=>`
    FatArrow,
    /// `←`. Its other spelling, `<-`, is two tokens, as it is in `x<-1`.
    Draw,
    At,
    /// `-/>`
    NameArrow,
    /// `□`
    Square,
    Equals,
    /// `:=` or `≡`, which only a worksheet has.
    Defines,
    Colon,
    Semicolon,
    Comma,
    Bar,
    Bang,
    Tilde,
    Underscore,
    OpenParen,
    CloseParen,
    OpenBracket,
    CloseBracket,
    OpenBrace,
    CloseBrace,
    /// The lexer has already reported it.
    Invalid,
    EndOfInput,
}

impl Token {
    pub const MINUS: Token = Token::Operator(Operator::Arithmetic(Arithmetic::Subtract));
    pub const EQUAL_TO: Token = Token::Operator(Operator::Compare(Comparison::Equal));
    pub const LESS: Token = Token::Operator(Operator::Compare(Comparison::Less));

    pub fn is_number(self) -> bool {
        matches!(self, Token::Int(_) | Token::HugeInt(_) | Token::Float(_))
    }

    pub fn word(self) -> Option<Symbol> {
        if let Token::Lower(symbol) | Token::Capital(symbol) = self { Some(symbol) } else { None }
    }

    pub fn is_literal(self) -> bool {
        self.is_number() || matches!(self, Token::Char(_) | Token::String(_))
    }

    pub fn starts_declaration(self) -> bool {
        matches!(self, Token::Keyword(Keyword::Def | Keyword::Data | Keyword::Import))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Keyword {
    Let,
    Rec,
    In,
    Fix,
    If,
    Then,
    Else,
    Case,
    Of,
    End,
    Pragma,
    Def,
    Data,
    Import,
    Try,
    Catch,
    Throw,
    Mu,
    NewPrompt,
    PushPrompt,
    WithSubCont,
    PushSubCont,
    With,
    Box,
    Unbox,
    Nu,
    Choose,
    Raise,
    Handle,
    Mark,
    Recall,
}

/// The reserved words of a calculus, with what each stands for.
pub fn reserved(calculus: Calculus) -> impl Iterator<Item = &'static (&'static str, Keyword)> {
    use Keyword::*;
    const CORE: &[(&str, Keyword)] = &[
        ("let", Let),
        ("rec", Rec),
        ("in", In),
        ("fix", Fix),
        ("if", If),
        ("then", Then),
        ("else", Else),
        ("case", Case),
        ("of", Of),
        ("end", End),
    ];
    let own: &[(&str, Keyword)] = match calculus {
        Calculus::Try => &[
            ("pragma", Pragma),
            ("def", Def),
            ("data", Data),
            ("import", Import),
            ("try", Try),
            ("catch", Catch),
            ("throw", Throw),
        ],
        Calculus::LambdaMu => &[("mu", Mu)],
        Calculus::Cdc => &[
            ("newPrompt", NewPrompt),
            ("pushPrompt", PushPrompt),
            ("withSubCont", WithSubCont),
            ("pushSubCont", PushSubCont),
        ],
        Calculus::Iswim => &[("catch", Catch), ("with", With), ("throw", Throw)],
        Calculus::Modal => &[
            ("box", Box),
            ("unbox", Unbox),
            ("nu", Nu),
            ("choose", Choose),
            ("raise", Raise),
            ("handle", Handle),
            ("catch", Catch),
            ("throw", Throw),
            ("mark", Mark),
            ("recall", Recall),
        ],
    };
    CORE.iter().chain(own)
}

/// The words that are no identifiers in a calculus.
pub fn keywords(calculus: Calculus) -> impl Iterator<Item = &'static str> {
    reserved(calculus).map(|&(word, _)| word)
}

pub fn is_keyword(calculus: Calculus, word: &str) -> bool {
    keywords(calculus).any(|keyword| keyword == word)
}
