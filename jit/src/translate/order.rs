//! Structural comparison. Most are decided by a character, a bare constructor, a first number
//! or the start of a string.

use super::Translator;
use super::objects::field;
use super::state::Bounds;
use crate::hints::Style;
use cranelift_codegen::ir::condcodes::{FloatCC, IntCC};
use cranelift_codegen::ir::types::{I32, I64};
use cranelift_codegen::ir::{Block, BlockArg, InstBuilder, Value};
use ltry_vm::bytecode::{Dst, Reg};
use ltry_vm::heap::Comparands;
use ltry_vm::value::{FLOAT_TAG, OBJECT_TAG, ObjectKind};

impl Translator<'_> {
    pub fn order(&mut self, dst: Dst, left: Reg, right: Reg, known: Comparands) {
        let (pair, done) = ([self.read(left), self.read(right)], self.builder.create_block());
        let result = self.builder.append_block_param(done, I64);
        if known == Comparands::Plain {
            let (differ, equal) = (self.builder.create_block(), self.constant(0));
            let is_same = self.builder.ins().icmp(IntCC::Equal, pair[0], pair[1]);
            self.builder.ins().brif(is_same, done, &[BlockArg::from(equal)], differ, &[]);
            self.enter_block(differ);
        }
        if self.plan.hints.style != Style::Baseline {
            self.order_by_words(pair, known, done);
        }
        let call = self.call_native(known.comparison() as usize, &pair, &[I64]);
        let order = self.builder.inst_results(call)[0];
        let is_undecided = self.masked(order, 1);
        self.step_if(is_undecided);
        self.builder.ins().jump(done, &[BlockArg::from(order)]);
        self.enter_block(done);
        self.write_known(dst, result, Bounds { low: -2, high: 2 }, true);
    }

    /// Goes to `done` with the order of two values if two words decide it. It looks only into the
    /// kinds of object that it names, and takes no two pointers to be equal. Immediates other than
    /// numbers are ordered as words only if they are known to be of one type.
    fn order_by_words(&mut self, pair: [Value; 2], known: Comparands, done: Block) {
        let [objects, others, undecided] = std::array::from_fn(|_| self.builder.create_block());
        if self.is_checked() {
            let is_object = self.has_tag(pair[0], OBJECT_TAG);
            self.branch(is_object, objects);
            self.unless_numbers(pair, undecided);
        } else {
            let is_object = pair.map(|value| self.is_pointer(value));
            self.branch(is_object[0], objects);
            self.branch(is_object[1], undecided);
            if known != Comparands::Plain && self.target.image.executable.module().has_floats {
                self.order_if_floats(pair, undecided, done);
            }
        }
        self.order_as_words(pair, IntCC::SignedLessThan, done);

        self.enter_block(objects);
        let is_immediate = self.lacks_tag(pair[1], OBJECT_TAG);
        self.branch(is_immediate, undecided);
        let headers = pair.map(|object| self.load_as(I32, object, field(OBJECT_TAG, -1)));
        let is_other = self.low_byte_is(IntCC::NotEqual, headers[0], ObjectKind::Data as u8);
        self.branch(is_other, others);
        let differ = self.builder.ins().icmp(IntCC::NotEqual, headers[0], headers[1]);
        self.branch(differ, undecided);
        let firsts = pair.map(|object| self.load(object, field(OBJECT_TAG, 0)));
        self.unless_numbers(firsts, undecided);
        self.unless_tied(firsts, undecided);
        self.order_as_words(firsts, IntCC::SignedLessThan, done);

        self.enter_block(others);
        for (string, header) in pair.into_iter().zip(headers) {
            let is_other = self.low_byte_is(IntCC::NotEqual, header, ObjectKind::String as u8);
            self.branch(is_other, undecided);
            let length = self.load(string, field(OBJECT_TAG, 0));
            let is_empty = self.test(IntCC::Equal, length, 0);
            self.branch(is_empty, undecided);
        }
        let starts = pair.map(|string| {
            let bytes = self.load(string, field(OBJECT_TAG, 1));
            self.builder.ins().bswap(bytes)
        });
        self.unless_tied(starts, undecided);
        self.order_as_words(starts, IntCC::UnsignedLessThan, done);

        self.enter_block(undecided);
    }

    /// For two words. It goes on if they are no `Float`s.
    fn order_if_floats(&mut self, pair: [Value; 2], undecided: Block, done: Block) {
        let (others, is_other) = (self.builder.create_block(), self.lacks_tag(pair[0], FLOAT_TAG));
        self.branch(is_other, others);
        let [left, right] = pair.map(|word| self.untagged_float(word));
        let is_unordered = self.builder.ins().fcmp(FloatCC::Unordered, left, right);
        self.branch(is_unordered, undecided);
        let [greater, less] = [[right, left], [left, right]]
            .map(|[a, b]| self.builder.ins().fcmp(FloatCC::LessThan, a, b));
        self.conclude_order(greater, less, done);
        self.enter_block(others);
    }

    fn unless_numbers(&mut self, [left, right]: [Value; 2], otherwise: Block) {
        let tags = self.builder.ins().bor(left, right);
        let is_other = self.masked(tags, 1);
        self.branch(is_other, otherwise);
    }

    fn unless_tied(&mut self, [left, right]: [Value; 2], tied: Block) {
        let is_tie = self.builder.ins().icmp(IntCC::Equal, left, right);
        self.branch(is_tie, tied);
    }

    fn order_as_words(&mut self, [left, right]: [Value; 2], is_less: IntCC, done: Block) {
        let [greater, less] =
            [[right, left], [left, right]].map(|[a, b]| self.builder.ins().icmp(is_less, a, b));
        self.conclude_order(greater, less, done);
    }

    fn conclude_order(&mut self, greater: Value, less: Value, done: Block) {
        let sign = self.builder.ins().isub(greater, less);
        let sign = self.builder.ins().sextend(I64, sign);
        let order = self.shifted_left(sign, 1);
        self.builder.ins().jump(done, &[BlockArg::from(order)]);
    }
}
