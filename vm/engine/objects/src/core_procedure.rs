//! The procedures of the core library, written in Scheme, that the engine calls or recognises.
//!
//! This table is the only place where the engine spells a name of the library. It knows built-ins
//! by their [intrinsics](crate::Intrinsic).

use sleight_datum::{Result, Value};

use crate::{Closure, Signal, Vm};

macro_rules! core_procedures {
    ($($(#[$meta:meta])* $variant:ident = $name:literal,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum CoreProcedure {
            $($(#[$meta])* $variant,)*
        }

        impl CoreProcedure {
            pub const ALL: &[CoreProcedure] = &[$(CoreProcedure::$variant),*];

            pub fn name(self) -> &'static str {
                match self {
                    $(CoreProcedure::$variant => $name,)*
                }
            }

            fn named(name: &str) -> Option<CoreProcedure> {
                match name {
                    $($name => Some(CoreProcedure::$variant),)*
                    _ => None,
                }
            }
        }
    };
}

core_procedures! {
    // Those that the engine calls.

    /// `(key arguments origin)`: raises an error that a built-in or an instruction has met.
    RaiseError = "$raise-error",
    /// `(first second)`: makes two calls, each a list of a procedure and its arguments.
    CallInTurn = "$call-in-turn",
    /// `(expressions)`: evaluates the parts of a top-level `begin`.
    EvaluateEach = "$evaluate-each",
    /// `(procedure uses arguments)`: expands a procedure again, and calls the result.
    CallRevised = "$call-revised",
    /// `(thunk signal)`: calls a thunk, and then acts on the signal.
    CallBefore = "$call-before",
    /// `(winder signal)`: the same, but closes the `Winding` extent between the two.
    RunWinder = "$run-winder",
    /// `()`: calls the thread's asyncs.
    RunAsyncs = "$run-asyncs",
    /// `(budget thunk on-exceeded on-overflow)`: calls a thunk under limits.
    CallOnBudget = "$call-on-budget",
    /// `(limit handler resumption)`: lets a handler raise a limit on the stack.
    HandleStackOverflow = "$handle-stack-overflow",

    // Those that the optimiser knows never to return.

    Error = "error",
    Throw = "throw",
    ScmError = "scm-error",
    R7rsError = "$error-object",
    R6rsError = "$r6rs-error",
    AssertionViolation = "assertion-violation",
    RaiseException = "raise-exception",
    Raise = "$raise",
}

impl CoreProcedure {
    /// Which of them `closure` is, if any.
    pub fn of<'gc>(vm: Vm<'gc>, closure: Closure<'gc>) -> Option<CoreProcedure> {
        let known = CoreProcedure::named(closure.lambda().name()?.name())?;
        vm.is_core_procedure(closure).then_some(known)
    }

    pub fn value(self, vm: Vm<'_>) -> Result<'_> {
        vm.core_value(self.name())
    }

    /// Ends a built-in by calling the procedure in its place.
    pub fn tail_call<'gc>(self, vm: Vm<'gc>, arguments: &[Value<'gc>]) -> Signal<'gc> {
        vm.tail_call_core(self.name(), arguments)
    }
}
