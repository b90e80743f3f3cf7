//! One Scheme world: a heap, its modules and its code.

use std::any::{Any, TypeId};
use std::sync::Arc;

use hashbrown::HashMap;
use parking_lot::Mutex;
use sleight_datum::gc::{self, Heap};
use sleight_machine::Settings;
use sleight_objects::{Library, World};

use crate::limit::Timer;
use crate::spawn::Spawned;
use crate::{Interrupter, Thread};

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

pub(crate) struct Shared {
    pub heap: Heap,
    pub world: Arc<World>,
    pub settings: Arc<Settings>,
    pub timer: Timer,
    pub spawned: Mutex<Spawned>,
    pub attachments: Mutex<HashMap<TypeId, Arc<dyn Any + Send + Sync>>>,
}

/// A handle to a runtime, which is freed with its last handle and thread.
#[derive(Clone)]
pub struct Runtime(pub(crate) Arc<Shared>);

impl Runtime {
    pub fn new(library: &'static Library, options: Options) -> Runtime {
        Runtime(Arc::new(Shared {
            heap: Heap::new(options.heap),
            world: Arc::new(World::new(library)),
            settings: Arc::new(Settings::new(
                options.max_stack_frames,
                options.max_stack_bytes,
                options.heap.stress,
                options.tiering,
            )),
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
