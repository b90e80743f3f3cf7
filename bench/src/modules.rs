//! Other people's modules, loaded unchanged: each driver in `bench/modules` exercises one, and must
//! print on Sleight what it prints on Guile.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Stdio;

use anyhow::{Context, Result, ensure};

use crate::system::System;

const DRIVERS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/modules");

/// Each folder of drivers, and where Debian installs the modules that they use.
const COLLECTIONS: [(&str, &str); 2] = [
    ("guile-library", "/usr/share/guile/site"),
    ("guile", "/usr/share/guile/3.0:/usr/share/guile/site"),
];

/// Prints the drivers that differ, and a summary. Returns whether all agreed.
pub fn compare(sleight: &System, guile: &System, scratch: &Path) -> Result<bool> {
    let mut all_agree = true;
    for (collection, load_path) in COLLECTIONS {
        let drivers = drivers(&Path::new(DRIVERS).join(collection))?;
        let mut differing = 0;
        for driver in &drivers {
            let name = driver.file_stem().unwrap_or_default().to_string_lossy().replace('.', " ");
            let expected = output(guile, driver, load_path, scratch)
                .with_context(|| format!("Guile cannot run the driver of ({name})"))?;
            let fault = match output(sleight, driver, load_path, scratch) {
                Ok(actual) if actual == expected => continue,
                Ok(actual) => first_difference(&expected, &actual),
                Err(error) => error.to_string(),
            };
            println!("({name})\n{fault}");
            differing += 1;
        }
        println!("{collection}: {} modules, of which {differing} differ", drivers.len());
        all_agree &= differing == 0;
    }
    Ok(all_agree)
}

fn drivers(folder: &Path) -> Result<Vec<PathBuf>> {
    let entries = fs::read_dir(folder).with_context(|| format!("no {}", folder.display()))?;
    let mut paths = entries.map(|entry| Ok(entry?.path())).collect::<Result<Vec<_>>>()?;
    paths.sort();
    Ok(paths)
}

fn output(system: &System, driver: &Path, load_path: &str, scratch: &Path) -> Result<String> {
    let mut command = system.interpreting(driver, scratch);
    command.env("GUILE_LOAD_PATH", load_path).current_dir(scratch).stdin(Stdio::null());
    let output = command.output()?;
    ensure!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    Ok(String::from_utf8_lossy(&output.stdout).into_owned())
}

fn first_difference(expected: &str, actual: &str) -> String {
    let end = ["(the end)"];
    let mut pairs = expected.split('\n').chain(end).zip(actual.split('\n').chain(end));
    let (expected, actual) =
        pairs.find(|(expected, actual)| expected != actual).unwrap_or_default();
    format!("Guile:   {expected}\nSleight: {actual}\n")
}
