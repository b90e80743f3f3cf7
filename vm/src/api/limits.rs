//! Stopping a call: from another thread, at a deadline, or when it has allocated too much.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};

use parking_lot::Mutex;
use sleight_datum::Symbol;
use sleight_engine::{Interrupter, Reaction, Signal, Thread, Vm};

use super::{Error, Raw, Result};

/// What each call through a [handle](super::Runtime::with_limits) may use. By default, anything.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Limits {
    interrupt: Option<InterruptHandle>,
}

impl Limits {
    /// No limits.
    pub fn new() -> Limits {
        Limits::default()
    }

    /// Lets `handle` stop a call, with the key `interrupted`.
    pub fn interrupt(mut self, handle: &InterruptHandle) -> Limits {
        self.interrupt = Some(handle.clone());
        self
    }

    /// Lets the interrupt handle reach `thread` for as long as the result exists.
    pub(super) fn watch(&self, thread: &Thread) -> Result<Option<Watch<'_>>> {
        self.interrupt.as_ref().map(|handle| handle.watch(thread.interrupter())).transpose()
    }

    pub(super) fn call<'s>(
        &self,
        vm: Vm<'s>,
        procedure: Raw<'s>,
        arguments: &[Raw<'s>],
    ) -> Signal<'s> {
        vm.tail_call(procedure, arguments)
    }
}

/// The error for a call that was halted for `reason`, if that is a limit.
pub(super) fn exceeded(reason: Raw<'_>) -> Option<Error> {
    (reason.get::<Symbol>()?.name() == "interrupted").then(interrupted)
}

fn interrupted() -> Error {
    Error::new("interrupted", "The call was interrupted")
}

/// Stops calls from any thread. Give it to them with [`Limits::interrupt`].
///
/// ```
/// use sleight::{InterruptHandle, Limits, Runtime};
///
/// let handle = InterruptHandle::new();
/// let runtime = Runtime::new().with_limits(Limits::new().interrupt(&handle));
/// let spinner = std::thread::spawn(move || runtime.eval::<()>("(let spin () (spin))"));
/// handle.interrupt();
/// assert_eq!(spinner.join().unwrap().unwrap_err().key(), "interrupted");
/// ```
#[derive(Clone, Default)]
pub struct InterruptHandle(Arc<Mutex<Watched>>);

#[derive(Default)]
struct Watched {
    is_interrupted: bool,
    calls: Vec<Arc<WatchedCall>>,
}

struct WatchedCall {
    thread: Interrupter,
    has_ended: AtomicBool,
}

impl InterruptHandle {
    /// A handle that has not been used.
    pub fn new() -> InterruptHandle {
        InterruptHandle::default()
    }

    /// Stops the calls that are in progress, and all later ones until [`reset`](Self::reset). It
    /// does not wait for them. A call that is inside a host function stops when that returns.
    pub fn interrupt(&self) {
        let mut watched = self.0.lock();
        watched.is_interrupted = true;
        watched.calls.drain(..).for_each(WatchedCall::stop);
    }

    /// Lets later calls run.
    pub fn reset(&self) {
        self.0.lock().is_interrupted = false;
    }

    /// Whether it has been interrupted and not reset. A host function that takes long can ask.
    pub fn is_interrupted(&self) -> bool {
        self.0.lock().is_interrupted
    }

    fn watch(&self, thread: &Interrupter) -> Result<Watch<'_>> {
        let mut watched = self.0.lock();
        if watched.is_interrupted {
            return Err(interrupted());
        }
        let call = Arc::new(WatchedCall { thread: thread.clone(), has_ended: false.into() });
        watched.calls.push(call.clone());
        Ok(Watch { handle: self, call })
    }
}

impl WatchedCall {
    /// Halts the thread again and again until the call has ended, so that a host function between
    /// cannot save it by ignoring the error.
    fn stop(self: Arc<Self>) {
        self.thread.clone().request(move |vm, _| {
            if self.has_ended.load(SeqCst) {
                return Reaction::CarryOn;
            }
            self.stop();
            Reaction::Divert(vm.halt(Symbol::intern(vm.gc, "interrupted").into()))
        });
    }
}

pub(super) struct Watch<'a> {
    handle: &'a InterruptHandle,
    call: Arc<WatchedCall>,
}

impl Drop for Watch<'_> {
    fn drop(&mut self) {
        self.call.has_ended.store(true, SeqCst);
        self.handle.0.lock().calls.retain(|call| !Arc::ptr_eq(call, &self.call));
    }
}

impl std::fmt::Debug for InterruptHandle {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("InterruptHandle").field("is_interrupted", &self.is_interrupted()).finish()
    }
}
