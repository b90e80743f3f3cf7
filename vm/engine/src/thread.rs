//! An operating-system thread that runs Scheme.

use sleight_datum::gc::Shortage;
use sleight_datum::{Error, Value};

use crate::machine::{Callee, Machine, Member, Stop};
use crate::signal::{Finish, Wait};
use crate::{Control, Interrupter, Runtime, Signal, Vm};

/// How a computation ended.
#[derive(Clone, Copy, Debug)]
pub enum Ending<'gc> {
    /// With this value, the first if there were several.
    Returned(Value<'gc>),
    /// By [`Vm::halt`], with this reason.
    Halted(Value<'gc>),
    /// With an error that the library could not even raise.
    Failed(Error<'gc>),
}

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
    Host(Callee),
    End(R),
}

fn as_signal(control: Control<'_>) -> Signal<'_> {
    control.map_or_else(|signal| signal, Signal)
}

impl Thread {
    pub(crate) fn new(runtime: Runtime, interrupter: Interrupter) -> Thread {
        Thread { member: Member::new(&runtime, &interrupter), runtime, interrupter, host_depth: 0 }
    }

    #[inline]
    pub fn runtime(&self) -> &Runtime {
        &self.runtime
    }

    pub fn interrupter(&self) -> &Interrupter {
        &self.interrupter
    }

    /// Performs the signal that `start` returns, such as a call, and runs until that has ended.
    pub fn run<R>(
        &mut self,
        start: impl for<'gc> FnOnce(Vm<'gc>) -> Control<'gc>,
        end: impl for<'gc> FnOnce(Vm<'gc>, Ending<'gc>) -> R,
    ) -> R {
        self.drive(
            |vm, machine| {
                vm.forget_computation();
                machine.start(as_signal(start(vm)));
            },
            end,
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
                    machine.amend(vm, |kept| as_signal(finish(vm, kept)));
                } else if let Some(shortage) = vm.gc.take_shortage() {
                    let error = Error::out_of_memory(vm.gc);
                    if shortage == Shortage::Persistent {
                        machine.start(Signal(Value::UNSPECIFIED));
                        vm.run_releases();
                        vm.forget_computation();
                        return Interlude::End(
                            end.take().map(|end| end(vm, Ending::Failed(error))),
                        );
                    }
                    machine.raise(error);
                }
                if self.interrupter.needs_attention() {
                    vm.attend(machine);
                }
                match machine.run(vm, vm.gc.poll_word()) {
                    Stop::Paused if let Some(callee) = vm.context.callee.take() => {
                        Interlude::Host(callee)
                    }
                    Stop::Paused => {
                        vm.context.wait.take().map_or(Interlude::Safepoint, Interlude::Wait)
                    }
                    Stop::Ended(ending) => {
                        if !matches!(ending, Ending::Returned(_)) {
                            vm.run_releases();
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
                Interlude::Host(callee) => callee.serve(self),
                Interlude::End(result) => return result.expect("a computation ends once"),
            }
        }
    }

    #[inline(always)]
    pub(crate) fn scope<R>(&mut self, body: impl for<'gc> FnOnce(Vm<'gc>, &mut Machine) -> R) -> R {
        self.member.scope(body)
    }
}

impl Vm<'_> {
    /// Lets go of what is left of the thread's last computation.
    #[inline]
    pub(crate) fn forget_computation(self) {
        self.context.frames.set(None);
        self.context.extent.set(None);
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
