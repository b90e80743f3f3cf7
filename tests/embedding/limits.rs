//! Stopping calls.

use std::sync::mpsc;
use std::thread;

use sleight::{InterruptHandle, Limits, Procedure, Runtime};

use crate::{failure, runtimes, written};

/// Programs that never end, and try to stay that way. Each calls `(started)` first.
const ENDLESS: [&str; 6] = [
    "(started) (let spin () (spin))",
    "(started) (sleep 100000)",
    "(let retry () (catch #t (lambda () (started) (while #t)) (lambda _ (retry))))",
    "(dynamic-wind started (lambda () (while #t)) (lambda () (while #t)))",
    "(define-syntax endless (lambda (form) (started) (while #t))) (endless)",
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
