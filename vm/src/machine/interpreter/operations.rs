//! The operations: for each, its operands, the instructions that it stands for, and its work.
//!
//! [`operations!`] gives the form of a row. An instruction needs no row to be correct.

use super::operands::*;
use super::processor::Processor;
use super::table::operations;
use crate::bytecode::Arithmetic::{Add, Divide, Multiply, Remainder, Subtract};
use crate::bytecode::Comparison::{Equal, Greater, GreaterOrEqual, Less, LessOrEqual, NotEqual};
use crate::bytecode::Constant::Int;
use crate::bytecode::{Class, ConId, Dst, Flow, Instr, Primitive, Reg, Src};
use crate::heap::{QuickComparison, Shortcut, shortcut};
use crate::machine::primitive::{FloatFunction, bit_function, float_function};
use crate::machine::tier::Exit;
use crate::registers::{Handler, ResumePoint};
use crate::value::{Header, OBJECT_TAG, Value};

operations! {
    at, cpu;

    // Superinstructions: the pairs that are commonest across the benchmarks. The second
    // instruction keeps an operation of its own, for jumps to it.
    Move2 { dst: Reg, src: Reg, next_dst: Reg, next_src: Reg }
        for (Instr::Move { dst, src }, Instr::Move { dst: next_dst, src: next_src })
        => { cpu.copy(dst, src)?; cpu.copy(next_dst, next_src) };
    MoveLoop { dst: Reg, src: Reg, start: Offset = at.distance(at.start) }
        for (Instr::Move { dst, src }, Instr::Loop {})
        => { cpu.copy(dst, src)?; cpu.repeat(start) };
    UnpackTest {
        if_equal: bool = comparison == Equal, src: Narrow, left: Narrow, right: Narrow,
        fields: [Narrow; 2] = at.operand(&fields[..])?,
        constructor: Constructor, otherwise: Otherwise, target: Offset
    } for (
        Instr::Unpack { constructor, src, ref fields, otherwise },
        Instr::JumpIf { comparison: comparison @ (Equal | NotEqual), left, right: Src::Reg(right), target }
    ) => {
        cpu.unpack(src.into(), constructor, otherwise, &fields.map(Reg::from))?;
        cpu.jump_if((cpu.get(left.into()) == cpu.get(right.into())) == if_equal, target)
    };
    // If the second is left to `step`, the first runs again, and so must still have its operand.
    UnpackTwice {
        src: Narrow, next_src: Narrow,
        fields: [Narrow; 2] = at.operand(&fields[..])?, next_fields: [Narrow; 2] = at.operand(&next_fields[..])?,
        constructor: Constructor, otherwise: Otherwise, next_constructor: Constructor, next_otherwise: Otherwise
    } for (
        Instr::Unpack { constructor, src, ref fields, otherwise },
        Instr::Unpack { constructor: next_constructor, src: next_src, fields: ref next_fields, otherwise: next_otherwise }
        if !fields.contains(&Some(Dst(src)))
    ) => {
        cpu.unpack(src.into(), constructor, otherwise, &fields.map(Reg::from))?;
        cpu.unpack(next_src.into(), next_constructor, next_otherwise, &next_fields.map(Reg::from))
    };
    AddTest {
        if_equal: bool = comparison == Equal, dst: Narrow, left: Narrow, target: Offset,
        right: i64 = n.checked_mul(if op == Add { 2 } else { -2 })?, expected: Value
    } for (
        Instr::Arithmetic { op: op @ (Add | Subtract), dst, left, right: Src::Constant(Int(n)), .. },
        Instr::JumpIf { comparison: comparison @ (Equal | NotEqual), left: tested, right: Src::Constant(expected), target }
        if tested == dst.0
    ) => {
        cpu.unary(dst.into(), left.into(), |a| a.checked_add(right))?;
        cpu.jump_if((cpu.get(dst.into()) == expected) == if_equal, target)
    };
    NewReturn1[1] | NewReturn2[2] | NewReturn[..] { dst: Reg, header: Header = at.header(); fields }
        for (
            Instr::Construct { dst, ref fields, .. },
            Instr::Return { src }
            if src == dst.0 && fields.len() < Header::LARGE
        )
        => { cpu.allocate(dst, header, OBJECT_TAG as u8, fields)?; cpu.give_back(cpu.get(dst)) };
    LoadReturn { value: Value }
        for (Instr::Load { dst, value }, Instr::Return { src } if src == dst.0)
        => cpu.give_back(value);
    RemainderTest {
        if_zero: bool = comparison == Equal, dst: Reg, left: Reg, target: Offset, right: i64 = n << 1
    } for (
        Instr::Arithmetic { op: Remainder, dst, left, right: Src::Constant(Int(n @ 1..)), .. },
        Instr::JumpIf { comparison: comparison @ (Equal | NotEqual), left: tested, right: Src::Constant(Int(0)), target }
        if tested == dst.0
    ) => {
        cpu.by_positive(dst, left, right, |a, b| a % b)?;
        cpu.jump_if((cpu.word(dst) == 0) == if_zero, target)
    };
    NewFill { dst: Reg, cell: Reg, fields: [Reg; 2] = at.operand(&fields[..])?, header: Header = at.header() }
        for (
            Instr::Construct { dst, constructor, ref fields },
            Instr::Fill { constructor: filled, cell, src }
            if src == dst.0 && cell != dst.0 && filled == constructor
        )
        => cpu.fill(cell, Constructor(header.bits() as u32), 2, |cpu| {
            cpu.allocate(dst, header, OBJECT_TAG as u8, &fields).map(|()| cpu.get(dst))
        });

    Move { dst: Reg, src: Reg } for (Instr::Move { dst, src }) => cpu.copy(dst, src);
    Load { dst: Reg, value: Value } for (Instr::Load { dst, value }) => cpu.produce(dst, value);

    // Arithmetic is on words, each of which is twice its integer.
    Add { dst: Reg, left: Reg, right: Reg }
        for (Instr::Arithmetic { op: Add, dst, left, right: Src::Reg(right), .. })
        => cpu.binary(dst, left, right, i64::checked_add);
    Subtract { dst: Reg, left: Reg, right: Reg }
        for (Instr::Arithmetic { op: Subtract, dst, left, right: Src::Reg(right), .. })
        => cpu.binary(dst, left, right, i64::checked_sub);
    Multiply { dst: Reg, left: Reg, right: Reg }
        for (Instr::Arithmetic { op: Multiply, dst, left, right: Src::Reg(right), .. })
        => cpu.binary(dst, left, right, |a, b| a.checked_mul(b >> 1));
    Divide { dst: Reg, left: Reg, right: Reg }
        for (Instr::Arithmetic { op: Divide, dst, left, right: Src::Reg(right), .. })
        => cpu.binary(dst, left, right, |a, b| a.checked_div(b)?.checked_mul(2));
    Remainder { dst: Reg, left: Reg, right: Reg }
        for (Instr::Arithmetic { op: Remainder, dst, left, right: Src::Reg(right), .. })
        => cpu.binary(dst, left, right, i64::checked_rem);
    AddConstant { dst: Reg, left: Reg, right: i64 = n.checked_mul(if op == Add { 2 } else { -2 })? }
        for (Instr::Arithmetic { op: op @ (Add | Subtract), dst, left, right: Src::Constant(Int(n)), .. })
        => cpu.unary(dst, left, |a| a.checked_add(right));
    MultiplyConstant { dst: Reg, left: Reg, right: i64 = n }
        for (Instr::Arithmetic { op: Multiply, dst, left, right: Src::Constant(Int(n)), .. })
        => cpu.unary(dst, left, |a| a.checked_mul(right));
    DivideConstant { dst: Reg, left: Reg, right: i64 = n << 1 }
        for (Instr::Arithmetic { op: Divide, dst, left, right: Src::Constant(Int(n @ 1..)), .. })
        => cpu.by_positive(dst, left, right, |a, b| (a / b) << 1);
    RemainderConstant { dst: Reg, left: Reg, right: i64 = n << 1 }
        for (Instr::Arithmetic { op: Remainder, dst, left, right: Src::Constant(Int(n @ 1..)), .. })
        => cpu.by_positive(dst, left, right, |a, b| a % b);

    Jump { target: Offset } for (Instr::Jump { target }) => cpu.jump(target);
    IfEqual { left: Reg, right: Reg, target: Offset }
        for (Instr::JumpIf { comparison: Equal, left, right: Src::Reg(right), target })
        => cpu.jump_if(cpu.word(left) == cpu.word(right), target);
    IfNotEqual { left: Reg, right: Reg, target: Offset }
        for (Instr::JumpIf { comparison: NotEqual, left, right: Src::Reg(right), target })
        => cpu.jump_if(cpu.word(left) != cpu.word(right), target);
    IfLess { left: Reg, right: Reg, target: Offset }
        for (Instr::JumpIf { comparison: Less, left, right: Src::Reg(right), target }
            | Instr::JumpIf { comparison: Greater, left: right, right: Src::Reg(left), target })
        => cpu.jump_if(cpu.word(left) < cpu.word(right), target);
    IfLessOrEqual { left: Reg, right: Reg, target: Offset }
        for (Instr::JumpIf { comparison: LessOrEqual, left, right: Src::Reg(right), target }
            | Instr::JumpIf { comparison: GreaterOrEqual, left: right, right: Src::Reg(left), target })
        => cpu.jump_if(cpu.word(left) <= cpu.word(right), target);
    IfEqualConstant { left: Reg, target: Offset, right: Value }
        for (Instr::JumpIf { comparison: Equal, left, right: Src::Constant(right), target })
        => cpu.jump_if(cpu.word(left) == right.word(), target);
    IfNotEqualConstant { left: Reg, target: Offset, right: Value }
        for (Instr::JumpIf { comparison: NotEqual, left, right: Src::Constant(right), target })
        => cpu.jump_if(cpu.word(left) != right.word(), target);
    IfLessConstant { left: Reg, target: Offset, right: Value }
        for (Instr::JumpIf { comparison: Less, left, right: Src::Constant(right), target })
        => cpu.jump_if(cpu.word(left) < right.word(), target);
    IfLessOrEqualConstant { left: Reg, target: Offset, right: Value }
        for (Instr::JumpIf { comparison: LessOrEqual, left, right: Src::Constant(right), target })
        => cpu.jump_if(cpu.word(left) <= right.word(), target);
    IfGreaterConstant { left: Reg, target: Offset, right: Value }
        for (Instr::JumpIf { comparison: Greater, left, right: Src::Constant(right), target })
        => cpu.jump_if(cpu.word(left) > right.word(), target);
    IfGreaterOrEqualConstant { left: Reg, target: Offset, right: Value }
        for (Instr::JumpIf { comparison: GreaterOrEqual, left, right: Src::Constant(right), target })
        => cpu.jump_if(cpu.word(left) >= right.word(), target);

    IfNotInt { src: Reg, target: Offset }
        for (Instr::JumpUnless { class: Class::Int, src, target })
        => cpu.jump_if(!cpu.get(src).is_int(), target);
    IfNotStrict { src: Reg, target: Offset }
        for (Instr::JumpUnless { class: Class::Strict, src, target })
        => cpu.jump_if(!cpu.header_in(src).is_some_and(Header::is_strict), target);
    IfNotWaiting { src: Reg, target: Offset }
        for (Instr::JumpUnless { class: Class::Waiting, src, target })
        => cpu.jump_if(!cpu.is_waiting(src), target);
    IfNotOpen { src: Reg, target: Offset }
        for (Instr::JumpUnless { class: Class::Open, src, target })
        => cpu.jump_if(!cpu.is_waiting(src) && !cpu.get(src).is_free_variable(), target);
    IfNoPointer { src: Reg, target: Offset }
        for (Instr::JumpUnlessMentions { src, target, .. })
        => { cpu.jump_if(!cpu.get(src).is_pointer(), target)?; cpu.step() };

    Switch { src: Reg, first: ConId = first, targets: List = at.operand(&targets[..])? }
        for (Instr::Switch { src, first, ref targets })
        => cpu.switch(src, first, targets);
    Unpack1[1] | Unpack2[2] | Unpack3[3] | Unpack4[4] | Unpack[..]
        { src: Reg, constructor: Constructor, otherwise: Otherwise; fields }
        for (Instr::Unpack { constructor, src, ref fields, otherwise })
        => cpu.unpack(src, constructor, otherwise, fields);
    NewEmptyThunk { dst: Reg, header: Header = at.header() }
        for (Instr::Thunk { dst, ref captures, .. } if captures.is_empty())
        => cpu.allocate_empty_thunk(dst, header);
    New1[1] | New2[2] | New3[3] | New4[4] | New[..]
        { tag: u8 = at.header().tag() as u8, dst: Reg, header: Header = at.header(); fields }
        for (Instr::Construct { dst, ref fields, .. }
            | Instr::Closure { dst, captures: ref fields, .. }
            | Instr::Thunk { dst, captures: ref fields, .. }
            | Instr::Residual { dst, parts: ref fields, .. }
            if fields.len() < Header::LARGE)
        => cpu.allocate(dst, header, tag, fields);
    Fill { cell: Reg, src: Reg, constructor: Constructor, count: u32 = at.field_count(constructor) as u32 }
        for (Instr::Fill { constructor, cell, src })
        => cpu.fill(cell, constructor, count, |cpu| Ok(cpu.get(src)));

    Compare { dst: Reg, operands: [Reg; 2] = at.operand(&arguments[..])?, quick: QuickComparison = at.image.comparands(primitive)?.comparison() }
        for (Instr::Primitive { primitive, dst, ref arguments })
        => cpu.compare(dst, operands, quick);
    Ord { dst: Reg, src: Reg = arguments[0] }
        for (Instr::Primitive { primitive: Primitive::Ord, dst, ref arguments })
        => cpu.produce_if(dst, cpu.get(src).code_point());
    FloatAdd { dst: Reg, operands: [Reg; 2] = at.operand(&arguments[..])? }
        for (Instr::Primitive { primitive: Primitive::FloatAdd, dst, ref arguments })
        => cpu.on_floats(dst, operands, |a, b| Value::small_float(a + b));
    FloatSubtract { dst: Reg, operands: [Reg; 2] = at.operand(&arguments[..])? }
        for (Instr::Primitive { primitive: Primitive::FloatSubtract, dst, ref arguments })
        => cpu.on_floats(dst, operands, |a, b| Value::small_float(a - b));
    FloatMultiply { dst: Reg, operands: [Reg; 2] = at.operand(&arguments[..])? }
        for (Instr::Primitive { primitive: Primitive::FloatMultiply, dst, ref arguments })
        => cpu.on_floats(dst, operands, |a, b| Value::small_float(a * b));
    FloatFunction { dst: Reg, operands: [Reg; 2] = [*arguments.first()?, *arguments.last()?], function: FloatFunction = float_function(primitive)? }
        for (Instr::Primitive { primitive, dst, ref arguments })
        => cpu.on_floats(dst, operands, |a, b| Value::small_float(function(a, b)));
    FloatTest { if_less: bool = primitive != Primitive::FloatEqual, if_equal: bool = primitive != Primitive::FloatLess, dst: Reg, operands: [Reg; 2] = at.operand(&arguments[..])? }
        for (Instr::Primitive { primitive: primitive @ (Primitive::FloatEqual | Primitive::FloatLess | Primitive::FloatLessOrEqual), dst, ref arguments })
        => cpu.on_floats(dst, operands, |a, b| Some(Value::bool(if_less & (a < b) | if_equal & (a == b))));
    IntToFloat { dst: Reg, src: Reg = arguments[0] }
        for (Instr::Primitive { primitive: Primitive::ToFloat, dst, ref arguments })
        => cpu.produce_if(dst, cpu.get(src).as_int().and_then(|number| Value::small_float(number as f64)));
    Bits { dst: Reg, left: Reg = *arguments.first()?, right: Reg = *arguments.last()?, function: fn(i64, i64) -> i64 = bit_function(primitive)? }
        for (Instr::Primitive { primitive, dst, ref arguments })
        => cpu.binary(dst, left, right, |a, b| Some(function(a >> 1, b >> 1) << 1));
    ArrayLength { dst: Reg, array: Reg = arguments[0] }
        for (Instr::Primitive { primitive: Primitive::ArrayLength, dst, ref arguments })
        => cpu.produce_if(dst, cpu.array_in(array).map(|array| Value::int(array.len() as i64)));
    ArrayGet { dst: Reg, index: Reg = arguments[0], array: Reg = arguments[1] }
        for (Instr::Primitive { primitive: Primitive::ArrayGet, dst, ref arguments })
        => cpu.produce_if(dst, cpu.array_in(array).and_then(|array| array.get(cpu.get(index))));
    ArrayOverwrite { dst: Reg, operands: [Reg; 3] = at.operand(&arguments[..])? }
        for (Instr::Primitive { primitive: Primitive::ArrayOverwrite, dst, ref arguments })
        => cpu.overwrite(dst, operands);
    Shortcut { dst: Reg, operands: [Reg; 3] = [*arguments.first()?, *arguments.get(1).or(arguments.last())?, *arguments.last()?], shortcut: Shortcut = shortcut(primitive)? }
        for (Instr::Primitive { primitive, dst, ref arguments })
        => cpu.take_shortcut(dst, operands, shortcut);

    Enter1[1] | Enter2[2] | Enter3[3] | Enter[..]
        { kind: u8 = at.image.entered_kind(at.function), this: Reg; captures }
        for (Instr::Enter { this, ref captures })
        => cpu.open(this, kind, captures);
    Call1[1] | Call2[2] | Call3[3] | Call4[4] | Call[..]
        { back: Back = at.back(), function: Offset; arguments }
        for (Instr::Call { function, ref arguments, .. })
        => cpu.call(Some(back), function, arguments);
    TailCall1[1] | TailCall2[2] | TailCall3[3] | TailCall4[4] | TailCall[..]
        { function: Offset; arguments }
        for (Instr::TailCall { function, ref arguments })
        => cpu.call(None, function, arguments);
    Apply1[1] | Apply2[2] | Apply[..] { back: Back = at.back(), callee: Reg; arguments }
        for (Instr::Apply { callee, ref arguments, .. })
        => cpu.apply(Some(back), callee, arguments);
    TailApply1[1] | TailApply2[2] | TailApply[..] { callee: Reg; arguments }
        for (Instr::TailApply { callee, ref arguments })
        => cpu.apply(None, callee, arguments);
    Loop { start: Offset = at.distance(at.start) } for (Instr::Loop {}) => cpu.repeat(start);
    Force { back: Back = at.back(), src: Reg }
        for (Instr::Force { src, .. })
        => { let value = cpu.force(Some(back), src)?; cpu.produce(back.dst, value) };
    TailForce { src: Reg }
        for (Instr::TailForce { src })
        => { let value = cpu.force(None, src)?; cpu.give_back(value) };
    Peek { dst: Reg, src: Reg, otherwise: Offset }
        for (Instr::Peek { dst, src, otherwise })
        => cpu.peek(dst, src, otherwise);
    Return { src: Reg } for (Instr::Return { src }) => cpu.give_back(cpu.get(src));
    Finish { thunk: Reg, src: Reg }
        for (Instr::Finish { thunk, src })
        => { let value = cpu.update(thunk, src)?; cpu.give_back(value) };

    PushHandler { name: Reg, resume: ResumePoint = ResumePoint::of(at.place(landing).next()) }
        for (Instr::PushHandler { name, landing })
        => cpu.push_handler(name, resume);
    Pop { bytes: u32 = count * size_of::<Handler>() as u32 } for (Instr::Pop { count }) => cpu.pop(bytes);
    ThrowWord { name: Reg, payload: Reg }
        for (Instr::Throw { name, payload, .. } if at.image.executable.throws_leave_thunks())
        => if cpu.get(payload).is_pointer() { cpu.step() } else { cpu.throw(name, payload) };
    Throw { name: Reg, payload: Reg } for (Instr::Throw { name, payload, .. }) => cpu.throw(name, payload);

    // Everything else is left to `step`.
    Resumable { back: Back = at.back() }
        for (ref instr if instr.flow() == Flow::Calls || matches!(instr, Instr::Catch { .. }))
        => cpu.step();
    Step {} for (_) => cpu.step();
}
