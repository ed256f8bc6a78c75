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

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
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
}

pub type Constructors = Table<ConId, Constructor>;

/// The constructors that the constants of [`ConId`] stand for.
pub fn built_in() -> Constructors {
    let constructor = |notation, arity, first, siblings| Constructor {
        notation,
        fields: vec![Field::Strict; arity].into(),
        first,
        siblings,
    };
    Table::from_iter([
        constructor(Notation::Tuple, 0, ConId::UNIT, 1),
        constructor(Notation::Named("False".into()), 0, ConId::FALSE, 2),
        constructor(Notation::Named("True".into()), 0, ConId::FALSE, 2),
        constructor(Notation::Nil, 0, ConId::NIL, 2),
        constructor(Notation::Cons, 2, ConId::NIL, 2),
        constructor(Notation::Tuple, 2, ConId::PAIR, 1),
    ])
}
