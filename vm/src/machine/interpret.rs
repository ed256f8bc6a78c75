//! The interpreter's loop.
//!
//! Invariant: `op` is an operation of verified code, whose registers lie within the frame at `fp`
//! and whose live registers hold values. An operation tests the tag, and then the header, of a value
//! before it follows it. One that cannot finish changes nothing, and leaves through [`Exit::Step`].

use super::op::{Back, Code, List, Offset, Op, R};
use super::profile::Record;
use super::{Exit, Handler, Registers, ResumePoint};
use crate::bytecode::Executable;
use crate::registers::NEXT_NAME;
use crate::value::*;
use std::sync::atomic::Ordering;

/// What the loop does besides running the code. Each level includes those before it.
pub(super) mod duty {
    pub const NONE: u8 = 0;
    /// Counts down `heat` at function starts and resume points, and leaves when it runs out.
    pub const HEAT: u8 = 1;
    pub const FUEL: u8 = 2;
    /// Counts instructions, and leaves after `Meters::pause_at` of them.
    pub const COUNT: u8 = 3;
}

pub(super) struct Meters {
    /// For each instruction.
    pub records: Vec<Record>,
    pub instructions: u64,
    pub pause_at: u64,
}

/// Runs from the instruction that the registers give. `None` is a pause before that instruction.
///
/// # Safety
/// `code` and `meters` are made from `executable`, and the registers meet the invariant.
pub(super) unsafe fn interpret<const DUTY: u8>(
    executable: &Executable,
    code: &Code,
    registers: &Registers,
    meters: &mut Meters,
) -> Option<Exit> {
    let ops = code.ops.as_ptr();
    let (mut fp, mut hp) = (registers.fp.get(), registers.hp.get());
    // SAFETY: each access is one that the invariant allows. The stack has slack above every frame
    // for a callee's arguments, and the nursery above its limit for any object that `New` makes.
    let (exit, op) = unsafe {
        let mut op = ops.byte_add(registers.at.get().0 as usize);
        let records = meters.records.as_mut_ptr();
        let list =
            |List { start, len }| code.pool.get_unchecked(start as usize..(start + len) as usize);

        macro_rules! reg {
            ($index:expr) => {
                *fp.add($index as usize)
            };
        }
        macro_rules! int {
            ($index:expr) => {
                reg!($index) as i64
            };
        }
        macro_rules! header {
            ($object:expr, $tag:expr) => {
                Header(*(($object - $tag) as *const u64))
            };
        }
        // The dispatch is a quarter slower if it straddles a cache line, so its place is not left
        // to the linker. This only pads with instructions that do nothing.
        #[cfg(target_arch = "x86_64")]
        std::arch::asm!(".p2align 6", options(nomem, nostack, preserves_flags));
        'run: loop {
            macro_rules! leave {
                ($exit:ident) => {
                    break 'run (Some(Exit::$exit), op)
                };
            }
            macro_rules! slow {
                () => {{
                    std::hint::cold_path();
                    leave!(Step)
                }};
            }
            macro_rules! skip {
                ($count:expr) => {{
                    op = op.add($count);
                    continue 'run;
                }};
            }
            macro_rules! jump {
                ($offset:expr) => {{
                    op = op.byte_offset($offset as isize);
                    continue 'run;
                }};
            }
            macro_rules! jump_if {
                ($condition:expr, $offset:expr) => {{
                    if $condition {
                        // Keeps the branch a branch, which is predicted, and no conditional move.
                        std::hint::black_box(());
                        jump!($offset)
                    }
                }};
            }
            macro_rules! is_hot {
                () => {
                    DUTY >= duty::HEAT && {
                        let heat = &mut (*records.add(op.offset_from_unsigned(ops))).heat;
                        *heat = heat.saturating_sub(1);
                        *heat < 0
                    }
                };
            }
            macro_rules! enter {
                ($start:expr) => {{
                    op = $start;
                    let is_starved = DUTY >= duty::FUEL && registers.fuel.get() == 0;
                    if fp as usize > registers.stack_limit.load(Ordering::Relaxed)
                        || is_starved
                        || is_hot!()
                    {
                        std::hint::cold_path();
                        leave!(Enter)
                    }
                    if DUTY >= duty::FUEL {
                        registers.fuel.update(|fuel| fuel - 1);
                    }
                    continue 'run;
                }};
            }
            macro_rules! push_frame {
                ($back:expr) => {{
                    fp = fp.add($back.frame as usize);
                    *fp.sub(1) = op.add(1).byte_offset_from(ops) as u64;
                }};
            }
            macro_rules! resume {
                ($point:expr, $value:expr) => {{
                    let value = $value;
                    op = ops.byte_add($point as usize);
                    if is_hot!() {
                        registers.value.set(Value(value));
                        leave!(Return)
                    }
                    let Back { dst, frame } = (*op.sub(1)).back().unwrap_unchecked();
                    fp = fp.sub(frame as usize);
                    reg!(dst) = value;
                    continue 'run;
                }};
            }
            macro_rules! give_back {
                ($value:expr) => {
                    resume!(*fp.sub(1) as u32, $value)
                };
            }
            macro_rules! arithmetic {
                ($dst:expr, $tags:expr, $result:expr) => {{
                    match $result {
                        Some(result) if $tags & 1 == 0 => reg!($dst) = result as u64,
                        _ => slow!(),
                    }
                }};
            }
            macro_rules! unpack {
                ($src:expr, $header:expr, $otherwise:expr, $fields:expr) => {{
                    let object = reg!($src);
                    if !Value(object).is_object()
                        || header!(object, OBJECT_TAG).bits() as u32 != $header
                    {
                        if $otherwise == 0 {
                            slow!()
                        }
                        jump!($otherwise)
                    }
                    spread((object - OBJECT_TAG) as *const u64, fp, $fields);
                }};
            }
            macro_rules! new {
                ($tag:expr, $dst:expr, $header:expr, $fields:expr) => {{
                    if hp > registers.heap_limit.get() {
                        slow!()
                    }
                    *hp = $header;
                    for (index, &field) in $fields.iter().enumerate() {
                        *hp.add(1 + index) = reg!(field);
                    }
                    reg!($dst) = hp as u64 + u64::from($tag);
                    hp = hp.add(1 + $fields.len());
                }};
            }
            macro_rules! young_cell {
                ($cell:expr, $header:expr) => {{
                    let cell = Value(reg!($cell));
                    if !cell.is_object()
                        || header!(cell.bits(), OBJECT_TAG).bits() as u32 != $header
                        || !registers.is_young(cell)
                    {
                        slow!()
                    }
                    cell.address()
                }};
            }
            macro_rules! open {
                ($kind:expr, $this:expr, $captures:expr) => {{
                    let object = Value(reg!($this)).address();
                    *object = *object & !0xff | u64::from($kind);
                    spread(object, fp, $captures);
                }};
            }
            // Puts the arguments of a call at the bottom of the callee's frame.
            macro_rules! pass {
                (fixed $arguments:expr $(, $back:expr)?) => {{
                    let values = $arguments.map(|argument| reg!(argument));
                    $(push_frame!($back);)?
                    for (index, value) in values.into_iter().enumerate() {
                        // One word at a time: a wider load of them would stall.
                        fp.add(index).write_volatile(value);
                    }
                }};
                (listed $arguments:expr $(, $back:expr)?) => {{
                    let frame = 0 $(+ $back.frame as usize)?;
                    pass_listed(fp, frame, $arguments);
                    $(push_frame!($back);)?
                }};
            }
            macro_rules! call {
                ($to:expr, $($passing:tt)*) => {{
                    pass!($($passing)*);
                    enter!(op.byte_offset($to as isize))
                }};
            }
            macro_rules! apply {
                ($callee:expr, $how:ident $arguments:expr $(, $back:expr)?) => {{
                    let (closure, given) = (reg!($callee), $arguments.len());
                    if !Value(closure).is_object() {
                        slow!()
                    }
                    let header = header!(closure, OBJECT_TAG);
                    if DUTY >= duty::HEAT && header.is(ObjectKind::Closure) {
                        (*records.add(op.offset_from_unsigned(ops))).vote(header);
                    }
                    let start = if header.bits() as u8 == Header::closure_byte(given) {
                        header.id()
                    } else if header.is(ObjectKind::Closure) {
                        executable.start(executable.adapter(given, header.arity()).unwrap_unchecked()).0
                    } else {
                        slow!()
                    };
                    pass!($how $arguments $(, $back)?);
                    reg!(given) = closure;
                    enter!(ops.add(start as usize))
                }};
            }
            // Gives the value, unless it has to enter a thunk.
            macro_rules! force {
                ($src:expr $(, $back:expr)?) => {{
                    let value = reg!($src);
                    if Value(value).is_thunk() {
                        let header = header!(value, THUNK_TAG);
                        if header.is(ObjectKind::Thunk) {
                            $(push_frame!($back);)?
                            reg!(0) = value;
                            enter!(ops.add(header.id() as usize))
                        } else if !header.is(ObjectKind::Indirection) {
                            slow!()
                        }
                        *((value - THUNK_TAG) as *const u64).add(1)
                    } else {
                        value
                    }
                }};
            }
            let is_waiting = |value: u64| {
                Value(value).is_object() && header!(value, OBJECT_TAG).is(ObjectKind::Residual)
            };

            if DUTY >= duty::COUNT && !matches!(*op, Op::Halt) {
                if meters.instructions == meters.pause_at {
                    break (None, op);
                }
                meters.instructions += 1;
            }
            match *op {
                Op::Step | Op::Resumable { .. } => leave!(Step),
                Op::Halt => {
                    registers.value.set(Value(reg!(0)));
                    leave!(Return)
                }
                Op::Move { dst, src } => reg!(dst) = reg!(src),
                Op::Load { dst, value } => reg!(dst) = value,

                Op::Add { dst, left, right } => {
                    arithmetic!(dst, reg!(left) | reg!(right), int!(left).checked_add(int!(right)))
                }
                Op::Subtract { dst, left, right } => {
                    arithmetic!(dst, reg!(left) | reg!(right), int!(left).checked_sub(int!(right)))
                }
                Op::Multiply { dst, left, right } => arithmetic!(
                    dst,
                    reg!(left) | reg!(right),
                    int!(left).checked_mul(int!(right) >> 1)
                ),
                Op::Divide { dst, left, right } => {
                    arithmetic!(
                        dst,
                        reg!(left) | reg!(right),
                        int!(left).checked_div(int!(right)).and_then(|n| n.checked_mul(2))
                    );
                }
                Op::Remainder { dst, left, right } => {
                    arithmetic!(dst, reg!(left) | reg!(right), int!(left).checked_rem(int!(right)))
                }
                Op::AddWord { dst, left, right } => {
                    arithmetic!(dst, reg!(left), int!(left).checked_add(right))
                }
                Op::MultiplyInt { dst, left, right } => {
                    arithmetic!(dst, reg!(left), int!(left).checked_mul(right))
                }
                Op::DivideWord { dst, left, right } => {
                    std::hint::assert_unchecked(right > 0);
                    arithmetic!(dst, reg!(left), Some((int!(left) / right) << 1));
                }
                Op::RemainderWord { dst, left, right } => {
                    std::hint::assert_unchecked(right > 0);
                    arithmetic!(dst, reg!(left), Some(int!(left) % right));
                }

                Op::Jump { to } => jump!(to),
                Op::IfEqual { left, right, to } => jump_if!(reg!(left) == reg!(right), to),
                Op::IfNotEqual { left, right, to } => jump_if!(reg!(left) != reg!(right), to),
                Op::IfLess { left, right, to } => jump_if!(int!(left) < int!(right), to),
                Op::IfLessOrEqual { left, right, to } => jump_if!(int!(left) <= int!(right), to),
                Op::IfEqualWord { left, right, to } => jump_if!(int!(left) == right, to),
                Op::IfNotEqualWord { left, right, to } => jump_if!(int!(left) != right, to),
                Op::IfLessWord { left, right, to } => jump_if!(int!(left) < right, to),
                Op::IfLessOrEqualWord { left, right, to } => jump_if!(int!(left) <= right, to),
                Op::IfGreaterWord { left, right, to } => jump_if!(int!(left) > right, to),
                Op::IfGreaterOrEqualWord { left, right, to } => jump_if!(int!(left) >= right, to),
                Op::Peek { dst, src, otherwise } => {
                    let mut value = reg!(src);
                    if Value(value).is_thunk() {
                        jump_if!(!header!(value, THUNK_TAG).is(ObjectKind::Indirection), otherwise);
                        value = *Value(value).address().add(1);
                    }
                    reg!(dst) = value;
                }
                Op::IfNotInt { src, to } => jump_if!(!Value(reg!(src)).is_int(), to),
                Op::IfNotStrict { src, to } => jump_if!(
                    !Value(reg!(src)).is_object()
                        || header!(reg!(src), OBJECT_TAG).bits() & Header::STRICT == 0,
                    to
                ),
                Op::IfNotWaiting { src, to } => jump_if!(!is_waiting(reg!(src)), to),
                Op::IfNotOpen { src, to } => jump_if!(
                    !is_waiting(reg!(src)) && reg!(src) as u8 != Immediate::FreeVariable as u8,
                    to
                ),
                Op::IfNoPointer { src, to } => {
                    jump_if!(!Value(reg!(src)).is_pointer(), to);
                    leave!(Step)
                }
                Op::Switch { src, first, targets } => {
                    let value = reg!(src);
                    let constructor = if Value(value).is_object() {
                        Some(header!(value, OBJECT_TAG))
                            .filter(|header| header.is(ObjectKind::Data))
                            .map(Header::id)
                    } else {
                        Value(value).payload(Immediate::Nullary).map(|id| id as u32)
                    };
                    if let Some(&to) = constructor
                        .and_then(|id| list(targets).get(id.wrapping_sub(first) as usize))
                    {
                        jump!(to as Offset)
                    }
                }
                Op::Unpack1 { src, header, otherwise, ref fields } => {
                    unpack!(src, header, otherwise, fields)
                }
                Op::Unpack2 { src, header, otherwise, ref fields } => {
                    unpack!(src, header, otherwise, fields)
                }
                Op::Unpack3 { src, header, otherwise, ref fields } => {
                    unpack!(src, header, otherwise, fields)
                }
                Op::Unpack4 { src, header, otherwise, ref fields } => {
                    unpack!(src, header, otherwise, fields)
                }
                Op::Unpack { src, header, otherwise, fields } => {
                    unpack!(src, header, otherwise, list(fields))
                }

                Op::New1 { tag, dst, header, ref fields } => new!(tag, dst, header, fields),
                Op::New2 { tag, dst, header, ref fields } => new!(tag, dst, header, fields),
                Op::New3 { tag, dst, header, ref fields } => new!(tag, dst, header, fields),
                Op::New4 { tag, dst, header, ref fields } => new!(tag, dst, header, fields),
                Op::New { tag, dst, header, fields } => {
                    let object = hp;
                    new!(tag, dst, header, list(fields));
                    // A thunk that captures nothing still has a field.
                    if fields.len == 0 && u64::from(tag) == THUNK_TAG {
                        *object.add(1) = 0;
                        hp = hp.add(1);
                    }
                }

                Op::Fill { cell, src, header, fields } => {
                    *young_cell!(cell, header).add(fields as usize) = reg!(src);
                }
                Op::Compare { dst, left, right, trust } => {
                    let order =
                        crate::heap::compare_quickly(Value(reg!(left)), Value(reg!(right)), trust);
                    if order == Value::UNIT {
                        slow!()
                    }
                    reg!(dst) = order.bits();
                }
                Op::Text { dst, operands: [first, second], shortcut } => {
                    registers.hp.set(hp);
                    let result = shortcut(registers, Value(reg!(first)), Value(reg!(second)));
                    if result == Value::UNIT {
                        slow!()
                    }
                    hp = registers.hp.get();
                    reg!(dst) = result.bits();
                }
                Op::Ord { dst, src } => match Value(reg!(src)).payload(Immediate::Char) {
                    Some(code) => reg!(dst) = Value::int(code as i64).bits(),
                    None => slow!(),
                },
                Op::Enter1 { kind, this, ref captures } => open!(kind, this, captures),
                Op::Enter2 { kind, this, ref captures } => open!(kind, this, captures),
                Op::Enter3 { kind, this, ref captures } => open!(kind, this, captures),
                Op::Enter { kind, this, captures } => open!(kind, this, list(captures)),

                Op::Call1 { back, to, arguments } => call!(to, fixed arguments, back),
                Op::Call2 { back, to, arguments } => call!(to, fixed arguments, back),
                Op::Call3 { back, to, arguments } => call!(to, fixed arguments, back),
                Op::Call4 { back, to, arguments } => call!(to, fixed arguments, back),
                Op::Call { back, to, arguments } => call!(to, listed list(arguments), back),
                Op::TailCall1 { to, arguments } => call!(to, fixed arguments),
                Op::TailCall2 { to, arguments } => call!(to, fixed arguments),
                Op::TailCall3 { to, arguments } => call!(to, fixed arguments),
                Op::TailCall4 { to, arguments } => call!(to, fixed arguments),
                Op::TailCall { to, arguments } => call!(to, listed list(arguments)),
                Op::Apply1 { back, callee, arguments } => apply!(callee, fixed arguments, back),
                Op::Apply2 { back, callee, arguments } => apply!(callee, fixed arguments, back),
                Op::Apply { back, callee, arguments } => {
                    apply!(callee, listed list(arguments), back)
                }
                Op::TailApply1 { callee, arguments } => apply!(callee, fixed arguments),
                Op::TailApply2 { callee, arguments } => apply!(callee, fixed arguments),
                Op::TailApply { callee, arguments } => apply!(callee, listed list(arguments)),
                Op::Loop { to } => enter!(op.byte_offset(to as isize)),
                Op::Force { back, src } => reg!(back.dst) = force!(src, back),
                Op::TailForce { src } => give_back!(force!(src)),
                Op::Return { src } => give_back!(reg!(src)),
                Op::Finish { thunk, src } => {
                    let (thunk, value) = (Value(reg!(thunk)), Value(reg!(src)));
                    if !thunk.is_thunk() || value.is_thunk() {
                        slow!()
                    }
                    if !registers.is_young(thunk) {
                        let top = registers.remembered_top.get();
                        if top == registers.remembered_end.get() {
                            slow!()
                        }
                        *top = thunk.bits();
                        registers.remembered_top.set(top.add(1));
                    }
                    *thunk.address() = Header::INDIRECTION.bits();
                    *thunk.address().add(1) = value.bits();
                    give_back!(value.bits())
                }

                Op::PushHandler { name, resume } => {
                    let key = Value(registers.next_name.get());
                    if key.handler_offset() == registers.handlers_bytes.get() {
                        slow!()
                    }
                    let frame = fp.offset_from_unsigned(registers.stack_base.get()) as u32;
                    *registers.handlers.get().byte_add(key.handler_offset()) =
                        Handler { key, frame, resume };
                    registers.next_name.set(key.bits().wrapping_add(NEXT_NAME));
                    reg!(name) = key.bits();
                }
                Op::Pop { bytes } => registers.next_name.update(|name| name - u64::from(bytes)),
                Op::Throw { name, payload } => {
                    let (name, payload, next) =
                        (Value(reg!(name)), reg!(payload), Value(registers.next_name.get()));
                    if name.handler_offset() >= next.handler_offset() {
                        slow!()
                    }
                    let handler = *registers.handlers.get().byte_add(name.handler_offset());
                    if handler.key != name {
                        slow!()
                    }
                    registers
                        .next_name
                        .set(next.bits() & !HANDLER_OFFSET_MASK | name.handler_offset() as u64);
                    fp = registers.stack_base.get().add(handler.frame as usize);
                    resume!(handler.resume.0, payload)
                }

                Op::Move2 { dst, src } => {
                    reg!(dst[0]) = reg!(src[0]);
                    reg!(dst[1]) = reg!(src[1]);
                    skip!(2)
                }
                Op::MoveLoop { dst, src, to } => {
                    reg!(dst) = reg!(src);
                    enter!(op.byte_offset(to as isize))
                }
                Op::UnpackTest { when, src, fields, compared, header, otherwise, to } => {
                    unpack!(src, header, otherwise, &fields.map(R::from));
                    jump_if!((reg!(compared[0]) == reg!(compared[1])) == when, to);
                    skip!(2)
                }
                Op::RemainderTest { when, dst, left, right, to } => {
                    std::hint::assert_unchecked(right > 0);
                    arithmetic!(dst, reg!(left), Some(int!(left) % right));
                    jump_if!((reg!(dst) == 0) == when, to);
                    skip!(2)
                }
                Op::NewFill { dst, cell, ref fields, header } => {
                    let cell = young_cell!(cell, header as u32);
                    new!(OBJECT_TAG, dst, header, fields);
                    *cell.add(fields.len()) = reg!(dst);
                    skip!(2)
                }
            }
            skip!(1)
        }
    };
    registers.at.set(ResumePoint((op as usize - ops as usize) as u32));
    registers.fp.set(fp);
    registers.hp.set(hp);
    exit
}

