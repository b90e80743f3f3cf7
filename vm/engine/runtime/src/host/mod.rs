//! Calls from a host program into Scheme, and from Scheme back, to any depth.
//!
//! The machine pauses to call a [host procedure](HostCode), so no Rust frame of the machine is ever
//! below one. If that calls Scheme in turn, the same thread and machine run the call on top of the
//! paused continuation. Fluids, limits and backtraces therefore reach across the host's frames.
//!
//! ```text
//! frames:   paused frames ◀─ floor ◀─ frames of the inner call
//! extents:  those outside ◀─ gate ◀─ the host's handler ◀─ those of the inner call
//! ```
//!
//! Returning to the [floor](Segment::floor) ends the run. So does a jump out of the
//! [gate](ExtentKind::Gate), which goes on once the host's frames have returned.

mod procedure;

use std::panic::{self, AssertUnwindSafe};

use sleight_datum::{Error, Value};
use sleight_machine::Machine;
use sleight_objects::{Depth, Extent, ExtentKind, Mark, Postponed, Segment, Signal, Values, Vm};

use crate::{CurrentThread, Ending, InRuntime, Thread};

pub use self::procedure::{HostCall, HostCode, host_code, host_procedure};

/// How a host's call ended.
pub enum Exit<'a, 'gc> {
    Returned(&'a [Value<'gc>]),
    /// By a jump to outside it, which [`CurrentThread::resume_jump`] completes.
    Jumped(Value<'gc>),
    /// By [`Vm::halt`], with this reason.
    Halted(Value<'gc>),
    /// With an error that the library could not even raise.
    Failed(Error<'gc>),
}

/// What a host's call is to begin with.
pub struct Start<'a>(&'a mut Machine);

impl Start<'_> {
    #[inline(always)]
    pub fn call<'gc>(&mut self, vm: Vm<'gc>, procedure: Value<'gc>, arguments: &[Value<'gc>]) {
        self.0.start_call(vm, procedure, arguments);
    }

    pub fn perform(&mut self, signal: Signal<'_>) {
        self.0.start(signal);
    }
}

impl<'gc> CurrentThread<'gc> {
    /// Opens the extents that a host's call runs in. Those of an outermost call are made only once.
    #[inline(always)]
    fn open_call(self, depth: usize, handler: impl FnOnce(Vm<'gc>) -> Value<'gc>) {
        if depth == 0 {
            self.forget_computation();
            if let Some(base) = self.context.base.get() {
                return self.context.extent.set(Some(base));
            }
        }
        self.make_call_extents(depth, handler(*self));
    }

    fn make_call_extents(self, depth: usize, handler: Value<'gc>) {
        let frames = &self.context.frames;
        let position = Depth::of(frames.get()).words();
        if depth > 0 {
            frames.set(Some(Segment::floor(self.gc, frames.get())));
            self.open_extent(Mark::bare(ExtentKind::Gate, position));
        }
        self.open_extent(Mark::new(ExtentKind::Handler, position, Value::TRUE, handler));
        if depth == 0 {
            self.context.base.set(self.current_extent());
        }
    }

    /// Goes on with an [`Exit::Jumped`].
    pub fn resume_jump(self, jump: Value<'gc>) -> Signal<'gc> {
        jump.expect::<Postponed>(self.gc).map_or_else(Signal::from, Postponed::signal)
    }
}

impl Thread {
    /// How many host procedures are running on this thread.
    pub fn host_depth(&self) -> usize {
        self.host_depth
    }

    /// As [`run`](Self::run), but it may also be called by a host procedure. `start` or `end` may
    /// panic, and the thread remains usable. `handler` gives the procedure that handles the call's
    /// exceptions, which must always be the same.
    #[inline]
    pub fn call<R>(
        &mut self,
        handler: impl for<'gc> FnOnce(Vm<'gc>) -> Value<'gc>,
        start: impl for<'gc> FnOnce(Vm<'gc>, Start<'_>),
        end: impl for<'gc> FnOnce(Vm<'gc>, Exit<'_, 'gc>) -> R,
    ) -> R {
        self.poll();
        let depth = self.host_depth;
        let mut outer_level = 0;
        let paused = (depth > 0).then(|| {
            self.scope(|vm, machine| {
                outer_level = Extent::level_of(vm.current_extent());
                machine.set_host_call_aside(vm)
            })
        });
        let result = panic::catch_unwind(AssertUnwindSafe(|| {
            self.drive(
                |vm, machine| {
                    vm.thread().open_call(depth, handler);
                    start(vm, Start(machine));
                },
                |vm, ending| {
                    vm.context.frames.set(None);
                    vm.close_extents_above(outer_level);
                    match ending {
                        Ending::Returned(value) => match value.get::<Values>() {
                            Some(values) => end(vm, Exit::Returned(&Vec::from_iter(values.iter()))),
                            None => end(vm, Exit::Returned(&[value])),
                        },
                        Ending::LeftHost(arrival) => {
                            end(vm, Exit::Jumped(Postponed::new(vm.gc, arrival).into()))
                        }
                        Ending::Halted(reason) => end(vm, Exit::Halted(reason)),
                        Ending::Failed(error) => end(vm, Exit::Failed(error)),
                    }
                },
            )
        }));
        self.host_depth = depth;
        if let Some(paused) = paused {
            self.scope(|vm, machine| machine.take_up_host_call(vm, &paused));
        } else if result.is_err() {
            self.scope(|_, machine| machine.start(Signal(Value::UNSPECIFIED)));
        }
        result.unwrap_or_else(|panic| panic::resume_unwind(panic))
    }

    /// Runs `body` inside the heap, with no Scheme code running.
    #[inline]
    pub fn inspect<R>(&mut self, body: impl for<'gc> FnOnce(Vm<'gc>) -> R) -> R {
        self.poll();
        self.scope(|vm, _| body(vm))
    }
}
