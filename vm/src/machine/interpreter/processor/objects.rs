//! Making objects, taking them apart, and the primitives that the interpreter calls directly.

use super::{Done, Processor, RegisterList, duty, rare, require};
use crate::bytecode::ConId;
use crate::heap::{Array, Decider, QuickComparison, Shortcut};
use crate::machine::interpreter::operands::{Constructor, List, Local, Offset, Otherwise};
use crate::value::*;

/// Where the header is. Taking off a known tag costs nothing, unlike masking.
#[inline(always)]
pub(super) fn untagged(value: Value, tag: u64) -> *mut u64 {
    value.bits().wrapping_sub(tag) as *mut u64
}

impl<const DUTY: u8> Processor<'_, DUTY> {
    /// The header of the evaluated object in a register, if it holds one.
    #[inline(always)]
    pub fn header_in(&self, reg: Local) -> Option<Header> {
        let value = self.get(reg);
        // SAFETY: a value with an object's tag points to a header.
        if value.is_object() { Some(Header(unsafe { *untagged(value, OBJECT_TAG) })) } else { None }
    }

    #[inline(always)]
    pub fn is_waiting(&self, reg: Local) -> bool {
        self.header_in(reg).is_some_and(|header| header.is(ObjectKind::Residual))
    }

    #[inline(always)]
    fn is_made_by(&self, reg: Local, Constructor(half): Constructor) -> bool {
        self.header_in(reg).is_some_and(|header| header.bits() as u32 == half)
    }

    #[inline(always)]
    pub fn switch(&mut self, src: Local, first: ConId, targets: List) -> Done {
        let constructor = match self.header_in(src) {
            Some(header) => header.is(ObjectKind::Data).then_some(header.id()),
            None => self.get(src).payload(Immediate::Nullary).map(|id| id as u32),
        };
        let targets = targets.words(self.context.pool);
        match constructor.and_then(|id| targets.get(id.wrapping_sub(first.0) as usize)) {
            Some(&target) => self.jump(Offset(target as i32)),
            None => Ok(()),
        }
    }

    /// Copies the fields of an object to registers.
    ///
    /// # Safety
    /// The object has as many fields.
    #[inline(always)]
    unsafe fn spread(&mut self, object: *const u64, destinations: &impl RegisterList) -> Done {
        for (index, dst) in destinations.locals(self.context.pool).enumerate() {
            // SAFETY: as the caller promises.
            self.set(dst, Value(unsafe { *object.add(1 + index) }));
        }
        Ok(())
    }

    #[inline(always)]
    pub fn unpack(
        &mut self,
        src: Local,
        constructor: Constructor,
        Otherwise(otherwise): Otherwise,
        fields: &impl RegisterList,
    ) -> Done {
        if !self.is_made_by(src, constructor) {
            require(otherwise.0 != 0)?;
            return self.jump(otherwise);
        }
        // SAFETY: the verifier has counted the constructor's fields.
        unsafe { self.spread(untagged(self.get(src), OBJECT_TAG), fields) }
    }

    /// Spreads the captures of a closure or thunk, whose header then begins with `kind`.
    #[inline(always)]
    pub fn open(&mut self, this: Local, kind: u8, captures: &impl RegisterList) -> Done {
        let object = self.get(this).address();
        // SAFETY: a function is entered only with an object of its own, whose captures the verifier
        // has counted.
        unsafe {
            *object = *object & !Header::KIND_BYTE | u64::from(kind);
            self.spread(object, captures)
        }
    }

    #[inline(always)]
    pub fn allocate(
        &mut self,
        dst: Local,
        header: Header,
        tag: u8,
        fields: &impl RegisterList,
    ) -> Done {
        let (object, fields) = (self.hp, fields.locals(self.context.pool));
        require(object <= self.context.registers.heap_limit.get())?;
        // SAFETY: above its limit the nursery has slack for any object that is not large.
        unsafe {
            *object = header.bits();
            self.hp = object.add(1 + fields.len());
            for (index, field) in fields.enumerate() {
                *object.add(1 + index) = self.get(field).bits();
            }
        }
        self.produce(dst, Value(object as u64 + u64::from(tag)))
    }

    /// A thunk that captures nothing still has a field, for its value.
    #[inline(always)]
    pub fn allocate_empty_thunk(&mut self, dst: Local, header: Header) -> Done {
        let object = self.hp;
        require(object <= self.context.registers.heap_limit.get())?;
        // SAFETY: above its limit the nursery has slack for these two words.
        unsafe {
            object.cast::<[u64; 2]>().write([header.bits(), 0]);
            self.hp = object.add(2);
        }
        self.produce(dst, Value(object as u64 + THUNK_TAG))
    }

    /// Gives a young cell, which needs no write barrier, the last of its `count` fields.
    #[inline(always)]
    pub fn fill(&mut self, cell: Local, constructor: Constructor, count: u32, src: Local) -> Done {
        let object = self.get(cell);
        require(self.is_made_by(cell, constructor) && self.context.registers.is_young(object))?;
        let field = self.get(src);
        // SAFETY: the constructor has so many fields.
        unsafe { *untagged(object, OBJECT_TAG).add(count as usize) = field.bits() };
        Ok(())
    }

    #[inline(always)]
    pub fn compare(
        &mut self,
        dst: Local,
        [left, right]: [Local; 2],
        quick: QuickComparison,
    ) -> Done {
        let (left, right) = (self.get(left), self.get(right));
        if DUTY >= duty::HEAT {
            // SAFETY: live registers hold values.
            self.record().counts.deciders.add(unsafe { Decider::of(left, right) });
        }
        if left.is_int() && right.is_int() {
            return self.produce(dst, Value::int(left.word().cmp(&right.word()) as i64));
        }
        // SAFETY: likewise.
        let order = unsafe { quick(left, right) };
        if order == Value::UNIT { self.decline() } else { self.produce(dst, order) }
    }

    #[inline(always)]
    pub fn on_floats(
        &mut self,
        dst: Local,
        operands: [Local; 2],
        operate: impl FnOnce(f64, f64) -> Option<Value>,
    ) -> Done {
        let [left, right] = operands.map(|reg| self.get(reg).as_small_float());
        self.produce_if(dst, left.zip(right).and_then(|(left, right)| operate(left, right)))
    }

    #[inline(always)]
    pub fn array_in(&self, reg: Local) -> Option<Array> {
        // SAFETY: live registers hold values, and no operation moves an object.
        unsafe { Array::of(self.get(reg)) }
    }

    #[inline(always)]
    pub fn overwrite(&mut self, dst: Local, [index, element, array]: [Local; 3]) -> Done {
        let overwrite =
            |it: Array| it.overwrite(self.context.registers, self.get(index), self.get(element));
        require(self.array_in(array).and_then(overwrite).is_some())?;
        self.copy(dst, array)
    }

    #[inline(always)]
    pub fn take_shortcut(&mut self, dst: Local, operands: [Local; 3], shortcut: Shortcut) -> Done {
        let [first, second, third] = operands.map(|reg| self.get(reg));
        self.context.registers.hp.set(self.hp);
        // SAFETY: live registers hold values, and `hp` has just been brought up to date.
        let result = unsafe { shortcut(self.context.registers, first, second, third) };
        if result == Value::UNIT {
            return self.decline();
        }
        self.hp = self.context.registers.hp.get();
        self.produce(dst, result)
    }

    /// A full nursery says nothing of the operands.
    #[inline(always)]
    fn decline(&mut self) -> Done {
        if DUTY >= duty::HEAT && self.hp <= self.context.registers.heap_limit.get() {
            self.record().counts.has_declined = true;
        }
        rare()
    }
}
