//! Continuations, prompts and extents.

use sleight_datum::{Error, ListBuilder, Pair, Result, Value, heap_struct};

use crate::continuation::{Extent, Prompt, Segment, Wind};
use crate::embedding::{ENTERING_GATE, LEAVING_GATE};
use crate::signal::{Capture, Enter, Reinstate};
use crate::{
    Applicable, BuiltinProcedure, Continuation, Control, Procedure, Rest, Signal, Vm, builtins,
    kind,
};

heap_struct! {
    /// A signal, wrapped so that it can be an argument.
    struct Postponed(kind::POSTPONED, "signal") {
        signal: Value<'gc>,
    }

    /// One extent of a delimited continuation, and the frames inside it.
    struct Layer(kind::LAYER, "delimited continuation") {
        entry: Value<'gc>,
        frames: Option<Segment<'gc>>,
        inner: Option<Layer<'gc>>,
    }
}

impl<'gc> Vm<'gc> {
    fn builtin_procedure(self, name: &str) -> Value<'gc> {
        BuiltinProcedure::new(self.gc, self.library().builtin_index(name)).into()
    }

    /// Calls `procedure` with the current continuation and then `arguments`.
    fn capture(self, procedure: Value<'gc>, arguments: &[Value<'gc>]) -> Signal<'gc> {
        debug_assert!(arguments.len() < Capture::MOST);
        Signal(Capture::new(self.gc, procedure, Value::list(self.gc, arguments)).into())
    }

    pub(crate) fn enter_extent(
        self,
        entry: impl Into<Value<'gc>>,
        thunk: Value<'gc>,
    ) -> Signal<'gc> {
        Signal(Enter::new(self.gc, entry.into(), thunk).into())
    }

    pub(crate) fn reinstate(
        self,
        continuation: Continuation<'gc>,
        then: Signal<'gc>,
    ) -> Signal<'gc> {
        Signal(Reinstate::new(self.gc, continuation, then.0).into())
    }

    /// Calls `thunk`, and then acts on `then`.
    pub(crate) fn call_before(self, thunk: Value<'gc>, then: Signal<'gc>) -> Signal<'gc> {
        self.tail_call_core("$run-winder", &[thunk, Value::NIL, self.postponed(then)])
    }

    /// `signal` as an argument for `$continue-jump`.
    pub(crate) fn postponed(self, signal: Signal<'gc>) -> Value<'gc> {
        Postponed::new(self.gc, signal.0).into()
    }

    /// Runs the winders on the way to `target`, then acts on `then` there.
    pub(crate) fn travel(self, target: Continuation<'gc>, then: Signal<'gc>) -> Signal<'gc> {
        let winders = Extent::winders_between(self.gc, self.context.extent.get(), target.extent());
        self.travel_through(winders, target, then)
    }

    fn travel_through(
        self,
        winders: Value<'gc>,
        target: Continuation<'gc>,
        then: Signal<'gc>,
    ) -> Signal<'gc> {
        let enters_gate =
            |step: Value<'gc>| step.as_pair().map(Pair::car) == Some(ENTERING_GATE.into());
        if winders.items().any(enters_gate) {
            let message = "Cannot re-enter a call that was made by a host procedure";
            return Error::misc(self.gc, message, &[]).in_no_procedure(self.gc).into();
        }
        self.after_winders(winders, self.reinstate(target, then))
    }

    /// Runs each of `winders` just outside its own extent, and then acts on `arrival`.
    pub(crate) fn after_winders(self, winders: Value<'gc>, arrival: Signal<'gc>) -> Signal<'gc> {
        let next = || {
            let (first, others) = winders.as_pair().map(|pair| (pair.car(), pair.cdr()))?;
            Some((first.as_pair()?.car(), first.as_pair()?.cdr().get::<Extent>()?, others))
        };
        let Some((winder, extent, others)) = next() else { return arrival };
        if winder == LEAVING_GATE.into() {
            return self.halt(arrival.0);
        }
        let arguments = [winder, others, Postponed::new(self.gc, arrival.0).into()];
        self.reinstate(extent.continuation(self.gc), self.tail_call_core("$run-winder", &arguments))
    }
}

