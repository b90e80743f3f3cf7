//! The Scheme systems, and how each is told to run a program.

use std::env;
use std::fs;
use std::ops::Range;
use std::path::{self, Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};

use crate::options::Options;
use crate::workload::Workload;

const MODULE_HEADER: &str = "(define-module (workload))";
const CHEZ_PRELUDE: &str = "(define macroexpand sc-expand) (define primitive-eval interpret)\n";
const R7RS_HEADER: &str = "(import (scheme base)";
const CHEZ_R7RS: &str = include_str!("r7rs.ss");
const CHEZ_LACKS: [(&str, &str); 3] =
    [("#:", "keywords"), ("(define-macro", "define-macro"), ("(use-modules", "Guile's modules")];

#[derive(Clone, Copy)]
enum Dialect {
    Sleight { native: bool },
    Guile { jit: bool },
    Chez,
}

/// Each peer's name here, and the names that its binary goes by.
const PEERS: [(&str, Dialect, &[&str]); 3] = [
    ("guile", Dialect::Guile { jit: true }, &["guile-3.0", "guile3.0"]),
    ("guile-no-jit", Dialect::Guile { jit: false }, &["guile-3.0", "guile3.0"]),
    ("chez", Dialect::Chez, &["chezscheme", "chez"]),
];

pub struct System {
    pub name: &'static str,
    binary: PathBuf,
    dialect: Dialect,
}

pub fn sleight(options: &Options) -> Result<System> {
    let binary = match &options.sleight {
        Some(path) => path::absolute(path)?,
        None => build_sleight()?,
    };
    ensure!(binary.is_file(), "there is no Sleight binary at {}", binary.display());
    Ok(System { name: "sleight", binary, dialect: Dialect::Sleight { native: !options.no_native } })
}

/// Builds it when run by Cargo, so that the figures are never those of an old binary.
fn build_sleight() -> Result<PathBuf> {
    if let Some(cargo) = env::var_os("CARGO") {
        let status = Command::new(cargo)
            .args(["build", "--release", "--bin", "sleight"])
            .current_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/.."))
            .status()
            .context("cannot run cargo")?;
        ensure!(status.success(), "Sleight does not build; --sleight PATH names another binary");
    }
    let this = env::current_exe()?;
    let target = this.ancestors().nth(2).context("cannot find Cargo's target directory")?;
    Ok(target.join("release").join(format!("sleight{}", env::consts::EXE_SUFFIX)))
}

/// The peers in the comma-separated list `names`, or else all that are installed.
pub fn peers(names: Option<&str>) -> Result<Vec<System>> {
    match names {
        None => Ok(PEERS.iter().filter_map(|(name, ..)| peer(name).ok()).collect()),
        Some("none") => Ok(Vec::new()),
        Some(names) => names.split(',').map(peer).collect(),
    }
}

pub fn peer(wanted: &str) -> Result<System> {
    let known = PEERS.into_iter().find(|&(name, ..)| name == wanted);
    let (name, dialect, binaries) = known.with_context(|| {
        format!("no peer `{wanted}`; the peers are {}", PEERS.map(|(name, ..)| name).join(", "))
    })?;
    let folders = env::var_os("PATH").unwrap_or_default();
    let binary = env::split_paths(&folders)
        .flat_map(|folder| binaries.iter().map(move |binary| folder.join(binary)))
        .find(|path| path.is_file())
        .with_context(|| format!("{name} is not installed: {} is not on PATH", binaries[0]))?;
    Ok(System { name, binary, dialect })
}

impl System {
    pub fn has_compile_cache(&self) -> bool {
        matches!(self.dialect, Dialect::Guile { .. })
    }

    /// What `workload` uses that this system does not have.
    pub fn lacks(&self, workload: &Workload) -> Option<&'static str> {
        let Dialect::Chez = self.dialect else { return None };
        CHEZ_LACKS.into_iter().find(|(mark, _)| workload.source.contains(mark)).map(|(_, it)| it)
    }

    fn command(&self, scratch: &Path) -> Command {
        let mut command = Command::new(&self.binary);
        command.env("LC_ALL", "C.UTF-8").env("XDG_CACHE_HOME", scratch.join("cache"));
        command.env_remove("GUILE_AUTO_COMPILE").env_remove("GUILE_JIT_THRESHOLD");
        match self.dialect {
            Dialect::Sleight { native: false } => command.arg("--no-native"),
            Dialect::Guile { jit: false } => command.env("GUILE_JIT_THRESHOLD", "-1"),
            _ => &mut command,
        };
        command
    }

    fn chez_script(&self, scratch: &Path, source: &str) -> Result<Command> {
        let after_imports =
            source.split_once(R7RS_HEADER).and_then(|(_, rest)| rest.split_once('\n'));
        let body = match (source.split_once(MODULE_HEADER), after_imports) {
            (Some((before, after)), _) => format!("{before}(let () {after}\n)"),
            (None, Some((_, program))) => format!(
                "(let () (import (prefix (only (rnrs) define-record-type) r6rs:))\n\
                 {CHEZ_R7RS}(let () {program}\n))"
            ),
            (None, None) => source.to_owned(),
        };
        let script = scratch.join("chez.scm");
        fs::write(&script, format!("{CHEZ_PRELUDE}{body}"))?;
        let mut command = self.command(scratch);
        command.arg("--script").arg(script);
        Ok(command)
    }

    pub fn doing_nothing(&self, scratch: &Path) -> Result<Command> {
        if let Dialect::Chez = self.dialect {
            return self.chez_script(scratch, "");
        }
        let mut command = self.command(scratch);
        command.args(["-c", "1"]);
        Ok(command)
    }

    /// Runs `script` without compiling it first. Not for Chez.
    pub fn interpreting(&self, script: &Path, scratch: &Path) -> Command {
        let mut command = self.command(scratch);
        command.arg("--no-auto-compile").arg(script);
        command
    }

    /// Runs `command`, which must print one line for each of `seeds`.
    pub fn line_for_each_seed(
        &self,
        mut command: Command,
        seeds: &Range<u64>,
    ) -> Result<Vec<String>> {
        let output = command.output()?;
        let lines: Vec<_> =
            String::from_utf8_lossy(&output.stdout).lines().map(str::to_owned).collect();
        let reached = seeds.start + lines.len() as u64;
        ensure!(
            output.status.success() && reached == seeds.end,
            "{} stopped near seed {reached}: {}",
            self.name,
            String::from_utf8_lossy(&output.stderr)
        );
        Ok(lines)
    }

    pub fn running(&self, workload: &Workload, scratch: &Path) -> Result<Command> {
        if let Dialect::Chez = self.dialect {
            return self.chez_script(scratch, &workload.source);
        }
        let mut command = self.command(scratch);
        command.args(workload.load_path.into_iter().flat_map(|folder| ["-L", folder]));
        command.arg(&workload.path);
        Ok(command)
    }
}
