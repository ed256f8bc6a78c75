//! The verifier refuses each kind of damage that a faulty pass could do to a sound tree.

use ltry_frontend::{Options, analyse_text, desugar};
use ltry_ir::Pass;
use ltry_ir::hm::Hm;
use ltry_ir::tree::{Atom, Block, Expr, Let, Op, Program, Vars};
use ltry_ir::verify::{stamp, verify};

const SOURCE: &str = "def f n t = if n < 1 then t else 1 + f (n - 1) (t * 2)  def main n = f n n";

fn sound_tree() -> Program {
    let (sources, analysis) = analyse_text(SOURCE, &Options::default());
    let unit = desugar(analysis.unit.unwrap());
    let mut program =
        ltry_ir::lower(&unit, &Hm::translate(&unit.terms), sources.prelude()).unwrap();
    for pass in [Pass::Simplify, Pass::CaseOfCase] {
        pass.run(&mut program, &mut Default::default());
    }
    stamp(&mut program);
    verify(&program).unwrap();
    program
}

#[track_caller]
fn refuses(cause: &str, damage: impl Fn(&mut Block, &mut Vars)) {
    let mut program = sound_tree();
    for function in program.functions.values_mut() {
        function.body.rewrite_blocks(&mut |block| damage(block, &mut function.vars));
    }
    let found = verify(&program).expect_err("the damage is noticed").cause;
    assert!(found.contains(cause), "{found}");
}

fn each_expr(damage: impl Fn(&mut Expr)) -> impl Fn(&mut Block, &mut Vars) {
    move |block, _| block.exprs_mut().for_each(&damage)
}

#[test]
fn a_variable_out_of_scope() {
    refuses("no value in scope", |block, _| block.lets.reverse());
}

#[test]
fn a_call_with_too_many_arguments() {
    let extend = |expr: &mut Expr| {
        if let Op::Call(_) = expr.op {
            expr.operands.push(Atom::UNIT)
        }
    };
    refuses("a call has 3 in place of 2", each_expr(extend));
}

#[test]
fn a_jump_with_too_many_arguments() {
    let extend =
        |expr: &mut Expr| expr.operands.extend((expr.op == Op::Jump).then_some(Atom::UNIT));
    refuses("a jump to", each_expr(extend));
}

#[test]
fn a_dropped_force() {
    let unforce = |expr: &mut Expr| {
        if expr.op == Op::Force {
            expr.op = Op::Atom
        }
    };
    refuses("a thunk may reach", each_expr(unforce));
}

#[test]
fn a_call_that_is_made_twice() {
    refuses("two copies", |block, vars| {
        if let Some(at) = block.lets.iter().position(|step| matches!(step.value.op, Op::Call(_))) {
            let value = block.lets[at].value.clone();
            block.lets.insert(at, Let { var: vars.unknown(), value });
        }
    });
}
