//! Making objects, and taking them apart.

use super::Translator;
use super::frame::register;
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{I8, I32, I64};
use cranelift_codegen::ir::{InstBuilder, Value};
use ltry_vm::bytecode::{Class, ConId, Dst, Instr, Kind, Label, Reg};
use ltry_vm::heap::{SLACK_WORDS, YOUNG_REACH};
use ltry_vm::value::*;

/// Set in a nullary constructor, and clear in a pointer.
pub(super) const IMMEDIATE_BIT: u64 = 0b100;

/// A larger type is taken to have constructors of every form, so that no `Unpack` walks them all.
const SIBLINGS_COUNTED: u32 = 32;

/// The offset of a field from a pointer with this tag. The header is field -1.
pub(super) fn field(tag: u64, index: isize) -> i32 {
    ((index + 1) * WORD as isize) as i32 - tag as i32
}

impl Translator<'_> {
    /// Not zero unless the value has the tag.
    pub fn lacks_tag(&mut self, value: Value, tag: u64) -> Value {
        let untagged = self.plus(value, -(tag as i64));
        self.masked(untagged, TAG_MASK)
    }

    pub fn has_tag(&mut self, value: Value, tag: u64) -> Value {
        let lacks = self.lacks_tag(value, tag);
        self.test(IntCC::Equal, lacks, 0)
    }

    pub fn is_pointer(&mut self, value: Value) -> Value {
        let tag = self.masked(value, POINTER_MASK);
        self.test(IntCC::Equal, tag, OBJECT_TAG)
    }

    pub fn low_byte_is(&mut self, condition: IntCC, word: Value, byte: u8) -> Value {
        let low = self.builder.ins().ireduce(I8, word);
        self.test(condition, low, byte.into())
    }

    /// Whether the low half of a header tells all functions and constructors apart.
    pub fn ids_are_short(&self) -> bool {
        self.target.image.executable.extent() <= 1 << (u32::BITS - Header::ID_SHIFT)
    }

    pub fn header_id(&mut self, header: Value) -> Value {
        if self.ids_are_short() {
            let (low, bits) =
                (self.builder.ins().ireduce(I32, header), self.constant(Header::ID_SHIFT.into()));
            let id = self.builder.ins().ushr(low, bits);
            return self.builder.ins().uextend(I64, id);
        }
        let id = self.shifted_right(header, Header::ID_SHIFT);
        self.masked(id, Header::ID_MASK)
    }

    /// Whether machine code makes the objects by itself.
    pub fn is_small_allocation(&self, instr: &Instr) -> bool {
        let allocations = self.target.image.allocations(instr);
        allocations.iter().map(|allocation| allocation.words()).sum::<usize>() <= SLACK_WORDS
            && allocations.iter().all(|allocation| allocation.field_count() < Header::LARGE)
    }

    pub fn allocate(&mut self, instr: &Instr) {
        if !self.is_small_allocation(instr) {
            return self.step();
        }
        let allocations = self.target.image.allocations(instr);
        let words: usize = allocations.iter().map(|allocation| allocation.words()).sum();
        let hp = self.state.pending_hp.take();
        let hp = hp.unwrap_or_else(|| self.builder.ins().get_pinned_reg(I64));
        if words > self.state.heap_room {
            self.state.has_allocated = true;
            let limit = self.get(register!(heap_limit));
            let is_full = self.builder.ins().icmp(IntCC::UnsignedGreaterThan, hp, limit);
            self.bail_if(is_full);
            // In a profile every allocation must be able to meet the limit, and so be sampled.
            self.state.heap_room = if self.target.centres.is_empty() { SLACK_WORDS } else { words };
        }
        self.state.heap_room -= words;
        let (mut offset, mut objects) = (0, Vec::new());
        for allocation in &allocations {
            objects
                .push((offset, self.plus(hp, i64::from(offset) + allocation.header.tag() as i64)));
            offset += (allocation.words() * WORD) as i32;
        }
        let name_objects = |this: &mut Self| {
            allocations
                .iter()
                .zip(&objects)
                .for_each(|(allocation, &(_, object))| this.write(Dst(allocation.dst), object))
        };
        let is_group = matches!(instr, Instr::Recursive { .. });
        if is_group {
            name_objects(self);
        }
        for (allocation, &(start, _)) in allocations.iter().zip(&objects) {
            let header = self.constant(allocation.header.bits() as i64);
            self.store(header, hp, start);
            for index in 0..allocation.field_count() {
                let value = match allocation.fields.get(index) {
                    Some(&reg) => self.read(reg),
                    None => self.constant(0),
                };
                self.store(value, hp, start + field(0, index as isize));
            }
        }
        if !is_group {
            name_objects(self);
        }
        let top = self.plus(hp, offset.into());
        if self.is_before_allocation() {
            self.state.pending_hp = Some(top);
        } else {
            self.builder.ins().set_pinned_reg(top);
        }
    }

    /// Whether the next instruction is an allocation that nothing can come before, not even a look
    /// at the heap limit.
    fn is_before_allocation(&self) -> bool {
        let (image, next) = (self.target.image, self.pc.next());
        let instr = self.instr_at(next);
        let words: usize = image.allocations(instr).iter().map(|it| it.words()).sum();
        let visits = |pc| self.plan.hints.counts(pc).visits;
        let mut tags_float = false;
        instr.reads(|reg| tags_float |= self.state.bare().contains(reg));
        (1..=self.state.heap_room).contains(&words)
            && !tags_float
            && self.is_small_allocation(instr)
            && !self.arrivals.contains_key(&(self.current, self.next_label()))
            && (visits(next) > 0 || visits(self.pc) == 0)
    }

    fn spread(&mut self, object: Value, tag: u64, destinations: &[Option<Dst>]) {
        for (index, dst) in (0..).zip(destinations) {
            if let Some(dst) = *dst {
                let value = self.load(object, field(tag, index));
                self.write(dst, value);
            }
        }
    }

    pub fn enter(&mut self, this: Reg, captures: &[Option<Dst>]) {
        let (object, function) = (self.read(this), self.body().function);
        let tag = if let Kind::Thunk { .. } = function.kind { THUNK_TAG } else { OBJECT_TAG };
        self.spread(object, tag, captures);
        if function.is_shared_thunk() {
            let running = self.target.image.entered_kind(function);
            let running = self.builder.ins().iconst(I8, i64::from(running));
            self.store(running, object, field(tag, -1));
        }
    }

    pub fn unpack(
        &mut self,
        constructor: ConId,
        src: Reg,
        fields: &[Option<Dst>],
        otherwise: Option<Label>,
    ) {
        let object = self.read(src);
        let constructors = &self.target.image.executable.module().terms.constructors;
        let (first, siblings) =
            (constructors[constructor].first.0, constructors[constructor].siblings);
        // Of a well-typed value, only the constructors of its own type need to be told apart.
        let has_fields = |&id: &u32| !constructors[ConId(id)].fields.is_empty();
        let with_fields = (siblings <= SIBLINGS_COUNTED)
            .then(|| (first..first + siblings).filter(has_fields).count());
        if self.is_checked() {
            let is_other = self.lacks_tag(object, OBJECT_TAG);
            self.fail_if(is_other, otherwise);
        } else if otherwise.is_some() && with_fields != Some(siblings as usize) {
            let is_nullary = self.masked(object, IMMEDIATE_BIT);
            self.fail_if(is_nullary, otherwise);
        }
        if self.is_checked() || otherwise.is_some() && with_fields != Some(1) {
            let header = self.load_as(I32, object, field(OBJECT_TAG, -1));
            let is_other =
                self.test(IntCC::NotEqual, header, Header::data(constructor, fields.len()).bits());
            self.fail_if(is_other, otherwise);
        }
        self.spread(object, OBJECT_TAG, fields);
    }

    pub fn classify(&mut self, class: Class, src: Reg, target: Label) {
        let value = self.read(src);
        match class {
            Class::Int if self.state.ints.contains(src) => {}
            Class::Int => {
                let tag = self.masked(value, 1);
                self.jump_if(tag, target);
                self.state.ints.insert(src);
            }
            Class::Strict => {
                if self.is_checked() {
                    let is_no_object = self.lacks_tag(value, OBJECT_TAG);
                    self.jump_if(is_no_object, target);
                }
                let header = self.load(value, field(OBJECT_TAG, -1));
                let mark = self.masked(header, Header::STRICT);
                let is_lazy = self.test(IntCC::Equal, mark, 0);
                self.jump_if(is_lazy, target);
            }
            Class::Small => {
                let is_no_object = self.lacks_tag(value, OBJECT_TAG);
                self.jump_if(is_no_object, self.next_label());
                let header = self.load(value, field(OBJECT_TAG, -1));
                let shape = self.masked(header, Header::SHORT_MASK);
                let is_other = self.test(IntCC::NotEqual, shape, ObjectKind::String as u64);
                self.jump_if(is_other, target);
            }
            Class::Function => self.jump_unless_kind(value, ObjectKind::Closure, target),
            Class::Waiting => self.jump_unless_kind(value, ObjectKind::Residual, target),
            Class::Open => {
                let is_variable =
                    self.low_byte_is(IntCC::Equal, value, Immediate::FreeVariable as u8);
                self.jump_if(is_variable, self.next_label());
                self.jump_unless_kind(value, ObjectKind::Residual, target);
            }
        }
    }

    fn jump_unless_kind(&mut self, value: Value, kind: ObjectKind, target: Label) {
        let is_no_object = self.lacks_tag(value, OBJECT_TAG);
        self.jump_if(is_no_object, target);
        let header = self.load(value, field(OBJECT_TAG, -1));
        let is_other = self.lacks_kind(header, kind);
        self.jump_if(is_other, target);
    }

    pub fn bail_unless_kind(&mut self, value: Value, kind: ObjectKind) {
        let is_no_object = self.lacks_tag(value, OBJECT_TAG);
        self.bail_if(is_no_object);
        let header = self.load(value, field(OBJECT_TAG, -1));
        let is_other = self.lacks_kind(header, kind);
        self.bail_if(is_other);
    }

    pub fn lacks_kind(&mut self, header: Value, kind: ObjectKind) -> Value {
        let found = self.masked(header, kind.mask().into());
        self.test(IntCC::NotEqual, found, kind as u64)
    }

    /// It takes no load, and is wrong only of some young objects in a nursery that has been enlarged.
    fn may_be_old(&mut self, object: Value) -> Value {
        let hp = self.builder.ins().get_pinned_reg(I64);
        let distance = self.builder.ins().isub(hp, object);
        self.test(IntCC::UnsignedGreaterThan, distance, YOUNG_REACH as u64)
    }

    pub fn is_old(&mut self, object: Value) -> Value {
        let (start, bytes) =
            (self.get(register!(nursery_start)), self.get(register!(nursery_bytes)));
        let offset = self.builder.ins().isub(object, start);
        self.builder.ins().icmp(IntCC::UnsignedGreaterThanOrEqual, offset, bytes)
    }

    pub fn fill(&mut self, constructor: ConId, cell: Reg, src: Reg) {
        let fields =
            self.target.image.executable.module().terms.constructors[constructor].fields.len();
        self.unpack(constructor, cell, &vec![None; fields], None);
        let (cell, value) = (self.read(cell), self.read(src));
        let is_old = self.may_be_old(cell);
        self.bail_if(is_old);
        self.store(value, cell, field(OBJECT_TAG, fields as isize - 1));
    }

    pub fn finish(&mut self, thunk: Reg, src: Reg) {
        let (thunk, value) = (self.read(thunk), self.read(src));
        // A frame that is resumed from a continuation has no thunk.
        if self.is_checked() || self.target.image.executable.module().thunks_restart {
            let is_other = self.lacks_tag(thunk, THUNK_TAG);
            self.bail_if(is_other);
            let is_unevaluated = self.has_tag(value, THUNK_TAG);
            self.bail_if(is_unevaluated);
        }
        let (may_be_old, ready) = (self.may_be_old(thunk), self.builder.create_block());
        self.rarely(may_be_old, |this| {
            let is_old = this.is_old(thunk);
            let is_young = this.test(IntCC::Equal, is_old, 0);
            this.branch(is_young, ready);
            let (top, end) =
                (this.get(register!(remembered_top)), this.get(register!(remembered_end)));
            let is_full = this.builder.ins().icmp(IntCC::Equal, top, end);
            this.bail_if(is_full);
            this.store(thunk, top, 0);
            let top = this.plus(top, WORD as i64);
            this.set(register!(remembered_top), top);
            this.builder.ins().jump(ready, &[]);
        });
        self.builder.ins().jump(ready, &[]);
        self.enter_block(ready);
        let header = self.constant(Header::INDIRECTION.bits() as i64);
        self.store(header, thunk, field(THUNK_TAG, -1));
        self.store(value, thunk, field(THUNK_TAG, 0));
        self.give_back(value);
    }
}
