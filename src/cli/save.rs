//! Writing a file so that nothing is lost: neither a source, nor the old file if writing fails.

use super::exit::diverting_ctrl_c;
use anyhow::{Context, Result, bail};
use ltry::ErrorKind;
use ltry_frontend::diagnostic::Diagnostic;
use ltry_frontend::source::Sources;
use std::fs;
use std::io::{self, Write};
use std::path::Path;

/// The paths of a source and of all that it imports.
pub fn files_of(sources: &Sources) -> impl Iterator<Item = &Path> {
    sources.files().map(|file| Path::new(sources.name(file)))
}

pub fn save<'a>(path: &Path, bytes: &[u8], sources: impl Iterator<Item = &'a Path>) -> Result<()> {
    // Through a symbolic link, it is the file at its end that is replaced.
    let target = path.canonicalize().unwrap_or_else(|_| path.into());
    // A source may have come through a redirection.
    for source in sources.chain(target.is_file().then_some(Path::new("/dev/stdin"))) {
        if source.canonicalize().is_ok_and(|source| source == target) {
            bail!("writing `{}` would overwrite the source `{}`", path.display(), source.display());
        }
    }
    let written = match fs::metadata(&target) {
        // A device or a pipe must stay what it is, and a folder gets the system's own error.
        Ok(existing) if !existing.is_file() => fs::write(&target, bytes),
        existing => {
            let permissions = existing.ok().map(|existing| existing.permissions());
            // Ending the process here would leave the temporary file behind.
            let (written, is_interrupted) = diverting_ctrl_c(|interrupt| {
                (replace(&target, bytes, permissions), interrupt.is_raised())
            });
            if is_interrupted {
                bail!(ltry::Error::sourceless(
                    ErrorKind::Interrupted,
                    Diagnostic::error("interrupted")
                ));
            }
            written
        }
    };
    written.with_context(|| format!("cannot write `{}`", path.display()))
}

fn replace(target: &Path, bytes: &[u8], permissions: Option<fs::Permissions>) -> io::Result<()> {
    let folder = target.parent().filter(|folder| *folder != "").unwrap_or(Path::new("."));
    if !folder.is_dir() {
        return Err(io::Error::other(format!("there is no folder `{}`", folder.display())));
    }
    // Made as any new file is, where a temporary one would be readable by its owner alone.
    let mut file =
        tempfile::Builder::new().prefix(".ltry").make_in(folder, |it| fs::File::create_new(it))?;
    file.as_file_mut().write_all(bytes)?;
    if let Some(permissions) = permissions {
        file.as_file().set_permissions(permissions)?;
    }
    file.as_file().sync_all()?;
    file.persist(target)?;
    Ok(())
}
