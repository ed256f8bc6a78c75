//! The final code of a function, once each value has its register.

use super::threading::{Placement, thread};
use super::{Item, Step, moves};
use crate::bytecode::*;
use ltry_frontend::index::{Id, Table};
use ltry_frontend::source::Span;

struct Colouring<'a>(&'a Table<Reg, Reg>);

impl Renaming for Colouring<'_> {
    fn register(&mut self, reg: Reg) -> Reg {
        self.0[reg]
    }

    fn label(&mut self, label: Label) -> Label {
        label
    }
}

pub(super) fn lay_out(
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
            .map(|src| src.register().map_or(src, |reg| Src::Reg(colours[reg])));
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
    (function.code, function.spans) = thread(code).into_iter().unzip();
}
