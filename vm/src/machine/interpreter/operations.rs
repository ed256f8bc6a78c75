//! The operations: for each, its operands, the instructions that it stands for, and its work.
//!
//! [`operations!`] gives the form of a row. An instruction needs no row to be correct.

use super::operands::*;
use super::processor::{Done, Operation, Processor};
use super::table::{Action, operations};
use crate::bytecode::Arithmetic::{Add, Divide, Multiply, Remainder, Subtract};
use crate::bytecode::Comparison::{Equal, Greater, GreaterOrEqual, Less, LessOrEqual, NotEqual};
use crate::bytecode::Constant::Int;
use crate::bytecode::{Class, ConId, Instr, Primitive, Src};
use crate::heap::{QuickComparison, Shortcut, shortcut};
use crate::machine::primitive::{FloatFunction, bit_function, float_function};
use crate::registers::{Handler, ResumePoint};
use crate::value::{Header, Value};

operations! {
    at, cpu;

    // It stands at `Pc::HALT`, for no instruction.
    Halt {} for (_ if false) => cpu.halt();

    Move { dst: Local, src: Local } for (Instr::Move { dst, src }) => cpu.copy(dst, src);
    Load { dst: Local, value: Value } for (Instr::Load { dst, value }) => cpu.produce(dst, value);

    // Arithmetic is on words, each of which is twice its integer.
    Add { dst: Local, left: Local, right: Local }
        for (Instr::Arithmetic { op: Add, dst, left, right: Src::Reg(right), .. })
        => cpu.binary(dst, left, right, i64::checked_add);
    Subtract { dst: Local, left: Local, right: Local }
        for (Instr::Arithmetic { op: Subtract, dst, left, right: Src::Reg(right), .. })
        => cpu.binary(dst, left, right, i64::checked_sub);
    Multiply { dst: Local, left: Local, right: Local }
        for (Instr::Arithmetic { op: Multiply, dst, left, right: Src::Reg(right), .. })
        => cpu.binary(dst, left, right, |a, b| a.checked_mul(b >> 1));
    Divide { dst: Local, left: Local, right: Local }
        for (Instr::Arithmetic { op: Divide, dst, left, right: Src::Reg(right), .. })
        => cpu.divide(dst, left, right, |a, b| a.checked_div(b)?.checked_mul(2));
    Remainder { dst: Local, left: Local, right: Local }
        for (Instr::Arithmetic { op: Remainder, dst, left, right: Src::Reg(right), .. })
        => cpu.divide(dst, left, right, i64::checked_rem);
    AddConstant { dst: Local, left: Local, right: i64 = n.checked_mul(if op == Add { 2 } else { -2 })? }
        for (Instr::Arithmetic { op: op @ (Add | Subtract), dst, left, right: Src::Constant(Int(n)), .. })
        => cpu.unary(dst, left, |a| a.checked_add(right));
    MultiplyConstant { dst: Local, left: Local, right: i64 = n }
        for (Instr::Arithmetic { op: Multiply, dst, left, right: Src::Constant(Int(n)), .. })
        => cpu.unary(dst, left, |a| a.checked_mul(right));
    DivideConstant { dst: Local, left: Local, right: i64 = n << 1 }
        for (Instr::Arithmetic { op: Divide, dst, left, right: Src::Constant(Int(n @ 1..)), .. })
        => cpu.by_positive(dst, left, right, |a, b| (a / b) << 1);
    RemainderConstant { dst: Local, left: Local, right: i64 = n << 1 }
        for (Instr::Arithmetic { op: Remainder, dst, left, right: Src::Constant(Int(n @ 1..)), .. })
        => cpu.by_positive(dst, left, right, |a, b| a % b);

    Jump { target: Offset } for (Instr::Jump { target }) => cpu.jump(target);
    IfEqual { left: Local, right: Local, target: Offset }
        for (Instr::JumpIf { comparison: Equal, left, right: Src::Reg(right), target })
        => cpu.jump_if(cpu.word(left) == cpu.word(right), target);
    IfNotEqual { left: Local, right: Local, target: Offset }
        for (Instr::JumpIf { comparison: NotEqual, left, right: Src::Reg(right), target })
        => cpu.jump_if(cpu.word(left) != cpu.word(right), target);
    IfLess { left: Local, right: Local, target: Offset }
        for (Instr::JumpIf { comparison: Less, left, right: Src::Reg(right), target }
            | Instr::JumpIf { comparison: Greater, left: right, right: Src::Reg(left), target })
        => cpu.jump_if(cpu.word(left) < cpu.word(right), target);
    IfLessOrEqual { left: Local, right: Local, target: Offset }
        for (Instr::JumpIf { comparison: LessOrEqual, left, right: Src::Reg(right), target }
            | Instr::JumpIf { comparison: GreaterOrEqual, left: right, right: Src::Reg(left), target })
        => cpu.jump_if(cpu.word(left) <= cpu.word(right), target);
    IfEqualConstant { left: Local, target: Offset, right: Value }
        for (Instr::JumpIf { comparison: Equal, left, right: Src::Constant(right), target })
        => cpu.jump_if(cpu.word(left) == right.word(), target);
    IfNotEqualConstant { left: Local, target: Offset, right: Value }
        for (Instr::JumpIf { comparison: NotEqual, left, right: Src::Constant(right), target })
        => cpu.jump_if(cpu.word(left) != right.word(), target);
    IfLessConstant { left: Local, target: Offset, right: Value }
        for (Instr::JumpIf { comparison: Less, left, right: Src::Constant(right), target })
        => cpu.jump_if(cpu.word(left) < right.word(), target);
    IfLessOrEqualConstant { left: Local, target: Offset, right: Value }
        for (Instr::JumpIf { comparison: LessOrEqual, left, right: Src::Constant(right), target })
        => cpu.jump_if(cpu.word(left) <= right.word(), target);
    IfGreaterConstant { left: Local, target: Offset, right: Value }
        for (Instr::JumpIf { comparison: Greater, left, right: Src::Constant(right), target })
        => cpu.jump_if(cpu.word(left) > right.word(), target);
    IfGreaterOrEqualConstant { left: Local, target: Offset, right: Value }
        for (Instr::JumpIf { comparison: GreaterOrEqual, left, right: Src::Constant(right), target })
        => cpu.jump_if(cpu.word(left) >= right.word(), target);

    IfNotInt { src: Local, target: Offset }
        for (Instr::JumpUnless { class: Class::Int, src, target })
        => cpu.jump_if(!cpu.get(src).is_int(), target);
    IfNotStrict { src: Local, target: Offset }
        for (Instr::JumpUnless { class: Class::Strict, src, target })
        => cpu.jump_if(!cpu.header_in(src).is_some_and(Header::is_strict), target);
    IfNotSmall { src: Local, target: Offset }
        for (Instr::JumpUnless { class: Class::Small, src, target })
        => cpu.jump_if(!cpu.header_in(src).is_none_or(Header::is_short_string), target);
    IfNotWaiting { src: Local, target: Offset }
        for (Instr::JumpUnless { class: Class::Waiting, src, target })
        => cpu.jump_if(!cpu.is_waiting(src), target);
    IfNotOpen { src: Local, target: Offset }
        for (Instr::JumpUnless { class: Class::Open, src, target })
        => cpu.jump_if(!cpu.is_waiting(src) && !cpu.get(src).is_free_variable(), target);
    IfNotEager { target: Offset }
        for (Instr::JumpUnlessEager { target } | Instr::JumpIfUndone { target })
        => cpu.jump_if(!cpu.is_eager(), target);
    IfNoPointer { src: Local, target: Offset }
        for (Instr::JumpUnlessMentions { src, target, .. })
        => { cpu.jump_if(!cpu.get(src).is_pointer(), target)?; cpu.step() };

    Switch { src: Local, first: ConId = first, targets: List = at.operand(&targets[..])? }
        for (Instr::Switch { src, first, ref targets })
        => cpu.switch(src, first, targets);
    Unpack1[1] | Unpack2[2] | Unpack3[3] | Unpack4[4] | Unpack5[5] | Unpack6[6] | Unpack[..]
        { constructor: Constructor, otherwise: Otherwise, src: Local; fields }
        for (Instr::Unpack { constructor, src, ref fields, otherwise })
        => cpu.unpack(src, constructor, otherwise, fields);
    NewEmptyThunk { dst: Local, header: Header = at.header() }
        for (Instr::Thunk { dst, ref captures, .. } if captures.is_empty())
        => cpu.allocate_empty_thunk(dst, header);
    New1[1] | New2[2] | New3[3] | New4[4] | New5[5] | New6[6] | New[..]
        { header: Header = at.header(), tag: u8 = at.header().tag() as u8, dst: Local; fields }
        for (Instr::Construct { dst, ref fields, .. }
            | Instr::Closure { dst, captures: ref fields, .. }
            | Instr::Thunk { dst, captures: ref fields, .. }
            | Instr::Residual { dst, parts: ref fields, .. }
            if fields.len() < Header::LARGE)
        => cpu.allocate(dst, header, tag, fields);
    Fill { cell: Local, src: Local, constructor: Constructor, count: u32 = at.field_count(constructor) as u32 }
        for (Instr::Fill { constructor, cell, src })
        => cpu.fill(cell, constructor, count, src);

    Compare { dst: Local, operands: [Local; 2] = at.operand(&arguments[..])?, quick: QuickComparison = at.image.comparands(primitive)?.comparison() }
        for (Instr::Primitive { primitive, dst, ref arguments })
        => cpu.compare(dst, operands, quick);
    Ord { dst: Local, src: Local = at.operand(arguments[0])? }
        for (Instr::Primitive { primitive: Primitive::Ord, dst, ref arguments })
        => cpu.produce_if(dst, cpu.get(src).code_point());
    FloatAdd { dst: Local, operands: [Local; 2] = at.operand(&arguments[..])? }
        for (Instr::Primitive { primitive: Primitive::FloatAdd, dst, ref arguments })
        => cpu.on_floats(dst, operands, |a, b| Value::small_float(a + b));
    FloatSubtract { dst: Local, operands: [Local; 2] = at.operand(&arguments[..])? }
        for (Instr::Primitive { primitive: Primitive::FloatSubtract, dst, ref arguments })
        => cpu.on_floats(dst, operands, |a, b| Value::small_float(a - b));
    FloatMultiply { dst: Local, operands: [Local; 2] = at.operand(&arguments[..])? }
        for (Instr::Primitive { primitive: Primitive::FloatMultiply, dst, ref arguments })
        => cpu.on_floats(dst, operands, |a, b| Value::small_float(a * b));
    OnFloats { dst: Local, operands: [Local; 2] = at.operand(&[*arguments.first()?, *arguments.last()?][..])?, function: FloatFunction = float_function(primitive)? }
        for (Instr::Primitive { primitive, dst, ref arguments })
        => cpu.on_floats(dst, operands, |a, b| Value::small_float(function(a, b)));
    FloatTest { if_less: bool = primitive != Primitive::FloatEqual, if_equal: bool = primitive != Primitive::FloatLess, dst: Local, operands: [Local; 2] = at.operand(&arguments[..])? }
        for (Instr::Primitive { primitive: primitive @ (Primitive::FloatEqual | Primitive::FloatLess | Primitive::FloatLessOrEqual), dst, ref arguments })
        => cpu.on_floats(dst, operands, |a, b| Some(Value::bool(if_less & (a < b) | if_equal & (a == b))));
    IntToFloat { dst: Local, src: Local = at.operand(arguments[0])? }
        for (Instr::Primitive { primitive: Primitive::ToFloat, dst, ref arguments })
        => cpu.produce_if(dst, cpu.get(src).as_int().and_then(|number| Value::small_float(number as f64)));
    Bits { dst: Local, left: Local = at.operand(*arguments.first()?)?, right: Local = at.operand(*arguments.last()?)?, function: fn(i64, i64) -> i64 = bit_function(primitive)? }
        for (Instr::Primitive { primitive, dst, ref arguments })
        => cpu.binary(dst, left, right, |a, b| Some(function(a >> 1, b >> 1) << 1));
    ArrayLength { dst: Local, array: Local = at.operand(arguments[0])? }
        for (Instr::Primitive { primitive: Primitive::ArrayLength, dst, ref arguments })
        => cpu.produce_if(dst, cpu.array_in(array).map(|array| Value::int(array.len() as i64)));
    ArrayGet { dst: Local, index: Local = at.operand(arguments[0])?, array: Local = at.operand(arguments[1])? }
        for (Instr::Primitive { primitive: Primitive::ArrayGet, dst, ref arguments })
        => cpu.produce_if(dst, cpu.array_in(array).and_then(|array| array.get(cpu.get(index))));
    ArrayOverwrite { dst: Local, operands: [Local; 3] = at.operand(&arguments[..])? }
        for (Instr::Primitive { primitive: Primitive::ArrayOverwrite, dst, ref arguments })
        => cpu.overwrite(dst, operands);
    TakeShortcut { dst: Local, operands: [Local; 3] = at.operand(&[*arguments.first()?, *arguments.get(1).or(arguments.last())?, *arguments.last()?][..])?, shortcut: Shortcut = shortcut(primitive)? }
        for (Instr::Primitive { primitive, dst, ref arguments })
        => cpu.take_shortcut(dst, operands, shortcut);

    Enter1[1] | Enter2[2] | Enter3[3] | Enter4[4] | Enter[..]
        { kind: u8 = at.image.entered_kind(at.function), this: Local; captures }
        for (Instr::Enter { this, ref captures })
        => cpu.open(this, kind, captures);
    Call1[1] | Call2[2] | Call3[3] | Call4[4] | Call5[5] | Call6[6] | Call[..]
        { back: Back = at.back(), function: Offset; arguments }
        for (Instr::Call { function, ref arguments, .. })
        => cpu.call(Some(back), function, arguments);
    TailCall1[1] | TailCall2[2] | TailCall3[3] | TailCall4[4] | TailCall5[5] | TailCall6[6] | TailCall[..]
        { function: Offset; arguments }
        for (Instr::TailCall { function, ref arguments })
        => cpu.call(None, function, arguments);
    Apply1[1] | Apply2[2] | Apply3[3] | Apply[..] { back: Back = at.back(), callee: Local; arguments }
        for (Instr::Apply { callee, ref arguments, .. })
        => cpu.apply(Some(back), callee, arguments);
    TailApply1[1] | TailApply2[2] | TailApply3[3] | TailApply[..] { callee: Local; arguments }
        for (Instr::TailApply { callee, ref arguments })
        => cpu.apply(None, callee, arguments);
    Loop { start: Offset = at.distance(at.start) } for (Instr::Loop {}) => cpu.repeat(start);
    Force { back: Back = at.back(), src: Local }
        for (Instr::Force { src, .. })
        => { let value = cpu.force(Some(back), src)?; cpu.produce(back.dst, value) };
    TailForce { src: Local }
        for (Instr::TailForce { src })
        => { let value = cpu.force(None, src)?; cpu.give_back(value) };
    Peek { dst: Local, src: Local, otherwise: Offset }
        for (Instr::Peek { dst, src, otherwise })
        => cpu.peek(dst, src, otherwise);
    Return { src: Local } for (Instr::Return { src }) => cpu.give_back(cpu.get(src));
    ReturnFields1[1] | ReturnFields2[2] | ReturnFields[..] { src: Local; others }
        for (Instr::ReturnFields { src, ref others })
        => cpu.return_fields(src, others);
    Receive1[1] | Receive2[2] | Receive[..] { ; fields }
        for (Instr::Receive { ref fields })
        => cpu.receive(fields);
    Finish { thunk: Local, src: Local }
        for (Instr::Finish { thunk, src })
        => { let value = cpu.update(thunk, src)?; cpu.give_back(value) };

    PushHandler { name: Local, resume: ResumePoint = ResumePoint::of(at.place(landing).next()) }
        for (Instr::PushHandler { name, landing })
        => cpu.push_handler(name, resume);
    Pop { bytes: u32 = count * size_of::<Handler>() as u32 } for (Instr::Pop { count }) => cpu.pop(bytes);
    ThrowWord { name: Local, payload: Local }
        for (Instr::Throw { name, payload, .. } if at.image.executable.throws_leave_thunks())
        => if cpu.get(payload).is_pointer() { cpu.step() } else { cpu.throw(name, payload) };
    Throw { name: Local, payload: Local } for (Instr::Throw { name, payload, .. }) => cpu.throw(name, payload);

    // Everything else is left to `step`.
    Resumable { back: Back = at.back() }
        for (_ if at.instr.is_resumed())
        => cpu.step();
    Step {} for (_) => cpu.step();
}
