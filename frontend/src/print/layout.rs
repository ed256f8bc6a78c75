//! The pieces that a node is written as, and the walk that yields them in order.

use super::subject::{Occurrences, Subject};
use super::{Extension, Printer};
use crate::ids;
use crate::normal_form::{Numerals, numeral};
pub use crate::operator::Level;
use crate::term::{Literal, NameId, Operator, PatternId, Spelling, Term, TermId, Terms, VarId};
use rustc_hash::FxHashMap;

ids! {
    /// One binding occurrence, numbered in the order of the walk.
    Binder;
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Symbol {
    Var(VarId),
    Name(NameId),
}

/// What comes next in the text, and could be swallowed by a form that reaches to the right.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Follower {
    Delimiter,
    Catch,
    Operand,
}

/// Where a subterm stands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Place {
    pub level: Level,
    pub follower: Follower,
}

impl Place {
    pub const DELIMITED: Place = Place { level: Level::Any, follower: Follower::Delimiter };
    pub const BEFORE_CATCH: Place = Place { level: Level::Any, follower: Follower::Catch };
    pub const ARGUMENT: Place = Place::operand(Level::Atom);

    pub const fn operand(level: Level) -> Place {
        Place { level, follower: Follower::Operand }
    }
}

#[derive(Clone, Copy)]
pub(super) enum Part {
    Term(TermId),
    /// A whole pattern, whose variables have consecutive binders from this one on.
    Arm(PatternId, Binder),
    Pattern(PatternId),
    /// The cells after the first in `[a, b, …]`.
    ListTail(TermId),
    /// The cells after the first in `a :: b :: …`, which is known not to end in `[]`.
    ConsTail(TermId),
}

#[derive(Clone, Copy)]
pub(super) enum Piece<'t> {
    Text(&'t str),
    Literal(&'t Literal),
    /// A Church numeral, as digits.
    Numeral(i64),
    Operator(Operator),
    /// A definition, constructor or built-in function, which a binder could hide.
    Global(&'t str),
    /// A constructor in a pattern, which nothing hides.
    Verbatim(&'t str),
    Use(Symbol),
    /// The name at this index of those that the term mentions without writing them.
    Implicit(TermId, u32),
    Declare(Binder),
    Open(Binder, Symbol),
    Close(Binder),
    /// Either end of the subterm being located.
    Mark,
    Part(Part, Place),
}

/// Collects the pieces of one node, from left to right.
pub struct Layout<'t> {
    pub(super) terms: &'t Terms,
    pub(super) place: Place,
    locate: Option<TermId>,
    folded: &'t FxHashMap<TermId, Spelling>,
    numerals: Option<Numerals>,
    pub(super) is_nameless: bool,
    pieces: Vec<Piece<'t>>,
    /// How many pieces belong to enclosing nodes.
    outer: usize,
    bracketed: bool,
    binders: u32,
    /// The binder of each variable in the pattern being written.
    pub(super) pattern_binders: FxHashMap<VarId, Binder>,
}

impl<'t> Layout<'t> {
    pub(super) fn push(&mut self, piece: Piece<'t>) -> &mut Self {
        self.pieces.push(piece);
        self
    }

    pub fn terms(&self) -> &'t Terms {
        self.terms
    }

    pub fn text(&mut self, symbols: &'static str) -> &mut Self {
        self.push(Piece::Text(symbols))
    }

    pub fn symbol(&mut self, symbol: Symbol) -> &mut Self {
        self.push(Piece::Use(symbol))
    }

    pub fn term(&mut self, id: TermId, place: Place) -> &mut Self {
        self.push(Piece::Part(Part::Term(id), place))
    }

    /// The place of a part that ends this node.
    pub fn last(&self, level: Level) -> Place {
        Place { level, follower: self.place.follower }
    }

    /// A binder, to be written with [`Self::declare`] and given its extent with [`Self::scope`].
    pub fn binder(&mut self) -> Binder {
        self.binders += 1;
        Binder(self.binders - 1)
    }

    pub fn declare(&mut self, binder: Binder) -> &mut Self {
        self.push(Piece::Declare(binder))
    }

    pub fn scope(
        &mut self,
        bound: &[(Binder, Symbol)],
        inside: impl FnOnce(&mut Self),
    ) -> &mut Self {
        self.pieces.extend(bound.iter().map(|&(binder, symbol)| Piece::Open(binder, symbol)));
        inside(self);
        self.pieces.extend(bound.iter().rev().map(|&(binder, _)| Piece::Close(binder)));
        self
    }

    /// Writes `var`, then `separator`, then `body` in the scope of `var`.
    pub fn bind(&mut self, var: VarId, separator: &'static str, body: TermId, place: Place) {
        let binder = self.binder();
        self.declare(binder).text(separator).scope(&[(binder, Symbol::Var(var))], |layout| {
            layout.term(body, place);
        });
    }

    /// Says that this node binds as tightly as `level`. Like the next two, it comes before any part.
    pub fn at_level(&mut self, level: Level) -> &mut Self {
        self.bracket_if(level < self.place.level)
    }

    /// Says that this node reaches as far right as it can.
    pub fn reaching_right(&mut self) -> &mut Self {
        self.bracket_if(self.place.follower == Follower::Operand)
    }

    /// Says that this node reaches right, and would take a following `catch` too.
    pub fn taking_catches(&mut self) -> &mut Self {
        self.bracket_if(self.place.follower != Follower::Delimiter)
    }

    fn bracket_if(&mut self, needed: bool) -> &mut Self {
        if needed {
            (self.bracketed, self.place) = (true, Place::DELIMITED);
        }
        self
    }

    pub(super) fn is_located(&self, id: TermId) -> bool {
        self.locate == Some(id)
    }

    /// The one word that a term is written as, if the presentation has one for it.
    pub(super) fn abbreviation(&self, id: TermId) -> Option<Piece<'t>> {
        let folded = (!self.folded.is_empty()).then(|| self.folded.get(&id)).flatten();
        folded.map(|name| Piece::Global(name)).or_else(|| {
            let number = numeral(self.terms, id, self.numerals?)?;
            // The numeral 1 holds an η-redex.
            let hides_redex =
                matches!(self.terms[id], Term::Lambda(_, body) if self.is_located(body));
            (!hides_redex).then_some(Piece::Numeral(number as i64))
        })
    }

    fn enclose(&mut self, before: Piece<'t>, after: Piece<'t>) {
        self.pieces.insert(self.outer, before);
        self.pieces.push(after);
    }
}

