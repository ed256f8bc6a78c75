//! Read-back: values of the heap as terms.
//!
//! It keeps a list of tasks and a stack of finished terms, so no depth of data makes it recurse.
//! Values that wait to be read are roots of the machine, in the order of their tasks, because
//! forcing and normalising run code, which may collect.

mod assemble;
mod glimpse;
mod template;

pub(crate) use glimpse::{glimpse, shortened};

use crate::failure::{Limit, Stop};
use crate::heap::View;
use crate::heap::value::Value;
use crate::machine::Machine;
use assemble::Form;
use ltry_frontend::index::{Id, Table};
use ltry_frontend::source::Span;
use ltry_frontend::term::{Literal, NameId, Term, TermId, Terms, VarId};
use rustc_hash::FxHashMap;
use template::Environment;

/// The spellings that stand for what has no source.
pub const FUNCTION: &str = "<function>";
const CONTINUATION: &str = "<continuation>";
const PROMPT: &str = "<prompt>";
const UNFINISHED: &str = "_";

/// About what a node of a term costs, with its text, against the heap's limit.
const BYTES_PER_NODE: usize = 64;
/// For each part of an uncaught payload, and how many parts are forced.
const PAYLOAD_FUEL: u64 = 10_000;
const PAYLOAD_THUNKS: usize = 32;
const PAYLOAD_NODES: usize = 1 << 20;
/// How many tasks are done for one unit of fuel, between looks at the limits.
const CHECK_EVERY: usize = 1024;

/// How much is evaluated on the way.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Depth {
    /// Nothing: closures and thunks are read as their source, with their environments.
    Weak,
    /// Everything, under `λ` too.
    Normal,
    /// Thunks; a function is opaque.
    Value,
    /// Thunks, under a little fuel and with output off.
    Payload,
    /// Nothing: a thunk ends the attempt.
    Shown,
}

pub(crate) enum Start {
    Value(Value),
    Thrown { spelling: NameId, name: Value, payload: Value },
}

enum Task {
    /// Reads the top root.
    Read,
    /// Reads the body of the closure that is the top root, with its binders spelt by these.
    ReadUnder(Vec<VarId>),
    /// Copies source, with the captured values of an environment in place of its variables.
    Copy(TermId, usize),
    LeaveEnvironment,
    /// Ends the scope of a stuck `try`'s names, restoring what they stood for.
    Unbind(Vec<(Value, Option<NameId>)>),
    /// Makes a term of the last finished ones.
    Assemble(Form),
}

struct Reader<'r, 'm> {
    machine: &'r mut Machine<'m>,
    terms: &'r mut Terms,
    depth: Depth,
    tasks: Vec<Task>,
    finished: Vec<TermId>,
    environments: Vec<Environment>,
    names: FxHashMap<Value, NameId>,
    placeholders: FxHashMap<&'static str, VarId>,
    thunks_forced: usize,
    met_thunk: bool,
}

/// Adds a value to `terms`, which must begin as a copy of the module's.
pub(crate) fn read(
    machine: &mut Machine,
    terms: &mut Terms,
    start: Start,
    depth: Depth,
) -> Result<TermId, Stop> {
    Reader::new(machine, terms, depth).read(start)
}

/// A value as text, or `None` if it holds a thunk. `scratch` is left as it was.
pub(crate) fn show(
    machine: &mut Machine,
    scratch: &mut Terms,
    value: Value,
) -> Result<Option<String>, Stop> {
    (scratch.nodes, scratch.spans) = (Table::default(), Table::default());
    let vars = scratch.vars.len();
    let mut reader = Reader::new(machine, scratch, Depth::Shown);
    let root = reader.read(Start::Value(value))?;
    let text = (!reader.met_thunk).then(|| ltry_frontend::print::term(scratch, root));
    if scratch.vars.len() > vars {
        scratch.vars = scratch.vars.values()[..vars].iter().cloned().collect();
    }
    Ok(text)
}

impl<'r, 'm> Reader<'r, 'm> {
    fn new(machine: &'r mut Machine<'m>, terms: &'r mut Terms, depth: Depth) -> Self {
        Reader {
            machine,
            terms,
            depth,
            tasks: Vec::new(),
            finished: Vec::new(),
            environments: Vec::new(),
            names: FxHashMap::default(),
            placeholders: FxHashMap::default(),
            thunks_forced: 0,
            met_thunk: false,
        }
    }

    fn read(&mut self, start: Start) -> Result<TermId, Stop> {
        match start {
            Start::Value(value) => self.later(value),
            Start::Thrown { spelling, name, payload } => self.thrown(spelling, name, payload),
        }
        let mut steps = 0usize;
        while let Some(task) = self.tasks.pop() {
            steps += 1;
            if steps.is_multiple_of(CHECK_EVERY) {
                self.check_limits()?;
            }
            match task {
                Task::Read => {
                    let value = self.machine.roots.pop();
                    self.value(value)?;
                }
                Task::ReadUnder(binders) => {
                    let closure = self.machine.roots.pop();
                    self.body(closure, &binders)?;
                }
                Task::Copy(source, environment) => self.copy(source, environment),
                Task::LeaveEnvironment => _ = self.environments.pop(),
                Task::Unbind(names) => {
                    for (name, outer) in names.into_iter().rev() {
                        match outer {
                            Some(outer) => self.names.insert(name, outer),
                            None => self.names.remove(&name),
                        };
                    }
                }
                Task::Assemble(form) => self.assemble(form),
            }
        }
        Ok(self.finished[0])
    }

