//! Removes jumps: to a jump, over a jump, and to a short stretch that leaves the function.

use crate::bytecode::{Flow, Instr, Label, Reg, Renaming};
use ltry_frontend::index::{Id, Table};
use ltry_frontend::source::Span;

/// The longest stretch that is copied in place of a jump to it.
const COPIED: usize = 4;

type Code = Vec<(Instr, Span)>;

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

/// Follows jumps that are already threaded.
struct Destinations<'a>(&'a [(Instr, Span)], usize);

impl Renaming for Destinations<'_> {
    fn register(&mut self, reg: Reg) -> Reg {
        reg
    }

    fn label(&mut self, label: Label) -> Label {
        if let Instr::Jump { target } = self.0[label.index() - self.1].0 { target } else { label }
    }
}

pub(super) fn thread(mut code: Code) -> Code {
    for index in (0..code.len()).rev() {
        let (before, after) = code.split_at_mut(index + 1);
        before[index].0.rename(&mut Destinations(after, index + 1));
    }
    let mut arrivals = vec![0u32; code.len() + 1];
    let (mut threaded, mut places, mut is_reached) = (Code::new(), Table::default(), true);
    for index in 0..code.len() {
        places.push(Label::from_index(threaded.len()));
        if !is_reached && arrivals[index] == 0 {
            continue;
        }
        let start = threaded.len();
        match (&code[index].0, code.get(index + 1)) {
            (
                &Instr::JumpIf { comparison, left, right, target },
                Some(&(Instr::Jump { target: other }, _)),
            ) if target.index() == index + 2 && arrivals[index + 1] == 0 => {
                threaded.push((
                    Instr::JumpIf { comparison: comparison.negated(), left, right, target: other },
                    code[index].1,
                ));
                code[index + 1].0 = Instr::Jump { target };
            }
            (&Instr::Jump { target }, _)
                if arrivals[index + 1..target.index()].iter().all(|&count| count == 0) =>
            {
                arrivals[target.index()] += 1;
                is_reached = false;
                continue;
            }
            (&Instr::Jump { target }, _)
                if let Some(stretch) = short_exit(&code[target.index()..]) =>
            {
                threaded.extend_from_slice(stretch)
            }
            _ => threaded.push(code[index].clone()),
        }
        for (instr, _) in &threaded[start..] {
            instr.targets(|label| arrivals[label.index()] += 1);
            instr.landing().into_iter().for_each(|label| arrivals[label.index()] += 1);
            is_reached = instr.falls_through();
        }
    }
    let mut placement = Placement(places);
    threaded.iter_mut().for_each(|(instr, _)| instr.rename(&mut placement));
    threaded
}

fn short_exit(code: &[(Instr, Span)]) -> Option<&[(Instr, Span)]> {
    let is_simple = |instr: &Instr| {
        matches!(instr, Instr::Move { .. } | Instr::Load { .. } | Instr::Pop { .. })
    };
    let last = code.iter().take(COPIED).position(|(instr, _)| !is_simple(instr))?;
    (code[last].0.flow() == Flow::Returns).then(|| &code[..=last])
}
