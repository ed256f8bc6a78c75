//! What the verifier cannot know is the kind of value in a register, so each instruction checks it.

use crate::build::*;
use crate::exercise;
use ltry::Engine;
use ltry_frontend::primitive::Effect;
use ltry_frontend::term::NameId;
use ltry_ir::tree::{Fault, Static, StaticId};
use ltry_vm::Collection;
use ltry_vm::bytecode::*;

const THUNK: FunId = SECOND;
const IDENTITY: FunId = FunId(2);

fn with_helpers(entry: Vec<Instr>) -> Module {
    let mut module = module(entry, [thunk_of(0), function(Kind::Plain, 1, [give(R[0])])]);
    module.statics.push(Static::String("text".into()));
    module.statics.push(Static::Construct(ConId::PAIR, [Constant::Int(1); 2].into()));
    module
}

/// The answer or the error, which must not depend on the engine or on the collector.
#[track_caller]
fn outcome(module: &Module) -> String {
    let program = open(module).unwrap();
    let expected = exercise::run(&program, Engine::Vm, 0);
    for engine in [Engine::Vm, Engine::Jit].into_iter().filter(|engine| engine.is_available()) {
        for variety in 0..3 {
            assert_eq!(exercise::run(&program, engine, variety), expected, "{engine:?}\n{module}");
        }
    }
    expected
}

fn primitive(primitive: Primitive, dst: Reg, src: Reg) -> Instr {
    Instr::Primitive { primitive, dst: Dst(dst), arguments: vec![src; primitive.arity()].into() }
}

fn pair(dst: Reg, field: Reg) -> Instr {
    Instr::Construct { dst: Dst(dst), constructor: ConId::PAIR, fields: [field; 2].into() }
}

fn new_thunk(dst: Reg) -> Instr {
    Instr::Thunk { dst: Dst(dst), function: THUNK, captures: [].into() }
}

fn squared(conversion: Primitive, product: Primitive) -> Vec<Instr> {
    vec![load(R[0], 1 << 40), primitive(conversion, R[0], R[0]), primitive(product, R[0], R[0])]
}

/// Each leaves a value of another kind in `R[0]`.
fn makers() -> Vec<Vec<Instr>> {
    let constants = [
        Constant::Int(0x1001),
        Constant::Char('c'),
        Constant::Nullary(ConId::NIL),
        Constant::FreeName(NameId(0)),
        Constant::Static(StaticId(0)),
        Constant::Static(StaticId(1)),
    ];
    let mut makers = constants.map(|value| vec![Instr::Load { dst: Dst(R[0]), value }]).to_vec();
    let (prompt, payload) = (R[0], R[0]);
    let fields = [None, Some(Dst(R[0]))].into();
    makers.extend([
        vec![load(R[0], 1), pair(R[0], R[0])],
        vec![Instr::Closure { dst: Dst(R[0]), function: IDENTITY, captures: [].into() }],
        vec![new_thunk(R[0])],
        vec![primitive(Primitive::NewPrompt, R[0], R[0])],
        vec![load(R[0], 1), primitive(Primitive::ToFloat, R[0], R[0])],
        vec![load(R[0], 1), primitive(Primitive::ToInteger, R[0], R[0])],
        // A float and an integer that are too large for a word.
        squared(Primitive::ToFloat, Primitive::FloatMultiply),
        squared(Primitive::ToInteger, Primitive::IntegerMultiply),
        vec![load(R[0], 2), primitive(Primitive::NewArray, R[0], R[0])],
        // An old version of an array.
        vec![
            load(R[0], 2),
            load(R[1], 0),
            primitive(Primitive::NewArray, R[0], R[0]),
            Instr::Primitive {
                primitive: Primitive::ArraySet,
                dst: Dst(R[1]),
                arguments: [R[1], R[1], R[0]].into(),
            },
        ],
        // A rope.
        [Instr::Load { dst: Dst(R[0]), value: Constant::Static(StaticId(0)) }]
            .into_iter()
            .chain(vec![primitive(Primitive::Concat, R[0], R[0]); 9])
            .collect(),
        // A name whose `try` has ended.
        vec![push(R[0], 2), throw(R[0], R[0]), catch(R[0])],
        // A continuation.
        vec![
            primitive(Primitive::NewPrompt, R[0], R[0]),
            Instr::PushPrompt { prompt, landing: Label(4) },
            Instr::Capture { dst: Dst(R[1]), prompt, payload },
            Instr::Fail { fault: Fault::NoMatch, src: R[1] },
            catch(R[0]),
            Instr::Unpack { constructor: ConId::PAIR, src: R[0], fields, otherwise: None },
        ],
    ]);
    makers
}

