//! The machine that runs bytecode. All of the engine's `unsafe` is here. Internal to Sleight: no
//! stability promise.
//!
//! It pauses when its thread's poll word is tripped, and does not know why that was.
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
//! 6. The runtime serves the call of a host procedure before it starts or runs the machine again.
//!
//! Programs cannot make templates, code, boxes or segments, so they cannot break any of it.

#![allow(unsafe_code)]

mod control;
mod entrance;
mod frame;
mod general;
mod host;
mod interpret;
mod member;
#[cfg(feature = "native")]
mod native;
mod parameters;
mod paused;
mod settings;
mod signals;
mod stack;
mod transfer;
mod values;

use std::sync::Arc;

use sleight_datum::gc::PollWord;
use sleight_datum::{Error, Result, Value};
use sleight_objects::{Context, Signal, Values, Vm};

use self::stack::Stack;
use self::transfer::Task;

pub use self::frame::call_sites;
pub use self::host::HostCallee;
pub use self::member::Member;
pub use self::settings::Settings;

/// The usual size of the stack buffer in words. A minor collection scans at most this much stack.
const BUFFER_WORDS: usize = 32 << 10;
/// In stress mode, and for a definition of the core library.
const SMALL_BUFFER_WORDS: usize = 256;

/// How a computation ended.
#[derive(Clone, Copy, Debug)]
pub enum Ending<'gc> {
    /// With this value, or with several packed.
    Returned(Value<'gc>),
    /// By a jump that has to pass a host's frames, and will end with this signal.
    LeftHost(Signal<'gc>),
    /// By [`Vm::halt`], with this reason.
    Halted(Value<'gc>),
    /// With an error that the library could not even raise.
    Failed(Error<'gc>),
}

pub enum Stop<'gc> {
    /// The thread should reach a safepoint, then run the machine again.
    Paused,
    /// The thread should serve the call of a host procedure, then run the machine again.
    CallsHost,
    Ended(Ending<'gc>),
}

pub struct Machine {
    settings: Arc<Settings>,
    stack: Stack,
}

/// A machine while it runs.
struct Execution<'a, 'gc> {
    vm: Vm<'gc>,
    settings: &'a Settings,
    poll: &'a PollWord,
    stack: &'a mut Stack,
    /// The number of arguments of the call that was made last.
    argument_count: u32,
    /// Whether an error should end the run instead of being raised.
    is_nested: bool,
    /// Why the run stops, once it does.
    stop: Stop<'gc>,
    #[cfg(feature = "native")]
    exchange: native::Exchange<'gc>,
}

impl Machine {
    fn new(settings: Arc<Settings>) -> Machine {
        let words = if settings.is_stressed { SMALL_BUFFER_WORDS } else { BUFFER_WORDS };
        Machine { stack: Stack::growing_to(words, &settings), settings }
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
    pub fn run<'gc>(&mut self, vm: Vm<'gc>) -> Stop<'gc> {
        self.run_as(vm, vm.gc.poll_word(), false)
    }

    fn run_as<'gc>(&mut self, vm: Vm<'gc>, poll: &PollWord, is_nested: bool) -> Stop<'gc> {
        self.stack.publish_bound(poll);
        self.stack.publish_origin(vm);
        let (frame, task) = self.stack.suspended();
        let mut run = Execution {
            vm,
            settings: &self.settings,
            poll,
            stack: &mut self.stack,
            argument_count: 0,
            is_nested,
            stop: Stop::Paused,
            #[cfg(feature = "native")]
            exchange: Default::default(),
        };
        // SAFETY: the stack is as the last run left it, or as `start` made it, and was traced at
        // each safepoint since.
        unsafe {
            let next = run.carry_on(frame, task);
            run.interpret(next);
        }
        run.stop
    }
}

/// Performs `signal` to the end on a machine of its own, outside every extent and with no safepoint
/// on the way.
pub fn run_nested<'gc>(vm: Vm<'gc>, settings: &Arc<Settings>, signal: Signal<'gc>) -> Result<'gc> {
    let stack = Stack::new(SMALL_BUFFER_WORDS, settings);
    let mut machine = Machine { stack, settings: settings.clone() };
    let never_tripped = PollWord::default();
    machine.start(signal);
    let Context { frames, marks, extent, .. } = vm.context;
    vm.current_extent();
    let outer = (frames.take(), extent.take(), marks.origin.get());
    let ending = loop {
        if let Stop::Ended(ending) = machine.run_as(vm, &never_tripped, true) {
            break ending;
        }
    };
    vm.close_extents_above(0);
    frames.set(outer.0);
    extent.set(outer.1);
    marks.origin.set(outer.2);
    match ending {
        Ending::Returned(value) => Ok(Values::first_of(value)),
        Ending::Halted(reason) | Ending::LeftHost(Signal(reason)) => {
            Err(Error::misc(vm.gc, "the core library failed: ~S", &[reason]))
        }
        Ending::Failed(error) => Err(error),
    }
}
