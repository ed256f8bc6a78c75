//! The choice among many constructors: by a few comparisons, the likeliest first, or by a table.

use super::Translator;
use super::objects::{IMMEDIATE_BIT, field};
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{I32, I64};
use cranelift_codegen::ir::{BlockArg, InstBuilder, JumpTableData, Value};
use ltry_vm::bytecode::{ConId, Constant, Instr, Label, Reg};
use ltry_vm::value::*;
use std::cmp::Reverse;

/// A table takes as many instructions as so many comparisons do.
const COMPARISONS_PER_TABLE: u64 = 5;
const LONGEST_CHAIN: usize = 24;

struct Arm {
    constructor: ConId,
    fields: usize,
    label: Label,
    weight: u64,
}

impl Translator<'_> {
    pub fn switch(&mut self, src: Reg, first: ConId, targets: &[Label]) {
        match self.chain(first, targets) {
            Some(arms) => self.switch_by_chain(src, first, &arms),
            None => self.switch_by_table(src, first, targets),
        }
    }

    /// The arms in the order in which to test for them, if that is quicker than a table.
    fn chain(&self, first: ConId, targets: &[Label]) -> Option<Vec<Arm>> {
        if targets.len() > LONGEST_CHAIN {
            return None;
        }
        let executable = self.target.image.executable;
        let constructors = &executable.module().terms.constructors;
        let arm = |(constructor, &label): (ConId, &Label)| Arm {
            constructor,
            fields: constructors[constructor].fields.len(),
            label,
            weight: 1 + u64::from(self.plan.hints.counts(self.pc_of(label)).visits),
        };
        let mut arms: Vec<Arm> = (first.0..).map(ConId).zip(targets).map(arm).collect();
        // With a gap in the table, whatever follows is the default, and needs no test.
        if arms.len() < constructors[first].siblings as usize
            && let Instr::Jump { target } = *executable.instr(self.pc.next())
        {
            arms.retain(|arm| arm.label != target);
        }
        arms.sort_by_key(|arm| Reverse(arm.weight));
        let comparisons: u64 = (1..).zip(&arms).map(|(rank, arm)| rank * arm.weight).sum();
        let visits: u64 = arms.iter().map(|arm| arm.weight).sum();
        (comparisons <= COMPARISONS_PER_TABLE * visits).then_some(arms)
    }

    /// A well-typed value is of the type that has the constructor `sibling`, which spares a test.
    fn switch_by_chain(&mut self, src: Reg, sibling: ConId, arms: &[Arm]) {
        let constructors = &self.target.image.executable.module().terms.constructors;
        let (value, next) = (self.read(src), self.next_label());
        let is_complete =
            !self.is_checked() && arms.len() == constructors[sibling].siblings as usize;
        let (bare, full): (Vec<&Arm>, Vec<&Arm>) = arms.iter().partition(|arm| arm.fields == 0);
        let choose = |this: &mut Self, key, arms: &[&Arm], word: &dyn Fn(&Arm) -> u64| {
            let (tested, last) = match arms {
                [tested @ .., last] if is_complete => (tested, last.label),
                _ => (arms, next),
            };
            for arm in tested {
                let is_this = this.test(IntCC::Equal, key, word(arm));
                this.jump_if(is_this, arm.label);
            }
            this.jump(last);
        };
        let immediate = (!is_complete || !bare.is_empty()).then(|| self.builder.create_block());
        if let Some(immediate) = immediate {
            let is_bare = self.is_no_object(value);
            self.branch(is_bare, immediate);
        }
        let header = self.load_as(I32, value, field(OBJECT_TAG, -1));
        choose(self, header, &full, &|arm| Header::data(arm.constructor, arm.fields).bits());
        if let Some(immediate) = immediate {
            self.enter_block(immediate);
            let image = self.target.image;
            choose(self, value, &bare, &|arm| {
                image.constant(Constant::Nullary(arm.constructor)).bits()
            });
        }
        self.state.has_ended = true;
    }

    fn is_no_object(&mut self, value: Value) -> Value {
        if self.is_checked() {
            self.lacks_tag(value, OBJECT_TAG)
        } else {
            self.masked(value, IMMEDIATE_BIT)
        }
    }

    fn switch_by_table(&mut self, src: Reg, first: ConId, targets: &[Label]) {
        let value = self.read(src);
        let next = self.next_label();
        let (nullary, dispatch) = (self.builder.create_block(), self.builder.create_block());
        let constructor = self.builder.append_block_param(dispatch, I64);
        let is_no_object = self.is_no_object(value);
        self.branch(is_no_object, nullary);
        let header = self.load(value, field(OBJECT_TAG, -1));
        let go = |this: &mut Self, word: Value, kind: u8, id: Value| {
            if this.is_checked() {
                let is_other = this.low_byte_is(IntCC::NotEqual, word, kind);
                this.jump_if(is_other, next);
            }
            this.builder.ins().jump(dispatch, &[BlockArg::from(id)]);
        };
        let id = self.header_id(header);
        go(self, header, ObjectKind::Data as u8, id);
        self.enter_block(nullary);
        let id = self.shifted_right(value, IMMEDIATE_SHIFT);
        go(self, value, Immediate::Nullary as u8, id);

        self.enter_block(dispatch);
        let index = self.plus(constructor, -i64::from(first.0));
        let index = self.builder.ins().ireduce(I32, index);
        let beyond = self.builder.create_block();
        let mut edges = rustc_hash::FxHashMap::default();
        let blocks: Vec<_> = targets
            .iter()
            .map(|&label| *edges.entry(label).or_insert_with(|| self.edge(label)))
            .collect();
        let calls: Vec<_> = blocks
            .iter()
            .chain([&beyond])
            .map(|&block| self.builder.func.dfg.block_call(block, &[]))
            .collect();
        let table = self
            .builder
            .create_jump_table(JumpTableData::new(calls[targets.len()], &calls[..targets.len()]));
        self.builder.ins().br_table(index, table);
        self.enter_block(beyond);
    }
}
