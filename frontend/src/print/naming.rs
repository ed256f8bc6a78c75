//! Chooses a spelling for every variable and name, renaming a binder only where it would capture.

use super::Printer;
use super::layout::{self, Binder, Piece, Symbol};
use super::subject::{Occurrence, Occurrences, Subject};
use crate::builtin::DIV_BY_ZERO;
use crate::ids;
use crate::index::{Id, Table};
use crate::term::{Term, TermId, Terms};
use rustc_hash::FxHashMap;
use std::borrow::Cow;

ids! {
    /// What an identifier stands for: a binder, or something free.
    Referent;
    /// A spelling in one namespace.
    Word;
}

/// Stands for the use after a referent's last.
const NEVER: u32 = u32::MAX;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Namespace {
    Variables,
    Names,
}

struct WordEntry<'t> {
    namespace: Namespace,
    text: Cow<'t, str>,
    /// What the word means at the point that the sweep has reached.
    meaning: Option<Referent>,
}

struct ReferentEntry {
    word: Word,
    /// The index in [`Naming::uses`] of its next use.
    next_use: u32,
    /// The index of the first use past its scope.
    scope_end: u32,
}

/// A scope opening or closing before the use at some index.
enum Boundary {
    Open(Referent),
    Close,
}

/// The replacements `x1`, `x2`, … for one stem, of which the first `taken` are in scope.
#[derive(Default)]
struct Replacements {
    words: Vec<Word>,
    taken: usize,
    last_suffix: usize,
}

#[derive(Default)]
pub(super) struct Naming<'t> {
    words: Table<Word, WordEntry<'t>>,
    interned: FxHashMap<(Namespace, Cow<'t, str>), Word>,
    replacements: FxHashMap<(Namespace, String), Replacements>,
    referents: Table<Referent, ReferentEntry>,
    binders: Vec<Referent>,
    uses: Vec<Referent>,
    written: usize,
    misnamed: Vec<Occurrence>,
}

impl<'t> Naming<'t> {
    pub(super) fn choose(printer: &Printer, subject: &'t Subject) -> Self {
        let (terms, mut survey) = (&*subject.terms, Survey::default());
        layout::walk(printer, subject, |piece| survey.note(terms, piece));
        let Survey { mut naming, boundaries, free_names, implicit, .. } = survey;
        naming.tell_apart(&free_names);
        if !boundaries.is_empty() {
            naming.avoid_capture(boundaries);
        }
        let mut occurrences = Occurrences::default();
        for mentions in implicit.chunk_by(|_, &(_, index, _)| index > 0) {
            let occurrence = occurrences.next(mentions[0].0);
            if mentions.iter().any(|&(id, index, referent)| {
                naming.spelling(referent) != implied_spelling(terms, id, index)
            }) {
                naming.misnamed.push(occurrence);
            }
        }
        naming
    }

    /// The terms that mention a name implicitly, though it no longer has the implied spelling.
    pub(super) fn misnamed(&self) -> &[Occurrence] {
        &self.misnamed
    }

    pub(super) fn next_use(&mut self) -> &str {
        self.written += 1;
        self.spelling(self.uses[self.written - 1])
    }

    pub(super) fn of_binder(&self, binder: Binder) -> &str {
        self.spelling(self.binders[binder.index()])
    }

    pub(super) fn is_variable(&self, binder: Binder) -> bool {
        self.words[self.referents[self.binders[binder.index()]].word].namespace
            == Namespace::Variables
    }

    fn spelling(&self, referent: Referent) -> &str {
        &self.words[self.referents[referent].word].text
    }

    fn intern(&mut self, namespace: Namespace, text: Cow<'t, str>) -> Word {
        let entry = self.interned.entry((namespace, text.clone()));
        *entry.or_insert_with(|| self.words.push(WordEntry { namespace, text, meaning: None }))
    }

    fn referent(&mut self, word: Word) -> Referent {
        self.referents.push(ReferentEntry { word, next_use: NEVER, scope_end: NEVER })
    }

    /// Free variables, definitions and constructors are known by their spelling alone.
    fn global(&mut self, spelling: &'t str) -> Referent {
        let word = self.intern(Namespace::Variables, spelling.into());
        let referent = self.words[word].meaning.unwrap_or_else(|| self.referent(word));
        *self.words[word].meaning.insert(referent)
    }

    fn tell_apart(&mut self, free_names: &[Referent]) {
        for &name in free_names {
            let mut word = self.referents[name].word;
            if self.words[word].meaning.is_some() || &*self.words[word].text == "_" {
                word = self.take_replacement(word);
            }
            (self.referents[name].word, self.words[word].meaning) = (word, Some(name));
        }
    }

