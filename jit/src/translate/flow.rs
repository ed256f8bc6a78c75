//! Jumps, the joins of paths, and the branches to rare cases.

use super::Translator;
use cranelift_codegen::ir::{Block, InstBuilder, Value};
use ltry_vm::bytecode::Label;
use ltry_vm::machine::Exit;

impl Translator<'_> {
    /// Joins the paths to an instruction, if there are any.
    pub fn arrive(&mut self, label: Label, falls_in: bool) -> bool {
        if !self.arrivals.contains_key(&(self.current, label)) {
            return falls_in;
        }
        if falls_in {
            self.jump(label);
        }
        let mut arrivals = self.arrivals.remove(&(self.current, label)).unwrap_or_default();
        if arrivals.len() == 1
            && let Some((block, state)) = arrivals.pop()
        {
            self.state = state;
            self.enter_block(block);
            return true;
        }
        let (live, meeting) = (self.site().live, self.builder.create_block());
        let joined = arrivals[1..]
            .iter()
            .fold(arrivals[0].1.clone(), |joined, (_, state)| joined.join(state, live));
        for (block, state) in arrivals {
            self.state = state;
            self.enter_block(block);
            joined.in_variable.iter().for_each(|reg| self.fetch(reg));
            self.builder.ins().jump(meeting, &[]);
        }
        self.state = joined;
        self.enter_block(meeting);
        true
    }

    pub fn enter_block(&mut self, block: Block) {
        if self.state.is_cold {
            self.builder.set_cold_block(block);
        }
        self.builder.seal_block(block);
        self.builder.switch_to_block(block);
    }

    /// A block that goes on at a label, in the current state.
    pub fn edge(&mut self, label: Label) -> Block {
        let (block, (label, evidence)) =
            (self.builder.create_block(), self.past_known_tests(label));
        let mut state = self.state.clone();
        state.evidence = evidence;
        self.arrivals.entry((self.current, label)).or_default().push((block, state));
        block
    }

    pub fn jump(&mut self, label: Label) {
        let edge = self.edge(label);
        self.builder.ins().jump(edge, &[]);
    }

    /// Goes to a block if the condition is not zero, and otherwise on.
    pub fn branch(&mut self, condition: Value, taken: Block) {
        let next = self.builder.create_block();
        self.builder.ins().brif(condition, taken, &[], next, &[]);
        self.enter_block(next);
    }

    pub fn jump_if(&mut self, condition: Value, label: Label) {
        let edge = self.edge(label);
        self.branch(condition, edge);
    }

    pub fn rare_edge(&mut self, label: Label) -> Block {
        let was_cold = std::mem::replace(&mut self.state.is_cold, true);
        let edge = self.edge(label);
        self.state.is_cold = was_cold;
        edge
    }

    pub fn rarely_jump_if(&mut self, condition: Value, label: Label) {
        let edge = self.rare_edge(label);
        self.branch(condition, edge);
    }

    /// Ends the path with a few instructions of its own if the condition is not zero.
    pub fn rarely(&mut self, condition: Value, rare: impl FnOnce(&mut Self)) {
        let (cold, next, state) =
            (self.builder.create_block(), self.builder.create_block(), self.state.clone());
        self.state.is_cold = true;
        self.builder.ins().brif(condition, cold, &[], next, &[]);
        self.enter_block(cold);
        rare(self);
        self.state = state;
        self.enter_block(next);
    }

    /// Leaves the instruction to the interpreter if the condition is not zero.
    pub fn bail_if(&mut self, condition: Value) {
        self.rarely(condition, |this| this.hand_over(Exit::Step));
    }

    /// The same for two conditions, which share the way out. The second is tested only if the first is zero.
    pub fn bail_if_either(
        &mut self,
        first: Value,
        second: impl FnOnce(&mut Self) -> Option<Value>,
    ) {
        let (cold, before) = (self.builder.create_block(), self.state.clone());
        self.branch(first, cold);
        second(self).into_iter().for_each(|condition| self.branch(condition, cold));
        let next = self.builder.create_block();
        self.builder.ins().jump(next, &[]);
        let after = std::mem::replace(&mut self.state, before);
        self.state.is_cold = true;
        self.enter_block(cold);
        self.hand_over(Exit::Step);
        self.state = after;
        self.enter_block(next);
    }

    pub fn fail_if(&mut self, condition: Value, otherwise: Option<Label>) {
        match otherwise {
            Some(label) => self.jump_if(condition, label),
            None => self.bail_if(condition),
        }
    }
}
