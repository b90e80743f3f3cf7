//! A machine that has paused to call a host procedure, and a thread that rests outside the heap.
//!
//! The top frame holds the call and then two more words, which pass for arguments, so that the
//! collector sees them. No real argument is `ABSENT`.
//!
//! ```text
//! | host procedure | arguments ... | the origin of a tail call, or #f | ABSENT |
//! ```

use std::ptr::{self, NonNull};

use sleight_datum::Value;
use sleight_datum::gc::{Mutator, Root};

use super::Machine;
use super::frame::{Frame, Pc, site_of};
use super::transfer::Task;
use crate::bytecode::Instruction;
use crate::{Continuation, HostCall, HostCode, HostProcedure, Signal, Thread, Vm};

pub(super) const TRAILER_WORDS: u32 = 2;

/// Adds the trailer to a call of a host procedure, and returns the task to pause with.
///
/// # Safety
/// `frame` must hold `count` arguments and have room for the trailer. `site` must be null or an
/// instruction of live code.
#[inline(always)]
pub(super) unsafe fn add_trailer<'gc>(frame: Frame<'gc>, count: u32, site: Pc) -> Task<'gc> {
    // SAFETY: the caller's promise.
    unsafe {
        // Any other call can be found from its return address.
        let origin = match site.as_ref() {
            Some(Instruction::TailCall { .. } | Instruction::TailCallGlobal { .. }) => {
                site_of(site).map(|site| site.origin)
            }
            _ => None,
        };
        frame.set(count + 1, origin.into());
        frame.set(count + 2, Value::ABSENT);
    }
    Task::Call(count + TRAILER_WORDS)
}

/// The code of the host procedure that a machine has paused to call.
pub(crate) struct Callee(*const dyn HostCode);

impl Callee {
    #[inline]
    pub fn serve(self, thread: &mut Thread) {
        thread.host_depth += 1;
        // SAFETY: the code does not move, and the procedure is in the top frame or set aside with
        // it until the call is answered. The code is not used after that.
        unsafe { &*self.0 }.serve(HostCall(thread));
        thread.host_depth -= 1;
    }
}

impl Machine {
    /// The procedure, its arguments and the trailer, if the machine paused to call the host.
    #[inline(always)]
    fn host_frame<'gc>(&self, _: Vm<'gc>) -> &[Value<'gc>] {
        let (frame, Task::Call(count)) = self.stack.suspended() else { return &[] };
        // SAFETY: the frame holds the call, and stays as it is while the machine is borrowed.
        let words = unsafe { frame.run(0, count as usize + 1) };
        if words.len() > TRAILER_WORDS as usize && words.last() == Some(&Value::ABSENT) {
            words
        } else {
            &[]
        }
    }

    #[inline]
    pub fn host_callee(&self, vm: Vm<'_>) -> Option<Callee> {
        let procedure: HostProcedure = self.host_frame(vm).first()?.get()?;
        Some(Callee(ptr::from_ref(procedure.code())))
    }

    #[inline]
    pub fn host_arguments<'gc>(&self, vm: Vm<'gc>) -> &[Value<'gc>] {
        if let [_, arguments @ .., _, _] = self.host_frame(vm) { arguments } else { &[] }
    }

    pub fn host_call_origin<'gc>(&self, vm: Vm<'gc>) -> Value<'gc> {
        if let [.., origin, _] = *self.host_frame(vm) { origin } else { Value::FALSE }
    }

    /// Replaces whatever the machine paused to do.
    #[inline]
    pub fn perform_instead(&mut self, signal: Signal<'_>) {
        let (frame, _) = self.stack.suspended();
        // SAFETY: it is the top frame.
        unsafe { self.stack.suspend(frame, Task::Perform(signal.0)) };
    }

    /// Moves the host call that the machine paused for, less its arguments, and all the frames
    /// below it to the heap. Those are then the continuation of whatever is started.
    pub fn set_host_call_aside(&mut self, vm: Vm<'_>) -> Root {
        let [procedure, .., origin, _] = *self.host_frame(vm) else {
            unreachable!("only a host procedure makes a call within a call")
        };
        // SAFETY: it is the top frame.
        unsafe { self.stack.spill(vm, self.stack.suspended().0) };
        self.stack.reset(Value::UNSPECIFIED);
        let continuation = vm.continuation_below().into();
        vm.gc.root(Value::list(vm.gc, &[continuation, procedure, origin]).0)
    }

    /// Puts the machine back as if it had just paused for the call that was set aside.
    pub fn take_up_host_call(&mut self, vm: Vm<'_>, paused: &Root) {
        let mut parts = paused.get(vm.gc).into_iter().flat_map(|list| Value(list).items());
        let continuation = parts.next().and_then(Value::get::<Continuation>);
        let continuation = continuation.expect("the machine's own root");
        vm.context.frames.set(continuation.frames());
        vm.context.extent.set(continuation.extent());
        let frame = self.stack.clear();
        // SAFETY: the buffer is empty, and is given a procedure and a trailer.
        unsafe {
            for (register, value) in (0u32..).zip(parts.chain([Value::ABSENT])) {
                frame.set(register, value);
            }
            self.stack.suspend(frame, Task::Call(TRAILER_WORDS));
        }
    }
}

/// A mutator and its machine, which can be left outside the heap for as long as need be.
pub(crate) struct Member {
    mutator: Mutator,
    /// Owned; a raw pointer because the collector has one too while the mutator rests.
    machine: NonNull<Machine>,
    is_resting: bool,
}

// SAFETY: neither part has anything to do with the thread that made it, and the collector touches
// them only while the mutator is parked, whichever thread parked it.
unsafe impl Send for Member {}

impl Member {
    pub fn new(mutator: Mutator, machine: Machine) -> Member {
        Member { mutator, machine: NonNull::from(Box::leak(Box::new(machine))), is_resting: false }
    }

    /// Lets collections go ahead without this member until it is next used.
    #[inline]
    pub fn rest(&mut self) {
        if !std::mem::replace(&mut self.is_resting, true) {
            // SAFETY: the stack shows every word that the machine will use again, and `parts` is
            // the only way to either.
            unsafe {
                let stack = NonNull::new_unchecked(&raw mut (*self.machine.as_ptr()).stack);
                self.mutator.rest_with(stack);
            }
        }
    }

    #[inline]
    pub fn parts(&mut self) -> (&mut Mutator, &mut Machine) {
        // SAFETY: the flag is true exactly while the mutator rests, and after that the collector
        // has let go of the machine.
        unsafe {
            if std::mem::take(&mut self.is_resting) {
                self.mutator.end_rest();
            }
            (&mut self.mutator, self.machine.as_mut())
        }
    }
}

impl Drop for Member {
    fn drop(&mut self) {
        // SAFETY: it came from a box.
        drop(unsafe { Box::from_raw(self.parts().1) });
    }
}