    /// Sweeps the uses from left to right. A binder captures exactly when what its spelling
    /// means outside is next used before the binder's scope ends.
    fn avoid_capture(&mut self, boundaries: Vec<(u32, Boundary)>) {
        let mut following = vec![NEVER; self.uses.len()];
        for (index, &referent) in self.uses.iter().enumerate().rev() {
            following[index] =
                std::mem::replace(&mut self.referents[referent].next_use, index as u32);
        }
        let (mut swept, mut open) = (0, Vec::new());
        for (position, boundary) in boundaries {
            let passed = swept..position as usize;
            for (&referent, &next) in self.uses[passed.clone()].iter().zip(&following[passed]) {
                self.referents[referent].next_use = next;
            }
            swept = position as usize;
            match boundary {
                Boundary::Open(binder) => {
                    let original = self.referents[binder].word;
                    let renamed = self.must_rename(binder);
                    let word = if renamed { self.take_replacement(original) } else { original };
                    self.referents[binder].word = word;
                    open.push((word, self.words[word].meaning.replace(binder), renamed));
                }
                Boundary::Close => {
                    let Some((word, hidden, renamed)) = open.pop() else { continue };
                    self.words[word].meaning = hidden;
                    if renamed {
                        self.replacements.entry(self.stem(word)).or_default().taken -= 1;
                    }
                }
            }
        }
    }

    fn must_rename(&self, binder: Referent) -> bool {
        let ReferentEntry { word, next_use, scope_end } = self.referents[binder];
        if &*self.words[word].text == "_" {
            return next_use != NEVER;
        }
        self.words[word].meaning.is_some_and(|outer| self.referents[outer].next_use < scope_end)
    }

    fn stem(&self, word: Word) -> (Namespace, String) {
        let WordEntry { namespace, text, .. } = &self.words[word];
        let stem = match text.trim_end_matches(|c: char| c.is_ascii_digit()) {
            "_" | "" => "x",
            stem => stem,
        };
        (*namespace, stem.to_owned())
    }

    /// A word that the term does not hold and that no renamed binder in scope has.
    fn take_replacement(&mut self, original: Word) -> Word {
        let (namespace, stem) = self.stem(original);
        let mut known = self.replacements.remove(&(namespace, stem.clone())).unwrap_or_default();
        while known.taken == known.words.len() {
            known.last_suffix += 1;
            let existing = self.words.len();
            let word = self.intern(namespace, format!("{stem}{}", known.last_suffix).into());
            if word.index() == existing {
                known.words.push(word);
            }
        }
        let word = known.words[known.taken];
        known.taken += 1;
        self.replacements.insert((namespace, stem), known);
        word
    }
}

/// The first walk, which finds what each identifier refers to.
#[derive(Default)]
struct Survey<'t> {
    naming: Naming<'t>,
    in_scope: FxHashMap<Symbol, Referent>,
    /// For each open scope, its symbol and what that meant outside.
    hidden: Vec<(Symbol, Option<Referent>)>,
    boundaries: Vec<(u32, Boundary)>,
    free_names: Vec<Referent>,
    implicit: Vec<(TermId, usize, Referent)>,
}

impl<'t> Survey<'t> {
    fn note(&mut self, terms: &'t Terms, piece: Piece<'t>) {
        let position = self.naming.uses.len() as u32;
        match piece {
            Piece::Global(spelling) => {
                let referent = self.naming.global(spelling);
                self.naming.uses.push(referent);
            }
            Piece::Use(symbol) => _ = self.note_use(terms, symbol),
            Piece::Implicit(id, index) => {
                let name = terms[id].mentioned_names()[index as usize];
                let referent = self.note_use(terms, Symbol::Name(name));
                self.implicit.push((id, index as usize, referent));
            }
            Piece::Open(binder, symbol) => {
                let referent = self.introduce(terms, symbol);
                let binders = &mut self.naming.binders;
                binders.resize(binders.len().max(binder.index() + 1), referent);
                binders[binder.index()] = referent;
                self.hidden.push((symbol, self.in_scope.insert(symbol, referent)));
                self.boundaries.push((position, Boundary::Open(referent)));
            }
            Piece::Close(binder) => {
                self.naming.referents[self.naming.binders[binder.index()]].scope_end = position;
                match self.hidden.pop() {
                    Some((symbol, Some(outer))) => _ = self.in_scope.insert(symbol, outer),
                    Some((symbol, None)) => _ = self.in_scope.remove(&symbol),
                    None => {}
                }
                self.boundaries.push((position, Boundary::Close));
            }
            _ => {}
        }
    }

    fn note_use(&mut self, terms: &'t Terms, symbol: Symbol) -> Referent {
        let referent = match (self.in_scope.get(&symbol), symbol) {
            (Some(&known), _) => known,
            (None, Symbol::Var(var)) => self.naming.global(&terms.vars[var]),
            (None, Symbol::Name(_)) => {
                let free = self.introduce(terms, symbol);
                self.free_names.push(free);
                self.in_scope.insert(symbol, free);
                free
            }
        };
        self.naming.uses.push(referent);
        referent
    }

    fn introduce(&mut self, terms: &'t Terms, symbol: Symbol) -> Referent {
        let word = match symbol {
            Symbol::Var(var) => self.naming.intern(Namespace::Variables, (*terms.vars[var]).into()),
            Symbol::Name(name) => self.naming.intern(Namespace::Names, (*terms.names[name]).into()),
        };
        self.naming.referent(word)
    }
}

/// The spelling under which the parser looks up a term's implicit name.
pub(super) fn implied_spelling(terms: &Terms, id: TermId, index: usize) -> &str {
    match terms[id] {
        Term::Def(def, _) => &terms.names[terms.defs[def].names[index]],
        Term::Builtin(builtin, _) => builtin.thrown()[index],
        _ => DIV_BY_ZERO,
    }
}
