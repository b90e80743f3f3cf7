//! What the report of an uncaught error adds to its place and cause.

use std::process::Stdio;

use crate::{Folder, assert_has};

fn report(program: &str) -> String {
    Folder::with(program).run(&["p.scm"]).errors
}

#[test]
fn a_near_name_is_suggested() {
    for (program, meant) in [
        ("(string-apend)", "string-append"),
        ("(define (my-total) 1) (my_total)", "my-total"),
        ("(define (f counter) (let ((count 1)) (+ count countre))) (f 1)", "counter"),
        ("(define (f width) (set! widht 1)) (f 1)", "width"),
        ("(use-modules (srfi srfi-1)) (delete-dupliactes '())", "delete-duplicates"),
        ("(defnie x 1)", "define"),
    ] {
        assert_has(&report(program), &[&format!("  did you mean {meant}?\n")]);
    }
    for program in ["(x)", "(nothing-is-like-this)", "(define (f counter) 1) (countre)"] {
        assert!(!report(program).contains("did you mean"), "{program}");
    }
}

#[test]
fn the_module_that_exports_a_name_is_suggested() {
    assert!(report("(match 1)").ends_with("^\n  match is exported by (ice-9 match)\n"));
    let own = "(define-module (shapes) #:export (area)) (define area 1) (define-module (m)) area";
    assert_has(&report(own), &["area is exported by (shapes)"]);
}

#[test]
fn any_recursion_is_folded_and_its_first_caller_is_shown() {
    let errors = report(
        "(define (walk tree)\n\
           (cond ((null? tree) (car tree))\n\
                 ((car tree) (list (walk (cdr tree))))\n\
                 (else (vector (walk (cdr tree))))))\n\
         (walk (map (lambda (n) (odd? (logcount n))) (iota 100000)))",
    );
    let ending = " more calls in walk\n  called from p.scm:5:1\n";
    assert!(errors.ends_with(ending) && errors.lines().count() < 10, "{errors}");
}

#[test]
fn a_timeout_ends_a_program_whose_output_nobody_takes() {
    let folder = Folder::with("(let next () (display \"more\") (next))");
    let mut command = folder.command(&["--timeout", "0.2", "p.scm"]);
    let mut child = command.stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
    assert_eq!(child.wait().unwrap().code(), Some(124));
}
