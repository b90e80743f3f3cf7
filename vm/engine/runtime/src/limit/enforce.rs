//! Noticing that a limit has been passed, and leaving it.

use sleight_datum::{Symbol, effort};
use sleight_machine::Machine;
use sleight_objects::{
    CoreProcedure, Extent, ExtentKind, Postponed, Signal, Target, Values, is_release,
};

use super::{Budget, Limit, Waiver};
use crate::CurrentThread;

/// Winders have this many ticks to run in. A tick that comes late still counts as one, so a thread
/// that the system keeps waiting does not lose its grace.
const GRACE_TICKS: usize = 10;
const TICK_NANOSECONDS: usize = 10_000_000;
const GRACE_BYTES: usize = 1 << 20;
const GRACE_STACK_WORDS: usize = 16 << 10;

impl<'gc> Budget<'gc> {
    fn exhaust(self, vm: CurrentThread<'gc>, resource: &str) {
        self.set_exhausted(vm.gc, Some(Symbol::intern(vm.gc, resource)));
        self.set_bytes_left(vm.gc, self.bytes_left().map(|_| GRACE_BYTES));
        if self.owner() != vm.handle() {
            self.owner().interrupter().alert();
        }
    }
}

impl<'gc> CurrentThread<'gc> {
    /// Looks at the limits in force, and arranges to be back in time. Returns whether the machine
    /// has been sent out of one.
    pub(crate) fn enforce_limits(self, machine: &mut Machine) -> bool {
        self.review_limits();
        let overflowed = self.watch_stack(machine);
        let exit = match (self.outermost_exceeded(), overflowed) {
            (Some(limit), _) => self.next_stage(limit, overflowed == Some(limit)),
            (None, Some(limit)) if limit.on_overflow().is_true() => {
                self.handle_overflow(machine, limit);
                None
            }
            (None, Some(limit)) => {
                limit.budget().exhaust(self, "stack");
                Some(self.unwind_from(limit))
            }
            (None, None) => None,
        };
        let exit = exit.or_else(|| self.set_timer());
        self.publish_bounds();
        exit.map(|exit| machine.redirect(*self, |_| exit)).is_some()
    }

    /// Brings the accounts up to date, but leaves no limit.
    pub(crate) fn review_limits(self) {
        self.charge_budgets();
        self.note_forfeit();
        self.interrupter().set_limited(self.limits().next().is_some());
        self.publish_bounds();
    }

    pub(super) fn charge_budgets(self) {
        let (state, allocated) = (self.state(), self.gc.allocated_bytes() as usize);
        self.spend_bytes(allocated.saturating_sub(state.charged_bytes()));
        state.set_charged_bytes(self.gc, allocated);
    }

    /// When the thread has to be out of `limit`, grace included once that has begun.
    fn due_out(limit: Limit<'gc>) -> Option<(usize, Limit<'gc>)> {
        let grace = GRACE_TICKS.saturating_sub(limit.ticks()) * TICK_NANOSECONDS;
        let time = limit.next_tick().map(|tick| tick + grace).or(limit.budget().deadline())?;
        Some((time, limit))
    }

    /// A built-in may have refused work that could not be done by the nearest deadline.
    pub(super) fn note_forfeit(self) {
        if effort::has_forfeited(self.gc) {
            let nearest = self.limits().filter_map(Self::due_out).min_by_key(|&(time, _)| time);
            let budget = nearest.map(|(_, limit)| limit.budget());
            budget.filter(|it| it.exhausted().is_none()).inspect(|it| it.exhaust(self, "time"));
        }
    }

    /// Tells long built-ins how much the thread has left.
    pub(crate) fn publish_bounds(self) {
        let deadline = self.limits().filter_map(Self::due_out).map(|(time, _)| time).min();
        effort::set_deadline(self.gc, deadline.map(|time| self.timer().instant(time)));
        let left = self.limits().filter_map(|limit| limit.budget().bytes_left()).min();
        let alarm = left.map_or(u64::MAX, |left| self.gc.allocated_bytes() + left as u64);
        self.gc.set_allocation_alarm(alarm);
    }

