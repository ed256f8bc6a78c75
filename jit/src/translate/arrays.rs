//! Reading an array, and changing one in place. Both need its newest version.
//!
//! The library tests each index before it gets here, so only untrusted code is tested again.

use super::Translator;
use super::frame::register;
use super::objects::field;
use super::state::Bounds;
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{InstBuilder, Value};
use ltry_vm::bytecode::{Dst, Reg, Src};
use ltry_vm::heap::Version;
use ltry_vm::value::{OBJECT_TAG, ObjectKind, WORD};
use std::mem::offset_of;

fn of_version(offset: usize) -> i32 {
    field(OBJECT_TAG, (offset / WORD) as isize)
}

impl Translator<'_> {
    fn array(&mut self, reg: Reg) -> Value {
        let array = self.read(reg);
        if self.is_checked() {
            self.bail_unless_kind(array, ObjectKind::Array);
        }
        array
    }

    pub fn array_length(&mut self, dst: Dst, array: Reg) {
        let array = self.array(array);
        let length = self.load(array, of_version(offset_of!(Version, length)));
        self.write_known(dst, length, Bounds { low: 0, high: 1 << 60 }, true);
    }

    /// The store, and an address that is as far from an element as the store is from its first.
    fn locate(&mut self, array: Value, index: Reg) -> (Value, Value) {
        let index = self.integer(Src::Reg(index), None).value;
        if self.is_checked() {
            let length = self.load(array, of_version(offset_of!(Version, length)));
            let is_outside =
                self.builder.ins().icmp(IntCC::UnsignedGreaterThanOrEqual, index, length);
            self.bail_if(is_outside);
        }
        let difference = self.load(array, of_version(offset_of!(Version, index)));
        let is_older = self.test(IntCC::NotEqual, difference, Version::NEWEST.bits());
        self.step_if_ever(is_older);
        let store = self.load(array, of_version(offset_of!(Version, link)));
        let offset = self.shifted_left(index, WORD.ilog2() - 1);
        (store, self.builder.ins().iadd(store, offset))
    }

    pub fn array_get(&mut self, dst: Dst, index: Reg, array: Reg) {
        let array = self.array(array);
        let (_, base) = self.locate(array, index);
        let element = self.load(base, field(OBJECT_TAG, 0));
        self.write(dst, element);
    }

    pub fn array_overwrite(&mut self, dst: Dst, [index, source, array]: [Reg; 3]) {
        let (element, array) = (self.read(source), self.array(array));
        let (store, base) = self.locate(array, index);
        if !self.state.ints.contains(source) {
            let (done, is_pointer) = (self.builder.create_block(), self.is_pointer(element));
            self.rarely(is_pointer, |this| {
                // The escape check may have left its memo in the header.
                let header = this.constant(Version::HEADER.bits() as i64);
                this.store(header, array, field(OBJECT_TAG, -1));
                let (is_store_old, is_element_old) = (this.is_old(store), this.is_old(element));
                let needs_nothing = this.builder.ins().icmp(
                    IntCC::UnsignedGreaterThanOrEqual,
                    is_element_old,
                    is_store_old,
                );
                this.branch(needs_nothing, done);
                let (top, end) =
                    (this.get(register!(remembered_top)), this.get(register!(remembered_end)));
                let is_full = this.builder.ins().icmp(IntCC::Equal, top, end);
                this.step_if(is_full);
                let (slot, next) =
                    (this.plus(base, field(OBJECT_TAG, 0).into()), this.plus(top, WORD as i64));
                this.store(slot, top, 0);
                this.set(register!(remembered_top), next);
                this.builder.ins().jump(done, &[]);
            });
            self.builder.ins().jump(done, &[]);
            self.enter_block(done);
        }
        self.store(element, base, field(OBJECT_TAG, 0));
        self.write(dst, array);
    }
}
