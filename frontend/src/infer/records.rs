//! Which record a selection or an update is of.

use super::mismatch::{Expected, Why};
use super::{Checked, Inference};
use crate::constructor::ConId;
use crate::diagnostic::{Diagnostic, listed};
use crate::resolve::FieldUse;
use crate::suggest::did_you_mean;
use crate::term::{PatternId, TermId};
use crate::types::{Head, TypeId};

/// A use of fields, with the types of the record and of each field.
pub(super) struct OpenField<'a> {
    field_use: &'a FieldUse,
    record: TypeId,
    fields: Vec<TypeId>,
}

impl<'a> Inference<'a> {
    pub(super) fn use_fields(
        &mut self,
        field_use: &'a FieldUse,
        record: TermId,
        ty: TypeId,
        arms: &[(PatternId, TermId)],
        expected: Expected,
    ) -> Checked {
        let is_known = !self.types.is_unknown(ty);
        let chosen = if is_known { self.candidate_of(field_use, ty) } else { field_use.preferred };
        if is_known && chosen.is_none() {
            self.choices.records.insert(field_use.place, field_use.resolved);
            self.complain(|it| it.no_such_field(field_use, record, ty));
            return Ok(());
        }
        self.choices.records.extend(chosen.map(|constructor| (field_use.place, constructor)));
        if chosen == Some(field_use.resolved) {
            return self.arms(record, ty, arms, expected);
        }
        // The `case` takes another record apart, so only what is written is checked.
        let mut fields = Vec::new();
        for &(_, value) in &field_use.fields {
            fields.push(value.map_or(Ok(expected.ty), |value| self.infer(value))?);
        }
        if field_use.fields[0].1.is_some() {
            self.expect(ty, expected, field_use.place)?;
        }
        let open = OpenField { field_use, record: ty, fields };
        let Some(constructor) = chosen else {
            self.open_fields.push(open);
            return Ok(());
        };
        self.close(open, constructor)
    }

    fn candidate_of(&self, field_use: &FieldUse, ty: TypeId) -> Option<ConId> {
        let builds = |it: &ConId| self.head(self.declared.constructors[it].result) == self.head(ty);
        field_use.candidates.iter().copied().find(builds)
    }

    fn close(
        &mut self,
        OpenField { field_use, record, fields }: OpenField,
        constructor: ConId,
    ) -> Checked {
        self.choices.records.insert(field_use.place, constructor);
        let (declared, result) = self.constructor_type(constructor, record)?;
        self.expect(result, Expected { ty: record, why: Why::Uses }, field_use.place)?;
        let labels = &self.terms.constructors[constructor].labels;
        for ((label, _), ty) in field_use.fields.iter().zip(fields) {
            let index =
                labels.iter().position(|it| it == label).expect("a candidate has each field");
            self.expect(declared[index], Expected { ty, why: Why::Uses }, field_use.place)?;
        }
        Ok(())
    }

    /// The rest of a definition may have shown a record's type, and that in turn another's.
    pub(super) fn settle_fields(&mut self) -> Checked {
        let mut open = std::mem::take(&mut self.open_fields);
        while !open.is_empty() {
            let before = open.len();
            self.types.spend(before)?;
            for field in std::mem::take(&mut open) {
                match self.candidate_of(field.field_use, field.record) {
                    Some(constructor) => self.close(field, constructor)?,
                    None => open.push(field),
                }
            }
            if open.len() == before {
                break;
            }
        }
        // Of a type that has no such field, any choice gives the final round the right error.
        for OpenField { field_use, record, .. } in open {
            let is_wrong = self.head(record).is_some();
            self.choices.records.extend(is_wrong.then_some((field_use.place, field_use.resolved)));
        }
        Ok(())
    }

    fn no_such_field(&self, field_use: &FieldUse, record: TermId, ty: TypeId) -> Diagnostic {
        let shown = self.writer().show(ty);
        let builds = |(_, it): &(&ConId, &crate::resolve::ConstructorType)| {
            self.head(it.result) == self.head(ty)
        };
        let constructor = self.declared.constructors.iter().find(builds).map(|(&id, _)| id);
        let labels = constructor.map_or(&[][..], |id| &self.terms.constructors[id].labels);
        let mut used = field_use.fields.iter().map(|(label, _)| label);
        let label = used.find(|label| !labels.contains(label)).unwrap_or(&field_use.fields[0].0);
        let labels = || labels.iter().map(|it| &**it);
        let hint = match self.head(ty) {
            Some(Head::Function) => {
                Some("this is a function; `f x.y` means `f (x.y)`, so write `(f x).y`".into())
            }
            Some(Head::Tuple) => Some("a tuple is taken apart by `fst`, `snd` or a pattern".into()),
            _ => did_you_mean(label, labels())
                .or_else(|| labels().next().map(|_| format!("it has {}", listed(labels())))),
        };
        Diagnostic::error(format!("`{shown}` has no field `{label}`"))
            .label(field_use.place, "")
            .label(self.terms.spans[record], format!("this is `{shown}`"))
            .maybe_hint(hint)
    }
}
