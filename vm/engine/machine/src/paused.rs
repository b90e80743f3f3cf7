//! Looking at a machine between two runs, and changing what it does next.

use sleight_datum::Value;
use sleight_objects::{Continuation, Signal, Vm};

use crate::Machine;
use crate::transfer::Task;

impl Machine {
    /// The procedure that the machine is about to call, if it paused at a call.
    pub fn callee<'gc>(&self, _: Vm<'gc>) -> Option<Value<'gc>> {
        let (frame, task) = self.stack.suspended();
        // SAFETY: the frame holds the call.
        matches!(task, Task::Call(_)).then(|| unsafe { frame.get(0u32) })
    }

    /// Replaces what the machine was about to do, which `replace` is given as a signal.
    pub fn redirect<'gc>(&mut self, vm: Vm<'gc>, replace: impl FnOnce(Signal<'gc>) -> Signal<'gc>) {
        let (frame, task) = self.stack.suspended();
        // SAFETY: it is the top frame, and holds the call if the task is one.
        unsafe {
            let resume = match task {
                Task::Call(count) => {
                    vm.tail_call(frame.get(0u32), frame.registers(1, count as usize))
                }
                Task::Perform(signal) => Signal(signal),
            };
            self.stack.suspend(frame, Task::Perform(replace(resume).0));
        }
    }

    /// Arranges a pause soon after the stack is `end` words deep, given that `spilled` of them are
    /// on the heap. Returns the depth, if the stack has spilled past the last watch.
    pub fn watch_depth(&mut self, spilled: usize, end: Option<usize>) -> Option<usize> {
        self.stack.watch(spilled, end)
    }

    /// The continuation of what the machine is about to do.
    pub fn continuation<'gc>(&mut self, vm: Vm<'gc>) -> Continuation<'gc> {
        self.redirect(vm, |resume| resume);
        let (frame, task) = self.stack.suspended();
        // SAFETY: it is the top frame, and the task is no call, so it needs nothing from there.
        unsafe {
            let frame = self.stack.spill(vm, frame);
            self.stack.suspend(frame, task);
        }
        vm.continuation_below()
    }
}
