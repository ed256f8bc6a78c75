//! Diagnostics as text, with the source quoted and whatever is invisible spelt out.

use crate::diagnostic::{Diagnostic, Label, Severity};
use crate::source::{FileId, Location, Sources, line_start};
use crate::visible::visible;
use annotate_snippets::{AnnotationKind, Group, Level, Origin, Renderer, Snippet};
use std::borrow::Cow;
use std::ops::Range;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Colour {
    Plain,
    Ansi,
}

/// A label on more lines than this marks only its first.
const LABEL_LINES: usize = 6;
/// Labels share an excerpt if they fit in this many lines.
const EXCERPT_LINES: usize = 60;
/// A line of more bytes than this is cut down to what is near the label.
const LINE_BYTES: usize = 200;
const CONTEXT_BYTES: usize = 40;
const MESSAGE_BYTES: usize = 1000;

impl Diagnostic {
    /// The text to show, with no final newline. A label that points at no file is left out.
    pub fn render(&self, sources: &Sources, colour: Colour) -> String {
        let level = match self.severity {
            Severity::Error => Level::ERROR,
            Severity::Warning => Level::WARNING,
            Severity::Note => Level::NOTE,
        };
        let mut group = Group::with_title(level.primary_title(shown(&self.title)));
        for excerpt in excerpts(sources, &self.labels) {
            group = excerpt.add_to(group, sources);
        }
        if let Some(hint) = &self.hint {
            group = group.element(Level::HELP.message(shown(hint)));
        }
        let renderer = match colour {
            Colour::Plain => Renderer::plain(),
            Colour::Ansi => Renderer::styled(),
        };
        // Wide enough that lines are cut here alone, even lines of tabs.
        let text = renderer.term_width(8 * LINE_BYTES).render(&[group]);
        text.lines().filter(|line| !is_empty_heading(line)).collect::<Vec<_>>().join("\n")
    }
}

/// The `:::` that a snippet gets when its place is given apart from it.
fn is_empty_heading(line: &str) -> bool {
    !line.contains(['|', '=']) && line.trim_end_matches("\u{1b}[0m").trim_end().ends_with(":::")
}

fn shown(message: &str) -> Cow<'_, str> {
    if message.len() <= MESSAGE_BYTES {
        return visible(message);
    }
    let head = &message[..message.floor_char_boundary(MESSAGE_BYTES / 2)];
    let tail = &message[message.ceil_char_boundary(message.len() - MESSAGE_BYTES / 4)..];
    format!("{} … {}", visible(head), visible(tail)).into()
}

struct Mark<'a> {
    kind: AnnotationKind,
    range: Range<usize>,
    message: &'a str,
}

/// A stretch of one file, and the labels that fall in it.
struct Excerpt<'a> {
    file: FileId,
    range: Range<usize>,
    /// Where its first mark starts.
    location: Location<'a>,
    marks: Vec<Mark<'a>>,
}

fn excerpts<'a>(sources: &'a Sources, labels: &'a [Label]) -> Vec<Excerpt<'a>> {
    let mut excerpts: Vec<Excerpt> = Vec::new();
    for label in labels {
        let Some(((file, marked), location)) =
            sources.find(label.span).zip(sources.locate(label.span))
        else {
            continue;
        };
        let text = sources.text(file);
        let (range, marked) = surroundings(text, marked);
        let kind =
            if excerpts.is_empty() { AnnotationKind::Primary } else { AnnotationKind::Context };
        let mark = Mark { kind, range: marked, message: &label.message };
        let joined = |other: &Range<usize>| range.start.min(other.start)..range.end.max(other.end);
        let is_near = |excerpt: &&mut Excerpt| {
            excerpt.file == file && fits(&text[joined(&excerpt.range)], EXCERPT_LINES)
        };
        match excerpts.iter_mut().find(is_near) {
            Some(excerpt) => {
                excerpt.range = joined(&excerpt.range);
                excerpt.marks.push(mark);
            }
            None => excerpts.push(Excerpt { file, range, location, marks: vec![mark] }),
        }
    }
    excerpts
}

fn fits(text: &str, lines: usize) -> bool {
    text.split('\n').enumerate().all(|(index, line)| index < lines && line.len() <= LINE_BYTES)
}

fn line_end(text: &str, offset: usize) -> usize {
    text[offset..].find('\n').map_or(text.len(), |length| offset + length)
}

/// What to quote for a label, and the part of that to mark.
fn surroundings(text: &str, marked: Range<usize>) -> (Range<usize>, Range<usize>) {
    let first = line_start(text, marked.start)..line_end(text, marked.start);
    let whole = first.start..line_end(text, marked.end);
    if fits(&text[whole.clone()], LABEL_LINES) {
        return (whole, marked);
    }
    if first.len() <= LINE_BYTES {
        return (first.clone(), marked.start..first.end);
    }
    let end = text.floor_char_boundary(marked.start + CONTEXT_BYTES).min(marked.end).min(first.end);
    let before = text.ceil_char_boundary(marked.start.saturating_sub(CONTEXT_BYTES));
    let after = text.floor_char_boundary(end + CONTEXT_BYTES);
    (before.max(first.start)..after.min(first.end), marked.start..end)
}

impl<'a> Excerpt<'a> {
    fn add_to(self, group: Group<'a>, sources: &'a Sources) -> Group<'a> {
        let text = sources.text(self.file);
        let Range { start, end } = self.range;
        let ellipsis = |is_cut: bool| if is_cut { "…" } else { "" };
        let opening = ellipsis(line_start(text, start) != start);
        let closing = ellipsis(line_end(text, end) != end);
        let Location { file, line, column } = self.location;
        let lines_above = text[start..self.marks[0].range.start].matches('\n').count();
        let shift = |offset: usize| opening.len() + visible(&text[start..offset]).len();
        let annotations = self.marks.iter().map(|mark| {
            let message = Some(shown(mark.message)).filter(|message| !message.is_empty());
            mark.kind.span(shift(mark.range.start)..shift(mark.range.end)).label(message)
        });
        let quoted = format!("{opening}{}{closing}", visible(&text[start..end]));
        let snippet =
            Snippet::source(quoted).line_start(line - lines_above).annotations(annotations);
        let file = visible(file).replace('\n', "\\n");
        if shift(end) == end - start {
            group.element(snippet.path(file))
        } else {
            // The snippet would count the column from the cut, and count the escapes.
            group.element(Origin::path(file).line(line).char_column(column)).element(snippet)
        }
    }
}
