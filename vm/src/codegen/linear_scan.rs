//! Register allocation for a function with many values live at once, in time n log n.
//!
//! Jumps go forward, so a value can be live only between its first write and its last read in the
//! order of the code. It has a register to itself for that long.

use super::{Item, Step};
use crate::bytecode::*;
use ltry_frontend::index::Table;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

pub(super) fn colour(
    function: &Function,
    steps: &mut [Step],
    params: &Table<Label, Vec<Reg>>,
) -> Table<Reg, Reg> {
    let last_reads = last_reads(function, steps);
    let mut scan = Scan {
        colours: Table::filled(function.registers as usize, None),
        last_reads,
        active: BinaryHeap::new(),
        free: BinaryHeap::new(),
    };
    (0..function.inputs()).for_each(|input| scan.assign(Reg(input)));
    for (index, Step { item, .. }) in steps.iter_mut().enumerate() {
        // A step reads before it writes, so what it reads last is free for its results.
        let writes_first = matches!(item, Item::Instr(Instr::Recursive { .. }, _));
        scan.release_before(index + usize::from(!writes_first));
        match item {
            Item::Instr(instr, _) => {
                instr.skip_dead_fields(|value| scan.last_reads[value].is_some());
                instr.writes(|value| scan.assign(value));
            }
            Item::Goto(label, _) | Item::Label(label, _) => {
                params[*label].iter().for_each(|&param| scan.assign(param))
            }
            Item::Loop(_) => {}
        }
    }
    scan.colours.values().iter().map(|colour| colour.unwrap_or(Reg(0))).collect()
}

/// The last step that needs each value to have its register.
fn last_reads(function: &Function, steps: &[Step]) -> Table<Reg, Option<usize>> {
    let mut last_reads = Table::filled(function.registers as usize, None);
    for (index, step) in steps.iter().enumerate() {
        let mut read = |value: Reg| last_reads[value] = Some(index);
        match &step.item {
            Item::Instr(instr, _) => instr.reads(read),
            Item::Goto(_, arguments) | Item::Loop(arguments) => {
                arguments.iter().filter_map(Src::register).for_each(read)
            }
            // Every jump to the label writes them, whether or not anything reads them.
            Item::Label(_, params) => params.iter().for_each(|&param| read(param)),
        }
    }
    if function.is_shared_thunk() {
        last_reads[Function::OWN_THUNK] = Some(steps.len());
    }
    last_reads
}

struct Scan {
    colours: Table<Reg, Option<Reg>>,
    last_reads: Table<Reg, Option<usize>>,
    /// The registers in use, with the first to be free on top.
    active: BinaryHeap<Reverse<(Option<usize>, Reg)>>,
    free: BinaryHeap<Reverse<Reg>>,
}

impl Scan {
    fn assign(&mut self, value: Reg) {
        if self.colours[value].is_none() {
            let colour = self.free.pop().map_or(Reg(self.active.len() as u32), |Reverse(reg)| reg);
            self.colours[value] = Some(colour);
            self.active.push(Reverse((self.last_reads[value], colour)));
        }
    }

    fn release_before(&mut self, step: usize) {
        while let Some(&Reverse((last_read, colour))) = self.active.peek()
            && last_read < Some(step)
        {
            self.active.pop();
            self.free.push(Reverse(colour));
        }
    }
}
