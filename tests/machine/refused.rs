//! One module for each thing that the engines take on trust, which only that is wrong with.

use crate::build::*;
use ltry::ErrorKind;
use ltry_frontend::index::Table;
use ltry_frontend::term::{NameId, TermId, VarId};
use ltry_frontend::unit::Parameter;
use ltry_ir::origin::{Body, Mention, Origin, Shape, ShapeId};
use ltry_ir::tree::{Static, StaticId};
use ltry_vm::bytecode::*;

const DST: Dst = Dst(R[0]);

#[track_caller]
fn refuses(module: &Module, reason: &str) {
    let error = open(module).expect_err(reason);
    assert_eq!(error.kind(), ErrorKind::Bytecode);
    assert!(error.to_string().contains(reason), "expected `{reason}`: {error}");
}

/// With a number in `R[0]`, beside a function of one parameter and then a thunk.
fn around(instrs: &[Instr]) -> Module {
    let identity = function(Kind::Plain, 1, [give(R[0])]);
    module([&[load(R[0], 1)], instrs, &[give(R[0])]].concat(), [identity, thunk_of(1)])
}

#[test]
fn the_frame_of_these_tests_is_sound() {
    assert_eq!(open(&around(&[])).unwrap().runner().run().unwrap().value().as_int(), Some(1));
}

#[test]
fn operands_that_refer_to_nothing() {
    let load = |value| Instr::Load { dst: DST, value };
    for instr in [
        load(Constant::Static(StaticId(0))),
        load(Constant::Nullary(ConId(99))),
        load(Constant::FreeVariable(VarId(0))),
        load(Constant::FreeName(NameId(1))),
        Instr::Call { dst: DST, function: FunId(3), arguments: [].into() },
        Instr::Construct { dst: DST, constructor: ConId(99), fields: [R[0]].into() },
        Instr::Residual { dst: DST, shape: ShapeId(1), parts: [].into() },
    ] {
        refuses(&around(&[instr]), "an index is out of range");
    }
    refuses(&around(&[load(Constant::Int(1 << 62))]), "a number is out of range");
    refuses(&around(&[Instr::Move { dst: Dst(Reg(4)), src: R[0] }]), "outside the frame");
    refuses(&around(&[Instr::Move { dst: DST, src: Reg(u32::MAX) }]), "outside the frame");
    for target in [0, 1, 3].map(Label) {
        refuses(&around(&[Instr::Jump { target }]), "backward or out of the function");
    }
}

#[test]
fn operands_that_do_not_fit() {
    let (one, thunk): (Regs, _) = ([R[0]].into(), FunId(2));
    let (constructor, fields, captures) = (ConId::PAIR, one.clone(), one.clone());
    let suspension = Suspension { dst: DST, function: thunk, captures: one.clone() };
    let cases = [
        (Instr::Load { dst: DST, value: Constant::Nullary(constructor) }, "fields are missing"),
        (Instr::Construct { dst: DST, constructor, fields }, "do not fit the constructor"),
        (Instr::Fill { constructor: ConId::NIL, cell: R[0], src: R[0] }, "fit the constructor"),
        (
            Instr::Unpack { constructor, src: R[0], fields: [None; 3].into(), otherwise: None },
            "do not fit the constructor",
        ),
        (Instr::Closure { dst: DST, function: SECOND, captures }, "the closure does not fit"),
        (Instr::Closure { dst: DST, function: thunk, captures: [].into() }, "closure does not fit"),
        (Instr::Thunk { dst: DST, function: SECOND, captures: [].into() }, "thunk does not fit"),
        (Instr::Recursive { thunks: [suspension].into() }, "the thunk does not fit"),
        (Instr::Call { dst: DST, function: SECOND, arguments: [].into() }, "call does not fit"),
        (Instr::Call { dst: DST, function: thunk, arguments: [].into() }, "call does not fit"),
        (Instr::Call { dst: DST, function: SECOND, arguments: [R[0]; 129].into() }, "a wide call"),
        (Instr::Apply { dst: DST, callee: R[0], arguments: [].into() }, "no arguments"),
        (Instr::Apply { dst: DST, callee: R[0], arguments: [R[0]; 16].into() }, "too many"),
        (Instr::Receive { fields: [None; MAX_RESULTS].into() }, "too many fields are received"),
        (Instr::ReturnFields { src: R[0], others: [R[0]; MAX_RESULTS].into() }, "too many fields"),
        (Instr::Residual { dst: DST, shape: ShapeId::APPLY, parts: one.clone() }, "fit the shape"),
        (
            Instr::Primitive { primitive: Primitive::Compare, dst: DST, arguments: one },
            "do not fit the primitive",
        ),
    ];
    for (instr, reason) in cases {
        refuses(&around(&[instr]), reason);
    }
}

#[test]
fn registers_that_may_hold_no_value() {
    let unwritten = "may be read before it is written";
    refuses(&module([give(R[0])], []), unwritten);
    let skip = Instr::JumpUnless { class: Class::Int, src: R[0], target: Label(3) };
    refuses(&around(&[skip, load(R[1], 1), Instr::Move { dst: DST, src: R[1] }]), unwritten);

    refuses(&module([Instr::Reserve {}, give(Reg(NARROW_REGISTERS + 1))], []), unwritten);

    // An instruction that jumps has written nothing.
    let (fields, otherwise) = ([Some(Dst(R[1])), None].into(), Some(Label(2)));
    let unpack = Instr::Unpack { constructor: ConId::PAIR, src: R[0], fields, otherwise };
    refuses(&around(&[unpack, Instr::Move { dst: DST, src: R[1] }]), unwritten);

    // Nor has a call that throws.
    let call = Instr::Call { dst: Dst(R[2]), function: SECOND, arguments: [R[1]].into() };
    let handler = [catch(R[0]), Instr::Move { dst: DST, src: R[2] }];
    let body = [push(R[1], 5), call, Instr::Pop { count: 1 }, give(R[2])];
    refuses(&around(&[&body[..], &handler].concat()), unwritten);
}

