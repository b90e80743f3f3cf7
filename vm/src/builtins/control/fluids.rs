//! Fluids, and procedures that carry data.

use sleight_datum::{Error, ListBuilder, Result, Symbol, Value};
use sleight_engine::{
    Applicable, Binding, Extent, Fluid, Optional, Procedure, Role, Signal, StandardFluid, Vm,
    builtins,
};

fn bound_value<'gc>(vm: Vm<'gc>, fluid: Fluid<'gc>, value: Value<'gc>) -> Result<'gc> {
    if value == Value::ABSENT {
        Err(Error::misc(vm.gc, "unbound fluid: ~S", &[fluid.into()]))
    } else {
        Ok(value)
    }
}

fn role_named(name: Symbol<'_>) -> Role<'_> {
    let known = [Role::Parameter, Role::Release, Role::Barrier];
    known.into_iter().find(|role| role.name() == name.name()).unwrap_or(Role::Library(name))
}

builtins!(
    /// A new fluid, whose value is `default` or `#f` until it is set or bound.
    #[builtin(name("make-fluid"), needs(Nothing))]
    fn make_fluid(vm: Vm<'gc>, default: Optional<Value<'gc>>) -> Fluid<'gc> {
        Fluid::with_default(vm.gc, default.or(Value::FALSE))
    }

    /// As `make-fluid`, but dynamic states leave it out, so new threads do not inherit its value.
    #[builtin(name("make-thread-local-fluid"), needs(Nothing))]
    fn make_thread_local_fluid(vm: Vm<'gc>, default: Optional<Value<'gc>>) -> Fluid<'gc> {
        Fluid::thread_local(vm.gc, default.or(Value::FALSE))
    }

    /// A new fluid that has no value until it is set or bound.
    #[builtin(name("make-unbound-fluid"), needs(Nothing))]
    fn make_unbound_fluid(vm: Vm<'gc>) -> Fluid<'gc> {
        Fluid::with_default(vm.gc, Value::ABSENT)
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
    #[builtin(name("fluid-ref"), needs(Nothing))]
    fn fluid_ref(vm: Vm<'gc>, fluid: Fluid<'gc>) -> Result<'gc> {
        bound_value(vm, fluid, fluid.get(vm))
    }

    /// The value of `fluid` outside its `depth` innermost bindings.
    #[builtin(name("fluid-ref*"), needs(Nothing))]
    fn fluid_ref_outside(vm: Vm<'gc>, fluid: Fluid<'gc>, depth: usize) -> Result<'gc> {
        let bindings = Extent::outwards(vm.context.extent.get())
            .filter_map(|extent| extent.entry().get::<Binding>());
        let values = bindings.filter(|binding| binding.fluid() == fluid).map(Binding::value);
        let value = values.chain([fluid.outermost_value(vm)]).nth(depth);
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

    /// Calls `thunk` with `fluid` bound to `value`.
    #[builtin(name("with-fluid*"), needs(Nothing))]
    fn with_fluid(
        vm: Vm<'gc>,
        fluid: Fluid<'gc>,
        value: Value<'gc>,
        thunk: Value<'gc>,
    ) -> Signal<'gc> {
        vm.enter_extent(Binding::new(vm.gc, fluid, value), thunk)
    }

    /// An association list of the fluids that this thread has bound or set, with their values.
    /// Thread-local ones are left out.
    #[builtin(name("$changed-fluids"), needs(Nothing))]
    fn changed_fluids(vm: Vm<'gc>) -> Value<'gc> {
        let bindings = vm.context.extent.get().map_or(Value::NIL, Extent::bindings);
        let bound = bindings.items().filter_map(Value::get).map(Binding::fluid);
        let set = vm.context.fluids.entries(vm.gc).filter_map(|(fluid, _)| fluid.get());
        let changed = bound
            .chain(set)
            .filter(|fluid| !fluid.is_thread_local())
            .filter(|fluid| fluid.get(vm) != Value::ABSENT);
        ListBuilder::collect(vm.gc, changed.map(|fluid| Value::cons(vm.gc, fluid, fluid.get(vm))))
    }

    #[builtin(name("$fluid-default"), needs(Nothing))]
    fn fluid_default(fluid: Fluid<'gc>) -> Option<Value<'gc>> {
        Some(fluid.default()).filter(|&value| value != Value::ABSENT)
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
