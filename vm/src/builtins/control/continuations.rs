//! Calls, multiple values and continuations.

use sleight_datum::{ListBuilder, Result, Value};
use sleight_engine::{
    Applicable, Capture, Compose, Continuation, Control, Procedure, Reply, Rest, Signal, Vm,
    builtins, call_sites,
};

builtins!(
    /// Calls `procedure` with the other arguments, of which the last is a list of more.
    #[builtin(name("apply"), needs(Nothing), intrinsic(Apply))]
    fn apply(
        vm: Vm<'gc>,
        procedure: Value<'gc>,
        first: Value<'gc>,
        others: Rest<'gc>,
    ) -> Signal<'gc> {
        let Some((&last, middle)) = others.split_last() else {
            return vm.tail_apply(procedure, first);
        };
        vm.tail_apply(procedure, Value::cons(vm.gc, first, Value::list_onto(vm.gc, middle, last)))
    }

    /// Returns all its arguments.
    #[builtin(name("values"), needs(Nothing), intrinsic(Values))]
    fn values(vm: Vm<'gc>, values: Rest<'gc>) -> Control<'gc> {
        if let [single] = *values { Ok(Reply::Value(single)) } else { vm.values(&values).into() }
    }

    /// Calls `consumer` with the values that `producer` returns.
    #[builtin(name("call-with-values"), needs(Nothing), intrinsic(CallWithValues))]
    fn call_with_values(vm: Vm<'gc>, producer: Value<'gc>, consumer: Value<'gc>) -> Signal<'gc> {
        vm.tail_call_core("$call-with-values", &[producer, consumer])
    }

    /// Whether `value` can be called.
    #[builtin(name("procedure?"), needs(Nothing), intrinsic(IsProcedure))]
    fn is_procedure(value: Value<'gc>) -> bool {
        value.is::<Procedure>()
    }

    /// Calls `receiver` with the current continuation, as a procedure that may be called any number
    /// of times.
    #[builtin(name("call-with-current-continuation", "call/cc"), needs(Nothing), intrinsic(CallCc))]
    fn call_cc(vm: Vm<'gc>, receiver: Value<'gc>) -> Signal<'gc> {
        Signal(Capture::new(vm.gc, receiver).into())
    }

    /// What the procedure around a continuation calls.
    #[builtin(name("$resume"), needs(Nothing), intrinsic(Resume))]
    fn resume(
        vm: Vm<'gc>,
        continuation: Value<'gc>,
        values: Rest<'gc>,
    ) -> Result<'gc, Signal<'gc>> {
        let then = vm.values(&values);
        Ok(match continuation.get() {
            Some(delimited) => Signal(Compose::new(vm.gc, delimited, then).into()),
            None => vm.jump(continuation.expect(vm.gc)?, then),
        })
    }

    /// Up to `limit` of the calls that are waiting in `continuation` and have an origin, the latest
    /// first, each as a pair of the caller's name and that origin.
    #[builtin(name("$continuation-sites"), needs(Nothing))]
    fn continuation_sites(vm: Vm<'gc>, continuation: Applicable<'gc>, limit: usize) -> Result<'gc> {
        let continuation: Continuation = continuation.data().expect(vm.gc)?;
        let sites =
            call_sites(continuation).filter(|site| sleight_expander::locate(site.origin).is_some());
        Ok(ListBuilder::collect(
            vm.gc,
            sites
                .take(limit)
                .map(|site| Value::cons(vm.gc, site.lambda.and_then(|it| it.name()), site.origin)),
        ))
    }

    /// Abandons the computation at once.
    #[builtin(name("$halt"), needs(Nothing))]
    fn halt(vm: Vm<'gc>, reason: Value<'gc>) -> Signal<'gc> {
        vm.halt(reason)
    }
);
