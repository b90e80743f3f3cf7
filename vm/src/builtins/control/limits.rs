//! What the library builds limits on time, allocation and stack from.

use std::time::Duration;

use sleight_datum::{ListBuilder, Value};
use sleight_engine::{Budget, InRuntime, Limit, Limits, Signal, Vm, Waiver, builtins};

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

    /// The subject for `$in-limit`. `on_overflow` is called on top of the stack if that gets too
    /// deep, or is `#f`.
    #[builtin(name("$make-limit"), needs(Nothing))]
    fn make_limit(vm: Vm<'gc>, budget: Budget<'gc>, on_overflow: Value<'gc>) -> Limit<'gc> {
        vm.thread().new_limit(budget, on_overflow)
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

    /// The subject for a `$in-limit` inside which the stack is free to grow past `limit`.
    #[builtin(name("$make-waiver"), needs(Nothing))]
    fn make_waiver(vm: Vm<'gc>, limit: Limit<'gc>) -> Waiver<'gc> {
        Waiver::new(vm.gc, limit)
    }

    #[builtin(name("$extend-stack-limit!"), needs(Nothing))]
    fn extend_stack_limit(vm: Vm<'gc>, limit: Limit<'gc>, words: usize) {
        limit.extend_stack(vm.gc, words);
    }
);
