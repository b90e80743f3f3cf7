//! Threads as objects.

use std::collections::BTreeMap;
use std::num::NonZero;
use std::sync::Arc;

use parking_lot::Mutex;
use sleight_datum::gc::Root;
use sleight_datum::{ListBuilder, Value, heap_struct};
use sleight_engine::{InRuntime, Interrupter, Reply, Runtime, Signal, ThreadHandle, Vm, builtins};

use super::latches::Latch;
use crate::kind;

heap_struct! {
    pub struct Thread(kind::THREAD, "thread") {
        handle: ThreadHandle<'gc>,
        /// Opens with the list of its results. A thread that Scheme did not start has none.
        end: Option<Latch<'gc>>,
        /// For SRFI 18.
        data / set_data: Value<'gc>,
    }
}

/// The threads that have an object and may not have ended, by the `id` of their interrupters.
#[derive(Default)]
pub struct Roster(Mutex<BTreeMap<usize, (Interrupter, Root)>>);

impl Roster {
    pub fn of(runtime: &Runtime) -> Arc<Roster> {
        runtime.attachment(Roster::default)
    }

    pub fn add<'gc>(&self, vm: Vm<'gc>, thread: Thread<'gc>) {
        let interrupter = thread.handle().interrupter().clone();
        let root = vm.gc.root(Value::from(thread).0);
        self.0.lock().insert(interrupter.id(), (interrupter, root));
    }

    pub fn remove(&self, interrupter: &Interrupter) {
        self.0.lock().remove(&interrupter.id());
    }

    /// A host's threads end without saying so.
    fn prune(&self) {
        self.0.lock().retain(|_, (interrupter, _)| !interrupter.has_ended());
    }
}

impl<'gc> Thread<'gc> {
    /// A host's thread gets its object when that is first asked for.
    pub fn of(vm: Vm<'gc>, handle: ThreadHandle<'gc>) -> Self {
        loop {
            if let Some(thread) = handle.object().get() {
                return thread;
            }
            let thread = Thread::new(vm.gc, handle, None, Value::FALSE);
            if handle.give_object(vm.gc, thread.into()) {
                let roster = Roster::of(vm.runtime());
                roster.prune();
                roster.add(vm, thread);
            }
        }
    }
}

builtins!(
    /// The thread that is running.
    #[builtin(name("current-thread"), needs(Nothing), module("ice-9 threads"))]
    fn current_thread(vm: Vm<'gc>) -> Thread<'gc> {
        Thread::of(vm, vm.thread().handle())
    }

    /// Whether `value` is a thread.
    #[builtin(name("thread?"), needs(Nothing), module("ice-9 threads"))]
    fn is_thread(value: Value<'gc>) -> bool {
        value.is::<Thread>()
    }

    /// Whether `thread` has ended.
    #[builtin(name("thread-exited?"), needs(Nothing), module("ice-9 threads"))]
    fn has_exited(thread: Thread<'gc>) -> bool {
        let has_ended = || thread.handle().interrupter().has_ended();
        thread.end().map_or_else(has_ended, |end| end.value().is_true())
    }

    /// A list of the threads that have not ended.
    #[builtin(name("all-threads"), needs(Nothing), module("ice-9 threads"))]
    fn all_threads(vm: Vm<'gc>) -> Value<'gc> {
        current_thread(vm);
        let roster = Roster::of(vm.runtime());
        roster.prune();
        let threads = roster.0.lock();
        ListBuilder::collect(
            vm.gc,
            threads.values().filter_map(|(_, root)| root.get(vm.gc).map(Value)),
        )
    }

    #[builtin(name("$handle-of-thread"), needs(Nothing))]
    fn handle_of_thread(thread: Thread<'gc>) -> ThreadHandle<'gc> {
        thread.handle()
    }

    #[builtin(name("$thread-end"), needs(Nothing))]
    fn thread_end(thread: Thread<'gc>) -> Option<Latch<'gc>> {
        thread.end()
    }

    #[builtin(name("$thread-data"), needs(Nothing))]
    fn thread_data(thread: Thread<'gc>) -> Value<'gc> {
        thread.data()
    }

    #[builtin(name("$set-thread-data!"), needs(Nothing))]
    fn set_thread_data(vm: Vm<'gc>, thread: Thread<'gc>, data: Value<'gc>) {
        thread.set_data(vm.gc, data);
    }

    /// Lets another thread have the processor, if one is waiting for it.
    #[builtin(name("yield"), needs(Nothing), module("ice-9 threads"))]
    fn yield_processor(vm: Vm<'gc>) -> Signal<'gc> {
        vm.blocking(Value::FALSE, std::thread::yield_now, |_, _, ()| Ok(Reply::Value(Value::FALSE)))
    }

    /// How many processors this process may use.
    #[builtin(name("current-processor-count"), needs(Nothing), module("ice-9 threads"))]
    fn current_processor_count() -> usize {
        std::thread::available_parallelism().map_or(1, NonZero::get)
    }

    /// How many processors the machine has.
    #[builtin(name("total-processor-count"), needs(Nothing), module("ice-9 threads"))]
    fn total_processor_count() -> usize {
        crate::builtins::os::total_processors().unwrap_or(1).max(current_processor_count())
    }
);
