//! Checks everything about a module that the engines take on trust.
//!
//! What cannot be known before the run, such as the kind of value in a register, each instruction
//! checks for itself. [`super::handlers`] and [`super::liveness`] do the checks that follow control
//! flow.

use super::*;
use ltry_frontend::index::Id;
use ltry_frontend::term::{INT_RANGE, Term};
use ltry_ir::origin::{Body, Mention};
use ltry_ir::tree::MAX_ARITY;

/// Why a module is refused.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct Invalid(pub(super) String);

pub(super) type Checked = Result<(), &'static str>;

pub(super) fn require(condition: bool, complaint: &'static str) -> Checked {
    if condition { Ok(()) } else { Err(complaint) }
}

fn exists<I: Id, T>(table: &Table<I, T>, id: I) -> Result<&T, &'static str> {
    table.get(id).ok_or("an index is out of range")
}

pub(super) fn complaint(function: &Function, index: usize, reason: &str) -> Invalid {
    Invalid(format!("at instruction {index} of `{}`, {reason}", function.name.escape_debug()))
}

impl Module {
    pub(super) fn verify(&self) -> Result<(), Invalid> {
        self.terms.validate().map_err(Invalid)?;
        self.verify_tables().map_err(|reason| Invalid(reason.into()))?;
        for function in self.functions.values() {
            self.verify_header(function).map_err(|reason| complaint(function, 0, reason))?;
            for index in 0..function.code.len() {
                self.verify_instr(function, index)
                    .map_err(|reason| complaint(function, index, reason))?;
            }
        }
        Ok(())
    }

    fn verify_tables(&self) -> Checked {
        let instructions: usize =
            self.functions.values().iter().map(|function| function.code.len()).sum();
        require(
            instructions <= MAX_INSTRUCTIONS,
            "it passes the limit of 16,000,000 instructions",
        )?;
        require(
            self.terms.constructors.len() <= MAX_CONSTRUCTORS,
            "it passes the limit of 524,288 constructors",
        )?;
        require(self.shapes.len() <= MAX_INSTRUCTIONS, "it has too many shapes")?;

        require(
            self.shapes.get(ShapeId::APPLY) == Some(&Shape::Apply),
            "the first shape is not application",
        )?;
        require(
            self.parameters.len() <= NARROW_REGISTERS as usize,
            "`main` passes the limit of 128 parameters",
        )?;
        let required = exists(&self.functions, self.entry)?.params as usize;
        self.verify_call(self.entry, required.min(self.parameters.len()))?;
        for site in self.tries.iter().chain(&self.mentions) {
            exists(&self.terms.names, site.name)?;
        }
        self.shapes.values().iter().try_for_each(|shape| self.verify_shape(shape))?;
        self.statics.iter().try_for_each(|(id, object)| {
            let fields = match object {
                Static::String(_) | Static::Float(_) | Static::Integer(_) => return Ok(()),
                &Static::Thunk(function) => return self.verify_thunk(function, 0),
                Static::Construct(constructor, fields) => {
                    self.verify_fields(*constructor, fields.len()).map(|()| fields)
                }
                Static::Closure(function, captures) => {
                    self.verify_closure(*function, captures.len()).map(|()| captures)
                }
            };
            fields?.iter().try_for_each(|&field| {
                require(
                    !matches!(field, Constant::Static(other) if other >= id),
                    "static data refers forward",
                )?;
                self.verify_constant(field)
            })
        })
    }

    fn verify_shape(&self, shape: &Shape) -> Checked {
        shape.names().iter().try_for_each(|&name| exists(&self.terms.names, name).map(drop))?;
        match shape {
            Shape::Case(patterns) => {
                patterns.iter().try_for_each(|&id| exists(&self.terms.patterns, id).map(drop))
            }
            &Shape::Construct(constructor) => {
                exists(&self.terms.constructors, constructor).map(drop)
            }
            Shape::Apply
            | Shape::If
            | Shape::Negate
            | Shape::Binary(..)
            | Shape::Throw(_)
            | Shape::Let(_)
            | Shape::Try(_) => Ok(()),
        }
    }

