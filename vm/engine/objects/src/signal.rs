//! How a built-in ends other than by returning one value.
//!
//! A built-in never calls Scheme code or waits by itself. It returns a signal, and the machine acts
//! on that with the built-in's Rust frame gone, so continuations and the collector see all there
//! is.

use sleight_datum::gc::{Gc, Object};
use sleight_datum::{Error, FromValue, Value, heap_enum, heap_struct, value_view};

use crate::{Continuation, Control, Setback, Vm, kind};

/// An [`Error`] or one of this module's requests. Any other value means "return this".
#[derive(Clone, Copy, Debug)]
pub struct Signal<'gc>(pub Value<'gc>);

impl<'gc> Signal<'gc> {
    /// Returns `value`, for a place that needs a signal.
    #[inline(always)]
    pub fn returning(value: Value<'gc>) -> Self {
        Signal(value)
    }

    /// `None` if it only returns a value.
    #[inline(always)]
    pub fn request(self) -> Option<Request<'gc>> {
        self.0.get()
    }
}

impl<'gc> FromValue<'gc> for Signal<'gc> {
    const EXPECTED: &'static str = "signal";

    fn from_value(value: Value<'gc>) -> Option<Self> {
        Some(Signal(value))
    }
}

impl<'gc> From<Signal<'gc>> for Value<'gc> {
    #[inline(always)]
    fn from(signal: Signal<'gc>) -> Self {
        signal.0
    }
}

heap_enum! {
    /// What a signal asks of the machine.
    pub enum Request("signal") {
        Values = kind::VALUES,
        TailCall = kind::TAIL_CALL,
        Capture = kind::CAPTURE,
        Enter = kind::ENTER,
        Reinstate = kind::REINSTATE,
        Pause = kind::PAUSE,
        Retry = kind::RETRY,
        LeaveHost = kind::LEAVE_HOST,
        Halt = kind::HALT,
        Error = sleight_datum::kind::ERROR,
    }
}

impl<'gc> From<Error<'gc>> for Signal<'gc> {
    #[inline(always)]
    fn from(error: Error<'gc>) -> Self {
        Signal(error.into())
    }
}

/// Any number of values but one, on their way to a continuation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Values<'gc>(Object<'gc>);

value_view!(Values, "multiple values", |value| value.as_object(kind::VALUES));

impl<'gc> Values<'gc> {
    #[inline]
    pub fn pack(gc: Gc<'gc>, values: &[Value<'gc>]) -> Value<'gc> {
        if let [single] = values {
            return *single;
        }
        let object = gc.object(kind::VALUES, values.len(), |index| values[index].0);
        Value(object.unwrap_or_else(|error| error.abort()).word())
    }

    #[inline]
    pub fn get(self, index: usize) -> Option<Value<'gc>> {
        self.0.slots().get(index).map(|slot| Value(slot.get()))
    }

    #[inline]
    pub fn iter(self) -> impl DoubleEndedIterator<Item = Value<'gc>> + ExactSizeIterator {
        self.0.slots().iter().map(|slot| Value(slot.get()))
    }
}

heap_struct! {
    pub struct TailCall(kind::TAIL_CALL, "signal") {
        procedure: Value<'gc>,
        arguments: Value<'gc>,
    }

    /// Calls `procedure` with the current [`Continuation`] and then `arguments`.
    pub struct Capture(kind::CAPTURE, "signal") {
        procedure: Value<'gc>,
        arguments: Value<'gc>,
    }

    /// Calls `thunk` in a new extent.
    pub struct Enter(kind::ENTER, "signal") {
        entry: Value<'gc>,
        thunk: Value<'gc>,
    }

    /// Switches to `continuation` without running any winders.
    pub struct Reinstate(kind::REINSTATE, "signal") {
        continuation: Continuation<'gc>,
        then: Signal<'gc>,
    }

    /// Goes through a safepoint, and through the thread's pending wait if it has one.
    pub struct Pause(kind::PAUSE, "signal") {
        then: Signal<'gc>,
    }

    /// Pauses, then calls the built-in that signalled with the same arguments.
    pub struct Retry(kind::RETRY, "signal") {
        /// What to call instead of pausing: a list of a procedure and its arguments, or `#f`.
        first: Value<'gc>,
    }

    /// Ends a host's call, because a jump has to pass the host's frames.
    pub struct LeaveHost(kind::LEAVE_HOST, "signal") {
        arrival: Signal<'gc>,
    }

    /// Abandons the thread's computation.
    pub struct Halt(kind::HALT, "signal") {
        reason: Value<'gc>,
    }
}

