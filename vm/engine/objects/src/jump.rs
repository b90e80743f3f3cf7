//! Jumping from one continuation to another, by way of the winders between them.

use sleight_datum::{Error, Gc, Value, heap_struct};

use crate::{
    Applicable, Continuation, CoreProcedure, Extent, LeaveHost, Role, Signal, Vm, Wind, kind,
};

/// What a jump has to do at the edge of an extent.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Winder<'gc> {
    /// Call a program's thunk.
    Thunk(Value<'gc>),
    /// Call a thunk of the library's that gives back a lock or the like. It is quick and never
    /// waits, and is called even when a computation is abandoned.
    Release(Value<'gc>),
    /// Nothing, but a full continuation may not cross here.
    Barrier,
    /// Give up: the host's frames that were here may be gone.
    EnterHost,
    /// End the run, and go on once the host's frames have returned.
    LeaveHost,
}

heap_struct! {
    /// The edge of one extent that a jump crosses, and the rest of the way.
    pub struct WindStep(kind::WIND_STEP, "way of a jump") {
        extent: Extent<'gc>,
        is_entering: bool,
        next: Option<WindStep<'gc>>,
    }

    /// A signal, wrapped so that it can be an argument.
    pub struct Postponed(kind::POSTPONED, "signal") {
        signal: Signal<'gc>,
    }
}

impl<'gc> WindStep<'gc> {
    /// The way from one extent to another: outwards, and then inwards.
    pub fn between(
        gc: Gc<'gc>,
        from: Option<Extent<'gc>>,
        to: Option<Extent<'gc>>,
    ) -> Option<WindStep<'gc>> {
        let (mut from, mut to) = (Extent::nearest_wind(from), Extent::nearest_wind(to));
        let (mut leaving, mut way) = (Vec::new(), None);
        while from != to {
            if from.map(Extent::depth) >= to.map(Extent::depth) {
                leaving.extend(from);
                from = from?.outer_wind();
            } else {
                way = Some(WindStep::new(gc, to?, true, way));
                to = to?.outer_wind();
            }
        }
        leaving.into_iter().rfold(way, |way, extent| Some(WindStep::new(gc, extent, false, way)))
    }

    pub fn all(first: Option<Self>) -> impl Iterator<Item = Self> {
        std::iter::successors(first, |step| step.next())
    }

    pub fn winder(self) -> Winder<'gc> {
        let Some(wind) = self.extent().entry().get::<Wind>() else {
            return if self.is_entering() { Winder::EnterHost } else { Winder::LeaveHost };
        };
        let thunk = if self.is_entering() { wind.before() } else { wind.after() };
        match thunk.get().map(Applicable::role) {
            Some(Role::Release) => Winder::Release(thunk),
            Some(Role::Barrier) => Winder::Barrier,
            _ => Winder::Thunk(thunk),
        }
    }
}

impl<'gc> Vm<'gc> {
    /// The way from the current extent to `target`.
    pub fn way_to(self, target: Option<Extent<'gc>>) -> Option<WindStep<'gc>> {
        WindStep::between(self.gc, self.context.extent.get(), target)
    }

    /// Runs the winders on the way to `target`, then acts on `then` there.
    pub fn jump(self, target: Continuation<'gc>, then: Signal<'gc>) -> Signal<'gc> {
        self.jump_along(self.way_to(target.extent()), target, then)
    }

    /// As [`jump`](Self::jump), for a caller that has found the way.
    pub fn jump_along(
        self,
        way: Option<WindStep<'gc>>,
        target: Continuation<'gc>,
        then: Signal<'gc>,
    ) -> Signal<'gc> {
        if WindStep::all(way).any(|step| step.winder() == Winder::EnterHost) {
            let message = "Cannot re-enter a call that was made by a host procedure";
            return Error::misc(self.gc, message, &[]).in_no_procedure(self.gc).into();
        }
        self.after_winders(way, self.reinstate(target, then))
    }

    /// Runs each winder of `way` just outside its own extent, and then acts on `arrival`.
    pub fn after_winders(self, way: Option<WindStep<'gc>>, arrival: Signal<'gc>) -> Signal<'gc> {
        for step in WindStep::all(way) {
            match step.winder() {
                Winder::Thunk(thunk) | Winder::Release(thunk) => {
                    let run = self.run_winder(thunk, step.next(), arrival);
                    return self.reinstate(step.extent().continuation(self.gc), run);
                }
                Winder::LeaveHost => return Signal(LeaveHost::new(self.gc, arrival).into()),
                Winder::Barrier | Winder::EnterHost => {}
            }
        }
        arrival
    }

    /// Calls `thunk`, and then acts on `then`.
    pub fn call_before(self, thunk: Value<'gc>, then: Signal<'gc>) -> Signal<'gc> {
        self.run_winder(thunk, None, then)
    }

    fn run_winder(
        self,
        thunk: Value<'gc>,
        rest: Option<WindStep<'gc>>,
        arrival: Signal<'gc>,
    ) -> Signal<'gc> {
        let arrival = Postponed::new(self.gc, arrival).into();
        CoreProcedure::RunWinder.tail_call(self, &[thunk, rest.into(), arrival])
    }
}
