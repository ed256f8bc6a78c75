//! One function of the tree to a sequence of instructions over unlimited registers.

use super::{Entry, Item, Linker, Step, allocation};
use crate::bytecode::*;
use ltry_frontend::descend;
use ltry_frontend::index::Table;
use ltry_frontend::source::Span;
use ltry_ir::tree::{self, Atom, Block, Expr, Let, MAX_ARITY, Op, Test, Var};

/// A label, and how many handlers are pushed there.
#[derive(Clone, Copy)]
pub(super) struct Target {
    label: Label,
    handlers: usize,
}

/// Where the value of a block goes.
#[derive(Clone, Copy)]
pub(super) enum Sink {
    Caller,
    Label(Target),
}

#[derive(Clone, Copy)]
enum Meaning {
    Unbound,
    Value(Src),
    Label(Target),
}

pub(super) struct Emitter<'a, 'p> {
    pub linker: &'a mut Linker<'p>,
    /// The function that a tail call restarts instead of calling.
    itself: Option<FunId>,
    /// The shared thunk to update on returning.
    updated: Option<Reg>,
    meanings: Table<Var, Meaning>,
    steps: Vec<Step>,
    landings: Vec<Label>,
    registers: u32,
    labels: u32,
}

pub(super) fn function(
    linker: &mut Linker,
    id: FunId,
    function: &tree::Function,
    entry: Entry,
) -> Function {
    let all = &function.body.params;
    let (captured, kind) = match entry {
        Entry::Direct => (0, Kind::Plain),
        Entry::Closure(count) => (count, Kind::Closure { captures: count as u32 }),
        Entry::Thunk(sharing) => (all.len(), Kind::Thunk { captures: all.len() as u32, sharing }),
    };
    let (captures, params) = all.split_at(captured);
    let template = template(linker, &function.body, captures);
    let mut emitter = Emitter {
        linker,
        itself: (kind == Kind::Plain).then_some(id),
        updated: None,
        meanings: Table::filled(function.var_count(), Meaning::Unbound),
        steps: Vec::new(),
        landings: Vec::new(),
        registers: 0,
        labels: 0,
    };
    params.iter().for_each(|&param| _ = emitter.define(param));
    if kind != Kind::Plain {
        let this = emitter.temporary();
        let captures = captures.iter().map(|&var| Some(emitter.define(var))).collect();
        emitter.push(Instr::Enter { this, captures }, function.span);
        emitter.updated = (entry == Entry::Thunk(Sharing::Shared)).then_some(this);
    }
    emitter.block(&function.body, Sink::Caller);
    let mut compiled = Function {
        name: function.name.clone(),
        span: function.span,
        kind,
        params: params.len() as u32,
        registers: emitter.registers,
        code: Vec::new(),
        spans: Vec::new(),
        template,
    };
    allocation::allocate(&mut compiled, emitter.steps, emitter.labels);
    compiled
}

fn template(linker: &Linker, body: &Block, captures: &[Var]) -> Option<Box<Template>> {
    let Expr { op: Op::Origin(origin), operands, .. } = &body.lets.first()?.value else {
        return None;
    };
    let slots: rustc_hash::FxHashMap<Atom, u32> =
        captures.iter().map(|&var| var.into()).zip(0..).collect();
    let slots = operands.iter().map(|atom| slots[atom]).collect();
    Some(Box::new(Template { origin: linker.program.origins[*origin].clone(), slots }))
}

impl Emitter<'_, '_> {
    fn temporary(&mut self) -> Reg {
        self.registers += 1;
        Reg(self.registers - 1)
    }

    pub fn define(&mut self, var: Var) -> Dst {
        let reg = self.temporary();
        self.meanings[var] = Meaning::Value(Src::Reg(reg));
        Dst(reg)
    }

    pub fn label(&mut self) -> Label {
        self.labels += 1;
        Label(self.labels - 1)
    }

