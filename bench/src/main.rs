//! Runs the workloads on Sleight and its peers, checks their output, and prints the ratios.

mod chart;
mod differential;
mod generated;
mod guile_json;
mod measure;
mod modules;
mod options;
mod report;
mod server;
mod system;
mod workload;

use std::fs;
use std::io::{self, Write};
use std::process::ExitCode;

use anyhow::{Context, Result, ensure};

use crate::measure::Bench;
use crate::options::{DEFAULT_RUNS, Options, USAGE};
use crate::report::Report;

fn main() -> ExitCode {
    run().unwrap_or_else(|error| {
        eprintln!("sleight-bench: {error:#}");
        ExitCode::from(2)
    })
}

fn run() -> Result<ExitCode> {
    let Some(options) = Options::parse()? else {
        io::stdout().write_all(USAGE.as_bytes())?;
        return Ok(ExitCode::SUCCESS);
    };
    let scratch = tempfile::tempdir().context("cannot make a temporary directory")?;
    if let Some(count) = options.differential.or(options.generated) {
        let (sleight, guile) = (system::sleight(&options)?, system::peer("guile")?);
        let seeds = options.seed..options.seed.saturating_add(count);
        let compare =
            if options.generated.is_some() { generated::compare } else { differential::compare };
        let agrees = compare(&sleight, &guile, seeds, scratch.path())?;
        return Ok(if agrees { ExitCode::SUCCESS } else { ExitCode::FAILURE });
    }
    if options.modules {
        let (sleight, guile) = (system::sleight(&options)?, system::peer("guile")?);
        let agrees = modules::compare(&sleight, &guile, scratch.path())?;
        return Ok(if agrees { ExitCode::SUCCESS } else { ExitCode::FAILURE });
    }
    let server_parts: Vec<_> = options.targets.iter().map(|t| server::parts_named(t)).collect();
    if server_parts.iter().any(Option::is_some) {
        let parts = server_parts.into_iter().collect::<Option<Vec<_>>>();
        let parts = parts.context("the server suite cannot be run along with others")?.concat();
        ensure!(!options.json && options.chart.is_none(), "the server suite prints only tables");
        let peers = match options.peers.as_deref() {
            None => system::peer("guile").into_iter().collect(),
            names => system::peers(names)?,
        };
        ensure!(peers.iter().all(|peer| peer.name != "chez"), "the server suite is not for Chez");
        let runs = options.runs.unwrap_or(server::DEFAULT_RUNS);
        server::run(&Bench::new(system::sleight(&options)?, peers, runs, scratch.path())?, &parts)?;
        return Ok(ExitCode::SUCCESS);
    }
    let selection = workload::select(&options.targets)?;
    let peers = system::peers(options.peers.as_deref())?;
    ensure!(options.chart.is_none() || !peers.is_empty(), "--chart needs a peer to compare with");
    let runs = options.runs.unwrap_or(DEFAULT_RUNS);
    let bench = Bench::new(system::sleight(&options)?, peers, runs, scratch.path())?;

    let mut suites: Vec<_> =
        selection.suites.into_iter().map(|suite| bench.time_suite(suite)).collect();
    // Last, because a child's peak memory is never reported as less than its parent's.
    if selection.has_guile_json {
        suites.push(bench.time_suite(guile_json::suite(&bench, scratch.path())?));
    }

    let report = Report { bench: &bench, suites };
    let text = if options.json { format!("{:#}\n", report.json()) } else { report.table() };
    io::stdout().write_all(text.as_bytes())?;
    if let Some(path) = &options.chart {
        let peers: Vec<&str> = bench.systems[1..].iter().map(|system| system.name).collect();
        fs::write(path, chart::draw(&peers, &report.suites))
            .with_context(|| format!("cannot write {}", path.display()))?;
    }
    Ok(if report.has_sleight_failed() { ExitCode::FAILURE } else { ExitCode::SUCCESS })
}
