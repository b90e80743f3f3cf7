//! What the library builds limits on time, allocation and stack from.

use std::time::Duration;

use sleight_datum::{ListBuilder, Value};
use sleight_engine::{Budget, InRuntime, Limit, Limits, Signal, Vm, builtins};

builtins!(
    /// Each argument may be `#f`, for no limit.
    #[builtin(name("$make-budget"), needs(Nothing))]
    fn make_budget(
        vm: Vm<'gc>,
        nanoseconds: Option<usize>,
        bytes: Option<usize>,
        stack_bytes: Option<usize>,
    ) -> Budget<'gc> {
        let time = nanoseconds.map(|count| Duration::from_nanos(count as u64));
        Budget::new(vm, Limits { time, bytes, stack_bytes })
    }

    /// The budgets that work started from here must be done on, the innermost first.
    #[builtin(name("$budgets-in-force"), needs(Nothing))]
    fn budgets_in_force(vm: Vm<'gc>) -> Value<'gc> {
        ListBuilder::collect(vm.gc, vm.thread().budgets())
    }

    #[builtin(name("$enter-limit"), needs(Nothing))]
    fn enter_limit(
        vm: Vm<'gc>,
        budget: Budget<'gc>,
        on_exceeded: Value<'gc>,
        on_overflow: Value<'gc>,
        thunk: Value<'gc>,
    ) -> Signal<'gc> {
        vm.thread().enter_limit(budget, [on_exceeded, on_overflow], thunk)
    }

    /// Makes the thread look at the limits that are now in force.
    #[builtin(name("$check-limits"), needs(Nothing))]
    fn check_limits(vm: Vm<'gc>) -> Signal<'gc> {
        vm.thread().after_interrupts(Value::UNSPECIFIED)
    }

    /// The last thing done inside a limit, however it is left.
    #[builtin(name("$leave-limit"), needs(Nothing))]
    fn leave_limit(vm: Vm<'gc>) -> Signal<'gc> {
        vm.thread().leave_limit()
    }

    /// Calls `thunk` with the stack free to grow past `limit`.
    #[builtin(name("$call-with-waiver"), needs(Nothing))]
    fn call_with_waiver(vm: Vm<'gc>, limit: Limit<'gc>, thunk: Value<'gc>) -> Signal<'gc> {
        vm.thread().call_with_waiver(limit, thunk)
    }

    #[builtin(name("$extend-stack-limit!"), needs(Nothing))]
    fn extend_stack_limit(vm: Vm<'gc>, limit: Limit<'gc>, words: usize) {
        limit.extend_stack(vm.gc, words);
    }
);
