//! Procedures that a host program supplies.

use sleight_datum::gc::{Gc, Object};
use sleight_datum::{Symbol, Value, value_view};

use crate::machine::wrong_argument_count;
use crate::{Applicable, Arity, Control, Signal, Thread, Vm, kind};

/// What a host procedure does. Unlike a built-in, it may wait, and may call Scheme.
pub trait HostCode: Send + Sync + 'static {
    fn name(&self) -> &str;
    fn documentation(&self) -> &str;
    /// Keyword parameters do not count.
    fn arity(&self) -> Arity;
    /// Must count the arguments, and end in [`HostCall::answer`] or [`HostCall::refuse_count`].
    fn serve(&self, call: HostCall<'_>);
}

/// The procedure of the [`Applicable`] that programs see.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct HostProcedure<'gc>(Object<'gc>);

value_view!(HostProcedure, "host procedure", |value| value.as_object(kind::HOST_PROCEDURE));

impl<'gc> HostProcedure<'gc> {
    pub fn make(gc: Gc<'gc>, code: impl HostCode) -> Applicable<'gc> {
        let bytes = size_of_val(&code);
        let code: Box<dyn HostCode> = Box::new(code);
        HostProcedure(gc.foreign(kind::HOST_PROCEDURE, code, bytes, &[])).wrapped(gc)
    }

    fn wrapped(self, gc: Gc<'gc>) -> Applicable<'gc> {
        Applicable::new(gc, self.into(), Symbol::intern(gc, "procedure"), Value::FALSE, false)
    }

    #[inline(always)]
    pub fn code(self) -> &'gc dyn HostCode {
        &**self.0.payload::<Box<dyn HostCode>>().expect("a host procedure holds its code")
    }
}

impl<'gc> Applicable<'gc> {
    pub fn host_code(self) -> Option<&'gc dyn HostCode> {
        self.procedure().get().map(HostProcedure::code)
    }
}

/// A thread that has paused to call a host procedure.
pub struct HostCall<'t>(pub(crate) &'t mut Thread);

impl HostCall<'_> {
    /// Shows `take` the arguments, which are gone once the thread has made a call of its own.
    #[inline(always)]
    pub fn arguments<R>(&mut self, take: impl for<'gc> FnOnce(Vm<'gc>, &[Value<'gc>]) -> R) -> R {
        self.0.scope(|vm, machine| take(vm, machine.host_arguments(vm)))
    }

    /// The thread, for [`Thread::rest`], [`Thread::inspect`] and [`Thread::call`].
    #[inline(always)]
    pub fn thread(&mut self) -> &mut Thread {
        self.0
    }

    /// Ends the call with the error for a wrong number of arguments.
    #[cold]
    pub fn refuse_count(self) {
        self.0.scope(|vm, machine| {
            let procedure = machine.host_procedure(vm).map(|procedure| procedure.wrapped(vm.gc));
            let place = sleight_expander::locate(machine.host_call_origin(vm));
            machine.raise(wrong_argument_count(vm.gc, procedure.into()).at(vm.gc, place));
        });
    }

    /// Ends the call. `finish` is given its origin if it was a tail call, and otherwise `#f`.
    #[inline(always)]
    pub fn answer(self, finish: impl for<'gc> FnOnce(Vm<'gc>, Value<'gc>) -> Control<'gc>) {
        self.0.scope(|vm, machine| {
            let answer = finish(vm, machine.host_call_origin(vm));
            machine.perform_instead(answer.map_or_else(|signal| signal, Signal));
        });
    }
}