/// Copies the fields of an object to registers.
///
/// # Safety
/// The object has as many fields, and the frame those registers.
#[inline(always)]
unsafe fn spread(object: *const u64, fp: *mut u64, registers: &[R]) {
    for (index, &register) in registers.iter().enumerate() {
        // SAFETY: as the caller promises.
        unsafe { *fp.add(register as usize) = *object.add(1 + index) };
    }
}

/// Copies registers to the words from `frame` up, which may overlap them.
///
/// # Safety
/// The stack has those registers and those words.
#[inline(never)]
unsafe fn pass_listed(fp: *mut u64, frame: usize, arguments: &[R]) {
    const FEW: usize = 16;
    // SAFETY: as the caller promises; only the part of the buffer that is written is read.
    unsafe {
        let values = arguments.iter().map(|&argument| *fp.add(argument as usize));
        if arguments.len() <= FEW {
            let mut buffer = [std::mem::MaybeUninit::uninit(); FEW];
            buffer.iter_mut().zip(values).for_each(|(slot, value)| _ = slot.write(value));
            (0..arguments.len()).for_each(|index| {
                fp.add(frame + index).write_volatile(buffer[index].assume_init())
            });
        } else {
            let values: Vec<u64> = values.collect();
            std::ptr::copy_nonoverlapping(values.as_ptr(), fp.add(frame), values.len());
        }
    }
}
