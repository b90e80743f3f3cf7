//! The results, as tables or as JSON.

use std::iter::once;

use serde_json::{Map, Value, json};

use crate::measure::{Bench, Cost, Outcome, Row, TimedSuite};

pub struct Report<'a> {
    pub bench: &'a Bench<'a>,
    pub suites: Vec<TimedSuite>,
}

impl Report<'_> {
    pub fn has_sleight_failed(&self) -> bool {
        let mut rows = self.suites.iter().flat_map(|suite| &suite.rows);
        rows.any(|row| matches!(row.outcomes[0], Outcome::Failed(_)))
    }

    fn names(&self) -> impl Iterator<Item = &'static str> {
        self.bench.systems.iter().map(|system| system.name)
    }

    /// An object with what `entry` gives for each system's index, under the system's name.
    fn by_system(&self, entry: impl Fn(usize) -> Option<Value>) -> Map<String, Value> {
        let named = |(index, name): (usize, &str)| Some((name.to_owned(), entry(index)?));
        self.names().enumerate().filter_map(named).collect()
    }

    pub fn json(&self) -> Value {
        let suites = self.suites.iter().map(|suite| {
            let programs: Vec<Value> = suite.rows.iter().map(|row| self.row_json(row)).collect();
            let means = self.by_system(|system| {
                let (ratio, programs) = suite.geometric_mean(system).filter(|_| system > 0)?;
                Some(json!({ "ratio": ratio, "programs": programs }))
            });
            json!({ "name": suite.name, "programs": programs, "geometric_means": means })
        });
        json!({
            "runs": self.bench.runs,
            "start_up": self.by_system(|system| Some(cost_json(self.bench.start_ups[system]))),
            "suites": suites.collect::<Vec<Value>>(),
        })
    }

    fn row_json(&self, row: &Row) -> Value {
        let systems = self.by_system(|system| {
            let mut entry = match &row.outcomes[system] {
                Outcome::Measured(cost) => cost_json(*cost),
                Outcome::Skipped(why) => json!({ "skipped": why }),
                Outcome::Failed(why) => json!({ "failed": why }),
            };
            if let Some(ratio) = row.ratio(system).filter(|_| system > 0) {
                entry["ratio"] = ratio.into();
            }
            if let Some([forms, lines]) = rates(row, system) {
                entry["forms_per_second"] = forms.into();
                entry["lines_per_second"] = lines.into();
            }
            Some(entry)
        });
        let mut entry = json!({ "name": row.workload.name, "systems": systems });
        if let Some(size) = &row.workload.size {
            entry["kind"] = size.kind.as_str().into();
        }
        entry
    }

    pub fn table(&self) -> String {
        let start_ups = self
            .names()
            .zip(&self.bench.start_ups)
            .map(|(name, cost)| once(name.to_owned()).chain(cost_cells(*cost)).collect());
        let heading = ["start-up", "ms", "MB"].map(String::from).into();
        let mut parts = vec![align(once(heading).chain(start_ups).collect())];
        for suite in &self.suites {
            parts.push(self.times_table(suite) + &self.remarks(suite));
            parts.extend(self.rates_table(suite));
        }
        parts.push(format!(
            "Medians of {} runs, less start-up. MB is peak resident memory.\n\
             A ratio above 1 means that Sleight is faster.\n",
            self.bench.runs
        ));
        parts.join("\n")
    }

    fn times_table(&self, suite: &TimedSuite) -> String {
        // Sleight has no ratio to itself.
        let line = |first: &str, cells: &dyn Fn(usize) -> [String; 3]| -> Vec<String> {
            let of_system =
                |system| cells(system).into_iter().take(if system == 0 { 2 } else { 3 });
            once(first.to_owned())
                .chain((0..self.bench.systems.len()).flat_map(of_system))
                .collect()
        };
        let name = |system: usize| self.bench.systems[system].name;
        let mut lines = vec![line(&suite.name, &|system| {
            [format!("{} ms", name(system)), "MB".into(), "ratio".into()]
        })];
        for row in &suite.rows {
            lines.push(line(&row.workload.name, &|system| {
                let [time, memory] = match row.outcomes[system] {
                    Outcome::Measured(cost) => cost_cells(cost),
                    Outcome::Skipped(_) => ["skipped".into(), String::new()],
                    Outcome::Failed(_) => ["FAILED".into(), String::new()],
                };
                [time, memory, ratio_cell(row.ratio(system))]
            }));
        }
        if self.bench.systems.len() > 1 {
            lines.push(line("geometric mean", &|system| {
                let mean = suite.geometric_mean(system).filter(|_| system > 0);
                let partial = mean.filter(|&(_, count)| count < suite.rows.len());
                let note = partial.map(|(_, count)| format!("{count} of {}", suite.rows.len()));
                [note.unwrap_or_default(), String::new(), ratio_cell(mean.map(|(mean, _)| mean))]
            }));
        }
        align(lines)
    }

    fn remarks(&self, suite: &TimedSuite) -> String {
        let mut text = String::new();
        for row in &suite.rows {
            for (name, outcome) in self.names().zip(&row.outcomes) {
                let remark = match outcome {
                    Outcome::Skipped(why) | Outcome::Failed(why) => why,
                    _ if outcome.seconds().is_none() => "too short to tell from start-up",
                    _ => continue,
                };
                text += &format!("  {} on {name}: {remark}\n", row.workload.name);
            }
        }
        text
    }

    fn rates_table(&self, suite: &TimedSuite) -> Option<String> {
        let titles = self.names().flat_map(|name| [format!("{name} forms/s"), "lines/s".into()]);
        let mut lines = vec![once("kind of macro".to_owned()).chain(titles).collect()];
        for row in &suite.rows {
            let Some(size) = &row.workload.size else { continue };
            let cells = (0..row.outcomes.len()).flat_map(|system| {
                rates(row, system).unwrap_or_default().map(|rate| match rate {
                    0.0 => String::new(),
                    ..10.0 => format!("{rate:.1}"),
                    _ => format!("{rate:.0}"),
                })
            });
            lines.push(once(size.kind.clone()).chain(cells).collect());
        }
        (lines.len() > 1).then(|| align(lines))
    }
}

/// Forms and source lines a second.
fn rates(row: &Row, system: usize) -> Option<[f64; 2]> {
    let (size, seconds) = (row.workload.size.as_ref()?, row.outcomes[system].seconds()?);
    Some([size.forms, size.lines].map(|count| count as f64 / seconds))
}

fn cost_json(cost: Cost) -> Value {
    json!({ "seconds": cost.seconds, "peak_bytes": cost.peak_bytes as u64 })
}

fn cost_cells(cost: Cost) -> [String; 2] {
    [format!("{:.1}", cost.seconds * 1e3), format!("{:.0}", cost.peak_bytes / 1e6)]
}

fn ratio_cell(ratio: Option<f64>) -> String {
    ratio.map(|ratio| format!("{ratio:.2}")).unwrap_or_default()
}

/// The first column to the left, the others to the right.
pub fn align(lines: Vec<Vec<String>>) -> String {
    let width = |column: usize| lines.iter().map(|line| line[column].len()).max().unwrap_or(0);
    let mut text = String::new();
    for line in &lines {
        let mut padded = format!("{:<1$}", line[0], width(0));
        for (column, cell) in line.iter().enumerate().skip(1) {
            padded += &format!("  {cell:>0$}", width(column));
        }
        text += padded.trim_end();
        text.push('\n');
    }
    text
}
