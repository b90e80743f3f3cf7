//! Every transfer of control that is not a plain call or return: calls of anything but a compiled
//! closure, a full or empty stack buffer, and pauses.

use std::hint::cold_path;
use std::ptr;

use sleight_bytecode::{Instruction, Receive};
use sleight_datum::{Error, Result, Value};
use sleight_objects::{
    Applicable, Arguments, BuiltinProcedure, Closure, HostProcedure, Pause, Reply, Values, kind,
    not_applicable, wrong_argument_count,
};

use crate::entrance::Entrance;
use crate::frame::{Frame, Next, Pc, ReturnAddress};
use crate::general::variable_of;
use crate::host::TRAILER_WORDS;
use crate::{Ending, Execution, Stop};

/// Built-ins can call each other for ever, as `apply` does with a circular argument.
const MAX_STEPS_UNPOLLED: usize = 64;

static STOP: Instruction = Instruction::Stop;

/// What is to be done in the top frame, which has a return address but is not running any code.
#[derive(Clone, Copy)]
pub(crate) enum Task<'gc> {
    /// Call register 0 with this many arguments.
    Call(u32),
    /// Act on a signal, or return a value.
    Perform(Value<'gc>),
}

impl Task<'_> {
    /// Such a task may come with a wait, which no other pause must take for its own.
    fn is_pause(self) -> bool {
        matches!(self, Task::Perform(signal) if signal.is::<Pause>())
    }
}

impl<'gc> From<Error<'gc>> for Task<'gc> {
    fn from(error: Error<'gc>) -> Self {
        Task::Perform(error.into())
    }
}

/// One step of a transfer either finishes it or leaves another task in some frame.
pub(crate) enum Progress<'gc> {
    Done(Next<'gc>),
    Then(Frame<'gc>, Task<'gc>),
}

use Progress::{Done, Then};