builtins!(
    /// Calls `procedure` with the other arguments, of which the last is a list of more.
    #[name("apply")]
    fn apply(
        vm: Vm<'gc>,
        procedure: Value<'gc>,
        first: Value<'gc>,
        others: Rest<'gc>,
    ) -> Signal<'gc> {
        let Some((&last, middle)) = others.split_last() else {
            return vm.tail_apply(procedure, first);
        };
        vm.tail_apply(procedure, Value::cons(vm.gc, first, Value::list_onto(vm.gc, middle, last)))
    }

    /// Returns all its arguments.
    #[name("values")]
    fn values(vm: Vm<'gc>, values: Rest<'gc>) -> Control<'gc> {
        if let [single] = *values { Ok(single) } else { Err(vm.values(&values)) }
    }

    /// Calls `consumer` with the values that `producer` returns.
    #[name("call-with-values")]
    fn call_with_values(vm: Vm<'gc>, producer: Value<'gc>, consumer: Value<'gc>) -> Signal<'gc> {
        vm.tail_call_core("$call-with-values", &[producer, consumer])
    }

    /// Whether `value` can be called.
    #[name("procedure?")]
    fn is_procedure(value: Value<'gc>) -> bool {
        value.is::<Procedure>()
    }

    /// Calls `receiver` with the current continuation, as a procedure that may be called any number
    /// of times.
    #[name("call-with-current-continuation", "call/cc")]
    fn call_cc(vm: Vm<'gc>, receiver: Value<'gc>) -> Signal<'gc> {
        vm.capture(receiver, &[])
    }

    #[name("$resume")]
    fn resume(vm: Vm<'gc>, continuation: Continuation<'gc>, values: Rest<'gc>) -> Signal<'gc> {
        let winders =
            Extent::winders_between(vm.gc, vm.context.extent.get(), continuation.extent());
        let is_barrier = |step: Pair| {
            step.car().get::<Applicable>().is_some_and(|winder| winder.role().name() == "barrier")
        };
        if winders.items().filter_map(Value::as_pair).any(is_barrier) {
            let message = "invoking continuation would cross continuation barrier";
            return Error::misc(vm.gc, message, &[]).in_no_procedure(vm.gc).into();
        }
        vm.travel_through(winders, continuation, vm.values(&values))
    }

    #[name("$continue-jump")]
    fn continue_jump(vm: Vm<'gc>, winders: Value<'gc>, arrival: Postponed<'gc>) -> Signal<'gc> {
        vm.after_winders(winders, Signal(arrival.signal()))
    }

    /// Calls `thunk` in an extent that runs `before` when a jump enters it and `after` when one
    /// leaves it.
    #[name("$call-with-winders")]
    fn call_with_winders(
        vm: Vm<'gc>,
        before: Value<'gc>,
        thunk: Value<'gc>,
        after: Value<'gc>,
    ) -> Signal<'gc> {
        vm.enter_extent(Wind::new(vm.gc, before, after), thunk)
    }

    /// Calls `thunk` in an extent that is marked with `entry`.
    #[name("$call-in-extent")]
    fn call_in_extent(vm: Vm<'gc>, entry: Value<'gc>, thunk: Value<'gc>) -> Signal<'gc> {
        vm.enter_extent(entry, thunk)
    }

    #[name("$current-extent")]
    fn current_extent(vm: Vm<'gc>) -> Option<Extent<'gc>> {
        vm.context.extent.get()
    }

    #[name("$extent-parent")]
    fn extent_parent(extent: Extent<'gc>) -> Option<Extent<'gc>> {
        extent.parent()
    }

    #[name("$extent-entry")]
    fn extent_entry(extent: Extent<'gc>) -> Value<'gc> {
        extent.entry()
    }

    /// Unwinds out of `extent`, and applies `procedure` in place of the call that opened it.
    #[name("$escape")]
    fn escape(
        vm: Vm<'gc>,
        extent: Extent<'gc>,
        procedure: Value<'gc>,
        arguments: Value<'gc>,
    ) -> Signal<'gc> {
        vm.travel(extent.continuation(vm.gc), vm.tail_apply(procedure, arguments))
    }

    /// Calls `thunk`. If that aborts to `tag`, calls `handler` instead, with the continuation up to
    /// here and the arguments of the abort.
    #[name("call-with-prompt")]
    fn call_with_prompt(
        vm: Vm<'gc>,
        tag: Value<'gc>,
        thunk: Value<'gc>,
        handler: Value<'gc>,
    ) -> Signal<'gc> {
        vm.enter_extent(Prompt::new(vm.gc, tag, handler), thunk)
    }

    /// Unwinds to the nearest prompt for `tag` and calls its handler.
    #[name("abort-to-prompt")]
    fn abort_to_prompt(vm: Vm<'gc>, tag: Value<'gc>, arguments: Rest<'gc>) -> Control<'gc> {
        let has_tag = |extent: &Extent<'gc>| {
            extent.entry().get::<Prompt>().is_some_and(|prompt| prompt.tag() == tag)
        };
        let extent = Extent::outwards(vm.context.extent.get()).find(has_tag);
        let extent =
            extent.ok_or_else(|| Error::misc(vm.gc, "Abort to unknown prompt: ~S", &[tag]))?;
        Err(vm.capture(
            vm.builtin_procedure("$abort"),
            &[extent.into(), Value::list(vm.gc, &arguments)],
        ))
    }

    #[name("$abort")]
    fn abort(
        vm: Vm<'gc>,
        here: Applicable<'gc>,
        target: Extent<'gc>,
        arguments: Value<'gc>,
    ) -> Control<'gc> {
        let gc = vm.gc;
        let (here, prompt): (Continuation, Prompt) =
            (here.data().expect(gc)?, target.entry().expect(gc)?);
        // Copying the extents lets go of all that is outside the prompt.
        let (mut frames, mut inner) = (here.frames(), None);
        for extent in Extent::outwards(here.extent()).take_while(|&extent| extent != target) {
            inner = Some(Layer::new(gc, extent.entry(), frames, inner));
            frames = extent.frames();
        }
        let layers = Layer::new(gc, Value::FALSE, frames, inner);
        let role = vm.context.globals.continuation_role();
        let delimited = Applicable::new(
            gc,
            vm.builtin_procedure("$resume-delimited"),
            role,
            layers.into(),
            true,
        );
        let handle = vm.tail_apply(prompt.handler(), Value::cons(gc, delimited, arguments));
        Err(vm.travel(target.continuation(gc), handle))
    }

    #[name("$resume-delimited")]
    fn resume_delimited(vm: Vm<'gc>, layers: Layer<'gc>, values: Rest<'gc>) -> Signal<'gc> {
        let values = Postponed::new(vm.gc, vm.values(&values).0);
        vm.capture(vm.builtin_procedure("$compose"), &[layers.into(), values.into()])
    }

    #[name("$compose")]
    fn compose(
        vm: Vm<'gc>,
        here: Applicable<'gc>,
        layers: Layer<'gc>,
        values: Postponed<'gc>,
    ) -> Control<'gc> {
        let here: Continuation = here.data().expect(vm.gc)?;
        let (mut frames, mut extent) = (here.frames(), here.extent());
        for layer in std::iter::successors(Some(layers), |layer| layer.inner()) {
            // In tail position there are no frames to keep apart, so the stack need not grow.
            if layer != layers || frames.is_some() {
                extent = Some(Extent::new(vm.gc, layer.entry(), frames, extent));
            }
            frames = layer.frames();
        }
        Err(vm.travel(Continuation::new(vm.gc, frames, extent), Signal(values.signal())))
    }

    /// Up to `limit` of the calls that are waiting in `continuation` and have an origin, the latest
    /// first, each as a pair of the caller's name and that origin.
    #[name("$continuation-sites")]
    fn continuation_sites(vm: Vm<'gc>, continuation: Applicable<'gc>, limit: usize) -> Result<'gc> {
        let continuation: Continuation = continuation.data().expect(vm.gc)?;
        let sites =
            continuation.sites().filter(|site| sleight_expander::locate(site.origin).is_some());
        Ok(ListBuilder::collect(
            vm.gc,
            sites
                .take(limit)
                .map(|site| Value::cons(vm.gc, site.lambda.and_then(|it| it.name()), site.origin)),
        ))
    }

    /// Abandons the computation at once.
    #[name("$halt")]
    fn halt(vm: Vm<'gc>, reason: Value<'gc>) -> Signal<'gc> {
        vm.halt(reason)
    }
);