impl Capture<'_> {
    /// The most arguments that the procedure may be given, the continuation included.
    pub const MOST: usize = 4;
}

/// What is left of a blocking built-in once its wait is over. It is given the value it kept.
pub type Finish = Box<dyn for<'gc> FnOnce(Vm<'gc>, Value<'gc>) -> Control<'gc>>;
pub type Wait = Box<dyn FnOnce() -> Finish>;

impl<'gc> Vm<'gc> {
    /// Ends the built-in by calling `procedure` in its place.
    #[inline]
    pub fn tail_call(
        self,
        procedure: impl Into<Value<'gc>>,
        arguments: &[Value<'gc>],
    ) -> Signal<'gc> {
        self.tail_apply(procedure, Value::list(self.gc, arguments))
    }

    /// As [`tail_call`](Self::tail_call), with the arguments in a list.
    #[inline]
    pub fn tail_apply(
        self,
        procedure: impl Into<Value<'gc>>,
        arguments: Value<'gc>,
    ) -> Signal<'gc> {
        Signal(TailCall::new(self.gc, procedure.into(), arguments).into())
    }

    /// Ends the built-in by calling the core library's procedure `name` in its place.
    pub fn tail_call_core(self, name: &str, arguments: &[Value<'gc>]) -> Signal<'gc> {
        self.core_value(name)
            .map_or_else(Signal::from, |procedure| self.tail_call(procedure, arguments))
    }

    /// Calls `procedure` with the current continuation and then `arguments`.
    pub fn capture(self, procedure: Value<'gc>, arguments: &[Value<'gc>]) -> Signal<'gc> {
        debug_assert!(arguments.len() < Capture::MOST);
        Signal(Capture::new(self.gc, procedure, Value::list(self.gc, arguments)).into())
    }

    /// Ends the built-in by calling `thunk` in a new extent.
    pub fn enter_extent(self, entry: impl Into<Value<'gc>>, thunk: Value<'gc>) -> Signal<'gc> {
        Signal(Enter::new(self.gc, entry.into(), thunk).into())
    }

    /// Switches to `continuation` without running any winders, and acts on `then` there.
    pub fn reinstate(self, continuation: Continuation<'gc>, then: Signal<'gc>) -> Signal<'gc> {
        Signal(Reinstate::new(self.gc, continuation, then).into())
    }

    /// Ends the built-in by returning any number of values.
    #[inline]
    pub fn values(self, values: &[Value<'gc>]) -> Signal<'gc> {
        Signal(Values::pack(self.gc, values))
    }

    /// Ends the built-in by returning `value`, after a safepoint.
    pub fn after_safepoint(self, value: Value<'gc>) -> Signal<'gc> {
        Signal(Pause::new(self.gc, Signal(value)).into())
    }

    /// Runs `wait` outside the heap, where it holds up no collection, and ends the built-in with
    /// `finish`, which is given `keep` back along with what `wait` returned.
    pub fn blocking<T: 'static>(
        self,
        keep: Value<'gc>,
        wait: impl FnOnce() -> T + 'static,
        finish: for<'after> fn(Vm<'after>, Value<'after>, T) -> Control<'after>,
    ) -> Signal<'gc> {
        self.context.wait.set(Some(Box::new(move || {
            let result = wait();
            Box::new(move |vm, kept| finish(vm, kept, result))
        })));
        self.after_safepoint(keep)
    }

    /// Runs `wait` outside the heap, then calls the built-in again with the same arguments.
    pub fn retry_after(self, wait: impl FnOnce() + 'static) -> Setback<'gc> {
        self.blocking(Value::FALSE, wait, |_, call, ()| Signal(call).into());
        self.retry_after_safepoint()
    }

    /// Calls the built-in again with the same arguments, after a safepoint.
    pub fn retry_after_safepoint(self) -> Setback<'gc> {
        Setback::Retry(Retry::new(self.gc, Value::FALSE))
    }

    /// Calls the core library's procedure `name`, then the built-in again with the same arguments.
    pub fn retry_after_core_call(self, name: &str, arguments: &[Value<'gc>]) -> Setback<'gc> {
        let retry = |procedure| {
            Retry::new(self.gc, Value::cons(self.gc, procedure, Value::list(self.gc, arguments)))
        };
        self.core_value(name)
            .map_or_else(Setback::from, |procedure| Setback::Retry(retry(procedure)))
    }

    /// Abandons the thread's computation, without unwinding.
    pub fn halt(self, reason: Value<'gc>) -> Signal<'gc> {
        Signal(Halt::new(self.gc, reason).into())
    }
}
