//! The runtime itself.

use std::time::Duration;

use sleight_datum::{ListBuilder, Symbol, Value};
use sleight_engine::{Signal, Vm, builtins};

builtins!(
    #[builtin(name("$collect"), needs(Nothing))]
    fn collect(vm: Vm<'gc>) -> Signal<'gc> {
        vm.context.fluids.flush(vm.gc);
        vm.gc.request_full_collection();
        vm.after_safepoint(Value::UNSPECIFIED)
    }

    /// An association list of the collector's figures: sizes in bytes, times in nanoseconds.
    #[builtin(name("gc-stats"), needs(Nothing))]
    fn gc_stats(vm: Vm<'gc>) -> Value<'gc> {
        let (gc, stats) = (vm.gc, vm.gc.stats());
        let since_cycle = stats.allocated_bytes - stats.allocated_before_cycle;
        let nanoseconds = |time: Duration| time.as_nanos() as usize;
        let entry = |name, value: Value<'gc>| Value::cons(gc, Symbol::intern(gc, name), value);
        let figures = [
            ("gc-time-taken", nanoseconds(stats.pauses.total)),
            ("heap-size", stats.old_bytes + stats.spare_bytes),
            ("heap-free-size", stats.spare_bytes),
            ("heap-total-allocated", stats.allocated_bytes as usize),
            ("heap-allocated-since-gc", since_cycle as usize),
            ("protected-objects", stats.roots),
            ("gc-times", stats.major_cycles as usize),
            ("minor-gc-times", stats.minor_collections as usize),
            ("heap-live-size", stats.live_bytes),
            ("heap-peak-size", stats.peak_bytes),
            ("heap-external-size", stats.external_bytes),
            ("longest-pause", nanoseconds(stats.pauses.longest)),
            ("longest-safepoint-wait", nanoseconds(stats.pauses.longest_wait)),
        ];
        let bar = |(bound, count)| Value::cons(gc, nanoseconds(bound), count as usize);
        let histogram = ListBuilder::collect(gc, stats.pauses.histogram().map(bar));
        let figures = figures.into_iter().map(|(name, figure)| entry(name, figure.into()));
        ListBuilder::collect(gc, figures.chain([entry("pause-histogram", histogram)]))
    }
);
