//! Runs each generator in `bench/generated` on Sleight and on Guile, and compares their lines.

use std::ops::Range;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};

use crate::system::System;

const CASES_PER_PROCESS: u64 = 2000;
const MAX_SHOWN: usize = 5;
/// What the generators include.
const SUPPORT: &str = "seeded.scm";

fn generators() -> Result<Vec<PathBuf>> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("generated");
    let entries = folder.read_dir().with_context(|| format!("cannot list {}", folder.display()))?;
    let mut paths = entries.map(|entry| Ok(entry?.path())).collect::<Result<Vec<_>>>()?;
    paths.retain(|path| path.extension().is_some_and(|it| it == "scm") && !path.ends_with(SUPPORT));
    paths.sort();
    Ok(paths)
}

/// Prints the shortest cases that differ, and a summary of each generator. Returns whether all
/// agreed.
pub fn compare(
    sleight: &System,
    guile: &System,
    seeds: Range<u64>,
    scratch: &Path,
) -> Result<bool> {
    let mut agrees = true;
    for generator in generators()? {
        let mut differences = Vec::new();
        for first in seeds.clone().step_by(CASES_PER_PROCESS as usize) {
            let batch = first..seeds.end.min(first + CASES_PER_PROCESS);
            let [actual, expected] =
                [sleight, guile].map(|system| lines(system, &generator, &batch, scratch));
            for (seed, (actual, expected)) in batch.zip(actual?.into_iter().zip(expected?)) {
                if actual != expected {
                    differences
                        .push(format!("Seed {seed}\nGuile:   {expected}\nSleight: {actual}"));
                }
            }
        }
        differences.sort_by_key(String::len);
        differences.iter().take(MAX_SHOWN).for_each(|difference| println!("{difference}\n"));
        let name = generator.file_stem().unwrap_or_default().display();
        println!(
            "{name}: {} cases, of which {} differ",
            seeds.end - seeds.start,
            differences.len()
        );
        agrees &= differences.is_empty();
    }
    Ok(agrees)
}

fn lines(
    system: &System,
    generator: &Path,
    seeds: &Range<u64>,
    scratch: &Path,
) -> Result<Vec<String>> {
    let mut command = system.interpreting(generator, scratch);
    command.args([seeds.start, seeds.end - seeds.start].map(|number| number.to_string()));
    system.line_for_each_seed(command, seeds)
}
