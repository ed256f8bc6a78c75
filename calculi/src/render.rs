//! A trace as text, JSON or LaTeX, written step by step.

use crate::options::Options;
use crate::outcome::{Ending, Outcome, Step};
use crate::trace::trace;
use ltry_frontend::print::{Style, latex};
use ltry_frontend::unit::Unit;
use ltry_frontend::visible::visible;
use serde_json::json;
use std::io::{self, Write};
use std::ops::ControlFlow;
use unicode_width::UnicodeWidthStr;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    /// Each redex has a line of carets beneath it.
    Text,
    /// Each redex is underlined in colour, with terminal escapes.
    Colour,
    /// One object: `steps`, then `ending`, `message`, `result`, `output` and `notes`. A `redex` is
    /// a pair of character offsets into its step's `term`.
    Json,
    /// An `align*` environment, for `amsmath` and `amssymb`.
    Latex,
}

/// Wide enough for the arrow and the longest name of a rule.
const MARGIN: usize = 15;
const DEEPEST_INDENT: usize = 20;

/// Traces `unit` to `out`. Only [`Format::Json`] includes [`Options::notes`].
pub fn write_trace(
    unit: &Unit,
    options: &Options,
    format: Format,
    out: &mut dyn Write,
) -> io::Result<Outcome> {
    let (style, opening) = match format {
        Format::Text | Format::Colour => (Style::Source, ""),
        Format::Json => (Style::Source, "{\"steps\":["),
        Format::Latex => (Style::Latex, "\\begin{align*}"),
    };
    write!(out, "{opening}")?;
    let mut written = Ok(());
    let outcome = trace(unit, options, style, |step| {
        written = match format {
            Format::Text | Format::Colour => text(&step, format, out),
            Format::Json => json(&step, out),
            Format::Latex => math(&step, out),
        };
        if written.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    });
    written?;
    match format {
        Format::Text | Format::Colour => writeln!(out, "{}", visible(&summary(&outcome)))?,
        Format::Json => {
            let fields = [
                ("ending", json!(keyword(&outcome.ending))),
                ("message", json!(summary(&outcome))),
                ("result", json!(outcome.result)),
                ("output", json!(outcome.output)),
                ("notes", json!(options.notes(unit))),
            ];
            write!(out, "\n]")?;
            fields.iter().try_for_each(|(key, value)| write!(out, ",\"{key}\":{value}"))?;
            writeln!(out, "}}")?;
        }
        Format::Latex => {
            writeln!(out, "\n\\end{{align*}}\n{}", latex::comment(&summary(&outcome)))?;
        }
    }
    Ok(outcome)
}

fn summary(Outcome { steps, ending, .. }: &Outcome) -> String {
    format!("after {steps} step{}: {ending}", if *steps == 1 { "" } else { "s" })
}

fn keyword(ending: &Ending) -> &'static str {
    match ending {
        Ending::Value => "value",
        Ending::Neutral => "neutral",
        Ending::Thrown => "thrown",
        Ending::Stuck => "stuck",
        Ending::Failed(_) => "failed",
        Ending::Exited(_) => "exited",
        Ending::StepLimit(_) => "step-limit",
        Ending::SizeLimit(_) => "size-limit",
        Ending::Abandoned => "abandoned",
    }
}

/// The text before the redex, the redex, and the text after it.
fn split(step: &Step) -> Option<[&str; 3]> {
    let (term, redex) = (&step.term, step.redex.clone()?);
    Some([&term[..redex.start], &term[redex.clone()], &term[redex.end..]])
}

fn text(step: &Step, format: Format, out: &mut dyn Write) -> io::Result<()> {
    let margin = MARGIN + 2 * step.depth.min(DEEPEST_INDENT);
    let label = step.rule.map(|rule| format!("→ {}", rule.name())).unwrap_or_default();
    if let Some(line) = &step.printed {
        writeln!(out, "{:margin$}{}", "  prints", visible(line))?;
    }
    match split(step) {
        None => writeln!(out, "{label:margin$}{}", step.term),
        Some([before, redex, after]) if format == Format::Colour => {
            writeln!(out, "{label:margin$}{before}\x1b[4;36m{redex}\x1b[0m{after}")
        }
        Some([before, redex, _]) => {
            writeln!(out, "{label:margin$}{}", step.term)?;
            writeln!(out, "{}{}", " ".repeat(margin + before.width()), "^".repeat(redex.width()))
        }
    }
}

fn json(step: &Step, out: &mut dyn Write) -> io::Result<()> {
    let redex = split(step).map(|[before, redex, _]| {
        let start = before.chars().count();
        [start, start + redex.chars().count()]
    });
    let object = json!({
        "rule": step.rule.map(|rule| rule.name()),
        "term": step.term,
        "redex": redex,
        "printed": step.printed,
        "depth": step.depth,
    });
    write!(out, "{}\n{object}", if step.rule.is_some() { "," } else { "" })
}

fn math(step: &Step, out: &mut dyn Write) -> io::Result<()> {
    if let Some(rule) = step.rule {
        let mut name = String::new();
        latex::symbols(&mut name, rule.name());
        write!(out, " \\\\\n  \\to_{{{}}}\\ ", name.replace('-', r"\text{-}"))?;
    } else {
        write!(out, "\n  ")?;
    }
    write!(out, "& {}", r"\quad ".repeat(step.depth.min(DEEPEST_INDENT)))?;
    match split(step) {
        Some([before, redex, after]) => write!(out, "{before}\\underline{{{redex}}}{after}")?,
        None => write!(out, "{}", step.term)?,
    }
    if let Some(line) = &step.printed {
        let mut shown = String::new();
        latex::typewriter(&mut shown, &line.replace(['\n', '\r'], " "));
        write!(out, " && \\text{{prints }}{shown}")?;
    }
    Ok(())
}
