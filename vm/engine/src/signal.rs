//! How a built-in ends other than by returning one value.
//!
//! A built-in never calls Scheme code or waits by itself. It returns a signal, and the machine acts
//! on that with the built-in's Rust frame gone, so continuations and the collector see all there
//! is.

use sleight_datum::gc::{Gc, Object};
use sleight_datum::{Error, Value, heap_struct, value_view};

use crate::{Continuation, Vm, kind};

/// The result of a built-in that may signal.
pub type Control<'gc, T = Value<'gc>> = Result<T, Signal<'gc>>;

/// An [`Error`] or one of this module's requests. Any other value means "return this".
#[derive(Clone, Copy, Debug)]
pub struct Signal<'gc>(pub(crate) Value<'gc>);

impl<'gc> From<Error<'gc>> for Signal<'gc> {
    #[inline(always)]
    fn from(error: Error<'gc>) -> Self {
        Signal(error.into())
    }
}

/// Any number of values but one, on their way to a continuation.
#[derive(Clone, Copy)]
pub(crate) struct Values<'gc>(Object<'gc>);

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
    pub(crate) struct TailCall(kind::TAIL_CALL, "signal") {
        procedure: Value<'gc>,
        arguments: Value<'gc>,
    }

    /// Calls `procedure` with the current [`Continuation`] and then `arguments`.
    pub(crate) struct Capture(kind::CAPTURE, "signal") {
        procedure: Value<'gc>,
        arguments: Value<'gc>,
    }

    /// Calls `thunk` in a new extent.
    pub(crate) struct Enter(kind::ENTER, "signal") {
        entry: Value<'gc>,
        thunk: Value<'gc>,
    }

    /// Switches to `continuation` without running any winders.
    pub(crate) struct Reinstate(kind::REINSTATE, "signal") {
        continuation: Continuation<'gc>,
        then: Value<'gc>,
    }

    /// Goes through a safepoint, and through the thread's pending wait if it has one.
    pub(crate) struct Pause(kind::PAUSE, "signal") {
        then: Value<'gc>,
    }

    /// Pauses, then calls the built-in that signalled with the same arguments.
    pub(crate) struct Retry(kind::RETRY, "signal") {
        /// What to call instead of pausing: a list of a procedure and its arguments, or `#f`.
        first: Value<'gc>,
    }

    /// Abandons the thread's computation.
    pub(crate) struct Halt(kind::HALT, "signal") {
        reason: Value<'gc>,
    }
}

impl Capture<'_> {
    /// The most arguments that the procedure may be given, the continuation included.
    pub const MOST: usize = 4;
}

/// What is left of a blocking built-in once its wait is over. It is given the value it kept.
pub(crate) type Finish = Box<dyn for<'gc> FnOnce(Vm<'gc>, Value<'gc>) -> Control<'gc>>;
pub(crate) type Wait = Box<dyn FnOnce() -> Finish>;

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
        Signal(Pause::new(self.gc, value).into())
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
    pub fn retry_after(self, wait: impl FnOnce() + 'static) -> Signal<'gc> {
        self.blocking(Value::FALSE, wait, |_, call, ()| Err(Signal(call)));
        self.retry_after_safepoint()
    }

    /// Calls the built-in again with the same arguments, after a safepoint.
    pub fn retry_after_safepoint(self) -> Signal<'gc> {
        Signal(Retry::new(self.gc, Value::FALSE).into())
    }

    /// Calls the core library's procedure `name`, then the built-in again with the same arguments.
    pub fn retry_after_core_call(self, name: &str, arguments: &[Value<'gc>]) -> Signal<'gc> {
        let retry = |procedure| {
            Retry::new(self.gc, Value::cons(self.gc, procedure, Value::list(self.gc, arguments)))
        };
        self.core_value(name).map_or_else(Signal::from, |procedure| Signal(retry(procedure).into()))
    }

    /// Abandons the thread's computation, without unwinding. See [`crate::Ending::Halted`].
    pub fn halt(self, reason: Value<'gc>) -> Signal<'gc> {
        Signal(Halt::new(self.gc, reason).into())
    }
}
