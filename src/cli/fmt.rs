//! `ltry fmt`

use super::exit::Status;
use super::options::{CalculusName, Input};
use super::report::Report;
use super::save::save_over;
use super::stdout::{self, Stdout, Verbatim};
use anyhow::{Context, Result, anyhow};
use clap::ValueHint;
use ltry::Calculus;
use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};

const EXAMPLES: &str = "\
Examples:
  ltry fmt program.ltry src                        a folder stands for all the sources in it
  ltry fmt --check .                               lists the files that would change
  ltry fmt - < program.ltry

Exit status: 0 done, 1 with --check a file would change, 2 a file has a syntax error or cannot be written.";

/// Lay sources out in the one style
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Fmt {
    /// Sources or folders, or - for standard input and output
    #[arg(value_name = "PATH", required = true, value_hint = ValueHint::AnyPath)]
    paths: Vec<PathBuf>,

    /// Change nothing, and list the files that are not in the style
    #[arg(long)]
    check: bool,

    /// Override the calculus that a file's extension stands for
    #[arg(long)]
    calculus: Option<CalculusName>,
}

impl Fmt {
    /// A fault in one file does not keep the others from being formatted.
    pub fn execute(self, report: &mut Report) -> Result<Status> {
        let (mut status, mut pending) =
            (Status::Success, Vec::from_iter(self.paths.iter().rev().cloned()));
        while let Some(path) = pending.pop() {
            let outcome = match path != Path::new("-") && path.is_dir() {
                true => sources_in(&path)
                    .map(|inner| pending.extend(inner.into_iter().rev()))
                    .map(|()| false),
                false => self.format(&path),
            };
            match outcome {
                Ok(true) if self.check && status == Status::Success => status = Status::Failed,
                Ok(_) => {}
                Err(error) if stdout::failure_of(&error).is_some() => return Err(error),
                Err(error) => {
                    report.error(&error);
                    status = Status::Refused;
                }
            }
        }
        Ok(status)
    }

    /// Tells whether the source was not in the style.
    fn format(&self, path: &Path) -> Result<bool> {
        let input = Input::read(path.as_os_str())?;
        // Another encoding would not survive being written back.
        let text = std::str::from_utf8(&input.bytes).ok().filter(|text| !text.contains('\0'));
        let text = text.ok_or_else(|| {
            anyhow!("`{}` is not UTF-8 text; save it as that to format it", input.name)
        })?;
        let calculus = self.calculus.map(Calculus::from).or(Calculus::of_path(path));
        let formatted =
            ltry::internal::format(&input.name, text, calculus.unwrap_or(Calculus::Try))?;
        let differs = formatted != text;
        if self.check {
            differs.then(|| writeln!(Stdout, "{}", input.name)).transpose()?;
        } else if path == Path::new("-") {
            // A terminal would obey the controls in a string or a comment.
            let out: &mut dyn Write =
                if io::stdout().is_terminal() { &mut Stdout } else { &mut Verbatim };
            out.write_all(formatted.as_bytes())?;
        } else if differs {
            save_over(path, formatted.as_bytes())?;
        }
        Ok(differs)
    }
}

/// The sources and the folders in a folder, in order. Hidden ones and links are passed over.
fn sources_in(folder: &Path) -> Result<Vec<PathBuf>> {
    let unreadable = || format!("cannot read the folder `{}`", folder.display());
    let mut paths = Vec::new();
    for entry in folder.read_dir().with_context(unreadable)? {
        let entry = entry.with_context(unreadable)?;
        let (path, kind) = (entry.path(), entry.file_type().with_context(unreadable)?);
        let is_wanted = kind.is_dir() || kind.is_file() && Calculus::of_path(&path).is_some();
        paths.extend(
            (is_wanted && !entry.file_name().as_encoded_bytes().starts_with(b".")).then_some(path),
        );
    }
    paths.sort();
    Ok(paths)
}
