//! Runs the examples in the manual.
//!
//! The `scheme` blocks of a page make one program. A form that is followed by `; ⇒ TEXT` must
//! have a value that is written as TEXT, and one followed by `; raises KEY` must throw KEY.

use std::fs;
use std::path::Path;
use std::process::Command;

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

fn check(name: &str) {
    let page = fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join("../docs").join(name));
    let (program, expected) = examples(&page.unwrap());
    assert!(!expected.is_empty(), "{name} has no examples");
    let scratch = tempfile::tempdir().unwrap();
    let script = scratch.path().join("examples.scm");
    fs::write(&script, program).unwrap();
    let output = Command::new(env!("CARGO_BIN_EXE_sleight")).arg(&script).output().unwrap();
    assert_eq!(String::from_utf8_lossy(&output.stderr), "");
    let actual = String::from_utf8_lossy(&output.stdout);
    for (actual, expected) in actual.lines().zip(expected.lines()) {
        assert_eq!(actual, expected);
    }
    assert_eq!(actual.lines().count(), expected.lines().count());
}

#[test]
fn the_macro_guide() {
    check("macros.md");
}

#[test]
fn the_procedure_reference() {
    check("procedures.md");
}

#[test]
fn the_networking_guide() {
    check("networking.md");
}

#[test]
fn the_guide_to_threads() {
    check("threads.md");
}

#[test]
fn the_guide_to_limits() {
    check("limits.md");
}
