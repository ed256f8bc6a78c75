//! Makes the one loop: the producer's body, with the consumer's step in place of each `::`.

use super::roles::{cons_arm, recurses, yielded};
use crate::tree::*;
use ltry_frontend::constructor::ConId;
use ltry_frontend::unit::Mode;

pub struct Fusion {
    pub producer: FunId,
    pub consumer: FunId,
    /// Of the list, among the consumer's parameters.
    pub position: usize,
    pub fused: FunId,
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

impl Fusion {
    /// It takes the consumer's parameters, with the producer's in place of the list.
    pub fn function(&self, program: &Program) -> Function {
        let consumer = &program.functions[self.consumer];
        let mut function = program.functions[self.producer].copy_for(self.budget);
        (function.name, function.span) =
            (format!("{}.{}", consumer.name, function.name).into(), consumer.span);
        let Function { body, vars, .. } = &mut function;
        let like = |&param: &Var| vars.fresh(consumer.vars.representation(param)).into();
        let given: Vec<Atom> = consumer.body.params.iter().map(like).collect();
        let around =
            |list: &[Atom]| [&given[..self.position], list, &given[self.position + 1..]].concat();
        body.params = around(&atoms(&body.params)).into_iter().filter_map(Atom::var).collect();
        for exit in body.exits_mut().unwrap_or_default() {
            if exit.tail.op == Op::Call(self.producer) {
                (exit.tail.op, exit.tail.operands) =
                    (Op::Call(self.fused), around(&exit.tail.operands));
            } else if let Some((at, element)) = yielded(self.producer, exit, program.mode) {
                let rest = exit.lets.remove(at).value;
                let mut step = self.step(consumer, &around(&[Atom::UNIT]), element, &rest, vars);
                exit.tail = match self.attempt(&mut step, program.mode, vars) {
                    None => Expr::block(step, consumer.span),
                    Some(give_up) => {
                        let [others, list] = [(); 2].map(|()| vars.unknown());
                        let cell = Expr::new(
                            Op::Construct(ConId::CONS),
                            [element, others.into()],
                            consumer.span,
                        );
                        let lets =
                            vec![Let { var: others, value: rest }, Let { var: list, value: cell }];
                        let call = Expr::call(self.consumer, around(&[list.into()]), consumer.span);
                        Expr::scope(
                            Op::Join,
                            step,
                            [(give_up, Block::new([], lets, call))],
                            consumer.span,
                        )
                    }
                };
            } else {
                let list = exit.name_result(vars);
                exit.tail = Expr::call(self.consumer, around(&[list.into()]), consumer.span);
            }
        }
        function
    }

    /// Makes a step jump to a label, which it gives, where it would fail ahead of the producer.
    fn attempt(&self, step: &mut Block, mode: Mode, vars: &mut Vars) -> Option<Var> {
        let give_up = (self.pace == Pace::Attempted).then(|| vars.unknown())?;
        let is_last = |exit: &&mut Block| exit.tail.op != Op::Call(self.fused);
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
                (call.op, call.stamp) = (Op::Call(self.fused), rest.stamp);
                call.operands.splice(self.position..=self.position, rest.operands.iter().copied());
            } else if self.pace != Pace::MayStopEarly || exit.uses_of(tail) > 0 {
                let built = vars.like(tail);
                exit.rename(&mut |var| if var == tail { built } else { var });
                exit.lets.insert(0, Let { var: built, value: rest.clone() });
            }
        }
        let inputs = body.params.iter().zip(arguments).chain([(&head, &element)]);
        arm.lets.splice(0..0, inputs.map(|(&var, &atom)| Let { var, value: Expr::atom(atom) }));
        arm
    }
}