    fn target(&mut self) -> Target {
        Target { label: self.label(), handlers: self.landings.len() }
    }

    fn add(&mut self, item: Item) {
        self.steps.push(Step { item, handler: self.landings.last().copied() });
    }

    pub fn push(&mut self, instr: Instr, span: Span) {
        self.add(Item::Instr(instr, span));
    }

    pub fn place(&mut self, label: Label) {
        self.add(Item::Label(label, Vec::new()));
    }

    fn src(&mut self, atom: Atom) -> Src {
        match atom {
            Atom::Constant(constant) => Src::Constant(self.linker.constant(constant)),
            Atom::Var(var) => match self.meanings[var] {
                Meaning::Value(src) => src,
                Meaning::Unbound | Meaning::Label(_) => {
                    unreachable!("a value is bound before it is used")
                }
            },
        }
    }

    fn load(&mut self, src: Src) -> Reg {
        match src {
            Src::Reg(reg) => reg,
            Src::Constant(value) => {
                let reg = self.temporary();
                self.push(Instr::Load { dst: Dst(reg), value }, Span::NOWHERE);
                reg
            }
        }
    }

    pub fn reg(&mut self, atom: Atom) -> Reg {
        let src = self.src(atom);
        self.load(src)
    }

    fn regs(&mut self, atoms: &[Atom]) -> Regs {
        atoms.iter().map(|&atom| self.reg(atom)).collect()
    }

    pub fn block(&mut self, block: &Block, sink: Sink) {
        for Let { var, value } in &block.lets {
            if value.blocks.is_empty() && value.op != Op::Delimit && !value.op.leaves() {
                self.meanings[*var] = Meaning::Value(self.value(value));
            } else {
                let after = self.target();
                descend(|| self.tail(value, Sink::Label(after)));
                let Dst(result) = self.define(*var);
                self.add(Item::Label(after.label, vec![result]));
            }
        }
        descend(|| self.tail(&block.tail, sink));
    }

    /// An expression without blocks, which goes on to the next instruction.
    fn value(&mut self, expr: &Expr) -> Src {
        let (operands, span) = (&expr.operands[..], expr.span);
        let dst = Dst(self.temporary());
        let instr = match expr.op {
            Op::Atom => return self.src(operands[0]),
            Op::Origin(_) => return self.src(Atom::UNIT),
            Op::Force => Instr::Force { dst, src: self.reg(operands[0]) },
            Op::Arithmetic(op) => self.arithmetic(op, dst, operands, None),
            Op::Primitive(primitive) => {
                Instr::Primitive { primitive, dst, arguments: self.regs(operands) }
            }
            Op::Construct(constructor) => {
                Instr::Construct { dst, constructor, fields: self.regs(operands) }
            }
            Op::Cell(constructor) => {
                // Any value will do for now, and one that is at hand costs no instruction.
                let filler = operands.first().copied().unwrap_or(Atom::UNIT);
                Instr::Construct {
                    dst,
                    constructor,
                    fields: self.regs(&[operands, &[filler]].concat()),
                }
            }
            Op::Fill(constructor) => {
                Instr::Fill { constructor, cell: self.reg(operands[0]), src: self.reg(operands[1]) }
            }
            Op::Residual(shape) => Instr::Residual { dst, shape, parts: self.regs(operands) },
            Op::Closure(id) => {
                let function = self.linker.function(id, Entry::Closure(operands.len()));
                Instr::Closure { dst, function, captures: self.regs(operands) }
            }
            Op::Suspend(id, sharing) => {
                let function = self.linker.function(id, Entry::Thunk(sharing));
                Instr::Thunk { dst, function, captures: self.regs(operands) }
            }
            Op::Call(id) => Instr::Call {
                dst,
                function: self.linker.function(id, Entry::Direct),
                arguments: self.regs(operands),
            },
            Op::Apply => {
                let (callee, arguments) = self.application(operands, span);
                Instr::Apply { dst, callee, arguments }
            }
            Op::Capture => Instr::Capture {
                dst,
                prompt: self.reg(operands[0]),
                payload: self.reg(operands[1]),
            },
            Op::Resume => Instr::Resume {
                dst,
                continuation: self.reg(operands[0]),
                body: self.reg(operands[1]),
            },
            _ => unreachable!("{:?} has blocks or leaves", expr.op),
        };
        self.push(instr, span);
        if let Op::Fill(_) = expr.op { self.src(Atom::UNIT) } else { Src::Reg(dst.0) }
    }

