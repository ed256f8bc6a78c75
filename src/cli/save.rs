//! Writing a file so that nothing is lost: neither a source, nor the old file if writing fails.

use super::exit::diverting_ctrl_c;
use super::stdout::Verbatim;
use anyhow::{Context, Result, bail, ensure};
use ltry::ErrorKind;
use ltry_frontend::diagnostic::Diagnostic;
use ltry_frontend::source::Sources;
use ltry_frontend::visible::is_command;
use std::fs::{self, File};
use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};

/// A chain of more links than this is taken for a loop, as Linux takes it.
const LINKS: usize = 40;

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
    let written = match destination(path) {
        Destination::Stdout => return write_to_stdout(bytes),
        Destination::Stderr => write_to(io::stderr(), bytes),
        Destination::Stream => {
            File::options().append(true).open(path).and_then(|file| write_to(file, bytes))
        }
        Destination::File(target) => {
            let permissions = fs::metadata(&target).ok().map(|existing| existing.permissions());
            // Ending the process here would leave the temporary file behind.
            let (written, is_interrupted) = diverting_ctrl_c(|interrupt| {
                (replace(&target, bytes, permissions), interrupt.is_raised())
            });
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

enum Destination {
    /// Like the next, it is written where the shell left it, which may be the middle of a file.
    Stdout,
    Stderr,
    /// A device, a pipe or another open descriptor, which must stay what it is. A folder and a loop
    /// of links go here too, to get the system's own error.
    Stream,
    /// At the end of any links. It need not exist.
    File(PathBuf),
}

fn destination(path: &Path) -> Destination {
    let mut path = path.to_owned();
    for _ in 0..=LINKS {
        let folder = folder_of(&path);
        if lists_own_descriptors(folder) {
            return match path.file_name().and_then(|name| name.to_str()) {
                Some("1") => Destination::Stdout,
                Some("2") => Destination::Stderr,
                _ => Destination::Stream,
            };
        }
        match fs::read_link(&path) {
            Ok(target) => path = path.with_file_name(target),
            Err(_) if fs::metadata(&path).is_ok_and(|it| !it.is_file()) => break,
            Err(_) => return Destination::File(path),
        }
    }
    Destination::Stream
}

fn lists_own_descriptors(folder: &Path) -> bool {
    let Ok(folder) = folder.canonicalize() else { return false };
    let lists = ["/dev/fd", "/proc/self/fd", "/proc/thread-self/fd"];
    lists.iter().any(|list| fs::canonicalize(list).is_ok_and(|list| list == folder))
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| *folder != "").unwrap_or(Path::new("."))
}

fn replace(target: &Path, bytes: &[u8], permissions: Option<fs::Permissions>) -> io::Result<()> {
    let folder = folder_of(target);
    if !folder.is_dir() {
        return Err(io::Error::other(format!("there is no folder `{}`", folder.display())));
    }
    // Made as any new file is, where a temporary one would be readable by its owner alone.
    let mut file =
        tempfile::Builder::new().prefix(".ltry").make_in(folder, |it| File::create_new(it))?;
    file.as_file_mut().write_all(bytes)?;
    if let Some(permissions) = permissions {
        file.as_file().set_permissions(permissions)?;
    }
    file.as_file().sync_all()?;
    file.persist(target)?;
    Ok(())
}
