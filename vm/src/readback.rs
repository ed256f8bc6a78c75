//! Read-back: values of the heap as terms.
//!
//! It keeps a list of tasks and a stack of finished terms, so no depth of data makes it recurse.
//! Values that wait to be read are roots of the machine, in the order of their tasks, because
//! forcing and normalising run code, which may collect.

mod assemble;
mod containers;
mod cycle;
mod effects;
mod result;
mod template;

pub(crate) use result::{Finished, Unfinished, read_result};

use crate::failure::{Limit, Stop};
use crate::glimpse::{CONTINUATION, ELIDED, FUNCTION, PROMPT, UNFINISHED};
use crate::heap::View;
use crate::machine::Machine;
use crate::value::Value;
use assemble::Form;
use cycle::CycleFinder;
use ltry_frontend::constructor::{Container, Field};
use ltry_frontend::index::{Id, Table};
use ltry_frontend::number::Float;
use ltry_frontend::source::Span;
use ltry_frontend::term::{Literal, NameId, Term, TermId, Terms, VarId};
use rustc_hash::FxHashMap;
use template::Environment;

/// About what a node of a term costs, with its text, against the heap's limit.
const BYTES_PER_NODE: usize = 64;
/// A term has its own copy of a string for each place where the heap shares it. So its strings may
/// together be this long even under a smaller limit of the heap.
const TEXT_ALWAYS_ALLOWED: usize = 256 << 20;
/// For each part of an uncaught payload, and how many parts are forced.
const PAYLOAD_FUEL: u64 = 10_000;
const PAYLOAD_THUNKS: usize = 32;
const PAYLOAD_NODES: usize = 1 << 20;
/// How many tasks are done for one unit of fuel, between looks at the limits.
const CHECK_EVERY: usize = 1024;
/// How deep `~` fields are nested before a value is suspected of having no end.
const PIECE_NESTING: usize = 100;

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

/// Where a part of a result stands, which decides how it is written if it is a piece of its own.
#[derive(Clone, Copy, PartialEq)]
enum Position {
    /// It needs no brackets.
    Delimited,
    Argument,
    /// It is the rest of a sequence, which goes on with the list before it.
    Sequence,
}

/// A `~` field that is left for a later piece.
#[derive(Clone, Copy)]
struct Hole {
    value: Value,
    nesting: usize,
    position: Position,
}

