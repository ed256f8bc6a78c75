//! What the syntax of some λ^try text tells an interactive session, before it is analysed.

use crate::diagnostic::Report;
use crate::source::Span;
use crate::syntax::lines::Lines;
use crate::syntax::token::{Keyword, Token};
use crate::syntax::tree::{Declaration, Module, Tree};
use crate::syntax::{parse, skim};
use crate::unit::{Calculus, Conventions, Strategy};
use rustc_hash::FxHashSet;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Entry {
    /// Nothing but space, comments and pragmas.
    Blank,
    /// Right so far, but more is needed.
    Incomplete(Missing),
    Declarations,
    /// Definitions, and then a term.
    Worksheet,
    /// Also whatever is too broken to tell.
    Term,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Missing {
    Code,
    EndOfComment,
    /// It ends in a signature.
    Definition,
}

fn parsed(text: &str) -> (Module, Report) {
    let mut report = Report::default();
    (parse(Conventions::NONE, text, 1, Calculus::Try, &mut Tree::default(), &mut report), report)
}

impl Entry {
    pub fn classify(text: &str) -> Entry {
        // What is commented out is never an entry of its own, even after an error.
        if text.contains("{-") && skim::tokens(text, Calculus::Try).ends_in_comment {
            return Entry::Incomplete(Missing::EndOfComment);
        }
        let (module, report) = parsed(text);
        if module.is_incomplete {
            Entry::Incomplete(Missing::Code)
        } else if awaits_definition(&module.declarations) {
            Entry::Incomplete(Missing::Definition)
        } else if module.worksheet.and(module.term).is_some() {
            Entry::Worksheet
        } else if !module.declarations.is_empty() {
            Entry::Declarations
        } else if module.term.is_some() || report.errors() > 0 {
            Entry::Term
        } else {
            Entry::Blank
        }
    }
}

fn awaits_definition(declarations: &[Declaration]) -> bool {
    let (mut awaited, mut defined) = (FxHashSet::default(), FxHashSet::default());
    for declaration in declarations {
        match declaration {
            Declaration::Signature(signature) => awaited.insert(signature.name.symbol),
            Declaration::Definition(definition) => defined.insert(definition.name.symbol),
            Declaration::Data(_) | Declaration::Synonym(_) | Declaration::Import(_) => false,
        };
    }
    matches!(declarations.last(), Some(Declaration::Signature(_))) && !awaited.is_subset(&defined)
}

/// What a text starts with, after any comments.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Opening {
    Nothing,
    Declaration,
    /// A worksheet's definition, or a later binding of a `let`.
    Equation,
    /// Something that cannot start an entry, but can go on from one that seemed finished.
    Continuation,
    Other,
}

impl Opening {
    pub fn of(text: &str) -> Opening {
        let tokens = skim::tokens(text, Calculus::Try);
        let lines = Lines { text, base: 0, tokens: &tokens.list };
        match tokens.list[0].0 {
            Token::EndOfInput => Opening::Nothing,
            Token::Invalid if tokens.ends_in_comment && tokens.list.len() == 2 => Opening::Nothing,
            Token::MINUS => Opening::Other,
            Token::Bar | Token::Semicolon | Token::Cons | Token::Pipe | Token::Operator(_) => {
                Opening::Continuation
            }
            Token::Keyword(Keyword::Catch) => Opening::Continuation,
            first if first.starts_declaration() => Opening::Declaration,
            Token::Lower(_) if starts_with_synonym(text, &tokens.list) => Opening::Declaration,
            _ if lines.indent(0) == Some(0) && lines.starts_equation(0, 0) => Opening::Equation,
            _ => Opening::Other,
        }
    }
}

fn starts_with_synonym(text: &str, tokens: &[(Token, Span)]) -> bool {
    let [(_, first), (Token::Capital(_), _), ..] = *tokens else { return false };
    &text[first.start as usize..first.end as usize] == "type"
}

/// Whether the last token is a comma.
pub fn ends_in_comma(text: &str) -> bool {
    matches!(skim::tokens(text, Calculus::Try).list[..], [.., (Token::Comma, _), _])
}

pub struct Pragmas {
    pub is_untyped: bool,
    pub is_worksheet: bool,
    pub conventions: Conventions,
    pub strategy: Option<Strategy>,
}

/// Those that a text starts with.
pub fn pragmas(text: &str) -> Pragmas {
    let Module { pragmas, worksheet, .. } = parsed(text).0;
    Pragmas {
        is_untyped: pragmas.untyped.is_some() || pragmas.conventions != Conventions::NONE,
        is_worksheet: worksheet.is_some(),
        conventions: pragmas.conventions,
        strategy: pragmas.strategy.map(|(it, _)| it),
    }
}
