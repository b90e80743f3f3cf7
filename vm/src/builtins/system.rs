//! The runtime itself.

use sleight_datum::{ListBuilder, Symbol, Value};
use sleight_engine::{Signal, Vm, builtins};

builtins!(
    #[name("$collect")]
    fn collect(vm: Vm<'gc>) -> Signal<'gc> {
        vm.gc.request_full_collection();
        vm.after_safepoint(Value::UNSPECIFIED)
    }

    /// An association list of the collector's figures: sizes in bytes, times in nanoseconds.
    #[name("gc-stats")]
    fn gc_stats(vm: Vm<'gc>) -> Value<'gc> {
        let stats = vm.gc.stats();
        let figures = [
            ("gc-time-taken", stats.total_pause.as_nanos() as usize),
            ("longest-pause", stats.longest_pause.as_nanos() as usize),
            ("heap-size", stats.old_bytes),
            ("heap-free-size", stats.old_bytes.saturating_sub(stats.live_bytes)),
            ("gc-times", stats.major_cycles as usize),
            ("minor-gc-times", stats.minor_collections as usize),
        ];
        ListBuilder::collect(
            vm.gc,
            figures.map(|(name, figure)| Value::cons(vm.gc, Symbol::intern(vm.gc, name), figure)),
        )
    }
);
