//! Input and output.

use super::Computed;
use crate::bytecode::ConId;
use crate::failure::{Limit, Stop};
use crate::heap::string_fields;
use crate::machine::Machine;
use crate::options::{Host, Writing};
use crate::value::{Value, words};
use ltry_frontend::encoding::decode;
use std::io::{self, ErrorKind};

impl<'a> Machine<'a> {
    fn host(&mut self) -> Result<&mut &'a mut dyn Host, Stop> {
        self.host.as_mut().ok_or(Stop::Interrupted)
    }

    /// While output is off, the text is dropped.
    #[inline]
    pub(super) fn output(
        &mut self,
        string: Value,
        write: impl FnOnce(&mut dyn Host, &str) -> io::Result<()>,
    ) -> Computed {
        let Some(text) = self.heap.text(string) else {
            return Err(self.mismatch("a string", string));
        };
        let text = text.whole().map_err(Limit::from)?;
        self.host.as_mut().map_or(Ok(()), |host| write(*host, &text)).map_err(Stop::Output)?;
        Ok(Value::UNIT)
    }

    pub(super) fn read_stdin(&mut self) -> Computed {
        let limit = self.heap.max_bytes();
        let text = self.host()?.read_stdin(limit).and_then(|bytes| decode(&bytes));
        self.string(&text.map_err(|cause| self.input_failure(&cause))?)
    }

    pub(super) fn read_line(&mut self) -> Computed {
        let limit = self.heap.max_bytes();
        let line = self.host()?.read_line(limit).map_err(|cause| self.input_failure(&cause))?;
        self.list_of_strings(line.iter().map(|line| &**line))
    }

    #[inline(never)]
    pub(super) fn read_file(&mut self, path: Value) -> Computed {
        let (path, limit) = (self.whole_text(path)?.into_owned(), self.heap.max_bytes());
        match self.host()?.read_file(&path, limit).and_then(|bytes| decode(&bytes)) {
            Ok(text) => self.with_status(0, Some(&text)),
            Err(cause) if cause.kind() == ErrorKind::NotFound => self.with_status(1, Some(&path)),
            Err(cause) if cause.kind() == ErrorKind::OutOfMemory => Err(Limit::Heap.into()),
            Err(cause) => self.with_status(2, Some(&format!("{path}: {cause}"))),
        }
    }

    #[inline(never)]
    pub(super) fn write_file(&mut self, path: Value, text: Value, writing: Writing) -> Computed {
        let (path, text) =
            (self.whole_text(path)?.into_owned(), self.whole_text(text)?.into_owned());
        match self.host()?.write_file(&path, &text, writing) {
            Ok(()) => self.with_status(0, None),
            Err(cause) => self.with_status(1, Some(&format!("{path}: {cause}"))),
        }
    }

    /// A status, with a string or else `()`.
    fn with_status(&mut self, status: i64, text: Option<&str>) -> Computed {
        self.reserve(words(text.map_or(0, string_fields)) + words(2))?;
        Ok(self.heap.room(|room, _| {
            let text = text.map_or(Value::UNIT, |text| room.string(text));
            room.data(ConId::PAIR, &[Value::int(status), text])
        }))
    }
}
