//! Fluids, and procedures that carry data.

use sleight_datum::{Error, Result, Symbol, Value};
use sleight_engine::{
    Applicable, DynamicState, ExtentKind, Fluid, Optional, Procedure, Rebind, Role, Signal,
    StandardFluid, Vm, builtins, kind,
};

fn bound_value<'gc>(vm: Vm<'gc>, fluid: Fluid<'gc>, value: Value<'gc>) -> Result<'gc> {
    if value == Value::ABSENT {
        Err(Error::misc(vm.gc, "unbound fluid: ~S", &[fluid.into()]))
    } else {
        Ok(value)
    }
}

fn role_named(name: Symbol<'_>) -> Role<'_> {
    let known = [Role::Parameter, Role::Release];
    known.into_iter().find(|role| role.name() == name.name()).unwrap_or(Role::Library(name))
}

builtins!(
    /// A new fluid, whose value is `default` or `#f` until it is set or bound.
    #[builtin(name("make-fluid"), needs(Nothing))]
    fn make_fluid(vm: Vm<'gc>, default: Optional<Value<'gc>>) -> Fluid<'gc> {
        Fluid::new(vm.gc, &vm.context.world, default.or(Value::FALSE), false)
    }

    /// As `make-fluid`, but dynamic states leave it out, so new threads do not inherit its value.
    #[builtin(name("make-thread-local-fluid"), needs(Nothing))]
    fn make_thread_local_fluid(vm: Vm<'gc>, default: Optional<Value<'gc>>) -> Fluid<'gc> {
        Fluid::new(vm.gc, &vm.context.world, default.or(Value::FALSE), true)
    }

    /// A new fluid that has no value until it is set or bound.
    #[builtin(name("make-unbound-fluid"), needs(Nothing))]
    fn make_unbound_fluid(vm: Vm<'gc>) -> Fluid<'gc> {
        Fluid::new(vm.gc, &vm.context.world, Value::ABSENT, false)
    }

    /// Whether `value` is a fluid.
    #[builtin(name("fluid?"), needs(Nothing))]
    fn is_fluid(value: Value<'gc>) -> bool {
        value.is::<Fluid>()
    }

    /// Whether `fluid` was made by `make-thread-local-fluid`.
    #[builtin(name("fluid-thread-local?"), needs(Nothing))]
    fn is_thread_local(fluid: Fluid<'gc>) -> bool {
        fluid.is_thread_local()
    }

    /// The current value of `fluid`.
    #[builtin(name("fluid-ref"), needs(Nothing), intrinsic(FluidRef))]
    fn fluid_ref(vm: Vm<'gc>, fluid: Fluid<'gc>) -> Result<'gc> {
        bound_value(vm, fluid, fluid.get(vm))
    }

    /// The value of `fluid` outside its `depth` innermost bindings.
    #[builtin(name("fluid-ref*"), needs(Nothing))]
    fn fluid_ref_outside(vm: Vm<'gc>, fluid: Fluid<'gc>, depth: usize) -> Result<'gc> {
        let hidden = vm.marks().filter_map(|mark| match mark.kind {
            ExtentKind::Binding if mark.subject == fluid.into() => Some(mark.detail),
            ExtentKind::State if !fluid.is_thread_local() => {
                Some(mark.detail.get::<DynamicState>()?.value_of(fluid))
            }
            _ => None,
        });
        let value = [fluid.get(vm)].into_iter().chain(hidden).nth(depth);
        bound_value(vm, fluid, value.unwrap_or(fluid.default()))
    }

    /// Changes the innermost binding of `fluid`, or its value in this thread if it has none.
    #[builtin(name("fluid-set!"), needs(Nothing))]
    fn fluid_set(vm: Vm<'gc>, fluid: Fluid<'gc>, value: Value<'gc>) {
        fluid.set(vm, value);
    }

    /// Leaves `fluid` without a value.
    #[builtin(name("fluid-unset!"), needs(Nothing))]
    fn fluid_unset(vm: Vm<'gc>, fluid: Fluid<'gc>) {
        fluid.set(vm, Value::ABSENT);
    }

    /// Whether `fluid` has a value.
    #[builtin(name("fluid-bound?"), needs(Nothing))]
    fn is_fluid_bound(vm: Vm<'gc>, fluid: Fluid<'gc>) -> bool {
        fluid.get(vm) != Value::ABSENT
    }

    /// As `with-fluid*`, which is `binder`. But in tail position in the body of another binding of
    /// `fluid`, it changes that one, and so takes no space.
    #[builtin(name("$rebind"), needs(Nothing))]
    fn rebind(
        vm: Vm<'gc>,
        binder: Value<'gc>,
        fluid: Fluid<'gc>,
        value: Value<'gc>,
        thunk: Value<'gc>,
    ) -> Signal<'gc> {
        let otherwise = vm.tail_call(binder, &[fluid.into(), value, thunk]);
        Signal(Rebind::new(vm.gc, fluid, value, vm.tail_call(thunk, &[]), otherwise).into())
    }

    /// The values that all fluids have now, apart from the thread-local ones.
    #[builtin(name("current-dynamic-state"), needs(Nothing))]
    fn current_dynamic_state(vm: Vm<'gc>) -> DynamicState<'gc> {
        vm.dynamic_state()
    }

    /// Gives all fluids their values in `state`, and returns the state that they were in.
    #[builtin(name("set-current-dynamic-state"), needs(Nothing))]
    fn set_current_dynamic_state(vm: Vm<'gc>, state: DynamicState<'gc>) -> DynamicState<'gc> {
        vm.replace_dynamic_state(state)
    }

    /// Whether `value` is a dynamic state.
    #[builtin(name("dynamic-state?"), needs(Nothing), intrinsic(IsKind(kind::DYNAMIC_STATE)))]
    fn is_dynamic_state(value: Value<'gc>) -> bool {
        value.is::<DynamicState>()
    }

    /// The pair of the fluid and the converter of `value`, or `#f` if it is no parameter.
    #[builtin(name("$parameter-parts"), needs(Nothing))]
    fn parameter_parts(value: Value<'gc>) -> Option<Value<'gc>> {
        value.get().filter(|it: &Applicable| it.role() == Role::Parameter).map(Applicable::data)
    }

    #[builtin(name("$standard-fluid"), needs(Nothing))]
    fn standard_fluid(vm: Vm<'gc>, name: Symbol<'gc>) -> Result<'gc, Fluid<'gc>> {
        Ok(vm.standard_fluid(match name.name() {
            "module" => StandardFluid::Module,
            "expansion" => StandardFluid::Expansion,
            "input-port" => StandardFluid::InputPort,
            "output-port" => StandardFluid::OutputPort,
            "error-port" => StandardFluid::ErrorPort,
            "async-blocks" => StandardFluid::AsyncBlocks,
            _ => return Err(Error::out_of_range(vm.gc, name.into())),
        }))
    }

    /// A procedure of the sort `role` that calls `procedure`, with `data` first if `passes_data`.
    #[builtin(name("$make-applicable"), needs(Nothing))]
    fn make_applicable(
        vm: Vm<'gc>,
        procedure: Procedure<'gc>,
        role: Symbol<'gc>,
        data: Value<'gc>,
        passes_data: bool,
    ) -> Applicable<'gc> {
        Applicable::new(vm.gc, procedure.into(), role_named(role), data, passes_data)
    }

    /// The data of `value`, or `#f` if it is no procedure of the sort `role`.
    #[builtin(name("$applicable-data"), needs(Nothing))]
    fn applicable_data(value: Value<'gc>, role: Symbol<'gc>) -> Option<Value<'gc>> {
        value
            .get::<Applicable>()
            .filter(|applicable| applicable.role() == role_named(role))
            .map(Applicable::data)
    }
);
