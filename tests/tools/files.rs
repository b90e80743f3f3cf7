//! `--expand`, `--trace-macros`, `--disassemble` and `--profile`. That expanded programs do the
//! same is checked on every Scheme case, by `scheme.rs`.

use crate::{Folder, assert_has};

#[track_caller]
fn expand(program: &str) -> String {
    let outcome = Folder::with(program).run(&["--expand", "p.scm"]);
    assert!(outcome.succeeded(), "{}", outcome.errors);
    outcome.output
}

#[track_caller]
fn check_expanded_prints(program: &str, expected: &str) {
    let expanded = expand(program);
    let outcome = Folder::with(&expanded).run(&["p.scm"]);
    assert_eq!(outcome.output + &outcome.errors, expected, "{expanded}");
}

#[test]
fn looking_at_a_file_does_not_run_it() {
    let folder = Folder::with(
        "(define port (open-output-file \"a\"))
         (define-syntax one (lambda (form) 1))
         (write (one) (open-output-file \"b\"))
         (exit 3)",
    );
    for tool in ["--expand", "--disassemble"] {
        assert!(folder.run(&[tool, "p.scm"]).succeeded());
        assert_eq!((folder.read("a"), folder.read("b")), (None, None));
    }
}

#[test]
fn what_a_transformer_needs_is_run() {
    let program = "(define table (make-hash-table))
                   (define (register! key value) (hashq-set! table key value))
                   (define-macro (look-up key) (find key))
                   (define (find key) (hashq-ref table key))
                   (register! 'a 1)
                   (display (look-up a))
                   (register! 'a 2)
                   (display (look-up a))";
    assert_has(&expand(program), &["(display 1)\n(register! 'a 2)\n(display 2)\n"]);
    assert_has(&expand(&program.replace("register!", "register")), &["(display 1)", "(display 2)"]);
}

#[test]
fn a_name_is_qualified_if_the_program_takes_it_over() {
    check_expanded_prints("(define (f x) `(,x)) (define (list x) 'mine) (write (f 1))", "(1)");
    check_expanded_prints("(define (f x) (when x 1)) (define (if a b) 2) (write (f #t))", "1");
    check_expanded_prints("(define else #f) (write (if #f 1 (if #f 2 3)))", "3");
    check_expanded_prints("(write (let ((=> list)) (if #f 1 (if 2 (begin => 3)))))", "3");
    let pure = "(define-module (m) #:pure #:use-module ((guile) #:select (write case)))
                (write (case 1 ((1 2) 3)))";
    check_expanded_prints(pure, "3");
}

#[test]
fn a_macro_stays_only_if_it_is_still_needed() {
    let program = "(define-module (m) #:export (shown))
                   (define-syntax-rule (helper) 1)
                   (define-syntax-rule (shown) (helper))
                   (define-syntax-rule (let x) x)
                   (display (let (or (shown) 2)))";
    let expanded = expand(program);
    assert_has(&expanded, &["(helper) 1)", "(shown) (helper))", "(display (or 1 2))"]);
    assert!(!expanded.contains("let"), "{expanded}");
}

#[test]
fn deep_code_and_circular_constants_are_printed() {
    let deep = format!("(write {}0{})", "(let ((x 1)) (+ x ".repeat(5000), "))".repeat(5000));
    check_expanded_prints(&deep, "5000");
    check_expanded_prints("(write (caddr '#0=(a b . #0#)))", "a");
}

#[test]
fn a_file_that_cannot_be_expanded_is_reported() {
    let folder = Folder::with("(display 1)\n(let ((x)) x)");
    for (file, complaint) in [("p.scm", "p.scm:2:7: let: bad binding"), ("q.scm", "No such file")] {
        let outcome = folder.run(&["--expand", file]);
        assert!(!outcome.succeeded() && outcome.output.is_empty());
        assert_has(&outcome.errors, &[complaint]);
    }
}

#[test]
fn the_trace_names_the_clause_whose_guard_passed() {
    let folder = Folder::with(
        "(define-syntax m
           (lambda (form)
             (syntax-case form ()
               ((_ name) (identifier? #'name) #''name)
               ((_ value) #'(- value)))))
         (define-macro (twice form) `(begin ,form ,form))
         (twice (display (m 1)))",
    );
    let outcome = folder.run(&["--trace-macros", "p.scm"]);
    assert_eq!(outcome.output, "-1-1");
    let parts = ["→ (begin° (display (m 1))", "clause (_ value) at p.scm:5", "→ (-² 1)", "(-³ 1)"];
    assert_has(&outcome.errors, &parts);
}

#[test]
fn the_trace_hides_built_in_macros_unless_asked() {
    let folder = Folder::with("(use-modules (ice-9 receive)) (receive (a) 1 (display a))");
    assert_eq!(folder.run(&["--trace-macros", "p.scm"]).errors, "");
    assert_has(&folder.run(&["--trace-macros=all", "p.scm"]).errors, &["Step 2: receive"]);
    assert_has(&folder.run(&["--trace-macros=some", "p.scm"]).errors, &["takes only 'all'"]);
}

#[test]
fn the_trace_shows_the_steps_before_an_error() {
    let folder = Folder::with("(define-syntax-rule (m x) (let (x) x)) (m a)");
    let errors = folder.run(&["--trace-macros", "p.scm"]).errors;
    assert!(errors.find("→ (let¹ (a) a)").unwrap() < errors.find("bad binding").unwrap());
}

#[test]
fn a_listing_has_inner_procedures_names_and_source_lines() {
    let folder = Folder::with(
        "(define table (make-hash-table))\n\
         (define (adder n)\n  (lambda (x)\n    (hashq-ref table (+ x n) \"none\")))",
    );
    let listing = folder.run(&["--disassemble", "p.scm"]).output;
    let headings = ["top level:", "adder, at p.scm:2:1:", "lambda, at p.scm:3:3:"];
    assert_has(&listing, &headings);
    assert_has(&listing, &[";; p.scm:4  (hashq-ref table", "variable=table", "constant=\"none\""]);
    assert_eq!(folder.run(&["--no-native", "--disassemble", "p.scm"]).output, listing);
}

/// It spins for a quarter of a second of processor time, however loaded the machine is.
const BUSY: &str = "\
(use-modules (ice-9 threads))
(define (fib n) (if (< n 2) n (+ (fib (- n 1)) (fib (- n 2)))))
(define-syntax-rule (until test body) (let loop () (unless test body (loop))))
(define end (+ (get-internal-run-time) 250000000))
(define (spin) (until (> (get-internal-run-time) end) (fib 20)))
";

#[test]
fn a_profile_finds_the_busy_procedure_in_either_tier_and_any_thread() {
    let ways = [
        ("--no-native", "(spin)"),
        ("--always-native", "(spin) (exit 0)"),
        ("--no-native", "(join-thread (call-with-new-thread spin))"),
    ];
    for (tier, main) in ways {
        let folder = Folder::with(&format!("{BUSY}{main}"));
        let outcome = folder.run(&[tier, "--profile=flame.svg", "--profile=stacks", "p.scm"]);
        assert!(outcome.succeeded() && outcome.output.is_empty(), "{}", outcome.errors);
        assert_has(&outcome.errors, &["%  fib (p.scm:2)\n", "expansion by macro", "  until\n"]);
        assert_has(&folder.read("stacks").unwrap(), &["fib (p.scm:2) "]);
        assert_has(&folder.read("flame.svg").unwrap(), &["<svg", "<title>fib (p.scm:2) ("]);
    }
}

#[test]
fn a_profile_has_inlined_procedures_and_comes_when_a_signal_ends_the_program() {
    let folder = Folder::with(
        "(define (count n) (do ((i 0 (+ i 1))) ((= i n))))\n\
         (define (step) (count 100000) #t)\n\
         (define (main) (do () ((> (get-internal-run-time) 500000000)) (step)))\n\
         (main) (kill (getpid) SIGTERM) (sleep 1000)",
    );
    assert_eq!(folder.run(&["--profile=stacks", "p.scm"]).status, Some(128 + 15));
    assert_has(
        &folder.read("stacks").unwrap(),
        &["main (p.scm:3);step (p.scm:2);count (p.scm:1) "],
    );
}

#[test]
fn a_profile_is_written_after_an_error_and_a_bad_file_is_refused_at_once() {
    let folder = Folder::with("(display 'ran) (car 1)");
    assert_has(&folder.run(&["--profile=f.svg", "p.scm"]).errors, &["car", "Profile: "]);
    assert_has(&folder.read("f.svg").unwrap(), &["</svg>"]);
    let outcome = folder.run(&["--profile=nowhere/f.svg", "p.scm"]);
    assert!(!outcome.succeeded() && outcome.output.is_empty());
    assert_has(&outcome.errors, &["nowhere/f.svg"]);
}
