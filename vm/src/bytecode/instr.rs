//! The instruction set, in one table. The file encoding, the disassembler, the register allocator
//! and the verifier's operand checks all derive from it.

use super::operand::{Dst, Label, Operand, Part, Reg, Regs, Renaming, Src, Suspension};
use ltry_frontend::constructor::ConId;
use ltry_frontend::term::{Arithmetic, Comparison, NameId};
use ltry_ir::read_back::ShapeId;
use ltry_ir::tree::{Class, Constant, Fault, FunId, Primitive};
use serde::{Deserialize, Serialize};

/// Where control goes after an instruction, besides to its labels.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Flow {
    Next,
    /// To the next instruction once other code has run, or to a handler.
    Calls,
    Jumps,
    /// Out of the function, whose handlers must all be popped.
    Returns,
    /// To a handler, or out of the run.
    Throws,
    /// Out of the run.
    Fails,
}

/// What an instruction does to the handlers that its own function has pushed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Handling {
    /// It leaves them as they are on the way to the next instruction.
    Keeps,
    /// It pushes one, with this landing.
    Pushes(Label),
    Pops(u32),
    /// It looks at so many.
    Inspects(u32),
}

macro_rules! instructions {
    ($($(#[doc = $effect:literal])* $flow:ident $handling:ident $(($argument:ident))? $name:ident { $($field:ident: $kind:ty),* })*) => {
        /// Each instruction reads all of its operands before it writes any, unless it says otherwise.
        #[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
        pub enum Instr {
            $($(#[doc = $effect])* $name { $($field: $kind),* },)*
        }

        impl Instr {
            pub fn name(&self) -> &'static str {
                match self {
                    $(Instr::$name { .. } => stringify!($name),)*
                }
            }

            pub fn flow(&self) -> Flow {
                match self {
                    $(Instr::$name { .. } => Flow::$flow,)*
                }
            }

            pub fn handling(&self) -> Handling {
                match *self {
                    $(Instr::$name { $($argument,)? .. } => Handling::$handling $(($argument))?,)*
                }
            }

            pub fn parts(&self, visit: &mut impl FnMut(Part)) {
                match self {
                    $(Instr::$name { $($field),* } => { $($field.parts(visit);)* })*
                }
            }

            pub fn rename(&mut self, renaming: &mut impl Renaming) {
                match self {
                    $(Instr::$name { $($field),* } => { $($field.rename(renaming);)* })*
                }
            }
        }
    };
}

// A row is a `Flow`, a `Handling`, the name and the operands.
// Appending an instruction keeps old files valid. Any other change needs a new `INSTRUCTION_SET`.
instructions! {
    /// `dst ← src`
    Next Keeps Move { dst: Dst, src: Reg }
    /// `dst ← value`
    Next Keeps Load { dst: Dst, value: Constant }
    /// `dst ← left op right`; if that has no `Int` result, `goto otherwise` or fail
    Next Keeps Arithmetic { op: Arithmetic, dst: Dst, left: Reg, right: Src, otherwise: Option<Label> }
    /// `dst ← primitive(arguments)`
    Next Keeps Primitive { primitive: Primitive, dst: Dst, arguments: Regs }

    /// `goto target`
    Jumps Keeps Jump { target: Label }
    /// `if left comparison right goto target`, on machine words
    Next Keeps JumpIf { comparison: Comparison, left: Reg, right: Src, target: Label }
    /// `if src ∉ class goto target`
    Next Keeps JumpUnless { class: Class, src: Reg, target: Label }
    /// `goto targets[constructor(src) - first]`, if there is one
    Next Keeps Switch { src: Reg, first: ConId, targets: Box<[Label]> }
    /// `constructor(fields) ← src`; if it has another form, `goto otherwise` or fail
    Next Keeps Unpack { constructor: ConId, src: Reg, fields: Box<[Option<Dst>]>, otherwise: Option<Label> }

    /// `dst ← constructor(fields)`
    Next Keeps Construct { dst: Dst, constructor: ConId, fields: Regs }
    /// `last field of cell ← src`, where `cell` was made by `constructor` and is not static
    Next Keeps Fill { constructor: ConId, cell: Reg, src: Reg }
    /// `dst ← closure(function, captures)`
    Next Keeps Closure { dst: Dst, function: FunId, captures: Regs }
    /// `dst ← thunk(function, captures)`
    Next Keeps Thunk { dst: Dst, function: FunId, captures: Regs }
    /// `Thunk` for each, writing every `dst` before it reads the captures
    Next Keeps Recursive { thunks: Box<[Suspension]> }
    /// `dst ← shape(parts)`, a normal form that waits
    Next Keeps Residual { dst: Dst, shape: ShapeId, parts: Regs }

    /// makes room for a wide frame; opens a wide function
    Next Keeps Reserve {}
    /// `captures ← self`, marking a shared thunk as running; opens a closure or thunk
    Next Keeps Enter { this: Reg, captures: Box<[Option<Dst>]> }
    /// `dst ← function(arguments)`
    Calls Keeps Call { dst: Dst, function: FunId, arguments: Regs }
    /// `return function(arguments)`
    Returns Keeps TailCall { function: FunId, arguments: Regs }
    /// `goto` the start, with the parameters as they stand
    Returns Keeps Loop {}
    /// `dst ← callee arguments`, with any number of them
    Calls Keeps Apply { dst: Dst, callee: Reg, arguments: Regs }
    /// `return callee arguments`
    Returns Keeps TailApply { callee: Reg, arguments: Regs }
    /// `dst ← value(src)`
    Calls Keeps Force { dst: Dst, src: Reg }
    /// `dst ← value(src)` if that runs no code; else `goto otherwise`
    Next Keeps Peek { dst: Dst, src: Reg, otherwise: Label }
    /// `return value(src)`
    Returns Keeps TailForce { src: Reg }
    /// `return src`
    Returns Keeps Return { src: Reg }
    /// `value(thunk) ← src; return src`
    Returns Keeps Finish { thunk: Reg, src: Reg }

    /// `name ← new name; push (name, landing)`
    Next Pushes(landing) PushHandler { name: Dst, landing: Label }
    /// `dst ← payload`; stands at each landing, and nowhere else
    Next Keeps Catch { dst: Dst }
    /// `pop count` handlers or prompts
    Next Pops(count) Pop { count: u32 }
    /// `cut` both stacks at `name`; `goto` its landing with `payload`
    Throws Keeps Throw { spelling: NameId, name: Reg, payload: Reg }
    /// `if src` mentions none of the top `count` names `goto target`
    Next Inspects(count) JumpUnlessMentions { src: Reg, count: u32, target: Label }
    /// ends the run
    Fails Keeps Fail { fault: Fault, src: Reg }

    /// `push (prompt, landing)`
    Next Pushes(landing) PushPrompt { prompt: Reg, landing: Label }
    /// `cut` at `prompt`; `goto` its landing with `(payload, k)`; `dst ←` what `k` is resumed with
    Calls Keeps Capture { dst: Dst, prompt: Reg, payload: Reg }
    /// `cut` at `prompt`; `goto` its landing with `(payload, ())`
    Throws Keeps Abort { prompt: Reg, payload: Reg }
    /// `dst ← continuation[value(body)]`
    Calls Keeps Resume { dst: Dst, continuation: Reg, body: Reg }
    /// `return continuation[value(body)]`
    Returns Keeps TailResume { continuation: Reg, body: Reg }
}

impl Instr {
    pub fn falls_through(&self) -> bool {
        matches!(self.flow(), Flow::Next | Flow::Calls)
    }

    /// Whether control may go from it to a handler, in this frame or an older one.
    pub fn may_leave(&self) -> bool {
        match self.flow() {
            Flow::Calls | Flow::Throws => true,
            Flow::Next | Flow::Jumps | Flow::Returns | Flow::Fails => false,
        }
    }

    /// The landing that it pushes.
    pub fn landing(&self) -> Option<Label> {
        match self.handling() {
            Handling::Pushes(landing) => Some(landing),
            Handling::Keeps | Handling::Pops(_) | Handling::Inspects(_) => None,
        }
    }

    pub fn reads(&self, mut visit: impl FnMut(Reg)) {
        self.parts(&mut |part| {
            if let Part::Read(reg) = part {
                visit(reg);
            }
        });
    }

    /// These are written only on the way to the next instruction.
    pub fn writes(&self, mut visit: impl FnMut(Reg)) {
        self.parts(&mut |part| {
            if let Part::Write(reg) = part {
                visit(reg);
            }
        });
    }

    /// The labels that it may jump to, which a landing is not.
    pub fn targets(&self, mut visit: impl FnMut(Label)) {
        self.parts(&mut |part| {
            if let Part::Target(label) = part
                && self.landing().is_none()
            {
                visit(label);
            }
        });
    }
}
