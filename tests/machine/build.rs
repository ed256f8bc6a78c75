//! Modules made by hand.

use ltry::{Error, Program};
use ltry_frontend::index::Table;
use ltry_frontend::source::Span;
use ltry_frontend::term::{NameId, Terms};
use ltry_frontend::unit::Mode;
use ltry_ir::origin::Shape;
use ltry_vm::bytecode::*;

pub const R: [Reg; 4] = [Reg(0), Reg(1), Reg(2), Reg(3)];
pub const NAME: NameId = NameId(0);
/// The function after the entry.
pub const SECOND: FunId = FunId(1);

pub fn load(dst: Reg, number: i64) -> Instr {
    Instr::Load { dst: Dst(dst), value: Constant::Int(number) }
}

pub fn give(src: Reg) -> Instr {
    Instr::Return { src }
}

pub fn push(name: Reg, landing: u32) -> Instr {
    Instr::PushHandler { name: Dst(name), landing: Label(landing) }
}

pub fn catch(dst: Reg) -> Instr {
    Instr::Catch { dst: Dst(dst) }
}

pub fn throw(name: Reg, payload: Reg) -> Instr {
    Instr::Throw { spelling: NAME, name, payload }
}

pub fn function(kind: Kind, params: u32, code: impl Into<Vec<Instr>>) -> Function {
    let code = code.into();
    let is_wide = code.first() == Some(&Instr::Reserve {});
    Function {
        name: "f".into(),
        span: Span::NOWHERE,
        kind,
        params,
        registers: if is_wide { 2 * NARROW_REGISTERS } else { R.len() as u32 },
        spans: vec![Span::NOWHERE; code.len()],
        code,
        template: None,
    }
}

/// A shared thunk, with itself in `R[0]`, whose value is a number.
pub fn thunk_of(number: i64) -> Function {
    let enter = Instr::Enter { this: R[0], captures: [].into() };
    let code = [enter, load(R[1], number), Instr::Finish { thunk: R[0], src: R[1] }];
    function(Kind::Thunk { captures: 0, sharing: Sharing::Shared }, 0, code)
}

pub fn module(entry: impl Into<Vec<Instr>>, others: impl IntoIterator<Item = Function>) -> Module {
    Module {
        mode: Mode::PROGRAM,
        parameters: Vec::new(),
        functions: [function(Kind::Plain, 0, entry)].into_iter().chain(others).collect(),
        entry: FunId(0),
        statics: Table::default(),
        terms: Terms { names: Table::from_iter(["n".into()]), ..Terms::default() },
        shapes: Table::from_iter([Shape::Apply]),
        thunks_restart: false,
        has_floats: true,
        tries: Vec::new(),
        mentions: Vec::new(),
        prelude: Span::NOWHERE,
    }
}

/// Writes a file with a correct checksum, and loads it as a user would.
pub fn open(module: &Module) -> Result<Program, Error> {
    let recipe = r#"{"format": 1, "calculus": "try", "optimise": true, "root": 0,
        "files": [{"name": "f", "text": "0", "imports": {}}]}"#;
    Program::from_bytes(&file::write(module, recipe.as_bytes()))
}
