//! What a paused thread does about its interrupts.

use std::sync::atomic::Ordering::SeqCst;

use sleight_datum::{Value, effort};
use sleight_machine::Machine;
use sleight_objects::{CoreProcedure, ExtentKind, Signal, StandardFluid};

use super::{Interrupted, Reaction};
use crate::CurrentThread;

/// A winder may make this many calls, or turns of a loop, before it can be interrupted.
const MAX_POSTPONEMENTS: usize = 1000;
/// And it may open this many extents of its own.
const MAX_EXTENTS_IN_WINDER: usize = 16;

impl<'gc> CurrentThread<'gc> {
    /// Call between a safepoint and running `machine` again, if the thread needs to.
    #[cold]
    pub(crate) fn attend(self, machine: &mut Machine) {
        // A built-in is in the middle of its wait. That will be cut short, and there is time after.
        let wait = self.context.wait.take();
        if wait.is_some() {
            return self.context.wait.set(wait);
        }
        let mailbox = &self.interrupter().0;
        if self.should_wait_for_winder() {
            self.state().set_postponements(self.gc, self.state().postponements() + 1);
            self.review_limits();
            mailbox.is_pending.store(true, SeqCst);
            return self.gc.poll_word().trip();
        }
        self.state().set_postponements(self.gc, 0);
        mailbox.is_pending.store(false, SeqCst);
        if mailbox.inbox.lock().is_halted {
            return self.divert(machine, self.halt(Value::FALSE));
        }
        if self.enforce_limits(machine) {
            return self.leave_rest_for_later();
        }
        let next_request = || mailbox.inbox.lock().requests.pop_front();
        while let Some(request) = next_request() {
            let callee = machine.callee(*self);
            let continuation = machine.continuation(*self);
            match request(*self, Interrupted { continuation, callee }) {
                Reaction::CarryOn => {}
                Reaction::Call(thunk) => self.interpose(machine, thunk),
                Reaction::Divert(signal) => return self.divert(machine, signal),
            }
        }
        if self.has_asyncs_to_run() {
            match CoreProcedure::RunAsyncs.value(*self) {
                Ok(run_asyncs) => self.interpose(machine, run_asyncs),
                Err(error) => self.divert(machine, error.into()),
            }
        }
    }

    /// An interrupt may never come back, and a winder that was cut short is as good as lost. But
    /// one that runs on and on must not make the thread deaf.
    fn should_wait_for_winder(self) -> bool {
        self.state().postponements() < MAX_POSTPONEMENTS
            && !effort::has_given_up(self.gc)
            && self.marks().take(MAX_EXTENTS_IN_WINDER).any(|it| it.kind == ExtentKind::Winding)
    }

    /// Has the machine call `thunk` before it carries on.
    fn interpose(self, machine: &mut Machine, thunk: Value<'gc>) {
        machine.redirect(*self, |resume| self.call_before(thunk, resume));
    }

    fn divert(self, machine: &mut Machine, signal: Signal<'gc>) {
        machine.redirect(*self, |_| signal);
        self.leave_rest_for_later();
    }

    /// What is still in the inbox waits until a diverted thread has arrived.
    fn leave_rest_for_later(self) {
        let inbox = self.interrupter().0.inbox.lock();
        if inbox.is_halted || !inbox.requests.is_empty() || !inbox.asyncs.is_empty() {
            self.interrupter().0.is_pending.store(true, SeqCst);
            self.gc.poll_word().trip();
        }
    }

    /// Whether asyncs are marked, and not blocked.
    pub fn has_asyncs_to_run(self) -> bool {
        self.interrupter().has_asyncs()
            && self.standard_fluid(StandardFluid::AsyncBlocks).get(*self) == 0.into()
    }

    /// For a wait that ends early because there are asyncs to run. They must then run before it
    /// returns, even in a winder.
    pub fn hasten_asyncs(self) {
        if self.has_asyncs_to_run() {
            self.state().set_postponements(self.gc, MAX_POSTPONEMENTS);
        }
    }

    /// Takes the async that was marked first, if there is one and they are not blocked.
    pub fn next_async(self) -> Option<Value<'gc>> {
        let take = || self.interrupter().0.inbox.lock().asyncs.pop_front();
        self.has_asyncs_to_run().then(take)??.get(self.gc).map(Value)
    }

    /// Makes the thread look at its asyncs at its next poll, by which time they may be unblocked.
    pub fn reconsider_asyncs(self) {
        if self.interrupter().has_asyncs() {
            self.interrupter().alert();
        }
    }

    /// Ends the built-in by returning `value`, once the thread has attended to its interrupts.
    pub fn after_interrupts(self, value: Value<'gc>) -> Signal<'gc> {
        self.interrupter().0.is_pending.store(true, SeqCst);
        self.after_safepoint(value)
    }
}
