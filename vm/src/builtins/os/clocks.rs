//! Reading clocks, and sleeping.

use std::time::{Duration, Instant};

use nix::sys::resource::{UsageWho, getrusage};
use nix::sys::time::TimeValLike;
use nix::time::ClockId;
use sleight_datum::{Gc, IntoValue, Result, Value, Vector};
use sleight_engine::{Control, Signal, Vm, builtins};

use super::os_error;

builtins!(
    /// The whole seconds since the start of 1970, UTC.
    #[name("current-time")]
    fn current_time(vm: Vm<'gc>) -> Result<'gc, u64> {
        Ok(read(vm.gc, ClockId::CLOCK_REALTIME)?.as_secs())
    }

    /// The time since the start of 1970, UTC, as a pair of seconds and microseconds.
    #[name("gettimeofday")]
    fn time_of_day(vm: Vm<'gc>) -> Result<'gc> {
        let now = read(vm.gc, ClockId::CLOCK_REALTIME)?;
        Ok(Value::cons(vm.gc, now.as_secs().into_value(vm.gc), now.subsec_micros()))
    }

    /// Nanoseconds on a clock that never goes back.
    #[name("get-internal-real-time")]
    fn real_time(vm: Vm<'gc>) -> Result<'gc, u64> {
        Ok(read(vm.gc, ClockId::CLOCK_MONOTONIC)?.as_nanos() as u64)
    }

    /// The nanoseconds of processor time that the process has used.
    #[name("get-internal-run-time")]
    fn run_time(vm: Vm<'gc>) -> Result<'gc, u64> {
        Ok(read(vm.gc, ClockId::CLOCK_PROCESS_CPUTIME_ID)?.as_nanos() as u64)
    }

    /// The nanoseconds of processor time that this thread has used.
    #[name("$thread-run-time")]
    fn thread_run_time(vm: Vm<'gc>) -> Result<'gc, u64> {
        Ok(read(vm.gc, ClockId::CLOCK_THREAD_CPUTIME_ID)?.as_nanos() as u64)
    }

    /// Real and processor times in nanoseconds, for `tms:clock` and its like.
    #[name("times")]
    fn times(vm: Vm<'gc>) -> Result<'gc, Vector<'gc>> {
        let mut fields = vec![real_time(vm)?.into_value(vm.gc)];
        for who in [UsageWho::RUSAGE_SELF, UsageWho::RUSAGE_CHILDREN] {
            let usage = getrusage(who).map_err(|error| os_error(vm.gc, error))?;
            let times = [usage.user_time(), usage.system_time()];
            fields.extend(times.map(|time| time.num_nanoseconds().into_value(vm.gc)));
        }
        Ok(Vector::new(vm.gc, &fields))
    }

    /// Waits for `seconds`, or until an async runs. Returns the whole seconds that were left.
    #[name("sleep")]
    fn sleep(vm: Vm<'gc>, seconds: u64) -> Control<'gc> {
        sleep_for(vm, seconds, 1_000_000_000)
    }

    /// Waits for `microseconds`, or until an async runs. Returns the microseconds that were left.
    #[name("usleep")]
    fn usleep(vm: Vm<'gc>, microseconds: u64) -> Control<'gc> {
        sleep_for(vm, microseconds, 1_000)
    }

    /// Sleeps until `end` in real time, and counts what is left in units of `unit` nanoseconds.
    #[name("$sleep-until")]
    fn sleep_until(vm: Vm<'gc>, end: u64, unit: u64) -> Control<'gc> {
        let left = end.saturating_sub(real_time(vm)?);
        if left == 0 || vm.has_asyncs_to_run() {
            return Err(vm.after_interrupts((left / unit.max(1)).into_value(vm.gc)));
        }
        let (thread, deadline) =
            (vm.interrupter().clone(), Instant::now().checked_add(Duration::from_nanos(left)));
        Err(vm.blocking(
            Value::FALSE,
            move || {
                thread.park(deadline);
                (end, unit)
            },
            |vm, _, (end, unit)| {
                if vm.has_asyncs_to_run() {
                    sleep_until(vm, end, unit)
                } else {
                    Err(sleep_again(vm, end, unit))
                }
            },
        ))
    }
);

fn read(gc: Gc<'_>, clock: ClockId) -> Result<'_, Duration> {
    clock.now().map(Duration::from).map_err(|error| os_error(gc, error))
}

fn sleep_for(vm: Vm<'_>, count: u64, unit: u64) -> Control<'_> {
    sleep_until(vm, real_time(vm)?.saturating_add(count.saturating_mul(unit)), unit)
}

/// By way of the machine, which attends to whatever interrupted the wait.
fn sleep_again(vm: Vm<'_>, end: u64, unit: u64) -> Signal<'_> {
    vm.tail_call_core("$sleep-until", &[end, unit].map(|number| number.into_value(vm.gc)))
}