    fn arithmetic(
        &mut self,
        op: Arithmetic,
        dst: Dst,
        operands: &[Atom],
        otherwise: Option<Label>,
    ) -> Instr {
        let commutes =
            matches!(op, Arithmetic::Add | Arithmetic::Multiply) && operands[0].as_int().is_some();
        let (left, right) =
            if commutes { (operands[1], operands[0]) } else { (operands[0], operands[1]) };
        Instr::Arithmetic { op, dst, left: self.reg(left), right: self.src(right), otherwise }
    }

    /// Applies all but the last few arguments, and returns what remains to do.
    fn application(&mut self, operands: &[Atom], span: Span) -> (Reg, Regs) {
        let (mut callee, mut rest) = (self.reg(operands[0]), &operands[1..]);
        while rest.len() > MAX_ARITY {
            let (dst, arguments) = (self.temporary(), self.regs(&rest[..MAX_ARITY]));
            self.push(Instr::Apply { dst: Dst(dst), callee, arguments }, span);
            (callee, rest) = (dst, &rest[MAX_ARITY..]);
        }
        (callee, self.regs(rest))
    }

    fn is_tail_call(&self, sink: Sink) -> bool {
        matches!(sink, Sink::Caller) && self.landings.is_empty() && self.updated.is_none()
    }

    fn tail(&mut self, expr: &Expr, sink: Sink) {
        let (operands, span, is_tail_call) =
            (&expr.operands[..], expr.span, self.is_tail_call(sink));
        let instr = match expr.op {
            Op::Block => return self.block(&expr.blocks[0], sink),
            Op::If(test) => return self.branch(test, expr, sink),
            Op::Match(ref constructors) => return self.matching(constructors, expr, sink),
            Op::Join => return self.join(expr, sink),
            Op::Try => return self.attempt(expr, sink),
            Op::Delimit => return self.delimit(expr, sink),
            Op::Recursive => return self.recursive(expr, sink),
            Op::Attempt(op) => {
                return self.either(&expr.blocks[0], &expr.blocks[1], sink, |this, otherwise| {
                    let dst = this.define(expr.blocks[0].params[0]);
                    let instr = this.arithmetic(op, dst, operands, Some(otherwise));
                    this.push(instr, span);
                });
            }
            Op::Peek => {
                return self.either(&expr.blocks[0], &expr.blocks[1], sink, |this, otherwise| {
                    let (src, dst) = (this.reg(operands[0]), this.define(expr.blocks[0].params[0]));
                    this.push(Instr::Peek { dst, src, otherwise }, span);
                });
            }
            Op::Jump => {
                let arguments = operands[1..].iter().map(|&atom| self.src(atom)).collect();
                return self.goto(self.target_of(operands[0]), arguments);
            }
            Op::Throw(spelling) => Instr::Throw {
                spelling,
                name: self.reg(operands[0]),
                payload: self.reg(operands[1]),
            },
            Op::Abort => {
                Instr::Abort { prompt: self.reg(operands[0]), payload: self.reg(operands[1]) }
            }
            Op::Fail(fault) => Instr::Fail { fault, src: self.reg(operands[0]) },
            Op::Call(id) if is_tail_call && Some(id) == self.itself => {
                let arguments = operands.iter().map(|&atom| self.src(atom)).collect();
                return self.add(Item::Loop(arguments));
            }
            Op::Call(id) if is_tail_call => Instr::TailCall {
                function: self.linker.function(id, Entry::Direct),
                arguments: self.regs(operands),
            },
            Op::Apply if is_tail_call => {
                let (callee, arguments) = self.application(operands, span);
                Instr::TailApply { callee, arguments }
            }
            Op::Force if is_tail_call => Instr::TailForce { src: self.reg(operands[0]) },
            Op::Resume if is_tail_call => Instr::TailResume {
                continuation: self.reg(operands[0]),
                body: self.reg(operands[1]),
            },
            _ => {
                let value = self.value(expr);
                return self.deliver(value, sink);
            }
        };
        self.push(instr, span);
    }

