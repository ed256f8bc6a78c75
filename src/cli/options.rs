//! The groups of options that several subcommands take.

use super::size::{parse_count, parse_size};
use super::stdout;
use anyhow::{Context, Result, anyhow, bail};
use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, ValueEnum, ValueHint};
use ltry::internal::{Checked, Purpose, read_source, read_source_from};
use ltry::{Argument, Calculus, Compiler, Engine, Files, Program, Runner, Strategy};
use ltry_frontend::unit::Conventions;
use ltry_ir::Pass;
use ltry_vm::Collection;
use std::ffi::{OsStr, OsString};
use std::path::Path;

/// A source, read but not yet looked at.
pub struct Input {
    pub name: String,
    pub bytes: Vec<u8>,
}

impl Input {
    pub fn read(path: &OsStr) -> Result<Input> {
        if path == "-" {
            let bytes = read_source_from(std::io::stdin().lock());
            return Ok(Input {
                name: "<stdin>".into(),
                bytes: bytes.context("standard input cannot be read")?,
            });
        }
        Ok(Input { name: path.to_string_lossy().into(), bytes: read_source(Path::new(path))? })
    }

    pub fn of_text(text: &OsStr) -> Input {
        Input { name: "<expr>".into(), bytes: text.as_encoded_bytes().into() }
    }

    pub fn compile(&self, compiler: &Compiler) -> Result<Program> {
        Ok(compiler.compile(&self.name, &self.bytes)?)
    }

    pub fn check(&self, compiler: &Compiler, purpose: Purpose) -> Result<Checked> {
        Ok(compiler.check(&self.name, &self.bytes, purpose)?)
    }
}

pub fn looks_like_source(path: &Path) -> bool {
    Calculus::of_path(path).is_some() || path.extension().is_some_and(|it| it == "ltbc")
}

#[derive(Args, Default, PartialEq)]
pub struct Source {
    /// A source or .ltbc file, or - for standard input
    #[arg(value_name = "SOURCE", required_unless_present = "text", allow_negative_numbers = true)]
    #[arg(value_hint = ValueHint::FilePath)]
    pub path: Option<OsString>,

    /// Take this text as the source, in place of SOURCE
    #[arg(short = 'e', long = "eval", value_name = "TEXT", allow_hyphen_values = true)]
    pub text: Option<OsString>,
}

impl Source {
    /// For a subcommand that takes no arguments for `main`.
    pub fn read(&self) -> Result<Input> {
        match (&self.text, &self.path) {
            (Some(_), Some(path)) => bail!("give either `-e` or `{}`, not both", path.display()),
            (Some(text), None) => Ok(Input::of_text(text)),
            (None, path) => Input::read(path.as_deref().context("give a SOURCE, or `-e TEXT`")?),
        }
    }
}

#[derive(Args, Default, PartialEq)]
pub struct Invocation {
    #[command(flatten)]
    source: Source,

    /// Arguments for `main`, each read as its type asks
    #[arg(value_name = "ARG", allow_negative_numbers = true)]
    words: Vec<OsString>,
}

impl Invocation {
    pub fn of_file(path: &OsStr, words: &[OsString]) -> Invocation {
        Invocation { source: Source { path: Some(path.into()), text: None }, words: words.into() }
    }

    pub fn read(&self) -> Result<(Input, Vec<Argument>)> {
        match &self.source.text {
            // Without a SOURCE, the first word is an argument too.
            Some(text) => {
                Ok((Input::of_text(text), arguments(self.source.path.iter().chain(&self.words))?))
            }
            None => Ok((self.source.read()?, arguments(&self.words)?)),
        }
    }
}

