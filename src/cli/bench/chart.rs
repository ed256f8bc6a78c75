//! Measurements as an SVG bar chart.
//!
//! Programs differ in time by orders of magnitude, so each group of bars is drawn as shares of its
//! slowest engine, and carries its own times.

use super::measure::Comparison;
use super::summary::{mean_speedups, times_as_fast};
use crate::cli::size::time;
use anyhow::Result;
use plotters::coord::Shift;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};
use std::path::Path;

const WIDTH: i32 = 820;
const HEADER: i32 = 92;
const ROW: i32 = 66;
const BAR: i32 = 16;
const MARGIN: i32 = 20;
const BARS_LEFT: i32 = 210;
const LONGEST_BAR: f64 = 380.0;
const LONGEST_NAME: usize = 22;

/// In the order of [`Comparison::engines`]. They are told apart with any kind of colour vision.
const COLOURS: [RGBColor; 3] =
    [RGBColor(230, 159, 0), RGBColor(0, 114, 178), RGBColor(0, 158, 115)];
const INK: RGBColor = RGBColor(34, 34, 34);
const STRIPE: RGBColor = RGBColor(245, 245, 245);

struct Canvas<'a>(DrawingArea<SVGBackend<'a>, Shift>);

pub fn draw(comparisons: &[Comparison]) -> Result<String> {
    let mut svg = String::new();
    let height = HEADER + ROW * comparisons.len() as i32 + MARGIN;
    let size = (WIDTH as u32, height as u32);
    let canvas = Canvas(SVGBackend::with_string(&mut svg, size).into_drawing_area());
    canvas.0.fill(&WHITE)?;
    canvas.header(comparisons)?;
    for (index, comparison) in comparisons.iter().enumerate() {
        let top = HEADER + ROW * index as i32;
        if index % 2 == 0 {
            canvas.rectangle((0, top), (WIDTH, ROW), STRIPE)?;
        }
        canvas.row(comparison, top + ROW / 2)?;
    }
    canvas.0.present()?;
    drop(canvas);
    Ok(svg)
}

impl Canvas<'_> {
    fn header(&self, comparisons: &[Comparison]) -> Result<()> {
        let mut title = String::from("Interpreter against JIT");
        if comparisons.len() > 1 {
            let mean = times_as_fast(mean_speedups(comparisons)[0]);
            title += &format!(": {mean} by geometric mean");
        }
        self.text(&title, (MARGIN, 24), 24, HPos::Left)?;
        let subtitle = "Median time ± spread; shorter is faster. Each program has its own scale.";
        self.text(subtitle, (MARGIN, 48), 16, HPos::Left)?;
        let middle = HEADER - 16;
        let legend =
            [("interpreter", 0), ("JIT, with its compilation", 110), ("auto, the default", 310)];
        for ((engine, offset), colour) in legend.into_iter().zip(COLOURS) {
            self.rectangle((BARS_LEFT + offset, middle - 6), (12, 12), colour)?;
            self.text(engine, (BARS_LEFT + offset + 18, middle), 16, HPos::Left)?;
        }
        self.text("speed-up", (WIDTH - MARGIN, middle), 16, HPos::Right)
    }

    fn row(&self, comparison: &Comparison, middle: i32) -> Result<()> {
        self.text(&short_name(&comparison.name), (BARS_LEFT - 12, middle), 17, HPos::Right)?;
        let engines = comparison.engines().map(|(_, runs)| runs);
        let slowest = engines.iter().map(|runs| runs.total.median()).max().unwrap_or_default();
        for ((runs, colour), place) in engines.into_iter().zip(COLOURS).zip(-1..) {
            let (times, level) = (&runs.total, middle + place * (BAR + 2));
            let length = ((times.median().div_duration_f64(slowest) * LONGEST_BAR) as i32).max(1);
            self.rectangle((BARS_LEFT, level - BAR / 2), (length, BAR), colour)?;
            let label = format!("{} ± {}", time(times.median()), time(times.spread()));
            self.text(&label, (BARS_LEFT + length + 8, level), 15, HPos::Left)?;
            let speedup = times_as_fast(comparison.speedup(runs));
            self.text(&speedup, (WIDTH - MARGIN, level), 16, HPos::Right)?;
        }
        Ok(())
    }

    fn rectangle(&self, (x, y): (i32, i32), size: (i32, i32), colour: RGBColor) -> Result<()> {
        Ok(self.0.draw(&Rectangle::new([(x, y), (x + size.0, y + size.1)], colour.filled()))?)
    }

    fn text(&self, text: &str, at: (i32, i32), size: i32, side: HPos) -> Result<()> {
        let style = ("sans-serif", size).into_font().color(&INK).pos(Pos::new(side, VPos::Center));
        Ok(self.0.draw_text(text, &style, at)?)
    }
}

fn short_name(path: &str) -> String {
    let name = Path::new(path).file_name().map_or(path.into(), |name| name.to_string_lossy());
    // XML has no way to write a control character.
    let mut characters = name.chars().filter(|character| !character.is_control());
    let mut short: String = characters.by_ref().take(LONGEST_NAME).collect();
    short.extend(characters.next().map(|_| '…'));
    short
}
