//! Makes the fused loops: the producer's, with the consumer's step in place of each `::`.

use super::consumers::{cons_arm, recurses};
use super::producers::{Onward, Producer};
use crate::tree::*;
use ltry_frontend::constructor::ConId;
use ltry_frontend::index::Id;
use ltry_frontend::unit::Mode;

pub struct Fusion<'a> {
    pub producer: &'a Producer,
    pub consumer: FunId,
    /// Of the list, among the consumer's parameters.
    pub position: usize,
    /// The id that the first of its functions will get.
    pub first: FunId,
    pub budget: BudgetId,
    pub pace: Pace,
}

/// How the steps of the two loops go together.
#[derive(Clone, Copy, PartialEq)]
pub enum Pace {
    /// The producer is total, and stops when the consumer does.
    MayStopEarly,
    /// Both are pure.
    Interleaved,
    /// The consumer's steps come early only if they succeed.
    Attempted,
}

impl Fusion<'_> {
    /// Each function of the producer with the consumer in it, and then each as one that builds nothing.
    pub fn functions(&self, program: &Program) -> impl Iterator<Item = Function> {
        let members = || self.producer.members.iter();
        let drains = members().map(|&member| self.drain(member, program));
        members().map(|&member| self.function(member, program)).chain(drains)
    }

    pub fn fused(&self, member: FunId) -> FunId {
        let position = self.producer.members.iter().position(|&it| it == member);
        FunId::from_index(self.first.index() + position.expect("it belongs to the producer"))
    }

    fn drained(&self, member: FunId) -> FunId {
        FunId::from_index(self.fused(member).index() + self.producer.members.len())
    }

    /// It does the work of the rest of a list that nobody will look at.
    fn drain(&self, member: FunId, program: &Program) -> Function {
        let mut function = program.functions[member].copy_for(self.budget);
        function.name = format!("{}.drain", function.name).into();
        for exit in function.body.exits_mut().unwrap_or_default() {
            if let Some(Onward { callee, yielded }) = self.producer.onward(exit, program.mode) {
                if let Some((at, _)) = yielded {
                    exit.tail = exit.lets.remove(at).value;
                }
                exit.tail.op = Op::Call(self.drained(callee));
            }
        }
        function
    }

    /// It takes the consumer's parameters, with the member's in place of the list.
    fn function(&self, member: FunId, program: &Program) -> Function {
        let (consumer, span) =
            (&program.functions[self.consumer], program.functions[self.consumer].span);
        let mut function = program.functions[member].copy_for(self.budget);
        (function.name, function.span) =
            (format!("{}.{}", consumer.name, function.name).into(), span);
        let Function { body, vars, .. } = &mut function;
        let like = |&param: &Var| vars.fresh(consumer.vars.representation(param)).into();
        let given: Vec<Atom> = consumer.body.params.iter().map(like).collect();
        let around =
            |list: &[Atom]| [&given[..self.position], list, &given[self.position + 1..]].concat();
        let consume = |list: Var| Expr::call(self.consumer, around(&[list.into()]), span);
        body.params = around(&atoms(&body.params)).into_iter().filter_map(Atom::var).collect();
        for exit in body.exits_mut().unwrap_or_default() {
            match self.producer.onward(exit, program.mode) {
                None => exit.tail = consume(exit.name_result(vars)),
                Some(Onward { callee, yielded: None }) => {
                    (exit.tail.op, exit.tail.operands) =
                        (Op::Call(self.fused(callee)), around(&exit.tail.operands))
                }
                Some(Onward { callee, yielded: Some((at, element)) }) => {
                    let rest = exit.lets.remove(at).value;
                    let mut step =
                        self.step(consumer, &around(&[Atom::UNIT]), element, &rest, vars);
                    exit.tail = match self.attempt(&mut step, callee, program.mode, vars) {
                        None => Expr::block(step, span),
                        Some(give_up) => {
                            let mut as_written = cons(element, rest, vars);
                            as_written.tail = consume(as_written.name_result(vars));
                            Expr::scope(Op::Join, step, [(give_up, as_written)], span)
                        }
                    };
                }
            }
        }
        function
    }

    /// Makes a step jump to a label, which it gives, where it would fail ahead of the producer.
    fn attempt(&self, step: &mut Block, next: FunId, mode: Mode, vars: &mut Vars) -> Option<Var> {
        let give_up = (self.pace == Pace::Attempted).then(|| vars.unknown())?;
        let is_last = |exit: &&mut Block| exit.tail.op != Op::Call(self.fused(next));
        let exchange = |step: &mut Block, aside: &mut Vec<Block>| {
            let last = step.exits_mut().unwrap_or_default().into_iter().filter(is_last);
            let mut given = std::mem::take(aside).into_iter();
            let stand_in = || Block::of(Expr::atom(Atom::UNIT));
            aside.extend(
                last.map(|exit| std::mem::replace(exit, given.next().unwrap_or_else(stand_in))),
            );
        };
        let mut last_exits = Vec::new();
        exchange(step, &mut last_exits);
        step.rewrite(&mut |expr| expr.attempt(give_up, mode, vars));
        exchange(step, &mut last_exits);
        step.any(|expr| matches!(expr.op, Op::Attempt(_))).then_some(give_up)
    }

    /// What the consumer does with one element, when `rest` is the call that makes the others.
    fn step(
        &self,
        consumer: &Function,
        arguments: &[Atom],
        element: Atom,
        rest: &Expr,
        vars: &mut Vars,
    ) -> Block {
        let member = rest.op.function().expect("it is a call");
        let copies: Vec<Var> =
            consumer.vars.all().map(|var| vars.fresh(consumer.vars.representation(var))).collect();
        let mut body = consumer.body.clone();
        body.rename(&mut |var| copies[var.0 as usize]);
        // The two may be one function, whose steps are then different work in each role.
        body.rewrite(&mut |expr| expr.stamp = expr.stamp.in_copy(1));
        let mut arm = cons_arm(&body).expect("a consumer has an arm for `::`").1.clone();
        let &[head, tail] = &std::mem::take(&mut arm.params)[..] else {
            unreachable!("`::` has two fields")
        };
        for exit in arm.exits_mut().unwrap_or_default() {
            let recursion =
                exit.exprs_mut().find(|expr| recurses(expr, self.consumer, self.position, tail));
            if let Some(call) = recursion {
                (call.op, call.stamp) = (Op::Call(self.fused(member)), rest.stamp);
                call.operands.splice(self.position..=self.position, rest.operands.iter().copied());
            } else if exit.uses_of(tail) > 0 {
                let built = vars.like(tail);
                exit.rename(&mut |var| if var == tail { built } else { var });
                exit.lets.insert(0, Let { var: built, value: rest.clone() });
            } else if self.pace != Pace::MayStopEarly {
                let value = Expr { op: Op::Call(self.drained(member)), ..rest.clone() };
                exit.lets.insert(0, Let { var: vars.unknown(), value });
            }
        }
        let inputs = body.params.iter().zip(arguments).chain([(&head, &element)]);
        arm.lets.splice(0..0, inputs.map(|(&var, &atom)| Let { var, value: Expr::atom(atom) }));
        arm
    }
}

fn cons(element: Atom, rest: Expr, vars: &mut Vars) -> Block {
    let (others, span) = (vars.unknown(), rest.span);
    let cell = Expr::new(Op::Construct(ConId::CONS), [element, others.into()], span);
    Block::new([], vec![Let { var: others, value: rest }], cell)
}
