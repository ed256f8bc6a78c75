//! Copy propagation: a step reads the register that a value was copied from, so that the copy may die.
//!
//! ```text
//! mov rsi, r13; lea rax, [rsi-3]   ⇒   mov rsi, r13; lea rax, [r13-3]
//! ```
//!
//! Cranelift's allocator gives a value that several calls need in different registers a home in yet
//! another, and copies it from there for every use.

use super::graph::Graph;
use super::registers::Locations;
use super::step::{Label, Step};
use iced_x86::Register;

const COUNT: usize = 16;

/// For each register, one that holds the same value on every path and is no copy itself.
#[derive(Clone, Copy, PartialEq)]
struct Origins {
    of: [Register; COUNT],
    /// At least those that are copies or have been copied.
    involved: Locations,
}

fn whole(number: usize) -> Register {
    Register::RAX + number as u32
}

impl Origins {
    fn distinct() -> Origins {
        Origins { of: std::array::from_fn(whole), involved: Locations::NONE }
    }

    fn of(&self, register: Register) -> Register {
        self.of[register.number()]
    }

    fn repeats(&self, step: &Step) -> bool {
        step.as_copy().is_some_and(|(to, from)| self.of(to) == self.of(from))
    }

    fn pass(&mut self, step: &Step) {
        if self.repeats(step) {
            return;
        }
        let copy = step.as_copy().map(|(to, from)| (to, self.of(from)));
        if step.writes.meets(self.involved) {
            self.keep_if(|copy, origin| !step.writes.has(copy) && !step.writes.has(origin));
        }
        if let Some((to, from)) = copy {
            self.of[to.number()] = from;
            self.involved = self.involved | Locations::of(to) | Locations::of(from);
        }
    }

    fn keep_if(&mut self, is_kept: impl Fn(Register, Register) -> bool) {
        self.involved = Locations::NONE;
        for (copy, origin) in (0..).map(whole).zip(&mut self.of) {
            if *origin != copy && is_kept(copy, *origin) {
                self.involved = self.involved | Locations::of(copy) | Locations::of(*origin);
            } else {
                *origin = copy;
            }
        }
    }
}

pub fn propagate(graph: &mut Graph) {
    let at_starts = origins_at_starts(graph);
    for (block, mut origins) in graph.blocks.iter_mut().zip(at_starts) {
        let Some(origins) = &mut origins else { continue };
        block.retain_mut(|step| {
            if origins.repeats(step) {
                return false;
            }
            if step.reads.meets(origins.involved) {
                step.rename_sources(|register| origins.of(register));
            }
            origins.pass(step);
            true
        });
    }
}

/// A block that has been reached can only lose what it knows, so this ends.
fn origins_at_starts(graph: &Graph) -> Vec<Option<Origins>> {
    let mut at_starts = vec![None; graph.blocks.len()];
    let mut is_stale = vec![false; graph.blocks.len()];
    (at_starts[0], is_stale[0]) = (Some(Origins::distinct()), true);
    while is_stale.contains(&true) {
        for (index, block) in graph.blocks.iter().enumerate() {
            let is_due = std::mem::take(&mut is_stale[index]);
            let Some(mut origins) = at_starts[index].filter(|_| is_due) else { continue };
            for step in block {
                origins.pass(step);
                for &Label(target) in step.targets() {
                    let mut met: Origins = at_starts[target].unwrap_or(origins);
                    met.keep_if(|copy, origin| origins.of(copy) == origins.of(origin));
                    is_stale[target] |= at_starts[target].replace(met) != Some(met);
                }
            }
        }
    }
    at_starts
}
