//! Opening extents, looking at them, and escaping to them.

use sleight_datum::{Error, Result, Symbol, Value};
use sleight_engine::{
    Abort, Closure, Extent, ExtentKind, Postponed, Reply, Rest, Signal, Target, Values, Vm,
    builtins, ignores_first_argument, kind,
};

pub mod openers {
    use super::*;

    macro_rules! openers {
        ($($function:ident $name:literal $kind:ident;)*) => {
            builtins!($(
                /// Calls `thunk` in a new extent, and gives its values packed. The compiler turns
                /// each call of this into instructions, so it cannot be called in any other way.
                #[builtin(name($name), needs(Nothing), intrinsic(CallInExtent(ExtentKind::$kind)))]
                fn $function(
                    vm: Vm<'gc>,
                    _subject: Value<'gc>,
                    _detail: Value<'gc>,
                    _thunk: Value<'gc>,
                ) -> Result<'gc> {
                    Err(Error::misc(vm.gc, "Only compiled code can open an extent", &[]))
                }
            )*);
        };
    }

    openers! {
        in_binding "$in-binding" Binding;
        in_state "$in-state" State;
        in_wind "$in-wind" Wind;
        in_winding "$in-winding" Winding;
        in_prompt "$in-prompt" Prompt;
        in_catch "$in-catch" Catch;
        in_handler "$in-handler" Handler;
        in_observer "$in-observer" Observer;
        in_handling "$in-handling" Handling;
        in_observing "$in-observing" Observing;
        in_barrier "$in-barrier" Barrier;
        in_limit "$in-limit" Limit;
        in_site "$in-site" Site;
    }
}

fn target_of<'gc>(vm: Vm<'gc>, extent: Extent<'gc>) -> Result<'gc, Target<'gc>> {
    let message = "The extent that was to be escaped to has been left";
    Target::of(vm, extent).ok_or_else(|| Error::misc(vm.gc, message, &[]).in_no_procedure(vm.gc))
}

fn abort<'gc>(vm: Vm<'gc>, target: Target<'gc>, arguments: &[Value<'gc>]) -> Signal<'gc> {
    let Target { kind, subject, rank } = target;
    Signal(Abort::new(vm.gc, kind, subject, rank, Values::pack(vm.gc, arguments)).into())
}

/// Escapes to `target`, whose handler is to be given `first` and then `others`.
#[inline]
fn escape<'gc>(
    vm: Vm<'gc>,
    target: Target<'gc>,
    first: Value<'gc>,
    mut others: impl ExactSizeIterator<Item = Value<'gc>>,
) -> Signal<'gc> {
    let count = 1 + others.len();
    let value = |index| if index == 0 { first } else { others.next().unwrap_or(first) };
    vm.escape(target, Values::escape(vm.gc, count, value))
}

