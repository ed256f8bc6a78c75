//! The tree as text, for `--emit ir` and the passes' snapshots.

use crate::analysis::call_graph::CallGraph;
use crate::listing::Listing;
use crate::tree::*;
use ltry_frontend::constructor::{ConId, Constructors, Notation};
use ltry_frontend::descend;
use ltry_frontend::term::Operator;
use std::fmt::{self, Display, Formatter, Write};

/// Deeper blocks are indented no further, so that the text stays linear in size.
pub(crate) const MAX_INDENT: usize = 40;

pub fn constructor_name(constructors: &Constructors, id: ConId) -> String {
    let constructor = &constructors[id];
    match &constructor.notation {
        Notation::Named(spelling) => spelling.to_string(),
        Notation::Tuple => format!("({})", ",".repeat(constructor.fields.len().saturating_sub(1))),
        Notation::Nil => "[]".into(),
        Notation::Cons => "(::)".into(),
    }
}

pub fn constant_text(
    constructors: &Constructors,
    statics: &[Static],
    constant: Constant,
) -> String {
    match constant {
        Constant::Int(value) => value.to_string(),
        Constant::Char(value) => format!("{value:?}"),
        Constant::Nullary(id) => constructor_name(constructors, id),
        Constant::FreeVariable(var) => format!("free#{}", var.0),
        Constant::FreeName(_) => "unbound".into(),
        Constant::Static(id) => match &statics[id.0 as usize] {
            Static::String(text) => format!("{text:?}"),
            Static::Float(number) => number.to_string(),
            Static::Integer(digits) => format!("{}n", digits.as_str()),
            Static::Thunk(function) => format!("shared#{}", function.0),
            Static::Construct(constructor, _) => {
                format!("static {}", constructor_name(constructors, *constructor))
            }
            Static::Closure(function, _) => format!("closure#{}", function.0),
        },
    }
}

impl Display for Program {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        f.write_str(&self.listing().text)
    }
}

impl Program {
    /// Its text, with the source of each step.
    pub fn listing(&self) -> Listing {
        let mut listing = Listing::default();
        self.write_functions(&mut listing).expect("a string takes any text");
        listing
    }

    fn write_functions(&self, f: &mut Listing) -> fmt::Result {
        let mut reachable = CallGraph::of(self).bottom_up;
        reachable.sort_unstable();
        for id in reachable {
            let function = &self.functions[id];
            let function = function.with_body(function.body.clone(), &function.vars);
            write!(f, "{}", self.function_name(id))?;
            if let Some(constructor) = function.builds {
                write!(f, " [fields of {}]", constructor_name(&self.constructors, constructor))?;
            }
            self.write_block(f, &function.body, &function.vars, 1)?;
            f.write_char('\n')?;
        }
        Ok(())
    }

    fn function_name(&self, id: FunId) -> String {
        format!("{}#{}", self.functions[id].name, id.0)
    }

    fn atom_text(&self, atom: Atom, vars: &Vars) -> String {
        match atom {
            Atom::Var(var) => var_text(var, vars),
            Atom::Constant(constant) => {
                constant_text(&self.constructors, self.statics.values(), constant)
            }
        }
    }

    fn write_block(
        &self,
        f: &mut Listing,
        block: &Block,
        vars: &Vars,
        depth: usize,
    ) -> fmt::Result {
        block.params.iter().try_for_each(|&param| write!(f, " {}", var_text(param, vars)))?;
        f.write_str(":\n")?;
        let indent = "  ".repeat(depth.min(MAX_INDENT));
        let bound = block.lets.iter().map(|binding| format!("{} = ", var_text(binding.var, vars)));
        for (var, expr) in bound.chain([String::new()]).zip(block.exprs()) {
            let mut words = vec![self.op_text(&expr.op)];
            words.extend(expr.operands.iter().map(|&atom| self.atom_text(atom, vars)));
            let start = f.text.len() + indent.len();
            write!(f, "{indent}{var}{}", words.join(" ").trim_start())?;
            f.attribute(start, expr.span);
            f.write_char('\n')?;
            for (index, inner) in expr.blocks.iter().enumerate() {
                write!(f, "{indent}| {}", self.block_title(expr, index, vars))?;
                descend(|| self.write_block(f, inner, vars, depth + 2))?;
            }
        }
        Ok(())
    }

    fn op_text(&self, op: &Op) -> String {
        match *op {
            Op::Atom => String::new(),
            Op::Arithmetic(arithmetic) => {
                format!("({})", Operator::Arithmetic(arithmetic).symbol())
            }
            Op::Attempt(arithmetic) => {
                format!("attempt ({})", Operator::Arithmetic(arithmetic).symbol())
            }
            Op::Primitive(primitive) => format!("%{primitive:?}"),
            Op::Construct(constructor) => constructor_name(&self.constructors, constructor),
            Op::Closure(function) => format!("closure {}", self.function_name(function)),
            Op::Call(function) => format!("call {}", self.function_name(function)),
            Op::Suspend(function, Sharing::Eager) => {
                format!("eager suspend {}", self.function_name(function))
            }
            Op::Suspend(function, _) => format!("suspend {}", self.function_name(function)),
            Op::Cell(constructor) => {
                format!("cell {}", constructor_name(&self.constructors, constructor))
            }
            Op::Fill(_) => "fill".into(),
            Op::Thunk(Sharing::Eager) => "eager thunk".into(),
            Op::Thunk(_) => "thunk".into(),
            Op::If(Test::Compare(comparison)) => {
                format!("if ({})", Operator::Compare(comparison).symbol())
            }
            Op::If(Test::Is(class)) => format!("if {class:?}"),
            Op::If(Test::AreWords(_)) => "if words".into(),
            Op::If(Test::Mentions) => "if mentions".into(),
            Op::Match(_) => "match".into(),
            Op::Throw(_) => "throw".into(),
            Op::Fail(fault) => format!("fail {fault:?}"),
            Op::Residual(shape) => format!("residual#{}", shape.0),
            Op::Origin(origin) => format!("origin#{}", origin.0),
            _ => format!("{op:?}").to_lowercase(),
        }
    }

    fn block_title(&self, expr: &Expr, index: usize, vars: &Vars) -> String {
        match (expr.view(), index) {
            (View::Match { constructors, .. }, _) if index < constructors.len() => {
                constructor_name(&self.constructors, constructors[index])
            }
            (View::If { .. } | View::Attempt { .. } | View::Peek { .. }, 0) => "then".into(),
            (View::Join(scope) | View::Try(scope) | View::Recursive(scope), 1..) => {
                var_text(scope.body.params[index - 1], vars)
            }
            (View::Match { .. }, _) | (_, 1..) => "else".into(),
            (_, 0) => "in".into(),
        }
    }
}

/// Its letter gives its representation.
fn var_text(var: Var, vars: &Vars) -> String {
    let letter = match vars.representation(var) {
        Representation::Word => 'w',
        Representation::Float => 'f',
        Representation::Integer => 'n',
        Representation::Pointer => 'p',
        Representation::Unknown => 'v',
    };
    format!("{letter}{}", var.0)
}
