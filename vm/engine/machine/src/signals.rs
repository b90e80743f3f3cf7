//! Acting on what a built-in signals: a call, several values, a continuation, an extent or an
//! error.
//!
//! Each function here must be given the top frame, and a `site` that is null or an instruction of
//! live code, to blame for an error.

use std::hint::unreachable_unchecked;

use sleight_bytecode::{Instruction, Receive};
use sleight_datum::{Error, List, Value};
use sleight_objects::{
    Builtin, CoreProcedure, ExtentKind, Intrinsic, Mark, Request, Retry, Signal, Values,
    wrong_argument_count,
};

use crate::frame::{Frame, Next, Pc, site_of};
use crate::transfer::Progress::{self, Done, Then};
use crate::transfer::{Task, callee_frame};
use crate::{Ending, Execution};

/// The most arguments that a call can have.
const MAX_ARGUMENTS: usize = 1 << 28;

impl<'gc> Execution<'_, 'gc> {
    /// Completes a signal with what only the call of the built-in knows.
    #[inline(always)]
    pub(crate) fn task_for(
        &self,
        builtin: &'static Builtin,
        arguments: &[Value<'gc>],
        signal: Signal<'gc>,
    ) -> Task<'gc> {
        if signal.0.is::<Error>() || signal.0.is::<Retry>() {
            return self.task_for_setback(builtin, arguments, signal);
        }
        Task::Perform(signal.0)
    }

    #[inline(never)]
    fn task_for_setback(
        &self,
        builtin: &'static Builtin,
        arguments: &[Value<'gc>],
        signal: Signal<'gc>,
    ) -> Task<'gc> {
        let vm = self.vm;
        let wants_room = signal.0.get().is_some_and(|error: Error| error.awaits_collection(vm.gc));
        let first = signal.0.get().map(Retry::first).or(wants_room.then_some(Value::FALSE));
        if let Some(first) = first {
            let procedure = vm.library().procedure(vm.gc, builtin);
            let again = match first {
                Value::FALSE => vm.after_safepoint(vm.tail_call(procedure, arguments).0),
                first => CoreProcedure::CallInTurn.tail_call(
                    vm,
                    &[first, Value::cons(vm.gc, procedure, Value::list(vm.gc, arguments))],
                ),
            };
            return Task::Perform(again.0);
        }
        if let Some(error) = signal.0.get::<Error>() {
            error.in_procedure(vm.gc, builtin.public_name());
        }
        Task::Perform(signal.0)
    }

    /// Gives the built-in that `pc` called the frame that it did without, and acts on its signal.
    ///
    /// # Safety
    /// `pc` must be running in `frame`, and be followed by a `Resume`.
    #[inline(never)]
    pub(crate) unsafe fn builtin_signalled(
        &mut self,
        frame: Frame<'gc>,
        pc: Pc,
        signal: Signal<'gc>,
    ) -> Next<'gc> {
        // SAFETY: `pc` is a `CallBuiltin` whose arguments are live, and a `Resume` follows it
        // (trusted code, 1 and 2).
        unsafe {
            let Instruction::CallBuiltin { arguments, builtin, .. } = *pc else {
                unreachable_unchecked()
            };
            let task = self.task_for(
                builtin,
                frame.registers(arguments.first, arguments.count.into()),
                signal,
            );
            self.transfer(callee_frame(frame, pc), task, pc)
        }
    }

    #[inline(always)]
    pub(crate) unsafe fn perform(
        &mut self,
        frame: Frame<'gc>,
        signal: Value<'gc>,
        site: Pc,
    ) -> Progress<'gc> {
        let vm = self.vm;
        // SAFETY: it is the top frame, and holds nothing that is needed.
        unsafe {
            let Some(request) = Signal(signal).request() else { return Done(frame.finish(signal)) };
            match request {
                Request::TailCall(call) => {
                    self.spread_list(frame, call.procedure(), call.arguments())
                }
                Request::Values(values) => self.return_values(frame, values),
                Request::Capture(capture) => self.capture(frame, capture),
                Request::Abort(abort) => self.abort(frame, abort),
                Request::Compose(compose) => self.compose(frame, compose),
                Request::Unwind(unwind) => self.finish_stage(frame, vm.advance_unwind(unwind)),
                Request::Jump(jump) => self.finish_stage(frame, vm.advance_jump(jump)),
                Request::Rebind(rebind) => Then(frame, Task::Perform(self.rebind(frame, rebind).0)),
                Request::Pause(pause) => Done(self.pause(frame, Task::Perform(pause.then().0))),
                Request::Error(error) => self.raise(frame, error, site),
                Request::LeaveHost(jump) => Done(self.end(Ending::LeftHost(jump.arrival()))),
                Request::Halt(halt) => Done(self.end(Ending::Halted(halt.reason()))),
                // Only the call of a built-in knows what to try again, and it has replaced this.
                Request::Retry(_) => Done(self.end(Ending::Halted(Value::FALSE))),
            }
        }
    }

    #[inline(always)]
    unsafe fn spread_list(
        &mut self,
        frame: Frame<'gc>,
        procedure: Value<'gc>,
        arguments: Value<'gc>,
    ) -> Progress<'gc> {
        let gc = self.vm.gc;
        match arguments.expect::<List>(gc) {
            Ok(list) if list.len() <= MAX_ARGUMENTS => {
                // SAFETY: it is the top frame.
                let (frame, task) =
                    unsafe { self.spread(frame, procedure, list.len(), list.iter()) };
                Then(frame, task)
            }
            Ok(_) => Then(frame, wrong_argument_count(self.vm.gc, procedure).into()),
            Err(error) => {
                let apply = self.vm.library().intrinsic(Intrinsic::Apply);
                Then(frame, error.in_procedure(gc, apply.name()).into())
            }
        }
    }

    /// Sets up a call with at most `most` arguments.
    ///
    /// # Safety
    /// See above.
    #[inline(always)]
    pub(crate) unsafe fn spread(
        &mut self,
        mut frame: Frame<'gc>,
        procedure: Value<'gc>,
        most: usize,
        arguments: impl Iterator<Item = Value<'gc>>,
    ) -> (Frame<'gc>, Task<'gc>) {
        let mut count = 0u32;
        // SAFETY: room is made for all that is written.
        unsafe {
            if let Err(overflow) = self.reserve(&mut frame, 0, most + 1) {
                return (frame, overflow.into());
            }
            frame.set(0u32, procedure);
            for argument in arguments.take(most) {
                count += 1;
                frame.set(count, argument);
            }
            (frame, Task::Call(count))
        }
    }

    #[inline(always)]
    unsafe fn return_values(&mut self, frame: Frame<'gc>, values: Values<'gc>) -> Progress<'gc> {
        // SAFETY: it is the top frame.
        unsafe {
            match (frame.return_address().receive(), values.iter().next()) {
                (Receive::Many | Receive::Tail, _) => Done(frame.finish(values.into())),
                (Receive::One, Some(first)) => Done(frame.finish(first)),
                (Receive::One, None) => {
                    let message = "Zero values returned to single-valued continuation";
                    Then(frame, Error::misc(self.vm.gc, message, &[]).into())
                }
            }
        }
    }

    /// Calls the library to raise `error`. That never returns, so it can take over the frame.
    #[cold]
    unsafe fn raise(&mut self, frame: Frame<'gc>, error: Error<'gc>, site: Pc) -> Progress<'gc> {
        let raise = match CoreProcedure::RaiseError.value(self.vm) {
            Ok(raise) if !self.is_nested && !self.stack.is_past_handling() => raise,
            Ok(_) => return Done(self.end(Ending::Failed(error))),
            Err(failure) => return Done(self.end(Ending::Failed(failure))),
        };
        // SAFETY: the site is live code, and the buffer's slack has room for the call.
        unsafe {
            let fault = site.as_ref().and_then(|_| site_of(site));
            // The procedures that the site was inlined in lose the frame too, so an extent tells of
            // them, unless the site is a call that waits.
            if let Some(callers) = fault.and_then(|fault| fault.caller)
                && frame.return_address().pc() != site.add(1)
            {
                let position = self.position_of(frame);
                let mark = Mark::new(ExtentKind::Site, position, callers.into(), Value::FALSE);
                self.vm.open_extent(mark);
            }
            let origin = error.span().map(Value::from).or(fault.map(|fault| fault.origin)).into();
            for (register, value) in
                (0u32..).zip([raise, error.key().into(), error.arguments(), origin])
            {
                frame.set(register, value);
            }
        }
        Then(frame, Task::Call(3))
    }
}
