//! Stopping a call: from another thread, at a deadline, or when it has allocated too much.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::SeqCst;
use std::time::{Duration, Instant};

use parking_lot::Mutex;
use sleight_datum::Symbol;
use sleight_engine::{Applicable, InRuntime, Interrupter, Reaction, Role, Signal, Thread, Vm};

use super::{Error, Raw, Result};

/// What each call through a [handle](super::Runtime::with_limits) may use. By default, anything.
///
/// No script can catch its way past a limit, and the runtime is usable afterwards. Threads that a
/// call starts share its time and its allocation.
///
/// ```
/// use sleight::{Limits, Runtime};
///
/// let runtime = Runtime::new().with_limits(Limits::new().max_allocation(1 << 20));
/// assert_eq!(runtime.eval::<()>("(iota 1000000)").unwrap_err().key(), "allocation-exceeded");
/// assert!(runtime.eval::<()>("(iota 1000)").is_ok());
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Limits {
    timeout: Option<Duration>,
    deadline: Option<Instant>,
    bytes: Option<usize>,
    interrupt: Option<InterruptHandle>,
}

impl Limits {
    /// No limits.
    pub fn new() -> Limits {
        Limits::default()
    }

    /// Stops a call that has taken `time`, waits included, with the key `deadline-exceeded`.
    pub fn timeout(mut self, time: Duration) -> Limits {
        self.timeout = Some(time);
        self
    }

    /// As [`timeout`](Self::timeout), but at one instant for all the calls.
    pub fn deadline(mut self, instant: Instant) -> Limits {
        self.deadline = Some(instant);
        self
    }

    /// Stops a call that has allocated `bytes`, whether those are still alive or not, with the key
    /// `allocation-exceeded`. Expanding and compiling count too.
    pub fn max_allocation(mut self, bytes: usize) -> Limits {
        self.bytes = Some(bytes);
        self
    }

    /// Lets `handle` stop a call, with the key `interrupted`. No `dynamic-wind` handler runs, and
    /// threads that the call has started go on.
    pub fn interrupt(mut self, handle: &InterruptHandle) -> Limits {
        self.interrupt = Some(handle.clone());
        self
    }

    /// Lets the interrupt handle reach `thread` for as long as the result exists.
    pub(super) fn watch(&self, thread: &Thread) -> Result<Option<Watch<'_>>> {
        self.interrupt.as_ref().map(|handle| handle.watch(thread.interrupter())).transpose()
    }

    /// Calls `procedure` within the limits. So that a script's printers are too when they describe
    /// an error, the call gets a `handler` of its own inside them.
    pub(super) fn call<'s>(
        &self,
        vm: Vm<'s>,
        handler: Raw<'s>,
        procedure: Raw<'s>,
        arguments: &[Raw<'s>],
    ) -> Signal<'s> {
        let left = self.deadline.map(|instant| instant.saturating_duration_since(Instant::now()));
        let (time, bytes) = (left.into_iter().chain(self.timeout).min(), self.bytes);
        if time.is_none() && bytes.is_none() {
            return vm.tail_call(procedure, arguments);
        }
        let limited = || -> sleight_datum::Result<'s, Signal<'s>> {
            let call = Raw::list_onto(vm.gc, &[handler, procedure], Raw::list(vm.gc, arguments));
            let role = Role::Library(Symbol::intern(vm.gc, "procedure"));
            let thunk = Applicable::new(vm.gc, vm.core_value("$call-handled")?, role, call, true);
            let limits = sleight_engine::Limits { time, bytes, stack_bytes: None };
            Ok(vm.thread().call_limited(limits, thunk.into(), vm.core_value("$halt")?))
        };
        limited().unwrap_or_else(Signal::from)
    }
}

/// The error for a call that was halted for `reason`, if that is a limit. If a host function passes
/// it on, it is an ordinary one: a limit that is further out enforces itself.
pub(super) fn exceeded(reason: Raw<'_>) -> Option<Error> {
    match reason.get::<Symbol>()?.name() {
        "time" => Some(Error::new("deadline-exceeded", "The call ran out of time")),
        "allocation" => Some(Error::new("allocation-exceeded", "The call allocated too much")),
        "interrupted" => Some(interrupted()),
        _ => None,
    }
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