    fn verify_header(&self, function: &Function) -> Checked {
        require(
            function.registers <= MAX_REGISTERS,
            "the function passes the limit of 4,194,304 registers",
        )?;
        require(
            function.params < MAX_REGISTERS && function.inputs() <= function.registers,
            "parameters outnumber registers",
        )?;
        require(
            function.spans.len() == function.code.len(),
            "places and instructions differ in number",
        )?;
        require(
            function.code.last().is_some_and(|last| !last.falls_through()),
            "the code runs off its end",
        )?;
        require(
            function.params == 0 || !matches!(function.kind, Kind::Thunk { .. }),
            "a thunk has parameters",
        )?;
        let Some(Template { origin, slots }) = function.template.as_deref() else { return Ok(()) };
        let in_range = slots.iter().all(|&slot| (slot as usize) < function.captures());
        require(
            in_range && slots.len() == origin.mentions.len(),
            "the template does not fit the captures",
        )?;
        origin.binders.iter().try_for_each(|&var| exists(&self.terms.vars, var).map(drop))?;
        origin.mentions.iter().try_for_each(|&mention| match mention {
            Mention::Var(var) => exists(&self.terms.vars, var).map(drop),
            Mention::Name(name) => exists(&self.terms.names, name).map(drop),
        })?;
        match origin.body {
            Body::Term(body) => exists(&self.terms.nodes, body).map(drop),
            Body::Recursive(body, var) => {
                exists(&self.terms.vars, var)?;
                require(
                    matches!(exists(&self.terms.nodes, body)?, Term::LetRec(..)),
                    "the template is no `let rec`",
                )
            }
        }
    }

    fn verify_constant(&self, constant: Constant) -> Checked {
        match constant {
            Constant::Int(value) => require(INT_RANGE.contains(&value), "a number is out of range"),
            Constant::Char(_) => Ok(()),
            Constant::Nullary(id) => require(
                exists(&self.terms.constructors, id)?.fields.is_empty(),
                "fields are missing",
            ),
            Constant::FreeVariable(var) => exists(&self.terms.vars, var).map(drop),
            Constant::FreeName(name) => exists(&self.terms.names, name).map(drop),
            Constant::Static(id) => exists(&self.statics, id).map(drop),
        }
    }

    fn verify_fields(&self, constructor: ConId, count: usize) -> Checked {
        require(
            count > 0 && exists(&self.terms.constructors, constructor)?.fields.len() == count,
            "the fields do not fit the constructor",
        )
    }

    fn verify_closure(&self, id: FunId, captures: usize) -> Checked {
        let function = exists(&self.functions, id)?;
        let callable = !matches!(function.kind, Kind::Thunk { .. })
            && (1..=MAX_ARITY).contains(&(function.params as usize));
        require(
            callable && function.captures() == captures,
            "the closure does not fit its function",
        )
    }

    fn verify_thunk(&self, id: FunId, captures: usize) -> Checked {
        let function = exists(&self.functions, id)?;
        require(
            matches!(function.kind, Kind::Thunk { .. }) && function.captures() == captures,
            "the thunk does not fit its function",
        )
    }

    fn verify_call(&self, id: FunId, arguments: usize) -> Checked {
        let function = exists(&self.functions, id)?;
        require(
            function.kind == Kind::Plain && function.params as usize == arguments,
            "the call does not fit its function",
        )
    }