    fn target_of(&self, label: Atom) -> Target {
        match label.var().map(|var| self.meanings[var]) {
            Some(Meaning::Label(target)) => target,
            _ => unreachable!("a jump goes to a label"),
        }
    }

    fn pop_to(&mut self, handlers: usize) {
        if self.landings.len() > handlers {
            self.push(Instr::Pop { count: (self.landings.len() - handlers) as u32 }, Span::NOWHERE);
        }
    }

    fn goto(&mut self, target: Target, arguments: Vec<Src>) {
        self.pop_to(target.handlers);
        self.add(Item::Goto(target.label, arguments));
    }

    fn deliver(&mut self, value: Src, sink: Sink) {
        if let Sink::Label(target) = sink {
            return self.goto(target, vec![value]);
        }
        self.pop_to(0);
        let src = self.load(value);
        self.push(
            self.updated.map_or(Instr::Return { src }, |thunk| Instr::Finish { thunk, src }),
            Span::NOWHERE,
        );
    }

    /// The label that a block only jumps to, with nothing to pass or pop.
    pub fn shortcut(&self, block: &Block) -> Option<Label> {
        let is_bare =
            block.lets.is_empty() && block.tail.op == Op::Jump && block.tail.operands.len() == 1;
        let target = is_bare.then(|| self.target_of(block.tail.operands[0]))?;
        (target.handlers == self.landings.len()).then_some(target.label)
    }

    /// `test` falls through to `first`, or jumps to the label that it is given, for `second`.
    fn either(
        &mut self,
        first: &Block,
        second: &Block,
        sink: Sink,
        test: impl FnOnce(&mut Self, Label),
    ) {
        let shortcut = self.shortcut(second);
        let label = shortcut.unwrap_or_else(|| self.label());
        test(self, label);
        self.block(first, sink);
        if shortcut.is_none() {
            self.place(label);
            self.block(second, sink);
        }
    }

    fn branch(&mut self, test: Test, expr: &Expr, sink: Sink) {
        let (then, otherwise, span) = (&expr.blocks[0], &expr.blocks[1], expr.span);
        match test {
            Test::Compare(comparison) => {
                let (comparison, left, right) = match expr.operands[..] {
                    [left @ Atom::Constant(_), right] => (comparison.mirrored(), right, left),
                    _ => (comparison, expr.operands[0], expr.operands[1]),
                };
                let exchange = self.shortcut(then).is_some();
                let (first, second) = if exchange { (otherwise, then) } else { (then, otherwise) };
                let comparison = if exchange { comparison } else { comparison.negated() };
                self.either(first, second, sink, |this, target| {
                    let (left, right) = (this.reg(left), this.src(right));
                    this.push(Instr::JumpIf { comparison, left, right, target }, span);
                });
            }
            // The types agree, so one operand tells for both.
            Test::AreWords(_) => self.either(then, otherwise, sink, |this, target| {
                let src = this.reg(expr.operands[0]);
                this.push(Instr::JumpUnless { class: Class::Int, src, target }, span);
            }),
            Test::Is(class) => self.either(then, otherwise, sink, |this, target| {
                for src in this.regs(&expr.operands) {
                    this.push(Instr::JumpUnless { class, src, target }, span);
                }
            }),
            Test::Mentions => self.either(then, otherwise, sink, |this, target| {
                let (src, count) = (this.reg(expr.operands[0]), expr.operands.len() as u32 - 1);
                this.push(Instr::JumpUnlessMentions { src, count, target }, span);
            }),
        }
    }

