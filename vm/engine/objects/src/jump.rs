//! Leaving extents and entering them, other than by returning and calling.
//!
//! A winder is Scheme code, so a jump is made in stages, each of which ends at the next winder.
//! What is left to do waits in that winder's continuation, as a signal. The winder may be suspended
//! and resumed as a copy somewhere else, so that signal never says *where* on the stack to go. An
//! escape describes its target, and finds it again if the extents are not the ones that it left.

use sleight_datum::{Error, Value, heap_struct};

use crate::{
    Applicable, Continuation, CoreProcedure, Extent, ExtentKind, Jump, LeaveHost, Mark, Role,
    Segment, Signal, Unwind, Vm, kind,
};

/// What the machine is to do with the stack once a stage is over.
pub struct Stage<'gc> {
    /// The frames to have in place of all the present ones.
    pub frames: Option<Option<Segment<'gc>>>,
    /// Whether to drop the frames inside the innermost extent, so that its body's is the top one.
    pub drops_frames: bool,
    pub then: Signal<'gc>,
}

impl<'gc> Stage<'gc> {
    fn here(then: impl Into<Signal<'gc>>) -> Self {
        Stage { frames: None, drops_frames: false, then: then.into() }
    }

    fn in_innermost(then: Signal<'gc>) -> Self {
        Stage { drops_frames: true, ..Stage::here(then) }
    }
}

/// An extent, described by what is true of it in any copy.
#[derive(Clone, Copy)]
pub struct Target<'gc> {
    pub kind: ExtentKind,
    pub subject: Value<'gc>,
    /// How many others of that kind and subject are inside it.
    pub rank: usize,
}

impl<'gc> Target<'gc> {
    pub fn nearest(kind: ExtentKind, subject: Value<'gc>) -> Self {
        Target { kind, subject, rank: 0 }
    }

    /// `None` if the thread is not in `extent`.
    pub fn of(vm: Vm<'gc>, extent: Extent<'gc>) -> Option<Self> {
        let nearest = Target::nearest(extent.kind(), extent.subject());
        let rank = Extent::outwards(vm.current_extent())
            .filter(|it| nearest.is_like(it.mark()))
            .position(|other| other == extent)?;
        Some(Target { rank, ..nearest })
    }

    #[inline]
    fn is_like(self, mark: Mark<'gc>) -> bool {
        mark.kind == self.kind && mark.subject == self.subject
    }

    /// The mark, and how many extents are inside it.
    #[inline]
    pub fn find(self, vm: Vm<'gc>) -> Option<(usize, Mark<'gc>)> {
        vm.marks().enumerate().filter(|&(_, mark)| self.is_like(mark)).nth(self.rank)
    }
}

heap_struct! {
    /// The way to a continuation: outwards to `turn`, and then inwards.
    pub struct Route(kind::ROUTE, "route") {
        /// The route holds only for a thread that is in this extent.
        start: Option<Extent<'gc>>,
        turn: Option<Extent<'gc>>,
        /// A list of extents.
        inwards: Value<'gc>,
        /// Whether the winder of the first of those has just been called.
        is_at_door: bool,
    }

    /// A signal, wrapped so that it can be an argument.
    pub struct Postponed(kind::POSTPONED, "signal") {
        signal: Signal<'gc>,
    }
}

impl<'gc> Route<'gc> {
    /// Also says whether it crosses a barrier.
    fn plan(vm: Vm<'gc>, target: Option<Extent<'gc>>) -> (Self, bool) {
        let start = vm.current_extent();
        let (mut from, mut to, mut inwards, mut is_barred) = (start, target, Value::NIL, false);
        while from != to {
            let is_leaving = Extent::level_of(from) >= Extent::level_of(to);
            let side = if is_leaving { &mut from } else { &mut to };
            let Some(extent) = *side else { break };
            is_barred |= extent.kind() == ExtentKind::Barrier;
            if !is_leaving {
                inwards = Value::cons(vm.gc, extent, inwards);
            }
            *side = extent.parent();
        }
        (Route::new(vm.gc, start, from, inwards, false), is_barred)
    }
}

/// Whether `winder` gives back a lock or the like. Such a thunk is the library's, is quick and
/// never waits, and is called even when a computation is abandoned.
pub fn is_release(winder: Value<'_>) -> bool {
    winder.get().map(Applicable::role) == Some(Role::Release)
}

