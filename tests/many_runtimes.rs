//! Runtimes leave nothing behind. This has a process to itself, since it measures the process.

use std::sync::mpsc::{self, Sender};
use std::time::Duration;

use sleight::{Field, HostObject, Limits, Procedure, Runtime};

#[derive(HostObject)]
struct Holder(Field, Sender<()>);

/// A figure of `/proc/self/status`.
fn status(name: &str) -> usize {
    let text = std::fs::read_to_string("/proc/self/status").unwrap();
    let line = text.lines().find_map(|line| line.strip_prefix(name)).unwrap();
    line.split_whitespace().next().unwrap().parse().unwrap()
}

/// Every hundredth is dropped while it has a timer, a pool and threads of its own.
fn use_a_runtime(round: usize) {
    let (runtime, (alive, gone)) = (Runtime::new(), mpsc::channel::<()>());
    let hold = move |field: Field| Holder(field, alive.clone());
    runtime.define_function("hold", "", hold).unwrap();
    let function: Procedure = runtime.eval("(lambda (n) (hold (iota 100)) (+ n 1))").unwrap();
    assert_eq!(function.call::<usize>(&runtime, round).unwrap(), round + 1);
    if round.is_multiple_of(100) {
        let limited = runtime.with_limits(Limits::new().timeout(Duration::from_secs(100_000)));
        let source =
            "(use-modules (ice-9 threads)) (begin-thread (sleep 100000)) (par-map - '(1 2))";
        assert_eq!(limited.eval::<[i8; 2]>(source).unwrap(), [-1, -2]);
    }
    drop(runtime);
    gone.recv().unwrap_err();
}

#[test]
fn ten_thousand_runtimes_leave_memory_and_threads_flat() {
    let figures = || ["VmRSS:", "Threads:"].map(status);
    (0..500).for_each(use_a_runtime);
    let before = figures();
    (0..10_000).for_each(use_a_runtime);
    let after = figures();
    println!("KB resident, and threads: {before:?}, then {after:?}");
    // The threads of the last to have any may not quite have ended.
    let ending = std::thread::available_parallelism().unwrap().get() + 1;
    assert!(after[0] <= before[0] + 8192 && after[1] <= before[1] + ending);
}
