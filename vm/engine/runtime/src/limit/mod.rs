//! Limits on the time, allocation and stack of a computation.
//!
//! A limit is the subject of an extent, so it is part of the continuation: it holds for whatever
//! runs inside, and no jump can leave it behind and stay inside. A thread looks at the limits in
//! force at each pause, and three things make it pause in time: the runtime's timer, the heap's
//! allocation alarm, and a watch on the depth of the stack.
//!
//! Going over a limit is no exception, so nothing can catch it. The thread leaves the extent in
//! two stages:
//!
//! 1. It unwinds as for any jump, and its winders have a short grace to run in.
//! 2. If it is still inside when that is over, it leaves at once. Of the winders it then runs only
//!    the library's *releases*, which give back locks and the like.

mod enforce;
mod timer;

use std::time::Duration;

use sleight_datum::{Gc, Symbol, Value, effort, heap_struct};
use sleight_objects::{Control, CoreProcedure, Depth, Extent, Signal, Vm, kind};

use crate::{CurrentThread, InRuntime, ThreadHandle};

pub(crate) use self::timer::Timer;

/// Allowed on top of a limit on allocation, for setting the limit up and compiling a little.
const OVERHEAD_BYTES: usize = 16 << 10;

/// What a computation may use. `None` is no limit.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Limits {
    /// Real time, waits included.
    pub time: Option<Duration>,
    /// All that it allocates, whether that stays alive or not.
    pub bytes: Option<usize>,
    pub stack_bytes: Option<usize>,
}

heap_struct! {
    /// What is left of some [`Limits`]. The threads that limited code starts share it.
    pub struct Budget(kind::BUDGET, "budget", from_parts) {
        /// It comes first so that `spend` can swap it.
        bytes_left / set_bytes_left: Option<usize>,
        /// On the [`Timer`]'s clock.
        deadline: Option<usize>,
        stack_words: Option<usize>,
        /// `time`, `allocation` or `stack`, once that has run out.
        exhausted / set_exhausted: Option<Symbol<'gc>>,
        owner: ThreadHandle<'gc>,
    }

    /// The subject of an extent that runs on a budget. That is escaped to, with what ran out.
    pub struct Limit(kind::LIMIT, "limit") {
        budget: Budget<'gc>,
        /// The greatest depth, in words.
        stack_end / set_stack_end: Option<usize>,
        /// Called on top of the stack when that is too deep, instead of leaving. Or `#f`.
        on_overflow: Value<'gc>,
        /// Once the thread is on its way out: when the next tick of its grace falls due.
        next_tick / set_next_tick: Option<usize>,
        ticks / set_ticks: usize,
    }

    /// The subject of an extent in which a limit on the stack does not hold.
    pub struct Waiver(kind::WAIVER, "waiver") {
        limit: Limit<'gc>,
    }
}

/// Cuts a number down to what a field can hold, with room for sums.
fn bounded(number: impl TryInto<usize>) -> usize {
    number.try_into().unwrap_or(usize::MAX).min(Value::MAX_FIXNUM as usize / 4)
}

impl<'gc> Budget<'gc> {
    pub fn new(vm: Vm<'gc>, limits: Limits) -> Self {
        let bytes = limits.bytes.map(|bytes| bounded(bytes) + OVERHEAD_BYTES);
        let deadline = limits.time.map(|time| vm.thread().timer().now() + bounded(time.as_nanos()));
        let words = limits.stack_bytes.map(|bytes| bounded(bytes / 8));
        Budget::from_parts(vm.gc, bytes, deadline, words, None, vm.thread().handle())
    }

    /// Other threads may be spending it too.
    fn spend(self, gc: Gc<'gc>, bytes: usize) {
        while let Some(left) = self.bytes_left() {
            let [before, after] = [left, left.saturating_sub(bytes)].map(|n| Value::from(n).0);
            if self.0.slots()[0].compare_and_swap(gc, before, after) == before {
                return;
            }
        }
    }
}

impl<'gc> Limit<'gc> {
    pub fn extend_stack(self, gc: Gc<'gc>, words: usize) {
        self.set_stack_end(gc, self.stack_end().map(|end| bounded(end + bounded(words))));
    }
}

