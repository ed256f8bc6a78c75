//! `ltry equal`

use super::exit::Status;
use super::options::{EngineChoice, Input, JsonFlag, Language, Limits};
use super::report::Report;
use super::showing::Showing;
use super::stdout;
use anyhow::{Result, bail, ensure};
use clap::ValueHint;
use ltry::Interrupt;
use ltry::internal::Purpose;
use ltry_frontend::print::canonical;
use std::ffi::OsString;

const DEFAULT_FUEL: u64 = 100_000_000;

const EXAMPLES: &str = "\
Examples:
  ltry equal mine.ltry theirs.ltry
  ltry equal --eta -e '\\x. f x' -e 'f'
  ltry equal --letters --church -e '(\\nfx.f(nfx)) 2' -e '3'

Exit status: 0 equal, 1 not equal, 2 the input was refused, 3 a limit stopped a term.
Unless --fuel says otherwise, each term has a fuel of 1e8.";

/// Tell whether two terms have the same normal form, up to renaming
#[derive(clap::Args)]
#[command(after_help = EXAMPLES, mut_arg("normalize", |it| it.hide(true)))]
pub struct Equal {
    /// A term or a worksheet, or - for standard input
    #[arg(value_name = "SOURCE", value_hint = ValueHint::FilePath)]
    paths: Vec<OsString>,

    /// Take this text as one of the two
    #[arg(short = 'e', long = "eval", value_name = "TEXT", allow_hyphen_values = true)]
    texts: Vec<OsString>,

    #[command(flatten)]
    language: Language,
    #[command(flatten)]
    showing: Showing,
    #[command(flatten)]
    engine: EngineChoice,
    #[command(flatten)]
    pub format: JsonFlag,
    #[command(flatten)]
    limits: Limits,
}

impl Equal {
    pub fn execute(self, report: &mut Report) -> Result<Status> {
        let count = self.paths.len() + self.texts.len();
        ensure!(count == 2, "`equal` takes two terms, as files or with `-e`, but is given {count}");
        let (engine, limits) = (self.engine.available()?, self.limits.or_fuel(DEFAULT_FUEL));
        let files = self.paths.iter().map(|path| Input::read(path));
        let mut terms = Vec::new();
        for input in files.chain(self.texts.iter().map(|text| Ok(Input::of_text(text)))) {
            let input = input?;
            let checked = input.check(&self.language.compiler(), Purpose::Run)?;
            report.diagnostics(&checked.warnings());
            if !checked.unit()?.mode.gives_normal_form() {
                bail!(
                    "`{}` is no λ^try term, worksheet or source under `pragma untyped`",
                    input.name
                );
            }
            terms.push((
                self.showing.presentation_of(&checked, &Interrupt::new())?,
                checked.compile()?,
            ));
        }
        let mut normal_forms = Vec::new();
        for (presentation, program) in terms {
            let runner = self.showing.applied_to(limits.runner(&program, &[]).engine(engine));
            normal_forms.push((presentation, runner.normalize(true).run()?.into_value()));
        }
        let [first, second] = [0, 1].map(|index| normal_forms[index].1.term());
        let are_equal = canonical(first.0, first.1).text == canonical(second.0, second.1).text;
        let texts = || {
            [(0, first), (1, second)]
                .map(|(index, (terms, root))| normal_forms[index].0.term(terms, root))
        };
        if report.is_json() {
            report.field("equal", are_equal)?;
            report.field("normal_forms", texts())?;
        } else if are_equal {
            stdout::write_lines("equal")?;
        } else {
            stdout::write_lines(&format!("not equal:\n  {}", texts().join("\n  ")))?;
        }
        Ok(if are_equal { Status::Success } else { Status::Failed })
    }
}