    fn join(&mut self, expr: &Expr, sink: Sink) {
        for (label, _) in expr.targets() {
            self.meanings[label] = Meaning::Label(self.target());
        }
        self.block(&expr.blocks[0], sink);
        for (label, block) in expr.targets() {
            let params = block.params.iter().map(|&param| self.define(param).0).collect();
            self.add(Item::Label(self.target_of(label.into()).label, params));
            self.block(block, sink);
        }
    }

    fn attempt(&mut self, expr: &Expr, sink: Sink) {
        let outside = self.landings.len();
        for (name, _) in expr.targets() {
            let (name, landing) = (self.define(name), self.label());
            self.push(Instr::PushHandler { name, landing }, expr.span);
            self.landings.push(landing);
        }
        self.block(&expr.blocks[0], sink);
        // A throw pops its own handler and those above. Each landing pops the rest, and the
        // handlers' bodies follow the last landing, which none of them covers.
        let mut bodies = Vec::new();
        for handler in expr.blocks[1..].iter().rev() {
            let payload = self.land(expr.span);
            let body = Target { label: self.label(), handlers: outside };
            self.goto(body, vec![Src::Reg(payload)]);
            bodies.push((body.label, handler));
        }
        for (label, handler) in bodies.into_iter().rev() {
            let Dst(payload) = self.define(handler.params[0]);
            self.add(Item::Label(label, vec![payload]));
            self.block(handler, sink);
        }
    }

    /// Places the landing of the innermost handler, and returns its payload.
    fn land(&mut self, span: Span) -> Reg {
        let landing = self.landings.pop().expect("each landing is pushed before it is placed");
        self.place(landing);
        let payload = self.temporary();
        self.push(Instr::Catch { dst: Dst(payload) }, span);
        payload
    }

    fn delimit(&mut self, expr: &Expr, sink: Sink) {
        let (prompt, src, span) =
            (self.reg(expr.operands[0]), self.reg(expr.operands[1]), expr.span);
        let landing = self.label();
        let [result, callee, continuation, answer] = std::array::from_fn(|_| self.temporary());
        self.push(Instr::PushPrompt { prompt, landing }, span);
        self.landings.push(landing);
        self.push(Instr::Force { dst: Dst(result), src }, span);
        self.deliver(Src::Reg(result), sink);
        let src = self.land(span);
        let fields = [Some(Dst(callee)), Some(Dst(continuation))].into();
        self.push(Instr::Unpack { constructor: ConId::PAIR, src, fields, otherwise: None }, span);
        let arguments = [continuation].into();
        if self.is_tail_call(sink) {
            return self.push(Instr::TailApply { callee, arguments }, span);
        }
        self.push(Instr::Apply { dst: Dst(answer), callee, arguments }, span);
        self.deliver(Src::Reg(answer), sink);
    }

    fn recursive(&mut self, expr: &Expr, sink: Sink) {
        let destinations: Vec<Dst> = expr.targets().map(|(var, _)| self.define(var)).collect();
        let suspend = |((_, thunk), dst): ((Var, &Block), Dst)| {
            let Op::Suspend(id, sharing) = thunk.tail.op else { unreachable!("thunks are lifted") };
            let function = self.linker.function(id, Entry::Thunk(sharing));
            Suspension { dst, function, captures: self.regs(&thunk.tail.operands) }
        };
        let thunks = expr.targets().zip(destinations).map(suspend).collect();
        self.push(Instr::Recursive { thunks }, expr.span);
        self.block(&expr.blocks[0], sink);
    }
}
