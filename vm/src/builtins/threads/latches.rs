//! Latches: cells that are given a value once, for which any number of threads can wait. The end
//! of a thread, of a future and of a module's loading are each a latch.

use std::sync::atomic::Ordering::SeqCst;
use std::sync::atomic::fence;

use sleight_datum::gc::Slot;
use sleight_datum::{Gc, Value, heap_struct};
use sleight_engine::{Control, Reply, Vm, builtins};

use super::waiting::{Deadline, Queue, kept, park};
use crate::kind;

heap_struct! {
    pub struct Latch(kind::LATCH, "latch", from_parts) {
        /// `#f` until the latch is opened.
        value: Value<'gc>,
        queue: Value<'gc>,
    }
}

impl<'gc> Latch<'gc> {
    pub fn new(gc: Gc<'gc>) -> Self {
        Latch::from_parts(gc, Value::FALSE, Value::FALSE)
    }

    fn queue_slot(self) -> &'gc Slot<'gc> {
        &self.0.slots()[1]
    }

    /// It keeps the first value that it is given.
    pub fn open(self, gc: Gc<'gc>, value: Value<'gc>) {
        self.0.slots()[0].compare_and_swap(gc, Value::FALSE.0, value.0);
        fence(SeqCst);
        Queue::of(self.queue_slot()).inspect(|queue| queue.wake_all());
    }
}

fn finish_waiting<'gc>(vm: Vm<'gc>, arguments: Value<'gc>, (): ()) -> Control<'gc> {
    let [latch, deadline] = kept(arguments);
    Queue::ensure(vm.gc, latch.expect::<Latch>(vm.gc)?.queue_slot()).leave(vm);
    vm.tail_call_core("$await-latch", &[latch, deadline]).into()
}

builtins!(
    #[builtin(name("$make-latch"), needs(Nothing))]
    fn make_latch(vm: Vm<'gc>) -> Latch<'gc> {
        Latch::new(vm.gc)
    }

    /// `value` must be true.
    #[builtin(name("$open-latch!"), needs(Nothing))]
    fn open_latch(vm: Vm<'gc>, latch: Latch<'gc>, value: Value<'gc>) {
        latch.open(vm.gc, value);
    }

    /// `#f` if the latch is not open.
    #[builtin(name("$latch-value"), needs(Nothing))]
    fn latch_value(latch: Latch<'gc>) -> Value<'gc> {
        latch.value()
    }

    /// The value of `latch` once it is open, or `#f` at `timeout`.
    #[builtin(name("$await-latch"), needs(Nothing))]
    fn await_latch(vm: Vm<'gc>, latch: Latch<'gc>, timeout: Value<'gc>) -> Control<'gc> {
        let deadline: Option<Deadline> = timeout.expect(vm.gc)?;
        if latch.value().is_true() || deadline.is_some_and(Deadline::has_passed) {
            return Ok(Reply::Value(latch.value()));
        }
        let queue = Queue::ensure(vm.gc, latch.queue_slot());
        queue.join(vm);
        if latch.value().is_true() {
            queue.leave(vm);
            return Ok(Reply::Value(latch.value()));
        }
        let arguments = Value::list(vm.gc, &[latch.into(), timeout]);
        park(vm, arguments, deadline.and_then(Deadline::instant), finish_waiting).into()
    }
);
