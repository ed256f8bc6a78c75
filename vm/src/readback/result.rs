//! Reading a run's result, which may have no end.
//!
//! Only `~` fields can make a value endless, and only by lying one within another. So if the host has
//! a sink for it, a value is read in *pieces*: a piece stops where such fields are nested
//! [`PIECE_NESTING`] deep, and has a *hole* for that field and for each later one. The piece is
//! printed, and its text is written up to the first hole, which is the start of the next piece. What
//! has been written is garbage. A result of one piece is not written, and is an answer like any other.
//!
//! Whatever a run prints comes before its result. So while the holes may yet print, the text is held
//! back, within the limit that a whole term has.

use super::effects::may_print;
use super::{Depth, Hole, PIECE_NESTING, Position, Reader, Start, Task};
use crate::failure::Stop;
use crate::glimpse::{ELIDED, shortened};
use crate::machine::Machine;
use ltry_frontend::index::Table;
use ltry_frontend::print;
use ltry_frontend::source::Span;
use ltry_frontend::term::{Term, TermId, Terms};

pub(crate) struct Finished {
    pub root: TermId,
    /// Whether the text has gone to the sink, and the term only stands in for it.
    pub was_streamed: bool,
}

pub(crate) struct Unfinished {
    pub stop: Stop,
    /// How the result begins, if a limit has cut it short and the sink has not had that.
    pub opening: Option<String>,
}

impl<T: Into<Stop>> From<T> for Unfinished {
    fn from(stop: T) -> Unfinished {
        Unfinished { stop: stop.into(), opening: None }
    }
}

/// Adds a result to `terms`, which must begin as a copy of the module's.
pub(crate) fn read_result(
    machine: &mut Machine,
    terms: &mut Terms,
    start: Start,
    depth: Depth,
) -> Result<Finished, Unfinished> {
    let can_stream = depth == Depth::Value && machine.result_sink().is_some();
    let mut reader = Reader::new(machine, terms, depth);
    reader.hole_nesting = can_stream.then_some(PIECE_NESTING);
    let first = reader.read(start);
    let mut stream =
        Stream { reader, pending: Vec::new(), held: Some(String::new()), text_bytes_set_aside: 0 };
    let outcome = match first {
        Ok(root) if stream.reader.holes.is_empty() => {
            return Ok(Finished { root, was_streamed: false });
        }
        Ok(root) => stream.write_from(root),
        Err(stop) if !is_cut_short(&stop) => return Err(stop.into()),
        Err(stop) if !can_stream || stream.reader.nesting == 0 => {
            let opening = stream.opening(Position::Delimited).filter(|text| text != ELIDED);
            return Err(Unfinished { stop, opening: opening.map(shortened) });
        }
        Err(stop) => Err(stream.break_off(stop, Position::Delimited)),
    };
    outcome?;
    Ok(Finished { root: stream.reader.elision(), was_streamed: true })
}

/// Whether the result would have gone on, and is not at fault itself.
fn is_cut_short(stop: &Stop) -> bool {
    matches!(stop, Stop::Limit(_) | Stop::Interrupted)
}

enum Pending {
    /// The pieces of a stream all end in the same brackets, so those are counted and not kept.
    Text { text: String, copies: usize },
    /// The top root, which is in so many `~` fields.
    Hole { nesting: usize, position: Position },
}

struct Stream<'r, 'm> {
    reader: Reader<'r, 'm>,
    /// What is yet to be written, last first.
    pending: Vec<Pending>,
    /// The text so far, unless the sink has it.
    held: Option<String>,
    text_bytes_set_aside: usize,
}

impl Stream<'_, '_> {
    fn write_from(&mut self, first: TermId) -> Result<(), Stop> {
        let holes = self.reader.holes.iter().map(|hole| hole.value);
        if !may_print(self.reader.machine, holes) {
            self.held = None;
        }
        self.take_piece(first, Position::Delimited)?;
        while let Some(next) = self.pending.pop() {
            match next {
                Pending::Text { text, copies } => {
                    (0..copies).try_for_each(|_| self.write(&text))?;
                }
                Pending::Hole { nesting, position } => {
                    self.reader.hole_nesting = Some(nesting + PIECE_NESTING);
                    self.reader.tasks.push(Task::ReadLazy { nesting, position });
                    match self.reader.work() {
                        Ok(piece) => self.take_piece(piece, position)?,
                        Err(stop) => return Err(self.break_off(stop, position)),
                    }
                }
            }
        }
        self.end_line()
    }

