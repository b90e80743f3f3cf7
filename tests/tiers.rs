//! Generated programs must give the same results in the interpreter and in native code.
//! `SLEIGHT_PROGRAMS` says how many to run.

use std::process::Command;

/// A script, and the arguments that follow its first seed and its count.
type Generator = (&'static str, &'static [&'static str]);

const DATA: Generator = ("tests/tiers/run.scm", &[]);
const CONTROL: Generator = ("bench/generated/control.scm", &["all"]);

fn program_count() -> usize {
    std::env::var("SLEIGHT_PROGRAMS").map_or(150, |count| count.parse().unwrap())
}

fn results((script, options): Generator, flags: &[&str], first: usize, count: usize) -> String {
    let script = format!("{}/../{script}", env!("CARGO_MANIFEST_DIR"));
    let mut command = Command::new(env!("CARGO_BIN_EXE_sleight"));
    let output = command.args(flags).arg(script).args([first, count].map(|n| n.to_string()));
    let output = output.args(options).output().unwrap();
    assert!(output.status.success(), "{flags:?}: {}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

fn compare(generator: Generator, flags: &[&str], first: usize, count: usize) {
    let [expected, actual] =
        [&["--no-native"], flags].map(|flags| results(generator, flags, first, count));
    assert_eq!([expected.lines().count(), actual.lines().count()], [count; 2]);
    for (expected, actual) in expected.lines().zip(actual.lines()) {
        assert_eq!(expected, actual, "`{} SEED 1 show` prints the program", generator.0);
    }
}

#[test]
fn the_tiers_agree() {
    compare(DATA, &["--always-native"], 0, program_count());
}

#[test]
fn the_tiers_agree_on_control() {
    compare(CONTROL, &["--always-native"], 0, program_count());
}

#[test]
fn the_tiers_agree_under_stress() {
    compare(DATA, &["--always-native", "--gc-stress"], 1_000_000, 4);
    compare(CONTROL, &["--always-native", "--gc-stress"], 1_000_000, 4);
}
