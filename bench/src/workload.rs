//! Programs, and the suites that they make up.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};

use crate::{guile_json, server};

pub const WORKLOADS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/workloads");

#[derive(Default)]
pub struct Workload {
    pub name: String,
    /// Absolute, since a program runs in a directory of its own.
    pub path: PathBuf,
    pub source: String,
    pub expected: Vec<u8>,
    pub load_path: Option<&'static str>,
    pub size: Option<Size>,
}

/// How much a program expands, as its folder's `sizes.txt` says.
pub struct Size {
    pub forms: u64,
    pub lines: u64,
    pub kind: String,
}

pub struct Suite {
    pub name: String,
    pub workloads: Vec<Workload>,
}

#[derive(Default)]
pub struct Selection {
    pub suites: Vec<Suite>,
    pub has_guile_json: bool,
}

pub fn select(targets: &[PathBuf]) -> Result<Selection> {
    let mut selection = Selection::default();
    if targets.is_empty() {
        selection.has_guile_json = guile_json::is_installed();
        bundled_suites()?.iter().try_for_each(|folder| selection.add_folder(folder))?;
    }
    for target in targets {
        let bundled = Path::new(WORKLOADS).join(target);
        if target == Path::new(guile_json::NAME) {
            ensure!(
                guile_json::is_installed(),
                "that needs `apt-get install guile-3.0 guile-json`"
            );
            selection.has_guile_json = true;
        } else if let Some(path) = [&bundled, target].into_iter().find(|path| path.exists()) {
            let path = fs::canonicalize(path)?;
            if path.is_dir() { selection.add_folder(&path) } else { selection.add_file(&path) }?;
        } else {
            let names: Vec<String> = bundled_suites()?.iter().map(|path| name_of(path)).collect();
            let (target, names) = (target.display(), names.join(", "));
            bail!(
                "no suite or file `{target}`; the suites are {names}, {}, {}",
                guile_json::NAME,
                server::NAME
            );
        }
    }
    Ok(selection)
}

impl Selection {
    fn add_folder(&mut self, folder: &Path) -> Result<()> {
        let programs = programs_in(folder)?;
        ensure!(!programs.is_empty(), "{} has no NAME.scm with a NAME.out", folder.display());
        programs.iter().try_for_each(|program| self.add_file(program))
    }

    /// Files that follow each other from one folder make one suite.
    fn add_file(&mut self, path: &Path) -> Result<()> {
        let (name, workload) = (name_of(path.parent().unwrap_or(path)), Workload::load(path)?);
        match self.suites.last_mut() {
            Some(suite) if suite.name == name => suite.workloads.push(workload),
            _ => self.suites.push(Suite { name, workloads: vec![workload] }),
        }
        Ok(())
    }
}

impl Workload {
    fn load(path: &Path) -> Result<Workload> {
        let output = path.with_extension("out");
        Ok(Workload {
            name: name_of(path),
            path: path.to_owned(),
            source: fs::read_to_string(path)
                .with_context(|| format!("cannot read {}", path.display()))?,
            expected: fs::read(&output)
                .with_context(|| format!("cannot read the expected output {}", output.display()))?,
            load_path: None,
            size: Size::of(path)?,
        })
    }
}

impl Size {
    fn of(program: &Path) -> Result<Option<Size>> {
        let (path, name) = (program.with_file_name("sizes.txt"), name_of(program));
        let table = fs::read_to_string(&path).unwrap_or_default();
        let is_its_row = |row: &&str| row.split_whitespace().next() == Some(&name);
        let Some(row) = table.lines().find(is_its_row) else { return Ok(None) };
        let mut columns = row.split_whitespace().skip(1);
        let mut number = || columns.next().and_then(|text| text.parse::<u32>().ok()).map(u64::from);
        let (Some(forms), Some(lines_each)) = (number(), number()) else {
            bail!("{}: `{row}` is not PROGRAM FORMS LINES KIND", path.display());
        };
        let kind = columns.collect::<Vec<_>>().join(" ");
        Ok(Some(Size { forms, lines: forms * lines_each, kind }))
    }
}

fn name_of(path: &Path) -> String {
    path.file_stem().unwrap_or_default().to_string_lossy().into_owned()
}

fn entries(folder: &Path, is_wanted: impl Fn(&Path) -> bool) -> Result<Vec<PathBuf>> {
    let listing =
        fs::read_dir(folder).with_context(|| format!("cannot list {}", folder.display()))?;
    let mut paths: Vec<PathBuf> = listing.flatten().map(|entry| entry.path()).collect();
    paths.retain(|path| is_wanted(path));
    paths.sort();
    Ok(paths)
}

fn programs_in(folder: &Path) -> Result<Vec<PathBuf>> {
    entries(folder, |path| {
        path.extension() == Some("scm".as_ref()) && path.with_extension("out").exists()
    })
}

fn bundled_suites() -> Result<Vec<PathBuf>> {
    entries(Path::new(WORKLOADS), |folder| programs_in(folder).is_ok_and(|all| !all.is_empty()))
}
