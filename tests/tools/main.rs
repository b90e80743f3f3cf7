//! The tools, used through the `sleight` command.

mod files;
mod listen;
mod repl;
mod reports;

use std::fs;
use std::process::{Command, Stdio};

use tempfile::TempDir;

const SLEIGHT: &str = env!("CARGO_BIN_EXE_sleight");

struct Folder(TempDir);

struct Outcome {
    succeeded: bool,
    output: String,
    errors: String,
}

impl Folder {
    /// One that has `program` in `p.scm`.
    fn with(program: &str) -> Folder {
        let folder = Folder(tempfile::tempdir().unwrap());
        folder.write("p.scm", program);
        folder
    }

    fn write(&self, name: &str, text: &str) {
        fs::write(self.0.path().join(name), text).unwrap();
    }

    fn read(&self, name: &str) -> Option<String> {
        fs::read_to_string(self.0.path().join(name)).ok()
    }

    fn command(&self, arguments: &[&str]) -> Command {
        let mut command = Command::new(SLEIGHT);
        command.args(arguments).current_dir(&self.0).stdin(Stdio::null());
        command
    }

    fn run(&self, arguments: &[&str]) -> Outcome {
        let ended = self.command(arguments).output().unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        let succeeded = ended.status.success();
        Outcome { succeeded, output: text(ended.stdout), errors: text(ended.stderr) }
    }
}

#[track_caller]
fn assert_has(text: &str, parts: &[&str]) {
    for part in parts {
        assert!(text.contains(part), "{part:?} is not in:\n{text}");
    }
}

/// How many frames a recursion leaves depends on what the optimiser inlines.
fn without_counts(report: &str) -> Vec<&str> {
    report.lines().map(|line| line.split_once(" more calls").map_or(line, |it| it.1)).collect()
}

/// A `scheme` block is the file that its first line names. A `console` block is a command, and then
/// its standard output and its standard error.
#[test]
fn the_manual_shows_what_the_commands_print() {
    let (page, folder) = (include_str!("../../docs/tools.md"), Folder::with(""));
    let blocks = |opening| page.split(opening).skip(1).filter_map(|rest| rest.split("```").next());
    for file in blocks("```scheme\n") {
        folder.write(file.lines().next().unwrap().trim_start_matches(";; "), file);
    }
    assert_ne!(blocks("```console\n").count(), 0);
    for block in blocks("```console\n") {
        let (command, expected) = block.split_once('\n').unwrap();
        let words = command.split(' ').skip(2).map(|word| word.trim_matches('\''));
        let outcome = folder.run(&words.collect::<Vec<_>>());
        assert_eq!(without_counts(&(outcome.output + &outcome.errors)), without_counts(expected));
    }
}
