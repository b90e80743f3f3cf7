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
fn inlined_callers_are_listed_once_each() {
    for fault in ["(car x)", "(string-upcase x)", "(error x)", "(x)"] {
        let errors = report(&format!(
            "(define (inner x) (+ 1 {fault}))\n\
             (define (middle x) (+ 1 (inner x)))\n\
             (define (main x) (+ 1 (middle x)))\n\
             (main 5)"
        ));
        let callers = "^\n  called from p.scm:2:25, in middle\n  called from p.scm:3:23, in main\n";
        assert!(errors.ends_with(&format!("{callers}  called from p.scm:4:1\n")), "{errors}");
    }
}

#[test]
fn an_error_is_reported_though_its_irritant_cannot_be_printed() {
    let program = "(define type (make-record-type 'bad '() (lambda _ (error 'printer))))
                   (car ((record-constructor type)))";
    assert_has(&report(program), &["p.scm:2:20: ", "wrong-type-arg"]);
}

#[test]
fn an_error_in_a_thread_has_its_place() {
    let program = "(use-modules (ice-9 threads))\n(join-thread (begin-thread (car 1)))";
    assert_has(&report(program), &["In a thread:\np.scm:2:28: In procedure car"]);
}

#[test]
fn a_program_ends_though_a_thread_is_stuck_writing_to_a_socket() {
    for buffering in ["none", "line"] {
        let folder = Folder::with(&format!(
            "(use-modules (ice-9 threads))
             (define ends (socketpair AF_UNIX SOCK_STREAM 0))
             (setvbuf (car ends) '{buffering})
             (call-with-new-thread (lambda () (display (make-string 9000000 #\\x) (car ends))))
             (read-char (cdr ends))
             (display 'done)"
        ));
        assert_eq!(folder.run(&["--timeout", "100", "p.scm"]).clean_output(), "done");
    }
}

#[test]
fn a_timeout_ends_a_program_whose_output_nobody_takes() {
    let folder = Folder::with("(let next () (display \"more\") (next))");
    let mut command = folder.command(&["--timeout", "0.2", "p.scm"]);
    let mut child = command.stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
    assert_eq!(child.wait().unwrap().code(), Some(124));
}
