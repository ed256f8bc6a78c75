//! Going into an inlined callee and coming out of it, and the loops that a body may be.
//!
//! [`Plan`](crate::inlining::Plan) has chosen the calls, and says why their meaning is kept.

use super::floats::works_on_floats;
use super::{Header, Translator};
use crate::inlining::{Body, BodyId, Call, Fate};
use crate::loops::{descending_turns, parameters_given_to};
use cranelift_codegen::entity::EntityRef;
use cranelift_codegen::ir::InstBuilder;
use ltry_vm::bytecode::{Dst, Label, Reg};

impl<'a> Translator<'a> {
    pub fn body(&self) -> &'a Body<'a> {
        self.plan.body(self.current)
    }

    /// Of the current instruction, if that reaches its usual callee.
    pub fn fate(&self) -> Option<Fate> {
        self.plan.fate(Call { body: self.current, pc: self.pc })
    }

    /// Translates the current body, whose inputs are in its registers.
    pub fn begin_body(&mut self) {
        if self.body().is_loop || self.is_in_recursion() {
            self.open_loop();
        }
        if self.target.metered {
            self.pay_fuel();
        }
        self.count_baseline_run();
        self.instructions(true);
    }

    fn is_in_recursion(&self) -> bool {
        self.recursion.is_some() && self.current == BodyId::HOST
    }

    /// Only the inputs go round a loop in variables. The callers' registers wait in their frames.
    fn open_loop(&mut self) {
        let Body { function, base, outer, .. } = *self.body();
        let floats = (self.has_floats() && !self.is_in_recursion())
            .then(|| parameters_given_to(function, works_on_floats).shifted_up(base));
        let header = Header {
            block: self.builder.create_block(),
            inputs: self.site().live.without(outer),
            floats: floats.unwrap_or_default(),
            descending: if self.is_checked() { Vec::new() } else { descending_turns(function) },
        };
        let (block, inputs, floats) = (header.block, header.inputs, header.floats);
        self.headers.insert(self.current, header);
        self.spill(outer);
        self.go_round();
        self.builder.switch_to_block(block);
        if self.state.is_cold {
            self.builder.set_cold_block(block);
        }
        // An interrupt lowers the stack limit from another thread. Without this barrier, a loop that
        // stores nothing would go by the limit that was read before it.
        self.builder.ins().sequence_point();
        self.state = self.state.at_header(outer, inputs, floats);
    }

    /// Jumps to the start of the current body.
    fn go_round(&mut self) {
        let Header { block, inputs, floats, .. } = self.headers[&self.current];
        inputs.without(floats).iter().for_each(|reg| self.fetch(reg));
        floats.iter().for_each(|reg| _ = self.read_float(reg));
        self.builder.ins().jump(block, &[]);
    }

    pub fn repeat(&mut self) {
        let Some(header) = self.headers.get(&self.current) else {
            // Only a host that is entered in the middle lacks its header.
            let params: Vec<Reg> = (0..self.body().function.params).map(Reg).collect();
            return self.call(None, self.body().id, &params);
        };
        let is_bounded = match &header.descending[..] {
            [] => self.state.has_allocated,
            descending => descending.contains(&Label(self.next_label().0 - 1)),
        };
        if !is_bounded {
            self.check_stack();
        }
        self.go_round();
    }

    /// Whether a call's arguments may be bare `Float`s. A loop would have to make values of some
    /// before its fuel is paid, and that can leave machine code.
    pub fn passes_bare(&self) -> bool {
        matches!(self.fate(), Some(Fate::Inlined(callee)) if !self.plan.body(callee).is_loop)
    }

    /// Ends the path. The result, if one is waited for, arrives at the next instruction.
    pub fn follow(&mut self, fate: Fate, inputs: &[Reg]) {
        let callee = fate.callee();
        let (caller, was_cold) = ((self.current, self.pc), self.state.is_cold);
        let Body { id, base, outer, is_loop, function, .. } = *self.plan.body(callee);
        if is_loop {
            self.check_stack();
        }
        // The driver can make values of the bare `Float`s of the topmost frame alone.
        let kept = self.site().kept;
        kept.intersection(self.state.bare()).iter().for_each(|reg| self.tag_float(reg));
        self.pass(&inputs[..function.inputs() as usize], base);
        self.state.floats = self.state.floats.without(outer);
        outer.without(kept).iter().for_each(|link| self.state.forget(link));

        (self.current, self.pc) = (callee, self.target.image.executable.start(id));
        self.state.evidence = 0;
        let first_new_block = self.builder.func.dfg.num_blocks();
        match fate {
            Fate::Inlined(_) => self.begin_body(),
            Fate::Restarts(_) => self.go_round(),
        }
        (self.current, self.pc) = caller;

        // A loop seldom ends, but what follows it runs as often as the call does.
        let in_caller = self.arrivals.iter_mut().filter(|((body, _), _)| *body == caller.0);
        let returns = in_caller
            .flat_map(|(_, all)| all)
            .filter(|(block, _)| block.index() >= first_new_block);
        let returns: Vec<_> = returns.collect();
        if returns.iter().all(|(_, state)| state.is_cold) {
            returns.into_iter().for_each(|(_, state)| state.is_cold = was_cold);
        }
    }

    /// Copies all the arguments at once to the registers from `base` up, with what is known of them.
    fn pass(&mut self, arguments: &[Reg], base: u32) {
        let moves = (base..).map(Reg).zip(arguments).filter(|(to, from)| to != *from);
        let contents: Vec<_> = moves.map(|(to, &from)| (to, self.content(from))).collect();
        contents.into_iter().for_each(|(to, content)| self.put(Dst(to), content));
    }

    pub fn return_register(&mut self, src: Reg) {
        match self.body().waiting {
            Some(call) => {
                let content = self.content(src);
                self.go_back(call, |this, dst| this.put(dst, content));
            }
            None => {
                let value = self.read(src);
                self.give_back(value);
            }
        }
    }

    /// Ends the path, which goes on after an inlined call with the result that `write` gives it.
    pub fn go_back(&mut self, call: Call, write: impl FnOnce(&mut Self, Dst)) {
        self.in_caller(call, |this| {
            write(this, this.destination());
            this.state.evidence = 0;
            this.jump(this.next_label());
        })
    }

    /// Does some work with an inlined call as the current instruction.
    pub fn in_caller<T>(&mut self, call: Call, work: impl FnOnce(&mut Self) -> T) -> T {
        let callee = (self.current, self.pc);
        (self.current, self.pc) = (call.body, call.pc);
        let outcome = work(self);
        (self.current, self.pc) = callee;
        outcome
    }

    /// That of the current instruction, which is a call that waits.
    pub fn destination(&self) -> Dst {
        self.instr_at(self.pc).destination().expect("a call that waits has a destination")
    }
}
