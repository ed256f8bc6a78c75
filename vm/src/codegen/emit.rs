//! One function of the tree to a sequence of instructions over unlimited registers.

mod fields;

use super::{Entry, Item, Linker, Step, allocation};
use crate::bytecode::*;
use ltry_frontend::descend;
use ltry_frontend::index::Table;
use ltry_frontend::source::Span;
use ltry_ir::tree::{self, Atom, Block, Condition, Expr, Let, MAX_ARITY, Scope, Var, View};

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
    /// An object that has not been built, by its place in [`Emitter::unbuilt`].
    Fields(usize),
    Label(Target),
}

pub(super) struct Emitter<'a, 'p> {
    pub linker: &'a mut Linker<'p>,
    /// The function that a tail call restarts instead of calling.
    itself: Option<FunId>,
    /// The shared thunk to update on returning.
    updated: Option<Reg>,
    /// The constructor of its result, if it returns the fields of that.
    gives_fields: Option<ConId>,
    is_needed_in_parts: Table<Var, bool>,
    /// The fields of each object that is needed only in parts.
    unbuilt: Vec<Vec<Src>>,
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
        Entry::Direct | Entry::ForFields(_) => (0, Kind::Plain),
        Entry::Closure(count) => (count, Kind::Closure { captures: count as u32 }),
        Entry::Thunk(sharing) => (all.len(), Kind::Thunk { captures: all.len() as u32, sharing }),
    };
    let (captures, params) = all.split_at(captured);
    let template = template(linker, &function.body, captures);
    let gives_fields = if let Entry::ForFields(it) = entry { Some(it) } else { None };
    let mut emitter = Emitter {
        linker,
        gives_fields,
        is_needed_in_parts: fields::needed_in_parts(function, gives_fields.is_some()),
        unbuilt: Vec::new(),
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
    let View::Origin { origin, mentioned } = body.lets.first()?.value.view() else { return None };
    let slots: rustc_hash::FxHashMap<Atom, u32> =
        captures.iter().map(|&var| var.into()).zip(0..).collect();
    let slots = mentioned.iter().map(|atom| slots[atom]).collect();
    Some(Box::new(Template { origin: linker.program.origins[origin].clone(), slots }))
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

    pub fn bind(&mut self, var: Var, value: Src) {
        self.meanings[var] = Meaning::Value(value);
    }

    /// The fields of an object that has not been built, if the atom stands for one.
    pub fn unbuilt(&self, atom: Atom) -> Option<Vec<Src>> {
        let Meaning::Fields(index) = self.meanings[atom.var()?] else { return None };
        Some(self.unbuilt[index].clone())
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
                Meaning::Unbound | Meaning::Fields(_) | Meaning::Label(_) => {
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
            if self.is_needed_in_parts[*var]
                && let Some(fields) = self.fields(value)
            {
                self.meanings[*var] = Meaning::Fields(self.unbuilt.len());
                self.unbuilt.push(fields);
            } else if let Some(value) = self.value(value) {
                self.meanings[*var] = Meaning::Value(value);
            } else {
                let after = self.target();
                descend(|| self.tail(value, Sink::Label(after)));
                let Dst(result) = self.define(*var);
                self.add(Item::Label(after.label, vec![result]));
            }
        }
        descend(|| self.tail(&block.tail, sink));
    }

    /// Emits an expression that goes on to the next instruction, and nothing for any other.
    fn value(&mut self, expr: &Expr) -> Option<Src> {
        let (dst, span) = (Dst(self.temporary()), expr.span);
        let instr = match expr.view() {
            View::Atom(atom) => return Some(self.src(atom)),
            View::Origin { .. } => return Some(self.src(Atom::UNIT)),
            View::Force(thunk) => Instr::Force { dst, src: self.reg(thunk) },
            View::Arithmetic { operator, left, right } => {
                self.arithmetic(operator, dst, [left, right], None)
            }
            View::Primitive { primitive, operands } => {
                Instr::Primitive { primitive, dst, arguments: self.regs(operands) }
            }
            View::Construct { constructor, fields } => {
                Instr::Construct { dst, constructor, fields: self.regs(fields) }
            }
            View::Cell { constructor, fields } => {
                // Any value will do for now, and one that is at hand costs no instruction.
                let filler = fields.first().copied().unwrap_or(Atom::UNIT);
                let fields = self.regs(&[fields, &[filler]].concat());
                Instr::Construct { dst, constructor, fields }
            }
            View::Fill { constructor, cell, value } => {
                let (cell, src) = (self.reg(cell), self.reg(value));
                self.push(Instr::Fill { constructor, cell, src }, span);
                return Some(self.src(Atom::UNIT));
            }
            View::Residual { shape, parts } => {
                Instr::Residual { dst, shape, parts: self.regs(parts) }
            }
            View::Closure { function, captured } => {
                let function = self.linker.function(function, Entry::Closure(captured.len()));
                Instr::Closure { dst, function, captures: self.regs(captured) }
            }
            View::Suspend { function, sharing: tree::Sharing::Eager, captured } => {
                return Some(self.early_call(dst, function, captured, span));
            }
            View::Suspend { function, sharing, captured } => {
                let function = self.linker.function(function, Entry::of_thunk(sharing));
                Instr::Thunk { dst, function, captures: self.regs(captured) }
            }
            View::Call { function, arguments } => {
                let function = self.linker.function(function, Entry::Direct);
                Instr::Call { dst, function, arguments: self.regs(arguments) }
            }
            View::Apply { function, arguments } => {
                let (callee, arguments) = self.application(function, arguments, span);
                Instr::Apply { dst, callee, arguments }
            }
            View::Capture { prompt, receiver } => {
                Instr::Capture { dst, prompt: self.reg(prompt), payload: self.reg(receiver) }
            }
            View::Resume { continuation, body } => {
                Instr::Resume { dst, continuation: self.reg(continuation), body: self.reg(body) }
            }
            View::Thunk { .. } => unreachable!("thunks are lifted"),
            View::Attempt { .. }
            | View::Peek { .. }
            | View::Recursive(_)
            | View::Block(_)
            | View::If { .. }
            | View::Match { .. }
            | View::Join(_)
            | View::Jump { .. }
            | View::Try(_)
            | View::Throw { .. }
            | View::Fail { .. }
            | View::Delimit { .. }
            | View::Abort { .. } => {
                self.registers -= 1;
                return None;
            }
        };
        self.push(instr, span);
        Some(Src::Reg(dst.0))
    }

    /// Gives the value of a thunk if the machine is eager, and otherwise the thunk.
    fn early_call(&mut self, Dst(result): Dst, body: FunId, captured: &[Atom], span: Span) -> Src {
        let (lazy, after, captures) = (self.label(), self.target(), self.regs(captured));
        let [value, thunk] = std::array::from_fn(|_| self.temporary());
        let function = self.linker.function(body, Entry::Direct);
        self.push(Instr::JumpUnlessEager { target: lazy }, span);
        self.push(Instr::Call { dst: Dst(value), function, arguments: captures.clone() }, span);
        self.push(Instr::JumpIfUndone { target: lazy }, span);
        self.goto(after, vec![Src::Reg(value)]);
        self.place(lazy);
        let function = self.linker.function(body, Entry::Thunk(Sharing::Shared));
        self.push(Instr::Thunk { dst: Dst(thunk), function, captures }, span);
        self.goto(after, vec![Src::Reg(thunk)]);
        self.add(Item::Label(after.label, vec![result]));
        Src::Reg(result)
    }

    fn arithmetic(
        &mut self,
        op: Arithmetic,
        dst: Dst,
        [left, right]: [Atom; 2],
        otherwise: Option<Label>,
    ) -> Instr {
        let commutes =
            matches!(op, Arithmetic::Add | Arithmetic::Multiply) && left.as_int().is_some();
        let (left, right) = if commutes { (right, left) } else { (left, right) };
        Instr::Arithmetic { op, dst, left: self.reg(left), right: self.src(right), otherwise }
    }

    /// Applies all but the last few arguments, and returns what remains to do.
    fn application(&mut self, function: Atom, arguments: &[Atom], span: Span) -> (Reg, Regs) {
        let (mut callee, mut rest) = (self.reg(function), arguments);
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
        let (span, is_tail_call) = (expr.span, self.is_tail_call(sink));
        let instr = match expr.view() {
            View::Block(block) => return self.block(block, sink),
            View::If { condition, then, otherwise } => {
                return self.branch(condition, [then, otherwise], span, sink);
            }
            View::Match { value, constructors, arms, default } => {
                let arms = constructors.iter().copied().zip(arms).collect();
                return self.matching(value, arms, default, span, sink);
            }
            View::Join(scope) => return self.join(scope, sink),
            View::Try(scope) => return self.attempt(scope, span, sink),
            View::Delimit { prompt, body } => return self.delimit(prompt, body, span, sink),
            View::Recursive(scope) => return self.recursive(scope, span, sink),
            View::Attempt { operator, left, right, succeeded, failed } => {
                return self.either(succeeded, failed, sink, |this, otherwise| {
                    let dst = this.define(succeeded.params[0]);
                    let instr = this.arithmetic(operator, dst, [left, right], Some(otherwise));
                    this.push(instr, span);
                });
            }
            View::Peek { subject, finished, unfinished } => {
                return self.either(finished, unfinished, sink, |this, otherwise| {
                    let (src, dst) = (this.reg(subject), this.define(finished.params[0]));
                    this.push(Instr::Peek { dst, src, otherwise }, span);
                });
            }
            View::Jump { label, arguments } => {
                let arguments = self.sources(arguments);
                return self.goto(self.target_of(label), arguments);
            }
            View::Throw { spelling, name, payload } => {
                Instr::Throw { spelling, name: self.reg(name), payload: self.reg(payload) }
            }
            View::Abort { prompt, receiver } => {
                Instr::Abort { prompt: self.reg(prompt), payload: self.reg(receiver) }
            }
            View::Fail { fault, value } => Instr::Fail { fault, src: self.reg(value) },
            View::Call { function, arguments } if is_tail_call && Some(function) == self.itself => {
                let arguments = self.sources(arguments);
                return self.add(Item::Loop(arguments));
            }
            View::Call { function, arguments }
                if is_tail_call && let Some(entry) = self.tail_entry(function) =>
            {
                Instr::TailCall {
                    function: self.linker.function(function, entry),
                    arguments: self.regs(arguments),
                }
            }
            View::Apply { function, arguments } if is_tail_call => {
                let (callee, arguments) = self.application(function, arguments, span);
                Instr::TailApply { callee, arguments }
            }
            View::Force(thunk) if is_tail_call && self.gives_fields.is_none() => {
                Instr::TailForce { src: self.reg(thunk) }
            }
            View::Resume { continuation, body } if is_tail_call => {
                Instr::TailResume { continuation: self.reg(continuation), body: self.reg(body) }
            }
            _ if matches!(sink, Sink::Caller)
                && self.gives_fields.is_some()
                && let Some(fields) = self.fields(expr) =>
            {
                return self.return_fields(fields);
            }
            _ => {
                let value = self.value(expr).expect("every other expression has its case above");
                return self.deliver(value, sink);
            }
        };
        self.push(instr, span);
    }

    fn sources(&mut self, atoms: &[Atom]) -> Vec<Src> {
        atoms.iter().map(|&atom| self.src(atom)).collect()
    }

    fn target_of(&self, label: Var) -> Target {
        let Meaning::Label(target) = self.meanings[label] else {
            unreachable!("a jump goes to a label")
        };
        target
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
        if let Some(constructor) = self.gives_fields {
            let fields = self.take_apart(value, constructor);
            return self.return_fields(fields);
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
        let View::Jump { label, arguments: [] } = block.tail.view() else { return None };
        let target = block.lets.is_empty().then(|| self.target_of(label))?;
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

    fn branch(
        &mut self,
        condition: Condition,
        [then, otherwise]: [&Block; 2],
        span: Span,
        sink: Sink,
    ) {
        match condition {
            Condition::Compare { comparison, left, right } => {
                let (comparison, left, right) = match left {
                    Atom::Constant(_) => (comparison.mirrored(), right, left),
                    Atom::Var(_) => (comparison, left, right),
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
            Condition::AreWords { left, .. } => {
                self.either(then, otherwise, sink, |this, target| {
                    let src = this.reg(left);
                    this.push(Instr::JumpUnless { class: Class::Int, src, target }, span);
                })
            }
            Condition::Is { class, values } => {
                self.either(then, otherwise, sink, |this, target| {
                    for src in this.regs(values) {
                        this.push(Instr::JumpUnless { class, src, target }, span);
                    }
                })
            }
            Condition::Mentions { value, names } => {
                self.either(then, otherwise, sink, |this, target| {
                    let (src, count) = (this.reg(value), names.len() as u32);
                    this.push(Instr::JumpUnlessMentions { src, count, target }, span);
                })
            }
        }
    }

    fn join(&mut self, scope: Scope, sink: Sink) {
        for (label, _) in scope.bindings() {
            self.meanings[label] = Meaning::Label(self.target());
        }
        self.block(scope.body, sink);
        for (label, block) in scope.bindings() {
            let params = block.params.iter().map(|&param| self.define(param).0).collect();
            self.add(Item::Label(self.target_of(label).label, params));
            self.block(block, sink);
        }
    }

    fn attempt(&mut self, scope: Scope, span: Span, sink: Sink) {
        let outside = self.landings.len();
        for (name, _) in scope.bindings() {
            let (name, landing) = (self.define(name), self.label());
            self.push(Instr::PushHandler { name, landing }, span);
            self.landings.push(landing);
        }
        self.block(scope.body, sink);
        // A throw pops its own handler and those above. Each landing pops the rest, and the
        // handlers' bodies follow the last landing, which none of them covers.
        let mut bodies = Vec::new();
        for handler in scope.targets.iter().rev() {
            let payload = self.land(span);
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

    fn delimit(&mut self, prompt: Atom, body: Atom, span: Span, sink: Sink) {
        let (prompt, src) = (self.reg(prompt), self.reg(body));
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

    fn recursive(&mut self, scope: Scope, span: Span, sink: Sink) {
        let destinations: Vec<Dst> = scope.bindings().map(|(var, _)| self.define(var)).collect();
        let suspend = |((_, thunk), dst): ((Var, &Block), Dst)| {
            let View::Suspend { function, sharing, captured } = thunk.tail.view() else {
                unreachable!("thunks are lifted")
            };
            let function = self.linker.function(function, Entry::of_thunk(sharing));
            Suspension { dst, function, captures: self.regs(captured) }
        };
        let thunks = scope.bindings().zip(destinations).map(suspend).collect();
        self.push(Instr::Recursive { thunks }, span);
        self.block(scope.body, sink);
    }
}
