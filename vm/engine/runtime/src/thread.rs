//! An operating-system thread that runs Scheme.

use sleight_datum::gc::Shortage;
use sleight_datum::{Error, Value};
use sleight_machine::{HostCallee, Machine, Member, Stop};
use sleight_objects::{Context, Finish, Signal, Values, Vm, Wait};

use crate::current::ThreadState;
use crate::{
    CurrentThread, Ending, HostCall, HostCode, InRuntime, Interrupter, Runtime, ThreadHandle,
};

pub struct Thread {
    runtime: Runtime,
    member: Member,
    interrupter: Interrupter,
    /// How many host procedures are running on it.
    pub(crate) host_depth: usize,
}

/// What the thread does between two scopes.
enum Interlude<R> {
    Safepoint,
    Wait(Wait),
    Host(HostCallee<Box<dyn HostCode>>),
    End(R),
}

impl Thread {
    pub(crate) fn new(runtime: Runtime, interrupter: Interrupter) -> Thread {
        let mutator = runtime.heap().attach();
        interrupter.connect(mutator.doorbell());
        let member = Member::new(mutator, runtime.0.settings.clone(), |gc| {
            let state = ThreadState::new(gc, ThreadHandle::new(gc, interrupter.clone()), 0, 0);
            Context::new(gc, runtime.0.world.clone(), Box::new(runtime.clone()), state.into())
        });
        Thread { member, runtime, interrupter, host_depth: 0 }
    }

    #[inline]
    pub fn runtime(&self) -> &Runtime {
        &self.runtime
    }

    pub fn interrupter(&self) -> &Interrupter {
        &self.interrupter
    }

    /// Performs the signal that `start` returns, such as a call, and runs until that has ended.
    /// Of several values, `end` is given the first.
    pub fn run<R>(
        &mut self,
        start: impl for<'gc> FnOnce(Vm<'gc>) -> Signal<'gc>,
        end: impl for<'gc> FnOnce(Vm<'gc>, Ending<'gc>) -> R,
    ) -> R {
        self.drive(
            |vm, machine| {
                vm.thread().forget_computation();
                machine.start(start(vm));
            },
            |vm, ending| match ending {
                Ending::Returned(packed) => end(vm, Ending::Returned(Values::first_of(packed))),
                other => end(vm, other),
            },
        )
    }

    /// Lets collections go ahead without this thread until it is next used, from any thread.
    #[inline(always)]
    pub fn rest(&mut self) {
        self.member.rest();
    }

    /// A safepoint, if one is due.
    #[inline(always)]
    pub(crate) fn poll(&mut self) {
        self.member.safepoint();
    }

    /// As [`run`](Self::run), but it is `start` that sets the machine and its continuation up.
    #[inline]
    pub(crate) fn drive<R>(
        &mut self,
        start: impl for<'gc> FnOnce(Vm<'gc>, &mut Machine),
        end: impl for<'gc> FnOnce(Vm<'gc>, Ending<'gc>) -> R,
    ) -> R {
        let (mut start, mut end) = (Some(start), Some(end));
        let mut finish: Option<Finish> = None;
        loop {
            let interlude = self.member.scope(|vm, machine| {
                if let Some(start) = start.take() {
                    start(vm, machine);
                } else if let Some(finish) = finish.take() {
                    machine.amend(vm, |kept| finish(vm, kept).into());
                } else if let Some(shortage) = vm.gc.take_shortage() {
                    let error = Error::out_of_memory(vm.gc);
                    if shortage == Shortage::Persistent {
                        machine.start(Signal(Value::UNSPECIFIED));
                        vm.thread().run_releases();
                        vm.thread().forget_computation();
                        return Interlude::End(
                            end.take().map(|end| end(vm, Ending::Failed(error))),
                        );
                    }
                    machine.raise(error);
                }
                if self.interrupter.needs_attention() {
                    vm.thread().attend(machine);
                }
                match machine.run(vm) {
                    Stop::CallsHost => Interlude::Host(
                        machine.host_callee(vm).expect("a host procedure holds its code"),
                    ),
                    Stop::Paused => {
                        vm.context.wait.take().map_or(Interlude::Safepoint, Interlude::Wait)
                    }
                    Stop::Ended(ending) => {
                        if !matches!(ending, Ending::Returned(_)) {
                            vm.thread().run_releases();
                        }
                        Interlude::End(end.take().map(|end| end(vm, ending)))
                    }
                }
            });
            match interlude {
                Interlude::Safepoint => self.poll(),
                Interlude::Wait(wait) => {
                    self.interrupter.set_waiting(true);
                    finish = Some(self.member.blocking(wait));
                    self.interrupter.set_waiting(false);
                }
                Interlude::Host(callee) => {
                    self.host_depth += 1;
                    callee.lend(|code| code.serve(HostCall(self)));
                    self.host_depth -= 1;
                }
                Interlude::End(result) => return result.expect("a computation ends once"),
            }
        }
    }

    #[inline(always)]
    pub(crate) fn scope<R>(&mut self, body: impl for<'gc> FnOnce(Vm<'gc>, &mut Machine) -> R) -> R {
        self.member.scope(body)
    }
}

impl CurrentThread<'_> {
    /// Lets go of what is left of the thread's last computation.
    #[inline]
    pub(crate) fn forget_computation(self) {
        self.context.frames.set(None);
        self.close_extents_above(0);
        self.gc.take_shortage();
        if self.is_limited() {
            self.publish_bounds();
        }
    }
}

impl Drop for Thread {
    fn drop(&mut self) {
        self.interrupter.close();
        self.runtime.0.timer.forget(&self.interrupter);
    }
}