impl<'gc> Vm<'gc> {
    /// Leaves the extents inside `target`, which the thread must be in, and acts on `then` in place
    /// of its body.
    #[inline]
    pub fn escape(self, target: Target<'gc>, then: Signal<'gc>) -> Signal<'gc> {
        self.unwind(target, Value::TRUE, true, then)
    }

    /// As [`escape`](Self::escape), but calls no winders.
    pub fn abandon(self, target: Target<'gc>, then: Signal<'gc>) -> Signal<'gc> {
        self.unwind(target, Value::TRUE, false, then)
    }

    #[inline]
    fn unwind(
        self,
        Target { kind, subject, rank }: Target<'gc>,
        found_from: Value<'gc>,
        calls_winders: bool,
        then: Signal<'gc>,
    ) -> Signal<'gc> {
        Signal(Unwind::new(self.gc, kind, subject, rank, found_from, calls_winders, then).into())
    }

    /// Acts on `then` in `target`, unless there is a barrier on the way.
    pub fn jump(self, target: Continuation<'gc>, then: Signal<'gc>) -> Signal<'gc> {
        let (route, is_barred) = Route::plan(self, target.extent());
        if is_barred {
            let message = "invoking continuation would cross continuation barrier";
            return Error::misc(self.gc, message, &[]).in_no_procedure(self.gc).into();
        }
        Signal(Jump::new(self.gc, target, Some(route), then).into())
    }

    /// Calls `thunk`, and then acts on `then`.
    pub fn call_before(self, thunk: Value<'gc>, then: Signal<'gc>) -> Signal<'gc> {
        CoreProcedure::CallBefore.tail_call(self, &[thunk, Postponed::new(self.gc, then).into()])
    }

    /// Calls `winder` in a `Winding` extent, which the library closes before it acts on `rest`.
    /// Opening it here leaves no moment at which an interrupt could make the winder be lost.
    fn call_winder(self, winder: Value<'gc>, position: usize, rest: Signal<'gc>) -> Signal<'gc> {
        self.open_extent(Mark::bare(ExtentKind::Winding, position));
        CoreProcedure::RunWinder.tail_call(self, &[winder, Postponed::new(self.gc, rest).into()])
    }

    fn leave_host(self, rest: Signal<'gc>) -> Stage<'gc> {
        Stage::here(Signal(LeaveHost::new(self.gc, rest).into()))
    }

    /// Takes an escape as far as its next winder, or its end.
    #[inline]
    pub fn advance_unwind(self, unwind: Unwind<'gc>) -> Stage<'gc> {
        let (kind, subject, rank) = (unwind.kind(), unwind.subject(), unwind.rank());
        let (mut target, calls_winders) = (Target { kind, subject, rank }, unwind.calls_winders());
        let found_from = unwind.found_from();
        let is_there = found_from == Value::TRUE
            || found_from == self.current_extent().into()
            || target.find(self).is_some();
        while let Some(mark) = self.marks().next().filter(|_| is_there) {
            if target.is_like(mark) {
                let Some(rank) = target.rank.checked_sub(1) else {
                    return Stage::in_innermost(unwind.then());
                };
                target.rank = rank;
            }
            let rest = |found_from| self.unwind(target, found_from, calls_winders, unwind.then());
            if mark.kind == ExtentKind::Gate {
                return self.leave_host(rest(Value::NIL));
            }
            self.close_extent();
            if mark.kind == ExtentKind::Wind && calls_winders {
                let rest = rest(self.current_extent().into());
                return Stage::in_innermost(self.call_winder(mark.detail, mark.position, rest));
            }
        }
        let message = "A winder was resumed outside the extent that was being escaped to";
        Stage::here(Error::misc(self.gc, message, &[]).in_no_procedure(self.gc))
    }

    /// Takes a jump as far as its next winder, or its end.
    pub fn advance_jump(self, jump: Jump<'gc>) -> Stage<'gc> {
        let (gc, target) = (self.gc, jump.target());
        let rest = |route| Signal(Jump::new(gc, target, route, jump.then()).into());
        let start = self.current_extent();
        let route = jump.route().filter(|route| route.start() == start);
        let route = route.unwrap_or_else(|| Route::plan(self, target.extent()).0);
        let entered = || route.inwards().pairs().filter_map(|it| Some((it, it.car().get()?)));
        if !route.is_at_door() && entered().any(|(_, it)| Extent::kind(it) == ExtentKind::Gate) {
            let message = "Cannot re-enter a call that was made by a host procedure";
            return Stage::here(Error::misc(gc, message, &[]).in_no_procedure(gc));
        }

        while let Some(extent) = self.context.extent.get().filter(|&it| Some(it) != route.turn()) {
            if extent.kind() == ExtentKind::Gate {
                return self.leave_host(rest(None));
            }
            self.close_extent();
            if extent.kind() == ExtentKind::Wind {
                let route = Route::new(gc, extent.parent(), route.turn(), route.inwards(), false);
                let call = self.call_winder(extent.detail(), extent.position(), rest(Some(route)));
                return Stage::in_innermost(call);
            }
        }

        let frames = Some(target.frames());
        for (index, (remaining, extent)) in entered().enumerate() {
            if Extent::kind(extent) == ExtentKind::Wind && !(index == 0 && route.is_at_door()) {
                let route =
                    Route::new(gc, extent.parent(), extent.parent(), remaining.into(), true);
                let call = self.call_winder(extent.subject(), extent.position(), rest(Some(route)));
                return Stage { frames, ..Stage::in_innermost(call) };
            }
            self.reopen_extent(extent);
        }
        Stage { frames, ..Stage::here(jump.then()) }
    }
}