    /// If there can be no timer, time is up: the result leaves the limit.
    fn set_timer(self) -> Option<Signal<'gc>> {
        let due = |limit: Limit<'gc>| match limit.budget().exhausted() {
            Some(_) => Some((limit.next_tick()?, limit)),
            None => Some((limit.budget().deadline()?, limit)),
        };
        let (time, limit) = self.limits().filter_map(due).min_by_key(|&(time, _)| time)?;
        self.timer().alert_by(time, self.interrupter()).err()?;
        limit.budget().exhaust(self, "time");
        Some(self.abandon_limit(limit))
    }

    /// The outermost limit that the stack has just grown past, if there is one.
    fn watch_stack(self, machine: &mut Machine) -> Option<Limit<'gc>> {
        let end = self.limits().filter_map(Limit::stack_end).min();
        let depth = machine.watch_depth(self.spilled_words(), end)?;
        let is_waived = |limit| self.in_force().any(|waiver: Waiver| waiver.limit() == limit);
        let is_passed = |limit: &Limit| limit.stack_end().is_some_and(|end| depth > end);
        self.limits().filter(is_passed).filter(|&limit| !is_waived(limit)).last()
    }

    fn handle_overflow(self, machine: &mut Machine, limit: Limit<'gc>) {
        // With the buffer empty, the stack cannot spill again before the limit is waived.
        machine.continuation(*self);
        machine.redirect(*self, |resume| {
            let arguments =
                [limit.into(), limit.on_overflow(), Postponed::new(self.gc, resume).into()];
            CoreProcedure::HandleStackOverflow.tail_call(*self, &arguments)
        });
    }

    pub(super) fn outermost_exceeded(self) -> Option<Limit<'gc>> {
        let is_exceeded = |limit: &Limit<'gc>| {
            let budget = limit.budget();
            if budget.exhausted().is_some() {
            } else if budget.bytes_left() == Some(0) {
                budget.exhaust(self, "allocation");
            } else if budget.deadline().is_some_and(|deadline| self.timer().now() >= deadline) {
                budget.exhaust(self, "time");
            }
            budget.exhausted().is_some()
        };
        self.limits().filter(is_exceeded).last()
    }

    /// `None` while the thread is unwinding from `limit` and has grace left.
    fn next_stage(self, limit: Limit<'gc>, has_overflowed: bool) -> Option<Signal<'gc>> {
        let Some(next_tick) = limit.next_tick() else { return Some(self.unwind_from(limit)) };
        let now = self.timer().now();
        if now >= next_tick {
            limit.set_next_tick(self.gc, Some(now + TICK_NANOSECONDS));
            limit.set_ticks(self.gc, limit.ticks() + 1);
        }
        let is_over = limit.ticks() >= GRACE_TICKS || limit.budget().bytes_left() == Some(0);
        (is_over || has_overflowed).then(|| self.abandon_limit(limit))
    }

    /// The first stage.
    pub(super) fn unwind_from(self, limit: Limit<'gc>) -> Signal<'gc> {
        if limit.next_tick().is_none() {
            limit.set_next_tick(self.gc, Some(self.timer().now() + TICK_NANOSECONDS));
            limit.set_stack_end(self.gc, limit.stack_end().map(|end| end + GRACE_STACK_WORDS));
        }
        self.publish_bounds();
        let unwind = || self.escape(self.target_of(limit), self.arrival(limit));
        self.set_timer().unwrap_or_else(unwind)
    }

    /// The second stage.
    fn abandon_limit(self, limit: Limit<'gc>) -> Signal<'gc> {
        let target = self.target_of(limit);
        self.run_releases_within(target.find(*self).map_or(0, |(count, _)| count));
        self.abandon(target, self.arrival(limit))
    }

    fn arrival(self, limit: Limit<'gc>) -> Signal<'gc> {
        Values::escape(self.gc, 1, |_| limit.budget().exhausted().into())
    }

    /// Runs those of the `count` innermost extents. A release is quick and never waits, so it runs
    /// to its end with nothing to interrupt it.
    fn run_releases_within(self, count: usize) {
        let winds = Extent::outwards(self.current_extent()).take(count);
        let winders = winds.filter(|it| it.kind() == ExtentKind::Wind).map(Extent::detail);
        for release in winders.filter(|&winder| is_release(winder)) {
            let release = || self.run_nested(self.tail_call(release, &[]));
            // There is nobody left to tell of a failure.
            let _ = self.free_of_charge(|| self.in_core_module(release));
        }
    }

    /// For a computation that has ended without unwinding, as far out as the host that began it.
    #[cold]
    pub(crate) fn run_releases(self) {
        self.run_releases_within(self.marks().take_while(|it| it.kind != ExtentKind::Gate).count());
    }

    /// The outermost of its extents, since a delimited continuation may have copied that.
    fn target_of(self, limit: Limit<'gc>) -> Target<'gc> {
        let rank = self.limits().filter(|&other| other == limit).count().saturating_sub(1);
        Target { rank, ..Target::nearest(ExtentKind::Limit, limit.into()) }
    }
}
