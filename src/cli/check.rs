//! `ltry check`

use super::exit::{Status, abandon};
use super::options::{JsonFlag, Language, Source};
use super::report::Report;
use super::showing::Showing;
use super::stdout::Stdout;
use anyhow::{Result, ensure};
use ltry::internal::{Checked, Purpose};
use ltry_frontend::Typing;
use ltry_frontend::principal::{self, PrincipalTyping};
use ltry_frontend::print::Style;
use ltry_frontend::unit::{Calculus, Mode};
use serde_json::json;
use std::io::Write;

const EXAMPLES: &str = "\
Examples:
  ltry check program.ltry                          the type of each definition
  ltry check --safe program.ltry                   and a proof that no try gets stuck
  ltry check -e '\\f. f (throw n(z))'               a term's principal typing
  ltry check --derivation --latex -e '\\x y. x'";

/// Show the types of a program, or the principal typing of a term
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Check {
    #[command(flatten)]
    source: Source,

    /// Prove that no run ends in a stuck try, or in a throw that nothing catches
    #[arg(long)]
    safe: bool,

    /// For a term of λ^try or λμ, show the whole derivation
    #[arg(long)]
    derivation: bool,

    /// Write the typing or the derivation in LaTeX
    #[arg(long)]
    latex: bool,

    #[command(flatten)]
    language: Language,
    #[command(flatten)]
    pub format: JsonFlag,
}

impl Check {
    pub fn execute(self, report: &mut Report) -> Result<Status> {
        let compiler = self.language.compiler().safe(self.safe);
        let checked = self.source.read()?.check(&compiler, Purpose::Inspect)?;
        show_all_warnings(&checked, report);
        // A term can be safe without having a type.
        let is_only_proved =
            self.safe && checked.analysis.typing.is_none() && !self.derivation && !self.latex;
        if !is_only_proved {
            self.show_types(&checked, report)?;
        }
        if self.safe {
            show_proof(&checked, report)?;
        }
        abandon(checked);
        Ok(Status::Success)
    }

    fn show_types(&self, checked: &Checked, report: &mut Report) -> Result<()> {
        if let Some(typing) = principal_typing(checked)? {
            let style = if self.latex { Style::Latex } else { Style::Source };
            if self.derivation {
                let derivation = typing.derivation(style).map_err(|it| checked.refusal(it))?;
                report.result("derivation", &derivation)?;
            }
            if !self.derivation || report.is_json() {
                report.result("typing", &typing.judgement(style))?;
            }
        } else {
            let flag = if self.derivation { "--derivation" } else { "--latex" };
            ensure!(!self.derivation && !self.latex, "`{flag}` needs a term of λ^try or λμ");
            let is_term = checked.unit().is_ok_and(|unit| unit.mode == Mode::CONTROL);
            match &checked.analysis.typing {
                Some(typing) if is_term => {
                    report.result("type", &typing.root().unwrap_or_default())?
                }
                Some(typing) => show_definitions(typing, report)?,
                None if report.is_json() => {}
                None => writeln!(Stdout, "well scoped; there are no types to check")?,
            }
        }
        Ok(())
    }
}

fn show_proof(checked: &Checked, report: &mut Report) -> Result<()> {
    if report.is_json() {
        return Ok(report.field("safe", true)?);
    }
    let verdict = match checked.analysis.unit {
        Some(_) => "safe: no `try` gets stuck, and every throw is caught",
        None => {
            "safe as far as it goes: with no `main`, the proof does not cover what uses these definitions"
        }
    };
    Ok(writeln!(Stdout, "{verdict}")?)
}

fn show_all_warnings(checked: &Checked, report: &mut Report) {
    let analysis = &checked.analysis;
    let mut warnings: Vec<_> = analysis.diagnostics.iter().chain(&analysis.lints).collect();
    warnings.sort_by_key(|warning| (warning.labels.is_empty(), warning.span().start));
    for warning in warnings {
        report.diagnostics([&checked.locate(warning.clone())]);
    }
}

/// Absent unless the source is a term of a calculus that has such typings.
pub fn principal_typing(checked: &Checked) -> Result<Option<PrincipalTyping<'_>>> {
    let unit = checked.analysis.unit.as_ref();
    let unit = unit.filter(|unit| unit.mode.is_open() || unit.calculus == Calculus::LambdaMu);
    let typing = unit.map(principal::principal_typing).transpose();
    let mut typing = typing.map_err(|error| checked.refusal(error))?;
    if let Some(typing) = &mut typing {
        typing.presentation = Showing::default().presentation(checked.analysis.conventions);
    }
    Ok(typing)
}

pub fn show_definitions(typing: &Typing, report: &mut Report) -> Result<()> {
    if report.is_json() {
        let entry = |(name, ty)| json!({ "name": name, "type": ty });
        report.field("definitions", typing.definitions().map(entry).collect::<Vec<_>>())?;
    } else {
        typing.definitions().try_for_each(|(name, ty)| writeln!(Stdout, "{name} : {ty}"))?;
    }
    Ok(())
}
