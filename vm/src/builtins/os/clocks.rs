//! Reading clocks, and sleeping.

use std::time::Duration;

use nix::sys::resource::{UsageWho, getrusage};
use nix::sys::time::TimeValLike;
use nix::time::ClockId;
use sleight_datum::{Gc, IntoValue, Result, Value, Vector};
use sleight_engine::{Signal, Vm, builtins};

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

    /// Waits for `seconds`, and returns 0.
    #[name("sleep")]
    fn sleep(vm: Vm<'gc>, seconds: u64) -> Signal<'gc> {
        wait(vm, Duration::from_secs(seconds))
    }

    /// Waits for `microseconds`, and returns 0.
    #[name("usleep")]
    fn usleep(vm: Vm<'gc>, microseconds: u64) -> Signal<'gc> {
        wait(vm, Duration::from_micros(microseconds))
    }
);

fn read(gc: Gc<'_>, clock: ClockId) -> Result<'_, Duration> {
    clock.now().map(Duration::from).map_err(|error| os_error(gc, error))
}

fn wait(vm: Vm<'_>, duration: Duration) -> Signal<'_> {
    vm.blocking(Value::FALSE, move || std::thread::sleep(duration), |_, _, ()| Ok(0.into()))
}
