//! Lines from a terminal or a pipe, put together into entries.

use super::commands::{self, Operand};
use super::completion::Completion;
use super::scope::Scope;
use crate::cli::report::remark;
use crate::cli::stdout::Stdout;
use anyhow::{Context, Result, ensure};
use ltry_frontend::Entry;
use ltry_frontend::limits::SOURCE_BYTES;
use ltry_frontend::unit::Mode;
use rustyline::error::ReadlineError;
use rustyline::history::FileHistory;
use rustyline::{CompletionType, Config, Editor};
use std::collections::VecDeque;
use std::io::{self, BufRead, IsTerminal, Read, Write};
use std::path::PathBuf;
use std::{env, fs};

const HISTORY_ENTRIES: usize = 2000;
const ALWAYS_PARSED_BYTES: usize = 4096;

enum Line {
    Text(String),
    /// Ctrl-C.
    Cancelled,
    End,
}

pub struct Reader {
    lines: Lines,
    /// The last entry, if it declared something.
    declarations: Option<String>,
}

enum Lines {
    Terminal {
        editor: Box<Editor<Completion, FileHistory>>,
        history: Option<PathBuf>,
    },
    /// With the lines that have been read but not yet given.
    Pipe(VecDeque<String>),
}

impl Reader {
    pub fn new() -> Result<Reader> {
        Ok(Reader { lines: Lines::open()?, declarations: None })
    }

    /// Absent at the end of the input. An entry that is cut short is given as it is, so that its
    /// error is shown.
    pub fn next_entry(&mut self, scope: &Scope) -> Result<Option<String>> {
        if let Lines::Terminal { editor, .. } = &mut self.lines {
            editor.set_helper(Some(Completion(scope.clone())));
        }
        let prompt = if scope.mode() == Mode::TERM { "term> " } else { "ltry> " };
        let entry = match self.lines.next(prompt)? {
            Line::End => return Ok(None),
            Line::Cancelled => None,
            Line::Text(line) if line.trim() == ":{" => self.block()?,
            Line::Text(line) => match self.declarations.take() {
                Some(earlier) if is_continuation(&line) => self.rest_of(earlier + "\n" + &line)?,
                _ => self.rest_of(line)?,
            },
        };
        if let Some(entry) = &entry {
            self.lines.remember(entry);
        }
        self.declarations = entry.clone().filter(|it| Entry::classify(it) == Entry::Declarations);
        Ok(Some(entry.unwrap_or_default()))
    }

    /// Absent if it is cancelled.
    fn rest_of(&mut self, mut entry: String) -> Result<Option<String>> {
        while is_incomplete(&entry) {
            match self.lines.next("  ... ")? {
                Line::Cancelled => return Ok(None),
                Line::End => return Ok(Some(entry)),
                // A person needs a way to see why the entry is not finished.
                Line::Text(line) if line.is_empty() && !matches!(self.lines, Lines::Pipe(_)) => {
                    return Ok(Some(entry));
                }
                Line::Text(line) => append(&mut entry, &line)?,
            }
        }
        Ok(Some(entry))
    }

    fn block(&mut self) -> Result<Option<String>> {
        let mut entry = String::new();
        loop {
            match self.lines.next("  ... ")? {
                Line::Cancelled => return Ok(None),
                Line::Text(line) if line.trim() != ":}" => append(&mut entry, &line)?,
                Line::Text(_) | Line::End => return Ok(Some(entry)),
            }
        }
    }
}

impl Lines {
    fn open() -> Result<Lines> {
        if !io::stdin().is_terminal() {
            return Ok(Lines::Pipe(VecDeque::new()));
        }
        let config = Config::builder()
            .completion_type(CompletionType::List)
            .max_history_size(HISTORY_ENTRIES)?
            .build();
        let mut editor = Editor::with_config(config).context("the terminal cannot be set up")?;
        let history = history_file();
        if let Some(path) = &history {
            // There is none in a first session, and a fault shows when it is written.
            _ = editor.load_history(path);
        }
        writeln!(
            Stdout,
            "ltry {}. Type :help for help, and :quit to leave.",
            env!("CARGO_PKG_VERSION")
        )?;
        Ok(Lines::Terminal { editor: Box::new(editor), history })
    }