#[test]
fn handlers_out_of_balance() {
    let (pop, thrown) = (|count| Instr::Pop { count }, throw(R[1], R[0]));
    let skip = |target| Instr::JumpUnless { class: Class::Int, src: R[0], target: Label(target) };
    let mentions = |count| Instr::JumpUnlessMentions { src: R[0], count, target: Label(2) };
    let cases: [(&[Instr], &str); 10] = [
        (&[pop(1)], "too few handlers"),
        (&[mentions(0)], "too few handlers"),
        (&[mentions(1)], "too few handlers"),
        (&[push(R[1], 4), pop(2), give(R[0]), catch(R[0])], "too few handlers"),
        (&[push(R[1], 3), give(R[0]), catch(R[0])], "returns with a handler pushed"),
        (&[push(R[1], 3), thrown.clone()], "needs a `Catch` of its own"),
        (&[push(R[1], 4), push(R[1], 4), thrown.clone(), catch(R[0])], "a `Catch` of its own"),
        (&[catch(R[0])], "only a throw may reach a `Catch`"),
        (&[skip(3), push(R[1], 4), thrown.clone(), catch(R[0])], "different handlers meet"),
        (
            &[
                push(R[1], 5),
                skip(4),
                Instr::Jump { target: Label(7) },
                thrown,
                catch(R[0]),
                give(R[0]),
            ],
            "a landing comes before code that it covers",
        ),
    ];
    for (instrs, reason) in cases {
        refuses(&around(instrs), reason);
    }
}

#[test]
fn functions_that_start_or_end_wrongly() {
    let enter = |this, count| Instr::Enter { this, captures: vec![None; count].into() };
    let closure = |code: &[Instr]| function(Kind::Closure { captures: 1 }, 1, code);
    let plain = |code: &[Instr]| function(Kind::Plain, 1, code);
    let cases = [
        (plain(&[]), "runs off its end"),
        (plain(&[load(R[0], 1)]), "runs off its end"),
        (plain(&[give(R[0]), give(R[0])]), "cannot be reached"),
        (plain(&[catch(R[0]), give(R[0])]), "cannot be reached"),
        (plain(&[enter(R[1], 0), give(R[0])]), "`Enter` must open"),
        (plain(&[load(R[0], 1), Instr::Reserve {}, give(R[0])]), "`Reserve` must open"),
        (Function { registers: 129, ..plain(&[give(R[0])]) }, "`Reserve` must open"),
        (Function { registers: u32::MAX, ..plain(&[give(R[0])]) }, "4,194,304 registers"),
        (Function { params: 5, ..plain(&[give(R[0])]) }, "parameters outnumber registers"),
        (Function { spans: Vec::new(), ..plain(&[give(R[0])]) }, "differ in number"),
        (Function { params: 1, ..thunk_of(1) }, "a thunk has parameters"),
        (closure(&[give(R[0])]), "`Enter` must open"),
        (closure(&[enter(R[0], 1), give(R[0])]), "`Enter` does not fit"),
        (closure(&[enter(R[1], 2), give(R[0])]), "`Enter` does not fit"),
        (closure(&[enter(R[1], 1), Instr::Loop {}]), "a closure or thunk loops"),
    ];
    for (function, reason) in cases {
        refuses(&module([load(R[0], 1), give(R[0])], [function]), reason);
    }
}

#[test]
fn tables_that_make_no_sense() {
    fn template(slots: &[u32]) -> Option<Box<Template>> {
        let mentions = slots.iter().map(|_| Mention::Name(NAME)).collect();
        let origin = Origin { binders: [].into(), body: Body::Term(TermId(0)), mentions };
        Some(Box::new(Template { origin, slots: slots.into() }))
    }
    const ITSELF: [Constant; 2] = [Constant::Static(StaticId(0)); 2];
    type Change = fn(&mut Module);
    let cases: [(Change, &str); 12] = [
        (|it| it.entry = FunId(3), "out of range"),
        (|it| it.entry = SECOND, "the call does not fit"),
        (|it| it.entry = FunId(2), "the call does not fit"),
        (|it| it.parameters = vec![Parameter::Int; 129], "128 parameters"),
        (|it| it.shapes = Table::default(), "the first shape"),
        (|it| _ = it.shapes.push(Shape::Throw(NameId(1))), "out of range"),
        (|it| it.terms.constructors[ConId::CONS].fields = [].into(), "built-in constructors"),
        (|it| _ = it.statics.push(Static::Thunk(SECOND)), "the thunk does not fit"),
        (|it| _ = it.statics.push(Static::Closure(SECOND, ITSELF.into())), "closure does not fit"),
        (|it| _ = it.statics.push(Static::Construct(ConId::PAIR, ITSELF.into())), "refers forward"),
        (|it| it.functions[SECOND].template = template(&[0]), "the template does not fit"),
        (|it| it.functions[SECOND].template = template(&[]), "out of range"),
    ];
    for (change, reason) in cases {
        let mut module = around(&[]);
        change(&mut module);
        refuses(&module, reason);
    }
}
