//! What the finished types tell the back end.

use super::Inference;
use crate::constructor::Field;
use crate::index::Table;
use crate::term::TermId;
use crate::types::{DataId, Head, TypeId, Types};
use crate::unit::Facts;

/// Terms with their types, which are not final until inference ends.
#[derive(Default)]
pub struct Candidates {
    pub tries: Vec<(TermId, TypeId)>,
    pub comparisons: Vec<(TermId, TypeId)>,
}

impl Inference<'_> {
    pub(super) fn facts(&mut self) -> Facts {
        let mut is_word = Table::filled(self.types.data.len(), true);
        is_word[DataId::STRING] = false;
        for constructor in self.declared.constructors.values().filter(|it| !it.fields.is_empty()) {
            if let Some((Head::Data(data), _)) = self.types.shape(constructor.result) {
                is_word[data] = false;
            }
        }
        let mut facts = Facts::default();
        for &(comparison, ty) in &self.candidates.comparisons {
            let ty = self.types.find(ty);
            let compares_words = match self.types.shape(ty) {
                Some((Head::Data(data), _)) => is_word[data],
                Some((Head::Tuple, parts)) => parts.is_empty(),
                _ => false,
            };
            facts.word_comparisons.extend(compares_words.then_some(comparison));
        }
        if !self.candidates.tries.is_empty() {
            let data = self.plain_data();
            let mut plain = Plain {
                known: Table::filled(self.types.len(), None),
                data,
                types: &mut self.types,
            };
            let tries = self.candidates.tries.iter();
            facts
                .plain_tries
                .extend(tries.filter(|&&(_, ty)| plain.holds(ty)).map(|&(term, _)| term));
        }
        facts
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
struct Plain<'a> {
    types: &'a mut Types,
    data: Table<DataId, bool>,
    known: Table<TypeId, Option<bool>>,
}

impl Plain<'_> {
    fn holds(&mut self, ty: TypeId) -> bool {
        let ty = self.types.find(ty);
        if let Some(answer) = self.known[ty] {
            return answer;
        }
        let arguments = match self.types.shape(ty) {
            Some((Head::Data(data), arguments)) if self.data[data] => arguments.to_vec(),
            Some((Head::Tuple | Head::List, arguments)) => arguments.to_vec(),
            _ => return false,
        };

        let answer = crate::descend(|| arguments.into_iter().all(|argument| self.holds(argument)));
        *self.known[ty].insert(answer)
    }
}
