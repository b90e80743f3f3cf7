//! A running thread, as built-ins and the compiler see it.

use std::any::Any;
use std::cell::Cell;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, OnceLock};

use parking_lot::{ReentrantMutex, ReentrantMutexGuard};
use sleight_datum::gc::Root;
use sleight_datum::{Gc, Result, Symbol, Value, Vector, heap_struct};

use crate::{
    BuiltinProcedure, Closure, Continuation, DynamicState, Extent, Fluid, FluidValues, Intrinsic,
    Library, Marks, Module, Segment, StandardFluid, Variable, Wait, kind,
};

/// What the layers above do for objects. The runtime implements it.
pub trait Services: Any + Send + Sync {
    /// Evaluates the form that `text` begins with, a definition of the core library, with no
    /// safepoint on the way.
    fn evaluate_definition<'gc>(&self, vm: Vm<'gc>, text: &str) -> Result<'gc, ()>;

    /// Has the code that relies on `dependency` compiled again at its next call. That is a name
    /// which now refers to another variable in some module, or a variable whose value was trusted.
    /// The linker's lock is held.
    fn invalidate<'gc>(&self, vm: Vm<'gc>, dependency: Value<'gc>);
}

heap_struct! {
    /// The root of all that a runtime's threads share.
    pub struct Globals(kind::GLOBALS, "runtime") {
        core_module: Module<'gc>,
        root_module: Module<'gc>,
        standard_fluids: Vector<'gc>,
        /// The compiler's record of the code that a redefinition could outdate, or `#f`.
        dependents / set_dependents: Value<'gc>,
        /// Whether one of the older flavours of macro has ever been made.
        has_legacy_macros / set_has_legacy_macros: bool,
        /// The procedure of the [`crate::Applicable`] around a continuation.
        resume: BuiltinProcedure<'gc>,
    }
}

/// What a runtime's threads share at this layer.
pub struct World {
    library: &'static Library,
    globals: OnceLock<Root>,
    /// Held to change or search modules and to compile, so that code is never installed on an
    /// assumption that has just failed. Its holder reaches no safepoint and waits for nothing else.
    linker: ReentrantMutex<()>,
    fluid_count: AtomicUsize,
}

impl World {
    pub fn new(library: &'static Library) -> World {
        let (globals, linker, fluid_count) = Default::default();
        World { library, globals, linker, fluid_count }
    }

    pub(crate) fn next_fluid_serial(&self) -> usize {
        self.fluid_count.fetch_add(1, Relaxed)
    }

    fn globals<'gc>(&self, gc: Gc<'gc>) -> Globals<'gc> {
        let root = self.globals.get_or_init(|| gc.root(Value::from(self.make_globals(gc)).0));
        root.get(gc).and_then(|word| Value(word).get()).expect("the runtime's own root")
    }

    fn make_globals<'gc>(&self, gc: Gc<'gc>) -> Globals<'gc> {
        let (core_module, root_module) = Module::core_and_root(gc);
        let fluids = StandardFluid::ALL.map(|fluid| match fluid {
            StandardFluid::Module => Fluid::new(gc, self, root_module.into(), false),
            StandardFluid::AsyncBlocks => Fluid::new(gc, self, 0.into(), true),
            StandardFluid::Expansion => Fluid::new(gc, self, Value::FALSE, true),
            StandardFluid::PortEncoding | StandardFluid::PortStrategy => {
                Fluid::new(gc, self, Value::ABSENT, false)
            }
            _ => Fluid::new(gc, self, Value::FALSE, false),
        });
        let resume = self.library.procedure(gc, self.library.intrinsic(Intrinsic::Resume));
        Globals::new(
            gc,
            core_module,
            root_module,
            Vector::new(gc, &fluids),
            Value::FALSE,
            false,
            resume,
        )
    }
}

/// The part of a thread's state that changes too often for a write barrier. The machine shows the
/// collector whatever of it is on the heap.
pub struct Context<'gc> {
    pub world: Arc<World>,
    pub services: Box<dyn Services>,
    pub library: &'static Library,
    pub globals: Globals<'gc>,
    /// The runtime's own record of the thread.
    pub thread: Value<'gc>,
    /// The frames that are not in the stack buffer.
    pub frames: Cell<Option<Segment<'gc>>>,
    pub marks: Marks<'gc>,
    /// The innermost extent that is not among `marks`.
    pub extent: Cell<Option<Extent<'gc>>>,
    /// The extent that the host's outermost calls begin in, once there has been one.
    pub base: Cell<Option<Extent<'gc>>>,
    pub fluids: FluidValues<'gc>,
    /// What the machine has just paused for, if it is more than a safepoint.
    pub wait: Cell<Option<Wait>>,
}

impl<'gc> Context<'gc> {
    pub fn new(
        gc: Gc<'gc>,
        world: Arc<World>,
        services: Box<dyn Services>,
        thread: Value<'gc>,
    ) -> Self {
        Context {
            library: world.library,
            globals: world.globals(gc),
            world,
            services,
            thread,
            frames: Cell::new(None),
            extent: Cell::new(None),
            base: Cell::new(None),
            marks: Marks::new(),
            fluids: FluidValues::new(DynamicState::empty(gc)),
            wait: Cell::new(None),
        }
    }
}

#[derive(Clone, Copy)]
pub struct Vm<'gc> {
    pub gc: Gc<'gc>,
    pub context: &'gc Context<'gc>,
}

impl<'gc> Vm<'gc> {
    #[inline(always)]
    pub fn library(self) -> &'static Library {
        self.context.library
    }

    /// Takes the linker's lock.
    pub fn link(self) -> ReentrantMutexGuard<'gc, ()> {
        self.context.world.linker.lock()
    }

    /// See [`Services::invalidate`].
    pub(crate) fn outdate_code_that_relies_on(self, dependency: Value<'gc>) {
        self.context.services.invalidate(self, dependency);
    }

    /// `(sleight core)`: the whole core library, private names included.
    pub fn core_module(self) -> Module<'gc> {
        self.context.globals.core_module()
    }

    /// `(guile)`: the public part of the core library.
    pub fn root_module(self) -> Module<'gc> {
        self.context.globals.root_module()
    }

    /// What the core library calls `name`, whatever programs have done to a procedure of that name.
    pub fn core_value(self, name: &str) -> Result<'gc> {
        let name = Symbol::intern(self.gc, name);
        let variable = self.core_module().bound_variable(self, name)?;
        Ok(variable.original().unwrap_or(variable.raw_value()))
    }

    pub(crate) fn is_core_procedure(self, closure: Closure<'gc>) -> bool {
        let variable =
            closure.lambda().name().and_then(|name| self.core_module().local_variable(self, name));
        variable.and_then(Variable::original) == Some(closure.into())
    }

    /// The continuation of the stack buffer.
    #[inline]
    pub fn continuation_below(self) -> Continuation<'gc> {
        Continuation::new(self.gc, self.context.frames.get(), self.current_extent())
    }
}
