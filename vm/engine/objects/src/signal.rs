//! How a built-in ends other than by returning one value.
//!
//! A built-in never calls Scheme code or waits by itself. It returns a signal, and the machine acts
//! on that with the built-in's Rust frame gone, so continuations and the collector see all there
//! is.

use sleight_datum::gc::{Gc, Object};
use sleight_datum::{Error, FromValue, Value, heap_enum, heap_struct, value_view};

use crate::{Continuation, Control, Delimited, ExtentKind, Fluid, Route, Setback, Vm, kind};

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
        Abort = kind::ABORT,
        Compose = kind::COMPOSE,
        Unwind = kind::UNWIND,
        Jump = kind::JUMP,
        Rebind = kind::REBIND,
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

    /// What the body of an extent returns when it is escaped from: values for the extent's handler.
    #[inline]
    pub fn escape(
        gc: Gc<'gc>,
        count: usize,
        mut value: impl FnMut(usize) -> Value<'gc>,
    ) -> Signal<'gc> {
        let object = gc.object(kind::ESCAPE, count, |index| value(index).0);
        Signal(Value(object.unwrap_or_else(|error| error.abort()).word()))
    }

    /// The first of the values in `packed`, or an unspecified one.
    pub fn first_of(packed: Value<'gc>) -> Value<'gc> {
        Values::within(packed).map_or(packed, |values| values.get(0).unwrap_or(Value::UNSPECIFIED))
    }

    /// The values in `packed`, unless that is just one. Those of an escape count too.
    #[inline(always)]
    pub fn within(packed: Value<'gc>) -> Option<Self> {
        packed.get().or_else(|| packed.as_object(kind::ESCAPE).map(Values))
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

    /// Calls `receiver` with the current [`Continuation`].
    pub struct Capture(kind::CAPTURE, "signal") {
        receiver: Value<'gc>,
    }

    /// Escapes to a [`Target`](crate::Target) with the continuation up to there, and `arguments`.
    pub struct Abort(kind::ABORT, "signal") {
        kind: ExtentKind,
        subject: Value<'gc>,
        rank: usize,
        /// Packed.
        arguments: Value<'gc>,
    }

    /// Puts `continuation` on top of the current one, and acts on `then` there.
    pub struct Compose(kind::COMPOSE, "signal") {
        continuation: Delimited<'gc>,
        then: Signal<'gc>,
    }

    /// What is left of an [escape](Vm::escape).
    pub struct Unwind(kind::UNWIND, "signal") {
        kind: ExtentKind,
        subject: Value<'gc>,
        rank: usize,
        /// The extent from which the target is known to be there, or `#t` if it has just been
        /// found.
        found_from: Value<'gc>,
        calls_winders: bool,
        then: Signal<'gc>,
    }

    /// What is left of a [jump](Vm::jump).
    pub struct Jump(kind::JUMP, "signal") {
        target: Continuation<'gc>,
        route: Option<Route<'gc>>,
        then: Signal<'gc>,
    }

    /// If the top frame is the body of a binding of `fluid`, gives that `value` and acts on `then`.
    /// So a loop can bind a fluid in tail position.
    pub struct Rebind(kind::REBIND, "signal") {
        fluid: Fluid<'gc>,
        value: Value<'gc>,
        then: Signal<'gc>,
        otherwise: Signal<'gc>,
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
