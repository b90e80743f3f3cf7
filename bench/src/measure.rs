//! Timing. A figure is a ratio of medians from runs that take the systems in turn, each less its
//! own start-up time.

use std::fs::{self, File};
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Instant;

use anyhow::{Context, Result, anyhow, bail};
use wait4::Wait4;

use crate::system::System;
use crate::workload::{Suite, Workload};

/// Start-up is short and is subtracted from every figure, so it is measured more often.
const START_UPS_PER_RUN: usize = 5;

#[derive(Clone, Copy)]
pub struct Cost {
    pub seconds: f64,
    pub peak_bytes: f64,
}

pub enum Outcome {
    /// Medians, less the time to start.
    Measured(Cost),
    Skipped(String),
    Failed(String),
}

pub struct Row {
    pub workload: Workload,
    /// One for each system.
    pub outcomes: Vec<Outcome>,
}

pub struct TimedSuite {
    pub name: String,
    pub rows: Vec<Row>,
}

pub struct Bench<'a> {
    /// Sleight, then its peers.
    pub systems: Vec<System>,
    pub start_ups: Vec<Cost>,
    pub runs: usize,
    scratch: &'a Path,
}

impl<'a> Bench<'a> {
    pub fn new(
        sleight: System,
        peers: Vec<System>,
        runs: usize,
        scratch: &'a Path,
    ) -> Result<Self> {
        let systems = [sleight].into_iter().chain(peers).collect();
        let mut bench = Bench { systems, start_ups: Vec::new(), runs, scratch };
        let mut costs = vec![Vec::new(); bench.systems.len()];
        for _ in 0..runs.saturating_mul(START_UPS_PER_RUN) {
            for (system, costs) in bench.systems.iter().zip(&mut costs) {
                let started = bench.run(system.doing_nothing(scratch)?);
                costs.push(started.with_context(|| format!("{} does not start", system.name))?.0);
            }
        }
        bench.start_ups = costs.iter().map(|costs| median_cost(costs)).collect();
        Ok(bench)
    }

    pub fn time_suite(&self, suite: Suite) -> TimedSuite {
        let rows = suite.workloads.into_iter().map(|workload| {
            eprintln!("{}/{}", suite.name, workload.name);
            Row { outcomes: self.time(&workload), workload }
        });
        TimedSuite { rows: rows.collect(), name: suite.name }
    }

    fn time(&self, workload: &Workload) -> Vec<Outcome> {
        if let Some(guile) = self.systems.iter().find(|system| system.has_compile_cache()) {
            // This warms the cache. If it fails, so will the runs that count.
            let _ = self.output_of(guile, workload);
        }
        let begin = |system: &System| match system.lacks(workload) {
            Some(feature) => Err(Outcome::Skipped(format!("uses {feature}"))),
            None => Ok(Vec::new()),
        };
        let mut series: Vec<_> = self.systems.iter().map(begin).collect();
        for _ in 0..self.runs {
            for (system, series) in self.systems.iter().zip(&mut series) {
                let Ok(costs) = series else { continue };
                match self.checked_run(system, workload) {
                    Ok(cost) => costs.push(cost),
                    Err(error) => *series = Err(Outcome::Failed(format!("{error:#}"))),
                }
            }
        }
        let outcomes = series.into_iter().zip(&self.start_ups).map(|(series, start_up)| {
            series.map_or_else(std::convert::identity, |costs| {
                let cost = median_cost(&costs);
                Outcome::Measured(Cost { seconds: cost.seconds - start_up.seconds, ..cost })
            })
        });
        outcomes.collect()
    }

    pub fn output_of(&self, system: &System, workload: &Workload) -> Result<Vec<u8>> {
        Ok(self.run(system.running(workload, self.scratch)?)?.1)
    }

    /// `argument` is left out if it is empty.
    pub fn run_with(
        &self,
        system: &System,
        workload: &Workload,
        argument: &str,
    ) -> Result<(Cost, Vec<u8>)> {
        let mut command = system.running(workload, self.scratch)?;
        command.args((!argument.is_empty()).then_some(argument));
        self.run(command)
    }

    fn checked_run(&self, system: &System, workload: &Workload) -> Result<Cost> {
        let (cost, output) = self.run(system.running(workload, self.scratch)?)?;
        if output == workload.expected {
            Ok(cost)
        } else {
            Err(mismatch(&output, &workload.expected))
        }
    }

