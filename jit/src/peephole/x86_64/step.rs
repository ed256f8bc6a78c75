//! One instruction, with where control goes after it and which registers it touches.

use super::registers::{Locations, sized_like};
use crate::peephole::Callee;
use iced_x86::{
    Code, ConditionCode, Instruction, InstructionInfoFactory, InstructionInfoOptions, Mnemonic,
    OpAccess, OpKind, Register, RflagsBits,
};
use std::cell::RefCell;

/// A block, by its position.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Label(pub usize);

#[derive(Clone, Debug, PartialEq)]
pub enum Control {
    Next,
    Branch(ConditionCode, Label),
    Jump(Label),
    /// An indirect jump, by the table that follows it.
    Table(Box<[Label]>),
    Call(Callee),
    TailCall(Callee),
    Return(Callee),
    Trap,
}

#[derive(Clone, Debug)]
pub struct Step {
    /// It keeps the address that it had in Cranelift's code.
    instr: Instruction,
    pub control: Control,
    /// Where the bytes that the linker fills in were, in Cranelift's code.
    pub relocation: Option<u32>,
    pub reads: Locations,
    pub writes: Locations,
    /// Those that it writes whole, so that their old values are lost.
    pub kills: Locations,
    /// Those whose place no other register can take.
    fixed: Locations,
    /// Whether it writes its first operand.
    has_destination: bool,
}

thread_local! {
    static FACTORY: RefCell<InstructionInfoFactory> = RefCell::new(InstructionInfoFactory::new());
}

impl Step {
    pub fn new(instr: Instruction, control: Control) -> Step {
        let none = Locations::NONE;
        let mut step = Step {
            instr,
            control,
            relocation: None,
            reads: none,
            writes: none,
            kills: none,
            fixed: none,
            has_destination: false,
        };
        step.find_effects();
        step
    }

    pub fn jump(target: Label) -> Step {
        Step::new(Instruction::with(Code::Nopd), Control::Jump(target))
    }

    pub fn instr(&self) -> &Instruction {
        &self.instr
    }

    pub fn change(&mut self, change: impl FnOnce(&mut Instruction)) {
        change(&mut self.instr);
        self.find_effects();
    }

    pub fn targets(&self) -> &[Label] {
        match &self.control {
            Control::Branch(_, target) | Control::Jump(target) => std::slice::from_ref(target),
            Control::Table(targets) => targets,
            Control::Next
            | Control::Call(_)
            | Control::TailCall(_)
            | Control::Return(_)
            | Control::Trap => &[],
        }
    }

    pub fn targets_mut(&mut self) -> &mut [Label] {
        match &mut self.control {
            Control::Branch(_, target) | Control::Jump(target) => std::slice::from_mut(target),
            Control::Table(targets) => targets,
            Control::Next
            | Control::Call(_)
            | Control::TailCall(_)
            | Control::Return(_)
            | Control::Trap => &mut [],
        }
    }

    pub fn falls_through(&self) -> bool {
        matches!(self.control, Control::Next | Control::Branch(..) | Control::Call(_))
    }

    pub fn touches(&self) -> Locations {
        self.reads | self.writes
    }

    /// The destination and the source, if it copies one whole register to another.
    pub fn as_copy(&self) -> Option<(Register, Register)> {
        let is_move = matches!(self.instr.code(), Code::Mov_rm64_r64 | Code::Mov_r64_rm64);
        let (to, from) = (self.instr.op0_register(), self.instr.op1_register());
        (is_move && to.is_gpr64() && from.is_gpr64()).then_some((to, from))
    }

    /// Whether it does nothing but write a general register.
    pub fn only_defines(&self) -> bool {
        use Mnemonic::{Lea, Mov, Movsx, Movsxd, Movzx};
        self.instr.op0_register().is_gpr()
            && (matches!(self.instr.mnemonic(), Mov | Movzx | Movsx | Movsxd | Lea)
                || self.is_set())
    }

    /// Whether it writes a condition to a byte.
    pub fn is_set(&self) -> bool {
        self.control == Control::Next
            && self.instr.op_count() == 1
            && self.instr.condition_code() != ConditionCode::None
    }

    pub fn can_rename(&self, register: Register) -> bool {
        !self.fixed.has(register)
    }

    /// Puts another register in place of each one that it only reads.
    pub fn rename_sources(&mut self, rename: impl Fn(Register) -> Register) {
        // `xor r, r` names a register that it does not read.
        let renamed = self.reads - self.fixed;
        self.rename(u32::from(self.has_destination), |register| {
            if renamed.has(register) { rename(register) } else { register }
        });
    }

