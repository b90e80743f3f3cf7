//! Starting threads.

use std::io;

use sleight_datum::gc::Root;
use sleight_datum::{Error, Result, Value};
use sleight_engine::{
    Ending, InRuntime, Interrupter, Procedure, StandardFluid, ThreadHandle, Vm, builtins,
};

use super::latches::Latch;
use super::thread::{Roster, Thread};
use crate::kind;

/// Not far above this, Linux has no more mappings for stacks, and Rust then ends the process.
const MAX_THREADS: usize = 10_000;
/// Roughly what an idle thread takes from the system, which counts against a limit on allocation.
const THREAD_BYTES: usize = 64 << 10;

sleight_datum::heap_struct! {
    struct Job(kind::JOB, "job") {
        thread: Thread<'gc>,
        /// Returns the list of the thread's results.
        body / set_body: Value<'gc>,
    }
}

fn job_in<'gc>(vm: Vm<'gc>, root: &Root) -> Job<'gc> {
    root.get(vm.gc).and_then(|word| Value(word).get()).expect("the thread's own root")
}

/// The thread is off the roster by the time that a join returns.
fn finish<'gc>(vm: Vm<'gc>, thread: Thread<'gc>, results: Value<'gc>) {
    Roster::of(vm.runtime()).remove(vm.thread().interrupter());
    thread.end().inspect(|end| end.open(vm.gc, results));
}

fn run(thread: &mut sleight_engine::Thread, job: Root) {
    let failure = thread.run(
        |vm| {
            let job = job_in(vm, &job);
            vm.thread().handle().give_object(vm.gc, job.thread().into());
            // An async may cancel the thread, which it is not ready for yet.
            vm.standard_fluid(StandardFluid::AsyncBlocks).set(vm, 1.into());
            let call = vm.tail_call(job.body(), &[]);
            job.set_body(vm.gc, Value::FALSE);
            call
        },
        |vm, ending| {
            let results = match ending {
                Ending::Returned(results) if results.is_true() => results,
                Ending::Failed(error) => return Some(vm.gc.root(Value::from(error).0)),
                _ => Value::NIL,
            };
            finish(vm, job_in(vm, &job).thread(), results);
            None
        },
    );
    // The stack that left no room for a report has gone now.
    if let Some(failure) = failure {
        thread.run(
            |vm| {
                let error = failure.get(vm.gc).and_then(|word| Value(word).get::<Error>());
                let arguments = [error.map(Error::key).into(), error.map(Error::arguments).into()];
                vm.tail_call_core("$report-thread-failure", &arguments)
            },
            |vm, _| finish(vm, job_in(vm, &job).thread(), Value::NIL),
        );
    }
}

builtins!(
    /// A new thread that calls `body` with asyncs blocked. That returns the list of its results.
    #[builtin(name("$start-thread"), needs(Threads))]
    fn start_thread(vm: Vm<'gc>, body: Procedure<'gc>) -> Result<'gc, Thread<'gc>> {
        let refuse = |error: io::Error| {
            Error::system(vm.gc, &error, None).in_procedure(vm.gc, "call-with-new-thread")
        };
        if vm.runtime().spawned_threads() >= MAX_THREADS {
            return Err(refuse(rustix::io::Errno::AGAIN.into()));
        }
        vm.thread().spend_bytes(THREAD_BYTES);
        // Its starter is to be among all threads too.
        Thread::of(vm, vm.thread().handle());

        let interrupter = Interrupter::default();
        let handle = ThreadHandle::new(vm.gc, interrupter.clone());
        let thread = Thread::new(vm.gc, handle, Some(Latch::new(vm.gc)), Value::FALSE);
        let job = vm.gc.root(Value::from(Job::new(vm.gc, thread, body.into())).0);
        Roster::of(vm.runtime()).add(vm, thread);
        vm.runtime().spawn(interrupter, move |thread| run(thread, job)).map_err(refuse)?;
        Ok(thread)
    }
);
