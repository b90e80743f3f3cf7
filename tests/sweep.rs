//! Runs `sweep/sweep.scm` on the default environment and on every bundled module.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode, Stdio};

use libtest_mimic::{Arguments, Failed, Trial};

/// Far above what a sweep needs. They turn a call that runs away into a failure that names it.
const MAX_CPU_SECONDS: u32 = 900;
const MAX_DATA_KILOBYTES: u32 = 4 << 20;

fn in_crate(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// The names of the modules at or under `path`, given the words that lead to it.
fn modules(path: &Path, words: &[&str]) -> Vec<String> {
    let Ok(entries) = fs::read_dir(path) else { return vec![format!("({})", words.join(" "))] };
    let visit = |path: PathBuf| {
        let word = path.file_stem().unwrap().to_str().unwrap();
        modules(&path, &[words, &[word]].concat())
    };
    entries.flat_map(|entry| visit(entry.unwrap().path())).collect()
}

fn sweep(module: &str) -> Result<(), Failed> {
    let scratch = tempfile::tempdir()?;
    let limited =
        format!("ulimit -t {MAX_CPU_SECONDS}; ulimit -d {MAX_DATA_KILOBYTES}; exec \"$@\"");
    let mut command = Command::new("sh");
    command.args(["-c", &limited, "sh", env!("CARGO_BIN_EXE_sleight")]);
    command.arg(in_crate("../tests/sweep/sweep.scm")).arg(module);
    let output = command.current_dir(&scratch).stdin(Stdio::null()).output()?;
    if !output.status.success() || output.stdout != b"survived\n" {
        let progress = String::from_utf8_lossy(&output.stderr);
        let lines: Vec<_> = progress.lines().collect();
        let ending = lines[lines.len().saturating_sub(8)..].join("\n");
        return Err(format!("{} after\n{ending}", output.status).into());
    }
    match fs::read_dir(&scratch)?.next() {
        Some(file) => Err(format!("a procedure that is not listed as unsafe made {file:?}").into()),
        None => Ok(()),
    }
}

fn main() -> ExitCode {
    let mut names = modules(&in_crate("lib/modules"), &[]);
    names.push("(guile)".into());
    names.sort();
    let trials = names.into_iter().map(|name| Trial::test(name.clone(), move || sweep(&name)));
    libtest_mimic::run(&Arguments::from_args(), trials.collect()).exit_code()
}
