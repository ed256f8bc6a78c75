//! Sets of registers of any number, which share their memory.
//!
//! Each instruction has a set of live registers, so plain bit sets would take the product of a wide
//! function's length and its width. These are persistent binary tries, whose leaves are 64 bits. A
//! change copies one path, and a union looks only where its operands differ.

use super::Reg;
use rustc_hash::FxHashMap;

const LEAF_BITS: u32 = u64::BITS;

/// A trie, as its root. The empty one is the same at every depth.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct WideSet(u32);

impl WideSet {
    pub const EMPTY: WideSet = WideSet(0);
}

/// The nodes of the sets of one module. Recursion here is bounded by their depth, which is at most 16.
pub(super) struct WideSets {
    /// A leaf, or the two halves of a branch.
    nodes: Vec<u64>,
    depth: u32,
    /// The nodes from here on belong only to the set that is being changed.
    first_private: usize,
    unions: FxHashMap<[WideSet; 2], WideSet>,
}

impl WideSets {
    pub fn new(registers: u32) -> WideSets {
        let depth = registers.div_ceil(LEAF_BITS).next_power_of_two().ilog2();
        WideSets { nodes: vec![0], depth, first_private: 1, unions: FxHashMap::default() }
    }

    /// A measure of the time and memory that they have taken.
    pub fn size(&self) -> usize {
        self.nodes.len() + self.unions.len()
    }

    /// Keeps every set that exists as it is. Until then, a change may spoil the set that it is given.
    pub fn freeze(&mut self) {
        self.first_private = self.nodes.len();
    }

    /// Frees what only the making of sets needs.
    pub fn seal(&mut self) {
        self.unions = FxHashMap::default();
        self.nodes.shrink_to_fit();
    }

    fn bits(&self, node: WideSet) -> u64 {
        self.nodes[node.0 as usize]
    }

    fn halves(&self, branch: WideSet) -> [WideSet; 2] {
        let bits = self.bits(branch);
        [WideSet(bits as u32), WideSet((bits >> u32::BITS) as u32)]
    }

    /// A node with these bits, which is `old` if that has them or may be changed.
    fn changed(&mut self, old: WideSet, bits: u64) -> WideSet {
        if bits == 0 {
            WideSet::EMPTY
        } else if bits == self.bits(old) {
            old
        } else if old.0 as usize >= self.first_private {
            self.nodes[old.0 as usize] = bits;
            old
        } else {
            self.nodes.push(bits);
            WideSet(self.nodes.len() as u32 - 1)
        }
    }

    pub fn with(&mut self, set: WideSet, reg: Reg, is_member: bool) -> WideSet {
        self.with_below(set, self.depth, reg, is_member)
    }

    fn with_below(&mut self, node: WideSet, depth: u32, reg: Reg, is_member: bool) -> WideSet {
        let Some(depth) = depth.checked_sub(1) else {
            let (bits, bit) = (self.bits(node), reg.0 % LEAF_BITS);
            return self.changed(node, bits & !(1 << bit) | u64::from(is_member) << bit);
        };
        let (mut halves, side) = (self.halves(node), (reg.0 / LEAF_BITS) as usize >> depth & 1);
        halves[side] = self.with_below(halves[side], depth, reg, is_member);
        self.changed(node, branch(halves))
    }

    /// It freezes both, and the result.
    pub fn union(&mut self, left: WideSet, right: WideSet) -> WideSet {
        self.freeze();
        let union = self.union_below([left, right], self.depth);
        self.freeze();
        union
    }

    fn union_below(&mut self, pair @ [left, right]: [WideSet; 2], depth: u32) -> WideSet {
        if left == right || right == WideSet::EMPTY {
            return left;
        }
        if left == WideSet::EMPTY {
            return right;
        }
        if let Some(&known) = self.unions.get(&pair) {
            return known;
        }
        let bits = match depth.checked_sub(1) {
            None => self.bits(left) | self.bits(right),
            Some(depth) => {
                let (lefts, rights) = (self.halves(left), self.halves(right));
                branch([0, 1].map(|side| self.union_below([lefts[side], rights[side]], depth)))
            }
        };
        let union = if bits == self.bits(right) { right } else { self.changed(left, bits) };
        self.unions.insert(pair, union);
        union
    }

    /// One more than its highest register.
    pub fn extent(&self, mut set: WideSet) -> u32 {
        let mut leaf = 0;
        for _ in 0..self.depth {
            let [low, high] = self.halves(set);
            (set, leaf) =
                if high == WideSet::EMPTY { (low, 2 * leaf) } else { (high, 2 * leaf + 1) };
        }
        leaf * LEAF_BITS + LEAF_BITS - self.bits(set).leading_zeros()
    }

    #[cold]
    pub fn for_each(&self, set: WideSet, visit: &mut dyn FnMut(Reg)) {
        self.for_each_below(set, self.depth, 0, visit);
    }

    fn for_each_below(&self, node: WideSet, depth: u32, index: u32, visit: &mut dyn FnMut(Reg)) {
        match depth.checked_sub(1) {
            _ if node == WideSet::EMPTY => {}
            None => (0..LEAF_BITS)
                .filter(|bit| self.bits(node) >> bit & 1 == 1)
                .for_each(|bit| visit(Reg(index * LEAF_BITS + bit))),
            Some(depth) => {
                for (side, half) in (0..).zip(self.halves(node)) {
                    self.for_each_below(half, depth, 2 * index + side, visit);
                }
            }
        }
    }
}

fn branch([low, high]: [WideSet; 2]) -> u64 {
    u64::from(low.0) | u64::from(high.0) << u32::BITS
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::collections::BTreeSet;

    #[test]
    fn frozen_sets_stay_equal_to_plain_ones() {
        const REGISTERS: u32 = 700;
        let (mut rng, mut sets) = (fastrand::Rng::with_seed(0), WideSets::new(REGISTERS));
        let mut all = vec![(WideSet::EMPTY, BTreeSet::new())];
        for _ in 0..2000 {
            let (mut set, mut model) =
                all[rng.usize(all.len().saturating_sub(8)..all.len())].clone();
            for _ in 0..rng.u32(..6) {
                let reg = Reg(rng.u32(..REGISTERS));
                match rng.u32(..8) {
                    0 => {
                        let (other, others) = &all[rng.usize(..all.len())];
                        set = sets.union(set, *other);
                        model.extend(others);
                    }
                    1..3 => (set, _) = (sets.with(set, reg, true), model.insert(reg)),
                    _ => (set, _) = (sets.with(set, reg, false), model.remove(&reg)),
                }
            }
            sets.freeze();
            all.push((set, model));
        }
        for (set, model) in all {
            let mut members = Vec::new();
            sets.for_each(set, &mut |reg| members.push(reg));
            assert_eq!(sets.extent(set), model.last().map_or(0, |reg| reg.0 + 1));
            assert_eq!(members, Vec::from_iter(model));
        }
    }
}
