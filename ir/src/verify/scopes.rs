//! Scopes, arities and jumps: each variable is bound once and used only where it is visible, each
//! operator and block has what it takes, and a label is only jumped to, from within its own thunk.
#![deny(clippy::wildcard_enum_match_arm)]

use crate::tree::*;
use ltry_frontend::descend;
use ltry_frontend::index::Table;

type Checked = Result<(), String>;

#[derive(Clone, Copy, PartialEq)]
enum Binding {
    Unbound,
    Value,
    /// With how many thunks lie around it.
    Label {
        arity: usize,
        depth: usize,
    },
    Ended,
}

pub(super) fn check(program: &Program, id: FunId) -> Checked {
    let function = &program.functions[id];
    let mut checker =
        Checker { program, bindings: function.vars.table(Binding::Unbound), depth: 0 };
    checker.block(&function.body, function.arity())
}

struct Checker<'a> {
    program: &'a Program,
    bindings: Table<Var, Binding>,
    depth: usize,
}

fn count(what: &str, found: usize, expected: usize) -> Checked {
    if found == expected {
        Ok(())
    } else {
        Err(format!("{what} has {found} in place of {expected}"))
    }
}

impl Checker<'_> {
    fn bind(&mut self, var: Var, binding: Binding) -> Checked {
        if self.bindings.get(var) != Some(&Binding::Unbound) {
            return Err(format!("variable {} is bound twice, or is not the function's", var.0));
        }
        self.bindings[var] = binding;
        Ok(())
    }

    fn end(&mut self, vars: impl IntoIterator<Item = Var>) {
        vars.into_iter().for_each(|var| self.bindings[var] = Binding::Ended);
    }

    fn block(&mut self, block: &Block, arity: usize) -> Checked {
        count("a block's list of parameters", block.params.len(), arity)?;
        block.params.iter().try_for_each(|&param| self.bind(param, Binding::Value))?;
        self.steps(block)
    }

    /// A block whose parameters are bound already. Their scope ends with it.
    fn steps(&mut self, block: &Block) -> Checked {
        for Let { var, value } in &block.lets {
            descend(|| self.expr(value))?;
            self.bind(*var, Binding::Value)?;
        }
        descend(|| self.expr(&block.tail))?;
        self.end(block.params.iter().copied().chain(block.lets.iter().map(|step| step.var)));
        Ok(())
    }

    fn expr(&mut self, expr: &Expr) -> Checked {
        let misshapen = || format!("{:?} has the wrong operands or blocks", expr.op);
        let view = expr.try_view().ok_or_else(misshapen)?;
        for var in expr.vars().skip(usize::from(expr.op == Op::Jump)) {
            if self.bindings.get(var) != Some(&Binding::Value) {
                return Err(format!("variable {} is no value in scope at {:?}", var.0, expr.op));
            }
        }
        let Program { functions, constructors, .. } = self.program;
        match view {
            View::Primitive { primitive, operands } => {
                count("a primitive", operands.len(), primitive.arity())
            }
            View::Construct { constructor, fields } => {
                count("a constructor", fields.len(), constructors[constructor].fields.len())
            }
            View::Cell { constructor, fields } => {
                count("a cell", fields.len() + 1, constructors[constructor].fields.len())
            }
            View::Call { function, arguments }
            | View::Suspend { function, captured: arguments, .. } => {
                count("a call", arguments.len(), functions[function].arity())
            }
            View::Closure { function, captured } => {
                let missing = functions[function].arity().saturating_sub(captured.len());
                let is_function = (1..=MAX_ARITY).contains(&missing);
                if is_function {
                    Ok(())
                } else {
                    Err(format!("a closure takes {missing} arguments"))
                }
            }
            View::Apply { arguments: [], .. } => Err("an application has no argument".into()),
            View::Thunk { body, .. } => {
                self.depth += 1;
                self.block(body, 0)?;
                self.depth -= 1;
                Ok(())
            }
            View::Block(block) => self.block(block, 0),
            View::If { then, otherwise, .. } => {
                self.block(then, 0).and_then(|()| self.block(otherwise, 0))
            }
            View::Attempt { succeeded: first, failed: second, .. }
            | View::Peek { finished: first, unfinished: second, .. } => {
                self.block(first, 1).and_then(|()| self.block(second, 0))
            }
            View::Match { constructors: matched, arms, default, .. } => {
                for (&constructor, arm) in matched.iter().zip(arms) {
                    self.block(arm, constructors[constructor].fields.len())?;
                }
                default.map_or(Ok(()), |default| self.block(default, 0))
            }
            View::Join(scope) => {
                for (label, target) in scope.bindings() {
                    self.bind(
                        label,
                        Binding::Label { arity: target.params.len(), depth: self.depth },
                    )?;
                }
                self.steps(scope.body)?;
                scope.targets.iter().try_for_each(|target| self.block(target, target.params.len()))
            }
            View::Jump { label, arguments } => {
                let expected = Binding::Label { arity: arguments.len(), depth: self.depth };
                if self.bindings.get(label) == Some(&expected) {
                    return Ok(());
                }
                Err(format!(
                    "a jump to {} leaves its scope or its thunk, or has the wrong arguments",
                    label.0
                ))
            }
            View::Try(scope) => {
                self.block(scope.body, scope.targets.len())?;
                scope.targets.iter().try_for_each(|handler| self.block(handler, 1))
            }
            View::Recursive(scope) => {
                scope.body.params.iter().try_for_each(|&var| self.bind(var, Binding::Value))?;
                for target in scope.targets {
                    if !target.lets.is_empty()
                        || !matches!(target.tail.op, Op::Thunk(_) | Op::Suspend(..))
                    {
                        return Err("a recursive binding is no thunk".into());
                    }
                    self.block(target, 0)?;
                }
                self.steps(scope.body)
            }
            View::Atom(_)
            | View::Force(_)
            | View::Arithmetic { .. }
            | View::Fill { .. }
            | View::Apply { .. }
            | View::Throw { .. }
            | View::Fail { .. }
            | View::Delimit { .. }
            | View::Capture { .. }
            | View::Abort { .. }
            | View::Resume { .. }
            | View::Residual { .. }
            | View::Origin { .. } => Ok(()),
        }
    }
}
