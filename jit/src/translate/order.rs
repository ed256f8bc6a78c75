//! Structural comparison. Most are decided by a character, a constructor, a first number or the start
//! of a string, and most results are only tested, so that the code can go straight to where that leads.

use super::Translator;
use super::arithmetic::{ZeroTest, signed};
use super::objects::field;
use super::state::Bounds;
use crate::hints::Style;
use cranelift_codegen::ir::condcodes::{FloatCC, IntCC};
use cranelift_codegen::ir::types::{I32, I64};
use cranelift_codegen::ir::{Block, BlockArg, InstBuilder, Value};
use ltry_vm::bytecode::{Dst, Reg};
use ltry_vm::heap::{Comparands, Decider, Deciders};
use ltry_vm::machine::Exit;
use ltry_vm::value::{FLOAT_TAG, Header, OBJECT_TAG, ObjectKind, WORD};
use std::cmp::Ordering;

/// Where a comparison goes on.
#[derive(Clone, Copy)]
struct Sequel {
    /// Takes the order as a number.
    done: Block,
    test: Option<ZeroTest>,
    /// Calls the run-time system.
    undecided: Block,
}

/// One comparison.
#[derive(Clone, Copy)]
struct Task {
    pair: [Value; 2],
    known: Comparands,
    /// Any other case goes to [`Sequel::undecided`].
    expected: Deciders,
    sequel: Sequel,
}

impl Task {
    /// Any other first field need not be equal to itself.
    fn looks_at_second_field(self) -> bool {
        self.known == Comparands::Plain && self.expected.has(Decider::SecondField)
    }
}

#[derive(Clone, Copy)]
enum Words {
    Signed,
    Unsigned,
}

