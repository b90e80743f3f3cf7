//! The `server` suite: pauses, threads and memory, each beside the target that it has.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};

use crate::measure::Bench;
use crate::report::align;
use crate::system::System;
use crate::workload::{WORKLOADS, Workload};

pub const NAME: &str = "server";
pub const DEFAULT_RUNS: usize = 3;

type Part = fn(&Bench) -> Result<Table>;

const PARTS: [(&str, Part); 6] = [
    ("pauses", pauses),
    ("shapes", shapes),
    ("threads", threads),
    ("idle", idle),
    ("redefine", redefine),
    ("release", release),
];

const SHAPES: [&str; 7] =
    ["lists", "vector", "weak-table", "eq-table", "stack", "growing-table", "huge-objects"];

/// A program's last line ends in these two percentiles of the time of a request.
const P99_99: usize = 3;
const SLOWEST: usize = 4;

/// The parts that `target` stands for, if it is this suite or one of them.
pub fn parts_named(target: &Path) -> Option<Vec<Part>> {
    let name = target.strip_prefix(NAME).ok()?.with_extension("");
    let is_wanted = |part: &str| name.as_os_str().is_empty() || name == Path::new(part);
    let parts: Vec<Part> = PARTS.iter().filter(|(name, _)| is_wanted(name)).map(|p| p.1).collect();
    (!parts.is_empty()).then_some(parts)
}

/// Prints each table as soon as it is ready.
pub fn run(bench: &Bench, parts: &[Part]) -> Result<()> {
    for part in parts {
        let Table { lines, verdicts } = part(bench)?;
        writeln!(io::stdout(), "{}{verdicts}", align(lines))?;
    }
    Ok(writeln!(io::stdout(), "Each figure is the best of {} runs.", bench.runs)?)
}

pub struct Table {
    lines: Vec<Vec<String>>,
    verdicts: String,
}

enum Target {
    AtMost(f64),
    AtLeast(f64),
}

impl Table {
    fn new(heading: &[&str]) -> Table {
        let heading = heading.iter().map(|&title| title.to_owned()).collect();
        Table { lines: vec![heading], verdicts: String::new() }
    }

    fn of_requests(title: &str) -> Table {
        Table::new(&[title, "p50 us", "p99", "p99.9", "p99.99", "slowest", "ms", "MB"])
    }

    fn add(&mut self, label: String, figures: impl IntoIterator<Item = f64>) {
        let cells = figures.into_iter().map(|figure| format!("{figure:.0}"));
        self.lines.push([label].into_iter().chain(cells).collect());
    }

    /// A line for each system, of the figures that it printed and of its costs.
    fn add_all(&mut self, label: &str, results: &[Best]) {
        for best in results {
            let costs = [best.seconds * 1e3, best.peak_bytes / 1e6];
            self.add(
                format!("{label} on {}", best.system),
                best.figures.iter().copied().chain(costs),
            );
        }
    }

    fn judge(&mut self, what: &str, ratio: f64, target: Target) {
        let (is_met, sort, bound) = match target {
            Target::AtMost(bound) => (ratio <= bound, "at most", bound),
            Target::AtLeast(bound) => (ratio >= bound, "at least", bound),
        };
        let verdict = if is_met { "met" } else { "MISSED" };
        self.verdicts += &format!("  {what}: {ratio:.2} (target {sort} {bound}: {verdict})\n");
    }
}

/// The least of each measure over the runs of one program on one system.
struct Best {
    system: &'static str,
    checksum: String,
    figures: Vec<f64>,
    seconds: f64,
    peak_bytes: f64,
}

impl Best {
    /// A program prints a checksum, and perhaps a list of figures.
    fn of_one_run(bench: &Bench, system: &System, path: PathBuf, argument: &str) -> Result<Best> {
        let workload = Workload { path, ..Workload::default() };
        let (cost, output) = bench.run_with(system, &workload, argument)?;
        let output = String::from_utf8_lossy(&output);
        let (checksum, rest) = output.split_once('\n').context("it printed no checksum")?;
        let figures = rest.trim().trim_matches(['(', ')']).split_whitespace().map(str::parse);
        Ok(Best {
            system: system.name,
            checksum: checksum.to_owned(),
            figures: figures.collect::<Result<_, _>>().context("it printed more than figures")?,
            seconds: cost.seconds,
            peak_bytes: cost.peak_bytes,
        })
    }

    fn improve(&mut self, other: Best) {
        self.figures.iter_mut().zip(other.figures).for_each(|(best, new)| *best = best.min(new));
        self.seconds = self.seconds.min(other.seconds);
        self.peak_bytes = self.peak_bytes.min(other.peak_bytes);
    }
}

