//! Procedures that a host program supplies.

use sleight_datum::gc::Gc;
use sleight_datum::{Symbol, Value};
use sleight_objects::{Applicable, Arity, HostProcedure, Signal, Vm, wrong_argument_count};

use crate::Thread;

/// What a host procedure does. Unlike a built-in, it may wait, and may call Scheme.
pub trait HostCode: Send + Sync + 'static {
    fn name(&self) -> &str;
    fn documentation(&self) -> &str;
    /// Keyword parameters do not count.
    fn arity(&self) -> Arity;
    /// Must count the arguments, and end in [`HostCall::answer`] or [`HostCall::refuse_count`].
    fn serve(&self, call: HostCall<'_>);
}

/// The procedure that programs see for `code`.
pub fn host_procedure(gc: Gc<'_>, code: impl HostCode) -> Applicable<'_> {
    let (name, arity, bytes) = (Symbol::intern(gc, code.name()), code.arity(), size_of_val(&code));
    let code: Box<dyn HostCode> = Box::new(code);
    HostProcedure::new(gc, name, arity, (code, bytes)).wrapped(gc)
}

/// The reverse of [`host_procedure`].
pub fn host_code(procedure: Applicable<'_>) -> Option<&dyn HostCode> {
    procedure.host_procedure()?.code::<Box<dyn HostCode>>().map(Box::as_ref)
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
    pub fn answer(self, finish: impl for<'gc> FnOnce(Vm<'gc>, Value<'gc>) -> Signal<'gc>) {
        self.0.scope(|vm, machine| {
            let answer = finish(vm, machine.host_call_origin(vm));
            machine.perform_instead(answer);
        });
    }
}
