//! Limits on the time, allocation and stack of a computation.
//!
//! A limit is the entry of an extent, so it is part of the continuation: it holds for whatever runs
//! inside, and no jump can leave it behind and stay inside. A thread looks at the limits in force
//! at each pause, and three things make it pause in time: the runtime's timer, the heap's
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

use sleight_datum::{Gc, ListBuilder, Symbol, Value, effort, heap_struct};

pub(crate) use self::timer::Timer;
use crate::continuation::{Depth, Extent};
use crate::{Control, Signal, ThreadHandle, Vm, builtins, kind};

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
    pub(crate) struct Budget(kind::BUDGET, "budget", from_parts) {
        /// It comes first so that `spend` can swap it.
        bytes_left / set_bytes_left: Option<usize>,
        /// On the [`Timer`]'s clock.
        deadline: Option<usize>,
        stack_words: Option<usize>,
        /// `time`, `allocation` or `stack`, once that has run out.
        exhausted / set_exhausted: Option<Symbol<'gc>>,
        owner: ThreadHandle<'gc>,
    }

    /// The entry of an extent that runs on a budget.
    pub(crate) struct Limit(kind::LIMIT, "limit") {
        budget: Budget<'gc>,
        /// Called in place of the extent, with what ran out.
        on_exceeded: Value<'gc>,
        /// The greatest depth, in words.
        stack_end / set_stack_end: Option<usize>,
        /// Called on top of the stack when that is too deep, instead of leaving. Or `#f`.
        on_overflow: Value<'gc>,
        /// Once the thread is on its way out: when the next tick of its grace falls due.
        next_tick / set_next_tick: Option<usize>,
        ticks / set_ticks: usize,
    }

    /// The entry of an extent in which a limit on the stack does not hold.
    pub(crate) struct Waiver(kind::WAIVER, "waiver") {
        limit: Limit<'gc>,
    }
}

/// Cuts a number down to what a field can hold, with room for sums.
fn bounded(number: impl TryInto<usize>) -> usize {
    number.try_into().unwrap_or(usize::MAX).min(Value::MAX_FIXNUM as usize / 4)
}

impl<'gc> Budget<'gc> {
    fn new(vm: Vm<'gc>, limits: Limits) -> Self {
        let bytes = limits.bytes.map(|bytes| bounded(bytes) + OVERHEAD_BYTES);
        let deadline = limits.time.map(|time| vm.timer().now() + bounded(time.as_nanos()));
        let words = limits.stack_bytes.map(|bytes| bounded(bytes / 8));
        Budget::from_parts(vm.gc, bytes, deadline, words, None, vm.thread_handle())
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

/// Whether an extent with this entry lists it among its bindings.
#[inline]
pub(crate) fn concerns_limits(entry: Value<'_>) -> bool {
    entry.kind().is_some_and(|kind| kind == kind::LIMIT || kind == kind::WAIVER)
}

impl<'gc> Vm<'gc> {
    /// Ends the built-in by calling `thunk` under `limits`. If it goes over one, `on_exceeded` is
    /// called in its place, outside them, with the symbol `time`, `allocation` or `stack`.
    pub fn call_limited(
        self,
        limits: Limits,
        thunk: Value<'gc>,
        on_exceeded: Value<'gc>,
    ) -> Signal<'gc> {
        let budget = Budget::new(self, limits).into();
        self.tail_call_core("$call-on-budget", &[budget, thunk, on_exceeded, Value::FALSE])
    }

    /// Whether the thread is under a limit, or was when it last looked.
    #[inline]
    pub fn is_limited(self) -> bool {
        self.interrupter().is_limited()
    }

    /// As [`blocking`](Self::blocking), for a wait that cannot be interrupted. Under a limit on
    /// time it runs on a thread of its own, which is left to finish alone at the deadline.
    pub fn blocking_in_time<T: Send + 'static>(
        self,
        keep: Value<'gc>,
        wait: impl FnOnce() -> T + Send + 'static,
        finish: for<'after> fn(Vm<'after>, Value<'after>, T) -> Control<'after>,
    ) -> Signal<'gc> {
        let Some(time) = self.gc.time_left() else { return self.blocking(keep, wait, finish) };
        self.blocking(
            keep,
            move || (effort::within(time, wait), finish),
            |vm, kept, (result, finish)| {
                finish(vm, kept, result.ok_or_else(|| effort::give_up(vm.gc))?)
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
        self.gc.set_deadline(None);
        let result = work();
        self.context.state.set_charged_bytes(self.gc, self.gc.allocated_bytes() as usize);
        self.publish_bounds();
        result
    }

    fn timer(self) -> &'gc Timer {
        &self.runtime().0.timer
    }

