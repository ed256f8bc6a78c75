//! The standard streams. Output goes through one buffer, which Ctrl-C and a lack of memory can
//! still flush.
//!
//! File names, sources and messages may hold controls that a terminal would obey, and output that
//! is redirected may still reach one later. So every writer here but [`Verbatim`] spells them out.

use ltry::Interrupt;
use ltry_frontend::visible::{is_command, spelt_out, visible};
use std::borrow::Cow;
use std::io::{self, BufWriter, IsTerminal, Write};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{LazyLock, Mutex, MutexGuard, OnceLock, PoisonError};

const BUFFER_BYTES: usize = 1 << 15;

/// On a terminal it holds nothing, and the standard library's own buffer passes on each line.
static BUFFER: LazyLock<Mutex<BufWriter<io::Stdout>>> = LazyLock::new(|| {
    let capacity = if io::stdout().is_terminal() { 0 } else { BUFFER_BYTES };
    Mutex::new(BufWriter::with_capacity(capacity, io::stdout()))
});

/// So many writes go out at once, and a short run then needs no thread to flush them on Ctrl-C.
const DIRECT_WRITES: usize = 8;
static WRITES: AtomicUsize = AtomicUsize::new(0);
static BEFORE_HOLDING_BACK: OnceLock<fn()> = OnceLock::new();

/// Has a function called before any output is left in the buffer.
pub fn before_holding_back(prepare: fn()) {
    _ = BEFORE_HOLDING_BACK.set(prepare);
}

/// Standard output, for what a program prints, for bytecode and for ltry's own colours. Its errors
/// are told apart from those of other files by [`failure_of`].
pub struct Verbatim;

/// Standard output, for text. Like the next two, it takes whole characters in each write.
pub struct Stdout;

/// Standard output, for JSON, which has its own way to spell a control.
pub struct Json;

/// Standard error, kept in step with standard output. It spells out all that is invisible.
pub struct Stderr;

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

/// The error, if it came from writing to standard output.
pub fn failure_of(error: &anyhow::Error) -> Option<&io::Error> {
    let error = error.downcast_ref::<io::Error>()?;
    error.get_ref()?.is::<Failure>().then_some(error)
}

fn marked(error: io::Error) -> io::Error {
    io::Error::new(error.kind(), Failure(error))
}

impl Write for Verbatim {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        // In pieces, so that Ctrl-C gets the lock in the middle of a huge result.
        let piece = &bytes[..bytes.len().min(BUFFER_BYTES)];
        let writes = WRITES.load(Ordering::Relaxed);
        WRITES.store(writes.saturating_add(1), Ordering::Relaxed);
        if writes == DIRECT_WRITES {
            BEFORE_HOLDING_BACK.get().into_iter().for_each(|prepare| prepare());
        }
        let mut buffer = lock();
        buffer.write_all(piece).map_err(marked)?;
        if writes < DIRECT_WRITES {
            buffer.flush().map_err(marked)?;
        }
        Ok(piece.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        lock().flush().map_err(marked)
    }
}

/// Writes a first piece of some UTF-8 as `escaped` gives it, and tells the length of that piece.
fn write_escaped(bytes: &[u8], escaped: impl Fn(&str) -> Cow<str>) -> io::Result<usize> {
    let starts_character = |&at: &usize| bytes[at] & 0xc0 != 0x80;
    let end = (BUFFER_BYTES..bytes.len()).find(starts_character).unwrap_or(bytes.len());
    Verbatim.write_all(escaped(&String::from_utf8_lossy(&bytes[..end])).as_bytes())?;
    Ok(end)
}

impl Write for Stdout {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        write_escaped(bytes, |text| spelt_out(text, is_command))
    }

    fn flush(&mut self) -> io::Result<()> {
        Verbatim.flush()
    }
}

impl Write for Json {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        write_escaped(bytes, |text| {
            if !text.contains(is_command) {
                return text.into();
            }
            let escape =
                |it| if is_command(it) { format!("\\u{:04x}", it as u32) } else { it.into() };
            text.chars().map(escape).collect()
        })
    }

    fn flush(&mut self) -> io::Result<()> {
        Verbatim.flush()
    }
}

impl Write for Stderr {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        Verbatim.flush()?;
        let text = String::from_utf8_lossy(bytes);
        io::stderr().write_all(visible(&text).as_bytes()).map(|()| bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        io::stderr().flush()
    }
}

/// Writes a text, and ends its last line if it has not.
pub fn write_lines(text: &str) -> io::Result<()> {
    Stdout.write_all(text.as_bytes())?;
    Stdout.write_all(if text.ends_with('\n') { b"" } else { b"\n" })
}

/// For text whose loss must not stop the command.
pub fn to_standard_error(text: &str) {
    _ = Stderr.write_all(text.as_bytes());
}

/// A writer until an interrupt is raised, when it fails.
pub struct Until<'a, W>(pub &'a Interrupt, pub W);

impl<W: Write> Write for Until<'_, W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.0.is_raised() { Err(io::Error::other("interrupted")) } else { self.1.write(bytes) }
    }

    fn flush(&mut self) -> io::Result<()> {
        self.1.flush()
    }
}
