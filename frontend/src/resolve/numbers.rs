//! Literals at their types, and the copies of a definition for each type of number.

use super::{NEEDS_TYPES, Resolver, Site};
use crate::choices::{NumberType, Round};
use crate::diagnostic::Diagnostic;
use crate::limits::{Limit, SPECIALISED_TERMS};
use crate::number::{Digits, Float, Number};
use crate::source::Span;
use crate::syntax::symbol::Symbol;
use crate::term::{DefId, INT_RANGE, Literal, Term, TermId};
use crate::types::TypeId;
use crate::unit::Library;
use rustc_hash::FxHashMap;

/// A definition itself has `Int` for each constrained variable, and each other choice is a copy.
#[derive(Default)]
pub(super) struct Copies {
    of_choice: FxHashMap<(DefId, Box<[Number]>), DefId>,
    choice_of: FxHashMap<DefId, Box<[Number]>>,
    terms: usize,
}

impl Copies {
    pub fn are_past_limit(&self) -> bool {
        self.terms > SPECIALISED_TERMS
    }
}

pub(crate) fn out_of_range(span: Span, has_integers: bool) -> Diagnostic {
    let mut hint = format!("`Int` runs from {} to {}", INT_RANGE.start(), INT_RANGE.end());
    hint.extend(has_integers.then_some("; `(… : Integer)` has no bounds"));
    Diagnostic::error("this integer is out of range").label(span, "").hint(hint)
}

impl Resolver<'_> {
    /// The choice that the definition being resolved is a copy for.
    fn own_choice(&self) -> Option<&[Number]> {
        Some(self.copies.choice_of.get(&self.names.owner?)?)
    }

    fn number(&self, ty: NumberType) -> Number {
        match ty {
            NumberType::Known(number) => number,
            NumberType::Variable(index) => self.own_choice().map_or(Number::Int, |it| it[index]),
        }
    }

    /// In a copy, the type that stands for each constrained variable of the signature.
    pub(super) fn specialised_variables(&self) -> FxHashMap<Symbol, TypeId> {
        let signature = self.names.owner.and_then(|def| self.written[def].signature);
        let variables = signature.into_iter().flat_map(|it| &it.constraints).map(|it| it.1.symbol);
        variables
            .zip(self.own_choice().unwrap_or(&[]).iter().map(|&it| TypeId::of_number(it)))
            .collect()
    }

    /// The definition, or the copy of it that a mention needs.
    pub(super) fn specialised(&mut self, def: DefId, mention: Span) -> DefId {
        let Some(types) = self.round.choices().and_then(|it| it.instances.get(&mention)) else {
            return def;
        };
        let choice: Box<[Number]> = types.iter().map(|&ty| self.number(ty)).collect();
        if choice.iter().all(|&number| number == Number::Int) || self.copies.are_past_limit() {
            return def;
        }
        self.copies.of_choice.get(&(def, choice.clone())).copied().unwrap_or_else(|| {
            let copy = self.allocate(self.written[def]);
            self.copies.of_choice.insert((def, choice.clone()), copy);
            self.copies.choice_of.insert(copy, choice);
            copy
        })
    }

    /// Counts the terms of a definition that has been resolved, if it is a copy.
    pub(super) fn count_copied(&mut self, def: DefId, terms: usize) {
        if self.own_choice().is_some() {
            self.copies.terms += terms;
            if self.copies.are_past_limit() {
                self.report.add(Limit::SpecialisedTerms.exceeded(self.terms.defs[def].span));
            }
        }
    }

    pub(super) fn literal(&mut self, literal: &Literal, span: Span) -> Literal {
        if self.rules.library != Library::Prelude {
            match literal {
                Literal::Integer(_) => self.report.add(out_of_range(span, false)),
                Literal::Float(_) => {
                    let error = Diagnostic::error("only a program has `Float`s").label(span, "");
                    self.report.add(error.hint(NEEDS_TYPES));
                }
                Literal::Int(_) | Literal::Char(_) | Literal::String(_) => return literal.clone(),
            }
            return Literal::Int(1);
        }
        let chosen = self.round.choices().and_then(|it| it.literals.get(&span));
        match (literal, chosen.map_or(Number::Int, |&ty| self.number(ty))) {
            (&Literal::Int(number), Number::Integer) => Literal::Integer(Digits::of(number)),
            (&Literal::Int(number), Number::Float) => Literal::Float(Float::new(number as f64)),
            (Literal::Integer(digits), Number::Float) => Literal::Float(digits.to_float()),
            _ => literal.clone(),
        }
    }

    pub(super) fn literal_term(&mut self, literal: &Literal, span: Span) -> TermId {
        let literal = self.literal(literal, span);
        let term = self.terms.add(Term::Literal(literal), span);
        self.note_site(span, Site::Literal(term));
        term
    }

    /// Lets a probe find the type of what is written at a place.
    pub(super) fn note_site(&mut self, span: Span, site: Site) {
        if let Round::Probe = self.round {
            self.declared.sites.push((span, site));
        }
    }

    /// Whether a division at a place, by something that may be zero, mentions `divByZero`.
    pub(super) fn division_throws(&self, span: Span) -> bool {
        self.round.choices().is_some_and(|choices| !choices.float_divisions.contains(&span))
    }
}
