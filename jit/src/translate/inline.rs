//! Inlining the usual callee of an application, if it is a small leaf.
//!
//! The callee gets no frame. It has no effect before it returns, so in any rare case its work is
//! dropped and the application is made in the ordinary way.

use super::floats::works_on_floats;
use super::frame::register;
use super::{Inlined, Translator};
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{Block, Value};
use ltry_vm::bytecode::{Dst, FunId, Instr, Pc, Primitive, Reg};
use std::mem::{replace, take};

const LONGEST_LEAF: usize = 16;
/// One instruction may have any number of operands, and each place that inlines it copies them all.
const MOST_OPERANDS: usize = 8 * LONGEST_LEAF;

impl Translator<'_> {
    pub fn is_small_leaf(&self, id: FunId) -> bool {
        let executable = self.target.image.executable;
        let (function, start) = (executable.function(id), executable.start(id));
        let can_be_dropped = |(pc, instr): (Pc, &Instr)| match instr {
            Instr::Move { .. }
            | Instr::Load { .. }
            | Instr::Arithmetic { .. }
            | Instr::Jump { .. }
            | Instr::JumpIf { .. }
            | Instr::JumpUnless { .. }
            | Instr::Switch { .. }
            | Instr::Unpack { .. }
            | Instr::Enter { .. }
            | Instr::Peek { .. }
            | Instr::TailForce { .. }
            | Instr::Return { .. }
            | Instr::Fail { .. } => true,
            Instr::Construct { .. } | Instr::Closure { .. } | Instr::Thunk { .. } => {
                self.is_small_allocation(instr)
            }
            &Instr::Primitive { primitive, .. } => {
                use Primitive::{ArrayGet, ArrayLength, ToFloat};
                works_on_floats(primitive) || matches!(primitive, ArrayGet | ArrayLength | ToFloat)
            }
            Instr::Force { .. } => self.linkage.hints.seldom_calls(pc),
            _ => false,
        };
        let operands = || {
            let mut count = 0;
            function.code.iter().for_each(|instr| instr.parts(&mut |_| count += 1));
            count
        };
        function.code.len() <= LONGEST_LEAF
            && operands() <= MOST_OPERANDS
            && !function.is_wide()
            && (start.0..).map(Pc).zip(&function.code).all(can_be_dropped)
    }

    /// Returns the result of the leaf, unless it goes to `give_up`.
    pub fn inline(&mut self, id: FunId, inputs: &[Value], give_up: Block) -> Value {
        let executable = self.target.image.executable;
        let (function, done) = (executable.function(id), self.builder.create_block());
        let result = self.builder.append_block_param(done, I64);
        let fuel = self.target.metered.then(|| self.get(register!(fuel)));
        if let Some(fuel) = fuel {
            let is_spent = self.test(IntCC::Equal, fuel, 0);
            self.branch(is_spent, give_up);
        }

        let variables = (0..function.registers).map(|_| self.builder.declare_var(I64)).collect();
        let state = self.state.for_inlined_callee();
        let caller = (
            replace(&mut self.id, id),
            replace(&mut self.function, function),
            replace(&mut self.pc, executable.start(id)),
            replace(&mut self.variables, variables),
            take(&mut self.arrivals),
            replace(&mut self.state, state),
        );
        let float_variables = take(&mut self.float_variables);
        (0..).map(Reg).zip(inputs).for_each(|(reg, &input)| self.write(Dst(reg), input));
        self.inlined = Some(Inlined { done, give_up });
        self.body(true);
        (self.inlined, self.float_variables) = (None, float_variables);
        (self.id, self.function, self.pc, self.variables, self.arrivals, self.state) = caller;

        (self.state.heap_room, self.state.centre) = (0, None);
        self.enter_block(done);
        if let Some(fuel) = fuel {
            let left = self.plus(fuel, -1);
            self.set(register!(fuel), left);
        }
        result
    }
}