impl<'gc> CurrentThread<'gc> {
    /// Ends the built-in by calling `thunk` under `limits`. If it goes over one, `on_exceeded` is
    /// called in its place, outside them, with the symbol `time`, `allocation` or `stack`.
    pub fn call_limited(
        self,
        limits: Limits,
        thunk: Value<'gc>,
        on_exceeded: Value<'gc>,
    ) -> Signal<'gc> {
        let budget = Budget::new(*self, limits).into();
        CoreProcedure::CallOnBudget.tail_call(*self, &[budget, thunk, on_exceeded, Value::FALSE])
    }

    /// The subject for a `Limit` extent that begins here, just inside the innermost extent.
    pub fn new_limit(self, budget: Budget<'gc>, on_overflow: Value<'gc>) -> Limit<'gc> {
        let position = self.marks().next().map_or(0, |mark| mark.position);
        let stack_end = budget.stack_words().map(|words| position + words);
        Limit::new(self.gc, budget, stack_end, on_overflow, None, 0)
    }

    /// The last thing done inside a limit, however it is left.
    pub fn leave_limit(self) -> Signal<'gc> {
        self.charge_budgets();
        self.note_forfeit();
        let carry_on = Signal::returning(Value::UNSPECIFIED);
        self.outermost_exceeded().map_or(carry_on, |limit| self.unwind_from(limit))
    }

    /// The budgets that work started from here must be done on, the innermost first.
    pub fn budgets(self) -> impl Iterator<Item = Budget<'gc>> {
        self.limits().filter(|limit| !limit.on_overflow().is_true()).map(Limit::budget)
    }

    /// Whether the thread is under a limit, or was when it last looked.
    #[inline]
    pub fn is_limited(self) -> bool {
        self.interrupter().is_limited()
    }

    /// As [`blocking`](Vm::blocking), for a wait that cannot be interrupted. Under a limit on
    /// time it runs on a thread of its own, which is left to finish alone at the deadline.
    pub fn blocking_in_time<T: Send + 'static>(
        self,
        keep: Value<'gc>,
        wait: impl FnOnce() -> T + Send + 'static,
        finish: for<'after> fn(Vm<'after>, Value<'after>, T) -> Control<'after>,
    ) -> Signal<'gc> {
        let Some(time) = effort::time_left(self.gc) else {
            return self.blocking(keep, wait, finish);
        };
        self.blocking(
            keep,
            move || (effort::within(time, wait), finish),
            |vm, kept, (result, finish)| {
                finish(vm, kept, result.ok_or_else(|| effort::forfeit(vm.gc))?)
            },
        )
    }

    /// Counts memory that is not the heap's against the budgets in force.
    pub fn spend_bytes(self, bytes: usize) {
        self.limits().for_each(|limit| limit.budget().spend(self.gc, bytes));
    }

    /// Runs `work` without counting what it allocates against any budget.
    pub(crate) fn free_of_charge<R>(self, work: impl FnOnce() -> R) -> R {
        if !self.is_limited() {
            return work();
        }
        self.charge_budgets();
        self.note_forfeit();
        self.gc.set_allocation_alarm(u64::MAX);
        effort::set_deadline(self.gc, None);
        let result = work();
        self.state().set_charged_bytes(self.gc, self.gc.allocated_bytes() as usize);
        self.publish_bounds();
        result
    }

    fn timer(self) -> &'gc Timer {
        &self.runtime().0.timer
    }

    /// The limits or waivers around the thread that are of type `T`, the innermost first.
    fn in_force<T: sleight_datum::FromValue<'gc>>(self) -> impl Iterator<Item = T> {
        let limits = self.context.extent.get().map_or(Value::NIL, Extent::limits);
        limits.items().filter_map(Value::get)
    }

    fn limits(self) -> impl Iterator<Item = Limit<'gc>> {
        self.in_force()
    }

    /// Of the stack outside the buffer.
    fn spilled_words(self) -> usize {
        Depth::of(self.context.frames.get()).words()
    }
}