    /// Writes a piece as far as its first hole, and makes the rest pending.
    fn take_piece(&mut self, root: TermId, position: Position) -> Result<(), Stop> {
        let holes = std::mem::take(&mut self.reader.holes);
        let mut is_kept = self.held.is_some();
        let nodes = self.reader.terms.nodes.len() - holes.len() - self.reader.nodes_of_opening;
        let mut texts = self.texts_between_holes(root, position, holes.len());
        // The rest of a sequence brings its own comma, unless it is empty.
        for (before, _) in
            texts.iter_mut().zip(&holes).filter(|(_, it)| it.position == Position::Sequence)
        {
            before.truncate(before.strip_suffix(", ").map_or(before.len(), str::len));
        }
        for (&Hole { value, nesting, position }, after) in holes.iter().zip(texts.drain(1..)).rev()
        {
            match self.pending.last_mut() {
                Some(Pending::Text { text, copies }) if *text == after => *copies += 1,
                _ => {
                    is_kept = true;
                    self.pending.push(Pending::Text { text: after, copies: 1 });
                }
            }
            self.pending.push(Pending::Hole { nesting, position });
            self.reader.machine.roots.push(value);
        }
        if is_kept {
            self.reader.nodes_set_aside += nodes;
            self.text_bytes_set_aside = self.reader.text_bytes;
        }
        self.reader.text_bytes = self.text_bytes_set_aside;
        (self.reader.terms.nodes, self.reader.terms.spans) = (Table::default(), Table::default());
        self.write(&texts[0])?;
        // The next piece may take long, or for ever.
        if holes.is_empty() { Ok(()) } else { self.flush() }
    }

    /// A string may hold the mark of a hole too, and then a longer mark is tried.
    fn texts_between_holes(
        &mut self,
        root: TermId,
        position: Position,
        holes: usize,
    ) -> Vec<String> {
        let (var, mut mark) = (self.reader.placeholder_var(ELIDED), String::from(ELIDED));
        loop {
            let text = self.text(root, position);
            if holes == 0 {
                return vec![text];
            }
            if text.matches(&mark).count() <= holes {
                self.reader.terms.vars[var] = ELIDED.into();
                return text.split(&mark).map(String::from).collect();
            }
            mark = mark.repeat(2);
            self.reader.terms.vars[var] = mark.as_str().into();
        }
    }

    fn text(&mut self, root: TermId, position: Position) -> String {
        if position != Position::Argument {
            let text = print::term(self.reader.terms, root);
            return match text.get(1..text.len() - 1).filter(|_| position == Position::Sequence) {
                Some("") => String::new(),
                Some(elements) => format!(", {elements}"),
                None => text,
            };
        }
        // A field is written as an argument is, so this applies a mark to it and drops the mark.
        let applied = Term::Apply(self.reader.elision(), root);
        let applied = self.reader.terms.add(applied, Span::NOWHERE);
        let text = print::term(self.reader.terms, applied);
        text.split_once(' ').map_or("", |(_, field)| field).into()
    }

    /// The start of the piece that could not be read, up to its first gap.
    fn opening(&mut self, position: Position) -> Option<String> {
        let root = self.reader.opening?;
        let mut text = self.text(root, position);
        text.truncate(text.find(ELIDED).unwrap_or(text.len()));
        Some(text + ELIDED)
    }

    /// Shows that the result stops here. One that fails by itself before any of it has been written
    /// is not shown at all.
    fn break_off(&mut self, stop: Stop, position: Position) -> Stop {
        let is_shown = is_cut_short(&stop) || self.held.is_none();
        if is_shown && !matches!(stop, Stop::Panicked(_) | Stop::Output(_)) {
            let opening = self.opening(position).unwrap_or(ELIDED.into());
            // The first failure is the one to report.
            _ = self.write(&opening).and_then(|()| self.end_line());
        }
        stop
    }

    fn write(&mut self, text: &str) -> Result<(), Stop> {
        match (&mut self.held, self.reader.machine.result_sink()) {
            (Some(held), _) => held.push_str(text),
            (None, Some(sink)) => sink.write_all(text.as_bytes()).map_err(Stop::Output)?,
            (None, None) => unreachable!("a result has pieces only if there is a sink"),
        }
        Ok(())
    }

    fn flush(&mut self) -> Result<(), Stop> {
        let sink = self.reader.machine.result_sink().filter(|_| self.held.is_none());
        sink.map_or(Ok(()), |sink| sink.flush()).map_err(Stop::Output)
    }

    fn end_line(&mut self) -> Result<(), Stop> {
        let held = self.held.take().unwrap_or_default();
        self.write(&(held + "\n"))?;
        self.flush()
    }
}
