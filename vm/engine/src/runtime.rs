//! One Scheme world: a heap, its modules and its code.

use std::any::{Any, TypeId};
use std::sync::{Arc, OnceLock};

use hashbrown::HashMap;
use parking_lot::{Mutex, ReentrantMutex};
use sleight_datum::gc::{self, Gc, Heap, Root};
use sleight_datum::{Symbol, Value, Vector, heap_struct};

use crate::limit::Timer;
use crate::spawn::Spawned;
use crate::{BuiltinProcedure, Fluid, Interrupter, Library, Module, StandardFluid, Thread, kind};

#[derive(Clone, Copy, Debug)]
pub struct Options {
    pub heap: gc::Config,
    /// A thread with more frames than this has overflowed its stack.
    pub max_stack_frames: usize,
    /// As has one whose frames take more memory than this.
    pub max_stack_bytes: usize,
    pub tiering: crate::Tiering,
}

impl Default for Options {
    fn default() -> Self {
        Options {
            heap: gc::Config::default(),
            max_stack_frames: 12_000_000,
            max_stack_bytes: 4 << 30,
            tiering: crate::Tiering::default(),
        }
    }
}

heap_struct! {
    /// The root of all that a runtime's threads share.
    pub(crate) struct Globals(kind::GLOBALS, "runtime") {
        core_module: Module<'gc>,
        root_module: Module<'gc>,
        standard_fluids: Vector<'gc>,
        /// A list of weak references to the templates whose code a redefinition could outdate.
        compiled / set_compiled: Value<'gc>,
        /// How many more may be added before the dead ones are pruned.
        until_pruning / set_until_pruning: usize,
        /// The procedure and the role of the [`crate::Applicable`] around a continuation.
        resume: BuiltinProcedure<'gc>,
        continuation_role: Symbol<'gc>,
    }
}

pub(crate) struct Shared {
    pub heap: Heap,
    pub options: Options,
    pub library: &'static Library,
    globals: OnceLock<Root>,
    /// Held to change or search modules and to compile, so that code is never installed on an
    /// assumption that has just failed. Its holder reaches no safepoint and waits for nothing else.
    pub linker: ReentrantMutex<()>,
    #[cfg(feature = "native")]
    pub compiler: crate::native::Compiler,
    pub timer: Timer,
    pub spawned: Mutex<Spawned>,
    pub attachments: Mutex<HashMap<TypeId, Arc<dyn Any + Send + Sync>>>,
}

impl Shared {
    pub fn globals<'gc>(&self, gc: Gc<'gc>) -> Globals<'gc> {
        let root = self.globals.get_or_init(|| gc.root(Value::from(self.make_globals(gc)).0));
        root.get(gc).and_then(|word| Value(word).get()).expect("the runtime's own root")
    }

    fn make_globals<'gc>(&self, gc: Gc<'gc>) -> Globals<'gc> {
        let (core_module, root_module) = Module::core_and_root(gc);
        let fluids = StandardFluid::ALL.map(|fluid| match fluid {
            StandardFluid::Module => Fluid::with_default(gc, root_module.into()),
            StandardFluid::AsyncBlocks => Fluid::thread_local(gc, 0.into()),
            StandardFluid::Expansion => Fluid::thread_local(gc, Value::FALSE),
            _ => Fluid::with_default(gc, Value::FALSE),
        });
        let resume = BuiltinProcedure::new(gc, self.library.builtin_index("$resume"));
        let role = Symbol::intern(gc, "continuation");
        Globals::new(
            gc,
            core_module,
            root_module,
            Vector::new(gc, &fluids),
            Value::NIL,
            0,
            resume,
            role,
        )
    }
}

/// A handle to a runtime, which is freed with its last handle and thread.
#[derive(Clone)]
pub struct Runtime(pub(crate) Arc<Shared>);

impl Runtime {
    pub fn new(library: &'static Library, options: Options) -> Runtime {
        Runtime(Arc::new(Shared {
            heap: Heap::new(options.heap),
            options,
            library,
            globals: OnceLock::new(),
            linker: ReentrantMutex::new(()),
            #[cfg(feature = "native")]
            compiler: crate::native::Compiler::new(options.tiering),
            timer: Timer::new(),
            spawned: Mutex::default(),
            attachments: Mutex::default(),
        }))
    }

    /// Lets the calling thread run Scheme. Collections wait for it for as long as the result
    /// exists.
    pub fn attach(&self) -> Thread {
        Thread::new(self.clone(), Interrupter::default())
    }

    /// Tells this runtime from all others that exist.
    #[inline]
    pub fn id(&self) -> usize {
        Arc::as_ptr(&self.0) as usize
    }

    pub fn heap(&self) -> &Heap {
        &self.0.heap
    }

    /// The runtime's one `T`, made by `init` at first use: where the library keeps Rust state.
    pub fn attachment<T: Send + Sync + 'static>(&self, init: impl FnOnce() -> T) -> Arc<T> {
        let mut attachments = self.0.attachments.lock();
        let attachment = attachments.entry(TypeId::of::<T>()).or_insert_with(|| Arc::new(init()));
        attachment.clone().downcast().expect("attachments are filed by type")
    }
}
