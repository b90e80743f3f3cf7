//! The machine that runs bytecode. All of the engine's `unsafe` is here.
//!
//! # Note: trusted code
//!
//! The machine runs only what `codegen` made and `liveness::annotate` accepted, and relies on this:
//!
//! 1. Every register that an instruction names is inside the frame, and has been written before it
//!    is read. A frame is entered only when the buffer has room for all of it.
//! 2. Every jump stays within its code. A `Resume` follows each call, and data is never executed.
//! 3. A `Cell` is a slot of something pinned that the code keeps alive.
//! 4. A `Free` slot exists in the running closure, and a box operand holds a box.
//! 5. Code is alive while it runs: there is no safepoint but at a call, and then the frame's return
//!    address is on the stack, where it keeps the code alive.
//!
//! Programs cannot make templates, code, boxes or segments, so they cannot break any of it.

#![allow(unsafe_code)]

mod entrance;
mod frame;
mod general;
mod host;
mod interpret;
mod member;
#[cfg(feature = "native")]
pub(crate) mod native;
mod paused;
mod signals;
mod stack;
mod transfer;

use sleight_datum::gc::PollWord;
use sleight_datum::{Error, Result, Value};

pub(crate) use self::frame::sites_in;
pub(crate) use self::host::Callee;
pub(crate) use self::member::Member;
use self::stack::Stack;
use self::transfer::Task;
pub(crate) use self::transfer::wrong_argument_count;
use crate::{Ending, Options, Signal, Vm};

/// The usual size of the stack buffer in words. A minor collection scans at most this much stack.
const BUFFER_WORDS: usize = 32 << 10;
/// In stress mode, and for a definition of the core library.
const SMALL_BUFFER_WORDS: usize = 256;

pub(crate) enum Stop<'gc> {
    /// The thread should reach a safepoint, then run the machine again.
    Paused,
    Ended(Ending<'gc>),
}

pub(crate) struct Machine {
    stack: Stack,
}

/// A machine while it runs.
struct Run<'a, 'gc> {
    vm: Vm<'gc>,
    poll: &'a PollWord,
    stack: &'a mut Stack,
    /// The number of arguments of the call that was made last.
    argument_count: u32,
    /// Whether an error should end the run instead of being raised.
    is_nested: bool,
    ending: Option<Ending<'gc>>,
    #[cfg(feature = "native")]
    exchange: native::Exchange<'gc>,
}

impl Machine {
    pub fn new(options: &Options) -> Machine {
        let words = if options.heap.stress { SMALL_BUFFER_WORDS } else { BUFFER_WORDS };
        Machine { stack: Stack::growing_to(words, options) }
    }

    /// Empties the stack buffer, and makes `signal` the first thing to be done.
    pub fn start(&mut self, signal: Signal<'_>) {
        self.stack.reset(signal.0);
    }

    /// Replaces the value that the machine paused with.
    pub fn amend<'gc>(&mut self, _: Vm<'gc>, replace: impl FnOnce(Value<'gc>) -> Signal<'gc>) {
        if let (frame, Task::Perform(kept)) = self.stack.suspended() {
            // SAFETY: the frame was suspended, so it has a register 0.
            unsafe { self.stack.suspend(frame, Task::Perform(replace(kept).0)) };
        }
    }

    /// Raises `error` in the place of whatever the machine paused to do.
    pub fn raise(&mut self, error: Error<'_>) {
        self.perform_instead(error.into());
    }

    #[inline(always)]
    pub fn run<'gc>(&mut self, vm: Vm<'gc>, poll: &PollWord) -> Stop<'gc> {
        self.run_as(vm, poll, false).map_or(Stop::Paused, Stop::Ended)
    }

    fn run_as<'gc>(
        &mut self,
        vm: Vm<'gc>,
        poll: &PollWord,
        is_nested: bool,
    ) -> Option<Ending<'gc>> {
        self.stack.publish_bound(poll);
        let (frame, task) = self.stack.suspended();
        let mut run = Run {
            vm,
            poll,
            stack: &mut self.stack,
            argument_count: 0,
            is_nested,
            ending: None,
            #[cfg(feature = "native")]
            exchange: Default::default(),
        };
        // SAFETY: the stack is as the last run left it, or as `start` made it, and was traced at
        // each safepoint since.
        unsafe {
            let next = run.carry_on(frame, task);
            run.interpret(next);
        }
        run.ending
    }
}

/// Performs `signal` to the end on a machine of its own, with no safepoint on the way.
pub(crate) fn run_nested<'gc>(vm: Vm<'gc>, signal: Signal<'gc>) -> Result<'gc> {
    let mut machine = Machine { stack: Stack::new(SMALL_BUFFER_WORDS, &vm.runtime().0.options) };
    let never_tripped = PollWord::default();
    machine.start(signal);
    let outer = (vm.context.frames.get(), vm.context.extent.get());
    let ending = loop {
        if let Some(ending) = machine.run_as(vm, &never_tripped, true) {
            break ending;
        }
    };
    vm.context.frames.set(outer.0);
    vm.context.extent.set(outer.1);
    match ending {
        Ending::Returned(value) => Ok(value),
        Ending::Halted(reason) => Err(Error::misc(vm.gc, "the core library failed: ~S", &[reason])),
        Ending::Failed(error) => Err(error),
    }
}
