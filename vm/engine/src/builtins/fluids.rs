//! Fluids, and procedures that carry data.

use sleight_datum::{Error, ListBuilder, Result, Symbol, Value};

use crate::continuation::Extent;
use crate::fluid::Binding;
use crate::{Applicable, Fluid, Optional, Procedure, Signal, StandardFluid, Vm, builtins};

fn bound_value<'gc>(vm: Vm<'gc>, fluid: Fluid<'gc>, value: Value<'gc>) -> Result<'gc> {
    if value == Value::ABSENT {
        Err(Error::misc(vm.gc, "unbound fluid: ~S", &[fluid.into()]))
    } else {
        Ok(value)
    }
}

builtins!(
    /// A new fluid, whose value is `default` or `#f` until it is set or bound.
    #[name("make-fluid")]
    fn make_fluid(vm: Vm<'gc>, default: Optional<Value<'gc>>) -> Fluid<'gc> {
        Fluid::with_default(vm.gc, default.or(Value::FALSE))
    }

    /// As `make-fluid`, but dynamic states leave it out, so new threads do not inherit its value.
    #[name("make-thread-local-fluid")]
    fn make_thread_local_fluid(vm: Vm<'gc>, default: Optional<Value<'gc>>) -> Fluid<'gc> {
        Fluid::thread_local(vm.gc, default.or(Value::FALSE))
    }

    /// A new fluid that has no value until it is set or bound.
    #[name("make-unbound-fluid")]
    fn make_unbound_fluid(vm: Vm<'gc>) -> Fluid<'gc> {
        Fluid::with_default(vm.gc, Value::ABSENT)
    }

    /// Whether `value` is a fluid.
    #[name("fluid?")]
    fn is_fluid(value: Value<'gc>) -> bool {
        value.is::<Fluid>()
    }

    /// Whether `fluid` was made by `make-thread-local-fluid`.
    #[name("fluid-thread-local?")]
    fn is_thread_local(fluid: Fluid<'gc>) -> bool {
        fluid.is_thread_local()
    }

    /// The current value of `fluid`.
    #[name("fluid-ref")]
    fn fluid_ref(vm: Vm<'gc>, fluid: Fluid<'gc>) -> Result<'gc> {
        bound_value(vm, fluid, fluid.get(vm))
    }

    /// The value of `fluid` outside its `depth` innermost bindings.
    #[name("fluid-ref*")]
    fn fluid_ref_outside(vm: Vm<'gc>, fluid: Fluid<'gc>, depth: usize) -> Result<'gc> {
        let bindings = Extent::outwards(vm.context.extent.get())
            .filter_map(|extent| extent.entry().get::<Binding>());
        let values = bindings.filter(|binding| binding.fluid() == fluid).map(Binding::value);
        let value = values.chain([fluid.outermost_value(vm)]).nth(depth);
        bound_value(vm, fluid, value.unwrap_or(fluid.default()))
    }

    /// Changes the innermost binding of `fluid`, or its value in this thread if it has none.
    #[name("fluid-set!")]
    fn fluid_set(vm: Vm<'gc>, fluid: Fluid<'gc>, value: Value<'gc>) {
        fluid.set(vm, value);
    }

    /// Leaves `fluid` without a value.
    #[name("fluid-unset!")]
    fn fluid_unset(vm: Vm<'gc>, fluid: Fluid<'gc>) {
        fluid.set(vm, Value::ABSENT);
    }

    /// Whether `fluid` has a value.
    #[name("fluid-bound?")]
    fn is_fluid_bound(vm: Vm<'gc>, fluid: Fluid<'gc>) -> bool {
        fluid.get(vm) != Value::ABSENT
    }

    /// Calls `thunk` with `fluid` bound to `value`.
    #[name("with-fluid*")]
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
    #[name("$changed-fluids")]
    fn changed_fluids(vm: Vm<'gc>) -> Value<'gc> {
        let bindings = vm.context.extent.get().map_or(Value::NIL, Extent::bindings);
        let bound = bindings.items().filter_map(Value::get).map(Binding::fluid);
        let set = vm.context.state.fluids().entries(vm.gc).filter_map(|(fluid, _)| fluid.get());
        let changed = bound
            .chain(set)
            .filter(|fluid| !fluid.is_thread_local())
            .filter(|fluid| fluid.get(vm) != Value::ABSENT);
        ListBuilder::collect(vm.gc, changed.map(|fluid| Value::cons(vm.gc, fluid, fluid.get(vm))))
    }

    #[name("$fluid-default")]
    fn fluid_default(fluid: Fluid<'gc>) -> Option<Value<'gc>> {
        Some(fluid.default()).filter(|&value| value != Value::ABSENT)
    }

    #[name("$standard-fluid")]
    fn standard_fluid(vm: Vm<'gc>, name: Symbol<'gc>) -> Result<'gc, Fluid<'gc>> {
        let which = StandardFluid::named(name.name())
            .ok_or_else(|| Error::out_of_range(vm.gc, name.into()))?;
        Ok(vm.standard_fluid(which))
    }

    /// A procedure of the sort `role` that calls `procedure`, with `data` first if `passes_data`.
    #[name("$make-applicable")]
    fn make_applicable(
        vm: Vm<'gc>,
        procedure: Procedure<'gc>,
        role: Symbol<'gc>,
        data: Value<'gc>,
        passes_data: bool,
    ) -> Applicable<'gc> {
        Applicable::new(vm.gc, procedure.into(), role, data, passes_data)
    }

    /// The data of `value`, or `#f` if it is no procedure of the sort `role`.
    #[name("$applicable-data")]
    fn applicable_data(value: Value<'gc>, role: Symbol<'gc>) -> Option<Value<'gc>> {
        value
            .get::<Applicable>()
            .filter(|applicable| applicable.role() == role)
            .map(Applicable::data)
    }
);
