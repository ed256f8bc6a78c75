//! Makes the one loop: the producer's body, with the consumer's step in place of each `::`.

use super::roles::{cons_arm, recurses, yielded};
use crate::tree::*;

pub struct Fusion {
    pub producer: FunId,
    pub consumer: FunId,
    /// Of the list, among the consumer's parameters.
    pub position: usize,
    pub fused: FunId,
    pub budget: BudgetId,
    pub may_stop_early: bool,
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
                let step = self.step(consumer, &around(&[Atom::UNIT]), element, &rest, vars);
                exit.tail = Expr::block(step, consumer.span);
            } else {
                let list = exit.name_result(vars);
                exit.tail = Expr::call(self.consumer, around(&[list.into()]), consumer.span);
            }
        }
        function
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
            } else if !self.may_stop_early || exit.uses_of(tail) > 0 {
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
