//! Runtimes leave nothing behind. This has a process to itself, since it measures the process.

use sleight::{Field, HostObject, Procedure, Runtime};

#[derive(HostObject)]
struct Holder(Field, Vec<u8>);

/// A figure of `/proc/self/status`.
fn status(name: &str) -> usize {
    let text = std::fs::read_to_string("/proc/self/status").unwrap();
    let line = text.lines().find_map(|line| line.strip_prefix(name)).unwrap();
    line.split_whitespace().next().unwrap().parse().unwrap()
}

fn use_a_runtime(round: usize) {
    let runtime = Runtime::new();
    runtime.define_function("hold", "", |field: Field| Holder(field, vec![1; 4096])).unwrap();
    let function: Procedure = runtime.eval("(lambda (n) (hold (iota 100)) (+ n 1))").unwrap();
    assert_eq!(function.call::<usize>(&runtime, round).unwrap(), round + 1);
}

#[test]
fn ten_thousand_runtimes_leave_memory_and_threads_flat() {
    let figures = || ["VmRSS:", "VmSize:", "Threads:"].map(status);
    (0..500).for_each(use_a_runtime);
    let [resident, addresses, threads] = figures();
    (0..10_000).for_each(use_a_runtime);
    let after = figures();
    println!(
        "KB resident, KB of addresses, threads: {:?}, then {after:?}",
        [resident, addresses, threads]
    );
    assert!(after[0] <= resident + 2048 && after[1] <= addresses + 2048 && after[2] <= threads);
}
