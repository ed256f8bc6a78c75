//! The optimiser's tree to bytecode.

mod allocation;
mod emit;
mod layout;
mod linear_scan;
mod matching;
mod moves;
mod threading;

use crate::bytecode::*;
use ltry_frontend::index::{Id, Table};
use ltry_frontend::source::Span;
use ltry_frontend::term::{Term, Terms};
use ltry_frontend::unit::{Mode, Outcome, Unit};
use ltry_ir::analysis::call_graph::CallGraph;
use ltry_ir::tree::{self, Program, Static, StaticId};
use rustc_hash::FxHashMap;

/// A closure of a function no larger has its own copy of the code, instead of calling it.
const COPIED_INTO_CLOSURE: usize = 30;

/// Code before register allocation, in which each register is written once.
enum Item {
    Instr(Instr, Span),
    /// Binds a label, and writes its parameters.
    Label(Label, Vec<Reg>),
    Goto(Label, Vec<Src>),
    Loop(Vec<Src>),
}

/// An item, and the landing of the innermost handler that the function has pushed by then.
struct Step {
    item: Item,
    handler: Option<Label>,
}

/// How a function of the tree is entered. Each way is a function of the bytecode.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Entry {
    Direct,
    /// Likewise, and it returns the fields of its result, which has this constructor.
    ForFields(ConId),
    Closure(usize),
    Thunk(Sharing),
}

impl Entry {
    fn of_thunk(sharing: tree::Sharing) -> Entry {
        Entry::Thunk(match sharing {
            tree::Sharing::Shared | tree::Sharing::Eager => Sharing::Shared,
            tree::Sharing::Repeated => Sharing::Repeated,
        })
    }
}

/// Numbers functions and static objects in the order that the code first needs them.
struct Linker<'a> {
    program: &'a Program,
    functions: FxHashMap<(FunId, Entry), FunId>,
    wanted: Vec<(FunId, Entry)>,
    static_ids: Table<StaticId, Option<StaticId>>,
    statics: Table<StaticId, Static>,
}

impl Linker<'_> {
    fn function(&mut self, id: FunId, entry: Entry) -> FunId {
        let key = (id, if entry == Entry::Closure(0) { Entry::Direct } else { entry });
        *self.functions.entry(key).or_insert_with(|| {
            self.wanted.push(key);
            FunId::from_index(self.wanted.len() - 1)
        })
    }

    fn constant(&mut self, constant: Constant) -> Constant {
        let Constant::Static(root) = constant else { return constant };
        let program = self.program;
        let mut pending = vec![root];
        while let Some(&id) = pending.last() {
            let object = &program.statics[id];
            let fields = if let Static::Construct(_, fields) | Static::Closure(_, fields) = object {
                &fields[..]
            } else {
                &[]
            };
            let waiting = pending.len();
            pending.extend(fields.iter().filter_map(|field| match *field {
                Constant::Static(field) if self.static_ids[field].is_none() => Some(field),
                _ => None,
            }));
            if pending.len() == waiting && pending.pop().is_some() && self.static_ids[id].is_none()
            {
                let fields: Box<[Constant]> =
                    fields.iter().map(|&field| self.linked(field)).collect();
                let object = match *object {
                    Static::String(_) | Static::Float(_) | Static::Integer(_) => object.clone(),
                    Static::Thunk(function) => {
                        Static::Thunk(self.function(function, Entry::Thunk(Sharing::Shared)))
                    }
                    Static::Construct(constructor, _) => Static::Construct(constructor, fields),
                    Static::Closure(function, _) => Static::Closure(
                        self.function(function, Entry::Closure(fields.len())),
                        fields,
                    ),
                };
                self.static_ids[id] = Some(self.statics.push(object));
            }
        }
        self.linked(constant)
    }

    fn linked(&self, constant: Constant) -> Constant {
        match constant {
            Constant::Static(id) => self.static_ids[id].map_or(constant, Constant::Static),
            _ => constant,
        }
    }
}

pub fn generate(unit: &Unit, program: &Program) -> (Module, Lasting) {
    let graph = CallGraph::of(program);
    let mut linker = Linker {
        program,
        functions: FxHashMap::default(),
        wanted: Vec::new(),
        static_ids: Table::filled(program.statics.len(), None),
        statics: Table::default(),
    };
    let entry = linker.function(program.entry, Entry::Direct);
    let mut functions: Table<FunId, Function> = Table::default();
    while let Some(&(id, entry)) = linker.wanted.get(functions.len()) {
        let (function, uses) = (&program.functions[id], graph.uses[id]);
        let forwards = matches!(entry, Entry::Closure(_))
            && uses.calls + uses.allocations > 1
            && function.body.size() > COPIED_INTO_CLOSURE;
        let stub = forwards.then(|| function.forwarder(id));
        functions.push(emit::function(&mut linker, id, stub.as_ref().unwrap_or(function), entry));
    }
    let thunks_restart = thunks_restart(&functions, unit.mode);
    let (tries, mentions) = name_sites(&unit.terms, program.prelude);
    let terms = match unit.mode.outcome {
        Outcome::NormalForm => unit.terms.clone(),
        Outcome::Value => Terms {
            names: unit.terms.names.clone(),
            constructors: program.constructors.clone(),
            ..Terms::default()
        },
    };
    let lasting =
        program.lasting.iter().filter_map(|&(name, id)| Some((name, linker.static_ids[id]?)));
    let lasting = lasting.collect();
    let module = Module {
        mode: unit.mode,
        parameters: unit.parameters.clone(),
        has_floats: unit.facts.has_floats,
        functions,
        entry,
        statics: linker.statics,
        terms,
        shapes: program.shapes.clone(),
        thunks_restart,
        tries,
        mentions,
        prelude: program.prelude,
    };
    (module, lasting)
}

/// A control operator leaves a thunk for a prompt that can be pushed again, so the thunk may yet have
/// a value. A thunk that a throw has left never has, but a normal form must show its source, and only
/// a cycle can bring it into one.
fn thunks_restart(functions: &Table<FunId, Function>, mode: Mode) -> bool {
    let all = || functions.values().iter();
    let has = |test: fn(&Instr) -> bool| all().any(|function| function.code.iter().any(test));
    all().any(Function::is_shared_thunk)
        && (has(|instr| matches!(instr, Instr::Capture { .. } | Instr::Abort { .. }))
            || mode.gives_normal_form()
                && has(|instr| matches!(instr, Instr::Throw { .. }))
                && thunks_may_reach_themselves(functions))
}

fn name_sites(terms: &Terms, prelude: Span) -> (Vec<NameSite>, Vec<NameSite>) {
    let (mut tries, mut mentions) = (Vec::new(), Vec::new());
    for (id, term) in terms.nodes.iter() {
        let span = terms.spans[id];
        match term {
            _ if prelude.contains(span) => {}
            Term::Try(_, handlers) => {
                tries.extend(handlers.iter().map(|handler| NameSite { name: handler.name, span }))
            }
            _ => {
                mentions.extend(term.mentioned_names().iter().map(|&name| NameSite { name, span }))
            }
        }
    }
    (tries, mentions)
}
