//! The `sleight` command: its options, its exit status, and what it says about bad input.

mod folder;

use std::io::Write;
use std::process::Stdio;

use crate::folder::{Folder, Outcome};

/// Runs `sleight ARGUMENTS` in a folder that holds `files`.
#[derive(Default)]
struct Run<'a> {
    arguments: &'a [&'a str],
    files: &'a [(&'a str, &'a str)],
    input: &'a str,
    load_path: &'a str,
}

impl Run<'_> {
    fn outcome(self) -> Outcome {
        let folder = Folder::empty();
        self.files.iter().for_each(|(name, text)| folder.write(name, text));
        let mut command = folder.command(self.arguments);
        command.env("GUILE_LOAD_PATH", self.load_path);
        let mut child = command
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()
            .unwrap();
        child.stdin.take().unwrap().write_all(self.input.as_bytes()).unwrap();
        child.wait_with_output().unwrap().into()
    }

    #[track_caller]
    fn prints(self, expected: &str) {
        assert_eq!(self.outcome().clean_output(), expected);
    }
}

fn run<'a>(arguments: &'a [&'a str]) -> Run<'a> {
    Run { arguments, ..Run::default() }
}

/// Runs `program`, which must fail with a report that starts with `place` and mentions `cause`.
#[track_caller]
fn fails(program: &str, place: &str, cause: &str) -> Outcome {
    let outcome = Run { files: &[("p.scm", program)], ..run(&["p.scm"]) }.outcome();
    let first_line = outcome.errors.lines().next().unwrap_or_default();
    assert_eq!(outcome.status, Some(1), "{outcome:?}");
    assert!(first_line.starts_with(place) && first_line.contains(cause), "{outcome:?}");
    outcome
}

const SHOW_ARGUMENTS: &[(&str, &str)] = &[("p.scm", "(write (command-line))")];

#[test]
fn a_script_gets_all_that_follows_it() {
    Run { files: SHOW_ARGUMENTS, ..run(&["p.scm", "-c", "a b"]) }.prints(r#"("p.scm" "-c" "a b")"#);
    Run { files: SHOW_ARGUMENTS, ..run(&["-s", "p.scm", "--help"]) }
        .prints(r#"("p.scm" "--help")"#);
}

#[test]
fn an_expression_may_have_several_forms_and_arguments() {
    run(&["-c", "(define x 1) (write (cons x (cdr (command-line))))", "-l"]).prints(r#"(1 "-l")"#);
}

#[test]
fn standard_input_is_the_default_program() {
    Run { input: "(display 1)\n(display 2)", ..run(&[]) }.prints("12");
    Run { input: "(write (cdr (command-line)))", ..run(&["--", "-x"]) }.prints(r#"("-x")"#);
}

#[test]
fn files_load_in_order_and_the_entry_point_comes_last() {
    let files =
        &[("a.scm", "(display 'a)"), ("p.scm", "(display 'p) (define (main all) (write all))")];
    Run { files, ..run(&["-e", "main", "-l", "a.scm", "p.scm", "x"]) }.prints(r#"ap("p.scm" "x")"#);
    Run { files, ..run(&["-ds", "-l", "a.scm", "-s", "p.scm"]) }.prints("pa");
}

#[test]
fn an_entry_point_may_be_in_a_module() {
    let files = &[(
        "tool.scm",
        "(define-module (tool) #:export (go))
         (define (main _) (display 'main))
         (define (go _) (display 'go))",
    )];
    Run { files, ..run(&["-L", ".", "-e", "(tool)", "-c", ""]) }.prints("main");
    Run { files, ..run(&["-L", ".", "-e", "(@ (tool) go)", "-c", ""]) }.prints("go");
}

#[test]
fn a_header_may_hold_the_options() {
    let files =
        &[("p.scm", "#!/usr/bin/sleight \\\n-e main -s\n!#\n(define (main all) (write all))")];
    Run { files, ..run(&["\\", "p.scm", "x"]) }.prints(r#"("p.scm" "x")"#);
}

#[test]
fn the_load_path_is_the_options_then_the_environment() {
    let show = ["-L", "a", "-L", "b", "-c", "(write %load-path)"];
    Run { load_path: "c:d", ..run(&show) }.prints(r#"("a" "b" "c" "d")"#);
    let files = &[("c/m.scm", "(define-module (m)) (define-public x 1)")];
    Run { files, load_path: "c", ..run(&["-c", "(use-modules (m)) (write x)"]) }.prints("1");
}

#[test]
fn eval_when_follows_no_auto_compile() {
    let files =
        &[("p.scm", "(eval-when (eval) (display 'eval)) (eval-when (load) (display 'load))")];
    Run { files, ..run(&["p.scm"]) }.prints("load");
    Run { files, ..run(&["--no-auto-compile", "p.scm"]) }.prints("eval");
}

#[test]
fn stress_mode_collects_all_the_time() {
    let program = "(let loop ((i 0)) (when (< i 500) (loop (+ i 1))))
                   (write (> (assq-ref (gc-stats) 'minor-gc-times) 500))";
    run(&["--gc-stress", "-c", program]).prints("#t");
    run(&["--no-native", "-c", program]).prints("#f");
}

#[test]
fn help_and_version() {
    assert!(run(&["--help"]).outcome().output.starts_with("Usage: sleight"));
    run(&["--version"]).prints(concat!("sleight ", env!("CARGO_PKG_VERSION"), "\n"));
}

#[test]
fn a_bad_command_is_named() {
    let cases: [(&[&str], &str); 3] = [
        (&["--frobnicate"], "unknown option --frobnicate"),
        (&["-c"], "-c needs an argument"),
        (&["absent.scm"], "absent.scm"),
    ];
    for (arguments, complaint) in cases {
        let outcome = run(arguments).outcome();
        assert!(outcome.status == Some(1) && outcome.errors.contains(complaint), "{outcome:?}");
    }
}

#[test]
fn exit_unwinds_flushes_and_sets_the_status() {
    for (argument, status) in [("", 0), ("3", 3), ("#t", 0), ("#f", 1), ("257", 1)] {
        let program =
            format!("(dynamic-wind list (lambda () (exit {argument})) (lambda () (display 'bye)))");
        let outcome = run(&["-c", &program]).outcome();
        assert_eq!((outcome.status, outcome.output.as_str()), (Some(status), "bye"));
    }
}

#[test]
fn read_errors_say_where() {
    let outcome = fails("(display 1)\n  (display (+ 1 2)\n", "p.scm:2:3:", "end of input");
    assert_eq!(outcome.output, "1");
    fails("\n #\\nonsense", "p.scm:2:", "nonsense");
}

#[test]
fn syntax_errors_say_where() {
    fails("(define (f)\n  (let ((x)) x))", "p.scm:2:", "let");
    fails("(define-syntax-rule (m a) a)\n\n (m)", "p.scm:3:2:", "m");
}

#[test]
fn run_time_errors_say_where() {
    fails("(define (f x)\n  (+ 1 (car x)))\n(f 5)", "p.scm:2:8:", "In procedure car: Wrong type");
    fails("(define (f)\n  (error \"broken:\" 1 \"two\"))\n(f)", "p.scm:2:3:", "broken: 1 \"two\"");
    fails("(display\n  nowhere)", "p.scm:2:3:", "Unbound variable: nowhere");
    fails(
        "(define (f a) a)\n(define (g)\n  (f))\n(g)",
        "p.scm:3:3:",
        "Wrong number of arguments to #<procedure f (a)>",
    );
    fails("\n(string-append \"a\" 1)", "p.scm:2:1:", "string-append");
    fails("\n(map car '(1))", "p.scm:2:1:", "car");
    fails("\n(throw 'mine 1)", "p.scm:2:1:", "mine");
    fails("\n(raise-exception 42)", "p.scm:2:1:", "42");
    fails("\n(use-modules (no such))", "p.scm:2:1:", "no/such.scm");
}

#[test]
fn a_report_lists_the_callers() {
    let program = "(define (inner x) (car x))\n\
                   (define (outer f x) (list (f x) (lambda () x)))\n\
                   (outer inner 1)";
    let errors = fails(program, "p.scm:1:19:", "car").errors;
    let callers = "  called from p.scm:2:27, in outer\n  called from p.scm:3:1\n";
    assert!(errors.ends_with(callers), "{errors}");
}

#[test]
fn an_error_in_a_loaded_file_is_placed_there() {
    let files = &[("p.scm", "(load \"q.scm\")"), ("q.scm", "\n\n(for-each car '(1))")];
    let errors = Run { files, ..run(&["p.scm"]) }.outcome().errors;
    assert!(errors.contains("q.scm:3:1: In procedure car"), "{errors}");
}

#[test]
fn ten_million_frames_fit_and_endless_recursion_is_caught() {
    let program = "(define (height n) (if (= n 0) 0 (+ 1 (height (- n 1)))))
                   (write (height 10000000))
                   (write (catch 'stack-overflow (lambda () (height -1)) (lambda (key . _) key)))
                   (write (height 10))";
    run(&["-c", program]).prints("10000000stack-overflow10");
}

#[test]
fn endless_recursion_through_extents_alone_is_caught() {
    let program = "(define fluid (make-fluid))
                   (define (nest) (with-fluid* fluid 0 nest))
                   (write (catch #t nest (lambda (key . _) key)))";
    run(&["-c", program]).prints("stack-overflow");
}

#[test]
fn uncaught_endless_recursion_says_where() {
    let errors = fails("(define (f)\n  (+ 1 (f)))\n(f)", "p.scm:2:8:", "Stack overflow").errors;
    assert!(errors.lines().count() < 20, "{errors}");
}

#[test]
fn the_collector_reports_on_request() {
    let program = "(define kept (iota 500000)) (gc) (exit 3)";
    let outcome = Run { arguments: &["--gc-stats", "-c", program], ..Run::default() }.outcome();
    assert_eq!((outcome.status, outcome.output.as_str()), (Some(3), ""));
    for part in ["MB alive at the last cycle", "1 major", "reaching safepoints", "up to"] {
        assert!(outcome.errors.contains(part), "{}", outcome.errors);
    }
}

#[test]
fn a_program_is_stopped_at_its_time_limit_whatever_it_does() {
    for body in ["(let spin () (catch #t spin list) (spin))", "(sleep 1000)"] {
        let program = format!("(define (run) {body}) (dynamic-wind list run run)");
        let outcome = run(&["--timeout", "0.05", "-c", &program]).outcome();
        assert_eq!(outcome.status, Some(124), "{outcome:?}");
        assert!(outcome.errors.starts_with("sleight: time limit exceeded\n"), "{outcome:?}");
    }
    run(&["--timeout=1000", "-c", "(display 'done)"]).prints("done");
}

#[test]
fn the_limits_on_stack_and_heap_raise_errors_that_can_be_caught() {
    let attempt = |body| format!("(display (catch #t (lambda () {body}) (lambda (key . _) key)))");
    let deep = attempt("(let down ((n 200000)) (if (= n 0) 0 (+ 1 (down (- n 1)))))");
    run(&["--max-stack", "1M", "-c", &deep]).prints("stack-overflow");
    run(&["--max-stack=0.5G", "-c", &deep]).prints("200000");
    let large = attempt("(length (make-list 5000000))");
    run(&["--max-heap", "32m", "-c", &large]).prints("out-of-memory");
}

#[test]
fn a_bad_limit_is_refused() {
    for arguments in [["--max-heap", "lots"], ["--max-stack", "-1K"], ["--timeout", "0"]] {
        let outcome = run(&arguments).outcome();
        assert_eq!(outcome.status, Some(1));
        assert!(arguments.iter().all(|word| outcome.errors.contains(word)), "{outcome:?}");
    }
}

#[test]
fn an_error_in_a_thread_is_reported_and_the_program_goes_on() {
    let program = "(use-modules (ice-9 threads))
(join-thread (call-with-new-thread (lambda () (car 5))))
(display 'alive)";
    let outcome = Run { files: &[("p.scm", program)], ..run(&["p.scm"]) }.outcome();
    assert_eq!((outcome.status, outcome.output.as_str()), (Some(0), "alive"));
    assert!(
        outcome.errors.starts_with("In a thread:\np.scm:2:47: In procedure car"),
        "{outcome:?}"
    );
}