    fn verify_instr(&self, function: &Function, index: usize) -> Checked {
        let (instr, mut operands) = (&function.code[index], Ok(()));
        instr.parts(&mut |part| {
            operands = operands.and_then(|()| match part {
                Part::Read(reg) | Part::Write(reg) => {
                    require(reg.0 < function.registers, "a register is outside the frame")
                }
                Part::Target(label) => require(
                    (index + 1..function.code.len()).contains(&label.index()),
                    "a jump goes backward or out of the function",
                ),
                Part::Constant(constant) => self.verify_constant(constant),
                Part::Function(id) => exists(&self.functions, id).map(drop),
                Part::Constructor(id) => exists(&self.terms.constructors, id).map(drop),
                Part::Shape(id) => exists(&self.shapes, id).map(drop),
                Part::Name(id) => exists(&self.terms.names, id).map(drop),
                Part::Plain(_) | Part::Absent | Part::ListStart | Part::ListEnd => Ok(()),
            });
        });
        operands?;
        let (reserves, enters) = (function.is_wide(), function.kind != Kind::Plain);
        require(
            matches!(instr, Instr::Reserve {}) == (reserves && index == 0),
            "`Reserve` must open a wide function, and only that",
        )?;
        require(
            matches!(instr, Instr::Enter { .. }) == (enters && index == usize::from(reserves)),
            "`Enter` must open a closure or thunk, and only that",
        )?;
        match instr {
            Instr::Enter { this, captures } => require(
                this.0 == function.params && captures.len() == function.captures(),
                "`Enter` does not fit its function",
            ),
            Instr::Fill { constructor, .. } => {
                self.verify_fields(*constructor, self.terms.constructors[*constructor].fields.len())
            }
            Instr::Loop {} => require(!enters, "a closure or thunk loops"),
            Instr::Primitive { primitive, arguments, .. } => require(
                primitive.arity() == arguments.len(),
                "the operands do not fit the primitive",
            ),
            Instr::Unpack { constructor, fields, .. } => {
                self.verify_fields(*constructor, fields.len())
            }
            Instr::Construct { constructor, fields, .. } => {
                self.verify_fields(*constructor, fields.len())
            }
            Instr::Closure { function, captures, .. } => {
                self.verify_closure(*function, captures.len())
            }
            Instr::Thunk { function, captures, .. } => self.verify_thunk(*function, captures.len()),
            Instr::Recursive { thunks } => thunks
                .iter()
                .try_for_each(|thunk| self.verify_thunk(thunk.function, thunk.captures.len())),
            Instr::Residual { shape, parts, .. } => require(
                self.shapes[*shape].parts(&self.terms.constructors) == parts.len(),
                "the parts do not fit the shape",
            ),
            Instr::Call { function: callee, arguments, .. }
            | Instr::TailCall { function: callee, arguments } => {
                require(
                    arguments.len() <= function.registers.max(NARROW_REGISTERS) as usize,
                    "a narrow function makes a wide call",
                )?;
                self.verify_call(*callee, arguments.len())
            }
            Instr::Apply { arguments, .. } | Instr::TailApply { arguments, .. } => require(
                (1..=MAX_ARITY).contains(&arguments.len()),
                "an application has no arguments, or too many",
            ),
            Instr::ReturnFields { others, .. } => {
                require(others.len() < MAX_RESULTS, "too many fields are returned")
            }
            Instr::Receive { fields } => {
                require(fields.len() < MAX_RESULTS, "too many fields are received")
            }
            Instr::Move { .. }
            | Instr::Load { .. }
            | Instr::Arithmetic { .. }
            | Instr::Jump { .. }
            | Instr::JumpIf { .. }
            | Instr::JumpUnless { .. }
            | Instr::Switch { .. }
            | Instr::Reserve {}
            | Instr::Force { .. }
            | Instr::Peek { .. }
            | Instr::TailForce { .. }
            | Instr::Return { .. }
            | Instr::Finish { .. }
            | Instr::PushHandler { .. }
            | Instr::Catch { .. }
            | Instr::Pop { .. }
            | Instr::Throw { .. }
            | Instr::JumpUnlessMentions { .. }
            | Instr::Fail { .. }
            | Instr::PushPrompt { .. }
            | Instr::Capture { .. }
            | Instr::Abort { .. }
            | Instr::Resume { .. }
            | Instr::TailResume { .. }
            | Instr::JumpUnlessEager { .. }
            | Instr::JumpIfUndone { .. } => Ok(()),
        }
    }
}