pub fn arguments<'a>(words: impl IntoIterator<Item = &'a OsString>) -> Result<Vec<Argument>> {
    let argument = |word: &OsString| {
        let not_text = || anyhow!("the argument `{}` is not valid UTF-8", word.display());
        word.to_str().map(Argument::word).ok_or_else(not_text)
    };
    words.into_iter().map(argument).collect()
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum StrategyName {
    Name,
    Need,
    Value,
}

impl From<StrategyName> for Strategy {
    fn from(name: StrategyName) -> Strategy {
        match name {
            StrategyName::Name => Strategy::Name,
            StrategyName::Need => Strategy::Need,
            StrategyName::Value => Strategy::Value,
        }
    }
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum CalculusName {
    #[value(alias = "ltry")]
    Try,
    Lmu,
    Cdc,
    Iswim,
    Modal,
}

impl From<CalculusName> for Calculus {
    fn from(name: CalculusName) -> Calculus {
        match name {
            CalculusName::Try => Calculus::Try,
            CalculusName::Lmu => Calculus::LambdaMu,
            CalculusName::Cdc => Calculus::Cdc,
            CalculusName::Iswim => Calculus::Iswim,
            CalculusName::Modal => Calculus::Modal,
        }
    }
}

#[derive(Args, Default, PartialEq)]
pub struct Language {
    /// Override the strategy; a term's default is `name`, and a program's `need`
    #[arg(long)]
    pub strategy: Option<StrategyName>,

    /// Override the calculus that the file's extension stands for
    #[arg(long)]
    pub calculus: Option<CalculusName>,

    #[command(flatten)]
    pub reading: Reading,
}

#[derive(Args, Clone, Copy, Default, PartialEq)]
pub struct Reading {
    /// In a term, read a word that nothing defines as one-letter variables: λxy.yx
    #[arg(long)]
    letters: bool,

    /// In a term, read each number as its Church numeral, and write numerals as digits
    #[arg(long)]
    church: bool,
}

impl From<Reading> for Conventions {
    fn from(Reading { letters, church }: Reading) -> Conventions {
        Conventions { letters, church }
    }
}

impl Language {
    pub fn compiler(&self) -> Compiler {
        let mut compiler = Compiler::new().imports(Files::all()).conventions(self.reading.into());
        if let Some(strategy) = self.strategy {
            compiler = compiler.strategy(strategy.into());
        }
        if let Some(calculus) = self.calculus {
            compiler = compiler.calculus(calculus.into());
        }
        compiler
    }
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Level {
    #[value(name = "0")]
    Off,
    #[value(name = "1", aliases = ["2", "3"])]
    On,
}

#[derive(Args, Default, PartialEq)]
pub struct Optimiser {
    /// -O0 turns the optimiser off
    #[arg(short = 'O', value_name = "LEVEL")]
    pub level: Option<Level>,
}

#[derive(Args, Default, PartialEq)]
pub struct Build {
    #[command(flatten)]
    language: Language,
    #[command(flatten)]
    optimiser: Optimiser,

    /// Leave a pass out of the optimiser; `ltry compile --help` lists them
    #[arg(long, value_name = "PASS", value_parser = pass_parser(), value_delimiter = ',')]
    #[arg(hide_possible_values = true)]
    no_pass: Vec<Pass>,

    /// Write the IR to standard error after each run of a pass
    #[arg(long, value_name = "PASS", value_parser = pass_parser(), value_delimiter = ',')]
    #[arg(hide_possible_values = true)]
    dump_after: Vec<Pass>,
}

fn pass_parser() -> impl TypedValueParser<Value = Pass> {
    let names = Pass::ALL.iter().map(|pass| pass.name());
    PossibleValuesParser::new(names).map(|name| Pass::named(&name).expect("it is one of the names"))
}

/// The passes with their summaries, for the end of a page of help.
pub fn list_of_passes() -> String {
    let line = |pass: &Pass| format!("\n  {:18}{}", pass.name(), pass.summary());
    format!("Passes:{}", Pass::ALL.iter().map(line).collect::<String>())
}

impl Build {
    pub fn compiler(&self) -> Compiler {
        let compiler = (self.language.compiler())
            .without_passes(self.no_pass.iter().copied().collect())
            .dump_after(self.dump_after.iter().copied().collect(), stdout::to_standard_error);
        match self.optimiser.level {
            Some(level) => compiler.optimise(level == Level::On),
            None => compiler,
        }
    }
}

#[derive(Clone, Copy, Default, PartialEq, ValueEnum)]
pub enum EngineName {
    Vm,
    Jit,
    #[default]
    Auto,
}

#[derive(Args, Default, PartialEq)]
pub struct EngineChoice {
    /// Interpret only, compile everything, or compile what gets hot
    #[arg(long, default_value = "auto")]
    engine: EngineName,
}

impl EngineChoice {
    pub fn available(&self) -> Result<Engine> {
        let engine = match self.engine {
            EngineName::Vm => Engine::Vm,
            EngineName::Jit => Engine::Jit,
            EngineName::Auto => Engine::Auto,
        };
        engine.require()?;
        Ok(engine)
    }
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Stress {
    Frequent,
    Always,
}

#[derive(Args, Default, PartialEq)]
#[command(next_help_heading = "Limits")]
pub struct Limits {
    /// Stop after N calls, turns of a loop and delayed evaluations [default: no limit]
    #[arg(long, value_name = "N", value_parser = parse_count)]
    fuel: Option<u64>,

    /// The most live data, such as 512M [default: 4G]
    #[arg(long, value_name = "SIZE", value_parser = parse_size)]
    max_heap: Option<usize>,

    /// The most stack [default: 1G]
    #[arg(long, value_name = "SIZE", value_parser = parse_size)]
    max_stack: Option<usize>,

    /// Collect garbage needlessly, to test the collector
    #[arg(long, hide = true)]
    collect: Option<Stress>,

    /// Compile a place after so many visits, to test the JIT
    #[arg(long, hide = true)]
    hot_after: Option<u32>,
}

impl Limits {
    pub fn or_fuel(self, units: u64) -> Limits {
        Limits { fuel: self.fuel.or(Some(units)), ..self }
    }

    /// A run within these limits, which may read and write any file.
    pub fn runner<'a>(&self, program: &Program, arguments: &[Argument]) -> Runner<'a> {
        let mut runner = arguments.iter().cloned().fold(program.runner(), Runner::argument);
        if let Some(units) = self.fuel {
            runner = runner.fuel(units);
        }
        if let Some(bytes) = self.max_heap {
            runner = runner.max_heap(bytes);
        }
        if let Some(bytes) = self.max_stack {
            runner = runner.max_stack(bytes);
        }
        runner
            .hot_after(self.hot_after)
            .files(Files::all())
            .writable_files(Files::all())
            .collection(match self.collect {
                None => Collection::Normal,
                Some(Stress::Frequent) => Collection::Frequent,
                Some(Stress::Always) => Collection::EveryAllocation,
            })
    }
}

#[derive(Args, Default, PartialEq)]
pub struct JsonFlag {
    /// Write one JSON object to standard output, diagnostics included
    #[arg(long)]
    pub json: bool,
}