builtins!(
    /// Returns the values in `packed`.
    #[builtin(name("$unpack"), needs(Nothing), intrinsic(Unpack))]
    fn unpack(vm: Vm<'gc>, packed: Value<'gc>) -> Signal<'gc> {
        vm.values(&Values::within(packed).map_or(vec![packed], |values| values.iter().collect()))
    }

    /// Calls `procedure` with the values in `packed`, which may be an escape.
    #[builtin(name("$apply-to-packed"), needs(Nothing), intrinsic(ApplyToPacked))]
    fn apply_to_packed(vm: Vm<'gc>, procedure: Value<'gc>, packed: Value<'gc>) -> Signal<'gc> {
        let values = Values::within(packed).map_or(vec![packed], |values| values.iter().collect());
        vm.tail_call(procedure, &values)
    }

    /// Whether the body of an extent gave `outcome` because it was escaped from.
    #[builtin(name("$escape?"), needs(Nothing), intrinsic(IsKind(kind::ESCAPE)))]
    fn is_escape(outcome: Value<'gc>) -> bool {
        outcome.kind() == Some(kind::ESCAPE)
    }

    #[builtin(name("$escape-ref"), needs(Nothing))]
    fn escape_ref(outcome: Value<'gc>, index: usize) -> Option<Value<'gc>> {
        Values::within(outcome)?.get(index)
    }

    /// Whether `procedure` is certain never to use its first argument.
    #[builtin(name("$ignores-first?"), needs(Nothing), intrinsic(IgnoresFirst))]
    fn ignores_first(procedure: Value<'gc>) -> bool {
        procedure.get().map(Closure::lambda).is_some_and(ignores_first_argument)
    }

    /// Unwinds to the nearest prompt for `tag` and calls its handler.
    #[builtin(name("abort-to-prompt"), needs(Nothing))]
    fn abort_to_prompt(
        vm: Vm<'gc>,
        tag: Value<'gc>,
        arguments: Rest<'gc>,
    ) -> Result<'gc, Signal<'gc>> {
        let target = Target::nearest(ExtentKind::Prompt, tag);
        let unknown = || Error::misc(vm.gc, "Abort to unknown prompt: ~S", &[tag]);
        let (_, prompt) = target.find(vm).ok_or_else(unknown)?;
        Ok(match prompt.detail.is_true() {
            true => escape(vm, target, Value::FALSE, arguments.iter().copied()),
            false => abort(vm, target, &arguments),
        })
    }

    /// Has the body of the prompt for `tag` return `values` at once.
    #[builtin(name("$return-from"), needs(Nothing))]
    fn return_from(vm: Vm<'gc>, tag: Value<'gc>, values: Rest<'gc>) -> Result<'gc, Signal<'gc>> {
        let target = Target::nearest(ExtentKind::Prompt, tag);
        let message = "Escape continuation called outside its extent";
        target.find(vm).ok_or_else(|| Error::misc(vm.gc, message, &[]).in_no_procedure(vm.gc))?;
        Ok(vm.escape(target, vm.values(&values)))
    }

    /// Unwinds to the `catch` for `key`, if no other sort of handler comes first. Otherwise
    /// returns.
    #[builtin(name("$throw-to-catch"), needs(Nothing))]
    fn throw_to_catch(
        vm: Vm<'gc>,
        key: Value<'gc>,
        arguments: sleight_datum::List<'gc>,
    ) -> Reply<'gc, ()> {
        use ExtentKind::{Catch, Handler, Handling, Observer};
        let first = vm.marks().find(|mark| match mark.kind {
            Catch => mark.subject == key || !mark.subject.is::<Symbol>(),
            kind => matches!(kind, Handler | Handling | Observer),
        });
        match first.filter(|mark| mark.kind == Catch && !mark.detail.is_true()) {
            Some(catch) => {
                let mut items = arguments.iter();
                let others = (0..arguments.len()).map(|_| items.next().into());
                Reply::Signal(escape(vm, Target::nearest(Catch, catch.subject), key, others))
            }
            None => Reply::Value(()),
        }
    }

    /// Unwinds to `extent`, whose handler is given the other arguments.
    #[builtin(name("$escape"), needs(Nothing))]
    fn escape_to(
        vm: Vm<'gc>,
        extent: Extent<'gc>,
        first: Value<'gc>,
        others: Rest<'gc>,
    ) -> Result<'gc, Signal<'gc>> {
        Ok(escape(vm, target_of(vm, extent)?, first, others.iter().copied()))
    }

    /// As `$escape`, and the handler is first given the continuation up to `extent`.
    #[builtin(name("$abort"), needs(Nothing))]
    fn abort_to(vm: Vm<'gc>, extent: Extent<'gc>, values: Rest<'gc>) -> Result<'gc, Signal<'gc>> {
        Ok(abort(vm, target_of(vm, extent)?, &values))
    }

    /// Unwinds to `extent`, and applies `procedure` to `arguments` in place of its body.
    #[builtin(name("$unwind-and-apply"), needs(Nothing))]
    fn unwind_and_apply(
        vm: Vm<'gc>,
        extent: Extent<'gc>,
        procedure: Value<'gc>,
        arguments: Value<'gc>,
    ) -> Result<'gc, Signal<'gc>> {
        Ok(vm.escape(target_of(vm, extent)?, vm.tail_apply(procedure, arguments)))
    }

    /// Closes the extent of a winder that a jump has called, and goes on with the jump.
    #[builtin(name("$continue-jump"), needs(Nothing))]
    fn continue_jump(vm: Vm<'gc>, rest: Postponed<'gc>) -> Signal<'gc> {
        if vm.marks().next().is_some_and(|mark| mark.kind == ExtentKind::Winding) {
            vm.close_extent();
        }
        rest.signal()
    }

    /// Goes on with what an interrupt came before.
    #[builtin(name("$carry-on"), needs(Nothing))]
    fn carry_on(rest: Postponed<'gc>) -> Signal<'gc> {
        rest.signal()
    }

    #[builtin(name("$current-extent"), needs(Nothing))]
    fn current_extent(vm: Vm<'gc>) -> Option<Extent<'gc>> {
        vm.current_extent()
    }

    /// The first of `extent` and those around it that has to do with exceptions, or `#f`.
    #[builtin(name("$nearest-handler"), needs(Nothing))]
    fn nearest_handler(extent: Option<Extent<'gc>>) -> Option<Extent<'gc>> {
        Extent::outwards(extent).find(|it| handler_sort(it.kind()).is_some())
    }

    /// For such an extent: `catch`, `handler`, `observer`, `handling` or `observing`.
    #[builtin(name("$handler-sort"), needs(Nothing))]
    fn sort_of_handler(vm: Vm<'gc>, extent: Extent<'gc>) -> Option<Symbol<'gc>> {
        handler_sort(extent.kind()).map(|name| Symbol::intern(vm.gc, name))
    }

    #[builtin(name("$extent-parent"), needs(Nothing))]
    fn extent_parent(extent: Extent<'gc>) -> Option<Extent<'gc>> {
        extent.parent()
    }

    #[builtin(name("$extent-subject"), needs(Nothing))]
    fn extent_subject(extent: Extent<'gc>) -> Value<'gc> {
        extent.subject()
    }

    #[builtin(name("$extent-detail"), needs(Nothing))]
    fn extent_detail(extent: Extent<'gc>) -> Value<'gc> {
        extent.detail()
    }
);

fn handler_sort(kind: ExtentKind) -> Option<&'static str> {
    match kind {
        ExtentKind::Catch => Some("catch"),
        ExtentKind::Handler => Some("handler"),
        ExtentKind::Observer => Some("observer"),
        ExtentKind::Handling => Some("handling"),
        ExtentKind::Observing => Some("observing"),
        _ => None,
    }
}
