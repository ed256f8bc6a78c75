//! Bytecode as text.

use super::{Instr, Kind, Module, Part, Sharing};
use ltry_ir::display::{constant_text, constructor_name};
use std::fmt::{self, Display, Formatter};

impl Module {
    /// One instruction, with `=` before each register that it writes.
    pub fn disassemble(&self, instr: &Instr) -> String {
        let constructors = &self.terms.constructors;
        let mut text = format!("{:<11}", instr.name());
        instr.parts(&mut |part| {
            let word = match part {
                Part::Read(reg) => format!("r{}", reg.0),
                Part::Write(reg) => format!("=r{}", reg.0),
                Part::Target(label) => format!("@{}", label.0),
                Part::Constant(constant) => {
                    constant_text(constructors, self.statics.values(), constant)
                }
                Part::Function(id) => format!("{}#{}", self.functions[id].name, id.0),
                Part::Constructor(id) => constructor_name(constructors, id),
                Part::Shape(id) => format!("shape#{}", id.0),
                Part::Name(id) => self.terms.names[id].to_string(),
                Part::Plain(operand) => format!("{operand:?}"),
                Part::Absent => "_".into(),
                Part::ListStart => "[".into(),
                Part::ListEnd => return text.push(']'),
            };
            if !text.ends_with('[') {
                text.push(' ');
            }
            text.push_str(&word);
        });
        text.trim_end().into()
    }
}

impl Display for Module {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        for (id, function) in self.functions.iter() {
            let kind = match function.kind {
                Kind::Plain => "function",
                Kind::Closure { .. } => "closure",
                Kind::Thunk { sharing: Sharing::Shared, .. } => "shared thunk",
                Kind::Thunk { sharing: Sharing::Repeated, .. } => "thunk",
            };
            let (name, params, registers) = (&function.name, function.params, function.registers);
            writeln!(f, "{kind} {name}#{} (parameters {params}, registers {registers})", id.0)?;
            for (index, instr) in function.code.iter().enumerate() {
                writeln!(f, "{index:5}  {}", self.disassemble(instr))?;
            }
            writeln!(f)?;
        }
        Ok(())
    }
}