/// Sleight's results, then its peers'. All must print the same checksum, and `figures` figures.
fn measure(bench: &Bench, program: &str, argument: &str, figures: usize) -> Result<Vec<Best>> {
    let command = format!("{program}.scm {argument}");
    eprintln!("{NAME}/{command}");
    let path = Path::new(WORKLOADS).join(NAME).join(program).with_extension("scm");
    let mut results: Vec<Best> = Vec::new();
    for (index, system) in (0..bench.runs).flat_map(|_| bench.systems.iter().enumerate()) {
        let failed = || format!("{} failed on {}", command.trim_end(), system.name);
        let run = Best::of_one_run(bench, system, path.clone(), argument).with_context(failed)?;
        let expected = &results.first().unwrap_or(&run).checksum;
        ensure!(&run.checksum == expected, "{}: {} is not {expected}", failed(), run.checksum);
        ensure!(run.figures.len() == figures, "{}: it should print {figures} figures", failed());
        match results.get_mut(index) {
            Some(best) => best.improve(run),
            None => results.push(run),
        }
    }
    Ok(results)
}

fn pauses(bench: &Bench) -> Result<Table> {
    let (mut table, results) = (Table::of_requests("pauses"), measure(bench, "pauses", "", 5)?);
    table.add_all("cache", &results);
    let ours = &results[0];
    for peer in &results[1..] {
        let (name, slowest) = (peer.system, peer.figures[SLOWEST] / ours.figures[SLOWEST]);
        table.judge(&format!("{name}'s slowest over ours"), slowest, Target::AtLeast(30.0));
        table.judge(
            &format!("time over {name}'s"),
            ours.seconds / peer.seconds,
            Target::AtMost(1.0),
        );
        let memory = ours.peak_bytes / peer.peak_bytes;
        table.judge(&format!("memory over {name}'s"), memory, Target::AtMost(1.25));
    }
    Ok(table)
}

fn shapes(bench: &Bench) -> Result<Table> {
    let mut table = Table::of_requests("shapes");
    for shape in SHAPES {
        table.add_all(shape, &measure(bench, "shapes", shape, 5)?);
    }
    Ok(table)
}

fn threads(bench: &Bench) -> Result<Table> {
    let mut table = Table::new(&["threads", "ms", "MB"]);
    let mut seconds = |count| -> Result<f64> {
        let results = measure(bench, "threads", count, 0)?;
        table.add_all(count, &results);
        Ok(results[0].seconds)
    };
    let (one, two, many) = (seconds("1")?, seconds("2")?, seconds("64")?);
    table.judge("time of 1 over 2", one / two, Target::AtLeast(1.7));
    table.judge("time of 64 over 2", many / two, Target::AtMost(1.3));
    Ok(table)
}

fn idle(bench: &Bench) -> Result<Table> {
    let mut table = Table::of_requests("idle threads");
    let alone = measure(bench, "shapes", "alone", 5)?;
    let crowded = measure(bench, "shapes", "idle-threads", 5)?;
    table.add_all("0", &alone);
    table.add_all("1000", &crowded);
    for (name, figure) in [("p99.99", P99_99), ("slowest", SLOWEST)] {
        let ratio = crowded[0].figures[figure] / alone[0].figures[figure];
        table.judge(&format!("{name} with 1000 over 0"), ratio, Target::AtMost(2.0));
    }
    Ok(table)
}

fn redefine(bench: &Bench) -> Result<Table> {
    let mut table = Table::new(&["redefine", "ms", "MB"]);
    let mut peak_bytes = |rounds| -> Result<f64> {
        let results = measure(bench, "redefine", rounds, 0)?;
        table.add_all(rounds, &results);
        Ok(results[0].peak_bytes)
    };
    let (few, many) = (peak_bytes("20000")?, peak_bytes("200000")?);
    table.judge("memory at 200000 over 20000", many / few, Target::AtMost(1.2));
    Ok(table)
}

fn release(bench: &Bench) -> Result<Table> {
    let mut table = Table::new(&["release", "MB with it", "MB after"]);
    for shape in ["lists", "vector"] {
        for best in measure(bench, "release", shape, 2)? {
            let megabytes = best.figures.iter().map(|kilobytes| kilobytes * 1024.0 / 1e6);
            table.add(format!("{shape} on {}", best.system), megabytes);
        }
    }
    Ok(table)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_target_names_the_suite_or_one_part() {
        let count = |target| parts_named(Path::new(target)).map(|parts| parts.len());
        assert_eq!(count("server"), Some(PARTS.len()));
        assert_eq!([count("server/idle"), count("server/pauses.scm")], [Some(1); 2]);
        assert_eq!([count("server/other"), count("calls")], [None; 2]);
    }

    #[test]
    fn a_ratio_is_judged_against_its_target() {
        let mut table = Table::new(&[]);
        table.judge("a", 1.8, Target::AtLeast(1.7));
        table.judge("b", 1.8, Target::AtMost(1.3));
        let expected =
            "  a: 1.80 (target at least 1.7: met)\n  b: 1.80 (target at most 1.3: MISSED)\n";
        assert_eq!(table.verdicts, expected);
    }
}
