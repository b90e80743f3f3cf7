//! Runs the Scheme examples on every page of the manual.
//!
//! The `scheme` blocks of a page make one program. A form that is followed by `; ⇒ TEXT` must
//! have a value that is written as TEXT, and one followed by `; raises KEY` must throw KEY.

mod folder;

use std::fs;
use std::path::Path;
use std::process::ExitCode;

use libtest_mimic::{Arguments, Trial};

use crate::folder::Folder;

/// Its blocks are files for the commands that it shows, and `tools/main.rs` runs those.
const TESTED_ELSEWHERE: &str = "tools.md";

const PRELUDE: &str = "
(define (example form)
  (catch #t
    (lambda () (simple-format #t \"⇒ ~S\\n\" (eval form (current-module))))
    (lambda (key . arguments) (simple-format #t \"raises ~A\\n\" key))))
";

/// The program of `page`, and what it should print.
fn examples(page: &str) -> (String, String) {
    let blocks = page.split("```scheme\n").skip(1).filter_map(|rest| rest.split("```").next());
    let (mut program, mut expected, mut form_start) = (PRELUDE.to_owned(), String::new(), 0);
    for line in blocks.flat_map(str::lines) {
        if !line.is_empty() && !line.starts_with([' ', ';']) {
            form_start = program.len();
        }
        program += &format!("{line}\n");
        if let Some(claim) = line.find("; ⇒ ").or_else(|| line.find("; raises ")) {
            program.insert_str(form_start, "(example '");
            program += ")\n";
            expected += &format!("{}\n", &line[claim + 2..]);
        }
    }
    (program, expected)
}

fn run(program: &str) -> String {
    Folder::with(program).run(&["p.scm"]).clean_output()
}

fn check_examples(page: &str) {
    let (program, expected) = examples(page);
    let actual = run(&program);
    for (actual, expected) in actual.lines().zip(expected.lines()) {
        assert_eq!(actual, expected);
    }
    assert_eq!(actual.lines().count(), expected.lines().count());
}

/// A name that gets defined must leave the table of those that are left out.
fn check_names_left_out(differences: &str) {
    let (_, rest) = differences.split_once("module are unbound.\n\n").unwrap();
    let (table, _) = rest.split_once("\n\n").unwrap();
    let names: Vec<_> = table.split('`').skip(1).step_by(2).collect();
    assert!(names.len() > 50);
    assert_eq!(run(&format!("(write (filter defined? '({})))", names.join(" "))), "()");
}

fn trial(name: &str, check: fn(&str), page: String) -> Trial {
    Trial::test(name, move || {
        check(&page);
        Ok(())
    })
}

fn main() -> ExitCode {
    let docs = Path::new(env!("CARGO_MANIFEST_DIR")).join("../docs");
    let read = |name: &str| fs::read_to_string(docs.join(name)).unwrap();
    let mut trials = vec![trial("names-left-out", check_names_left_out, read("differences.md"))];
    for entry in fs::read_dir(&docs).unwrap() {
        let name = entry.unwrap().file_name().into_string().unwrap();
        if name.ends_with(".md") && name != TESTED_ELSEWHERE && read(&name).contains("```scheme") {
            trials.push(trial(&name, check_examples, read(&name)));
        }
    }
    libtest_mimic::run(&Arguments::from_args(), trials).exit_code()
}
