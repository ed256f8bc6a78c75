//! Data constructors, built in and declared.

use crate::ids;
use crate::index::Table;
use crate::spelling::Spelling;
use serde::{Deserialize, Serialize};

ids! {
    /// The constructors of one type are numbered consecutively, in declared order.
    ConId;
}

impl ConId {
    pub const UNIT: ConId = ConId(0);
    pub const FALSE: ConId = ConId(1);
    pub const TRUE: ConId = ConId(2);
    pub const NIL: ConId = ConId(3);
    pub const CONS: ConId = ConId(4);
    pub const PAIR: ConId = ConId(5);
}

/// A type of the library that is shown and compared as the list of its contents.
///
/// A map or a set is a constructor round a tree. A leaf of that has no fields, and a node has its
/// size, key, value, left tree and right tree. A sequence is a chain of cells, as a list is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Container {
    Array,
    Map,
    Set,
    Seq,
}

impl Container {
    pub const ALL: [Container; 4] =
        [Container::Array, Container::Map, Container::Set, Container::Seq];

    /// The constructor, spelt as `Map.fromList` is, that holds the list when one is shown.
    pub const fn listed(self) -> ConId {
        ConId(ConId::PAIR.0 + 1 + self as u32)
    }

    pub fn of_listed(constructor: ConId) -> Option<Container> {
        Container::ALL.into_iter().find(|container| container.listed() == constructor)
    }

    /// The one that a constructor of the library belongs to.
    pub(crate) fn of_declared(spelling: &str) -> Option<Container> {
        match spelling {
            "Map.Of" => Some(Container::Map),
            "Set.Of" => Some(Container::Set),
            "Seq.Nil" | "Seq.Cons" => Some(Container::Seq),
            _ => None,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Field {
    Strict,
    /// Marked `~`.
    Lazy,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Notation {
    Named(Spelling),
    /// `()` and `(a, b, …)`.
    Tuple,
    Nil,
    Cons,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Constructor {
    pub notation: Notation,
    pub fields: Box<[Field]>,
    /// The first constructor of the same type.
    pub first: ConId,
    /// How many constructors the type has.
    pub siblings: u32,
    /// The name of each field of a record, and otherwise none.
    pub labels: Box<[Spelling]>,
    pub container: Option<Container>,
}

impl Constructor {
    /// One whose fields are strict and have no names.
    pub fn plain(notation: Notation, arity: usize, first: ConId, siblings: u32) -> Constructor {
        let fields = vec![Field::Strict; arity].into();
        Constructor { notation, fields, first, siblings, labels: [].into(), container: None }
    }

    pub fn name(&self) -> Option<&Spelling> {
        if let Notation::Named(name) = &self.notation { Some(name) } else { None }
    }

    /// Whether its type has no other constructor, as that of a tuple or a record has not.
    pub fn is_alone(&self) -> bool {
        self.siblings == 1
    }

    /// Whether it holds the tree of a map or a set, whose shape is no part of its value.
    pub fn holds_tree(&self) -> bool {
        matches!(self.container, Some(Container::Map | Container::Set))
    }
}

pub type Constructors = Table<ConId, Constructor>;

/// The constructors that the constants of [`ConId`] and [`Container::listed`] stand for.
pub fn built_in() -> Constructors {
    let constructor = Constructor::plain;
    let listed = |container: Container| {
        let notation = Notation::Named(format!("{container:?}.fromList").into());
        constructor(notation, 1, container.listed(), 1)
    };
    let plain = [
        constructor(Notation::Tuple, 0, ConId::UNIT, 1),
        constructor(Notation::Named("False".into()), 0, ConId::FALSE, 2),
        constructor(Notation::Named("True".into()), 0, ConId::FALSE, 2),
        constructor(Notation::Nil, 0, ConId::NIL, 2),
        constructor(Notation::Cons, 2, ConId::NIL, 2),
        constructor(Notation::Tuple, 2, ConId::PAIR, 1),
    ];
    plain.into_iter().chain(Container::ALL.map(listed)).collect()
}
