//! Stopping calls.

use std::sync::mpsc;
use std::thread;
use std::time::{Duration, Instant};

use sleight::{InterruptHandle, Limits, Procedure, Runtime};

use crate::{failure, runtimes, written};

/// Programs that never end, and try to stay that way. Each calls `(started)` first.
const ENDLESS: [&str; 8] = [
    "(started) (let spin () (spin))",
    "(started) (sleep 100000)",
    "(let retry () (catch #t (lambda () (started) (while #t)) (lambda _ (retry))))",
    "(dynamic-wind started (lambda () (while #t)) (lambda () (while #t)))",
    "(define-syntax endless (lambda (form) (started) (while #t))) (endless)",
    "(define type (make-record-type 'r '() (lambda _ (started) (while #t))))
     (raise-exception ((record-constructor type)))",
    "(use-modules (ice-9 threads)) (join-thread (begin-thread (started) (sleep 9999)))",
    "(while #t (ignoring (lambda () (started) (while #t))))",
];

fn define_ignoring(runtime: &Runtime) {
    let ignoring = |runtime: &Runtime, thunk: Procedure| drop(thunk.call::<()>(runtime, ()));
    runtime.define_function("ignoring", "", ignoring).unwrap();
}

#[test]
fn an_interrupt_stops_any_program() {
    for runtime in &runtimes() {
        let ((started, has_started), handle) = (mpsc::channel(), InterruptHandle::new());
        runtime.define_function("started", "", move || started.send(()).unwrap()).unwrap();
        define_ignoring(runtime);
        let limited = runtime.with_limits(Limits::new().interrupt(&handle));
        for source in ENDLESS {
            thread::scope(|threads| {
                threads.spawn(|| {
                    assert_eq!(failure(&limited, source).key(), "interrupted", "{source}");
                    assert_eq!(failure(&limited, "1").key(), "interrupted");
                    assert_eq!(written(runtime, "(via (lambda () 1))"), "1");
                    handle.reset();
                    assert_eq!(written(&limited, "2"), "2");
                });
                has_started.recv().unwrap();
                handle.interrupt();
            });
        }
    }
}

#[test]
fn a_host_function_outlives_the_interruption_of_its_own_call() {
    let (runtime, handle) = (Runtime::new(), InterruptHandle::new());
    let limits = Limits::new().interrupt(&handle);
    runtime.define_function("stop", "", move || handle.interrupt()).unwrap();
    let attempt = move |runtime: &Runtime, thunk: Procedure| {
        thunk.call::<()>(&runtime.with_limits(limits.clone()), ()).unwrap_err().key().to_owned()
    };
    runtime.define_function("attempt", "", attempt).unwrap();
    assert_eq!(
        written(&runtime, "(list (attempt (lambda () (stop) (while #t))))"),
        "(\"interrupted\")"
    );
}

#[test]
fn a_deadline_stops_any_program() {
    for runtime in &runtimes() {
        runtime.define_function("started", "", || ()).unwrap();
        define_ignoring(runtime);
        let limited = runtime.with_limits(Limits::new().timeout(Duration::from_millis(50)));
        for source in ENDLESS {
            assert_eq!(failure(&limited, source).key(), "deadline-exceeded", "{source}");
            assert_eq!(written(runtime, "(via (lambda () 1))"), "1");
        }
        let late = runtime.with_limits(Limits::new().deadline(Instant::now()));
        assert_eq!(failure(&late, "1").key(), "deadline-exceeded");
    }
}

#[test]
fn each_call_has_its_own_allocation_budget() {
    let [runtime, _] = runtimes();
    define_ignoring(&runtime);
    let limited = runtime.with_limits(Limits::new().max_allocation(4 << 20));
    for source in [
        "(make-vector 100000000)",
        "(while #t (catch #t (lambda () (iota 1000)) list))",
        "(while #t (ignoring (lambda () (iota 1000))))",
    ] {
        assert_eq!(failure(&limited, source).key(), "allocation-exceeded", "{source}");
    }
    for _ in 0..10 {
        assert_eq!(
            limited.eval::<(u32, u8)>("(values (length (iota 100000)) 2)").unwrap(),
            (100_000, 2)
        );
    }
    assert_eq!(failure(&limited, "(car 0)").location().unwrap().line, 1);
    assert_eq!(written(&runtime, "(length (iota 1000000))"), "1000000");
}

#[test]
fn a_limit_that_a_host_function_sets_is_an_ordinary_error_outside_it() {
    let runtime = Runtime::new();
    let briefly = |runtime: &Runtime, thunk: Procedure| {
        thunk.call::<()>(&runtime.with_limits(Limits::new().timeout(Duration::from_millis(5))), ())
    };
    runtime.define_function("briefly", "", briefly).unwrap();
    let source = "(catch #t (lambda () (briefly (lambda () (while #t)))) (lambda (key . _) key))";
    assert_eq!(written(&runtime, source), "deadline-exceeded");
}