    /// Puts one register for another wherever it stands. That needs [`Step::can_rename`].
    pub fn replace(&mut self, old: Register, new: Register) {
        self.rename(0, |register| if register == old { new } else { register });
    }

    /// The same for the first operand alone.
    pub fn redirect(&mut self, new: Register) {
        self.change(|instr| instr.set_op0_register(sized_like(instr.op0_register(), new)));
    }

    /// Renames the registers of its address, and those of its operands from the `first` on.
    fn rename(&mut self, first: u32, rename: impl Fn(Register) -> Register) {
        let (mut instr, mut has_changed) = (self.instr, false);
        let mut renamed = |old: Register| {
            let new = if old.is_gpr() { sized_like(old, rename(old.full_register())) } else { old };
            has_changed |= new != old;
            new
        };
        instr.set_memory_base(renamed(instr.memory_base()));
        instr.set_memory_index(renamed(instr.memory_index()));
        for operand in first..instr.op_count() {
            if instr.op_kind(operand) == OpKind::Register {
                instr.set_op_register(operand, renamed(instr.op_register(operand)));
            }
        }
        if has_changed {
            self.change(|old| *old = instr);
        }
    }

    fn find_effects(&mut self) {
        let [mut reads, mut writes, mut kills] = [Locations::NONE; 3];
        let (instr, is_set) = (&self.instr, self.is_set());
        self.has_destination = FACTORY.with_borrow_mut(|factory| {
            let info = factory.info_options(instr, InstructionInfoOptions::NO_MEMORY_USAGE);
            for used in info.used_registers() {
                let place = Locations::of(used.register());
                match used.access() {
                    OpAccess::None | OpAccess::NoMemAccess => {}
                    OpAccess::Read | OpAccess::CondRead => reads = reads | place,
                    // To Cranelift the bits above a condition's byte mean nothing.
                    OpAccess::Write if used.register().is_gpr64() || is_set => {
                        (writes, kills) = (writes | place, kills | place)
                    }
                    _ => (reads, writes) = (reads | place, writes | place),
                }
            }
            // `add eax, ecx` writes all of `rax`, but from its old value.
            if info.op0_access() != OpAccess::Write {
                kills = kills - Locations::of(instr.op0_register());
            }
            !matches!(info.op0_access(), OpAccess::Read | OpAccess::CondRead)
        });
        let flags = |is_touched: bool| if is_touched { Locations::FLAGS } else { Locations::NONE };
        let status = RflagsBits::OF | RflagsBits::SF | RflagsBits::ZF | RflagsBits::CF;
        reads = reads | flags(instr.rflags_read() != 0);
        writes = writes | flags(instr.rflags_modified() != 0);
        kills = kills | flags(instr.rflags_modified() & status == status);

        let mut implicit = Locations::NONE;
        let clobbered = match self.control {
            Control::Call(callee @ (Callee::Compiled(_) | Callee::Caller(_)))
            | Control::TailCall(callee) => {
                implicit = Locations::arguments(callee) | Locations::RESERVED;
                Locations::ALL
            }
            Control::Call(callee @ Callee::Native(_)) => {
                implicit = Locations::arguments(callee);
                Locations::ALL - Locations::CALLEE_SAVED - Locations::RESERVED
            }
            Control::Return(caller) => {
                implicit = Locations::arguments(caller) | Locations::RESERVED;
                Locations::NONE
            }
            Control::Next
            | Control::Branch(..)
            | Control::Jump(_)
            | Control::Table(_)
            | Control::Trap => Locations::NONE,
        };
        self.fixed = if takes_any_register(instr) { implicit } else { Locations::ALL };
        self.fixed = self.fixed | clobbered;
        (self.reads, self.writes, self.kills) =
            (reads | implicit, writes | clobbered, kills | clobbered);
    }
}

/// Whether every register that it touches is an operand for which any other can stand.
fn takes_any_register(instr: &Instruction) -> bool {
    use Mnemonic::*;
    let is_high_byte =
        |operand| (Register::AH..=Register::BH).contains(&instr.op_register(operand));
    let is_plain = match instr.mnemonic() {
        Mov | Movzx | Movsx | Movsxd | Lea | Add | Sub | And | Or | Xor | Cmp | Test | Bt | Neg
        | Not | Bswap | Sarx | Shlx | Shrx | Rorx | Movq | Vmovq => true,
        Imul => instr.op_count() > 1,
        Shl | Shr | Sar | Rol | Ror => instr.op1_kind() != OpKind::Register,
        // These are the conditional moves and `setcc`.
        _ => instr.condition_code() != ConditionCode::None,
    };
    is_plain && !(0..instr.op_count()).any(is_high_byte)
}