impl Translator<'_> {
    pub fn order(&mut self, dst: Dst, left: Reg, right: Reg, known: Comparands) {
        let (pair, expected) =
            ([self.read(left), self.read(right)], self.plan.hints.deciders(self.pc));
        let [done, undecided] = std::array::from_fn(|_| self.builder.create_block());
        let result = self.builder.append_block_param(done, I64);
        let sequel = Sequel { done, test: self.only_test_of(dst), undecided };
        let task = Task { pair, known, expected, sequel };
        if self.plan.hints.style == Style::Baseline {
            self.builder.ins().jump(undecided, &[]);
        } else {
            self.order_by_words(task);
        }
        if self.is_all_inline(task) {
            let before = self.state.clone();
            self.state.is_cold = true;
            self.enter_block(undecided);
            self.hand_over(Exit::Surprise);
            self.state = before;
            if sequel.test.is_some() {
                return self.state.has_ended = true;
            }
        } else {
            self.enter_block(undecided);
            let call = self.call_native(known.comparison() as usize, &pair, &[I64]);
            let order = self.builder.inst_results(call)[0];
            let is_undecided = self.masked(order, 1);
            self.step_if_declined(is_undecided);
            self.builder.ins().jump(done, &[BlockArg::from(order)]);
        }
        self.enter_block(done);
        self.write_known(dst, result, Bounds { low: -2, high: 2 }, true);
    }

    /// Only such values have one form each, and fields that are ordered as words if they are no objects.
    fn is_plain(&self, task: Task) -> bool {
        task.known == Comparands::Plain && !self.is_checked()
    }

    fn forms_decide(&self, task: Task) -> bool {
        self.is_plain(task) && task.sequel.test.is_some_and(ZeroTest::is_equality)
    }

    /// Whether the code settles by itself every comparison that is expected.
    fn is_all_inline(&self, task: Task) -> bool {
        let expected = task.expected;
        if self.is_plain(task) {
            !expected.has(Decider::Anything)
                && (!expected.has(Decider::Forms) || self.forms_decide(task))
        } else {
            expected.has_only(Decider::Words) && !self.is_checked() && !self.has_floats()
        }
    }

    /// Ends the path, with the order of two values if a few words decide it. It looks only into the
    /// kinds of object that it names.
    fn order_by_words(&mut self, task: Task) {
        let (Task { pair, known, expected, sequel }, forms_decide) =
            (task, self.forms_decide(task));
        if known == Comparands::Plain && expected.has(Decider::Identity) || forms_decide {
            let is_same = self.builder.ins().icmp(IntCC::Equal, pair[0], pair[1]);
            self.conclude_if(is_same, Ordering::Equal, sequel);
        }
        let strings = expected.has(Decider::StartOfString);
        let fields = expected.has(Decider::FirstField)
            || task.looks_at_second_field()
            || forms_decide && expected.has(Decider::Forms);
        let objects =
            if fields || strings { self.builder.create_block() } else { sequel.undecided };
        // Two plain values of different forms differ, in some order.
        let if_forms_differ = |this: &mut Self, condition| match forms_decide {
            true => this.conclude_if(condition, Ordering::Less, sequel),
            false => this.branch(condition, sequel.undecided),
        };
        if forms_decide {
            let is_object = self.has_tag(pair[0], OBJECT_TAG);
            self.branch(is_object, objects);
            self.conclude(Ordering::Less, sequel);
        } else {
            self.order_immediates(task, objects);
        }
        if objects == sequel.undecided {
            return;
        }

        self.enter_block(objects);
        let is_immediate = self.lacks_tag(pair[1], OBJECT_TAG);
        if_forms_differ(self, is_immediate);
        let headers = pair.map(|object| self.load_as(I32, object, field(OBJECT_TAG, -1)));
        if fields {
            let others = if strings { self.builder.create_block() } else { sequel.undecided };
            let is_other = self.low_byte_is(IntCC::NotEqual, headers[0], ObjectKind::Data as u8);
            self.branch(is_other, others);
            let differ = self.builder.ins().icmp(IntCC::NotEqual, headers[0], headers[1]);
            if_forms_differ(self, differ);
            self.order_fields(task, headers[0]);
            if !strings {
                return;
            }
            self.enter_block(others);
        }
        self.order_strings(pair, headers, sequel);
    }

    /// Ends the path, for two objects of one constructor.
    fn order_fields(&mut self, task: Task, header: Value) {
        let Task { pair, expected, sequel, .. } = task;
        let count = match task.looks_at_second_field() {
            true => 2,
            false => usize::from(expected.has(Decider::FirstField)),
        };
        for index in 0..count {
            let fields = pair.map(|object| self.load(object, field(OBJECT_TAG, index as isize)));
            let tied = self.builder.create_block();
            self.unless_tied(fields, tied);
            if self.is_plain(task) {
                self.unless_words(fields, [sequel.undecided; 2]);
            } else {
                self.unless_numbers(fields, sequel.undecided);
            }
            self.order_as_words(fields, Words::Signed, sequel);
            self.enter_block(tied);
            if count > 1 {
                let header = self.builder.ins().uextend(I64, header);
                let length = self.masked(header, (Header::LARGE as u64) << Header::FIELDS_SHIFT);
                let is_last =
                    self.test(IntCC::Equal, length, (index as u64 + 1) << Header::FIELDS_SHIFT);
                self.conclude_if(is_last, Ordering::Equal, sequel);
            }
        }
        self.builder.ins().jump(sequel.undecided, &[]);
    }

    /// Ends the path, which goes on at `objects` if the first value is one. Immediates other than
    /// numbers are ordered as words only if they are known to be of one type.
    fn order_immediates(&mut self, Task { pair, known, sequel, .. }: Task, objects: Block) {
        if self.is_checked() {
            let is_object = self.has_tag(pair[0], OBJECT_TAG);
            self.branch(is_object, objects);
            self.unless_numbers(pair, sequel.undecided);
        } else {
            self.unless_words(pair, [objects, sequel.undecided]);
            if known != Comparands::Plain && self.has_floats() {
                self.order_if_floats(pair, sequel);
            }
        }
        self.order_as_words(pair, Words::Signed, sequel);
    }

    /// A string has its length, and then its bytes in whole words that end in zeros.
    fn order_strings(&mut self, pair: [Value; 2], headers: [Value; 2], sequel: Sequel) {
        let lengths = [0, 1].map(|side| {
            let is_other =
                self.low_byte_is(IntCC::NotEqual, headers[side], ObjectKind::String as u8);
            self.branch(is_other, sequel.undecided);
            let length = self.load(pair[side], field(OBJECT_TAG, 0));
            let is_empty = self.test(IntCC::Equal, length, 0);
            self.branch(is_empty, sequel.undecided);
            length
        });
        let tied = self.builder.create_block();
        let starts = pair.map(|string| self.load(string, field(OBJECT_TAG, 1)));
        self.unless_tied(starts, tied);
        if sequel.test.is_some_and(ZeroTest::is_equality) {
            self.conclude(Ordering::Less, sequel);
        } else {
            let starts = starts.map(|bytes| self.builder.ins().bswap(bytes));
            self.order_as_words(starts, Words::Unsigned, sequel);
        }

        // If one has no more than that word, it is the start of the other.
        self.enter_block(tied);
        let is_long = self.test(IntCC::UnsignedGreaterThan, lengths[0], 2 * WORD as u64);
        self.branch(is_long, sequel.undecided);
        self.order_as_words(lengths, Words::Signed, sequel);
    }

    /// For two words. It goes on if they are no `Float`s.
    fn order_if_floats(&mut self, pair: [Value; 2], sequel: Sequel) {
        let (others, is_other) = (self.builder.create_block(), self.lacks_tag(pair[0], FLOAT_TAG));
        self.branch(is_other, others);
        let [left, right] = pair.map(|word| self.untagged_float(word));
        let is_unordered = self.builder.ins().fcmp(FloatCC::Unordered, left, right);
        self.branch(is_unordered, sequel.undecided);
        let [greater, less] = [[right, left], [left, right]]
            .map(|[a, b]| self.builder.ins().fcmp(FloatCC::LessThan, a, b));
        self.give_order(greater, less, sequel.done);
        self.enter_block(others);
    }

    /// Goes to the block of the first value that is an object, if one is.
    fn unless_words(&mut self, pair: [Value; 2], blocks: [Block; 2]) {
        for (value, block) in pair.into_iter().zip(blocks) {
            let is_object = self.has_tag(value, OBJECT_TAG);
            self.branch(is_object, block);
        }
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

    fn order_as_words(&mut self, [left, right]: [Value; 2], words: Words, sequel: Sequel) {
        let as_words = |condition: IntCC| match words {
            Words::Signed => condition,
            Words::Unsigned => condition.unsigned(),
        };
        if let Some(ZeroTest { comparison, holds, fails }) = sequel.test {
            let outcome = self.builder.ins().icmp(as_words(signed(comparison)), left, right);
            self.jump_if(outcome, holds);
            return self.jump(fails);
        }
        let [greater, less] = [[right, left], [left, right]]
            .map(|[a, b]| self.builder.ins().icmp(as_words(IntCC::SignedLessThan), a, b));
        self.give_order(greater, less, sequel.done);
    }

    fn give_order(&mut self, greater: Value, less: Value, done: Block) {
        let sign = self.builder.ins().isub(greater, less);
        let sign = self.builder.ins().sextend(I64, sign);
        let order = self.shifted_left(sign, 1);
        self.builder.ins().jump(done, &[BlockArg::from(order)]);
    }

    /// Ends the path with an order that is known.
    fn conclude(&mut self, order: Ordering, sequel: Sequel) {
        match sequel.test {
            Some(test) => {
                self.jump(if test.comparison.holds(order) { test.holds } else { test.fails })
            }
            None => {
                let order = self.constant(2 * order as i64);
                self.builder.ins().jump(sequel.done, &[BlockArg::from(order)]);
            }
        }
    }

    fn conclude_if(&mut self, condition: Value, order: Ordering, sequel: Sequel) {
        let [decided, next] = std::array::from_fn(|_| self.builder.create_block());
        self.builder.ins().brif(condition, decided, &[], next, &[]);
        self.enter_block(decided);
        self.conclude(order, sequel);
        self.enter_block(next);
    }
}
