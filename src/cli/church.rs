//! `--as`: reading a normal form as a Church numeral, truth value or list.

use clap::ValueEnum;
use ltry::{Error, ErrorKind};
use ltry_frontend::diagnostic::Diagnostic;
use ltry_frontend::normal_form::{Numerals, numeral};
use ltry_frontend::print::{self, Presentation};
use ltry_frontend::term::{Term, TermId, Terms, VarId};
use serde::Serialize;
use std::fmt;

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Encoding {
    Nat,
    Bool,
    List,
}

/// It nests only as deep as the encodings that were asked for.
#[derive(Serialize)]
#[serde(untagged)]
pub enum Decoded {
    Nat(u64),
    Bool(bool),
    List(Vec<Decoded>),
    Term(String),
}

const QUOTED_CHARACTERS: usize = 200;

/// Each encoding after the first is that of the elements of the list before it.
pub fn decode(
    terms: &Terms,
    root: TermId,
    encodings: &[Encoding],
    presentation: &Presentation,
) -> Result<Decoded, Error> {
    let Some((&encoding, of_elements)) = encodings.split_first() else {
        return Ok(Decoded::Term(presentation.term(terms, root)));
    };
    let mismatch = || mismatch(terms, root, encoding);
    Ok(match encoding {
        Encoding::Nat => {
            Decoded::Nat(numeral(terms, root, Numerals::UpToEta).ok_or_else(mismatch)?)
        }
        Encoding::Bool => Decoded::Bool(truth(terms, root).ok_or_else(mismatch)?),
        Encoding::List => {
            let elements = elements(terms, root).ok_or_else(mismatch)?.into_iter();
            let decoded = elements.map(|element| decode(terms, element, of_elements, presentation));
            Decoded::List(decoded.collect::<Result<_, _>>()?)
        }
    })
}

fn lambda(terms: &Terms, id: TermId) -> Option<(VarId, TermId)> {
    if let Term::Lambda(var, body) = terms[id] { Some((var, body)) } else { None }
}

/// The argument, if the term applies this variable to one.
fn argument_of(terms: &Terms, id: TermId, var: VarId) -> Option<TermId> {
    let Term::Apply(function, argument) = terms[id] else { return None };
    (terms[function] == Term::Var(var)).then_some(argument)
}

/// `λt f. t` or `λt f. f`.
fn truth(terms: &Terms, root: TermId) -> Option<bool> {
    let (yes, body) = lambda(terms, root)?;
    let (no, body) = lambda(terms, body)?;
    let Term::Var(chosen) = terms[body] else { return None };
    (chosen == yes || chosen == no).then_some(chosen == yes)
}

/// `λc n. c a (… (c z n))`, or `λc. c a`, which is a list of one but for η.
fn elements(terms: &Terms, root: TermId) -> Option<Vec<TermId>> {
    let (cons, body) = lambda(terms, root)?;
    let mut elements = Vec::new();
    let nil = match lambda(terms, body) {
        Some((nil, mut body)) => {
            while let Term::Apply(head, rest) = terms[body] {
                elements.push(argument_of(terms, head, cons)?);
                body = rest;
            }
            (terms[body] == Term::Var(nil)).then_some(nil)?
        }
        None => {
            elements.push(argument_of(terms, body, cons)?);
            cons
        }
    };
    let is_own = |id| matches!(terms[id], Term::Var(var) if var == cons || var == nil);
    let is_closed = |&element: &TermId| !terms.subterms(element).any(is_own);
    elements.iter().all(is_closed).then_some(elements)
}

fn mismatch(terms: &Terms, root: TermId, encoding: Encoding) -> Error {
    let (noun, form) = match encoding {
        Encoding::Nat => ("numeral", "`λf x. f (… (f x))`"),
        Encoding::Bool => ("truth value", "`λt f. t` or `λt f. f`"),
        Encoding::List => ("list", "`λc n. c a (… (c z n))`"),
    };
    let mut text = print::term(terms, root);
    if let Some((cut, _)) = text.char_indices().nth(QUOTED_CHARACTERS) {
        text.replace_range(cut.., "…");
    }
    let error = Diagnostic::error(format!("`{text}` is not a Church {noun}"));
    Error::sourceless(ErrorKind::WrongValue, error.hint(format!("a Church {noun} is {form}")))
}

impl fmt::Display for Decoded {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Decoded::Nat(number) => write!(out, "{number}"),
            Decoded::Bool(truth) => out.write_str(if *truth { "True" } else { "False" }),
            Decoded::Term(text) => out.write_str(text),
            Decoded::List(elements) => {
                out.write_str("[")?;
                for (index, element) in elements.iter().enumerate() {
                    write!(out, "{}{element}", if index == 0 { "" } else { ", " })?;
                }
                out.write_str("]")
            }
        }
    }
}
