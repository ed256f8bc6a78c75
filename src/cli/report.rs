//! What a command says besides its result: diagnostics on standard error, or with `--json`, one
//! object on standard output that holds everything.

use super::exit::Status;
use super::stdout::{self, Json, Stdout};
use clap::ValueEnum;
use ltry::{Diagnostic, ErrorKind, Label, Position};
use ltry_frontend::diagnostic::{Diagnostic as Message, Severity};
use ltry_frontend::visible::visible;
use serde::Serialize;
use serde_json::{Value, json};
use std::io::{self, IsTerminal, Write};

/// Whoever reads the output has had enough, which is no fault.
const CLOSED_PIPE: ErrorKind = ErrorKind::Output(io::ErrorKind::BrokenPipe);

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Format {
    Text,
    Json,
}

#[derive(Clone, Copy, Default, PartialEq, ValueEnum)]
pub enum ColourChoice {
    #[default]
    Auto,
    Always,
    Never,
}

impl ColourChoice {
    fn applies_to(self, stream: &impl IsTerminal) -> bool {
        let setting = |name| std::env::var_os(name).unwrap_or_default();
        match self {
            ColourChoice::Auto => {
                stream.is_terminal() && setting("NO_COLOR").is_empty() && setting("TERM") != "dumb"
            }
            ColourChoice::Always => true,
            ColourChoice::Never => false,
        }
    }
}

pub struct Report {
    format: Format,
    colour: ColourChoice,
    /// Those that wait for the end of the JSON object.
    diagnostics: Vec<Value>,
    fields_written: usize,
}

impl Report {
    pub fn new(format: Format, colour: ColourChoice) -> Report {
        Report { format, colour, diagnostics: Vec::new(), fields_written: 0 }
    }

    pub fn is_json(&self) -> bool {
        self.format == Format::Json
    }

    pub fn colours_stdout(&self) -> bool {
        self.colour.applies_to(&io::stdout())
    }

    pub fn diagnostics<'a>(&mut self, diagnostics: impl IntoIterator<Item = &'a Diagnostic>) {
        for diagnostic in diagnostics {
            match self.format {
                Format::Json => self.diagnostics.push(diagnostic_json(diagnostic)),
                Format::Text if self.colour.applies_to(&io::stderr()) => {
                    write_to_stderr(&diagnostic.coloured());
                }
                Format::Text => write_to_stderr(&diagnostic.to_string()),
            }
        }
    }

    /// A diagnostic that points at no source.
    pub fn say(&mut self, severity: Severity, title: &str) {
        self.diagnostics([&Diagnostic::sourceless(Message::new(severity, title))]);
    }

    /// Starts a field of the JSON object, whose value the caller then writes.
    pub fn key(&mut self, key: &str) -> io::Result<()> {
        self.fields_written += 1;
        write!(Stdout, "{}\"{key}\":", if self.fields_written == 1 { '{' } else { ',' })
    }

    pub fn field(&mut self, key: &str, value: impl Serialize) -> io::Result<()> {
        self.key(key)?;
        Json.write_all(&serde_json::to_vec(&value)?)
    }

    /// A text that is the command's result, under `key` in JSON.
    pub fn result(&mut self, key: &str, text: &str) -> io::Result<()> {
        match self.format {
            Format::Text => stdout::write_lines(text),
            Format::Json => self.field(key, text),
        }
    }

    pub fn error(&mut self, error: &anyhow::Error) {
        match (kind_of(error), error.downcast_ref::<ltry::Error>()) {
            (Some(CLOSED_PIPE), _) => {}
            (_, Some(error)) => self.diagnostics(error.diagnostics()),
            (Some(_), None) => {
                self.say(Severity::Error, &format!("the output cannot be written: {error}"));
            }
            (None, None) => self.say(Severity::Error, &format!("{error:#}")),
        }
    }

    /// Shows how the command ended, and flushes all output.
    pub fn finish(mut self, outcome: anyhow::Result<Status>) -> Status {
        let (status, failure) = match outcome {
            Ok(status) => (status, None),
            Err(error) => {
                let kind = kind_of(&error);
                if let Some(ErrorKind::Output(_)) = kind {
                    self.format = Format::Text;
                }
                self.error(&error);
                match kind {
                    Some(CLOSED_PIPE) => return Status::Success,
                    Some(kind) => (kind.into(), Some(keyword(kind))),
                    None => (Status::Refused, Some("usage".into())),
                }
            }
        };
        match self.close(status, failure) {
            Err(cause) if status == Status::Success => self.finish(Err(cause.into())),
            _ => status,
        }
    }

    fn close(&mut self, status: Status, failure: Option<String>) -> io::Result<()> {
        if self.is_json() {
            let diagnostics = std::mem::take(&mut self.diagnostics);
            self.field("diagnostics", diagnostics)?;
            self.field("error", failure)?;
            self.field("exit", status.code())?;
            writeln!(Stdout, "}}")?;
        }
        Stdout.flush()
    }
}

/// Absent for an error of the command's own.
pub fn kind_of(error: &anyhow::Error) -> Option<ErrorKind> {
    let of_stdout = stdout::failure_of(error).map(|cause| ErrorKind::Output(cause.kind()));
    of_stdout.or_else(|| error.downcast_ref().map(ltry::Error::kind))
}

/// The name of a public enum's variant as JSON spells it: `NoMatch` is `no-match`.
pub fn keyword(variant: impl std::fmt::Debug) -> String {
    let mut word = String::new();
    for letter in format!("{variant:?}").chars() {
        if letter.is_ascii_uppercase() && !word.is_empty() {
            word.push('-');
        }
        word.push(letter.to_ascii_lowercase());
    }
    word
}

/// Writes a line to standard error, after all that was written to standard output.
pub fn remark(text: &str) {
    write_to_stderr(&visible(text));
}

/// If this fails, there is nowhere left to say so.
fn write_to_stderr(text: &str) {
    _ = Stdout.flush();
    _ = io::stderr().write_all(format!("{text}\n").as_bytes());
}

fn diagnostic_json(diagnostic: &Diagnostic) -> Value {
    let label = |Label { file, start, end, message, .. }| {
        let Position { line, column, .. } = start;
        json!({
            "file": file, "line": line, "column": column,
            "end_line": end.line, "end_column": end.column, "message": message,
        })
    };
    json!({
        "severity": keyword(diagnostic.severity()),
        "message": diagnostic.message(),
        "labels": diagnostic.labels().into_iter().map(label).collect::<Vec<_>>(),
        "hint": diagnostic.hint(),
        "rendered": diagnostic.to_string(),
    })
}

/// Writes UTF-8 to standard output as the inside of a JSON string, so that a run's output need
/// not be held in memory.
pub struct JsonString;

impl Write for JsonString {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let mut escaped = Vec::with_capacity(bytes.len());
        for &byte in bytes {
            match byte {
                b'\n' => escaped.extend(b"\\n"),
                b'"' | b'\\' => escaped.extend([b'\\', byte]),
                ..b' ' => write!(escaped, "\\u{byte:04x}")?,
                _ => escaped.push(byte),
            }
        }
        Json.write_all(&escaped).map(|()| bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Stdout.flush()
    }
}
