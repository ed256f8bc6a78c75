//! Register allocation.
//!
//! Each value is written once and jumps go forward, so taking the lowest free register at each
//! write, in order, uses as few as possible. That needs the set of live values at every step, so a
//! function with too many live at once is left to [`linear_scan`].

use super::layout::lay_out;
use super::{Item, Step, linear_scan};
use crate::bytecode::*;
use ltry_frontend::index::Table;

/// Leaves room among the narrow registers for dead results and for breaking a cycle of moves.
const MOST_LIVE: usize = NARROW_REGISTERS as usize - 8;

type Live = Vec<Reg>;

pub(super) fn allocate(function: &mut Function, mut steps: Vec<Step>, labels: u32) {
    remove_unreachable(&mut steps, labels);
    let mut params: Table<Label, Vec<Reg>> = Table::filled(labels as usize, Vec::new());
    for step in &steps {
        if let Item::Label(label, regs) = &step.item {
            params[*label].clone_from(regs);
        }
    }
    let colours = match liveness(function, &mut steps, labels)
        .filter(|_| function.inputs() as usize <= MOST_LIVE)
    {
        Some(live) => colour(function, &steps, &live, &params),
        None => linear_scan::colour(function, &mut steps, &params),
    };
    lay_out(function, steps, &params, &colours);
}

fn remove_unreachable(steps: &mut Vec<Step>, labels: u32) {
    let (mut wanted, mut reachable) = (Table::filled(labels as usize, false), true);
    steps.retain(|step| {
        if let Item::Label(label, _) = step.item {
            reachable |= wanted[label];
        }
        let keep = reachable;
        match &step.item {
            _ if !keep => {}
            Item::Label(..) => {}
            Item::Loop(_) => reachable = false,
            &Item::Goto(label, _) => (wanted[label], reachable) = (true, false),
            Item::Instr(instr, _) => {
                instr.targets(|label| wanted[label] = true);
                instr.landing().into_iter().for_each(|label| wanted[label] = true);
                reachable = instr.falls_through();
            }
        }
        keep
    });
}

fn insert(live: &mut Live, reg: Reg) {
    if live.len() <= MOST_LIVE && !live.contains(&reg) {
        live.push(reg);
    }
}

/// For each step, the values that its results must not share a register with; `None` if there are
/// ever too many. Fields that nothing reads are dropped along the way.
fn liveness(function: &Function, steps: &mut [Step], labels: u32) -> Option<Vec<Live>> {
    let mut at_label: Table<Label, Live> = Table::filled(labels as usize, Live::new());
    let (mut live, mut conflicts) = (Live::new(), vec![Live::new(); steps.len()]);
    let mut is_landing = false;
    for (Step { item, handler }, conflicts) in steps.iter_mut().zip(&mut conflicts).rev() {
        let join = |live: &mut Live, other: &Live| other.iter().for_each(|&reg| insert(live, reg));
        match item {
            Item::Label(label, params) => {
                if params.len() + live.len() > MOST_LIVE {
                    return None;
                }
                live.retain(|reg| !params.contains(reg));
                conflicts.clone_from(&live);
                at_label[*label].clone_from(&live);
                if let (true, Some(outer)) = (is_landing, *handler) {
                    let outer = at_label[outer].clone();
                    join(&mut at_label[*label], &outer);
                }
            }
            Item::Goto(_, arguments) | Item::Loop(arguments) => {
                let arguments = arguments.clone();
                live = if let Item::Goto(label, _) = item {
                    at_label[*label].clone()
                } else {
                    Live::new()
                };
                arguments.iter().filter_map(Src::register).for_each(|reg| insert(&mut live, reg));
            }
            Item::Instr(instr, _) => {
                if !instr.falls_through() {
                    live.clear();
                }
                instr.skip_dead_fields(|reg| live.contains(&reg));
                if let Instr::Recursive { thunks } = instr {
                    thunks.iter().for_each(|thunk| insert(&mut live, thunk.dst.0));
                    instr.reads(|reg| insert(&mut live, reg));
                    if live.len() > MOST_LIVE {
                        return None;
                    }
                }
                let mut writes = false;
                instr.writes(|written| {
                    live.retain(|&reg| reg != written);
                    writes = true;
                });
                if writes {
                    conflicts.clone_from(&live);
                }
                if let (true, Some(landing)) = (instr.may_leave(), *handler) {
                    join(&mut live, &at_label[landing]);
                }
                if instr.may_leave() && function.is_shared_thunk() {
                    insert(&mut live, Function::OWN_THUNK);
                }
                instr.targets(|label| join(&mut live, &at_label[label]));
                if !matches!(instr, Instr::Recursive { .. }) {
                    instr.reads(|reg| insert(&mut live, reg));
                }
            }
        }
        is_landing = matches!(item, Item::Instr(Instr::Catch { .. }, _));
        if live.len() > MOST_LIVE {
            return None;
        }
    }
    Some(conflicts)
}

fn colour(
    function: &Function,
    steps: &[Step],
    conflicts: &[Live],
    params: &Table<Label, Vec<Reg>>,
) -> Table<Reg, Reg> {
    // A value that is moved into a parameter would like that parameter's register.
    let mut ally: Table<Reg, Reg> = (0..function.registers).map(Reg).collect();
    for step in steps.iter().rev() {
        let (arguments, targets) = match &step.item {
            Item::Goto(label, arguments) => (arguments, params[*label].clone()),
            Item::Loop(arguments) => (arguments, (0..function.params).map(Reg).collect()),
            _ => continue,
        };
        for (argument, target) in arguments.iter().zip(targets) {
            if let Some(argument) = argument.register().filter(|reg| reg.0 >= function.inputs()) {
                ally[argument] = ally[target];
            }
        }
    }
    let mut wishes: Table<Reg, Option<Reg>> =
        ally.ids().map(|reg| (reg.0 < function.inputs()).then_some(reg)).collect();
    let mut colours: Table<Reg, Reg> =
        wishes.values().iter().map(|wish| wish.unwrap_or(Reg(0))).collect();
    for (step, conflicts) in steps.iter().zip(conflicts) {
        let mut taken = RegSet::default();
        conflicts.iter().for_each(|&value| taken.insert(colours[value]));
        let mut assign = |value: Reg| {
            let wish = &mut wishes[ally[value]];
            let colour =
                wish.filter(|&reg| !taken.contains(reg)).unwrap_or_else(|| taken.lowest_absent());
            wish.get_or_insert(colour);
            taken.insert(colour);
            colours[value] = colour;
        };
        match &step.item {
            Item::Instr(instr, _) => instr.writes(assign),
            Item::Label(_, params) => params.iter().for_each(|&param| assign(param)),
            Item::Goto(..) | Item::Loop(_) => {}
        }
    }
    colours
}