/// Each uses `R[0]` for every operand, and can go on at `next`.
fn users(next: Label) -> Vec<Instr> {
    let (dst, src, constructor) = (Dst(R[0]), R[0], ConId::PAIR);
    // Nothing is read from the world, nor written to it but a line.
    let is_harmless =
        |it: &&Primitive| it.row().effect != Effect::World || **it == Primitive::Print;
    let mut users: Vec<_> =
        Primitive::ALL.iter().filter(is_harmless).map(|&it| primitive(it, src, src)).collect();
    for op in [Arithmetic::Add, Arithmetic::Multiply, Arithmetic::Divide] {
        users.push(Instr::Arithmetic { op, dst, left: src, right: Src::Reg(src), otherwise: None });
    }
    users.extend([
        Instr::JumpUnless { class: Class::Strict, src, target: next },
        Instr::JumpUnless { class: Class::Open, src, target: next },
        Instr::JumpUnless { class: Class::Small, src, target: next },
        Instr::Switch { src, first: ConId::UNIT, targets: [next; 6].into() },
        Instr::Unpack { constructor, src, fields: [Some(dst), None].into(), otherwise: None },
        Instr::Apply { dst, callee: src, arguments: [src].into() },
        Instr::Apply { dst, callee: src, arguments: [src; 3].into() },
        Instr::Force { dst, src },
        Instr::Peek { dst, src, otherwise: next },
        Instr::Capture { dst, prompt: src, payload: src },
        Instr::Resume { dst, continuation: src, body: src },
        Instr::Finish { thunk: src, src },
        Instr::Abort { prompt: src, payload: src },
        Instr::ReturnFields { src, others: [src].into() },
        throw(src, src),
    ]);
    users
}

#[test]
fn every_instruction_meets_every_kind_of_value() {
    let (mut answers, mut errors) = (0, 0);
    for maker in makers() {
        for user in users(Label(maker.len() as u32 + 1)) {
            let rest = user.falls_through().then_some(give(R[0]));
            let code = maker.iter().cloned().chain([user]).chain(rest).collect();
            let is_error = outcome(&with_helpers(code)).starts_with("error");
            *if is_error { &mut errors } else { &mut answers } += 1;
        }
    }
    assert!(answers > 80 && errors > 150, "{answers} answers and {errors} errors");
}

#[test]
fn fields_that_are_received_after_a_collection_are_no_stale_pointers() {
    let pair =
        Instr::Construct { dst: Dst(R[0]), constructor: ConId::PAIR, fields: [R[0]; 2].into() };
    let callee =
        [load(R[0], 7), pair.clone(), Instr::ReturnFields { src: R[0], others: [R[0]].into() }];
    let call = Instr::Call { dst: Dst(R[0]), function: SECOND, arguments: [].into() };
    let receive = Instr::Receive { fields: [Some(Dst(R[0]))].into() };
    for (between, expected) in [(None, "(7, 7)"), (Some(pair), "0")] {
        let entry = [call.clone()].into_iter().chain(between).chain([receive.clone(), give(R[0])]);
        let program =
            open(&module(Vec::from_iter(entry), [function(Kind::Plain, 0, &callee)])).unwrap();
        for engine in [Engine::Vm, Engine::Jit].into_iter().filter(|engine| engine.is_available()) {
            let runner = program.runner().engine(engine).hot_after(Some(0));
            let runner = runner.collection(Collection::EveryAllocation);
            assert_eq!(runner.run().unwrap().value().to_string(), expected, "{engine:?}");
        }
    }
}

