//! Bytecode to the interpreter's operations.

use super::op::{Back, Code, List, Offset, Op, R};
use super::{Handler, Image, ResumePoint};
use crate::bytecode::*;
use crate::value::{Header, ObjectKind};

/// Whether operations may do the work of two instructions, which counting and tracing forbid.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Fusion {
    On,
    Off,
}

pub(super) fn quicken(image: &Image, fusion: Fusion) -> Code {
    let executable = image.executable;
    let mut ops = Vec::with_capacity(executable.extent());
    ops.extend([Op::Resumable { back: Back { dst: 0, frame: 1 } }, Op::Halt]);
    let mut pool = Vec::new();
    for (id, function) in executable.module().functions.iter() {
        for instr in &function.code {
            let pc = Pc(ops.len() as u32);
            ops.push(
                Quickener { image, function, start: executable.start(id), pc, pool: &mut pool }
                    .op(instr),
            );
        }
    }
    if fusion == Fusion::On {
        for index in 1..ops.len() {
            ops[index - 1] =
                super::fuse::fuse(ops[index - 1], ops[index]).unwrap_or(ops[index - 1]);
        }
    }
    Code { ops, pool }
}

struct Quickener<'a> {
    image: &'a Image<'a>,
    function: &'a Function,
    start: Pc,
    pc: Pc,
    pool: &'a mut Vec<u32>,
}

fn indices(regs: &[Reg]) -> Vec<R> {
    regs.iter().map(|reg| reg.0).collect()
}

