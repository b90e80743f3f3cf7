//! Output and descriptors at the edges of a program's life.

use std::fs;
use std::process::{Command, Output};

/// Runs `program` in `folder`, with the shell's `setting` in force.
fn run(folder: &tempfile::TempDir, setting: &str, program: &str) -> Output {
    let script = format!("{setting}; exec \"$0\" -c \"$1\"");
    let arguments = ["-c", &script, env!("CARGO_BIN_EXE_sleight"), program];
    Command::new("sh").args(arguments).current_dir(folder).output().unwrap()
}

#[test]
fn files_are_flushed_after_an_error() {
    let folder = tempfile::tempdir().unwrap();
    let output = run(&folder, ":", r#"(display 1 (open-output-file "f")) (display 2) (car 0)"#);
    assert_eq!((output.status.code(), &*output.stdout), (Some(1), &b"2"[..]));
    assert_eq!(fs::read(folder.path().join("f")).unwrap(), b"1");
}

#[test]
fn output_that_is_lost_is_reported() {
    for (setting, program) in [
        ("exec >/dev/full", "(display 1)"),
        (":", r#"(display 1 (open-output-file "/dev/full")) (gc) (gc)"#),
    ] {
        let output = run(&tempfile::tempdir().unwrap(), setting, program);
        assert_eq!(output.status.code(), Some(1), "{program}");
        assert!(String::from_utf8_lossy(&output.stderr).contains("No space left"), "{program}");
    }
}

#[test]
fn forgotten_ports_give_their_descriptors_back() {
    let program = r#"(do ((n 0 (+ n 1))) ((= n 500) (display n)) (open-input-file "/dev/null"))"#;
    assert_eq!(run(&tempfile::tempdir().unwrap(), "ulimit -n 32", program).stdout, b"500");
}

#[test]
fn a_source_file_in_utf_16_with_crlf_runs_as_the_clean_one() {
    let folder = tempfile::tempdir().unwrap();
    let text = "\u{feff}#!/usr/bin/env sleight\r\n\x0c(write \"é\\\r\n\r\n\")";
    let bytes: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
    fs::write(folder.path().join("f.scm"), bytes).unwrap();
    assert_eq!(run(&folder, ":", r#"(load "f.scm")"#).stdout, "\"é\\n\"".as_bytes());
}
