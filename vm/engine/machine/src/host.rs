//! A machine that has paused to call a host procedure.
//!
//! The top frame holds the call and then one more word, which passes for an argument so that the
//! collector sees it.
//!
//! ```text
//! | host procedure | arguments ... | the origin of a tail call, or #f |
//! ```

use std::ptr;

use sleight_bytecode::Instruction;
use sleight_datum::gc::Root;
use sleight_datum::{Error, Value};
use sleight_objects::{Continuation, Extent, HostProcedure, Signal, Vm};

use crate::frame::{Frame, Next, Pc, site_of};
use crate::transfer::Task;
use crate::{Ending, Execution, Machine, Stop};

pub(crate) const TRAILER_WORDS: u32 = 1;

impl<'gc> Execution<'_, 'gc> {
    /// Pauses, so that the thread can call `procedure`.
    ///
    /// # Safety
    /// `frame` must be the top frame, hold `count` arguments and have room for the trailer. `site`
    /// must be null or an instruction of live code.
    #[inline(always)]
    pub(crate) unsafe fn pause_for_host(
        &mut self,
        frame: Frame<'gc>,
        procedure: HostProcedure<'gc>,
        count: u32,
        site: Pc,
    ) -> Next<'gc> {
        // Nobody serves the pauses of a nested run, which would make this one for ever.
        if self.is_nested {
            let error = Error::misc(self.vm.gc, "The core library cannot call the host", &[]);
            return self.end(Ending::Failed(error));
        }
        self.stop = Stop::CallsHost;
        // SAFETY: the frame has room for the trailer, and `site` is null or live code.
        unsafe {
            // Any other call can be found from its return address.
            let origin = match site.as_ref() {
                Some(Instruction::TailCall { .. } | Instruction::TailCallGlobal { .. }) => {
                    site_of(site).map(|site| site.origin)
                }
                _ => None,
            };
            frame.set(0u32, procedure.into());
            frame.set(count + TRAILER_WORDS, origin.into());
            self.pause(frame, Task::Call(count + TRAILER_WORDS))
        }
    }
}

/// The code of the host procedure that a machine has paused to call.
pub struct HostCallee<Code>(*const Code);

impl<Code> HostCallee<Code> {
    #[inline(always)]
    pub fn lend(self, serve: impl FnOnce(&Code)) {
        // SAFETY: the code does not move, and the procedure is in the top frame or set aside with
        // it until the call is answered (trusted code, 6). The code is not used after that.
        serve(unsafe { &*self.0 });
    }
}

impl Machine {
    /// The procedure, its arguments and the trailer.
    #[inline(always)]
    fn host_frame<'gc>(&self, _: Vm<'gc>) -> &[Value<'gc>] {
        let (frame, Task::Call(count)) = self.stack.suspended() else { return &[] };
        // SAFETY: the frame holds the call, and stays as it is while the machine is borrowed.
        unsafe { frame.registers(0, count as usize + 1) }
    }

    #[inline(always)]
    pub fn host_arguments<'gc>(&self, vm: Vm<'gc>) -> &[Value<'gc>] {
        if let [_, arguments @ .., _] = self.host_frame(vm) { arguments } else { &[] }
    }

    #[inline(always)]
    pub fn host_call_origin<'gc>(&self, vm: Vm<'gc>) -> Value<'gc> {
        if let [.., origin] = *self.host_frame(vm) { origin } else { Value::FALSE }
    }

    #[inline(always)]
    pub fn host_procedure<'gc>(&self, vm: Vm<'gc>) -> Option<HostProcedure<'gc>> {
        self.host_frame(vm).first()?.get()
    }

    /// `None` unless the machine has paused for a host procedure whose code has this type.
    #[inline(always)]
    pub fn host_callee<Code: 'static>(&self, vm: Vm<'_>) -> Option<HostCallee<Code>> {
        Some(HostCallee(ptr::from_ref(self.host_procedure(vm)?.code()?)))
    }

    /// Empties the stack buffer, and makes a call the first thing to be done.
    #[inline(always)]
    pub fn start_call<'gc>(
        &mut self,
        vm: Vm<'gc>,
        procedure: Value<'gc>,
        arguments: &[Value<'gc>],
    ) {
        let frame = self.stack.clear();
        if !self.stack.has_room(frame, 1 + arguments.len()) {
            return self.start(vm.tail_call(procedure, arguments));
        }
        // SAFETY: it is the only frame, and has room.
        unsafe {
            frame.set(0u32, procedure);
            (1u32..).zip(arguments).for_each(|(register, &value)| frame.set(register, value));
            self.stack.suspend(frame, Task::Call(arguments.len() as u32));
        }
    }

    /// Replaces whatever the machine paused to do.
    #[inline(always)]
    pub fn perform_instead(&mut self, signal: Signal<'_>) {
        let (frame, _) = self.stack.suspended();
        // SAFETY: it is the top frame.
        unsafe { self.stack.suspend(frame, Task::Perform(signal.0)) };
    }

    /// Moves the host call that the machine paused for, less its arguments, and all the frames
    /// below it to the heap. Those are then the continuation of whatever is started.
    pub fn set_host_call_aside(&mut self, vm: Vm<'_>) -> Root {
        let [procedure, .., origin] = *self.host_frame(vm) else {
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
        vm.close_extents_above(Extent::level_of(continuation.extent()));
        let frame = self.stack.replace_frames(vm, continuation.frames());
        // SAFETY: the buffer is empty, and is given a procedure and a trailer.
        unsafe {
            for (register, value) in (0u32..).zip(parts) {
                frame.set(register, value);
            }
            self.stack.suspend(frame, Task::Call(TRAILER_WORDS));
        }
    }
}