    /// Output goes to files, so that a program never waits for its reader.
    fn run(&self, mut command: Command) -> Result<(Cost, Vec<u8>)> {
        let [output, errors] = ["stdout", "stderr"].map(|name| self.scratch.join(name));
        let folder = tempfile::tempdir_in(self.scratch)?;
        command.current_dir(&folder).stdin(Stdio::null());
        command.stdout(File::create(&output)?).stderr(File::create(&errors)?);

        let started = Instant::now();
        let child = command.spawn();
        let ended =
            child.with_context(|| format!("cannot run {:?}", command.get_program()))?.wait4()?;
        let seconds = started.elapsed().as_secs_f64();

        if !ended.status.success() {
            bail!("{}: {}", ended.status, gist(&String::from_utf8_lossy(&fs::read(errors)?)));
        }
        Ok((Cost { seconds, peak_bytes: ended.rusage.maxrss as f64 }, fs::read(output)?))
    }
}

/// Sleight gives the cause of an error first. Guile gives it last, after its compiler's notes.
fn gist(errors: &str) -> String {
    let mut lines =
        errors.lines().map(str::trim).filter(|line| !line.is_empty() && !line.starts_with(";;;"));
    lines.next().into_iter().chain(lines.next_back()).collect::<Vec<_>>().join(" ... ")
}

fn mismatch(found: &[u8], expected: &[u8]) -> anyhow::Error {
    let at = found.iter().zip(expected).take_while(|(found, expected)| found == expected).count();
    let [found, expected] = [found, expected].map(|bytes| {
        String::from_utf8_lossy(&bytes[at.saturating_sub(20)..bytes.len().min(at + 20)])
    });
    anyhow!("wrong output at byte {at}: {found:?} where {expected:?} was expected")
}

fn median_cost(costs: &[Cost]) -> Cost {
    Cost {
        seconds: median(costs.iter().map(|cost| cost.seconds).collect()),
        peak_bytes: median(costs.iter().map(|cost| cost.peak_bytes).collect()),
    }
}

fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[(values.len() - 1) / 2].midpoint(values[values.len() / 2])
}

impl Outcome {
    /// `None` too for a program that was over before the noise in start-up was.
    pub fn seconds(&self) -> Option<f64> {
        match self {
            Outcome::Measured(cost) if cost.seconds > 0.0 => Some(cost.seconds),
            _ => None,
        }
    }
}

impl Row {
    /// How many times as fast as `system` Sleight is.
    pub fn ratio(&self, system: usize) -> Option<f64> {
        Some(self.outcomes[system].seconds()? / self.outcomes[0].seconds()?)
    }
}

impl TimedSuite {
    /// Of the ratios that there are, and how many that is.
    pub fn geometric_mean(&self, system: usize) -> Option<(f64, usize)> {
        let logs: Vec<f64> =
            self.rows.iter().filter_map(|row| row.ratio(system)).map(f64::ln).collect();
        (!logs.is_empty())
            .then(|| ((logs.iter().sum::<f64>() / logs.len() as f64).exp(), logs.len()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn row(seconds: [Option<f64>; 2]) -> Row {
        let outcome = |seconds: Option<f64>| match seconds {
            Some(seconds) => Outcome::Measured(Cost { seconds, peak_bytes: 0.0 }),
            None => Outcome::Skipped(String::new()),
        };
        Row { workload: Workload::default(), outcomes: seconds.map(outcome).into() }
    }

    #[test]
    fn a_failure_is_told_by_its_first_and_last_lines() {
        assert_eq!(gist(";;; compiling\nfirst\n  middle\n  last\n\n"), "first ... last");
        assert_eq!(gist("only\n"), "only");
    }

    #[test]
    fn the_median_is_the_middle_or_halfway_between_two() {
        assert_eq!(median(vec![9.0, 1.0, 2.0]), 2.0);
        assert_eq!(median(vec![9.0, 1.0, 2.0, 4.0]), 3.0);
    }

    #[test]
    fn the_mean_is_geometric_and_leaves_out_what_has_no_ratio() {
        let times = [
            [Some(1.0), Some(2.0)],
            [Some(0.5), Some(4.0)],
            [Some(1.0), None],
            [Some(-0.1), Some(1.0)],
        ];
        let suite = TimedSuite { name: String::new(), rows: times.map(row).into() };
        let (mean, count) = suite.geometric_mean(1).unwrap();
        assert_eq!(((mean * 1e6).round(), count), (4e6, 2));
    }
}