// Each function here must be given the top frame, and a `site` that is null or an instruction of
// live code, to blame for an error.
impl<'gc> Execution<'_, 'gc> {
    /// Takes up a task after a pause, without pausing again before it has got somewhere.
    ///
    /// # Safety
    /// See above.
    #[inline(always)]
    pub(crate) unsafe fn carry_on(&mut self, frame: Frame<'gc>, task: Task<'gc>) -> Next<'gc> {
        // SAFETY: it is the top frame, and holds the call if the task is one. A closure is entered
        // only if the buffer has room for it.
        unsafe {
            // The first two are how a host returns and calls.
            match task {
                Task::Perform(value) if !value.kind().is_some_and(kind::is_signal) => {
                    frame.finish(value)
                }
                Task::Call(count)
                    if let Some(entrance) = frame.get(0u32).get().map(Entrance::of)
                        && !entrance.is_uncompiled()
                        && entrance.accepts(count)
                        && self.stack.has_room(frame, entrance.frame_size as usize) =>
                {
                    self.argument_count = count;
                    Next { frame, pc: entrance.body() }
                }
                _ => self.complete(frame, task, ptr::null(), false),
            }
        }
    }

    /// # Safety
    /// See above.
    #[inline]
    pub(crate) unsafe fn transfer(
        &mut self,
        frame: Frame<'gc>,
        task: Task<'gc>,
        site: Pc,
    ) -> Next<'gc> {
        // SAFETY: it is the top frame, and holds the call if the task is one.
        unsafe { self.complete(frame, task, site, true) }
    }

    #[inline(never)]
    unsafe fn complete(
        &mut self,
        mut frame: Frame<'gc>,
        mut task: Task<'gc>,
        site: Pc,
        may_poll: bool,
    ) -> Next<'gc> {
        let mut steps = 0usize;
        loop {
            steps += 1;
            if steps > MAX_STEPS_UNPOLLED && self.poll.is_tripped() && !task.is_pause() {
                // SAFETY: each step leaves a task in the top frame.
                return unsafe { self.pause(frame, task) };
            }
            // SAFETY: each step leaves a task in the top frame.
            let progress = unsafe {
                match task {
                    Task::Call(count) => self.call(frame, count, site, may_poll),
                    Task::Perform(signal) => self.perform(frame, signal, site),
                }
            };
            match progress {
                Done(next) => return next,
                Then(next_frame, next_task) => (frame, task) = (next_frame, next_task),
            }
        }
    }

    /// A call that the interpreter's quick paths declined.
    ///
    /// # Safety
    /// See above; the frame holds a procedure and `count` arguments.
    #[inline(never)]
    pub(crate) unsafe fn call_generally(
        &mut self,
        frame: Frame<'gc>,
        count: u32,
        site: Pc,
    ) -> Next<'gc> {
        // SAFETY: it is the top frame, and holds a procedure and `count` arguments.
        unsafe {
            let inner = frame.get(0u32).get().map(Applicable::procedure);
            if let Some(procedure) = inner.and_then(Value::get)
                && self.stack.has_room(frame, (1 + count + TRAILER_WORDS) as usize)
            {
                return self.pause_for_host(frame, procedure, count, site);
            }
            self.transfer(frame, Task::Call(count), site)
        }
    }

    /// # Safety
    /// As for `call_generally`; `site` is the call.
    #[inline(never)]
    pub(crate) unsafe fn call_global_generally(
        &mut self,
        frame: Frame<'gc>,
        count: u32,
        site: Pc,
    ) -> Next<'gc> {
        // SAFETY: `site` is the call, and only a variable's cell holds `ABSENT` (trusted code, 3).
        unsafe {
            match *site {
                Instruction::CallGlobal { callee, .. }
                | Instruction::TailCallGlobal { callee, .. }
                    if frame.get(0u32) == Value::ABSENT =>
                {
                    self.transfer(frame, variable_of(callee).unbound_error(self.vm.gc).into(), site)
                }
                _ => self.call_generally(frame, count, site),
            }
        }
    }

    /// # Safety
    /// See above; the frame holds `procedure` and `count` arguments.
    #[inline(always)]
    pub(crate) unsafe fn call_builtin_directly(
        &mut self,
        frame: Frame<'gc>,
        procedure: BuiltinProcedure<'gc>,
        count: u32,
        site: Pc,
    ) -> Next<'gc> {
        // SAFETY: it is the top frame, and holds the procedure and its arguments.
        unsafe {
            match self.call_builtin(frame, procedure, count) {
                Done(next) => next,
                Then(frame, task) => {
                    cold_path();
                    self.transfer(frame, task, site)
                }
            }
        }
    }

    #[inline(always)]
    unsafe fn call(
        &mut self,
        frame: Frame<'gc>,
        count: u32,
        site: Pc,
        may_poll: bool,
    ) -> Progress<'gc> {
        // SAFETY: the frame holds a procedure and `count` arguments.
        unsafe {
            let callee = frame.get(0u32);
            if let Some(closure) = callee.get() {
                self.call_closure(frame, closure, count, may_poll)
            } else if let Some(procedure) = callee.get() {
                self.call_builtin(frame, procedure, count)
            } else if let Some(applicable) = callee.get() {
                self.call_applicable(frame, applicable, count)
            } else if let Some(procedure) = callee.get() {
                self.call_host(frame, procedure, count, site)
            } else {
                Then(frame, not_applicable(self.vm.gc, callee).into())
            }
        }
    }

    #[inline(always)]
    unsafe fn call_closure(
        &mut self,
        mut frame: Frame<'gc>,
        closure: Closure<'gc>,
        count: u32,
        may_poll: bool,
    ) -> Progress<'gc> {
        let entrance = Entrance::of(closure);
        if entrance.is_uncompiled() {
            return Then(
                frame,
                sleight_compiler::compile(self.vm, closure.template(), self.settings.tiering)
                    .map_or_else(Task::from, |()| Task::Call(count)),
            );
        }
        if !entrance.accepts(count) {
            return Then(frame, wrong_argument_count(self.vm.gc, closure.into()).into());
        }
        // SAFETY: it is the top frame.
        let room =
            unsafe { self.reserve(&mut frame, count as usize + 1, entrance.frame_size as usize) };
        if let Err(overflow) = room {
            return Then(frame, overflow.into());
        }
        if may_poll && self.poll.is_tripped() {
            // SAFETY: the frame holds the call.
            return Done(unsafe { self.pause(frame, Task::Call(count)) });
        }
        self.argument_count = count;
        Done(Next { frame, pc: entrance.body() })
    }

    #[inline(always)]
    unsafe fn call_builtin(
        &mut self,
        frame: Frame<'gc>,
        procedure: BuiltinProcedure<'gc>,
        count: u32,
    ) -> Progress<'gc> {
        let builtin = procedure.definition(self.vm);
        if !builtin.arity.accepts(count as usize) {
            return Then(frame, wrong_argument_count(self.vm.gc, procedure.into()).into());
        }
        // SAFETY: the frame holds the arguments, and a built-in has nowhere to keep a borrow of
        // them.
        unsafe {
            let arguments = frame.registers(1, count as usize);
            match (builtin.function)(self.vm, Arguments(arguments)) {
                Reply::Value(value) => Done(frame.finish(value)),
                Reply::Signal(signal) => Then(frame, self.task_for(builtin, arguments, signal)),
            }
        }
    }

    #[inline(always)]
    unsafe fn call_applicable(
        &mut self,
        mut frame: Frame<'gc>,
        applicable: Applicable<'gc>,
        mut count: u32,
    ) -> Progress<'gc> {
        // SAFETY: the frame holds the arguments, and is given room for one more.
        unsafe {
            if let Some(next) = self.jump_within_extent(frame, count) {
                return Done(next);
            }
            if applicable.passes_data() {
                if let Err(overflow) =
                    self.reserve(&mut frame, count as usize + 1, count as usize + 2)
                {
                    return Then(frame, overflow.into());
                }
                ptr::copy(frame.above(1).0, frame.above(2).0, count as usize);
                frame.set(1u32, applicable.data());
                count += 1;
            }
            frame.set(0u32, applicable.procedure());
        }
        Then(frame, Task::Call(count))
    }

    #[inline(always)]
    unsafe fn call_host(
        &mut self,
        mut frame: Frame<'gc>,
        procedure: HostProcedure<'gc>,
        count: u32,
        site: Pc,
    ) -> Progress<'gc> {
        let words = count as usize + 1;
        // SAFETY: the frame holds the arguments, and is given room for the trailer.
        unsafe {
            match self.reserve(&mut frame, words, words + TRAILER_WORDS as usize) {
                Ok(()) => Done(self.pause_for_host(frame, procedure, count, site)),
                Err(overflow) => Then(frame, overflow.into()),
            }
        }
    }

    /// Makes sure of `words` words at `frame`, of which `keep` are in use, and moves `frame` if
    /// that takes a spill. After an error it is still the top frame.
    #[inline(always)]
    pub(crate) unsafe fn reserve(
        &mut self,
        frame: &mut Frame<'gc>,
        keep: usize,
        words: usize,
    ) -> Result<'gc, ()> {
        if self.stack.has_room(*frame, words) {
            return Ok(());
        }
        // SAFETY: it is the top frame.
        *frame = unsafe { self.stack.make_room(self.vm, self.poll, *frame, keep, words.max(keep)) };
        self.stack.check_depth(self.vm)
    }

    /// The bottom frame has returned `value`: brings back what it returns to.
    ///
    /// # Safety
    /// The buffer must hold no frames.
    #[inline(never)]
    pub(crate) unsafe fn underflow(&mut self, value: Value<'gc>) -> Next<'gc> {
        // SAFETY: the buffer holds no frames.
        unsafe { self.return_to_heap(value) }
    }

    /// [`underflow`](Self::underflow), in line.
    ///
    /// # Safety
    /// No frame in the buffer may be needed.
    #[inline(always)]
    pub(crate) unsafe fn return_to_heap(&mut self, value: Value<'gc>) -> Next<'gc> {
        let Some(frame) = self.stack.refill(self.vm, self.poll) else {
            return self.end(Ending::Returned(value));
        };
        // SAFETY: that is the top frame. A long run of returns makes no call, so it has to poll
        // here.
        unsafe {
            if self.poll.is_tripped() {
                self.pause(frame, Task::Perform(value))
            } else if value.is::<Values>() {
                self.transfer(frame, Task::Perform(value), ptr::null())
            } else {
                frame.finish(value)
            }
        }
    }

    /// # Safety
    /// See above.
    #[inline(always)]
    pub(crate) unsafe fn pause(&mut self, frame: Frame<'gc>, task: Task<'gc>) -> Next<'gc> {
        // SAFETY: it is the top frame, and holds the call if the task is one.
        unsafe { self.stack.suspend(frame, task) };
        Next { frame, pc: &raw const STOP }
    }

    pub(crate) fn end(&mut self, ending: Ending<'gc>) -> Next<'gc> {
        self.stop = Stop::Ended(ending);
        self.stack.reset(Value::UNSPECIFIED);
        Next { frame: self.stack.clear(), pc: &raw const STOP }
    }
}

/// The frame for the call that the `Resume` after `pc` describes: a new one, or for a tail call
/// the caller's own.
///
/// # Safety
/// `pc` must be running in `frame`, and be followed by a `Resume`.
#[inline(always)]
pub(crate) unsafe fn callee_frame<'gc>(frame: Frame<'gc>, pc: Pc) -> Frame<'gc> {
    // SAFETY: a `Resume` follows `pc` (trusted code, 2), and a frame has room for the first two
    // words of each callee's.
    unsafe {
        let address = ReturnAddress::at(pc.add(1));
        if address.receive() == Receive::Tail {
            return frame;
        }
        let callee = frame.above(address.base() as usize + 1);
        callee.set_return_address(address.pc());
        callee
    }
}
