//! What the user sees when a macro goes wrong, and the limits on expansion. These programs are too
//! large to run with a collection at every call, or end in a report on standard error.

mod folder;

use crate::folder::{Folder, Outcome};

fn run(program: &str) -> Outcome {
    Folder::with(program).run(&["p.scm"])
}

#[track_caller]
fn check_report(program: &[&str], expected: &[&str]) {
    let outcome = run(&program.join("\n"));
    assert_eq!(outcome.errors.lines().collect::<Vec<_>>(), expected);
    assert_eq!(outcome.status, Some(1));
}

/// `expression`, which may use `definitions`, has this value or throws this key.
#[track_caller]
fn check_outcome(definitions: &str, expression: &str, expected: &str) {
    let attempt =
        format!("(catch #t (lambda () (primitive-eval {expression})) (lambda (key . _) key))");
    assert_eq!(run(&format!("{definitions} (write {attempt})")).clean_output(), expected);
}

#[test]
fn a_syntax_error_marks_the_part_at_fault() {
    check_report(
        &["(define (f)", "\t(let ((a 1) (b)) a))"],
        &[
            "p.scm:2:14: let: bad binding: expected (NAME VALUE) in subform (b) \
             of (let ((a 1) (b)) a)",
            "  2 | \t(let ((a 1) (b)) a))",
            "    | \t            ^^^",
        ],
    );
}

#[test]
fn a_failed_match_shows_the_closest_clause_and_the_chain_of_uses() {
    check_report(
        &[
            "(define-syntax pairs (syntax-rules () ((_) '()) \
             ((_ (key value) ...) '((key . value) ...))))",
            "(define-syntax-rule (settings entry ...) (pairs entry ...))",
            "(settings (b 3 4))",
        ],
        &[
            "p.scm:3:16: source expression failed to match any pattern; the closest, \
             (_ (key value) ...), has no place for 4 in form (pairs (b 3 4))",
            "  3 | (settings (b 3 4))",
            "    |                ^",
            "  in the expansion of pairs",
            "  in the expansion of settings, used at p.scm:3:1",
        ],
    );
}

#[test]
fn a_refusing_guard_is_named() {
    check_report(
        &[
            "(define-syntax m (lambda (x) (syntax-case x () ((_) 0) ((_ a) (identifier? #'a) 1))))",
            "(list (m 5))",
        ],
        &[
            "p.scm:2:7: source expression failed to match any pattern; the closest, (_ a), fits, \
             but its guard is false in form (m 5)",
            "  2 | (list (m 5))",
            "    |       ^^^^^",
            "  in the expansion of m, used at p.scm:2:7",
        ],
    );
}

#[test]
fn a_run_time_error_in_expanded_code_is_placed_at_the_use() {
    let outcome =
        run("(define-syntax-rule (first x) (car x))\n(define (f v)\n  (list (first v)))\n(f 5)");
    let report = outcome.errors;
    let lines: Vec<_> = report.lines().collect();
    assert!(lines[0].starts_with("p.scm:3:9: In procedure car: "), "{report}");
    let rest = ["  3 |   (list (first v)))", "    |         ^^^^^^^^^"];
    assert_eq!(lines[1..4], [rest[0], rest[1], "  in the expansion of first, used at p.scm:3:9"]);
}

#[test]
fn macros_that_never_end_are_stopped() {
    for definition in [
        "(define-syntax-rule (m x) (m x))",
        "(define-syntax-rule (m x) (list (m x) (m x)))",
        "(define-syntax-rule (m x) (let () (define y x) (m y)))",
        "(define-syntax-rule (m x) (define (f) (m x) 1))",
        "(define-syntax-rule (m x ...) (m x ... x ...))",
        "(define-syntax-rule (m x) (m (x x)))",
        "(define-syntax m (lambda (form) #`(+ 1 #,form)))",
        "(define-macro (m x) `(begin (m ,x)))",
    ] {
        check_outcome(definition, "'(m 1)", "syntax-error");
    }
}

#[test]
fn circular_output_is_refused() {
    let definition = "(define-syntax m (lambda (form) (let ((x (list #'list))) (set-cdr! x x) x)))";
    check_outcome(definition, "'(m)", "syntax-error");
}

#[test]
fn a_million_steps_and_a_hundred_thousand_levels_are_allowed() {
    let count = "(define-syntax count (syntax-rules () ((_ () e) e) ((_ (x . r) e) (count r e))))";
    check_outcome(count, "`(count ,(iota 1000000) 'done)", "done");
    let nest = "(define-macro (nest n) (if (= n 0) 0 `(let ((x 1)) (+ x (nest ,(- n 1))))))";
    check_outcome(nest, "'(nest 100000)", "100000");
}
