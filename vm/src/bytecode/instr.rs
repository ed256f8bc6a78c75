//! The instruction set, in one table. The file encoding, the disassembler, the register allocator
//! and the verifier's operand checks all derive from it.

use super::operand::{Dst, Label, Operand, Part, Reg, Regs, Renaming, Src, Suspension};
use ltry_frontend::constructor::ConId;
use ltry_frontend::term::{Arithmetic, Comparison, NameId};
use ltry_ir::origin::ShapeId;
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
    ($(
        $(#[doc = $effect:literal])*
        $flow:ident $name:ident { $($field:ident: $kind:ty),* } $handling:ident $(($argument:ident))?;
    )*) => {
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

            /// What it does, with its operands and symbols between backticks.
            pub fn effect(&self) -> &'static str {
                match self {
                    $(Instr::$name { .. } => concat!($($effect),*).trim_start(),)*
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

// A row is a `Flow`, the name, the operands and a `Handling`.
// Appending an instruction keeps old files valid. Any other change needs a new `INSTRUCTION_SET`.
instructions! {
    /// `dst ← src`
    Next Move { dst: Dst, src: Reg } Keeps;
    /// `dst ← value`
    Next Load { dst: Dst, value: Constant } Keeps;
    /// `dst ← left op right`; if that has no `Int` result, `goto otherwise` or fail
    Next Arithmetic { op: Arithmetic, dst: Dst, left: Reg, right: Src, otherwise: Option<Label> } Keeps;
    /// `dst ← primitive(arguments)`
    Next Primitive { primitive: Primitive, dst: Dst, arguments: Regs } Keeps;

    /// `goto target`
    Jumps Jump { target: Label } Keeps;
    /// `if left comparison right goto target`, on machine words
    Next JumpIf { comparison: Comparison, left: Reg, right: Src, target: Label } Keeps;
    /// `if src ∉ class goto target`
    Next JumpUnless { class: Class, src: Reg, target: Label } Keeps;
    /// `goto targets[constructor(src) - first]`, if there is one
    Next Switch { src: Reg, first: ConId, targets: Box<[Label]> } Keeps;
    /// `constructor(fields) ← src`; if it has another form, `goto otherwise` or fail
    Next Unpack { constructor: ConId, src: Reg, fields: Box<[Option<Dst>]>, otherwise: Option<Label> } Keeps;

    /// `dst ← constructor(fields)`
    Next Construct { dst: Dst, constructor: ConId, fields: Regs } Keeps;
    /// `last field of cell ← src`, where `cell` was made by `constructor` and is not static
    Next Fill { constructor: ConId, cell: Reg, src: Reg } Keeps;
    /// `dst ← closure(function, captures)`
    Next Closure { dst: Dst, function: FunId, captures: Regs } Keeps;
    /// `dst ← thunk(function, captures)`
    Next Thunk { dst: Dst, function: FunId, captures: Regs } Keeps;
    /// `Thunk` for each, writing every `dst` before it reads the captures
    Next Recursive { thunks: Box<[Suspension]> } Keeps;
    /// `dst ← shape(parts)`, a normal form that waits
    Next Residual { dst: Dst, shape: ShapeId, parts: Regs } Keeps;

    /// makes room for a wide frame; opens a wide function
    Next Reserve {} Keeps;
    /// `captures ← self`, marking a shared thunk as running; opens a closure or thunk
    Next Enter { this: Reg, captures: Box<[Option<Dst>]> } Keeps;
    /// `dst ← function(arguments)`
    Calls Call { dst: Dst, function: FunId, arguments: Regs } Keeps;
    /// `return function(arguments)`
    Returns TailCall { function: FunId, arguments: Regs } Keeps;
    /// `goto` the start, with the parameters as they stand
    Returns Loop {} Keeps;
    /// `dst ← callee arguments`, with any number of them
    Calls Apply { dst: Dst, callee: Reg, arguments: Regs } Keeps;
    /// `return callee arguments`
    Returns TailApply { callee: Reg, arguments: Regs } Keeps;
    /// `dst ← value(src)`
    Calls Force { dst: Dst, src: Reg } Keeps;
    /// `dst ← value(src)` if that runs no code; else `goto otherwise`
    Next Peek { dst: Dst, src: Reg, otherwise: Label } Keeps;
    /// `return value(src)`
    Returns TailForce { src: Reg } Keeps;
    /// `return src`
    Returns Return { src: Reg } Keeps;
    /// `value(thunk) ← src; return src`
    Returns Finish { thunk: Reg, src: Reg } Keeps;

    /// `name ← new name; push (name, landing)`
    Next PushHandler { name: Dst, landing: Label } Pushes(landing);
    /// `dst ← payload`; stands at each landing, and nowhere else
    Next Catch { dst: Dst } Keeps;
    /// `pop count` handlers or prompts
    Next Pop { count: u32 } Pops(count);
    /// `cut` both stacks at `name`; `goto` its landing with `payload`
    Throws Throw { spelling: NameId, name: Reg, payload: Reg } Keeps;
    /// `if src` mentions none of the top `count` names `goto target`
    Next JumpUnlessMentions { src: Reg, count: u32, target: Label } Inspects(count);
    /// ends the run
    Fails Fail { fault: Fault, src: Reg } Keeps;

    /// `push (prompt, landing)`
    Next PushPrompt { prompt: Reg, landing: Label } Pushes(landing);
    /// `cut` at `prompt`; `goto` its landing with `(payload, k)`; `dst ←` what `k` is resumed with
    Calls Capture { dst: Dst, prompt: Reg, payload: Reg } Keeps;
    /// `cut` at `prompt`; `goto` its landing with `(payload, ())`
    Throws Abort { prompt: Reg, payload: Reg } Keeps;
    /// `dst ← continuation[value(body)]`
    Calls Resume { dst: Dst, continuation: Reg, body: Reg } Keeps;
    /// `return continuation[value(body)]`
    Returns TailResume { continuation: Reg, body: Reg } Keeps;

    /// `results ← others; return src`
    Returns ReturnFields { src: Reg, others: Regs } Keeps;
    /// `fields ← results`, which last until the next collection
    Next Receive { fields: Box<[Option<Dst>]> } Keeps;

    /// `goto target`, unless the machine makes early calls
    Next JumpUnlessEager { target: Label } Keeps;
    /// the same; marks the call before it as an early one, which may be undone
    Next JumpIfUndone { target: Label } Keeps;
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

    /// Whether a return or a throw can arrive just after it.
    pub fn is_resumed(&self) -> bool {
        self.flow() == Flow::Calls || matches!(self, Instr::Catch { .. })
    }

    /// Where what arrives goes, if it [is resumed](Instr::is_resumed).
    pub fn destination(&self) -> Option<Dst> {
        let mut dst = None;
        self.writes(|reg| dst = Some(Dst(reg)));
        dst
    }

    /// Stops it from loading those fields of an object or a result that nothing reads.
    pub(crate) fn skip_dead_fields(&mut self, is_live: impl Fn(Reg) -> bool) {
        if let Instr::Unpack { fields, .. }
        | Instr::Receive { fields }
        | Instr::Enter { captures: fields, .. } = self
        {
            fields.iter_mut().for_each(|field| *field = field.filter(|&Dst(reg)| is_live(reg)));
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
