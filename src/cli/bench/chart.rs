//! Measurements as an SVG bar chart.
//!
//! Programs differ in time by orders of magnitude, so each pair of bars is drawn as shares of its
//! slower engine, and carries its own times.

use super::measure::Comparison;
use super::summary::{mean_speedup, times_as_fast};
use crate::cli::size::time;
use anyhow::Result;
use plotters::coord::Shift;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};
use std::path::Path;

const WIDTH: i32 = 820;
const HEADER: i32 = 92;
const ROW: i32 = 48;
const BAR: i32 = 16;
const MARGIN: i32 = 20;
const BARS_LEFT: i32 = 210;
const LONGEST_BAR: f64 = 380.0;
const LONGEST_NAME: usize = 22;

/// Told apart with any kind of colour vision.
const VM_COLOUR: RGBColor = RGBColor(230, 159, 0);
const JIT_COLOUR: RGBColor = RGBColor(0, 114, 178);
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
            let mean = times_as_fast(mean_speedup(comparisons));
            title += &format!(": {mean} by geometric mean");
        }
        self.text(&title, (MARGIN, 24), 24, HPos::Left)?;
        let subtitle = "Median time ± spread; shorter is faster. Each program has its own scale.";
        self.text(subtitle, (MARGIN, 48), 16, HPos::Left)?;
        let middle = HEADER - 16;
        let legend =
            [("interpreter", VM_COLOUR, 0), ("JIT, with its compilation", JIT_COLOUR, 120)];
        for (engine, colour, offset) in legend {
            self.rectangle((BARS_LEFT + offset, middle - 6), (12, 12), colour)?;
            self.text(engine, (BARS_LEFT + offset + 18, middle), 16, HPos::Left)?;
        }
        self.text("speed-up", (WIDTH - MARGIN, middle), 16, HPos::Right)
    }

    fn row(&self, comparison: &Comparison, middle: i32) -> Result<()> {
        let Comparison { name, vm, jit, .. } = comparison;
        self.text(&short_name(name), (BARS_LEFT - 12, middle), 17, HPos::Right)?;
        for (times, colour, top) in
            [(vm, VM_COLOUR, middle - BAR - 1), (jit, JIT_COLOUR, middle + 1)]
        {
            let share = times.median().div_duration_f64(vm.median().max(jit.median()));
            let length = ((share * LONGEST_BAR) as i32).max(1);
            self.rectangle((BARS_LEFT, top), (length, BAR), colour)?;
            let label = format!("{} ± {}", time(times.median()), time(times.spread()));
            self.text(&label, (BARS_LEFT + length + 8, top + BAR / 2), 15, HPos::Left)?;
        }
        self.text(&times_as_fast(comparison.speedup()), (WIDTH - MARGIN, middle), 19, HPos::Right)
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
