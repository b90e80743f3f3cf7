//! Runs every Scheme case: `TOPIC/NAME.scm` must print `TOPIC/NAME.out` and succeed: as it is, with
//! a collection at every safepoint, with every procedure in native code, with both of those, and as
//! `--expand` prints it. A `.scm` file with no `.out` is something that a case loads.
//!
//! A line `;; flags: ...` in a case gives it options of its own, and `;; not expanded: REASON`
//! excuses it from the last mode. A case of the command itself is `NAME.sh`, which is given a
//! command that has the mode's options built in.

use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode, Stdio};

use libtest_mimic::{Arguments, Failed, Trial};

const MODES: [(&str, &[&str]); 4] = [
    ("plain", &[]),
    ("stress", &["--gc-stress", "--no-native"]),
    ("native", &["--always-native"]),
    ("native-stress", &["--always-native", "--gc-stress"]),
];

/// These look at their own source, or at what their macros did, while they run.
const NOT_EXPANDED: [&str; 3] = ["legacy/macro-flavour-counts", "macros/bodies", "ports/read"];

fn cases(folder: &Path) -> Vec<PathBuf> {
    let mut paths: Vec<_> =
        fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    let is_case = |path: &Path| path.extension().is_some_and(|extension| extension == "out");
    let expand = |path: PathBuf| match path {
        _ if path.is_dir() => cases(&path),
        _ if !is_case(&path) => Vec::new(),
        _ if path.with_extension("sh").exists() => vec![path.with_extension("sh")],
        _ => vec![path.with_extension("scm")],
    };
    paths.into_iter().flat_map(expand).collect()
}

/// The rest of the case's line that begins with `;; KEY:`.
fn directive(case: &Path, key: &str) -> Option<String> {
    let text = String::from_utf8_lossy(&fs::read(case).unwrap()).into_owned();
    let prefix = format!(";; {key}:");
    text.lines().find_map(|line| line.strip_prefix(&prefix)).map(str::to_owned)
}

fn is_shell_script(case: &Path) -> bool {
    case.extension().is_some_and(|extension| extension == "sh")
}

fn command_for(case: &Path, flags: &[&str], scratch: &Path) -> Result<Command, Failed> {
    let sleight = env!("CARGO_BIN_EXE_sleight");
    if !is_shell_script(case) {
        let mut command = Command::new(sleight);
        command.args(flags).arg(case);
        return Ok(command);
    }
    let wrapper = scratch.join("sleight");
    fs::write(&wrapper, format!("#!/bin/sh\nexec '{sleight}' {} \"$@\"\n", flags.join(" ")))?;
    fs::set_permissions(&wrapper, fs::Permissions::from_mode(0o755))?;
    let mut command = Command::new("sh");
    command.arg(case).arg(wrapper);
    Ok(command)
}

fn check_expansion(case: &Path, flags: &[&str]) -> Result<(), Failed> {
    let scratch = tempfile::tempdir()?;
    let mut command = Command::new(env!("CARGO_BIN_EXE_sleight"));
    command.arg("--expand").arg(case).current_dir(&scratch).env_remove("GUILE_LOAD_PATH");
    let output = command.stdin(Stdio::null()).output()?;
    if !output.status.success() {
        return Err(String::from_utf8_lossy(&output.stderr).into());
    }
    let expanded = scratch.path().join("expanded.scm");
    fs::write(&expanded, output.stdout)?;
    fs::copy(case.with_extension("out"), expanded.with_extension("out"))?;
    check(&expanded, flags)
}

fn check(case: &Path, flags: &[&str]) -> Result<(), Failed> {
    // Each case may write files in a working directory of its own.
    let scratch = tempfile::tempdir()?;
    let mut command = command_for(case, flags, scratch.path())?;
    command.current_dir(&scratch).env_remove("GUILE_LOAD_PATH");
    let output = command.stdin(Stdio::null()).output()?;
    let (actual, errors) =
        (String::from_utf8_lossy(&output.stdout), String::from_utf8_lossy(&output.stderr));
    let expected = fs::read_to_string(case.with_extension("out"))?;
    if output.status.success() && actual == expected {
        return Ok(());
    }
    let lines = |text: &str| {
        text.lines().map(str::to_owned).chain(["(the end)".to_owned()]).collect::<Vec<_>>()
    };
    let differences = lines(&expected)
        .into_iter()
        .zip(lines(&actual))
        .filter(|(expected, actual)| expected != actual);
    let report: String = differences
        .take(10)
        .map(|(expected, actual)| format!("- {expected}\n+ {actual}\n"))
        .collect();
    Err(format!("{}\n{report}{errors}", output.status).into())
}

fn main() -> ExitCode {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("../tests").canonicalize().unwrap();
    let mut trials = Vec::new();
    for case in cases(&root) {
        let name = case.strip_prefix(&root).unwrap().with_extension("").display().to_string();
        let own_flags: &str = directive(&case, "flags").unwrap_or_default().leak();
        for (mode, flags) in MODES.into_iter().take(if cfg!(feature = "native") { 4 } else { 2 }) {
            let case = case.clone();
            let flags: Vec<_> = flags.iter().copied().chain(own_flags.split_whitespace()).collect();
            trials.push(Trial::test(format!("{mode}::{name}"), move || check(&case, &flags)));
        }
        let is_excused = NOT_EXPANDED.contains(&name.as_str())
            || is_shell_script(&case)
            || directive(&case, "not expanded").is_some();
        if !is_excused {
            let flags = Vec::from_iter(own_flags.split_whitespace());
            let run = move || check_expansion(&case, &flags);
            trials.push(Trial::test(format!("expanded::{name}"), run));
        }
    }
    libtest_mimic::run(&Arguments::from_args(), trials).exit_code()
}
