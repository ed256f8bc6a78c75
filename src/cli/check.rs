//! `ltry check`

use super::exit::{Status, abandon};
use super::options::{JsonFlag, Language, Source};
use super::report::Report;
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
  ltry check -e '\\f. f (throw n(z))'               a term's principal typing
  ltry check --derivation --latex -e '\\x y. x'";

/// Show the types of a program, or the principal typing of a term
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Check {
    #[command(flatten)]
    source: Source,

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
        let checked = self.source.read()?.check(&self.language.compiler(), Purpose::Inspect)?;
        show_all_warnings(&checked, report);
        if let Some(typing) = principal_typing(&checked)? {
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
        abandon(checked);
        Ok(Status::Success)
    }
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
    Ok(unit.map(principal::principal_typing).transpose().map_err(|error| checked.refusal(error))?)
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