#[test]
fn an_array_is_never_reached_past_its_ends() {
    use Primitive::{ArrayGet, ArrayOverwrite, ArraySet, NewArray};
    for access in [ArrayGet, ArraySet, ArrayOverwrite] {
        let at = |index| {
            let arguments = [vec![R[1]; access.arity() - 1], vec![R[0]]].concat().into();
            let access = Instr::Primitive { primitive: access, dst: Dst(R[0]), arguments };
            let array = primitive(NewArray, R[0], R[0]);
            outcome(&module([load(R[0], 2), array, load(R[1], index), access, give(R[0])], []))
        };
        let refused = [-1, 0, 1, 2, 1 << 61].map(|index| at(index).starts_with("error"));
        assert_eq!(refused, [true, false, false, true, true], "{access:?}");
    }
}

#[test]
fn only_a_cell_of_the_heap_can_be_filled() {
    let fill = Instr::Fill { constructor: ConId::PAIR, cell: R[0], src: R[1] };
    let filled = makers().into_iter().map(|maker| {
        outcome(&with_helpers([maker, vec![load(R[1], 2), fill.clone(), give(R[0])]].concat()))
    });
    let answers: Vec<_> = filled.filter(|it| !it.contains("expected an unfinished cell")).collect();
    assert_eq!(answers, ["(1, 2)"]);
}

#[test]
fn a_comparison_of_addresses_says_nothing_of_a_later_number() {
    // The thunk's address is positive, but a collection puts its value, 0, in its place.
    let zero = Src::Constant(Constant::Int(0));
    let (dst, right) = (Dst(R[1]), Src::Reg(R[0]));
    let (op, comparison, target) = (Arithmetic::Divide, Comparison::LessOrEqual, Label(3));
    let divide = [
        Instr::JumpIf { comparison, left: R[0], right: zero, target },
        primitive(Primitive::Show, R[2], R[1]),
        Instr::Arithmetic { op, dst, left: R[1], right, otherwise: Some(target) },
        load(R[1], 7),
        give(R[1]),
    ];
    let entry = [
        new_thunk(R[0]),
        Instr::Force { dst, src: R[0] },
        Instr::TailCall { function: FunId(2), arguments: [R[0], R[1]].into() },
    ];
    assert_eq!(outcome(&module(entry, [thunk_of(0), function(Kind::Plain, 2, divide)])), "7");
}

#[test]
fn a_wide_function_catches_what_machine_code_throws() {
    let call = Instr::Call { dst: Dst(R[1]), function: SECOND, arguments: [R[1]].into() };
    let (dst, left, right) = (Dst(R[0]), R[0], Src::Reg(R[1]));
    let entry = [
        Instr::Reserve {},
        load(R[0], 40),
        push(R[1], 6),
        call,
        Instr::Pop { count: 1 },
        give(R[1]),
        catch(R[1]),
        Instr::Arithmetic { op: Arithmetic::Add, dst, left, right, otherwise: None },
        give(R[0]),
    ];
    let thrower = function(Kind::Plain, 1, [load(R[1], 2), throw(R[0], R[1])]);
    assert_eq!(outcome(&module(entry, [thrower])), "42");
}

#[test]
fn a_thunk_may_finish_twice() {
    // No compiled code does so. A collection may meanwhile have removed the thunk.
    let code = vec![
        new_thunk(R[0]),
        Instr::Force { dst: Dst(R[1]), src: R[0] },
        primitive(Primitive::Show, R[1], R[1]),
        Instr::Finish { thunk: R[0], src: R[1] },
    ];
    assert_eq!(outcome(&with_helpers(code)), "\"0\"");
}

#[test]
fn a_pop_of_any_count_leaves_the_right_handler() {
    const PUSHED: u32 = 20;
    for count in 0..PUSHED {
        // Each handler answers with its own depth. The name of the one that is left on top is kept.
        let (kept, first_landing) = (PUSHED - count, PUSHED + 2);
        let landing = |depth| first_landing + 3 * (PUSHED - depth);
        let pushes = (1..=PUSHED).map(|at| push(R[usize::from(at == kept)], landing(at)));
        let handler = |depth: u32| {
            let leave = Instr::Fail { fault: Fault::NoMatch, src: R[0] };
            [catch(R[0]), load(R[0], depth.into()), leave]
        };
        let code = pushes.chain([Instr::Pop { count }, throw(R[1], R[1])]);
        let code: Vec<_> = code.chain((1..=PUSHED).rev().flat_map(handler)).collect();
        assert_eq!(outcome(&module(code, [])), format!("error: no case matches `{kept}`"));
    }
}
