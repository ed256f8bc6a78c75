//! What each instruction does, in every case.
//!
//! Both engines do the common cases themselves, and come here to collect, to grow a stack, to call
//! the run-time system, and to fail.

use super::stack::Frame;
use super::{Exit, Machine, ResumePoint, Stepped};
use crate::bytecode::*;
use crate::heap::View;
use crate::value::{Header, ObjectKind, Value, words};
use ltry_ir::origin::ShapeId;

impl Machine<'_> {
    pub(super) fn step(&mut self) -> Stepped {
        let (instr, executable) = (self.instr(), self.executable());
        match *instr {
            Instr::Move { dst, src } => self.produce(dst, self.stack.get(src)),
            Instr::Load { dst, value } => self.produce(dst, self.image.constant(value)),
            Instr::Arithmetic { op, dst, left, right, otherwise } => {
                let operands = [self.stack.get(left), self.src(right)];
                match (
                    operands[0]
                        .as_int()
                        .zip(operands[1].as_int())
                        .and_then(|(a, b)| op.apply(a, b)),
                    otherwise,
                ) {
                    (Some(result), _) => self.produce(dst, Value::int(result)),
                    (None, Some(label)) => self.jump(Some(label)),
                    (None, None) => Err(self.arithmetic_failure(Some(operands))),
                }
            }
            Instr::Primitive { .. } => self.step_primitive().map(|()| None),

            Instr::Jump { target } => self.jump(Some(target)),
            Instr::JumpIf { comparison, left, right, target } => {
                let ordering =
                    (self.stack.get(left).bits() as i64).cmp(&(self.src(right).bits() as i64));
                self.jump(comparison.holds(ordering).then_some(target))
            }
            Instr::JumpUnless { class, src, target } => {
                self.jump((!self.is(class, self.stack.get(src))).then_some(target))
            }
            Instr::JumpUnlessEager { target } | Instr::JumpIfUndone { target } => {
                self.jump((!self.heap.is_eager()).then_some(target))
            }
            Instr::Switch { src, first, ref targets } => {
                let index = self
                    .data(src)
                    .map(|(constructor, _)| constructor.0.wrapping_sub(first.0) as usize);
                self.jump(index.and_then(|index| targets.get(index).copied()))
            }
            Instr::Unpack { constructor, src, ref fields, otherwise } => match self.data(src) {
                Some((found, _)) if found == constructor => {
                    self.spread(self.stack.get(src), fields)
                }
                _ if otherwise.is_some() => self.jump(otherwise),
                _ => Err(self.mismatch("another constructor", self.stack.get(src))),
            },

            Instr::Construct { .. }
            | Instr::Closure { .. }
            | Instr::Thunk { .. }
            | Instr::Residual { .. }
            | Instr::Recursive { .. } => self.allocate(instr),

            Instr::Fill { constructor, cell, src } => {
                let fits = self.data(cell).is_some_and(|(found, _)| found == constructor);
                let (cell, value) = (self.stack.get(cell), self.stack.get(src));
                if fits && self.heap.fill(cell, value) {
                    self.jump(None)
                } else {
                    Err(self.mismatch("an unfinished cell", cell))
                }
            }

            Instr::Reserve {} => {
                self.stack.reserve(2 * executable.function_at(self.pc()).registers as usize)?;
                self.jump(None)
            }
            Instr::Enter { this, ref captures } => {
                let (this, function) = (self.stack.get(this), executable.function_at(self.pc()));
                self.spread(this, captures)?;
                self.heap.start_thunk(this, self.image.entered_kind(function));
                Ok(None)
            }
            Instr::Call { function, ref arguments, .. }
            | Instr::TailCall { function, ref arguments } => {
                self.start(executable.start(function), &self.values(arguments))
            }
            Instr::Loop {} => {
                self.go_to(executable.start(executable.site(self.pc()).function));
                Ok(Some(Exit::Enter))
            }
            Instr::Apply { callee, ref arguments, .. }
            | Instr::TailApply { callee, ref arguments } => self.apply(callee, arguments),
            Instr::Force { src, .. } | Instr::TailForce { src } => {
                let value = self.stack.get(src);
                self.check_can_force(value)?;
                self.leave_frame();
                self.force(value)
            }
            Instr::Peek { dst, src, otherwise } => match self.heap.settled(self.stack.get(src)) {
                value if value.is_thunk() => self.jump(Some(otherwise)),
                value => self.produce(dst, value),
            },
            Instr::Return { src } => self.finish_with(self.stack.get(src)),
            Instr::ReturnFields { src, ref others } => {
                for (result, &field) in self.registers.results.iter().zip(others) {
                    result.set(self.stack.get(field));
                }
                self.finish_with(self.stack.get(src))
            }
            Instr::Receive { ref fields } => {
                for (result, &field) in self.registers.results.iter().zip(fields) {
                    field.into_iter().for_each(|Dst(dst)| self.stack.set(dst, result.get()));
                }
                self.jump(None)
            }
            Instr::Finish { thunk, src } => {
                let (thunk, value) = (self.stack.get(thunk), self.stack.get(src));
                if value.is_thunk() {
                    return Err(self.mismatch("a value for a thunk", value));
                }
                self.heap.finish_thunk(thunk, value);
                self.finish_with(value)
            }

            Instr::PushHandler { name, landing } => {
                let key =
                    self.stack.push_handler(None, self.stack.current(), self.after(landing))?;
                self.produce(name, key)
            }
            Instr::Catch { .. } => {
                unreachable!("the verifier lets only a throw reach it, and a throw lands after it")
            }
            Instr::Pop { count } => {
                self.stack.cut_handlers(self.stack.handler_count() - count as usize);
                self.jump(None)
            }
            Instr::Throw { spelling, name, payload } => self.throw(spelling, name, payload),
            Instr::JumpUnlessMentions { src, count, target } => {
                let mentions = self.escapes(self.stack.get(src), count as usize);
                self.jump((!mentions).then_some(target))
            }
            Instr::Fail { fault, src } => Err(self.fault(fault, self.stack.get(src))),

            Instr::PushPrompt { prompt, landing } => {
                self.stack.push_handler(
                    Some(self.prompt(prompt)?),
                    self.stack.current(),
                    self.after(landing),
                )?;
                self.jump(None)
            }
            Instr::Capture { .. }
            | Instr::Abort { .. }
            | Instr::Resume { .. }
            | Instr::TailResume { .. } => self.control(instr),
        }
    }

    fn src(&self, src: Src) -> Value {
        match src {
            Src::Reg(reg) => self.stack.get(reg),
            Src::Constant(constant) => self.image.constant(constant),
        }
    }

    fn values(&self, regs: &[Reg]) -> Vec<Value> {
        regs.iter().map(|&reg| self.stack.get(reg)).collect()
    }

    fn data(&self, src: Reg) -> Option<(ConId, &[Value])> {
        let value = self.stack.get(src);
        match self.heap.view(value) {
            View::Data(constructor, fields) if !value.is_thunk() => Some((constructor, fields)),
            _ => None,
        }
    }

    fn is(&self, class: Class, value: Value) -> bool {
        let has_kind = |kind| self.heap.is(value, kind);
        match class {
            Class::Int => value.is_int(),
            Class::Function => has_kind(ObjectKind::Closure),
            Class::Strict => self.heap.header(value).is_some_and(Header::is_strict),
            Class::Waiting => has_kind(ObjectKind::Residual),
            Class::Small => {
                !value.is_object() || self.heap.header(value).is_some_and(Header::is_short_string)
            }
            Class::Open => has_kind(ObjectKind::Residual) || value.is_free_variable(),
        }
    }

    fn place_of(&self, label: Label) -> Pc {
        Pc(self.pc().0 - self.executable().offset(self.pc()) as u32 + label.0)
    }

    fn after(&self, landing: Label) -> ResumePoint {
        ResumePoint::of(self.place_of(landing).next())
    }

    /// Goes to a label, or without one to the next instruction.
    fn jump(&self, label: Option<Label>) -> Stepped {
        self.go_to(label.map_or(self.pc().next(), |label| self.place_of(label)));
        Ok(None)
    }

    fn produce(&mut self, Dst(dst): Dst, value: Value) -> Stepped {
        self.stack.set(dst, value);
        self.jump(None)
    }

    fn spread(&mut self, object: Value, destinations: &[Option<Dst>]) -> Stepped {
        for (&field, &dst) in self.heap.children(object).iter().zip(destinations) {
            if let Some(Dst(dst)) = dst {
                self.stack.set(dst, field);
            }
        }
        self.jump(None)
    }

    #[inline(never)]
    fn allocate(&mut self, instr: &Instr) -> Stepped {
        let allocations = self.image.allocations(instr);
        self.reserve(allocations.iter().map(super::Allocation::words).sum())?;
        let (stack, is_group) = (&mut self.stack, matches!(instr, Instr::Recursive { .. }));
        self.heap.room(|room, _| {
            let mut before = 0;
            for allocation in allocations.iter().filter(|_| is_group) {
                stack.set(
                    allocation.dst,
                    room.preview(before, allocation.header, allocation.field_count()),
                );
                before += allocation.words();
            }
            for allocation in &allocations {
                let fields = allocation.fields.iter().map(|&reg| stack.get(reg));
                let object = room.object(allocation.header, allocation.field_count(), fields);
                if !is_group {
                    stack.set(allocation.dst, object);
                }
            }
        });
        self.jump(None)
    }

    /// Moves to the frame of the current instruction's callee: a new one, or in a tail call this one.
    #[inline]
    pub(super) fn leave_frame(&mut self) {
        let words = self.executable().site(self.pc()).frame as usize;
        if self.instr().flow() == Flow::Calls {
            self.stack.push_frame(Frame(self.stack.current().0 + words), self.pc().next());
        }
    }

    fn start(&mut self, start: Pc, inputs: &[Value]) -> Stepped {
        self.leave_frame();
        (0..).map(Reg).zip(inputs).for_each(|(reg, &input)| self.stack.set(reg, input));
        self.go_to(start);
        Ok(Some(Exit::Enter))
    }

    /// Returns from the current frame.
    #[inline]
    pub(super) fn finish_with(&mut self, value: Value) -> Stepped {
        self.registers.value.set(value);
        self.go_to(self.stack.resume_point(self.stack.current()));
        Ok(Some(Exit::Return))
    }

    #[inline]
    pub(super) fn land(&mut self, handler: usize, payload: Value) -> Stepped {
        let super::Handler { frame, resume, .. } = self.stack.handlers()[handler];
        self.stack.cut_handlers(handler);
        self.stack.set_current(Frame(frame as usize));
        self.registers.at.set(resume);
        self.registers.value.set(payload);
        Ok(Some(Exit::Return))
    }

    #[inline(never)]
    fn apply(&mut self, callee: Reg, arguments: &[Reg]) -> Stepped {
        let function = self.stack.get(callee);
        if let Some(header) =
            self.heap.header(function).filter(|header| header.is(ObjectKind::Closure))
        {
            let adapter = self.executable().adapter(arguments.len(), header.arity());
            let mut inputs = self.values(arguments);
            inputs.push(function);
            return self.start(
                adapter.map_or(Pc(header.id()), |adapter| self.executable().start(adapter)),
                &inputs,
            );
        }
        if !self.is(Class::Open, function) {
            return Err(self.not_a_function(function));
        }
        self.reserve(arguments.len() * words(2))?;
        let (stack, header) = (&self.stack, Header::new(ObjectKind::Residual, ShapeId::APPLY.0, 2));
        let waiting = self.heap.room(|room, _| {
            arguments.iter().fold(stack.get(callee), |head, &argument| {
                room.object(header, 2, [head, stack.get(argument)])
            })
        });
        self.leave_frame();
        self.finish_with(waiting)
    }
}
