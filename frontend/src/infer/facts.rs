//! What the finished types tell the back end.

use super::Inference;
use crate::constructor::Field;
use crate::index::Table;
use crate::number::NumberClass;
use crate::term::{Def, PatternId, Term, TermId, Terms};
use crate::types::{DataId, Head, TypeId, Types};
use crate::unit::{Facts, Plain, Representation, Representations};
use rustc_hash::FxHashSet;

/// The types of terms and patterns, which are not final until inference ends.
pub struct Noted {
    pub terms: Table<TermId, Option<TypeId>>,
    pub patterns: Table<PatternId, Option<TypeId>>,
}

impl Noted {
    pub fn nothing_of(terms: &Terms) -> Noted {
        Noted {
            terms: Table::filled(terms.nodes.len(), None),
            patterns: Table::filled(terms.patterns.len(), None),
        }
    }
}

impl Inference<'_> {
    pub(super) fn facts(&mut self) -> Facts {
        let is_word = self.word_data();
        let types = &mut self.types;
        let mut represent = |ty: Option<TypeId>| {
            let Some(ty) = ty.map(|ty| types.find(ty)) else { return Representation::Unknown };
            // A definition with constraints is compiled for `Int`, and its copies for the others.
            if types.is_in_class(ty, NumberClass::Num) && types.shape(ty).is_none() {
                return Representation::Word;
            }
            match types.shape(ty) {
                Some((Head::Data(DataId::FLOAT), _)) => Representation::Float,
                Some((Head::Data(DataId::INTEGER), _)) => Representation::Integer,
                Some((Head::Data(data), _)) if is_word[data] => Representation::Word,
                Some((Head::Tuple, [])) => Representation::Word,
                Some((Head::Data(_) | Head::Tuple | Head::List | Head::Function, _)) => {
                    Representation::Pointer
                }
                Some((Head::Box(_) | Head::Fresh, _)) | None => Representation::Unknown,
            }
        };
        let bound = self.vars.values().iter().map(|scheme| scheme.ty());
        let (terms, patterns) = (self.noted.terms.values(), self.noted.patterns.values());
        let terms = Representations(terms.iter().copied().map(&mut represent).collect());
        Facts {
            has_floats: terms.0.values().contains(&Representation::Float),
            later_arms: self.declared.later_arms.clone(),
            terms,
            vars: Representations(bound.map(&mut represent).collect()),
            patterns: Representations(patterns.iter().copied().map(&mut represent).collect()),
            plain: self.plain(),
            ..Facts::default()
        }
    }

    /// Which named types have only values that fit in a word.
    fn word_data(&self) -> Table<DataId, bool> {
        let mut is_word = Table::filled(self.types.data.len(), true);
        (is_word[DataId::STRING], is_word[DataId::ARRAY]) = (false, false);
        for constructor in self.declared.constructors.values().filter(|it| !it.fields.is_empty()) {
            if let Some((Head::Data(data), _)) = self.types.shape(constructor.result) {
                is_word[data] = false;
            }
        }
        is_word
    }

    fn plain(&mut self) -> Plain {
        let has_try = self.terms.nodes.values().iter().any(|term| matches!(term, Term::Try(..)));
        let is_named_constant =
            |def: &Def| !def.names.is_empty() && !matches!(self.terms[def.body], Term::Lambda(..));
        let has_named_constant = self.terms.defs.values().iter().any(is_named_constant);
        if !has_try && !has_named_constant && !self.declared.is_entry {
            return Plain::default();
        }
        let mut recursive_fields = FxHashSet::default();
        for (&id, constructor) in &self.declared.constructors {
            let head = |ty| self.types.shape(ty).map(|(head, _)| head);
            let fields = constructor.fields.iter().enumerate();
            recursive_fields.extend(
                fields
                    .filter(|&(_, &ty)| head(ty) == head(constructor.result))
                    .map(|(at, _)| (id, at)),
            );
        }
        let (data, known) = (self.plain_data(), Table::filled(self.types.len(), None));
        let mut test = PlainTest { known, data, types: &mut self.types };
        let mut is_plain = |ty: Option<TypeId>| ty.is_some_and(|ty| test.holds(ty));
        let terms = self.noted.terms.values().iter().copied().map(&mut is_plain).collect();
        let vars = self.vars.values().iter().map(|scheme| is_plain(scheme.ty())).collect();
        Plain { terms, vars, recursive_fields }
    }

    /// Which named types hold no function or `~` field, provided their arguments hold none.
    fn plain_data(&self) -> Table<DataId, bool> {
        let mut holders: Table<DataId, _> = Table::filled(self.types.data.len(), Vec::new());
        let mut tainted = Vec::new();
        for (&id, constructor) in &self.declared.constructors {
            let Some((Head::Data(holder), _)) = self.types.shape(constructor.result) else {
                continue;
            };
            tainted.extend(
                self.terms.constructors[id].fields.contains(&Field::Lazy).then_some(holder),
            );
            let mut parts = constructor.fields.to_vec();
            while let Some(part) = parts.pop() {
                let Some((head, arguments)) = self.types.shape(part) else { continue };
                match head {
                    Head::Data(held) => holders[held].push(holder),
                    Head::Tuple | Head::List => {}
                    Head::Function | Head::Box(_) | Head::Fresh => tainted.push(holder),
                }
                parts.extend(arguments);
            }
        }
        let mut is_plain = Table::filled(self.types.data.len(), true);
        while let Some(data) = tainted.pop() {
            is_plain[data] = false;
            tainted.append(&mut holders[data]);
        }
        is_plain
    }
}

/// Decides whether types hold no function, `~` field or variable, looking at each only once.
struct PlainTest<'a> {
    types: &'a mut Types,
    data: Table<DataId, bool>,
    known: Table<TypeId, Option<bool>>,
}

impl PlainTest<'_> {
    fn holds(&mut self, ty: TypeId) -> bool {
        let ty = self.types.find(ty);
        if let Some(answer) = self.known[ty] {
            return answer;
        }
        let arguments = match self.types.shape(ty) {
            Some((Head::Data(data), arguments)) if self.data[data] => arguments.to_vec(),
            Some((Head::Tuple | Head::List, arguments)) => arguments.to_vec(),
            _ => return self.types.is_in_class(ty, NumberClass::Num),
        };

        let answer = crate::descend(|| arguments.into_iter().all(|argument| self.holds(argument)));
        *self.known[ty].insert(answer)
    }
}