/// Gives `visit` every piece of the term but the [`Piece::Part`]s, which it expands.
pub(super) fn walk<'t>(printer: &Printer, subject: &'t Subject, mut visit: impl FnMut(Piece<'t>)) {
    let (terms, mut occurrences) = (&*subject.terms, Occurrences::default());
    let mut layout = Layout {
        terms,
        place: Place::DELIMITED,
        locate: printer.locate,
        folded: &subject.folded,
        numerals: printer.presentation.and_then(|it| it.numerals),
        is_nameless: printer.is_nameless(),
        pieces: Vec::with_capacity(16),
        outer: 0,
        bracketed: false,
        binders: 0,
        pattern_binders: FxHashMap::default(),
    };
    layout.term(subject.root, Place::DELIMITED);
    while let Some(piece) = layout.pieces.pop() {
        let Piece::Part(part, place) = piece else {
            visit(piece);
            continue;
        };
        (layout.place, layout.outer, layout.bracketed) = (place, layout.pieces.len(), false);
        match part {
            Part::Term(id) => {
                let id = subject.written_for(id, &mut occurrences);
                let extend =
                    |e: &dyn Extension| e.lay_out(&terms[id], subject.origin(id), &mut layout);
                if !printer.extension.is_some_and(extend) {
                    match layout.abbreviation(id) {
                        Some(word) => _ = layout.push(word),
                        None => layout.node(id),
                    }
                }
            }
            Part::Arm(id, first) => {
                let binders = (first.0..).map(Binder);
                layout.pattern_binders = terms.pattern_vars(id).into_iter().zip(binders).collect();
                layout.pattern(id);
            }
            Part::Pattern(id) => layout.pattern(id),
            Part::ListTail(id) => layout.list_cells(id),
            Part::ConsTail(id) => layout.cons_cells(id),
        }
        if let Part::Term(id) | Part::ListTail(id) | Part::ConsTail(id) = part
            && layout.is_located(id)
        {
            layout.enclose(Piece::Mark, Piece::Mark);
        }
        if layout.bracketed {
            layout.enclose(Piece::Text("("), Piece::Text(")"));
        }
        layout.pieces[layout.outer..].reverse();
    }
}