    /// The entries around the thread that are of type `T`, the innermost first.
    fn in_force<T: sleight_datum::FromValue<'gc>>(self) -> impl Iterator<Item = T> {
        let bindings = self.context.extent.get().map_or(Value::NIL, Extent::bindings);
        bindings.items().filter_map(Value::get)
    }

    fn limits(self) -> impl Iterator<Item = Limit<'gc>> {
        self.in_force()
    }

    /// Of the stack outside the buffer.
    fn spilled_words(self) -> usize {
        Depth::of(self.context.frames.get(), self.context.extent.get()).words()
    }
}

builtins!(
    /// Each argument may be `#f`, for no limit.
    #[name("$make-budget")]
    fn make_budget(
        vm: Vm<'gc>,
        nanoseconds: Option<usize>,
        bytes: Option<usize>,
        stack_bytes: Option<usize>,
    ) -> Budget<'gc> {
        let time = nanoseconds.map(|count| Duration::from_nanos(count as u64));
        Budget::new(vm, Limits { time, bytes, stack_bytes })
    }

    /// The budgets that work started from here must be done on, the innermost first.
    #[name("$budgets-in-force")]
    fn budgets_in_force(vm: Vm<'gc>) -> Value<'gc> {
        let binding = vm.limits().filter(|limit| !limit.on_overflow().is_true());
        ListBuilder::collect(vm.gc, binding.map(Limit::budget))
    }

    #[name("$enter-limit")]
    fn enter_limit(
        vm: Vm<'gc>,
        budget: Budget<'gc>,
        on_exceeded: Value<'gc>,
        on_overflow: Value<'gc>,
        thunk: Value<'gc>,
    ) -> Signal<'gc> {
        let stack_end = budget.stack_words().map(|words| vm.spilled_words() + words);
        vm.enter_extent(
            Limit::new(vm.gc, budget, on_exceeded, stack_end, on_overflow, None, 0),
            thunk,
        )
    }

    /// Makes the thread look at the limits that are now in force.
    #[name("$check-limits")]
    fn check_limits(vm: Vm<'gc>) -> Signal<'gc> {
        vm.after_interrupts(Value::UNSPECIFIED)
    }

    /// The last thing done inside a limit, however it is left.
    #[name("$leave-limit")]
    fn leave_limit(vm: Vm<'gc>) -> Signal<'gc> {
        vm.charge_budgets();
        vm.note_forfeit();
        match vm.outermost_exceeded() {
            Some(limit) => vm.unwind_from(limit),
            None => Signal(Value::UNSPECIFIED),
        }
    }

    /// Calls `thunk` with the stack free to grow past `limit`.
    #[name("$call-with-waiver")]
    fn call_with_waiver(vm: Vm<'gc>, limit: Limit<'gc>, thunk: Value<'gc>) -> Signal<'gc> {
        vm.enter_extent(Waiver::new(vm.gc, limit), thunk)
    }

    #[name("$extend-stack-limit!")]
    fn extend_stack_limit(vm: Vm<'gc>, limit: Limit<'gc>, words: usize) {
        limit.set_stack_end(vm.gc, limit.stack_end().map(|end| bounded(end + bounded(words))));
    }
);