    /// A cyclic or much shared value has no end, or none in sight, as a term.
    fn check_limits(&mut self) -> Result<(), Stop> {
        if (self.terms.nodes.len() + self.tasks.len()) * BYTES_PER_NODE
            > self.machine.heap.max_bytes()
        {
            return Err(Limit::Heap.into());
        }
        let room = 4 * CHECK_EVERY;
        let reserved = self.tasks.try_reserve(room).and_then(|()| self.finished.try_reserve(room));
        reserved
            .and_then(|()| self.terms.nodes.try_reserve(room))
            .and_then(|()| self.terms.spans.try_reserve(room))
            .map_err(|_| Limit::HeapRefused)?;
        if self.depth == Depth::Payload && self.terms.nodes.len() > PAYLOAD_NODES {
            return Err(Limit::Heap.into());
        }
        self.machine.pay(1)
    }

    fn later(&mut self, value: Value) {
        self.machine.roots.push(value);
        self.tasks.push(Task::Read);
    }

    fn finish(&mut self, term: Term) {
        self.finished.push(self.terms.add(term, Span::NOWHERE));
    }

    fn placeholder(&mut self, spelling: &'static str) {
        let var = *self
            .placeholders
            .entry(spelling)
            .or_insert_with(|| self.terms.vars.push(spelling.into()));
        self.finish(Term::Var(var));
    }

    fn fresh_var(&mut self, like: VarId) -> VarId {
        self.terms.vars.push(self.terms.vars[like].clone())
    }

    fn fresh_name(&mut self, like: NameId) -> NameId {
        self.terms.names.push(self.terms.names[like].clone())
    }

    /// A name whose `try` has ended is free, and distinct from all others of its spelling.
    fn name(&mut self, name: Value, spelling: NameId) -> NameId {
        if let Some(known) = name.as_free_name().or_else(|| self.names.get(&name).copied()) {
            return known;
        }
        let fresh = self.fresh_name(spelling);
        self.names.insert(name, fresh);
        fresh
    }

    fn thrown(&mut self, spelling: NameId, name: Value, payload: Value) {
        let name = self.name(name, spelling);
        self.tasks.push(Task::Assemble(Form::Like(Term::Throw(name, TermId(0)))));
        self.later(payload);
    }

    fn value(&mut self, value: Value) -> Result<(), Stop> {
        let value = self.machine.heap.settled(value);
        match self.machine.heap.view(value) {
            View::Int(number) => self.finish(Term::Literal(Literal::Int(number))),
            View::Char(character) => self.finish(Term::Literal(Literal::Char(character))),
            View::String(text) => self.finish(Term::Literal(Literal::String(text.into()))),
            View::FreeVariable(var) if var.index() < self.terms.vars.len() => {
                self.finish(Term::Var(var))
            }
            View::Data(constructor, fields) => {
                self.tasks.push(Task::Assemble(Form::Construct(constructor)));
                for index in (0..fields.len()).rev() {
                    self.later(self.machine.heap.children(value)[index]);
                }
            }
            View::Residual(shape, parts) => self.residual(shape, &Vec::from(parts)),
            View::Closure(start) => match self.template(start) {
                Some(template)
                    if !template.origin.binders.is_empty()
                        && matches!(self.depth, Depth::Weak | Depth::Normal) =>
                {
                    let binders: Vec<VarId> = template
                        .origin
                        .binders
                        .iter()
                        .map(|&binder| self.fresh_var(binder))
                        .collect();
                    self.tasks.extend(binders.iter().map(|&binder| {
                        Task::Assemble(Form::Like(Term::Lambda(binder, TermId(0))))
                    }));
                    return self.body(value, &binders);
                }
                _ => self.placeholder(FUNCTION),
            },
            View::Thunk(_) | View::Running => return self.body(value, &[]),
            View::Continuation => self.placeholder(CONTINUATION),
            View::Prompt(_) => self.placeholder(PROMPT),
            View::FreeVariable(_) | View::Name => self.placeholder(UNFINISHED),
        }
        Ok(())
    }

    /// What a thunk is, or what a closure is once it is applied to these variables.
    fn body(&mut self, code: Value, binders: &[VarId]) -> Result<(), Stop> {
        match self.depth {
            Depth::Weak => self.instantiate(code, binders),
            Depth::Shown => {
                self.met_thunk = true;
                self.placeholder(UNFINISHED);
            }
            Depth::Payload if self.thunks_forced >= PAYLOAD_THUNKS => self.placeholder(UNFINISHED),
            Depth::Payload => {
                self.thunks_forced += 1;
                self.machine.quieten(PAYLOAD_FUEL);
                return self.evaluated_body(code, binders);
            }
            Depth::Normal | Depth::Value => return self.evaluated_body(code, binders),
        }
        Ok(())
    }

    fn evaluated_body(&mut self, code: Value, binders: &[VarId]) -> Result<(), Stop> {
        match self.evaluate(code, binders) {
            Ok(value) => self.later(value),
            Err(_) if self.depth == Depth::Payload => self.placeholder(UNFINISHED),
            Err(Stop::Thrown { spelling, name, payload }) if self.depth == Depth::Normal => {
                self.thrown(spelling, name, payload)
            }
            Err(stop) => return Err(stop),
        }
        Ok(())
    }

    fn evaluate(&mut self, code: Value, binders: &[VarId]) -> Result<Value, Stop> {
        let executable = self.machine.executable();
        if binders.is_empty() {
            return self.machine.call(executable.forcer(), &[code]);
        }
        binders.iter().try_fold(code, |function, &binder| {
            self.machine.call(executable.applier(), &[function, Value::free_variable(binder)])
        })
    }
}
