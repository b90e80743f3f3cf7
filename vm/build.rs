//! Lists the Scheme sources under `lib/`, so that they are embedded without an index kept by hand.

use std::path::{Path, PathBuf};
use std::{env, fs, io};

fn scheme_files(folder: &Path) -> io::Result<Vec<PathBuf>> {
    let mut files = Vec::new();
    for entry in fs::read_dir(folder)? {
        let path = entry?.path();
        if path.is_dir() {
            files.extend(scheme_files(&path)?);
        } else if path.extension().is_some_and(|extension| extension == "scm") {
            files.push(path);
        }
    }
    Ok(files)
}

/// A slice of `(name, text)`, sorted by name. A name is the path below `folder`.
fn table(folder: &Path) -> io::Result<String> {
    let mut rows = Vec::new();
    for path in scheme_files(folder)? {
        let name = path.strip_prefix(folder).unwrap_or(&path).to_string_lossy().replace('\\', "/");
        rows.push((name, path));
    }
    rows.sort();
    let rows: String =
        rows.iter().map(|(name, path)| format!("({name:?}, include_str!({path:?})),")).collect();
    Ok(format!("&[{rows}]"))
}

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=lib");
    let variable = |name| PathBuf::from(env::var_os(name).expect("Cargo sets it"));
    for part in ["core", "modules"] {
        let table = table(&variable("CARGO_MANIFEST_DIR").join("lib").join(part))?;
        fs::write(variable("OUT_DIR").join(format!("{part}.rs")), table)?;
    }
    Ok(())
}
