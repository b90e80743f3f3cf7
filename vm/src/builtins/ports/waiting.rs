//! Lets a thread's interrupts cut short its waits for streams.

use std::io;
use std::os::fd::BorrowedFd;

use sleight_datum::Value;
use sleight_engine::{Control, InRuntime, Interrupter, Setback, Signal, Vm};
use sleight_stream::Interruption;

struct Interrupts(Interrupter);

impl Interruption for Interrupts {
    fn is_due(&self) -> bool {
        self.0.is_pending()
    }

    fn with_bell(&self, wait: &mut dyn FnMut(BorrowedFd<'_>)) -> io::Result<()> {
        self.0.wait_with_descriptor(wait).map(drop)
    }
}

/// As [`Vm::blocking`]. If `wait` is cut short, `finish` must end in a call rather than a wait.
pub fn interruptibly<'gc, T: 'static>(
    vm: Vm<'gc>,
    keep: Value<'gc>,
    wait: impl FnOnce(&dyn Interruption) -> T + 'static,
    finish: for<'after> fn(Vm<'after>, Value<'after>, T) -> Control<'after>,
) -> Signal<'gc> {
    let interrupts = Interrupts(vm.thread().interrupter().clone());
    vm.blocking(keep, move || wait(&interrupts), finish)
}

/// As [`Vm::retry_after`]. Any interrupt is served before the built-in is called again.
pub fn retry_after_wait(vm: Vm<'_>, wait: impl FnOnce(&dyn Interruption) + 'static) -> Setback<'_> {
    let interrupts = Interrupts(vm.thread().interrupter().clone());
    vm.retry_after(move || wait(&interrupts))
}
