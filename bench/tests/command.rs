//! The command, with a shell script in the place of Sleight.

#![cfg(unix)]

use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::process::{Command, Output};

use serde_json::Value;

/// Starts at once, and runs a program by printing it.
const STAND_IN: &str = "#!/bin/sh\n[ \"$1\" = -c ] || exec /bin/cat \"$1\"\n";

/// One test, since a script cannot be run while another thread's child still has it open to write.
#[test]
fn checks_output_and_explains_mistakes() {
    let folder = tempfile::tempdir().unwrap();
    let write = |name: &str, text: &str| fs::write(folder.path().join(name), text).unwrap();
    for name in ["stand-in", "guile-3.0"] {
        write(name, STAND_IN);
        fs::set_permissions(folder.path().join(name), fs::Permissions::from_mode(0o755)).unwrap();
    }
    for (name, text) in
        [("good.scm", "42"), ("good.out", "42"), ("bad.scm", "41"), ("bad.out", "42")]
    {
        write(name, text);
    }
    write("alone.scm", "");
    write("sizes.txt", "good 10 3 plain forms\n");
    let run = |arguments: &[&str]| -> Output {
        let mut command = Command::new(env!("CARGO_BIN_EXE_sleight-bench"));
        command.current_dir(&folder).env("PATH", folder.path());
        command.args(["--sleight", "stand-in", "--runs", "1"]).args(arguments).output().unwrap()
    };

    let good = run(&["good.scm", "--json", "--chart", "chart.svg"]);
    assert!(good.status.success());
    let chart = fs::read_to_string(folder.path().join("chart.svg")).unwrap();
    assert!(chart.starts_with("<svg") && chart.contains(">good<") && chart.contains(">guile<"));
    let report: Value = serde_json::from_slice(&good.stdout).unwrap();
    let program = &report["suites"][0]["programs"][0];
    assert_eq!(program["kind"], "plain forms");
    let systems = program["systems"].as_object().unwrap();
    assert_eq!(Vec::from_iter(systems.keys()), ["guile", "guile-no-jit", "sleight"]);
    assert!(systems.values().all(|system| system["peak_bytes"].as_u64() > Some(0)));

    let both = run(&[folder.path().to_str().unwrap(), "--peers", "none"]);
    assert_eq!(both.status.code(), Some(1));
    let table = String::from_utf8(both.stdout).unwrap();
    assert!(
        table.contains(r#"bad on sleight: wrong output at byte 1: "41" where "42" was expected"#)
    );
    assert!(table.contains("sleight forms/s") && !table.contains("alone"));

    for (arguments, message) in [
        (&["nowhere"][..], "no suite or file `nowhere`; the suites are "),
        (&["alone.scm"], "cannot read the expected output"),
        (&["good.scm", "--runs", "0"], "--runs takes a number above 0"),
        (&["good.scm", "--peers", "racket"], "no peer `racket`"),
        (&["good.scm", "--peers", "chez"], "chez is not installed"),
        (&["good.scm", "--sleight", "missing"], "there is no Sleight binary at"),
        (&["good.scm", "--peers", "none", "--chart", "a.svg"], "--chart needs a peer"),
        (&["good.scm", "--chart", "nowhere/a.svg"], "cannot write nowhere/a.svg"),
        (&["server", "calls"], "cannot be run along with others"),
        (&["server/pauses"], "pauses.scm failed on sleight: it printed more than figures"),
        (&["--fast"], "invalid option '--fast'"),
    ] {
        let output = run(arguments);
        let errors = String::from_utf8(output.stderr).unwrap();
        assert!(output.status.code() == Some(2) && errors.contains(message), "{errors}");
    }
}
