//! Fluids: variables whose bindings belong to the continuation.

use sleight_datum::Equivalence::Eq;
use sleight_datum::{Gc, ListBuilder, Value, heap_struct};

use crate::{Applicable, Boxed, Extent, Module, Role, Vm, kind};

heap_struct! {
    pub struct Fluid(kind::FLUID, "fluid", from_parts) {
        /// The value in a thread that has neither bound nor set it. `ABSENT` if there is none.
        default / set_default: Value<'gc>,
        /// Whether any thread has set it outside a binding. If not, no table need be searched.
        was_set / set_was_set: bool,
        /// Whether dynamic states, and so new threads, leave it out.
        is_thread_local: bool,
    }

    /// The entry of an extent that binds a fluid.
    pub struct Binding(kind::BINDING, "fluid binding") {
        fluid: Fluid<'gc>,
        value / set_value: Value<'gc>,
    }
}

/// The fluids that Rust code needs often.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum StandardFluid {
    Module,
    /// The suspended expansion that a running transformer belongs to, or `#f`.
    Expansion,
    InputPort,
    OutputPort,
    ErrorPort,
    /// How many times asyncs have been blocked.
    AsyncBlocks,
    /// What a new port gets. These have no value until the library gives them one.
    PortEncoding,
    PortStrategy,
}

impl StandardFluid {
    pub const ALL: [StandardFluid; 8] = [
        Self::Module,
        Self::Expansion,
        Self::InputPort,
        Self::OutputPort,
        Self::ErrorPort,
        Self::AsyncBlocks,
        Self::PortEncoding,
        Self::PortStrategy,
    ];
}

impl<'gc> Binding<'gc> {
    fn find(bindings: Value<'gc>, fluid: Fluid<'gc>) -> Option<Self> {
        bindings.items().filter_map(Value::get::<Binding>).find(|binding| binding.fluid() == fluid)
    }

    /// `bindings` with this one in front. The one it hides is left out, so that the list is only
    /// as long as the number of different fluids, however deeply bindings nest.
    pub fn added_to(self, gc: Gc<'gc>, bindings: Value<'gc>) -> Value<'gc> {
        let Some(hidden) = Binding::find(bindings, self.fluid()) else {
            return Value::cons(gc, self, bindings);
        };
        let mut visible = ListBuilder::new(gc);
        visible.push(self);
        let mut pairs = bindings.pairs();
        visible.extend(
            pairs.by_ref().map(|pair| pair.car()).take_while(|&other| other != hidden.into()),
        );
        visible.finish_onto(pairs.rest)
    }
}

impl<'gc> Fluid<'gc> {
    pub fn with_default(gc: Gc<'gc>, default: Value<'gc>) -> Self {
        Fluid::from_parts(gc, default, false, false)
    }

    pub fn thread_local(gc: Gc<'gc>, default: Value<'gc>) -> Self {
        Fluid::from_parts(gc, default, false, true)
    }

    #[inline]
    fn binding(self, vm: Vm<'gc>) -> Option<Binding<'gc>> {
        Binding::find(vm.context.extent.get()?.bindings(), self)
    }

    /// `ABSENT` if the fluid has no value.
    #[inline]
    pub fn get(self, vm: Vm<'gc>) -> Value<'gc> {
        self.binding(vm).map_or_else(|| self.outermost_value(vm), Binding::value)
    }

    /// The value outside every binding.
    #[inline]
    pub fn outermost_value(self, vm: Vm<'gc>) -> Value<'gc> {
        self.own_box(vm).map_or(self.default(), Boxed::value)
    }

    /// Where this thread keeps the value that it has set outside every binding.
    #[inline]
    fn own_box(self, vm: Vm<'gc>) -> Option<Boxed<'gc>> {
        if let Some((_, boxed)) = vm.context.last_fluid.get().filter(|last| last.0 == self) {
            return Some(boxed);
        }
        let fluids = self.was_set().then_some(vm.context.fluids)?;
        let boxed = fluids.get(vm.gc, Eq, self.into())?.get()?;
        vm.context.last_fluid.set(Some((self, boxed)));
        Some(boxed)
    }

    /// Changes the innermost binding, or else the value in this thread.
    pub fn set(self, vm: Vm<'gc>, value: Value<'gc>) {
        if let Some(binding) = self.binding(vm) {
            return binding.set_value(vm.gc, value);
        }
        if let Some(boxed) = self.own_box(vm) {
            return boxed.set_value(vm.gc, value);
        }
        self.set_was_set(vm.gc, true);
        vm.context.fluids.set(vm.gc, Eq, self.into(), Boxed::new(vm.gc, value).into());
    }
}

impl<'gc> Applicable<'gc> {
    /// What a call with no arguments would return, if this is a parameter that has a value.
    #[inline]
    pub fn parameter_value(self, vm: Vm<'gc>) -> Option<Value<'gc>> {
        let fluid: Fluid = self.data().as_pair()?.car().get()?;
        (self.role() == Role::Parameter).then(|| fluid.get(vm)).filter(|&it| it != Value::ABSENT)
    }
}

impl<'gc> Vm<'gc> {
    #[inline]
    pub fn standard_fluid(self, which: StandardFluid) -> Fluid<'gc> {
        let fluid = self.context.globals.standard_fluids().get(which as usize);
        fluid.and_then(Value::get).expect("a runtime has every standard fluid")
    }

    pub fn current_module(self) -> Module<'gc> {
        self.standard_fluid(StandardFluid::Module).get(self).get().unwrap_or(self.root_module())
    }

    /// Binds `fluid` in an extent that has no frames. The caller puts the old extent back.
    pub fn bind_until_restored(self, fluid: Fluid<'gc>, value: Value<'gc>) {
        let entry = Binding::new(self.gc, fluid, value).into();
        let extent = &self.context.extent;
        extent.set(Some(Extent::new(self.gc, entry, None, extent.get())));
    }
}