    fn next(&mut self, prompt: &str) -> Result<Line> {
        let editor = match self {
            Lines::Terminal { editor, .. } => editor,
            Lines::Pipe(waiting) => {
                if waiting.is_empty() {
                    waiting.extend(piped_text()?.lines().map(String::from));
                }
                return Ok(waiting.pop_front().map_or(Line::End, Line::Text));
            }
        };
        match editor.readline(prompt) {
            Ok(line) => Ok(Line::Text(ltry_frontend::decode(line.as_bytes()))),
            Err(ReadlineError::Interrupted) => Ok(Line::Cancelled),
            Err(ReadlineError::Eof) => Ok(Line::End),
            Err(ReadlineError::Io(cause)) if cause.kind() == io::ErrorKind::InvalidData => {
                remark("error: the terminal sent something that is not UTF-8");
                Ok(Line::Cancelled)
            }
            Err(cause) => Err(cause).context("the terminal cannot be read"),
        }
    }

    /// Saves at once, so that a session that is killed loses nothing.
    fn remember(&mut self, entry: &str) {
        let Lines::Terminal { editor, history } = self else { return };
        _ = editor.add_history_entry(entry.trim_end());
        let Some(path) = history else { return };
        _ = path.parent().map(fs::create_dir_all);
        if let Err(cause) = editor.append_history(path) {
            remark(&format!(
                "warning: the history cannot be saved in `{}`: {cause}",
                path.display()
            ));
            *history = None;
        }
    }
}

/// As a rule one line, so that whoever writes to the pipe can wait for each answer.
fn piped_text() -> Result<String> {
    let mut bytes = Vec::new();
    let mut input = io::stdin().lock().take(SOURCE_BYTES as u64 + 1);
    let mut read = input.read_until(b'\n', &mut bytes);
    // UTF-16 cannot be cut at a byte.
    if bytes.contains(&0) || bytes.starts_with(b"\xff\xfe") {
        read = input.read_to_end(&mut bytes);
    }
    read.context("standard input cannot be read")?;
    check_size(bytes.len())?;
    Ok(ltry_frontend::decode(&bytes))
}

fn append(entry: &mut String, line: &str) -> Result<()> {
    if !entry.is_empty() {
        entry.push('\n');
    }
    entry.push_str(line);
    check_size(entry.len())
}

fn check_size(bytes: usize) -> Result<()> {
    ensure!(bytes <= SOURCE_BYTES, "an entry is past the size limit of {} MiB", SOURCE_BYTES >> 20);
    Ok(())
}

/// Whether a line cannot start an entry, but can go on from declarations that seemed finished.
fn is_continuation(line: &str) -> bool {
    let line = line.trim_start();
    let openings = ["|", ";", "catch ", "&&", ">>", "::", "+", "*", "^"];
    openings.iter().any(|opening| line.starts_with(opening))
}

fn is_incomplete(entry: &str) -> bool {
    // Parsing all of a long list again at each of its lines would take quadratic time.
    if entry.len() > ALWAYS_PARSED_BYTES && entry.ends_with(',') {
        return true;
    }
    let code = match commands::after_colon(entry).map(commands::parse) {
        None => entry,
        Some(Ok((command, text)))
            if matches!(command.operand, Operand::Term | Operand::OptionalTerm) =>
        {
            text
        }
        Some(_) => return false,
    };
    Entry::classify(code) == Entry::Incomplete
}

/// `LTRY_HISTORY` names the file, and if it is empty, there is none.
fn history_file() -> Option<PathBuf> {
    if let Some(path) = env::var_os("LTRY_HISTORY") {
        return (!path.is_empty()).then(|| path.into());
    }
    let state = env::var_os("XDG_STATE_HOME").filter(|it| !it.is_empty()).map(PathBuf::from);
    Some(state.or_else(|| Some(env::home_dir()?.join(".local/state")))?.join("ltry/history"))
}
