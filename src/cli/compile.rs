//! `ltry compile`

use super::exit::{Status, abandon};
use super::options::{Build, Input, JsonFlag, Source, list_of_passes};
use super::report::Report;
use super::save::{files_of, save, write_to_stdout};
use super::stats;
use anyhow::{Context, Result, ensure};
use clap::{ValueEnum, ValueHint};
use ltry::internal::{Checked, Listing, Purpose, listing};
use ltry::{Compiler, Program};
use ltry_calculi::{Target, translate};
use ltry_frontend::source::Sources;
use ltry_ir::hm::Hm;
use std::path::{Path, PathBuf};

const EXAMPLES: &str = "\
Examples:
  ltry compile program.ltry                        writes program.ltbc
  ltry compile program.ltry -o build/fast.ltbc
  ltry compile --emit bytecode program.ltry
  ltry compile --emit lmu -e 'try throw n(1); catch n(x) = x'";

#[derive(Clone, Copy, ValueEnum)]
enum Stage {
    /// The translation into HM+
    #[value(name = "hm+")]
    HmPlus,
    /// The tree that the optimiser leaves
    Ir,
    /// The interpreter's instructions
    Bytecode,
    /// What Cranelift is given
    Clif,
    /// The machine code that it makes
    Asm,
    /// A λ^try term's image in λμ, as source
    Lmu,
    /// A λ^try or λμ term's image in CDC, as source
    Cdc,
}

/// Write a .ltbc bytecode file, or show a stage of the compiler
#[derive(clap::Args)]
#[command(after_help = format!("{}\n\n{EXAMPLES}", list_of_passes()))]
pub struct Compile {
    #[command(flatten)]
    source: Source,

    /// Where to write, or - for standard output [default: SOURCE with the extension .ltbc]
    #[arg(short, long, value_name = "OUT", value_hint = ValueHint::FilePath)]
    output: Option<PathBuf>,

    /// Show a stage as text, in place of writing bytecode
    #[arg(long, value_name = "STAGE")]
    emit: Option<Stage>,

    #[command(flatten)]
    build: Build,

    /// Show the time of each phase, on standard error
    #[arg(long, conflicts_with = "emit")]
    stats: bool,

    #[command(flatten)]
    pub format: JsonFlag,
}

impl Compile {
    pub fn execute(self, report: &mut Report) -> Result<Status> {
        let input = self.source.read()?;
        match self.emit {
            Some(stage) => self.emit(stage, &input, report)?,
            None => self.write_bytecode(&input, report)?,
        }
        Ok(Status::Success)
    }

    fn write_bytecode(&self, input: &Input, report: &mut Report) -> Result<()> {
        let beside_source = || Some(self.source_file()?.with_extension("ltbc"));
        let output = self.output.clone().or_else(beside_source);
        let output = output.context("the source is no file, so say where to write with `-o`")?;
        let program = compile(input, &self.build.compiler(), report)?;
        if output == Path::new("-") {
            ensure!(!report.is_json(), "`--json` and `-o -` both need standard output");
            write_to_stdout(&program.to_bytes())?;
        } else {
            self.save(&output, &program.to_bytes(), program.sources(), report)?;
        }
        if self.stats {
            stats::show(report, program.phases(), None)?;
        }
        abandon(program);
        Ok(())
    }

    fn emit(&self, stage: Stage, input: &Input, report: &mut Report) -> Result<()> {
        let (text, sources) = stage.show(input, &self.build.compiler(), report)?;
        match self.output.as_deref().filter(|&output| output != Path::new("-")) {
            Some(output) => {
                self.save(output, format!("{}\n", text.trim_end()).as_bytes(), &sources, report)
            }
            None => Ok(report.result("text", &text)?),
        }
    }

    fn source_file(&self) -> Option<&Path> {
        self.source.path.as_deref().filter(|&path| path != "-").map(Path::new)
    }

    fn save(&self, to: &Path, bytes: &[u8], sources: &Sources, report: &mut Report) -> Result<()> {
        save(to, bytes, files_of(sources).chain(self.source_file()))?;
        if report.is_json() {
            report.field("written", to.to_string_lossy())?;
        }
        Ok(())
    }
}

fn compile(input: &Input, compiler: &Compiler, report: &mut Report) -> Result<Program> {
    let program = input.compile(compiler)?;
    report.diagnostics(program.warnings());
    Ok(program)
}

impl Stage {
    fn show(
        self,
        input: &Input,
        compiler: &Compiler,
        out: &mut Report,
    ) -> Result<(String, Sources)> {
        let of_source = |out: &mut Report, show: &dyn Fn(&mut Checked) -> Result<String>| {
            let mut checked = input.check(compiler, Purpose::Run)?;
            out.diagnostics(&checked.warnings());
            Ok((show(&mut checked)?, checked.sources().clone()))
        };
        let of_code = |out: &mut Report, show: &dyn Fn(&Program) -> Result<String>| {
            let program = compile(input, compiler, out)?;
            Ok((show(&program)?, Sources::clone(program.sources())))
        };
        let image = |checked: &Checked, target| {
            Ok(translate(checked.unit()?, target).map_err(|error| checked.refusal(error))?)
        };
        match self {
            Stage::HmPlus => of_source(out, &|checked| {
                let core = checked.take_core()?;
                Ok(Hm::translate(&core.terms).show(core.root))
            }),
            Stage::Ir => of_source(out, &|checked| {
                let core = checked.take_core()?;
                Ok(checked.lower(&core)?.to_string())
            }),
            Stage::Lmu => of_source(out, &|checked| image(checked, Target::LambdaMu)),
            Stage::Cdc => of_source(out, &|checked| image(checked, Target::Cdc)),
            Stage::Bytecode => of_code(out, &|it| Ok(it.executable().to_module().to_string())),
            Stage::Clif => of_code(out, &|it| Ok(listing(it.executable(), Listing::Clif)?)),
            Stage::Asm => of_code(out, &|it| Ok(listing(it.executable(), Listing::Assembly)?)),
        }
    }
}
