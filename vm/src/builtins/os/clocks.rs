//! Reading clocks, and sleeping.

#![allow(unsafe_code)]

use std::time::{Duration, Instant};

use rustix::time::{ClockId, clock_gettime};
use sleight_datum::{IntoValue, Value, Vector};
use sleight_engine::{Control, InRuntime, Signal, Vm, builtins};

builtins!(
    /// The whole seconds since the start of 1970, UTC.
    #[builtin(name("current-time"), needs(Nothing))]
    fn current_time() -> u64 {
        read_clock(ClockId::Realtime).as_secs()
    }

    /// The time since the start of 1970, UTC, as a pair of seconds and microseconds.
    #[builtin(name("gettimeofday"), needs(Nothing))]
    fn time_of_day(vm: Vm<'gc>) -> Value<'gc> {
        let now = read_clock(ClockId::Realtime);
        Value::cons(vm.gc, now.as_secs().into_value(vm.gc), now.subsec_micros())
    }

    /// Nanoseconds on a clock that never goes back.
    #[builtin(name("get-internal-real-time"), needs(Nothing))]
    fn real_time() -> u64 {
        read_clock(ClockId::Monotonic).as_nanos() as u64
    }

    /// The nanoseconds of processor time that the process has used.
    #[builtin(name("get-internal-run-time"), needs(Nothing))]
    fn run_time() -> u64 {
        read_clock(ClockId::ProcessCPUTime).as_nanos() as u64
    }

    /// The nanoseconds of processor time that this thread has used.
    #[builtin(name("$thread-run-time"), needs(Nothing))]
    fn thread_run_time() -> u64 {
        read_clock(ClockId::ThreadCPUTime).as_nanos() as u64
    }

    /// Real and processor times in nanoseconds, for `tms:clock` and its like.
    #[builtin(name("times"), needs(Nothing))]
    fn times(vm: Vm<'gc>) -> Vector<'gc> {
        let used = [libc::RUSAGE_SELF, libc::RUSAGE_CHILDREN].into_iter().flat_map(processor_times);
        let fields = std::iter::once(real_time()).chain(used).map(|time| time.into_value(vm.gc));
        Vector::new(vm.gc, &Vec::from_iter(fields))
    }

    /// Waits for `seconds`, or until an async runs. Returns the whole seconds that were left.
    #[builtin(name("sleep"), needs(Nothing))]
    fn sleep(vm: Vm<'gc>, seconds: u64) -> Control<'gc> {
        sleep_for(vm, seconds, 1_000_000_000)
    }

    /// Waits for `microseconds`, or until an async runs. Returns the microseconds that were left.
    #[builtin(name("usleep"), needs(Nothing))]
    fn usleep(vm: Vm<'gc>, microseconds: u64) -> Control<'gc> {
        sleep_for(vm, microseconds, 1_000)
    }

    /// Sleeps until `end` in real time, and counts what is left in units of `unit` nanoseconds.
    #[builtin(name("$sleep-until"), needs(Nothing))]
    fn sleep_until(vm: Vm<'gc>, end: u64, unit: u64) -> Control<'gc> {
        let left = end.saturating_sub(real_time());
        if left == 0 || vm.thread().has_asyncs_to_run() {
            vm.thread().hasten_asyncs();
            return vm.thread().after_interrupts((left / unit.max(1)).into_value(vm.gc)).into();
        }
        let (thread, deadline) = (
            vm.thread().interrupter().clone(),
            Instant::now().checked_add(Duration::from_nanos(left)),
        );
        vm.blocking(
            Value::FALSE,
            move || {
                thread.park(deadline);
                (end, unit)
            },
            |vm, _, (end, unit)| {
                if vm.thread().has_asyncs_to_run() {
                    sleep_until(vm, end, unit)
                } else {
                    sleep_again(vm, end, unit).into()
                }
            },
        )
        .into()
    }
);

pub fn read_clock(clock: ClockId) -> Duration {
    clock_gettime(clock).try_into().unwrap_or_default()
}

/// The nanoseconds that `who` has spent in its own code, and in the system's.
fn processor_times(who: libc::c_int) -> [u64; 2] {
    // SAFETY: it is plain data, which the call fills in or else leaves as zeros.
    let usage = unsafe {
        let mut usage = std::mem::zeroed();
        libc::getrusage(who, &mut usage);
        usage
    };
    [usage.ru_utime, usage.ru_stime]
        .map(|it| (it.tv_sec as u64 * 1_000_000 + it.tv_usec as u64) * 1000)
}

fn sleep_for(vm: Vm<'_>, count: u64, unit: u64) -> Control<'_> {
    sleep_until(vm, real_time().saturating_add(count.saturating_mul(unit)), unit)
}

/// By way of the machine, which attends to whatever interrupted the wait.
fn sleep_again(vm: Vm<'_>, end: u64, unit: u64) -> Signal<'_> {
    vm.tail_call_core("$sleep-until", &[end, unit].map(|number| number.into_value(vm.gc)))
}
