//! Small random changes to a module, of which many pass the verifier. The fuzz target uses this too.

use fastrand::Rng;
use ltry_frontend::primitive::Effect;
use ltry_frontend::source::Span;
use ltry_frontend::unit::Mode;
use ltry_vm::bytecode::*;

/// Changes each operand with a chance of one in three.
struct Scramble<'a> {
    rng: &'a mut Rng,
    registers: u32,
}

impl Renaming for Scramble<'_> {
    fn register(&mut self, reg: Reg) -> Reg {
        if self.rng.u8(..3) == 0 { Reg(self.rng.u32(..self.registers.max(1))) } else { reg }
    }

    fn label(&mut self, label: Label) -> Label {
        if self.rng.u8(..3) == 0 { Label(label.0.wrapping_add(self.rng.u32(..3))) } else { label }
    }
}

/// Moves the labels after a place.
struct Shift {
    after: usize,
    by: i32,
}

impl Renaming for Shift {
    fn register(&mut self, reg: Reg) -> Reg {
        reg
    }

    fn label(&mut self, Label(label): Label) -> Label {
        Label(label.wrapping_add_signed(if label as usize > self.after { self.by } else { 0 }))
    }
}

pub fn insert(function: &mut Function, at: usize, instr: Instr) {
    function.code.iter_mut().for_each(|instr| instr.rename(&mut Shift { after: at, by: 1 }));
    function.code.insert(at, instr);
}

pub fn mutate(module: &mut Module, rng: &mut Rng) {
    let all: Vec<Instr> = module.functions.values().iter().flat_map(|it| it.code.clone()).collect();
    let (Some(mut other), Some(function)) =
        (rng.choice(all), rng.choice(module.functions.values_mut()))
    else {
        return;
    };
    let (Some(at), registers) = (rng.choice(0..function.code.len()), function.registers) else {
        return;
    };
    match rng.u8(..16) {
        0..4 => function.code[at].rename(&mut Scramble { rng, registers }),
        4..7 => {
            other.rename(&mut Scramble { rng, registers });
            insert(function, at, other);
        }
        7 => function.code[at] = other,
        8..10 => {
            function.code.remove(at);
            function.code.iter_mut().for_each(|it| it.rename(&mut Shift { after: at, by: -1 }));
        }
        10 if function.is_wide() || rng.bool() => module.thunks_restart ^= true,
        10 => {
            function.registers = NARROW_REGISTERS + 1;
            insert(function, 0, Instr::Reserve {});
        }
        11 => module.mode = [Mode::TERM, Mode::PROGRAM, Mode::CONTROL][rng.usize(..3)],
        _ => {
            let target = Label(rng.usize(at + 2..at + 2 + function.code.len() - at) as u32);
            insert(function, at, invent(rng, registers, target));
        }
    }
    for function in module.functions.values_mut() {
        function.spans.resize(function.code.len(), Span::NOWHERE);
    }
}

/// An instruction on any registers, whatever they hold.
fn invent(rng: &mut Rng, registers: u32, target: Label) -> Instr {
    use {Arithmetic::*, Class::*, Comparison::*};
    let [dst, a, b, c] = std::array::from_fn(|_| Reg(rng.u32(..registers.clamp(1, 6))));
    let dst = Dst(dst);
    let number = Constant::Int([0, 1, -1, 2, (1 << 62) - 1, -(1 << 62)][rng.usize(..6)]);
    let right = if rng.bool() { Src::Reg(b) } else { Src::Constant(number) };
    let op = [Add, Subtract, Multiply, Divide, Remainder][rng.usize(..5)];
    let comparison = [Equal, NotEqual, Less, Greater][rng.usize(..4)];
    let class = [Int, Function, Strict, Waiting, Open][rng.usize(..5)];
    let is_harmless =
        |it: &Primitive| it.row().effect != Effect::World || *it == Primitive::NewPrompt;
    let primitives: Vec<_> = Primitive::ALL.iter().copied().filter(is_harmless).collect();
    let primitive = primitives[rng.usize(..primitives.len())];
    match rng.u8(..17) {
        0 => Instr::Load { dst, value: number },
        1 => Instr::Move { dst, src: a },
        2 => Instr::Arithmetic { op, dst, left: a, right, otherwise: rng.bool().then_some(target) },
        3 => Instr::JumpIf { comparison, left: a, right, target },
        4 => Instr::JumpUnless { class, src: a, target },
        5 | 6 => Instr::Primitive {
            primitive,
            dst,
            arguments: [a, b, c].into_iter().cycle().take(primitive.arity()).collect(),
        },
        7 => Instr::Construct { dst, constructor: ConId::CONS, fields: [a, b].into() },
        8 => Instr::Fill { constructor: ConId::CONS, cell: a, src: b },
        9 => Instr::Apply { dst, callee: a, arguments: [b, c][..rng.usize(1..3)].into() },
        10 => Instr::Force { dst, src: a },
        11 => Instr::Capture { dst, prompt: a, payload: b },
        12 => Instr::Resume { dst, continuation: a, body: b },
        13 => Instr::JumpUnlessMentions { src: a, count: 1, target },
        14 => Instr::Switch { src: a, first: ConId::UNIT, targets: [target; 6].into() },
        15 => Instr::Peek { dst, src: a, otherwise: target },
        _ => Instr::Unpack {
            constructor: ConId::PAIR,
            src: a,
            fields: [Some(dst), None].into(),
            otherwise: Some(target),
        },
    }
}