impl Quickener<'_> {
    fn distance(&self, to: Pc) -> Offset {
        ResumePoint::of(to).0.wrapping_sub(ResumePoint::of(self.pc).0) as Offset
    }

    fn label(&self, label: Label) -> Offset {
        self.distance(Pc(self.start.0 + label.0))
    }

    fn list(&mut self, words: &[u32]) -> List {
        let list = List { start: self.pool.len() as u32, len: words.len() as u32 };
        self.pool.extend(words);
        list
    }

    fn back(&self, Dst(dst): Dst) -> Back {
        Back { dst: dst.0, frame: self.image.executable.site(self.pc).frame }
    }

    /// A field that nothing reads goes to the free slot above the frame.
    fn destinations(&self, fields: &[Option<Dst>]) -> Vec<R> {
        fields.iter().map(|field| field.map_or(self.function.registers, |Dst(reg)| reg.0)).collect()
    }

    fn op(&mut self, instr: &Instr) -> Op {
        match *instr {
            Instr::Move { dst, src } => Op::Move { dst: dst.0.0, src: src.0 },
            Instr::Load { dst, value } => {
                Op::Load { dst: dst.0.0, value: self.image.constant(value).bits() }
            }
            Instr::Arithmetic { op, dst, left, right, .. } => {
                arithmetic(op, dst.0.0, left.0, right)
            }
            Instr::Jump { target } => Op::Jump { to: self.label(target) },
            Instr::JumpIf { comparison, left, right, target } => {
                self.comparison(comparison, left.0, right, self.label(target))
            }
            Instr::JumpUnless { class, src: Reg(src), target } => {
                let to = self.label(target);
                match class {
                    Class::Int => Op::IfNotInt { src, to },
                    Class::Waiting => Op::IfNotWaiting { src, to },
                    Class::Open => Op::IfNotOpen { src, to },
                    Class::Strict => Op::IfNotStrict { src, to },
                    Class::Function => Op::Step,
                }
            }
            Instr::Peek { dst, src, otherwise } => {
                Op::Peek { dst: dst.0.0, src: src.0, otherwise: self.label(otherwise) }
            }
            Instr::JumpUnlessMentions { src, target, .. } => {
                Op::IfNoPointer { src: src.0, to: self.label(target) }
            }
            Instr::Switch { src, first, ref targets } => {
                let targets: Vec<u32> =
                    targets.iter().map(|&target| self.label(target) as u32).collect();
                Op::Switch { src: src.0, first: first.0, targets: self.list(&targets) }
            }
            Instr::Unpack { constructor, src: Reg(src), ref fields, otherwise } => {
                let header = Header::data(constructor, fields.len()).bits() as u32;
                let otherwise = otherwise.map_or(0, |label| self.label(label));
                match self.destinations(fields)[..] {
                    [a] => Op::Unpack1 { src, header, otherwise, fields: [a] },
                    [a, b] => Op::Unpack2 { src, header, otherwise, fields: [a, b] },
                    [a, b, c] => Op::Unpack3 { src, header, otherwise, fields: [a, b, c] },
                    [a, b, c, d] => Op::Unpack4 { src, header, otherwise, fields: [a, b, c, d] },
                    ref fields => Op::Unpack { src, header, otherwise, fields: self.list(fields) },
                }
            }
            Instr::Construct { .. }
            | Instr::Closure { .. }
            | Instr::Thunk { .. }
            | Instr::Residual { .. } => self.allocation(instr),
            Instr::Enter { this: Reg(this), ref captures } => {
                let kind = match self.function.kind {
                    Kind::Thunk { sharing: Sharing::Shared, .. } => ObjectKind::Running as u8,
                    Kind::Thunk { sharing: Sharing::Repeated, .. } => ObjectKind::Thunk as u8,
                    Kind::Plain | Kind::Closure { .. } => {
                        Header::closure_byte(self.function.params as usize)
                    }
                };
                match self.destinations(captures)[..] {
                    [a] => Op::Enter1 { kind, this, captures: [a] },
                    [a, b] => Op::Enter2 { kind, this, captures: [a, b] },
                    [a, b, c] => Op::Enter3 { kind, this, captures: [a, b, c] },
                    ref captures => Op::Enter { kind, this, captures: self.list(captures) },
                }
            }
            Instr::Call { dst, function, ref arguments } => {
                let (back, to) =
                    (self.back(dst), self.distance(self.image.executable.start(function)));
                match indices(arguments)[..] {
                    [a] => Op::Call1 { back, to, arguments: [a] },
                    [a, b] => Op::Call2 { back, to, arguments: [a, b] },
                    [a, b, c] => Op::Call3 { back, to, arguments: [a, b, c] },
                    [a, b, c, d] => Op::Call4 { back, to, arguments: [a, b, c, d] },
                    ref arguments => Op::Call { back, to, arguments: self.list(arguments) },
                }
            }
            Instr::TailCall { function, ref arguments } => {
                let to = self.distance(self.image.executable.start(function));
                match indices(arguments)[..] {
                    [a] => Op::TailCall1 { to, arguments: [a] },
                    [a, b] => Op::TailCall2 { to, arguments: [a, b] },
                    [a, b, c] => Op::TailCall3 { to, arguments: [a, b, c] },
                    [a, b, c, d] => Op::TailCall4 { to, arguments: [a, b, c, d] },
                    ref arguments => Op::TailCall { to, arguments: self.list(arguments) },
                }
            }
            Instr::Apply { dst, callee: Reg(callee), ref arguments } => {
                match (self.back(dst), &indices(arguments)[..]) {
                    (back, &[a]) => Op::Apply1 { back, callee, arguments: [a] },
                    (back, &[a, b]) => Op::Apply2 { back, callee, arguments: [a, b] },
                    (back, arguments) => {
                        Op::Apply { back, callee, arguments: self.list(arguments) }
                    }
                }
            }
            Instr::TailApply { callee: Reg(callee), ref arguments } => match indices(arguments)[..]
            {
                [a] => Op::TailApply1 { callee, arguments: [a] },
                [a, b] => Op::TailApply2 { callee, arguments: [a, b] },
                ref arguments => Op::TailApply { callee, arguments: self.list(arguments) },
            },
            Instr::Fill { constructor, cell, src } => {
                let fields =
                    self.image.executable.module().terms.constructors[constructor].fields.len();
                Op::Fill {
                    cell: cell.0,
                    src: src.0,
                    header: Header::data(constructor, fields).bits() as u32,
                    fields: fields as u32,
                }
            }
            Instr::Primitive { primitive: Primitive::Compare, dst, ref arguments } => Op::Compare {
                dst: dst.0.0,
                left: arguments[0].0,
                right: arguments[1].0,
                trust: self.image.executable.trust(),
            },
            Instr::Primitive { primitive: Primitive::Ord, dst, ref arguments } => {
                Op::Ord { dst: dst.0.0, src: arguments[0].0 }
            }
            Instr::Primitive { primitive, dst, ref arguments }
                if let Some(shortcut) = crate::heap::shortcut(primitive) =>
            {
                let operands = [arguments[0].0, arguments[arguments.len() - 1].0];
                Op::Text { dst: dst.0.0, operands, shortcut }
            }
            Instr::Loop {} => Op::Loop { to: self.distance(self.start) },
            Instr::Force { dst, src } => Op::Force { back: self.back(dst), src: src.0 },
            Instr::TailForce { src } => Op::TailForce { src: src.0 },
            Instr::Return { src } => Op::Return { src: src.0 },
            Instr::Finish { thunk, src } => Op::Finish { thunk: thunk.0, src: src.0 },
            Instr::PushHandler { name, landing } => Op::PushHandler {
                name: name.0.0,
                resume: ResumePoint::of(Pc(self.start.0 + landing.0).next()),
            },
            Instr::Catch { dst } => Op::Resumable { back: Back { dst: dst.0.0, frame: 0 } },
            Instr::Capture { dst, .. } | Instr::Resume { dst, .. } => {
                Op::Resumable { back: self.back(dst) }
            }
            Instr::Pop { count } => Op::Pop { bytes: count * size_of::<Handler>() as u32 },
            Instr::Throw { name, payload, .. } => Op::Throw { name: name.0, payload: payload.0 },
            Instr::Primitive { .. }
            | Instr::Recursive { .. }
            | Instr::Reserve {}
            | Instr::Fail { .. }
            | Instr::PushPrompt { .. }
            | Instr::Abort { .. }
            | Instr::TailResume { .. } => Op::Step,
        }
    }

    fn comparison(&self, comparison: Comparison, left: R, right: Src, to: Offset) -> Op {
        match right {
            Src::Reg(Reg(right)) => match comparison {
                Comparison::Equal => Op::IfEqual { left, right, to },
                Comparison::NotEqual => Op::IfNotEqual { left, right, to },
                Comparison::Less => Op::IfLess { left, right, to },
                Comparison::LessOrEqual => Op::IfLessOrEqual { left, right, to },
                Comparison::Greater => Op::IfLess { left: right, right: left, to },
                Comparison::GreaterOrEqual => Op::IfLessOrEqual { left: right, right: left, to },
            },
            Src::Constant(constant) => {
                let right = self.image.constant(constant).bits() as i64;
                match comparison {
                    Comparison::Equal => Op::IfEqualWord { left, right, to },
                    Comparison::NotEqual => Op::IfNotEqualWord { left, right, to },
                    Comparison::Less => Op::IfLessWord { left, right, to },
                    Comparison::LessOrEqual => Op::IfLessOrEqualWord { left, right, to },
                    Comparison::Greater => Op::IfGreaterWord { left, right, to },
                    Comparison::GreaterOrEqual => Op::IfGreaterOrEqualWord { left, right, to },
                }
            }
        }
    }

    fn allocation(&mut self, instr: &Instr) -> Op {
        let allocation = &self.image.allocations(instr)[0];
        let (tag, dst, header) =
            (allocation.header.tag() as u8, allocation.dst.0, allocation.header.bits());
        match indices(allocation.fields)[..] {
            [a] => Op::New1 { tag, dst, header, fields: [a] },
            [a, b] => Op::New2 { tag, dst, header, fields: [a, b] },
            [a, b, c] => Op::New3 { tag, dst, header, fields: [a, b, c] },
            [a, b, c, d] => Op::New4 { tag, dst, header, fields: [a, b, c, d] },
            ref fields if fields.len() < Header::LARGE => {
                Op::New { tag, dst, header, fields: self.list(fields) }
            }
            _ => Op::Step,
        }
    }
}

