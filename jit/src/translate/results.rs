//! Results that their callers only take apart.
//!
//! An inlined callee hands over the fields in variables. So does any other in trusted code, where each
//! `Receive` directly follows the call of a function that returns as many fields.

use super::Translator;
use super::frame::{register, slot};
use crate::gate::REGISTER_RESULTS;
use crate::inlining::{Body, Call, Plan};
use cranelift_codegen::ir::{InstBuilder, Value};
use ltry_vm::bytecode::{ConId, Dst, Instr, Label, Reg, Trust};

/// The instruction of a caller that takes the fields of a result, and where each goes.
struct Receiver {
    label: Label,
    destinations: Vec<Option<Dst>>,
}

/// How many fields after the first travel in machine registers.
pub(super) struct ResultShape {
    /// From the fragment to its caller.
    pub returned: usize,
    /// At most, from any callee. It is no fewer.
    pub received: usize,
}

impl ResultShape {
    pub fn of(plan: &Plan, trust: Trust) -> ResultShape {
        let mut shape = ResultShape { returned: 0, received: 0 };
        for Body { code, waiting, .. } in plan.bodies().iter().filter(|_| trust != Trust::Checked) {
            for instr in code.iter() {
                let (count, leaves) = match instr {
                    Instr::ReturnFields { others, .. } => (others.len(), waiting.is_none()),
                    Instr::Receive { fields } => (fields.len(), false),
                    _ => continue,
                };
                shape.received = shape.received.max(count.min(REGISTER_RESULTS));
                shape.returned = if leaves { count.min(REGISTER_RESULTS) } else { shape.returned };
            }
        }
        shape
    }
}

fn result(index: u32) -> i32 {
    register!(results) + slot(Reg(index))
}

impl Translator<'_> {
    pub fn return_fields(&mut self, first: Reg, others: &[Reg]) {
        if let Some(call) = self.body().waiting
            && let Some(receiver) = self.in_caller(call, |this| this.next_receive(others.len()))
        {
            return self.hand_to(call, receiver, &[&[first], others].concat());
        }
        for (index, &field) in (0..).zip(others) {
            let field = self.read(field);
            match self.result_variables.get(index as usize) {
                Some(&variable) => self.builder.def_var(variable, field),
                None => self.set(result(index), field),
            }
        }
        self.return_register(first);
    }

    pub fn receive(&mut self, fields: &[Option<Dst>]) {
        for (index, dst) in (0..).zip(fields).filter_map(|(index, &dst)| Some((index, dst?))) {
            let field = match self.result_variables.get(index as usize) {
                Some(&variable) => self.builder.use_var(variable),
                None => self.get(result(index)),
            };
            self.write(dst, field);
        }
    }

    /// Before a native return: stores the fields that are in variables, and gives them.
    pub fn publish_fields(&mut self) -> Vec<Value> {
        let count = self.returned_fields;
        let publish = |index: usize| {
            let field = self.builder.use_var(self.result_variables[index]);
            self.set(result(index as u32), field);
            field
        };
        (0..count).map(publish).collect()
    }

    /// At a resume point: loads the fields that belong in variables.
    pub fn fetch_fields(&mut self) {
        for index in 0..self.result_variables.len() {
            let field = self.get(result(index as u32));
            self.builder.def_var(self.result_variables[index], field);
        }
    }

    /// If an inlined callee makes an object only to return it, and its caller only matches that, this
    /// ends the path without making it. It answers whether it has.
    pub fn hand_to_match(&mut self, Dst(made): Dst, constructor: ConId, fields: &[Reg]) -> bool {
        if *self.instr_at(self.pc.next()) == (Instr::Return { src: made })
            && let Some(call) = self.body().waiting
            && let Some(receiver) = self.in_caller(call, |this| this.only_match(constructor))
        {
            if let Some(hp) = self.state.pending_hp.take() {
                self.builder.ins().set_pinned_reg(hp);
            }
            self.hand_to(call, receiver, fields);
            return true;
        }
        false
    }

    /// Ends the path, which goes on after the receiver.
    fn hand_to(&mut self, call: Call, Receiver { label, destinations }: Receiver, fields: &[Reg]) {
        let taken =
            destinations.into_iter().zip(fields).filter_map(|(dst, &reg)| Some((dst?, reg)));
        let contents: Vec<_> = taken.map(|(dst, reg)| (dst, self.content(reg))).collect();
        self.in_caller(call, |this| {
            contents.into_iter().for_each(|(dst, content)| this.put(dst, content));
            this.state.evidence = this.plan.hints.counts(this.pc_of(label)).visits;
            this.jump(Label(label.0 + 1));
        });
    }

    /// The `Receive` that follows the current call, if it takes so many fields.
    fn next_receive(&self, count: usize) -> Option<Receiver> {
        let Instr::Receive { fields } = self.instr_at(self.pc.next()) else { return None };
        let destinations = [&[Some(self.destination())], &fields[..]].concat();
        (fields.len() == count).then_some(Receiver { label: self.next_label(), destinations })
    }

    /// The `Unpack` that a result of the current call with this constructor reaches, if nothing
    /// else reads the result.
    fn only_match(&self, made_by: ConId) -> Option<Receiver> {
        let (Dst(result), mut label) = (self.destination(), self.next_label());
        loop {
            let Instr::Unpack { constructor, src, ref fields, otherwise } =
                self.body().code[label.0 as usize]
            else {
                return None;
            };
            if src != result {
                return None;
            }
            if constructor == made_by {
                let is_dead = fields.contains(&Some(Dst(result)))
                    || !self.site_at(self.pc_of(label).next()).live.contains(result);
                return is_dead.then(|| Receiver { label, destinations: fields.to_vec() });
            }
            label = otherwise?;
        }
    }
}
