//! Shrinks a source by replacing a subterm with a smaller one of the same type and scope.

use super::types::Type;
use proptest::strategy::ValueTree;

#[derive(Clone, PartialEq)]
pub struct Slot {
    pub ty: Type,
    /// How many bindings are in scope.
    pub scope: usize,
}

#[derive(Clone)]
pub struct Tree {
    /// The text before, between and after the parts.
    pub texts: Vec<String>,
    pub parts: Vec<Tree>,
    /// The whole source has none.
    pub slot: Option<Slot>,
}

impl Tree {
    pub fn simplest(slot: Slot) -> Self {
        Self { texts: vec![slot.ty.simplest()], parts: Vec::new(), slot: Some(slot) }
    }

    fn source(&self) -> String {
        let mut source = self.texts[0].clone();
        for (part, after) in self.parts.iter().zip(&self.texts[1..]) {
            let is_term = !part.slot.as_ref().is_some_and(|slot| slot.ty.is_bare());
            let (open, close) = if is_term { ("(", ")") } else { ("", "") };
            source.extend([open, part.source().trim_end(), close, after]);
        }
        source
    }

    fn descendants(&self) -> Vec<&Tree> {
        self.parts.iter().flat_map(|part| [part].into_iter().chain(part.descendants())).collect()
    }

    fn replacements(&self) -> Vec<Tree> {
        let Some(slot) = self.slot.as_ref().filter(|_| !self.parts.is_empty()) else {
            return Vec::new();
        };
        let hoisted = self.descendants().into_iter().filter(|part| part.slot == self.slot);
        [Tree::simplest(slot.clone())].into_iter().chain(hoisted.cloned()).collect()
    }

    /// Makes the replacement numbered `skip`, or else counts off those that there are.
    fn replace(&mut self, skip: &mut usize) -> bool {
        let mut replacements = self.replacements();
        if *skip < replacements.len() {
            *self = replacements.swap_remove(*skip);
            return true;
        }
        *skip -= replacements.len();
        self.parts.iter_mut().any(|part| part.replace(skip))
    }
}

pub struct Shrinker {
    smallest_failing: Tree,
    current: Tree,
    /// How many replacements in `smallest_failing` made the test pass.
    rejected: usize,
}

impl Shrinker {
    pub fn new(tree: Tree) -> Self {
        Self { smallest_failing: tree.clone(), current: tree, rejected: 0 }
    }

    fn try_next(&mut self) -> bool {
        self.current = self.smallest_failing.clone();
        self.current.replace(&mut self.rejected.clone())
    }
}

impl ValueTree for Shrinker {
    type Value = String;

    fn current(&self) -> String {
        self.current.source()
    }

    fn simplify(&mut self) -> bool {
        self.smallest_failing = self.current.clone();
        self.try_next()
    }

    fn complicate(&mut self) -> bool {
        self.rejected += 1;
        self.try_next()
    }
}
