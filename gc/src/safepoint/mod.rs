//! Safepoints: what a thread lends the collector when it parks, and what it does when it wakes.

mod poll;
mod sync;
mod world;

use std::mem;
use std::ptr::NonNull;
use std::sync::atomic::Ordering::Relaxed;

pub use self::poll::PollWord;
use self::world::Member;
pub(crate) use self::world::Seat;
use crate::collector::{Collection, Request};
use crate::limit::Admission;
use crate::mutator::{Local, Log};
use crate::root::Trace;
use crate::word::is_pointer;

pub(crate) type World = world::World<Local>;
pub(crate) type Members = world::Members<Local>;

#[derive(Default)]
pub(crate) struct Legacy {
    pub log: Log,
    /// Bypassed the nursery. The next thread to join is charged, or brief ones would never collect.
    pub unpaid_bytes: usize,
}

impl Member for Local {
    type Legacy = Legacy;

    #[inline(always)]
    fn poll_word(&self) -> &PollWord {
        &self.poll
    }

    #[inline(always)]
    fn seat(&self) -> &Seat {
        &self.seat
    }
}

/// A thread is blocked for as long as this exists, unwinding included.
pub(crate) struct Blocked<'a>(&'a Local);

impl Drop for Blocked<'_> {
    fn drop(&mut self) {
        self.0.heap.world.unblock(self.0);
        self.0.wake();
    }
}

impl Local {
    /// # Safety
    /// The thread must stay where it is until it has left.
    pub unsafe fn join(&self) {
        let inherit = |legacy: &mut Legacy| self.note_bypassed(mem::take(&mut legacy.unpaid_bytes));
        // SAFETY: the thread stays at this address until it has left the world.
        unsafe { self.heap.world.join(self, inherit) };
        self.wake();
    }

    pub fn leave(&self) {
        self.heap.world.leave(self, |legacy| {
            legacy.log.append(&mut self.log.borrow_mut());
            legacy.unpaid_bytes = legacy.unpaid_bytes.saturating_add(self.bypassed_bytes.get());
        });
    }

    pub fn block<'a>(&'a self, stack: &'a mut (dyn Trace + 'static)) -> Blocked<'a> {
        self.stack.set(Some(NonNull::from(stack)));
        self.heap.world.block();
        Blocked(self)
    }

    #[inline]
    pub fn rest(&self, stack: NonNull<dyn Trace>) {
        self.stack.set(Some(stack));
        self.heap.world.rest(self);
    }

    #[inline]
    pub fn end_rest(&self) {
        if self.heap.world.end_rest(self) { self.wake() } else { self.stack.set(None) }
    }

    /// Serves whatever tripped the poll word.
    pub fn poll(&self, stack: &mut (dyn Trace + 'static)) {
        self.stack.set(Some(NonNull::from(stack)));
        let dead_payloads = self.heap.world.poll(
            self,
            || self.request.get() != Request::None,
            // SAFETY: every other thread is parked, and all have published their stacks.
            |members, requested| unsafe { Collection::run(&self.heap, members, requested) },
        );
        let was_waiting = self.admission.get() == Admission::AwaitingCollection;
        self.admission.set(if was_waiting { Admission::JustCollected } else { Admission::Usual });
        self.wake();
        // Destructors may be slow, so they run after the other threads have resumed.
        drop(dead_payloads);
    }

    /// Takes the stack back, which must not change before the cycle under way has seen it.
    fn wake(&self) {
        self.show_stack_once(|word| self.shade(word));
        self.stack.set(None);
        if self.heap.config.stress {
            self.request_minor();
        }
    }

    /// The thread must be parked, or be the caller.
    pub fn trace_stack(&self, visit: &mut dyn FnMut(&mut u64)) {
        if let Some(mut stack) = self.stack.get() {
            // SAFETY: the thread has lent its stack, and is not using it.
            unsafe { stack.as_mut() }.trace(visit);
        }
    }

    /// Shows `shade` the references on the stack, unless the latest cycle has seen them. The thread
    /// has then not run since that began, so they are all old.
    pub fn show_stack_once(&self, mut shade: impl FnMut(u64)) {
        let cycle = self.heap.cycles_begun.load(Relaxed);
        if self.shown_in_cycle.replace(cycle) != cycle {
            self.kept_bytes.set(self.kept_bytes.get() / 2);
            self.trace_stack(&mut |&mut word| {
                if is_pointer(word) {
                    shade(word);
                }
            });
        }
    }
}
