//! Continuations, prompts and extents.

use sleight_datum::{Error, ListBuilder, Result, Value, heap_struct};
use sleight_engine::{
    Applicable, Continuation, Control, Extent, Postponed, Procedure, Prompt, Reply, Rest, Role,
    Segment, Signal, Vm, Wind, WindStep, Winder, builtins, call_sites, kind,
};

heap_struct! {
    /// One extent of a delimited continuation, and the frames inside it.
    struct Layer(kind::LAYER, "delimited continuation") {
        entry: Value<'gc>,
        frames: Option<Segment<'gc>>,
        inner: Option<Layer<'gc>>,
    }
}

/// The private built-in `name` of this file, as a value.
fn own_procedure<'gc>(vm: Vm<'gc>, name: &str) -> Value<'gc> {
    let builtin = BUILTINS.iter().find(|builtin| builtin.name() == name);
    vm.library().procedure(vm.gc, builtin.expect("it is defined below")).into()
}

builtins!(
    /// Calls `procedure` with the other arguments, of which the last is a list of more.
    #[builtin(name("apply"), needs(Nothing), intrinsic(Apply))]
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
    #[builtin(name("values"), needs(Nothing), intrinsic(Values))]
    fn values(vm: Vm<'gc>, values: Rest<'gc>) -> Control<'gc> {
        if let [single] = *values { Ok(Reply::Value(single)) } else { vm.values(&values).into() }
    }

    /// Calls `consumer` with the values that `producer` returns.
    #[builtin(name("call-with-values"), needs(Nothing), intrinsic(CallWithValues))]
    fn call_with_values(vm: Vm<'gc>, producer: Value<'gc>, consumer: Value<'gc>) -> Signal<'gc> {
        vm.tail_call_core("$call-with-values", &[producer, consumer])
    }

    /// Whether `value` can be called.
    #[builtin(name("procedure?"), needs(Nothing), intrinsic(IsProcedure))]
    fn is_procedure(value: Value<'gc>) -> bool {
        value.is::<Procedure>()
    }

    /// Calls `receiver` with the current continuation, as a procedure that may be called any number
    /// of times.
    #[builtin(name("call-with-current-continuation", "call/cc"), needs(Nothing))]
    fn call_cc(vm: Vm<'gc>, receiver: Value<'gc>) -> Signal<'gc> {
        vm.capture(receiver, &[])
    }

    #[builtin(name("$resume"), needs(Nothing), intrinsic(Resume))]
    fn resume(vm: Vm<'gc>, continuation: Continuation<'gc>, values: Rest<'gc>) -> Signal<'gc> {
        let way = vm.way_to(continuation.extent());
        if WindStep::all(way).any(|step| step.winder() == Winder::Barrier) {
            let message = "invoking continuation would cross continuation barrier";
            return Error::misc(vm.gc, message, &[]).in_no_procedure(vm.gc).into();
        }
        vm.jump_along(way, continuation, vm.values(&values))
    }

    #[builtin(name("$continue-jump"), needs(Nothing))]
    fn continue_jump(
        vm: Vm<'gc>,
        way: Option<WindStep<'gc>>,
        arrival: Postponed<'gc>,
    ) -> Signal<'gc> {
        vm.after_winders(way, arrival.signal())
    }

    /// Calls `thunk` in an extent that runs `before` when a jump enters it and `after` when one
    /// leaves it.
    #[builtin(name("$call-with-winders"), needs(Nothing))]
    fn call_with_winders(
        vm: Vm<'gc>,
        before: Value<'gc>,
        thunk: Value<'gc>,
        after: Value<'gc>,
    ) -> Signal<'gc> {
        vm.enter_extent(Wind::new(vm.gc, before, after), thunk)
    }

    /// Calls `thunk` in an extent that is marked with `entry`.
    #[builtin(name("$call-in-extent"), needs(Nothing))]
    fn call_in_extent(vm: Vm<'gc>, entry: Value<'gc>, thunk: Value<'gc>) -> Signal<'gc> {
        vm.enter_extent(entry, thunk)
    }

    #[builtin(name("$current-extent"), needs(Nothing))]
    fn current_extent(vm: Vm<'gc>) -> Option<Extent<'gc>> {
        vm.context.extent.get()
    }

    #[builtin(name("$extent-parent"), needs(Nothing))]
    fn extent_parent(extent: Extent<'gc>) -> Option<Extent<'gc>> {
        extent.parent()
    }

    #[builtin(name("$extent-entry"), needs(Nothing))]
    fn extent_entry(extent: Extent<'gc>) -> Value<'gc> {
        extent.entry()
    }

    /// Unwinds out of `extent`, and applies `procedure` in place of the call that opened it.
    #[builtin(name("$escape"), needs(Nothing))]
    fn escape(
        vm: Vm<'gc>,
        extent: Extent<'gc>,
        procedure: Value<'gc>,
        arguments: Value<'gc>,
    ) -> Signal<'gc> {
        vm.jump(extent.continuation(vm.gc), vm.tail_apply(procedure, arguments))
    }

    /// Calls `thunk`. If that aborts to `tag`, calls `handler` instead, with the continuation up to
    /// here and the arguments of the abort.
    #[builtin(name("call-with-prompt"), needs(Nothing))]
    fn call_with_prompt(
        vm: Vm<'gc>,
        tag: Value<'gc>,
        thunk: Value<'gc>,
        handler: Value<'gc>,
    ) -> Signal<'gc> {
        vm.enter_extent(Prompt::new(vm.gc, tag, handler), thunk)
    }

    /// Unwinds to the nearest prompt for `tag` and calls its handler.
    #[builtin(name("abort-to-prompt"), needs(Nothing))]
    fn abort_to_prompt(vm: Vm<'gc>, tag: Value<'gc>, arguments: Rest<'gc>) -> Control<'gc> {
        let has_tag = |extent: &Extent<'gc>| {
            extent.entry().get::<Prompt>().is_some_and(|prompt| prompt.tag() == tag)
        };
        let extent = Extent::outwards(vm.context.extent.get()).find(has_tag);
        let extent =
            extent.ok_or_else(|| Error::misc(vm.gc, "Abort to unknown prompt: ~S", &[tag]))?;
        vm.capture(own_procedure(vm, "$abort"), &[extent.into(), Value::list(vm.gc, &arguments)])
            .into()
    }

    #[builtin(name("$abort"), needs(Nothing))]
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
        let delimited = Applicable::new(
            gc,
            own_procedure(vm, "$resume-delimited"),
            Role::Continuation,
            layers.into(),
            true,
        );
        let handle = vm.tail_apply(prompt.handler(), Value::cons(gc, delimited, arguments));
        vm.jump(target.continuation(gc), handle).into()
    }

    #[builtin(name("$resume-delimited"), needs(Nothing))]
    fn resume_delimited(vm: Vm<'gc>, layers: Layer<'gc>, values: Rest<'gc>) -> Signal<'gc> {
        let values = Postponed::new(vm.gc, vm.values(&values));
        vm.capture(own_procedure(vm, "$compose"), &[layers.into(), values.into()])
    }

    #[builtin(name("$compose"), needs(Nothing))]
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
        vm.jump(Continuation::new(vm.gc, frames, extent), values.signal()).into()
    }

    /// Up to `limit` of the calls that are waiting in `continuation` and have an origin, the latest
    /// first, each as a pair of the caller's name and that origin.
    #[builtin(name("$continuation-sites"), needs(Nothing))]
    fn continuation_sites(vm: Vm<'gc>, continuation: Applicable<'gc>, limit: usize) -> Result<'gc> {
        let continuation: Continuation = continuation.data().expect(vm.gc)?;
        let sites =
            call_sites(continuation).filter(|site| sleight_expander::locate(site.origin).is_some());
        Ok(ListBuilder::collect(
            vm.gc,
            sites
                .take(limit)
                .map(|site| Value::cons(vm.gc, site.lambda.and_then(|it| it.name()), site.origin)),
        ))
    }

    /// Abandons the computation at once.
    #[builtin(name("$halt"), needs(Nothing))]
    fn halt(vm: Vm<'gc>, reason: Value<'gc>) -> Signal<'gc> {
        vm.halt(reason)
    }
);
