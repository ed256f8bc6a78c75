//! Writing a file so that nothing is lost: neither a source, nor the old file if writing fails.

use super::exit::diverting_ctrl_c;
use super::stdout::Verbatim;
use anyhow::{Context, Result, bail, ensure};
use ltry::ErrorKind;
use ltry::internal::{Destination, destination, replace};
use ltry_frontend::diagnostic::Diagnostic;
use ltry_frontend::source::Sources;
use ltry_frontend::visible::is_command;
use std::fs::File;
use std::io::{self, IsTerminal, Write};
use std::path::Path;

/// The paths of a source and of all that it imports.
pub fn files_of(sources: &Sources) -> impl Iterator<Item = &Path> {
    sources.files().map(|file| Path::new(sources.name(file)))
}

pub fn save<'a>(path: &Path, bytes: &[u8], sources: impl Iterator<Item = &'a Path>) -> Result<()> {
    if let Ok(target) = path.canonicalize() {
        // A source may have come through a redirection.
        for source in sources.chain(target.is_file().then_some(Path::new("/dev/stdin"))) {
            if source.canonicalize().is_ok_and(|source| source == target) {
                let (path, source) = (path.display(), source.display());
                bail!("writing `{path}` would overwrite the source `{source}`");
            }
        }
    }
    save_over(path, bytes)
}

/// The same, where replacing a source is the point.
pub fn save_over(path: &Path, bytes: &[u8]) -> Result<()> {
    let written = match destination(path) {
        Destination::Stdout => return write_to_stdout(bytes),
        Destination::Stderr => write_to(io::stderr(), bytes),
        Destination::Stream => {
            File::options().append(true).open(path).and_then(|file| write_to(file, bytes))
        }
        Destination::File(target) => {
            // Ending the process here would leave the temporary file behind.
            let (written, is_interrupted) =
                diverting_ctrl_c(|interrupt| (replace(&target, bytes), interrupt.is_raised()));
            let error = Diagnostic::error("interrupted");
            ensure!(!is_interrupted, ltry::Error::sourceless(ErrorKind::Interrupted, error));
            written
        }
    };
    written.with_context(|| format!("cannot write `{}`", path.display()))
}

pub fn write_to_stdout(bytes: &[u8]) -> Result<()> {
    check_fit(&io::stdout(), bytes)?;
    Ok(Verbatim.write_all(bytes)?)
}

fn write_to(mut stream: impl Write + IsTerminal, bytes: &[u8]) -> io::Result<()> {
    check_fit(&stream, bytes)?;
    stream.write_all(bytes)
}

fn check_fit(stream: &impl IsTerminal, bytes: &[u8]) -> io::Result<()> {
    if stream.is_terminal() && !str::from_utf8(bytes).is_ok_and(|it| !it.contains(is_command)) {
        return Err(io::Error::other("bytecode is not text; try `--emit bytecode`"));
    }
    Ok(())
}
