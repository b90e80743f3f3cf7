//! Condition variables.

use sleight_datum::gc::Slot;
use sleight_datum::{Value, heap_struct};
use sleight_engine::{Control, InRuntime, Reply, Vm, builtins};

use super::mutexes::Mutex;
use super::waiting::{Deadline, Queue, kept, park};
use crate::kind;

heap_struct! {
    struct Condition(kind::CONDITION_VARIABLE, "condition variable") {
        queue: Value<'gc>,
    }
}

impl<'gc> Condition<'gc> {
    fn queue_slot(self) -> &'gc Slot<'gc> {
        &self.0.slots()[0]
    }

    /// The thread must have joined the queue.
    fn wait(self, vm: Vm<'gc>, timeout: Value<'gc>, heeds_asyncs: bool) -> Control<'gc> {
        let arguments = Value::list(vm.gc, &[self.into(), timeout, heeds_asyncs.into()]);
        if heeds_asyncs && vm.thread().interrupter().has_asyncs() {
            return finish_waiting(vm, arguments, ());
        }
        park(vm, arguments, timeout.get().and_then(Deadline::instant), finish_waiting).into()
    }
}

fn finish_waiting<'gc>(vm: Vm<'gc>, arguments: Value<'gc>, (): ()) -> Control<'gc> {
    let [condition, timeout, heeds_asyncs] = kept(arguments);
    let queue = Queue::ensure(vm.gc, condition.expect::<Condition>(vm.gc)?.queue_slot());
    let wakings = queue.wakings().into();
    if queue.leave(vm) || (heeds_asyncs.is_true() && vm.thread().interrupter().has_asyncs()) {
        Ok(Reply::Value(Value::TRUE))
    } else if timeout.get().is_some_and(Deadline::has_passed) {
        Ok(Reply::Value(Value::FALSE))
    } else {
        vm.tail_call_core("$await-signal-again", &[condition, timeout, heeds_asyncs, wakings])
            .into()
    }
}

builtins!(
    /// A new condition variable.
    #[builtin(name("make-condition-variable"), needs(Nothing), module("ice-9 threads"))]
    fn make_condition(vm: Vm<'gc>) -> Condition<'gc> {
        Condition::new(vm.gc, Value::FALSE)
    }

    /// Whether `value` is a condition variable.
    #[builtin(name("condition-variable?"), needs(Nothing), module("ice-9 threads"))]
    fn is_condition(value: Value<'gc>) -> bool {
        value.is::<Condition>()
    }

    /// Wakes the thread that has waited longest for `condition`, if any is waiting.
    #[builtin(name("signal-condition-variable"), needs(Nothing), module("ice-9 threads"))]
    fn signal(condition: Condition<'gc>) -> bool {
        Queue::of(condition.queue_slot()).map(Queue::wake_one);
        true
    }

    /// Wakes every thread that is waiting for `condition`.
    #[builtin(name("broadcast-condition-variable"), needs(Nothing), module("ice-9 threads"))]
    fn broadcast(condition: Condition<'gc>) -> bool {
        Queue::of(condition.queue_slot()).inspect(|queue| queue.wake_all());
        true
    }

    /// Unlocks `mutex` and waits for a signal, or if `heeds_asyncs` for an async to be marked.
    /// Returns `#f` if `timeout` comes first.
    #[builtin(name("$await-signal"), needs(Nothing))]
    fn await_signal(
        vm: Vm<'gc>,
        condition: Condition<'gc>,
        mutex: Mutex<'gc>,
        timeout: Value<'gc>,
        heeds_asyncs: bool,
    ) -> Control<'gc> {
        timeout.expect::<Option<Deadline>>(vm.gc)?;
        let queue = Queue::ensure(vm.gc, condition.queue_slot());
        queue.join(vm);
        if let Err(error) = mutex.unlock(vm) {
            queue.leave(vm);
            return Err(error.in_procedure(vm.gc, "wait-condition-variable").into());
        }
        condition.wait(vm, timeout, heeds_asyncs)
    }

    /// Goes back to waiting after an interrupt, unless a signal came meanwhile.
    #[builtin(name("$await-signal-again"), needs(Nothing))]
    fn await_signal_again(
        vm: Vm<'gc>,
        condition: Condition<'gc>,
        timeout: Value<'gc>,
        heeds_asyncs: bool,
        wakings: usize,
    ) -> Control<'gc> {
        let queue = Queue::ensure(vm.gc, condition.queue_slot());
        queue.join(vm);
        if queue.wakings() != wakings {
            queue.leave(vm);
            return Ok(Reply::Value(Value::TRUE));
        }
        condition.wait(vm, timeout, heeds_asyncs)
    }
);
