//! Calls and expansion, through the `sleight` library. The cases are in the Scheme files beside this.

use std::time::{Duration, Instant};

use criterion::{Criterion, SamplingMode, Throughput, criterion_group, criterion_main};
use sleight::{Action, Options, Session};

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// Times `rounds` of `expression`. Setting up is included, but is a tiny part of a sample.
fn time(session: &mut Session, definitions: &str, expression: &str, rounds: u64) -> Duration {
    let repeat = format!("(do ((round 0 (+ round 1))) ((= round {rounds})) {expression})");
    let actions = [Action::Evaluate(definitions.into()), Action::Evaluate(repeat)];
    let started = Instant::now();
    assert_eq!(session.run(&actions, &[]), 0, "{expression} failed");
    started.elapsed()
}

fn case_names(source: &str) -> impl Iterator<Item = &str> {
    source.lines().filter_map(|line| line.strip_prefix("(define-case ")?.split_whitespace().next())
}

fn run_group(criterion: &mut Criterion, name: &str, source: &str, elements: u64) {
    let mut group = criterion.benchmark_group(name);
    group.sampling_mode(SamplingMode::Flat).throughput(Throughput::Elements(elements));
    for case in case_names(source) {
        let (mut session, call) = (Session::new(Options::default()), format!("({case})"));
        group.bench_function(case, |b| b.iter_custom(|n| time(&mut session, source, &call, n)));
    }
}

fn calls(criterion: &mut Criterion) {
    run_group(criterion, "calls", include_str!("calls.scm"), 1000);
}

fn expansion(criterion: &mut Criterion) {
    run_group(criterion, "expansion", include_str!("expansion.scm"), 1);
}

criterion_group! {
    name = benches;
    config = Criterion::default().sample_size(20).warm_up_time(Duration::from_secs(1));
    targets = calls, expansion
}
criterion_main!(benches);
