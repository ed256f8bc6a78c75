//! Register allocation, and the final layout of a function's code.
//!
//! Each value is written once and jumps go forward, so taking the lowest free register at each
//! write, in order, uses as few as possible. A function with too many values live at once keeps a
//! register for each value instead, which takes linear time.

use super::{Item, Step, moves};
use crate::bytecode::*;
use ltry_frontend::index::{Id, Table};
use ltry_frontend::source::Span;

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
    let colours =
        match liveness(&mut steps, labels).filter(|_| function.inputs() as usize <= MOST_LIVE) {
            Some(live) => colour(function, &steps, &live, &params),
            None => (0..function.registers).map(Reg).collect(),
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
fn liveness(steps: &mut [Step], labels: u32) -> Option<Vec<Live>> {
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
                arguments.iter().filter_map(register).for_each(|reg| insert(&mut live, reg));
            }
            Item::Instr(instr, _) => {
                if !instr.falls_through() {
                    live.clear();
                }
                if let Instr::Unpack { fields, .. } | Instr::Enter { captures: fields, .. } = instr
                {
                    fields
                        .iter_mut()
                        .for_each(|field| *field = field.filter(|Dst(reg)| live.contains(reg)));
                }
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
                if let (Flow::Calls | Flow::Throws, Some(landing)) = (instr.flow(), *handler) {
                    join(&mut live, &at_label[landing]);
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

fn register(src: &Src) -> Option<Reg> {
    if let Src::Reg(reg) = *src { Some(reg) } else { None }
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
            if let Some(argument) = register(argument).filter(|reg| reg.0 >= function.inputs()) {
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

struct Colouring<'a>(&'a Table<Reg, Reg>);

impl Renaming for Colouring<'_> {
    fn register(&mut self, reg: Reg) -> Reg {
        self.0[reg]
    }

    fn label(&mut self, label: Label) -> Label {
        label
    }
}

/// Where each label has ended up.
pub(super) struct Placement(pub Table<Label, Label>);

impl Renaming for Placement {
    fn register(&mut self, reg: Reg) -> Reg {
        reg
    }

    fn label(&mut self, label: Label) -> Label {
        self.0[label]
    }
}

fn lay_out(
    function: &mut Function,
    steps: Vec<Step>,
    params: &Table<Label, Vec<Reg>>,
    colours: &Table<Reg, Reg>,
) {
    let spare = colours.values().iter().map(|reg| reg.0 + 1).max().unwrap_or(0);
    let mut registers = spare;
    let mut code: Vec<(Instr, Span)> = Vec::new();
    let mut places = Table::filled(params.len(), Label(0));
    let mut steps = steps.into_iter().map(|step| step.item).peekable();
    while let Some(item) = steps.next() {
        let (arguments, targets, jump): (_, Vec<Reg>, _) = match item {
            Item::Label(label, _) => {
                places[label] = Label::from_index(code.len());
                continue;
            }
            Item::Instr(mut instr, span) => {
                instr.rename(&mut Colouring(colours));
                if let Instr::Call { arguments, .. } | Instr::TailCall { arguments, .. } = &instr
                    && arguments.len() > NARROW_REGISTERS as usize
                {
                    registers = registers.max(arguments.len() as u32);
                }
                code.push((instr, span));
                continue;
            }
            Item::Loop(arguments) => {
                (arguments, (0..function.params).map(Reg).collect(), Some(Instr::Loop {}))
            }
            Item::Goto(target, arguments) => {
                let is_next = matches!(steps.peek(), Some(&Item::Label(next, _)) if next == target);
                (
                    arguments,
                    params[target].iter().map(|&param| colours[param]).collect(),
                    (!is_next).then_some(Instr::Jump { target }),
                )
            }
        };
        let sources = arguments
            .into_iter()
            .map(|src| register(&src).map_or(src, |reg| Src::Reg(colours[reg])));
        let moves = moves::sequence(targets.into_iter().zip(sources), || {
            registers = registers.max(spare + 1);
            Reg(spare)
        });
        code.extend(moves.into_iter().chain(jump).map(|instr| (instr, Span::NOWHERE)));
    }
    function.registers = registers;
    if function.is_wide() {
        code.insert(0, (Instr::Reserve {}, function.span));
        places.values_mut().iter_mut().for_each(|place| place.0 += 1);
    }
    let mut placement = Placement(places);
    code.iter_mut().for_each(|(instr, _)| instr.rename(&mut placement));
    (function.code, function.spans) = super::threading::thread(code).into_iter().unzip();
}
