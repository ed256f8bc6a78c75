//! `--profile`: the time and the allocation of each definition.

use super::report::{Report, remark};
use super::size::{bytes, time};
use anyhow::Result;
use ltry::Stats;
use ltry::internal::Checked;
use ltry_frontend::index::Table;
use ltry_frontend::source::Span;
use ltry_vm::costs::{Centre, Cost};
use serde_json::json;
use std::cmp::Reverse;
use std::io;

/// In the text, the definitions past so many are summed up in one row.
const MOST_ROWS: usize = 20;

struct Owner {
    name: String,
    /// A file and a line, for a definition.
    place: Option<String>,
}

impl Owner {
    fn other(name: &str) -> Owner {
        Owner { name: format!("({name})"), place: None }
    }
}

/// The cost centres of a source: its definitions, and what lies outside them in each file.
pub struct Centres {
    pub starts: Vec<u32>,
    owners: Table<Centre, Owner>,
}

impl Centres {
    pub fn of(checked: &Checked) -> Result<Centres> {
        let sources = checked.sources();
        let place = |span: Span| sources.locate(span).map(|at| format!("{}:{}", at.file, at.line));
        let definitions = checked.unit()?.terms.defs.values().iter().map(|definition| {
            let owner =
                Owner { name: definition.spelling.to_string(), place: place(definition.span) };
            (definition.span.start, owner)
        });
        let files =
            sources.files().map(|file| (sources.extent(file).start, Owner::other("top level")));
        let mut all: Vec<(u32, Owner)> = files.chain(definitions).collect();
        all.sort_by_key(|&(start, _)| start);
        let (starts, of_source): (_, Vec<Owner>) = all.into_iter().unzip();
        let mut owners = Table::default();
        for (centre, name) in [
            (Centre::RUN_TIME_SYSTEM, "run-time system"),
            (Centre::COLLECTOR, "garbage collection"),
            (Centre::JIT, "JIT compilation"),
        ] {
            assert_eq!(owners.push(Owner::other(name)), centre);
        }
        of_source.into_iter().for_each(|owner| _ = owners.push(owner));
        Ok(Centres { starts, owners })
    }

    pub fn show(
        &self,
        report: &mut Report,
        costs: &Table<Centre, Cost>,
        run: Stats,
    ) -> io::Result<()> {
        let mut rows: Vec<(&Owner, Cost)> = (costs.iter())
            .filter(|&(_, &cost)| cost != Cost::default())
            .map(|(centre, &cost)| (&self.owners[centre], cost))
            .collect();
        let all = total(&rows);
        let shares = |cost: Cost| {
            [(cost.samples, all.samples), (cost.bytes, all.bytes)]
                .map(|(part, whole)| part as f64 / whole.max(1) as f64)
        };
        rows.sort_by_key(|&(_, cost)| Reverse((cost.samples, cost.bytes)));
        if report.is_json() {
            let row = |&(owner, cost): &(&Owner, Cost)| {
                json!({
                    "name": owner.name,
                    "place": owner.place,
                    "seconds": shares(cost)[0] * run.time.as_secs_f64(),
                    "bytes_allocated": cost.bytes,
                })
            };
            return report.field("profile", rows.iter().map(row).collect::<Vec<_>>());
        }
        // One that allocates much keeps its row, however little time it takes.
        let is_light = |(_, cost): &mut (&Owner, Cost)| shares(*cost)[1] < 0.01;
        let folded: Vec<_> = rows.extract_if(MOST_ROWS.min(rows.len()).., is_light).collect();
        let others = Owner::other(&format!("{} others", folded.len()));
        rows.extend((!folded.is_empty()).then(|| (&others, total(&folded))));
        let width = rows.iter().map(|(owner, _)| owner.name.chars().count()).max().unwrap_or(0);
        let mut text = format!("{:>17}{:>19}  definition", "time", "allocation");
        for (Owner { name, place }, cost) in rows {
            let [of_time, of_bytes] = shares(cost);
            let row = format!(
                "\n{:>10}{:>6.1}%{:>12}{:>6.1}%  {name:width$}  {}",
                time(run.time.mul_f64(of_time)),
                100.0 * of_time,
                bytes(cost.bytes),
                100.0 * of_bytes,
                place.as_deref().unwrap_or_default(),
            );
            text += row.trim_end();
        }
        remark(&text);
        Ok(())
    }
}

fn total(rows: &[(&Owner, Cost)]) -> Cost {
    Cost {
        samples: rows.iter().map(|(_, cost)| cost.samples).sum(),
        bytes: rows.iter().map(|(_, cost)| cost.bytes).sum(),
    }
}
