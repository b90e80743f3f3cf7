//! Fluids: variables whose bindings belong to the continuation.
//!
//! Binding is *shallow*. A thread keeps the current value of each fluid, and a binding's mark keeps
//! the value to put back. So reading one does not depend on how many bindings there are.
//!
//! The values that a thread is using are in a small cache, where each fluid has one place, so a
//! read is an indexed load and a comparison. The others are in a [`DynamicState`], to which the
//! cache writes a changed value back when another fluid needs the place.

use std::cell::Cell;
use std::mem::offset_of;

use sleight_datum::{Gc, Value, heap_struct};

use crate::{Context, DynamicState, Module, Vm, World, kind};

heap_struct! {
    pub struct Fluid(kind::FLUID, "fluid", from_parts) {
        /// Different for each fluid of a runtime. Native code reads it by position.
        serial: usize,
        /// The value in a thread that has neither bound nor set it. `ABSENT` if there is none.
        default / store_default: Value<'gc>,
        /// Whether dynamic states, and so new threads, leave it out.
        is_thread_local: bool,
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
    pub(crate) const ALL: [StandardFluid; 8] = [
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

/// One place in the cache. It is aligned so that its size is a power of two.
#[repr(C, align(32))]
pub struct CachedFluid<'gc> {
    /// `#f` if the place is free.
    fluid: Cell<Value<'gc>>,
    value: Cell<Value<'gc>>,
    /// What the value was when it came from the dynamic state, or last went there.
    stored: Cell<Value<'gc>>,
}

/// The values that fluids have in one thread.
pub struct FluidValues<'gc> {
    cache: [CachedFluid<'gc>; FluidValues::PLACES],
    /// A bit for each place that is not free.
    used: Cell<u64>,
    /// For fluids that are not thread-local, and for those that are.
    states: [Cell<DynamicState<'gc>>; 2],
}

impl<'gc> FluidValues<'gc> {
    pub const PLACES: usize = u64::BITS as usize;
    /// Offsets from the start of a [`Context`] to the fluid and the value in the first place.
    pub const FLUID: usize = offset_of!(Context, fluids) + offset_of!(FluidValues, cache);
    pub const VALUE: usize = FluidValues::FLUID + offset_of!(CachedFluid, value);

    pub(crate) fn new(empty: DynamicState<'gc>) -> Self {
        let free = || Cell::new(Value::FALSE);
        FluidValues {
            cache: std::array::from_fn(|_| CachedFluid {
                fluid: free(),
                value: free(),
                stored: free(),
            }),
            used: Cell::new(0),
            states: [Cell::new(empty), Cell::new(empty)],
        }
    }

    /// For the collector.
    pub fn parts_mut(
        &mut self,
    ) -> (impl Iterator<Item = &mut Value<'gc>>, [&mut DynamicState<'gc>; 2]) {
        let used = self.cache.iter_mut().filter(|place| place.fluid.get().is_true());
        let cells = used.flat_map(|it| [&mut it.fluid, &mut it.value, &mut it.stored]);
        (cells.map(Cell::get_mut), self.states.each_mut().map(Cell::get_mut))
    }

    fn state_of(&self, fluid: Fluid<'gc>) -> &Cell<DynamicState<'gc>> {
        &self.states[usize::from(fluid.is_thread_local())]
    }

    #[inline(always)]
    fn place_of(&self, gc: Gc<'gc>, fluid: Fluid<'gc>) -> &CachedFluid<'gc> {
        let index = fluid.serial() % FluidValues::PLACES;
        if self.cache[index].fluid.get() != fluid.into() {
            self.load(gc, index, fluid);
        }
        &self.cache[index]
    }

    #[inline(never)]
    fn load(&self, gc: Gc<'gc>, index: usize, fluid: Fluid<'gc>) {
        let place = &self.cache[index];
        self.write_back(gc, place);
        place.fluid.set(fluid.into());
        place.value.set(self.state_of(fluid).get().value_of(fluid));
        place.stored.set(place.value.get());
        self.used.set(self.used.get() | 1 << index);
    }

    fn write_back(&self, gc: Gc<'gc>, place: &CachedFluid<'gc>) {
        let value = place.value.get();
        if let Some(fluid) = place.fluid.get().get()
            && place.stored.replace(value) != value
        {
            self.state_of(fluid).update(|state| state.with(gc, fluid, value));
        }
    }

    fn used_places(&self) -> impl Iterator<Item = &CachedFluid<'gc>> {
        let nonzero = |bits: u64| (bits != 0).then_some(bits);
        std::iter::successors(nonzero(self.used.get()), move |bits| nonzero(bits & (bits - 1)))
            .map(|bits| &self.cache[bits.trailing_zeros() as usize])
    }

    /// Empties the cache, which then keeps no fluid alive.
    pub fn flush(&self, gc: Gc<'gc>) {
        for place in self.used_places() {
            self.write_back(gc, place);
            place.fluid.set(Value::FALSE);
        }
        self.used.set(0);
    }

    /// Runs `body` with every fluid at its default, thread-local ones too, and forgets what it
    /// sets.
    pub fn isolate<R>(&self, gc: Gc<'gc>, body: impl FnOnce() -> R) -> R {
        self.flush(gc);
        let outer = self.states.each_ref().map(|state| state.replace(DynamicState::empty(gc)));
        let result = body();
        self.flush(gc);
        self.states.iter().zip(outer).for_each(|(state, outer)| state.set(outer));
        result
    }
}

impl<'gc> Fluid<'gc> {
    pub fn new(gc: Gc<'gc>, world: &World, default: Value<'gc>, is_thread_local: bool) -> Self {
        Fluid::from_parts(gc, world.next_fluid_serial(), default, is_thread_local)
    }

    /// `ABSENT` if the fluid has no value.
    #[inline]
    pub fn get(self, vm: Vm<'gc>) -> Value<'gc> {
        vm.context.fluids.place_of(vm.gc, self).value.get()
    }

    /// Changes the innermost binding, or else the value in this thread. Returns what that was.
    #[inline]
    pub fn replace(self, vm: Vm<'gc>, value: Value<'gc>) -> Value<'gc> {
        vm.context.fluids.place_of(vm.gc, self).value.replace(value)
    }

    pub fn set(self, vm: Vm<'gc>, value: Value<'gc>) {
        self.replace(vm, value);
    }

    /// Another thread that has read the fluid may go on seeing the old default.
    pub fn set_default(self, vm: Vm<'gc>, default: Value<'gc>) {
        vm.context.fluids.flush(vm.gc);
        self.store_default(vm.gc, default);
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

    /// The values that fluids have now, bindings included. Only the cache has to be looked through.
    pub fn dynamic_state(self) -> DynamicState<'gc> {
        let values = &self.context.fluids;
        values.used_places().for_each(|place| values.write_back(self.gc, place));
        values.states[0].get()
    }

    /// Gives every fluid that is not thread-local its value in `state`. Returns what they had.
    pub fn replace_dynamic_state(self, state: DynamicState<'gc>) -> DynamicState<'gc> {
        self.context.fluids.flush(self.gc);
        self.context.fluids.states[0].replace(state)
    }
}
