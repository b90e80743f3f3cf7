//! What all the threads of one heap share.

use std::any::Any;
use std::sync::atomic::{AtomicBool, AtomicU8, AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, OnceLock};

use parking_lot::Mutex;

use crate::major::Major;
use crate::nursery::Nursery;
use crate::safepoint::World;
use crate::{Mutator, Stats};

#[derive(Clone, Copy, Debug)]
pub struct Config {
    /// The most that a thread allocates between minor collections, and so that one copies for it.
    pub nursery_bytes: usize,
    /// The old generation is not collected while it is smaller than this.
    pub min_old_bytes: usize,
    /// The most that the old generation may hold, with what its objects own outside the heap.
    pub max_bytes: Option<usize>,
    /// Collect at every safepoint, poison what is freed, and verify the heap in every cycle.
    pub stress: bool,
}

impl Default for Config {
    fn default() -> Self {
        Config { nursery_bytes: 2 << 20, min_old_bytes: 16 << 20, max_bytes: None, stress: false }
    }
}

/// Where the old generation is in its cycle.
///
/// ```text
/// Idle → Marking → Clearing → Sweeping → Idle
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[repr(u8)]
pub enum Phase {
    #[default]
    Idle,
    Marking,
    /// The marks are final. Weak references to the unmarked are cleared and their payloads dropped.
    Clearing,
    Sweeping,
}

impl Phase {
    #[inline(always)]
    pub(crate) fn from_byte(byte: u8) -> Phase {
        [Phase::Idle, Phase::Marking, Phase::Clearing, Phase::Sweeping][usize::from(byte & 3)]
    }
}

/// The atomics here, apart from hints, change only while the world is stopped, which orders them.
pub(crate) struct Shared {
    pub config: Config,
    pub identity: Arc<()>,
    pub nursery: Nursery,
    pub major: Mutex<Major>,
    pub world: World,
    pub phase: AtomicU8,
    pub in_debt: AtomicBool,
    /// Whether the next minor collection is likely to need more pages than are at hand.
    pub wants_pages: AtomicBool,
    pub minor_collections: AtomicU64,
    pub cycles_begun: AtomicU64,
    pub extension: OnceLock<Box<dyn Any + Send + Sync>>,
}

impl Shared {
    #[inline(always)]
    pub fn is_marking(&self) -> bool {
        self.phase.load(Relaxed) == Phase::Marking as u8
    }

    pub fn is_idle(&self) -> bool {
        self.phase.load(Relaxed) == Phase::Idle as u8
    }

    pub fn is_in_debt(&self) -> bool {
        self.in_debt.load(Relaxed)
    }

    /// Does a little of the paging that would otherwise lengthen the next pause.
    pub fn warm_pages(&self) {
        if self.wants_pages.load(Relaxed)
            && let Some(mut major) = self.major.try_lock()
        {
            major.old.warm();
            self.wants_pages.store(major.old.wants_pages(), Relaxed);
        }
    }

    pub fn stats(&self) -> Stats {
        Stats {
            minor_collections: self.minor_collections.load(Relaxed),
            ..self.major.lock().stats()
        }
    }
}

/// A handle to a heap, which is freed with its last handle and mutator.
#[derive(Clone)]
pub struct Heap(pub(crate) Arc<Shared>);

impl Heap {
    pub fn new(config: Config) -> Heap {
        Heap(Arc::new(Shared {
            config,
            identity: Arc::new(()),
            nursery: Nursery::new(config.nursery_bytes),
            major: Mutex::new(Major::new(config)),
            world: World::default(),
            phase: AtomicU8::new(Phase::Idle as u8),
            in_debt: AtomicBool::new(false),
            wants_pages: AtomicBool::new(false),
            minor_collections: AtomicU64::new(0),
            cycles_begun: AtomicU64::new(0),
            extension: OnceLock::new(),
        }))
    }

    /// Joins the heap. From now on collections wait for this mutator, so it must reach a
    /// [safepoint](Mutator::safepoint) regularly and wait only inside [`Mutator::blocking`].
    /// A thread that has two mutators of one heap must keep all but one of them blocking.
    pub fn attach(&self) -> Mutator {
        Mutator::new(self.0.clone())
    }

    pub fn config(&self) -> Config {
        self.0.config
    }

    pub fn stats(&self) -> Stats {
        self.0.stats()
    }
}
