//! Standard output, through one buffer that Ctrl-C and a lack of memory can still flush.

use ltry::Interrupt;
use std::io::{self, BufWriter, IsTerminal, Write};
use std::sync::{LazyLock, Mutex, MutexGuard, PoisonError};

const BUFFER_BYTES: usize = 1 << 15;

/// On a terminal it holds nothing, and the standard library's own buffer passes on each line.
static BUFFER: LazyLock<Mutex<BufWriter<io::Stdout>>> = LazyLock::new(|| {
    let capacity = if io::stdout().is_terminal() { 0 } else { BUFFER_BYTES };
    Mutex::new(BufWriter::with_capacity(capacity, io::stdout()))
});

/// Its errors are told apart from those of other files by [`failure_of`].
pub struct Stdout;

#[derive(Debug, thiserror::Error)]
#[error(transparent)]
struct Failure(io::Error);

/// Nothing more is written while this is held.
pub fn lock() -> MutexGuard<'static, BufWriter<io::Stdout>> {
    BUFFER.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Flushes unless that would mean waiting or allocating.
pub fn try_flush() {
    if let Some(Ok(mut buffer)) = LazyLock::get(&BUFFER).map(Mutex::try_lock) {
        _ = buffer.flush();
    }
}

/// The error, if it came from writing to [`Stdout`].
pub fn failure_of(error: &anyhow::Error) -> Option<&io::Error> {
    let error = error.downcast_ref::<io::Error>()?;
    error.get_ref()?.is::<Failure>().then_some(error)
}

fn marked(error: io::Error) -> io::Error {
    io::Error::new(error.kind(), Failure(error))
}

impl Write for Stdout {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        // In pieces, so that Ctrl-C gets the lock in the middle of a huge result.
        let piece = &bytes[..bytes.len().min(BUFFER_BYTES)];
        lock().write_all(piece).map(|()| piece.len()).map_err(marked)
    }

    fn flush(&mut self) -> io::Result<()> {
        lock().flush().map_err(marked)
    }
}

/// Writes a text, and ends its last line if it has not.
pub fn write_lines(text: &str) -> io::Result<()> {
    Stdout.write_all(text.as_bytes())?;
    Stdout.write_all(if text.ends_with('\n') { b"" } else { b"\n" })
}

/// [`Stdout`] until an interrupt is raised, when it fails.
pub struct Until<'a>(pub &'a Interrupt);

impl Write for Until<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.0.is_raised() { Err(io::Error::other("interrupted")) } else { Stdout.write(bytes) }
    }

    fn flush(&mut self) -> io::Result<()> {
        Stdout.flush()
    }
}
