//! Asyncs: thunks that a thread calls when it is interrupted.

use sleight_datum::Value;
use sleight_engine::{InRuntime, Procedure, ThreadHandle, Vm, builtins};

builtins!(
    #[builtin(name("$thread-handle"), needs(Nothing))]
    fn thread_handle(vm: Vm<'gc>) -> ThreadHandle<'gc> {
        vm.thread().handle()
    }

    #[builtin(name("$mark-async"), needs(Nothing))]
    fn mark_async(vm: Vm<'gc>, thread: ThreadHandle<'gc>, thunk: Procedure<'gc>) {
        thread.interrupter().mark_async(vm.gc, thunk.into());
    }

    /// Takes the async that was marked first, if there is one and they are not blocked.
    #[builtin(name("$next-async"), needs(Nothing))]
    fn next_async(vm: Vm<'gc>) -> Option<Value<'gc>> {
        vm.thread().next_async()
    }

    /// Makes the thread look at its asyncs at its next poll, by which time they may be unblocked.
    #[builtin(name("$reconsider-asyncs"), needs(Nothing))]
    fn reconsider_asyncs(vm: Vm<'gc>) {
        vm.thread().reconsider_asyncs();
    }
);
