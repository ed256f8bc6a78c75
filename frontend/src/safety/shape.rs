//! The *shape* of a value: the names that it may mention, and the shapes of its parts.
//!
//! Shapes are unified as types are, but none ever clashes with another, and one may be a part of itself.
//! So they need neither the declarations of types nor the signatures.

use super::flow::{Exhausted, Flow, Level, SetId};
use crate::constructor::ConId;
use crate::ids;
use crate::index::Table;
use rustc_hash::FxHashMap;

ids! {
    ShapeId;
}

impl ShapeId {
    /// That of a value whose type holds no function, lazy field or type variable. It takes no part in
    /// unification, so no name is ever put down to such a value.
    pub const PLAIN: ShapeId = ShapeId(0);
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Part {
    Argument,
    Result,
    Field(ConId, usize),
    Element,
}

/// A place for something that may not be evaluated yet.
#[derive(Clone, Copy)]
pub struct Slot {
    /// What it mentions until it is.
    pub thunk: SetId,
    pub value: ShapeId,
}

impl From<ShapeId> for Slot {
    fn from(value: ShapeId) -> Slot {
        Slot { thunk: SetId::NONE, value }
    }
}

pub struct Shape {
    /// Itself, until it is unified with another.
    same_as: ShapeId,
    pub level: Level,
    pub mentions: SetId,
    pub parts: FxHashMap<Part, Slot>,
}

pub struct Shapes {
    all: Table<ShapeId, Shape>,
    pub flow: Flow,
    pub level: Level,
}

impl std::ops::Index<ShapeId> for Shapes {
    type Output = Shape;
    fn index(&self, id: ShapeId) -> &Shape {
        &self.all[id]
    }
}

impl Shapes {
    pub fn new(flow: Flow) -> Shapes {
        let mut shapes = Shapes { all: Table::default(), flow, level: Level::default() };
        shapes.mentioning(SetId::NONE);
        shapes
    }

    pub fn set(&mut self) -> SetId {
        self.flow.set(self.level)
    }

    pub fn mentioning(&mut self, mentions: SetId) -> ShapeId {
        let same_as = ShapeId(self.all.len() as u32);
        self.all.push(Shape { same_as, level: self.level, mentions, parts: FxHashMap::default() })
    }

    pub fn fresh(&mut self) -> ShapeId {
        let mentions = self.set();
        self.mentioning(mentions)
    }

    pub fn find(&mut self, mut id: ShapeId) -> ShapeId {
        while self.all[id].same_as != id {
            self.all[id].same_as = self.all[self.all[id].same_as].same_as;
            id = self.all[id].same_as;
        }
        id
    }

    pub fn mentions(&mut self, id: ShapeId) -> SetId {
        let id = self.find(id);
        self.all[id].mentions
    }

    /// Says what a part of a value is.
    pub fn relate(&mut self, whole: ShapeId, part: Part, slot: Slot) -> Result<(), Exhausted> {
        let (whole, mut pending) = (self.find(whole), Vec::new());
        if whole != ShapeId::PLAIN {
            self.add_part(whole, part, slot, &mut pending)?;
        }
        self.unify_all(pending)
    }

    /// Gives the one that is not plain, if only one is.
    pub fn unify(&mut self, one: ShapeId, other: ShapeId) -> Result<ShapeId, Exhausted> {
        self.unify_all(vec![(one, other)])?;
        Ok(if one == ShapeId::PLAIN { other } else { one })
    }

    fn unify_all(&mut self, mut pending: Vec<(ShapeId, ShapeId)>) -> Result<(), Exhausted> {
        while let Some((one, other)) = pending.pop() {
            let (mut kept, mut merged) = (self.find(one), self.find(other));
            if kept == merged || kept == ShapeId::PLAIN || merged == ShapeId::PLAIN {
                continue;
            }
            if self.all[kept].parts.len() < self.all[merged].parts.len() {
                (kept, merged) = (merged, kept);
            }
            self.lower(kept.into(), self.all[merged].level)?;
            self.all[merged].same_as = kept;
            self.flow.equate(self.all[kept].mentions, self.all[merged].mentions);
            for (part, slot) in std::mem::take(&mut self.all[merged].parts) {
                self.add_part(kept, part, slot, &mut pending)?;
            }
        }
        Ok(())
    }

    fn add_part(
        &mut self,
        whole: ShapeId,
        part: Part,
        slot: Slot,
        pending: &mut Vec<(ShapeId, ShapeId)>,
    ) -> Result<(), Exhausted> {
        self.lower(slot, self.all[whole].level)?;
        let known = self.all[whole].parts.entry(part).or_insert(slot);
        known.thunk = self.flow.equate(known.thunk, slot.thunk);
        if known.value == ShapeId::PLAIN {
            known.value = slot.value;
        }
        pending.push((known.value, slot.value));
        Ok(())
    }

    /// What is a part of something outside a polymorphic binding is not that binding's own.
    pub fn lower(&mut self, slot: Slot, level: Level) -> Result<(), Exhausted> {
        let mut pending = vec![slot];
        while let Some(Slot { thunk, value }) = pending.pop() {
            self.flow.spend(1)?;
            self.flow.lower(thunk, level);
            let id = self.find(value);
            let shape = &mut self.all[id];
            if shape.level > level {
                shape.level = level;
                self.flow.lower(shape.mentions, level);
                pending.extend(shape.parts.values());
            }
        }
        Ok(())
    }
}
