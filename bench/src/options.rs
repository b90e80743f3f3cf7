//! The command line.

use std::path::PathBuf;

use anyhow::{Context, Result, bail};
use lexopt::prelude::*;

pub const USAGE: &str = "\
Usage: cargo run --release -p sleight-bench -- [SUITE|FILE...] [OPTION...]

Times Scheme programs on Sleight and its peers, and checks their output on every run.

  SUITE           a folder under bench/workloads, the path of another folder, or guile-json
  FILE            NAME.scm, with its expected output in NAME.out (default: every suite)
  --runs N        take the median of N runs (default: 5)
  --peers LIST    from guile, guile-no-jit and chez, with commas between; or none
                  (default: all that are installed)
  --sleight PATH  time this binary (default: build target/release/sleight)
  --no-native     time Sleight's interpreter alone
  --json          print JSON instead of tables
  --chart FILE    also draw the ratios in FILE, as SVG

  server            on its own: pauses, threads and memory beside Guile, best of 3 runs
  server/PART...    only pauses, shapes, threads, idle, redefine or release

  --differential N  time nothing, but compare Sleight with Guile on N generated programs
  --generated N     the same, on N cases from every generator in bench/generated/
  --seed N          the number of the first of them (default: 0)
  --modules         time nothing, but compare Sleight with Guile on other people's modules

Exit status: 0, or 1 if a program failed on Sleight, or 2 if the comparison could not be run.
";

pub const DEFAULT_RUNS: usize = 5;

#[derive(Default)]
pub struct Options {
    pub targets: Vec<PathBuf>,
    pub runs: Option<usize>,
    pub peers: Option<String>,
    pub sleight: Option<PathBuf>,
    pub no_native: bool,
    pub json: bool,
    pub chart: Option<PathBuf>,
    pub differential: Option<u64>,
    pub generated: Option<u64>,
    pub seed: u64,
    pub modules: bool,
}

impl Options {
    /// `None` if help was asked for.
    pub fn parse() -> Result<Option<Options>> {
        let mut options = Options::default();
        let mut parser = lexopt::Parser::from_env();
        while let Some(argument) = parser.next()? {
            match argument {
                Value(target) => options.targets.push(target.into()),
                Long("runs") => {
                    let text = parser.value()?.string()?;
                    let runs = text.parse().ok().filter(|&runs| runs > 0);
                    let complaint = || format!("--runs takes a number above 0, not `{text}`");
                    options.runs = Some(runs.with_context(complaint)?);
                }
                Long("peers") => options.peers = Some(parser.value()?.string()?),
                Long("sleight") => options.sleight = Some(parser.value()?.into()),
                Long("no-native") => options.no_native = true,
                Long("json") => options.json = true,
                Long("chart") => options.chart = Some(parser.value()?.into()),
                Long("differential") => options.differential = Some(parser.value()?.parse()?),
                Long("generated") => options.generated = Some(parser.value()?.parse()?),
                Long("seed") => options.seed = parser.value()?.parse()?,
                Long("modules") => options.modules = true,
                Long("help") | Short('h') => return Ok(None),
                _ => bail!("{}; try --help", argument.unexpected()),
            }
        }
        Ok(Some(options))
    }
}