fn arithmetic(op: Arithmetic, dst: R, left: R, right: Src) -> Op {
    match (op, right) {
        (Arithmetic::Add, Src::Reg(Reg(right))) => Op::Add { dst, left, right },
        (Arithmetic::Subtract, Src::Reg(Reg(right))) => Op::Subtract { dst, left, right },
        (Arithmetic::Multiply, Src::Reg(Reg(right))) => Op::Multiply { dst, left, right },
        (Arithmetic::Divide, Src::Reg(Reg(right))) => Op::Divide { dst, left, right },
        (Arithmetic::Remainder, Src::Reg(Reg(right))) => Op::Remainder { dst, left, right },
        (_, Src::Constant(Constant::Int(number))) => match op {
            Arithmetic::Add => Op::AddWord { dst, left, right: number << 1 },
            Arithmetic::Subtract if let Some(right) = (number << 1).checked_neg() => {
                Op::AddWord { dst, left, right }
            }
            Arithmetic::Multiply => Op::MultiplyInt { dst, left, right: number },
            Arithmetic::Divide if number > 0 => Op::DivideWord { dst, left, right: number << 1 },
            Arithmetic::Remainder if number > 0 => {
                Op::RemainderWord { dst, left, right: number << 1 }
            }
            _ => Op::Step,
        },
        (_, Src::Constant(_)) => Op::Step,
    }
}
