//! The tools, used through the `sleight` command.

mod files;
#[path = "../folder.rs"]
mod folder;
mod listen;
mod repl;
mod reports;

use crate::folder::{Folder, SLEIGHT};

#[track_caller]
fn assert_has(text: &str, parts: &[&str]) {
    for part in parts {
        assert!(text.contains(part), "{part:?} is not in:\n{text}");
    }
}

/// A `scheme` block is the file that its first line names. A `console` block is a command, and then
/// its standard output and its standard error.
#[test]
fn the_manual_shows_what_the_commands_print() {
    let (page, folder) = (include_str!("../../docs/tools.md"), Folder::empty());
    let blocks = |opening| page.split(opening).skip(1).filter_map(|rest| rest.split("```").next());
    for file in blocks("```scheme\n") {
        folder.write(file.lines().next().unwrap().trim_start_matches(";; "), file);
    }
    assert_ne!(blocks("```console\n").count(), 0);
    for block in blocks("```console\n") {
        let (command, expected) = block.split_once('\n').unwrap();
        let words = command.split(' ').skip(2).map(|word| word.trim_matches('\''));
        let outcome = folder.run(&words.collect::<Vec<_>>());
        assert_eq!(outcome.output + &outcome.errors, expected);
    }
}