enum Task {
    /// Reads the top root, which is within so many `~` fields.
    Read {
        nesting: usize,
    },
    /// The same, for the content of the last of those fields itself.
    ReadLazy {
        nesting: usize,
        position: Position,
    },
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

impl Task {
    fn position(&self) -> Position {
        if let Task::ReadLazy { position, .. } = *self { position } else { Position::Delimited }
    }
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
    steps: usize,
    /// That of the value which is being read.
    nesting: usize,
    cycles: CycleFinder,
    /// The nesting at which a piece ends, if the value is read in pieces.
    hole_nesting: Option<usize>,
    /// The unread fields of this piece. They are no roots, so no code may run
    /// once there is one.
    holes: Vec<Hole>,
    /// How many nodes of earlier pieces still take up memory, as text.
    nodes_set_aside: usize,
    /// The length of the strings in those pieces and in this one.
    text_bytes: usize,
    /// The first few nodes of this piece, with the rest elided, for showing if it has no end.
    opening: Option<TermId>,
    nodes_of_opening: usize,
}

/// Adds the payload of an uncaught throw to `terms`, which must begin as a copy of the module's.
pub(crate) fn read_payload(
    machine: &mut Machine,
    terms: &mut Terms,
    payload: Value,
) -> Result<TermId, Stop> {
    Reader::new(machine, terms, Depth::Payload).read(Start::Value(payload))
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
            steps: 0,
            nesting: 0,
            cycles: CycleFinder::default(),
            hole_nesting: None,
            holes: Vec::new(),
            nodes_set_aside: 0,
            text_bytes: 0,
            opening: None,
            nodes_of_opening: 0,
        }
    }

    fn read(&mut self, start: Start) -> Result<TermId, Stop> {
        match start {
            Start::Value(value) => self.later(value),
            Start::Thrown { spelling, name, payload } => self.thrown(spelling, name, payload),
        }
        self.work()
    }

    /// Does all the tasks, which make one term.
    fn work(&mut self) -> Result<TermId, Stop> {
        (self.opening, self.nodes_of_opening) = (None, 0);
        while !self.tasks.is_empty() {
            self.steps += 1;
            if self.steps.is_multiple_of(CHECK_EVERY) {
                self.keep_opening();
                self.check_limits()?;
            }
            if let Some(task) = self.tasks.pop()
                && let position = task.position()
                && let Err(stop) = self.perform(task)
            {
                // Only a task that reads can fail, and its term is then missing.
                self.tasks.push(Task::ReadLazy { nesting: self.nesting, position });
                self.keep_opening();
                return Err(stop);
            }
        }
        Ok(self.finished.pop().expect("the first task leaves a term"))
    }

    #[inline]
    fn perform(&mut self, task: Task) -> Result<(), Stop> {
        match task {
            Task::Read { nesting } => {
                let value = self.machine.roots.pop();
                self.nesting = nesting;
                self.value(value)?;
            }
            Task::ReadLazy { nesting, position } => {
                let value = self.machine.roots.pop();
                self.nesting = nesting;
                self.lazy_field(value, position)?;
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
        Ok(())
    }

    /// Makes a term of what has been read so far, once, while that is still little.
    fn keep_opening(&mut self) {
        if self.opening.is_some() || matches!(self.depth, Depth::Payload | Depth::Shown) {
            return;
        }
        let (tasks, finished) = (std::mem::take(&mut self.tasks), self.finished.clone());
        let nodes = self.terms.nodes.len();
        for task in tasks.iter().rev() {
            match task {
                Task::Read { .. } | Task::ReadLazy { .. } | Task::ReadUnder(_) | Task::Copy(..) => {
                    self.elide(task.position())
                }
                Task::Assemble(form) => self.assemble(form.clone()),
                Task::LeaveEnvironment | Task::Unbind(_) => {}
            }
        }
        (self.opening, self.nodes_of_opening) =
            (self.finished.pop(), self.terms.nodes.len() - nodes);
        (self.tasks, self.finished) = (tasks, finished);
    }

    /// An endless or much shared value has no end, or none in sight, as a term.
    fn require_room_for(&self, more: usize) -> Result<(), Stop> {
        let nodes = self.nodes_set_aside + self.terms.nodes.len() + more - self.nodes_of_opening;
        if (nodes + self.tasks.len()) * BYTES_PER_NODE > self.machine.heap.max_bytes() {
            let is_lazy = self.nesting >= PIECE_NESTING;
            return Err(if is_lazy { Limit::LongResult } else { Limit::Heap }.into());
        }
        Ok(())
    }

    fn check_limits(&mut self) -> Result<(), Stop> {
        self.require_room_for(0)?;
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
        self.tasks.push(Task::Read { nesting: self.nesting });
    }

    fn finish(&mut self, term: Term) {
        self.finished.push(self.terms.add(term, Span::NOWHERE));
    }

    fn placeholder_var(&mut self, spelling: &'static str) -> VarId {
        *self.placeholders.entry(spelling).or_insert_with(|| self.terms.vars.push(spelling.into()))
    }

    fn placeholder(&mut self, spelling: &'static str) {
        let var = self.placeholder_var(spelling);
        self.finish(Term::Var(var));
    }

    fn elision(&mut self) -> TermId {
        let var = self.placeholder_var(ELIDED);
        self.terms.add(Term::Var(var), Span::NOWHERE)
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

    fn lazy_field(&mut self, value: Value, position: Position) -> Result<(), Stop> {
        let (value, nesting) = (self.machine.heap.settled(value), self.nesting);
        if !self.holes.is_empty() || self.hole_nesting == Some(nesting) {
            self.holes.push(Hole { value, nesting, position });
            self.elide(position);
            return Ok(());
        }
        if nesting >= PIECE_NESTING && self.cycles.closes_cycle(value, nesting) {
            return Err(Limit::CyclicResult.into());
        }
        if position == Position::Sequence {
            self.rest_of_sequence(value)
        } else {
            self.value(value)
        }
    }

    fn count_text(&mut self, bytes: usize) -> Result<(), Stop> {
        self.text_bytes += bytes;
        let is_within = self.text_bytes <= self.machine.heap.max_bytes().max(TEXT_ALWAYS_ALLOWED);
        if is_within { Ok(()) } else { Err(Limit::Heap.into()) }
    }

    fn value(&mut self, value: Value) -> Result<(), Stop> {
        let value = self.machine.heap.settled(value);
        if self.application(value) || self.container(value)? {
            return Ok(());
        }
        match self.machine.heap.view(value) {
            View::Int(number) => self.finish(Term::Literal(Literal::Int(number))),
            View::Float(number) => self.finish(Term::Literal(Literal::Float(Float::new(number)))),
            View::Integer(number) => {
                let digits = self.machine.digits(number)?;
                self.count_text(digits.as_str().len())?;
                self.finish(Term::Literal(Literal::Integer(digits)))
            }
            View::Data(id, _) if self.terms.constructors[id].container == Some(Container::Seq) => {
                self.sequence(value)
            }
            View::Char(character) => self.finish(Term::Literal(Literal::Char(character))),
            View::String(text) => {
                let (length, text) = (text.len(), text.into());
                self.count_text(length)?;
                self.finish(Term::Literal(Literal::String(text)))
            }
            View::FreeVariable(var) if var.index() < self.terms.vars.len() => {
                self.finish(Term::Var(var))
            }
            View::Data(constructor, fields) => {
                self.tasks.push(Task::Assemble(Form::Construct(constructor)));
                let is_record = !self.terms.constructors[constructor].labels.is_empty();
                let position = if is_record { Position::Delimited } else { Position::Argument };
                for index in (0..fields.len()).rev() {
                    self.machine.roots.push(self.machine.heap.children(value)[index]);
                    let field = self.terms.constructors[constructor].fields[index];
                    self.tasks.push(if field == Field::Lazy && self.depth == Depth::Value {
                        Task::ReadLazy { nesting: self.nesting + 1, position }
                    } else {
                        Task::Read { nesting: self.nesting }
                    });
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
            View::FreeVariable(_) | View::Name | View::Array(_) => self.placeholder(UNFINISHED),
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
            // Only forged bytecode has a thunk anywhere but in a `~` field, which would be a hole.
            Depth::Value if !self.holes.is_empty() => self.placeholder(UNFINISHED),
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
        self.cycles.forget();
        if binders.is_empty() {
            return self.machine.call(executable.forcer(), &[code]);
        }
        binders.iter().try_fold(code, |function, &binder| {
            self.machine.call(executable.applier(), &[function, Value::free_variable(binder)])
        })
    }
}
