//! Generated programs must give the same results in the interpreter and in native code.
//! `SLEIGHT_PROGRAMS` says how many to run.

use std::process::Command;

fn results(flags: &[&str], first: usize, count: usize) -> String {
    let script = concat!(env!("CARGO_MANIFEST_DIR"), "/../tests/tiers/run.scm");
    let mut command = Command::new(env!("CARGO_BIN_EXE_sleight"));
    let output = command.args(flags).arg(script).args([first, count].map(|n| n.to_string()));
    let output = output.output().unwrap();
    assert!(output.status.success(), "{flags:?}: {}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

fn compare(flags: &[&str], first: usize, count: usize) {
    let [expected, actual] = [&["--no-native"], flags].map(|flags| results(flags, first, count));
    assert_eq!([expected.lines().count(), actual.lines().count()], [count; 2]);
    for (expected, actual) in expected.lines().zip(actual.lines()) {
        assert_eq!(expected, actual, "`tests/tiers/run.scm SEED 1 show` prints the program");
    }
}

#[test]
fn the_tiers_agree() {
    let count = std::env::var("SLEIGHT_PROGRAMS").map_or(150, |count| count.parse().unwrap());
    compare(&["--always-native"], 0, count);
}

#[test]
fn the_tiers_agree_under_stress() {
    compare(&["--always-native", "--gc-stress"], 1_000_000, 4);
}
